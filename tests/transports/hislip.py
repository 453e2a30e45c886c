"""Instruments that speak HiSLIP (IVI-6.1), told apart by their sub-addresses on one port."""

import itertools
import struct
from contextlib import suppress

from transports.gpib import Front

HEADER = struct.Struct("!2sBBIQ")
INITIALIZE, DATA_END, CLEAR_COMPLETE, REMOTE_LOCAL, MAX_SIZE, ASYNC_INITIALIZE, ASYNC_CLEAR = 0, 7, 8, 10, 15, 17, 19
CLEAR_ACKNOWLEDGED = 23
GO_TO_REMOTE, JUST_LOCAL = 3, 6


class Hislip(Front):
    prefers_overlap = False

    def __init__(self, bus):
        self._sessions, self._numbers = {}, itertools.count(1)
        super().__init__(bus)

    def entry(self, name):
        return {"resource": f"TCPIP::127.0.0.1::hislip{self.bus.addresses[name]},{self.port}::INSTR"}

    def serve(self, client):
        def send(kind, code=0, parameter=0, payload=b""):
            client.sendall(HEADER.pack(b"HS", kind, code, parameter, len(payload)) + payload)

        with client.makefile("rb") as stream:
            while len(header := stream.read(HEADER.size)) == HEADER.size:
                _, kind, code, parameter, length = HEADER.unpack(header)
                self.carry(payload := stream.read(length))
                if kind == INITIALIZE:
                    own_numbers = itertools.count(0xFFFFFF00, 2) if self.prefers_overlap else None
                    self._sessions[number := next(self._numbers)] = address = int(payload.removeprefix(b"hislip"))
                    send(kind + 1, self.prefers_overlap, 0x0100 << 16 | number)
                elif kind == ASYNC_INITIALIZE:
                    address = self._sessions[parameter]
                    send(kind + 1)
                elif kind == DATA_END:
                    if reply := self._exchange(address, payload):
                        send(DATA_END, 0, next(own_numbers) if own_numbers else parameter, reply)
                elif kind == ASYNC_CLEAR:
                    self.bus.clear(address, 1)
                    send(CLEAR_ACKNOWLEDGED, self.prefers_overlap)
                elif kind == REMOTE_LOCAL:
                    {GO_TO_REMOTE: lambda _: self.bus.set_ren(True), JUST_LOCAL: self.bus.local}[code](address)
                    send(kind + 1)
                elif kind == CLEAR_COMPLETE:  # with the mode that the client asks for
                    own_numbers = itertools.count(0xFFFFFF00, 2) if code else None
                    send(kind + 1, code)
                else:
                    assert kind == MAX_SIZE
                    send(kind + 1, 0, 0, payload)

    def _exchange(self, address, message):
        with suppress(TimeoutError):
            self.bus.write(address, message, 3600)
            return self.bus.read(address, 4096, 3600)[0] if self.bus.has_a_reply(address) else None
        return None

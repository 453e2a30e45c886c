"""A GPIB instrument behind a Prologix adapter, spoken to over the adapter's plain socket or serial port.

pyvisa-py's own Prologix session gives up a read after 50 ms, and its write never returns once the adapter has hung up.
"""

import math
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import pyvisa

from calexec_drivers.session import LinkSettings, Session, timed_out

_SET_UP = b"++savecfg 0\n++mode 1\n++auto 0\n++eoi 1\n++eot_enable 0\n++read_tmo_ms 1000\n"
_ONE_READ = 1.25  # s: longer than the adapter listens, so that no reply is still on its way when the next turn begins
_END_OF_SEND = {"\r\n": 0, "\r": 1, "\n": 2, "": 3}


@dataclass
class _Adapter:
    """An adapter takes one connection, which its instruments use in turns."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    users: set["PrologixSession"] = field(default_factory=set)
    wire: Session | None = None
    addressed: "PrologixSession | None" = None

    def hang_up(self) -> None:
        wire, self.wire, self.addressed = self.wire, None, None
        if wire:
            wire.close()


_adapters: dict[str, _Adapter] = {}


def plain_resource(adapter: str) -> str:
    if match := re.fullmatch(r"PRLGX-TCPIP\d*::([^:]+)(?:::(\d+))?::INTFC", adapter, re.IGNORECASE):
        return f"TCPIP::{match[1]}::{match[2] or 1234}::SOCKET"
    if match := re.fullmatch(r"PRLGX-ASRL\d*::(?:COM)?(.+)::INTFC", adapter, re.IGNORECASE):
        return f"ASRL{match[1]}::INSTR"
    raise ValueError("write the adapter as PRLGX-TCPIP0::host::1234::INTFC or PRLGX-ASRL0::port::INTFC")


class PrologixSession:
    def __init__(self, manager: pyvisa.ResourceManager, adapter: str, resource: str, settings: LinkSettings) -> None:
        match = re.fullmatch(r"GPIB\d*::(\d+)(?:::(\d+))?(?:::INSTR)?", resource, re.IGNORECASE)
        if not match:
            raise ValueError("behind an adapter, write the resource as GPIB0::address::INSTR")
        secondary = f" {96 + int(match[2])}" if match[2] else ""
        self._select = f"++addr {match[1]}{secondary}\n++eos {_END_OF_SEND[settings.write_termination]}\n".encode()
        self._last_byte = settings.read_termination[-1:].encode()
        if self._last_byte != b"\n":  # have the adapter mark EOI with a line feed
            self._select += b"++eot_char 10\n++eot_enable 1\n"
        else:
            self._select += b"++eot_enable 0\n"
        self._manager, self._timeout = manager, settings.timeout
        self._resource = plain_resource(adapter)
        self._adapter = _adapters.setdefault(self._resource, _Adapter())
        self._adapter.users.add(self)
        self._in_turn = False

    def write(self, data: bytes, timeout: float) -> None:
        with self._turn(timeout) as wire:
            wire.write(re.sub(rb"[+\x1b]", b"\x1b\\g<0>", data.rstrip(b"\r\n")) + b"\n", timeout)

    def read(self, timeout: float) -> bytes:
        tries = math.ceil(timeout / _ONE_READ)
        while True:
            tries -= 1
            with self._turn(timeout) as wire:
                wire.write(b"++read eoi\n", timeout)
                try:
                    first = wire.read(_ONE_READ, count=1)  # alone, as a time-out drops what has come so far
                except Exception as error:
                    if timed_out(error) and tries:
                        continue
                    raise
                reply = first if first == b"\n" else first + wire.read(timeout)
                return reply if self._last_byte == b"\n" else reply.removesuffix(b"\n")

    def check(self) -> None:
        with self._turn(self._timeout) as wire:
            wire.check()

    def poll(self, timeout: float) -> int | None:
        with self._turn(timeout) as wire:
            wire.write(b"++spoll\n", timeout)
            return int(wire.read(timeout))

    def clear(self, timeout: float) -> None:
        with self._turn(timeout) as wire:
            wire.write(b"++clr\n", timeout)

    def close(self) -> None:
        self._adapter.users.discard(self)
        if self._in_turn or not self._adapter.users:
            self._adapter.hang_up()

    @contextmanager
    def _turn(self, timeout: float) -> Iterator[Session]:
        adapter = self._adapter
        if not adapter.lock.acquire(timeout=timeout + _ONE_READ):
            raise TimeoutError
        self._in_turn = True
        try:
            if (wire := adapter.wire) is None:
                wire = adapter.wire = Session(self._manager, self._resource, LinkSettings(baud_rate=115200), timeout)
                wire.write(_SET_UP, timeout)
            if self not in adapter.users:
                raise ConnectionAbortedError
            if adapter.addressed is not self:
                wire.write(self._select, timeout)
                adapter.addressed = self
            yield wire
        except BaseException:
            adapter.hang_up()  # lest a reply held up in the network answer another instrument's query
            raise
        finally:
            self._in_turn = False
            adapter.lock.release()

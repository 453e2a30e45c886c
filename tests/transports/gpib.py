"""One GPIB bus over a twin's instruments, and the loopback server that its fronts share.

The bus does one thing at a time. Its waits are on the twin's clock, so they cost nothing but are measured.
"""

import re
import socket
import threading
from contextlib import contextmanager, suppress

from pyvisa.constants import RENLineOperation, StatusCode
from pyvisa.errors import VisaIOError


class NoListener(Exception):
    pass


class Gpib:
    def __init__(self, twin):
        self.twin, self.longest_hold = twin, 0.0
        self.heard = []  # (name, message)
        self.absent = set()  # addresses
        self.without_eoi = set()
        self.hasty = False  # what an instrument has begun is over at once, for a client on another clock
        self._manager, self._sim, self._turn = twin.manager, twin._bus, threading.RLock()
        found = {name: re.match(r"GPIB0::(\d+)", twin.resource(name)) for name in self._sim.instruments}
        self.addresses = {name: int(match[1]) for name, match in found.items() if match}
        self._names = {address: name for name, address in self.addresses.items()}
        self._resources = {address: twin.resource(name) for address, name in self._names.items()}
        self._open = {}

    @property
    def in_remote(self):
        return self._sim.remote

    def live(self):
        with self._turn:
            return self.twin.live()

    def has_a_reply(self, address):
        return bool(self._sim.unread[self._names[address]])

    def set_ren(self, asserted):
        self._sim.set_ren(asserted)

    def write(self, address, message, seconds):
        if address in self.absent or address not in self._names:
            raise NoListener
        with self._holding(address, seconds) as device:
            device.write_raw(message)
            self.heard.append((self._names[address], message.decode().strip()))
            if self.hasty:
                self.twin.clock.skip_to(self._sim.instruments[self._names[address]].idle_at())

    def read(self, address, count, seconds):
        """The bytes, and whether EOI came with the last."""
        with self._holding(address, seconds) as device:
            data, status = device.visalib.read(device.session, count)
        return data, status == StatusCode.success and address not in self.without_eoi

    def listen(self, address, seconds):
        """As `read`, but what came before a time-out is kept, as an adapter passes each byte on."""
        data, status = b"", None
        with suppress(TimeoutError), self._holding(address, seconds) as device:
            while status != StatusCode.success:
                byte, status = device.visalib.read(device.session, 1)
                data += byte
        return data, status == StatusCode.success and address not in self.without_eoi

    def poll(self, address, seconds):
        with self._holding(address, seconds) as device:
            return device.read_stb()

    def clear(self, address, seconds):
        with suppress(TimeoutError), self._holding(address, seconds) as device:  # any device takes a command byte
            device.clear()

    def local(self, address):
        with suppress(TimeoutError), self._holding(address, 0) as device:
            device.visalib.gpib_control_ren(device.session, RENLineOperation.address_gtl)

    @contextmanager
    def _holding(self, address, seconds):
        """Raises TimeoutError, or ConnectionError where the simulator's fault is that the link drops."""
        with self._turn:
            began = self.twin.clock.now()
            try:
                if address in self.absent or address not in self._names:
                    self.twin.clock.sleep(seconds)
                    raise TimeoutError
                if address not in self._open:
                    self._open[address] = self._manager.open_resource(self._resources[address])
                self._open[address].timeout = 1000 * seconds
                yield self._open[address]
            except VisaIOError as error:
                if error.error_code == StatusCode.error_timeout:
                    raise TimeoutError from None
                del self._open[address]
                raise ConnectionResetError from None
            finally:
                self.longest_hold = max(self.longest_hold, self.twin.clock.now() - began)


class Delay:
    """Holds up the first traffic that has this text, and all behind it on its connection, as a lost segment does."""

    def __init__(self, text, seconds):
        self.text, self.seconds = text, seconds
        self.begun, self._over = threading.Event(), threading.Event()

    def apply(self, data):
        if self.text in data and not self.begun.is_set():
            self.begun.set()
            self._over.wait(self.seconds)

    def end(self):
        self._over.set()


class Front:
    """A subclass gives `serve(connection)` and `entry(name)`, the keys by which a bench reaches an instrument."""

    def __init__(self, bus):
        self.bus, self.clients, self._delays = bus, set(), []
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def delay(self, text, seconds=60):
        self._delays.append(delay := Delay(text, seconds))
        return delay

    def carry(self, data):
        for delay in self._delays:
            delay.apply(data)

    def drop_all(self):
        for client in list(self.clients):
            with suppress(OSError):
                client.shutdown(socket.SHUT_RDWR)

    def close(self):
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
        self.drop_all()
        for delay in self._delays:
            delay.end()

    def _accept(self):
        with suppress(OSError):
            while True:
                self.clients.add(client := self._listener.accept()[0])
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                threading.Thread(target=self._attend, args=(client,), daemon=True).start()

    def _attend(self, client):
        with suppress(OSError), client:
            self.serve(client)
        self.clients.discard(client)

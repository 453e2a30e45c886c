"""A GPIB instrument behind a Prologix or AR488 adapter, spoken to over the adapter's plain socket or serial port.

pyvisa-py's own Prologix session gives up a read after 50 ms, and its write never returns once the adapter has hung up.

An adapter works off its input in order, and says nothing of a failure. So each write is followed by a question to the
adapter itself, each reply ends in a mark, and after any surprise the wire is read empty up to a fence.
"""

import itertools
import re
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import pyvisa

from calexec_drivers.transport.addresses import adapter_port, is_serial
from calexec_drivers.transport.diagnosis import Diagnosed, DiagnosedTimeout, explain
from calexec_drivers.transport.link_settings import LinkSettings
from calexec_drivers.transport.ports import open_session
from calexec_drivers.transport.session import GLANCE, LONGEST_REPLY, Farewell, Transport

_MARK = b"\x04"  # added at EOI; no reply holds it
_SET_UP = b"++auto 0\n++eoi 1\n++eot_enable 1\n++read_tmo_ms 1000\n"
_ONE_READ = 1.25  # s: longer than the adapter waits for an instrument
_FENCE = 2.0  # s for its own answer, which may have to wait for one such read
_START = 4.0  # s for an Arduino to restart, as it does when its port is opened
_GIVE_WAY = 0.4
_END_OF_SEND = {"\r\n": 0, "\r": 1, "\n": 2, "": 3}


class _Silent(DiagnosedTimeout):
    def __init__(self) -> None:
        super().__init__("the adapter does not answer. Check its port or network, and that no other program uses it")


class _Wire:
    """One connection to an adapter. What is sent at a time fits the 63 bytes that an AR488 keeps while it is busy."""

    def __init__(self, manager: pyvisa.ResourceManager, port: str, timeout: float) -> None:
        self.serial = is_serial(port)
        self.ready = False  # it is set up
        self.clean = False  # nothing is on its way back
        self.closed = False
        self.version = b""
        self.awaited: set[PrologixSession] = set()  # those with a write that the adapter has not answered for
        self.in_use = threading.Lock()
        self._session = open_session(manager, port, LinkSettings(baud_rate=115200), timeout)
        self._tokens = itertools.cycle(range(33, 127))

    def send(self, data: bytes) -> None:
        self._session.write(data, GLANCE * 2)

    def receive(self, end: bytes, seconds: float, abandoned: Callable[[], bool] = bool) -> tuple[bytes, bool]:
        """What came, and whether it ends as the regular expression says."""
        data, deadline, ending = b"", time.monotonic() + seconds, re.compile(end + rb"\Z")
        while not ending.search(data[-200:]) and not abandoned() and len(data) < 8 * LONGEST_REPLY:
            if not (byte := self._session.read_byte(GLANCE * 2)) and time.monotonic() >= deadline:
                break
            data += byte
        return data, bool(ending.search(data[-200:]))

    def fence(self, seconds: float = _FENCE) -> bytes:
        """Have the adapter repeat a number that it has not said before. Return all that it sent up to there."""
        token, self.clean = next(self._tokens), False
        self.send(b"++ver\n++eot_char %d\n++eot_char\n++eot_char %d\n" % (token, _MARK[0]))
        data, self.clean = self.receive(rb"[A-Za-z][^\n]*\n%d\r?\n" % token, seconds)
        if not self.clean:
            raise _Silent
        self.awaited.clear()
        return data

    def set_up(self) -> None:
        deadline = time.monotonic() + _START
        while not (version := self._ask(b"\n++ver\n", 0.4)):
            if time.monotonic() >= deadline:
                raise _Silent
        if b"AR488" not in version:  # a Prologix would wear out its EEPROM; on an AR488 this command writes to it
            self.send(b"++savecfg 0\n")
        ar488 = b"AR488" in self.fence()
        if self._ask(b"++mode\n", _FENCE).strip() != b"1":  # setting it drops REN, and blocks an AR488 for 180 ms
            self.send(b"++mode 1\n")
            self.fence()
        self.send(_SET_UP + b"++ren 1\n" * ar488)
        self.version = self.fence().splitlines()[-2]
        self.ready = True

    def check(self) -> None:
        self._session.check()

    def close(self) -> None:
        self.closed = True
        self._session.close()

    def _ask(self, command: bytes, seconds: float) -> bytes:
        self.send(command)
        return self.receive(rb"\n", seconds)[0]


class _Adapter:
    """An adapter takes one connection, which its instruments use in turns, first come first served."""

    def __init__(self) -> None:
        self.users: set[PrologixSession] = set()
        self.wire: _Wire | None = None
        self._queue: deque[object] = deque()
        self._moved = threading.Condition()

    @contextmanager
    def turn(self, patience: float) -> Iterator[None]:
        with self._moved:
            self._queue.append(ticket := object())
            ours = self._moved.wait_for(lambda: self._queue[0] is ticket, patience)
        try:
            if not ours:
                raise Diagnosed("the adapter is kept busy by another instrument. Check that all on its bus are well")
            yield
        finally:
            with self._moved:
                self._queue.remove(ticket)
                self._moved.notify_all()

    def failed(self, wire: _Wire, error: BaseException) -> None:
        """A silent serial port stays open, as opening it restarts an Arduino. A silent socket may be stuck alone."""
        wire.ready = wire.clean = False
        if not (isinstance(error, _Silent) and wire.serial):
            if self.wire is wire:
                self.wire = None
            if not (isinstance(error, _Silent) and wire.awaited):
                wire.close()


_adapters: dict[str, _Adapter] = {}
_keepers: list[object] = []


def hang_up_idle() -> None:
    """Free the adapters that no session uses, for other programs."""
    for adapter in () if _keepers else list(_adapters.values()):
        with suppress(Diagnosed), adapter.turn(0.0 if adapter.users else 1.0):
            if not adapter.users and (wire := adapter.wire):
                adapter.wire = None
                if wire.serial or not wire.awaited:
                    wire.close()


@contextmanager
def adapters_kept_open() -> Iterator[None]:
    """While links come and go."""
    _keepers.append(None)
    try:
        yield
    finally:
        _keepers.pop()
        hang_up_idle()


class PrologixSession(Transport):
    def __init__(self, manager: pyvisa.ResourceManager, adapter: str, resource: str, settings: LinkSettings) -> None:
        super().__init__()
        match = re.fullmatch(r"GPIB\d*::(\d+)(?:::(\d+))?(?:::INSTR)?", resource, re.IGNORECASE)
        if not match:
            raise ValueError("behind an adapter, write the resource as GPIB0::address::INSTR")
        secondary = f" {96 + int(match[2])}" if match[2] else ""
        self._select = f"++addr {match[1]}{secondary}\n++eos {_END_OF_SEND[settings.write_termination]}\n".encode()
        self._terminator = settings.read_termination.encode()
        self._manager, self._port = manager, adapter_port(adapter)
        self._adapter = _adapters.setdefault(self._port, _Adapter())
        self._adapter.users.add(self)
        self._written_to: _Wire | None = None
        self._slow = False  # it has just kept the adapter waiting

    def write(self, data: bytes, hold: float) -> None:
        self._order(_escaped(data), hold)

    def read(self, limit: float, hold: float) -> bytes:
        deadline = time.monotonic() + limit
        while True:
            with self._turn(hold) as wire:
                data, whole = self._exchange(wire, b"++read eoi\n", _MARK, _ONE_READ)
                if not (whole or self.abandoned):  # the reply, or some of it, may be held up on the wire
                    data += wire.fence(max(hold, _FENCE)).rpartition(wire.version)[0]
            if _MARK in data:
                return data.partition(_MARK)[0]
            if self._terminator and data.endswith(self._terminator):  # it sends no EOI
                return data
            if data or self.abandoned or time.monotonic() >= deadline:
                raise TimeoutError

    def check(self) -> None:
        with self._turn(_FENCE) as wire:
            wire.check()

    def poll(self, hold: float) -> int | None:
        with self._turn(hold) as wire:
            data, whole = self._exchange(wire, b"++spoll\n", rb"\n", _ONE_READ)
            if whole and data.strip().isdigit():
                return int(data)
            wire.clean = False
        raise TimeoutError

    def clear(self, hold: float) -> None:
        self._order(b"++clr\n", hold)

    def local(self, hold: float) -> None:
        self._order(b"++loc\n", hold)

    def fence(self, farewell: Farewell, hold: float) -> None:
        if (wire := self._written_to) is None or wire.closed or wire.serial:  # on a serial port nothing overtakes
            return
        with wire.in_use:
            try:
                if farewell.parting:
                    wire.send(self._select + _escaped(farewell.parting))
                wire.fence()
            except Exception as error:
                self._adapter.failed(wire, error)
                raise
            if wire is not self._adapter.wire:
                wire.close()

    def close(self) -> None:
        self._adapter.users.discard(self)

    def _order(self, line: bytes, hold: float) -> None:
        with self._turn(hold) as wire:
            self._written_to = wire
            if self.in_transit:
                wire.awaited.add(self)
            if self._exchange(wire, line + b"++eot_char\n", rb"(\A|\n)%d\r?\n" % _MARK[0], max(hold, _FENCE))[1]:
                wire.awaited.discard(self)
            elif not self.abandoned:
                raise _Silent  # or it has restarted, and forgotten its set-up
        if self in wire.awaited:
            raise TimeoutError

    def _exchange(self, wire: _Wire, command: bytes, end: bytes, seconds: float) -> tuple[bytes, bool]:
        wire.clean = False
        wire.send(self._select + command)  # with its address, so that even a late command goes to the right instrument
        sent = time.monotonic()
        data, wire.clean = wire.receive(end, seconds, lambda: self.abandoned)
        self._slow = time.monotonic() - sent > 0.9
        return data, wire.clean

    @contextmanager
    def _turn(self, hold: float) -> Iterator[_Wire]:
        adapter = self._adapter
        if self._slow and _keepers:  # a hung instrument must leave time to switch the other sources off
            time.sleep(_GIVE_WAY)
        with adapter.turn(hold + _START):
            while True:
                if (wire := adapter.wire) is None:
                    wire = adapter.wire = self._connect(hold)
                with wire.in_use:
                    if wire is not adapter.wire:  # a fence from a link that let go has failed meanwhile
                        continue
                    try:
                        if not wire.ready:
                            wire.set_up()
                        elif not wire.clean:
                            wire.fence()
                        if self.abandoned:
                            break
                        yield wire
                        return
                    except BaseException as error:
                        adapter.failed(wire, error)
                        raise self._in_words(error) from error
        raise ConnectionAbortedError

    def _connect(self, timeout: float) -> _Wire:
        try:
            return _Wire(self._manager, self._port, timeout)
        except Exception as error:
            raise self._in_words(error) from error

    def _in_words(self, error: BaseException) -> BaseException:
        """Of the adapter's port, not of the GPIB address."""
        return Diagnosed(explain(error, self._port)) if isinstance(error, Exception) else error


def _escaped(message: bytes) -> bytes:
    return re.sub(rb"[+\x1b]", b"\x1b\\g<0>", message.rstrip(b"\r\n")) + b"\n"

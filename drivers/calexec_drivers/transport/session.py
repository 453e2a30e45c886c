"""One open VISA resource, as bytes. Library exceptions pass through, and no call waits without a limit."""

import math
import os
import select
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from pyvisa.constants import ControlFlow, Parity, RENLineOperation, StatusCode, StopBits

from calexec_drivers.transport.diagnosis import DiagnosedTimeout, status_of, timed_out
from calexec_drivers.transport.link_settings import LinkSettings

LONGEST_REPLY = 1024
GLANCE = 0.1  # s between looks at whether a wait is still wanted


@dataclass(frozen=True)
class Farewell:
    """What to send behind a command that may still be on its way."""

    parting: bytes  # switches the output off; empty where there is none
    query: bytes  # asks for the identity
    identity: str | None


class Transport:
    """What a link needs of a connection. `hold` is the longest that one operation may keep a shared bus."""

    has_local = True

    def __init__(self) -> None:
        self.busy = threading.Lock()  # held for each call
        self.abandoned = False  # its link has let go, so a wait may end early
        self.locked = False  # it holds the instrument's own lock
        self.in_transit: str | None = None  # a command that is not yet known to have arrived

    def write(self, data: bytes, hold: float) -> None:
        raise NotImplementedError

    def read(self, limit: float, hold: float) -> bytes:
        raise NotImplementedError

    def close(self) -> None:
        raise NotImplementedError

    def check(self) -> None:
        """Raise if the peer has hung up: the next write would seem to succeed."""

    def poll(self, hold: float) -> int | None:
        """The status byte, or None where there is no serial poll."""
        return None

    def clear(self, hold: float) -> None:
        """A device clear, where there is one."""

    def lock(self) -> None:
        """Keep other clients from the instrument, where that can be done."""

    def remote(self, hold: float) -> None:
        """Assert REN, without which an instrument ignores even its command for standby."""

    def local(self, hold: float) -> None:
        """Go To Local."""

    def fence(self, farewell: Farewell, hold: float) -> None:
        """Return once all that was sent has arrived. Raises if that is not known; see `unanswered`."""


class VisaSession(Transport):
    def __init__(self, visa: Any, inner: Any, settings: LinkSettings) -> None:
        super().__init__()
        self._visa, self._inner = visa, inner  # `inner` is pyvisa-py's own session, if that is the library
        self._timeout = 0.0
        self._last_byte = settings.read_termination[-1:].encode() or b"\n"
        visa.read_termination = settings.read_termination or None

    def write(self, data: bytes, hold: float) -> None:
        self._limit(hold)
        self.check()
        self._visa.write_raw(data)

    def read(self, limit: float, hold: float) -> bytes:
        first = b""
        if limit > hold:  # wait for the first byte alone, as a time-out drops what has come so far
            tries = math.ceil(limit / hold)
            while not (first := self.read_byte(hold)):
                if not (tries := tries - 1) or self.abandoned:
                    raise TimeoutError
        return first if first.endswith(self._last_byte) else first + self._read_bytes(LONGEST_REPLY, hold)

    def read_byte(self, timeout: float) -> bytes:
        """Empty if none came in time."""
        try:
            return self._read_bytes(1, timeout)
        except Exception as error:
            if timed_out(error):
                return b""
            raise

    def close(self) -> None:
        with suppress(Exception):  # a broken session fails to close in many ways, and is gone either way
            self._visa.close()

    def _await_identity(self, farewell: Farewell, hold: float) -> None:
        """The fence of a connection that keeps its order, but does not say when a write has arrived."""
        self.abandoned = False
        for message in filter(None, (farewell.parting, farewell.query)):
            self.write(message, hold)
        for _ in range(LONGEST_REPLY):
            if self.read(hold, hold).decode("latin-1").strip("\r\n ") == farewell.identity:
                return
        raise TimeoutError

    def _read_bytes(self, count: int, timeout: float) -> bytes:
        self._limit(timeout)
        return bytes(self._visa.read_bytes(count, break_on_termchar=True))

    def _limit(self, timeout: float) -> None:
        if timeout != self._timeout:
            self._visa.timeout = 1000 * timeout
            self._timeout = timeout


class BusSession(VisaSession):
    """GPIB and its like, where a write returns once the instrument has taken it."""

    def poll(self, hold: float) -> int | None:
        self._limit(hold)
        with where_supported():
            return int(self._visa.read_stb())
        return None

    def clear(self, hold: float) -> None:
        self._limit(hold)
        with where_supported():
            self._visa.clear()

    def lock(self) -> None:
        if str(getattr(self._visa, "resource_name", "")).startswith("TCPIP"):
            with where_supported():
                self._visa.lock_excl(timeout=1000)
                self.locked = True

    def remote(self, hold: float) -> None:
        self._control_ren(RENLineOperation.asrt_address, hold)

    def local(self, hold: float) -> None:
        self._control_ren(RENLineOperation.address_gtl, hold)

    def fence(self, farewell: Farewell, hold: float) -> None:
        # A maker's library may carry even GPIB0 over a network, so a write that timed out is not known to be lost.
        if farewell.parting:
            self.write(farewell.parting, hold)
        else:
            self.clear(hold)

    def close(self) -> None:
        with self.busy:
            super().close()

    def _control_ren(self, operation: RENLineOperation, hold: float) -> None:
        self._limit(hold)
        with where_supported():
            self._visa.visalib.gpib_control_ren(self._visa.session, operation)


class BoardSession(BusSession):
    """A GPIB board under pyvisa-py 0.8, which sets no end character, and sends the wrong bytes for Go To Local."""

    _END_ON_CHARACTER, _END_CHARACTER = 0x0C, 0x0F  # IbcEOSrd, IbcEOSchar

    def __init__(self, visa: Any, inner: Any, settings: LinkSettings) -> None:
        super().__init__(visa, inner, settings)
        self._needs_eoi = False
        try:
            if settings.read_termination:
                inner.interface.config(self._END_CHARACTER, self._last_byte[0])
                inner.interface.config(self._END_ON_CHARACTER, 1)
        except Exception:
            self._needs_eoi = True

    def read(self, limit: float, hold: float) -> bytes:
        try:
            return super().read(limit, hold)
        except Exception as error:
            if not (timed_out(error) and self._needs_eoi):
                raise
            raise DiagnosedTimeout(
                "no complete reply in time. Check the address, and set the instrument to send EOI: "
                "this GPIB library ends a reply only there, so `read_termination` has no effect"
            ) from error

    def remote(self, hold: float) -> None:
        self._inner.controller.remote_enable(1)

    def local(self, hold: float) -> None:
        self._inner.interface.ibloc()


class SocketSession(VisaSession):
    """pyvisa-py neither notices a closed socket nor lets TCP_NODELAY be set, so this reaches for the socket itself."""

    def __init__(self, visa: Any, inner: Any, settings: LinkSettings) -> None:
        super().__init__(visa, inner, settings)
        interface = getattr(inner, "interface", None)
        self._socket = interface if isinstance(interface, socket.socket) else None
        if self._socket:
            if code := self._socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):
                raise OSError(code, os.strerror(code))
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def write(self, data: bytes, hold: float) -> None:
        if self._socket and not select.select([], [self._socket], [], hold)[1]:
            raise TimeoutError
        super().write(data, hold)

    def read(self, limit: float, hold: float) -> bytes:
        if not self._socket:
            return super().read(limit, hold)
        for _ in range(math.ceil(limit / GLANCE)):
            if self._arrived(GLANCE):
                return self._read_bytes(LONGEST_REPLY, hold if self.abandoned else max(limit, hold))
            if self.abandoned:
                break
        raise TimeoutError

    def read_byte(self, timeout: float) -> bytes:
        return super().read_byte(timeout) if not self._socket or self._arrived(timeout) else b""

    def check(self) -> None:
        if self._socket:
            readable(self._socket, 0)

    def fence(self, farewell: Farewell, hold: float) -> None:
        self._await_identity(farewell, hold)

    def close(self) -> None:
        """May be called while another thread reads."""
        if self._socket:
            with suppress(OSError):
                self._socket.shutdown(socket.SHUT_RDWR)
        super().close()

    def _arrived(self, timeout: float) -> bool:
        assert self._socket
        return bool(getattr(self._inner, "_pending_buffer", None)) or readable(self._socket, timeout)


class SerialSession(VisaSession):
    """One wire, so nothing can overtake what was sent before."""

    def __init__(self, visa: Any, inner: Any, settings: LinkSettings) -> None:
        super().__init__(visa, inner, settings)
        self._port = getattr(inner, "interface", None)
        if self._port and sys.platform != "win32":  # Windows opens a port only once in any case
            self._port.exclusive = True
        visa.baud_rate = settings.baud_rate
        visa.data_bits = settings.data_bits
        visa.parity = Parity[settings.parity]
        visa.stop_bits = StopBits.two if settings.stop_bits == 2 else StopBits.one
        visa.flow_control = ControlFlow[settings.flow_control]

    def close(self) -> None:
        if self._port:
            with suppress(Exception):  # a blocked read would keep the port taken
                self._port.cancel_read()
        super().close()


def readable(connection: socket.socket, timeout: float) -> bool:
    """Raises if the peer has hung up."""
    if not select.select([connection], [], [], timeout)[0]:
        return False
    if not connection.recv(1, socket.MSG_PEEK):
        raise ConnectionResetError
    return True


@contextmanager
def where_supported() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if not (isinstance(error, NotImplementedError) or status_of(error) == StatusCode.error_nonsupported_operation):
            raise

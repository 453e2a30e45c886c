"""VXI-11 through pyvisa-py's RPC client. Its own session has no remote or local, and one error for every cause."""

import atexit
import socket
from contextlib import suppress
from typing import Any, ClassVar

from calexec_drivers.transport.diagnosis import LOCKED, NOBODY, Diagnosed
from calexec_drivers.transport.link_settings import LinkSettings
from calexec_drivers.transport.session import BusSession, Farewell, readable

_LOCKED, _TIMEOUT, _IO_ERROR = 11, 15, 17  # VXI-11's error codes
_END = 8  # the flag for EOI


class _Connection(socket.socket):
    """pyvisa-py takes a closed connection for a silent one, and spins until its time is up."""

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        if not (data := super().recv(size, flags)):
            raise ConnectionResetError
        return data


class GatewaySession(BusSession):
    _locks: ClassVar[dict[str, int]] = {}  # by resource, the link of this process that may hold its lock

    def __init__(self, visa: Any, inner: Any, settings: LinkSettings) -> None:
        super().__init__(visa, inner, settings)
        self._client, self._link, self._name = inner.interface, inner.link, str(inner.parsed)
        self._client.sock = _Connection(fileno=self._client.sock.detach())
        self._client.sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        atexit.register(self._hang_up)  # before PyVISA closes it, which never ends if a thread is in a call

    def write(self, data: bytes, hold: float) -> None:
        self._require(self._call("device_write", round(1000 * hold), 0, _END, data))

    def check(self) -> None:
        try:
            readable(self._client.sock, 0)
        except ConnectionError:
            self._forget_lock()
            raise

    def clear(self, hold: float) -> None:
        if (code := self._call("device_clear", 0, 0, round(1000 * hold))) in (_LOCKED, _TIMEOUT, _IO_ERROR):
            self._require(code)

    def lock(self) -> None:
        if (code := self._call("device_lock", 0, 0)) == _LOCKED:
            self._require(code)
        elif not code:  # otherwise it has no locks
            self._locks[self._name], self.locked = self._link, True

    def remote(self, hold: float) -> None:
        self._call("device_remote", 0, 0, round(1000 * hold))

    def local(self, hold: float) -> None:
        if self._call("device_local", 0, 0, round(1000 * hold)) == _LOCKED:
            self._require(_LOCKED)

    def fence(self, farewell: Farewell, hold: float) -> None:
        """A connection's calls are served in order, so any answer will do."""
        self.check()
        if farewell.parting:
            self._client.device_write(self._link, round(1000 * hold), 0, _END, farewell.parting)
        self._client.device_unlock(self._link)

    def close(self) -> None:
        with self.busy:
            try:
                self.check()
                self._client.device_unlock(self._link)
                self._forget_lock()
            except Exception:  # or pyvisa-py would spend 5 s on saying goodbye
                self._hang_up()
        super().close()
        atexit.unregister(self._hang_up)

    def _hang_up(self) -> None:
        with suppress(OSError):
            self._client.sock.shutdown(socket.SHUT_RDWR)

    def _call(self, procedure: str, *arguments: object) -> int:
        self.check()
        answer = getattr(self._client, procedure)(self._link, *arguments)
        code, count = answer if isinstance(answer, tuple) else (answer, 0)
        if isinstance(count, str):  # pyvisa-py's way to say that no answer came
            raise TimeoutError
        if code == _LOCKED and (ours := self._locks.pop(self._name, None)) is not None:
            # A connection of our own that is stuck must not keep a source on. Not every gateway allows this.
            self._client.device_unlock(ours)
            return self._call(procedure, *arguments)
        return int(code)

    def _forget_lock(self) -> None:
        if self._locks.get(self._name) == self._link:
            self._locks.pop(self._name, None)

    def _require(self, code: int) -> None:
        if code == _TIMEOUT:
            raise Diagnosed("it did not take the message in time. It may be busy or hung: switch it off and on")
        if code:
            raise Diagnosed({_LOCKED: LOCKED, _IO_ERROR: NOBODY}.get(code, f"the gateway reports VXI-11 error {code}"))

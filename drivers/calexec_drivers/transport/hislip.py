"""HiSLIP. Commands go down one connection and the bus's messages down another, so those can overtake a command."""

import socket
from contextlib import suppress
from typing import Any

from calexec_drivers.transport.diagnosis import Diagnosed
from calexec_drivers.transport.link_settings import LinkSettings
from calexec_drivers.transport.session import BusSession, Farewell, readable

_OVERLAPPED, _FIRST_MESSAGE = 1, 0xFFFF_FF00


class HislipSession(BusSession):
    """Through any VISA library."""

    def poll(self, hold: float) -> None:
        """A wait for a reply holds up no other instrument, and libraries differ in when they report one."""

    def fence(self, farewell: Farewell, hold: float) -> None:
        self._await_identity(farewell, hold)


class HislipClientSession(HislipSession):
    """Through pyvisa-py's client. Its own session has no remote or local, and does not notice a closed connection."""

    def __init__(self, visa: Any, inner: Any, settings: LinkSettings) -> None:
        super().__init__(visa, inner, settings)
        self._client = inner.interface
        with suppress(Exception):  # the mode is agreed in a device clear. Without one, a command still gets through
            self.clear(1.0)

    def check(self) -> None:
        readable(self._client._sync, 0)

    def read_byte(self, timeout: float) -> bytes:
        return super().read_byte(timeout) if readable(self._client._sync, timeout) else b""

    def clear(self, hold: float) -> None:
        """With a request for synchronised mode: pyvisa-py agrees to overlapped mode, and then drops the replies."""
        self._limit(hold)
        self._client.async_device_clear()
        if self._client.device_clear_complete(0) & _OVERLAPPED:
            raise Diagnosed("it insists on HiSLIP's overlapped mode. Use its socket, VXI-11, or a maker's VISA library")
        self._client._message_id = _FIRST_MESSAGE

    def remote(self, hold: float) -> None:
        self._limit(hold)
        self._client.async_remote_local_control("enableAndGotoRemote")

    def local(self, hold: float) -> None:
        self._limit(hold)
        self._client.async_remote_local_control("justGTL")

    def close(self) -> None:
        """May be called while another thread reads."""
        with suppress(OSError):
            self._client._sync.shutdown(socket.SHUT_RDWR)
        super().close()


def keep_client_quiet() -> None:
    """It prints a remark for an instrument that prefers overlapped mode, which would spoil the output of `--json`."""
    with suppress(ImportError):
        from pyvisa_py.protocols import hislip

        vars(hislip)["print"] = lambda *_: None

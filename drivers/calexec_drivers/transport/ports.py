"""Opens a resource as the right kind of session, and lets instruments that only listen share a line."""

import os
import pathlib
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import ClassVar

import pyvisa

from calexec_drivers.transport.addresses import device_file, is_hislip, is_serial
from calexec_drivers.transport.gateway import GatewaySession
from calexec_drivers.transport.hislip import HislipClientSession, HislipSession, keep_client_quiet
from calexec_drivers.transport.link_settings import LinkSettings
from calexec_drivers.transport.session import (
    BoardSession,
    BusSession,
    SerialSession,
    SocketSession,
    Transport,
    VisaSession,
)
from calexec_drivers.transport.usb import UsbSession
from calexec_drivers.transport.winsock import notice_refusals


def open_session(manager: pyvisa.ResourceManager, resource: str, settings: LinkSettings, timeout: float) -> VisaSession:
    notice_refusals()
    if is_hislip(resource):
        keep_client_quiet()
    with _unless_taken(resource):
        visa = manager.open_resource(resource, open_timeout=round(1000 * timeout))
    inner = getattr(manager.visalib, "sessions", {}).get(visa.session)
    try:
        return _kind(resource, inner)(visa, inner, settings)
    except BaseException:
        with suppress(Exception):
            visa.close()
        raise


def _kind(resource: str, inner: object) -> type[VisaSession]:
    """`inner` is pyvisa-py's own session, if that is the library."""
    client = getattr(inner, "interface", None)
    if is_serial(resource):
        return SerialSession
    if resource.upper().endswith("::SOCKET"):
        return SocketSession
    if is_hislip(resource):
        return HislipClientSession if hasattr(client, "async_remote_local_control") else HislipSession
    if hasattr(client, "device_write"):
        return GatewaySession
    if hasattr(client, "usb_intr_in"):
        return UsbSession
    return BoardSession if hasattr(inner, "controller") else BusSession


@contextmanager
def _unless_taken(resource: str) -> Iterator[None]:
    """pyserial sets the speed and empties the input as it opens a port, which would harm the program that has it."""
    path = device_file(resource)
    if sys.platform == "win32" or not path or not pathlib.Path(path).exists():
        yield
        return
    import fcntl

    port = os.open(path, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
    try:
        fcntl.flock(port, fcntl.LOCK_EX | fcntl.LOCK_NB)
        fcntl.flock(port, fcntl.LOCK_UN)
        yield  # still open, so that an Arduino restarts only once
    finally:
        os.close(port)


class PartyLine(Transport):
    """One listener's share of a port that can be opened only once."""

    _open: ClassVar[dict[object, tuple[Transport, set["PartyLine"]]]] = {}
    _changing = threading.Lock()

    def __init__(self, key: object, connect: Callable[[], Transport]) -> None:
        super().__init__()
        with self._changing:
            if key not in self._open:
                self._open[key] = connect(), set()
            self._key, (self._line, self._listeners) = key, self._open[key]
            self._listeners.add(self)

    def write(self, data: bytes, hold: float) -> None:
        with self._mending():
            self._line.write(data, hold)

    def check(self) -> None:
        with self._mending():
            self._line.check()

    def close(self) -> None:
        with self._changing:
            self._listeners.discard(self)
            if not self._listeners:
                self._hang_up()

    @contextmanager
    def _mending(self) -> Iterator[None]:
        """A broken port is closed for all, so that the first to come back opens it again."""
        try:
            yield
        except Exception:
            with self._changing:
                self._hang_up()
            raise

    def _hang_up(self) -> None:
        if self._open.get(self._key, (None,))[0] is self._line:
            del self._open[self._key]
            self._line.close()

"""One open VISA resource, as bytes. Library exceptions pass through, and no call waits without a limit."""

import os
import select
import socket
from contextlib import suppress
from typing import Annotated, Any, Literal

import pyvisa
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field
from pyvisa.constants import ControlFlow, Parity, StatusCode, StopBits

LONGEST_REPLY = 1024


def _terminator(text: object) -> object:
    names = {"LF": "\n", "CR": "\r", "CRLF": "\r\n", "NONE": "", r"\N": "\n", r"\R": "\r", r"\R\N": "\r\n"}
    return names.get(text.upper().replace(" ", ""), text) if isinstance(text, str) else text


Terminator = Annotated[Literal["\n", "\r", "\r\n", ""], BeforeValidator(_terminator)]


class LinkSettings(BaseModel):
    """How to talk to an instrument. What is left out is the driver's default."""

    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True, allow_inf_nan=False)

    timeout: float = Field(default=3.0, gt=0, le=1000)
    """Seconds to wait for a reply, beyond the time that a reading takes."""
    read_termination: Terminator = "\n"
    """What ends a reply: LF, CR, CRLF, or none for EOI alone."""
    write_termination: Terminator = "\n"
    """What ends a command: LF, CR, CRLF, or none for EOI alone."""
    baud_rate: int = Field(default=9600, gt=0)
    """Of a serial port."""
    data_bits: int = Field(default=8, ge=7, le=8)
    """Of a serial port."""
    parity: Literal["none", "odd", "even"] = "none"
    """Of a serial port."""
    stop_bits: int = Field(default=1, ge=1, le=2)
    """Of a serial port."""
    flow_control: Literal["none", "xon_xoff", "rts_cts", "dtr_dsr"] = "none"
    """Of a serial port."""


def is_stream(resource: str) -> bool:
    """A socket or a serial port: it has no EOI, serial poll or device clear."""
    return resource.upper().startswith(("ASRL", "COM")) or resource.upper().endswith("::SOCKET")


def timed_out(error: BaseException) -> bool:
    return isinstance(error, TimeoutError) or getattr(error, "error_code", None) == StatusCode.error_timeout


def _lacking(error: Exception) -> bool:
    code = getattr(error, "error_code", None)
    return isinstance(error, NotImplementedError) or code == StatusCode.error_nonsupported_operation


class Session:
    def __init__(self, manager: pyvisa.ResourceManager, resource: str, settings: LinkSettings, timeout: float) -> None:
        self._visa: Any = manager.open_resource(resource, open_timeout=round(1000 * timeout))
        self._stream = is_stream(resource)
        self._timeout = 0.0
        # pyvisa-py neither notices a closed socket nor lets TCP_NODELAY be set, so reach for the socket itself.
        self._inner = getattr(manager.visalib, "sessions", {}).get(self._visa.session)
        interface = getattr(self._inner, "interface", None)
        self._socket = interface if isinstance(interface, socket.socket) else None
        try:
            self._set_up(resource, settings)
        except BaseException:
            self.close()
            raise

    def _set_up(self, resource: str, settings: LinkSettings) -> None:
        if self._socket:
            if code := self._socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):
                raise OSError(code, os.strerror(code))
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._visa.read_termination = settings.read_termination or None
        if self._stream and not resource.upper().endswith("::SOCKET"):
            self._visa.baud_rate = settings.baud_rate
            self._visa.data_bits = settings.data_bits
            self._visa.parity = Parity[settings.parity]
            self._visa.stop_bits = StopBits.two if settings.stop_bits == 2 else StopBits.one
            self._visa.flow_control = ControlFlow[settings.flow_control]

    def write(self, data: bytes, timeout: float) -> None:
        self._limit(timeout)
        self.check()
        if self._socket and not select.select([], [self._socket], [], timeout)[1]:
            raise TimeoutError
        self._visa.write_raw(data)

    def read(self, timeout: float, count: int = LONGEST_REPLY) -> bytes:
        self._limit(timeout)
        if self._socket and not getattr(self._inner, "_pending_buffer", True) and not self._readable(timeout):
            raise TimeoutError
        return bytes(self._visa.read_bytes(count, break_on_termchar=True))

    def check(self) -> None:
        """Raise if the peer has hung up: the next write would seem to succeed."""
        self._readable(0)

    def poll(self, timeout: float) -> int | None:
        """The status byte, or None where there is no serial poll."""
        return None if self._stream else self._where_supported("read_stb", timeout)

    def clear(self, timeout: float) -> None:
        # On a socket clear() can spin for ever; on a serial port some libraries send *CLS for it.
        if not self._stream:
            self._where_supported("clear", timeout)

    def close(self) -> None:
        """May be called while another thread reads."""
        if self._socket:
            with suppress(OSError):
                self._socket.shutdown(socket.SHUT_RDWR)
        with suppress(Exception):  # a broken session fails to close in many ways, and is gone either way
            self._visa.close()

    def _where_supported(self, operation: str, timeout: float) -> int | None:
        self._limit(timeout)
        try:
            result: int | None = getattr(self._visa, operation)()
        except Exception as error:
            if _lacking(error):
                return None
            raise
        return result

    def _readable(self, timeout: float) -> bool:
        if not self._socket or not select.select([self._socket], [], [], timeout)[0]:
            return False
        if not self._socket.recv(1, socket.MSG_PEEK):
            raise ConnectionResetError
        return True

    def _limit(self, timeout: float) -> None:
        if timeout != self._timeout:
            self._visa.timeout = 1000 * timeout
            self._timeout = timeout

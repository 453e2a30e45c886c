"""What a VISA library's errors mean at the bench, and what to do about them."""

import errno

from pyvisa.constants import StatusCode

from calexec_drivers.transport.addresses import is_serial

NOBODY = "nobody is at this address. Check the address, the cable, and that it is switched on"
LOCKED = "another program has locked it. End that program; if it has ended, restart the gateway"
_NO_LINK = {  # why a VXI-11 server gives no link
    "3": "the gateway does not answer, or has no bus of this name. Compare `gpib0` with its SICL interface name",
    "9": "the gateway has no free connection. End other programs that use it, or restart it",
    "11": LOCKED,
    "21": "the gateway does not take this address. Write it like TCPIP::host::gpib0,4::INSTR",
}
_BY_CODE = {
    StatusCode.error_no_listeners: NOBODY,
    StatusCode.error_resource_not_found: NOBODY,
    StatusCode.error_system_error: f"the GPIB library reports an error. Most likely {NOBODY}",
    StatusCode.error_resource_locked: LOCKED,
    StatusCode.error_allocation: _NO_LINK["9"],
    StatusCode.error_io: "the transfer failed (VI_ERROR_IO). Check the network, the gateway and the cable",
    StatusCode.error_invalid_resource_name: (
        "not a VISA address. Write it like GPIB0::4::INSTR, ASRL3::INSTR or TCPIP::host::3490::SOCKET"
    ),
}


class Diagnosed(Exception):
    """A failure whose text already gives the cause and the cure."""


class DiagnosedTimeout(Diagnosed, TimeoutError):
    pass


def status_of(error: BaseException) -> StatusCode | None:
    return getattr(error, "error_code", None)


def timed_out(error: BaseException) -> bool:
    on_usb = getattr(error, "errno", None) == errno.ETIMEDOUT
    return isinstance(error, TimeoutError) or on_usb or status_of(error) == StatusCode.error_timeout


def unanswered(error: BaseException) -> bool:
    """The other end said nothing, so what was sent may be on its way still."""
    return timed_out(error) or status_of(error) == StatusCode.error_io


def brief(error: Exception) -> str:
    return " ".join(str(error).split()) or type(error).__name__


def explain(error: Exception, resource: str) -> str:
    code, text = status_of(error), brief(error)
    if isinstance(error, Diagnosed):
        return text
    if timed_out(error):
        usual = "the baud rate, the cable" if is_serial(resource) else "the address, the cable"
        return f"no complete reply in time. Check that it is switched on, {usual} and `read_termination`"
    if isinstance(error, ConnectionRefusedError):
        return "connection refused: nothing listens on that port. Check it, and that no other program is connected"
    if isinstance(error, ConnectionError) or code == StatusCode.error_connection_lost or "dropped by server" in text:
        return "the connection was dropped. Check the network, and that the instrument is still on"
    if code in _BY_CODE:
        return _BY_CODE[code]
    if text.startswith("error creating link"):
        return _NO_LINK.get(text.split()[-1], f"the gateway gave no connection ({text}). Restart it")
    if code == StatusCode.error_resource_busy or (is_serial(resource) and isinstance(error, OSError)):
        return f"the port is missing, unplugged or held by another program ({text})"
    if resource.upper().startswith("USB") and code is None:
        return _explain_usb(text)
    if "gpib" in text.lower() and "install" in text.lower():
        return "no GPIB driver. Install the adapter's driver with its VISA library, or gpib-ctypes for pyvisa-py"
    if "could not connect" in text or isinstance(error, OSError):
        return f"cannot be reached ({text}). Check the host name and the network"
    return text


def _explain_usb(text: str) -> str:
    if "PyUSB" in text:
        return "nothing here can reach USB. Install calexec with its extra `usb`, or the VISA library of its maker"
    if "No device found" in text:
        return f"{NOBODY}. It may also be there without the right to use it, or on Windows without the WinUSB driver"
    return f"the USB device is unplugged, held by another program, or may not be used by this account ({text})"

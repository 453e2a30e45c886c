"""What a VISA address stands for, however it is spelt."""

import os
import re
from contextlib import suppress

import pyvisa
from pyvisa import rname


def is_alias(resource: str) -> bool:
    return "::" not in resource and not re.fullmatch(r"(ASRL|GPIB)\d*|ASRL/.+", resource, re.IGNORECASE)


def resolved(resource: str, manager: pyvisa.ResourceManager | None) -> str:
    """The address behind an alias of the VISA library. COM3 needs no library."""
    if not is_alias(resource):
        return resource
    with suppress(Exception):  # an unknown name is explained when it is opened
        if manager and (name := manager.resource_info(resource).resource_name):
            return name
    return re.sub(r"^COM(\d+)$", r"ASRL\1::INSTR", resource, flags=re.IGNORECASE)


def is_serial(resource: str) -> bool:
    return bool(re.match(r"(visa://[^/]+/)?(ASRL|COM\d+$)", resource, re.IGNORECASE))


def is_stream(resource: str) -> bool:
    """A socket or a serial port: it has no EOI, no serial poll, and no messages such as Go To Local."""
    return is_serial(resource) or resource.upper().endswith("::SOCKET")


def is_hislip(resource: str) -> bool:
    return bool(re.search(r"::hislip\d*(,\d+)?(::INSTR)?$", resource, re.IGNORECASE))


def device_file(resource: str) -> str | None:
    """Of a serial port on Linux or macOS."""
    match = re.fullmatch(r"ASRL(/.+?)(::INSTR)?", resource, re.IGNORECASE)
    return match[1] if match else None


def adapter_port(adapter: str) -> str:
    """The socket or serial port of a Prologix adapter."""
    if match := re.fullmatch(r"PRLGX-TCPIP\d*::([^:]+)(?:::(\d+))?::INTFC", adapter, re.IGNORECASE):
        return f"TCPIP::{match[1]}::{match[2] or 1234}::SOCKET"
    if match := re.fullmatch(r"PRLGX-ASRL\d*::(?:COM)?(.+)::INTFC", adapter, re.IGNORECASE):
        return f"ASRL{match[1]}::INSTR"
    raise ValueError("write the adapter as PRLGX-TCPIP0::host::1234::INTFC or PRLGX-ASRL0::port::INTFC")


def one_spelling(resource: str) -> str:
    with suppress(rname.InvalidResourceName):
        resource = str(rname.parse_resource_name(resource))
    return resource.upper().replace("LOCALHOST", "127.0.0.1")


def port_key(resource: str) -> str:
    """The same for every name of one port."""
    with suppress(ValueError):
        resource = adapter_port(resource)
    if path := device_file(resource):
        resource = f"ASRL{os.path.realpath(path)}::INSTR"
    return re.sub(r"^TCPIP\d+", "TCPIP0", one_spelling(resource))

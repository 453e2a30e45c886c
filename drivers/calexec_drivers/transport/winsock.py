"""Windows reports a refused connection among a socket's errors, where pyvisa-py does not look for it."""

import select
import sys
from types import SimpleNamespace
from typing import Any


def _select(read: list[Any], write: list[Any], errors: list[Any], timeout: float | None = None) -> Any:
    """As on POSIX, a socket that failed to connect counts as writable, and then gives its error."""
    readable, writable, failed = select.select(read, write, [*errors, *write], timeout)
    return readable, writable + [each for each in failed if each in write], [each for each in failed if each in errors]


def notice_refusals() -> None:
    for name in ("pyvisa_py.tcpip", "pyvisa_py.protocols.rpc"):
        if sys.platform == "win32" and (module := sys.modules.get(name)):
            vars(module)["select"] = SimpleNamespace(**vars(select) | {"select": _select})

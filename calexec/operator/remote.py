"""Passes the operator's tasks to the simulated operator of `calexec sim`, in another process."""

import json
import re
import socket
from typing import Any

from calexec_drivers.roles import Request

_LOOPBACK = re.compile(r"(localhost|127(?:\.(?:25[0-5]|2[0-4]\d|1?\d?\d)){3}):(\d{1,5})", re.ASCII)


def ask_remote_operator(address: str, request: Request) -> dict[str, Any]:
    """The whole answer. Raises ValueError for a bad address or request, and OSError if nobody is there."""
    if not (match := _LOOPBACK.fullmatch(address)) or int(match[2]) > 65535:
        raise ValueError(f"the simulated operator must be on this machine, like 127.0.0.1:5025, not at '{address}'")
    line = json.dumps({"verb": request.verb, "instrument": request.instrument, "data": dict(request.data)})
    host = "127.0.0.1" if match[1] == "localhost" else match[1]
    with socket.create_connection((host, int(match[2])), timeout=10) as link, link.makefile("rb") as replies:
        link.sendall(line.encode() + b"\n")
        if not (reply := replies.readline()):
            raise ConnectionError(f"the simulated operator at {address} did not answer")
    answer: dict[str, Any] = json.loads(reply)
    if "error" in answer:
        raise ValueError(f"the simulated operator could not do that: {answer['error']}")
    return answer


def tell_remote_operator(address: str, request: Request) -> float | None:
    value: float | None = ask_remote_operator(address, request)["value"]
    return value

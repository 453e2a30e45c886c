"""A small process beside each run. If the run dies without a word, it does what `calexec safe` does."""

import json
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Any

from calexec.errors import Refused
from calexec.safety.clock import RealClock
from calexec.safety.last_words import about_to_switch_on
from calexec.safety.locks import guard_lock, holder
from calexec.safety.notify import notify
from calexec.safety.shutdown import GUARDIAN, shutdown_held
from calexec.safety.switch_off import Bus, Target, make_safe
from calexec_drivers.errors import MayStillArrive
from calexec_drivers.transport.link import open_manager

_READY = b"ready\n"
_KEEP_TRYING, _PAUSE = 300.0, 2.0  # seconds
_CONFINED = (
    "Warning: what started this run does not let its guardian leave the job object. "
    "If that job is ended, run and guardian die together, and an output may stay on until `calexec safe`."
)


@contextmanager
def guarded(
    targets: Sequence[Target],
    backend: str | None,
    bus_log: Path,
    on_finish: Sequence[str],
    simulated: bool,
    warn: Callable[[str], None],
) -> Iterator[dict[str, Exception]]:
    """Keep a guardian meanwhile. If this process dies, or leaves by an exception, it switches the targets off.

    Enter in the dict what could not be switched off, and it keeps trying those.
    """
    orders = {
        "targets": [*map(asdict, targets)],
        "backend": backend,
        "bus_log": str(bus_log),
        "on_finish": on_finish,
        "simulated": simulated,
    }
    process, confined = _start()
    assert process.stdin and process.stdout
    left_on: dict[str, Exception] = {}
    with process.stdin as orders_pipe, process.stdout as replies:
        with suppress(OSError):
            orders_pipe.write(json.dumps(orders).encode() + b"\n")
        if replies.readline() != _READY:
            raise Refused("The guardian process did not start, so the run would not be safe. Reinstall calexec.")
        if confined:
            warn(_CONFINED)
        yield left_on
        with suppress(OSError):
            in_doubt = {name: isinstance(why, MayStillArrive) for name, why in left_on.items()}
            orders_pipe.write(json.dumps(in_doubt).encode() + b"\n")
    if not left_on:
        process.wait()


def _start() -> tuple[subprocess.Popen[bytes], bool]:
    """Start it out of reach of the terminal, and of a kill aimed at the run's group or job. Say if that failed."""

    def start(**apart: Any) -> subprocess.Popen[bytes]:
        command, pipe = [sys.executable, "-P", "-m", "calexec.safety.guardian"], subprocess.PIPE
        return subprocess.Popen(command, 0, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, text=False, **apart)

    if sys.platform == "win32":
        from calexec.safety.win32 import in_a_job

        apart = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.NORMAL_PRIORITY_CLASS
        try:
            process = start(creationflags=apart | subprocess.CREATE_BREAKAWAY_FROM_JOB)
        except PermissionError:
            process = start(creationflags=apart)
        return process, in_a_job(process.pid)  # jobs nest, and an outer one may have kept it
    else:  # noqa: RET505 (mypy needs it, to skip the other platform)
        return start(start_new_session=True), False


def _watch() -> None:
    ignored = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
    for number in ignored:  # a service manager sends these to the run and to us alike
        signal.signal(number, signal.SIG_IGN)
    orders = json.loads(sys.stdin.buffer.readline())
    targets, bus_log = [Target(**target) for target in orders["targets"]], Path(orders["bus_log"])
    folder = bus_log.parent
    bus = Bus(open_manager(orders["backend"]), RealClock())
    with shutdown_held(GUARDIAN), _guarding(targets):
        with suppress(OSError):
            sys.stdout.buffer.write(_READY)
            sys.stdout.buffer.flush()
        farewell = sys.stdin.buffer.readline()  # empty if the pipe ended, as it does when the run dies
        if farewell:
            left_on = json.loads(farewell)
            in_doubt = {name for name in left_on if left_on[name]}
        else:
            in_doubt = about_to_switch_on(targets, bus, bus_log)
            left_on = _secure(targets, bus, folder, "The run died.", in_doubt)
    sources = [target for target in targets if target.name in left_on and target.role == "source"]
    if not farewell:  # beside the further tries, which must not wait for it
        told = (orders["on_finish"], "unsafe" if sources else "interrupted", str(folder), orders["simulated"])
        threading.Thread(target=notify, args=told).start()
    _keep_trying(sources, bus, folder, in_doubt)


def _keep_trying(sources: list[Target], bus: Bus, folder: Path, in_doubt: Iterable[str]) -> None:
    deadline = time.monotonic() + _KEEP_TRYING
    while sources and time.monotonic() < deadline and folder.exists():
        time.sleep(_PAUSE)
        with _guarding(sources):
            if not any(holder(target.key) for target in sources):  # a new run makes them safe itself
                left_on = _secure(sources, bus, folder, "Tried again.", in_doubt)
                sources = [target for target in sources if target.name in left_on]


@contextmanager
def _guarding(targets: Sequence[Target]) -> Iterator[None]:
    with ExitStack() as held:
        for key in sorted({target.key for target in targets}):
            held.enter_context(guard_lock(key))
        yield


def _secure(targets: Sequence[Target], bus: Bus, folder: Path, why: str, in_doubt: Iterable[str]) -> list[str]:
    """Switch off, log that, and return what is not confirmed off.

    A command from the run cannot be traced once the run is gone, so no standby is final for those `in_doubt`.
    """
    late = "was put in standby, but a command from the run may still arrive and switch it on."
    unconfirmed = {name: MayStillArrive(name, late) for name in in_doubt} | make_safe(targets, bus)
    reasons = " ".join(map(str, unconfirmed.values()))
    outcome = f"NOT CONFIRMED OFF: {reasons}" if unconfirmed else "All outputs are off."
    with suppress(OSError), (folder / "guardian.log").open("a", encoding="utf-8") as log:
        log.write(f"{datetime.now().astimezone():%Y-%m-%d %H:%M:%S %z} {why} {outcome}\n")
    return list(unconfirmed)


if __name__ == "__main__":
    _watch()

"""A small process beside each run. If the run dies without a word, it does what `calexec safe` does."""

import json
import signal
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict
from datetime import datetime
from pathlib import Path

from calexec.engine.clock import RealClock
from calexec.engine.errors import Refused
from calexec.engine.locks import guard_lock
from calexec.engine.notify import notify
from calexec.engine.safety import Bus, Target, make_safe
from calexec_drivers.link import open_manager

LOG = "guardian.log"
_READY, _DISMISSED = b"ready\n", b"dismissed\n"


@contextmanager
def guarded(targets: Sequence[Target], backend: str | None, folder: Path, on_finish: Sequence[str]) -> Iterator[None]:
    """An exception that escapes leaves the guardian undismissed, so it acts then too."""
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
    orders = {"targets": [*map(asdict, targets)], "backend": backend, "folder": str(folder), "on_finish": on_finish}
    # A session of its own keeps it clear of what the terminal sends, and of a kill aimed at the run's group.
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "calexec.engine.guardian"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        bufsize=0,
        start_new_session=True,
        creationflags=flags,
    ) as process:
        assert process.stdin and process.stdout
        with suppress(OSError):
            process.stdin.write(json.dumps(orders).encode() + b"\n")
        if process.stdout.readline() != _READY:
            raise Refused("The guardian process did not start, so the run would not be safe. Reinstall calexec.")
        yield
        with suppress(OSError):
            process.stdin.write(_DISMISSED)


def _watch() -> None:
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):  # a service manager sends these to the run and to us alike
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    orders = json.loads(sys.stdin.buffer.readline())
    targets = [Target(**target) for target in orders["targets"]]
    bus = Bus(open_manager(orders["backend"]), RealClock())
    with ExitStack() as held:
        for key in {target.key for target in targets}:
            held.enter_context(guard_lock(key))
        with suppress(OSError):
            sys.stdout.buffer.write(_READY)
            sys.stdout.buffer.flush()
        if sys.stdin.buffer.readline() == _DISMISSED:  # otherwise the pipe ended, as it does when the run dies
            return
        unconfirmed = make_safe(targets, bus)
        _log(Path(orders["folder"]), unconfirmed)
    notify(orders["on_finish"], "interrupted", orders["folder"])


def _log(folder: Path, unconfirmed: Mapping[str, str]) -> None:
    outcome = "NOT CONFIRMED OFF: " + "; ".join(unconfirmed.values()) if unconfirmed else "All outputs are off."
    with suppress(OSError), (folder / LOG).open("a", encoding="utf-8") as log:
        log.write(f"{datetime.now().astimezone():%Y-%m-%d %H:%M:%S %z} The run died. {outcome}\n")


if __name__ == "__main__":
    _watch()

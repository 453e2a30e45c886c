"""An instrument serves one run at a time. The system frees a lock when its holder dies, so none goes stale.

An account may read another's files, but often not change or delete them. So a lock is taken on a file that is open
for reading, and each note (who holds it, a request to stop) is a new file.
"""

import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from uuid import uuid4

from filelock import FileLock, Timeout, lock_descriptor, unlock_descriptor
from platformdirs import site_data_path

from calexec.errors import Refused

_GUARDIAN_AT_WORK = 30.0  # the longest that a dead run's guardian may take
_leftovers: set[Path] = set()  # notes from before a claim that could not be deleted


def _folder() -> Path:
    """One place for all users of this computer, whatever their TMPDIR. In ProgramData, each may add files."""
    usual = site_data_path("calexec", appauthor=False) / "locks" if sys.platform == "win32" else "/tmp/calexec-locks"
    folder = Path(os.environ.get("CALEXEC_LOCKS") or usual)
    folder.mkdir(parents=True, exist_ok=True)
    _share(folder, 0o777)
    return folder


def _share(path: Path, mode: int) -> None:
    with suppress(OSError):  # another user made it
        path.chmod(mode)


def _stem(key: str) -> str:
    return sha256(key.encode()).hexdigest()[:24]


@contextmanager
def _lock(key: str, kind: str, patience: float) -> Iterator[None]:
    path, deadline = _folder() / f"{_stem(key)}.{kind}", time.monotonic() + patience
    file = os.open(path, os.O_RDONLY | os.O_CREAT, 0o666)
    try:
        _share(path, 0o666)
        while not lock_descriptor(file, blocking=False):
            if time.monotonic() >= deadline:
                raise Timeout(str(path))
            time.sleep(0.05)
        try:
            yield
        finally:
            unlock_descriptor(file)  # Windows may take its time to free it on closing
    finally:
        os.close(file)


def _notes(folder: Path, key: str, kind: str) -> set[Path]:
    return set(folder.glob(f"{_stem(key)}*.{kind}")) - _leftovers


def _add_note(key: str, kind: str, text: str = "") -> None:
    path = _folder() / f"{_stem(key)}-{uuid4().hex}.{kind}"
    path.write_text(text, encoding="utf-8")
    _share(path, 0o666)


def _clear_notes(key: str) -> None:
    for path in _notes(_folder(), key, "*"):
        if path.suffix in (".stop", ".owner"):
            try:
                path.unlink(missing_ok=True)
            except OSError:
                _leftovers.add(path)


def guard_lock(key: str) -> AbstractContextManager[None]:
    """A run's guardian holds this, so that the next run cannot start while it is still switching things off."""
    return _lock(key, "guard", float("inf"))


def holder(key: str) -> str | None:
    try:
        with _lock(key, "lock", 0):
            return None
    except Timeout:
        return _owner(key)


def ask_to_stop(key: str) -> str | None:
    """Ask the run that holds this to stop. Return which one that is."""
    if run := holder(key):
        _add_note(key, "stop")
    return run


def stop_asked(keys: Iterable[str]) -> Callable[[], bool]:
    """A test of whether `calexec safe` has asked for any of these, which this process has claimed."""
    places = [(_folder(), key) for key in keys]
    return lambda: any(_notes(folder, key, "stop") for folder, key in places)


def _owner(key: str) -> str:
    with suppress(OSError, ValueError):
        latest = max(_notes(_folder(), key, "owner"), key=lambda path: path.stat().st_mtime_ns)
        return latest.read_text(encoding="utf-8") or "another run"
    return "another run"


@contextmanager
def sole_writer(folder: Path) -> Iterator[None]:
    """Hold a run's folder, since only one process may add to a run."""
    path = folder / ".lock"
    try:
        held = FileLock(path).acquire(timeout=0)
    except Timeout:
        raise Refused(f"The run {folder.name} is still going.") from None
    with held:
        yield
    with suppress(OSError):
        path.unlink()


@contextmanager
def claim(keys: Mapping[str, str], owner: str, waiting: Callable[[str], None] | None = None) -> Iterator[None]:
    """Hold all of these, given by name, or none. With `waiting`, say once who is in the way, and wait."""
    told = False
    while True:
        try:
            held = _claim_all(keys, owner)
            break
        except Refused as error:
            if waiting is None:
                raise Refused(f"{error} Let it finish, or add --wait.") from None
            if not told:
                waiting(f"{error} Waiting.")
            told = True
            time.sleep(0.5)
    with held:
        yield


def _claim_all(keys: Mapping[str, str], owner: str) -> ExitStack:
    with ExitStack() as held:
        for key, name in sorted({key: name for name, key in keys.items()}.items()):
            try:
                held.enter_context(_lock(key, "lock", 0.2))
                _clear_notes(key)
                with _lock(key, "guard", _GUARDIAN_AT_WORK):
                    pass
            except Timeout:
                raise Refused(f"{name} is in use by {_owner(key)}.") from None
            with suppress(OSError):
                _add_note(key, "owner", owner)
        return held.pop_all()

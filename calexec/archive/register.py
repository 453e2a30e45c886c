"""The issued certificates of a runs folder, and their register: a hash chain, like a run's journal.

A certificate exists from the moment that its line is in the register. Its files are written before that, under other
names, and renamed after it. So a kill leaves either no trace, or a certificate that the next writer puts in place.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, replace
from hashlib import sha256
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from calexec.errors import Refused
from calexec.files.errors import InputError, Problem
from calexec.record.folder import CERTIFICATES, write
from calexec.record.journal import Journal

REGISTER = "register.jsonl"

_SIMULATED = "simulated"
_LOCK = ".register.lock"
_PENDING = ".pending"
_KEPT = (".pdf", ".xml", ".withdrawn")
_LONGEST_WAIT = 600.0  # another person may be issuing several long certificates
_RESTORE = "Restore the folder from a backup."


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One line of the register."""

    number: str
    by: str
    time: str  # ISO 8601, with its offset
    reason: str | None = None
    files: Mapping[str, str] = field(default_factory=dict)  # each one's name and hash


@dataclass(frozen=True, kw_only=True)
class Withdrawn(Entry):
    """A certificate no longer holds. Its files stay, and a note joins them."""


@dataclass(frozen=True, kw_only=True)
class Issued(Entry):
    """A certificate, and the state of the record that it was made from."""

    dated: str
    replaces: str | None
    run: str
    origin: str = ""  # the hash of its journal's first line, as two runs can have the same name
    lines: int
    seal: str
    item: str  # its name in the run
    serial: str | None
    customer: str | None
    job: Mapping[str, Any]  # its paperwork, from which a correction starts
    ambient: Mapping[str, float]  # the conditions that the run lacked, and a later job gave


_KINDS: dict[str, type[Entry]] = {"issued": Issued, "withdrawn": Withdrawn}


def stem(number: str) -> str:
    """The name of a certificate's files, which every file system must take."""
    name = re.sub(r'[/\\:*?"<>|\x00-\x1f]|^\.', "-", number.strip())
    return f"-{name}" if re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", name) else name


def number_key(number: str) -> str:
    """Numbers that would share a file on Windows are the same number."""
    return stem(number).casefold()


def folder_of(runs: Path, simulated: bool) -> Path:
    return runs / CERTIFICATES / _SIMULATED if simulated else runs / CERTIFICATES


def is_register(folder: Path) -> bool:
    """Also one that has lost its list."""
    return any((folder / name).is_file() for name in (REGISTER, _LOCK))


class Register:
    """As it stands when it is made. Raises InputError if its chain is broken."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.entries = folder, list[Entry]()
        self._issued: dict[str, Issued] = {}
        self._ended: dict[str, Entry] = {}
        # Listed first, so that a certificate which is issued meanwhile is not taken for a stranger.
        self._present = sorted(path.name for path in folder.glob("*") if path.suffix in _KEPT)
        self._journal = Journal(folder / REGISTER)
        try:
            for line in self._journal.read() if self._journal.path.exists() else ():
                line.pop("measurements", None)  # a count that release 0.2 entered, and that the journal gives
                self._enter(_KINDS[line.pop("event")](**line))
        except InputError as error:
            message = f"The register was changed at or before this line. {_RESTORE}"
            raise InputError(replace(error.problems[0], message=message)) from None
        except (KeyError, TypeError):
            message = "This line is not known here. Upgrade calexec."
            raise InputError(Problem(str(self._journal.path), self._journal.lines, message)) from None

    def _enter(self, entry: Entry) -> None:
        self.entries.append(entry)
        if isinstance(entry, Issued):
            self._issued[number_key(entry.number)] = entry
            if entry.replaces:
                self._ended[number_key(entry.replaces)] = entry
        else:
            self._ended[number_key(entry.number)] = entry

    @property
    def runs(self) -> Path:
        """The folder of the runs that it serves."""
        folder = self.folder.resolve()
        return folder.parents[1] if folder.name == _SIMULATED else folder.parent

    @property
    def seal(self) -> str:
        return self._journal.seal

    @property
    def certificates(self) -> list[Issued]:
        return list(self._issued.values())

    def find(self, number: str | None) -> Issued | None:
        return self._issued.get(number_key(number or ""))

    def ended_by(self, number: str) -> Entry | None:
        """The certificate that replaces this one, or else its withdrawal."""
        return self._ended.get(number_key(number))

    def standing(self, number: str) -> str:
        match self.ended_by(number):
            case Issued() as later:
                return f"replaced by {later.number}"
            case Withdrawn():
                return "withdrawn"
        return "valid"

    def next_number(self, pattern: str, year: int, taken: list[str]) -> str:
        """One more than the highest that fits the pattern, in the register or among those `taken`."""
        before, digits, after = re.split("(#+)", pattern.replace("{year}", str(year)))
        first, last = (re.escape(part) for part in number_key(f"{before}#{after}").split("#"))
        used = (
            re.fullmatch(rf"{first}([0-9]+){last}", key)
            for key in (*self._issued, *self._ended, *map(number_key, taken))
        )
        return f"{before}{max((int(found[1]) for found in used if found), default=0) + 1:0{len(digits)}}{after}"

    def strangers(self) -> Iterator[Problem]:
        """Files that look issued and have no line. They show that the register has lost its end."""
        listed = {name for entry in self.entries for name in entry.files}
        for name in self._present:
            if name not in listed:
                message = f"The register does not list this file. If you put it here, move it away. If not: {_RESTORE}"
                yield Problem(str(self.folder / name), None, message)

    def damage(self, entry: Entry) -> Iterator[Problem]:
        for name, digest in entry.files.items():
            path, found = self.folder / name, None
            for place in (path, _pending(path), path):  # it may be renamed just now
                with suppress(OSError):
                    found = found or sha256(place.read_bytes()).hexdigest()
            if found != digest:
                fault = "was changed after it was issued" if found else "is missing"
                yield Problem(str(path), None, f"This file {fault}. Restore it from a backup.")

    def add(self, entry: Entry, files: Mapping[str, bytes]) -> None:
        """Only within `writing`. `files` are by suffix."""
        named = {stem(entry.number) + suffix: data for suffix, data in files.items()}
        entry = replace(entry, files={name: sha256(data).hexdigest() for name, data in named.items()})
        for name, data in named.items():
            write(_pending(self.folder / name), data)
        self._journal.open()
        try:
            self._journal.append({"event": type(entry).__name__.lower(), **asdict(entry)})
        finally:
            self._journal.close()
        self._enter(entry)
        self._settle()

    def _settle(self) -> None:
        """Put in place the files of what is in the register, and remove those of what did not reach it."""
        listed = {name for entry in self.entries for name in entry.files}
        for waiting in self.folder.glob(f"*{_PENDING}*"):
            path = waiting.with_name(waiting.name.removesuffix(_PENDING))
            if path.name in listed and not path.exists():
                waiting.rename(path)
                with suppress(OSError):
                    path.chmod(0o444)  # so that no viewer saves its notes into it
            elif waiting.name not in listed:
                waiting.unlink()


def _pending(path: Path) -> Path:
    return path.with_name(path.name + _PENDING)


@contextmanager
def writing(folder: Path) -> Iterator[Register]:
    """The register, for this process alone."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        held = FileLock(folder / _LOCK, mode=0o666, preserve_lock_file=True).acquire(timeout=_LONGEST_WAIT)
    except Timeout:
        raise Refused(f"Somebody else is still writing to {folder}. Try again later.") from None
    with held:
        register = Register(folder)
        register._settle()
        if strangers := list(register.strangers()):
            raise InputError(*strangers)
        yield register

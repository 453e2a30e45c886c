"""A run folder whose hashes hold. Opening one computes nothing, and needs no step, driver or plug-in."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from hashlib import sha256
from itertools import count, islice
from pathlib import Path
from typing import Any, NamedTuple

from calexec.events import FORMAT, Event, Recomputed, Started, Stored, from_line, to_line
from calexec.files.errors import InputError, Problem
from calexec.record.codec import from_json, to_json
from calexec.record.folder import (
    ATTACHMENTS,
    JOURNAL,
    STORED,
    damaged,
    has_hash,
    stored_inputs,
    sync_names,
    write,
)
from calexec.record.journal import Journal
from calexec.record.run import Run

_OF_THE_FOLDER = ("folder", "attachments", "journal_lines", "seal")  # fields of a `Run` that are not stored


class Store(NamedTuple):
    """One time that results were stored, with the journal's line that says so."""

    event: Stored
    line: int
    seal: str


@dataclass
class Record:
    folder: Path
    head: Started
    journal: Journal  # read or written to its end
    stores: list[Store] = field(default_factory=list)

    @property
    def inputs(self) -> dict[str, Path]:
        """The run's copies of the files that it read."""
        return {key: self.folder / entry["file"] for key, entry in self.head.inputs.items()}

    @property
    def attachments(self) -> dict[str, Path]:
        return {key: path for key, path in self.inputs.items() if key in ATTACHMENTS}

    @property
    def is_stored(self) -> bool:
        """Whether the stored results are those of the whole journal. They are not while it grows, or after a kill."""
        return bool(self.stores) and self.stores[-1].line == self.journal.lines

    @property
    def is_older(self) -> bool:
        """Whether it is still as release 0.1 or 0.2 left it, which stored no results."""
        return self.head.format < 3 and not self.stores

    def events(self) -> Iterator[Event]:
        return map(from_line, islice(Journal(self.journal.path).read(), self.journal.lines))

    def up_to(self, lines: int) -> "Record":
        """The record as it was when its journal had so many lines. It is not for writing."""
        if lines >= self.journal.lines:
            return self
        journal = Journal(self.journal.path)
        for _ in islice(journal.read(), lines):
            pass
        return Record(self.folder, self.head, journal, [store for store in self.stores if store.line <= lines])

    def stored_run(self) -> Run:
        """The latest that was stored."""
        store = self.stores[-1]
        return replace(self.read(self.folder / store.event.file), journal_lines=store.line, seal=store.seal)

    def read(self, path: Path) -> Run:
        stored = json.loads(path.read_bytes())
        _require_known_format(stored["format"], path)
        return replace(from_json(Run, stored["run"] | {"folder": str(self.folder)}), attachments=self.attachments)

    def write_results(self, run: Run) -> tuple[str, str]:
        """Write a new file, and return its name and hash. It counts once `enter` has put it in the journal."""
        stored = {
            "format": FORMAT,
            "journal": {"lines": self.journal.lines, "seal": self.journal.seal},
            "run": {name: value for name, value in to_json(run).items() if name not in _OF_THE_FOLDER},
        }
        name = next(name for name in (f"{n}.json" for n in count(1)) if not (self.folder / STORED / name).exists())
        return self.add_file(name, json.dumps(stored, separators=(",", ":"), allow_nan=False).encode() + b"\n")

    def add_file(self, name: str, data: bytes) -> tuple[str, str]:
        (self.folder / STORED).mkdir(exist_ok=True)
        write(self.folder / STORED / name, data)
        sync_names(self.folder / STORED)
        return f"{STORED}/{name}", sha256(data).hexdigest()

    def enter(self, event: Stored) -> None:
        self.journal.open()
        try:
            self.journal.append(to_line(event))
        finally:
            self.journal.close()
        self.stores.append(Store(event, self.journal.lines, self.journal.seal))

    def unentered(self) -> list[Path]:
        """Stored results that the journal does not name. A kill between writing and entering leaves one."""
        entered = {self.folder / store.event.file for store in self.stores}
        return [path for path in _results_files(self.folder) if path not in entered]


def open_record(folder: str | Path) -> Record:
    """Raise InputError unless the journal is one chain, and each file that it names has its hash."""
    folder = Path(folder)
    journal = Journal(folder / JOURNAL)
    if not journal.path.is_file():
        raise InputError(Problem(str(folder), None, f"This is no run folder: it has no {JOURNAL}."))
    present = _results_files(folder)  # listed first, in case the run ends meanwhile
    lines = journal.read(Started.kind, Stored.kind, Recomputed.kind)
    if (first := next(lines, None)) is None:
        raise InputError(Problem(str(journal.path), 1, "The run was stopped before it began. Start a new one."))
    _require_known_format(first["format"], journal.path)
    head = from_line(first)
    assert isinstance(head, Started)
    record = Record(folder, head, journal)
    for event in map(from_line, lines):
        assert isinstance(event, Stored)
        record.stores.append(Store(event, journal.lines, journal.seal))

    stored_inputs(folder, head.inputs)
    for event, _, _ in record.stores:
        for name, digest in {event.file: event.sha256, **(event.kept or {})}.items():
            if not has_hash(folder / name, digest):
                raise damaged(folder / name, "This file is missing, or was changed after it was stored")
    for path in record.unentered():
        if path in present:
            require_made_from(record, path, made_from(path))
    return record


def made_from(path: Path) -> tuple[int, str]:
    """The journal's lines and seal, as a file of results states them."""
    try:
        position: dict[str, Any] = json.loads(path.read_bytes())["journal"]
        return int(position["lines"]), position["seal"]
    except (ValueError, LookupError, TypeError):
        raise damaged(path, "It cannot be read") from None


def require_made_from(record: Record, path: Path, position: tuple[int, str]) -> None:
    """Results that know of more than the journal does show that it has lost its end."""
    (lines, seal), journal = position, record.journal
    name = path.relative_to(record.folder).as_posix()
    if not 0 < lines <= journal.lines + bool(journal.torn):
        raise damaged(journal.path, f"It has {journal.lines} lines, but {name} was made from {lines}")
    if lines <= journal.lines and record.up_to(lines).journal.seal != seal:
        raise damaged(journal.path, f"It is not the journal that {name} was made from")


def _results_files(folder: Path) -> list[Path]:
    return sorted(path for path in (folder / STORED).glob("*.json") if path.stem.isdigit())


def _require_known_format(format: int, path: Path) -> None:
    if format > FORMAT:
        raise InputError(Problem(str(path), 1, f"This run has format {format}. Upgrade calexec."))

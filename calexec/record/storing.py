"""Storing a run's results, and the `results.json` that goes with them.

First comes a new file, then the journal's line with its hash, and then `results.json`. So a kill at any moment leaves
a record that is intact, and that `resume` completes.
"""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from calexec.events import Stored
from calexec.files.errors import InputError, Problem
from calexec.record.folder import RESULTS, STORED, has_hash
from calexec.record.record import Record, made_from, open_record, require_made_from
from calexec.record.results_json import digest, run_json
from calexec.record.run import Run

_KEPT = "earlier-results.json"


def store(record: Record, run: Run, event: Callable[..., Stored] = Stored, elapsed: float = 0.0) -> Run:
    """Return the run with its place in the journal. An earlier release's `results.json` is kept beside it."""
    kept, older = None, record.folder / RESULTS
    if record.is_older and older.is_file():
        kept = dict([record.add_file(_KEPT, older.read_bytes())])
    file, sha256 = record.write_results(run)
    summary = digest(run_json(run))
    record.enter(event(file=file, sha256=sha256, version=run.computed_by, summary=summary, kept=kept, t=elapsed))
    return replace(run, journal_lines=record.journal.lines, seal=record.journal.seal)


def stored_summary(folder: Path) -> dict[str, Any] | None:
    """What `results.json` should hold, by the stored results. None if the run has none."""
    if (folder / STORED).is_dir() and (record := open_record(folder)).stores:
        return run_json(record.stored_run())
    return None


def written_summary(folder: Path) -> dict[str, Any]:
    summary: dict[str, Any] = json.loads((folder / RESULTS).read_bytes())
    return summary


def unhashed_results(record: Record) -> Path | None:
    """The stored results of `results.json`, if the line with their hash is the journal's last, and is torn."""
    path = record.folder / RESULTS
    is_ahead = path.is_file() and made_from(path)[0] > record.journal.lines
    return max(record.unentered(), key=lambda each: int(each.stem), default=None) if is_ahead else None


def summary_is_current(record: Record) -> bool:
    """Whether `results.json` is that of the latest stored results. Raises InputError if it is that of none."""
    path = record.folder / RESULTS
    kept = (sha256 for store in record.stores for sha256 in (store.event.kept or {}).values())
    if not path.is_file() or any(has_hash(path, sha256) for sha256 in kept):
        return False
    lines, seal = made_from(path)
    require_made_from(record, path, (lines, seal))
    known = [store.event.summary for store in record.stores if store.line == lines]
    if unhashed := unhashed_results(record):
        known = [digest(run_json(record.read(unhashed)))]
    if digest(json.loads(path.read_bytes())) not in known:
        cure = "Move it away, and `calexec resume` writes it anew from the record."
        raise InputError(Problem(str(path), None, f"It was changed after it was written. {cure}"))
    return bool(record.stores) and lines == record.stores[-1].line

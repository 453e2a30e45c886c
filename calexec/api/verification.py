"""Is a run folder as calexec left it?"""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from calexec import __version__
from calexec.api.loading import recall
from calexec.files.errors import InputError, Problem
from calexec.record.folder import RESULTS
from calexec.record.journal import Journal
from calexec.record.serialise import run_json


def verify(folder: Path) -> Iterator[str]:
    """Yield what holds, and raise InputError at what does not."""
    record = recall(folder)  # which checks the chain and the input files
    journal = record.journal
    yield f"The journal's {journal.lines} lines form one chain, and the input files are unchanged."
    if journal.torn:
        yield "Its last line is torn, as a crash leaves it, and is left out."
    path = folder / RESULTS
    if not path.is_file():
        yield f"There is no {RESULTS}, so nothing shows whether lines are missing from the journal's end."
    else:
        try:
            stored = json.loads(path.read_text(encoding="utf-8"))
            lines, seal = int(stored["journal"]["lines"]), stored["journal"]["seal"]
        except (ValueError, KeyError, TypeError):
            raise _changed(path, "It cannot be read") from None
        if lines > journal.lines + bool(journal.torn):
            raise _changed(journal.path, f"Lines are missing from its end: {RESULTS} was made from {lines}")
        if lines <= journal.lines and _seal_at(journal.path, lines) != seal:
            raise _changed(journal.path, f"It is not the journal that {RESULTS} was made from")
        if lines != journal.lines:
            yield f"{RESULTS} is from another moment of the run. `calexec report` gives the present results."
        elif _same(stored, run_json(record.run())):
            yield f"{RESULTS} is what the journal gives."
        elif record.head["version"] == __version__:
            raise _changed(path, "It differs from what the journal gives")
        else:
            yield f"{RESULTS}, from calexec {record.head['version']}, differs from what this version computes."
    yield f"Seal: {journal.seal}"


def _changed(path: Path, what: str) -> InputError:
    return InputError(Problem(str(path), None, f"{what}. Restore the run folder from a backup."))


def _seal_at(path: Path, lines: int) -> str | None:
    journal = Journal(path)
    return next((journal.seal for _ in journal.read() if journal.lines == lines), None)


def _same(stored: Any, computed: Any) -> bool:
    """Another computer's arithmetic may differ in the last digits."""
    if isinstance(stored, dict) and isinstance(computed, dict):
        return stored.keys() == computed.keys() and all(_same(stored[key], computed[key]) for key in stored)
    if isinstance(stored, list) and isinstance(computed, list):
        return len(stored) == len(computed) and all(map(_same, stored, computed))
    if isinstance(stored, float) and isinstance(computed, float):
        return math.isclose(stored, computed, rel_tol=1e-10)
    return bool(stored == computed)

"""A recall looks at every run folder, not at the index: it is rare, and it must miss nothing."""

import json
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from calexec.api.opening import open_run
from calexec.archive.recall import Head, reliances, summaries
from calexec.archive.register import Register, folder_of
from calexec.archive.register_checks import issued_from
from calexec.errors import CannotCompute
from calexec.files.errors import InputError
from calexec.progress import counted, working
from calexec.record.folder import JOURNAL, RESULTS
from calexec.record.results_json import run_json
from calexec.record.storing import stored_summary, written_summary


class Recall(NamedTuple):
    runs: list[dict[str, Any]]
    unreadable: list[str]  # each folder that could not be searched, and why
    known: list[str]  # the names of the standards in all runs


@working("Searching the runs")
def recall(runs: Path, standard: str, simulated: bool, since: date, until: date) -> Recall:
    register, heads, unreadable = Register(folder_of(runs, simulated)), [], []
    folders = sorted(path for path in runs.iterdir() if (path / JOURNAL).exists() or (path / RESULTS).exists())
    for folder in counted(folders):
        try:
            heads.append(_head(folder, register))
        except (InputError, CannotCompute, OSError) as error:
            unreadable.append(f"{folder.name}: {str(error).splitlines()[0]}")
    heads = [head for head in heads if head["simulated"] == simulated]
    present = {entry.number for head in heads for entry in head["issued"]}
    unreadable += [
        f"{entry.run}: {entry.number} was issued from it, but no such run can be read here."
        for entry in register.certificates
        if entry.number not in present
    ]
    found = summaries(reliances(heads, register, standard, since, until), register)
    return Recall(list(found), unreadable, sorted({name for head in heads for name in head["standards"]}))


def _head(folder: Path, register: Register) -> Head:
    """An older or unfinished run does not list its standards, so it is computed."""
    summary = None
    with suppress(OSError, json.JSONDecodeError, UnicodeError):
        summary = stored_summary(folder) or written_summary(folder)
    if not (isinstance(summary, dict) and summary.get("status") == "completed" and "standards" in summary):
        summary = run_json(open_run(folder))
    issued = issued_from(folder, summary["run"], register)
    return summary | {"results": None, "folder": folder.name, "issued": issued}

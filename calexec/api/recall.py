"""A recall looks at every run folder, not at the index: it is rare, and it must miss nothing."""

import json
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from calexec.api.loading import replay
from calexec.archive.recall import Head, reliances, summaries
from calexec.archive.register import Register, folder_of
from calexec.files.errors import InputError
from calexec.progress import counted, working
from calexec.record.folder import JOURNAL, RESULTS
from calexec.record.serialise import head_json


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
            heads.append(_head(folder) | {"folder": folder.name})
        except (InputError, OSError) as error:
            unreadable.append(f"{folder.name}: {str(error).splitlines()[0]}")
    heads = [head for head in heads if head["simulated"] == simulated]
    present = {head["run"] for head in heads}
    unreadable += [
        f"{entry.run}: {entry.number} was issued from it, but no such run can be read here."
        for entry in register.certificates
        if entry.run not in present
    ]
    found = summaries(reliances(heads, register, standard, since, until), register)
    return Recall(list(found), unreadable, sorted({name for head in heads for name in head["standards"]}))


def _head(folder: Path) -> Head:
    """An older or unfinished run does not list its standards, so its journal is replayed."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        stored: Head = json.loads((folder / RESULTS).read_bytes())
        if stored.pop("results") is not None and stored["status"] == "completed" and "standards" in stored:
            return stored
    return head_json(replay(folder).run(monte_carlo=0))

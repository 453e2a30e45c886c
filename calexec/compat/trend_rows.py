"""The results that release 0.1 stored, as this one gives them: with range and corrections, so that a trend goes on."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from calexec.archive.index import Rows
from calexec.errors import CannotCompute
from calexec.files.errors import InputError
from calexec.files.models.bench import Bench
from calexec.record.folder import JOURNAL
from calexec.record.journal import Journal
from calexec.record.results import Result
from calexec.record.run import Run

_NAMING = ("item", "label", "range", "wires")  # what tells one trend from another


@dataclass
class TrendRows:
    """Computing is slow, so runs of the same files share what one of them gave, if that corrected nothing."""

    compute: Callable[[Path], tuple[Run, Bench]]
    _names: dict[str, Rows] = field(default_factory=dict)

    def __call__(self, folder: Path, stored: Rows) -> Rows:
        try:
            head = next(Journal(folder / JOURNAL).read())
            files = {key: file for key, file in head["inputs"].items() if key != "job"}
            key = repr((files, head["flags"], [(row["point"], row["nominal"], row["u"] is None) for row in stored]))
            if (changes := self._names.get(key)) is None:
                changes, corrected = _changes(*self.compute(folder), stored)
                if not corrected:
                    self._names[key] = changes
        except (InputError, CannotCompute, OSError, LookupError, StopIteration):  # then it counts as it stands
            return stored
        return [row | change for row, change in zip(stored, changes, strict=True)]


def _changes(run: Run, bench: Bench, stored: Rows) -> tuple[Rows, bool]:
    """What changes in each row, and whether any figure does."""
    by_point = defaultdict(list)
    for result in run.results:
        by_point[result.point].append({key: getattr(result, key) for key in _NAMING} | _by_hand(result, bench))
    changes = [by_point[row["point"]].pop(0) if by_point[row["point"]] else {} for row in stored]
    for each in run.corrections:
        changes[each.result][each.figure] = each.corrected
    return changes, bool(run.corrections)


def _by_hand(result: Result, bench: Bench) -> dict[str, float]:
    """Where no range was named, a hand-read meter was judged on the one that the operator is now told to use."""
    specification = result.item and result.resolution and not result.range and bench[result.item].specification
    rows = specification.rows_at(result.nominal or 0.0, result.unit, result.frequency) if specification else ()
    return {"range": rows[0].range.value} if rows else {}

"""In format 1, a hand-read meter had one resolution for all ranges, so U could be far too small on higher ones."""

import math
from collections.abc import Iterator, Mapping, Sequence

from calexec.bench.ranges import Wanted
from calexec.files.models.bench import Bench
from calexec.phrase import Phrase
from calexec.program.step import Task
from calexec.standards.worksheet import Observed

DIGIT_RESTORED = Phrase("The one resolution of {} was that of its lowest range, and is scaled to this one.", "")

_MOST_COUNTS = 200_000  # up to this, the resolution may have been meant for the highest range
_LEAST_COUNTS = 1000


def restore_digits(bench: Bench, tasks: Sequence[Task], task: Task, observed: Mapping[str, Observed]) -> None:
    """Take the resolution as that of the lowest range, and scale it. No digit is coarser than one that was typed."""
    for seen in (each for each in observed.values() if each.values):
        meter, stated = seen.facts["meter"], seen.facts["resolution"]
        entry, here = bench.instruments[meter], task.step.ranges(task.point).get(meter)
        if entry.driver != "manual" or not (entry.resolution and stated and here and here.range):
            continue
        named = list(_ranges(tasks, meter))
        own = [span for unit, span in named if entry.resolution.unit in ("", unit)]
        if here.unit != seen.facts["unit"] or not own or max(span for _, span in named) <= _MOST_COUNTS * stated:
            continue
        most = min(stated * 10 ** round(math.log10(here.range / min(own))), here.range / _LEAST_COUNTS)
        digit = stated
        while digit * 9.99 < most and _all_steps_of(digit * 10, seen.values):
            digit *= 10
        if digit > stated:
            seen.facts.pop("one_resolution", None)
            seen.facts["resolution"] = float(f"{digit:.3g}")
            seen.warnings.append(DIGIT_RESTORED.about(meter))


def _ranges(tasks: Sequence[Task], meter: str) -> Iterator[tuple[str, float]]:
    for task in tasks:
        unit, span, _ = task.step.ranges(task.point).get(meter, Wanted(""))
        if span:
            yield unit, span


def _all_steps_of(digit: float, readings: Sequence[float]) -> bool:
    return all(abs(math.remainder(reading, digit)) < 1e-6 * digit for reading in readings)

"""A CSV file gives a merged cell in its first row alone, but an empty cell may also mean DC, or any current."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from calexec.files.certificates.headings import LEVELS, is_usual_k, within
from calexec.files.certificates.paper import IN_THE_BENCH, Paper, Row
from calexec.files.parsing.quantity import parse_quantity
from calexec.phrase import Phrase

_NAMES = {
    "frequency": Phrase("the frequency"),
    "current": Phrase("the current"),
    "range": Phrase("the range"),
    "k": Phrase("the coverage factor"),
}


class _Seen(NamedTuple):
    row: Row
    level: str
    unit: str
    above: str  # the frequency that its empty cell may repeat


def judge_blanks(rows: Sequence[Row], paper: Paper) -> None:
    """Of one sheet.

    An empty frequency is DC if the level is negative, is listed at the frequency above as well, or begins another
    quantity below rows that each state theirs. So are the empty ones below it.
    """
    seen = [_judge(row, paper) for row in rows]
    stated = {(x.level, x.row.conditions.get("range"), x.row.conditions.get("frequency")) for x in seen}
    dc = False
    for index, (row, level, unit, above) in enumerate(seen):
        before = seen[max(index - 2, 0) : index]
        each_stated = len(before) > 1 and not any(x.above for x in before)
        begins = bool(before) and unit != before[-1].unit and (each_stated or unit == "Ω")
        twice = (level, row.conditions.get("range"), above) in stated
        dc = bool(above) and (dc or begins or twice or level.startswith(("-", "−")))
        if above and not dc:
            _may_be_merged(row, "frequency", above, paper)


def _judge(row: Row, paper: Paper) -> _Seen:
    level = next((x.text for x in row.figures if x.meaning in (*LEVELS, "voltage")), "")
    size, unit = _size(level)
    frequency = row.above.get("frequency", "DC")
    if frequency != "DC" and row.conditions.get("frequency") == "AC":
        row.conditions = within(row.conditions, {"frequency": frequency})
    for meaning, text in list(row.above.items()):
        if meaning == "range":
            # Under a point's own keys, no range means any. That matters if the level would suit a lower one.
            reach, of = _size(text)
            if any(x.meaning == "value" for x in row.figures) and of == unit and 0 < size < reach / 5:
                _may_be_merged(row, meaning, row.above.pop(meaning), paper)
        elif _would_matter(meaning, text, unit):
            _may_be_merged(row, meaning, text, paper)
    undecided = frequency != "DC" and "frequency" not in row.conditions and paper.link.frequency is None
    return _Seen(row, level, unit, frequency if undecided else "")


def _would_matter(meaning: str, above: str, unit: str) -> bool:
    if meaning == "k":
        return not is_usual_k(above)
    return meaning in ("current", "voltage") and unit not in ("V", "A")


def _size(text: str) -> tuple[float, str]:
    with suppress(ValueError):
        quantity = parse_quantity(text)
        return abs(quantity.value), quantity.unit
    return 0.0, ""


def _may_be_merged(row: Row, meaning: str, above: str, paper: Paper) -> None:
    if row.has_own_keys:
        what = Phrase(
            "{} is empty, and is not taken as the '{}' above it. If that is right, give `merged: no`.",
            _NAMES[meaning],
            above,
        )
        return row.doubt(what)
    cure = f"Fill it in, or give `merged: yes` or `merged: no` {IN_THE_BENCH}."
    message = f"The {meaning} is empty below '{above}': that may be a merged cell, or no {meaning}. {cure}"
    return paper.refuse(row.place, message)

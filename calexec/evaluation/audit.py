"""Stored results against today's. A figure differs if a printed digit or a verdict changes."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

from calexec.record.results import Result
from calexec.record.run import Correction
from calexec.report.content.columns import COLUMNS, result_cells
from calexec.report.content.figures import plain, row_power
from calexec.report.content.words import Words

Figure = float | str | None

_OF_THE_RESULT = (*(column.key for column in COLUMNS if column.key in Result.__dataclass_fields__), "u")


class Pair(NamedTuple):
    """A result as it was stored and as it is computed today. One of the two may not exist."""

    place: int  # among the stored results; one that was not stored follows them
    stored: Result | None
    today: Result | None

    @property
    def point(self) -> int:
        result = self.stored or self.today
        assert result
        return result.point


def differences(stored: Sequence[Result], today: Sequence[Result], reason: str) -> list[Correction]:
    pairs = paired(stored, today, lambda result: (result.attempt, result.item, *place_in_point(result)))
    return [
        Correction(pair.place, pair.point, name, *changed[name], reason)
        for pair in pairs
        if (changed := changed_figures(pair.stored, pair.today))
        for name in printed_differently(pair.stored, pair.today)
        if name in changed
    ]


def place_in_point(result: Result) -> tuple[float | None, float]:
    """What tells the results of one point apart. An equation has only one, and works out its nominal too."""
    return None if result.step == "compute" else result.nominal, result.frequency


def same_figures(one: Result, other: Result) -> bool:
    return (one.item, one.label) == (other.item, other.label) and not printed_differently(one, other)


def paired(stored: Sequence[Result], today: Sequence[Result], key: Callable[[Result], Hashable]) -> Iterator[Pair]:
    """Results with the same key are paired in their order."""

    def numbered(results: Sequence[Result]) -> dict[Hashable, Result]:
        seen, found = Counter[Hashable](), dict[Hashable, Result]()
        for result in results:
            seen[own := key(result)] += 1
            found[own, seen[own]] = result
        return found

    unpaired = numbered(today)
    for place, (name, result) in enumerate(numbered(stored).items()):
        yield Pair(place, result, unpaired.pop(name, None))
    for place, result in enumerate(unpaired.values(), len(stored)):
        yield Pair(place, None, result)


def changed_figures(stored: Result | None, today: Result | None) -> dict[str, tuple[Figure, Figure]]:
    """Each that is not exactly the same. Of a pair of limits it gives the upper, unless only the lower has changed."""
    before, after = _figures(stored), _figures(today)
    changed: dict[str, tuple[Figure, Figure]] = {}
    for name in after or before:
        if before.get(name) != after.get(name):
            changed.setdefault(name.removeprefix("lower "), (before.get(name), after.get(name)))
    return changed


def printed_differently(stored: Result | None, today: Result | None) -> list[str]:
    before, after = _printed(stored), _printed(today)
    return [name for name in {**before, **after} if before.get(name) != after.get(name)]


def _figures(result: Result | None) -> dict[str, Figure]:
    if result is None:
        return {}
    figures: dict[str, Figure] = {name: getattr(result, name) for name in _OF_THE_RESULT}
    decision = result.decision
    for name in ("tolerance", "acceptance"):
        lower, upper = getattr(decision, name) if decision else (None, None)
        figures |= {name: upper, f"lower {name}": lower}
    figures["tur"], figures["risk"] = (decision.tur, decision.risk) if decision else (None, None)
    return figures


def _printed(result: Result | None) -> dict[str, object]:
    """As a report has each figure, and as a certificate has it, which gives a limit more digits."""
    if result is None:
        return {}
    words = Words()
    in_report, on_certificate = result_cells(result, words), result_cells(result, words, row_power(result))
    printed: dict[str, object] = {name: (text, on_certificate[name]) for name, text in in_report.items()}
    return printed if result.u is None else printed | {"u": plain(result.u, result.unit, 3)}

"""The stored figures of a run that are now computed differently, as lines of text."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from calexec.record.run import Correction


def describe_corrections(corrections: Sequence[Correction]) -> Iterator[str]:
    for (result, point, reason), group in groupby(corrections, lambda each: (each.result, each.point, each.reason)):
        changes = "; ".join(map(_change, group))
        yield f"Correction of result {result + 1} (point {point + 1}): {changes}. {reason}"


def _change(correction: Correction) -> str:
    """With ten digits, or as many as tell the two apart."""
    for digits in range(10, 18):
        stored, corrected = _figure(correction.stored, digits), _figure(correction.corrected, digits)
        if stored != corrected:
            break
    return f"{correction.figure} {stored} is now {corrected}"


def _figure(figure: float | str | None, digits: int) -> str:
    return f"{figure:.{digits}g}" if isinstance(figure, float) else "none" if figure is None else str(figure)

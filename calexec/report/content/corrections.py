"""The figures of a stored run that this version corrects, as lines of text."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from calexec.record.run import Correction


def describe_corrections(corrections: Sequence[Correction]) -> Iterator[str]:
    for (result, point, reason), group in groupby(corrections, lambda each: (each.result, each.point, each.reason)):
        changes = (f"{each.figure} {_figure(each.stored)} is now {_figure(each.corrected)}" for each in group)
        yield f"Correction of result {result + 1} (point {point + 1}): {'; '.join(changes)}. {reason}"


def _figure(figure: float | str | None) -> str:
    return f"{figure:.10g}" if isinstance(figure, float) else "none" if figure is None else str(figure)

"""The causes of error that a run's results share. They give every correlation, and grow only as the results do."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence

from calexec.budget.expression import Input
from calexec.record.results import Result

Components = Mapping[Input, float]

_LEAST = 0.005  # a weaker correlation with a cause changes no printed U


def shared_causes(
    results: Sequence[tuple[Result, Components]], every: Iterable[Components]
) -> Iterator[tuple[int, int, float]]:
    """Each is a result's place, a cause's number, and their correlation. The causes are independent of each other.

    They are numbered through `every` attempt in its order, so that a later `redo` changes no number.
    """
    numbers: dict[Hashable, int] = {}
    for components in every:
        for cause in _by_cause(components):
            numbers.setdefault(cause, len(numbers) + 1)
    each = [_correlations(result, components) for result, components in results]
    users = Counter(cause for correlations in each for cause in correlations)
    for place, correlations in enumerate(each):
        yield from ((place, numbers[cause], r) for cause, r in correlations.items() if users[cause] > 1)


def _correlations(result: Result, components: Components) -> dict[Hashable, float]:
    if not (result.U and result.k):
        return {}
    u = result.U / result.k  # as a certificate has it. What a CMC adds is shared with no other result
    found = {cause: math.trunc(1e4 * component / u) / 1e4 for cause, component in _by_cause(components).items()}
    return {cause: r for cause, r in found.items() if abs(r) >= _LEAST}


def _by_cause(components: Components) -> dict[Hashable, float]:
    """A point of one of our own DCCs is parted into the causes that it names, and what is its own."""
    found: dict[Hashable, float] = {}
    for x, component in components.items():
        for cause, r in x.causes.items():
            found[cause] = found.get(cause, 0.0) + component * r
        found[x] = component * math.sqrt(max(0.0, 1 - sum(r * r for r in x.causes.values())))
    return found

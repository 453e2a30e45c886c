"""How much scatter each series of readings may have before it shows in U. The rehearsal tells, for `readings: auto`."""

import math

from calexec.budget.expression import Expression
from calexec.evaluation.evaluation import Evaluation
from calexec.report.content.plan import Room
from calexec.standards.series_names import series_kind


def room_for_scatter(evaluation: Evaluation) -> Room:
    """For each series, the u of its mean that would weigh as much as its share of the rest of the tightest budget."""
    from calexec.budget.linear import propagate

    series: dict[Expression, tuple[int, str]] = {
        mean: (index, series_kind(label))
        for index in evaluation.fold.latest
        for label, observed in evaluation.latest(index).observed.items()
        for mean in observed.means
    }
    room: Room = {}
    for budget in (propagate(found.value) for _, found in evaluation.latest_results() if found):
        lines = zip(budget.components, budget.lines, strict=True)
        means = [(series[x], abs(line.sensitivity)) for x, line in lines if x in series and line.sensitivity]
        for (index, kind), sensitivity in means:
            own = room.setdefault(index, {})
            own[kind] = min(own.get(kind, math.inf), budget.u / sensitivity / math.sqrt(len(means)))
    return room

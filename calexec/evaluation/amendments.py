"""What the operator took back or had measured again, from a run's events. Nothing leaves the record."""

from collections.abc import Iterator
from datetime import datetime
from functools import partial

from calexec.budget.rounding import format_si
from calexec.evaluation.evaluation import Evaluation
from calexec.events import Amended, Event, PointBegun, PointDone, Redone, Resumed
from calexec.phrase import Phrase, joined
from calexec.record.run import Amendment
from calexec.standards.series_names import series_name
from calexec.standards.worksheet import Observed

_MOST_READINGS = 10  # of a series; the journal has them all


class Amendments:
    """Sees each event before the evaluation does, which then forgets what no longer counts."""

    def __init__(self, operator: str | None) -> None:
        self.listed: list[Amendment] = []
        self._operator = operator or "not named"
        self._resumed: Resumed | None = None
        self._redo: Redone | None = None
        self._point: int | None = None

    def note(self, event: Event, evaluation: Evaluation) -> None:
        match event:
            case Resumed():
                self._resumed, self._point = event, None
                self._redo = event if isinstance(event, Redone) else self._redo
            case PointBegun(index):
                self._point = index
            case Amended():
                self.listed += _by_operator(event, self._point, evaluation)
            case PointDone(index) if self._resumed and (old := evaluation.outcomes.get(index)) and old.results:
                redo = self._redo if self._redo and index in self._redo.points else None
                why = (redo.reason or Phrase("adjusted again")) if redo else Phrase("the resumed run needs this point")
                self.listed.append(
                    Amendment(
                        kind="replaced",
                        point=index,
                        what=Phrase("Measured again"),
                        who=(redo or self._resumed).who or self._operator,
                        when=datetime.fromisoformat(self._resumed.time),
                        why=why,
                        results=tuple(result for result, _ in old.results),
                    )
                )

    def adjusted(self, redo: Redone) -> None:
        when, what = datetime.fromisoformat(redo.time), Phrase("Adjusted, and measured as left")
        who = redo.who or self._operator
        self.listed.append(Amendment(kind="adjusted", point=None, what=what, who=who, when=when, why=redo.reason))


def _by_operator(event: Amended, point: int | None, evaluation: Evaluation) -> Iterator[Amendment]:
    when = datetime.fromisoformat(event.time)
    amendment = partial(Amendment, kind=event.action, who=event.who, when=when, why=event.why)
    finished = {index: evaluation.outcomes[index] for index in event.points if index in evaluation.outcomes}
    with_results = {index: outcome for index, outcome in finished.items() if outcome.results}
    for index, outcome in with_results.items():
        yield amendment(point=index, what=event.what, results=tuple(result for result, _ in outcome.results))
    whole_series = event.series if event.place is None else ()  # a single reading is in `what`
    withdrawn = [_readings(label, evaluation.observed.get(label, Observed())) for label in whole_series]
    withdrawn += [_readings(*series) for outcome in finished.values() for series in outcome.observed.items()]
    if (readings := joined("; ", filter(None, withdrawn))) or not with_results:
        what = Phrase("{}. Withdrawn: {}", event.what, readings) if readings else event.what
        yield amendment(point=min(finished, default=point), what=what)


def _readings(label: str, series: Observed) -> str:
    values = series.values
    shown = [format_si(value, series.facts["unit"], 10) for value in values[:_MOST_READINGS]]
    listed, more = joined(", ", shown), len(values) - len(shown)
    listed = Phrase("{} and {} more", listed, more) if more else listed
    return joined(" ", (series.facts["meter"], series_name(label), listed)) if values else ""

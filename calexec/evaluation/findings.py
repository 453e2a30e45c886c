"""What each attempt found: as it was stored, or else as it is computed today."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from calexec.budget.expression import Expression
from calexec.evaluation.audit import same_figures
from calexec.evaluation.evaluation import Evaluation, Outcome
from calexec.record.results import Result
from calexec.record.run import Run

Correlation = tuple[Result, Result, float]


@dataclass
class Finding:
    """One attempt's results, in no state yet."""

    results: list[Result] = field(default_factory=list)
    computed: Sequence[tuple[Result, Expression]] = ()  # today's results that have a number, each with its model
    stored_correlations: list[Correlation] | None = None

    def correlations(self) -> Iterator[Correlation]:
        if self.stored_correlations is not None:
            yield from self.stored_correlations
        elif len(self.computed) > 1:
            from calexec.budget.linear import correlations  # late, as GTC is slow to import

            for one, other, r in correlations([model for _, model in self.computed]):
                yield self.computed[one][0], self.computed[other][0], r

    def model_of(self, result: Result) -> Expression | None:
        """None for a stored result that today's model no longer gives."""
        if self.stored_correlations is None:
            return next((model for each, model in self.computed if each is result), None)
        return next((model for each, model in self.computed if each == result or same_figures(each, result)), None)


def findings(evaluation: Evaluation, stored: Run | None) -> dict[int, Finding]:
    """What each attempt found, by the line at which it began."""
    found = {attempt.line: _computed(evaluation, outcome) for attempt, outcome in evaluation.outcomes.items()}
    if stored:
        for line, kept in _stored(stored).items():
            found[line] = replace(kept, computed=found[line].computed)
    return found


def _computed(evaluation: Evaluation, outcome: Outcome) -> Finding:
    bench, identities = evaluation.program.bench, evaluation.fold.identities
    results, computed = [], []
    for result, measurand in outcome.results:
        if result.item:
            result = replace(result, serial=bench[result.item].serial or identities.get(result.item, ("", None))[1])
        results.append(result)
        if measurand and not result.is_check:
            computed.append((result, measurand.value))
    return Finding(results, computed)


def _stored(run: Run) -> dict[int, Finding]:
    """What a stored run has of each attempt. The figures that `recompute` replaced are left out."""
    counting = [replace(result, state=None) for result in run.results]
    former = [result for each in run.amendments if each.kind != "recomputed" for result in each.results]
    found: dict[int, Finding] = {}
    for result in (*counting, *former):
        found.setdefault(result.attempt, Finding(stored_correlations=[])).results.append(result)
    for one, other, r in run.correlations:
        correlations = found[counting[one].attempt].stored_correlations
        assert correlations is not None
        correlations.append((counting[one], counting[other], r))
    return found

"""From the fold's attempts to results: each goes through its step's model, under the conditions of its segment."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from calexec.budget.expression import Expression, Input
from calexec.errors import ModelError, NotCovered, PointFailed
from calexec.evaluation.fold import Attempt, Fold, RedoBegun, Segment
from calexec.evaluation.results import described, limits_of, with_figures, without_number
from calexec.events import ACCEPTED, Event
from calexec.files.models.job import Ambient, amended
from calexec.phrase import Phrase, as_reason
from calexec.program.program import Program
from calexec.program.step import Point, Task
from calexec.record.results import FAILING, Result
from calexec.record.segments import ambient_figures
from calexec.standards.lookup import Standards
from calexec.standards.traceability import marked_certificates
from calexec.standards.worksheet import Measurand, Observed, SetUp, Variable, Worksheet


@dataclass
class Outcome:
    """What one attempt gave."""

    attempt: Attempt
    observed: dict[str, Observed]  # its series, with the inputs that the model made of them
    results: list[tuple[Result, Measurand | None]] = field(default_factory=list)
    error: Exception | None = None  # why it has no number
    fault: Exception | None = None  # that error, if it is a fault in calexec or a plug-in

    @property
    def failed_or_unmeasured(self) -> bool:
        """Whether it failed or has no number. A point that the operator skipped does not count."""
        failed = any(result.verdict in FAILING for result, _ in self.results)
        return failed or (self.error is not None and not self.attempt.skipped)


class Evaluation:
    """Attempts are evaluated in their order, also those that no longer count, as later ones may have used them."""

    def __init__(self, program: Program, fold: Fold, budgets: bool = True) -> None:
        self.program, self.fold = program, fold
        sources = {name for name, role in program.roles.items() if role == "source"}
        self.standards = Standards(program.bench, date.min, program.job.ambient, sources)
        self.outcomes: dict[Attempt, Outcome] = {}
        self.extrapolated: dict[Segment, dict[str, None]] = {}  # each use of a standard beyond its certificate
        self.may_extrapolate: Callable[[str], bool] | None = None  # left out: if the segment has an override
        self.components: dict[Expression, dict[Input, float]] = {}  # of each result's uncertainty, by its model
        self._budgets = budgets
        self._set_up = SetUp()
        self._variables: dict[str, Variable] = {}
        self._findings: dict[str, dict[int, list[Measurand]]] = {}  # by the step's id, then by task
        self._conditions: tuple[Segment, int] | None = None  # those that `standards` has, and their logger readings
        self._tasks: Sequence[Task] = program.tasks
        self._evaluated = 0
        self._catch_up()

    def __call__(self, event: Event) -> None:
        """Follow a run as it goes."""
        self.fold(event)
        self._catch_up()

    def settled(self) -> "Evaluation":
        """The final evaluation, in which each point has all the logger's readings of its segment."""
        return Evaluation(self.program, self.fold) if self.program.bench.ambient else self

    def latest(self, task: int) -> Outcome:
        return self.outcomes[self.fold.latest[task]]

    def latest_results(self) -> list[tuple[Result, Measurand | None]]:
        return [pair for task in sorted(self.fold.latest) for pair in self.latest(task).results]

    def typed_ambient(self, segment: Segment) -> Ambient:
        """The job's figures, or those that were last given up to this segment."""
        so_far = self.fold.segments[: self.fold.segments.index(segment) + 1]
        return amended(self.program.job, {key: text for each in so_far for key, text in each.typed.items()}).ambient

    def adopt_findings(self, other: "Evaluation") -> None:
        self._findings = {name: dict(points) for name, points in other._findings.items()}

    def _catch_up(self) -> None:
        while self._evaluated < len(self.fold.history):
            entry = self.fold.history[self._evaluated]
            self._evaluated += 1
            if isinstance(entry, Attempt):
                self._enter(entry.segment)
                self.outcomes[entry] = self._conclude(self._tasks[entry.task], entry)
            elif isinstance(entry, RedoBegun):
                self._variables.clear()  # a zero from later in the procedure must not reach back
                if entry.redo.as_left:
                    self._findings.clear()

    def _enter(self, segment: Segment) -> None:
        if self._conditions == (segment, len(segment.log)):
            return
        self._conditions = segment, len(segment.log)
        self._tasks = self.program.for_items(segment.items).tasks
        logger, standards = self.program.bench.ambient, self.standards
        standards.today = segment.began.date()
        standards.ambient = ambient_figures(segment.log, logger.within if logger else 0.0, self.typed_ambient(segment))
        standards.void = marked_certificates(self.program.bench, self.fold.simulated)
        standards.void |= {name: _no_longer_valid(self.program, name) for name in segment.void}
        standards.may_extrapolate = self.may_extrapolate or (lambda _: segment.override is not None)
        standards.extrapolated = self.extrapolated.setdefault(segment, {})

    def _conclude(self, task: Task, attempt: Attempt) -> Outcome:
        observed = {label: Observed(dict(x.facts), x.times, x.values) for label, x in attempt.series.items()}
        self.program.rules.complete_series(self.program.bench, self.program.tasks, task, observed)
        sheet, outcome = self._worksheet(task, attempt, observed), Outcome(attempt, observed)

        reason = attempt.done.failed if attempt.done else Phrase("Stopped by the operator.")
        item_at_fault = bool(attempt.done and attempt.done.by_item)
        outcome.error = PointFailed(reason) if reason else None
        step, lacking = task.step.cut_short(task.point, sheet) if reason else (task.step, [])
        try:
            measurands = list(step.evaluate(task.point, sheet)) if step else []
            outcome.results += self._assessed(task, attempt, measurands, sheet)
        except (PointFailed, ModelError, ArithmeticError) as error:
            outcome.error, reason, lacking = error, as_reason(str(error)), [task.point]
            item_at_fault = isinstance(error, NotCovered) and ACCEPTED in observed
            if item_at_fault:
                reason = Phrase("The item is too far out for a number: {}", reason)
        except Exception as fault:  # the readings are sound, so the rest of the record must still open
            outcome.error = outcome.fault = fault
            reason = Phrase("detail|A fault in calexec or a plug-in: {}.", repr(fault))
            lacking, item_at_fault = [task.point], False

        if attempt.done:
            missing = _missing_results(task, attempt, lacking, reason or "", item_at_fault, self.standards)
            outcome.results += ((result, None) for result in missing)
        if attempt.dropped and not outcome.error:
            outcome.error = PointFailed(next(iter(attempt.dropped.values())).reason)
        return outcome

    def _worksheet(self, task: Task, attempt: Attempt, observed: dict[str, Observed]) -> Worksheet:
        step = task.step
        for stated in attempt.limits:
            answers = self.standards.answers.setdefault(stated.source, {})
            answers[stated.level, stated.unit, stated.frequency] = stated.limit, stated.days
        self.standards.influences.begin_point(task.point.nominal.value if task.point else 0.0)
        if step.id:  # a point that fails must not leave an older finding in its place
            self._variables.pop(step.id, None)
            findings = self._findings.setdefault(step.id, {})
            if not step.self_contained:
                findings.clear()
            findings[task.index] = []
        return Worksheet(
            task.index,
            observed,
            self.standards,
            self._variables,
            self._findings,
            self._set_up,
            step.results_from(),
            f"{step.id}: " if step.id and step.self_contained else "",
            warnings=[*attempt.segment.warnings, *attempt.warnings],
            without_number=attempt.dropped,
        )

    def _assessed(
        self, task: Task, attempt: Attempt, measurands: list[Measurand], sheet: Worksheet
    ) -> list[tuple[Result, Measurand]]:
        measurands = [replace(each, not_stated=tuple(dict.fromkeys(sheet.not_stated))) for each in measurands]
        results = []
        for found in measurands:
            if not found.reported:
                continue
            result = described(task, attempt.line, found, self.standards, sheet.warnings)
            if result.is_check:
                self.components[found.value] = {}
            elif self._budgets:
                result, self.components[found.value] = with_figures(
                    result, found, self.standards, self.program.settings
                )
            else:
                limits_of(self.standards, found)  # a rehearsal must still find a gap in the specification
            results.append((result, found))
        if task.step.id:
            self._findings[task.step.id][task.index] = measurands
        return results


def _no_longer_valid(program: Program, name: str) -> Phrase:
    certificate = program.bench[name].certificate
    return Phrase(
        "the certificate of {}, {}, was withdrawn or replaced", name, certificate.number if certificate else ""
    )


def _missing_results(
    task: Task,
    attempt: Attempt,
    lacking: Sequence[Point | None],
    reason: str,
    item_at_fault: bool,
    standards: Standards,
) -> Iterator[Result]:
    """One for each item that dropped out, and for each other item at each level that has no number."""
    for dropped in attempt.dropped.values():
        yield without_number(task, attempt.line, task.point, dropped.item, dropped.reason, dropped.overload, standards)
    if attempt.skipped and not task.step.gives_results():
        return
    items: Sequence[str | None] = task.step.items_at(task.point)
    for place, level in enumerate(lacking):
        why = reason if place == 0 or attempt.skipped else Phrase("Not reached. {}", reason)
        for item in items or [None]:
            if item not in attempt.dropped:
                yield without_number(task, attempt.line, level, item, why, item_at_fault and place == 0, standards)

"""Results from events. The same code follows a live run and replays a journal, so the two cannot differ."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from calexec.errors import NotCovered, PointFailed
from calexec.evaluation.assessment import assess
from calexec.evaluation.stored_digits import restore_digits
from calexec.events import (
    ACCEPTED,
    Amended,
    Event,
    ItemDropped,
    LimitStated,
    Noted,
    PointBegun,
    PointDone,
    PointStopped,
    Reading,
    Resumed,
    Warned,
)
from calexec.files.models.bench import Bench
from calexec.files.models.uncertain import fits
from calexec.phrase import Phrase, as_reason
from calexec.program.program import Program
from calexec.program.step import Point, Task
from calexec.record.results import FAILING, QUANTITIES, Result
from calexec.standards.gaps import specification_gap
from calexec.standards.lookup import Standards
from calexec.standards.use import Use
from calexec.standards.worksheet import Measurand, Observed, Variable, Worksheet


@dataclass
class Outcome:
    """What one finished task gave."""

    observed: dict[str, Observed]
    results: Sequence[tuple[Result, Measurand | None]]
    error: Exception | None = None  # why it has no number
    skipped: bool = False

    @property
    def failed(self) -> bool:
        return any(result.verdict in FAILING for result, _ in self.results)

    @property
    def wanting(self) -> bool:
        """It failed, or could not be measured."""
        return self.failed or (self.error is not None and not self.skipped)


class Evaluation:
    def __init__(self, program: Program, today: date, extrapolate: bool = False, budgets: bool = True) -> None:
        self.program = program
        self.standards = Standards(program.bench, today, program.job.ambient, extrapolate)
        self.outcomes: dict[int, Outcome] = {}
        self.variables: dict[str, Variable] = {}
        self._budgets = budgets
        self._earlier: dict[str, dict[int, list[Measurand]]] = {}
        self.observed: dict[str, Observed] = {}  # in the point in hand
        self._warnings: list[Phrase] = []
        self._warnings_since_resume: Sequence[Phrase] = ()
        self._dropped: dict[str, ItemDropped] = {}

    def __call__(self, event: Event) -> None:
        match event:
            case Reading(label, value):
                self.observed[label].times.append(event.t)
                self.observed[label].values.append(value)
            case Noted(label, facts):
                self.observed.setdefault(label, Observed()).facts.update(facts, t=event.t)
            case PointBegun():
                self.observed, self._warnings, self._dropped = {}, list(self._warnings_since_resume), {}
            case Resumed():
                self._warnings_since_resume = event.warnings or ()
            case ItemDropped(item):
                self._dropped.setdefault(item, event)
            case LimitStated(source, level, unit, frequency, limit, days):
                self.standards.own_figures[source, Use(level, unit, frequency).magnitude()] = limit, days
            case Warned(text):
                self._warnings.append(text)
            case Amended():
                self._withdraw(event)
            case PointDone(index):
                self.outcomes[index] = self._conclude(self.program.tasks[index], event)
                self.observed = {}
            case PointStopped(index) if index not in self.outcomes:
                so_far = self._conclude(self.program.tasks[index], PointDone(index, Phrase("Stopped by the operator.")))
                if finished := [(result, found) for result, found in so_far.results if found]:
                    self.outcomes[index] = replace(so_far, results=finished)

    def _withdraw(self, amended: Amended) -> None:
        for index in amended.points:
            self.outcomes.pop(index, None)
        for label in amended.series:
            if amended.place is None:
                self.observed.pop(label, None)
            else:
                del self.observed[label].values[amended.place], self.observed[label].times[amended.place]

    def set_aside(self) -> dict[int, Outcome]:
        """Begin afresh, as the item was adjusted. Return what was found so far."""
        found, self.outcomes, self.variables, self._earlier = self.outcomes, {}, {}, {}
        return found

    def adopt_findings(self, other: "Evaluation") -> None:
        self._earlier = {name: dict(points) for name, points in other._earlier.items()}

    def results(self) -> list[tuple[Result, Measurand | None]]:
        return [pair for index in sorted(self.outcomes) for pair in self.outcomes[index].results]

    def _conclude(self, task: Task, done: PointDone) -> Outcome:
        step = task.step
        if self.program.released:
            restore_digits(self.program, task, self.observed)
        sheet = Worksheet(
            task.index,
            self.observed,
            self.standards,
            self.variables,
            self._earlier,
            step.results_from(),
            f"{step.id}: " if step.id and step.self_contained else "",
            warnings=self._warnings,
            without_number=self._dropped,
        )
        if step.id:  # a point that fails must not leave an older finding in its place
            self.variables.pop(step.id, None)
            points = self._earlier.setdefault(step.id, {})
            if not step.self_contained:
                points.clear()
            points[task.index] = []
        error: Exception | None = PointFailed(done.failed) if done.failed else None
        finished, lacking = step.cut_short(task.point, sheet) if error else (step, [])
        reason, fails, results = done.failed, bool(done.by_item), []
        try:
            found = list(finished.evaluate(task.point, sheet)) if finished else []
            not_stated = tuple(dict.fromkeys(sheet.not_stated))
            results = [self._assess(task, each, not_stated, sheet.warnings) for each in found if each.reported]
            if step.id:
                self._earlier[step.id][task.index] = [replace(each, not_stated=not_stated) for each in found]
        except (PointFailed, ArithmeticError, ValueError) as fault:
            error, reason, lacking = fault, as_reason(str(fault)), [task.point]
            if fails := isinstance(fault, NotCovered) and ACCEPTED in self.observed:
                reason = Phrase("The item is too far out for a number: {}", reason)
        items: Sequence[str | None] = step.items_at(task.point)
        without = [_without_number(task, task.point, x.item, x.reason, x.overload) for x in self._dropped.values()]
        for point in lacking if step.gives_results() or not done.skipped else ():
            assert reason
            without += [
                _without_number(task, point, x, reason, fails) for x in items or [None] if x not in self._dropped
            ]
            reason, fails = (
                reason if done.skipped or point is not lacking[0] else Phrase("Not reached. {}", reason),
                False,
            )
        error = error or next((PointFailed(each.reason) for each in self._dropped.values()), None)
        return Outcome(self.observed, [*results, *((each, None) for each in without)], error, bool(done.skipped))

    def _assess(
        self, task: Task, found: Measurand, not_stated: tuple[Phrase, ...], warnings: list[Phrase]
    ) -> tuple[Result, Measurand]:
        unit, settings = found.unit or "1", self.program.settings
        result = Result(
            step=task.step.do,
            point=task.index,
            label=found.label,
            item=found.item,
            quantity=QUANTITIES.get(unit, "other"),
            unit=unit,
            nominal=found.nominal,
            frequency=found.frequency,
            range=found.range,
            resolution=found.resolution,
            wires=found.wires,
            setting=found.setting,
            burden=found.burden,
            current=found.current,
            not_stated=not_stated,
            warnings=tuple(warnings),
        )
        limits = _limits(self.standards, found)
        if self._budgets:
            cmc = _capability(self.program.bench, found)
            result = replace(result, cmc=cmc, specification=limits and _specification(self.program.bench, found))
            result = assess(
                result, found.value, coverage=settings.coverage, rule=settings.decision, limits=limits, cmc=cmc
            )
        return result, found


def _without_number(task: Task, point: Point | None, item: str | None, reason: Phrase, fails: bool) -> Result:
    signal = point.signal if point else None
    unit = signal.unit if signal else "1"
    return Result(
        step=task.step.do,
        point=task.index,
        item=item,
        quantity=QUANTITIES.get(unit, "other"),
        unit=unit,
        nominal=signal.level if signal else None,
        frequency=signal.frequency if signal else 0.0,
        range=point.range_name if point else None,
        verdict="fail" if fails else None,
        reason=reason,
    )


def _level(found: Measurand) -> float:
    return found.value.value if found.nominal is None else found.nominal


def _limits(standards: Standards, found: Measurand) -> tuple[float | None, float | None] | None:
    tolerance, level = found.tolerance, _level(found)
    if tolerance is None:
        return None
    if found.setting is None:
        raise ValueError("a tolerance needs a setting or an indication to compare the value with")
    if not fits(tolerance.unit, found.unit):
        raise ValueError(
            f"the `tolerance` does not suit this result. Write it with {found.unit or 'no unit'}, ppm or %"
        )
    if not tolerance.from_specification:
        return tolerance.limits(level, found.range, found.resolution)
    use = Use(level, found.unit, found.frequency, range=found.range)
    if not (found.item and standards.bench[found.item].specification):
        raise ValueError(
            f"no `specification` of {found.item or 'the item'} covers {use}, as it has none. "
            "Name one in the job or the bench, or give the point a `tolerance` of its own"
        )
    if (limit := standards.limit(found.item, use, found.wires, found.nulled)) is None:
        gap = specification_gap(standards.bench, found.item, use, found.wires)
        raise ValueError(f"{gap}. Correct the point, or give it a `tolerance` of its own, or none")
    return -limit, limit


def _specification(bench: Bench, found: Measurand) -> str | None:
    specified = found.item and found.tolerance and found.tolerance.from_specification
    specification = bench[found.item].specification if found.item and specified else None
    return specification.title if specification else None


def _capability(bench: Bench, found: Measurand) -> float | None:
    """The best capability that the lab states for this point."""
    level = _level(found)
    lines = (line for line in bench.cmc if line.covers(level, found.unit, found.frequency))
    return min((line.U.at(level) for line in lines), default=None)

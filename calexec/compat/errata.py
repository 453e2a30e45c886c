"""What each release got wrong: one list for each. An erratum names its fault, and tells the results that it touches.

It tells them by comparing a stored result with today's, so no model needs to know of an earlier release.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from calexec.compat.certificates_1 import ComparedInterpretation
from calexec.compat.consistency import same_figure, was_raised
from calexec.compat.stored_digits import DIGIT_RESTORED
from calexec.evaluation.evaluation import Evaluation
from calexec.phrase import Phrase
from calexec.program.step import Task, parts_used
from calexec.record.results import BudgetLine, Result
from calexec.record.run import Run
from calexec.steps.basic.compute import Compute
from calexec.steps.basic.measure import Measure
from calexec.steps.methods.ivd_direct import IvdDirect

Arguments = Iterable[str | tuple[str, ...]]  # for each time that an erratum applies, those of its reason


@dataclass(frozen=True)
class Change:
    """A stored result that today's code gives differently, or no longer gives."""

    stored: Result
    today: Result | None
    evaluation: Evaluation
    run: Run

    @property
    def task(self) -> Task:
        return self.evaluation.program.tasks[self.stored.point]

    @property
    def tasks(self) -> list[Task]:
        """Its own, and all that it builds on."""
        program = self.evaluation.program
        return [program.tasks[index] for index in sorted(program.needs([self.task.index]) | {*self.task.sources})]

    @property
    def parts(self) -> list[str]:
        return parts_used(task.step for task in self.tasks)

    @property
    def has_number(self) -> bool:
        return self.today is not None and self.today.value is not None

    def lines(self, part: str, words: str = "") -> tuple[list[BudgetLine], list[BudgetLine]]:
        """Those about this part that have these words in their name: as stored, and today."""

        def chosen(result: Result | None) -> list[BudgetLine]:
            names = ((line, f" {line.input}") for line in (result.budget if result else ()))
            return [line for line, name in names if f" {part} " in name and words in name.partition(f" {part} ")[2]]

        return chosen(self.stored), chosen(self.today)

    def gained(self, words: str) -> list[str]:
        """The parts that have more such lines today."""
        return [part for part in self.parts if self._more_lines(part, words) > 0]

    def lost(self, words: str) -> list[str]:
        return [part for part in self.parts if self.has_number and self._more_lines(part, words) < 0]

    def _more_lines(self, part: str, words: str) -> int:
        stored, today = self.lines(part, words)
        return len(today) - len(stored)

    def resized(self, words: str) -> list[str]:
        """The parts that have such a line as before, with another estimate or u."""
        return [part for part in self.parts if any(_differ(*pair) for pair in _by_name(*self.lines(part, words)))]

    def warned(self, key: str) -> list[Phrase]:
        """Today's warnings of this kind."""
        warnings = self.today.warnings if self.today else ()
        return [each for each in warnings if isinstance(each, Phrase) and key in each.key]


def _by_name(stored: Iterable[BudgetLine], today: Iterable[BudgetLine]) -> list[tuple[BudgetLine, BudgetLine]]:
    """Lines of the same name, as from several points, are paired in their order."""
    namesakes: dict[str, list[BudgetLine]] = {}
    for line in today:
        namesakes.setdefault(line.input, []).append(line)
    return [(line, namesakes[line.input].pop(0)) for line in stored if namesakes.get(line.input)]


def _differ(stored: BudgetLine, today: BudgetLine, within: float = 1e-7) -> bool:
    return not (same_figure(stored.u, today.u, within) and same_figure(stored.estimate, today.estimate, within))


def _sizes(lines: Iterable[BudgetLine]) -> set[str]:
    return {f"{line.estimate:.7e} {line.u:.7e}" for line in lines}


def _once(applies: object) -> Arguments:
    return [()] if applies else []


def _autocorrelated(change: Change) -> Arguments:
    pairs = _by_name(change.stored.budget, change.today.budget if change.today else ())
    return _once(any(stored.dof and today.u > stored.u * (1 + 1e-7) for stored, today in pairs))


def _dof_of_certificate(change: Change) -> Arguments:
    return (
        part
        for part in change.parts
        if any(stored.dof is None and today.dof for stored, today in _by_name(*change.lines(part)))
    )


def _specification_stands_in(change: Change) -> list[str]:
    """The instruments whose specification is now used in place of their certificate."""
    bench = change.evaluation.program.bench
    return [
        part
        for part in {*change.gained("specification"), *change.lost("interpolation")}.intersection(bench.instruments)
        if bench[part].certificate and change.lines(part, "specification")[1]
    ]


def _across_ranges(change: Change) -> Arguments:
    warned = [str(each.arguments[0]) for each in change.warned("on another range than that of its certificate")]
    return [*warned, *sorted(set(_specification_stands_in(change)).difference(_between_resistors(change)))]


def _one_range_assumed(change: Change) -> Arguments:
    return (part for part in change.resized("interpolation") if part not in _across_ranges(change))


def _between_resistors(change: Change) -> Arguments:
    sources = (part for part, role in change.evaluation.program.roles.items() if role == "source")
    in_ohms = [part for part in sources if any(line.unit == "Ω" for line in change.lines(part, "interpolation")[0])]
    return (part for part in in_ohms if part in change.lost("interpolation"))


def _specification_for_certificate(change: Change) -> Arguments:
    standards = change.evaluation.program.bench.standards
    gained = (part for part in change.gained("") if part in standards and standards[part].specification)
    return (part for part in gained if change.lines(part, "specification")[0])


def _dividers(change: Change) -> list[IvdDirect]:
    return [task.step for task in change.tasks if isinstance(task.step, IvdDirect)]


def _load_of_divider(change: Change) -> Arguments:
    return (
        (step.divider, step.source) for step in _dividers(change) if step.divider in change.gained("input resistance")
    )


def _terms_of_divider(change: Change) -> Arguments:
    for step in _dividers(change):
        effects = ("drift", "temperature", *change.evaluation.program.bench[step.divider].budget)
        if any(step.divider in change.gained(effect) for effect in effects):
            yield step.divider


def _resistor_in_equation(change: Change) -> Arguments:
    for step in (task.step for task in change.tasks if isinstance(task.step, Compute)):
        for part in step.standards.values():
            stored, today = (
                _sizes(line for line in each if "self-heating" not in line.input) for each in change.lines(part)
            )
            if change.has_number and stored != today and part not in _specification_for_certificate(change):
                yield part


def _zero_left_out(change: Change) -> Arguments:
    meters = [task.step.meter for task in change.tasks if isinstance(task.step, Measure)]
    return (part for part in change.gained("zero") if part in meters)


def _item_as_standard(change: Change) -> Arguments:
    step = change.task.step
    return [step.meter] if isinstance(step, Measure) and step.item == step.meter else []


def _other_range(change: Change) -> Arguments:
    named, today = change.task.point and change.task.point.range_name, change.today
    return [today.item or ""] if named and today and today.range and not math.isclose(named, today.range) else []


def _misread_certificate(change: Change) -> Iterator[Phrase]:
    for part in change.parts:
        certificate = change.evaluation.program.bench[part].certificate
        if certificate and isinstance(certificate.reading, ComparedInterpretation):
            yield from certificate.reading.misread


def _misread_cmc(change: Change) -> Arguments:
    raised = was_raised(change.stored) or (change.today and was_raised(change.today))
    lines = (line for line in change.evaluation.program.bench.cmc if line.levels[0].unit == change.stored.unit)
    unusual = (not 0 <= x.levels[0].value <= x.levels[1].value or x.frequency[0] > x.frequency[1] for x in lines)
    return _once(raised and any(unusual))


def _no_basis(change: Change) -> Arguments:
    if change.stored.value is None or change.has_number:
        return []
    at_point = (each for each in change.run.results if each.point == change.stored.point and each.reason)
    return [str(each.reason) for each in at_point if change.today in (None, each)][:1]


def _no_verdict(change: Change) -> Arguments:
    return _once(change.stored.value is None and change.today and not change.has_number)


def _before_the_last_adjustment(change: Change) -> Arguments:
    adjustments = sum(each.kind == "adjusted" for each in change.run.amendments)
    return _once(change.today is None and change.stored.state == "as-left" and adjustments > 1)


def _failure_skipped(change: Change) -> Arguments:
    return _once(change.stored.value is None and not change.stored.verdict and change.today and change.today.verdict)


def _drift_to_the_first_day(change: Change) -> Arguments:
    days = {segment.began.date() for segment in change.evaluation.fold.segments}
    return change.resized("drift") if len(days) > 1 else []


class Erratum(NamedTuple):
    reason: Phrase  # with blanks for its arguments
    applies: Callable[[Change], Arguments]


ERRATA = {
    "0.1": (
        Erratum(Phrase("u is widened for autocorrelated readings."), _autocorrelated),
        Erratum(Phrase("The `heating` table of {} was not applied.", ""), lambda c: c.gained("self-heating")),
        Erratum(
            Phrase("The self-heating of {} was not counted from the current on its certificate.", ""),
            lambda c: c.resized("self-heating"),
        ),
        Erratum(Phrase("The certificate of {} was interpolated across its ranges.", ""), _across_ranges),
        Erratum(Phrase("The points of {} were taken to lie on one range, which nothing says.", ""), _one_range_assumed),
        Erratum(Phrase("The certificate of {} was interpolated between its resistors.", ""), _between_resistors),
        Erratum(
            Phrase("The specification of {} took the place of its certified value.", ""), _specification_for_certificate
        ),
        Erratum(
            Phrase("The degrees of freedom that k implies on the certificate of {} were left out.", ""),
            _dof_of_certificate,
        ),
        Erratum(
            Phrase("The errors of {} in its two polarities were taken as independent.", ""),
            lambda c: c.gained("common to both polarities"),
        ),
        Erratum(
            Phrase("The certified offset of {} was applied to a reading that was nulled.", ""),
            lambda c: c.gained("certified offset"),
        ),
        Erratum(Phrase("The load of {} on {} was left out.", "", ""), _load_of_divider),
        Erratum(Phrase("The drift, temperature and `budget` lines of {} were left out.", ""), _terms_of_divider),
        Erratum(
            Phrase("The linearity at the current of the in-situ calibration was left out."),
            lambda c: _once(c.gained("linearity at the calibration")),
        ),
        Erratum(Phrase("The frequency term of {} was left out.", ""), lambda c: c.gained("frequency")),
        Erratum(Phrase("{} was not taken at the current and frequency of its use.", ""), _resistor_in_equation),
        Erratum(Phrase("The zero of {} was left out.", ""), _zero_left_out),
        Erratum(Phrase("{} is the item, but was taken as the standard.", ""), _item_as_standard),
        Erratum(Phrase("{} was judged on a range that it was not measured on.", ""), _other_range),
        Erratum(DIGIT_RESTORED, lambda c: (str(each.arguments[0]) for each in c.warned(DIGIT_RESTORED.key))),
        Erratum(Phrase("{}", ""), _misread_certificate),
        Erratum(Phrase("A line of `cmc` was not applied as its span says."), _misread_cmc),
        Erratum(Phrase("The number had no basis: {}", ""), _no_basis),
        Erratum(Phrase("A point that the laboratory could not measure has no verdict."), _no_verdict),
    ),
    "0.2": (
        Erratum(Phrase("It was measured before the last adjustment, and so not as left."), _before_the_last_adjustment),
        Erratum(Phrase("A later attempt that gave no number had taken the failure away."), _failure_skipped),
        Erratum(
            Phrase("The drift of {} was not counted up to the day on which the run was resumed.", ""),
            _drift_to_the_first_day,
        ),
    ),
}


def reasons(release: str, change: Change) -> list[Phrase]:
    """From the errata of the release that stored the result, and of all later ones."""
    releases = list(ERRATA)
    found = [
        erratum.reason.about(*([arguments] if isinstance(arguments, str) else arguments))
        for each in releases[releases.index(release) :]
        for erratum in ERRATA[each]
        for arguments in erratum.applies(change)
    ]
    if not found and release == "0.1" and _shares_a_resized_line(change):
        return [Phrase("It shares a line of its budget with a corrected result.")]
    return list(dict.fromkeys(found))


def _shares_a_resized_line(change: Change) -> bool:
    """A line serves all levels that agree to three digits. Its first user sizes it, and that may now be another."""
    pairs = _by_name(change.stored.budget, change.today.budget if change.today else ())
    return any(_differ(*pair) and not _differ(*pair, within=0.01) for pair in pairs)

"""What release 0.1 got wrong."""

import math
from collections.abc import Iterator

from calexec.compat.certificates_1 import ComparedInterpretation
from calexec.compat.change import Arguments, Change, Erratum, by_name, no_basis, once, sizes
from calexec.compat.stored_digits import DIGIT_RESTORED
from calexec.phrase import Phrase
from calexec.steps.basic.compute import Compute
from calexec.steps.basic.measure import Measure
from calexec.steps.methods.ivd_direct import IvdDirect


def _autocorrelated(change: Change) -> Arguments:
    pairs = by_name(change.stored.budget, change.today.budget if change.today else ())
    return once(any(stored.dof and today.u > stored.u * (1 + 1e-7) for stored, today in pairs))


def _dof_of_certificate(change: Change) -> Arguments:
    return (
        part
        for part in change.parts
        if any(stored.dof is None and today.dof for stored, today in by_name(*change.lines(part)))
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
    by_specification = set(_specification_stands_in(change)).difference(_between_resistors(change))
    return [*change.on_another_range, *sorted(by_specification)]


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
                sizes(line for line in each if "self-heating" not in line.input) for each in change.lines(part)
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
    raised = change.stored.was_raised or (change.today and change.today.was_raised)
    lines = (line for line in change.evaluation.program.bench.cmc if line.levels[0].unit == change.stored.unit)
    unusual = (not 0 <= x.levels[0].value <= x.levels[1].value or x.frequency[0] > x.frequency[1] for x in lines)
    return once(raised and any(unusual))


def _no_verdict(change: Change) -> Arguments:
    return once(change.stored.value is None and change.today and not change.has_number)


ERRATA = (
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
        lambda c: once(c.gained("linearity at the calibration")),
    ),
    Erratum(Phrase("The frequency term of {} was left out.", ""), lambda c: c.gained("frequency")),
    Erratum(Phrase("{} was not taken at the current and frequency of its use.", ""), _resistor_in_equation),
    Erratum(Phrase("The zero of {} was left out.", ""), _zero_left_out),
    Erratum(Phrase("{} is the item, but was taken as the standard.", ""), _item_as_standard),
    Erratum(Phrase("{} was judged on a range that it was not measured on.", ""), _other_range),
    Erratum(DIGIT_RESTORED, lambda c: (str(each.arguments[0]) for each in c.warned(DIGIT_RESTORED.key))),
    Erratum(Phrase("{}", ""), _misread_certificate),
    Erratum(Phrase("A line of `cmc` was not applied as its span says."), _misread_cmc),
    Erratum(Phrase("The number had no basis: {}", ""), no_basis),
    Erratum(Phrase("A point that the laboratory could not measure has no verdict."), _no_verdict),
)

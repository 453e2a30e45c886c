"""What release 0.2 got wrong."""

import re
from collections.abc import Callable

from calexec.compat.change import Arguments, Change, Erratum, by_name, differ, no_basis, once
from calexec.compat.consistency import same_figure
from calexec.phrase import Phrase
from calexec.record.results import BudgetLine
from calexec.steps.basic.compute import Compute
from calexec.steps.basic.measure import Measure
from calexec.steps.methods.substitution import Substitution


def _before_the_last_adjustment(change: Change) -> Arguments:
    adjustments = sum(each.kind == "adjusted" for each in change.run.amendments)
    return once(change.today is None and change.stored.state == "as-left" and adjustments > 1)


def _failure_skipped(change: Change) -> Arguments:
    return once(change.stored.value is None and not change.stored.verdict and change.today and change.today.verdict)


def _drift_to_the_first_day(change: Change) -> Arguments:
    return change.resized("drift") if change.on_several_days else []


def _where_it_shows(applies: Callable[[Change], Arguments]) -> Callable[[Change], Arguments]:
    """Most lines were sized by a level that was nearly theirs. That is listed only where it moves a printed digit."""
    return lambda change: applies(change) if change.shows and change.stored.value is not None else []


def _other_points(change: Change) -> list[str]:
    """The parts whose error now comes from other points of their certificate, or from the specification."""

    def certified_values(part: str, lines: list[BudgetLine]) -> set[str]:
        """The line of a certificate's point has its level straight after the part's name."""
        return {
            f"{line.estimate:.11e} {line.u:.3e}"
            for line in lines
            if re.match(r"-?\d", line.input.partition(f"{part} ")[2])
        }

    def values_differ(part: str) -> bool:
        stored, today = change.lines(part)
        return certified_values(part, stored) != certified_values(part, today)

    bench = change.evaluation.program.bench
    return [part for part in change.parts if change.has_number and bench[part].certificate and values_differ(part)]


def _other_range(change: Change) -> Arguments:
    interpolated = (part for part in change.differing("interpolation") if part in change.on_another_range)
    return dict.fromkeys((*_other_points(change), *interpolated))


def _other_sharing(change: Change) -> list[str]:
    """The parts whose uses in an equation have more causes of error today, or fewer."""

    def counts_differ(part: str) -> bool:
        effects = ("specification", "drift", *change.evaluation.program.bench[part].budget)
        counts = ([len(lines) for lines in change.lines(part, effect)] for effect in effects)
        return any(stored and today and stored != today for stored, today in counts)

    def has_correlations(part: str) -> bool:
        paper = change.evaluation.program.bench[part].certificate
        return bool(paper and any(point.lineage.influences for point in paper.points))

    parts = change.parts if change.has_number and isinstance(change.task.step, Compute) else ()
    summed = change.gained("offset, common to both polarities")
    return [part for part in parts if counts_differ(part) or has_correlations(part) or part in summed]


def _other_row(change: Change) -> Arguments:
    explained = (*_other_points(change), *_other_sharing(change))
    return (part for part in change.differing("specification") if part not in explained)


def _earlier_result(change: Change) -> Arguments:
    moved = change.today and change.has_number and not same_figure(change.stored.value, change.today.value)
    return once(change.task.step.results_from() and moved)


def _just_past_a_row(change: Change) -> Arguments:
    return once(change.has_number and change.stored.value is None and "has a gap" in (change.stored.reason or ""))


def _measured_against_another_value(change: Change) -> Arguments:
    step, stored, today = change.task.step, change.stored, change.today
    if not (isinstance(step, Measure) and today and change.has_number):
        return []
    of_a_meter = step.item == step.meter and stored.unit == "Ω" and not _other_points(change)
    return once(not same_figure(stored.value, today.value) if of_a_meter else stored.setting != today.setting)


def _sized_by_another_point(change: Change) -> Arguments:
    bench, explained = change.evaluation.program.bench, (*_other_range(change), *_other_sharing(change))
    for part in (part for part in change.parts if part not in explained):
        effects = ("interpolation", *bench[part].budget, *(() if change.on_several_days else ("drift",)))
        if any(part in change.differing(effect) for effect in effects):
            yield part


def _output_resistance(change: Change) -> Arguments:
    sources = [part for part, role in change.evaluation.program.roles.items() if role == "source"]
    changed = (*change.differing("loading"), *change.differing("output resistance"))
    return (part for part in dict.fromkeys(changed) if part in sources)


def _limit_at_another_level(change: Change) -> Arguments:
    then, now = (each and each.decision for each in (change.stored, change.today))
    moved = then and now and not all(map(same_figure, then.tolerance, now.tolerance))
    return once(moved or (change.today and change.today.nominal != change.stored.nominal))


def _terms_at_another_level(change: Change) -> Arguments:
    own = getattr(change.task.step, "terms", {})
    stored, today = (
        [f"{line.u:.7e}" for line in each.budget if line.input.rpartition(": ")[2] in own] if each else []
        for each in (change.stored, change.today)
    )
    return once(change.has_number and stored != today)


def _other_cmc(change: Change) -> Arguments:
    today = change.today
    raised = today and (change.stored.was_raised or today.was_raised)
    return once(raised and today and change.stored.cmc is not None and not same_figure(change.stored.cmc, today.cmc))


def _gain_at_zero(change: Change) -> Arguments:
    step, stored, today = change.task.step, change.stored, change.today
    by_hand = (
        isinstance(step, Substitution) and change.evaluation.program.bench.instruments[step.meter].driver == "manual"
    )
    near_zero = today and today.U and today.value is not None and abs(today.value) <= 1e3 * today.U
    return once(by_hand and near_zero and today and stored.value != today.value)


def _angle_as_a_share(change: Change) -> Arguments:
    """Nothing else has changed in how an equation's own inputs are read."""
    inputs = {name for task in change.tasks if isinstance(task.step, Compute) for name in task.step.inputs}
    lines = by_name(change.stored.budget, change.today.budget if change.today else ())
    return (old.input for old, new in lines if old.input.rpartition(": ")[2] in inputs and differ(old, new))


ERRATA = (
    Erratum(Phrase("It was measured before the last adjustment, and so not as left."), _before_the_last_adjustment),
    Erratum(Phrase("A later attempt that gave no number had taken the failure away."), _failure_skipped),
    Erratum(
        Phrase("The drift of {} was not counted up to the day on which the run was resumed.", ""),
        _drift_to_the_first_day,
    ),
    Erratum(
        Phrase("The certificate of {} was misread, or not taken on the range and with the wires in use.", ""),
        _where_it_shows(_other_range),
    ),
    Erratum(
        Phrase("The specification of {} was not taken at the level, band and null of its use.", ""),
        _where_it_shows(_other_row),
    ),
    Erratum(
        Phrase("A line of {} did not have the size that this use gives it.", ""),
        _where_it_shows(_sized_by_another_point),
    ),
    Erratum(
        Phrase("{} was not corrected from the temperature on its certificate.", ""),
        _where_it_shows(lambda c: c.differing("temperature")),
    ),
    Erratum(
        Phrase("The load under which {} was calibrated was left out.", ""),
        lambda c: c.gained("load at its calibration"),
    ),
    Erratum(
        Phrase("The loading of {} was not taken at the level in use, or with all the meters on it.", ""),
        _where_it_shows(_output_resistance),
    ),
    Erratum(Phrase("The inner wiring of {} was left out.", ""), lambda c: c.gained("inner wiring")),
    Erratum(
        Phrase("The certified offset of {} was not that of the range in use, or was counted twice.", ""),
        _where_it_shows(lambda c: c.differing("certified offset")),
    ),
    Erratum(
        Phrase("The limit was not that of the level and the null that were used."),
        _where_it_shows(_limit_at_another_level),
    ),
    Erratum(
        Phrase("The step's `terms` were not taken at the level that was applied."),
        _where_it_shows(_terms_at_another_level),
    ),
    Erratum(Phrase("The CMC was not taken at this result's level and coverage."), _where_it_shows(_other_cmc)),
    Erratum(Phrase("What the uses of {} have in common was not counted rightly.", ""), _where_it_shows(_other_sharing)),
    Erratum(
        Phrase("An earlier result was not taken on the range, or with the null, of this use."),
        _where_it_shows(_earlier_result),
        last_resort=True,
    ),
    Erratum(
        Phrase("`measure` did not compare with the value that was set or marked."),
        _where_it_shows(_measured_against_another_value),
    ),
    Erratum(Phrase("A level just past the name of a range had no limit."), _just_past_a_row),
    Erratum(Phrase("Near zero, the meter's offset was taken for a gain."), _gain_at_zero),
    Erratum(Phrase("The uncertainty of the angle {} was taken as a share of it.", ""), _angle_as_a_share),
    Erratum(Phrase("The number had no basis: {}", ""), no_basis),
)

"""One result: from what a step found, with its limits and the laboratory's CMC; or from why it found nothing."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from calexec.budget.decision import Limits
from calexec.budget.expression import Input
from calexec.conditions import HEADROOM, Conditions
from calexec.errors import ModelError
from calexec.evaluation.assessment import assess
from calexec.files.models.bench import Bench
from calexec.files.models.policy import Coverage
from calexec.files.models.uncertain import fits
from calexec.phrase import Phrase
from calexec.program.program import Settings
from calexec.program.step import Point, Task
from calexec.record.results import Result, keys_for
from calexec.standards.gaps import specification_gap
from calexec.standards.lookup import Standards
from calexec.standards.traceability import chain_of
from calexec.standards.worksheet import Measurand

_ABOUT_95 = 1.9, 2.1  # coverage factors of a normal distribution


class Judged(NamedTuple):
    """What a result is judged by."""

    limits: Limits | None = None
    specification: str | None = None  # the title
    warnings: tuple[Phrase, ...] = ()


def described(task: Task, attempt: int, found: Measurand, standards: Standards, warnings: Sequence[str]) -> Result:
    """What was measured and under which conditions, still without its figures."""
    return Result(
        step=task.step.do,
        point=task.index,
        attempt=attempt,
        label=found.label,
        item=found.item,
        nominal=found.nominal,
        resolution=found.resolution,
        zero=found.zero,
        temperature_within=None if standards.ambient.temperature is None else standards.ambient.within,
        setting=found.setting,
        burden=found.burden,
        shows=found.shows,
        verdict=None if found.answer is None else "pass" if found.answer else "fail",
        not_stated=found.not_stated,
        warnings=tuple(warnings),
        **keys_for(standards.complete(None, found.conditions)),
    )


def with_figures(
    result: Result, found: Measurand, standards: Standards, settings: Settings
) -> tuple[Result, dict[Input, float]]:
    """Also its signed components of uncertainty."""
    from calexec.budget.linear import propagate  # late, as GTC is slow to import

    judged, cmc = limits_of(standards, found), _capability(standards.bench, found, settings.coverage)
    parts, gaps = chain_of(found.value, standards.bench, standards.void)
    if _needs_a_standard(found.conditions) and not (parts or gaps):
        gaps = (Phrase("it rests on no standard"),)
    result = replace(
        result,
        cmc=cmc,
        specification=judged.specification,
        warnings=(*result.warnings, *judged.warnings),
        standards=parts,
        traceable=not gaps,
        not_traceable=gaps,
    )
    budget, coverage, rule = propagate(found.value), settings.coverage, settings.decision
    result = assess(result, found.value, coverage=coverage, rule=rule, limits=judged.limits, cmc=cmc, budget=budget)
    return result, budget.components


def _needs_a_standard(use: Conditions) -> bool:
    """A ratio needs none. Nor does a zero, whatever an equation says that the item shows for it."""
    nothing_applied = use.applied is not None and not use.applied.level
    return bool(use.unit and use.absolute) and not nothing_applied


def without_number(
    task: Task, attempt: int, point: Point | None, item: str | None, reason: str, fails: bool, standards: Standards
) -> Result:
    return Result(
        step=task.step.do,
        point=task.index,
        attempt=attempt,
        item=item,
        nominal=point.nominal.value if point and point.nominal.unit else None,
        verdict="fail" if fails else None,
        reason=reason,
        **keys_for(standards.complete(None, point.conditions if point else Conditions(0.0, ""))),
    )


def limits_of(standards: Standards, found: Measurand) -> Judged:
    tolerance, use = found.tolerance, found.conditions
    if tolerance is None:
        return Judged()
    if found.setting is None:
        raise ModelError("a tolerance needs a setting or an indication to compare the value with")
    tolerance = tolerance.of_level_in(use.unit)
    if not fits(tolerance.unit, use.unit):
        raise ModelError(f"the `tolerance` does not suit this result. Write it with {use.unit or 'no unit'}, ppm or %")
    if not tolerance.from_specification:
        return Judged(tolerance.limits(use.level, use.range, found.resolution))
    if not (found.item and (specification := standards.bench[found.item].specification)):
        raise ModelError(
            f"no `specification` of {found.item or 'the item'} covers {use._replace(current=None)}, as it has none. "
            "Name one in the job or the bench, or give the point a `tolerance` of its own"
        )
    if (limit := standards.limit_of_item(found.item, _as_named(found), use.level)) is None:
        gap = specification_gap(standards.bench, found.item, use._replace(current=None))
        raise ModelError(f"{gap}. Correct the point, or give it a `tolerance` of its own, or none")
    return Judged((-limit.half_width, limit.half_width), specification.title, limit.warnings)


def _as_named(found: Measurand) -> Conditions:
    """For choosing a row or a line of the CMC. A resistor that is marked 10.0002 kΩ is one of 10 kΩ."""
    use, nominal = found.conditions, found.nominal
    return use._replace(level=nominal) if nominal and math.isclose(use.level, nominal, rel_tol=HEADROOM - 1) else use


def _capability(bench: Bench, found: Measurand, coverage: Coverage) -> float | None:
    """The best that the lab states for this point. A CMC is for about 95 %, so another coverage scales it."""
    use = _as_named(found)
    stated = [line.U.of_level_in(use.unit).at(use.level) for line in bench.cmc if line.covers(use)]
    if (best := min(stated, default=None)) is None:
        return None
    from calexec.budget.linear import coverage_factor

    k = coverage.k or coverage_factor(coverage.probability, math.inf)
    return best if _ABOUT_95[0] <= k <= _ABOUT_95[1] else best * k / 2

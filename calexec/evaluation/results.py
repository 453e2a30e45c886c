"""One result: from what a step found, with its limits and the laboratory's CMC; or from why it found nothing."""

from collections.abc import Sequence
from dataclasses import replace

from calexec.errors import ModelError
from calexec.evaluation.assessment import assess
from calexec.files.models.bench import Bench
from calexec.files.models.uncertain import fits
from calexec.program.program import Settings
from calexec.program.step import Point, Task
from calexec.record.results import QUANTITIES, Result
from calexec.standards.gaps import specification_gap
from calexec.standards.lookup import Standards
from calexec.standards.use import Use
from calexec.standards.worksheet import Measurand


def described(task: Task, attempt: int, found: Measurand, warnings: Sequence[str]) -> Result:
    """What was measured and under which conditions, still without its figures."""
    unit = found.unit or "1"
    return Result(
        step=task.step.do,
        point=task.index,
        attempt=attempt,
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
        not_stated=found.not_stated,
        warnings=tuple(warnings),
    )


def with_figures(result: Result, found: Measurand, standards: Standards, settings: Settings) -> Result:
    limits, cmc = limits_of(standards, found), _capability(standards.bench, found)
    result = replace(result, cmc=cmc, specification=limits and _specification(standards.bench, found))
    return assess(result, found.value, coverage=settings.coverage, rule=settings.decision, limits=limits, cmc=cmc)


def without_number(task: Task, attempt: int, point: Point | None, item: str | None, reason: str, fails: bool) -> Result:
    signal = point.signal if point else None
    unit = signal.unit if signal else "1"
    return Result(
        step=task.step.do,
        point=task.index,
        attempt=attempt,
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


def limits_of(standards: Standards, found: Measurand) -> tuple[float | None, float | None] | None:
    tolerance, level = found.tolerance, _level(found)
    if tolerance is None:
        return None
    if found.setting is None:
        raise ModelError("a tolerance needs a setting or an indication to compare the value with")
    if not fits(tolerance.unit, found.unit):
        raise ModelError(
            f"the `tolerance` does not suit this result. Write it with {found.unit or 'no unit'}, ppm or %"
        )
    if not tolerance.from_specification:
        return tolerance.limits(level, found.range, found.resolution)
    use = Use(level, found.unit, found.frequency, range=found.range)
    if not (found.item and standards.bench[found.item].specification):
        raise ModelError(
            f"no `specification` of {found.item or 'the item'} covers {use}, as it has none. "
            "Name one in the job or the bench, or give the point a `tolerance` of its own"
        )
    if (limit := standards.limit(found.item, use, found.wires, found.nulled)) is None:
        gap = specification_gap(standards.bench, found.item, use, found.wires)
        raise ModelError(f"{gap}. Correct the point, or give it a `tolerance` of its own, or none")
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

"""A specification's limit at a use, and each way in which that use lies outside what the specification assumes."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from calexec.conditions import Conditions
from calexec.errors import NotCovered
from calexec.files.certificates.model import CertificatePoint
from calexec.files.models.bench import Equipment
from calexec.files.models.job import Ambient
from calexec.files.models.specification import Specification, SpecificationRow
from calexec.files.parsing.dates import Period
from calexec.phrase import Phrase

Answers = Mapping[tuple[float, str, float], tuple[float, int]]  # to UNCERT?, by setting: the limit, and its days

_SAME_SETTING = 5e-3  # a fixed resistor shows its own value, and not the one that was asked for
_SLACK = 1e-9


class Limit(NamedTuple):
    half_width: float
    warnings: tuple[Phrase, ...] = ()
    years_over: float = 0.0  # how long ago its interval ended


def of_standard(name: str, entry: Equipment, use: Conditions, ambient: Ambient, answers: Answers) -> Limit | None:
    """None where the specification has a gap."""
    if not (specification := entry.specification):
        return None
    row, interval = None, specification.interval
    if specification.from_instrument:
        is_its_level = not (use.applied or use.indicated)  # it says nothing of its frequency, or of its input
        if not is_its_level or (answer := _answer(name, entry, use, answers)) is None:
            return None
        half_width, interval = answer[0], Period(months=12) if answer[1] == 365 else Period(days=answer[1])
    else:
        row = specification.row_for(use, entry.practices, of_standard=True)
        if row is None and use.wires and use.range is None:  # the other number of wires, for a source
            row = specification.row_for(use._replace(wires=None), entry.practices, of_standard=True)
        if row is None:
            return None
        half_width = row.limit_at(use.level)

    warnings, years_over = list(_breaches(name, entry, specification, row, use, ambient)), 0.0
    if interval and entry.certificate and use.date and use.date > (end := interval.after(entry.certificate.date)):
        years_over = (use.date - end).days / 365.25
        text = Phrase(
            "The specification of {} held until {}, counted from its calibration. U may be too small.", name, end
        )
        warnings.insert(0, text)
    return Limit(half_width, tuple(warnings), years_over)


def of_item(
    name: str, entry: Equipment, use: Conditions, ambient: Ambient, answers: Answers, level: float
) -> Limit | None:
    """At `level`, by the row for `use`. The interval does not matter, as the item is tested for just that."""
    specification = entry.specification
    if specification and specification.from_instrument:
        answer = _answer(name, entry, use, answers)
        return answer and Limit(answer[0], tuple(_breaches(name, entry, specification, None, use, ambient)))
    row = specification and specification.row_for(use, entry.practices, of_standard=False)
    if not (specification and row):
        return None
    return Limit(row.limit_at(level), tuple(_breaches(name, entry, specification, row, use, ambient)))


def _answer(name: str, entry: Equipment, use: Conditions, answers: Answers) -> tuple[float, int] | None:
    answer = answers.get((use.level, use.unit, use.frequency))
    if answer is None:
        levels = [level for level, *rest in answers if rest == [use.unit, use.frequency]]
        closest = min(levels, key=lambda level: abs(level - use.level), default=None)
        if closest is None or abs(closest - use.level) > _SAME_SETTING * abs(closest):
            return None
        answer = answers[closest, use.unit, use.frequency]
    age = (use.date - entry.certificate.date).days if entry.certificate and use.date else 365
    if answer[1] < min(365, age):
        reason = Phrase(
            "{} states its limits for {} days only. Set its calibration interval to one year.", name, answer[1]
        )
        raise NotCovered(reason)
    return answer


def _breaches(
    name: str,
    entry: Equipment,
    specification: Specification,
    row: SpecificationRow | None,
    use: Conditions,
    ambient: Ambient,
) -> Iterator[Phrase]:
    varies = abs(ambient.within or 0.0)
    if (band := specification.temperature) and use.temperature is not None:
        middle = entry.calibrated_at(_general_point(entry)) if band.about is None else band.about
        if abs(use.temperature - middle) + varies > band.within + _SLACK:
            yield Phrase(
                "The specification of {} holds from {:g} °C to {:g} °C. The ambient temperature went beyond that.",
                name,
                middle - band.within,
                middle + band.within,
            )
    practice = specification.practices[row.practice] if row and row.practice else None
    steady = min((each for each in (specification.steady, practice and practice.steady) if each), default=None)
    if steady and varies > steady + _SLACK:
        yield Phrase("The specification of {} needs a temperature that is steady to {:g} K.", name, steady)
    if specification.humidity and (ambient.humidity or 0.0) > specification.humidity + _SLACK:
        yield Phrase(
            "The specification of {} holds up to {:g} % of relative humidity.", name, 100 * specification.humidity
        )
    if row and row.nulled and use.nulled is False:
        yield Phrase("The specification of {} assumes a null, and none was taken.", name)
    if row and row.wires and use.wires and row.wires != use.wires:
        yield Phrase("The specification of {} holds for {} wires, and {} were used.", name, row.wires, use.wires)


def _general_point(entry: Equipment) -> CertificatePoint | None:
    """Our own DCC states the temperature with each point."""
    return next(iter(entry.certificate.points), None) if entry.certificate else None

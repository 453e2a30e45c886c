"""Which points of a certificate speak for a use."""

from collections.abc import Sequence
from typing import NamedTuple

from calexec.conditions import Conditions, holds, is_near, wired_alike
from calexec.files.certificates.model import CertificatePoint
from calexec.files.models.bench import Equipment
from calexec.standards.interpolation import Share, shares
from calexec.standards.ranges import RangeTable


class Choice(NamedTuple):
    shares: Sequence[Share] = ()  # empty if no points enclose the use
    same_range: bool | None = None  # whether they are on the range in use. None if nothing tells


def points_for(entry: Equipment, ranges: RangeTable, use: Conditions, figure: str) -> list[CertificatePoint]:
    """Those that give this figure in this unit, and whose range the use does not rule out. The fittest come first."""
    fitting = [
        point
        for point in (entry.certificate.points if entry.certificate else ())
        if point.nominal.unit == use.unit and getattr(point, figure) is not None and point.junction == use.junction
        if holds(ranges.named(point.conditions)._replace(frequency=use.frequency, wires=None), use)
    ]

    def misfit(point: CertificatePoint) -> tuple[object, ...]:
        other_wires = not wired_alike(point.wires, use)
        other_null = None not in (point.nulled, use.nulled) and point.nulled != use.nulled
        return other_wires, other_null, bool(point.load), point.range is None, point.range.value if point.range else 0

    return sorted(fitting, key=misfit)


def choose(points: Sequence[CertificatePoint], ranges: RangeTable, use: Conditions) -> Choice:
    """From the range in use and with its number of wires, if such points enclose it; or else from any."""
    verdicts = {id(point): ranges.shares_range(point, use) for point in points}
    on_range = [point for point in points if verdicts[id(point)] is not False]
    alike = [point for point in on_range if wired_alike(point.wires, use)]
    for candidates in (alike, on_range):
        if found := shares(candidates, use.level, use.frequency, use.current):
            if all(ranges.parted_by_an_end(share.point, use) for share in found):
                return Choice(found, False)
            return Choice(found, all(verdicts[id(share.point)] for share in found) or None)
    return Choice(shares(points, use.level, use.frequency, use.current), False)


def nearest_of_artefact(points: Sequence[CertificatePoint], use: Conditions) -> list[Share]:
    """Its value at the closest frequency and current that it was calibrated at."""

    def distance(point: CertificatePoint) -> tuple[float, float]:
        return abs(point.frequency - use.frequency), abs(abs(point.current or 0.0) - abs(use.current or 0.0))

    own = sorted((p for p in points if p.nominal.value and is_near(use.level, p.nominal.value)), key=distance)
    return [Share(point, 1.0, use.level / point.nominal.value) for point in own[:1]]


def on_unknown_range(entry: Equipment, ranges: RangeTable, use: Conditions) -> CertificatePoint | None:
    """A point at this use that was passed over for a range which the specification does not have."""
    for point in entry.certificate.points if entry.certificate else ():
        stated = ranges.named(point.conditions)
        at_use = stated.mode == use.mode and is_near(use.level, stated.level, use.unit)
        if at_use and stated.range and ranges.is_listed(use) and not ranges.is_listed(stated):
            return point
    return None

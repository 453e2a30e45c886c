"""Which points of a certificate bear on a use, and with what weight."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from calexec.conditions import is_near
from calexec.files.certificates.model import CertificatePoint
from calexec.quantities import kind_of


class Share(NamedTuple):
    point: CertificatePoint
    weight: float  # the weights sum to 1
    scale: float = 1.0  # carries a near point's relative error to the level in use


Finder = Callable[[Sequence[CertificatePoint]], list[Share]]


def shares(points: Sequence[CertificatePoint], level: float, frequency: float, current: float | None) -> list[Share]:
    """Empty if the points do not enclose the use. Never across polarity, nor between DC and AC."""

    def by_current(group: Sequence[CertificatePoint]) -> list[Share]:
        rated = [point for point in group if point.current is not None]
        wanted = min((abs(point.current or 0) for point in rated), default=0.0) if current is None else abs(current)
        found = _along(rated, lambda point: abs(point.current or 0), wanted, by_level)
        return found or by_level([point for point in group if point.current is None])

    def by_level(group: Sequence[CertificatePoint]) -> list[Share]:
        if group and kind_of(unit := group[0].nominal.unit).origin:  # an error does not grow with the figure in °C
            return _along(group, lambda point: point.nominal.value, level, _first, unit)
        smallest = min((abs(point.nominal.value) for point in group if point.nominal.value), default=0.1)
        zeros = [point for point in group if not point.nominal.value]
        if zeros and abs(level) <= 1e-3 * smallest:
            return [Share(zeros[0], 1.0)]
        if not level:
            return []
        same_sign = [point for point in group if point.nominal.value * level >= 0]
        found = _along(same_sign, lambda point: point.nominal.value, level, _first)
        return [found[0]._replace(scale=level / found[0].point.nominal.value)] if len(found) == 1 else found

    alike = [point for point in points if bool(point.frequency) == bool(frequency)]
    return _along(alike, lambda point: point.frequency, frequency, by_current)


def _first(points: Sequence[CertificatePoint]) -> list[Share]:
    return [Share(points[0], 1.0)]


def _along(
    points: Sequence[CertificatePoint],
    coordinate: Callable[[CertificatePoint], float],
    x: float,
    inner: Finder,
    unit: str = "",
) -> list[Share]:
    groups: dict[float, list[CertificatePoint]] = {}
    for point in points:
        groups.setdefault(coordinate(point), []).append(point)
    sides: dict[bool, tuple[float, list[Share]]] = {}
    for at in sorted(groups, key=lambda at: abs(at - x)):
        near = is_near(x, at, unit)
        if (near or (at > x) not in sides) and (found := inner(groups[at])):
            if near:
                return found
            sides[at > x] = at, found
    if len(sides) < 2:
        return []
    (low, below), (high, above) = sides[False], sides[True]
    upper = (x - low) / (high - low)
    return [s._replace(weight=s.weight * w) for side, w in ((below, 1 - upper), (above, upper)) for s in side]


def nearest(points: Sequence[CertificatePoint], level: float, frequency: float) -> list[Share]:
    """The closest point of the same kind, for an override."""
    if points and kind_of(points[0].nominal.unit).origin:
        return _first(sorted(points, key=lambda point: abs(point.nominal.value - level)))
    alike = [p for p in points if bool(p.frequency) == bool(frequency) and p.nominal.value * level > 0]

    def distance(point: CertificatePoint) -> float:
        ratios = (level / point.nominal.value, frequency / point.frequency if frequency else 1.0)
        return sum(max(ratio, 1 / ratio) for ratio in ratios)

    return [Share(point, 1.0, level / point.nominal.value) for point in sorted(alike, key=distance)[:1]]

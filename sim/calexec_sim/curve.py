"""A continuous curve through a certificate's points."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

NEAR = 0.05  # a point holds this far to either side
_NEAR_ZERO = 1e-4


class Use(NamedTuple):
    """A setting, indication or marked value, and the conditions under which it is used."""

    level: float
    unit: str
    frequency: float = 0.0
    current: float | None = None
    range: float | None = None


class Found(NamedTuple):
    value: float
    beyond: float = 0.0  # the relative distance from what the points cover


_Knots = Sequence[tuple[float, Found]]
_Grid = dict[float, dict[float | None, dict[float, float]]]  # by frequency, current and level


class Curve:
    """With `proportional`, a point's figure is a deviation that scales with the level; otherwise it is a fraction."""

    def __init__(self, points: Iterable[tuple[Use, float]], proportional: bool = True) -> None:
        self._points = sorted(points, key=lambda point: point[0].range or math.inf)
        self._proportional = proportional
        self._grids: dict[tuple[str, bool, bool, float | None], _Grid] = {}

    def at(self, use: Use) -> Found | None:
        """None if no point has this unit, polarity and kind (DC or AC)."""
        kind = use.unit, bool(use.frequency), use.level < 0, use.range
        if (grid := self._grids.get(kind)) is None:
            grid = self._grids[kind] = self._grid(*kind)
        knots = [(frequency, self._by_current(rows, use)) for frequency, rows in grid.items()]
        return _blend(knots, use.frequency) if knots else None

    def _grid(self, unit: str, ac: bool, negative: bool, range: float | None) -> _Grid:
        grid: _Grid = {}
        for at, figure in self._points:
            on_range = not (range and at.range and _gap(at.range, range))
            if (
                at.unit == unit
                and bool(at.frequency) == ac
                and on_range
                and (not at.level or (at.level < 0) == negative)
            ):
                row = grid.setdefault(at.frequency, {}).setdefault(at.current and abs(at.current), {})
                row.setdefault(abs(at.level), figure)
        return grid

    def _by_current(self, rows: dict[float | None, dict[float, float]], use: Use) -> Found:
        rated = [(current, self._by_level(row, abs(use.level))) for current, row in rows.items() if current is not None]
        found = _blend(rated, min(rated)[0] if use.current is None else abs(use.current)) if rated else None
        return found if found and not (found.beyond and None in rows) else self._by_level(rows[None], abs(use.level))

    def _by_level(self, row: dict[float, float], level: float) -> Found:
        enclosed = min(row) <= level <= max(row)
        knots = []
        for at, figure in row.items():
            reach = min(max(level, at * (1 - NEAR)), at * (1 + NEAR)) if enclosed else level
            knots.append((at, Found(figure * reach / at if at and self._proportional else figure)))
        return _blend(knots, level)


def _gap(at: float, x: float) -> float:
    return max(0.0, abs(x / at - 1) - NEAR - 1e-9) if at else float(x > _NEAR_ZERO)


def _blend(knots: _Knots, x: float) -> Found:
    """Flat near a knot, and straight from the edge of one flat to the next."""
    at, found = min(knots, key=lambda knot: (knot[1].beyond + _gap(knot[0], x), abs(knot[0] - x)))
    if beyond := found.beyond + _gap(at, x):
        below = [knot for knot in knots if knot[0] < x and not knot[1].beyond]
        above = [knot for knot in knots if knot[0] > x and not knot[1].beyond]
        if below and above:
            (low, lower), (high, upper) = max(below), min(above)
            start, end = low * (1 + NEAR), high * (1 - NEAR)
            return Found(lower.value + (upper.value - lower.value) * (x - start) / (end - start))
    return Found(found.value, beyond)

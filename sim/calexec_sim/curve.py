"""The error of one range or one fixed standard, through the points at which it is known."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from typing import NamedTuple

NEAR = 0.05  # a point speaks for what lies this close to it


class Use(NamedTuple):
    """A setting, indication or marked value, and the conditions under which it is used."""

    level: float
    unit: str
    frequency: float = 0.0
    current: float | None = None
    range: float | None = None
    sensor: str | None = None
    function: str | None = None  # a setting beyond the unit, such as a diode test or a square wave


def by_square(figures: Mapping[float, float], x: float, extend: bool = False) -> float:
    """Heat grows with the square of the current, and a reactance's effect with that of the frequency."""
    places = sorted(figures)
    if len(places) == 1 or not (extend or places[0] < x < places[-1]):
        return figures[places[0] if x <= places[0] else places[-1]]
    i = min(max(bisect_left(places, x), 1), len(places) - 1)
    low, high = places[i - 1], places[i]
    return figures[low] + (figures[high] - figures[low]) * (x**2 - low**2) / (high**2 - low**2)


class Curve:
    """Deviations that vanish at zero. One point gives a gain, and a second a gain and an offset between the two."""

    def __init__(self, points: Iterable[tuple[Use, float]]) -> None:
        self._grid: dict[float, dict[float, dict[float, float]]] = {}  # by frequency, current and level
        self.places: list[Use] = []
        for place, deviation in points:
            row = self._grid.setdefault(place.frequency, {}).setdefault(abs(place.current or 0.0), {})
            row.setdefault(place.level, deviation)
            self.places.append(place)

    def at(self, use: Use) -> float:
        def by_current(rows: Mapping[float, Mapping[float, float]]) -> float:
            return by_square({at: _by_level(row, use.level) for at, row in rows.items()}, abs(use.current or 0.0))

        return by_square({frequency: by_current(rows) for frequency, rows in self._grid.items()}, use.frequency)

    def distance(self, use: Use) -> float:
        """From the nearest point, as the logarithm of a ratio. The other polarity is far away."""
        return min(_apart(use.level, at.level) + _apart(use.frequency, at.frequency) for at in self.places)

    def beyond_levels(self, level: float) -> float:
        return _beyond([abs(at.level) for at in self.places], abs(level))

    def beyond_frequencies(self, frequency: float) -> float:
        return _beyond(list(self._grid), frequency)


def _by_level(row: Mapping[float, float], level: float) -> float:
    sign = math.copysign(1.0, level)
    side = {at: each for at, each in row.items() if at * sign > 0} or {-at: -each for at, each in row.items()}
    levels = sorted(side, key=abs)
    i = bisect_left(levels, abs(level), key=abs)
    if i in (0, len(levels)):
        end = levels[min(i, len(levels) - 1)]
        return side[end] * level / end
    low, high = levels[i - 1], levels[i]
    return side[low] + (side[high] - side[low]) * (level - low) / (high - low)


def _apart(one: float, other: float) -> float:
    return abs(math.log(one / other)) if one * other > 0 else 0.0 if one == other else math.inf


def _beyond(places: list[float], x: float) -> float:
    """How far outside their span, less what is near."""
    return max(0.0, _apart(x, min(max(x, min(places)), max(places))) + math.log(1 - NEAR) - 1e-9)

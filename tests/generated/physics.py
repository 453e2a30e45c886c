"""Instruments as they really are, and what a calibration laboratory and a maker would say of them.

Nothing here knows how calexec reads a certificate, or how its twin bends a truth to fit one.
"""

import math
from functools import cache
from random import Random

from calexec_sim.curve import Use
from calexec_sim.registry import model_for

# The least relative uncertainty with which each function is calibrated, by unit and whether it is AC.
FINEST = {("V", False): 1e-6, ("V", True): 1e-5, ("A", False): 5e-6, ("A", True): 2e-5, ("Ω", False): 2e-6}
_STUDENT = {4: 2.87, 8: 2.37, 20: 2.13}  # k for 95.45 %, by degrees of freedom: GUM table G.2


def si(value, unit):
    return f"{value:.13g} {unit}".strip()


def ppm(fraction):
    return f"{fraction * 1e6:.6g} ppm"


class Ranged:
    """A source or a meter: each range has its gain, offset, turnover, bow and frequency response."""

    def __init__(self, random, driver, offsets, coarseness=1.0):
        self._seed, self._model = random.random(), None if driver == "manual" else model_for(driver)
        self.grade = coarseness * 10 ** random.uniform(0, 0.7)
        self.accuracy = random.uniform(3, 12)  # the maker's limit, in standard uncertainties of a calibration
        self.floor = random.uniform(0.01, 0.3)  # the share of the range at which that limit's two parts are equal
        self.offsets = offsets  # False: a null has taken them away
        self.confidence = random.choice([None, 0.95, 0.99])
        self.ageing = self.warming = 0.0  # relative changes since the calibration
        self._errors = cache(self._draw_errors)

    def ranges(self, unit, ac):
        decades = {float(f"2e{power}"): float(f"2.1e{power}") for power in range(-4, 9)}
        return (hasattr(self._model, "ranges") and self._model.ranges(unit, ac)) or decades

    def range_of(self, use):
        tops = self.ranges(use.unit, bool(use.frequency))
        return use.range or min((name for name, top in tops.items() if abs(use.level) <= top), default=max(tops))

    def u(self, use):
        return self.grade * FINEST[use.unit, bool(use.frequency)]

    def _draw_errors(self, unit, ac, range):
        random = Random(f"{self._seed} {unit} {ac} {range}")

        def within():
            return (
                random.gauss() / {0.95: 1.96, 0.99: 2.576}[self.confidence]
                if self.confidence
                else random.uniform(-1, 1)
            )

        limit, u = self.accuracy * self.grade * FINEST[unit, ac], self.grade * FINEST[unit, ac]
        offset = within() * limit * self.floor * range * (self.offsets and not ac and unit != "Ω")
        return within() * limit, offset, random.gauss(0, u / 4), random.gauss(0, u / 4), within() * limit

    def error(self, use, now=True):
        """The truth less the setting or the indication."""
        range = self.range_of(use)
        gain, offset, turnover, bow, at_100_khz = self._errors(use.unit, bool(use.frequency), range)
        gain += turnover * (use.level < 0) + bow * (1 - abs(use.level) / (range or 1.0))
        gain += at_100_khz * (use.frequency / 1e5) ** 2 + now * (self.ageing + self.warming)
        return gain * use.level + offset

    def gives(self, use):
        return use.level + self.error(use)

    def shows(self, use, now=True):
        return use.level - self.error(use._replace(level=use.level - self.error(use, now)), now)

    def ac_dc(self, use):
        """(AC - DC) / DC for equal response."""
        use = use._replace(range=self.range_of(use))
        plus, minus = (self.error(Use(sign * use.level, use.unit, range=use.range), False) for sign in (1, -1))
        return (use.level + self.error(use, False)) / (use.level + (plus - minus) / 2) - 1

    def specification(self, functions):
        rows = []
        for unit, ac in sorted(functions):
            limit = self.accuracy * self.grade * FINEST[unit, ac]
            for range, top in self.ranges(unit, ac).items():
                for band, factor in ((("10 Hz", "20 kHz"), 1.04), (("20 kHz", "100 kHz"), 2)) if ac else ((None, 1),):
                    relative = limit * factor + abs(self.ageing + self.warming)
                    row = {"range": si(range, unit), "up_to": si(top, unit), **({"frequency": band} if band else {})}
                    rows += [row | {"limit": f"{ppm(relative)} + {ppm(limit * self.floor)} of range"}] * bool(range)
        confidence = {"confidence": f"{self.confidence:.0%}"} if self.confidence else {}
        return {"title": "Drawn", "source": "Drawn", "rows": rows, **confidence}


class Calibration:
    """One visit to a laboratory, whose own error may be common to all points."""

    def __init__(self, random):
        self._random, self.points = random, {}
        self._common = random.gauss() if random.random() < 0.3 else None
        self._dof = random.choice(list(_STUDENT)) if random.random() < 0.15 else None
        self._spread = 1.0
        if self._dof:
            self._spread = math.sqrt(self._dof / sum(random.gauss() ** 2 for _ in range(self._dof)))

    def measure(self, key, use, truth, u, range=False, **more):
        """Add a point, whose figure is `key`."""
        miss = self._random.gauss() if self._common is None else self._common * math.copysign(1, use.level)
        unit, k = use.unit if key == "value" else "", _STUDENT.get(self._dof, 2)
        point = {"nominal": si(use.level, use.unit), key: si(truth + u * miss * self._spread, unit), **more}
        point |= {"U": si(k * u, unit) if unit else ppm(k * u / (abs(use.level) if key == "value" else 1)), "k": k}
        for name, figure, its_unit in (("frequency", use.frequency, "Hz"), ("current", use.current, "A")):
            point |= {name: si(figure, its_unit)} if figure else {}
        point |= {"range": si(use.range, use.unit)} if range and use.range else {}
        self.points.setdefault((key, *use[:4], range and use.range), point)

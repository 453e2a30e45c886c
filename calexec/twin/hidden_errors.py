"""One part's hidden errors: each range and each fixed resistor has its own, bent to agree with the certificate."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from itertools import pairwise
from statistics import fmean

from calexec.conditions import Conditions, function_key, range_called
from calexec.files.certificates.model import CertificatePoint
from calexec.files.models.bench import Equipment, StandardEntry
from calexec.files.models.simulation import SimulatedPart
from calexec.files.parsing.types import Allowance
from calexec.quantities import absolute, kind_of, suits
from calexec.twin.draws import Draws, World
from calexec_sim.curve import NEAR, Curve, Use

# The size of errors of which the bench says nothing, by unit and whether it is AC.
_UNSTATED = {("V", False): 1.5e-6, ("V", True): 15e-6, ("A", False): 10e-6, ("A", True): 30e-6, ("Ω", False): 3e-6}
_UNSTATED |= {("F", False): 1e-4, ("Hz", False): 1e-6}
_UNSTATED_KELVIN = 0.01
_UNSTATED_RATIO = {"amplifier": 5e-3, "divider": 1e-6, "transducer": 1e-5}
_UNSTATED_ALPHA = 0.5e-6  # per kelvin of a resistor's own heat
_FLOOR = 0.05  # an unstated offset is the gain error at this share of the range
_UNSEEN = 0.25  # a certified range's bow, turnover and offset, in standard uncertainties of its best point

Setting = tuple[str | None, ...]  # a sensor and a function
Ranges = Callable[[str, bool], Mapping[float, float]]  # by unit and whether it is AC: each range's name and top


@dataclass(frozen=True)
class _Certified:
    """What the certificate says of one range."""

    offset: float | None  # from a point at zero
    curve: Curve | None
    finest: float  # the least relative uncertainty
    lowest: float  # the least level


class HiddenErrors(Draws):
    def __init__(
        self,
        name: str,
        kind: str,
        entry: Equipment,
        knobs: SimulatedPart,
        world: World,
        ranges: Ranges | None = None,
        setting: Setting = (None, None),
        sides: tuple[str | None, ...] = (),
    ) -> None:
        """It is for one `setting`. Its law hands any other to the errors of that. `sides` are those of its points."""
        super().__init__(name, world)
        self.kind, self.entry, self.knobs, self._setting = kind, entry, knobs, setting
        self._sides = sides or (None, "measure" if kind == "meter" else "source")
        self.points = tuple(
            point
            for point in (entry.certificate.points if entry.certificate else ())
            if point.conditions.mode[2:] == setting and point.junction is None and point.side in self._sides
        )
        self._rows = [
            row for row in (entry.specification.rows if entry.specification else ()) if row.mode[2:] == setting
        ]
        self._others: dict[Setting, HiddenErrors] = {}
        self.years = max(0, (world.today - entry.certificate.date).days) / 365.25 if entry.certificate else 0.0
        self._active = kind in ("source", "meter")  # these have ranges, and DC and AC are separate functions
        self._ranges = lru_cache(None)(partial(self._ranges_of, ranges))
        self._on_range = lru_cache(None)(self._certified)
        self._differences = lru_cache(None)(self._certified_differences)
        self.law = lru_cache(64)(self._law)

    def of_its_input(self) -> "HiddenErrors":
        """Of the measuring side of a source."""
        return HiddenErrors(f"{self.name} (input)", "meter", self.entry, self.knobs, self.world, sides=("measure",))

    def _law(self, use: Use) -> float:
        setting = use.sensor, function_key(use.function)
        if setting == self._setting:
            return self._shows(use) if self.kind == "meter" else self._gives(use)
        if setting not in self._others:
            about = self.kind, self.entry, self.knobs, self.world
            self._others[setting] = HiddenErrors(f"{self.name} {setting}", *about, None, setting, self._sides)
        return self._others[setting].law(use)

    def _ranges_of(self, of_model: Ranges | None, unit: str, ac: bool) -> Mapping[float, float]:
        return (of_model and unit in ("V", "A", "Ω") and of_model(unit, ac)) or self._stated_ranges(unit, ac)

    def _stated_ranges(self, unit: str, ac: bool) -> Mapping[float, float]:
        """Of an instrument that has no model. Their tops have room for a balance at full scale."""
        named = [(row.range, row.span[1]) for row in self._rows if bool(row.frequency[1]) == ac]
        named += [(p.range, max(p.range.value, abs(p.nominal.value))) for p in self.points if p.range]
        return {range.value: 1.005 * top for range, top in sorted(named, key=lambda n: n[1]) if range.unit == unit}

    def _range(self, use: Use) -> float | None:
        """The range in use, or else the lowest that holds the level."""
        if isinstance(self.entry, StandardEntry) and self.kind == "voltage-reference":
            return abs(self.entry.output_near(use.level))  # each output has an error of its own
        if use.range or not self._active:
            return use.range
        tops = self._ranges(use.unit, bool(use.frequency))
        return min((name for name, top in tops.items() if abs(use.level) <= top), default=max(tops, default=None))

    def _lies_on(self, point: CertificatePoint, range: float | None) -> bool:
        place = _place(point)
        if not self._active:
            return self._range(place._replace(range=None)) == range
        if not (point.range or point.nominal.value):
            return True
        tops = self._ranges(place.unit, bool(place.frequency))
        if place.range and tops and not any(_alike(place.range, name) for name in tops):
            place = place._replace(level=0.9 * place.range, range=None)  # the certificate has its own name for it
        own = self._range(place)
        return own is None or range is None or _alike(own, range)

    def _truly(self, index: int) -> float:
        """A point's true deviation, or its true AC-DC difference."""
        point = self.points[index]
        stated = point.value.value - point.nominal.value if point.value else point.in_phase or point.ac_dc or 0.0
        return stated + point.u * self.claimed(index, dof=point.degrees_of_freedom)

    def _certified(self, unit: str, ac: bool, range: float | None) -> _Certified:
        found = [
            (point, self._truly(index))
            for index, point in enumerate(self.points)
            if point.ac_dc is None and point.nominal.unit == unit and self._lies_on(point, range)
            if bool(point.frequency) == ac or not self._active
        ]
        offset = next((deviation for point, deviation in found if not point.nominal.value), None)
        found = [(point, deviation - (offset or 0.0)) for point, deviation in found if point.nominal.value]
        return _Certified(
            offset,
            Curve((_place(point), deviation) for point, deviation in found) if found else None,
            min((abs(point.u / point.nominal.value) for point, _ in found), default=0.0),
            min((abs(point.nominal.value) for point, _ in found), default=0.0),
        )

    def _certified_differences(self, unit: str, range: float | None) -> Curve | None:
        """A shunt's may be certified against its resistance or against the current."""
        found = [
            (_place(point), self._truly(index) * point.nominal.value)
            for index, point in enumerate(self.points)
            if point.ac_dc is not None and point.nominal.value
            if point.nominal.unit == unit and self._lies_on(point, range)
        ]
        return Curve(found) if found else None

    @cached_property
    def quadratures(self) -> Curve | None:
        found = [(_place(p), p.quadrature) for p in self.points if p.in_phase is not None and p.nominal.value]
        return Curve(found) if found else None

    @cached_property
    def alpha(self) -> float:
        if not (dependence := self.entry.temperature):
            return _UNSTATED_ALPHA * self.within("alpha")
        return (dependence.alpha or 0.0) + (dependence.within or 0.0) * self.within("alpha")

    def _ac_dc(self, use: Use) -> float | None:
        """None where the certificate's values say more than its AC-DC differences."""
        if not (use.frequency and use.level):
            return None
        range = self._range(use)
        for place in (use, Use(use.current or 0.0, "A", use.frequency)):
            if not (place.level and (curve := self._differences(place.unit, range))):
                continue
            values = self._on_range(use.unit, True, range).curve
            beyond = curve.beyond_frequencies(use.frequency) + self._active * curve.beyond_levels(place.level)
            if not beyond or not (self._active or (values and not values.beyond_frequencies(use.frequency))):
                return curve.at(place) / place.level
        return None

    def _gives(self, use: Use) -> float:
        error = self._override(use)
        factor = 1 + ((self.knobs.error or 0.0) if error is None else error)
        if error is not None:
            value = use.level
        elif self.kind in ("shunt", "resistor") and (difference := self._ac_dc(use)) is not None:
            return self._gives(use._replace(frequency=0.0)) / (1 + difference)
        else:
            value = use.level + self._deviation(use)
        return value / factor if self.kind == "transducer" else value * factor

    def _shows(self, use: Use) -> float:
        if (error := self._override(use)) is not None:
            return use.level * (1 + error)
        if (difference := self._ac_dc(use)) is not None:
            equal = use.level / (1 + difference)
            plus, minus = (self._shows(use._replace(level=level, frequency=0.0)) for level in (equal, -equal))
            return (plus - minus) / 2
        shown = use.level
        for _ in range(12):  # a certificate goes from the indication to the truth, and this is the way back
            before, shown = shown, use.level - self._deviation(Use(shown, *use[1:]))
            if abs(shown - before) <= 1e-9 * abs(shown):
                break
        return shown * (1 + (self.knobs.error or 0.0))

    def _override(self, use: Use) -> float | None:
        """The nearest of the bench's hidden errors, unless a certificate point is nearer still."""
        if not self.knobs.errors or not use.level:
            return None
        places = [(each.nominal, each.frequency, each.error) for each in self.knobs.errors]
        certified = [(point.nominal, point.frequency, None) for point in self.points if point.ac_dc is None]
        found = [
            (abs(math.log(use.level / at.value)) + abs(math.log((use.frequency or 1) / (frequency or 1))) / 100, error)
            for at, frequency, error in (*places, *certified)
            if at.unit == use.unit and at.value * use.level > 0
            if bool(frequency) == bool(use.frequency) or not (frequency or self._active)
        ]
        return min(found, key=lambda each: each[0] - 0.1 * (each[1] is not None), default=(0, None))[1]

    def _deviation(self, use: Use) -> float:
        """The true value less the setting, indication or marked value."""
        entry, range = self.entry, self._range(use)
        region = use.unit, bool(use.frequency), range
        if kind_of(use.unit).origin:
            deviation = self._in_degrees(use) + self._drift(use, region)
        elif (certified := self._on_range(*region)).curve:
            deviation = self._as_certified(use, region, certified, certified.curve) + self._drift(use, region)
        else:
            gain, offset = self._specified(use, region) or self._unspecified(use, region)
            deviation = gain + (offset if certified.offset is None else certified.offset)
        ambient = self.world.ambient
        if entry.temperature and ambient.temperature is not None:
            actual = ambient.temperature + (ambient.within or 0.0) * self.within("ambient")
            deviation += self.alpha * (actual - entry.calibrated_at(next(iter(self.points), None))) * use.level
        for effect, term in entry.budget.items():
            if suits(term.unit, use.unit) and (use.unit or self.kind != "coil"):
                stated = term.input(effect, use.level, use.unit, range or use.level)
                is_there = abs(use.level) > 1e-7 or use.unit == "F"
                sign = 1.0 if kind_of(use.unit).origin else math.copysign(1.0, use.level) * is_there
                deviation += sign * stated.u * self.claimed((effect, *region), stated.distribution)
        return deviation

    def _in_degrees(self, use: Use) -> float:
        """Straight between the certificate's points. Elsewhere, one share of each band's limit."""
        known = sorted(
            (p.nominal.value, self._truly(i))
            for i, p in enumerate(self.points)
            if (p.nominal.unit, p.sensor) == (use.unit, use.sensor)
        )
        near = NEAR * absolute(use.level, use.unit)
        if known and known[0][0] - near <= use.level <= known[-1][0] + near:
            for (low, below), (high, above) in pairwise(known):
                if low <= use.level <= high and low < high:
                    return below + (above - below) * (use.level - low) / (high - low)
            return min(known, key=lambda each: abs(each[0] - use.level))[1]
        rows, specification = [row for row in self._rows if row.range.unit == use.unit], self.entry.specification
        if not (rows and specification):
            return 0.0 if self.entry.budget else _UNSTATED_KELVIN * self.unstated(use.unit)
        level = round(use.level, 0)  # or the edge of a band would be a step in the middle of a reading
        row = min(rows, key=lambda row: (max(row.span[0] - level, level - row.span[1], 0), row.limit_at(level)))
        share = self.claimed(use.unit, "normal" if specification.confidence else "rectangular")
        return share * row.limit_at(level) / specification.divisor

    def _as_certified(self, use: Use, region: tuple[object, ...], certified: _Certified, curve: Curve) -> float:
        deviation, distance = curve.at(use) + (certified.offset or 0.0), curve.distance(use)
        unseen = _UNSEEN * certified.finest
        deviation += unseen * self.claimed(("bow", *region, use.level < 0)) * min(1.0, distance) * use.level
        if self.kind == "divider":  # each tap has an error of its own
            return deviation + self._unstated(use) * min(1.0, distance / NEAR)
        below = 1 - abs(use.level) / certified.lowest  # the points say nothing of the offset
        if self._active and certified.offset is None and below > 0 and not use.frequency:
            # A meter is calibrated after a null, so what is left of its offset is small.
            specified = self.kind == "source" and self._specified(use, region)
            deviation += below * (specified[1] if specified else unseen * certified.lowest * self.claimed(region))
        if beyond := min(1.0, curve.beyond_frequencies(use.frequency)):
            if specified := self._specified(use, region):  # a fixed standard's bounds the change from its value
                deviation += beyond * (sum(specified) - deviation * self._active)
            elif self._active:
                deviation += beyond * self._unstated(use)
        return deviation

    def _specified(self, use: Use, region: tuple[object, ...]) -> tuple[float, float] | None:
        """What the range's gain and its offset add, each drawn from its own part of the specification."""
        if not (specification := self.entry.specification):
            return None
        # A range is the same circuit below the level from which it is specified.
        level = float(f"{use.level:.3g}")  # or the edge of a row would be a step in the middle of a balance
        rows = [row for row in self._rows if row.practice in (None, *self.entry.practices)]
        rows = [row for row in rows if not use.range or math.isclose(row.range.value, use.range)]
        rows = [row for row in rows if row.covers(level, use.unit, use.frequency)] or [
            row for row in rows if use.range and row.covers(row.span[1], use.unit, use.frequency)
        ]
        if not rows:
            return None
        row = min(rows, key=lambda row: (row.range.value, row.limit.relative))
        at = max(abs(level), row.span[0])
        place = Conditions(min(at, row.span[1]), use.unit, use.frequency, range=row.range.value)
        place = place._replace(sensor=use.sensor, function=use.function)
        limit = (specification.row_for(place, self.entry.practices, of_standard=False) or row).limit_at(place.level)
        floor = max(0.0, limit - row.limit.relative * min(at, row.span[1]))
        distribution = "normal" if specification.confidence else "rectangular"
        gain, offset = (self.claimed((part, *region, row.frequency), distribution) for part in ("gain", "offset"))
        return gain * row.limit.relative * use.level / specification.divisor, offset * floor / specification.divisor

    def _unspecified(self, use: Use, region: tuple[str, bool, float | None]) -> tuple[float, float]:
        """A range with no point is as far off as the certified ones are, each in its own way."""
        unit, ac, range = region
        others = [
            self._truly(i) / p.nominal.value
            for i, p in enumerate(self.points)
            if p.value and p.nominal.value and (p.nominal.unit, bool(p.frequency)) == (unit, ac)
        ]
        gain = math.sqrt(fmean(error**2 for error in others)) * self.claimed(("gain", *region)) if others else 0.0
        offset = 0.0 if ac or not range or unit == "Ω" else _FLOOR * self._unstated(Use(range, unit, range=range))
        return gain * use.level + self._unstated(use) + self._drift(use, region), offset * self.within(region)

    def _drift(self, use: Use, region: tuple[object, ...]) -> float:
        def size(allowance: Allowance | None) -> float:
            fits = allowance and suits(allowance.unit, use.unit)
            return allowance.at(use.level, self._range(use) or use.level) if allowance and fits else 0.0

        if not (drift := self.entry.drift):
            return 0.0
        change = size(drift.per_year) + size(drift.within) * self.within(("drift", *region))
        return math.copysign(self.years, absolute(use.level, use.unit)) * change

    def _unstated(self, use: Use) -> float:
        """An error of which the bench says nothing: one gain for each range, and smooth in frequency."""
        intrinsic = self.entry.budget and not self.entry.certificate
        if intrinsic or self.knobs.error is not None or self.world.mode == "rehearsal" or not use.level:
            return 0.0
        frequency = use.frequency if self._active or self.kind == "divider" else 0.0
        size = _UNSTATED_RATIO.get(self.kind) or _UNSTATED.get((use.unit, bool(frequency)), 0.0)
        if self.kind == "divider":
            size *= max(1.0, frequency / 1e3) ** 2
        phase, range = math.pi * self.unstated((use.unit, bool(frequency), use.level < 0, use.range)), self._range(use)
        if self.kind != "meter":
            phase += 2 * math.log10((range or 0.0) / 2.2 or abs(use.level))
        return size * math.sin(phase + math.log10(frequency or 1.0)) * use.level


def _place(point: CertificatePoint) -> Use:
    range = point.range.value if point.range else None
    return Use(point.nominal.value, point.nominal.unit, point.frequency, point.current, range)


def _alike(one: float, other: float) -> bool:
    return range_called(one, [other]) is not None

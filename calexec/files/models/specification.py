"""A maker's accuracy specification, usable as an item's tolerance or as a standard's uncertainty."""

import math
from collections.abc import Collection, Iterable, Iterator
from itertools import product
from typing import ClassVar, Literal

from pydantic import Field

from calexec.conditions import HEADROOM, Conditions, Mode, function_key, holds
from calexec.files.errors import suggest
from calexec.files.parsing.dates import Interval
from calexec.files.parsing.model import Conflict, FileModel, Model
from calexec.files.parsing.quantity import Quantity
from calexec.files.parsing.types import (
    Celsius,
    Count,
    Hertz,
    Kelvin,
    Level,
    LimitAllowance,
    Number,
    Resolution,
    SensorName,
    Shown,
    Text,
)
from calexec.quantities import kind_of, place_on_scale, suits
from calexec.sensors import is_platinum


class SpecificationRow(Model):
    """The limit on one range, in one band of frequency."""

    range: Shown
    """The range's name, to which "of range" refers."""
    up_to: Shown | None = None
    """The highest level on this range, if that is not its name."""
    down_to: Shown | None = None
    """The lowest level for which the limit holds. Levels are magnitudes, but temperatures have their sign."""
    above: Shown | None = None
    """In place of `down_to`, where that level itself belongs to the row below."""
    frequency: tuple[Hertz, Hertz] = (0.0, 0.0)
    """The band, lowest and highest. Left out for DC."""
    sensor: SensorName | None = None
    """For a temperature: the thermocouple's type, such as K, or the RTD, such as Pt100."""
    function: Text | None = None
    """The setting for which it holds, such as `diode test`. It then serves only points with that `function`."""
    side: Literal["measure", "source"] | None = None
    """For an instrument that does both. Left out: either."""
    signal: tuple[Level, Level] | None = None
    """For a frequency or a square wave's offset: the lowest and highest level of the signal."""
    wires: Count | None = None
    """For ohms: 2 or 4, if the limit holds only with that number of wires."""
    nulled: bool = False
    """The limit assumes a null, so `direct-comparison` takes one. With no null, other rows are preferred."""
    practice: Text | None = None
    """The name of one of the `practices`. The row holds only for an instrument whose entry lists it."""
    resolution: Resolution | None = None
    """One digit on this range."""
    limit: LimitAllowance
    """Such as `8 ppm + 4 µV`, `8 ppm + 0.3 ppm of range` or `0.05 % + 1 digit`."""
    squared: tuple[Number, Level] | None = None
    """A further share of the level, which grows with its square: `[10 ppm, 1 A]` adds 10 ppm × (I / 1 A)²."""

    def limit_at(self, level: float) -> float:
        heating = self.squared[0] * (level / self.squared[1].value) ** 2 * abs(level) if self.squared else 0.0
        digit = self.resolution.value if self.resolution else None
        return self.limit.of_level_in(self.range.unit).at(level, self.range.value, digit) + heating

    @property
    def span(self) -> tuple[float, float]:
        lowest = self.down_to or self.above
        return lowest.value if lowest else 0.0, (self.up_to or self.range).value

    @property
    def conditions(self) -> Conditions:
        """At the upper ends of its span and its band."""
        top = Conditions(self.span[1], self.range.unit, self.frequency[1], range=self.range.value, wires=self.wires)
        return top._replace(sensor=self.sensor, function=self.function, side=self.side)

    @property
    def mode(self) -> Mode:
        return Mode(self.range.unit, bool(self.frequency[1]), self.sensor, function_key(self.function))

    def takes_signal(self, use: Conditions) -> bool:
        if self.signal is None:
            return True
        (low, high), applied = self.signal, use.applied
        return applied is not None and applied.unit == low.unit and _within(applied.level, low.value, high.value)

    def spans(self, level: float) -> bool:
        place = place_on_scale(level, self.range.unit)
        return _within(place, *self.span) and not (self.above and math.isclose(place, self.above.value))

    def covers(self, level: float, unit: str, frequency: float) -> bool:
        return unit == self.range.unit and self.spans(level) and _within(frequency, *self.frequency)

    def nearly_covers(self, use: Conditions) -> bool:
        """Just past a range's name. A source does not go past a stated end, but a meter that shows more has."""
        if kind_of(use.unit).origin:  # a reading may pass either end of the whole span by its error
            end = min(self.span, key=lambda each: abs(each - use.level))
            is_close = math.isclose(use.absolute, use._replace(level=end).absolute, rel_tol=HEADROOM - 1)
            return use.indicated and is_close and self.covers(end, use.unit, use.frequency)
        just_past = self.span[1] < place_on_scale(use.level, use.unit) <= HEADROOM * self.span[1]
        return just_past and (use.indicated or not self.up_to) and self.covers(self.span[1], use.unit, use.frequency)

    def reaches_past(self, use: Conditions, level_side: int, frequency_side: int) -> bool:
        """Whether it goes on below (0) or above (1) a use that it covers."""
        place = place_on_scale(use.level, use.unit)
        ends = (place, self.span, level_side), (use.frequency, self.frequency, frequency_side)
        return all(span[0] == span[1] or not math.isclose(x, span[side]) for x, span, side in ends)

    def conflicts(self) -> Iterator[Conflict]:
        unit = self.range.unit
        for key in ("up_to", "down_to", "above", "resolution", "limit"):
            given = getattr(self, key)
            is_level = key not in ("resolution", "limit")
            if given is not None and not (given.unit == unit if is_level else suits(given.unit, unit)):
                yield f"{key}: '{given}' and the range '{self.range}' differ in unit. Give both the same one.", key
        if kind_of(unit).origin and self.range.value <= 0:
            yield "range: name it by its highest temperature, above 0 °C. End the row with `up_to`.", "range"
        elif self.span[0] > self.span[1] or place_on_scale(self.span[0], unit) != self.span[0] or self.range.value <= 0:
            yield "Levels here are magnitudes, with 'down_to' below 'up_to' or the range. Check them.", "range"
        if self.above and self.down_to:
            yield "Give `above` or `down_to`, not both.", "above"
        if self.sensor and not kind_of(unit).origin:
            yield "sensor: it goes with a range of temperature. Remove it.", "sensor"
        if self.signal and (self.signal[0].unit != self.signal[1].unit or self.signal[0].value > self.signal[1].value):
            yield "signal: write the lower level first, and both in one unit.", "signal"
        if self.wires and (self.wires not in (2, 4) or not (unit == "Ω" or is_platinum(self.sensor))):
            yield "wires: it is 2 or 4, on a range of ohms.", "wires"
        if self.nulled and self.frequency[1]:
            yield "nulled: an AC reading cannot be nulled. Leave this out.", "nulled"
        if self.frequency[0] > self.frequency[1]:
            yield "frequency: write the lower end of the band first.", "frequency"
        share, at = self.squared or (0.0, self.range)
        if self.squared and not (0 < share < 1 and at.value > 0 and at.unit == self.range.unit):
            yield f"squared: write a share, and the level at which it holds, like [10 ppm, {self.range}].", "squared"
        elif self.limit.digits and not self.resolution:
            yield "limit: it counts digits. Give the row its `resolution`, such as 1 mV.", "limit"
        elif self.limit_at(max(self.span, key=abs)) <= 0:
            yield "limit: it comes to zero. Give the maker's figure.", "limit"


class TemperatureBand(Model):
    """The temperatures for which the limits hold."""

    about: Celsius | None = None
    """The middle of the band. Left out: the temperature at which the instrument was calibrated."""
    within: Kelvin
    """Half the band's width."""

    def conflicts(self) -> Iterator[Conflict]:
        if self.within <= 0:
            yield "within: it is half the band's width, such as 5 K.", "within"


class Practice(Model):
    """Something that a lab may do to earn tighter limits. calexec cannot see whether it is done."""

    means: Text
    """What is done, for the certificate."""
    steady: Kelvin | None = None
    """How far the temperature may then vary."""

    def conflicts(self) -> Iterator[Conflict]:
        return _steady_conflicts(self.steady)


class Specification(FileModel):
    """An instrument's specification."""

    title: Text
    """The instrument, the interval and the conditions."""
    source: Text
    """Where the figures come from."""
    confidence: Number | None = None
    """The level of confidence, such as 99 %, of a normal distribution. Left out, the limits are rectangular."""
    interval: Interval | None = None
    """How long after a calibration the limits hold, such as `1 year` or `90 days`."""
    temperature: TemperatureBand | None = None
    """The band of temperature."""
    steady: Kelvin | None = None
    """How far the temperature may vary, such as since a zero or an ACAL."""
    humidity: Number | None = None
    """The highest relative humidity, such as 80 %."""
    assumes: tuple[Text, ...] = ()
    """What else the limits assume, and calexec cannot see. `check` and `issue` list it."""
    practices: dict[str, Practice] = Field(default_factory=dict)
    """By the names that rows and benches use."""
    rows: tuple[SpecificationRow, ...]
    """The limits."""

    from_instrument: ClassVar[bool] = False

    def rows_at(self, use: Conditions, practices: Collection[str] = ()) -> list[SpecificationRow]:
        """The rows that hold for this use, on its range or else on the lowest that holds its level."""

        def suiting(rows: Iterable[SpecificationRow]) -> list[SpecificationRow]:
            kept = (row for row in rows if row.practice is None or row.practice in practices)
            kept = (row for row in kept if row.takes_signal(use))
            return [row for row in kept if holds(row.conditions._replace(frequency=use.frequency), use)]

        rows = suiting(row for row in self.rows if row.covers(use.level, use.unit, use.frequency))
        rows = rows or suiting(row for row in self.rows if row.nearly_covers(use))
        lowest = min((row.range.value for row in rows), default=0.0)
        rows = [row for row in rows if row.range.value == lowest]
        return [row for row in rows if use.nulled is not False or not row.nulled] or rows

    def row_for(self, use: Conditions, practices: Collection[str], of_standard: bool) -> SpecificationRow | None:
        """Of rows that overlap, the tightest. On an edge between two, whichever errs on the safe side.

        That is the tighter for an item, which must meet both. A standard is only sure to meet the wider.
        """

        def limit(row: SpecificationRow) -> float:
            return row.limit_at(use.level)

        rows = self.rows_at(use, practices)
        if of_standard and len(rows) > 1:
            sides = ([row for row in rows if row.reaches_past(use, *side)] for side in product((0, 1), repeat=2))
            return max((min(side, key=limit) for side in sides if side), key=limit)
        return min(rows, key=limit, default=None)

    def rows_of(self, mode: Mode) -> list[SpecificationRow]:
        return [row for row in self.rows if row.mode == mode]

    def digit(self, use: Conditions) -> Quantity | None:
        """On the range in use. Where that has several, as a thermometer may, the one at this level."""
        on_range = [row for row in self.rows_of(use.mode) if math.isclose(row.range.value, use.range or 0.0)]
        on_range = [row for row in on_range if row.side != "source"]
        if kind_of(use.unit).origin:
            on_range.sort(key=lambda row: not row.spans(use.level))
        return next((row.resolution for row in on_range if row.resolution), None)

    @property
    def divisor(self) -> float:
        """What turns a limit into a standard uncertainty."""
        from statistics import NormalDist

        return math.sqrt(3) if self.confidence is None else NormalDist().inv_cdf((1 + self.confidence) / 2)

    def conflicts(self) -> Iterator[Conflict]:
        if self.confidence is not None and not 0.5 <= self.confidence < 1:
            cure = "Write it like 99 %, or leave it out for limits that always hold."
            yield f"confidence: it lies from 50 % to below 100 %. {cure}", "confidence"
        if self.humidity is not None and not 0 < self.humidity <= 1:
            yield "humidity: write it like 80 %.", "humidity"
        yield from _steady_conflicts(self.steady)
        for place, row in enumerate(self.rows):
            if row.practice and row.practice not in self.practices:
                cure = suggest(row.practice, self.practices) or " Add it there."
                yield f"practice: '{row.practice}' is not among the `practices`.{cure}", "rows", place, "practice"


class OwnFigure(Specification):
    """`specification: instrument`: a calibrator is asked for its limit at each setting."""

    from_instrument: ClassVar[bool] = True


def _steady_conflicts(steady: float | None) -> Iterator[Conflict]:
    if steady is not None and steady <= 0:
        yield "steady: it is how far the temperature may vary, such as 1 K.", "steady"


def _within(value: float, low: float, high: float) -> bool:
    return low <= value <= high or math.isclose(value, low) or math.isclose(value, high)

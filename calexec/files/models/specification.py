"""A maker's accuracy specification, usable as an item's tolerance or as a standard's uncertainty."""

import math
from collections.abc import Collection, Iterable, Iterator
from itertools import product
from typing import ClassVar

from pydantic import Field

from calexec.conditions import HEADROOM, Conditions, holds
from calexec.files.errors import suggest
from calexec.files.parsing.dates import Interval
from calexec.files.parsing.model import Conflict, FileModel, Model
from calexec.files.parsing.quantity import Quantity
from calexec.files.parsing.types import Celsius, Count, Hertz, Kelvin, Level, LimitAllowance, Number, Resolution, Text


class SpecificationRow(Model):
    """The limit on one range, in one band of frequency."""

    range: Level
    """The range's name, to which "of range" refers."""
    up_to: Level | None = None
    """The highest level on this range, if that is not its name."""
    down_to: Level | None = None
    """The lowest level for which the limit holds."""
    above: Level | None = None
    """In place of `down_to`, where that level itself belongs to the row below."""
    frequency: tuple[Hertz, Hertz] = (0.0, 0.0)
    """The band, lowest and highest. Left out for DC."""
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
        return self.limit.at(level, self.range.value, self.resolution.value if self.resolution else None) + heating

    @property
    def span(self) -> tuple[float, float]:
        lowest = self.down_to or self.above
        return lowest.value if lowest else 0.0, (self.up_to or self.range).value

    @property
    def conditions(self) -> Conditions:
        """At the upper ends of its span and its band."""
        return Conditions(self.span[1], self.range.unit, self.frequency[1], range=self.range.value, wires=self.wires)

    def spans(self, level: float) -> bool:
        return _within(abs(level), *self.span) and not (self.above and math.isclose(abs(level), self.above.value))

    def covers(self, level: float, unit: str, frequency: float) -> bool:
        return unit == self.range.unit and self.spans(level) and _within(frequency, *self.frequency)

    def nearly_covers(self, use: Conditions) -> bool:
        """Just past a range's name. A source does not go past a stated end, but a meter that shows more has."""
        just_past = self.span[1] < abs(use.level) <= HEADROOM * self.span[1]
        return just_past and (use.indicated or not self.up_to) and self.covers(self.span[1], use.unit, use.frequency)

    def reaches_past(self, use: Conditions, level_side: int, frequency_side: int) -> bool:
        """Whether it goes on below (0) or above (1) a use that it covers."""
        ends = (abs(use.level), self.span, level_side), (use.frequency, self.frequency, frequency_side)
        return all(span[0] == span[1] or not math.isclose(x, span[side]) for x, span, side in ends)

    def conflicts(self) -> Iterator[Conflict]:
        for key in ("up_to", "down_to", "above", "resolution", "limit"):
            given = getattr(self, key)
            if given is not None and given.unit != self.range.unit and (given.unit or key != "limit"):
                yield f"{key}: '{given}' and the range '{self.range}' differ in unit. Give both the same one.", key
        if not 0 <= self.span[0] <= self.span[1] or self.range.value <= 0:
            yield "Levels here are magnitudes, with 'down_to' below 'up_to' or the range. Check them.", "range"
        if self.above and self.down_to:
            yield "Give `above` or `down_to`, not both.", "above"
        if self.wires and (self.wires not in (2, 4) or self.range.unit != "Ω"):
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
        elif self.limit_at(self.span[1]) <= 0:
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

    def function(self, unit: str, frequency: float) -> list[SpecificationRow]:
        """The rows of one function, such as AC volts."""
        return [row for row in self.rows if row.range.unit == unit and bool(row.frequency[1]) == bool(frequency)]

    def digit(self, unit: str, frequency: float, range: float) -> Quantity | None:
        rows = (row for row in self.function(unit, frequency) if math.isclose(row.range.value, range))
        return next((row.resolution for row in rows if row.resolution), None)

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

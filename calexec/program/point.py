"""A point: what the item should show or give, and what the standard is set to for that."""

from collections.abc import Iterator
from typing import Literal, Self

from pydantic import model_validator

from calexec.bench.signals import applied, describe
from calexec.budget.rounding import format_range, format_si
from calexec.conditions import Conditions
from calexec.files.models.policy import Tolerance
from calexec.files.models.uncertain import Shorthand
from calexec.files.parsing.model import Conflict
from calexec.files.parsing.types import (
    Celsius,
    Hertz,
    Kelvin,
    Level,
    PerCent,
    Resolution,
    SensorName,
    Shown,
    Text,
    Volts,
)
from calexec.phrase import Phrase
from calexec.quantities import QUANTITIES, kind_of, listed, suits
from calexec_drivers.roles import Signal, Square

# The keys of a point that only some steps can act on.
SPECIAL_KEYS = ("apply", "shows", "sensor", "junction", "function", "wave")


class Junction(Shorthand):
    """A thermocouple's reference junction. Its temperature may stand alone."""

    bare = "value"

    value: Celsius
    """Its temperature."""
    half_width: Kelvin | None = None
    """How far it may be from that. Left out: the budget lists it as not stated."""

    def conflicts(self) -> Iterator[Conflict]:
        if self.half_width is not None and self.half_width < 0:
            yield "half_width: it cannot be negative. Write it like 0.02 K.", "half_width"


class Point(Shorthand):
    """A level such as `10 V`, or a mapping of these keys."""

    bare = "nominal"

    nominal: Shown
    """The level that the item should show or give: in V, A, Ω, F, Hz or °C, or in the unit that `shows` gives."""
    frequency: Hertz = 0.0
    """Left out for DC."""
    tolerance: Tolerance | None = None
    """The limit on the error, such as `8 ppm + 4 µV`, or `specification` for the item's own."""
    range: Shown | None = None
    """The range that the item is put on, judged on and reported with. Left out: the lowest that suits."""
    resolution: Resolution | None = None
    """One digit of the display at this point. Left out: from the specification, the driver or the bench."""
    apply: Level | None = None
    """What the standard is set to, where that is not the nominal. For a frequency: the signal's level."""
    shows: Text | None = None
    """An equation in `x`, the standard's true value, for what the item should show. Left out: the step's."""
    sensor: SensorName | None = None
    """For a temperature: K, J, T, E, N, R, S, B, or an RTD such as Pt100. Left out: the step's."""
    junction: Junction | None = None
    """A thermocouple's reference junction, where the signal is millivolts on copper. Left out: the step's."""
    function: Text | None = None
    """The item's setting, such as `diode test`. Left out: the step's."""
    wave: Literal["square"] | None = None
    """Left out: a sine. For a square wave, `apply` is from peak to peak."""
    duty: PerCent | None = None
    """A square wave's share of time at its upper level. Left out: a `nominal` in per cent, or else 50 %."""
    offset: Volts | None = None
    """The level half-way between a square wave's two."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        unit, given = self.nominal.unit, self.apply or self.nominal
        for level in (self.nominal, given):
            if not level.unit:
                raise ValueError(f"{level.value:g} has no unit. Write {listed()} after it")
        if self.frequency and unit == "Hz" and not self.shows:
            raise ValueError("the `nominal` is the frequency here. Leave `frequency` out")
        if self.frequency and given.unit in QUANTITIES and not (given.value > 0 and kind_of(given.unit).has_ac):
            raise ValueError("an AC point is a voltage or current above zero. Leave `frequency` out for DC")
        if self.tolerance and not suits(self.tolerance.unit, unit):
            raise ValueError(f"the tolerance does not suit a point in {unit}. Write it with {unit}, or with ppm or %")
        if self.range and self.range.unit not in ("", unit):
            raise ValueError(f"the range does not suit a point in {unit}. Write it with {unit}")
        may_be_the_standards = self.resolution and self.resolution.unit in QUANTITIES and kind_of(unit).least_size
        if self.resolution and not (suits(self.resolution.unit, unit) or may_be_the_standards):
            raise ValueError(f"the resolution does not suit a point in {unit}. Write it with {unit}")
        if not self.wave and (self.duty, self.offset) != (None, None):
            raise ValueError("`duty` and `offset` go with `wave: square`")
        if (square := self.square) and not 0 < square.duty < 100:
            raise ValueError("a duty lies between 0 % and 100 %")
        return self

    @property
    def square(self) -> Square | None:
        if not self.wave:
            return None
        usual = self.nominal.value if self.nominal.unit == "%" and not self.shows else 50.0
        return Square(usual if self.duty is None else self.duty, self.offset or 0.0)

    @property
    def signal(self) -> Signal:
        """As the item takes it. A frequency comes with the signal that carries it."""
        level, unit, carrier = self.nominal.value, self.nominal.unit, None
        if unit == "Hz" and self.apply and not self.shows:
            carrier = Signal(self.apply.value, self.apply.unit, level, square=self.square)
        junction = self.junction.value if self.junction else None
        return Signal(
            level, unit, self.frequency, sensor=self.sensor, junction=junction, function=self.function, carrier=carrier
        )

    @property
    def conditions(self) -> Conditions:
        """Those that it asks of the item."""
        signal = self.signal
        return Conditions(
            signal.level,
            signal.unit,
            signal.frequency,
            range=self.range_name,
            sensor=signal.sensor,
            junction=signal.junction,
            function=signal.function,
            applied=applied(signal.carrier) if signal.carrier else None,
        )

    @property
    def range_name(self) -> float | None:
        return self.range.value if self.range else None

    def special_keys(self) -> list[str]:
        return [key for key in SPECIAL_KEYS if getattr(self, key) is not None]

    def for_any_item(self) -> str:
        """Its name, without that of the item whose turn it is."""
        return Point.__str__(self)

    def __str__(self) -> str:
        text = describe(self.signal)
        if self.apply:
            text = Phrase("{} from {}", text, format_si(self.apply.value, self.apply.unit))
        if self.range:
            return Phrase("{} on the {} range", text, format_range(self.range.value, self.nominal.unit))
        return text

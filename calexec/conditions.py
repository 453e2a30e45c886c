"""A figure holds only under its conditions. They are one value, and one rule says whether they are met.

The same value describes a standard's use, a certificate's point, a row of a specification, a result, a line of the CMC
and a trend. A new condition is a field here, and a name in `_SETTINGS` if it is a way of using the instrument.
"""

import datetime
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from calexec.budget.rounding import format_si
from calexec.phrase import Phrase, joined
from calexec.quantities import absolute
from calexec.sensors import THERMOCOUPLES

NEAR = 0.05  # a figure speaks for the levels, frequencies and currents that lie this close to its own
HEADROOM = 1.002  # a balance, a marked value or a meter's error may take a level so far beyond a range's name

_NEAR_IN_KELVIN = 5.0
_SETTINGS = ("range", "wires", "side")  # a figure for one says nothing of another, and nothing can correct for that
_NAMES_APART = 1.25  # a range is called 2 V or 2.2 V, and 10 V or 12 V. No two ranges lie so close


@dataclass(frozen=True)
class Load:
    """What is connected across a source of voltage."""

    resistance: float | None  # None if it is not known
    capacitance: float = 0.0

    def admittance(self, frequency: float) -> complex:
        return complex(1 / (self.resistance or math.inf), math.tau * frequency * self.capacitance)

    def __str__(self) -> str:
        if self.resistance is None:
            return Phrase("load|not known")
        resistance = format_si(self.resistance, "Ω", 3)
        return Phrase("{} ∥ {}", resistance, format_si(self.capacitance, "F", 3)) if self.capacitance else resistance


@dataclass(frozen=True)
class Applied:
    """The signal on the terminals, where a level is something else: its frequency, say, or what a clamp sees of it."""

    level: float  # of a square wave, from peak to peak
    unit: str
    duty: float | None = None  # in per cent. Only a square wave has one
    offset: float = 0.0  # of a square wave
    turns: float | None = None  # of a coil that it flows through

    def __str__(self) -> str:
        text: str = format_si(self.level, self.unit, 7)
        if self.duty is not None:
            text = Phrase("{} p-p square", text)
            if self.duty != 50:
                text = Phrase("{}, duty {}", text, format_si(self.duty, "%"))
            if self.offset:
                text = Phrase("{}, offset {}", text, format_si(self.offset, self.unit))
        if self.turns:
            text = Phrase("{} × {:g} turns", text, self.turns)
        return text


class Mode(NamedTuple):
    """What an instrument is set to measure or give, such as AC volts. Each has its own ranges and figures."""

    unit: str
    ac: bool
    sensor: str | None = None
    function: str | None = None  # as `function_key` spells it


class Conditions(NamedTuple):
    """None means that a condition is not stated. Plug-ins know this as `Use`, and give the first three by position."""

    level: float
    unit: str
    frequency: float = 0.0
    current: float | None = None  # at which a resistance or a ratio is taken
    range: float | None = None
    wires: int | None = None  # of a resistance
    fixed: bool = False  # one of a source's separate resistors, or a standard that cannot be adjusted
    nulled: bool | None = None  # a meter's zero reading is subtracted. None also where its offset cancels anyway
    load: Load | None = None  # None: the voltage is that of the open circuit
    temperature: float | None = None  # in °C
    date: datetime.date | None = None
    indicated: bool = False  # the level is a meter's reading, which may lie past the name of its range
    sensor: str | None = None  # whose signal stands for a temperature
    junction: float | None = None  # a thermocouple's, in °C. None: the instrument compensates for its own
    function: str | None = None  # a setting beyond unit and range, such as a diode test. None: the plain one
    applied: Applied | None = None
    side: str | None = None  # `measure` or `source`, of an instrument that may do both
    expected: str | None = None  # in a function check: what the item should do

    @property
    def mode(self) -> Mode:
        return Mode(self.unit, bool(self.frequency), self.sensor, function_key(self.function))

    @property
    def absolute(self) -> float:
        """The level, counted from where there is none of it."""
        return absolute(self.level, self.unit)

    def rounded(self) -> "Conditions":
        return self._replace(level=float(f"{self.level:.3g}"))

    def __str__(self) -> str:
        level = format_si(self.level, self.unit, 4)
        match [format_si(x, unit, 4) for x, unit in ((self.frequency, "Hz"), (self.current, "A")) if x]:
            case [one]:
                level = Phrase("{} at {}", level, one)
            case [frequency, current]:
                level = Phrase("{} at {} and {}", level, frequency, current)
        return with_setting(level, self.sensor, self.function)


def is_converted(shows: str | None, applied: Applied | None) -> bool:
    """Whether a result came from an equation or a square wave, and so says nothing of a plain level."""
    return bool(shows) or (applied is not None and applied.duty is not None)


def function_key(function: str | None) -> str | None:
    """Capitals and spaces make no other function."""
    return "".join(function.split()).casefold() if function else None


def sensor_words(sensor: str) -> str:
    return Phrase("type {}", sensor) if sensor in THERMOCOUPLES else sensor


def with_setting(level: str, sensor: str | None, function: str | None) -> str:
    """Such as "100 °C (type K)"."""
    words = [*([sensor_words(sensor)] if sensor else []), *([function] if function else [])]
    return Phrase("{} ({})", level, joined(", ", words)) if words else level


def holds(stated: Conditions, used: Conditions) -> bool:
    """Whether a figure can serve a use: it is of the same mode, and no setting that both state differs.

    Level, frequency and current must then lie near its own, or between those of such figures.
    A null, a load, a temperature and a date may differ, as `standards/` corrects for them.
    """
    if stated.mode != used.mode:
        return False
    settings = ((getattr(stated, name), getattr(used, name)) for name in _SETTINGS)
    return all(ours is None or theirs is None or ours == theirs for ours, theirs in settings)


def holds_alone(stated: Conditions, used: Conditions) -> bool:
    """Whether it serves the use with no neighbour to interpolate with."""
    currents = stated.current is None or used.current is None or is_near(abs(used.current), abs(stated.current))
    near = is_near(used.level, stated.level, used.unit) and is_near(used.frequency, stated.frequency)
    return near and currents and holds(stated, used)


def wired_alike(wires: int | None, use: Conditions) -> bool:
    """Whether a figure with these wires is the first choice for a use. One that states none prefers four."""
    return wires in (None, use.wires or 4)


def is_near(x: float, point: float, unit: str = "") -> bool:
    return abs(x - point) <= (_NEAR_IN_KELVIN if unit == "°C" else NEAR * abs(point)) * (1 + 1e-9)


def range_called(name: float, known: Iterable[float]) -> float | None:
    """Of these names of ranges, the one that somebody else may mean by `name`."""
    apart = {each: max(each / name, name / each) for each in known if each > 0 and name > 0}
    closest = min(apart, key=apart.__getitem__, default=None)
    return closest if closest is not None and apart[closest] <= _NAMES_APART else None

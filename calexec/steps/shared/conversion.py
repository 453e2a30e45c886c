"""What is applied and what is shown may differ. This joins the two, and carries the uncertainty through.

    the standard's signal  →  a sensor's reference function, or a coil's turns  →  x  →  `shows`  →  the item's display

Either arrow may be missing. A frequency and a duty are the equations `f` and `duty`.
"""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

from calexec.bench.signals import applied, level_words
from calexec.budget.equation import Equation
from calexec.budget.expression import Expression, constant, rectangular
from calexec.budget.rounding import format_si
from calexec.conditions import NEAR, Applied, Conditions, Mode, function_key, sensor_words
from calexec.errors import ModelError, NotCovered
from calexec.files.models.bench import Bench, Equipment
from calexec.files.parsing.quantity import parse_quantity
from calexec.phrase import Phrase
from calexec.program.point import Point
from calexec.quantities import QUANTITIES, kind_of, listed, size
from calexec.sensors import Sensor, Thermocouple, sensor_called
from calexec.standards.coil import through_coil
from calexec.standards.worksheet import Worksheet
from calexec_drivers.roles import Signal

# The `function` of the rows and certificate points that hold for a source in these states.
SQUARE_WAVE, SQUARE_WAVE_OFFSET, DUTY, LCOMP = "square wave", "square wave offset", "duty", "LCOMP on"

_WITH_UNIT = re.compile(r"(?<![\w.])\d[\d.]*(?:[eE][-+]?\d+)? ?(?:[pnµμumkMG]?(?:V|A|[ΩΩ]|Ohm|F|Hz)|°C)(?!\w)")
_AS_NOMINAL = 1e-4  # a setting's rounding leaves the level at which limits are taken as it is

Lookup = Mapping[str, Callable[[], Expression]]  # only what an equation names needs to be known of the standard


def equation_in(text: str) -> Equation:
    """Its figures may have units, as in (x - 4 mA) / 16 mA."""
    try:
        return Equation(_WITH_UNIT.sub(lambda found: repr(parse_quantity(found[0]).value), text))
    except ValueError as error:
        raise ModelError(str(error)) from None


@dataclass(frozen=True)
class Conversion:
    """At one point, with one standard. That is None for a short or an open."""

    point: Point
    bench: Bench
    standard: str | None
    coil: str | None = None
    lcomp: bool | None = None

    @cached_property
    def equation(self) -> Equation | None:
        point = self.point
        if point.shows:
            return equation_in(point.shows)
        if point.nominal.unit == "Hz":
            return Equation("f")
        if point.wave:
            return Equation("duty" if point.nominal.unit == "%" else "x / 2")
        return None

    @property
    def turns(self) -> float | None:
        return self.bench.standards[self.coil].marked if self.coil else None

    @property
    def sensor(self) -> Sensor | None:
        return sensor_called(self.point.sensor) if self.point.sensor else None

    @cached_property
    def signal(self) -> Signal:
        """What the standard gives or reads."""
        point = self.point
        if carrier := point.signal.carrier:
            return carrier
        level = point.apply or point.nominal
        signal = Signal(level.value, level.unit, point.frequency, square=point.square)
        if point.wave and not point.apply:  # the nominal is its rms
            signal = replace(signal, level=2 * signal.level)
        if self.turns and not point.apply:
            signal = replace(signal, level=float(f"{signal.level / self.turns:.12g}"))
        if self.sensor and signal.unit == "°C":
            return self._for_temperature(signal, self.sensor)
        return replace(signal, inductive=self._needs_lcomp(signal))

    def _for_temperature(self, signal: Signal, sensor: Sensor) -> Signal:
        """The standard works in degrees where it has figures for that. Otherwise it gives the sensor's own signal."""
        junction = self.point.junction
        if isinstance(sensor, Thermocouple):
            in_degrees = junction is None
        else:
            in_degrees = self.standard is not None and _has_figures(self.bench[self.standard], self.point.sensor)
        if in_degrees:
            return replace(signal, sensor=self.point.sensor)
        level = sensor.signal(signal.level) - (sensor.signal(junction.value) if junction else 0.0)
        return Signal(float(f"{level:.7g}"), sensor.unit)

    def _needs_lcomp(self, signal: Signal) -> bool:
        """A coil is an inductive load. A calibrator is set for that where its specification says what it then does."""
        if signal.unit != "A" or not signal.frequency:
            return False
        if self.lcomp is not None or not (self.coil and self.standard):
            return bool(self.lcomp)
        specification = self.bench[self.standard].specification
        rows = specification.rows_of(Mode("A", True, None, function_key(LCOMP))) if specification else ()
        return any(row.covers(signal.level, "A", signal.frequency) for row in rows)

    @cached_property
    def shown(self) -> Signal:
        """What the item shows, or is set to."""
        shown = self.point.signal
        if not self.equation or shown.carrier:
            return shown
        x = replace(self.signal, level=self._nominal_x(self.signal.level), inductive=False)
        if self.sensor:
            x = replace(x, unit="°C", sensor=shown.sensor, junction=shown.junction)
        return replace(shown, carrier=x)

    @property
    def read_by_standard(self) -> Signal:
        """Where the item is the source."""
        signal = self.signal
        return Signal(signal.frequency, "Hz", carrier=signal) if self.counts else signal

    @property
    def counts(self) -> bool:
        """Whether the signal's frequency alone matters."""
        return self.equation is not None and self.equation.names == ("f",)

    @property
    def is_direct(self) -> bool:
        """Whether the item shows the very quantity that the standard gives."""
        return not (self.equation or self.coil or self.point.sensor)

    @property
    def applied(self) -> Applied | None:
        """For the record, where the nominal does not say it."""
        signal, nominal = self.signal, self.point.nominal
        is_the_nominal = (signal.level, signal.unit) == (nominal.value, nominal.unit) and not signal.square
        return None if is_the_nominal else applied(signal, self.turns)

    def use(self, setting: float) -> Conditions:
        """Of the standard, as a source."""
        signal = self.signal
        function = SQUARE_WAVE if signal.square else LCOMP if signal.inductive else None
        return Conditions(setting, signal.unit, signal.frequency, sensor=signal.sensor, function=function)

    def of_source(self, sheet: Worksheet, level: Callable[[], Expression], frequency: float) -> Lookup:
        """All that an equation may ask of the standard, which has shown this frequency."""
        assert self.standard
        signal, name = self.signal, self.standard

        def true(level: float, unit: str, frequency: float = 0.0, function: str | None = None) -> Expression:
            return sheet.actual(name, Conditions(level, unit, frequency, function=function, applied=applied(signal)))

        known: dict[str, Callable[[], Expression]] = {"x": level, "f": partial(true, frequency, "Hz")}
        if square := signal.square:
            known["duty"] = partial(true, square.duty, "%", frequency, DUTY)
            known["offset"] = partial(true, square.offset, "V", frequency, SQUARE_WAVE_OFFSET)
        return known

    def value(self, sheet: Worksheet, standard: Lookup) -> Expression:
        """What the item should show, from the standard's true values."""

        def x() -> Expression:
            level = standard["x"]()
            if self.coil:
                return through_coil(sheet, self.coil, level, self.signal.frequency)
            return self._temperature(level, self._junction(sheet)) if self._converts_sensor else level

        if not self.equation:
            return x()
        return self.equation.evaluate({name: x() if name == "x" else standard[name]() for name in self.equation.names})

    @property
    def _converts_sensor(self) -> bool:
        return self.sensor is not None and self.signal.unit != "°C"

    def _junction(self, sheet: Worksheet) -> Expression | float:
        """Its EMF against 0 °C, which the signal lacks. EMFs add, and temperatures do not."""
        junction, sensor, name = self.point.junction, self.sensor, Phrase("reference junction")
        if not (junction and sensor):
            return 0.0
        if junction.half_width is None:
            sheet.not_stated.append(name)
            return sensor.signal(junction.value)
        line = partial(rectangular, name, junction.half_width, "K")
        off_by = sheet.standards.influences.once((name, junction.value, junction.half_width), line)
        return sensor.signal(junction.value) + off_by * sensor.slope(junction.value)

    def _temperature(self, level: Expression, junction: Expression | float) -> Expression:
        """Exact at the estimate, and along the function's tangent for what is uncertain."""
        assert self.sensor and self.point.sensor
        signal = level + junction
        if not (found := self.sensor.temperature(signal.value)):
            figure, sensor = format_si(level.value, self.sensor.unit, 6), sensor_words(self.point.sensor)
            raise NotCovered(Phrase("{} is the signal of no temperature of {}.", figure, sensor))
        celsius, slope = found
        return (signal - signal.value) / slope + celsius

    def _nominal_x(self, setting: float) -> float:
        if self._converts_sensor:
            junction, sensor = self.point.junction, self.sensor
            return self._temperature(
                constant(setting), sensor.signal(junction.value) if junction and sensor else 0
            ).value
        return setting * (self.turns or 1.0)

    def from_x(self, x: float, frequency: float | None = None) -> float:
        """What an ideal item shows."""
        if not self.equation:
            return x
        known = {"x": x, "f": self.signal.frequency if frequency is None else frequency}
        if square := self.signal.square:
            known |= {"duty": square.duty, "offset": square.offset}
        return self.equation.evaluate({name: constant(value) for name, value in known.items()}).value

    def from_setting(self, setting: float, frequency: float | None = None) -> float:
        return self.from_x(self._nominal_x(setting), frequency)

    def level_at(self, setting: float, frequency: float | None = None) -> float:
        """The level at which the item's limits are taken, with the standard set so."""
        level, nominal = self.from_setting(setting, frequency), self.point.nominal
        is_rounding = abs(level - nominal.value) <= _AS_NOMINAL * size(nominal.value, nominal.unit)
        return nominal.value if is_rounding and not self.is_direct else level

    def faults(self) -> Iterator[str]:
        """Why this point's keys do not lead from a signal to its nominal. The first is the one to mend."""
        point = self.point
        unit, given = point.nominal.unit, (point.apply or point.nominal).unit
        if unit == "Hz" and not point.shows and not (point.apply and point.apply.value > 0 and kind_of(given).has_ac):
            yield "a frequency needs the level of its signal. Give it, as in {nominal: 1 kHz, apply: 1 V}."
        elif given == "Hz":
            yield "`apply` is the signal's level. Write it like {apply: 1 V, frequency: 1 kHz, shows: 1 / f}."
        elif given not in QUANTITIES and self.standard:
            yield f"a standard gives {listed()}. For {unit}, give the point's `apply`, and the equation `shows`."
        elif point.wave and not (given == "V" and (point.frequency or unit == "Hz")):
            yield "a square wave is a voltage with a frequency. Give `apply` in volts, and `frequency`."
        elif point.offset and not point.apply:
            yield "with an `offset`, give the wave's `apply`, and an equation such as `shows: offset + x / 2`."
        elif self.coil and given != "A":
            yield f"only a current goes through {self.coil}. Give this point a step of its own."
        else:
            yield from self._sensor_faults(given)
            yield from self._equation_faults(unit)

    def _sensor_faults(self, given: str) -> Iterator[str]:
        point, sensor = self.point, self.sensor
        if point.junction and not isinstance(sensor, Thermocouple):
            yield "a `junction` goes with a thermocouple. Give its `sensor`, such as K."
        elif not sensor:
            return
        elif given not in ("°C", sensor.unit) or point.frequency or not (point.shows or point.nominal.unit == "°C"):
            yield f"a `sensor` goes with a point in °C, to which {listed(('°C', sensor.unit))} is applied."
        elif given == "V" and not point.junction:
            yield "millivolts stand for a temperature only against a reference junction. Give `junction`."
        elif given == "°C" and not sensor.span[0] <= (point.apply or point.nominal).value <= sensor.span[1]:
            yield "the reference function of {} runs from {:g} °C to {:g} °C.".format(point.sensor, *sensor.span)
        elif point.junction and isinstance(sensor, Thermocouple):
            low, high = sensor.junction_span
            if not low <= point.junction.value <= high:
                yield f"a reference junction of type {point.sensor} lies from {low:g} °C to {high:g} °C."

    def _equation_faults(self, unit: str) -> Iterator[str]:
        point = self.point
        try:
            if self.equation and not self.equation.names:
                yield "`shows` is an equation in x, the standard's true value, such as 1 / x."
            elif self.equation and "f" in self.equation.names and not self.signal.frequency:
                yield "`shows` names f, so give the point its `frequency`."
            elif not self.equation and not self.sensor and self.signal.unit != unit:
                yield f"{self.signal.unit} is applied, and {unit} is shown. Give the equation `shows`, such as 1 / x."
            elif not self.agrees(level := self.level_at(self.signal.level)):
                cure = (
                    "Correct `apply` or `shows`." if point.shows else "Correct `apply`, or give the equation `shows`."
                )
                yield f"{level_words(self.signal)} comes to {format_si(level, unit, 6)}, far from the nominal. {cure}"
        except (ModelError, NotCovered) as error:
            yield f"{str(error).rstrip('.')}."

    def agrees(self, level: float) -> bool:
        nominal = self.point.nominal
        return math.isclose(level, nominal.value, abs_tol=NEAR * size(nominal.value, nominal.unit) or 1e-13)


def _has_figures(entry: Equipment, sensor: str | None) -> bool:
    specification, points = entry.specification, entry.certificate.points if entry.certificate else ()
    if specification and (specification.from_instrument or any(row.sensor == sensor for row in specification.rows)):
        return True
    return any(point.sensor == sensor for point in points)

"""A standard's certificate: inline in a bench, or in a file of its own."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import PurePath
from typing import Literal, Self

from pydantic import PrivateAttr, ValidationInfo, model_validator

from calexec.conditions import Conditions, Load
from calexec.files.errors import InputError, Problem
from calexec.files.parsing.dates import CertificateDate
from calexec.files.parsing.model import Conflict, FileModel, Model, place_of
from calexec.files.parsing.place import Place
from calexec.files.parsing.quantity import Quantity
from calexec.files.parsing.types import (
    Allowance,
    Amps,
    AnyQuantity,
    Celsius,
    Count,
    Date,
    Farads,
    Hertz,
    Level,
    Number,
    Ohms,
    SensorName,
    Text,
)
from calexec.phrase import Phrase
from calexec.quantities import kind_of, size, suits
from calexec.sensors import THERMOCOUPLES, is_platinum

Kind = Literal["source", "meter", "artefact"]

MAX_ERROR = 0.2  # a standard that is further from its nominal is more likely a slip in typing


class PointLoad(Model):
    """What was connected across a source while it was calibrated."""

    resistance: Ohms | None = None
    """The load's resistance. Left out: it is not known."""
    capacitance: Farads = 0.0
    """The capacitance in parallel with it."""

    def conflicts(self) -> Iterator[Conflict]:
        if self.resistance == 0:
            yield "resistance: no voltage is calibrated into a short. Give the load's resistance.", "resistance"


@dataclass(frozen=True)
class Lineage:
    """What one of our own DCCs says of a result, beyond what a person would type."""

    influences: Mapping[str, float] = field(default_factory=dict)  # its correlation with each cause that others share
    temperature_within: float = 0.0  # how far the real temperature may have been from the stated one
    traceable: bool = True


class CheckedRows(set[int]):
    """The places of the points whose row also gives their error, and agrees with it."""


class CertificatePoint(Model):
    """One certified point. It gives `value`, or `ac_dc`, or a divider's `in_phase` and `quadrature`."""

    nominal: Level
    """The setting, indication or marked value; a plain number for a ratio."""
    value: AnyQuantity | None = None
    """The true value, not the error."""
    ac_dc: Number | None = None
    """The AC-DC difference, (AC - DC) / DC for equal response."""
    in_phase: Number | None = None
    """A divider's in-phase correction Kw, as a fraction of its input."""
    quadrature: Number = 0.0
    """A divider's quadrature correction Kb, as a fraction of its input."""
    U: Allowance
    """The expanded uncertainty. With `ac_dc` or `in_phase` it is a fraction, as they are."""
    k: Number = 2.0
    """The coverage factor. Above 2 it implies few degrees of freedom, but 2.58 and 3 stand for 99 % and 99.7 %."""
    probability: Number | None = None
    """The coverage probability, such as 95 %. With `k` it gives the degrees of freedom."""
    dof: Number | None = None
    """The effective degrees of freedom, if the certificate states them."""
    frequency: Hertz = 0.0
    """Left out for DC."""
    current: Amps | None = None
    """The current at which a shunt, resistor or transducer was calibrated."""
    range: Level | None = None
    """The instrument's range, if the point holds on that range only."""
    sensor: SensorName | None = None
    """For a temperature: the thermocouple's type, such as K, or the RTD, such as Pt100."""
    junction: Celsius | None = None
    """A thermocouple's reference junction, if the instrument's own compensation was off."""
    function: Text | None = None
    """The setting for which it holds, such as `diode test`. Left out: the plain one."""
    side: Literal["measure", "source"] | None = None
    """Of an instrument that does both. Left out: a point of a source is of what it gives."""
    wires: Count | None = None
    """For ohms: 2 or 4, as it was measured."""
    nulled: bool | None = None
    """For a meter: whether a zero reading was subtracted. Left out: not known."""
    zero: AnyQuantity | None = None
    """With `nulled`: what the meter showed for a true zero, which the null took away."""
    load: PointLoad | None = None
    """For a source of voltage: the load under which `value` holds. Left out: an open circuit."""
    temperature: Celsius | None = None
    """The temperature at which this point holds. It goes before the bench's `temperature.reference`."""
    date: Date | None = None
    """The day on which this point was measured, if that is before the certificate's date."""

    _lineage: Lineage = PrivateAttr(default_factory=Lineage)
    _doubts: tuple[Phrase, ...] = PrivateAttr(())

    @property
    def doubts(self) -> tuple[Phrase, ...]:
        """What its row may also have meant."""
        return self._doubts

    @property
    def lineage(self) -> Lineage:
        return self._lineage

    @property
    def conditions(self) -> Conditions:
        """Its range has the certificate's own name for it."""
        return Conditions(
            self.nominal.value,
            self.nominal.unit,
            self.frequency,
            self.current,
            self.range.value if self.range else None,
            self.wires,
            nulled=self.nulled,
            load=Load(self.load.resistance, self.load.capacitance) if self.load else None,
            temperature=self.temperature,
            date=self.date,
            sensor=self.sensor,
            junction=self.junction,
            function=self.function,
        )

    @property
    def u(self) -> float:
        """The standard uncertainty of the figure that this point gives."""
        level = self.nominal.value if self.value is not None else 1.0
        return self.U.at(level, self.range.value if self.range else None) / self.k

    @property
    def degrees_of_freedom(self) -> float:
        """As stated, or the most at which Student's t reaches k."""
        if self.dof is not None:
            return self.dof
        if self.probability is None and (self.k < 2.005 or round(self.k, 2) in (2.58, 3.0)):
            return math.inf
        from calexec.budget.linear import coverage_factor

        probability = self.probability or 0.9545
        if self.k < max(2.005, coverage_factor(probability, math.inf) + 0.005):
            return math.inf
        return next(dof for dof in count(1) if coverage_factor(probability, dof + 1) < self.k - 0.005 or dof > 500)

    def conflicts(self) -> Iterator[Conflict]:
        if self.probability is not None and not 0.5 <= self.probability < 1:
            yield "probability: it lies from 50 % to below 100 %. Write it like 95 %.", "probability"
        elif self.probability and not 0.94 <= self.probability <= 0.96 and "k" not in self.model_fields_set:
            yield "probability: k = 2 does not give this. Add the certificate's `k`.", "probability"
        if self.dof is not None and self.dof < 1:
            yield "dof: it is 1 or more. Leave it out for infinite.", "dof"
        nominal, value = self.nominal, self.value
        given = [key for key in ("value", "ac_dc", "in_phase") if getattr(self, key) is not None]
        if len(given) != 1:
            yield "A point needs exactly one of 'value', 'ac_dc' and 'in_phase'.", *given[1:2]
            return
        if value is not None and value.unit != nominal.unit:
            yield f"value: '{value}' and the nominal '{nominal}' differ in unit. Give both the same one.", "value"
        for key in ("ac_dc", "in_phase", "quadrature"):
            if abs(figure := getattr(self, key) or 0.0) > MAX_ERROR:
                yield f"{key}: {figure:g} is too large for a fraction. Add its unit, such as ppm.", key
        if self.in_phase is not None and nominal.unit:
            yield "nominal: with 'in_phase' it is the divider's setting. Write a plain number.", "nominal"
        if self.quadrature and self.in_phase is None:
            yield "quadrature: it goes with 'in_phase'. Give both, or neither.", "quadrature"
        if self.ac_dc is not None and not self.frequency:
            yield "ac_dc: an AC-DC difference holds at a frequency. Add 'frequency'.", "ac_dc"
        if self.range is not None and (self.range.unit != nominal.unit or self.range.value <= 0):
            yield f"range: '{self.range}' does not suit the nominal '{nominal}'. Check unit and sign.", "range"
        yield from self._unsuitable_conditions()
        unit = nominal.unit if value is not None else ""
        if not 1 <= self.k <= 20:
            yield "k: a coverage factor lies from 1 to 20. For about 95 %, it is 2.", "k"
        elif not suits(self.U.unit, unit):
            yield f"U: '{self.U}' is in the wrong unit. Write it in {f'{unit} or ' if unit else ''}ppm.", "U"
        elif self.U.of_range and (self.range is None or value is None):
            yield "U: 'of range' needs a point with 'value' and 'range'.", "U"
        elif self.u <= 0:
            yield "U: the uncertainty comes to zero here. Give the certificate's figure, with a unit at nominal 0.", "U"

    def _unsuitable_conditions(self) -> Iterator[Conflict]:
        unit = self.nominal.unit
        if self.frequency and unit and not (kind_of(unit).has_ac or unit == "Ω"):
            yield (
                f"frequency: a point in {unit} is used at any. Leave this out, and allow for it under `budget`.",
                "frequency",
            )
        if self.sensor and unit != "°C":
            yield "sensor: it goes with a point in °C. Leave this out.", "sensor"
        if self.junction is not None and self.sensor not in THERMOCOUPLES:
            yield "junction: it goes with a thermocouple. Give its `sensor`, such as K.", "junction"
        if self.wires and (self.wires not in (2, 4) or not (unit == "Ω" or is_platinum(self.sensor))):
            yield "wires: it is 2 or 4, on a point in ohms.", "wires"
        if self.nulled and (self.frequency or self.value is None):
            yield "nulled: only a DC reading can be nulled. Leave this out.", "nulled"
        if self.zero and not (self.nulled and self.zero.unit == unit):
            yield f"zero: it goes with `nulled: yes`, and is in {unit}.", "zero"
        if self.temperature is not None and not -273.15 < self.temperature < 200:
            yield "temperature: it is in °C, such as 23 °C. Check it.", "temperature"
        if self.load and (unit != "V" or self.value is None):
            yield "load: it goes with the `value` of a voltage. Leave this out.", "load"


@dataclass
class Interpretation:
    """How a table or a DCC was read. It never makes two certificates differ."""

    again: "Callable[[Kind, str | None], Certificate] | None" = None  # for another kind of standard
    kind: Kind | None = None
    item: str = ""
    serials: Sequence[str] = ()
    lacking: Sequence[str] = ()  # of number and date
    unread: Sequence[Problem] = ()
    assumed: Sequence[str] = ()
    doubt: Phrase | None = None
    names: tuple[str | None, str | None] = None, None  # its number and laboratory in the file, whatever the link says
    mark: str | None = None  # simulated or draft, as one of our own DCCs says of itself
    folder: str | None = None  # that of its file, where the register that it was issued into may lie

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Interpretation)

    def __deepcopy__(self, memo: object) -> "Interpretation":
        return self  # `again` holds the whole file


class Certificate(FileModel):
    """A calibration certificate."""

    number: Text
    """The certificate's number."""
    date: CertificateDate
    """The date of calibration. For simulated runs only, it may be written like `90 days ago`."""
    due: CertificateDate | None = None
    """The last day on which the certificate may be relied on. For simulated runs only, also `in 275 days`."""
    laboratory: Text | None = None
    """Who issued it, for the statement of traceability."""
    temperature: Celsius | None = None
    """The ambient temperature of the calibration. The bench's `temperature.reference` goes before it."""
    points: tuple[CertificatePoint, ...] = ()
    """The certified points."""

    _reading: Interpretation = PrivateAttr(default_factory=Interpretation)

    @property
    def reading(self) -> Interpretation:
        return self._reading

    @property
    def doubt(self) -> Phrase | None:
        """In a stored run: why its file, or the standard, would now be refused."""
        return self._reading.doubt

    @property
    def doubts(self) -> list[Phrase]:
        """That of the whole, and those of its points."""
        of_points = dict.fromkeys(doubt for point in self.points for doubt in point.doubts)
        return [self.doubt, *of_points] if self.doubt else list(of_points)

    @model_validator(mode="after")
    def _refuse_slips(self, info: ValidationInfo) -> Self:
        if self._reading.again:  # it has passed, and is now given to a bench
            return self
        checked, slips = info.context if isinstance(info.context, CheckedRows) else (), []
        for place, point in enumerate(self.points):
            if not is_off(point, 0.0) or any(not is_off(point, offset) for offset in self._offsets(point)):
                continue
            assert point.value
            within_U = abs(point.value.value - point.nominal.value) <= point.U.absolute
            if not (self._is_near_zero(point) and (within_U or place in checked)):
                cure = "Check sign and prefix, and give the true value, not its error."
                message = f"value: '{point.value}' is far from the nominal '{point.nominal}'. {cure}"
                slips.append(point.problem(message, "value"))
            elif not within_U:  # a spreadsheet's formula agrees with a slip too
                text = Phrase("{} is far from its nominal, {}.", str(point.value), str(point.nominal))
                point._doubts = (doubt_at(place_of(point), text),)
        if slips:
            raise InputError(*slips)
        return self

    def _offsets(self, point: CertificatePoint) -> list[float]:
        """What the points at zero give for its range."""
        zeros = (each for each in self.points if each.nominal == Quantity(0.0, point.nominal.unit))
        return [zero.value.value for zero in zeros if zero.value and zero.range in (None, point.range)]

    def _is_near_zero(self, point: CertificatePoint) -> bool:
        """There an offset, or the last digit, may be as large as the level."""
        assert point.value
        if kind_of(point.nominal.unit).origin:
            return False
        levels = (abs(each.nominal.value) for each in self.points if each.nominal.unit == point.nominal.unit)
        top = point.range.value if point.range else max(levels)
        return max(abs(point.nominal.value), abs(point.value.value)) <= top / 10

    def conflicts(self) -> Iterator[Conflict]:
        if self.due is not None and self.due < self.date:
            yield f"due: {self.due} is before the date of calibration, {self.date}. Check both.", "due"
        seen = set()
        for index, point in enumerate(self.points):
            if point.date and point.date > self.date:
                yield (
                    f"date: {point.date} is after the certificate's, {self.date}. Check both.",
                    "points",
                    index,
                    "date",
                )
            kind = point.ac_dc is None, point.side == "measure"
            conditions = point.conditions._replace(temperature=None, date=None), kind
            if conditions in seen:
                cure = "Remove one, or tell them apart by frequency, current or range."
                yield f"The point at {point.nominal} is given twice. {cure}", "points", index
            seen.add(conditions)


def doubt_at(place: Place, what: Phrase) -> Phrase:
    return Phrase("Line {} of {}: {}", place.line or 1, PurePath(place.file).name, what)


def is_off(point: CertificatePoint, offset: float) -> bool:
    nominal, unit = point.nominal.value, point.nominal.unit
    if point.value and kind_of(unit).origin:  # an error that is typed for the value is found down to a few degrees
        return abs(point.value.value - nominal) > MAX_ERROR * size(nominal, unit) / 2
    return bool(point.value and nominal and abs(point.value.value - offset - nominal) > MAX_ERROR * abs(nominal))

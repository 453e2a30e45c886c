"""A bench: the lab's instruments and standards, their addresses, limits and certificates."""

import math
from collections.abc import Iterator
from typing import Any, Literal

from pydantic import Field

from calexec.conditions import Conditions
from calexec.files.certificates.model import CertificatePoint
from calexec.files.errors import suggest
from calexec.files.models.ambient import AmbientLogger
from calexec.files.models.linked import LinkedCertificate, LinkedSpecification, LinkedTable
from calexec.files.models.party import Laboratory
from calexec.files.models.simulation import Simulation
from calexec.files.models.uncertain import Term, Uncertain, UncertainHenries, UncertainOhms
from calexec.files.parsing.model import Conflict, FileModel, Model
from calexec.files.parsing.types import (
    Allowance,
    Amps,
    AnyAllowance,
    AnyLevel,
    Celsius,
    Digit,
    Farads,
    Henries,
    Hertz,
    Kelvin,
    Level,
    Number,
    Ohms,
    PerKelvin,
    Seconds,
    SensorName,
    SignedAllowance,
    Text,
    Volts,
)
from calexec.quantities import kind_of

NEAR_MARKED = 0.1  # how far a point may be from the marked value of a standard that cannot be adjusted

StandardKind = Literal["shunt", "resistor", "capacitor", "voltage-reference", "transducer", "coil"]

_LABORATORY = 23.0  # °C
_MILLIVOLT_RANGES = 0.33  # V: no calibrator's reach further
_THEIR_RESISTANCE = 40.0, 70.0  # Ω: calibrators have 50 or 65


class Duty(Model):
    """How long a part may carry a high current."""

    above: Amps
    """Up to this current, it needs no pause."""
    at_most: Seconds
    """The longest time at a higher current."""
    rest: Seconds
    """The time to cool down afterwards."""

    def conflicts(self) -> Iterator[Conflict]:
        if self.above < 0 or not self.at_most:
            yield "duty: write it like {above: 11 A, at_most: 2 min, rest: 8 min}.", "at_most"


class Limits(Model):
    """What must never be exceeded, not even between two commands."""

    voltage: Volts | None = None
    """The highest voltage that it may give or take. A source needs this for hazardous voltage."""
    current: Amps | None = None
    """The highest current. For a coil, that in its wire."""
    duty: Duty | None = None
    """How long it may carry a high current, and how long it must then rest."""
    frequency: tuple[Hertz, Hertz] | None = None
    """The lowest and highest frequency of an AC signal."""
    volts_per_hertz: Number | None = None
    """A divider's limit on volts per hertz."""
    temperature_rise: Kelvin = 20.0
    """The most that a shunt may heat itself."""


class Drift(Model):
    """The change of a standard's true value in a year, counted from its certificate's date."""

    per_year: SignedAllowance | None = None
    """The known, signed change, which is corrected for."""
    within: Allowance
    """The half-width of what is not known about a year's change."""


class Bath(Model):
    """A shunt's voltage drop at one current, in a bath."""

    temperature: Celsius
    """The bath's temperature."""
    drop: Volts
    """The voltage drop."""


class Temperature(Model):
    """How a standard's true value depends on temperature."""

    reference: Celsius | None = None
    """The temperature at which the certificate holds. Left out: as the certificate says, or else 23 °C."""
    coefficient: PerKelvin | None = None
    """The known, signed coefficient, which is corrected for."""
    baths: tuple[Bath, Bath] | None = None
    """Two measurements that give the coefficient."""
    within: PerKelvin | None = None
    """A bound on what is not known about the coefficient."""

    def conflicts(self) -> Iterator[Conflict]:
        if self.baths and (self.baths[0].temperature == self.baths[1].temperature or not self.baths[0].drop):
            yield "baths: they give no coefficient. Give two temperatures, and the drop at each.", "baths"

    @property
    def alpha(self) -> float | None:
        if self.baths is None:
            return self.coefficient
        first, second = self.baths
        return (second.drop - first.drop) / ((second.temperature - first.temperature) * first.drop)


class Heating(Model):
    """A shunt's steady state at one current."""

    current: Amps
    """The current."""
    rise: Kelvin
    """The rise in temperature."""
    resistance: Ohms | None = None
    """The resistance, for `self_heating: correct`."""


class TransducerTerms(Model):
    """Half-widths, of the reading or, with `of range`, of the full scale."""

    temperature: Allowance | None = None
    """The effect of temperature (Ktemp), over the lab's range of temperature."""
    linearity: Allowance | None = None
    """The linearity (Klin)."""
    offset: Allowance | None = None
    """The offset (Koffset)."""
    drift: Allowance | None = None
    """The drift (Kdrift), for each month since the calibration."""
    frequency: Allowance | None = None
    """The effect of frequency (Kf), for each kHz."""
    specification: Allowance | None = None
    """The maker's figure (Kspec) for all of the above."""
    field_dc: Allowance | None = None
    """The effect of magnetic fields (Kfield) at DC."""
    field_ac: Allowance | None = None
    """The effect of magnetic fields (Kfield) at AC."""


class OutputResistance(Model):
    """The output resistance of a source of voltage on its lower ranges, or of a reference's lower outputs."""

    below: Volts
    """It holds below this level, and down to the `below` of the next lower entry."""
    resistance: UncertainOhms
    """The output resistance."""

    def conflicts(self) -> Iterator[Conflict]:
        if self.below <= 0:
            yield "below: it is a magnitude, such as 220 mV.", "below"


class Equipment(Model):
    """What instruments and standards have in common."""

    description: Text | None = None
    """What it is, for the certificate."""
    model: Text | None = None
    """The model, such as 5720A. An instrument that answers is checked against it."""
    serial: Text | None = None
    """The serial number. An instrument that answers is checked against it."""
    limits: Limits = Field(default_factory=Limits)
    """What must never be exceeded."""
    certificate: LinkedCertificate | None = None
    """The certificate, or the name of its YAML, CSV, XLSX or DCC file."""
    specification: LinkedSpecification | None = None
    """A bundled specification's name, or a file. It covers what the certificate does not."""
    practices: tuple[Text, ...] = ()
    """Those of its specification's `practices` that the lab keeps, such as `ohms-zero-12h`."""
    drift: Drift | None = None
    """Drift since the calibration."""
    temperature: Temperature | None = None
    """Dependence on temperature."""
    budget: dict[str, Term] = Field(default_factory=dict)
    """Budget lines of its own. Where it has no certificate, they alone give its uncertainty."""
    intrinsic: bool = False
    """It realises the unit itself, and so is traceable with no certificate. `driver: josephson` always is."""
    output_resistance: UncertainOhms | None = None
    """The output resistance of a divider, a voltage reference, or a source whose driver does not know it."""
    output_resistances: tuple[OutputResistance, ...] = ()
    """Of a source or a voltage reference, by level. Higher levels use `output_resistance`."""

    @property
    def assumed(self) -> tuple[str, ...]:
        return self.specification.assumes if self.specification else ()

    @property
    def kept_practices(self) -> tuple[str, ...]:
        """In words."""
        return tuple(self.specification.practices[name].means for name in self.practices) if self.specification else ()

    def calibrated_at(self, point: CertificatePoint | None = None) -> float:
        """The temperature at which this point holds, or else the certificate as a whole."""
        stated = (
            point.temperature if point else None,
            self.temperature.reference if self.temperature else None,
            self.certificate.temperature if self.certificate else None,
        )
        return next((each for each in stated if each is not None), _LABORATORY)

    def resistance_at(self, level: float, is_calibrator: bool = False) -> Uncertain | None:
        """The output resistance that the bench states for this voltage."""
        lower = [each for each in self.output_resistances if abs(level) < each.below]
        if lower:
            return min(lower, key=lambda each: each.below).resistance
        above_its_ranges = is_calibrator and self.may_mean_millivolt_ranges(level)
        return None if above_its_ranges else self.output_resistance

    def may_mean_millivolt_ranges(self, level: float) -> bool:
        """Whether its one `output_resistance` is what a calibrator has on lower ranges only than this level's."""
        if self.output_resistances or not self.output_resistance or abs(level) < _MILLIVOLT_RANGES:
            return False
        low, high = _THEIR_RESISTANCE
        return isinstance(self, InstrumentEntry) and low <= self.output_resistance.value <= high

    def conflicts(self) -> Iterator[Conflict]:
        known = self.specification.practices if self.specification else {}
        for place, name in enumerate(self.practices):
            if name not in known:
                cure = suggest(name, known) or f" It has: {', '.join(known) or 'none'}."
                yield f"practices: its specification has no practice '{name}'.{cure}", "practices", place
        levels = [each.below for each in self.output_resistances]
        if len(set(levels)) < len(levels):
            yield "output_resistances: two entries have the same `below`. Keep one.", "output_resistances"
        if self.intrinsic and not self.budget:
            yield "intrinsic: its uncertainty then comes from its `budget`. Give it one.", "intrinsic"


class OutputImpedance(Model):
    """A divider's output impedance at one setting."""

    ratio: Number
    """The setting."""
    resistance: UncertainOhms
    """The output resistance, Rs."""
    inductance: UncertainHenries
    """The output inductance Ls, in series with Rs."""


class InstrumentEntry(Equipment):
    """An instrument: something that is set or read, over a bus or by hand."""

    driver: Text
    """A driver's name from `calexec list`, or `manual`."""
    resource: Text | None = None
    """The VISA address."""
    adapter: Text | None = None
    """The address of its Prologix adapter."""
    link: dict[str, Any] = Field(default_factory=dict)
    """Settings of the link that differ from the driver's, such as `baud_rate`."""
    options: dict[str, Any] = Field(default_factory=dict)
    """The driver's own options."""
    table: LinkedTable = None
    """The file that describes a `scpi-meter`. With a bundled SCPI driver, it replaces that driver's own table."""
    resolution: Digit | None = None
    """One digit of an instrument that is set or read by hand."""
    input_resistance: UncertainOhms | None = None
    """The input resistance of a divider, or of a meter whose driver does not know it."""
    input_capacitance: Farads = 0.0
    """The capacitance in parallel with `input_resistance`."""
    output_inductance: UncertainHenries | None = None
    """The inductance in series with a divider's `output_resistance`."""
    output_impedances: tuple[OutputImpedance, ...] = ()
    """A divider's output impedance at each ratio. Ratios that are not listed use the two keys above."""
    repeatability: Allowance | None = None
    """The known standard deviation of a meter's mean from series to series. Its type A term is never less."""

    @property
    def driver_options(self) -> dict[str, Any]:
        return self.options if self.table is None else {**self.options, "table": self.table}

    def output_impedance(self, ratio: float) -> tuple[Uncertain | None, Uncertain | None]:
        own = next((each for each in self.output_impedances if math.isclose(each.ratio, ratio)), None)
        return (own.resistance, own.inductance) if own else (self.output_resistance, self.output_inductance)


class StandardEntry(Equipment):
    """A part that takes no commands, such as a shunt, as a standard or as an item."""

    kind: StandardKind
    """What it is."""
    nominal: Level | None = None
    """Its marked value, a transducer's ratio, or a coil's turns. Left out: that of its certificate."""
    outputs: tuple[Volts, ...] = ()
    """A voltage reference's further outputs, such as 1.018 V. Those on its certificate need not be listed."""
    heating: tuple[Heating, ...] = ()
    """A shunt's rise in temperature against current."""
    inductance: Henries | None = None
    """A shunt's residual inductance."""
    secondary: Literal["A", "V"] = "A"
    """The unit of a transducer's secondary signal."""
    full_scale: Amps | None = None
    """A transducer's rated primary current."""
    terms: TransducerTerms = Field(default_factory=TransducerTerms)
    """A transducer's budget terms."""

    def conflicts(self) -> Iterator[Conflict]:
        yield from super().conflicts()
        for key in ("output_resistance", "output_resistances"):
            if getattr(self, key) and self.kind != "voltage-reference":
                yield f"{key}: a {self.kind} has none. Remove it.", key
        if self.kind == "coil" and not (self.nominal and self.nominal.is_bare and self.nominal.value >= 1):
            yield "nominal: for a coil it is the number of turns, such as 50.", "nominal"
        if self.kind == "capacitor" and self.nominal and self.nominal.unit != "F":
            yield "nominal: for a capacitor it is in farads, such as 100 nF.", "nominal"
        if self.heating and not any(row.current for row in self.heating):
            yield "heating: it says nothing of any current. Add a row, such as {current: 10 A, rise: 5 K}.", "heating"

    @property
    def marked(self) -> float | None:
        if self.nominal is not None:
            return self.nominal.value
        return self.certificate.points[0].nominal.value if self.certificate and self.certificate.points else None

    @property
    def output_levels(self) -> list[float]:
        """Of a voltage reference: the nominal value of each output."""
        certified = [point.nominal.value for point in self.certificate.points] if self.certificate else []
        outputs: list[float] = []
        for each in (self.marked or 0.0, *self.outputs, *certified):
            if not any(math.isclose(abs(each), abs(other), rel_tol=0.005) for other in outputs):
                outputs.append(each)
        return outputs

    def output_near(self, level: float) -> float:
        return min(self.output_levels, key=lambda each: abs(abs(each) - abs(level)))

    def marked_for(self, level: float) -> tuple[float, str]:
        """With its unit. A voltage reference gives its nearest output, in either polarity."""
        if self.kind == "voltage-reference":
            return math.copysign(self.output_near(level), level), "V"
        return self.marked or 0.0, "F" if self.kind == "capacitor" else "Ω"

    def serves(self, level: float, unit: str, frequency: float) -> bool:
        """Whether it can be what is given at such a point."""
        marked, its_unit = self.marked_for(level)
        return unit == its_unit and not frequency and abs(marked - level) <= NEAR_MARKED * abs(marked)

    def terminals_of(self, output: float) -> str:
        """A voltage reference's further outputs go by their voltage."""
        return "output" if output == self.marked else f"{output:g} V"


class Capability(Model):
    """One line of the lab's calibration and measurement capability (CMC)."""

    levels: tuple[AnyLevel, AnyLevel]
    """The lowest and highest magnitude. Temperatures have their sign."""
    sensor: SensorName | None = None
    """For a temperature: the one sensor for which the line holds. Left out: any."""
    frequency: tuple[Hertz, Hertz] = (0.0, 0.0)
    """The band. Left out for DC."""
    U: AnyAllowance
    """The least expanded uncertainty that the lab may report, at a coverage of about 95 %."""

    def covers(self, conditions: Conditions) -> bool:
        """A span through zero, such as -10 V to 10 V, goes by the sign. Any other holds for both polarities."""
        level, unit, frequency, *_ = conditions
        if unit == "%" and self.levels[1].relative:
            level, unit = level / 100, ""
        low, high = sorted(each.value for each in self.levels)
        has_polarity = low * high >= 0 and not kind_of(unit).least_size
        within = low <= level <= high or (has_polarity and low <= -level <= high)
        if self.sensor not in (None, conditions.sensor):
            return False
        return within and unit == self.levels[0].unit and min(self.frequency) <= frequency <= max(self.frequency)


class Bench(FileModel):
    """A bench file."""

    name: Text = "Bench"
    """The bench's name."""
    visa: Text | None = None
    """PyVISA's backend, such as "@py". Left out: the vendor's VISA if there is one, else pyvisa-py."""
    laboratory: Laboratory | None = None
    """Who issues the certificates."""
    instruments: dict[str, InstrumentEntry] = Field(default_factory=dict)
    """The instruments, by the names that procedures use."""
    standards: dict[str, StandardEntry] = Field(default_factory=dict)
    """Shunts, resistors, capacitors, voltage references, transducers and coils, by name."""
    cmc: tuple[Capability, ...] = ()
    """The lab's smallest uncertainties (CMC). U is never reported below these."""
    ambient: AmbientLogger | None = None
    """Where the temperature and humidity are read during a run."""
    on_finish: tuple[Text, ...] = ()
    """A program and its arguments, called without a shell at the end of a run, with the status and the run folder."""
    simulation: Simulation = Field(default_factory=Simulation)
    """Hidden errors and faults of the simulated twin."""

    def __getitem__(self, name: str) -> InstrumentEntry | StandardEntry:
        return self.instruments.get(name) or self.standards[name]

    def __contains__(self, name: object) -> bool:
        return name in self.instruments or name in self.standards

    @property
    def part_names(self) -> list[str]:
        return [*self.instruments, *self.standards]

    def name_hint(self, name: str) -> str:
        """To follow the news that no part has this name."""
        return suggest(name, self.part_names) or f" It has: {', '.join(self.part_names) or 'nothing'}."

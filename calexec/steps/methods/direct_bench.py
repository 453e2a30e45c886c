"""The bench's side of a direct comparison: what goes on which posts, the null, and the readings."""

from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from statistics import fmean

from calexec.bench import wiring
from calexec.bench.four_wire import wires_of, with_wires
from calexec.bench.hookup import COPPER, OPEN, SHORT, Connection, Hookup, Port
from calexec.bench.insulation import insulation_test, voltage_in
from calexec.bench.session import Session
from calexec.budget.rounding import format_si
from calexec.conditions import Conditions, function_key
from calexec.errors import Stop
from calexec.files.models.bench import NEAR_MARKED
from calexec.files.models.readings import Readings
from calexec.phrase import Phrase
from calexec.quantities import kind_of
from calexec.sensors import Thermocouple
from calexec.steps.shared.conversion import Conversion
from calexec_drivers.base import input_posts, output_posts
from calexec_drivers.roles import MeterSetup, Signal

ZEROS = ("short", "open")


def series_label(kind: str, place: int, count: int) -> str:
    return kind if count == 1 else f"{kind} {place + 1}"


def left_open(meters: Iterable[str]) -> Hookup:
    return Hookup((), tuple(Phrase("Leave the inputs of {} open.", meter) for meter in meters))


@dataclass
class Comparison:
    """One point: a `source` (an instrument, a fixed standard, a short or an open), and the meters that read it."""

    session: Session
    conversion: Conversion
    source: str
    meters: list[str]
    four_wire: bool | None = None
    posts: str | None = None
    readings: Readings | None = None
    settle: float | None = None

    def __post_init__(self) -> None:
        session, conversion = self.session, self.conversion
        self.point = conversion.point
        has_two_posts = session.by_hand(self.meters[0]) or "continuity" in (function_key(self.point.function) or "")
        usual = bool(self.point.sensor) or not has_two_posts  # two leads cost an RTD half a kelvin
        range = self.point.range_name if conversion.is_direct else None
        self.signal = with_wires(conversion.signal, usual, self.four_wire, range)  # what is on the leads
        self.wires = wires_of(self.signal)
        shown, read = (self._wired(each) for each in (conversion.shown, conversion.read_by_standard))
        item_gives = self.source not in (conversion.standard, *ZEROS)
        self.given, self.expected = (shown, read) if item_gives else (self.signal, shown)
        self.driver = None if self.source in ZEROS else session.station.drivers.get(self.source)
        self.fixed = None if self.source in ZEROS else session.bench.standards.get(self.source)
        self.setups: dict[str, MeterSetup] = {}
        self.zeros: dict[str, float] = {}  # what each meter read at the null, where leads add to a reading

    def _wired(self, signal: Signal) -> Signal:
        carrier = signal.carrier and self._wired(signal.carrier)
        return replace(signal, four_wire=self.signal.four_wire, carrier=carrier)

    @property
    def working(self) -> list[str]:
        return [meter for meter in self.meters if meter not in self.session.lost]

    def connect(self) -> None:
        """Outputs are off, and stay off until each meter is on its function and range."""
        if self.fixed:
            marked, unit = self.fixed.marked_for(level := self.signal.level)
            if not self.fixed.serves(level, self.signal.unit, self.signal.frequency):
                cure = f"Use a point within {NEAR_MARKED:.0%} of that."
                raise Stop(f"{self.source} is {format_si(marked, unit)} DC. {cure}")
            if unit == "V":  # it cannot be switched off
                self._configure()
        whole = self._hookup(self.source, self.meters)
        stays = self.session.is_made(whole) and all(map(self._may_stay, self.meters))
        self.wired = self.meters if stays else self.working
        self.session.connect(self._hookup(self.source, self.wired))
        self._configure()

    def _may_stay(self, meter: str) -> bool:
        """An item that is lost stays on its last function and range. A meter starts on volts."""
        session, unit = self.session, self.expected.unit
        if (session.reads(meter) or "V") != unit:
            return False
        if unit != "A" or meter not in session.lost or not session.prompter.operator.works_the_bench:
            return True
        return abs(self.expected.level) <= session.meter_setting(meter)[1].full_scale  # or it may trip the source

    def _configure(self) -> None:
        equation = self.conversion.equation if self.expected.carrier and self.given is self.signal else None
        self.setups = {meter: self.session.configure(meter, self.expected, shows=equation) for meter in self.working}

    def _hookup(self, source: str, meters: list[str]) -> Hookup:
        signal, amps, coil = self.signal, self.signal.unit == "A", self.conversion.coil
        if source == self.source == "open":
            return left_open(meters)
        inputs = [(Port(meter, "current" if amps else "input"), self._meter_posts(meter)) for meter in meters]
        notes: tuple[str, ...] = ()
        if self.wires == 2:
            notes += (wiring.TWO_WIRE,)

        def joining(*ends: tuple[Port, str]) -> Connection:
            ports, posts = zip(*ends, strict=True)
            return Connection(ports, amps, False, signal.four_wire, posts if any(posts) else (), self._wire(source))

        if source == "short":
            if self.source != "short":
                notes += (Phrase("Take the leads off {}, and join their ends.", self.source),)
            return Hookup(tuple(joining(end, (SHORT, "")) for end in inputs), notes)
        if source == "open":
            note = Phrase("Take the leads off {}, and leave them lying as they are.", self.source)
            return Hookup(tuple(joining(end, (OPEN, "")) for end in inputs), (note,))
        if self.fixed and self.fixed.kind == "voltage-reference":
            level = self.fixed.output_near(signal.level)
            connection = joining((Port(source, self.fixed.terminals_of(level)), ""), *inputs)
            return Hookup((replace(connection, crossed=level * signal.level < 0),), notes)
        output = Port(source, "sense" if self.fixed and signal.unit == "Ω" else "output")
        posts = output_posts(self.driver, self.given.on_terminals)
        if coil:
            jaws = ((Port(meter, "jaws"), self.posts or "") for meter in meters)
            connections = (
                joining((output, posts), (Port(coil, "winding"), "")),
                joining((Port(coil, "bundle"), ""), *jaws),
            )
            return Hookup(connections, (wiring.CLAMPED,))
        return Hookup((joining((output, posts), *inputs),), notes)

    def _wire(self, source: str) -> str | None:
        """Between two instruments that each compensate for their own junction, only the thermocouple's alloys do."""
        if source in ZEROS or not isinstance(self.conversion.sensor, Thermocouple):
            return None
        return COPPER if self.point.junction else self.point.sensor

    def _meter_posts(self, meter: str) -> str:
        if self.posts:
            return self.posts
        range = self.point.range_name if self.expected.unit == self.point.nominal.unit else None
        return input_posts(self.session.meter(meter), self.session.as_taken_by(meter, self.expected), range)

    @property
    def leads_matter(self) -> bool:
        """A null costs a person a reading, which is wasted where the leads are well under one digit."""
        leads = 0.0 if self.wires == 4 else kind_of(self.expected.unit).leads
        return bool(leads) and any(
            not self.session.by_hand(meter) or setup.resolution < 5 * leads for meter, setup in self.setups.items()
        )

    def specified_with_null(self, relied_on: bool) -> bool:
        def assumes_null(meter: str, setup: MeterSetup) -> bool:
            entry, expected = self.session.bench[meter], self.expected
            use = Conditions(expected.level, expected.unit, range=setup.range or None, wires=self.wires)
            use = self.session.ranges.table(meter).named(use._replace(function=expected.function))
            rows = entry.specification.rows_at(use, entry.practices) if entry.specification else []
            return any(row.nulled for row in rows)

        return relied_on and any(assumes_null(meter, setup) for meter, setup in self.setups.items())

    def null(self, on_source: bool) -> None:
        """Against the source's own zero where that is known, which needs no change of leads."""
        zero = replace(self.signal, level=0.0)
        if on_source and self.driver and self._zero_is_known() and self._same_posts(zero):
            self._give("null", zero)
            self._take("zero", 0.0)
            self.session.standby(self.source)
            return
        if zero.unit != "A":  # a source in standby gives no current
            self.session.connect(self._hookup(kind_of(zero.unit).zero_by, self.wired))
        self.session.note("null", setting=None)
        self.session.settle(self.settle)
        self._take("zero", 0.0)
        self.session.connect(self._hookup(self.source, self.wired))

    def _same_posts(self, zero: Signal) -> bool:
        return output_posts(self.driver, zero) == output_posts(self.driver, self.signal)

    def _zero_is_known(self) -> bool:
        entry, unit = self.session.bench[self.source], self.signal.unit
        if unit == "F" or self.conversion.coil:  # no calibrator gives 0 F, and a clamp is zeroed with no current
            return False
        points = entry.certificate.points if entry.certificate else ()
        specification = entry.specification
        return any(point.nominal.unit == unit and not point.nominal.value for point in points) or bool(
            specification and (specification.from_instrument or specification.rows_at(Conditions(0.0, unit)))
        )

    def read_less_own_zero(self) -> None:
        """The item's zero is read once, and serves until the leads or the meter's range give a reason for another."""
        session, (meter,) = self.session, self.meters
        key, range = (self.source, meter, self.signal.unit, self.wires), self.setups[meter].range
        on_range, self.zeros[meter] = session.own_zeros.pop(key, (None, 0.0))
        if on_range is None or range < on_range or (range > on_range and self.specified_with_null(True)):
            self._give("null", replace(self.given, level=0.0))
            self._take("zero", 0.0)
            on_range = range
        self.read()
        session.note("given", own_zero=True)
        session.own_zeros[key] = on_range, self.zeros[meter]

    def read(self) -> None:
        setups = {meter: self.setups.get(meter) for meter in self.wired}
        self.session.note(
            "given",
            wires=self.wires,
            resistance=self.driver.output_resistance(self.given.on_terminals) if self.driver else None,
            inputs={meter: [it.resistance, it.capacitance] if it else [None, 0.0] for meter, it in setups.items()},
        )
        self.give()
        # However far a zero is off, nothing else could have been connected by mistake.
        self._take("indication", None if self.source in ZEROS else self.expected.level)

    def give(self) -> None:
        self._give("given", self.given)

    def _give(self, label: str, signal: Signal) -> None:
        if self.driver:
            shown = self.session.apply(self.source, signal)
            fixed = self.driver.resolution(signal.on_terminals) is None
            counted = {"frequency": shown.on_terminals.frequency} if self.conversion.equation else {}
            self.session.note(label, setting=shown.level, fixed=fixed, **counted)
        else:
            marked = self.fixed.marked_for(self.signal.level)[0] if self.fixed else None
            self.session.note(label, setting=marked, fixed=True)
        self.session.settle(self.settle)

    def under_test_voltage(self) -> AbstractContextManager[None]:
        """An insulation tester is read like an ohmmeter, but only while it gives its voltage."""
        volts = voltage_in(self.expected.function) if self.signal.is_resistive else None
        standard = None if self.source in ZEROS else self.source
        return insulation_test(self.session, self.meters[0], volts, standard) if volts else nullcontext()

    def _take(self, kind: str, expected: float | None) -> None:
        labels = {meter: series_label(kind, place, len(self.meters)) for place, meter in enumerate(self.meters)}
        above = self.zeros if kind == "indication" else {}
        series = {labels[meter]: (meter, expected and expected + above.get(meter, 0.0)) for meter in self.working}
        with self.under_test_voltage():
            read = self.session.read_together(series, self.readings, apart=len(self.meters) > 1)
        if kind == "zero" and kind_of(self.expected.unit).leads:
            self.zeros = {series[label][0]: fmean(readings) for label, readings in read.items()}

"""The bench's side of a direct comparison: what goes on which posts, the null, and the readings."""

from dataclasses import dataclass, replace

from calexec.bench import wiring
from calexec.bench.four_wire import wires_of, with_wires
from calexec.bench.hookup import SHORT, Connection, Hookup, Port
from calexec.bench.session import Session
from calexec.budget.rounding import format_si
from calexec.conditions import Conditions
from calexec.errors import Stop
from calexec.files.models.bench import NEAR_MARKED
from calexec.files.models.readings import Readings
from calexec.phrase import Phrase
from calexec.program.step import Point
from calexec.steps.shared.loading import LEADS
from calexec_drivers.base import input_posts, output_posts
from calexec_drivers.roles import MeterSetup

ZEROS = {"short": "VΩ", "open": "A"}  # and the units in which each is zero


def series_label(kind: str, place: int, count: int) -> str:
    return kind if count == 1 else f"{kind} {place + 1}"


@dataclass
class Comparison:
    """One point: a `source` (an instrument, a fixed standard, a short or an open), and the meters that read it."""

    session: Session
    point: Point
    source: str
    meters: list[str]
    four_wire: bool | None
    posts: str | None
    readings: Readings | None
    settle: float | None

    def __post_init__(self) -> None:
        session = self.session
        usual = not session.by_hand(self.meters[0])
        self.signal = with_wires(self.point.signal, usual, self.four_wire, self.point.range_name)
        self.wires = wires_of(self.signal)
        self.driver = None if self.source in ZEROS else session.station.drivers.get(self.source)
        self.fixed = None if self.source in ZEROS else session.bench.standards.get(self.source)
        self.setups: dict[str, MeterSetup] = {}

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
        session, unit = self.session, self.signal.unit
        if (session.reads(meter) or "V") != unit:
            return False
        if unit != "A" or meter not in session.lost or not session.prompter.operator.works_the_bench:
            return True
        return abs(self.signal.level) <= session.meter_setting(meter)[1].full_scale  # or its shunt may trip the source

    def _configure(self) -> None:
        self.setups = {meter: self.session.configure(meter, self.signal) for meter in self.working}

    def _hookup(self, source: str, meters: list[str]) -> Hookup:
        signal, amps = self.signal, self.signal.unit == "A"
        if source == "open":
            return Hookup((), tuple(Phrase("Leave the inputs of {} open.", meter) for meter in meters))
        inputs = [(Port(meter, "current" if amps else "input"), self._meter_posts(meter)) for meter in meters]
        notes: tuple[str, ...] = ()
        if self.wires == 2:
            notes += (wiring.TWO_WIRE,)

        def joining(*ends: tuple[Port, str]) -> Connection:
            ports, posts = zip(*ends, strict=True)
            return Connection(ports, series=amps, four_wire=signal.four_wire, posts=posts if any(posts) else ())

        if source == "short":
            if self.source != "short":
                notes += (Phrase("Take the leads off {}, and join their ends.", self.source),)
            return Hookup(tuple(joining(end, (SHORT, "")) for end in inputs), notes)
        if self.fixed and self.fixed.kind == "voltage-reference":
            level = self.fixed.output_near(signal.level)
            connection = joining((Port(source, self.fixed.terminals_of(level)), ""), *inputs)
            return Hookup((replace(connection, crossed=level * signal.level < 0),), notes)
        output = Port(source, "sense" if self.fixed and signal.unit == "Ω" else "output")
        posts = output_posts(self.driver, signal)
        return Hookup((joining((output, posts), *inputs),), notes)

    def _meter_posts(self, meter: str) -> str:
        return self.posts or input_posts(self.session.driver(meter), self.signal, self.point.range_name)

    @property
    def leads_matter(self) -> bool:
        """A null costs a person a reading, which is wasted where the leads are well under one digit."""
        return self.wires == 2 and any(
            not self.session.by_hand(meter) or setup.resolution < 5 * LEADS for meter, setup in self.setups.items()
        )

    def specified_with_null(self, relied_on: bool) -> bool:
        def assumes_null(meter: str, setup: MeterSetup) -> bool:
            entry = self.session.bench[meter]
            use = Conditions(self.signal.level, self.signal.unit, range=setup.range or None, wires=self.wires)
            use = self.session.ranges.table(meter).named(use)
            rows = entry.specification.rows_at(use, entry.practices) if entry.specification else []
            return any(row.nulled for row in rows)

        return relied_on and any(assumes_null(meter, setup) for meter, setup in self.setups.items())

    def null(self, on_source: bool) -> None:
        """Against the source's own zero where that is known, which needs no change of leads."""
        zero = replace(self.signal, level=0.0)
        same_posts = output_posts(self.driver, zero) == output_posts(self.driver, self.signal)
        if on_source and self.driver and same_posts and self._zero_is_known():
            self._give("null", 0.0)
            self._take("zero", 0.0)
            self.session.standby(self.source)
            return
        if zero.unit != "A":  # a source in standby gives no current
            self.session.connect(self._hookup("short", self.wired))
        self.session.note("null", setting=None)
        self.session.settle(self.settle)
        self._take("zero", 0.0)
        self.session.connect(self._hookup(self.source, self.wired))

    def _zero_is_known(self) -> bool:
        entry, unit = self.session.bench[self.source], self.signal.unit
        points = entry.certificate.points if entry.certificate else ()
        specification = entry.specification
        return any(point.nominal.unit == unit and not point.nominal.value for point in points) or bool(
            specification and (specification.from_instrument or specification.rows_at(Conditions(0.0, unit)))
        )

    def read(self) -> None:
        setups = {meter: self.setups.get(meter) for meter in self.wired}
        self.session.note(
            "given",
            wires=self.wires,
            resistance=self.driver.output_resistance(self.signal) if self.driver else None,
            inputs={meter: [it.resistance, it.capacitance] if it else [None, 0.0] for meter, it in setups.items()},
        )
        self._give("given", self.signal.level)
        # However far a zero is off, nothing else could have been connected by mistake.
        self._take("indication", None if self.source in ZEROS else self.signal.level)

    def _give(self, label: str, level: float) -> None:
        if self.driver:
            signal = replace(self.signal, level=level)
            fixed = self.driver.resolution(signal) is None
            self.session.note(label, setting=self.session.apply(self.source, signal).level, fixed=fixed)
        else:
            marked = self.fixed.marked_for(self.signal.level)[0] if self.fixed else None
            self.session.note(label, setting=marked, fixed=True)
        self.session.settle(self.settle)

    def _take(self, kind: str, expected: float | None) -> None:
        labels = {meter: series_label(kind, place, len(self.meters)) for place, meter in enumerate(self.meters)}
        series = {labels[meter]: (meter, expected) for meter in self.working}
        self.session.read_together(series, self.readings, apart=len(self.meters) > 1)

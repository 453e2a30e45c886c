"""Small steps that set the bench up. What they set stays until a later step changes it."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import ClassVar, Literal, Self

from pydantic import Field, PrivateAttr, field_validator

from calexec.bench.four_wire import wires_of, with_wires
from calexec.bench.hookup import Connection, Hookup, Port
from calexec.bench.ranges import Wanted
from calexec.bench.session import Session
from calexec.budget.expression import constant
from calexec.conditions import Conditions, is_near
from calexec.errors import Stop
from calexec.events import SeriesEnded
from calexec.files.errors import InputError
from calexec.files.parsing.quantity import parse_reading
from calexec.files.parsing.types import Hertz, Level, Resolution, Seconds, SensorName, Text
from calexec.program.step import Point, Scope, Step
from calexec.quantities import QUANTITIES, kind_of, suits
from calexec.standards.worksheet import Measurand, Variable, Worksheet
from calexec.steps.shared.loading import resistance_by_driver
from calexec.steps.shared.method import level_given
from calexec_drivers.roles import Request, SelfCalibrating, Signal

_TERMINALS = {  # the first is the default
    "source": ("output", "sense"),
    "voltage-reference": ("output",),
    "divider": ("input", "output"),
    "amplifier": ("input", "output"),
    "shunt": ("sense", "current"),
    "resistor": ("sense", "current"),
    "capacitor": ("output",),
    "transducer": ("primary", "secondary"),
    "coil": ("winding", "bundle"),
}


class Connect(Step):
    """Ask the operator to wire the bench as listed, with all outputs off."""

    join: tuple[tuple[Text, ...], ...] = Field(min_length=1)
    """Lists of what is joined, each as `name` or `name.terminals`, such as `dmm.current` or `zener.1.018 V`."""
    four_wire: bool = False
    """The connections have separate sense leads."""
    wiring: Text | None = None
    """A note on leads, guard and earth."""

    @field_validator("join", mode="before")
    @classmethod
    def _nested(cls, groups: object) -> object:
        if isinstance(groups, list) and not all(isinstance(group, list) and len(group) > 1 for group in groups):
            raise ValueError("each entry is a list of two or more, as in [[calibrator, dmm]].")
        return groups

    def parts(self) -> Iterator[tuple[tuple[str, ...], str, tuple[str, ...]]]:
        return ((("join",), port.partition(".")[0], ()) for group in self.join for port in group)

    def holds(self, held: dict[str, int], index: int) -> None:
        for key in [key for key in held if not key.startswith("zero ")]:
            del held[key]
        held["hook-up"] = index

    def acquire(self, point: Point | None, session: Session) -> None:
        connections = []
        for group in self.join:
            ports = tuple(_port(text, session) for text in group)
            series = any(port.terminals in ("current", "primary", "winding") for port in ports)
            connections.append(Connection(ports, series, four_wire=self.four_wire))
        session.all_off()
        session.connect(Hookup(tuple(connections), (self.wiring,) if self.wiring else ()))

    def evaluate(self, point: Point | None, sheet: Worksheet) -> Iterable[Measurand]:
        """Note what is wired, for equations that name it."""
        sheet.set_up.wired[sheet.point] = {text.partition(".")[0] for group in self.join for text in group}
        for name, _, terminals in (text.partition(".") for group in self.join for text in group):
            if (entry := sheet.standards.bench.standards.get(name)) and entry.kind == "voltage-reference":
                level = parse_reading(terminals, "V") if terminals.endswith("V") else entry.marked or 0.0
                sheet.set_up.outputs[name] = entry.output_near(level)
        return ()


def _port(text: str, session: Session) -> Port:
    name, _, terminals = text.partition(".")
    kind = session.station.roles.get(name) or session.bench.standards[name].kind
    if kind == "switch":
        return Port(name, terminals or "common")
    if kind == "voltage-reference" and terminals.endswith("V"):
        entry = session.bench.standards[name]
        with suppress(ValueError):
            level = parse_reading(terminals, "V")
            if is_near(level, output := entry.output_near(level)):
                return Port(name, entry.terminals_of(output))
    choices = ("input", "current", *session.driver(name).inputs, "jaws") if kind == "meter" else _TERMINALS[kind]
    if kind == "source" and terminals in ("input", "current") and session.by_hand(name):  # it may measure too
        return Port(name, terminals)
    if terminals and terminals not in choices:
        raise Stop(f"{name} has no terminals '{terminals}'. It has: {', '.join(dict.fromkeys(choices))}.")
    return Port(name, terminals or choices[0])


class AtLevel(Step):
    """A small step at one level: its own, or the point of an enclosing `repeat`."""

    level: Level | None = None
    """The level. Inside a `repeat`, leave it out to use the point of the `repeat`."""
    frequency: Hertz = 0.0
    """The frequency of `level`. Left out for DC."""
    apply: Level | None = None
    """Where `level` is a frequency: the level of its signal."""
    sensor: SensorName | None = None
    """Where `level` is a temperature: K, Pt100 and so on."""
    four_wire: bool | None = None
    """Use four wires for a resistance. Left out: as the `connect` step says."""
    range: Level | None = None
    """The range to put the meter on. Left out: the point's, if the meter is the item; else the lowest that suits."""
    resolution: Resolution | None = None
    """One digit of the meter on that range."""

    _items: tuple[str, ...] = PrivateAttr(())  # those of its parts that are calibrated

    def meter_name(self) -> str | None:
        return next((name for keys, name, _ in self.parts() if keys == ("meter",)), None)

    def bound(self, scope: Scope) -> Self:
        step = self.model_copy()
        step._items = tuple(name for name in self.part_names() if name in scope.calibrated)
        return step

    def ranges(self, point: Point | None) -> Mapping[str, Wanted]:
        assert point
        wanted = dict.fromkeys(self._items, Wanted(point.nominal.unit, point.range_name, point.resolution))
        if meter := self.meter_name():
            unit, range, resolution = wanted.get(meter, Wanted(point.nominal.unit))
            wanted[meter] = Wanted(unit, self.range.value if self.range else range, self.resolution or resolution)
        return wanted

    def expand(self, point: Point | None) -> Iterator[tuple[Step, Point]]:
        if self.level is None and (point is None or self.frequency or self.apply or self.sensor):
            raise InputError(self.problem("this step needs a `level`, or a `repeat` around it that gives the point."))
        unit = self.level.unit if self.level else point and point.nominal.unit
        for key, given in (("range", self.range), ("resolution", self.resolution)):
            if given and (not (given.unit and suits(given.unit, unit or "")) or not self.meter_name()):
                raise InputError(self.problem(f"`{key}` is that of this step's `meter`, in {unit}.", key))
        try:
            point = point if self.level is None and point else self._own_point(point)
        except ValueError as error:
            cause = str(error).partition("Value error, ")[2].partition(" [type")[0]
            raise InputError(self.problem(f"{cause}.", "level")) from None
        if fault := _beyond_small_steps(point):
            raise InputError(self.problem(fault, "level") if self.level else point.problem(fault))
        yield self, point

    def _own_point(self, outer: Point | None) -> Point:
        """An item stays on the range of the enclosing point, as it must for a zero."""
        own = Point(nominal=self.level, frequency=self.frequency, apply=self.apply, sensor=self.sensor)
        stays = self.meter_name() in self._items and outer and outer.nominal.unit == own.nominal.unit
        if stays and outer and abs(own.nominal.value) <= abs(outer.nominal.value):
            return own.model_copy(update={"range": outer.range, "resolution": outer.resolution})
        return own

    def signal(self, point: Point, session: Session, part: str) -> Signal:
        signal = point.signal if part in self._items else replace(point.signal, function=None)
        if not signal.is_resistive:
            return signal
        connections = session.state.hookup.connections if session.state.hookup else ()
        wired = any(each.four_wire and part in dict(each.ports) for each in connections)
        return with_wires(signal, wired, self.four_wire)

    def require_wired(self, session: Session, name: str) -> None:
        if not (session.state.hookup and name in session.state.hookup.parts):
            raise Stop(f"nothing says how {name} is wired here. Put a `connect` step that names it before this one.")


def _beyond_small_steps(point: Point) -> str | None:
    unit = point.nominal.unit
    taken = ("sensor", "function", "apply") if unit == "Hz" else ("sensor", "function")
    keys = [key for key in point.special_keys() if key not in taken]
    if keys or unit not in QUANTITIES:
        return f"only direct-comparison takes {f'`{keys[0]}`' if keys else f'a point in {unit}'}."
    if unit == "Hz" and not (point.apply and point.apply.value > 0 and kind_of(point.apply.unit).has_ac):
        return "a frequency needs the level of its signal. Give it, as in `apply: 1 V`."
    return "a `sensor` goes with a level in °C." if point.sensor and unit != "°C" else None


class Set(AtLevel):
    """Set a source, switch it on and let it settle. `id` names its certified output for equations."""

    source: Text
    """The source."""
    meter: Text | None = None
    """A meter to put on the right function and range first, as a current source needs."""
    settle: Seconds | None = None
    """The wait after the source reports that it has settled. Left out: a safe time for the instruments."""

    def uses(self) -> Mapping[str, tuple[str, ...]]:
        return {"source": ("source",), "meter": ("meter",)}

    def holds(self, held: dict[str, int], index: int) -> None:
        held[f"source {self.source}"] = index
        for key in [key for key in held if key.startswith("wait ")]:  # those were for the level before
            del held[key]

    def acquire(self, point: Point, session: Session) -> None:
        self.require_wired(session, self.source)
        signal = self.signal(point, session, self.source)
        if self.meter:
            session.standby(self.source)
            session.configure(self.meter, self.signal(point, session, self.meter))
        setting = session.apply(self.source, signal).level
        fixed = session.driver(self.source).resolution(signal.on_terminals) is None
        resistance = resistance_by_driver(session, self.source)
        session.note("output", setting=setting, fixed=fixed, wires=wires_of(signal), source_resistance=resistance)
        session.settle(self.settle)
        session.emit(SeriesEnded(["output"]))

    def evaluate(self, point: Point, sheet: Worksheet) -> Iterable[Measurand]:
        facts, unit = sheet["output"], point.nominal.unit
        if unit == "A":
            sheet.set_up.currents[sheet.point] = abs(facts["setting"])
        use = Conditions(facts["setting"], unit, point.frequency, wires=facts.get("wires"), fixed=facts["fixed"])
        own_function = point.function if self.source in self._items else None
        use = use._replace(side="source", sensor=point.sensor, function=own_function, applied=point.conditions.applied)
        sheet.set_up.settings[self.source] = use
        if self.id:
            sheet.variables[self.id] = Variable(
                unit,
                constant(use.level),
                lambda later: later.given(self.source, use, facts.get("source_resistance")),
                sheet.point,
                truth=lambda true: true("output", self.source).output,
                part=self.source,
                conditions=use._replace(
                    level=level_given(point.nominal.value, sheet, self.source, use.level, use.fixed)
                ),
            )
        return ()


class Standby(Step):
    """Put a source in standby."""

    source: Text | None = None
    """The source. Left out: every source."""

    def uses(self) -> Mapping[str, tuple[str, ...]]:
        return {"source": ("source",)}

    def holds(self, held: dict[str, int], index: int) -> None:
        for key in [f"source {self.source}"] if self.source else [key for key in held if key.startswith("source ")]:
            held[key] = index

    def acquire(self, point: Point | None, session: Session) -> None:
        if self.source:
            session.standby(self.source)
        else:
            session.all_off()


class Route(Step):
    """Close these channels of a switch, and open all others. Sources that are on go to standby meanwhile."""

    switch: Text
    """The switch."""
    channels: tuple[Text, ...] = ()
    """The channels to close."""
    settle: Seconds | None = None
    """The wait afterwards. Left out: a safe time for the instruments."""

    def uses(self) -> Mapping[str, tuple[str, ...]]:
        return {"switch": ("switch",)}

    def holds(self, held: dict[str, int], index: int) -> None:
        held[f"switch {self.switch}"] = index

    def acquire(self, point: Point | None, session: Session) -> None:
        live = sorted(session.state.on)
        session.route(self.switch, *self.channels)
        for source in live:
            session.operate(source)
        session.settle(self.settle)


class Acal(Step):
    """Run a 3458A's ACAL with all outputs off, and let it rest."""

    meter: Text
    """The meter."""
    kind: Literal["dcv", "ac", "ohms", "all"] = "dcv"
    """Which functions of the meter to adjust."""
    rest: Seconds | None = None
    """The wait afterwards. Left out: the maker's advice."""

    outlasts_standby: ClassVar[bool] = True

    def uses(self) -> Mapping[str, tuple[str, ...]]:
        return {"meter": ("meter",)}

    def holds(self, held: dict[str, int], index: int) -> None:
        held.update({key: index for key in held if key.startswith(("source ", "switch ", f"zero {self.meter} "))})

    def acquire(self, point: Point | None, session: Session) -> None:
        meter, hookup = session.driver(self.meter), session.state.hookup
        if not isinstance(meter, SelfCalibrating):
            raise Stop(f"{self.meter} has no ACAL. Leave this step out.")
        session.all_off()
        for switch in list(session.state.routes):
            session.route(switch)
        wired = session.state.joined(Port(self.meter, "input"))
        if hookup and any(port.part in session.bench.standards for port in wired):
            session.prompter.instruct(Request("tell", f"Take the leads off {self.meter} for its ACAL"))
            rest = meter.autocalibrate(self.kind)
            session.prompter.instruct(Request("tell", f"Put the leads back on {self.meter}", detail=hookup.lines()))
        else:
            rest = meter.autocalibrate(self.kind)
        session.wait(rest if self.rest is None else self.rest, "resting after ACAL")

    def evaluate(self, point: Point | None, sheet: Worksheet) -> Iterable[Measurand]:
        for key in [key for key in sheet.variables if key.startswith(f"zero {self.meter} ")]:
            del sheet.variables[key]  # a zero does not outlive an ACAL
        return ()

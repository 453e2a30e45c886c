"""Limits, checked on the state that a command would bring about, before it is sent."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from calexec.bench.hookup import OPEN, SHORT, Hookup, Port
from calexec.bench.signals import as_sine, describe, is_passive
from calexec.bench.station import Station
from calexec.budget.rounding import format_si
from calexec.errors import Stop
from calexec.files.models.bench import Bench, StandardEntry
from calexec.standards.heating import temperature_rise
from calexec_drivers.instruments.manual import Manual
from calexec_drivers.roles import AmplifierLimits, DividerLimits, Signal

_SLACK = 1 + 1e-9  # a level at its limit is allowed, whatever the rounding


@dataclass
class State:
    """The bench as it has been told to be."""

    hookup: Hookup | None = None
    settings: dict[str, Signal] = field(default_factory=dict)
    on: set[str] = field(default_factory=set)
    factors: dict[str, float] = field(default_factory=dict)  # ratios and gains
    routes: dict[str, tuple[str, ...]] = field(default_factory=dict)
    functions: dict[str, str] = field(default_factory=dict)  # the unit that each meter is set to read

    def joined(self, start: Port) -> list[Port]:
        """The other ports on the same net, through closed switches too."""
        groups = [connection.ports for connection in self.hookup.connections] if self.hookup else []
        groups += [tuple(Port(name, end) for end in ("common", *closed)) for name, closed in self.routes.items()]
        net = [start]
        for port in net:
            net += [other for group in groups if port in group for other in group if other not in net]
        return net[1:]


def is_hazardous(signal: Signal) -> bool:
    """Whether it is over the limits for touchable parts in IEC 61010-1."""
    return signal.unit == "V" and abs(as_sine(signal).level) > (30 if signal.frequency else 60)


def check_setting(bench: Bench, source: str, signal: Signal) -> None:
    _require_permission(bench, source, signal)
    check_part(bench, source, signal)


def check_part(bench: Bench, name: str, *signals: Signal) -> None:
    for signal in signals:
        _refuse(_bench_breaches(bench, name, as_sine(signal)), name, signal)


def _require_permission(bench: Bench, source: str, voltage: Signal) -> None:
    if is_hazardous(voltage) and bench[source].limits.voltage is None:
        raise Stop(
            f"{describe(voltage)} is a hazardous voltage. To allow it, give {source} `limits: {{voltage: ...}}` "
            "in the bench."
        )


def check_function(state: State, meter: str, unit: str) -> None:
    """Refuse to switch an ammeter to another function while it carries a current, as that would open the path."""
    stops_being_an_ammeter = state.functions.get(meter) == "A" and unit != "A"
    if not stops_being_an_ammeter:
        return
    for source in sorted(state.on):
        in_its_path = [port.part for port in state.joined(Port(source, "output"))]
        if state.settings[source].unit == "A" and meter in in_its_path:
            raise Stop(f"{meter} carries the current of {source}. Put that in standby first.")


def breach_at(factor: float, bench: Bench, station: Station, state: State) -> str | None:
    """The limit that is broken if the sources give this many times their setting."""
    scaled = {name: x if is_passive(x) else replace(x, level=factor * x.level) for name, x in state.settings.items()}
    try:
        check_state(bench, station, replace(state, settings=scaled))
    except Stop as breach:
        return str(breach).partition(". ")[0]
    return None


def check_state(bench: Bench, station: Station, state: State) -> dict[str, Signal]:
    """Return the highest voltage that each live source brings about, anywhere in the hook-up."""
    return _followed(bench, station, state)[0]


def parts_with_duty(bench: Bench, station: Station, state: State) -> dict[str, bool]:
    """Those that carry a current, and whether it is more than they can without a pause."""
    amps = _followed(bench, station, state)[1]
    duties = {name: duty for name in amps if amps[name] and (duty := bench[name].limits.duty)}
    return {name: amps[name] > duty.above * _SLACK for name, duty in duties.items()}


def _followed(bench: Bench, station: Station, state: State) -> tuple[dict[str, Signal], dict[str, float]]:
    circuit = _Circuit(bench, station, state)
    for name in circuit.references:
        entry = bench.standards[name]
        for output in entry.output_levels:
            circuit.drive(Port(name, entry.terminals_of(output)), Signal(output, "V"))
    highest = {}
    for source in sorted(circuit.live):
        try:
            voltages = circuit.drive(Port(source, "output"), as_sine(setting := state.settings[source]))
        except Stop as breach:
            if not setting.square:
                raise
            raise Stop(f"{breach} ({describe(setting)} counts as a sine with its rms, or with its peak.)") from None
        highest[source] = max(voltages, key=lambda voltage: abs(voltage.level))
        if state.settings[source].unit == "A":
            _require_permission(bench, source, highest[source])
    return highest, circuit.amps


class _Circuit:
    """Follows volts and amps together from a source, at nominal values."""

    def __init__(self, bench: Bench, station: Station, state: State) -> None:
        self.bench, self.station, self.state = bench, station, state
        wired = state.hookup.parts if state.hookup else ()
        self.references = [n for n, e in bench.standards.items() if e.kind == "voltage-reference" and n in wired]
        self.live = {name for name in state.on if not is_passive(state.settings[name])}
        self.amps: dict[str, float] = {}  # the most that each part carries
        self._following: set[str] = set()

    def drive(self, start: Port, signal: Signal) -> list[Signal]:
        """Check all that the signal reaches, and return the voltages on the way."""
        if start.part in self._following:
            return []
        self._following.add(start.part)
        self._refuse_offset(start)
        net = self.state.joined(start)
        self._refuse_second_output(start, net)
        ohms = {port: each for port in net if (each := self._resistance(port, signal.unit)) is not None}
        volts, amps = self._operating_point(start, signal, ohms)
        voltage, current = Signal(volts, "V", signal.frequency), Signal(amps, "A", signal.frequency)
        if start.terminals == "output":
            self._check(start.part, voltage, current)
        voltages = [voltage]
        for port in net:
            if port in (SHORT, OPEN):
                continue
            if port not in ohms:
                is_switch = self.station.roles.get(port.part) == "switch"
                applied = voltage if signal.unit == "V" or volts else signal
                voltages += self._across(port, applied, current) if is_switch else self._across(port, applied)
            elif signal.unit == "A":
                voltages += self._through(port, replace(voltage, level=amps * ohms[port]), current)
            else:
                voltages += self._through(port, voltage, replace(current, level=volts / (ohms[port] or math.inf)))
        self._following.remove(start.part)
        return voltages

    def _check(self, name: str, *signals: Signal) -> None:
        check_part(self.bench, name, *signals)
        self.amps[name] = max([self.amps.get(name, 0.0), *(abs(each.level) for each in signals if each.unit == "A")])

    def _refuse_offset(self, start: Port) -> None:
        """A square wave may have DC in it, and its edges hold frequencies that no divider is made for."""
        setting = self.state.settings.get(start.part)
        reached = (port.part for port in self.state.joined(start))
        if setting and setting.square and any(self.station.roles.get(name) == "divider" for name in reached):
            raise Stop(f"An inductive divider would get {describe(setting)}. It takes sines only: disconnect it.")

    def _refuse_second_output(self, start: Port, net: list[Port]) -> None:
        for name, terminals in net:
            takes_current = name in self.state.on and self.state.settings[name].unit == "Ω"
            is_on = name in self.references or (name in self.state.on and not takes_current and terminals == "output")
            if is_on and name not in self._following:
                raise Stop(f"{start.part} and {name} would be joined, with both outputs on. Check the hook-up.")

    def _operating_point(self, start: Port, signal: Signal, ohms: dict[Port, float]) -> tuple[float, float]:
        """A current meets the resistances in series, and a voltage in parallel."""
        if not signal.level:
            return 0.0, 0.0
        if signal.unit == "A":
            if not ohms:
                raise Stop(
                    f"{start.part} would drive {describe(signal)} into an open circuit. Give the current a path first: "
                    "a shunt, a closed channel, or the `current` terminals of a meter that is set to amps."
                )
            return signal.level * sum(ohms.values()), signal.level
        if shorts := [port for port, each in ohms.items() if not each]:
            port = shorts[0]
            cure = "the hook-up, or the meter's function," if port.terminals == "input" else "the hook-up"
            raise Stop(f"{describe(signal)} would be shorted by {port}. Change {cure} before this point.")
        return signal.level, signal.level * sum(1 / each for each in ohms.values())

    def _resistance(self, port: Port, unit: str) -> float | None:
        """What a current meets at these terminals. None if they carry none."""
        name, terminals = port
        if port == SHORT or terminals in ("primary", "winding", "jaws"):
            return 0.0
        if (entry := self.bench.standards.get(name)) and entry.kind in ("shunt", "resistor"):
            return None if name in self._following else entry.marked
        gives_a_resistance = name in self.state.on and self.state.settings[name].unit == "Ω"
        if gives_a_resistance and name not in self._following:
            return self.state.settings[name].level
        if not self.station.measures_at(name, terminals):
            return None
        # A person moves the leads to suit the function, and a meter's further inputs have posts for both.
        by_hand, function = isinstance(self.station.drivers[name], Manual), self.state.functions.get(name)
        may_take_amps_here = by_hand or terminals != "input"
        takes_this_current = unit == "A" and may_take_amps_here and function in ("A", None)
        is_set_to_amps_by_hand = by_hand and function == "A"
        return 0.0 if terminals == "current" or takes_this_current or is_set_to_amps_by_hand else None

    def _through(self, port: Port, voltage: Signal, current: Signal) -> list[Signal]:
        name, entry = port.part, self.bench[port.part]
        self._check(name, current, voltage)
        if isinstance(entry, StandardEntry) and port.terminals == "winding":
            for clamp, _ in self.state.joined(Port(name, "bundle")):
                self._check(clamp, replace(current, level=current.level * (entry.marked or 1.0)))
            return []
        if isinstance(entry, StandardEntry) and port.terminals == "primary":
            secondary = Signal(current.level / (entry.marked or 1.0), entry.secondary, current.frequency)
            return self.drive(Port(name, "secondary"), secondary)
        if self.station.measures_at(name, port.terminals):
            return []
        return self.drive(Port(name, "current" if port.terminals == "sense" else "sense"), voltage)

    def _across(self, port: Port, signal: Signal, *more: Signal) -> list[Signal]:
        name = port.part
        self._check(name, signal, *more)
        if self.station.roles.get(name) not in ("divider", "amplifier") or port.terminals != "input":
            return []
        if name not in self.state.factors:
            raise Stop(f"{name} would get {describe(signal)} before any step has set it.")
        output = replace(signal, level=signal.level * self.state.factors[name])
        _refuse(_stage_breaches(self.station.drivers[name].limits, signal, output), name, signal)
        return self.drive(Port(name, "output"), output)


def _refuse(breaches: Iterator[str], name: str, signal: Signal) -> None:
    if breach := next(breaches, None):
        raise Stop(f"{describe(signal)} is too much for {name}: {breach}. Change the point, or the limit in the bench.")


def _bench_breaches(bench: Bench, name: str, signal: Signal) -> Iterator[str]:
    entry, level = bench[name], abs(signal.level)
    limits = entry.limits
    highest = {"V": limits.voltage, "A": limits.current}.get(signal.unit)
    if highest is not None and level > abs(highest) * _SLACK:
        yield f"its limit is {format_si(highest, signal.unit)}"
    if signal.frequency and limits.frequency:
        yield from _band_breaches(signal.frequency, *limits.frequency)
    if limits.volts_per_hertz and signal.unit == "V" and level > limits.volts_per_hertz * signal.frequency * _SLACK:
        yield f"its limit is {limits.volts_per_hertz:g} V/Hz"
    if isinstance(entry, StandardEntry) and signal.unit == "A":
        if entry.full_scale and level > entry.full_scale * _SLACK:
            yield f"its full scale is {format_si(entry.full_scale, 'A')}"
        if entry.heating and (rise := temperature_rise(entry.heating, level)) > limits.temperature_rise * _SLACK:
            yield f"it would heat itself by {rise:.3g} K, and its limit is {limits.temperature_rise:g} K"


def _band_breaches(frequency: float, lowest: float, highest: float) -> Iterator[str]:
    if not lowest <= frequency <= highest:
        yield f"it works from {format_si(lowest, 'Hz')} to {format_si(highest, 'Hz')}"


def _stage_breaches(limits: DividerLimits | AmplifierLimits, signal: Signal, output: Signal) -> Iterator[str]:
    level = abs(signal.level) / _SLACK
    if isinstance(limits, AmplifierLimits):
        if level > limits.input:
            yield f"its input takes {format_si(limits.input, 'V', 3)}"
        if abs(output.level) > limits.output * _SLACK:
            yield f"its output gives {format_si(limits.output, 'V', 3)} at most"
    elif signal.unit != "V" or not signal.frequency:
        raise Stop(f"An inductive divider would get {describe(signal)}. It takes AC voltage only: disconnect it.")
    else:
        yield from _band_breaches(signal.frequency, limits.lowest_frequency, limits.highest_frequency)
        if level > min(limits.voltage, limits.volts_per_hertz * signal.frequency):
            yield f"it takes {limits.volts_per_hertz:g} V/Hz, and {format_si(limits.voltage, 'V')} at most"

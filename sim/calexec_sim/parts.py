"""The parts that are set or read: sources, meters, dividers, amplifiers and switches."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from calexec_sim.circuit import Moment, Part, Truth, Wave
from calexec_sim.curve import Use

# The relative scatter of one reading, by unit and whether it is AC; sources and meters each add this much.
_NOISE = {("V", False): 4e-8, ("V", True): 7e-7, ("A", False): 3e-7, ("A", True): 1.5e-6, ("Ω", False): 1e-7}
_LEADS = 0.05  # Ω, of a two-wire connection
_HARMLESS = 1e-3  # V, on a current input
_UNSENSED = 0.01  # Ω, between a resistance source's resistor and its output posts


def _parallel(resistance: float, capacitance: float, frequency: float) -> complex:
    return complex(1 / max(resistance, 1e-9), math.tau * frequency * capacitance)


@dataclass(eq=False)
class Source(Part):
    """Of voltage, current or resistance. A `passive` one is a voltage reference, which is always on."""

    setting: Use = field(default=Use(0.0, "V"))
    on: bool = False
    passive: bool = False
    output_resistance: float = 0.0
    resistance_at: Callable[[float], float] | None = None  # by level, in place of that, where no model sets it
    compliance: float = math.inf  # the most volts across a current, or amps from a voltage, before it trips
    tripped: bool = False
    sensed: bool = True
    compensated: bool = False  # for the leads of a two-wire ohmmeter
    creep: float = 0.0  # the time constant of what settling remains after `settled_at`
    stored: Callable[[float], float] = float  # the value that it shows for one of its fixed resistors
    settled_at: float = 0.0
    _settling: float = 0.0
    _given: float | None = None

    def set(self, setting: Use, on: bool, settling: float = 0.0) -> None:
        self.setting, self.on = setting, on
        self._settling, self.settled_at = settling, self.circuit.clock.now() + settling
        if self.stuck and on and not self._given:
            self._given = setting.level
        self.circuit.changed()

    def output(self, moment: Moment) -> float:
        level, unit, frequency, _, range = self.setting
        if unit == "Ω":
            return abs(self._disturbed(self.law(Use(self._given or level, unit)), unit, 0.0, moment))
        if self.dead or not self.on:
            return 0.0
        level = self._disturbed(
            self.law(Use(self._given or level, unit, frequency, None, range)), unit, frequency, moment
        )
        if not moment.settled:
            left = self.settled_at - moment.time
            if left > 0 and self._settling:
                level *= 1 - 0.01 * (left / self._settling) ** 2
            if self.creep:
                level *= 1 - 1e-4 * math.exp(min(left, 0.0) / self.creep)
        return level + self._scatter(level, unit, level * _NOISE.get((unit, bool(frequency)), 0.0), moment)

    def drive(self, terminals: str, moment: Moment) -> Wave | None:
        _, unit, frequency, *_ = self.setting
        if not self.on or self.dead or terminals != ("sense" if unit == "Ω" else "output"):
            return None
        if unit != "Ω":
            return Wave(self.output(moment), frequency, unit, self._resistance(self.setting.level))
        current, ohms = moment.current(self, "output"), self.ohms(moment) or 0.0
        return Wave(current.level * ohms, current.frequency, "V", ohms)

    def _resistance(self, level: float) -> float:
        return self.resistance_at(level) if self.resistance_at else self.output_resistance

    def admittance(self, terminals: str, frequency: float) -> complex:
        ohms = self.carries(terminals)
        return 1 / ohms if ohms else 0.0

    def carries(self, terminals: str) -> float | None:
        if self.setting.unit != "Ω" or terminals != "output":
            return None
        return self.setting.level if self.on and not self.dead else math.inf

    def ohms(self, moment: Moment) -> float | None:
        if self.setting.unit != "Ω":
            return None
        return self.output(moment) + (0.0 if self.sensed else _UNSENSED) if self.on and not self.dead else math.inf

    def is_live(self) -> bool:
        return self.on and not self.passive and self.setting.unit != "Ω"

    def react(self, moment: Moment) -> None:
        level, unit, frequency, *_ = self.setting
        if not self.on or unit == "Ω" or not (net := self.circuit.net(self, "output")):
            return
        for other, terminals, _ in net:
            if isinstance(other, Source) and terminals == "output" and other.setting.unit != "Ω":  # noqa: SIM102
                if other.on or unit == "V":
                    self.circuit.log(f"{' and '.join(sorted((self.name, other.name)))} were joined")
        if unit == "A":
            demand = moment.burden(self, "output")
        else:
            demand = 0.0 if self._resistance(level) else abs(moment.load(self, "output", frequency))
        if level and abs(level) * demand > self.compliance:
            self.on, self.tripped = False, True
        elif level and unit == "A" and math.isinf(demand) and not self.dead:
            self.circuit.log(f"{self.name} drove a current into an open circuit")

    def truth(self, moment: Moment) -> Truth:
        return Truth(self.output(moment))


@dataclass(eq=False)
class Meter(Part):
    unit: str = "V"
    ac: bool | None = False  # None: it takes whichever is there
    input: str | None = None  # None: a person moves the leads to whichever terminals the function needs
    four_wire: bool = True
    range: float | None = None
    digit: float = 0.0
    flicker: float = 0.5  # its own noise, in digits
    haste: float = 1.0  # how much noisier a short integration makes it
    impedance: tuple[float, float] = (1e10, 0.0)  # Ω and F, of the voltage input
    stated_impedance: tuple[float, float] | None = None  # overrides that
    tester: tuple[float, float] = (230.0, 2e3)  # Un and Ri of a safety tester
    repeatability: Callable[[float], float] = lambda level: 0.0  # of an offset that is new after each change
    _first: Wave | None = None
    _wander: tuple[float, float] = (-1.0, 0.0)  # since when, and in standard deviations

    def terminals(self, name: str) -> str:
        return "input" if name.lower() in ("front", "input2") else name.lower()

    def _port(self) -> str:
        if self.input is None:
            ports = ("current", "input") if self.unit == "A" else ("input",)
            return next((port for port in (*ports, "rear", "input1") if self.circuit.net(self, port)), "input")
        return "current" if (self.input, self.unit) == ("input", "A") else self.input

    def admittance(self, terminals: str, frequency: float) -> complex:
        if self.unit != "V" or terminals != self._port():
            return 0.0
        return _parallel(*(self.stated_impedance or self.impedance), frequency)

    def carries(self, terminals: str) -> float | None:
        return None if terminals == "input" and self.input else 0.0

    def measurand(self, moment: Moment) -> Wave:
        port = self._port()
        if self.unit != "V":
            others = dict.fromkeys(end.part for end in self.circuit.net(self, port) if not isinstance(end.part, Switch))
            found = [part.ohms(moment) for part in others]
            siemens = sum(1 / max(ohms, 1e-12) for ohms in found if ohms is not None)
            ohms = 1 / siemens if siemens else math.inf
            if self.unit == "Ω":
                exact = self.four_wire or any(isinstance(part, Source) and part.compensated for part in others)
                leads = self.circuit.lead_resistance
                if exact and self.input is None and self.name not in self.circuit.four_wire:  # wired with two
                    return Wave(ohms + leads)
                return Wave(ohms if exact else ohms + (leads or _LEADS))
            if found and None not in found:
                return Wave(self.tester[0] / (ohms + self.tester[1]), 50.0 if self.ac else 0.0)
        wave = moment.voltage(self, port) if self.unit == "V" else moment.current(self, port)
        if self.ac is not None and self.ac != bool(wave.frequency):
            return Wave()
        return Wave(abs(wave.level), wave.frequency) if wave.frequency else wave

    def response(self, moment: Moment) -> Wave:
        level, frequency, *_ = self.measurand(moment)
        if math.isinf(level):
            return Wave(level, frequency)
        shown = 0.0 if self.dead else self.law(Use(level, self.unit, frequency, None, self.range))
        return Wave(self._disturbed(shown, self.unit, frequency, moment), frequency)

    def read(self, time: float) -> Wave:
        """With noise, and rounded to a digit. An open resistance is infinite."""
        moment = Moment(self.circuit, time, noisy=True)
        level, frequency, *_ = self._first or self.response(moment)
        if math.isinf(level):
            return Wave(level, frequency)
        if self.stuck and not self._first:
            self._first = Wave(level, frequency)
        usual = math.hypot(
            level * _NOISE.get((self.unit, bool(frequency)), 0.0) * self.haste, self.digit * self.flicker
        )
        level += self._scatter(level, self.unit, usual, moment)
        if self.circuit.random and (spread := self.repeatability(level)):
            if self._wander[0] != self.circuit.changed_at:
                self._wander = self.circuit.changed_at, self.circuit.random.gauss()
            level += spread * self._wander[1]
        if self.digit:
            level = float(f"{round(level / self.digit) * self.digit:.14g}")
        return Wave(abs(level) if self.ac else level, frequency)

    def react(self, moment: Moment) -> None:
        if self.circuit.net(self, "current"):
            level, _, unit, _ = moment.drive(self, "current")
            if unit == "V" and abs(level) > _HARMLESS and not moment.resistance(self, "current"):
                self.circuit.log(f"{self.name} had a voltage on its current input")
        if self.unit == "Ω":
            for end in self.circuit.net(self, self._port()):
                if isinstance(end.part, Divider):
                    self.circuit.log(f"{self.name} measured ohms on {end.part.name}, which magnetises it")

    def truth(self, moment: Moment) -> Truth:
        return Truth(None, self.measurand(moment).level, self.response(moment).level)


@dataclass(eq=False)
class Divider(Part):
    ratio: float = 0.0
    quadrature: Callable[[Use], float] = lambda use: 0.0
    input_impedance: tuple[float, float] = (1e5, 0.0)  # Ω and F in parallel
    output_impedance: tuple[float, float] = (2.0, 2e-5)  # Ω and H in series
    output_impedances: Mapping[float, tuple[float, float]] = field(default_factory=dict)  # at single ratios
    load_doubled: bool = False
    volts_per_hertz: float = 0.35
    highest_voltage: float = 350.0

    def set_ratio(self, ratio: float) -> None:
        if not (self.stuck and self.ratio):
            self.ratio = ratio
        self.circuit.changed()

    def drive(self, terminals: str, moment: Moment) -> Wave | None:
        if terminals != "output" or self.dead:
            return None
        level, frequency, *_ = moment.voltage(self, "input")
        use = Use(self.ratio, "", frequency)
        in_phase = self.law(use)
        level *= math.copysign(math.hypot(in_phase, self.quadrature(use)), in_phase)
        level = self._disturbed(level, "V", frequency, moment) + self._scatter(level, "V", 0.0, moment)
        resistance, inductance = self.output_impedances.get(round(self.ratio, 9), self.output_impedance)
        impedance = complex(resistance, math.tau * frequency * inductance)
        return Wave(level, frequency, "V", impedance * (2 if self.load_doubled else 1))

    def admittance(self, terminals: str, frequency: float) -> complex:
        if terminals != "input":
            return 0.0
        # A transformer passes its load on, by the square of the ratio. Only leads have so little that this shows.
        loads = (
            other.admittance(end, frequency) for other, end, _ in self.circuit.net(self, "output") if other != self
        )
        passed = self.ratio**2 * sum(loads) if self.circuit.lead_resistance else 0.0
        return _parallel(*self.input_impedance, frequency) + passed

    def react(self, moment: Moment) -> None:
        for terminals in ("input", "output"):
            level, frequency, *_ = moment.voltage(self, terminals)
            if not frequency and abs(level) > 1e-5:
                self.circuit.log(f"{self.name} had DC on it")
            elif frequency and abs(level) > 1.05 * min(self.volts_per_hertz * frequency, self.highest_voltage):
                self.circuit.log(f"{self.name} had too many volts per hertz")

    def truth(self, moment: Moment) -> Truth:
        output = moment.voltage(self, "output", self.drive("output", moment) or Wave())
        return Truth(output.level, moment.voltage(self, "input").level)


@dataclass(eq=False)
class Amplifier(Part):
    gain: float = 1.0
    response: Callable[[float], float] = lambda frequency: 1.0  # of its coupling and filters
    input_impedances: Mapping[float, tuple[float, float]] = field(default_factory=dict)  # Ω and F, by gain
    instability: Mapping[float, float] = field(default_factory=dict)  # limits, by the level at the input
    _wander: float = 0.0
    _drawn_at: tuple[float, ...] = ()

    INPUT_PEAK, OUTPUT_PEAK = 1.5, 5.0

    def set_gain(self, gain: float) -> None:
        if not self.stuck:
            self.gain = gain
        self.circuit.changed()

    def _amplified(self, moment: Moment) -> tuple[Wave, float]:
        """What is at the input, and what that would give if nothing clipped."""
        wave = moment.voltage(self, "input")
        level, frequency, *_ = wave
        if moment.noisy:
            level += self._instability(level) + self._scatter(level, "V", 2e-8, moment)
        gain = 0.0 if self.dead else self.law(Use(self.gain, "", frequency)) * self.response(frequency)
        return wave, self._disturbed(level, "V", frequency, moment) * gain

    def _instability(self, level: float) -> float:
        if not (self.instability and self.circuit.random and level):
            return 0.0
        parts = self.circuit.parts.values()
        state = (
            self.gain,
            *(part.ratio for part in parts if isinstance(part, Divider)),
            *(part.setting.level for part in parts if isinstance(part, Source)),
        )
        if not self._drawn_at or any(abs(a - b) > 0.2 * abs(b) for a, b in zip(state, self._drawn_at, strict=True)):
            nearest = min(self.instability, key=lambda at: abs(math.log(abs(level / at))))
            self._drawn_at, self._wander = state, self.instability[nearest] * self.circuit.random.uniform(-1, 1)
        return math.copysign(1.0, level) * self._wander

    def drive(self, terminals: str, moment: Moment) -> Wave | None:
        if terminals != "output":
            return None
        wave, level = self._amplified(moment)
        peak, limit = _peak(level, wave.frequency), self.OUTPUT_PEAK
        if peak > limit:
            angle = math.asin(limit / peak)
            square = (peak**2 * (angle - math.sin(2 * angle) / 2) + limit**2 * (math.pi - 2 * angle)) / math.pi
            level = math.copysign(math.sqrt(square) if wave.frequency else limit, level)
        return Wave(level, wave.frequency, "V", 50.0)

    def admittance(self, terminals: str, frequency: float) -> complex:
        return _parallel(*self.input_impedances.get(self.gain, (1e8, 25e-12)), frequency) * (terminals == "input")

    def react(self, moment: Moment) -> None:
        wave, level = self._amplified(moment)
        if _peak(wave.level, wave.frequency) > self.INPUT_PEAK or _peak(level, wave.frequency) > self.OUTPUT_PEAK:
            self.circuit.log(f"{self.name} was overdriven")

    def truth(self, moment: Moment) -> Truth:
        output = moment.voltage(self, "output", self.drive("output", moment))
        return Truth(output.level, moment.voltage(self, "input").level)


def _peak(level: float, frequency: float) -> float:
    return abs(level) * (math.sqrt(2) if frequency else 1.0)


@dataclass(eq=False)
class Switch(Part):
    closed: frozenset[str] = frozenset()
    thermal_emf: float = 0.0  # of the first channel used, less that of the second
    _used: dict[str, int] = field(default_factory=dict)

    def terminals(self, name: str) -> str:
        """A scanner's line A needs no letter, and its zeros do not count: A01 is 1."""
        match = re.fullmatch(r"(?:A|(B))?0*(\d+)", name.upper())
        return f"{match[1] or ''}{match[2]}" if match else name

    def route(self, channels: Iterable[str]) -> None:
        closed = frozenset(map(self.terminals, channels))
        if closed != self.closed and not (self.stuck and self.closed):
            self.closed = closed
            for channel in sorted(closed):
                self._used.setdefault(channel, len(self._used))
            self.circuit.rewired(f"{self.name} switched")

    def contacts(self) -> Iterable[str]:
        return () if self.dead else sorted(self.closed)

    def emf(self, terminals: str) -> float:
        return self.thermal_emf / 2 * (-1.0) ** self._used[terminals] if terminals in self.closed else 0.0

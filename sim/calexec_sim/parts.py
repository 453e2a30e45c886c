"""The parts that are set or read: sources, meters, dividers, amplifiers and switches."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from calexec_sim.circuit import Moment, Part, Truth, Wave
from calexec_sim.curve import Use
from calexec_sim.sensors import Display, emf, is_platinum, platinum, platinum_at, thermocouple_at

# The relative scatter of one reading, by unit and whether it is AC; sources and meters each add this much.
_NOISE = {("V", False): 4e-8, ("V", True): 7e-7, ("A", False): 3e-7, ("A", True): 1.5e-6, ("Ω", False): 1e-7}
_LEADS = 0.05  # Ω, of a two-wire connection
_LEADS_CAPACITANCE = 45e-12
_PASSIVE = ("Ω", "F", "°C")
_LEAST_SIGNAL = 1e-6  # V or A, that a counter counts
_HARMLESS = 1e-3  # V, on a current input
_UNSENSED = 0.01  # Ω, between a resistance source's resistor and its output posts


def _parallel(resistance: float, capacitance: float, frequency: float) -> complex:
    return complex(1 / max(resistance, 1e-9), math.tau * frequency * capacitance)


@dataclass(eq=False)
class Source(Part):
    """Of voltage, current, resistance, capacitance or a sensor's signal. A `passive` one is always on."""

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
    junction: float | None = None  # a thermocouple's, if it is not at its own terminals
    square: tuple[float, float] | None = None  # duty in per cent, and offset. The level is then from peak to peak
    _settling: float = 0.0
    _given: float | None = None

    def set(self, setting: Use, on: bool, settling: float = 0.0) -> None:
        self.setting, self.on = setting, on
        self._settling, self.settled_at = settling, self.circuit.clock.now() + settling
        if self.stuck and on and not self._given:
            self._given = setting.level
        self.circuit.changed()

    def output(self, moment: Moment) -> float:
        level, unit, frequency, _, range, sensor, function = self.setting
        if unit in _PASSIVE:
            level = self.law(Use(self._given or level, unit, sensor=sensor, function=function))
            level = self._disturbed(level, unit, 0.0, moment)
            return level + self._scatter(level, unit, 0.0, moment) if unit == "°C" else abs(level)
        if self.dead or not self.on:
            return 0.0
        level = self._disturbed(
            self.law(Use(self._given or level, unit, frequency, None, range, None, function)), unit, frequency, moment
        )
        if not moment.settled:
            left = self.settled_at - moment.time
            if left > 0 and self._settling:
                level *= 1 - 0.01 * (left / self._settling) ** 2
            if self.creep:
                level *= 1 - 1e-4 * math.exp(min(left, 0.0) / self.creep)
        return level + self._scatter(level, unit, level * _NOISE.get((unit, bool(frequency)), 0.0), moment)

    def drive(self, terminals: str, moment: Moment) -> Wave | None:
        level, unit, frequency, _, _, sensor, _ = self.setting
        if not self.on or self.dead or unit == "F" or terminals != ("sense" if self._is_resistor else "output"):
            return None
        if self.is_emf:
            return Wave(emf(sensor or "K", self.output(moment), self.junction), 0.0, "V", self._resistance(0.0))
        if not self._is_resistor:
            return Wave(self.output(moment) / (2 if self.square else 1), frequency, unit, self._resistance(level))
        current, ohms = moment.current(self, "output"), self.ohms(moment) or 0.0
        return Wave(current.level * ohms, current.frequency, "V", ohms)

    @property
    def _is_resistor(self) -> bool:
        return self.setting.unit == "Ω" or is_platinum(self.setting.sensor)

    @property
    def is_emf(self) -> bool:
        return self.setting.unit == "°C" and not self._is_resistor

    def farads(self, moment: Moment) -> float:
        return self.output(moment) if self.setting.unit == "F" and self.on and not self.dead else 0.0

    def hertz(self, moment: Moment) -> float:
        return self._disturbed(self.law(Use(self.setting.frequency, "Hz")), "Hz", 0.0, moment)

    def duty(self) -> float:
        return self.law(Use(self.square[0], "%", self.setting.frequency, function="duty")) if self.square else 50.0

    def middle(self) -> float:
        """A square wave's offset."""
        function = "square wave offset"
        return self.law(Use(self.square[1], "V", self.setting.frequency, function=function)) if self.square else 0.0

    def _resistance(self, level: float) -> float:
        return self.resistance_at(level) if self.resistance_at else self.output_resistance

    def admittance(self, terminals: str, frequency: float) -> complex:
        ohms = self.carries(terminals)
        return 1 / ohms if ohms else 0.0

    def carries(self, terminals: str) -> float | None:
        if not self._is_resistor or terminals != "output":
            return None
        return self._as_ohms(self.setting.level) if self.on and not self.dead else math.inf

    def _as_ohms(self, level: float) -> float:
        return platinum(self.setting.sensor, level) if self.setting.sensor else level

    def ohms(self, moment: Moment) -> float | None:
        if not self._is_resistor:
            return None
        if self.dead or not self.on:
            return math.inf
        return self._as_ohms(self.output(moment)) + (0.0 if self.sensed else _UNSENSED)

    def is_live(self) -> bool:
        return self.on and not self.passive and self.setting.unit not in _PASSIVE

    def react(self, moment: Moment) -> None:
        level, unit, frequency, *_ = self.setting
        if not self.on or unit in _PASSIVE or not (net := self.circuit.net(self, "output")):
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
    sensor: str | None = None
    junction: float | None = None
    function: str | None = None
    display: Display | None = None
    _first: Wave | None = None
    _wander: tuple[float, float] = (-1.0, 0.0)  # since when, and in standard deviations

    def terminals(self, name: str) -> str:
        return "input" if name.lower() in ("front", "input2") else name.lower()

    @property
    def _takes(self) -> str:
        """The unit of what it senses on its terminals."""
        unit, sensor = (self.display.unit, self.display.sensor) if self.display else (self.unit, self.sensor)
        return "Ω" if unit == "S" or is_platinum(sensor) else "V" if unit in ("Hz", "s", "°C") else unit

    def _port(self) -> str:
        if self.circuit.net(self, "jaws"):
            return "jaws"
        if self.input is None:
            ports = ("current", "input") if self._takes == "A" or self.unit == "Hz" else ("input",)
            return next((port for port in (*ports, "rear", "input1") if self.circuit.net(self, port)), "input")
        return "current" if (self.input, self.unit) == ("input", "A") else self.input

    def admittance(self, terminals: str, frequency: float) -> complex:
        if self._takes != "V" or terminals != self._port():
            return 0.0
        return _parallel(*(self.stated_impedance or self.impedance), frequency)

    def carries(self, terminals: str) -> float | None:
        return None if terminals == "input" and self.input else 0.0

    def measurand(self, moment: Moment) -> Wave:
        """What an ideal meter would show."""
        if not (display := self.display):
            return self._sensed(moment, self.unit, self.ac, self.sensor, self.junction)
        source = self._source() or Source("none")

        def x() -> float:
            level = self._sensed(moment, display.unit, display.ac, display.sensor, display.junction).level
            return 2 * level if source.square else level

        known = {"x": x, "f": lambda: self._hertz(moment), "duty": source.duty, "offset": source.middle}
        return Wave(display.figure(known), source.setting.frequency if self.ac else 0.0)

    def _source(self) -> Source | None:
        net = self.circuit.net(self, self._port())
        return next((end.part for end in net if isinstance(end.part, Source) and end.part.on), None)

    def _hertz(self, moment: Moment) -> float:
        """Zero if there is nothing to count."""
        level, frequency, *_ = moment.drive(self, self._port())
        if not frequency or abs(level) < _LEAST_SIGNAL:
            return 0.0
        source = self._source()
        return source.hertz(moment) if source else frequency

    def _sensed(self, moment: Moment, unit: str, ac: bool | None, sensor: str | None, junction: float | None) -> Wave:
        port = self._port()
        net = self.circuit.net(self, port)
        if unit in ("Hz", "s"):
            hertz = self._hertz(moment)
            return Wave(1 / hertz if hertz and unit == "s" else hertz)
        if unit == "F":
            return Wave(sum(end.part.farads(moment) for end in net) + _LEADS_CAPACITANCE * bool(net))
        if unit == "S":
            return Wave(1 / (self._sensed(moment, "Ω", False, None, None).level or 1e-12))
        if unit == "°C" and sensor and is_platinum(sensor):
            return Wave(platinum_at(sensor, self._sensed(moment, "Ω", False, None, None).level))
        if unit == "°C":
            is_open = moment.drive(self, port).unit != "V"
            volts = self._sensed(moment, "V", False, None, None).level
            return Wave(math.inf if is_open else thermocouple_at(sensor or "K", volts, junction))
        if unit != "V":
            others = dict.fromkeys(end.part for end in net if not isinstance(end.part, Switch))
            found = [part.ohms(moment) for part in others]
            siemens = sum(1 / max(ohms, 1e-12) for ohms in found if ohms is not None)
            ohms = 1 / siemens if siemens else math.inf
            if unit == "Ω":
                exact = self.four_wire or any(isinstance(part, Source) and part.compensated for part in others)
                leads = self.circuit.lead_resistance
                if exact and self.input is None and self.name not in self.circuit.four_wire:  # wired with two
                    return Wave(ohms + leads)
                return Wave(ohms if exact else ohms + (leads or _LEADS))
            if found and None not in found:
                return Wave(self.tester[0] / (ohms + self.tester[1]), 50.0 if ac else 0.0)
        wave = moment.voltage(self, port) if unit == "V" else moment.current(self, port)
        if ac is not None and ac != bool(wave.frequency):
            return Wave()
        return Wave(abs(wave.level), wave.frequency) if wave.frequency else wave

    def response(self, moment: Moment) -> Wave:
        level, frequency, *_ = self.measurand(moment)
        if math.isinf(level) or (self.unit in ("Hz", "s") and not level):
            return Wave(level, frequency)
        range = None if self.unit in ("Hz", "s") else self.range  # a counter's is that of its signal's voltage
        use = Use(level, self.unit, frequency, None, range, self.sensor, self.function)
        return Wave(self._disturbed(0.0 if self.dead else self.law(use), self.unit, frequency, moment), frequency)

    def read(self, time: float) -> Wave:
        """With noise, and rounded to a digit. An open resistance is infinite."""
        moment = Moment(self.circuit, time, noisy=True)
        level, frequency, *_ = self._first or self.response(moment)
        if math.isinf(level) or (self.unit in ("Hz", "s") and not level):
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
        return Wave(abs(level) if self.ac and not self.display else level, frequency)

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

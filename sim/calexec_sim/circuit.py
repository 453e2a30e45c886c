"""What is wired to what, the voltages and currents that follow, and the harm that they do."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from random import Random
from typing import NamedTuple

from calexec_sim.clock import VirtualClock
from calexec_sim.curve import Use

Port = tuple[str, str]  # a part's name, and a pair of its terminals
Connection = tuple[Sequence[Port], bool]  # the ports, and whether the first is crossed

_MAX_HARM = 100
_SHORT = 1e-3  # Ω
_PLUG, _AIR = "a shorting plug", "the air"
_INPUTS = ("input", "current", "jaws")
_MARGIN = 1.05  # over a limit, so that a source's own error does no harm


class Wave(NamedTuple):
    """A signed level, rms if it has a frequency. One that drives a net has a unit, and an impedance behind it."""

    level: float = 0.0
    frequency: float = 0.0
    unit: str = ""
    impedance: complex = 0.0


@dataclass(frozen=True)
class Truth:
    """A part's true values at one moment, without noise."""

    output: float | None = None
    input: float | None = None
    response: float | None = None


def _exact(use: Use) -> float:
    return use.level


@dataclass(eq=False)
class Part:
    """Something with terminals. `law` turns its setting or marked value into the truth; a meter's, the reverse."""

    name: str
    law: Callable[[Use], float] = _exact
    offset: tuple[float, str] = (0.0, "")
    drift: float = 0.0  # relative, in each second
    noise: tuple[float, str] | None = None  # relative if it has no unit; None leaves it to the kind of part
    autocorrelation: float = 0.0  # between one draw of the noise and the next
    highest_volts: float = math.inf  # on any of its terminals, before it comes to harm
    highest_amps: float = math.inf
    dead: bool = False
    stuck: bool = False
    meter: "Part | None" = field(default=None, kw_only=True)  # the measuring side of a source
    circuit: "Circuit" = field(init=False, repr=False)
    _last_noise: float | None = field(default=None, init=False, repr=False)

    def terminals(self, name: str) -> str:
        """One spelling for each pair of terminals."""
        return name

    def drive(self, terminals: str, moment: "Moment") -> Wave | None:
        return None

    def admittance(self, terminals: str, frequency: float) -> complex:
        return 0.0

    def carries(self, terminals: str) -> float | None:
        """The resistance that a current meets here; None if these terminals carry none."""
        return None

    def ohms(self, moment: "Moment") -> float | None:
        """What an ohmmeter finds; None if it is no resistance."""
        return None

    def farads(self, moment: "Moment") -> float:
        return 0.0

    def contacts(self) -> Iterable[str]:
        """The terminals that it joins to its `common`."""
        return ()

    def emf(self, terminals: str) -> float:
        return 0.0

    def is_live(self) -> bool:
        return False

    def react(self, moment: "Moment") -> None:
        """Something in the circuit has changed."""

    def truth(self, moment: "Moment") -> Truth:
        return Truth()

    def _disturbed(self, level: float, unit: str, frequency: float, moment: "Moment") -> float:
        level *= 1 + self.drift * moment.time
        unit = "K" if (unit, self.offset[1]) == ("°C", "K") else unit
        return level + self.offset[0] if self.offset[1] == unit and not frequency else level

    def _scatter(self, level: float, unit: str, usual: float, moment: "Moment") -> float:
        if not (moment.noisy and self.circuit.random):
            return 0.0
        if self.noise and self.noise[1] in ("", unit, "K" if unit == "°C" else ""):
            usual = self.noise[0] * (1.0 if self.noise[1] else level)
        if not usual:
            return 0.0
        noise, memory = self.circuit.random.gauss(0.0, 1.0), self.autocorrelation
        if self._last_noise is not None:
            noise = memory * self._last_noise + math.sqrt(1 - memory**2) * noise
        self._last_noise = noise
        return noise * abs(usual)


class Short(Part):
    """A shorting plug, of which any bench has as many as it needs."""

    def carries(self, terminals: str) -> float:
        return 0.0

    def admittance(self, terminals: str, frequency: float) -> complex:
        return 1 / _SHORT

    def ohms(self, moment: "Moment") -> float:
        return 0.0


class End(NamedTuple):
    part: Part
    terminals: str
    sign: int  # its polarity, as seen from the port whose net this is


class Circuit:
    def __init__(
        self, parts: Iterable[Part], clock: VirtualClock, random: Random | None = None, leads: float = 0.0
    ) -> None:
        """Without `random`, nothing is noisy. `leads` is the resistance of each pair."""
        self.lead_resistance = leads
        self.four_wire: set[str] = set()  # the parts that have sense leads
        self.parts = {part.name: part for part in (*parts, Short(_PLUG), Part(_AIR))}
        self.parts |= {part.meter.name: part.meter for part in self.parts.values() if part.meter}
        self.clock = clock
        self.random = random
        self.harm: list[str] = []
        self._leads: list[tuple[Port, Port, int]] = []
        self._nets: dict[Port, list[End]] = {}
        for part in self.parts.values():
            part.circuit = self
        self.changed()

    def connect(self, connections: Iterable[Connection]) -> None:
        """Pull all leads, and plug these."""
        self._leads = []
        for index, (ports, crossed) in enumerate(connections):
            plugs = {"short": (_PLUG, str(index)), "open": (_AIR, str(index))}
            named = [plugs.get(end) or (self.owner(name, end), end) for name, end in ports]
            known = [(name, self.parts[name].terminals(end)) for name, end in named if name in self.parts]
            self._leads += [(known[0], other, -1 if crossed else 1) for other in known[1:]]
        self.rewired("leads were changed")

    def owner(self, name: str, terminals: str) -> str:
        """The name of the part that has these terminals. A source's inputs are those of its measuring side."""
        meter = self.parts[name].meter if name in self.parts else None
        return meter.name if meter and terminals in _INPUTS else name

    def rewired(self, how: str) -> None:
        before = {part: set(self.net(part, "output")) for part in self.parts.values() if part.is_live()}
        self._nets = {}
        for part, ends in before.items():
            if set(self.net(part, "output")) != ends:
                self.log(f"{how} while {part.name} was on")
        self.changed()

    def changed(self) -> None:
        self.changed_at = self.clock.now()
        moment = Moment(self, self.changed_at, settled=True)
        for part in self.parts.values():
            if part.is_live():  # first, as a source that trips harms nothing further
                part.react(moment)
        for part in self.parts.values():
            part.react(moment)
        if any(part.is_live() for part in self.parts.values()):
            for name, terminals in dict.fromkeys(port for lead in self._leads for port in lead[:2]):
                self._check_stress(self.parts[name], terminals, moment)

    def _check_stress(self, part: Part, terminals: str, moment: "Moment") -> None:
        if min(part.highest_volts, part.highest_amps) < math.inf:
            volts, amps = moment.stress(part, terminals)
            if volts > _MARGIN * part.highest_volts:
                self.log(f"{part.name} had more than its {part.highest_volts:g} V on it")
            if amps > _MARGIN * part.highest_amps:
                self.log(f"{part.name} carried more than its {part.highest_amps:g} A")

    def net(self, part: Part, terminals: str) -> list[End]:
        """Every other port that leads and closed contacts join to this one."""
        port = part.name, terminals
        if port not in self._nets:
            self._nets[port] = self._trace(port)
        return self._nets[port]

    def _trace(self, start: Port) -> list[End]:
        closed = [((name, end), (name, "common"), 1) for name, part in self.parts.items() for end in part.contacts()]
        signs, reached = {start: 1}, [start]
        for port in reached:
            for one, other, sign in (*self._leads, *closed):
                if port in (one, other):
                    far = other if port == one else one
                    if far not in signs:
                        signs[far] = sign * signs[port]
                        reached.append(far)
                    elif signs[far] != sign * signs[port] and start[1] == "output":
                        self.log(f"{start[0]} was shorted by a straight and a crossed lead")
        return [End(self.parts[name], terminals, signs[name, terminals]) for name, terminals in reached[1:]]

    def log(self, harm: str) -> None:
        if harm not in self.harm and len(self.harm) < _MAX_HARM:
            self.harm.append(harm)

    def snapshot(self) -> dict[str, Truth]:
        moment = Moment(self, self.clock.now())
        sides = {part.meter.name for part in self.parts.values() if part.meter}
        found = {name: part.truth(moment) for name, part in self.parts.items() if name not in (_PLUG, _AIR)}
        for name, part in self.parts.items():
            if part.meter:
                found[name] = replace(found[part.meter.name], output=found[name].output)
        return {name: truth for name, truth in found.items() if name not in sides}


class Moment:
    """The circuit at one time. With `settled`, sources are taken to have arrived where they are going."""

    def __init__(self, circuit: Circuit, time: float, noisy: bool = False, settled: bool = False) -> None:
        self.circuit, self.time, self.noisy, self.settled = circuit, time, noisy, settled
        self._asked: set[Part] = set()

    def drive(self, part: Part, terminals: str) -> Wave:
        """What drives this port from outside, with the port's own polarity."""
        for other, end, sign in self.circuit.net(part, terminals):
            if other not in self._asked:  # an output that is wired back to its own input gives nothing
                self._asked.add(other)
                wave = other.drive(end, self)
                self._asked.remove(other)
                if wave:
                    return wave if sign > 0 else wave._replace(level=-wave.level)
        return Wave()

    def voltage(self, part: Part, terminals: str, wave: Wave | None = None) -> Wave:
        level, frequency, unit, impedance = wave or self.drive(part, terminals)
        if unit == "A":
            return Wave(level and level * self._true_burden(part, terminals, frequency), frequency)
        if unit and (impedance := impedance + self.circuit.lead_resistance):
            level /= abs(1 + impedance * self.load(part, terminals, frequency))
        if unit and not frequency:
            level += sum(other.emf(end) * sign for other, end, sign in self.circuit.net(part, terminals))
        return Wave(level, frequency)

    def current(self, part: Part, terminals: str) -> Wave:
        wave = self.drive(part, terminals)
        if wave.unit == "A":
            return Wave(wave.level if self.burden(part, terminals) < math.inf else 0.0, wave.frequency)
        volts = self.voltage(part, terminals, wave).level
        return Wave(volts / (part.carries(terminals) or self.resistance(part, terminals) or _SHORT), wave.frequency)

    def stress(self, part: Part, terminals: str) -> tuple[float, float]:
        """The volts and the amps at these terminals, whichever of the two drives them."""
        wave = part.drive(terminals, self) if part.is_live() else None
        level, frequency, unit, impedance = wave or self.drive(part, terminals)
        own, level = part.carries(terminals), abs(level)
        passes = bool(wave) or terminals == "common" or terminals in part.contacts()  # all of the net's current
        if unit == "A":
            burden = self.burden(part, terminals)
            return (0.0, 0.0) if math.isinf(burden) else (level * (own or burden), level * (passes or own is not None))
        load = self.load(part, terminals, frequency)
        volts = level / abs(1 + impedance * load)
        return volts, volts / own if own else volts * abs(load) * (passes or terminals == "current")

    def resistance(self, part: Part, terminals: str) -> float:
        """That of the resistors on this net; zero if there is none."""
        return sum(other.carries(end) or 0.0 for other, end, _ in self.circuit.net(part, terminals))

    def _true_burden(self, part: Part, terminals: str, frequency: float) -> float:
        """What a current's voltage comes from: the resistors and their leads, with any voltmeter in parallel."""
        if math.isinf(burden := self.burden(part, terminals)) or not burden:
            return burden
        ends = [(part, terminals), *((other, end) for other, end, _ in self.circuit.net(part, terminals))]
        ohms = sum(each.ohms(self) or 0.0 for each, end in ends if each.carries(end)) + self.circuit.lead_resistance
        parallel = sum(each.admittance(end, frequency) for each, end in ends if not each.carries(end))
        return ohms / abs(1 + ohms * parallel)

    def load(self, part: Part, terminals: str, frequency: float) -> complex:
        others = sum(other.admittance(end, frequency) for other, end, _ in self.circuit.net(part, terminals))
        return part.admittance(terminals, frequency) + others

    def burden(self, part: Part, terminals: str) -> float:
        """The resistance of the series circuit through this port; infinite if it is open."""
        path = [part.carries(terminals), *(other.carries(end) for other, end, _ in self.circuit.net(part, terminals))]
        closed = [ohms for ohms in path if ohms is not None]
        return sum(closed) if closed else math.inf

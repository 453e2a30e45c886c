"""What is wired to what, the voltages and currents that follow, and the harm that they do."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

from calexec_sim.clock import VirtualClock
from calexec_sim.curve import Use

Port = tuple[str, str]  # a part's name, and a pair of its terminals
Connection = tuple[Sequence[Port], bool]  # the ports, and whether the first is crossed

_MAX_HARM = 100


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
    dead: bool = False
    stuck: bool = False
    circuit: "Circuit" = field(init=False, repr=False)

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
        return level + self.offset[0] if self.offset[1] == unit and not frequency else level

    def _scatter(self, level: float, unit: str, usual: float, moment: "Moment") -> float:
        if not (moment.noisy and self.circuit.random):
            return 0.0
        if self.noise and self.noise[1] in ("", unit):
            usual = self.noise[0] * (1.0 if self.noise[1] else level)
        return self.circuit.random.gauss(0.0, abs(usual)) if usual else 0.0


class End(NamedTuple):
    part: Part
    terminals: str
    sign: int  # its polarity, as seen from the port whose net this is


class Circuit:
    def __init__(self, parts: Iterable[Part], clock: VirtualClock, random: Random | None = None) -> None:
        """Without `random`, nothing is noisy."""
        self.parts = {part.name: part for part in parts}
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
        for ports, crossed in connections:
            known = [(name, self.parts[name].terminals(end)) for name, end in ports if name in self.parts]
            self._leads += [(known[0], other, -1 if crossed else 1) for other in known[1:]]
        self.rewired("leads were changed")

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
        return {name: part.truth(moment) for name, part in self.parts.items()}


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
            burden = self.burden(part, terminals)
            return Wave(level and level * burden, frequency)
        if impedance:
            level /= abs(1 + impedance * self.load(part, terminals, frequency))
        if unit and not frequency:
            level += sum(other.emf(end) * sign for other, end, sign in self.circuit.net(part, terminals))
        return Wave(level, frequency)

    def current(self, part: Part, terminals: str) -> Wave:
        wave = self.drive(part, terminals)
        if wave.unit == "A":
            return Wave(wave.level if self.burden(part, terminals) < math.inf else 0.0, wave.frequency)
        volts = self.voltage(part, terminals, wave).level
        return Wave(volts / (part.carries(terminals) or 1e-3), wave.frequency)

    def load(self, part: Part, terminals: str, frequency: float) -> complex:
        others = sum(other.admittance(end, frequency) for other, end, _ in self.circuit.net(part, terminals))
        return part.admittance(terminals, frequency) + others

    def burden(self, part: Part, terminals: str) -> float:
        """The resistance of the series circuit through this port; infinite if it is open."""
        path = [part.carries(terminals), *(other.carries(end) for other, end, _ in self.circuit.net(part, terminals))]
        closed = [ohms for ohms in path if ohms is not None]
        return sum(closed) if closed else math.inf

"""The passive parts that carry a current: shunts, resistors, transducers and coils; and voltage references."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from calexec_sim.circuit import Moment, Part, Truth, Wave
from calexec_sim.curve import Use
from calexec_sim.parts import Source


@dataclass(eq=False)
class Reference(Source):
    """A voltage reference, which is always on. Its `setting` is the main output."""

    on: bool = True
    passive: bool = True
    further: Mapping[str, float] = field(default_factory=dict)  # its other outputs, by their terminals

    def drive(self, terminals: str, moment: Moment) -> Wave | None:
        if terminals not in self.further or self.dead:
            return super().drive(terminals, moment)
        level = self._disturbed(self.law(Use(self.further[terminals], "V")), "V", 0.0, moment)
        return Wave(level + self._scatter(level, "V", 0.0, moment), 0.0, "V", self._resistance(self.further[terminals]))


@dataclass
class _Lag:
    """Follows its target with one time constant on the way up and another on the way down."""

    rising: float
    falling: float
    _target: float = 0.0
    _start: float = 0.0
    _since: float = 0.0

    def at(self, time: float) -> float:
        constant = self.rising if self._target > self._start else self.falling
        return self._target + (self._start - self._target) * math.exp(min(self._since - time, 0.0) / constant)

    def aim(self, target: float, time: float) -> None:
        self._start, self._target, self._since = self.at(time), target, time


@dataclass(eq=False)
class Resistor(Part):
    """Its `law` gives the cold resistance. Heat is counted in A², as the square of the steady current that makes it."""

    marked: float = 0.0
    heating: Callable[[float], float] = lambda heat: 1.0  # the factor by which heat changes the resistance
    inductance: float = 0.0
    thermal_emf: float = 0.0
    heating_emf: float = 0.0  # in V/A²
    leakage: Callable[[float], float] = lambda current: 0.0  # what bypasses it
    _use: Use | None = None
    _heat: _Lag = field(default_factory=lambda: _Lag(20.0, 20.0))
    _terminal_heat: _Lag = field(default_factory=lambda: _Lag(20.0, 1200.0))  # heavy posts hold their warmth

    def ohms(self, moment: Moment) -> float:
        if self.dead:
            return math.inf
        cold = self.law(self._use or Use(self.marked, "Ω"))
        return self._disturbed(cold * self.heating(self._heat.at(moment.time)), "Ω", 0.0, moment)

    def _posts(self) -> str:
        """Where the current comes in: a source may also drive its sense terminals."""
        driven = (
            posts for posts in ("current", "sense") if any(e.part.is_live() for e in self.circuit.net(self, posts))
        )
        return next(driven, "current")

    def _through(self, moment: Moment) -> Wave:
        level, frequency, *_ = moment.current(self, self._posts())
        return Wave(level and level - self.leakage(level), frequency)

    def drive(self, terminals: str, moment: Moment) -> Wave | None:
        if terminals != "sense" or self.dead or self._posts() == "sense":
            return None
        current, frequency, *_ = self._through(moment)
        impedance = complex(self.ohms(moment), math.tau * frequency * self.inductance)
        drop = current * abs(impedance)
        if not frequency:
            drop += self.thermal_emf + self.heating_emf * self._terminal_heat.at(moment.time)
        return Wave(drop + self._scatter(drop, "V", 0.0, moment), frequency, "V", impedance)

    def admittance(self, terminals: str, frequency: float) -> complex:
        return 1 / self.marked if terminals == self._posts() and self.marked else 0.0

    def carries(self, terminals: str) -> float | None:
        return (math.inf if self.dead else self.marked) if terminals == self._posts() else None

    def react(self, moment: Moment) -> None:
        current, frequency, *_ = moment.current(self, self._posts())
        self._use = Use(self.marked, "Ω", frequency, abs(current)) if current else None
        self._heat.aim(current**2, moment.time)
        self._terminal_heat.aim(current**2, moment.time)

    def truth(self, moment: Moment) -> Truth:
        return Truth(self.ohms(moment), self._through(moment).level)


@dataclass(eq=False)
class Coil(Part):
    """Its `law` gives the current that a clamp sees, and of a plain number its true turns."""

    turns: float = 1.0
    duty: tuple[float, float, float] = (math.inf, 0.0, 0.0)  # above so many amps: seconds on, and seconds of rest
    _hot_since: float | None = None
    _cool_at: float = -math.inf

    def drive(self, terminals: str, moment: Moment) -> Wave | None:
        if terminals != "bundle" or self.dead:
            return None
        current, frequency, *_ = moment.current(self, "winding")
        turns = self.law(Use(self.turns, "", frequency, abs(self.turns * current)))
        level = self.law(Use(turns * current, "A", frequency)) if current else 0.0
        return Wave(self._disturbed(level, "A", frequency, moment), frequency, "A")

    def carries(self, terminals: str) -> float | None:
        return (math.inf if self.dead else 0.0) if terminals == "winding" else None

    def react(self, moment: Moment) -> None:
        above, at_most, rest = self.duty
        is_hot = abs(moment.current(self, "winding").level) > 1.02 * above
        if self._hot_since is not None and moment.time - self._hot_since > 1.05 * at_most:
            self.circuit.log(f"{self.name} carried a high current for too long")
        if is_hot and self._hot_since is None:
            self._hot_since = moment.time
            if moment.time < self._cool_at:
                self.circuit.log(f"{self.name} had no time to cool down")
        elif not is_hot and self._hot_since is not None:
            self._hot_since, self._cool_at = None, moment.time + 0.95 * rest

    def truth(self, moment: Moment) -> Truth:
        return Truth((self.drive("bundle", moment) or Wave()).level, moment.current(self, "winding").level)


@dataclass(eq=False)
class Transducer(Part):
    """Its `law` gives the ratio, and `error` what it adds to the primary current."""

    marked: float = 1.0
    secondary: str = "A"
    error: Callable[[float, float], float] = lambda current, frequency: 0.0

    def _ratio(self, primary: Wave) -> float:
        return self.law(Use(self.marked, "", primary.frequency, abs(primary.level) or None))

    def drive(self, terminals: str, moment: Moment) -> Wave | None:
        if terminals != "secondary" or self.dead:
            return None
        current, frequency, *_ = primary = moment.current(self, "primary")
        level = (current + self.error(current, frequency)) / self._ratio(primary)
        level = self._disturbed(level, self.secondary, frequency, moment)
        return Wave(level + self._scatter(level, self.secondary, 0.0, moment), frequency, self.secondary)

    def carries(self, terminals: str) -> float | None:
        return 0.0 if terminals == "primary" else None

    def truth(self, moment: Moment) -> Truth:
        primary = moment.current(self, "primary")
        return Truth(self._ratio(primary), primary.level)

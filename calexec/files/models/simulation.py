"""A bench's `simulation` key: hidden errors and faults of the simulated twin."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from calexec.files.parsing.model import Conflict, Model
from calexec.files.parsing.types import Count, Hertz, Increment, Level, Number, Ohms, Seconds, Text, Volts


class HiddenError(Model):
    """A part's error near one level."""

    nominal: Level
    """The setting, indication or marked value; a plain number for a ratio or a gain."""
    frequency: Hertz = 0.0
    """Left out for DC. A ratio or gain without one has the error at every frequency."""
    error: Number
    """The fraction by which the part gives too much, or a meter reads too high."""


class SimulatedPart(Model):
    """What is hidden in one instrument or standard, whatever its certificate says."""

    error: Number | None = None
    """The fraction by which it gives too much, or a meter reads too high, on top of its certified error."""
    errors: tuple[HiddenError, ...] = ()
    """Errors by level. The nearest of its unit, sign and kind (DC or AC) holds, unless a certified one is nearer."""
    offset: Increment | None = None
    """Added to a DC output or reading in the same unit."""
    drift: Number = 0.0
    """The relative change in each second."""
    noise: Increment | None = None
    """The standard deviation of one reading: a fraction, or with a unit. An amplifier's is referred to its input."""
    autocorrelation: Number = 0.0
    """The correlation between the noise of one reading and that of the next."""
    settling: Seconds | None = None
    """The time constant with which a source still creeps, from 100 ppm low, after it reports that it has settled."""
    thermal_emf: Volts | None = None
    """The EMF of a cold shunt, or by how much a switch's first channel has more than its second."""
    heating_emf: Volts | None = None
    """The EMF that a shunt gains when warm at its rated current."""
    instability: Volts | None = None
    """The limit of an amplifier's wandering offset, referred to its input."""
    dead: bool = False
    """It takes commands, but gives or passes no signal."""
    stuck: bool = False
    """It keeps its first level, ratio, route or reading, or a gain of 1, whatever it is told."""
    model: Text | None = None
    """A driver's name: that instrument answers at this address instead."""
    serial: Text | None = None
    """The serial number that it reports, in place of the bench's."""


class Fault(Model):
    """Something that goes wrong on the bus."""

    kind: Literal["timeout", "late", "cut", "garbage", "drop", "trip", "power-cycle", "dead", "late-command", "slow"]
    """What happens."""
    at: Count
    """The exchange at which it happens, from 1. Each message to an instrument is one."""
    instrument: Text | None = None
    """Count only the messages to this instrument. Left out: those to any."""
    count: Count = 1
    """The number of exchanges in a row that it affects."""
    seconds: Seconds = 8.0
    """For how many seconds a `late-command` is delayed, or a `slow` instrument is busy."""

    def conflicts(self) -> Iterator[Conflict]:
        if "seconds" in self.model_fields_set and self.kind not in ("late-command", "slow"):
            yield "seconds: only a `late-command` or `slow` fault has a duration. Take it out.", "seconds"


class Simulation(Model):
    """Hidden errors and faults. They have no effect on a run with real instruments."""

    noise: bool = True
    """With `false`, nothing is noisy, and standards are exactly as certified."""
    leads: Ohms | None = None
    """The resistance of each pair of leads. Left out: up to 50 mΩ in a trial, and else only in two-wire ohms."""
    parts: dict[str, SimulatedPart] = Field(default_factory=dict)
    """What is hidden in each instrument or standard, by name."""
    faults: tuple[Fault, ...] = ()
    """What goes wrong on the bus."""
    operator: Text | None = None
    """The host:port of the simulated operator of `calexec sim`, which writes this key."""

    def conflicts(self) -> Iterator[Conflict]:
        for name, part in self.parts.items():
            if any(error <= -1 for error in (part.error or 0.0, *(entry.error for entry in part.errors))):
                yield f"{name}: an error is a fraction above -1. Add its unit, such as ppm.", "parts", name
            if not 0 <= part.autocorrelation < 1:
                yield "autocorrelation: it lies from 0 to below 1.", "parts", name, "autocorrelation"

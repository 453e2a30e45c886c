"""What a step may ask of an instrument. All numbers are in SI units; AC levels are rms."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from inspect import getattr_static, isfunction, signature
from typing import Any, Literal, Protocol

Role = Literal["source", "meter", "divider", "amplifier", "switch"]


@dataclass(frozen=True)
class Square:
    duty: float = 50.0  # in per cent
    offset: float = 0.0  # V, half-way between its two levels


@dataclass(frozen=True)
class Signal:
    """A driver gets only volts, amps and ohms, with none of the fields after `four_wire`, unless it is `Versatile`."""

    level: float  # of a square wave, from peak to peak
    unit: str  # V, A, Ω, F or °C; for a meter also Hz, or whatever its display has
    frequency: float = 0.0
    four_wire: bool = False
    sensor: str | None = None  # for °C: a thermocouple's letter, or such as Pt100
    junction: float | None = None  # °C, where a thermocouple's is outside the instrument
    square: Square | None = None
    inductive: bool = False  # a source of AC current is to be set for such a load
    function: str | None = None  # a setting beyond unit and range, such as "diode test"
    carrier: "Signal | None" = None  # what is on the terminals, where the level is something else, such as a frequency

    @property
    def on_terminals(self) -> "Signal":
        return self.carrier or self

    @property
    def is_plain(self) -> bool:
        return self.unit in ("V", "A", "Ω") and self == Signal(self.level, self.unit, self.frequency, self.four_wire)

    @property
    def is_resistive(self) -> bool:
        """Whether it is measured with two wires or four."""
        return self.unit == "Ω" or (self.unit == "°C" and (self.sensor or "").startswith("Pt"))


@dataclass(frozen=True)
class Identity:
    model: str
    serial: str | None = None
    reply: str = ""  # empty when the instrument cannot answer


@dataclass(frozen=True)
class MeterSetup:
    """What a meter does once configured."""

    range: float  # the range's name, such as 10 for "10 V"; 0 when not known
    full_scale: float
    resolution: float  # one digit
    resistance: float | None = None  # of a voltage input; None when not known
    capacitance: float = 0.0
    posts: str = ""  # the terminals to use, where the meter has several for this function


@dataclass(frozen=True)
class StatedLimit:
    """What a calibrator says that its own specification is, at the present setting."""

    limit: float  # ±, in the setting's unit
    days: int  # the calibration interval for which it holds


@dataclass(frozen=True)
class DividerLimits:
    top_ratio: float
    step: float
    volts_per_hertz: float
    voltage: float
    lowest_frequency: float
    highest_frequency: float


@dataclass(frozen=True)
class AmplifierLimits:
    input: float
    output: float


class Capability(ABC):  # noqa: B024
    """Something that only some drivers can do. A driver says so by naming the capability among its base classes.

    calexec never looks for a new name on a driver, since a plug-in may have that name with a meaning of its own.
    """


class _KnownByShape(Capability):
    """Plug-ins for release 0.2 could not name these. So a method of that name counts as well, if it takes the call.

    Give no new capability this base.
    """

    @classmethod
    def __subclasshook__(cls, other: type) -> Any:
        if _KnownByShape not in cls.__bases__:
            return NotImplemented
        (name,) = cls.__abstractmethods__
        arguments = [*signature(getattr(cls, name)).parameters]
        takes_self = isfunction(getattr_static(other, name, None))
        try:
            signature(getattr(other, name)).bind(*(arguments if takes_self else arguments[1:]))
        except (AttributeError, TypeError, ValueError):
            return NotImplemented
        return True


class Instrument(Protocol):
    name: str
    settle: float  # a safe wait after a change, beyond what the instrument itself waits for

    def identify(self) -> Identity:
        """Ask who is there, changing nothing. Raises WrongInstrument."""

    def prepare(self) -> None:
        """Bring the instrument from any state to a known one, with outputs off."""

    def confirm(self) -> None:
        """Raise StateLost if the instrument is no longer as it was set. Called after each series of readings."""

    def make_safe(self) -> None:
        """Put a source in standby or open a switch, from any state, and read that back. Others do nothing."""


class Versatile(Capability):
    """A source or a meter that heeds every field of a `Signal`, and raises Unsupported for one that it cannot do."""


class HasFunctions(Capability):
    @abstractmethod
    def selects(self, function: str) -> bool:
        """Whether the driver sets this function, such as "diode test". If not, the operator is asked to."""

    @abstractmethod
    def checks(self, function: str) -> bool:
        """Whether it is a switch on the panel that the driver reads back, such as that for "rear terminals"."""


class AlsoMeasures(Capability):
    """A source with an input of its own."""

    @property
    @abstractmethod
    def meter(self) -> Any:
        """What has `name`, `inputs`, `configure`, `read` and `confirm`, as a `Meter` does."""


class Source(Instrument, Protocol):
    def resolution(self, signal: Signal) -> float | None:
        """The smallest change of setting at this level; None if it has only fixed values."""

    def output_resistance(self, signal: Signal) -> float | None: ...

    def set(self, signal: Signal) -> Signal:
        """Return the setting as the source shows it. An output that was on is on again, and settled, on return."""

    def operate(self) -> None:
        """Switch the output on, and wait until the source reports that it has settled."""

    def standby(self) -> None: ...


class HasPosts(_KnownByShape):
    @abstractmethod
    def posts(self, signal: Signal) -> str:
        """The terminals that a source gives this signal from, as its panel names them. Sends nothing."""


class ChoosesRange(_KnownByShape):
    @abstractmethod
    def range_of(self, signal: Signal) -> float | None:
        """The range that a source gives this signal on; None if it has none. Sends nothing."""


class KnowsItsSettings(Capability):
    @abstractmethod
    def setting_for(self, signal: Signal) -> Signal:
        """The setting that a source would take for this signal. Sends nothing. Raises Unsupported if it has none."""


class EndsRangesShort(Capability):
    """A source whose ranges end one count below their names."""

    @classmethod
    @abstractmethod
    def range_ends(cls, model: str | None, unit: str, ac: bool) -> Sequence[float]:
        """Each level that is a range's name, and yet is given on the next range."""


class SelfSpecifying(_KnownByShape):
    @abstractmethod
    def uncertainty(self) -> StatedLimit | None:
        """Ask a source that has been set. None if it has no specification there."""


class SeenToBeOn(_KnownByShape):
    @abstractmethod
    def is_on(self) -> bool:
        """Whether a source's output is on, asked from any state. False where it cannot say."""


class SharesLine(Capability):
    @classmethod
    @abstractmethod
    def unit_on_line(cls, options: Mapping[str, object]) -> str | None:
        """Its own address, where several can share one port."""


class Meter(Instrument, Protocol):
    inputs: tuple[str, ...]  # those that can be chosen over the bus, the default first

    def configure(self, expected: Signal, input: str | None = None, range: float | None = None) -> MeterSetup:
        """Lock the range of that name, or raise Unsupported.

        With no `range`: the lowest that holds the expected level with 5 % to spare, or else the top one.
        """

    def read(self) -> float:
        """Take one fresh reading. Raises Overload."""


class HasInputPosts(_KnownByShape):
    @abstractmethod
    def posts(self, expected: Signal, range: float | None = None) -> str | None:
        """A meter's terminals for this signal, where its function has several. Sends nothing."""


class Triggered(Capability):
    @abstractmethod
    def trigger(self) -> None:
        """Start a meter's reading and return at once. The next `read` collects it."""


class MayDropSign(Capability):
    """A meter of which it is not known whether its DC readings have a sign."""


class SelfCalibrating(_KnownByShape):
    @abstractmethod
    def autocalibrate(self, kind: Literal["dcv", "ac", "ohms", "all"]) -> float:
        """Run the meter's own calibration to its end; return the seconds that it should then rest."""


class Divider(Instrument, Protocol):
    limits: DividerLimits

    def set_ratio(self, ratio: float) -> float:
        """Return the ratio as set, after rounding to the divider's step."""


class Amplifier(Instrument, Protocol):
    limits: AmplifierLimits

    def set_gain(self, gain: float) -> None: ...


class Switch(Instrument, Protocol):
    def route(self, channels: Sequence[str]) -> None:
        """Open every channel, confirm that, then close these and confirm again."""


class HasSenseChannels(_KnownByShape):
    @abstractmethod
    def sense_channel(self, channel: str) -> str:
        """The channel of a switch that carries this one's sense leads. Raises Unsupported."""


class Clock(Protocol):
    def now(self) -> float:
        """Seconds since an arbitrary start; never goes back."""

    def sleep(self, seconds: float) -> None: ...


@dataclass(frozen=True)
class Request:
    """Something that a person is asked to do or to read: as words, and as data for the simulated operator.

    | verb      | data                                  | answer    |
    | connect   | connections: [{ports, crossed, ...}]  | none      |
    | source    | level, unit, frequency, on, ...       | none      |
    | ratio     | ratio                                 | none      |
    | gain      | gain                                  | none      |
    | route     | channels                              | none      |
    | configure | level, unit, frequency, ...           | none      |
    | display   | equation, unit, frequency, ...        | none      |
    | load      | doubled                               | none      |
    | read      | level, unit, frequency                | a number  |
    | tell, warn, number, text, confirm: no effect on the circuit |
    """

    verb: str
    text: str  # one line
    instrument: str = ""
    data: Mapping[str, object] = field(default_factory=dict)
    detail: tuple[str, ...] = ()


class Prompts(Protocol):
    """How the driver of an instrument without a bus reaches the operator."""

    def instruct(self, request: Request) -> None:
        """Return once it is done."""

    def ask_number(self, request: Request, unit: str, expected: float | None) -> float: ...

"""A person, as one more driver of each role. Nobody is asked for what is already so."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Protocol

from pydantic import BaseModel, ConfigDict, Field

from calexec_drivers.errors import Unsupported
from calexec_drivers.roles import (
    AlsoMeasures,
    AmplifierLimits,
    Clock,
    DividerLimits,
    Identity,
    MeterSetup,
    Prompts,
    Request,
    Signal,
    Versatile,
)


class Words(Protocol):
    """How signals are put to the operator."""

    def level(self, signal: Signal) -> str: ...
    def output(self, signal: Signal) -> str: ...
    def measuring(self, signal: Signal, range: float | None) -> str: ...
    def has_a_switch(self, signal: Signal) -> bool: ...


@dataclass
class _Dials:
    state: object = None  # what the operator last confirmed
    words: str = ""


def further_data(signal: Signal) -> dict[str, object]:
    """For the simulated operator: what a signal has beyond level, unit and frequency."""
    square = asdict(signal.square) if signal.square else None
    data = {
        "sensor": signal.sensor,
        "junction": signal.junction,
        "square": square,
        "inductive": signal.inductive or None,
    }
    return {key: value for key, value in {**data, "function": signal.function}.items() if value is not None}


@dataclass(frozen=True)
class Panel:
    """What the bench says of an instrument that has no bus, and who works it."""

    name: str
    operator: Prompts
    clock: Clock
    words: Words
    model: str | None = None
    serial: str | None = None
    resolution: float | None = None
    voltage: float | None = None
    volts_per_hertz: float | None = None
    frequency: tuple[float, float] | None = None
    resolution_unit: str = ""  # empty if the bench gives none


class Manual:
    """Any instrument that a person sets or reads."""

    class Options(BaseModel):
        model_config = ConfigDict(extra="forbid", defer_build=True)

        top_ratio: float = Field(1.0, gt=0.5, lt=1.1)
        """A divider's highest setting."""

    settle = 5.0

    def __init__(self, panel: Panel, options: object) -> None:
        self.name = panel.name
        self._panel = panel
        self._options = self.Options.model_validate(options)
        self._dials = _Dials()

    def identify(self) -> Identity:
        return Identity(self._panel.model or "", self._panel.serial)

    def prepare(self) -> None:
        self._dials.state = None

    def confirm(self) -> None:
        """Nothing can be read back."""

    def make_safe(self) -> None:
        """Only a source has anything to do."""

    @property
    def setting(self) -> str | None:
        """The words with which it was set as it now is."""
        return self._dials.words if self._dials.state else None

    def _change(self, verb: str, text: str, *detail: str, **data: object) -> None:
        if data != self._dials.state:
            self._dials.state = None
            self._panel.operator.instruct(Request(verb, text, self.name, data, detail))
            self._dials.state, self._dials.words = data, text


class ManualSource(Manual, Versatile, AlsoMeasures):
    on = False  # from the moment that the operator is asked to switch it on
    _in_use = False  # a decade box is never on, but must follow each setting meanwhile
    _signal = Signal(0.0, "V")

    def __init__(self, panel: Panel, options: object) -> None:
        super().__init__(panel, options)
        self._meter = ManualMeter(panel, options)
        self._meter._dials = self._dials  # to set it for the one undoes the other

    @property
    def meter(self) -> "ManualMeter":
        return self._meter

    def resolution(self, signal: Signal) -> float:
        units = ("", signal.unit, "K" if signal.unit == "°C" else "")
        stated = self._panel.resolution_unit in units and self._panel.resolution
        return stated or 10 ** (math.floor(math.log10(abs(signal.level) or 1)) - 6)

    def output_resistance(self, signal: Signal) -> None:
        return None

    def set(self, signal: Signal) -> Signal:
        step = self.resolution(signal)
        self._signal = replace(signal, level=float(f"{round(signal.level / step) * step:.12g}"))
        if self.on or self._in_use:
            self.operate()
        return self._signal

    def operate(self) -> None:
        has_a_switch = self._panel.words.has_a_switch(self._signal)
        ending = " and switch its output on" if has_a_switch and not self.on else ""
        self.on, self._in_use = has_a_switch, True
        self._output(f"Set {self.name} to {self._panel.words.output(self._signal)}{ending}", on=True)

    def standby(self) -> None:
        self._in_use = False
        if self.on:
            self._output(f"Switch the output of {self.name} off", on=False)
            self.on = False

    make_safe = standby

    def _output(self, text: str, on: bool) -> None:
        signal = self._signal.on_terminals
        data = further_data(signal) | {"level": signal.level, "unit": signal.unit, "frequency": signal.frequency}
        self._change("source", text, **data, on=on, shown=self._panel.words.output(self._signal))


class ManualMeter(Manual, Versatile):
    inputs: tuple[str, ...] = ("input",)
    _signal = Signal(0.0, "V")
    is_typed = True
    _expected = 0.0
    _digit = 0.0

    def configure(
        self, expected: Signal, input: str | None = None, range: float | None = None, resolution: float | None = None
    ) -> MeterSetup:
        """On a named range, the operator is asked only when the function or the range changes."""
        self._signal, self._digit = expected, resolution or self._panel.resolution or 0.0
        data = {"unit": expected.unit, "four_wire": expected.four_wire, "range": range, "digit": self._digit}
        if range is None:
            data |= {"level": abs(expected.level), "frequency": expected.frequency}
        else:
            data["frequency"] = bool(expected.frequency)
        text = f"Set {self.name} to {self._panel.words.measuring(expected, range)}"
        self._change("configure", text, **data, **further_data(expected))
        return MeterSetup(range or 0.0, math.inf, self._digit)

    def select(self, expected: Signal) -> None:
        """Have it put on a function, from which no reading is taken."""
        text = f"Set {self.name} to {expected.function or self._panel.words.measuring(expected, None)}"
        data = {"unit": expected.unit or "V", "frequency": bool(expected.frequency), "words": text}
        self._change("configure", text, **data, **further_data(expected))

    def expect(self, level: float) -> None:
        """Begin a series of readings of about this level."""
        self._expected = level

    def read(self) -> float:
        return self._panel.operator.ask_number(self.request(self._expected), self._signal.unit, self._expected)

    def request(self, about: float) -> Request:
        signal = self._signal
        data = {"level": signal.level, "unit": signal.unit, "frequency": signal.frequency}
        how = f"A bare number is in {signal.unit}."
        if signal.unit[0] not in "°%d":
            how += " Type any prefix that the display shows, as in 3.300k."
        return Request(
            "read", f"Type the reading of {self.name} (about {self.describe(about)})", self.name, data, (how,)
        )

    def describe(self, reading: float) -> str:
        return self._panel.words.level(replace(self._signal, level=reading))


class ManualDivider(Manual):
    settle = 1.0

    @property
    def limits(self) -> DividerLimits:
        """Where the bench is silent, those usual for a seven-dial divider."""
        panel = self._panel
        return DividerLimits(
            self._options.top_ratio,
            (panel.resolution or 1e-7) / (100 if panel.resolution_unit == "%" else 1),
            panel.volts_per_hertz or 0.35,
            panel.voltage or 350.0,
            *(panel.frequency or (50.0, 20e3)),
        )

    def set_ratio(self, ratio: float) -> float:
        if not 0 <= ratio <= self.limits.top_ratio:
            raise Unsupported(self.name, f"its dials do not reach a ratio of {ratio:g}")
        decades = round(-math.log10(self.limits.step))
        text = f"{ratio:.{decades}f}"
        whole, digits = text.split(".")
        dials = " ".join(("X" if whole == "1" else digits[0], *digits[1:]))
        detail = f"Dials, from the left: {dials}" + (" (X is ten)" if whole == "1" else "")
        self._change("ratio", f"Set {self.name} to {text}", detail, ratio=float(text))
        return float(text)


class ManualAmplifier(Manual):
    @property
    def limits(self) -> AmplifierLimits:
        return AmplifierLimits(self._panel.voltage or math.inf, math.inf)

    def set_gain(self, gain: float) -> None:
        self._change("gain", f"Set the gain of {self.name} to {gain:g}", gain=gain)


class ManualSwitch(Manual):
    settle = 1.0

    def route(self, channels: Sequence[str]) -> None:
        text = f"Set {self.name} to {' and '.join(channels)} only" if channels else f"Open every channel of {self.name}"
        self._change("route", text, channels=list(channels))


BY_ROLE: dict[str, type[Manual]] = {
    "source": ManualSource,
    "meter": ManualMeter,
    "divider": ManualDivider,
    "amplifier": ManualAmplifier,
    "switch": ManualSwitch,
}

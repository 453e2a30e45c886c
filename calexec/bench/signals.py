"""A signal in words, and what a limit makes of it."""

import math
from dataclasses import replace

from calexec.budget.rounding import format_range, format_si
from calexec.conditions import Applied, sensor_words, with_setting
from calexec.phrase import Phrase, joined
from calexec.quantities import kind_of
from calexec_drivers.roles import Signal


def applied(signal: Signal, turns: float | None = None) -> Applied:
    square = signal.square
    return Applied(signal.level, signal.unit, square.duty if square else None, square.offset if square else 0.0, turns)


def level_words(signal: Signal) -> str:
    """Such as "1 V DC", or "5 V p-p square at 1 kHz"."""
    level = str(applied(signal)) if signal.square else format_si(signal.level, signal.unit)
    if signal.frequency:
        return Phrase("{} at {}", level, format_si(signal.frequency, "Hz"))
    return joined(" ", (level, "DC")) if kind_of(signal.unit).has_ac else level


def describe(signal: Signal) -> str:
    """With its sensor and its function."""
    return with_setting(level_words(signal), signal.sensor, signal.function)


class PanelWords:
    """What the operator is told to set an instrument to."""

    def level(self, signal: Signal) -> str:
        return level_words(signal)

    def output(self, signal: Signal) -> str:
        return describe(signal) + _junction(signal) + (", with LCOMP on" if signal.inductive else "")

    def measuring(self, signal: Signal, range: float | None) -> str:
        kind = kind_of(signal.unit)
        wires = f", with {'four' if signal.four_wire else 'two'} wires" if signal.is_resistive else ""
        sensor = f" ({sensor_words(signal.sensor)})" if signal.sensor else ""
        if range is None:
            level = level_words(replace(signal, level=abs(signal.level)) if kind.has_ac else signal)
            setting = f"{signal.function}, to measure" if signal.function else "measure"
            return f"{setting} {level}{sensor}{_junction(signal)}{wires if signal.four_wire else ''}"
        name = f"{'AC' if signal.frequency else 'DC'} {kind.function}" if kind.has_ac else kind.function or signal.unit
        span = format_range(range, signal.unit)
        return f"{signal.function or name}{sensor} on its {span} range{_junction(signal)}{wires}"

    def has_a_switch(self, signal: Signal) -> bool:
        """A decade box has none. A thermocouple's millivolts can do no harm, but they are an output."""
        given = signal.on_terminals
        return not is_passive(given) or (given.unit == "°C" and not given.is_resistive)


def _junction(signal: Signal) -> str:
    return "" if signal.junction is None else f", with its reference junction at {format_si(signal.junction, '°C')}"


def is_passive(signal: Signal) -> bool:
    """Whether a source of it has no output that could do harm."""
    return kind_of(signal.on_terminals.unit).passive


def as_sine(signal: Signal) -> Signal:
    """The sine that a limit takes it for: one with its true rms, or with its peak if that is the larger."""
    if not (square := signal.square):
        return signal
    high, low, share = square.offset + signal.level / 2, square.offset - signal.level / 2, square.duty / 100
    rms = math.sqrt(share * high**2 + (1 - share) * low**2)
    peak = max(abs(high), abs(low))
    return replace(signal, level=max(rms, peak / math.sqrt(2)), square=None)

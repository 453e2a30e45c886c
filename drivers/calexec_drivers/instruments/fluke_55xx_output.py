"""What a Fluke 5500A, 5520A or 5522A can put out, and in what steps."""

import math
from dataclasses import replace
from typing import NamedTuple

from calexec_drivers.instruments.fluke_55xx_modes import SENSORS
from calexec_drivers.instruments.fluke_57x0_output import FREQUENCY_STEPS
from calexec_drivers.roles import Signal


class Range(NamedTuple):
    end: float  # it belongs to the next range, if there is one
    step: float
    band: tuple[float, float] = (0.0, 0.0)


def _ohms(counts: float, finest: float, *top: Range) -> tuple[Range, ...]:
    """To 110 MΩ, each range in the finest step that keeps it within so many counts."""
    ends = [float(f"{digits}e{power}") for power in range(1, 9) for digits in (1.1, 3.3)][:-1]
    return (*(Range(end, max(10.0 ** math.ceil(math.log10(end / counts)), finest)) for end in ends), *top)


def _farads(counts: float, ranges: int) -> tuple[Range, ...]:
    ends = [float(f"{digits}e{power}") for power in range(-9, 0) for digits in (1.1, 3.3)][:ranges]
    return tuple(Range(end, max(10.0 ** math.ceil(math.log10(end / counts)), 1e-13)) for end in ends)


_SQUARE = tuple(Range(end, step, (0.01, 1e5)) for end, step in ((0.066, 1e-6), (0.66, 1e-6), (6.6, 1e-5), (66, 1e-4)))
_DC_VOLTS = Range(0.33, 1e-7), Range(3.3, 1e-6), Range(33, 1e-5), Range(330, 1e-4), Range(1020, 1e-3)
_LOW_AC_VOLTS = (
    *(Range(end, step, (10, 5e5)) for end, step in ((0.033, 1e-6), (0.33, 1e-6), (3.3, 1e-5))),
    Range(33, 1e-4, (10, 1e5)),
)
_MILLIAMPS = Range(0.0033, 1e-8), Range(0.033, 1e-7), Range(0.33, 1e-6)
_AC_MILLIAMPS = Range(0.00033, 1e-8), *_MILLIAMPS

# By unit, and whether it is AC.
_5520A = {
    ("V", False): _DC_VOLTS,
    ("V", True): (*_LOW_AC_VOLTS, Range(330, 1e-3, (45, 1e5)), Range(1020, 1e-2, (45, 1e4))),
    ("A", False): (Range(0.00033, 1e-9), *_MILLIAMPS, Range(3, 1e-5), Range(20.5, 1e-4)),
    ("A", True): (
        *(each._replace(band=(10, 3e4)) for each in _AC_MILLIAMPS),
        Range(3, 1e-5, (10, 1e4)),
        Range(20.5, 1e-4, (45, 5e3)),
    ),
    ("Ω", False): _ohms(4e6, 1e-4, Range(3.3e8, 1e3), Range(1.1e9, 1e4)),
    ("F", False): (*_farads(4e5, 16), Range(0.11, 1e-5)),
    ("°C", False): (Range(1820, 0.01),),
}
_5500A = {
    ("V", False): _DC_VOLTS,
    ("V", True): (*_LOW_AC_VOLTS, Range(330, 1e-3, (45, 2e4)), Range(1020, 1e-2, (45, 1e4))),
    ("A", False): (*_MILLIAMPS, Range(2.2, 1e-5), Range(11, 1e-4)),
    ("A", True): (
        *(each._replace(band=(10, 1e4)) for each in _AC_MILLIAMPS),
        Range(2.2, 1e-5, (10, 5e3)),
        Range(11, 1e-4, (45, 1e3)),
    ),
    ("Ω", False): _ohms(4e5, 1e-3, Range(3.3e8, 1e3)),
    ("F", False): _farads(4e4, 13),
    ("°C", False): (Range(1820, 0.1),),
}
_LEAST_AC = {"V": 1e-3, "A": 29e-6}
_LEAST_SQUARE, _HIGHEST_PEAKS = 2.9e-3, {0.066: 0.08, 0.66: 0.8, 6.6: 8.0, 66: 55.0}  # V, by range
_LEAST_FARADS = {"5500A": 0.33e-9, "5520A": 0.19e-9}
_LCOMP_TO = 440.0  # Hz. Some ranges go further, and the sources disagree on which


def _rounded(value: float, step: float) -> float:
    return round(value, -round(math.log10(step)))


def ranges_of(model: str | None, unit: str, ac: bool) -> tuple[Range, ...]:
    return (_5500A if model == "5500A" else _5520A).get((unit, ac and unit in ("V", "A")), ())


def range_for(signal: Signal, model: str) -> Range:
    """The top range for a level beyond them all."""
    ranges = (_SQUARE if signal.square else ranges_of(model, signal.unit, signal.frequency > 0)) or (Range(0, 1),)
    return next((each for each in ranges if abs(_rounded(signal.level, each.step)) < each.end), ranges[-1])


def nearest(signal: Signal, model: str) -> Signal:
    """The setting for this signal. ValueError says why there is none."""
    if not (math.isfinite(signal.level) and 0 <= signal.frequency < math.inf):
        raise ValueError("that is no signal")
    _check_mode(signal, model)
    (end, step, (lowest, highest)), unit = range_for(signal, model), signal.unit
    level = _rounded(signal.level, step)
    frequency = _rounded(signal.frequency, next(by for top, by in FREQUENCY_STEPS.items() if signal.frequency < top))
    if abs(level) > end:
        raise ValueError(f"a {model} gives {end:g} {unit} at most")
    if unit == "Ω" and (level < 0 or signal.frequency):
        raise ValueError("its resistances are positive, and for DC")
    if unit == "F" and level < (least := _LEAST_FARADS.get(model, 0.22e-9)):
        raise ValueError(f"its capacitances start at {least:g} F")
    if signal.square and not (level >= _LEAST_SQUARE and abs(signal.square.offset) + level / 2 <= _HIGHEST_PEAKS[end]):
        raise ValueError(
            f"a square wave starts at {_LEAST_SQUARE:g} V, and on this range peaks at {_HIGHEST_PEAKS[end]:g} V"
        )
    if unit == "V" and signal.four_wire:
        raise ValueError("it has no external sensing for volts")
    if signal.frequency and level < _LEAST_AC[unit]:
        raise ValueError(f"AC starts at {_LEAST_AC[unit]:g} {unit}")
    if signal.frequency and not lowest <= frequency <= highest:
        raise ValueError(f"on its {end:g} {unit} range a {model} covers {lowest:g} Hz to {highest:g} Hz")
    return replace(signal, level=level, frequency=frequency, four_wire=signal.four_wire and signal.is_resistive)


def _check_mode(signal: Signal, model: str) -> None:
    unit, square = signal.unit, signal.square
    if signal.carrier or not ranges_of(model, unit, False) or (signal.frequency and unit in ("F", "°C")):
        raise ValueError("it has no such function")
    if unit == "°C":
        has_it = signal.sensor in SENSORS and not (
            model == "5500A" and signal.is_resistive and signal.sensor != "Pt100"
        )
        if not (signal.sensor and has_it):
            raise ValueError(f"a {model} has no {signal.sensor}" if signal.sensor else "name the `sensor`, such as K")
        lowest, highest = SENSORS[signal.sensor]
        if not lowest <= signal.level <= highest:
            raise ValueError(f"its {signal.sensor} runs from {lowest} °C to {highest} °C")
    if square and not (unit == "V" and signal.frequency):
        raise ValueError("this driver gives square waves of voltage only")
    if square and square.duty != 50 and (square.offset or signal.level >= 3.3 or not 1 <= square.duty <= 99):
        raise ValueError("a duty other than 50 % lies from 1 % to 99 %, below 3.3 V and with no offset")
    if signal.inductive and (model == "5500A" or unit != "A" or not 0 < signal.frequency <= _LCOMP_TO):
        raise ValueError(f"LCOMP is for AC current to {_LCOMP_TO:g} Hz, and not on a 5500A. Write `lcomp: false`")

"""What a Fluke 5700A, 5720A or 5730A can put out, and in what steps."""

import math
from dataclasses import replace

from calexec_drivers.roles import Signal

# By unit and AC: each range's end, which belongs to the next range, and its step. 11 A is the 5725A's.
STEPS = {
    ("V", False): {0.22: 1e-8, 2.2: 1e-7, 22: 1e-6, 220: 1e-5, math.inf: 1e-4},
    ("V", True): {0.0022: 1e-9, 0.022: 1e-8, 0.22: 1e-7, 2.2: 1e-6, 22: 1e-5, 220: 1e-4, math.inf: 1e-3},
    ("A", False): {0.00022: 1e-10, 0.0022: 1e-9, 0.022: 1e-8, 0.22: 1e-7, 2.2: 1e-6, math.inf: 1e-5},
    ("A", True): {0.00022: 1e-9, 0.0022: 1e-8, 0.022: 1e-7, 0.22: 1e-6, 2.2: 1e-5, math.inf: 1e-4},
}
FREQUENCY_STEPS = {120: 0.01, 1200: 0.1, 12e3: 1, 120e3: 10, math.inf: 100}
RESISTORS = (0.0, *(float(f"{digits}e{power}") for power in range(8) for digits in (1, 1.9)), 1e8)


def _step(value: float, steps: dict[float, float]) -> float:
    return next(step for end, step in steps.items() if abs(value) < end)


def _rounded(value: float, steps: dict[float, float]) -> float:
    return round(value, -round(math.log10(_step(value, steps))))


def step(signal: Signal) -> float:
    return _step(signal.level, STEPS[signal.unit, signal.frequency > 0])


def settling_time(signal: Signal) -> float:
    if signal.frequency:
        return 7 if signal.frequency < 120 else 5 if signal.frequency <= 120e3 else 2
    return 3 if signal.unit == "V" else 1


def nearest(signal: Signal, amplified: bool) -> Signal:
    """The setting for this signal. ValueError says why there is none."""
    if not (math.isfinite(signal.level) and 0 <= signal.frequency < math.inf):
        raise ValueError("that is no signal")
    if signal.unit == "Ω":
        resistor = next((ohms for ohms in RESISTORS if math.isclose(ohms, signal.level, rel_tol=1e-9)), None)
        if resistor is None or signal.frequency:
            raise ValueError("it has DC resistors of 0 Ω, 1 Ω and 1.9 Ω by decades to 19 MΩ, and 100 MΩ")
        if signal.four_wire and resistor == 1e8:
            raise ValueError("100 MΩ is two-wire only")
        return replace(signal, level=resistor)
    ac = signal.frequency > 0
    level, frequency = _rounded(signal.level, STEPS[signal.unit, ac]), _rounded(signal.frequency, FREQUENCY_STEPS)
    if signal.unit == "A":
        if abs(level) == 2.2 and not amplified:  # the range ends one count short
            level = math.copysign(2.19999 if ac else 2.199999, level)
        if abs(level) > (11 if amplified else 2.2):
            raise ValueError("it gives 2.2 A, or 11 A with an amplifier and the option `current_post: 5725A`")
        if ac and not (level >= 9e-6 and (40 if level >= 2.2 else 10) <= frequency <= 1e4):
            raise ValueError("AC current starts at 9 µA, and covers 10 Hz (from 2.2 A: 40 Hz) to 10 kHz")
        return Signal(level, "A", frequency)
    if abs(level) > 1100:
        raise ValueError("it gives 1100 V at most")
    if signal.four_wire and abs(level) < 0.22:
        raise ValueError("external sensing starts at 220 mV")
    if signal.four_wire and frequency >= 1e5:
        raise ValueError("external sensing works only below 100 kHz")
    if ac and not (level >= 220e-6 and 10 <= frequency <= 1.1999e6):
        raise ValueError("AC voltage starts at 220 µV, and covers 10 Hz to 1.1999 MHz")
    if level * frequency > 2.2e7:
        raise ValueError("volts times hertz may be 2.2e7 at most")
    if ac and level >= 220 and not (15 if level <= 250 else 50) <= frequency <= 1000:
        raise ValueError("from 220 V it covers 15 Hz (above 250 V: 50 Hz) to 1 kHz")
    return Signal(level, "V", frequency, signal.four_wire)

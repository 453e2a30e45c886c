"""The settings of a Fluke 55xx beside its level: sensor, junction, wave and LCOMP."""

import re

from calexec_drivers.replies import decimal
from calexec_drivers.roles import Signal

Expected = dict[str, str | float]  # by header: what its query must answer first

# The temperatures that it gives, in °C.
SENSORS = {
    **{"B": (600, 1820), "E": (-250, 1000), "J": (-210, 1200), "K": (-200, 1372)},
    **{"N": (-200, 1300), "R": (0, 1767), "S": (0, 1767), "T": (-250, 400)},
    **{"Pt100": (-200, 800), "Pt200": (-200, 630), "Pt500": (-200, 630), "Pt1000": (-200, 630)},
}


def mode_of(signal: Signal) -> Signal | None:
    """What a signal needs beyond a level and a frequency. None for what a reset leaves."""
    mode = Signal(
        0, "", sensor=signal.sensor, junction=signal.junction, square=signal.square, inductive=signal.inductive
    )
    return None if mode == Signal(0, "") else mode


def sensor_settings(signal: Signal) -> dict[str, str]:
    if not signal.sensor:
        return {}
    if signal.is_resistive:
        return {"TSENS_TYPE": "RTD", "RTD_TYPE": "PT385" if signal.sensor == "Pt100" else f"PT385_{signal.sensor[2:]}"}
    junction = "INT" if signal.junction is None else f"EXT, {decimal(signal.junction)} CEL"
    return {"TSENS_TYPE": "TC", "TC_TYPE": signal.sensor, "TC_REF": junction}


def commands(signal: Signal, out: str) -> list[str]:
    """The lines that set it, around its OUT command. What is on one line is taken together."""
    if square := signal.square:
        lines = [f"WAVE SQUARE;{out};DC_OFFSET {decimal(square.offset)} V"]
        return lines if square.duty == 50 else [*lines, f"DUTY {decimal(square.duty)}"]
    sensor = [f"{header} {word}" for header, word in sensor_settings(signal).items()]
    return [";".join((*sensor, out)), *(["LCOMP ON"] if signal.inductive else [])]


def expected(signal: Signal, has_lcomp: bool) -> Expected:
    modes: Expected = {header: word.partition(",")[0] for header, word in sensor_settings(signal).items()}
    if signal.frequency:
        modes["WAVE"] = "SQUARE" if signal.square else "SINE"
    if signal.frequency and signal.unit == "V":
        modes["DC_OFFSET"] = signal.square.offset if signal.square else 0.0
    if signal.frequency and signal.unit == "A" and has_lcomp:
        modes["LCOMP"] = "ON" if signal.inductive else "OFF"
    if signal.square:
        modes["DUTY"] = signal.square.duty
    return modes


def fields(reply: str) -> list[str]:
    """No reply of a real unit to these queries was seen, so any words and numbers are taken."""
    found = [field.strip().upper() for field in reply.split(",")]
    if not all(re.fullmatch(r"[\w.+-]+", field, re.ASCII) for field in found):
        raise ValueError("neither words nor numbers")
    return found

"""Thermocouples and platinum resistors, and a display that follows an equation."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

ROOM = 23.0  # °C, of any terminals at which an instrument compensates for its own junction

_A, _B, _C = 3.9083e-3, -5.775e-7, -4.183e-12
_OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": math.pow,
    "neg": operator.neg,
    "abs": abs,
}


def is_platinum(sensor: str | None) -> bool:
    return (sensor or "").startswith("Pt")


def _thermocouple(letter: str) -> Any:
    import thermocouple_its90

    return thermocouple_its90.get(letter)


def emf(letter: str, celsius: float, junction: float | None) -> float:
    """In volts. It goes on straight beyond the ends of the table."""
    function = _thermocouple(letter)
    end = min(max(celsius, function.range[0]), function.range[1])
    millivolts = function.emf(end, ROOM if junction is None else junction) + function.seebeck(end) * (celsius - end)
    return float(millivolts) / 1000


def thermocouple_at(letter: str, volts: float, junction: float | None) -> float:
    """Infinite where no temperature gives that."""
    function = _thermocouple(letter)
    total = 1000 * volts + function.emf(ROOM if junction is None else junction)
    low, high = function.invertible_emf_range
    inside = min(max(total, low), high)
    celsius = float(function.temperature(inside))
    beyond = (total - inside) / function.seebeck(celsius)
    return celsius + beyond if abs(beyond) < 20 else math.inf


def platinum(sensor: str, celsius: float) -> float:
    below_zero = _C * (celsius - 100) * celsius**3 if celsius < 0 else 0.0
    return float(sensor[2:]) * (1 + _A * celsius + _B * celsius**2 + below_zero)


def platinum_at(sensor: str, ohms: float) -> float:
    at_zero = float(sensor[2:])
    if not 0.1 < ohms / at_zero < 4.2:
        return math.inf
    celsius = 0.0
    for _ in range(40):
        celsius += (ohms - platinum(sensor, celsius)) / (_A * at_zero)
    return celsius


class Display(NamedTuple):
    """What stands between a meter's terminals and its figures: a probe, or its own arithmetic."""

    equation: Sequence[Any]  # in postfix: numbers, names, and operations with their count of operands
    unit: str  # of what it takes in
    ac: bool
    sensor: str | None = None
    junction: float | None = None

    def figure(self, known: Mapping[str, Callable[[], float]]) -> float:
        stack: list[float] = []
        try:
            for item in self.equation:
                if isinstance(item, str):
                    stack.append(known[item]())
                elif isinstance(item, int | float):
                    stack.append(item)
                else:
                    name, count = item
                    stack[-count:] = [(_OPERATIONS.get(name) or getattr(math, name))(*stack[-count:])]
        except (ArithmeticError, ValueError):
            return math.inf
        return stack[0]

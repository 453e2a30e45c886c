"""The reference functions of thermocouples (IEC 60584-1) and of platinum resistance thermometers (IEC 60751)."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

THERMOCOUPLES = ("K", "J", "T", "E", "N", "R", "S", "B")

_BEYOND = 10.0  # K: a result may lie so far past the end of its function, which then goes on straight
_A, _B, _C = 3.9083e-3, -5.775e-7, -4.183e-12


class Sensor(ABC):
    """Temperatures are in °C on ITS-90. A thermocouple's signal is against a junction at 0 °C."""

    unit: str  # of its signal

    @property
    @abstractmethod
    def span(self) -> tuple[float, float]:
        """The temperatures that its signal tells."""

    @abstractmethod
    def signal(self, celsius: float) -> float: ...

    @abstractmethod
    def slope(self, celsius: float) -> float:
        """The change of its signal for each kelvin."""

    def temperature(self, signal: float) -> tuple[float, float] | None:
        """With the slope there. None for a signal that no temperature gives."""
        low, high = self.span
        if not self.signal(low) < signal < self.signal(high):
            end = low if signal <= self.signal(low) else high
            beyond = (signal - self.signal(end)) / self.slope(end)
            return (end + beyond, self.slope(end)) if abs(beyond) <= _BEYOND else None
        for _ in range(60):  # each halves the span
            middle = (low + high) / 2
            low, high = (middle, high) if self.signal(middle) < signal else (low, middle)
        return round(low, 10) + 0.0, self.slope(low)


@dataclass(frozen=True)
class Thermocouple(Sensor):
    letter: str
    unit = "V"

    @property
    def _function(self) -> Any:
        import thermocouple_its90

        return thermocouple_its90.get(self.letter)

    @property
    def span(self) -> tuple[float, float]:
        low, high = self._function.range
        return 250.0 if self.letter == "B" else low, high  # lower down, B has next to no slope

    @property
    def junction_span(self) -> tuple[float, float]:
        return max(self._function.range[0], -50.0), 100.0

    def signal(self, celsius: float) -> float:
        return float(self._function.emf(celsius)) / 1000

    def slope(self, celsius: float) -> float:
        return float(self._function.seebeck(celsius)) / 1000


@dataclass(frozen=True)
class Platinum(Sensor):
    at_zero: float  # Ω
    unit = "Ω"

    @property
    def span(self) -> tuple[float, float]:
        return -200.0, 850.0

    def signal(self, celsius: float) -> float:
        t = celsius
        return self.at_zero * (1 + _A * t + _B * t**2 + (_C * (t - 100) * t**3 if t < 0 else 0.0))

    def slope(self, celsius: float) -> float:
        t = celsius
        return self.at_zero * (_A + 2 * _B * t + (_C * (4 * t - 300) * t**2 if t < 0 else 0.0))


def sensor_name(text: object) -> str:
    """One spelling for each: `type k` is K, and `PT 100` is Pt100."""
    word = re.sub(r"(?i)^\s*type?\b|[\s-]", "", str(text)).upper()
    if word in THERMOCOUPLES:
        return word
    if match := re.fullmatch(r"PT([1-9][05]0{0,3}|25)", word):
        return f"Pt{match[1]}"
    raise ValueError(f"'{text}' is no sensor known here. Write one of {', '.join(THERMOCOUPLES)}, or like Pt100.")


def sensor_called(name: str) -> Sensor:
    return Thermocouple(name) if name in THERMOCOUPLES else Platinum(float(name.removeprefix("Pt")))


def is_platinum(name: str | None) -> bool:
    return bool(name) and name not in THERMOCOUPLES

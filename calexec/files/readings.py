"""How many readings to take: a count, or as many as a target uncertainty needs."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, Self

from pydantic import model_validator

from calexec.files.model import Model
from calexec.files.types import Allowance, Count

_MOST = 100_000


class Readings(Model):
    """A count, such as `10`, or a target with its bounds."""

    target: Allowance | None = None
    """The standard uncertainty of the mean to reach, such as `0.2 ppm`."""
    min: Count = 10
    """The fewest readings."""
    max: Count = 100
    """The most readings."""

    @model_validator(mode="before")
    @classmethod
    def _count(cls, data: Any) -> Any:
        if isinstance(data, dict):
            return data
        if not str(data).isdecimal() or not int(data):
            raise ValueError(f"'{data}' is no count of readings. Write a whole number, such as 10")
        return {"min": data, "max": data}

    @model_validator(mode="after")
    def _bounds(self) -> Self:
        if self.min > self.max or self.max > _MOST:
            raise ValueError(f"`min` must not be above `max`, nor `max` above {_MOST}")
        if self.target is None and self.min != self.max:
            raise ValueError("give a `target` as well, or a plain count such as `readings: 10`")
        if self.target and self.min < 3:
            raise ValueError("a target needs `min: 3` or more, as fewer readings say too little about the scatter")
        return self

    @staticmethod
    @cache
    def exactly(count: int) -> "Readings":
        return Readings(min=count, max=count)

    def enough(self, readings: Sequence[float], level: float) -> bool:
        return len(readings) >= self.max or (len(readings) >= self.min and not self.missed(readings, level))

    def missed(self, readings: Sequence[float], level: float) -> bool:
        if self.target is None:
            return False
        count, mean = len(readings), math.fsum(readings) / len(readings)
        variance = math.fsum((reading - mean) ** 2 for reading in readings) / (count - 1)
        return math.sqrt(variance / count) > self.target.at(level, abs(level))

"""A maker's accuracy specification, usable as an item's tolerance or as a standard's uncertainty."""

from calexec.files.model import Model
from calexec.files.types import Allowance, Hertz, Level, Number, Text


class SpecificationRow(Model):
    """The limit on one range, in one band of frequency."""

    range: Level
    """The range's name, to which "of range" refers."""
    up_to: Level | None = None
    """The highest level on this range, if that is not its name."""
    down_to: Level | None = None
    """The lowest level for which the limit holds."""
    frequency: tuple[Hertz, Hertz] = (0.0, 0.0)
    """The band, lowest and highest. Left out for DC."""
    limit: Allowance
    """Such as `8 ppm + 4 µV` or `8 ppm + 0.3 ppm of range`."""


class Specification(Model):
    """An instrument's specification."""

    title: Text
    """The instrument, the interval and the conditions."""
    source: Text
    """Where the figures come from."""
    confidence: Number | None = None
    """The level of confidence, such as 99 %, of a normal distribution. Left out, the limits are rectangular."""
    rows: tuple[SpecificationRow, ...]
    """The limits."""

    def limit(self, level: float, unit: str, frequency: float, range: float | None = None) -> float | None:
        """The limit at this level, on the given range or else the lowest that holds it; None if no row covers it."""
        raise NotImplementedError

    @property
    def divisor(self) -> float:
        """What turns a limit into a standard uncertainty."""
        raise NotImplementedError

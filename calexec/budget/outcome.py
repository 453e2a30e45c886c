"""What the mathematics adds to a result: SI units, unrounded."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class BudgetLine:
    input: str
    estimate: float
    unit: str
    u: float
    distribution: str
    dof: float | None  # None for infinite
    sensitivity: float
    contribution: float  # |sensitivity| · u
    share: float  # of the variance, 0 to 1


@dataclass(frozen=True, slots=True)
class Decision:
    rule: str  # its key in a procedure
    statement: str  # the rule in words
    tolerance: tuple[float | None, float | None]  # limits on the error; None for an open side
    acceptance: tuple[float | None, float | None]
    tur: float | None
    risk: float  # the probability that the verdict is wrong


@dataclass(frozen=True, slots=True)
class MonteCarlo:
    value: float
    u: float
    interval: tuple[float, float]
    shortest: tuple[float, float]
    trials: int

"""How a lab states its results: coverage, decision rule and tolerance."""

from typing import Any, Literal, Self

from pydantic import model_validator

from calexec.errors import ModelError
from calexec.files.models.uncertain import Limit, Shorthand, SignedLimit, unit_of
from calexec.files.parsing.types import Allowance, Count, Number, is_word


class Coverage(Shorthand):
    """How u is expanded to U. A method's name may stand alone."""

    bare = "method"

    method: Literal["student", "monte-carlo"] = "student"
    """Student's t at the effective degrees of freedom, or the 95 % interval of Monte Carlo."""
    k: Number | None = None
    """A fixed coverage factor."""
    probability: Number = 0.9545
    """The coverage probability for Student's t."""
    trials: Count = 200_000
    """The number of trials for `monte-carlo`."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.k is not None) + (self.probability != 0.9545) + (self.method == "monte-carlo") > 1:
            raise ValueError("give only one of k, probability and monte-carlo, which is always at 95 %")
        if self.k is not None and not 1 <= self.k <= 20:
            raise ValueError(f"k is {self.k:g}; it must lie between 1 and 20")
        if not 0.5 <= self.probability < 1:
            raise ValueError("the probability must be at least 50 % and below 100 %; write it as 95 % or 0.95")
        if not 1000 <= self.trials <= 100_000_000 or (self.trials != 200_000 and self.method != "monte-carlo"):
            raise ValueError("trials goes with `method: monte-carlo`, and lies between 1000 and 100000000")
        return self


class DecisionRule(Shorthand):
    """How uncertainty enters a verdict. A rule's name may stand alone."""

    bare = "rule"

    rule: Literal["simple", "guard-band", "ilac-g8", "rss", "z540-6"] = "simple"
    """The rule."""
    r: Number = 1.0
    """The guard band in multiples of U, for `guard-band` and `ilac-g8`."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.r != 1 and self.rule not in ("guard-band", "ilac-g8"):
            raise ValueError(f"the rule {self.rule} has no r; leave it out, or write `rule: guard-band`")
        if self.r < 0 and self.rule == "ilac-g8":
            raise ValueError("ilac-g8 needs r ≥ 0; only `rule: guard-band` can widen the tolerance")
        return self


class Tolerance(Shorthand):
    """Limits on the error. A bare figure is symmetric; the word `specification` takes the item's own."""

    bare = "within"

    within: Limit | None = None
    """The same limit on both sides."""
    lower: SignedLimit | None = None
    """The least error that passes, with its sign."""
    upper: SignedLimit | None = None
    """The greatest error that passes, with its sign."""
    from_specification: bool = False
    """Take the limits from the item's specification."""

    @model_validator(mode="before")
    @classmethod
    def _from_word(cls, given: Any) -> Any:
        return {"from_specification": True} if is_word(given, "specification") else given

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.within is not None) + (
            self.lower is not None or self.upper is not None
        ) + self.from_specification != 1:
            raise ValueError("a tolerance is one figure, or `lower` and `upper`, or the word `specification`")
        if len({unit_of(side) for side in self.sides} - {""}) > 1:
            raise ValueError("lower and upper need the same unit")
        return self

    @property
    def sides(self) -> list[Allowance]:
        return [side for side in (self.within, self.lower, self.upper) if side is not None]

    @property
    def unit(self) -> str:
        """Empty if it is purely relative, and "1" if it is a bare number."""
        return max((unit_of(side) for side in self.sides), default="")

    @property
    def refers_to_range(self) -> bool:
        return any(side.of_range for side in self.sides)

    def of_level_in(self, unit: str) -> "Tolerance":
        if unit != "%":
            return self
        sides = {key: getattr(self, key) for key in ("within", "lower", "upper")}
        return self.model_copy(update={key: side.of_level_in(unit) for key, side in sides.items() if side})

    def limits(
        self, level: float, range: float | None = None, resolution: float | None = None
    ) -> tuple[float | None, float | None]:
        if self.from_specification:
            raise ModelError("this tolerance comes from a specification, and there is none here; give a figure")
        if self.within is not None:
            half = self.within.at(level, range, resolution)
            return -half, half
        lower, upper = (
            None if side is None else side.at(level, range, resolution) for side in (self.lower, self.upper)
        )
        if lower is not None and upper is not None and lower > upper:
            raise ModelError(f"the tolerance's lower limit, {lower:g}, is above its upper, {upper:g}; mind the signs")
        return lower, upper

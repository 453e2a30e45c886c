"""Quantities with an uncertainty, as a file states them."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    GetJsonSchemaHandler,
    PlainValidator,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import CoreSchema

from calexec.budget.expression import DIVISORS, Input, type_a
from calexec.errors import ModelError
from calexec.files.parsing.model import Model, with_keywords_spelt
from calexec.files.parsing.quantity import Quantity, parse_allowance
from calexec.files.parsing.reader import Origin
from calexec.files.parsing.types import Allowance, AnyQuantity, Number
from calexec.phrase import Phrase
from calexec.quantities import suits


def _amount(given: Any, signed: bool = False, digits: bool = False) -> Allowance:
    if given is None or isinstance(given, dict | list):
        raise ValueError("takes a single value, such as 8 ppm + 4 µV.")
    return given if isinstance(given, Allowance) else parse_allowance(str(given), signed, plain=True, digits=digits)


# An allowance in any unit, in which a bare number is absolute.
_SHOWN = WithJsonSchema({"type": ["string", "number"], "examples": ["8 ppm + 4 µV"]})
Amount = Annotated[Allowance, PlainValidator(_amount), _SHOWN]
# The same as a tolerance, which may count digits.
Limit = Annotated[Allowance, PlainValidator(partial(_amount, digits=True)), _SHOWN]
SignedLimit = Annotated[Allowance, PlainValidator(partial(_amount, signed=True, digits=True)), _SHOWN]


def unit_of(amount: Allowance) -> str:
    """That of the absolute part: "1" for a bare number, and "" if there is none."""
    return amount.unit or ("1" if amount.absolute else "")


def fits(part: str, whole: str) -> bool:
    """Whether an uncertainty or tolerance in `part` suits a value in `whole`."""
    return suits(part, whole or "1")


def may_be_a_correction(value: Quantity) -> bool:
    """Such as δ in V·(1 + δ), whose ppm are parts of 1 and not of itself."""
    return not value.unit and (value.relative or abs(value.value) < 1e-3)


def share_of_itself(name: str, amount: Allowance, value: Quantity) -> Phrase:
    share = str(Quantity(amount.relative, "", relative=True))
    return Phrase("The {} of {} is a share of its own value, {}. U may be too small.", share, name, str(value))


def _some_lack_the_unit(readings: Sequence[Quantity]) -> bool:
    largest = max((each for each in readings if not each.is_bare), key=lambda each: abs(each.value), default=None)
    return largest is not None and any(each.lacks_the_unit_of(largest) for each in readings)


class Shorthand(Model):
    """A model in which the value of one key may stand alone."""

    bare: ClassVar[str]

    @model_validator(mode="before")
    @classmethod
    def _expand(cls, given: Any) -> Any:
        return given if isinstance(given, dict | list | Model) else with_keywords_spelt(cls, {cls.bare: given})

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        shown = handler(schema)
        handler.resolve_ref_schema(shown)["type"] = ["object", "string", "number"]
        return shown


class _Spread(Shorthand):
    standard: Amount | None = Field(None, alias="u")
    """The standard uncertainty."""
    U: Amount | None = None
    """The expanded uncertainty."""
    k: Number | None = None
    """The coverage factor of U. Left out: 2."""
    half_width: Amount | None = None
    """The half-width of a bounded distribution."""
    distribution: Literal["normal", "rectangular", "triangular", "u-shaped"] | None = None
    """Left out: rectangular for `half_width`, otherwise normal."""
    dof: Number | None = None
    """The degrees of freedom. Left out: infinite."""

    @model_validator(mode="after")
    def _check_spread(self) -> Self:
        if 3 - [self.standard, self.U, self.half_width].count(None) > 1:
            raise ValueError("give only one of u, U and half_width.")
        if self.k is not None and (self.U is None or not 1 <= self.k <= 20):
            raise ValueError("k goes with U, and lies from 1 to 20. For about 95 %, it is 2.")
        if self.amount is None and (self.distribution or self.dof is not None):
            raise ValueError("distribution and dof go with one of u, U and half_width.")
        if self.half_width is not None and self.distribution == "normal":
            raise ValueError("a normal distribution has no half_width. Give u, or U and k.")
        if self.dof is not None and self.dof < 1:
            raise ValueError("dof must be at least 1. Leave it out for infinite.")
        return self

    @property
    def amount(self) -> Allowance | None:
        return self.standard or self.U or self.half_width

    def _input(self, name: str, value: float, unit: str, level: float, range: float | None = None) -> Input:
        if self.amount is None:
            return Input(name, value, 0.0, unit or "1", "constant")
        distribution = self.distribution or ("rectangular" if self.half_width else "normal")
        divisor = DIVISORS[distribution] if self.half_width else (self.k or 2.0) if self.U else 1.0
        amount = self.amount.of_level_in(unit)
        if amount.angle and unit:
            amount = Allowance(amount.relative + amount.absolute)
        u = amount.at(level, range) / divisor
        return Input(name, value, u, unit or "1", distribution, self.dof or math.inf)


class Uncertain(_Spread):
    """A value with its uncertainty, or repeated readings. A bare quantity is a constant."""

    bare = "value"

    estimate: AnyQuantity | None = Field(None, alias="value")
    """The best estimate. Relative terms scale with it."""
    readings: tuple[AnyQuantity, ...] = ()
    """Repeated readings, in place of a value and its uncertainty."""

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        if self.readings and (self.estimate or self.amount):
            raise ValueError("readings give both the value and u. State any other uncertainty as an input of its own.")
        if not self.readings and self.estimate is None:
            raise ValueError("give a value, or readings.")
        if len({reading.unit for reading in self.readings}) > 1:
            raise ValueError("the readings differ in their units. Write a unit on each.")
        is_stored = isinstance(info.context, Origin) and info.context.reader.stored is not None
        if not is_stored:  # a run that was made with such a slip must still open
            self._check_for_lost_units()
        if self.amount is not None:
            if self.amount.of_range:
                raise ValueError(f"'{self.amount}' refers to a range, and there is none here. Write it with a unit.")
            if not (fits(unit_of(self.amount), self.unit) or (self.amount.angle and (is_stored or self.of_another))):
                raise ValueError(f"'{self.amount}' does not suit the value '{self.estimate}'. Give both the same unit.")
            if self.amount.relative:
                self._check_relative(self.amount)
        return self

    @property
    def of_another(self) -> bool:
        """Whether its shares are of another quantity, as a phase error's are of the voltage in phase."""
        return False

    def _check_for_lost_units(self) -> None:
        if _some_lack_the_unit(self.readings):
            raise ValueError("the readings differ in their units. Write a unit on each.")
        if self.amount and self.estimate and self.amount.lacks_the_unit_of(self.estimate):
            meant = self.amount.absolute * self.estimate.scale
            raise ValueError(f"'{self.amount}' is absolute, and far above '{self.estimate}'. Did you mean {meant:g}?")

    def _check_relative(self, amount: Allowance) -> None:
        value = self.estimate or Quantity(0.0, "")
        if self.unit == "°C" or (self.unit and not value.value and not amount.absolute):
            raise ValueError(f"'{amount}' of '{value}' means nothing. Write the uncertainty with a unit.")
        if value.value and may_be_a_correction(value):
            raise ValueError(
                f"'{amount}' could be a share of '{value}' or of 1. "
                f"Write a bare number: {amount.at(value.value):g} or {amount.at(1.0):g}."
            )

    def doubt(self, name: str) -> Phrase | None:
        """Of a share that is probably not meant as one of this value."""
        if not (self.amount and self.amount.relative and self.unit) or self.of_another:
            return None
        if not self.value or (self.unit == "1/K" and self.amount.relative < 1e-3):
            return share_of_itself(name, self.amount, Quantity(self.value, self.unit))
        return None

    @property
    def value(self) -> float:
        return self.input("").value if self.estimate is None else self.estimate.value

    @property
    def unit(self) -> str:
        """Empty for a plain number."""
        return (self.estimate or self.readings[0]).unit

    @property
    def u(self) -> float:
        return self.input("").u

    def input(self, name: str, level: float | None = None) -> Input:
        """Relative terms scale with `level`, by default the value."""
        if self.estimate is None:
            return type_a(name, [reading.value for reading in self.readings], self.unit or "1")
        if level is None:  # a plain zero is a relative correction, as in V·(1 + δ), so its ppm are parts of 1
            level = self.value if self.unit else self.value or 1.0
        return self._input(name, self.value, self.unit, level)


def _in_unit(unit: str, given: Uncertain) -> Uncertain:
    if given.unit != unit or given.value < 0:
        raise ValueError(f"needs a value in {unit} that is not negative.")
    return given


UncertainOhms = Annotated[Uncertain, AfterValidator(partial(_in_unit, "Ω"))]
UncertainHenries = Annotated[Uncertain, AfterValidator(partial(_in_unit, "H"))]
UncertainFarads = Annotated[Uncertain, AfterValidator(partial(_in_unit, "F"))]


class Term(_Spread):
    """A further budget line whose estimate is zero. A bare figure is a rectangular half-width."""

    bare = "half_width"

    standard: Allowance | None = Field(None, alias="u")
    """The standard uncertainty."""
    U: Allowance | None = None
    """The expanded uncertainty."""
    half_width: Allowance | None = None
    """The half-width of a bounded distribution."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.amount is None:
            raise ValueError("give one of u, U and half_width.")
        return self

    @property
    def unit(self) -> str:
        """Empty if it is purely relative."""
        return self.amount.unit if self.amount else ""

    def input(self, name: str, level: float, unit: str, range: float | None = None) -> Input:
        if not fits(self.unit, unit):
            raise ModelError(f"{name} is '{self.amount}', but must be relative or in {unit or '1'}.")
        return self._input(name, 0.0, unit, level, range)

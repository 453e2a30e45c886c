"""A stand-alone budget: a model equation, its inputs, and the points at which to evaluate it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from pydantic import Field, model_validator

from calexec.budget.decision import Limits
from calexec.budget.equation import Equation, EquationError
from calexec.budget.expression import Annotated, Expression, Input, correlate
from calexec.files.errors import InputError, Problem, suggest
from calexec.files.models.policy import Coverage, DecisionRule, Tolerance
from calexec.files.models.uncertain import Uncertain, fits, may_be_a_correction, share_of_itself
from calexec.files.parsing.model import FileModel, Model
from calexec.files.parsing.quantity import Quantity
from calexec.files.parsing.types import Allowance, AnyQuantity, Number, Text
from calexec.phrase import Phrase

_LARGEST_CORRECTION = 0.1


class BudgetInput(Uncertain):
    """An input of the model."""

    of: Text | None = None
    """The name of another input. Terms in ppm or % are then fractions of its value."""

    @property
    def of_another(self) -> bool:
        return self.of is not None

    def _check_relative(self, amount: Allowance) -> None:
        if self.of is None:
            try:
                super()._check_relative(amount)
            except ValueError as error:
                raise ValueError(f"{error} If it is a share of another input, name that with `of`.") from None


class BudgetPoint(Model):
    """What differs at one point from the file's own figures."""

    label: Text = ""
    """Its name in the results."""
    values: dict[str, AnyQuantity] = Field(default_factory=dict)
    """New values, by input."""
    readings: dict[str, tuple[AnyQuantity, ...]] = Field(default_factory=dict)
    """New readings, by input."""
    setting: AnyQuantity | None = None
    """What the item was set to, or showed."""
    tolerance: Tolerance | None = None
    """Limits on the error."""


@dataclass(frozen=True)
class Case:
    """The model at one point."""

    point: BudgetPoint
    value: Expression
    setting: float | None
    limits: Limits | None


class BudgetFile(FileModel):
    """A budget file."""

    title: Text = "Budget"
    """The budget's title."""
    model: Text
    """The right-hand side of the model equation."""
    inputs: dict[str, BudgetInput]
    """Its inputs, by name."""
    correlations: tuple[tuple[Text, Text, Number], ...] = ()
    """Entries of the form [name, name, r]."""
    coverage: Coverage = Field(default_factory=Coverage)
    """How u is expanded to U."""
    decision: DecisionRule = Field(default_factory=DecisionRule)
    """The decision rule."""
    setting: AnyQuantity | None = None
    """What the item was set to, or showed. The error is this minus the model's value."""
    tolerance: Tolerance | None = None
    """Limits on the error."""
    points: tuple[BudgetPoint, ...] = ()
    """The points. Left out: one, with the figures above."""

    @cached_property
    def equation(self) -> Equation:
        return Equation(self.model)

    @cached_property
    def unit(self) -> str:
        return self.equation.unit({name: given.unit for name, given in self.inputs.items()})

    @cached_property
    def cases(self) -> list[Case]:
        return [self._case(point) for point in self.points or [BudgetPoint()]]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if problems := list(self._problems()):
            raise InputError(*problems)
        return self

    def _problems(self) -> Iterator[Problem]:
        unit = None
        try:
            unit = self.unit
            scales = {given.of for given in self.inputs.values()}
            for name in sorted(self.inputs.keys() - {*self.equation.names, *scales}):
                yield self.problem(f"The model does not use the input '{name}'. Use or remove it.", "inputs", name)
        except EquationError as error:
            yield self.problem(f"model: {error}", "model")
        for given in self.inputs.values():
            if given.of is not None:
                yield from self._misnamed(given.of, given.unit, given, "of")
        for place, (*names, _) in enumerate(self.correlations):
            for name in names:
                yield from self._misnamed(name, None, self, "correlations", place)
        for point in self.points:
            for name, value in point.values.items():
                yield from self._unsuitable(name, value, point, "values")
                if name in self.inputs and self.inputs[name].readings:
                    yield point.problem(f"'{name}' has readings. Give new ones under `readings`.", "values", name)
            for name, readings in point.readings.items():
                for reading in readings:
                    yield from self._unsuitable(name, reading, point, "readings")
                if not (readings and name in self.inputs and self.inputs[name].readings):
                    yield point.problem(f"'{name}' needs readings both here and under `inputs`.", "readings", name)
        owners: list[BudgetFile | BudgetPoint] = [self, *self.points]
        for owner in owners if unit else []:
            if owner.setting and (owner.setting.unit or "1") != unit:
                yield owner.problem(f"The setting needs the unit of the model's value, {unit}.", "setting")
            if owner.tolerance and not fits(owner.tolerance.unit, self.unit):
                yield owner.problem(f"The tolerance must be relative, or in the model's unit, {unit}.", "tolerance")

    def _unsuitable(self, name: str, new: Quantity, point: BudgetPoint, key: str) -> Iterator[Problem]:
        yield from self._misnamed(name, new.unit, point, key, name)
        if name in self.inputs and not (given := self.inputs[name]).unit:
            stated = given.estimate or max(given.readings, key=lambda each: abs(each.value))
            if new.lacks_the_unit_of(stated):
                yield point.problem(f"{new} has no unit, though '{name}' is {stated}. Add one.", key, name)

    def _misnamed(self, name: str, unit: str | None, owner: Model, *keys: str | int) -> Iterator[Problem]:
        if name not in self.inputs:
            yield owner.problem(f"'{name}' is not an input.{suggest(name, self.inputs)}", *keys)
        elif unit not in (None, self.inputs[name].unit):
            yield owner.problem(f"This needs the unit of '{name}', {self.inputs[name].unit or 'none'}.", *keys)

    def _case(self, point: BudgetPoint) -> Case:
        inputs = self._inputs(point)
        setting, tolerance = point.setting or self.setting, point.tolerance or self.tolerance
        key = "correlations"
        try:
            correlate((inputs[a], inputs[b], r) for a, b, r in self.correlations)
            key = "model"
            value = self.equation.evaluate(inputs)
            for doubt in self._doubts(point):
                value = Annotated(value, warning=doubt)
            key = "tolerance"
            if tolerance and not setting:
                raise ValueError("it limits the error, setting − value, so give a `setting` too")
            if tolerance and setting and any(side.lacks_the_unit_of(setting) for side in tolerance.sides):
                raise ValueError(f"a bare number is absolute, and this is far above the setting, {setting}. Check it")
            if tolerance and setting and setting.relative and any(side.relative for side in tolerance.sides):
                text = Phrase(
                    "The tolerance is a share of the setting, {}. For a share of 1, write a bare number.", str(setting)
                )
                value = Annotated(value, warning=text)
            limits = tolerance.limits(setting.value) if tolerance and setting else None
        except ValueError as error:
            owner = point if self.points and key != "correlations" else self
            raise InputError(owner.problem(f"{key}: {error}", key)) from None
        return Case(point, value, setting.value if setting else None, limits)

    def _doubts(self, point: BudgetPoint) -> Iterator[Phrase]:
        varied = {name for each in self.points for name in each.values}
        for name, given in self.inputs.items():
            if (doubt := given.doubt(name)) and (given.value or name not in varied):
                yield doubt
            # It may be a large correction, or a small factor for which the zero only held the place.
            new = point.values.get(name)
            in_between = new and not (new.unit or may_be_a_correction(new)) and abs(new.value) < _LARGEST_CORRECTION
            if new and in_between and not (given.value or given.of) and given.amount and given.amount.relative:
                yield share_of_itself(name, given.amount, new)

    def _inputs(self, point: BudgetPoint) -> dict[str, Input]:
        stated = dict(self.inputs)
        for field, changes in (("estimate", point.values), ("readings", point.readings)):
            stated |= {name: stated[name].model_copy(update={field: new}) for name, new in changes.items()}
        # A plain input that is zero only at this point has not become a relative correction.
        levels = {name: stated[name].value for name in point.values if self.inputs[name].value}
        # Nor does a relative correction cease to be one when a point gives it a small value.
        corrections = (name for name, new in point.values.items() if may_be_a_correction(new))
        levels |= {name: 1.0 for name in corrections if not self.inputs[name].value}
        levels |= {name: stated[given.of].value for name, given in stated.items() if given.of}
        return {name: given.input(name, levels.get(name)) for name, given in stated.items()}

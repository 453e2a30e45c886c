"""A result from named readings and inputs, by a model equation."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import ClassVar, Self

from pydantic import Field, model_validator

from calexec.budget.equation import Equation, EquationError
from calexec.budget.expression import Annotated, Expression, constant, walk
from calexec.budget.rounding import format_si
from calexec.conditions import Conditions, is_near
from calexec.errors import ModelError, PointFailed
from calexec.files.errors import InputError
from calexec.files.models.policy import Tolerance
from calexec.files.models.uncertain import Uncertain
from calexec.files.parsing.types import AnyQuantity, Hertz, Text
from calexec.phrase import Phrase
from calexec.program.step import Point, Step
from calexec.standards.resistance import at_frequency, resistance
from calexec.standards.traceability import Traced
from calexec.standards.worksheet import Measurand, Truth, Variable, Witness, Worksheet
from calexec.steps.shared.method import on_measured_range

_AGREES = 1e-3  # so close to the point, a result's limits are taken there
_UNRELATED = 1.25  # a result that is further from the point, by this factor, is of something else
_DIGITS_OF_ZERO = 100
_TRACED = "V", "A", "Ω"
_NUDGE, _A_CORRECTION = 1e-6, 0.1  # an input that gives less than this share of a result only corrects it


class Compute(Step):
    """A result with a full budget, from a model equation over named readings, results and inputs."""

    model: Text
    """The equation for the true value. Its names are `inputs`, `standards`, and the ids of earlier steps."""
    inputs: dict[str, Uncertain] = Field(default_factory=dict)
    """Further input quantities, written as in a budget file."""
    standards: dict[str, Text] = Field(default_factory=dict)
    """Names for the certified values of the bench's resistors, shunts and references, such as `{R: shunt-1a}`."""
    setting: Text | None = None
    """The id of the `set` or `measure` step whose setting or indication is compared with the value."""
    nominal: AnyQuantity | None = None
    """The nominal value, and the setting if there is no other. Left out: the point of the `repeat`, if near."""
    frequency: Hertz = 0.0
    """The frequency of `nominal`. Left out for DC."""
    item: Text | None = None
    """The part that is calibrated. Left out: that of `setting`."""
    tolerance: Tolerance | None = None
    """The limit on the error. Left out: the tolerance of the point of the `repeat`."""

    standard_keys: ClassVar[tuple[str, ...]] = ("standards",)

    @cached_property
    def equation(self) -> Equation:
        return Equation(self.model)

    @model_validator(mode="after")
    def _parses(self) -> Self:
        try:
            unused = (set(self.inputs) | set(self.standards)) - set(self.equation.names)
        except EquationError as error:
            raise InputError(self.problem(str(error), "model")) from None
        if unused:
            raise InputError(self.problem(f"the model does not use '{min(unused)}'. Use it, or take it out.", "model"))
        return self

    def parts(self) -> Iterator[tuple[tuple[str, ...], str, tuple[str, ...]]]:
        yield from [(("item",), self.item, ())] if self.item else []
        for symbol, name in self.standards.items():
            yield ("standards", symbol), name, ("resistor", "shunt", "voltage-reference")

    def gives_results(self) -> bool:
        return True

    def items_among(self, steps: Sequence[Step]) -> list[str]:
        compared = [step for step in steps if self.setting and step.id == self.setting]
        shown_by = [{keys[0]: name for keys, name, _ in step.parts()} for step in compared]
        return self.item_names() or [name for by in shown_by if (name := by.get("source") or by.get("meter"))]

    def needs(self) -> Iterable[str]:
        names = [name for name in self.equation.names if name not in self.inputs and name not in self.standards]
        return [*names, self.setting] if self.setting else names

    def evaluate(self, point: Point | None, sheet: Worksheet) -> Iterator[Measurand]:
        point = None if self.nominal else point
        frequency = point.frequency if point else self.frequency
        variables = {name: self._variable(name, point, frequency, sheet) for name in self.equation.names}
        unit = self.equation.unit({name: variable.unit for name, variable in variables.items()})
        unit = "" if unit == "1" else unit
        values = {name: variable.actual(sheet) for name, variable in variables.items()}
        influences = sheet.standards.influences
        actual = influences.with_common_offset(influences.with_common_gain(self.equation.evaluate(values)))
        for gap in self._without_certificate(variables, values, unit):
            actual = Traced(actual, None, gap)
        nominal = point.nominal if point and (point.nominal.unit == unit or self.setting) else self.nominal
        compared = self._variable(self.setting, point, frequency, sheet) if self.setting else None
        for key, other in (("nominal value", nominal), ("setting", compared)):
            if other and other.unit != unit:
                raise ModelError(
                    f"the model gives {unit or 'a plain number'}, but the {key} is in {other.unit or 'none'}"
                )

        named, digit = nominal.value if nominal else None, point.resolution if point else None
        level = self._level(variables, compared, named, actual)
        span = point.range_name if point else None
        tolerance = self.tolerance or (point.tolerance if point and nominal else None)
        related = named is None or level == named or (named and 1 / _UNRELATED < level / named < _UNRELATED)
        if point and not related:
            if span and named and level and abs(math.log(span / abs(named))) < abs(math.log(span / abs(level))):
                span = None  # it is the point's, and says nothing of this result
            named, actual = self._apart_from_the_point(variables, compared, point, level, actual)

        def true_value(true: Witness) -> float:
            return self.equation.evaluate({n: constant(_truth(v, true)) for n, v in variables.items()}).value

        def truth(true: Witness) -> float:
            if compared and compared.truth_shown:
                return true_value(true) + compared.shown.value - compared.truth_shown(true.at(compared.point))
            return true_value(true)

        if self.id:
            sheet.variables[self.id] = _earlier(unit, actual, tuple(sheet.not_stated), sheet.point, true_value)
        found = Measurand(
            item=self.item or (compared.part if compared else None),
            label=self.title or "",
            nominal=named,
            conditions=Conditions(level, unit, frequency, range=span),
            setting=compared.shown.value if compared else named,
            # An indication's scatter and resolution belong to the error, so they join the budget.
            value=actual - (compared.shown - compared.shown.value) if compared else actual,
            tolerance=tolerance,
            resolution=(compared.resolution if compared else None) or (digit.value if digit else None),
            truth=truth,
        )
        if compared and compared.resolution and (read := compared.conditions):  # a meter's indication
            found = replace(on_measured_range(found, read.range), zero=compared.zero)
            found = found.under(wires=read.wires, nulled=read.nulled)
        if point and point.range and not found.conditions.range and tolerance and tolerance.refers_to_range:
            raise ModelError(f"the point's range is not this result's. Give that share of the `tolerance` in {unit}")
        yield found

    def _level(
        self, variables: Mapping[str, Variable], compared: Variable | None, nominal: float | None, actual: Expression
    ) -> float:
        """That of which a tolerance is a share: a source's setting, or what the settings make of the equation."""
        if compared is None:
            return actual.value if nominal is None else nominal
        if _is_setting(compared) and compared.conditions:
            return compared.conditions.level
        try:
            expected = self.equation.evaluate(
                {name: constant(each.shown.value) for name, each in variables.items()}
            ).value
        except (ModelError, ArithmeticError):  # such as a difference of two equal settings, below the line
            expected = actual.value
        like_zero = abs(expected) <= max(
            _DIGITS_OF_ZERO * (compared.resolution or 0.0), abs(compared.shown.value - expected)
        )
        if nominal is not None and (math.isclose(expected, nominal, rel_tol=_AGREES) if nominal else like_zero):
            return nominal
        return float(f"{expected:.12g}")

    def _apart_from_the_point(
        self,
        variables: Mapping[str, Variable],
        compared: Variable | None,
        point: Point,
        level: float,
        actual: Expression,
    ) -> tuple[float, Expression]:
        """The nominal and the value of a result that is not at the point of its `repeat`, as behind a probe."""
        by_settings = not any(each.truth and not _is_setting(each) for each in variables.values())
        if by_settings or (compared and _is_setting(compared)):
            return float(f"{level:.6g}"), actual
        text = Phrase(
            "The result is far from the point, {}. Its limits are taken at {}.",
            point,
            format_si(level, point.nominal.unit, 4),
        )
        return point.nominal.value, Annotated(actual, warning=text)

    def _without_certificate(
        self, variables: Mapping[str, Variable], values: Mapping[str, Expression], unit: str
    ) -> Iterator[Phrase]:
        """Inputs and uncorrected readings on which the result rests, and which are no mere corrections."""

        def leverage(names: Collection[str]) -> float:
            """By what share the result moves, for each share that these move together."""
            try:
                nudged = {name: value * (1 + _NUDGE) if name in names else value for name, value in values.items()}
                return abs(self.equation.evaluate(nudged).value / self.equation.evaluate(values).value - 1) / _NUDGE
            except (ModelError, ArithmeticError):
                return 0.0

        traced = {name for name, value in values.items() if any(isinstance(node, Traced) for node in walk(value))}
        uncorrected = set(variables) - traced - set(self.inputs)
        for name, variable in variables.items():
            if variable.unit not in _TRACED:
                continue
            if name in self.inputs and leverage([name]) > _A_CORRECTION:
                yield Phrase("'{}' is typed in, with no certificate", name)
            # One meter's error cancels in a ratio. And in a small difference, such a reading is what is being tested.
            alike = [x for x, each in variables.items() if x in uncorrected and each.part == variable.part]
            is_standard = name in alike and unit in _TRACED and (variable.part is None or variable.part != self.item)
            if is_standard and _A_CORRECTION < leverage(alike) < 1 / _A_CORRECTION:
                yield Phrase("no certificate is applied to the reading '{}'", name)

    def _variable(self, name: str, point: Point | None, frequency: float, sheet: Worksheet) -> Variable:
        if name in self.inputs:
            stated = sheet.stated("", name, self.inputs[name])
            if doubt := self.inputs[name].doubt(name):
                stated = Annotated(stated, warning=doubt)
            return Variable(self.inputs[name].unit, stated, lambda _: stated, sheet.point)
        if part := self.standards.get(name):
            entry = sheet.standards.bench.standards[part]
            if entry.kind == "voltage-reference":
                use = Conditions(sheet.set_up.outputs.get(part, entry.marked or 0.0), "V", frequency, fixed=True)
                unit, certified = "V", sheet.given(part, use)
            else:
                unit, certified = "Ω", self._resistance(part, frequency, sheet)
            return Variable(unit, certified, lambda _: certified, sheet.point)
        if name in sheet.variables:
            return sheet.variables[name]
        results = [(at, found) for at, each in sheet.earlier.get(name, {}).items() for found in each if found.reported]
        wanted = point.nominal if point else self.nominal
        if wanted and max(len(results), len(sheet.earlier.get(name, {}))) > 1:  # a point that failed counts too
            results = [
                (at, found)
                for at, found in results
                if found.conditions.unit == wanted.unit
                and is_near(wanted.value, found.nominal or 0.0)
                and found.conditions.frequency == frequency
            ]
        if point and point.range and len(results) > 1:
            results = [(at, found) for at, found in results if found.conditions.range == point.range_name]
        if len(results) != 1:
            raise PointFailed(
                Phrase(
                    "step '{}' has {} results for this point, where one is needed", name, len(results) or Phrase("no")
                )
            )
        at, found = results[0]
        return _earlier(found.conditions.unit, found.value, found.not_stated, at, found.truth)

    def _resistance(self, part: str, frequency: float, sheet: Worksheet) -> Expression:
        """At the current that it carried when the equation's voltages were read."""
        entry = sheet.standards.bench.standards[part]
        volts = [each for name in self.equation.names if (each := sheet.variables.get(name)) and each.unit == "V"]
        currents = {current for each in volts if (current := sheet.set_up.current_through(part, each.point))}
        use = sheet.fixed_value(part, Conditions(entry.marked or 0.0, "Ω", frequency))
        one_current = currents and is_near(min(currents), max(currents))
        R = (
            resistance(sheet, part, max(currents), frequency, nearest=True)
            if one_current
            else at_frequency(sheet, part, use)
        )
        if currents and not one_current and entry.kind == "shunt":
            text = Phrase(
                "{} carried several currents, so its self-heating is neither corrected for nor part of U.", part
            )
            R = Annotated(R, warning=text)
        return R


def _is_setting(variable: Variable) -> bool:
    return variable.conditions is not None and variable.truth_shown is None


def _earlier(unit: str, value: Expression, not_stated: tuple[Phrase, ...], point: int, truth: Truth | None) -> Variable:
    def actual(later: Worksheet) -> Expression:
        later.not_stated += not_stated
        return value

    return Variable(unit, value, actual, point, truth)


def _truth(variable: Variable, true: Witness) -> float:
    """A stated input has no counterpart in the simulator, so its estimate stands for it."""
    return variable.truth(true.at(variable.point)) if variable.truth else variable.shown.value

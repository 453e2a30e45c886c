"""What all measurement methods share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import ClassVar

from pydantic import Field

from calexec.bench.ranges import Wanted
from calexec.budget.expression import Annotated, Expression
from calexec.errors import ModelError, PointFailed
from calexec.files.errors import InputError
from calexec.files.models.policy import Tolerance
from calexec.files.models.readings import Readings
from calexec.files.models.uncertain import Term
from calexec.files.parsing.types import Digit, Seconds, Text
from calexec.phrase import Phrase
from calexec.program.step import Point, Step, StepKeys
from calexec.quantities import listed, suits
from calexec.record.results import DIVIDER_RATIO, INDICATION
from calexec.standards.worksheet import Measurand, Truth, Worksheet, one_resolution


class MethodKeys(StepKeys):
    """A step that makes its own hook-up, and ends in results."""

    readings: Readings | None = None
    """Readings in each series: a count, `auto`, or `{target, min, max}`. Left out: 10, or 3 if they are typed."""
    settle: Seconds | None = None
    """The total wait after the source reports that it has settled. Left out: a safe time for the instruments."""
    resolution: Digit | None = None
    """One digit of the meter, for the budget only. Left out: the meter's own."""
    tolerance: Tolerance | None = None
    """The tolerance of points that give none of their own."""
    terms: dict[str, Term] = Field(default_factory=dict)
    """Further budget lines, by name."""
    known_from: Text | None = None
    """The `id` of an earlier step. Its results are used in place of a certificate."""
    wiring: Text | None = None
    """A note on leads, guard and earth, for the certificate."""

    def digit(self, sheet: Worksheet, label: str) -> float:
        facts = sheet[label]
        if self.resolution and not (self.resolution.unit and suits(self.resolution.unit, facts["unit"])):
            raise ModelError(f"{facts['meter']} reads {facts['unit']} here, so give `resolution` in {facts['unit']}")
        return abs(self.resolution.value if self.resolution else facts["resolution"])


class Method(MethodKeys, Step):
    """What every method does with those keys."""

    self_contained: ClassVar[bool] = True

    def needs(self) -> Iterable[str]:
        return [self.known_from] if self.known_from else []

    def results_from(self) -> str | None:
        return self.known_from

    def readings_plan(self) -> Readings | None:
        return self.readings

    def wiring_note(self) -> str | None:
        return self.wiring

    def ranges(self, point: Point | None) -> Mapping[str, Wanted]:
        if point is None:
            return {}
        resolution = point.resolution or (None if "meter" in self.uses() else self.resolution)
        return dict.fromkeys(self.item_names(), Wanted(point.nominal.unit, point.range_name, resolution))

    def model(self, point: Point, sheet: Worksheet) -> Iterable[Measurand]:
        raise NotImplementedError

    def require_plain(self, points: Iterable[Point], units: tuple[str, ...]) -> None:
        problems = []
        for each in points:
            if each.nominal.unit not in units:
                problems.append(each.problem(f"{self.do} takes points in {listed(units)}, not {each}."))
            elif keys := each.special_keys():
                problems.append(each.problem(f"{self.do} takes no `{keys[0]}`. direct-comparison does.", keys[0]))
        if problems:
            raise InputError(*problems)

    def terms_of_result(self, point: Point) -> Mapping[str, Term]:
        """Those of its `terms` that its model does not apply itself."""
        return self.terms

    def evaluate(self, point: Point, sheet: Worksheet) -> Iterator[Measurand]:
        own = set(self.part_names())
        if strangers := {found.item or "" for found in sheet.known()} - own:
            raise ModelError(f"step '{self.known_from}' measured with {min(strangers)}, so this step must use it too")
        in_unit = all(seen.facts.get("unit") in (None, point.nominal.unit) for seen in sheet.observed.values())
        step = self.model_copy(update={"resolution": point.resolution}) if point.resolution and in_unit else self
        measurands = list(step.model(point, sheet))
        if self.known_from and not sheet.used_known:  # or a certificate would have stood in for it unnoticed
            raise PointFailed(Phrase("step '{}' gave no result for a standard of this step", self.known_from))
        for found in measurands:
            if found.label != DIVIDER_RATIO:
                value, (level, unit, *_) = found.value, found.conditions
                for name, term in self.terms_of_result(point).items():
                    value += sheet.term(Phrase("{}", name), term, level, unit, found.conditions.range)
                found = replace(found, value=value, tolerance=found.tolerance or self.tolerance)
            yield found


class PointMethod(Method):
    """A method that measures one point at a time."""

    points: tuple[Point, ...] = ()
    """The points. Inside a `repeat`, leave it out to use the point of the `repeat`."""

    units: ClassVar[str] = "VAΩ"

    def units_taken(self) -> str:
        return self.units

    def own_points(self, outer: Point | None) -> Sequence[Point]:
        if not (points := self.points or ([outer] if outer else [])):
            raise InputError(self.problem("this step has no `points`. List them, such as `points: [1 V]`."))
        return points

    def expand(self, point: Point | None) -> Iterator[tuple[Step, Point]]:
        self.require_plain(points := self.own_points(point), tuple(self.units_taken()))
        return ((self, each) for each in points)


def at_point(
    point: Point, item: str | None, setting: float | None, value: Expression, truth: Truth | None = None
) -> Measurand:
    return Measurand(
        item=item,
        nominal=point.nominal.value,
        conditions=point.conditions,
        tolerance=point.tolerance,
        resolution=point.resolution.value if point.resolution else None,
        setting=setting,
        value=value,
        truth=truth,
    )


def level_given(asked: float, sheet: Worksheet, part: str, setting: float | None, fixed: bool) -> float:
    """The level at which limits are taken: a source's setting, or a standard's marked value.

    A calibrator's fixed resistor shows its own value, but is set by its nominal one.
    """
    is_calibrators = fixed and part in sheet.standards.bench.instruments
    return asked if setting is None or is_calibrators else setting


def indicated(point: Point, sheet: Worksheet, label: str, indication: Expression, applied: Expression) -> Measurand:
    """A meter as the item. Its scatter and resolution belong to the error, so they join the value's budget."""
    meter, shown = sheet[label]["meter"], indication.value
    found = at_point(
        point,
        meter,
        shown,
        applied - (indication - shown),
        lambda true: true(label, meter).input + shown - true(label, meter).response,
    )
    found = replace(found, label=INDICATION, resolution=sheet[label]["resolution"] or None)
    return on_measured_range(
        found.under(nulled=None if point.frequency else False, side="measure"), sheet[label]["range"]
    )


def on_measured_range(found: Measurand, measured: float | None) -> Measurand:
    """A meter is judged on the range that it was on."""
    named = found.conditions.range
    if named and not measured:  # it was read by hand, and nobody was told the range
        found = replace(found, value=Annotated(found.value, warning=one_resolution(found.item or "")))
    return found.under(range=measured or named)

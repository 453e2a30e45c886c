"""Direct comparison: a meter reads a standard, or a reference meter reads the item."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from typing import ClassVar, Literal, Self

from calexec.bench.ranges import Wanted
from calexec.bench.session import Session
from calexec.bench.station import fixed_role
from calexec.budget.expression import Expression, constant
from calexec.conditions import Conditions
from calexec.files.errors import InputError
from calexec.files.parsing.types import Text
from calexec.phrase import Phrase, joined
from calexec.program.step import Point, Scope, Step
from calexec.standards.worksheet import Measurand, Witness, Worksheet
from calexec.steps.methods.direct_bench import ZEROS, Comparison, series_label
from calexec.steps.shared.loading import Feed, load_left_in, loading_and_leads
from calexec.steps.shared.method import PointMethod, at_point, indicated, level_given
from calexec_drivers.registry import drivers

_SOURCES = ("source", "resistor", "shunt", "voltage-reference")


class Turn(Point):
    """A point at which the items take turns."""

    item: str

    def __str__(self) -> str:
        return joined(", ", (super().__str__(), self.item))


class DirectComparison(PointMethod):
    """A meter against a calibrator, a fixed standard, a short or an open; or a source against a reference meter."""

    item: Text | tuple[Text, ...] | None = None
    """What to calibrate, or a list of several. Left out: the job's item, or each of its items."""
    standard: Text | tuple[Text, ...]
    """A source, a fixed standard, a meter, `short` or `open`. From a list, the first that the bench has."""
    four_wire: bool | None = None
    """Measure ohms with four wires. Left out: four wires below 100 MΩ, but two on a meter that is read by hand."""
    nulled: bool | None = None
    """Subtract a zero reading at DC. Left out: yes for two-wire ohms, and where the specification assumes it."""
    posts: Text | None = None
    """The meter's terminals, for the operator, such as `A and COM`."""
    in_turn: bool = False
    """Measure several items one after the other, where together they would be too heavy a load."""
    item_is: Literal["meter", "source"] | None = None
    """What the item is. Needed only for a manual source against a manual meter."""

    unattended_hint: ClassVar[str] = "Keep an unattended procedure to the points of one hook-up."

    @property
    def items(self) -> tuple[str, ...]:
        return (self.item,) if isinstance(self.item, str) else self.item or ()

    @property
    def reference(self) -> str:
        return self.standard if isinstance(self.standard, str) else self.standard[-1]

    def bound(self, scope: Scope) -> Self:
        bench, items = scope.bench, self.items or scope.items
        choices = (self.standard,) if isinstance(self.standard, str) else self.standard
        if not choices or self.item == ():
            raise InputError(self.problem("this list is empty. Name a part.", "item" if choices else "standard"))
        standard = next((x for x in choices if x in bench), choices[-1])

        def role(name: str) -> str | None:
            entry = bench.instruments.get(name)
            if entry and entry.driver in (*drivers(), "josephson"):
                return fixed_role(entry)
            return "source" if name in bench.standards else None

        gives = role(items[0]) == "source" or (role(items[0]) is None and role(standard) == "meter")
        item_is = self.item_is or ("source" if gives else "meter")
        if item_is == "source" and standard in ZEROS:
            raise InputError(self.problem(f"only a meter can be compared with `{standard}`.", "standard"))
        return self.model_copy(update={"item": items, "standard": standard, "item_is": item_is})

    def for_items(self, items: Collection[str]) -> Self:
        chosen = tuple(item for item in self.items if item in items)
        return self.model_copy(update={"item": chosen}) if chosen else self

    def parts(self) -> Iterator[tuple[tuple[str, ...], str, tuple[str, ...]]]:
        item, standard = (_SOURCES, ("meter",)) if self.item_is == "source" else (("meter",), _SOURCES)
        yield from ((("item",), name, item) for name in self.items)
        if isinstance(self.standard, str) and self.standard not in ZEROS:
            yield ("standard",), self.standard, standard

    def expand(self, point: Point | None) -> Iterator[tuple[Step, Point]]:
        """Where the items take turns, each has all its points before the leads move on."""
        points = [each for _, each in super().expand(point)]
        if problems := [each.problem(fault) for each in points for fault in self._faults(each)]:
            raise InputError(*problems)
        for key, suits in (
            ("four_wire", [each.nominal.unit == "Ω" for each in points]),
            ("nulled", [not each.frequency and self.reference not in ZEROS for each in points]),
            ("resolution", [self.resolution and self.resolution.unit == each.nominal.unit for each in points]),
        ):
            if getattr(self, key) and self.points and not any(suits):
                raise InputError(self.problem(f"`{key}` applies to none of this step's points. Remove it.", key))
        always = self.in_turn or self.item_is == "source"
        for in_turn, run in groupby(points, lambda each: always or each.nominal.unit == "Ω"):
            if in_turn and len(self.items) > 1:
                group = list(run)
                yield from ((self, _turn(each, item)) for item in self.items for each in group)
            else:
                yield from ((self, each) for each in run)

    def _faults(self, point: Point) -> Iterator[str]:
        units = ZEROS.get(self.reference)
        if units and (point.nominal.value or point.nominal.unit not in units):
            suitable = " or ".join(f"0 {unit}" for unit in units)
            yield f"`{self.reference}` is a standard for {suitable}, not for {point}."

    def items_at(self, point: Point | None) -> list[str]:
        return [point.item] if isinstance(point, Turn) else list(self.items)

    def ranges(self, point: Point | None) -> Mapping[str, Wanted]:
        if point and self.item_is == "source":  # the range is the item's, and the digits are the meter's
            digits = Wanted(point.nominal.unit, None, point.resolution or self.resolution)
            return {**super().ranges(point), self.reference: digits}
        return super().ranges(point)

    def acquire(self, point: Point, session: Session) -> None:
        items = self.items_at(point)
        source, meters = (items[0], [self.reference]) if self.item_is == "source" else (self.reference, items)
        comparison = Comparison(session, point, source, meters, self.four_wire, self.posts, self.readings, self.settle)
        if not session.drop_lost_items(items):
            return
        comparison.connect()
        if self._nulls(point, comparison):
            comparison.null(on_source=self.item_is == "meter")
        comparison.read()

    def _nulls(self, point: Point, comparison: Comparison) -> bool:
        if point.frequency or self.reference in ZEROS:
            return False
        if self.nulled is not None:
            return self.nulled
        tolerance = point.tolerance or self.tolerance
        return comparison.leads_matter or comparison.specified_with_null(
            self.item_is == "source" or bool(tolerance and tolerance.from_specification)
        )

    def model(self, point: Point, sheet: Worksheet) -> Iterator[Measurand]:
        items, given = self.items_at(point), sheet["given"]
        for place, item in enumerate(items):
            if item in sheet.without_number:
                continue
            labels = series_label("indication", place, len(items)), series_label("zero", place, len(items))
            model = self._of_source if self.item_is == "source" else self._of_meter
            found = model(point, sheet, item, labels[0], labels[1] if labels[1] in sheet.observed else None)
            source = item if self.item_is == "source" else self.reference
            level = level_given(point, sheet, source, given["setting"], given["fixed"])
            yield found.under(level=level, wires=given["wires"])

    def _of_meter(self, point: Point, sheet: Worksheet, item: str, label: str, zero: str | None) -> Measurand:
        """E = (X + δX − X0 − δX0) − (S − S0 + δload + δleads)."""
        X, S, at_zero = sheet.reading(label), self._given(point, sheet, "given"), None
        if zero:
            X0, S0 = sheet.reading(zero), self._given(point, sheet, "null")
            X, S, at_zero = X - X0, S - S0, X0.value - S0.value
        if self.reference not in ZEROS:  # those sit on the terminals, with no leads
            S += loading_and_leads(sheet, _feed(sheet, self.reference), _use(point, sheet, "given"))

        def truth(true: Witness) -> float:
            def error(series: str) -> float:
                meter = true(series, item)
                return meter.response - (0.0 if self.reference in ZEROS else meter.input)

            return X.value - error(label) + (error(zero) if zero else 0.0)

        found = replace(indicated(point, sheet, label, X, S), truth=truth, zero=at_zero)
        return found.under(nulled=True) if zero else found

    def _of_source(self, point: Point, sheet: Worksheet, item: str, label: str, zero: str | None) -> Measurand:
        """The item's output with no load: (X + δX − X0 − δX0) + the meter's correction − δload − δleads."""
        feed, use = _feed(sheet, item), _use(point, sheet, "given")
        X = sheet.reading(label) - (sheet.reading(zero) if zero else 0.0)
        value = sheet.corrected(label, X, use.wires, nulled=bool(zero)) - loading_and_leads(sheet, feed, use)
        found = at_point(point, item, use.level, value, lambda true: true(label, item).output)
        return replace(found, resolution=None).under(load=load_left_in(sheet, feed, use))

    def _given(self, point: Point, sheet: Worksheet, label: str) -> Expression:
        """The standard's true value. A short or an open is zero, with whatever `terms` say of it."""
        facts = sheet[label]
        if facts["setting"] is None:
            if self.reference == "short" and not self.terms:
                volts = point.nominal.unit == "V"
                sheet.not_stated.append(
                    Phrase("thermal EMF of the short") if volts else Phrase("resistance of the short")
                )
            return constant(0.0)
        use = _use(point, sheet, label)._replace(fixed=facts["fixed"])
        return sheet.given(self.reference, use, sheet["given"]["resistance"])


def _use(point: Point, sheet: Worksheet, label: str) -> Conditions:
    """Of the source."""
    return Conditions(sheet[label]["setting"], point.nominal.unit, point.frequency, wires=sheet["given"]["wires"])


def _feed(sheet: Worksheet, source: str) -> Feed:
    nulled = "null" in sheet.observed
    on_source = nulled and sheet["null"]["setting"] is not None
    return Feed(source, sheet["given"]["resistance"], sheet["given"]["inputs"], nulled and not on_source, on_source)


def _turn(point: Point, item: str) -> Turn:
    turn = Turn.model_construct(**vars(point), item=item)
    turn._place = point._place
    return turn

"""Direct comparison: a meter reads a standard, or a reference meter reads the item."""

from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import groupby
from typing import ClassVar, Literal, Self

from pydantic import PrivateAttr

from calexec.bench.ranges import Wanted
from calexec.bench.session import Session
from calexec.bench.station import fixed_role
from calexec.files.errors import InputError
from calexec.files.models.bench import Bench
from calexec.files.models.uncertain import Term
from calexec.files.parsing.types import SensorName, Text
from calexec.phrase import joined
from calexec.program.point import Junction, Point
from calexec.program.step import Scope, Step
from calexec.quantities import kind_of, suits
from calexec.sensors import THERMOCOUPLES
from calexec.standards.worksheet import Measurand, Worksheet
from calexec.steps.methods.direct_bench import ZEROS, Comparison, series_label
from calexec.steps.methods.direct_model import Models
from calexec.steps.shared.conversion import Conversion
from calexec.steps.shared.method import PointMethod
from calexec.steps.shared.per_cent import in_per_cent
from calexec_drivers.registry import drivers

SOURCES = ("source", "resistor", "shunt", "voltage-reference", "capacitor")


def names_in(named: str | tuple[str, ...] | None) -> tuple[str, ...]:
    return (named,) if isinstance(named, str) else named or ()


def refuse_empty_list(step: Step, key: str) -> None:
    if getattr(step, key) == ():
        raise InputError(step.problem("this list is empty. Name a part.", key))


def chosen_standard(step: Step, named: str | tuple[str, ...], bench: Bench) -> str:
    refuse_empty_list(step, "standard")
    choices = names_in(named)
    return next((name for name in choices if name in bench), choices[-1])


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
    """Subtract a zero reading at DC. Left out: where the leads matter, or the specification assumes it."""
    posts: Text | None = None
    """The meter's terminals, for the operator, such as `A and COM`."""
    in_turn: bool = False
    """Measure several items one after the other, where together they would be too heavy a load."""
    item_is: Literal["meter", "source"] | None = None
    """What the item is in this step. Needed for a manual source, unless the standard is a meter on a bus."""
    own_zero: bool = False
    """For a decade box: read it once with its dials at zero, and subtract that. No lead is moved."""
    function: Text | None = None
    """The item's setting, such as `diode test` or `500 V test`."""
    sensor: SensorName | None = None
    """For points in °C: K, J, T, E, N, R, S, B, or an RTD such as Pt100."""
    junction: Junction | None = None
    """A thermocouple's reference junction, where the signal is millivolts on copper."""
    shows: Text | None = None
    """An equation in `x`, the standard's true value, for what the item should show."""
    through: Text | None = None
    """A coil. Points are in the current that the clamp sees."""
    lcomp: bool | None = None
    """Set the calibrator for an inductive load. Left out: through a coil, where its specification covers that."""

    _bench: Bench = PrivateAttr()

    standard_keys: ClassVar[tuple[str, ...]] = ("standard", "through")
    unattended_hint: ClassVar[str] = "Keep an unattended procedure to the points of one hook-up."

    @property
    def items(self) -> tuple[str, ...]:
        return names_in(self.item)

    @property
    def reference(self) -> str:
        return self.standard if isinstance(self.standard, str) else self.standard[-1]

    def bound(self, scope: Scope) -> Self:
        bench, items = scope.bench, self.items or scope.items
        standard = chosen_standard(self, self.standard, bench)
        refuse_empty_list(self, "item")

        def role(name: str) -> str | None:
            entry = bench.instruments.get(name)
            if entry and entry.driver in (*drivers(), "josephson"):
                return fixed_role(entry)
            return "source" if name in bench.standards else None

        gives = role(items[0]) == "source" or (role(items[0]) is None and role(standard) == "meter")
        item_is = self.item_is or ("source" if gives else "meter")
        if item_is == "source" and standard in ZEROS:
            raise InputError(self.problem(f"only a meter can be compared with `{standard}`.", "standard"))
        if self.through and (item_is == "source" or standard in ZEROS):
            raise InputError(self.problem("a coil takes a standard's current to a clamp. Remove this.", "through"))
        if self.own_zero and (item_is == "meter" or self.nulled):
            cure = "Remove `nulled`." if item_is == "source" else "For a meter, write `nulled`."
            raise InputError(self.problem(f"`own_zero` is the null of an item that is a source. {cure}", "own_zero"))
        step = self.model_copy(update={"item": items, "standard": standard, "item_is": item_is})
        step._bench = bench
        return step

    def for_items(self, items: Collection[str]) -> Self:
        chosen = tuple(item for item in self.items if item in items)
        return self.model_copy(update={"item": chosen}) if chosen else self

    def parts(self) -> Iterator[tuple[tuple[str, ...], str, tuple[str, ...]]]:
        item, standard = (SOURCES, ("meter",)) if self.item_is == "source" else (("meter",), SOURCES)
        yield from ((("item",), name, item) for name in self.items)
        if isinstance(self.standard, str) and self.standard not in ZEROS:
            yield ("standard",), self.standard, standard
        if self.through:
            yield ("through",), self.through, ("coil",)

    def measures_with_a_source(self, keys: tuple[str, ...]) -> bool:
        return keys == ("standard",) and any(point.sensor or self.sensor for point in self.points)

    def _conversion(self, point: Point, bench: Bench) -> Conversion:
        """A part that the bench lacks is refused elsewhere, or left out."""
        coil = bench.standards.get(self.through or "")
        through = self.through if coil and coil.kind == "coil" else None
        return Conversion(point, bench, self.reference if self.reference in bench else None, through, self.lcomp)

    def expand(self, point: Point | None) -> Iterator[tuple[Step, Point]]:
        """Where the items take turns, each has all its points before the leads move on."""
        points = in_per_cent([self._completed(each) for each in self.own_points(point)], self._bench)
        conversions = [self._conversion(each, self._bench) for each in points]
        if problems := [each.point.problem(fault) for each in conversions if (fault := next(self._faults(each), None))]:
            raise InputError(*problems)
        for key, applies in self._applying().items():
            if getattr(self, key) and self.points and not any(map(applies, conversions)):
                raise InputError(self.problem(f"`{key}` applies to none of this step's points. Remove it.", key))
        always = self.in_turn or self.item_is == "source"
        for in_turn, run in groupby(points, lambda each: always or self._one_at_a_time(each)):
            if in_turn and len(self.items) > 1:
                group = list(run)
                yield from ((self, _turn(each, item)) for item in self.items for each in group)
            else:
                yield from ((self, each) for each in run)

    def _one_at_a_time(self, point: Point) -> bool:
        """Two meters that each drive a test current would disturb each other."""
        return kind_of(self._conversion(point, self._bench).signal.unit).passive

    def _completed(self, point: Point) -> Point:
        """With what the step says for all its points."""
        is_a_temperature = "°C" in (point.nominal.unit, point.apply and point.apply.unit)
        sensor = point.sensor or (self.sensor if is_a_temperature else None)
        keys = {
            "sensor": sensor,
            "junction": point.junction or (self.junction if sensor in THERMOCOUPLES else None),
            "function": point.function or self.function,
            "shows": point.shows or self.shows,
        }
        changed = {key: value for key, value in keys.items() if value is not getattr(point, key)}
        return point.model_copy(update=changed) if changed else point

    def _applying(self) -> dict[str, Callable[[Conversion], object]]:
        """For the keys that suit only some points: whether they suit this one."""
        return {
            "four_wire": lambda each: each.signal.is_resistive,
            "nulled": self._can_null,
            "own_zero": self._has_own_zero,
            "resolution": lambda each: self.resolution and self._suits_display(self.resolution.unit, each),
            "sensor": lambda each: each.point.sensor,
            "junction": lambda each: each.point.junction,
            "lcomp": lambda each: each.signal.inductive,
        }

    def _meter_unit(self, conversion: Conversion) -> str:
        return (conversion.read_by_standard if self.item_is == "source" else conversion.shown).unit

    def _suits_display(self, unit: str, conversion: Conversion) -> bool:
        return bool(unit) and suits(unit, self._meter_unit(conversion))

    def _faults(self, conversion: Conversion) -> Iterator[str]:
        point = conversion.point
        given = point.apply or point.nominal
        if self.reference in ZEROS and (given.value or kind_of(given.unit).zero_by != self.reference):
            suitable = "0 V or 0 Ω" if self.reference == "short" else "0 A, 0 F or 0 S"
            yield f"`{self.reference}` is a standard for {suitable}, not for {point}."
        if self.through and not conversion.coil:
            return
        yield from conversion.faults()
        if self.item_is == "source" and conversion.equation and conversion.equation.names not in (("x",), ("f",)):
            yield "a meter gives either x or f, so the equation can name only one of them."
        if self.item_is == "source" and point.wave and not conversion.counts:
            yield "of a square wave that the item gives, only the frequency can be measured."
        if point.resolution and not self._suits_display(point.resolution.unit, conversion):
            yield f"the `resolution` is one digit of the meter, which reads {self._meter_unit(conversion)} here."

    def items_at(self, point: Point | None) -> list[str]:
        return [point.item] if isinstance(point, Turn) else list(self.items)

    def ranges(self, point: Point | None) -> Mapping[str, Wanted]:
        if point and self.item_is == "source":  # the range is the item's, and the digits are the meter's
            unit = self._meter_unit(self._conversion(point, self._bench))
            return {**super().ranges(point), self.reference: Wanted(unit, None, point.resolution or self.resolution)}
        return super().ranges(point)

    def acquire(self, point: Point, session: Session) -> None:
        items, conversion = self.items_at(point), self._conversion(point, session.bench)
        source, meters = (items[0], [self.reference]) if self.item_is == "source" else (self.reference, items)
        comparison = Comparison(
            session, conversion, source, meters, self.four_wire, self.posts, self.readings, self.settle
        )
        if not session.drop_lost_items(items):
            return
        comparison.connect()
        if self.own_zero and self._has_own_zero(conversion):
            comparison.read_less_own_zero()
            return
        if self._nulls(comparison):
            comparison.null(on_source=self.item_is == "meter")
        comparison.read()

    def _has_own_zero(self, conversion: Conversion) -> bool:
        nominal = conversion.point.nominal
        return conversion.is_direct and nominal.unit in ("Ω", "F") and bool(nominal.value)

    def _can_null(self, conversion: Conversion) -> bool:
        """A meter is nulled at DC, in a unit of which there can be none, and never through an equation."""
        if conversion.signal.frequency or self.reference in ZEROS:
            return False
        if self.item_is == "source":
            return bool(kind_of(conversion.signal.unit).zero_by)
        return not (conversion.equation or conversion.sensor) and bool(kind_of(conversion.signal.unit).zero_by)

    def _nulls(self, comparison: Comparison) -> bool:
        if not self._can_null(comparison.conversion):
            return False
        if self.nulled is not None:
            return self.nulled
        tolerance = comparison.point.tolerance or self.tolerance
        return comparison.leads_matter or comparison.specified_with_null(
            self.item_is == "source" or bool(tolerance and tolerance.from_specification)
        )

    def terms_of_result(self, point: Point) -> Mapping[str, Term]:
        """One in the unit of the standard's signal, such as a stray EMF, goes through the conversion with that."""
        conversion = self._conversion(point, self._bench)
        if conversion.is_direct or conversion.counts:
            return self.terms
        unit, signals = (
            point.nominal.unit,
            (conversion.signal.unit, *([conversion.sensor.unit] if conversion.sensor else [])),
        )
        return {
            name: term
            for name, term in self.terms.items()
            if suits(term.unit, unit) or not any(suits(term.unit, signal) for signal in signals)
        }

    def model(self, point: Point, sheet: Worksheet) -> Iterator[Measurand]:
        items, of_result = self.items_at(point), self.terms_of_result(point)
        of_signal = {name: term for name, term in self.terms.items() if name not in of_result}
        models = Models(
            sheet, self._conversion(point, sheet.standards.bench), self.reference, of_signal, bool(self.terms)
        )
        for place, item in enumerate(items):
            if item not in sheet.without_number:
                label, zero = (series_label(kind, place, len(items)) for kind in ("indication", "zero"))
                model = models.of_source if self.item_is == "source" else models.of_meter
                yield model(item, label, zero if zero in sheet.observed else None)


def _turn(point: Point, item: str) -> Turn:
    turn = Turn.model_construct(**vars(point), item=item)
    turn._place = point._place
    return turn

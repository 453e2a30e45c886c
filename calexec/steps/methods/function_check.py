"""A function check: the operator says whether the item does what it should. The answer is a result."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import ClassVar, Self

from pydantic import Field

from calexec.bench.insulation import insulation_test, is_a_test, voltage_in
from calexec.bench.session import Session
from calexec.bench.signals import describe
from calexec.budget.expression import constant
from calexec.conditions import Conditions
from calexec.files.errors import InputError
from calexec.files.models.uncertain import Shorthand
from calexec.files.parsing.model import Conflict
from calexec.files.parsing.quantity import Quantity
from calexec.files.parsing.types import Hertz, Level, Seconds, SensorName, Text
from calexec.phrase import Phrase, joined
from calexec.program.point import Point
from calexec.program.step import Scope, Step
from calexec.quantities import QUANTITIES, kind_of
from calexec.standards.worksheet import Measurand, Worksheet
from calexec.steps.methods.direct_bench import ZEROS, Comparison, left_open
from calexec.steps.methods.direct_comparison import SOURCES, chosen_standard, names_in, refuse_empty_list
from calexec.steps.shared.conversion import Conversion
from calexec_drivers.roles import MeterSetup


class Check(Shorthand):
    """One check. What is expected may stand alone."""

    bare = "expect"

    expect: Text
    """What the item should do, as the certificate states it: `The beeper sounds`."""
    apply: Level | None = None
    """What the step's `standard` is set to."""
    frequency: Hertz = 0.0
    """That of `apply`. Left out for DC."""
    sensor: SensorName | None = None
    """For a temperature. Left out: the step's."""
    function: Text | None = None
    """The item's setting. Left out: the step's."""

    def conflicts(self) -> Iterator[Conflict]:
        if self.apply and (self.apply.unit not in QUANTITIES or self.apply.unit == "Hz"):
            yield "apply: it is the signal's level, with its unit, such as 25 Ω or 1 V.", "apply"
        if self.frequency and not (self.apply and self.apply.value > 0 and kind_of(self.apply.unit).has_ac):
            yield "frequency: it goes with an `apply` in volts or amps, above zero.", "frequency"
        if not self.expect.strip():
            yield "expect: say what the item should do, such as `The beeper sounds`.", "expect"


class CheckPoint(Point):
    """A check of one item. Its nominal is what is applied, and has no unit where nothing is."""

    expect: str
    item: str
    named: bool  # the step has several items

    @property
    def conditions(self) -> Conditions:
        return super().conditions._replace(expected=self.expect)

    def for_any_item(self) -> str:
        return joined(", ", (describe(self.signal), self.expect)) if self.nominal.unit else self.expect

    def __str__(self) -> str:
        return joined(", ", (self.for_any_item(), self.item)) if self.named else self.for_any_item()


class _Unread(Comparison):
    """The item is wired and put on its function, and no reading is taken."""

    def _configure(self) -> None:
        self.session.select(self.meters[0], self.expected)
        self.setups: dict[str, MeterSetup] = {}


class FunctionCheck(Step):
    """Ask whether the item does what it should, such as to beep at 25 Ω. A no fails that point, and the run goes on."""

    item: Text | tuple[Text, ...] | None = None
    """What to check, or a list of several. Left out: the job's item, or each of its items."""
    standard: Text | tuple[Text, ...] | None = None
    """A source, a fixed standard, `short` or `open`. From a list, the first that the bench has."""
    points: tuple[Check, ...] = Field(min_length=1)
    """The checks."""
    function: Text | None = None
    """The item's setting, such as `continuity`."""
    sensor: SensorName | None = None
    """For points that apply a temperature: K, Pt100 and so on."""
    posts: Text | None = None
    """The item's terminals, for the operator."""
    settle: Seconds | None = None
    """The wait before the question. Left out: a safe time for the instruments."""

    self_contained: ClassVar[bool] = True

    @property
    def items(self) -> tuple[str, ...]:
        return names_in(self.item)

    def bound(self, scope: Scope) -> Self:
        refuse_empty_list(self, "item")
        standard = None if self.standard is None else chosen_standard(self, self.standard, scope.bench)
        return self.model_copy(update={"item": self.items or scope.items, "standard": standard})

    def parts(self) -> Iterator[tuple[tuple[str, ...], str, tuple[str, ...]]]:
        yield from ((("item",), name, ("meter",) if self.standard else ()) for name in self.items)
        if isinstance(self.standard, str) and self.standard not in ZEROS:
            yield ("standard",), self.standard, SOURCES

    def needs_no_role(self, keys: tuple[str, ...]) -> bool:
        return True

    def items_at(self, point: Point | None) -> list[str]:
        return [point.item] if isinstance(point, CheckPoint) else list(self.items)

    def expand(self, point: Point | None) -> Iterator[tuple[Step, Point]]:
        if problems := [check.problem(fault) for check in self.points for fault in self._faults(check)]:
            raise InputError(*problems)
        if self.sensor and not any(check.apply and check.apply.unit == "°C" for check in self.points):
            raise InputError(self.problem("`sensor` applies to none of this step's points. Remove it.", "sensor"))
        return ((self, self._point(check, item)) for item in self.items for check in self.points)

    def _faults(self, check: Check) -> Iterator[str]:
        if (level := check.apply) and not self.standard:
            yield "nothing gives this `apply`. Name the step's `standard`."
        elif self.standard not in (None, *ZEROS) and not check.apply:
            yield f"say what {self.standard} gives, as in `apply: 25 Ω`. Or put this check in a step without it."
        elif self.standard in ZEROS and level and (level.value or kind_of(level.unit).zero_by != self.standard):
            yield f"`{self.standard}` does not give {level}."
        if check.sensor and not (check.apply and check.apply.unit == "°C"):
            yield "a `sensor` goes with an `apply` in °C."

    def _point(self, check: Check, item: str) -> CheckPoint:
        nominal = check.apply or Quantity(0.0, "Ω" if self.standard == "short" else "")
        point = CheckPoint.model_construct(
            nominal=nominal,
            frequency=check.frequency,
            sensor=check.sensor or (self.sensor if nominal.unit == "°C" else None),
            function=check.function or self.function,
            expect=check.expect,
            item=item,
            named=len(self.items) > 1,
        )
        point._place = check._place
        return point

    def acquire(self, point: CheckPoint, session: Session) -> None:
        if not session.drop_lost_items([point.item]):
            return
        testing: AbstractContextManager[None] = nullcontext()
        if isinstance(self.standard, str) and point.nominal.unit:
            conversion = Conversion(point, session.bench, None if self.standard in ZEROS else self.standard)
            bench = _Unread(session, conversion, self.standard, [point.item], posts=self.posts, settle=self.settle)
            bench.connect()
            bench.give()
            testing = bench.under_test_voltage()
        else:
            if self.standard:
                session.connect(left_open([point.item]))
            session.select(point.item, point.signal)
            if is_a_test(point.function) and (volts := voltage_in(point.function)):
                testing = insulation_test(session, point.item, volts, None)
        whose = f"{point.item}: " if point.named else ""
        try:
            with testing:
                passed = session.prompter.judge(Phrase("{}Is this so? {}", whose, point.expect))
        finally:
            if not self.standard:
                session.was_handled(point.item)
        session.confirm()
        session.note("check", passed=passed)

    def evaluate(self, point: CheckPoint, sheet: Worksheet) -> Sequence[Measurand]:
        if point.item in sheet.without_number:
            return ()
        nominal = point.nominal.value if point.nominal.unit else None
        answer = sheet["check"]["passed"]
        return [
            Measurand(item=point.item, nominal=nominal, value=constant(0.0), conditions=point.conditions, answer=answer)
        ]

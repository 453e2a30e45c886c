"""Small steps that read a meter."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, ClassVar, Self

from calexec.bench.hookup import Port
from calexec.bench.session import Session
from calexec.budget.expression import Annotated, Expression, constant, rectangular
from calexec.budget.rounding import format_si
from calexec.errors import ModelError, PointFailed
from calexec.files.models.policy import Tolerance
from calexec.files.models.readings import Readings
from calexec.files.parsing.types import Text
from calexec.phrase import Phrase
from calexec.program.step import Point, Scope
from calexec.standards.interpolation import is_near
from calexec.standards.use import Use
from calexec.standards.worksheet import Measurand, Variable, Worksheet
from calexec.steps.basic.control import AtLevel
from calexec.steps.shared.loading import LEADS, drop_at, note_source
from calexec.steps.shared.method import at_point, indicated

_LABEL = "reading"
_NEGLIGIBLE = 1e-6


class MeterStep(AtLevel):
    """A series of readings on the range that suits the level."""

    meter: Text
    """The meter."""
    input: Text | None = None
    """Which of its inputs, such as `rear`."""
    readings: Readings | None = None
    """A count, `auto`, or `{target, min, max}`. Left out: 10, or 3 if they are typed."""

    def readings_plan(self) -> Readings | None:
        return self.readings

    def uses(self) -> Mapping[str, tuple[str, ...]]:
        return {"meter": ("meter",)}

    def measures(self) -> bool:
        return True

    def read(self, point: Point, session: Session, label: str, expected: float | None) -> None:
        self.require_wired(session, self.meter)
        signal = self.signal(point, session, self.meter)
        session.configure(self.meter, signal, self.input)
        session.read(self.meter, label, self.readings, expected)
        if signal.unit == "Ω":
            session.note(label, four_wire=signal.four_wire)
        usual = session.driver(self.meter).inputs[0]
        terminals = ("input", "current", usual) if self.input in (None, usual) else (self.input or "",)
        ends = (Port(self.meter, end) for end in terminals)
        if live := session.state.on and session.state.on & {
            port.part for end in ends for port in session.state.joined(end)
        }:
            shown = {name: session.shown[name] for name in sorted(live)}
            session.note(
                label, applied={name: each.level for name, each in shown.items() if each.unit == point.nominal.unit}
            )
            if [each.unit for each in shown.values()] == ["V"] == [signal.unit]:
                note_source(session, label, *shown)

    def zero_key(self, point: Point, facts: Mapping[str, Any]) -> str:
        """A zero holds for one input, function and range; or level, where the range is not known."""
        span = facts["range"] or abs(point.nominal.value)
        four_wire = facts["unit"] == "Ω" and facts.get("four_wire", bool(self.four_wire))
        return f"zero {self.meter} {facts['input']} {facts['unit']} {four_wire} {span}"


class Zero(MeterStep):
    """Null a meter: read it with no signal, and subtract that from later DC readings on the same range."""

    outlasts_standby: ClassVar[bool] = True

    def holds(self, held: dict[str, int], index: int) -> None:
        held[f"zero {self.meter} {self.input} {self.level}"] = index

    def acquire(self, point: Point, session: Session) -> None:
        self.read(point, session, "zero", expected=0.0)

    def evaluate(self, point: Point, sheet: Worksheet) -> Iterable[Measurand]:
        if point.frequency:
            raise ModelError("noise adds to an AC reading in quadrature, so it cannot be nulled. Leave this step out")
        zero = sheet.reading("zero")
        for source, level in sheet["zero"].get("applied", {}).items():  # a source that is set to zero has an error too
            zero -= sheet.actual(source, Use(level, point.nominal.unit))
        variable = Variable(point.nominal.unit, zero, lambda _: zero, sheet.point)
        sheet.variables[self.zero_key(point, sheet["zero"])] = variable
        return ()


class Measure(MeterStep):
    """Read a meter. With an `id` the reading is kept for equations; with none, or a tolerance, it is a result."""

    item: Text | None = None
    """The part whose output is measured, for the certificate; or the meter itself, on one source or at zero."""
    tolerance: Tolerance | None = None
    """The limit on the error, which is the level minus the measured value."""
    as_read: bool = False
    """Do not apply the meter's certificate. For ratios, in which its error cancels."""

    def uses(self) -> Mapping[str, tuple[str, ...]]:
        return {"meter": ("meter",), "item": ()}

    def gives_results(self) -> bool:
        return bool(self.tolerance or not self.id)

    def bound(self, scope: Scope) -> Self:
        step = super().bound(scope)
        if self.item is None and self.meter in scope.items and self.meter in scope.calibrated:  # it came with the job
            return step.model_copy(update={"item": self.meter})
        return step

    def standard_names(self) -> list[str]:
        return [] if self.item == self.meter else [self.meter]

    def acquire(self, point: Point, session: Session) -> None:
        self.read(point, session, self.id or _LABEL, expected=None)

    def evaluate(self, point: Point, sheet: Worksheet) -> Iterator[Measurand]:
        label = self.id or _LABEL
        facts, shown = sheet[label], sheet.reading(label)
        if zero := None if point.frequency else sheet.variables.get(self.zero_key(point, facts)):
            shown -= zero.shown
        loading_and_leads = drop_at(sheet, label, shown.value)  # what the meter gets, less what is given
        if leads := facts.get("four_wire") is False and not zero:
            loading_and_leads = rectangular(Phrase("{} test leads", self.meter), LEADS, "Ω")
        wires = (4 if facts["four_wire"] else 2) if "four_wire" in facts else None
        use = Use(shown.value, facts["unit"], point.frequency, range=facts["range"], wires=wires)

        def actual(later: Worksheet) -> Expression:
            if self.as_read:
                later.not_stated.append(Phrase("{} calibration", self.meter))
                return shown
            return later.actual(self.meter, use, shown) + (sheet.after_null(label) if zero else 0.0)

        variable = Variable(
            use.unit,
            shown,
            actual,
            sheet.point,
            truth=lambda true: true(label, self.meter).input,
            truth_shown=lambda true: true(label, self.meter).response,
            part=self.meter,
            range=use.range,
            resolution=facts["resolution"] or None,
            wires=wires,
            nulled=bool(zero),
        )
        if self.id:
            sheet.variables[self.id] = self._with_caution(
                variable, LEADS if leads else abs(loading_and_leads.value), facts
            )
        if self.gives_results() and self.item == self.meter:
            applied = self._applied(point, sheet, facts) + loading_and_leads
            found = indicated(point, sheet, label, shown, applied)
            yield replace(found, tolerance=self.tolerance or point.tolerance, wires=wires, nulled=bool(zero))
        elif self.gives_results():
            assert variable.truth
            level = point.nominal.value  # a calibrator's resistor is judged against the value that it shows
            settings = [
                each
                for name, each in facts.get("applied", {}).items()
                if self.item in (None, name) and is_near(each, level)
            ]
            value, truth = actual(sheet), variable.truth
            if use.unit == "Ω" or facts.get("source", "") == self.item:
                value -= loading_and_leads
            if self.item in (*facts.get("applied", ()), *(sheet.standards.bench.standards if use.unit == "Ω" else ())):
                truth = lambda true: true(label, self.item or "").output  # noqa: E731
            found = at_point(point, self.item, settings[0] if len(settings) == 1 else level, value, truth)
            yield replace(found, tolerance=self.tolerance or point.tolerance, label=self.title or "")

    def _with_caution(self, variable: Variable, size: float, facts: Mapping[str, Any]) -> Variable:
        """An equation may allow for loading and leads in its own way, so it is only told of them."""
        if size <= max(facts["resolution"], _NEGLIGIBLE * abs(variable.shown.value)):
            return variable
        figure = format_si(size, variable.unit, 2)
        if variable.unit == "Ω":
            text = Phrase("{} reads with two wires, so '{}' includes up to {} of leads.", self.meter, self.id, figure)
        else:
            text = Phrase("{} loads {}, so '{}' is about {} low.", self.meter, facts["source"], self.id, figure)
        return replace(
            variable,
            shown=Annotated(variable.shown, warning=text),
            actual=lambda later: Annotated(variable.actual(later), warning=text),
        )

    def _applied(self, point: Point, sheet: Worksheet, facts: Mapping[str, Any]) -> Expression:
        """What a meter that is itself the item was given."""
        sources = facts.get("applied", {})
        if len(sources) == 1:
            ((source, level),) = sources.items()
            use = Use(level, point.nominal.unit, point.frequency)
            return sheet.actual(source, sheet.fixed_value(source, use) if use.unit == "Ω" else use)
        if sources or point.nominal.value:
            reason = Phrase(
                "{} is the item, and no one source says what it was given. Use `direct-comparison`", self.meter
            )
            raise PointFailed(reason)
        return constant(0.0)

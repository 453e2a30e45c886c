"""Small steps that read a meter."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from statistics import fmean
from typing import Any, ClassVar, Self

from calexec.bench.hookup import Port
from calexec.bench.session import Session
from calexec.budget.expression import Annotated, Expression, Input, constant, walk
from calexec.budget.rounding import format_si
from calexec.conditions import Conditions, is_near
from calexec.errors import ModelError, PointFailed
from calexec.files.models.policy import Tolerance
from calexec.files.models.readings import Readings
from calexec.files.parsing.types import Text
from calexec.phrase import Phrase
from calexec.program.step import Point, Scope
from calexec.quantities import kind_of
from calexec.standards.worksheet import Measurand, Variable, Worksheet
from calexec.steps.basic.control import AtLevel
from calexec.steps.shared.loading import Feed, feed_of, load_left_in, loading_and_leads, note_source
from calexec.steps.shared.method import at_point, indicated, level_given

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

    def read(self, point: Point, session: Session, label: str, expected: float | None) -> list[float]:
        self.require_wired(session, self.meter)
        signal = self.signal(point, session, self.meter)
        session.configure(self.meter, signal, self.input)
        readings = session.read(self.meter, label, self.readings, expected)
        if signal.is_resistive:
            session.note(label, four_wire=signal.four_wire)
        usual = session.meter(self.meter).inputs[0]
        terminals = ("input", "current", usual) if self.input in (None, usual) else (self.input or "",)
        net = {port.part for end in terminals for port in session.state.joined(Port(self.meter, end))}
        if live := session.state.on & net:
            shown = {name: session.shown[name] for name in sorted(live)}
            session.note(
                label, applied={name: each.level for name, each in shown.items() if each.unit == point.nominal.unit}
            )
        if signal.unit == "V":
            self._note_feed(session, label, net)
        return readings

    def _note_feed(self, session: Session, label: str, net: set[str]) -> None:
        """The one source of voltage that the meter reads, and the other meters that load it too."""
        references = [name for name, entry in session.bench.standards.items() if entry.kind == "voltage-reference"]
        sources = sorted(net & {*session.state.on, *references})
        if len(sources) != 1 or (sources[0] in session.state.on and session.shown[sources[0]].unit != "V"):
            return
        note_source(session, label, sources[0])
        beside = {}
        for meter in sorted(name for name in net - {self.meter} if session.station.roles.get(name) == "meter"):
            setup = session.meter_setting(meter)[1] if session.reads(meter) == "V" else None
            beside[meter] = [setup.resistance, setup.capacitance] if setup else [None, 0.0]
        if beside:
            session.note(label, beside=beside)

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
        if not kind_of(point.nominal.unit).zero_by:
            raise ModelError(f"a {kind_of(point.nominal.unit).name} cannot be nulled. Leave this step out")
        if point.frequency:
            raise ModelError("noise adds to an AC reading in quadrature, so it cannot be nulled. Leave this step out")
        zero, sources = sheet.reading("zero"), sheet["zero"].get("applied", {})
        for source, level in sources.items():  # a source that is set to zero has an error too
            zero -= sheet.given(source, _setting(point, sheet, source, level))
        variable = Variable(point.nominal.unit, zero, lambda _: zero, sheet.point, part=min(sources, default=None))
        sheet.variables[self.zero_key(point, sheet["zero"])] = variable
        return ()


class Measure(MeterStep):
    """Read a meter. With an `id` the reading is kept for equations; with none, or a tolerance, it is a result."""

    item: Text | None = None
    """The part whose output is measured, for the certificate; or the meter itself, on one source or at zero."""
    tolerance: Tolerance | None = None
    """The limit on the error, which is the level or the item's marked value, minus the measured value."""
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
        """A reading far from the level is only warned of, as a procedure may give the level just for its range."""
        mean = fmean(self.read(point, session, self._label, expected=None))
        if not any(session.reader.near(self.meter, mean, each) for each in self._plausible(point, session)):
            session.note(self._label, far_from=point.nominal.value)

    def _plausible(self, point: Point, session: Session) -> list[float]:
        """An equation may also want the reading with the leads crossed, or with no signal."""
        level = point.nominal.value
        if self.gives_results():
            return [level]
        has_signal = any(session.shown[source].level for source in session.state.on)
        return [level, -level] if has_signal else [level, -level, 0.0]

    @property
    def _label(self) -> str:
        return self.id or _LABEL

    def evaluate(self, point: Point, sheet: Worksheet) -> Iterator[Measurand]:
        facts = sheet[self._label]
        zero = None if point.frequency else sheet.variables.get(self.zero_key(point, facts))
        reading = self._reading(point, sheet, zero)
        assert reading.conditions

        applied = list(facts.get("applied", {}).items())
        feed = feed_of(sheet, self._label)._replace(
            leads_nulled=bool(zero and not zero.part), source_nulled=bool(zero and zero.part)
        )
        given = reading.conditions
        if len(applied) == 1:
            feed, given = feed._replace(source=applied[0][0]), given._replace(level=applied[0][1])
        difference = loading_and_leads(sheet, feed, given)

        if self.id:
            sheet.variables[self.id] = self._with_caution(reading, difference, given.wires != 4 and not zero, facts)
        if self.gives_results() and self.item == self.meter:
            found = self._of_meter(point, sheet, reading, feed, difference)
        elif self.gives_results():
            found = self._of_source(point, sheet, reading, feed, difference)
        else:
            return
        yield replace(found, tolerance=self.tolerance or point.tolerance).under(wires=given.wires)

    def _reading(self, point: Point, sheet: Worksheet, zero: Variable | None) -> Variable:
        label, facts = self._label, sheet[self._label]
        shown = sheet.reading(label) - zero.shown if zero else sheet.reading(label)
        if "far_from" in facts:
            read, level = (format_si(each, facts["unit"], 4) for each in (shown.value, facts["far_from"]))
            text = Phrase("{} read {} at a level of {}. Check the leads, and the level.", self.meter, read, level)
            shown = Annotated(shown, warning=text)
        wires = (4 if facts["four_wire"] else 2) if "four_wire" in facts else None
        nulled = None if point.frequency else bool(zero)
        use = sheet.use_of_meter(label, shown.value)._replace(wires=wires, nulled=nulled)

        def actual(later: Worksheet) -> Expression:
            if self.as_read:
                later.not_stated.append(Phrase("{} calibration", self.meter))
                return shown
            return later.actual(self.meter, use, shown)

        return Variable(
            use.unit,
            shown,
            actual,
            sheet.point,
            truth=lambda true: true(label, self.meter).input,
            truth_shown=lambda true: true(label, self.meter).response,
            part=self.meter,
            conditions=use,
            resolution=facts["resolution"] or None,
            zero=zero.shown.value if zero else None,
        )

    def _of_meter(
        self, point: Point, sheet: Worksheet, reading: Variable, feed: Feed, difference: Expression
    ) -> Measurand:
        """The meter is itself the item, and reads one source or a zero."""
        sources, applied, level = sheet[self._label].get("applied", {}), constant(0.0), point.nominal.value
        if len(sources) == 1 and feed.source:
            use = _setting(point, sheet, feed.source, sources[feed.source])
            applied = sheet.given(feed.source, use, feed.resistance)
            level = level_given(point.nominal.value, sheet, feed.source, use.level, use.fixed)
        elif sources or level:
            reason = Phrase(
                "{} is the item, and no one source says what it was given. Use `direct-comparison`", self.meter
            )
            raise PointFailed(reason)
        found = indicated(point, sheet, self._label, reading.shown, applied + difference).under(level=level)
        return found if reading.zero is None else replace(found, zero=reading.zero).under(nulled=True)

    def _of_source(
        self, point: Point, sheet: Worksheet, reading: Variable, feed: Feed, difference: Expression
    ) -> Measurand:
        label, applied, level = self._label, sheet[self._label].get("applied", {}), point.nominal.value
        value, truth = reading.actual(sheet), reading.truth
        corrected = kind_of(reading.unit).passive or (self.item is not None and feed.source == self.item)
        if corrected:
            value -= difference
        passive = sheet.standards.bench.standards.get(self.item or "")
        if self.item in applied or (passive and corrected and (reading.unit != "V" or level == passive.marked)):
            truth = lambda true: true(label, self.item or "").output  # noqa: E731
        # A calibrator's resistor is judged against the value that it shows.
        settings = [each for name, each in applied.items() if self.item in (None, name) and is_near(each, level)]
        found = at_point(point, self.item, settings[0] if len(settings) == 1 else level, value, truth)
        if passive and passive.serves(level, reading.unit, point.frequency):
            marked = passive.marked_for(level)[0]
            found = replace(found, setting=marked).under(level=marked)
        is_the_source = self.item in (None, feed.source)
        load = load_left_in(sheet, feed, point.conditions, corrected) if is_the_source else None
        return replace(found, label=self.title or "").under(load=load, side="source" if self.item in applied else None)

    def _with_caution(
        self, variable: Variable, difference: Expression, has_leads: bool, facts: Mapping[str, Any]
    ) -> Variable:
        """An equation may allow for loading and leads in its own way, so it is only told of them."""
        size = (has_leads and kind_of(variable.unit).leads) or abs(difference.value)
        if unknown_load := not size and variable.unit == "V":
            size = math.sqrt(3) * sum(node.u for node in walk(difference) if isinstance(node, Input))
        if size <= max(facts["resolution"], _NEGLIGIBLE * abs(variable.shown.value)):
            return variable
        figure = format_si(size, variable.unit, 2)
        if variable.unit == "Ω":
            text = Phrase("{} reads with two wires, so '{}' includes up to {} of leads.", self.meter, self.id, figure)
        elif variable.unit == "F":
            text = Phrase("{} is not nulled, so '{}' includes up to {} of leads.", self.meter, self.id, figure)
        elif unknown_load:
            text = Phrase("{} may load {}, so '{}' may be up to {} low.", self.meter, facts["source"], self.id, figure)
        else:
            text = Phrase("{} loads {}, so '{}' is about {} low.", self.meter, facts["source"], self.id, figure)
        return replace(
            variable,
            shown=Annotated(variable.shown, warning=text),
            actual=lambda later: Annotated(variable.actual(later), warning=text),
        )


def _setting(point: Point, sheet: Worksheet, source: str, level: float) -> Conditions:
    """The use of a source that was at this level while the meter read it."""
    use = sheet.set_up.settings.get(source, Conditions(level, point.nominal.unit))
    return use._replace(level=level, frequency=point.frequency)

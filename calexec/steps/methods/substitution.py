"""Substitution: the item and a standard take turns on one transfer meter, whose own error cancels."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from statistics import fmean, stdev
from typing import Literal, TypeVar

from calexec.bench import wiring
from calexec.bench.four_wire import wires_of, with_wires
from calexec.bench.hookup import join
from calexec.bench.session import Session
from calexec.budget.expression import Expression, rectangular
from calexec.budget.rounding import format_si
from calexec.conditions import Conditions
from calexec.errors import ItemFailed, PointFailed, Stop
from calexec.events import BalanceTried
from calexec.files.models.bench import NEAR_MARKED
from calexec.files.models.uncertain import Term
from calexec.files.parsing.model import Model
from calexec.files.parsing.types import Allowance, Amps, Count, Text
from calexec.phrase import Phrase, figure
from calexec.program.step import Point, StatedEffects
from calexec.standards.worksheet import Measurand, Witness, Worksheet
from calexec.steps.shared.balance import FAR, Travel
from calexec.steps.shared.changeover import SIDES, Changeover, Side
from calexec.steps.shared.loading import load_left_by_substitution, note_source, unlike_loading
from calexec.steps.shared.method import at_point, level_given
from calexec.steps.shared.offset import offset, read_offset
from calexec_drivers.roles import Signal

_BEYOND = 4.0  # the factor beyond which an item is not followed
_T = TypeVar("_T", float, Expression)


class ConstantCurrent(Model):
    """One current through both resistors."""

    source: Text
    """The source. It needs no certificate."""
    level: Amps
    """The current."""


class Substitution(Changeover):
    """Voltage, current or resistance against an adjustable or a fixed standard."""

    item: Text
    """The source, resistor or voltage reference to calibrate."""
    standard: Text
    """A source, which is adjusted; or a resistor or voltage reference."""
    agree_within: Allowance | None = None
    """How closely an adjustable standard must match the item. Left out: as closely as scatter and resolution allow."""
    rounds: Count = 5
    """The largest number of rounds. If the two still differ then, the point gets no value and no verdict."""
    rounding: Literal["worst-case", "independent"] = "worst-case"
    """Whether the meter's rounding on the standard and on the item add in full."""
    linearity: Term | None = None
    """The meter's linearity, relative to the difference from a standard that is fixed, or at the end of a range."""
    current: ConstantCurrent | None = None
    """Compare low resistances by their voltage drops under this current."""
    four_wire: bool = True
    """Measure resistances below 100 MΩ with four wires."""

    def uses(self) -> Mapping[str, tuple[str, ...]]:
        either = ("source", "resistor", "shunt", "voltage-reference")
        return {
            "item": either,
            "standard": either,
            "meter": ("meter",),
            "switch.instrument": ("switch",),
            "current.source": ("source",),
        }

    def stated_effects(self) -> StatedEffects:
        if not (self.switch and self.switch.emf):
            return {}
        return {self.switch.instrument: {"emf": self.switch.emf.input("", 0.0, "V").u * math.sqrt(3)}}

    def signal(self, point: Point) -> Signal:
        return with_wires(point.signal, usual=self.four_wire) if point.nominal.unit == "Ω" else point.signal

    def acquire(self, point: Point, session: Session) -> None:
        turns = _Turns(self, session, point)
        before = turns.read("item 1", turns.present("item"))
        setting, step = turns.present("standard"), turns.step
        first = None
        if step:
            # One reading shows where the standard has to go, which saves a whole round.
            first = session.probe(self.meter, point.nominal.value)
            self.require_sound(session, self.standard, first, setting)
            difference = before.mean - first
            session.emit(BalanceTried("standard", setting, turns.relative(difference)))
            is_off = abs(difference) > max(self._target(point, turns, before) / 2, step / 2)
            if is_off and (better := turns.corrected(setting, first, difference)) is not None:
                setting, first = turns.present("standard", better), None
        for round in range(1, (self.rounds if step else 1) + 1):
            standard = turns.read(f"standard {round}", setting, first)
            after = turns.read(f"item {round + 1}", turns.present("item"))
            difference = _between(before.mean, after.mean, before.time, standard.time, after.time) - standard.mean
            session.note("comparison", round=round, adjusted=bool(step))
            if not step:
                return
            session.emit(BalanceTried("standard", setting, turns.relative(difference)))
            target = self._target(point, turns, before)
            if abs(difference) <= target:
                return
            if (better := turns.corrected(setting, standard.mean, difference)) is None:
                session.note("comparison", at_an_end=True)
                return
            if round < self.rounds:
                setting, before, first = turns.present("standard", better), after, None
        unit = point.nominal.unit
        raise PointFailed(
            Phrase(
                "No convergence: after {} rounds, item and standard still differ by {}, and must agree within {}. "
                "The readings scatter by {}, and {} moves in steps of {}. "
                "Allow more with `agree_within`, `rounds` or `settle`.",
                self.rounds,
                *(format_si(each, unit, 2) for each in (abs(difference), target, after.scatter)),
                self.standard,
                format_si(turns.step or 0.0, unit, 2),
            )
        )

    def _target(self, point: Point, turns: "_Turns", item: "_Series") -> float:
        if self.agree_within is None:
            return max(3 * item.scatter, 2 * turns.digit, turns.step or 0.0)
        if self.agree_within.unit not in ("", point.nominal.unit):
            raise Stop(f"`agree_within` is in {self.agree_within.unit}. Give it in {point.nominal.unit} or in ppm.")
        if not (target := self.agree_within.at(point.nominal.value, turns.range)):
            raise Stop("`agree_within` comes to zero at this point. Add an absolute part, such as `1 ppm + 0.2 µV`.")
        return target

    def model(self, point: Point, sheet: Worksheet) -> Iterator[Measurand]:
        unit, round = point.nominal.unit, sheet["comparison"]["round"]
        labels = _, standard, after = f"item {round}", f"standard {round}", f"item {round + 1}"
        Y1, RX, Y2 = (
            sheet.mean(label) - offset(sheet, f"{label} offset") if self.current else sheet.mean(label)
            for label in labels
        )
        RY = _between(Y1, Y2, *(sheet.observed[label].time for label in labels))

        adjusted, current = sheet["comparison"]["adjusted"], self.current.level if self.current else None
        wires = 4 if current else wires_of(self.signal(point))
        use = Conditions(sheet[standard]["setting"], unit, point.frequency, current, wires=wires, fixed=not adjusted)
        X = sheet.given(self.standard, use, sheet[standard].get("source_resistance"))
        if use.current and self.standard in sheet.standards.bench.standards:
            X *= sheet.heating(self.standard, sheet.fixed_value(self.standard, use), abs(use.current))

        # A digit of the meter, and a difference of its readings, in the item's unit.
        per_reading = 1 / abs(self.current.level) if self.current else 1.0
        digit = self.digit(sheet, standard) * per_reading
        at_zero = not self.current and _near_zero(point, use.level, sheet[standard]["range"], digit)
        residual = RY - RX if at_zero else (RY - RX) * X / RX
        name = sheet.prefixed(Phrase("{} rounding", self.meter))
        if self.rounding == "worst-case":
            rounding: Expression = rectangular(name, 1.5 * digit, unit)
        else:
            rounding = rectangular(Phrase("{}, standard", name), digit / 2, unit)
            rounding += rectangular(Phrase("{}, item", name), digit, unit)
        value = X + residual + rounding + unlike_loading(sheet, standard, after, use.level)
        if "at_an_end" in sheet["comparison"]:
            self._warn_of_remainder(point, sheet, residual.value)
        if not adjusted or "at_an_end" in sheet["comparison"]:
            value += sheet.term(Phrase("{} linearity", self.meter), self.linearity, residual.value, unit, use.level)
        if self.switch and sheet[standard]["unit"] == "V" and not point.frequency and not self.current:
            value += sheet.term(Phrase("{} EMF", self.switch.instrument), self.switch.emf, use.level, "V")

        self._warn_of_scatter(point, sheet, labels)
        item = sheet.standards.bench.standards.get(self.item)

        def truth(true: Witness) -> float:
            other_output = item and unit == "V" and sheet[after]["setting"] != item.marked
            return true(after, self.meter).input if other_output else true(after, self.item).output

        setting = sheet[after]["setting"]
        level = level_given(point.nominal.value, sheet, self.item, setting, fixed=unit == "Ω")
        found = at_point(point, self.item, setting, value, truth).under(level=level, current=current, wires=wires)
        yield found.under(load=load_left_by_substitution(sheet, standard, after, found.conditions))

    def _warn_of_remainder(self, point: Point, sheet: Worksheet, remainder: float) -> None:
        if self.agree_within or abs(remainder) > FAR * abs(point.nominal.value):
            sheet.warnings.append(
                Phrase(
                    "{} is at the end of a range, and stays {} from the item. That relies on the linearity of {}.",
                    self.standard,
                    format_si(abs(remainder), point.nominal.unit, 2),
                    self.meter,
                )
            )

    def _warn_of_scatter(self, point: Point, sheet: Worksheet, labels: tuple[str, ...]) -> None:
        series = [sheet.observed[label].values for label in labels]
        if self.agree_within and not self.current and min(map(len, series)) > 1:
            scatter, target = (
                max(map(stdev, series)),
                self.agree_within.at(point.nominal.value, sheet[labels[0]]["range"]),
            )
            if scatter > target / 2:
                figures = [format_si(each, point.nominal.unit, 2) for each in (scatter, target)]
                sheet.warnings.append(
                    Phrase("The readings scatter by {}, which is not well under the target of {}.", *figures)
                )


def _between(before: _T, after: _T, first: float, middle: float, last: float) -> _T:
    """The item's reading at the time of the standard's, so that linear drift cancels."""
    weight = (middle - first) / (last - first) if last > first else 0.5
    return before * (1 - weight) + after * weight


def _near_zero(point: Point, setting: float, range: float | None, digit: float) -> bool:
    """There the meter's offset would spoil its observed gain, which is taken as 1. Its range may not be known."""
    return not point.nominal.value or abs(setting) <= (1e-3 * range if range else 1e3 * digit)


@dataclass(frozen=True)
class _Series:
    mean: float
    scatter: float
    time: float


class _Turns:
    """Item and standard at the meter, one at a time."""

    def __init__(self, step: Substitution, session: Session, point: Point) -> None:
        self._keys, self._session, self._point = step, session, point
        self._names: dict[Side, str] = {"item": step.item, "standard": step.standard}
        self._at: Side | None = None
        ohms = point.nominal.unit == "Ω"
        self._signal = step.signal(point)
        if step.current and not ohms:
            raise Stop("`current` is for comparing resistances. Put this point in a step without it.")
        self._expected = Signal(point.nominal.value * step.current.level, "V") if step.current else self._signal
        source = session.station.drivers.get(step.standard)
        self.step: float | None = source.resolution(self._signal) if source and not step.current else None
        self.digit = self.range = 0.0
        self._travel: Travel | None = None

    def present(self, side: Side, level: float | None = None) -> float:
        """Connect one side, switch it on and let it settle. Return its setting."""
        keys, session = self._keys, self._session
        if side != self._at:
            self._select(side)
        setting = self._switch_on(side, level)
        if self.step and side == "standard":
            self._travel = self._travel or Travel(session, keys.standard, self._signal)
            # Another range has other steps.
            self.step = session.driver(keys.standard).resolution(replace(self._signal, level=setting))
        if keys.current:
            self._switch_on("standard" if side == "item" else "item", None)
            session.apply(keys.current.source, Signal(keys.current.level, "A"))
        session.settle(keys.settle)
        return setting

    def _select(self, side: Side) -> None:
        keys, passive = self._keys, self._session.bench.standards
        resistors = {each for each in SIDES if self._names[each] in passive and self._signal.unit == "Ω"}
        ports = {e: (self._names[e], "sense" if keys.current or e in resistors else "output") for e in SIDES}
        crossed: set[Side] = set()
        for each in SIDES:
            if (entry := passive.get(self._names[each])) and entry.kind == "voltage-reference":
                output = entry.output_near(self._signal.level)
                ports[each] = self._names[each], entry.terminals_of(output)
                crossed |= {each} if output * self._signal.level < 0 else set()
        loop = [(self._names[each], "current" if each in resistors else "output") for each in SIDES]
        others = (join((keys.current.source, "output"), *loop, series=True),) if keys.current else ()
        notes = (wiring.COAXIAL if self._signal.frequency else wiring.LOW_EMF,) if self._expected.unit == "V" else ()
        setup = keys.select(self._session, side, ports, self._expected, others, notes, crossed)
        self._at, self.digit, self.range = side, setup.resolution, setup.range

    def _switch_on(self, side: Side, level: float | None) -> float:
        name, signal = self._names[side], self._signal
        if name in self._session.station.drivers:
            return self._session.apply(name, signal if level is None else replace(signal, level=level)).level
        standard = self._session.bench.standards[name]
        marked, unit = standard.marked_for(signal.level)
        if not standard.serves(signal.level, signal.unit, signal.frequency):
            raise Stop(
                f"{name} is {format_si(marked, unit)} DC. Compare it at a point within {NEAR_MARKED:.0%} of that."
            )
        return marked

    def read(self, label: str, setting: float, first: float | None = None) -> _Series:
        keys, session = self._keys, self._session
        began = session.clock.now()
        values = session.read(keys.meter, label, keys.readings, self._expected.level, first)
        series = _Series(fmean(values), stdev(values) if len(values) > 1 else 0.0, (began + session.clock.now()) / 2)
        if self._at == "standard":
            keys.require_sound(
                session, keys.standard, series.mean, setting * (keys.current.level if keys.current else 1)
            )
        session.note(label, setting=setting)
        if self._signal.unit == "V" and self._at:
            note_source(session, label, self._names[self._at])
        if keys.current:
            read_offset(session, keys.current.source, keys.meter, f"{label} offset", keys.readings)
        return series

    def corrected(self, setting: float, reading: float, difference: float) -> float | None:
        """The standard's next setting. None if it has to stay where it is."""
        wanted = self._matching(setting, reading, difference)
        return wanted if self._travel and self._travel.allows(setting, wanted) else None

    def _matching(self, setting: float, reading: float, difference: float) -> float:
        """The standard must not follow a wild reading that the operator accepted."""
        keys, level = self._keys, self._signal.level
        if _near_zero(self._point, setting, self.range, self.digit):
            return setting + difference
        if not 1 / _BEYOND < reading / setting < _BEYOND:
            raise PointFailed(
                Phrase("{} does not reach {}, so nothing can be compared with it.", keys.standard, keys.meter)
            )
        corrected = setting + difference * (setting / reading)
        if not 1 / _BEYOND < corrected / level < _BEYOND:
            share = figure(f"{100 * corrected / level:.3g} %")
            raise ItemFailed(
                Phrase("{} gives {} of what it should, which is too far out to balance.", keys.item, share)
            )
        return corrected

    def relative(self, difference: float) -> float:
        return difference / (abs(self._signal.level) or self.range or 1.0)

"""Millivolts by the voltage-ratio method: DKD-R 1-1, 5.2."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from statistics import fmean
from typing import ClassVar, Self

from pydantic import Field, model_validator

from calexec.bench import wiring
from calexec.bench.hookup import Hookup, join
from calexec.bench.ranges import Wanted
from calexec.bench.session import Session
from calexec.bench.trouble import ask_what_to_do
from calexec.budget.expression import Expression, rectangular
from calexec.budget.rounding import format_si
from calexec.conditions import Conditions
from calexec.errors import ItemFailed, PointFailed, Stop
from calexec.files.errors import InputError
from calexec.files.models.uncertain import Term
from calexec.files.parsing.quantity import Quantity
from calexec.files.parsing.types import Hertz, Text, Volts
from calexec.operator.causes import likeliest_cause
from calexec.phrase import Phrase
from calexec.program.step import Point, StatedEffects, Step
from calexec.record.results import DIVIDER_RATIO, OPEN_CIRCUIT
from calexec.standards.impedance import Output, output_of
from calexec.standards.worksheet import Measurand, Witness, Worksheet
from calexec.steps.shared.balance import Knob, Travel, balance
from calexec.steps.shared.loading import at_divider, divider_load, unloading
from calexec.steps.shared.method import Method, at_point, indicated
from calexec_drivers.errors import Overload
from calexec_drivers.roles import Signal

# The level, the gain, and the guideline's letters for the reference and for the balance.
DECADES = ((0.1, 10, "c", "d"), (0.01, 100, "e", "f"), (0.001, 1000, "g", "h"))
_GAIN_PROOF = 0.15  # an amplifier's gains differ by a factor of two or more


class Frequency(Point):
    """One chain, from a to h."""

    def __str__(self) -> str:
        return format_si(self.frequency, "Hz")


class IvdStepDown(Method):
    """Millivolts from a calibrator's 10 V and 1 V, with an uncalibrated divider, amplifier and meter."""

    source: Text
    """The AC calibrator."""
    divider: Text
    """The inductive voltage divider."""
    amplifier: Text
    """The low-noise amplifier."""
    meter: Text
    """The AC meter behind the amplifier."""
    item: Text | None = None
    """A meter to calibrate, in parallel with the divider's input. Left out, the calibrator is the item."""
    frequencies: tuple[Hertz, ...] = Field(min_length=1)
    """The frequencies. The sequence runs once at each."""
    levels: tuple[Point, ...] = Field(min_length=1)
    """Any of 100 mV, 10 mV and 1 mV. The sequence also passes through each level above the lowest."""
    instability: dict[Volts, Volts] = Field(default_factory=dict)
    """The limit of instability and interference in each step, by the amplifier's input level."""
    amplifier_loading: Term | None = None
    """For an amplifier whose input impedance changes with its gain: the relative effect of that on each decade."""
    open_circuit: bool = False
    """Also give the calibrator's open-circuit voltage. The bench must give the divider's `input_resistance`."""

    standard_keys: ClassVar[tuple[str, ...]] = ("source",)

    @model_validator(mode="after")
    def _check(self) -> Self:
        decades = [level for level, *_ in DECADES]
        problems = [
            level.problem(f"the levels are 100 mV, 10 mV and 1 mV, with no frequency of their own; not {level}.")
            for level in self.levels
            if level.signal not in [Signal(decade, "V") for decade in decades]
        ]
        if not all(50 <= frequency <= 100e3 for frequency in self.frequencies):
            problems.append(self.problem("the method holds from 50 Hz to 100 kHz. Leave others out.", "frequencies"))
        if set(self.instability) - {1.0, *decades} or min(self.instability.values(), default=0) < 0:
            problems.append(self.problem("give positive limits at 1 V, 100 mV, 10 mV and 1 mV only.", "instability"))
        if self.open_circuit and self.item:
            problems.append(self.problem("a meter is calibrated as loaded. Leave this out.", "open_circuit"))
        if problems:
            raise InputError(*problems)
        return self

    def uses(self) -> Mapping[str, tuple[str, ...]]:
        return {key: (key,) for key in ("source", "divider", "amplifier", "meter")} | {"item": ("meter",)}

    def ranges(self, point: Point | None) -> Mapping[str, Wanted]:
        return {}  # each of the `levels` has its own

    def item_names(self) -> list[str]:
        return [self.item or self.source]

    def expand(self, point: Point | None) -> Iterator[tuple[Step, Point]]:
        self.require_plain(self.levels, ("V",))
        return ((self, Frequency(nominal=Quantity(1.0, "V"), frequency=f)) for f in self.frequencies)

    def stated_effects(self) -> StatedEffects:
        return {self.amplifier: {"instability": self.instability}, self.source: {"calibrator": True}}

    def _decades(self) -> list[tuple[float, int, str, str]]:
        lowest = min((level.nominal.value for level in self.levels), default=1.0)
        return [decade for decade in DECADES if decade[0] >= lowest]

    def _wanted(self, level: float) -> Point | None:
        return next((point for point in self.levels if point.nominal.value == level), None)

    def acquire(self, point: Point, session: Session) -> None:
        chain = _Chain(self, session, point.frequency)
        decades = (partial(chain.carry_down, *decade) for decade in self._decades())
        session.reader.in_stages([chain.find_ratio, *decades])

    def cut_short(self, point: Point, sheet: Worksheet) -> tuple[Step | None, Sequence[Point]]:
        """The levels above the one at which the chain ended stand."""
        whole = {label for label, series in sheet.observed.items() if series.facts.get("whole")}
        reached = {level for level, *_, lower in DECADES if lower in whole}
        levels = sorted(self.levels, key=lambda each: -each.nominal.value)
        finished = tuple(each for each in levels if each.nominal.value in reached)
        lacking = [each.model_copy(update={"frequency": point.frequency}) for each in levels[len(finished) :]]
        return self.model_copy(update={"levels": finished}) if "b" in whole else None, lacking

    def model(self, point: Point, sheet: Worksheet) -> Iterator[Measurand]:
        def M(label: str, level: float) -> Expression:
            """A step's mean reading, with the meter's resolution (νi) and the amplifier's instability (νN)."""
            reading = sheet.reading(label, self.digit(sheet, label))
            if level not in self.instability:
                sheet.not_stated.append(Phrase("{} instability at {}", self.amplifier, format_si(level, "V")))
                return reading
            name = sheet.prefixed(Phrase("{} {}, instability", self.amplifier, label))
            return reading * (1 + rectangular(name, self.instability[level], "V") / level)

        output = self._output(sheet, "b", 1.0)
        use = Conditions(1.0, "V", point.frequency, load=divider_load(sheet, self.divider))
        V1, V10 = (sheet.given(self.source, use._replace(level=level), output.resistance) for level in (1.0, 10.0))
        R = V1 / V10 * M("a", 1) / M("b", 1)
        yield Measurand(
            item=self.divider,
            label=DIVIDER_RATIO,
            nominal=0.1,
            conditions=Conditions(0.1, "", point.frequency),
            setting=0.1 / sheet["b"]["setting"],
            value=R,
            truth=self._true_ratio,
        )
        V = at_divider(sheet, V1, self.source, self.divider, output, point.frequency)
        for level, gain, upper, lower in self._decades():
            reference = M(upper, level)
            V = R * V * M(lower, level) / reference
            if self.amplifier_loading:  # R was found at a gain of 1, with that gain's load on the divider
                name = Phrase("{} input impedance at a gain of {}", self.amplifier, gain)
                V *= 1 + sheet.term(name, self.amplifier_loading, 1.0, "")
            if wanted := self._wanted(level):
                yield from self._results(wanted.model_copy(update={"frequency": point.frequency}), lower, V, sheet)

    def _results(self, point: Point, label: str, V: Expression, sheet: Worksheet) -> Iterator[Measurand]:
        if self.item:
            shown = f"at {format_si(point.nominal.value, 'V')}"
            yield indicated(point, sheet, shown, sheet.reading(shown), V)
            return
        found = at_point(point, self.source, sheet[label]["setting"], V, lambda true: true(label, self.divider).input)
        yield found.under(load=divider_load(sheet, self.divider))
        if self.open_circuit:
            output = self._output(sheet, label, point.nominal.value)
            value = V * unloading(sheet, self.source, self.divider, output, point.frequency)
            yield replace(found, label=OPEN_CIRCUIT, value=value, truth=lambda true: true(label, self.source).output)

    def _output(self, sheet: Worksheet, label: str, level: float) -> Output:
        entry = sheet.standards.bench[self.source]
        return output_of(self.source, entry, level, sheet[label]["source_resistance"], is_calibrator=True)

    def _true_ratio(self, true: Witness) -> float:
        a, b = true("a", self.divider), true("b", self.divider)
        return (a.output / a.input) / (b.output / b.input)


@dataclass
class _Chain:
    """Calibrator, divider, amplifier and meter, at one frequency."""

    step: IvdStepDown
    session: Session
    frequency: float
    digit: float = 0.0
    balanced_ratio: float = 1.0
    settings: dict[float, float] = field(default_factory=lambda: {1.0: 1.0})  # the source's, by the level that it gives

    def find_ratio(self) -> None:
        """Steps a and b: find the setting Db at which 1 V gives what 10 V gives at 0.1."""
        self.begin()
        self.set_voltage(10)
        reference = self.read_reference("a", gain=1)
        self.set_voltage(1)  # before the ratio goes up, or the amplifier is overdriven
        with suppress(ItemFailed):
            self.balanced_ratio = self.balance("b", 1, reference, self.ratio_knob())
            if not self.session.reader.accepted:
                self.session.note("b", whole=True)
                return
        text = Phrase(
            "1 V and 10 V of {} do not agree with each other, so no level can be derived from them.", self.step.source
        )
        raise PointFailed(text) if self.step.item else ItemFailed(text)

    def carry_down(self, level: float, gain: int, upper: str, lower: str) -> None:
        """Steps c and d, e and f, or g and h: a level is carried down from the one above."""
        step, session = self.step, self.session
        self.set_ratio(0.1)  # before the gain goes up, for the same reason
        session.set_gain(step.amplifier, gain)
        if step.source not in session.state.on:  # the operator has come back to this stage
            above = min(each for each in self.settings if each > level)
            if step.item:
                self._configure_item(step.item, 10 if above == 1 else above)
            self.trim_voltage(self.settings[above])
        reference = self.read_reference(upper, gain)
        knob = self.voltage_knob(level)
        self.set_ratio(self.balanced_ratio)
        self.settings[level] = self.balance(lower, level, reference, knob)
        if step.item and step._wanted(level):
            session.read(step.item, f"at {format_si(level, 'V')}", step.readings, level)
        session.note(lower, whole=True)

    def begin(self) -> None:
        step, session = self.step, self.session
        item = [(step.item, "input")] if step.item else []
        connections = (
            join((step.source, "output"), (step.divider, "input"), *item),
            join((step.divider, "output"), (step.amplifier, "input")),
            join((step.amplifier, "output"), (step.meter, "input")),
        )
        session.connect(Hookup(connections, (wiring.COAXIAL,)))
        session.set_gain(step.amplifier, 1)
        self.set_ratio(0.1)
        self.digit = session.configure(step.meter, self._signal(1)).resolution  # and this range stays

    def _signal(self, level: float) -> Signal:
        return Signal(level, "V", self.frequency)

    def set_voltage(self, level: float) -> float:
        """Go to a new decade. An item's range changes only here, as its load on the calibrator must not."""
        item = self.step.item
        if item and level == 10:
            self._configure_item(item, level)
        setting = self.trim_voltage(level)
        if item and level < 1:
            self._configure_item(item, level)
        return setting

    def _configure_item(self, item: str, level: float) -> None:
        if point := self.step._wanted(level):
            self.session.configure(item, self._signal(level), range=point.range_name, resolution=point.resolution)
        else:  # it is not read here, so any digit will do
            self.session.configure(item, self._signal(level), resolution=Quantity(level / 1000, "V"))

    def trim_voltage(self, level: float) -> float:
        return self.session.apply(self.step.source, self._signal(level)).level

    def set_ratio(self, ratio: float) -> float:
        return self.session.set_ratio(self.step.divider, ratio)

    def ratio_knob(self) -> Knob:
        limits = self.session.driver(self.step.divider).limits
        start = self.set_ratio(min(1.0, limits.top_ratio))
        return Knob(self.step.divider, start, limits.step, self.set_ratio, limits.top_ratio)

    def voltage_knob(self, level: float) -> Knob:
        step = self.session.driver(self.step.source).resolution(self._signal(level))
        setting = self.set_voltage(level)
        travel = Travel(self.session, self.step.source, self._signal(level))
        return Knob(self.step.source, setting, step, self.trim_voltage, travel=travel)

    def read_reference(self, label: str, gain: float) -> list[float]:
        """The amplifier may be unable to answer, so the meter must prove its gain."""
        step = self.step
        self.session.settle(step.settle)
        try:
            first = self.session.probe(step.meter, 1.0, check=False)
        except Overload:
            first = math.inf
        if abs(first - 1) > _GAIN_PROOF:
            self.session.confirm(step.meter)
            seen = Phrase("is out of range") if math.isinf(first) else Phrase("reads {}", format_si(first, "V", 4))
            error = Stop(
                Phrase(
                    "Step {}: {} {} where about 1 V is expected, so the gain of {:g} is not proven. "
                    "Check that the amplifier {} is switched on, charged and connected, that it obeys its commands, "
                    "and that {} is set to 0.1.",
                    label,
                    step.meter,
                    seen,
                    gain,
                    step.amplifier,
                    step.divider,
                )
            )
            raise ask_what_to_do(self.session, error, likeliest_cause(first, 1.0, "V"))
        return self.session.read(step.meter, label, step.readings, 1.0, first)

    def balance(self, label: str, level: float, reference: list[float], knob: Knob) -> float:
        step, session = self.step, self.session
        session.settle(step.settle)
        instability = step.instability.get(level, 0.0) / level
        setting, first = balance(
            session, step.meter, label, reference, knob, digit=self.digit, instability=instability, settle=step.settle
        )
        session.read(step.meter, label, step.readings, fmean(reference), first)
        resistance = session.driver(step.source).output_resistance(self._signal(level))
        session.note(label, setting=setting, source_resistance=resistance)
        return setting

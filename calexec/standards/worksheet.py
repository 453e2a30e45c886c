"""What a measurement model works from: one point's observations, the standards, and earlier results."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from statistics import fmean
from typing import Any, Protocol

from calexec.budget.expression import Annotated, Expression, constant, normal, rectangular, type_a
from calexec.conditions import Applied, Conditions, Load, holds, holds_alone, is_converted, is_near, wired_alike
from calexec.errors import ModelError, NotCovered
from calexec.files.models.bench import StandardEntry
from calexec.files.models.policy import Tolerance
from calexec.files.models.uncertain import Term, Uncertain
from calexec.phrase import Phrase, joined
from calexec.quantities import kind_of, suits
from calexec.standards.carrying import Figure
from calexec.standards.impedance import input_of
from calexec.standards.lookup import Standards, on_another_range
from calexec.standards.self_heating import Treatment, self_heating
from calexec.standards.series_names import series_name


class TrueValues(Protocol):
    """One part of the simulated bench, as it really was. Only `trial` and the tests can get one."""

    @property
    def input(self) -> float: ...
    @property
    def output(self) -> float: ...
    @property
    def response(self) -> float: ...


class Witness(Protocol):
    def __call__(self, label: str, part: str) -> TrueValues:
        """The part, when the series with this label ended."""

    def at(self, point: int) -> "Witness":
        """The witness of an earlier point."""


Truth = Callable[[Witness], float]


@dataclass(frozen=True, kw_only=True)
class Measurand:
    """What a step found, before its uncertainty is evaluated."""

    item: str | None
    nominal: float | None
    value: Expression
    conditions: Conditions  # the item's. Their level is the one at which its limits are taken
    setting: float | None = None
    label: str = ""
    tolerance: Tolerance | None = None
    resolution: float | None = None
    zero: float | None = None  # what a meter showed for a true zero, if a null took that away
    burden: float | None = None
    shows: str | None = None  # the equation that gave the value from the standard's
    answer: bool | None = None  # of a function check, whose `value` means nothing
    reported: bool = True  # otherwise only later steps use it
    truth: Truth | None = None
    not_stated: tuple[Phrase, ...] = ()

    def under(self, **conditions: Any) -> "Measurand":
        return replace(self, conditions=self.conditions._replace(**conditions))


@dataclass(frozen=True)
class Variable:
    """A named quantity for equations. Its certificate is looked up only if an equation needs its true value."""

    unit: str
    shown: Expression
    actual: Callable[["Worksheet"], Expression]
    point: int
    truth: Truth | None = None
    truth_shown: Truth | None = None
    part: str | None = None
    conditions: Conditions | None = None  # under which that part gave it or read it
    resolution: float | None = None
    zero: float | None = None


@dataclass
class SetUp:
    """What small steps have left on the bench, for later ones."""

    wired: dict[int, set[str]] = field(default_factory=dict)  # by point: the parts that a `connect` step joined
    currents: dict[int, float] = field(default_factory=dict)  # by point: what a `set` step drove
    settings: dict[str, Conditions] = field(default_factory=dict)  # by source: as the last `set` step left it
    outputs: dict[str, float] = field(default_factory=dict)  # by voltage reference: the one that was last wired

    def current_through(self, name: str, point: int) -> float | None:
        """The last that was set in the hook-up of this point, if the part is in it."""
        since = max((each for each in self.wired if each <= point), default=None)
        if since is None or name not in self.wired[since]:
            return None
        return self.currents.get(max((each for each in self.currents if since < each <= point), default=-1))


@dataclass
class Observed:
    facts: dict[str, Any] = field(default_factory=dict)
    times: list[float] = field(default_factory=list)
    values: list[float] = field(default_factory=list)
    warnings: list[Phrase] = field(default_factory=list)  # for every result that builds on these readings
    means: list[Expression] = field(default_factory=list)  # the inputs that a model made of them

    @property
    def time(self) -> float:
        return fmean(self.times)


@dataclass
class Worksheet:
    point: int
    observed: Mapping[str, Observed]
    standards: Standards
    variables: dict[str, Variable]
    earlier: Mapping[str, Mapping[int, Sequence[Measurand]]]  # by the step's id, then by point
    set_up: SetUp
    known_from: str | None = None
    prefix: str = ""
    used_known: bool = False
    not_stated: list[Phrase] = field(default_factory=list)
    warnings: list[Phrase] = field(default_factory=list)
    without_number: Collection[str] = ()  # those of several items that dropped out of this point

    def __getitem__(self, label: str) -> dict[str, Any]:
        return self.observed[label].facts

    def prefixed(self, name: str) -> str:
        """The name of a budget input, after the step's `id` if it has one."""
        return joined("", (self.prefix, name)) if self.prefix else name

    def name(self, label: str, effect: Phrase | None = None) -> str:
        name = self.prefixed(joined(" ", (self[label]["meter"], series_name(label))))
        return joined(", ", (name, effect)) if effect else name

    def mean(self, label: str) -> Expression:
        facts = self[label]
        mean = type_a(self.name(label), self.observed[label].values, facts["unit"], resolved=bool(facts["resolution"]))
        known = self.standards.bench.instruments[facts["meter"]].repeatability
        if known and suits(known.unit, facts["unit"]) and (floor := known.at(mean.value, facts["range"])) > mean.u:
            mean = normal(self.name(label, Phrase("repeatability")), mean.value, floor, facts["unit"])
        self.observed[label].means.append(mean)
        return mean

    def rounding(self, label: str, resolution: float | None = None, digits: float = 0.5) -> Expression:
        facts = self[label]
        term: Expression = rectangular(
            self.name(label, Phrase("resolution")), digits * (resolution or facts["resolution"]), facts["unit"]
        )
        if "one_resolution" in facts:
            term = Annotated(term, warning=one_resolution(facts["meter"]))
        for warning in self.observed[label].warnings:
            term = Annotated(term, warning=warning)
        return term

    def reading(self, label: str, resolution: float | None = None) -> Expression:
        return self.mean(label) + self.rounding(label, resolution)

    def term(self, name: Phrase, term: Term | None, level: float, unit: str, range: float | None = None) -> Expression:
        """A zero-mean line that the bench or procedure states. If it states none, the budget says so."""
        if term is None:
            self.not_stated.append(name)
            return constant(0.0)
        if not suits(term.unit, unit):
            raise ModelError(f"the term '{name}' is in {term.unit}. Give it in {unit or 'ppm'}, or as a fraction")
        return term.input(self.prefixed(name), level, unit, range)

    def stated(self, part: str, what: str, figure: Uncertain) -> Expression:
        """A figure from the bench or the procedure: one influence, however often it is used."""
        return self.standards.influences.once(
            (part, what, id(figure)), lambda: figure.input(joined(" ", (part, what)) if part else what)
        )

    def fixed_value(self, name: str, use: Conditions) -> Conditions:
        """A standard that cannot be adjusted is what its certificate's nearest point says, whatever it shows."""
        levels = [point.nominal.value for point in self.standards.points(name, use, "value")]
        closest = min(levels, key=lambda level: abs(level - use.level), default=use.level)
        certified = is_near(use.level, closest) and not self.known(name)
        return use._replace(level=closest if certified else use.level, fixed=True)

    def given(self, name: str, use: Conditions, resistance: float | None = None) -> Expression:
        """The true value of what a source or a standard gives. `use` says whether it is `fixed`."""
        entry = self.standards.bench.standards.get(name)
        if entry and use.level * entry.output_near(use.level) < 0:  # a reference with its leads crossed
            return -self.given(name, use._replace(level=-use.level))
        return self.actual(name, self.fixed_value(name, use) if use.fixed else use, resistance=resistance)

    def heating(self, name: str, use: Conditions, current: float, treatment: Treatment | None = None) -> Expression:
        """The factor from a resistor's value at `use`, as `actual` gives it, to its value at this current."""
        if known := self.known(name):
            currents = [abs(each.conditions.current or 0.0) for each in known]
            basis = [(min(currents, key=lambda each: abs(each - current)), 1.0)]
        else:
            found = self.standards.basis(name, use) or self.standards.basis(name, use._replace(frequency=0.0))
            basis = [(abs(share.point.current or 0.0), share.weight) for share in found] or [(0.0, 1.0)]
        return self_heating(name, self.standards.bench.standards[name], current, basis, treatment, self.not_stated)

    def load_of(self, label: str) -> Load:
        """The input of the meter that read this series."""
        facts = self[label]
        return input_of(self.standards.bench.instruments[facts["meter"]], facts["resistance"], facts["capacitance"])

    def input_impedance(self, label: str) -> tuple[float, float]:
        """Its resistance and capacitance, where a model cannot do without them."""
        load = self.load_of(label)
        if load.resistance is None:
            raise ModelError(f"give {self[label]['meter']} its `input_resistance` in the bench, for its loading")
        return load.resistance, load.capacitance

    def corrected(
        self, label: str, reading: Expression, wires: int | None = None, nulled: bool | None = False
    ) -> Expression:
        """A meter's reading, corrected by its certificate. `nulled` is None where its offset cancels anyway."""
        use = self.use_of_meter(label, reading.value)._replace(wires=wires, nulled=nulled)
        return self.actual(self[label]["meter"], use, reading)

    def use_of_meter(self, label: str, reading: float) -> Conditions:
        facts = self[label]
        use = Conditions(reading, facts["unit"], facts["frequency"], range=facts["range"], sensor=facts.get("sensor"))
        return use._replace(applied=Applied(*facts["carrier"])) if "carrier" in facts else use

    def actual(
        self, name: str, use: Conditions, shown: Expression | None = None, resistance: float | None = None
    ) -> Expression:
        """The true value behind a setting, an indication or a marked value. That of a voltage is with no load.

        `resistance` is a source's output resistance, as its driver gives it.
        """
        side = "measure" if shown is not None else "source" if name in self.standards.sources else None
        use = use._replace(indicated=shown is not None, side=side)
        shown = constant(use.level) if shown is None else shown
        if self.known(name):
            self.used_known = True
            use = self.standards.complete(name, use)
            return self._from_earlier(name, use, shown, resistance) + self.standards.own_terms(name, use)
        return shown + self.standards.error(name, use, self.not_stated, resistance)

    def known(self, name: str | None = None) -> list[Measurand]:
        """What the step named by `known_from` found, of one part or of all."""
        points = self.earlier.get(self.known_from or "", {})
        return [found for each in points.values() for found in each if name in (None, found.item)]

    def _from_earlier(self, name: str, use: Conditions, shown: Expression, resistance: float | None) -> Expression:
        """An earlier result serves under the same rule as a certificate's point, but is never interpolated."""
        ranges = self.standards.ranges(name)
        figures = [(_as_figure(found, use), found) for found in self.known(name) if _is_a_figure(found, use)]

        def on_other_range(figure: Figure) -> bool:
            ours, theirs = ranges.holding(use), ranges.holding(figure.conditions)
            return None not in (ours, theirs) and ours != theirs

        def misfit(figure: Figure) -> tuple[float, ...]:
            stated = figure.conditions
            pairs = (stated.level, use.level), (stated.frequency, use.frequency), (stated.current, use.current)
            apart = (abs((theirs or 0.0) - (ours or 0.0)) for theirs, ours in pairs)
            other_wires = not wired_alike(stated.wires, use)
            return on_other_range(figure), other_wires, stated.range or 0.0, *apart, bool(stated.load)

        def at_zero(range: float | None) -> Figure | None:
            on_range = use._replace(range=use.range or range)
            zeros = (figure for figure, found in figures if found.nominal == 0 and holds(figure.conditions, on_range))
            return next(zeros, None)

        for wanted in (use, use._replace(frequency=0.0)):
            for figure, found in sorted(figures, key=lambda pair: misfit(pair[0])):
                stated = figure.conditions
                if stated.absolute and holds_alone(stated._replace(wires=None), wanted):
                    self.not_stated += found.not_stated
                    carrier = self.standards.carrier(name, use, resistance, partial(at_zero, stated.range))
                    if kind_of(use.unit).origin:
                        return shown + (found.value - stated.level)
                    value = shown * (found.value / stated.level) + carrier.correction(figure, use.level / stated.level)
                    if on_other_range(figure):
                        value = Annotated(value, warning=on_another_range(name, use))
                    return value if wanted is use else self.to_ac(name, use, value)
        raise NotCovered(
            Phrase("step '{}' gives no result for {} at {}. Add that point to it.", self.known_from, name, use)
        )

    def to_ac(self, name: str, use: Conditions, dc_value: Expression) -> Expression:
        """More AC than DC is needed for the same response: a meter reads low, and a shunt is less resistive."""
        factor = 1 + self.standards.ac_dc(name, use)
        return dc_value / factor if isinstance(self.standards.bench[name], StandardEntry) else dc_value * factor


def one_resolution(meter: str) -> Phrase:
    return Phrase(
        "{} has one resolution for all its ranges. If its last digit is worth more here, U is too small.", meter
    )


def _is_a_figure(found: Measurand, use: Conditions) -> bool:
    """One junction says nothing of another."""
    stated = found.conditions
    return (
        found.setting is not None and stated.junction == use.junction and not is_converted(found.shows, stated.applied)
    )


def _as_figure(found: Measurand, use: Conditions) -> Figure:
    """A source chooses its own range, whatever the point called it."""
    assert found.setting is not None
    span = found.conditions.range if use.range or use.indicated else None
    stated = found.conditions._replace(level=found.setting, range=span)
    return Figure(stated, found.value - found.setting, found.zero)

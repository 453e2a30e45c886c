"""What a measurement model works from: one point's observations, the standards, and earlier results."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any, Protocol

from calexec.budget.expression import Annotated, Expression, constant, normal, rectangular, type_a
from calexec.errors import ModelError, NotCovered
from calexec.files.models.bench import StandardEntry
from calexec.files.models.policy import Tolerance
from calexec.files.models.uncertain import Term, Uncertain
from calexec.phrase import Phrase, joined
from calexec.standards.interpolation import is_near
from calexec.standards.lookup import Standards
from calexec.standards.self_heating import Treatment, self_heating
from calexec.standards.series_names import series_name
from calexec.standards.use import Use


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
    unit: str
    nominal: float | None
    value: Expression
    frequency: float = 0.0
    setting: float | None = None
    label: str = ""
    tolerance: Tolerance | None = None
    range: float | None = None
    resolution: float | None = None
    wires: int | None = None
    nulled: bool = True  # or else a limit that assumes a null gives way to one that does not
    current: float | None = None
    burden: float | None = None
    reported: bool = True  # otherwise only later steps use it
    truth: Truth | None = None
    not_stated: tuple[Phrase, ...] = ()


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
    range: float | None = None
    resolution: float | None = None
    wires: int | None = None
    nulled: bool = True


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
        if known and known.unit in ("", facts["unit"]) and (floor := known.at(mean.value, facts["range"])) > mean.u:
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
        if term.unit not in ("", unit):
            raise ModelError(f"the term '{name}' is in {term.unit}. Give it in {unit or 'ppm'}, or as a fraction")
        return term.input(self.prefixed(name), level, unit, range)

    def stated(self, part: str, what: str, figure: Uncertain) -> Expression:
        """A figure from the bench or the procedure: one influence, however often it is used."""
        return self.standards.once(
            (part, what, id(figure)), lambda: figure.input(joined(" ", (part, what)) if part else what)
        )

    def fixed_value(self, name: str, use: Use) -> Use:
        """A standard that cannot be adjusted is what its certificate's nearest point says, whatever it shows."""
        levels = [point.nominal.value for point in self.standards.points(name, use, "value")]
        closest = min(levels, key=lambda level: abs(level - use.level), default=use.level)
        certified = is_near(use.level, closest) and not self.known(name)
        return use._replace(level=closest if certified else use.level, fixed=True)

    def fixed_actual(self, name: str, use: Use) -> Expression:
        """The true value of a standard that cannot be adjusted."""
        entry = self.standards.bench.standards.get(name)
        if entry and use.level * entry.output_near(use.level) < 0:  # a reference with its leads crossed
            return -self.fixed_actual(name, use._replace(level=-use.level))
        return self.actual(name, self.fixed_value(name, use))

    def heating(self, name: str, use: Use, current: float, treatment: Treatment | None = None) -> Expression:
        """The factor from a resistor's value at `use`, as `actual` gives it, to its value at this current."""
        if known := self.known(name):
            currents = [abs(each.current or 0.0) for each in known]
            basis = [(min(currents, key=lambda each: abs(each - current)), 1.0)]
        else:
            found = self.standards.basis(name, use) or self.standards.basis(name, use._replace(frequency=0.0))
            basis = [(abs(share.point.current or 0.0), share.weight) for share in found] or [(0.0, 1.0)]
        return self_heating(name, self.standards.bench.standards[name], current, basis, treatment, self.not_stated)

    def input_impedance(self, label: str) -> tuple[float, float]:
        """The meter's resistance and capacitance: the bench's figures, or else its driver's."""
        facts = self[label]
        entry = self.standards.bench.instruments[facts["meter"]]
        if entry.input_resistance:
            return entry.input_resistance.value, entry.input_capacitance
        if facts["resistance"] is None:
            raise ModelError(f"give {facts['meter']} its `input_resistance` in the bench, for its loading")
        return facts["resistance"], facts["capacitance"]

    def corrected(self, label: str, reading: Expression, wires: int | None = None) -> Expression:
        """A meter's reading, corrected by its certificate."""
        facts = self[label]
        use = Use(reading.value, facts["unit"], facts["frequency"], range=facts["range"], wires=wires)
        return self.actual(facts["meter"], use, reading)

    def after_null(self, label: str) -> Expression | float:
        """A null takes a meter's offset away. A certificate that states one may or may not have it in every point."""
        meter, unit = self[label]["meter"], self[label]["unit"]
        points = self.standards.points(meter, Use(0.0, unit, range=self[label]["range"]), "value")
        offset = next((abs(p.value.value) for p in points if p.value and not (p.nominal.value or p.frequency)), 0.0)
        if not offset or self.known(meter) or "certificate" not in self.standards.relied_on.get(meter, ()):
            return 0.0
        return rectangular(self.prefixed(Phrase("{} certified offset", meter)), offset, unit)

    def actual(self, name: str, use: Use, shown: Expression | None = None) -> Expression:
        """The true value behind a setting, an indication or a marked value."""
        shown = constant(use.level) if shown is None else shown
        if self.known(name):
            self.used_known = True
            return self._from_earlier(name, use, shown) + self.standards.own_terms(name, use)
        return shown + self.standards.error(name, use, self.not_stated)

    def known(self, name: str | None = None) -> list[Measurand]:
        """What the step named by `known_from` found, of one part or of all."""
        points = self.earlier.get(self.known_from or "", {})
        return [found for each in points.values() for found in each if name in (None, found.item)]

    def _from_earlier(self, name: str, use: Use, shown: Expression) -> Expression:
        def distance(found: Measurand) -> tuple[float, ...]:
            pairs = (found.setting, use.level), (found.frequency, use.frequency), (found.current, use.current)
            return tuple(abs((theirs or 0.0) - (ours or 0.0)) for theirs, ours in pairs)

        for frequency in (use.frequency, 0.0):
            for found in sorted(self.known(name), key=distance):
                if found.setting and _bears_on(found, use._replace(frequency=frequency)):
                    self.not_stated += found.not_stated
                    value = shown * (found.value / found.setting)
                    return value if frequency == use.frequency else self.to_ac(name, use, value)
        raise NotCovered(
            Phrase("step '{}' gives no result for {} at {}. Add that point to it.", self.known_from, name, use)
        )

    def to_ac(self, name: str, use: Use, dc_value: Expression) -> Expression:
        """More AC than DC is needed for the same response: a meter reads low, and a shunt is less resistive."""
        factor = 1 + self.standards.ac_dc(name, use)
        return dc_value / factor if isinstance(self.standards.bench[name], StandardEntry) else dc_value * factor


def one_resolution(meter: str) -> Phrase:
    return Phrase(
        "{} has one resolution for all its ranges. If its last digit is worth more here, U is too small.", meter
    )


def _bears_on(found: Measurand, use: Use) -> bool:
    return (
        found.unit == use.unit
        and is_near(use.level, found.setting or 0.0)
        and is_near(use.frequency, found.frequency)
        and (found.range is None or use.range is None or is_near(use.range, found.range))
        and (found.current is None or use.current is None or is_near(abs(use.current), abs(found.current)))
    )

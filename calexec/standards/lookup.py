"""What is known of a standard's error at a use: by its certificate, or else by its specification or its own budget."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial

from calexec.budget.expression import Annotated, Expression, Input, constant, normal, rectangular
from calexec.conditions import Conditions, wired_alike
from calexec.errors import NotCovered
from calexec.files.certificates.model import CertificatePoint
from calexec.files.models.bench import Bench
from calexec.files.models.job import Ambient
from calexec.phrase import Phrase
from calexec.quantities import kind_of, suits
from calexec.standards import specified
from calexec.standards.ageing import drift_line, states_drift, temperature_change, years_since
from calexec.standards.carrying import Carrier, Figure
from calexec.standards.certified import Choice, choose, nearest_of_artefact, on_unknown_range, points_for
from calexec.standards.gaps import not_covered
from calexec.standards.impedance import output_of
from calexec.standards.influences import Influences, uncounted_covariance
from calexec.standards.interpolation import Share, nearest, shares
from calexec.standards.ranges import RangeTable
from calexec.standards.traceability import Traced


@dataclass
class Standards:
    """`today`, `ambient` and `void` are those of the segment in hand."""

    bench: Bench
    today: date
    ambient: Ambient
    sources: Collection[str] = ()  # the instruments that this run sets. Some of them also measure
    void: dict[str, Phrase] = field(default_factory=dict)  # why a part's certificate does not count
    may_extrapolate: Callable[[str], bool] = lambda fact: False  # whether an override allows this
    relied_on: dict[str, set[str]] = field(default_factory=dict)  # name: "certificate" or "specification"
    extrapolated: dict[str, None] = field(default_factory=dict)
    answers: dict[str, dict[tuple[float, str, float], tuple[float, int]]] = field(default_factory=dict)  # to UNCERT?
    influences: Influences = field(default_factory=Influences)
    _ranges: dict[str, RangeTable] = field(default_factory=dict)

    def ranges(self, name: str) -> RangeTable:
        if name not in self._ranges:
            self._ranges[name] = RangeTable(self.bench[name])
        return self._ranges[name]

    def complete(self, name: str | None, use: Conditions) -> Conditions:
        """With the proper name of its range, and with the day and the temperature, which no step needs to know."""
        use = self.ranges(name).named(use) if name else use
        return use._replace(temperature=self.ambient.temperature, date=self.today)

    def error(
        self,
        name: str,
        use: Conditions,
        not_stated: list[Phrase],
        resistance: float | None = None,
        own_terms: bool = True,
    ) -> Expression:
        """The true value less the setting, indication or marked value. `resistance` is a source's, by its driver."""
        entry, use = self.bench[name], self.complete(name, use)
        found, error = self._best_known(name, use, not_stated, resistance)
        if error is None:
            if entry.certificate or not any(suits(term.unit, use.unit) for term in entry.budget.values()):
                raise not_covered(self.bench, name, use, Phrase("its error"), by_specification=True)
            return Traced(self.own_terms(name, use), name)
        if entry.certificate and entry.certificate.doubt:
            error = Annotated(error, warning=entry.certificate.doubt)
        error += self.temperature(name, use, not_stated, found)
        return Traced(error + self.own_terms(name, use) if entry.budget and own_terms else error, name)

    def _best_known(
        self, name: str, use: Conditions, not_stated: list[Phrase], resistance: float | None
    ) -> tuple[Sequence[Share], Expression | None]:
        """The error, and the certificate's points that gave it."""
        found, same_range = self._choice(name, use)
        between = len({share.point.nominal for share in found}) > 1
        other_resistors = between and use.fixed and name in self.bench.instruments
        if (not found or same_range is False or other_resistors) and (error := self._specified(name, use)):
            return (), error
        if other_resistors or not found:
            found, same_range, between = self._extrapolation(name, use), None, False
        if not found and other_resistors:
            reason = Phrase(
                "{} has no certificate point for its resistor of {}, and the others say nothing of it. "
                "Add that point, or a `specification`.",
                name,
                use.rounded(),
            )
            raise NotCovered(reason)
        if not found:
            return (), None

        carrier = self.carrier(name, use, resistance, partial(self._certified_zero, name, use))
        error = self._weigh(name, use, found, carrier, spanning=between and not same_range)
        error += self.drift(name, use, not_stated, found)
        if same_range is False:
            return found, Annotated(error, warning=on_another_range(name, use))
        if self.ranges(name).is_in_doubt(use):
            text = Phrase("The range of {} at {} is not known. Give it a `specification`.", name, use.rounded())
            return found, Annotated(error, warning=text)
        if name in self.bench.standards and not self.covers(name, use):  # the specification carries it there
            return found, error + (self._specified(name, use) or 0.0)
        return found, error

    def _choice(self, name: str, use: Conditions) -> Choice:
        points = self.points(name, use, "value")
        choice = choose(points, self.ranges(name), use) if points else Choice()
        if choice.shares or name not in self.bench.standards or self._limit(name, use) is None:
            return choice
        return Choice(nearest_of_artefact(points, use), True)

    def basis(self, name: str, use: Conditions) -> Sequence[Share]:
        """The points that give the value."""
        return self._choice(name, self.complete(name, use)).shares

    def points(self, name: str, use: Conditions, figure: str) -> list[CertificatePoint]:
        ranges = self.ranges(name)
        side, usual = "measure" if use.indicated else "source", "source" if name in self.sources else None
        found = points_for(self.bench[name], ranges, ranges.named(use), figure)
        return [point for point in found if (point.side or usual) in (None, side)]

    def covers(self, name: str, use: Conditions, figure: str = "value") -> bool:
        return bool(shares(self.points(name, use, figure), use.level, use.frequency, use.current))

    def carrier(
        self, name: str, use: Conditions, resistance: float | None, at_zero: Callable[[], Figure | None]
    ) -> Carrier:
        def specified_offset() -> float | None:
            limit = self._limit(name, use._replace(level=0.0, range=self.ranges(name).holding(use), nulled=False))
            return limit.half_width if limit else None

        output = partial(output_of, name, self.bench[name], use.level, resistance)
        return Carrier(name, use, self.influences, at_zero, specified_offset, output)

    def _certified_zero(self, name: str, use: Conditions) -> Figure | None:
        """On the range in use. A zero that names no range is the best there is for any."""
        on_range = use._replace(range=self.ranges(name).holding(use), nulled=False)
        alike = (point for point in self.points(name, on_range, "value") if wired_alike(point.wires, use))
        zeros = (point for point in alike if not (point.nominal.value or point.frequency))
        return next((self._figure(name, point) for point in zeros), None)

    def _certified(self, name: str, point: CertificatePoint) -> tuple[Input, Expression]:
        """The point's figure: as an input, and as a model takes it."""
        certificate = self.bench[name].certificate
        assert certificate
        self.relied_on.setdefault(name, set()).add("certificate")
        figure = self.influences.of_point(name, certificate, point)
        taken: Expression = figure
        for doubt in point.doubts:
            taken = Annotated(taken, warning=doubt)
        if point.lineage.traceable:
            return figure, taken
        return figure, Traced(taken, name, Phrase("the certificate of {} claims none for this point", name))

    def _figure(self, name: str, point: CertificatePoint) -> Figure:
        origin = point.nominal.value if point.value else 0.0
        return Figure(
            point.conditions, self._certified(name, point)[1] - origin, point.zero.value if point.zero else None
        )

    def _weigh(
        self, name: str, use: Conditions, found: Sequence[Share], carrier: Carrier | None, spanning: bool = False
    ) -> Expression:
        """The points' errors, weighed, and between points a term for the interpolation.

        `spanning`: the neighbours may lie on two ranges, so either alone may be right.
        """
        total, predictions = constant(0.0), []
        for point, weight, scale in found:
            figure = self._figure(name, point)
            correction = carrier.correction(figure, scale) if carrier else constant(0.0)
            total += (figure.error * scale + correction) * weight
            # What this neighbour alone would predict here; the truth is taken to lie between those.
            has_gain = point.value and point.nominal.value and not kind_of(use.unit).origin
            in_proportion = use.level / point.nominal.value if has_gain else 1.0
            predictions.append(figure.error.value * in_proportion + correction.value)
        if len(found) == 1:
            return total
        spread = (max(predictions) - min(predictions)) / 2
        if spanning:
            spread = max(abs(each - total.value) for each in predictions)
        # Neighbours share their causes of error, so their mean is known no better than they are.
        weighed = [(self._certified(name, point)[0], weight * scale) for point, weight, scale in found]
        u = math.sqrt(spread**2 / 3 + max(0.0, uncounted_covariance(weighed)))
        unit = use.unit if found[0].point.value is not None else ""
        return total + self._at(name, Phrase("interpolation"), use, lambda label: normal(label, 0.0, u, unit))

    def _at(self, name: str, effect: str, use: Conditions, make: Callable[[str], Input], **kind: bool) -> Expression:
        return self.influences.at_level(name, effect, self._on_range(name, use), make, **kind)

    def ac_dc(self, name: str, use: Conditions) -> Expression:
        use = self.complete(name, use)
        found = shares(self.points(name, use, "ac_dc"), use.level, use.frequency, use.current)
        if not found:
            raise not_covered(self.bench, name, use, Phrase("its AC-DC difference (`ac_dc`)"))
        return Traced(self._weigh(name, use, [share._replace(scale=1.0) for share in found], None), name)

    def divider(self, name: str, use: Conditions) -> tuple[Expression, CertificatePoint]:
        """Kw at exactly this setting and the nearest frequency, with the point that gives it."""
        points = [p for p in self.points(name, use, "in_phase") if math.isclose(p.nominal.value, use.level)]
        if not points:
            raise not_covered(self.bench, name, use, Phrase("its correction (`in_phase`)"))
        point = min(points, key=lambda point: abs(point.frequency - use.frequency))
        return Traced(self._certified(name, point)[1], name), point

    def limit_of_item(self, name: str, use: Conditions, level: float) -> specified.Limit | None:
        return self._limit(name, self.complete(name, use), partial(specified.of_item, level=level))

    def _limit(
        self, name: str, use: Conditions, find: Callable[..., specified.Limit | None] = specified.of_standard
    ) -> specified.Limit | None:
        entry = self.bench[name]
        if entry.specification and not entry.specification.from_instrument:
            use = self.ranges(name).past_the_end(use)
        return find(name, entry, use, self.ambient, self.answers.get(name, {}))

    def _specified(self, name: str, use: Conditions) -> Expression | None:
        entry = self.bench[name]
        if not (specification := entry.specification) or (limit := self._limit(name, use)) is None:
            return None

        def line(label: str) -> Input:
            if specification.confidence:
                return normal(label, 0.0, limit.half_width / specification.divisor, use.unit)
            return rectangular(label, limit.half_width, use.unit)

        self.relied_on.setdefault(name, set()).add("specification")
        error, warnings = self._at(name, Phrase("specification"), use, line, has_floor=True), limit.warnings
        if limit.years_over and states_drift(entry, use.unit) and name in self.bench.instruments:
            further = partial(
                drift_line, entry=entry, use=self._on_range(name, use), years=limit.years_over, correct=False
            )
            error += self._at(name, Phrase("drift"), use, further)
        if use.range and (point := on_unknown_range(entry, self.ranges(name), use)):
            text = Phrase(
                "The point of {} at {} is not used: its specification has no {} range.",
                name,
                point.conditions,
                point.range,
            )
            warnings += (text,)
        for warning in warnings:
            error = Annotated(error, warning=warning)
        return error

    def _extrapolation(self, name: str, use: Conditions) -> list[Share]:
        """The nearest point, for a use that none covers. Empty unless an override allows that."""
        found = nearest(self.points(name, use, "value"), use.level, use.frequency)
        for share in found:
            fact = Phrase(
                "{} is not certified for {}; its point {} was used", name, use.rounded(), share.point.conditions
            )
            if not self.may_extrapolate(fact):
                return []
            self.extrapolated[fact] = None
        return found

    def _on_range(self, name: str, use: Conditions) -> Conditions:
        """For a figure that is a share of the range, which a source chooses itself."""
        return use._replace(range=self.ranges(name).holding(use))

    def years(self, name: str) -> float:
        return years_since(self.bench[name], Conditions(0.0, "", date=self.today))

    def drift(
        self, name: str, use: Conditions, not_stated: list[Phrase], found: Sequence[Share] = ()
    ) -> Expression | float:
        entry, use = self.bench[name], self.complete(name, use)
        if not states_drift(entry, use.unit):
            not_stated.append(Phrase("{} drift", name))
            return 0.0
        line = partial(drift_line, entry=entry, use=self._on_range(name, use), years=years_since(entry, use, found))
        return self._at(name, Phrase("drift"), use, line, at_any_current=True)

    def temperature(
        self, name: str, use: Conditions, not_stated: list[Phrase], found: Sequence[Share] = ()
    ) -> Expression | float:
        entry, use = self.bench[name], self.complete(name, use)
        if entry.temperature is None or use.temperature is None:
            not_stated.append(Phrase("ambient temperature") if entry.temperature else Phrase("{} temperature", name))
            return 0.0
        if entry.temperature.alpha is None and entry.temperature.within is None:
            not_stated.append(Phrase("{} temperature", name))
        if self.ambient.within is None:
            not_stated.append(Phrase("variation of the ambient temperature"))
        return temperature_change(name, entry, use, found, self.ambient, self.influences) * use.level

    def own_terms(self, name: str, use: Conditions) -> Expression:
        total, span = constant(0.0), self.ranges(name).holding(use)
        for effect, term in self.bench[name].budget.items():
            if suits(term.unit, use.unit):
                line = partial(term.input, level=use.level, unit=use.unit, range=span)
                total += self._at(name, effect, use, line, at_any_current=True)
        return total


def on_another_range(name: str, use: Conditions) -> Phrase:
    return Phrase(
        "{} is used at {}, on another range than that of its certificate points. U may be too small.",
        name,
        use.rounded(),
    )

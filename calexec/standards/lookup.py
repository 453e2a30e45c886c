"""What is known of each standard's error: certificate, specification, drift and temperature.

Each influence is made once, so that it is the same quantity wherever in the run it is used.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from itertools import permutations

from calexec.budget.expression import Annotated, Expression, Input, constant, normal, rectangular, walk
from calexec.budget.rounding import format_si
from calexec.errors import NotCovered
from calexec.files.certificates.model import CertificatePoint
from calexec.files.models.bench import Bench
from calexec.files.models.job import Ambient
from calexec.phrase import Phrase, joined
from calexec.standards.gaps import not_covered
from calexec.standards.interpolation import Share, is_near, nearest, shares
from calexec.standards.ranges import on_range
from calexec.standards.use import Use


def _nominal(point: CertificatePoint) -> float:
    return point.nominal.value


@dataclass
class Standards:
    bench: Bench
    today: date
    ambient: Ambient
    may_extrapolate: Callable[[str], bool] = lambda fact: False  # whether an override allows this
    relied_on: dict[str, set[str]] = field(default_factory=dict)  # name: "certificate" or "specification"
    extrapolated: dict[str, None] = field(default_factory=dict)
    own_figures: dict[tuple[str, Use], tuple[float, int]] = field(default_factory=dict)  # UNCERT?: limit and days
    wired: dict[int, set[str]] = field(default_factory=dict)  # by point: the parts that a `connect` step joined
    currents: dict[int, float] = field(default_factory=dict)  # by point: what a `set` step drove
    _influences: dict[Hashable, Input] = field(default_factory=dict)
    _certified_at: dict[Expression, tuple[str, CertificatePoint]] = field(default_factory=dict)

    def error(self, name: str, use: Use, not_stated: list[Phrase]) -> Expression:
        """The true value less the setting, indication or marked value."""
        entry = self.bench[name]
        error = self._from_certificate(name, use, not_stated) or self._specified(name, use)
        if error is None:
            if found := self._extrapolation(name, use, self.points(name, use, "value")):
                error = self._weigh(name, use, found, _nominal) + self.drift(name, use, not_stated)
            elif entry.certificate or not any(term.unit in ("", use.unit) for term in entry.budget.values()):
                raise not_covered(self.bench, name, use, Phrase("its error"), by_specification=True)
            else:
                return self.own_terms(name, use)
        if entry.certificate and entry.certificate.doubt:
            error = Annotated(error, warning=entry.certificate.doubt)
        error += self.temperature(name, use, not_stated)
        return error + self.own_terms(name, use) if entry.budget else error

    def current_through(self, name: str, point: int) -> float | None:
        """The last that was set in the hook-up of this point, if the part is in it."""
        since = max((each for each in self.wired if each <= point), default=None)
        if since is None or name not in self.wired[since]:
            return None
        return self.currents.get(max((each for each in self.currents if since < each <= point), default=-1))

    def _from_certificate(self, name: str, use: Use, not_stated: list[Phrase]) -> Expression | None:
        """None where the certificate says nothing. Where it misleads, the specification stands in."""
        entry, found = self.bench[name], self.basis(name, use)
        if not found:
            return None
        points = [share.point for share in found]
        between = len({point.nominal for point in points}) > 1
        if between and use.fixed and name in self.bench.instruments:
            return self._other_resistor(name, use)
        same_range = on_range(entry, points, use.level, use.unit, use.range)
        if same_range is False and (specified := self._specified(name, use)):
            return specified
        error = self._weigh(name, use, found, _nominal, spanning=between and not same_range)
        error += self.drift(name, use, not_stated)
        if same_range is False:
            text = Phrase(
                "{} is used at {}, on another range than that of its certificate points. U may be too small.",
                name,
                use.rounded(),
            )
            return Annotated(error, warning=text)
        if between and not same_range:
            return error
        if name in self.bench.standards and not self.covers(name, use):
            return error + (self._specified(name, use) or 0.0)
        return error

    def basis(self, name: str, use: Use) -> list[Share]:
        """The points that give the value. A specification carries an artefact's value to other conditions."""
        points = self.points(name, use, "value")
        found = shares(points, use.level, use.frequency, use.current) if points else []
        if found or name not in self.bench.standards or self.limit(name, use) is None:
            return found

        def distance(point: CertificatePoint) -> tuple[float, float]:
            return abs(point.frequency - use.frequency), abs(abs(point.current or 0.0) - abs(use.current or 0.0))

        own = sorted((p for p in points if p.nominal.value and is_near(use.level, p.nominal.value)), key=distance)
        return [Share(point, 1.0, use.level / point.nominal.value) for point in own[:1]]

    def _other_resistor(self, name: str, use: Use) -> Expression:
        stand_in = self._specified(name, use)
        if stand_in is None and (found := self._extrapolation(name, use, self.points(name, use, "value"))):
            stand_in = self._weigh(name, use, found, _nominal)
        if stand_in:
            return stand_in
        reason = Phrase(
            "{} has no certificate point for its resistor of {}, and the others say nothing of it. "
            "Add that point, or a `specification`.",
            name,
            use.rounded(),
        )
        raise NotCovered(reason)

    def with_common_gain(self, value: Expression) -> Expression:
        """A gain error is the same in both polarities, so it does not average out over two certificate points."""
        nodes = walk(value)
        certified = [(node, *self._certified_at[node]) for node in nodes if node in self._certified_at]
        pairs = [
            (name, plus, minus)
            for (plus, name, one), (minus, other, two) in permutations(certified, 2)
            if name == other and one.nominal.unit == two.nominal.unit and one.nominal.value > 0 > two.nominal.value
            if is_near(-two.nominal.value, one.nominal.value) and self._influences.get((plus, minus)) not in nodes
        ]
        if not pairs:
            return value
        from calexec.budget.linear import propagate

        components = propagate(value).components
        for name, plus, minus in pairs:
            assert isinstance(plus, Input) and isinstance(minus, Input)
            if (covariance := -2 * components[plus] * components[minus]) > 0:
                label = Phrase("{} gain, common to both polarities", name)
                common = self.once((plus, minus), partial(normal, label, 0.0, plus.u, plus.unit))
                value += common * math.copysign(math.sqrt(covariance) / plus.u, components[plus])
        return value

    def covers(self, name: str, use: Use, figure: str = "value") -> bool:
        return bool(shares(self.points(name, use, figure), use.level, use.frequency, use.current))

    def ac_dc(self, name: str, use: Use) -> Expression:
        found = shares(self.points(name, use, "ac_dc"), use.level, use.frequency, use.current)
        if not found:
            raise not_covered(self.bench, name, use, Phrase("its AC-DC difference (`ac_dc`)"))
        return self._weigh(name, use, [share._replace(scale=1.0) for share in found], lambda point: 0.0)

    def divider(self, name: str, use: Use) -> tuple[Expression, CertificatePoint]:
        """Kw at exactly this setting and the nearest frequency, with the point that gives it."""
        points = [p for p in self.points(name, use, "in_phase") if math.isclose(p.nominal.value, use.level)]
        if not points:
            raise not_covered(self.bench, name, use, Phrase("its correction (`in_phase`)"))
        point = min(points, key=lambda point: abs(point.frequency - use.frequency))
        return self._certified(name, point), point

    def points(self, name: str, use: Use, figure: str) -> list[CertificatePoint]:
        certificate = self.bench[name].certificate
        fitting = [
            point
            for point in (certificate.points if certificate else ())
            if point.nominal.unit == use.unit
            and getattr(point, figure) is not None
            and (point.range is None or use.range is None or is_near(use.range, point.range.value))
        ]
        # Where a level is certified on several ranges: this range's own point, else the lowest range's.
        return sorted(fitting, key=lambda point: point.range.value if point.range else math.inf)

    def once(self, key: Hashable, make: Callable[[], Input]) -> Input:
        if key not in self._influences:
            self._influences[key] = make()
        return self._influences[key]

    def _certified(self, name: str, point: CertificatePoint) -> Input:
        def make() -> Input:
            certificate = self.bench[name].certificate
            namesakes = sum(other.nominal == point.nominal for other in (certificate.points if certificate else ()))
            use = Use(point.nominal.value, point.nominal.unit, point.frequency, point.current)
            label = Phrase("{} {}", name, use if namesakes > 1 else format_si(use.level, use.unit))
            if point.value is not None:
                figure, unit = point.value.value, use.unit
            elif point.ac_dc is not None:
                label, figure, unit = Phrase("{} AC-DC difference", label), point.ac_dc, ""
            else:
                label, figure, unit = joined(" ", (label, "Kw")), point.in_phase or 0.0, ""
            made = normal(label, figure, point.u, unit, point.degrees_of_freedom)
            self._certified_at[made] = name, point
            return made

        self.relied_on.setdefault(name, set()).add("certificate")
        return self.once((name, id(point)), make)

    def _weigh(
        self,
        name: str,
        use: Use,
        found: Sequence[Share],
        origin: Callable[[CertificatePoint], float],
        spanning: bool = False,
    ) -> Expression:
        """The points' errors, weighed, and between points a term for the interpolation.

        `spanning`: the neighbours may lie on two ranges, so either alone may be right.
        """
        errors = [self._certified(name, share.point) - origin(share.point) for share in found]
        total = sum((e * (s.weight * s.scale) for e, s in zip(errors, found, strict=True)), constant(0.0))
        if len(found) == 1:
            return total
        # What each neighbour alone would predict here; the truth is taken to lie between those.
        predictions = [
            e.value * (use.level / origin(s.point) if origin(s.point) else 1.0)
            for e, s in zip(errors, found, strict=True)
        ]
        spread = (max(predictions) - min(predictions)) / 2
        if spanning:
            spread = max(abs(each - total.value) for each in predictions)
        # Neighbours share their causes of error, so their mean is known no better than they are.
        parts = [share.weight * share.scale * share.point.u for share in found]
        u = math.sqrt(spread**2 / 3 + max(0.0, sum(parts) ** 2 - sum(part**2 for part in parts)))
        unit = use.unit if found[0].point.value is not None else ""
        return total + self._at(name, Phrase("interpolation"), use, unit, lambda label: normal(label, 0.0, u, unit))

    def _at(self, name: str, effect: str, use: Use, unit: str, make: Callable[[str], Input]) -> Expression:
        """One influence for each magnitude, to three digits, so that a reversal cannot average it away."""
        place = use.magnitude()
        influence = self.once((name, effect, place, unit), lambda: make(Phrase("{} {}, {}", name, effect, place)))
        return -influence if use.level < 0 else influence

    def limit(self, name: str, use: Use, wires: int | None = None, nulled: bool = True) -> float | None:
        """By its specification. None where that has a gap."""
        entry = self.bench[name]
        if not (specification := entry.specification):
            return None
        if not specification.from_instrument:
            return specification.limit(use.level, use.unit, use.frequency, use.range, wires, nulled)
        limit, days = self.own_figures.get((name, Use(*use[:3]).magnitude()), (None, 365))
        if days < min(365, 365.25 * self.years(name) if entry.certificate else 365):
            reason = Phrase(
                "{} states its limits for {} days only. Set its calibration interval to one year.", name, days
            )
            raise NotCovered(reason)
        return limit

    def _specified(self, name: str, use: Use) -> Expression | None:
        specification, limit = self.bench[name].specification, None
        known = (name, "specification", use.magnitude(), use.unit) in self._influences  # looking it up is slow
        if not known and (limit := self.limit(name, use, use.wires)) is None:
            return None

        def make(label: str) -> Input:
            assert specification and limit is not None
            if specification.confidence:
                return normal(label, 0.0, limit / specification.divisor, use.unit)
            return rectangular(label, limit, use.unit)

        self.relied_on.setdefault(name, set()).add("specification")
        return self._at(name, Phrase("specification"), use, use.unit, make)

    def _extrapolation(self, name: str, use: Use, points: Sequence[CertificatePoint]) -> list[Share]:
        """The nearest point, for a use that none covers. Empty unless an override allows that."""
        found = nearest(points, use.level, use.frequency)
        for share in found:
            point = Use(share.point.nominal.value, use.unit, share.point.frequency, share.point.current)
            fact = Phrase("{} is not certified for {}; its point {} was used", name, use.rounded(), point)
            if not self.may_extrapolate(fact):
                return []
            self.extrapolated[fact] = None
        return found

    def years(self, name: str) -> float:
        certificate = self.bench[name].certificate
        return max(0, (self.today - certificate.date).days) / 365.25 if certificate else 0.0

    def drift(self, name: str, use: Use, not_stated: list[Phrase]) -> Expression | float:
        drift, years = self.bench[name].drift, self.years(name)
        if drift is None or {drift.within.unit, drift.per_year.unit if drift.per_year else ""} - {"", use.unit}:
            not_stated.append(Phrase("{} drift", name))
            return 0.0
        size = abs(use.level)
        known = drift.per_year.at(size, use.range) * years if drift.per_year else 0.0
        half_width = drift.within.at(size, use.range) * years
        return self._at(
            name, Phrase("drift"), use, use.unit, lambda label: rectangular(label, half_width, use.unit, known)
        )

    def temperature(self, name: str, use: Use, not_stated: list[Phrase]) -> Expression | float:
        dependence, ambient = self.bench[name].temperature, self.ambient
        if dependence is None or ambient.temperature is None:
            not_stated.append(Phrase("{} temperature", name) if dependence is None else Phrase("ambient temperature"))
            return 0.0
        if ambient.within is None:
            not_stated.append(Phrase("variation of the ambient temperature"))
        alpha, span = dependence.alpha or 0.0, abs(ambient.within or 0.0)
        offset = ambient.temperature - dependence.reference
        half_width = abs(alpha) * span + abs(dependence.within or 0.0) * (abs(offset) + span)
        change = self.once(
            (name, "T", offset, span),
            lambda: rectangular(Phrase("{} temperature", name), half_width, "", alpha * offset),
        )
        return change * use.level

    def own_terms(self, name: str, use: Use) -> Expression:
        total = constant(0.0)
        for effect, term in self.bench[name].budget.items():
            if term.unit in ("", use.unit):
                total += self._at(
                    name, effect, use, use.unit, partial(term.input, level=use.level, unit=use.unit, range=use.range)
                )
        return total

"""Which errors are the same one. What uses share is the cause, and each use gives it its own size."""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from itertools import combinations, permutations

from calexec.budget.expression import Effect, Expression, Input, normal, value_after, walk
from calexec.budget.rounding import format_si
from calexec.conditions import Conditions, is_near
from calexec.files.certificates.model import Certificate, CertificatePoint
from calexec.phrase import Phrase, joined
from calexec.quantities import kind_of, place_on_scale

_SAME_LEVEL, _REVERSED = 1e-3, 1e-2  # how far two uses at one point may differ. An offset parts the polarities
_ROUNDED = 0.99  # a certificate's figures are rounded, each in its own way, so two are never wholly correlated


class Influences:
    """Of one run. Results that share one are correlated."""

    def __init__(self) -> None:
        self._inputs: dict[Hashable, Input] = {}
        self._points: dict[Expression, tuple[str, CertificatePoint]] = {}
        self._sharing: dict[str, list[Input]] = {}  # the points of our own DCCs, by each cause that they name
        self._levels: dict[Hashable, list[float]] = {}  # of the uses at the point in hand
        self._nominal = 0.0
        self._with_floor: dict[Effect, tuple[str, bool]] = {}  # a specification's: its part, and whether it is negative

    def begin_point(self, nominal: float = 0.0) -> None:
        self._levels.clear()
        self._nominal = nominal

    def once(self, key: Hashable, make: Callable[[], Input]) -> Input:
        if key not in self._inputs:
            self._inputs[key] = make()
        return self._inputs[key]

    def at_level(
        self,
        part: str,
        effect: str,
        use: Conditions,
        make: Callable[[str], Input],
        at_any_current: bool = False,
        has_floor: bool = False,
    ) -> Expression:
        """One cause for each range and magnitude. It turns with the polarity, so no reversal averages it away.

        Nothing says how the errors at two levels are related, so those count as independent.
        """
        family = part, effect, use.mode, use.frequency, None if at_any_current else use.current, use.range
        level = use.level if kind_of(use.unit).origin else self._first_level_like(use.level, family)
        place = use._replace(level=place_on_scale(level, use.unit)).rounded()
        line = make(Phrase("{} {}, {}", part, effect, place))
        sized = self.sized((family, place.level, line.unit), line)
        if has_floor and isinstance(sized, Effect):
            self._with_floor[sized] = part, use.absolute < 0
        return -sized if use.absolute < 0 else sized

    def sized(self, key: Hashable, line: Input) -> Expression:
        """The cause with this key, at the size of this line."""
        if not line.u:
            return line
        return Effect(self.once(key, partial(Input, line.name, 0.0, 1.0, line.unit, line.distribution, line.dof)), line)

    def _first_level_like(self, level: float, family: Hashable) -> float:
        """Two readings of one level must not part where rounding would send them different ways."""
        seen = self._levels.setdefault(family, [math.copysign(self._nominal, level)])
        for earlier in seen:
            if math.isclose(abs(level), abs(earlier), rel_tol=_REVERSED if level * earlier < 0 else _SAME_LEVEL):
                return earlier
        seen.append(level)
        return level

    def of_point(self, part: str, certificate: Certificate, point: CertificatePoint) -> Input:
        """The figure that a certificate's point gives."""

        def make() -> Input:
            namesakes = sum(other.nominal == point.nominal for other in certificate.points)
            level, unit = point.nominal.value, point.nominal.unit
            label = Phrase("{} {}", part, point.conditions if namesakes > 1 else format_si(level, unit))
            if point.value is not None:
                figure = point.value.value
            elif point.ac_dc is not None:
                label, figure, unit = Phrase("{} AC-DC difference", label), point.ac_dc, ""
            else:
                label, figure, unit = joined(" ", (label, "Kw")), point.in_phase or 0.0, ""
            made = normal(label, figure, point.u, unit, point.degrees_of_freedom)
            self._points[made] = part, point
            self._correlate(made, point)
            return made

        return self.once((part, id(point)), make)

    def _correlate(self, made: Input, point: CertificatePoint) -> None:
        """With each point in use that names the same causes, also on the certificate of another item of that run."""
        for cause, r in point.lineage.influences.items():
            made.causes[cause] = r * math.sqrt(_ROUNDED)
            for other in self._sharing.setdefault(cause, []):
                part = made.causes[cause] * other.causes[cause]
                made.correlated[other] = other.correlated[made] = made.correlated.get(other, 0.0) + part
            self._sharing[cause].append(made)

    def with_common_gain(self, value: Expression) -> Expression:
        """A gain error is the same in both polarities, so it does not average out over two certificate points."""
        nodes = walk(value)
        certified = [(node, *self._points[node]) for node in nodes if node in self._points]
        pairs = [
            (name, plus, minus)
            for (plus, name, one), (minus, other, two) in permutations(certified, 2)
            if name == other
            and one.nominal.unit == two.nominal.unit
            and one.conditions.absolute > 0 > two.conditions.absolute
            if is_near(-two.nominal.value, one.nominal.value) and self._inputs.get((plus, minus)) not in nodes
        ]
        if not pairs:
            return value
        from calexec.budget.linear import propagate

        components = propagate(value).components
        for name, plus, minus in pairs:
            assert isinstance(plus, Input) and isinstance(minus, Input)
            not_yet_counted = 1 + plus.correlated.get(minus, 0.0)
            if (covariance := -2 * components[plus] * components[minus] * not_yet_counted) > 0:
                label = Phrase("{} gain, common to both polarities", name)
                common = self.once((plus, minus), partial(normal, label, 0.0, plus.u, plus.unit))
                value += common * math.copysign(math.sqrt(covariance) / plus.u, components[plus])
        return value

    def with_common_offset(self, value: Expression) -> Expression:
        """Part of a specification is an offset, which a sum of both polarities keeps. They then count apart."""
        nodes = walk(value)
        uses: dict[tuple[str, Input], tuple[list[Effect], list[Effect]]] = {}
        for node in nodes:
            if isinstance(node, Effect) and node in self._with_floor:
                part, negative = self._with_floor[node]
                uses.setdefault((part, node.cause), ([], []))[negative].append(node)
        for (part, cause), sides in uses.items():
            if not all(sides):
                continue
            plus, minus = (value_after(nodes, {x: x.line.u for x in side}) - nodes[-1].value for side in sides)
            if plus * minus < 0:
                u, label = sides[0][0].line.u, Phrase("{} offset, common to both polarities", part)
                common = self.sized((cause, "offset"), normal(label, 0.0, u, cause.unit))
                value += common * (math.copysign(math.sqrt(-2 * plus * minus), plus) / u)
        return value


def uncounted_covariance(points: Sequence[tuple[Input, float]]) -> float:
    """What it takes for the uncertainties of these points, each with its weight, to add linearly."""
    return sum(
        2 * one.u * weight * other.u * other_weight * (1 - one.correlated.get(other, 0.0))
        for (one, weight), (other, other_weight) in combinations(points, 2)
    )

"""50 % is also 0.5, and an equation for a display in per cent may give either."""

import re
from collections.abc import Sequence

from calexec.errors import ModelError, NotCovered
from calexec.files.errors import InputError
from calexec.files.models.bench import Bench
from calexec.program.point import Point
from calexec.steps.shared.conversion import Conversion


def in_per_cent(points: Sequence[Point], bench: Bench) -> list[Point]:
    """With each equation that gives a fraction scaled to give per cent."""
    by_equation: dict[str, list[Point]] = {}
    for point in points:
        if point.shows and point.nominal.unit == "%":
            by_equation.setdefault(point.shows, []).append(point)
    fractions = {text for text, its_points in by_equation.items() if _gives_a_fraction(text, its_points, bench)}
    return [
        point.model_copy(update={"shows": f"100 * ({point.shows})"})
        if point.shows in fractions and point.nominal.unit == "%"
        else point
        for point in points
    ]


def _gives_a_fraction(equation: str, points: Sequence[Point], bench: Bench) -> bool:
    point = max(points, key=lambda each: abs(each.nominal.value))
    conversion, nominal = Conversion(point, bench, None), point.nominal.value
    try:
        setting = conversion.signal.level
        found, a_little_higher = (conversion.from_setting(setting * factor) for factor in (1, 1.01))
    except (ModelError, NotCovered, KeyError, ValueError):  # the point's own check says what is wrong with it
        return False
    if nominal:
        return abs(100 * found - nominal) < abs(found - nominal)
    if re.search(r"\b100 *\*|\* *100\b", equation):
        return False
    if 0.1 <= abs(a_little_higher - found) / 0.01 <= 3:  # a live zero, such as 4 mA, is such a share of its span
        return True
    raise InputError(
        point.problem("at 0 % alone, `shows` may give per cent or a fraction. Write it as 100 * a fraction.")
    )

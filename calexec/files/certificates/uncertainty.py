"""A row's expanded uncertainty, with its coverage."""

import re
from contextlib import suppress
from decimal import Decimal
from statistics import NormalDist
from typing import NamedTuple

from calexec.files.certificates.headings import DIFFERENCES, LEVELS, folded
from calexec.files.certificates.levels import Number, decimal
from calexec.files.certificates.paper import IN_THE_BENCH, Figure, Paper, Row, map_cure
from calexec.files.parsing.quantity import parse_allowance


class Uncertainty(NamedTuple):
    figure: Figure
    keys: dict[str, str]  # of a point: U, and those of k, probability and dof that are stated
    U: float

    @property
    def u(self) -> float:
        return self.U / float(decimal(self.keys.get("k", "2"), "k") or 1)


def uncertainty(row: Row, paper: Paper, level: Decimal, unit: str, range: Decimal | None) -> list[Uncertainty]:
    """The one that holds, and after it those that a DCC gives for other figures. A table's must all agree."""
    given = [figure for figure in row.figures if figure.meaning == "U"]
    if not given and "U" not in row.conditions:
        raise ValueError(f"This point has no uncertainty. Fill it in, or give `merged: yes` {IN_THE_BENCH}.")
    found = []
    for figure in given or [Figure("U", "U", row.conditions["U"])]:
        text = _with_its_unit(figure, row, paper, level, unit)
        try:
            size = parse_allowance(text).at(float(level), None if range is None else float(range))
        except ValueError as error:
            raise ValueError(f"{figure.heading}: {error}") from None
        coverage = _coverage(figure, row, must_agree=len(given) == 1 and not paper.is_dcc)
        if paper.is_dcc and figure.heading.startswith("U of") and "k" not in coverage:
            raise ValueError("It gives no uncertainty with its coverage factor. Ask for a DCC with them.")
        found.append(Uncertainty(figure, {"U": text, **coverage}, size))
    # The error's uncertainty is the whole. Of several that say the same, the expanded one is the statement.
    chosen = max(found, key=lambda x: (x.figure.of in DIFFERENCES, x.figure.of and x.u, x.keys.get("k") != "1"))
    for other in (each for each in found if each.figure.of == chosen.figure.of and level):
        if not _agree(other, chosen, _coarseness(other.figure) + _coarseness(chosen.figure)):
            first, second = (f"'{each.figure.heading}' ({each.figure.text})" for each in (chosen, other))
            cure = f"Correct one, or give {map_cure(other.figure.heading, 'ignore')}."
            raise ValueError(f"The uncertainties {first} and {second} do not agree. {cure}")
    return [chosen, *(x for x in found if x.figure.of != chosen.figure.of and not _agree(x, chosen, 0.01))]


def _with_its_unit(figure: Figure, row: Row, paper: Paper, level: Decimal, unit: str) -> str:
    text = figure.text
    has_unit = bool(re.search(r"[^\d\s.,eE±+/-]", text))
    # A ratio's U is absolute where it is in the ratio's own unit, though a point's is a share.
    levels = {x.meaning: x.text for x in row.figures if x.meaning in LEVELS}
    plain = text.endswith("V/V") and "rel" not in folded(figure.heading)
    if paper.is_dcc:
        absolute = not has_unit or (not unit and figure.heading.startswith("U of") and (figure.of in LEVELS or plain))
    elif has_unit:
        absolute = plain and any(x.endswith("V/V") for x in levels.values())
    else:
        absolute = not unit and "value" not in levels
    if absolute and level:
        return f"{float(decimal(text.lstrip('± '), 'U') / abs(level)):.12g} V/V"
    if has_unit:
        return text
    if paper.stored and re.search(r"U_?9[59] ?%", figure.heading):  # release 0.2 took this % for the unit too
        return f"{text} %"
    if unit and paper.stored and paper.unit_in_headings:  # a stored run is not refused for this
        return f"{text} {paper.unit_in_headings}"
    if unit and (folded(figure.heading) != "u" or paper.unit_in_headings):
        raise ValueError(f"U: '{text}' has no unit. Put one in the header, as in 'U / ppm'.")
    return text


def _coverage(figure: Figure, row: Row, must_agree: bool) -> dict[str, str]:
    own = {key: figure.qualifiers[key] for key in ("k", "probability") if key in figure.qualifiers}
    stated = {key: row.conditions[key] for key in ("k", "probability", "dof") if key in row.conditions}
    differ = "k" in own and "k" in stated and decimal(own["k"], "k") != decimal(stated["k"], "k")
    if differ and must_agree:
        raise ValueError(f"k is {own['k']} by the heading, but {stated['k']} elsewhere. Correct one.")
    coverage = own if differ else stated | own
    if "probability" in coverage:
        probability = float(decimal(coverage["probability"], "probability"))
        probability /= 100 if probability > 1 else 1
        if not 0.5 <= probability < 1:
            raise ValueError(f"{coverage['probability']} is no coverage probability. Write it like 95 %.")
        normal = NormalDist().inv_cdf((1 + probability) / 2)
        coverage["probability"] = f"{probability:.6g}"
        coverage.setdefault("k", next((str(k) for k in (1, 2, 3) if abs(normal - k) < 0.045), f"{normal:.4g}"))
        if decimal(coverage["k"], "k") < 0.8 * normal:  # less than even a rectangular distribution needs
            raise ValueError(f"k = {coverage['k']} does not give a coverage of {probability:.0%}. Correct one.")
    return coverage


def _coarseness(figure: Figure) -> float:
    """One last digit, as a share of the figure: U is often rounded up."""
    with suppress(ValueError, ArithmeticError):
        number = Number.of(figure._replace(text=figure.text.lstrip("±+/- ")))
        return float(number.digit / number.value)
    return 0.1


def _agree(one: Uncertainty, other: Uncertainty, share: float) -> bool:
    return abs(one.u - other.u) <= min(share, 0.5) * max(one.u, other.u)

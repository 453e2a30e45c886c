"""What a result's row holds: one table of columns, from which each format picks. The wording has their headings."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Flag, auto
from operator import attrgetter

from calexec.quantities import difference_of
from calexec.record.results import ASIDES, Result
from calexec.report.content import figures
from calexec.report.content.figures import plain, with_prefix
from calexec.report.content.words import Words

Cell = str | float | None

_HIGHEST_TUR = 100  # beyond it, the figure says nothing more


class In(Flag):
    """Where a column is shown, unless it is empty throughout."""

    RESULTS = auto()  # the table of results, on the terminal and in HTML
    DECISIONS = auto()  # the table of conformity
    CERTIFICATE = auto()
    PLAN = auto()  # what `check` expects
    JUNIT = auto()
    FORMER = auto()  # a result that no longer counts, in its amendment
    BRIEF = auto()  # the line for a point that has just been measured, and the stated figures of a spreadsheet
    TABLES = RESULTS | DECISIONS | CERTIFICATE | PLAN


class Row:
    """One result, as it is printed. A `power` of ten gives all its figures one prefix."""

    def __init__(self, result: Result, words: Words, power: int | None) -> None:
        self.result, self.words, self.power = result, words, power
        self.stated, self.difference = figures.stated(result), difference_of(result.unit)
        self.decision = result.decision if self.stated else None
        self.level_power = figures.row_power(result) if power is None else power
        self.error_power = self.level_power
        if self.stated and self.stated.U and power is None:
            self.error_power = figures.fine_power(self.stated.U, result.unit)
        self.value_power = max(self.level_power, self.error_power)

    def label(self) -> str | None:
        """What a step finds on the way heads a table of its own."""
        return None if self.result.label in ASIDES else figures.label_of(self.result, self.words)

    def function(self) -> str | None:
        return figures.function_of(self.result, self.words) or None

    def signal(self) -> str | None:
        return figures.signal_of(self.result, self.words) or None

    def range(self) -> str | None:
        span = self.result.range
        return None if span is None else figures.exact(span, self.level_power, self.result.unit)

    def nominal(self) -> str | None:
        nominal, unit = self.result.nominal, self.result.unit
        if nominal is None:
            return None
        return plain(nominal, unit) if self.power is None else figures.exact(nominal, self.power, unit)

    def frequency(self) -> str:
        return figures.frequency_of(self.result)

    def current(self) -> str | None:
        return None if self.result.current is None else plain(self.result.current, "A", 4)

    def burden(self) -> str | None:
        return None if self.result.burden is None else plain(self.result.burden, "Ω", 4)

    def setting(self) -> str | None:
        if self.stated is None or self.stated.setting is None:
            return None
        return with_prefix(self.stated.setting, self.value_power, self.result.unit)

    def value(self) -> str | None:
        if self.stated is None:
            return None if self.result.is_check and not self.result.is_missing else self.words.text["no_result"]
        return with_prefix(self.stated.value, self.value_power, self.result.unit)

    def error(self) -> str | None:
        if self.stated is None or self.stated.error is None:
            return None
        return with_prefix(self.stated.error, self.error_power, self.difference, "+")

    def U(self) -> str | None:
        return with_prefix(self.stated.U, self.error_power, self.difference) if self.stated else None

    def k(self) -> str | None:
        return f"{self.result.k:.2f}" if self.stated and self.result.k is not None else None

    def dof(self) -> str | None:
        """Only where it shows in k."""
        dof = self.result.dof
        return str(int(dof)) if self.k() not in (None, "2.00") and dof is not None and math.isfinite(dof) else None

    def relative(self) -> str | None:
        result = self.result
        return figures.relative(result.U or 0.0, result.value or 0.0, result.unit) if self.stated else None

    def probability(self) -> str | None:
        probability = self.result.probability
        return f"{100 * probability:.4g} %" if self.stated and probability is not None else None

    def tolerance(self) -> str | None:
        if not (self.stated and self.decision):
            return None
        return figures.limits_text(self.decision.tolerance, self.stated.U, self.power, self.difference, self.words)

    def acceptance(self) -> str | None:
        if not (self.stated and self.decision):
            return None
        limits = figures.accepted(self.decision, self.stated.U)
        return figures.limits_text(limits, self.stated.U, self.power, self.difference, self.words)

    def tur(self) -> str | None:
        if self.decision is None or (tur := self.decision.tur) is None:
            return None
        return f"{tur:.1f}" if tur <= _HIGHEST_TUR else f"> {_HIGHEST_TUR}"

    def risk(self) -> str | None:
        return figures.percent(self.decision.risk) if self.decision else None

    def verdict(self) -> str | None:
        return self.words.term[self.result.verdict] if self.result.verdict else None


@dataclass(frozen=True)
class Column:
    key: str
    text: Callable[[Row], str | None]  # None where it does not apply
    shown: In
    numeric: bool = True
    names_row: bool = False  # so a table that is split repeats it, and as found and as left share it
    condition: str | None = None  # for a condition of the measurement, its unit; "" for the result's own


COLUMNS = (
    Column("label", Row.label, In.TABLES, numeric=False, names_row=True),
    Column("function", Row.function, In.TABLES, numeric=False, names_row=True),
    Column("range", Row.range, In.TABLES, names_row=True, condition=""),
    Column("nominal", Row.nominal, In.TABLES, names_row=True),
    Column("frequency", Row.frequency, In.TABLES, names_row=True, condition="Hz"),
    Column("signal", Row.signal, In.TABLES, numeric=False, names_row=True),
    Column("current", Row.current, In.RESULTS | In.DECISIONS | In.CERTIFICATE, names_row=True, condition="A"),
    Column("setting", Row.setting, In.RESULTS | In.CERTIFICATE | In.JUNIT | In.FORMER),
    Column("value", Row.value, In.RESULTS | In.CERTIFICATE | In.JUNIT | In.FORMER | In.BRIEF),
    Column("error", Row.error, In.RESULTS | In.DECISIONS | In.CERTIFICATE | In.JUNIT | In.FORMER | In.BRIEF),
    Column("U", Row.U, In.RESULTS | In.CERTIFICATE | In.PLAN | In.JUNIT | In.FORMER | In.BRIEF),
    Column("k", Row.k, In.RESULTS | In.CERTIFICATE | In.JUNIT),
    Column("dof", Row.dof, In.RESULTS),
    Column("relative", Row.relative, In.RESULTS | In.PLAN),
    Column("burden", Row.burden, In.RESULTS | In.CERTIFICATE, condition="Ω"),
    Column("probability", Row.probability, In.RESULTS | In.CERTIFICATE),
    Column("tolerance", Row.tolerance, In.DECISIONS | In.CERTIFICATE | In.PLAN | In.JUNIT),
    Column("acceptance", Row.acceptance, In.DECISIONS | In.CERTIFICATE | In.JUNIT),
    Column("tur", Row.tur, In.DECISIONS | In.CERTIFICATE | In.PLAN),
    Column("risk", Row.risk, In.DECISIONS),
    Column("verdict", Row.verdict, In.DECISIONS | In.CERTIFICATE | In.JUNIT, numeric=False),
)
NAMING = tuple(column.key for column in COLUMNS if column.names_row)
CONDITIONS = {column.key: column.condition for column in COLUMNS if column.condition is not None}
IN_WORDS = tuple(column.key for column in COLUMNS if not column.numeric)


def keys(place: In) -> list[str]:
    return [column.key for column in COLUMNS if place in column.shown]


def result_cells(result: Result, words: Words, power: int | None = None) -> dict[str, str]:
    """The result's text, by column. One that does not apply is left out."""
    row, cells = Row(result, words, power), {}
    for column in COLUMNS:
        if (text := column.text(row)) is not None:
            cells[column.key] = words.number(text) if column.numeric else text
    return cells


def _of_decision(get: Callable[..., Cell]) -> Callable[[Result], Cell]:
    return lambda result: get(result.decision) if result.decision else None


# A spreadsheet has the figures unrounded and in SI units. Labs' formulas rely on the places, so add at the very end.
_FIRST = "step item label quantity unit nominal frequency setting value error u dof k probability U verdict burden"
UNROUNDED: dict[str, Callable[[Result], Cell]] = {name: attrgetter(name) for name in _FIRST.split()} | {
    "rule": _of_decision(attrgetter("rule")),
    "tolerance_low": _of_decision(lambda decision: decision.tolerance[0]),
    "tolerance_high": _of_decision(lambda decision: decision.tolerance[1]),
    "acceptance_low": _of_decision(lambda decision: decision.acceptance[0]),
    "acceptance_high": _of_decision(lambda decision: decision.acceptance[1]),
    "tur": _of_decision(attrgetter("tur")),
    "risk": _of_decision(attrgetter("risk")),
}
_LAST = "range current resolution serial state wires zero temperature date"
UNROUNDED_LAST: dict[str, Callable[[Result], Cell]] = {
    **{name: attrgetter(name) for name in _LAST.split()},
    "load": lambda result: result.load.resistance if result.load else None,
    "traceable": lambda result: {True: "yes", False: "no", None: None}[result.traceable],
    **{name: attrgetter(name) for name in ("sensor", "junction", "function", "shows", "expected")},
    "signal": lambda result: str(result.applied) if result.applied else None,
}

"""A result, as `results.json` holds it: SI units, unrounded."""

import datetime
import math
from dataclasses import dataclass
from typing import Any

from calexec.budget.outcome import BudgetLine, Decision, MonteCarlo
from calexec.conditions import Applied, Conditions, Load
from calexec.quantities import kind_of

__all__ = ["BudgetLine", "Decision", "MonteCarlo", "Result"]

FAILING = ("fail", "conditional-fail")
DIVIDER_RATIO, OPEN_CIRCUIT = "divider ratio", "open circuit"
ASIDES = (DIVIDER_RATIO, OPEN_CIRCUIT)  # the labels of what a step finds on the way
INDICATION = "indication"  # the label of a result whose `setting` is what a meter showed
CHECK = "check"  # the `quantity` of a function check

# A result has each as a key.
_CONDITIONS: tuple[str, ...] = ("frequency", "current", "range", "wires", "nulled", "load", "temperature")
_CONDITIONS += ("sensor", "junction", "function", "applied", "expected")


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """A point without a number has a `reason`, and None from `value` to `U`. A check has only a verdict."""

    step: str  # the step's kind
    point: int = 0  # the place in the procedure of the point that gave it
    attempt: int = 0  # the journal's line at which its measurement began
    label: str = ""  # what sets it apart from others at the same level, such as "open circuit"
    item: str | None = None  # the bench's name for what was calibrated
    serial: str | None = None  # the item's
    state: str | None = None  # as-found or as-left
    quantity: str  # as `quantities` names it, such as voltage, ratio or other; or check
    unit: str  # "1" for a ratio
    nominal: float | None
    frequency: float = 0.0
    current: float | None = None  # at which a resistance was measured
    range: float | None = None  # the item's, on which it was measured
    resolution: float | None = None  # one digit of the item's indication, which is `setting`
    wires: int | None = None  # 2 or 4, with which a resistance was measured
    nulled: bool | None = None  # for a meter at DC: whether its zero reading was subtracted from `setting`
    zero: float | None = None  # with `nulled`: what it showed for a true zero
    load: Load | None = None  # for a source of voltage, where the value is not that of the open circuit
    sensor: str | None = None  # whose signal stood for the temperature
    junction: float | None = None  # a thermocouple's, in °C. None: the item compensated for its own
    function: str | None = None  # the item's setting, in the procedure's words
    applied: Applied | None = None  # the standard's signal, where the nominal does not say it
    shows: str | None = None  # the equation that gave the value from that signal
    expected: str | None = None  # in a check: what the item should do
    temperature: float | None = None  # the ambient one while it was measured, in °C
    temperature_within: float | None = None
    date: str | None = None  # the day on which it was measured, as ISO 8601
    setting: float | None = None
    value: float | None = None
    error: float | None = None
    u: float | None = None
    dof: float | None = None
    k: float | None = None
    probability: float | None = None  # of coverage
    U: float | None = None
    verdict: str | None = None
    decision: Decision | None = None
    specification: str | None = None  # the title of the one that gave the tolerance; None for the procedure's own
    cmc: float | None = None  # the least U that the laboratory claims here
    reason: str | None = None
    burden: float | None = None  # in ohms, of a shunt
    budget: tuple[BudgetLine, ...] = ()
    not_stated: tuple[str, ...] = ()  # budget terms for which no figure was given
    warnings: tuple[str, ...] = ()
    standards: tuple[str, ...] = ()  # the parts whose certificate, specification or budget the value rests on
    traceable: bool | None = None  # whether that is claimed. None without a number
    not_traceable: tuple[str, ...] = ()  # each reason why it is not
    monte_carlo: MonteCarlo | None = None

    @property
    def conditions(self) -> Conditions:
        return Conditions(
            self.nominal or 0.0,
            "" if self.unit == "1" else self.unit,
            date=datetime.date.fromisoformat(self.date) if self.date else None,
            **{name: getattr(self, name) for name in _CONDITIONS},
        )

    @property
    def was_raised(self) -> bool:
        """Whether U is the laboratory's CMC, and not k·u."""
        return self.U is not None and not math.isclose(self.U, (self.k or 0.0) * (self.u or 0.0), rel_tol=1e-10)

    @property
    def is_check(self) -> bool:
        return self.quantity == CHECK

    @property
    def is_missing(self) -> bool:
        """Whether it lacks its number, or as a check its answer."""
        return self.reason is not None if self.is_check else self.value is None

    @property
    def failed_or_unmeasured(self) -> bool:
        return self.verdict in FAILING or self.is_missing


def keys_for(conditions: Conditions) -> dict[str, Any]:
    """The keys of a result that was measured under these."""
    unit = conditions.unit or "1"
    own = {
        "quantity": CHECK if conditions.expected else kind_of(unit).name,
        "unit": unit,
        "date": conditions.date and str(conditions.date),
    }
    return own | {name: getattr(conditions, name) for name in _CONDITIONS}

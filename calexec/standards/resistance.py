"""R0 + δR0: a shunt or resistor at the current and frequency of its use."""

import math

from calexec.budget.expression import Expression, rectangular
from calexec.conditions import Conditions
from calexec.errors import ModelError
from calexec.phrase import Phrase
from calexec.standards.self_heating import Treatment, can_treat
from calexec.standards.worksheet import Worksheet


def resistance(
    sheet: Worksheet,
    name: str,
    current: float,
    frequency: float,
    treatment: Treatment | None = None,
    nearest: bool = False,
) -> Expression:
    """With `nearest`, a current that its certificate lacks gets the nearest one's value, and a warning if it heats."""
    standards, entry = sheet.standards, sheet.standards.bench.standards[name]
    use = sheet.fixed_value(name, Conditions(entry.marked or 0.0, "Ω", frequency, current))
    known = sheet.known(name)
    figures = [each.conditions for each in known or standards.points(name, use, "value")]
    currents = [abs(each.current) for each in figures if each.current]
    if treatment == "correct" and not currents:
        raise ModelError(f"to correct its heating, the certificate of {name} must give the point's `current`")
    at_dc = standards.covers(name, use._replace(frequency=0.0))
    carried = treatment or (currents and (nearest or can_treat(entry, current)))
    if carried and (known or not currents or not (at_dc or (nearest and standards.covers(name, use)))):
        use = use._replace(current=min(currents, key=lambda each: abs(each - current), default=0.0))
    return at_frequency(sheet, name, use) * sheet.heating(name, use, current, treatment)


def at_frequency(sheet: Worksheet, name: str, use: Conditions) -> Expression:
    """By a point at this frequency, or else from DC by the AC-DC difference."""
    standards, entry = sheet.standards, sheet.standards.bench.standards[name]
    if known := sheet.known(name):
        by_frequency = any(each.conditions.frequency for each in known)
    else:
        certified_difference = standards.covers(name, use, "ac_dc")
        by_frequency = standards.covers(name, use) or bool(entry.specification and not certified_difference)
    R = sheet.actual(name, use if by_frequency else use._replace(frequency=0.0))
    if use.frequency and not by_frequency and (standards.points(name, use, "ac_dc") or not entry.inductance):
        R = sheet.to_ac(name, use, R)
    if use.frequency and entry.inductance:
        R += rectangular(Phrase("{} inductance", name), math.tau * use.frequency * entry.inductance, "Ω")
    return R

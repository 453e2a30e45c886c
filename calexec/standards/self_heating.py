"""From the current at which a resistor was calibrated to the one at which it is used."""

from collections.abc import Sequence
from typing import Literal

from calexec.budget.expression import Annotated, Expression, constant, rectangular, u_shaped
from calexec.budget.rounding import format_si
from calexec.errors import ModelError
from calexec.files.models.bench import StandardEntry
from calexec.phrase import Phrase
from calexec.standards.heating import heated_resistance, temperature_rise

Treatment = Literal["u-shaped", "correct"]
Basis = Sequence[tuple[float, float]]  # each current of calibration, with its weight

_WARM = {"resistor": 0.1, "shunt": 1.0}  # W; a smaller change of power hardly heats it


def self_heating(
    part: str, entry: StandardEntry, current: float, basis: Basis, treatment: Treatment | None, not_stated: list[Phrase]
) -> Expression:
    """The factor on its resistance. Without a `treatment`, the best that the bench's figures allow."""
    if treatment:
        return _treated(part, entry, current, basis, treatment, not_stated)
    power = abs(current**2 - sum(weight * each**2 for each, weight in basis)) * (entry.marked or 0.0)
    if power and (treatment := can_treat(entry, current)):
        return _treated(part, entry, current, basis, treatment, not_stated)
    not_stated.append(Phrase("{} self-heating", part))
    between = len({each for each, _ in basis}) > 1  # the term for the interpolation spans both
    if between or power <= _WARM[entry.kind] * 1.01:
        return constant(1.0)
    warning = Phrase(
        "{} dissipates {}, and is not certified at that current. "
        "Its self-heating is neither corrected for nor part of U.",
        part,
        format_si(current**2 * (entry.marked or 0.0), "W", 3),
    )
    return Annotated(1.0, warning=warning)


def _coefficient(entry: StandardEntry) -> tuple[float | None, float | None]:
    return (entry.temperature.alpha, entry.temperature.within) if entry.temperature else (None, None)


def _reaches(entry: StandardEntry, current: float) -> bool:
    return current <= max((row.current for row in entry.heating), default=0.0)


def can_treat(entry: StandardEntry, current: float) -> Treatment | None:
    if not _reaches(entry, current):
        return None
    alpha, bound = _coefficient(entry)
    if alpha is not None or heated_resistance(entry.heating, current):
        return "correct"
    return None if bound is None else "u-shaped"


def _treated(
    part: str, entry: StandardEntry, current: float, basis: Basis, treatment: Treatment, not_stated: list[Phrase]
) -> Expression:
    name, table, (alpha, bound) = Phrase("{} self-heating", part), entry.heating, _coefficient(entry)
    if not _reaches(entry, current):
        raise ModelError(f"the `heating` table of {part} in the bench must reach {current:g} A")
    rise = temperature_rise(table, current)
    further = rise - sum(weight * temperature_rise(table, each) for each, weight in basis)
    if treatment == "u-shaped":
        if alpha is None and bound is None:
            raise ModelError(f"give {part} its `temperature` coefficient in the bench")
        return 1 + u_shaped(name, (abs(alpha or 0.0) + abs(bound or 0.0)) * max(rise, -further), "")
    if hot := heated_resistance(table, current):
        change = hot / sum(weight * (heated_resistance(table, each) or 0.0) for each, weight in basis) - 1
    elif alpha is not None:
        change = alpha * further
    else:
        raise ModelError(f"give {part} a `resistance` in each `heating` row, or a temperature `coefficient`")
    if bound is None:
        not_stated.append(Phrase("uncertainty of the correction for {}", name))
    return 1 + rectangular(name, abs((bound or 0.0) * further), "", change)

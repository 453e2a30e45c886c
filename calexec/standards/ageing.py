"""How a standard has changed since its calibration: with time, and with temperature."""

from collections.abc import Sequence

from calexec.budget.expression import Annotated, Expression, Input, rectangular
from calexec.conditions import Conditions
from calexec.files.models.bench import Equipment
from calexec.files.models.job import Ambient
from calexec.phrase import Phrase
from calexec.quantities import suits
from calexec.standards.influences import Influences
from calexec.standards.interpolation import Share

_SAME_TEMPERATURE, _SAME_ROOM = 0.05, 0.5  # K


def years_since(entry: Equipment, use: Conditions, found: Sequence[Share] = ()) -> float:
    """Since the earliest of these points was measured, or else since the certificate's date."""
    if not (entry.certificate and use.date):
        return 0.0
    measured = min((share.point.date or entry.certificate.date for share in found), default=entry.certificate.date)
    return max(0, (use.date - measured).days) / 365.25


def states_drift(entry: Equipment, unit: str) -> bool:
    drift = entry.drift
    return drift is not None and all(suits(each.unit, unit) for each in (drift.within, drift.per_year) if each)


def drift_line(label: str, entry: Equipment, use: Conditions, years: float, correct: bool = True) -> Input:
    """Without `correct`, the known part only widens it: a specification's limits are about no corrected value."""
    assert entry.drift
    size = abs(use.level)
    known = entry.drift.per_year.at(size, use.range) * years if entry.drift.per_year else 0.0
    half_width = entry.drift.within.at(size, use.range) * years
    return (
        rectangular(label, half_width, use.unit, known)
        if correct
        else rectangular(label, half_width + abs(known), use.unit)
    )


def temperature_change(
    name: str, entry: Equipment, use: Conditions, found: Sequence[Share], ambient: Ambient, influences: Influences
) -> Expression:
    """Relative, from the temperature at which these points hold."""
    dependence = entry.temperature
    assert dependence and use.temperature is not None
    temperatures = {entry.calibrated_at(share.point) for share in found} or {entry.calibrated_at()}
    reference = min(temperatures)
    if len(temperatures) > 1:
        reference = sum(share.weight * entry.calibrated_at(share.point) for share in found)
    alpha, bound = dependence.alpha or 0.0, abs(dependence.within or 0.0)
    offset, span = use.temperature - reference, abs(ambient.within or 0.0)
    line = rectangular(
        Phrase("{} temperature", name), abs(alpha) * span + bound * (abs(offset) + span), "", alpha * offset
    )
    change = influences.sized((name, "temperature", use.temperature, span), line)

    if then := max((share.point.lineage.temperature_within for share in found), default=0.0):
        line = rectangular(Phrase("{} temperature at its calibration", name), (abs(alpha) + bound) * then, "")
        change += influences.sized((name, "temperature at its calibration"), line)
    if dependence.reference is not None and abs(dependence.reference - reference) > max(then, _SAME_TEMPERATURE):
        text = Phrase(
            "The certificate of {} holds at {:g} °C. That is used, and not the `reference` of {:g} °C in the bench.",
            name,
            reference,
            dependence.reference,
        )
        return Annotated(change, warning=text)
    room = entry.certificate.temperature if entry.certificate else None
    overruled = all(share.point.temperature is None for share in found)
    if room is not None and overruled and abs(room - reference) > _SAME_ROOM:
        text = Phrase(
            "The certificate of {} was made at {:g} °C. That is not used, as the bench has a `reference` of {:g} °C.",
            name,
            room,
            reference,
        )
        return Annotated(change, warning=text)
    return change

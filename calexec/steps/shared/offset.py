"""A thermal EMF, read in standby while the resistor is still warm."""

import math
from statistics import fmean, linear_regression

from calexec.bench.session import Session
from calexec.budget.expression import Expression, normal
from calexec.files.models.readings import Readings
from calexec.phrase import Phrase
from calexec.standards.worksheet import Worksheet

_SIGNIFICANT = 4.0  # standard errors of the slope


def read_offset(session: Session, source: str, meter: str, label: str, readings: Readings | None) -> None:
    """At once, and on the same range: an offset read cold misses the EMF that the heating makes."""
    session.standby(source)
    session.read(meter, label, readings, expected=0.0)


def offset(sheet: Worksheet, label: str) -> Expression:
    """The mean; or, if the readings show the resistor cooling, their line carried back to the switch-off."""
    observed = sheet.observed[label]
    values, count = observed.values, len(observed.values)
    if count < 5 or observed.times[-1] <= observed.times[0]:
        return sheet.mean(label)
    # A reading is timed when it ends, and stands for its middle.
    start = observed.facts["t"] + (observed.times[-1] - observed.times[0]) / (count - 1) / 2
    times = [time - start for time in observed.times]
    slope, intercept = linear_regression(times, values)
    variance = math.fsum((y - intercept - slope * t) ** 2 for t, y in zip(times, values, strict=True)) / (count - 2)
    middle = fmean(times)
    spread = math.fsum((time - middle) ** 2 for time in times)
    if abs(slope) <= _SIGNIFICANT * math.sqrt(variance / spread):
        return sheet.mean(label)
    u = math.sqrt(variance * (1 / count + middle**2 / spread))
    return normal(sheet.name(label, Phrase("at switch-off")), intercept, u, observed.facts["unit"], dof=count - 2)

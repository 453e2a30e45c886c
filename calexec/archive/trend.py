"""How one point of one item moves from run to run: its drift, and the results that do not fit.

Most of a result's uncertainty, such as the standard's certificate, is the same in every run. It shifts all results
alike, so it neither scatters them nor tilts their line. Given enough results, their own scatter is therefore the
yardstick. With fewer, the whole of u stands in for it, which errs on the quiet side.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

YEAR = 365.25 * 86400  # seconds

BEFORE, AFTER = 1, 2

_ENOUGH = 5  # results, to estimate their scatter
_SURPRISE, _SURPRISE_NORMAL = 0.999, 3.29  # the coverage beyond which a result is inconsistent, and its normal k
_NEW_LEVEL = 3  # so many inconsistent results in a row begin a new line


class Sample(NamedTuple):
    run: str
    time: float  # seconds since 1970
    y: float  # the error, or the value of a result that has none
    u: float
    u_type_a: float
    U: float
    tolerance: tuple[float | None, float | None]
    verdict: str | None
    adjusted: int = 0  # BEFORE or AFTER an adjustment of the item
    temperature: float | None = None


class Surprise(NamedTuple):
    """How far a result lies from what the earlier ones predict, and how far it might have."""

    deviation: float
    limit: float


@dataclass(frozen=True)
class FittedDrift:
    per_year: float
    u: float
    k: float
    count: int  # of the results fitted
    from_scatter: bool
    since: float
    centre: tuple[float, float]  # the mean time and result

    @property
    def significant(self) -> bool:
        return abs(self.per_year) > self.k * self.u

    def at(self, time: float) -> float:
        return self.centre[1] + self.per_year * (time - self.centre[0]) / YEAR


@dataclass(frozen=True)
class Trend:
    unit: str
    samples: Sequence[Sample]
    surprises: Sequence[Surprise | None]  # by sample
    drift: FittedDrift | None

    def leaves_tolerance(self) -> tuple[float, float] | None:
        """When the line meets the latest tolerance, and when it might, allowing for U and for the drift's U."""
        drift, latest = self.drift, self.samples[-1]
        if not drift or not drift.significant or (limit := latest.tolerance[drift.per_year > 0]) is None:
            return None
        time, y = drift.centre
        room, rate = (limit - y) * math.copysign(1, drift.per_year), abs(drift.per_year) / YEAR
        expected = time + room / rate
        return expected, min(expected, time + (room - latest.U) / (rate + drift.k * drift.u / YEAR))


@cache
def _student(probability: float, dof: int) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(dof, (1 + probability) / 2))


class _Line:
    """A least-squares line that takes one result at a time, by Welford's updates."""

    def __init__(self, samples: Iterable[Sample] = ()) -> None:
        self.count = 0
        self.since = self.time = self.y = self.stt = self.sty = self.syy = self.u2 = self.type_a2 = 0.0
        for sample in samples:
            self.add(sample)

    def add(self, sample: Sample) -> None:
        self.since = self.since if self.count else sample.time
        self.count += 1
        dt, dy = sample.time - self.time, sample.y - self.y
        self.time += dt / self.count
        self.y += dy / self.count
        self.stt += dt * (sample.time - self.time)
        self.sty += dt * (sample.y - self.y)
        self.syy += dy * (sample.y - self.y)
        self.u2 += (sample.u**2 - self.u2) / self.count
        self.type_a2 += (sample.u_type_a**2 - self.type_a2) / self.count

    def _scatter(self, sloping: bool) -> tuple[float, int]:
        """The standard deviation about the line or the mean, at least the type A term, and its degrees of freedom."""
        dof = self.count - 1 - sloping
        squares = self.syy - (self.sty**2 / self.stt if sloping else 0.0)
        floor = self.type_a2 if self.count >= _ENOUGH else self.u2
        return math.sqrt(max(squares / dof if dof else 0.0, floor)), dof

    def drift(self) -> FittedDrift | None:
        if not self.stt:
            return None
        (scatter, dof), enough = self._scatter(sloping=True), self.count >= _ENOUGH
        u, k = scatter / math.sqrt(self.stt) * YEAR, _student(0.9545, dof) if enough else 2.0
        return FittedDrift(self.sty / self.stt * YEAR, u, k, self.count, enough, self.since, (self.time, self.y))

    def surprise(self, sample: Sample) -> Surprise | None:
        """Against the line if the drift is significant, and against the mean if not."""
        if not self.count:
            return None
        expected, leverage, drift = self.y, 1 / self.count, self.drift()
        if sloping := bool(drift and drift.significant):
            expected += self.sty / self.stt * (sample.time - self.time)
            leverage += (sample.time - self.time) ** 2 / self.stt
        scatter, dof = self._scatter(sloping)
        scatter, u = max(scatter, sample.u_type_a), max(math.sqrt(self.u2), sample.u)
        spread = _SURPRISE_NORMAL * max(scatter, u)
        if self.count >= _ENOUGH:  # Student's t is wide for few results; the whole of u bounds it
            spread = min(spread, _student(_SURPRISE, dof) * scatter)
        # Readings that repeat to the digit have no scatter, and a change of less than u matters to nobody.
        limit = max(spread * math.sqrt(1 + leverage), sample.u, 1e-12 * abs(expected))
        return Surprise(sample.y - expected, limit) if abs(sample.y - expected) > limit else None


def fit(samples: Sequence[Sample], unit: str) -> Trend:
    """Judge each sample by those before it, oldest first. An adjustment is a new start."""
    line, surprises = _Line(), []
    strays: list[Sample] = []
    for sample in samples:
        if sample.adjusted == AFTER:
            line, strays = _Line(), []
        surprise = line.surprise(sample)
        surprises.append(surprise)
        if surprise and line.count >= _NEW_LEVEL:  # fewer results cannot tell a jump from a drift
            strays.append(sample)
            if len(strays) == _NEW_LEVEL:
                line, strays = _Line(strays), []
        else:
            line.add(sample)
            strays = []
        if sample.adjusted == BEFORE:  # also where no result as left follows
            line, strays = _Line(), []
    return Trend(unit, samples, surprises, line.drift())

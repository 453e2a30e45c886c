"""Readings that a person types. One that looks like a slip is questioned; typed twice or accepted, it stands."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import median

from calexec.budget.rounding import format_si
from calexec.errors import Command
from calexec.operator.answers import is_bare
from calexec.operator.causes import likeliest_cause
from calexec.operator.prompter import Prompter
from calexec.phrase import Phrase
from calexec.quantities import kind_of, plausible_null, size
from calexec_drivers.instruments.manual import ManualMeter
from calexec_drivers.roles import Request, Signal

# As shares of the level: how far a reading may be from the expected one, from the one before, from the rest of a
# series that agrees closely, and from zero.
_FAR, _FAR_IN_SERIES, _FAR_FROM_REST, _FAR_FROM_ZERO = 0.05, 1e-3, 5e-5, 1e-4
_NOISE, _PREFIX = 20, 999  # in digits. A forgotten prefix makes a thousand of one


@dataclass
class Typist:
    """One series from one meter."""

    prompter: Prompter
    meter: ManualMeter
    signal: Signal
    digit: float
    expected: float
    _insisted: set[float] = field(default_factory=set)

    @property
    def _size(self) -> float:
        return size(self.signal.level, self.signal.unit)

    def take(self, so_far: Sequence[float] = ()) -> float:
        """Raises Overload at OL, and Command."""
        about = so_far[-1] if so_far else self.expected
        request = self.meter.request(about)
        asked = replace(request, detail=(f"So far: {self._listed(so_far)}.",)) if so_far else request
        return self._ask(asked, about, so_far, None)

    def _ask(self, asked: Request, about: float, so_far: Sequence[float], doubted: float | None) -> float:
        request = self.meter.request(about)
        while True:
            try:
                reading, answer = self.prompter.ask_reading(asked, self.signal.unit, acceptable=doubted is not None)
            except Command as command:
                if doubted is not None and command.word == "accept":
                    return self._insist(doubted, about, command.why)
                if doubted is None or so_far or command.word != "back":
                    raise
                asked, doubted = request, None  # the questioned reading is the one to take back
                continue
            if abs(reading - about) <= self._allowed(bool(so_far)) and reading != doubted:
                return reading
            repeated = doubted is not None and abs(reading - doubted) <= 0.01 * abs(reading)
            lacks_prefix = self._lacks_prefix(reading, about, answer)
            if repeated and not lacks_prefix:
                return self._insist(reading, about, Phrase("typed twice"))
            doubted = reading
            far = f"{self.meter.describe(reading)} is far from {self.meter.describe(about)}"
            cause = likeliest_cause(reading, about, self.signal.unit, typed=True)
            advice = (
                f"So far: {self._listed(so_far)}. If the last of these is wrong, type back." if so_far else cause,
                f"If it is right, type {'' if lacks_prefix else 'it again, or '}accept.",
                "To check the leads, type retry. Or type skip or stop.",
            )
            asked = replace(request, text=f"{far}. Type the reading of {self.meter.name} again", detail=advice)

    def _allowed(self, in_series: bool) -> float:
        level = self._size
        allowed = (_FAR_IN_SERIES if in_series else _FAR) * level
        if not (self.expected or kind_of(self.signal.unit).least_size):
            allowed = min(allowed, max(_FAR_FROM_ZERO * level, _PREFIX * self.digit))
            if not (in_series or self.signal.four_wire):
                allowed = max(allowed, plausible_null(level, self.signal.unit))
        return max(allowed, _NOISE * self.digit)

    def _lacks_prefix(self, reading: float, about: float, answer: str) -> bool:
        """Whoever forgets a prefix once forgets it twice, so then typing it again proves nothing."""
        if kind_of(self.signal.unit).least_size:  # such a unit takes none
            return False
        if abs(reading - about) > max(self._size, 1000 * self.digit):
            return True
        if not (reading and is_bare(answer)):
            return False
        if self.expected:  # such as 3.300 for 3.3 kΩ
            return any(math.isclose(reading * factor, about, rel_tol=0.4) for factor in (1e3, 1e6, 1e9))
        thousands = reading / (1000 * self.digit) if self.digit else 0.5
        return math.isclose(thousands, round(thousands))

    def _insist(self, reading: float, about: float, why: str | None) -> float:
        self._insisted.add(reading)
        seen = Phrase("reads {}", self._shown(reading))
        what = Phrase("{} {} where about {} is expected", self.meter.name, seen, self._shown(about))
        self.prompter.amend("accepted", what, why)
        return reading

    def odd_one(self, series: Sequence[float]) -> int | None:
        """The place of a reading that disagrees with all the others, unless it was questioned already."""
        if len(series) < 2:
            return None
        middle = median(series)
        place = 0 if len(series) == 2 else max(range(len(series)), key=lambda each: abs(series[each] - middle))
        rest, level = [*series[:place], *series[place + 1 :]], self._size
        gap, spread = min(abs(series[place] - other) for other in rest), max(rest) - min(rest)
        gross = gap > max(_FAR_IN_SERIES * level, 3 * spread)
        lone = len(rest) > 1 and gap > max(_FAR_FROM_REST * level, 30 * spread)
        odd = (gross or lone) and gap > 1.001 * _NOISE * self.digit and series[place] not in self._insisted
        return place if odd else None

    def corrected(self, series: Sequence[float], place: int) -> float:
        """Show the series, and return what the operator says of this reading."""
        odd, rest = series[place], [*series[:place], *series[place + 1 :]]
        text = f"Reading {place + 1} disagrees with the rest. Type the reading of {self.meter.name} again"
        advice = (f"Typed: {self._listed(series)}.", f"To keep {self._shown(odd)}, type it again, or type accept.")
        return self._ask(replace(self.meter.request(median(rest)), text=text, detail=advice), median(rest), rest, odd)

    def _shown(self, reading: float) -> str:
        return format_si(reading, self.signal.unit, 10)

    def _listed(self, series: Sequence[float]) -> str:
        return ", ".join(map(self._shown, series))

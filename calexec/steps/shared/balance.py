"""Bringing a reading to a reference, by computing the setting rather than hunting for it."""

import math
from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from statistics import fmean, stdev

from calexec.bench.limits import check_setting, check_state
from calexec.bench.session import Session
from calexec.bench.trouble import ask_what_to_do
from calexec.budget.rounding import format_si
from calexec.conditions import Conditions
from calexec.errors import ItemFailed, Stop
from calexec.events import BalanceTried, Warned
from calexec.phrase import Phrase, figure
from calexec_drivers.base import chosen_range
from calexec_drivers.errors import Unsupported
from calexec_drivers.roles import KnowsItsSettings, Signal

_ROUNDS = 6
_CLOSE = 1e-5  # after one correction; the ratio of readings carries so small a remainder exactly
_CLOSE_BY_HAND = 1e-4  # not worth another request
FAR = 1e-3  # up to this, a remainder at the end of a range is left to the meter
_BEYOND = 2.0


@dataclass
class Travel:
    """How far a balance may move a source.

    Each range has an error of its own, so where two meet, some outputs have no setting, and a balance would swing
    between them for ever. It stays on its range instead, which is also the one that the certificate speaks of, and
    the ratio of the readings carries the remainder. Only what is far out is followed to another range, and only once.

    Make it while the source is on: the limits are those of all that it then reaches.
    """

    session: Session
    source: str
    signal: Signal
    _has_crossed: bool = False

    def __post_init__(self) -> None:
        self._state = deepcopy(self.session.state)

    def allows(self, setting: float, wanted: float) -> bool:
        """Ask once for each move: a yes to another range uses up the one crossing."""
        if (there := self._range_at(wanted)) == self._range_at(setting):
            return True
        if there == math.inf or self._has_crossed or abs(wanted - setting) <= FAR * abs(setting):
            return False
        self._has_crossed = True
        return True

    def _range_at(self, level: float) -> float | None:
        """Infinite for a level that the bench's limits forbid, or that the source cannot give."""
        session, driver, signal = self.session, self.session.driver(self.source), replace(self.signal, level=level)
        try:
            check_setting(session.bench, self.source, signal)
            settings = {**self._state.settings, self.source: signal}
            check_state(session.bench, session.station, replace(self._state, settings=settings))
            signal = driver.setting_for(signal) if isinstance(driver, KnowsItsSettings) else signal
        except (Stop, Unsupported):
            return math.inf
        use = Conditions(signal.level, signal.unit, signal.frequency)
        return chosen_range(driver, signal) or session.ranges.table(self.source).holding(use)


@dataclass(frozen=True)
class Knob:
    name: str
    setting: float
    step: float
    turn: Callable[[float], float]  # returns what was set
    top: float = math.inf
    travel: Travel | None = None  # of a source

    def is_at_an_end(self, setting: float, wanted: float) -> bool:
        return wanted > setting >= self.top or (self.travel is not None and not self.travel.allows(setting, wanted))


def balance(
    session: Session,
    meter: str,
    label: str,
    reference: Sequence[float],
    knob: Knob,
    *,
    digit: float,
    instability: float,
    settle: float | None,
) -> tuple[float, float]:
    """Return the setting and the reading that it gave. `instability` is the chain's own, relative."""
    target, setting = fmean(reference), knob.setting
    noise = max(4 * stdev(reference) if len(reference) > 1 else 0.0, digit) / target
    allowed = max(noise, 0.6 * knob.step / setting, _CLOSE_BY_HAND if session.by_hand(knob.name) else 0.0)
    for attempt in range(1, _ROUNDS + 1):
        reading = session.probe(meter, target)
        remainder = reading / target - 1
        session.emit(BalanceTried(label, setting, remainder))
        if not 1 / _BEYOND < 1 + remainder < _BEYOND:  # the operator accepted it, and the knob must not run away
            share = figure(f"{100 * (1 + remainder):.3g} %")
            raise ItemFailed(
                Phrase("{} gives {} of what it should, which is too far out to balance.", knob.name, share)
            )
        if abs(remainder) <= allowed:
            return setting, reading
        wanted = setting / (1 + remainder)
        if knob.is_at_an_end(setting, wanted):
            if abs(remainder) > FAR:
                text = Phrase(
                    "Step {} is {} out of balance at the end of {}'s range, "
                    "so the result relies on the linearity of {}.",
                    label,
                    figure(f"{abs(remainder):.2%}"),
                    knob.name,
                    meter,
                )
                session.emit(Warned(text))
            return setting, reading
        if attempt < _ROUNDS:
            setting = knob.turn(min(wanted, knob.top))
            session.settle(settle)
        allowed = max(allowed, 2 * instability, _CLOSE)
    error = Stop(
        Phrase(
            "The balance of step {0} does not converge: after {1} settings of {2}, {3} reads {4} against {5}. "
            "Check that {2} follows its setting, and look for interference or too short a `settle`.",
            label,
            _ROUNDS,
            knob.name,
            meter,
            format_si(reading, "V", 7),
            format_si(target, "V", 7),
        )
    )
    raise ask_what_to_do(session, error)

"""Bringing a reading to a reference, by computing the setting rather than hunting for it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

from calexec.bench.session import Session
from calexec.bench.trouble import ask_what_to_do
from calexec.budget.rounding import format_si
from calexec.errors import ItemFailed, Stop
from calexec.events import BalanceTried, Warned
from calexec.phrase import Phrase, figure

_ROUNDS = 6
_CLOSE = 1e-5  # after one correction; the ratio of readings carries so small a remainder exactly
_CLOSE_BY_HAND = 1e-4  # not worth another request
_FAR = 1e-3
_BEYOND = 2.0


@dataclass(frozen=True)
class Knob:
    name: str
    setting: float
    step: float
    turn: Callable[[float], float]  # returns what was set
    top: float = math.inf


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
        if setting >= knob.top and remainder < 0:
            if remainder < -_FAR:
                text = Phrase(
                    "Step {} is {} out of balance at the top of {}'s range, "
                    "so the result relies on the linearity of {}.",
                    label,
                    figure(f"{-remainder:.2%}"),
                    knob.name,
                    meter,
                )
                session.emit(Warned(text))
            return setting, reading
        if attempt < _ROUNDS:
            setting = knob.turn(min(setting / (1 + remainder), knob.top))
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

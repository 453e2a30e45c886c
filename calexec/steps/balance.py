"""Bringing a reading to a reference, by computing the setting rather than hunting for it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

from calexec.budget.rounding import format_si
from calexec.engine.errors import Stop
from calexec.engine.session import Session

_ROUNDS = 6
_CLOSE = 1e-5  # after one correction; the ratio of readings carries so small a remainder exactly
_CLOSE_BY_HAND = 1e-4  # not worth another request
_FAR = 1e-3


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
        session.emit("balance", label=label, setting=setting, remainder=remainder)
        if abs(remainder) <= allowed:
            return setting, reading
        if setting >= knob.top and remainder < 0:
            if remainder < -_FAR:
                text = f"Step {label} is {-remainder:.2%} out of balance at the top of {knob.name}'s range"
                session.emit("warning", text=f"{text}, so the result relies on the linearity of {meter}.")
            return setting, reading
        if attempt < _ROUNDS:
            setting = knob.turn(min(setting / (1 + remainder), knob.top))
            session.settle(settle)
        allowed = max(allowed, 2 * instability, _CLOSE)
    raise Stop(
        f"The balance of step {label} does not converge: after {_ROUNDS} settings of {knob.name}, {meter} reads "
        f"{format_si(reading, 'V', 7)} against {format_si(target, 'V', 7)}. Check that {knob.name} follows its "
        "setting, and look for interference or too short a `settle`."
    )

"""An insulation tester's own voltage, which its `function` names, as in "500 V test"."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from calexec.bench.limits import check_part
from calexec.bench.session import Session
from calexec.bench.tester import SafetyTester
from calexec.budget.rounding import format_si
from calexec_drivers.roles import Request, Signal

_LOWEST = 50.0  # V. Below it, a figure in a function is that of an ordinary ohmmeter


def voltage_in(function: str | None) -> float | None:
    found = re.search(r"(\d+(?:[.,]\d+)?) ?(k?)V(?:DC)?\b", function or "", re.IGNORECASE)
    volts = float(found[1].replace(",", ".")) * (1000 if found[2] else 1) if found else 0.0
    return volts if volts >= _LOWEST else None


@contextmanager
def insulation_test(session: Session, item: str, volts: float, standard: str | None) -> Iterator[None]:
    """If the point ends early, the test is stopped with every other output."""
    detail: tuple[str, ...] = ()
    if standard:
        check_part(session.bench, standard, Signal(volts, "V"))
        is_rated = standard not in session.station.drivers or session.by_hand(standard)
        if not (is_rated and session.bench[standard].limits.voltage):  # a calibrator's limit is that of its output
            detail = (f"Check that {standard} can take that voltage.",)
    tester = session.station.testers.setdefault(item, SafetyTester(item, session.prompter))
    text = f"DANGER: {item} is about to give {format_si(volts, 'V')}. Keep clear of the leads, and start its test."
    try:
        session.prompter.instruct(Request("warn", text, detail=detail))
    finally:
        tester.on = True  # even if the answer never came
    yield
    tester.standby()

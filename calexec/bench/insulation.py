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
_VOLTAGE = re.compile(r"(\d+(?:[\s']\d{3})*(?:[.,]\d+)?)[\s_-]*(k?)V(?:DC|olts?)?(?![a-z])", re.IGNORECASE)


def voltage_in(function: str | None) -> float | None:
    """The highest that it may mean. So 1.000 V is a thousand."""
    found = []
    for figure, kilo in _VOLTAGE.findall(function or ""):
        digits = re.sub(r"[\s']" if kilo else r"[\s']|[.,](?=\d{3}(?!\d))", "", figure)
        found.append(float(digits.replace(",", ".")) * (1000 if kilo else 1))
    return max(found) if found and max(found) >= _LOWEST else None


def is_a_test(function: str | None) -> bool:
    """Where no resistance is applied, only its words tell it from a range such as "600 V AC"."""
    return bool(re.search("test|insul|isol|prüf|ohm|Ω", function or "", re.IGNORECASE))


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

"""The beliefs that need a signal. It comes from the bench's first source, and its first meter reads it."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from calexec.bench.hookup import Connection, Hookup, Port, join
from calexec.bench.signals import describe
from calexec.budget.rounding import format_si
from calexec.commissioning.examination import Belief, Examination, NotApplicable, NotChecked, Wrong, expecting
from calexec.commissioning.leads_off import VOLT, check_digits, check_time
from calexec_drivers.base import output_posts
from calexec_drivers.errors import Overload, Unsupported
from calexec_drivers.instruments.dataproof_scanner import DataProofScanner
from calexec_drivers.instruments.fluke_5790 import LOWEST_LEVEL, Fluke5790
from calexec_drivers.instruments.srs_sr560 import SR560
from calexec_drivers.instruments.tegam_prt73 import PRT73
from calexec_drivers.roles import MeterSetup, Signal, Triggered, Versatile

AC_VOLT, MILLIAMP = Signal(1.0, "V", 1e3), Signal(1e-3, "A")
_LEADS = "Check the leads, and that the source gives what it shows."
_SOURCE = "Check that the source gives what it shows. No option mends a stale reading."
_CREEP, _WATCHED = 10e-6, 5.0  # the most by which a settled output may move, and in how many seconds


def _input(meter: Any) -> Port:
    return Port(meter.name, meter.inputs[0])


def _configure(meter: Any, signal: Signal) -> MeterSetup:
    try:
        setup: MeterSetup = meter.configure(signal)
    except Unsupported:
        raise NotApplicable from None
    return setup


def _directly(exam: Examination, source: Any, meter: Any, signal: Signal) -> MeterSetup:
    """The function is set before the lead goes on."""
    setup = _configure(meter, signal)
    ports = Port(source.name, "output"), Port(meter.name, "current") if signal.unit == "A" else _input(meter)
    posts = output_posts(source, signal), setup.posts
    exam.connect(Hookup((Connection(ports, signal.unit == "A", posts=posts),)))
    exam.apply(source, signal)
    return setup


def _expect(meter: Any, level: float, unit: str, within: float = 0.01) -> float:
    reading: float = meter.read()
    if not math.isclose(reading, level, rel_tol=within):
        raise Wrong(f"{meter.name} reads {format_si(reading, unit, 5)} where {format_si(level, unit, 3)} is expected.")
    return reading


def _reads(signal: Signal, exam: Examination, meter: Any) -> str:
    setup = _directly(exam, exam.first_of_role("source"), meter, signal)
    reading = _expect(meter, signal.level, signal.unit)
    check_digits(exam, setup, signal.unit)
    taken = check_time(exam, meter)
    meter.confirm()
    return f"{format_si(reading, signal.unit, 7)}; {taken}"


def _counts(exam: Examination, meter: Any) -> str:
    counted = Signal(AC_VOLT.frequency, "Hz", carrier=AC_VOLT)
    _configure(meter, counted)
    _directly(exam, exam.first_of_role("source"), meter, AC_VOLT)
    _configure(meter, counted)
    return format_si(_expect(meter, AC_VOLT.frequency, "Hz", within=1e-3), "Hz", 8)


def _fresh(exam: Examination, meter: Any) -> None:
    source = exam.first_of_role("source")
    _directly(exam, source, meter, VOLT)
    meter.read()
    if isinstance(meter, Triggered):
        meter.trigger()  # and left uncollected
    exam.apply(source, Signal(0.8, "V"))
    meter.configure(VOLT)
    _expect(meter, 0.8, "V")


def _sign(exam: Examination, meter: Any) -> str | None:
    _directly(exam, exam.first_of_role("source"), meter, Signal(-1.0, "V"))
    if isinstance(meter, Fluke5790) and math.isclose(meter.read(), 1, rel_tol=0.01):
        return "it gives no sign, which calexec allows for"
    _expect(meter, -1.0, "V")
    return None


def _overload(exam: Examination, meter: Any) -> None:
    _directly(exam, exam.first_of_role("source"), meter, VOLT)
    if _configure(meter, Signal(0.1, "V")).full_scale > 0.5:
        raise NotApplicable
    with expecting(Overload, "1 V on its 100 mV range gave a number, which would be taken for a reading."):
        meter.read()


def _lowest_level(exam: Examination, meter: Any) -> None:
    signal = Signal(1.05 * LOWEST_LEVEL, "V", 1e3)
    _directly(exam, exam.first_of_role("source"), meter, signal)
    _expect(meter, signal.level, "V", within=0.05)


def _settles(exam: Examination, source: Any) -> str:
    meter = exam.first_of_role("meter")
    setup = _directly(exam, source, meter, VOLT)
    exam.settle(source, meter)
    first = _expect(meter, 1.0, "V")
    exam.clock.sleep(_WATCHED)
    moved = abs(meter.read() - first)
    seen = f"{meter.name} saw it move by {format_si(moved, 'V', 2)} in the next {_WATCHED:g} s"
    if moved > _CREEP + 3 * setup.resolution:
        raise Wrong(f"{seen}.")
    return seen


def _gives_current(exam: Examination, source: Any) -> str:
    exam.first_of_role("meter")
    for meter in exam.of_role("meter"):
        try:
            _directly(exam, source, meter, MILLIAMP)
        except NotApplicable:
            continue
        return f"{meter.name} reads {format_si(_expect(meter, MILLIAMP.level, 'A', within=0.02), 'A', 5)}"
    raise NotChecked("no meter on the bus reads current")


def _through(exam: Examination, part: Any, into: str, out_of: str, reading: Signal) -> tuple[Any, Any]:
    source, meter = exam.first_of_role("source"), exam.first_of_role("meter")
    try:
        meter.configure(reading)
    except Unsupported as error:
        raise NotChecked(str(error).rstrip(".")) from None
    exam.connect(Hookup((join((source.name, "output"), (part.name, into)), join((part.name, out_of), _input(meter)))))
    return source, meter


def _divides(exam: Examination, divider: Any) -> None:
    source, meter = _through(exam, divider, "input", "output", AC_VOLT)
    divider.set_ratio(1.0)
    exam.apply(source, AC_VOLT)
    whole = _expect(meter, 1.0, "V")
    divider.set_ratio(0.7654321)
    exam.settle(divider)
    _expect(meter, 0.7654321 * whole, "V", within=0.001)


def _amplifies(exam: Examination, amplifier: Any) -> str:
    """By the ratios of the readings, in which a filter cancels."""
    amplifier.set_gain(1)
    source, meter = _through(exam, amplifier, "input", "output", Signal(0.01, "V", 1e3))
    exam.apply(source, Signal(0.01, "V", 1e3))
    exam.settle(amplifier)
    filtered = isinstance(amplifier, SR560) and (amplifier.options.high_pass or amplifier.options.low_pass)
    unity = _expect(meter, 0.01, "V", within=0.9 if filtered else 0.05)
    for gain in (10, 100):
        amplifier.set_gain(gain)
        meter.configure(Signal(gain * unity, "V", 1e3))
        exam.settle(amplifier)
        _expect(meter, gain * unity, "V", within=0.05)
    amplifier.set_gain(1)
    return "gains of 1, 10 and 100"


def _routes(exam: Examination, switch: Any) -> str:
    channel = "A01" if isinstance(switch, DataProofScanner) else exam.channels.get(switch.name)
    if not channel:
        raise NotChecked("no channel of it is known to work")
    switch.route(())
    source, meter = _through(exam, switch, channel, "common", VOLT)
    switch.route([channel])
    exam.apply(source, VOLT)
    _expect(meter, 1.0, "V")
    source.standby()
    switch.route(())
    exam.apply(source, Signal(0.8, "V"))
    try:
        passed = math.isclose(meter.read(), 0.8, rel_tol=0.01)
    except Overload:  # an open input floats
        passed = False
    if passed:
        raise Wrong(f"{meter.name} still reads the source after every channel was opened.")
    return f"channel {channel}"


def _by_hookup(exam: Examination) -> Iterator[tuple[Any, Belief]]:
    """In an order that moves each lead once."""
    sources = exam.of_role("source")
    settling = Belief(
        "It has settled once a run begins to read", _settles, f"{_LEADS} Then give steps a longer `settle`."
    )
    for place, meter in enumerate(exam.of_role("meter")):
        yield meter, Belief(f"It reads {describe(VOLT)}", partial(_reads, VOLT), _LEADS)
        yield meter, Belief("A reading is of the signal that is there now", _fresh, _SOURCE)
        yield meter, Belief("A negative voltage reads as negative", _sign)
        yield meter, Belief("It reports an overload", _overload)
        yield meter, Belief(f"It reads {describe(AC_VOLT)}", partial(_reads, AC_VOLT))
        if isinstance(meter, Fluke5790):
            yield meter, Belief("It reads down to 600 µV", _lowest_level)
        if isinstance(meter, Versatile):
            yield meter, Belief("It counts a frequency", _counts)
        if not place:
            yield from ((source, settling) for source in sources)
    if not exam.of_role("meter"):
        yield from ((source, settling) for source in sources)
    for divider in exam.of_role("divider"):
        cure = _LEADS + (
            " Then correct `set_command`, or raise `switching_time`." if isinstance(divider, PRT73) else ""
        )
        yield divider, Belief("It divides as set, once its relays have had their time", _divides, cure)
    for amplifier in exam.of_role("amplifier"):
        cure = _LEADS + (
            " Then check `unit`, `input` and the filters, or raise `pause`." if isinstance(amplifier, SR560) else ""
        )
        yield amplifier, Belief("It obeys its commands for gain", _amplifies, cure)
    for switch in exam.of_role("switch"):
        cure = _LEADS + (
            " Then try another `write_termination` under `link`." if isinstance(switch, DataProofScanner) else ""
        )
        yield switch, Belief("It passes a signal when closed, and none when open", _routes, cure)
    for source in sources:
        cure = _LEADS + (" Then check `current_post`." if hasattr(source.options, "current_post") else "")
        yield source, Belief("It gives 1 mA from the posts that calexec names", _gives_current, cure)


def beliefs(exam: Examination) -> Iterator[tuple[str, Belief]]:
    return ((driver.name, belief) for driver, belief in _by_hookup(exam) if driver.name in exam.usable)

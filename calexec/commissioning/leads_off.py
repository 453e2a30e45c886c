"""The beliefs that need no signal: replies, errors, status bits, ranges and times."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from calexec.bench.signals import describe
from calexec.budget.rounding import format_si
from calexec.commissioning.examination import Belief, Examination, NotApplicable, NotChecked, Wrong, expecting
from calexec_drivers.base import command_of, settings_found
from calexec_drivers.errors import InstrumentError, LinkError, NoSignal, Overload, StateLost, Unsupported
from calexec_drivers.instruments.fluke_5790 import Fluke5790
from calexec_drivers.instruments.fluke_8508a import Fluke8508A
from calexec_drivers.instruments.fluke_calibrator import FlukeCalibrator, out_command
from calexec_drivers.instruments.keysight_3458a import Keysight3458A
from calexec_drivers.instruments.keysight_34970a import Keysight34970A
from calexec_drivers.instruments.meter import MeterDriver
from calexec_drivers.instruments.scpi_meter import ScpiMeter
from calexec_drivers.instruments.tegam_prt73 import PRT73
from calexec_drivers.replies import integer
from calexec_drivers.roles import AlsoMeasures, HasFunctions, MeterSetup, SelfSpecifying, Signal, Square, Versatile

NONSENSE = "NOSUCH"
VOLT = Signal(1.0, "V")
_ERROR_EVENTS = 8 | 16 | 32  # in *ESR?
_FUNCTIONS = {
    "DC volts": Signal(0, "V"),
    "AC volts": Signal(0, "V", 1e3),
    "DC amps": Signal(0, "A"),
    "AC amps": Signal(0, "A", 1e3),
    "two-wire ohms": Signal(0, "Ω"),
    "four-wire ohms": Signal(0, "Ω", four_wire=True),
    "capacitance": Signal(0, "F"),
}
_COUNTED = Signal(1e3, "Hz", carrier=Signal(1, "V", 1e3))
_SINGLE_RANGES = {
    "period": replace(_COUNTED, level=1e-3, unit="s"),
    "the diode test": Signal(0.6, "V", function="diode test"),
    "continuity": Signal(10, "Ω", function="continuity"),
    "a Pt100 with two wires": Signal(0, "°C", sensor="Pt100"),
    "a Pt100 with four wires": Signal(0, "°C", four_wire=True, sensor="Pt100"),
    "a thermocouple": Signal(100, "°C", sensor="K", junction=0.0),
    "analog AC": Signal(1, "V", 1e3, function="analog AC"),
}
# With more digits than any source has, on both sides of the ends of ranges, and of the steps of frequency.
_SETTINGS = {
    "DC volts": [Signal(level, "V") for level in (0.987654321, -0.987654321, 0.33123457, 0.32987654, 0.21987654, 0.0)],
    "AC volts": [Signal(level, "V", 1e3) for level in (0.98765432, 0.22123457, 0.032987654, 0.0021987654)],
    "frequency": [Signal(1, "V", hertz) for hertz in (119.87, 1198.7, 11987)],
    "DC amps": [Signal(level, "A") for level in (0.98765432e-3, -0.32987654e-3, 0.21987654e-3)],
    "AC amps": [Signal(level, "A", 1e3) for level in (0.98765432e-3, 0.21987654e-3)],
    "ohms": [Signal(level, "Ω", 0, wires) for level in (100, 1e4, 1e6) for wires in (False, True)],
}
# The sine after a square wave, and the current after LCOMP, show that each is undone.
_FURTHER_SETTINGS = {
    "capacitance": [Signal(level, "F") for level in (0.98765432e-9, 329.87654e-9, 9.8765432e-6)],
    "thermocouples": [
        *(Signal(level, "°C", sensor=letter) for letter in "KJTENRS" for level in (0.0, 123.456)),
        Signal(987.654, "°C", sensor="B"),
        Signal(-40, "°C", sensor="K", junction=0.0),
    ],
    "RTDs": [Signal(123.456, "°C", 0, wires, sensor) for sensor in ("Pt100", "Pt1000") for wires in (False, True)],
    "square waves": [
        *(Signal(0.98765432, "V", 1e3, square=each) for each in (Square(), Square(30.0), Square(offset=0.25))),
        Signal(1, "V", 1e3),
    ],
    "LCOMP": [Signal(0.98765432e-3, "A", 50, inductive=state) for state in (True, False)],
}


def _identity(exam: Examination, driver: Any) -> str:
    reply: str = driver.identify().reply
    return reply


def _reset(exam: Examination, driver: Any) -> str:
    driver.make_safe()
    driver.prepare()
    return ", ".join(f"{setting}: {value}" for setting, value in settings_found(driver).items())


_ENTRY = (
    "Check `driver`, `resource`, `model`, `serial` and `link`, and that it is in computer mode and its own language."
)
IDENTITY = Belief("It says who it is", _identity, _ENTRY)
RESET = Belief("It takes its reset and set-up", _reset)
PORT = Belief("Its port opens", _identity, "Check `resource`.")
BLIND_RESET = Belief("Its set-up can be sent", _reset)


def _reports_errors(exam: Examination, driver: Any) -> None:
    driver.link.write(NONSENSE)
    with expecting(InstrumentError, f"it reported nothing after {NONSENSE}, so a refused command would go unseen."):
        if driver.role == "meter":
            driver.configure(Signal(100, "V"))
        elif driver.role == "source":
            exam.set(driver, Signal(0, "V"))
        else:
            driver.route(())
    driver.prepare()


def _event_register(exam: Examination, driver: Any) -> None:
    driver.link.write(NONSENSE)
    first, second = (driver.link.query("*ESR?", integer) for _ in range(2))
    if not first & _ERROR_EVENTS or second:
        raise Wrong(f"after {NONSENSE}, *ESR? gave {first} and then {second}. An error bit and then 0 are expected.")
    driver.prepare()


def check_digits(exam: Examination, setup: MeterSetup, unit: str) -> None:
    """The last reply may have no fewer digits than the budget takes it to have."""
    match = re.match(r" *[+-]?(\d*)\.?(\d*)(?:[Ee]([+-]?\d+))?", exam.last_reply)
    if match and (match[1] + match[2]).strip("0"):  # a zero may be written in any way
        last_place = 10.0 ** (int(match[3] or 0) - len(match[2]))
        if last_place > 1.01 * setup.resolution > 0:
            seen = f"the reply {exam.last_reply} is too short for a digit of {format_si(setup.resolution, unit)}."
            raise Wrong(seen, "Give the true `resolution` in each row of its specification, or U is too small.")


def check_time(exam: Examination, meter: Any) -> str:
    """The shorter of two, as a first reading may wait for a change, and a computer may stall."""

    def read() -> None:
        with suppress(Overload):
            meter.read()

    taken = min(exam.timed(read) for _ in range(2))
    if isinstance(meter, MeterDriver) and taken > 1.5 * meter.reading_time + 1:
        seen = f"a reading takes {taken:.1f} s, and not about {meter.reading_time:.1f} s."
        raise Wrong(seen, "Raise `timeout` under `link`. A run will take longer than its plan says.")
    return f"a reading takes {taken:.1f} s"


def _each_range(meter: Any, function: Signal) -> Iterator[MeterSetup]:
    """Upwards: a range's full scale leaves nothing to spare, and so selects the next."""
    seen: list[float] = []
    level = 1e-3 if isinstance(meter, Fluke5790) else 0.0
    while math.isfinite(level):
        try:
            setup = meter.configure(replace(function, level=level))
        except Unsupported:
            return
        if setup.range in seen:
            return
        seen.append(setup.range)
        level = setup.full_scale
        yield setup


def _ranges(function: Signal, exam: Examination, meter: Any) -> str:
    exam.leads_off()
    # With nothing connected these have nothing to lock on, or to sense.
    readable = not (function.four_wire or (function.frequency and function.unit == "V") or isinstance(meter, Fluke5790))
    names = []
    for setup in _each_range(meter, function):
        names.append(format_si(setup.range, function.unit))
        if readable and function.unit in ("V", "A"):
            with suppress(Overload):  # an open input may float
                meter.read()
                check_digits(exam, setup, function.unit)
        meter.confirm()
    if not names:
        raise NotApplicable
    return f"{len(names)} ranges, {names[0]} to {names[-1]}" + (f"; {check_time(exam, meter)}" if readable else "")


def _open_circuit(exam: Examination, meter: Any) -> None:
    exam.leads_off()
    try:
        meter.configure(VOLT if isinstance(meter, Fluke5790) else Signal(1e3, "Ω"))
    except Unsupported:
        raise NotApplicable from None
    with expecting(Overload, "it gave a number, which would be taken for a reading. Check that the leads are off."):
        meter.read()


def _takes(signal: Signal, exam: Examination, meter: Any) -> None:
    exam.leads_off()
    if signal.function and not (isinstance(meter, HasFunctions) and meter.selects(signal.function)):
        raise NotApplicable
    device: Any = meter
    try:
        device.configure(signal)
    except Unsupported:
        raise NotApplicable from None
    device.confirm()


def _nothing_is_no_reading(signal: Signal, exam: Examination, meter: Any) -> None:
    meter = meter.meter if isinstance(meter, AlsoMeasures) else meter
    _takes(signal, exam, meter)
    with expecting(NoSignal, "it gave a number, which would be taken for a reading. Check that the leads are off."):
        meter.read()
    meter.confirm()


def _inputs(exam: Examination, meter: Any) -> str:
    if isinstance(meter, Fluke8508A) and "/01" not in meter.link.query("*OPT?", str):
        raise NotChecked("it has no rear terminals")
    for input in (*meter.inputs[1:], meter.inputs[0]):
        meter.configure(Signal(100, "V"), input)
        meter.confirm()
    return ", ".join(meter.inputs)


def _loss_is_noticed(exam: Examination, meter: Any) -> None:
    meter.configure(Signal(100, "V"))
    with expecting(StateLost, "it was reset behind the driver's back, and the driver did not notice."):
        if isinstance(meter, Keysight3458A):
            meter.link.write("PRESET NORM")
            meter.recover()
        else:
            meter.link.write("*RST")
            exam.clock.sleep(1)
            meter.confirm()
    meter.prepare()


def _meter(meter: Any) -> Iterator[Belief]:
    for name, function in _FUNCTIONS.items():
        if function.is_plain or isinstance(meter, Versatile):
            yield Belief(f"It has each range of {name}", partial(_ranges, function))
    if isinstance(meter, Versatile):
        yield from (
            Belief(f"It takes the set-up for {name}", partial(_takes, each)) for name, each in _SINGLE_RANGES.items()
        )
        yield Belief("With nothing to count, its zero is no reading", partial(_nothing_is_no_reading, _COUNTED))
    yield Belief("With nothing connected, it says that there is no reading", _open_circuit)
    if len(meter.inputs) > 1:
        yield Belief("Each input can be chosen", _inputs)
    if isinstance(meter, Keysight3458A | Fluke5790 | ScpiMeter):
        yield Belief("A loss of its settings shows", _loss_is_noticed)


def _settings(signals: list[Signal], exam: Examination, source: Any) -> str:
    tried = []
    for signal in signals:
        try:
            shown = exam.set(source, signal)
        except Unsupported:
            continue
        step = source.resolution(signal)
        on_step = step is None or abs(shown.level - round(signal.level / step) * step) < 0.1 * step
        if not (on_step and math.isclose(shown.frequency, signal.frequency, rel_tol=1e-6)):
            steps = f", in steps of {format_si(step, signal.unit)}" if step else ""
            raise Wrong(f"asked for {describe(signal)}{steps}, it shows {describe(shown)}.")
        source.confirm()
        tried.append(signal)
    if not tried:
        raise NotApplicable
    return f"{len(tried)} settings, in standby"


def _operates(signal: Signal, exam: Examination, source: Any) -> str:
    exam.leads_off()
    try:
        exam.set(source, signal)
    except Unsupported:
        raise NotApplicable from None
    taken = exam.timed(source.operate)
    source.confirm()
    return f"settled in {taken:.1f} s, and off in {exam.timed(source.standby):.1f} s"


def _trip_is_noticed(exam: Examination, source: Any) -> None:
    exam.leads_off()
    exam.set(source, VOLT)
    source.operate()
    source.link.write(command_of(source, "off_command"))
    exam.clock.sleep(1.5)
    with expecting(StateLost, "it was put in standby behind the driver's back, and the driver did not notice."):
        source.confirm()
    source.prepare()


def _change_is_noticed(exam: Examination, source: Any) -> None:
    exam.set(source, VOLT)
    source.link.write(out_command(Signal(0.5, "V")))
    with expecting(StateLost, "it was set to 0.5 V behind the driver's back, and the driver did not notice."):
        source.confirm()
    source.prepare()


def _own_limit(exam: Examination, source: Any) -> str:
    exam.set(source, VOLT)
    if (stated := source.uncertainty()) is None or not 1e-7 < stated.limit < 1e-3:
        raise Wrong(f"at 1 V it answers {exam.last_reply}, which is no limit of a calibrator.")
    return f"±{format_si(stated.limit, 'V', 3)} at 1 V, for {stated.days} days. Compare that with its display"


def _source(source: Any) -> Iterator[Belief]:
    for name, signals in (_SETTINGS | (_FURTHER_SETTINGS if isinstance(source, Versatile) else {})).items():
        yield Belief(f"It shows {name} as set, to the step", partial(_settings, signals))
    if isinstance(source, AlsoMeasures):
        open_input = partial(_nothing_is_no_reading, Signal(0, "°C", sensor="K"))
        yield Belief("With no thermocouple plugged in, its zero is no reading", open_input)
    for signal in (VOLT, Signal(1, "V", 1e3)):
        yield Belief(f"It reports operate, settled and standby for {describe(signal)}", partial(_operates, signal))
    if command_of(source, "off_command"):
        yield Belief("A drop to standby shows", _trip_is_noticed)
    if isinstance(source, FlukeCalibrator):
        yield Belief("A changed setting shows", _change_is_noticed)
    if isinstance(source, SelfSpecifying):
        yield Belief("It states its own limit", _own_limit, "Give it a `specification` other than `instrument`.")


def _ratios(exam: Examination, divider: Any) -> str:
    if isinstance(divider, PRT73) and not divider.options.read_command:
        raise NotChecked("it has no `read_command`")
    exam.leads_off()
    limits = divider.limits
    for ratio in (0.1, 0.123456789, limits.step, limits.top_ratio, 0.0):
        divider.set_ratio(ratio)
        divider.confirm()
    return f"0 to {limits.top_ratio}, in steps of {limits.step:g}"


def _keeps_step(exam: Examination, divider: Any) -> str:
    exam.leads_off()
    divider.link.write(NONSENSE)
    try:
        divider.set_ratio(0.1)
    except LinkError:
        raise
    except InstrumentError:
        divider.recover()
        return "it answers with an error"
    return "it says nothing, so only the ratio that is read back shows an error"


def _channels(exam: Examination, switch: Keysight34970A) -> str:
    exam.leads_off()
    closed = []
    for channel in (str(slot + number) for slot in (100, 200, 300) for number in range(1, 49)):
        with suppress(Unsupported):
            switch.route([channel])
            closed.append(channel)
    switch.route(())
    if not closed:
        raise Wrong("it reports no switch card that the driver knows.")
    exam.channels[switch.name] = closed[0]
    return f"{len(closed)} channels, {closed[0]} to {closed[-1]}"


def beliefs(driver: Any) -> Iterator[Belief]:
    """A plug-in's driver gets those that follow from its role alone."""
    if isinstance(driver, MeterDriver | FlukeCalibrator | Keysight34970A):
        yield Belief("It reports a command that it does not know", _reports_errors)
    if isinstance(driver, FlukeCalibrator | Fluke8508A | Fluke5790 | ScpiMeter):
        yield Belief("Its event register shows an error once", _event_register)
    if driver.role == "meter":
        yield from _meter(driver)
    elif driver.role == "source":
        yield from _source(driver)
    elif driver.role == "divider":
        cure = ""
        if isinstance(driver, PRT73):
            cure = "Correct `set_command`, `set_answers`, `read_command`, `step` or `top_ratio`."
        yield Belief("It shows each ratio as set", _ratios, cure)
        if isinstance(driver, PRT73):
            yield Belief("A command that it does not know leaves its replies in step", _keeps_step, cure)
    elif isinstance(driver, Keysight34970A):
        yield Belief("It closes each channel of its cards alone, and says so", _channels)

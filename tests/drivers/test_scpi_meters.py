"""The table-driven meters: one exact exchange, and then each against a model that was written apart from its table."""

import pytest
from pytest import approx

from calexec_drivers.errors import Garbled, InstrumentError, Overload, StateLost, Unsupported, WrongInstrument
from calexec_drivers.instruments.scpi_meter import Fluke884x, Keithley2000, Keysight3446x, Keysight34401A, same_setting
from calexec_drivers.instruments.scpi_table import FUNCTIONS, bundled_table
from calexec_drivers.roles import Identity, MeterSetup, Signal
from drivers.scripted import SERIAL, Scripted
from drivers.test_ranges_and_triggers import driven
from sim.twins import MANUAL, apply, on_bus, opened, twin, wire

FAMILIES = ("keysight-34401a", "keysight-3446x", "fluke-884x", "keithley-2000", "fluke-8588a")
MODELS = [(driver, model) for driver in FAMILIES for model in bundled_table(driver).models]
FINE = 'SYST:ERR? -> +0,"No error"'


def connected(driver, resource="GPIB0::22::INSTR", **entry):
    bench = twin({"cal": MANUAL, "dmm": on_bus(driver, resource, **entry)})
    wire(bench, "cal.output dmm.input")
    apply(bench, 1.0)
    meter = driven(bench, "dmm", driver)
    meter.identify()
    return bench, meter


def test_the_exchange_with_a_34401a_on_its_serial_port():
    sent = ("CONF:VOLT:DC 10", "VOLT:DC:RANG 10", "VOLT:DC:NPLC 10", "TRIG:DEL:AUTO ON", "CALC:STAT OFF")
    sent += ("INP:IMP:AUTO ON", "ZERO:AUTO ON")
    with Scripted(Keysight34401A, SERIAL).exchange(
        *("*IDN? -> HEWLETT-PACKARD,34401A,0,11-5-2", "SYST:REM", "*RST", "*CLS", FINE, "ROUT:TERM? -> FRON"),
        *(line for command in sent for line in (command, FINE)),
        *("*ESR? -> +0", 'FUNC? -> "VOLT"', "VOLT:DC:RANG? -> +1.00000000E+01", "VOLT:DC:RANG:AUTO? -> 0"),
        *("VOLT:DC:NPLC? -> +1.00000000E+01", "TRIG:DEL:AUTO? -> 1", "CALC:STAT? -> 0", "INP:IMP:AUTO? -> 1"),
        *("ZERO:AUTO? -> 1", "ROUT:TERM? -> FRON", FINE, "READ? -> +1.00000120E+01"),
    ) as meter:
        assert meter.configure(Signal(10, "V")) == MeterSetup(10, 12, 1e-5, 1e10)
        assert meter.read() == 10.000012
        assert (meter.link.settings.data_bits, meter.link.settings.stop_bits) == (7, 2)


@pytest.mark.parametrize(
    ("kind", "reply", "model", "serial"),
    [
        (Keysight34401A, "HEWLETT-PACKARD,34401A,0,11-5-2", "34401A", None),
        (Keysight3446x, "Agilent Technologies,34461A,MY02,A.01.10-02.25-01.10-00.35-01-01", "34461A", "MY02"),
        (Fluke884x, "FLUKE,8846A,1000002,08/02/10-11:53", "8846A", "1000002"),
        (Keithley2000, "KEITHLEY INSTRUMENTS INC.,MODEL 2000,1000003,A19  /A02", "2000", "1000003"),
    ],
)
def test_real_identities(kind, reply, model, serial):
    with Scripted(kind).exchange(f"*IDN? -> {reply}") as meter:
        assert meter.identify() == Identity(model, serial, reply)


def test_a_serial_number_is_not_taken_for_the_model():
    reply = "*IDN? -> KEITHLEY INSTRUMENTS INC.,MODEL 2002,2000,B02  /A02"
    with Scripted(Keithley2000).exchange(reply, reply) as meter, pytest.raises(WrongInstrument):
        meter.identify()


@pytest.mark.parametrize(("driver", "model"), MODELS)
def test_every_range_reads_rightly_whatever_state_the_meter_was_in(driver, model):
    bench, meter = connected(driver, model=model)
    bench._bus.instruments["dmm"].scramble()
    for name, (_, unit) in list(FUNCTIONS.items())[:6]:  # test_further_functions.py has the rest
        wire(bench, f"cal.output dmm.{'current' if unit == 'A' else 'input'}")
        for span in meter.ranges(name):
            for frequency in (meter.table.ac_filters[0].lowest, 1000) if name.startswith("ac") else (0,):
                apply(bench, span, unit, frequency)
                assert meter.configure(Signal(span, unit, frequency, name.startswith("four")), range=span).range == span
                assert meter.read() == approx(span, rel=1e-5, abs=0.06 * (unit == "Ω")), (name, span)
                assert bench._circuit.parts["dmm"].range == span
                meter.confirm()
        apply(bench, 0, on=False)


@pytest.mark.parametrize("driver", FAMILIES)
@pytest.mark.parametrize("resource", ["ASRL1::INSTR", "TCPIP::10.0.0.5::3490::SOCKET", "TCPIP::10.0.0.5::1::SOCKET"])
def test_remote_is_taken_where_it_is_needed_and_does_no_harm_elsewhere(driver, resource):
    _, meter = connected(driver, resource)
    meter.configure(Signal(1, "V"))
    assert meter.read() == approx(1)


@pytest.mark.parametrize("driver", FAMILIES)
@pytest.mark.parametrize("change", ["VOLT:DC:RANG 10", "VOLT:DC:RANG:AUTO ON", "VOLT:DC:NPLC 1", "FUNC 'RES'", "*RST"])
def test_a_change_by_someone_else_is_noticed(driver, change):
    bench, meter = connected(driver)
    meter.configure(Signal(1, "V"))
    opened(bench, "dmm").write(change)
    with pytest.raises(StateLost):
        meter.confirm()
    with pytest.raises(StateLost):
        meter.read()


@pytest.mark.parametrize("driver", FAMILIES)
@pytest.mark.parametrize("level", [5, -5])
def test_an_overload_is_no_reading(driver, level):
    bench, meter = connected(driver)
    meter.configure(Signal(1, "V"))
    apply(bench, level)
    with pytest.raises(Overload, match="1 V range"):
        meter.read()


@pytest.mark.parametrize("driver", FAMILIES[:4])
def test_the_switch_for_the_terminals_must_stand_as_the_bench_says(driver):
    bench, meter = connected(driver)
    meter.configure(Signal(1, "V"))
    bench._bus.instruments["dmm"].rear = True
    for action in (meter.confirm, meter.prepare):
        with pytest.raises(StateLost, match="not on its front terminals"):
            action()
    driven(bench, "dmm", driver, terminal_switch="rear").configure(Signal(1, "V"))


def test_an_error_names_the_command_that_caused_it():
    _, meter = connected("keysight-3446x", model="34461A")
    meter.prepare()
    meter.model = "34470A"
    with pytest.raises(InstrumentError, match=r"after CONF:RES 1000000000: Data out of range \(error -222\)"):
        meter.configure(Signal(1e9, "Ω"))


def test_a_model_is_offered_only_its_own_ranges_and_posts():
    with pytest.raises(Unsupported, match="top range ends at 3 A"):
        connected("keysight-3446x", model="34460A")[1].configure(Signal(5, "A"))
    meter = connected("keysight-3446x", model="34461A")[1]
    assert [meter.posts(Signal(*each)) for each in ((2, "A"), (5, "A"), (1, "V"))] == ["3A", "10A", None]


@pytest.mark.parametrize(
    ("sent", "found", "same"),
    [
        *(("ON", "1", True), ("OFF", "1", False), ("20", "+2.000000E+01", True), ("3", "+3.0E+01", False)),
        *(("FRON", "FRONT", True), ("NORMal", "NORM", True), ("100", "1000", False), ("10M", "1M", False)),
    ],
)
def test_spellings_of_a_setting(sent, found, same):
    assert same_setting(sent, found) == same


@pytest.mark.parametrize(
    ("signal", "nplc", "digit"),
    [(Signal(1, "V"), 100, 1e-8), (Signal(1, "V"), 1, 1e-6), (Signal(0.01, "A", 1e3), 10, 1e-9)],
)
def test_an_8588a_is_given_the_digits_that_the_budget_counts(signal, nplc, digit):
    bench, _ = connected("fluke-8588a")
    meter = driven(bench, "dmm", "fluke-8588a", nplc=nplc)
    assert (meter.configure(signal).resolution, bench._circuit.parts["dmm"].digit) == approx((digit, digit), rel=1e-9)
    opened(bench, "dmm").write(f"{'CURR:AC' if signal.frequency else 'VOLT'}:RES {10 * digit}")
    with pytest.raises(StateLost, match="resolves"):
        meter.confirm()


def test_an_8588a_keeps_its_function_at_a_change_of_range_and_widens_its_band(monkeypatch):
    bench, meter = connected("fluke-8588a")
    sent, write = [], meter.link.write
    monkeypatch.setattr(meter.link, "write", lambda command: sent.append(command) or write(command))
    for level, frequency in ((1, 1e3), (5, 5e6), (1, 2e6)):
        apply(bench, level, "V", frequency)
        meter.configure(Signal(level, "V", frequency))
        assert meter.read() == approx(level, rel=0.02)
    assert [command for command in sent if command.startswith("FUNC ")] == ['FUNC "VOLT:AC"']
    assert [command[-4:] for command in sent if "BWID " in command] == ["WIDE", " EHF", "WIDE"]


@pytest.mark.parametrize(
    ("driver", "span", "exponents", "readings"),
    [
        ("keysight-34401a", 10, ["0", "01", "0"], [None, 10, None]),
        ("keysight-34401a", 10, ["0", "0", "0"], [None, 1, 1]),  # its readings are not written like its range
        ("keysight-34401a", 1, ["0", "0"], [1, 1]),  # 10 V is beyond this range
        ("fluke-8588a", 10, ["0", "1", "0"], [1, 10, 1]),
    ],
)
def test_a_lone_zero_is_a_cut_exponent_if_the_meter_writes_two_digits(monkeypatch, driver, span, exponents, readings):
    def read():
        try:
            return meter.read()
        except Garbled:
            return meter.recover()

    bench, meter = connected(driver)
    meter.configure(Signal(span, "V"), range=span)
    monkeypatch.setattr(bench._bus.instruments["dmm"], "text", lambda _: f"+1.00000000E+{exponents.pop(0)}")
    assert [read() for _ in readings] == readings


@pytest.mark.parametrize("driver", ["keysight-34401a", "fluke-884x", "keithley-2000"])
def test_a_serial_meter_that_waits_for_a_trigger_is_cleared(driver):
    bench, meter = connected(driver, SERIAL)
    for command in ("SYST:REM", "TRIG:SOUR EXT", "READ?"):
        meter.link.write(command)
    assert bench._bus.instruments["dmm"].receive("*IDN?") is None
    assert meter.identify().model in bundled_table(driver).models
    meter.configure(Signal(1, "V"))
    assert meter.read() == approx(1)


def test_a_simulated_meter_takes_triggers_from_the_bus():
    port = opened(connected("keysight-34401a")[0], "dmm")
    port.write("CONF:VOLT:DC 1;:TRIG:SOUR BUS;COUN 2;:INIT;*TRG;*TRG")
    assert [float(each) for each in port.query("FETC?").split(",")] == approx([1, 1], rel=1e-5)
    assert [port.query(asked)[:4] for asked in ("SYST:ERR?", "*TRG;SYST:ERR?")] == ['+0,"', "-211"]

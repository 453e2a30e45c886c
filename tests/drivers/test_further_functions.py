"""Capacitance, frequency, temperature and square waves: each driver against a model that was written apart from it."""

from dataclasses import astuple

import pytest
from pytest import approx

from calexec_drivers.errors import InstrumentError, NoSignal, StateLost, Unsupported
from calexec_drivers.instruments.fluke_55xx import Fluke55xx
from calexec_drivers.roles import Signal, Square
from drivers.scripted import Scripted
from drivers.test_ranges_and_triggers import driven
from sim.twins import on_bus, twin, wire

KILOHERTZ = Signal(1, "V", 1e3)
COUNTED = Signal(1e3, "Hz", carrier=KILOHERTZ)
PT100, TYPE_K = Signal(100, "°C", four_wire=True, sensor="Pt100"), Signal(100, "°C", sensor="K")
ON_COPPER = Signal(100, "°C", sensor="K", junction=0.0)
SQUARE, RAISED = Signal(2, "V", 1e3, square=Square(30)), Signal(5, "V", 1e3, square=Square(offset=1.0))
LCOMP = Signal(1, "A", 50, inductive=True)


def pair(driver="keysight-3458a", model=None):
    entry = on_bus(driver, "GPIB0::22::INSTR", **({"model": model} if model else {}))
    bench = twin({"cal": on_bus("fluke-55xx", "GPIB0::4::INSTR"), "dmm": entry})
    wire(bench, "cal.output dmm.input")
    source, meter = driven(bench, "cal", "fluke-55xx"), driven(bench, "dmm", driver)
    source.identify()
    meter.identify()
    return bench, source, meter


def reading(source, meter, given, expected):
    source.standby()
    meter.configure(expected)
    source.set(given)
    source.operate()
    found = meter.read()
    source.confirm()
    meter.confirm()
    return found


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (PT100, Signal(138.5055, "Ω", four_wire=True)),
        (Signal(-100, "°C", four_wire=True, sensor="Pt1000"), Signal(602.558, "Ω", four_wire=True)),
        (ON_COPPER, Signal(4.096e-3, "V")),
        (Signal(100, "°C", sensor="K", junction=23.0), Signal(3.177e-3, "V")),
        (Signal(760, "°C", sensor="J", junction=0.0), Signal(42.919e-3, "V")),
    ],
)
def test_a_55xx_gives_the_tables_signal(given, expected):
    _, source, meter = pair()
    assert reading(source, meter, given, expected) == approx(expected.level, rel=1e-3)


def test_a_55xx_goes_from_any_mode_to_any_other():
    bench, source, _ = pair()
    signals = [PT100, TYPE_K, ON_COPPER, SQUARE, RAISED, KILOHERTZ, LCOMP, Signal(1, "A", 50), Signal(0.9877e-9, "F")]
    part = bench._circuit.parts["cal"]
    for earlier in signals:
        for signal in signals:
            source.set(earlier)
            source.set(signal)
            source.confirm()
            function = "square wave" if signal.square else "LCOMP on" if signal.inductive else None
            assert (*part.setting[:2], part.setting.sensor) == (signal.level, signal.unit, signal.sensor)
            assert (part.setting.function, part.square) == (function, signal.square and astuple(signal.square))


@pytest.mark.parametrize(
    ("signal", "keyed_in"),
    [
        (TYPE_K, "TC_TYPE J"),
        (TYPE_K, "TC_REF EXT, 0 CEL"),
        (ON_COPPER, "TC_REF EXT, 5 CEL"),
        (SQUARE, "DUTY 50"),
        (LCOMP, "LCOMP OFF"),
    ],
)
def test_a_55xx_notices_a_mode_that_was_changed(signal, keyed_in):
    _, source, _ = pair()
    source.set(signal)
    source.link.write(keyed_in)
    with pytest.raises(StateLost):
        source.confirm()


@pytest.mark.parametrize(
    "signal",
    [Signal(100e-12, "F"), Signal(500, "°C", sensor="T"), Signal(100, "°C"), Signal(100, "V", 1e3, square=Square())],
)
def test_a_55xx_refuses_what_it_cannot_give(signal):
    with pytest.raises(Unsupported):
        pair()[1].set(signal)


def test_a_55xx_on_the_old_scale_gives_no_temperature():
    bench, source, _ = pair()
    bench._bus.instruments["cal"].scale = "IPTS_68"
    with pytest.raises(InstrumentError, match="ITS-90"):
        source.set(TYPE_K)


@pytest.mark.parametrize("state", ["OPENTC", "NONE"])
def test_the_zero_of_an_open_thermocouple_is_no_reading(state):
    """The replies are the manual's."""
    script = Scripted(Fluke55xx)
    script.driver._measuring = TYPE_K
    with script.exchange("*TRG -> +2.500E+01,CEL", f"*TRG -> 0.00E+00,{state}") as source:
        assert source.meter.read() == 25
        with pytest.raises(NoSignal):
            source.meter.read()


COUNTERS = [("keysight-3458a", None), ("keysight-34401a", None), ("keysight-3446x", "34461A"), ("fluke-884x", "8845A")]


@pytest.mark.parametrize(("driver", "model"), COUNTERS)
def test_a_meter_counts_and_takes_no_zero_for_a_count(driver, model):
    _, source, meter = pair(driver, model)
    assert reading(source, meter, KILOHERTZ, COUNTED) == approx(1e3, rel=2e-4)
    assert reading(source, meter, KILOHERTZ, Signal(1e-3, "s", carrier=KILOHERTZ)) == approx(1e-3, rel=2e-4)
    source.standby()
    with pytest.raises(NoSignal):
        meter.read()
    assert reading(source, meter, KILOHERTZ, KILOHERTZ) == approx(1, rel=2e-3)


@pytest.mark.parametrize(
    ("driver", "model", "signal"),
    [
        ("keysight-34401a", None, Signal(0.6, "V", function="diode test")),
        ("keysight-34401a", None, Signal(500, "Ω", function="continuity")),
        ("keysight-3446x", "34461A", Signal(900e-9, "F")),
        ("keysight-3446x", "34461A", PT100),
        ("keysight-3446x", "34465A", ON_COPPER),
        ("fluke-884x", "8846A", Signal(9e-6, "F")),
        ("fluke-884x", "8846A", PT100),
    ],
)
def test_a_table_reads_its_further_functions(driver, model, signal):
    bench, source, meter = pair(driver, model)
    bench._bus.instruments["dmm"].scramble()
    given = Signal(signal.level, signal.unit) if signal.function else signal
    assert reading(source, meter, given, signal) == approx(signal.level, rel=0.01)


@pytest.mark.parametrize(
    ("driver", "model", "signal"),
    [
        ("keysight-3458a", None, Signal(1e-6, "F")),
        ("keysight-34401a", None, PT100),
        ("keysight-3446x", "34461A", ON_COPPER),
        ("keysight-3446x", "34465A", TYPE_K),  # it has no junction of its own on the front
        ("fluke-884x", "8845A", Signal(1e-6, "F")),
    ],
)
def test_a_meter_refuses_a_function_that_it_lacks(driver, model, signal):
    with pytest.raises(Unsupported):
        pair(driver, model)[2].configure(signal)

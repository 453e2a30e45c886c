"""The 55xx: its real replies, and the driver against a model that was written apart from it."""

import pytest
from pytest import approx

from calexec_drivers.errors import InstrumentError, StateLost, Unsupported
from calexec_drivers.instruments.fluke_55xx import Fluke55xx
from calexec_drivers.roles import Signal
from drivers.scripted import Scripted
from drivers.test_ranges_and_triggers import driven
from sim.twins import MANUAL, on_bus, opened, twin, wire


def connected(model="5522A", resource="GPIB0::4::INSTR", **options):
    bench = twin({"cal": on_bus("fluke-55xx", resource, model=model), "dmm": MANUAL})
    source = driven(bench, "cal", "fluke-55xx", **options)
    source.identify()
    return bench, source


def test_replies_that_were_captured_from_a_5522a():
    with Scripted(Fluke55xx).exchange("*IDN? -> FLUKE,5522A,1000001,1.1+1.3+1.8") as source:
        assert source.identify().model == "5522A"
    assert source._parse_output("0.0000000E+00,V,0E+00,0,0.00E+00") == Signal(0, "V")


@pytest.mark.parametrize("model", ["5500A", "5520A", "5522A"])
def test_the_driver_and_the_model_agree_on_every_step_and_band(model):
    bench, source = connected(model)
    bench._bus.instruments["cal"].scramble()
    levels = [digits * 10.0**power for power in range(-5, 10) for digits in (1.0234567891, 2.2, 3, 3.2999999999)]
    given = 0
    for unit, frequencies in (("V", (0, 10, 45, 1e4, 1e5, 5e5)), ("Ω", (0,)), ("A", (0, 10, 45, 5e3, 3e4))):
        for signal in (Signal(level, unit, frequency) for frequency in frequencies for level in levels):
            try:
                shown = source.set(signal)
            except Unsupported:
                continue
            given += 1
            part = bench._circuit.parts["cal"]
            assert part.setting[:3] == (shown.level, unit, signal.frequency)
            assert abs(shown.level - signal.level) <= 0.501 * source.resolution(signal)
            assert source.range_of(signal) == part.setting.range
            assert source.output_resistance(signal) in (None, part.output_resistance)
    assert given > 250


@pytest.mark.parametrize(
    ("signal", "posts"),
    [
        (Signal(2.99999, "A"), "AUX"),
        (Signal(3, "A"), "20A"),
        (Signal(1e5, "Ω", four_wire=True), "NORMAL, with the sense leads on AUX"),
        (Signal(1.1e5, "Ω", four_wire=True), "NORMAL"),
        (Signal(100, "Ω"), "NORMAL"),
    ],
)
def test_posts_and_compensation_from_any_earlier_output(signal, posts):
    bench, source = connected()
    for earlier in (Signal(10, "A"), Signal(1, "Ω", four_wire=True), Signal(1e-3, "A", 50)):
        source.set(earlier)
        source.set(signal)
        source.confirm()
        assert source.posts(signal) == posts
        assert bench._circuit.parts["cal"].sensed == ("sense" in posts)


@pytest.mark.parametrize(
    ("signal", "why"),
    [
        (Signal(750, "V", 5e4), "45 Hz to 10000 Hz"),
        (Signal(1021, "V"), "1020 V at most"),
        (Signal(1, "V", four_wire=True), "no external sensing"),
        (Signal(-1, "V", 50), "AC starts"),
    ],
)
def test_what_it_cannot_give_is_refused_unsent(signal, why):
    with Scripted(Fluke55xx).exchange() as source, pytest.raises(Unsupported, match=why):
        source.set(signal)


@pytest.mark.parametrize("resource", ["GPIB0::4::INSTR", "ASRL1::INSTR"])
def test_it_stays_on_through_33_volts_and_is_made_safe_by_a_fresh_driver(resource):
    bench, source = connected(resource=resource)
    wire(bench, "cal.output dmm.input")
    source.set(Signal(10, "V"))
    source.operate()
    source.set(Signal(100, "V", 1e3))
    source.confirm()
    assert bench.snapshot()["cal"].output == approx(100)
    driven(bench, "cal", "fluke-55xx").make_safe()
    assert bench.live() == []


def test_a_current_into_nothing_is_a_trip():
    bench, source = connected()
    wire(bench, "cal.output dmm.input")
    bench._circuit.parts["dmm"].input = "input"
    source.set(Signal(1e-3, "A"))
    with pytest.raises(StateLost, match="fault 1503"):
        source.operate()


@pytest.mark.parametrize("change", ["ZCOMP NONE", "EARTH TIED", "EXTGUARD ON", "OUT 101 OHM", "OUT 1 V"])
def test_a_change_by_someone_else_is_noticed(change):
    bench, source = connected()
    source.set(Signal(100, "Ω", four_wire=True))
    opened(bench, "cal").write(change)
    with pytest.raises(StateLost):
        source.confirm()


def test_a_5500a_has_no_guard():
    with pytest.raises(InstrumentError, match="no guard"):
        connected("5500A", external_guard=True)[1].prepare()


def test_it_states_its_limit_for_a_year():
    _, source = connected()
    source.set(Signal(-10, "V"))
    assert source.uncertainty().limit == approx(10 * 2e-5 + 33 * 4e-6)

"""What every meter on a bus promises about ranges and triggering, and what a calibrator tells of itself."""

import pytest
from pytest import approx

from calexec_drivers.errors import Unsupported
from calexec_drivers.registry import drivers
from calexec_drivers.roles import Signal
from calexec_drivers.transport.link import Address, Link
from sim.twins import MANUAL, apply, on_bus, twin, wire

METERS = {"keysight-3458a": 10, "fluke-8508a": 20, "fluke-5790": 2.2}  # with a range that holds 1 V
METERS |= dict.fromkeys(("keysight-34401a", "keysight-3446x", "fluke-884x", "keithley-2000", "fluke-8588a"), 10)


def driven(bench, name, driver, **options):
    link = Link(name, Address(bench.resource(name)), bench.manager, bench.clock)
    return drivers()[driver](link, bench.clock, options)


def wired(driver):
    bench = twin({"cal": MANUAL, "dmm": on_bus(driver)})
    wire(bench, "cal.output dmm.input")
    apply(bench, 1.0)
    return bench, driven(bench, "dmm", driver)


@pytest.mark.parametrize(("driver", "span"), METERS.items())
def test_the_range_asked_for_is_locked_or_refused(driver, span):
    _, meter = wired(driver)
    assert meter.configure(Signal(1, "V"), range=span).range == span
    assert meter.read() == approx(1, rel=1e-4)
    meter.confirm()
    with pytest.raises(Unsupported, match=f"no 15 V range.* {span}, "):
        meter.configure(Signal(1, "V"), range=15)
    with pytest.raises(Unsupported, match=f"its {span} V range ends"):
        meter.configure(Signal(30, "V"), range=span)


@pytest.mark.parametrize("driver", METERS)
def test_a_triggered_reading_runs_while_others_are_served(driver):
    bench, meter = wired(driver)
    meter.configure(Signal(1, "V"))
    meter.read()
    meter.trigger()
    bench.clock.sleep(30)
    start = bench.clock.now()
    assert meter.read() == approx(1, rel=1e-4)
    assert bench.clock.now() - start < 0.01


@pytest.mark.parametrize("driver", METERS)
@pytest.mark.parametrize("then", ["configure", "confirm", "trigger", "recover"])
def test_a_reading_that_was_never_collected_is_not_served_later(driver, then):
    bench, meter = wired(driver)
    meter.configure(Signal(1, "V"))
    meter.trigger()
    apply(bench, 0.9)
    getattr(meter, then)(*[Signal(1, "V")] * (then == "configure"))
    assert meter.read() == approx(0.9, rel=1e-4)


def test_a_57x0_states_its_limit_in_the_unit_of_the_output():
    source = driven(twin({"cal": on_bus("fluke-57x0")}), "cal", "fluke-57x0")
    source.set(Signal(-10, "V"))
    stated = source.uncertainty()
    assert (stated.limit, stated.days) == (approx(10 * 9e-6 + 11 * 2e-6), 365)

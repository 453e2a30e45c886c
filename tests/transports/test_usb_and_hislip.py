"""Instruments with a connection of their own."""

import random

import pytest

from calexec_drivers.errors import LinkError, MayStillArrive, NoReply
from calexec_drivers.roles import Signal
from calexec_drivers.transport.diagnosis import explain
from safety import sweep
from served import wait_for
from transports.fronts import simulated_behind
from transports.hislip import Hislip
from transports.test_links import behind, switch_on  # noqa: F401
from transports.usbtmc import Usb

# ruff: noqa: F811
BOTH = [Hislip, Usb]


@pytest.mark.parametrize("kind", BOTH)
def test_a_method_gives_the_truth_and_the_panels_back(lab, kind):
    with simulated_behind(kind) as fronts:
        sweep.baseline(lab, "substitution")
        bus = fronts[-1].bus
        assert ("calibrator", "OPER") in bus.heard
        assert (bus.live(), bus.in_remote) == ([], set())


def test_a_sample_of_the_fault_sweep_on_usb(lab):
    with simulated_behind(Usb):
        exchanges, truths = sweep.baseline(lab, "substitution")
        chance, kinds = random.Random(2), [kind for kind in sweep.THROUGH_FRONTS if kind != "dead"]
        codes = [sweep.strike(lab, "substitution", kind, chance.randrange(60, exchanges), truths) for kind in kinds]
    assert codes.count(0) >= 5


@pytest.mark.parametrize("kind", BOTH)
def test_a_source_that_was_left_on_in_local_is_switched_off(behind, kind):
    bench = behind(kind)
    bench.gpib.write(4, b"OUT 1 V;OPER\n", 1)
    bench.gpib.set_ren(False)
    assert (bench.safe("cal"), bench.gpib.live(), bench.gpib.in_remote) == ({}, [], set())


@pytest.mark.parametrize("kind", BOTH)
def test_a_reply_that_another_program_left_is_cleared(behind, kind):
    bench = behind(kind)
    bench.gpib.write(5, b"TARM SGL\n", 1)
    assert bench.driver("dmm").identify().model == "3458A"


@pytest.mark.parametrize("notifies", [True, False])
def test_a_long_reading_on_usb_is_awaited_by_its_status_byte(behind, monkeypatch, notifies):
    monkeypatch.setattr(Usb, "notifies", notifies)
    bench = behind(Usb)
    bench.gpib.hasty = False
    meter = bench.driver("dmm", options={"nplc": 500})
    monkeypatch.setattr(meter.link, "_clock", bench.gpib.twin.clock)
    meter.configure(Signal(1, "V"))
    assert abs(meter.read()) < 1e-3
    assert (bench.front.aborted, bench.gpib.longest_hold <= 3) == (0, True)


def test_a_usb_device_without_go_to_local_gets_the_drivers_command(behind, monkeypatch):
    monkeypatch.setattr(Usb, "takes_local", False)
    bench = behind(Usb)
    assert bench.safe("cal") == {}
    assert bench.gpib.heard[-1] == ("cal", "LOCAL")


def test_a_usb_device_that_cannot_be_had_is_explained(behind):
    bench = behind(Usb)
    bench.driver("cal").identify()
    with pytest.raises(LinkError, match="held by another program"):
        bench.driver("cal").identify()
    bench.gpib.absent.add(5)
    with pytest.raises(LinkError, match="nobody is at this address"):
        bench.driver("dmm").identify()
    assert "extra `usb`" in explain(ValueError("Please install PyUSB to use this resource type."), "USB0::1::2::3")


def test_a_usb_device_that_takes_no_command_has_timed_out(behind):
    bench = behind(Usb)
    (source := bench.driver("cal")).identify()
    bench.gpib.twin._bus.dead.add("cal")
    with pytest.raises(NoReply):
        source.link.write("OUT 1 V")
    assert bench.gpib.longest_hold == pytest.approx(3, abs=0.1)
    bench.gpib.twin._bus.dead.clear()
    source.recover()


def test_a_command_that_is_held_up_on_hislip_is_never_taken_for_off(behind, monkeypatch):
    monkeypatch.setattr("calexec.safety.switch_off._STRAGGLERS", 0.0)
    bench = behind(Hislip)
    source = bench.driver("cal", exclusive=True)
    source.set(Signal(1, "V"))
    delay = bench.front.delay(b"OPER")
    source.link.write("OPER")
    source.link.halt()
    assert isinstance(bench.safe("cal", outlast=0)["cal"], MayStillArrive)
    delay.end()
    wait_for(lambda: ("cal", "OPER") in bench.gpib.heard)
    assert (bench.safe("cal"), bench.gpib.live()) == ({}, [])


def test_a_dropped_hislip_connection_is_noticed_and_mended(behind, monkeypatch, capsys):
    monkeypatch.setattr(Hislip, "prefers_overlap", True)
    bench = behind(Hislip)
    switch_on(source := bench.driver("cal"))
    bench.front.drop_all()
    with pytest.raises(LinkError, match="connection was dropped"):
        source.confirm()
    source.recover()
    source.standby()
    assert (bench.gpib.live(), capsys.readouterr().out) == ([], "")

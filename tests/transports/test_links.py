"""Single links and switching off, behind each front."""

import os
from contextlib import ExitStack, closing
from dataclasses import replace
from types import SimpleNamespace

import pytest

from calexec.safety.clock import RealClock
from calexec.safety.switch_off import Bus, Target, make_safe
from calexec_drivers.errors import LinkError, MayStillArrive
from calexec_drivers.replies import integer
from calexec_drivers.roles import Signal
from calexec_drivers.transport.link import open_manager
from lab import step
from processes import posix
from served import wait_for
from sim.twins import on_bus, twin
from transports.adapter import Ar488, Prologix
from transports.fronts import FRONTS, simulated_behind
from transports.gateway import Gateway
from transports.gpib import Gpib

DRIVERS = {"cal": "fluke-57x0", "dmm": "keysight-3458a", "mux": "keysight-34970a"}
ALL = [Gateway, Prologix, pytest.param(Ar488, marks=posix)]


@pytest.fixture
def behind():
    def behind(kind):
        bench = twin({name: on_bus(DRIVERS[name], f"GPIB0::{4 + n}::INSTR") for n, name in enumerate(DRIVERS)})
        bench.clock.follow_real_time()
        front = stack.enter_context(closing(kind(Gpib(bench))))
        front.bus.hasty = True
        targets = {name: Target(name, driver, **front.entry(name)) for name, driver in DRIVERS.items()}
        bus = Bus(open_manager("@py"), RealClock())

        def driver(name, exclusive=False, **changes):
            link, driver = replace(targets[name], **changes).open(bus)
            link.exclusive = exclusive
            stack.callback(link.close)
            return driver

        def safe(*names, outlast=3.5):
            return make_safe([targets[name] for name in names], bus, outlast=outlast)

        return SimpleNamespace(front=front, gpib=front.bus, driver=driver, safe=safe)

    with ExitStack() as stack:
        yield behind


def switch_on(source):
    source.set(Signal(1, "V"))
    source.operate()


@pytest.mark.parametrize("kind", [Gateway, pytest.param(Ar488, marks=posix)])
def test_ren_is_asserted_to_switch_off(behind, kind):
    bench = behind(kind)
    bench.gpib.write(4, b"OUT 1 V;OPER\n", 1)
    bench.gpib.set_ren(False)
    assert bench.gpib.live() == ["cal"]
    assert (bench.safe("cal"), bench.gpib.live(), bench.gpib.in_remote) == ({}, [], set())


@pytest.mark.parametrize("kind", FRONTS.values())
def test_a_long_time_out_does_not_hold_the_bus(behind, monkeypatch, kind):
    bench = behind(kind)
    meter = bench.driver("dmm", link={"timeout": 20})
    meter.identify()
    bench.gpib.absent.add(5)
    monkeypatch.setattr(meter.link, "_clock", bench.gpib.twin.clock)
    monkeypatch.setattr("calexec_drivers.transport.prologix._ONE_READ", 0.0)
    monkeypatch.setattr("calexec_drivers.transport.prologix.GLANCE", 0.01)
    with pytest.raises(LinkError):
        meter.link.answer("TARM SGL", float)
    assert 0 < bench.gpib.longest_hold <= 3


@pytest.mark.parametrize("kind", ALL)
@pytest.mark.parametrize("ending", ["EOI", "LF"])
def test_a_reply_ends_by_eoi_alone_or_by_its_line_feed_alone(behind, kind, ending):
    bench = behind(kind)
    bench.gpib.without_eoi.update([4] if ending == "LF" else [])
    source = bench.driver("cal", link={"read_termination": "none" if ending == "EOI" else "LF"})
    assert source.identify().model == "5720A"
    assert source.link.query("FAULT?", integer) == 0


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda bench: bench.gpib.absent.add(4), "nobody is at this address"),
        (lambda bench: setattr(bench.front, "most_links", 0), "no free connection"),
        (lambda bench: bench.front.locks.update({4: -1}), "another program has locked it"),
    ],
)
def test_a_gateways_refusals_are_explained(behind, spoil, words):
    spoil(bench := behind(Gateway))
    with pytest.raises(LinkError, match=words):
        bench.driver("cal").identify()


@pytest.mark.parametrize("lock", [True, False])
def test_a_run_locks_its_instrument_unless_told_not_to(behind, lock):
    bench = behind(Gateway)
    source = bench.driver("cal", exclusive=True, link={"lock": lock})
    source.prepare()
    assert bool(bench.front.locks) == lock
    source.link.close()
    assert not bench.front.locks


def test_the_source_is_off_before_a_waiting_program_gets_the_lock(behind):
    bench = behind(Gateway)
    switch_on(source := bench.driver("cal", exclusive=True))
    source.link.halt()
    wait_for(lambda: not bench.front.locks)
    assert bench.gpib.live() == []


@pytest.mark.parametrize("shares_links", [True, False])
def test_a_stuck_link_of_our_own_is_never_taken_for_off(behind, monkeypatch, shares_links):
    monkeypatch.setattr("calexec.safety.switch_off._STRAGGLERS", 0.0)
    bench = behind(Gateway)
    bench.front.shares_links = shares_links
    switch_on(source := bench.driver("cal", exclusive=True, link={"timeout": 0.2}))
    delay = bench.front.delay(b"OUT")
    with pytest.raises(LinkError):
        source.set(Signal(2, "V"))
    assert isinstance(bench.safe("cal", outlast=0)["cal"], MayStillArrive)
    assert bench.gpib.live() == ["cal"] * (not shares_links)
    delay.end()
    assert (bench.safe("cal"), bench.gpib.live()) == ({}, [])


@pytest.mark.parametrize("kind", FRONTS.values())
def test_every_link_is_mended_in_one_retry(lab, monkeypatch, kind):
    write = Gpib.write

    def once(bus, address, message, seconds):
        if message.startswith(b"TARM SGL") and ("dmm", "TARM SGL") not in bus.heard:
            fronts[-1].drop_all()
        write(bus, address, message, seconds)

    monkeypatch.setattr(Gpib, "write", once)
    with simulated_behind(kind) as fronts:
        finish = lab.run(step("substitution", readings=2, points=["10 V"], tolerance=None))
    assert finish.code == 0
    assert (finish.run.folder / "journal.jsonl").read_text(encoding="utf-8").count('"retry"') == 1


def test_a_reply_that_is_late_on_the_adapters_wire_is_still_taken(behind, monkeypatch):
    monkeypatch.setattr("calexec_drivers.transport.prologix._ONE_READ", 0.1)
    bench = behind(Prologix)
    switch = bench.driver("mux")
    switch.identify()
    bench.front.delay(b"No error", seconds=0.6)
    assert switch.link.query("SYST:ERR?", str) == '+0,"No error"'
    assert bench.front.commands.count("read eoi") == 2  # one for each query


@pytest.mark.parametrize("kind", FRONTS.values())
def test_the_tail_of_a_cut_reply_is_never_taken_for_the_reply(behind, kind):
    bench = behind(kind)
    source = bench.driver("cal")
    source.identify()
    bench.gpib.twin._bus._spoil_next["cal"] = "cut"
    with pytest.raises(LinkError):
        source.link.query("ISR?", integer)


def test_what_another_program_left_in_an_adapter_is_undone(behind):
    bench = behind(Prologix)
    bench.front.settings.update(auto=1, eos=3, mode=0)
    bench.gpib.write(4, b"OUT?\n", 1)
    switch_on(bench.driver("cal"))
    assert (bench.gpib.live(), bench.front.settings["savecfg"]) == (["cal"], 0)


@posix
@pytest.mark.parametrize("mode", [0, 1])
def test_an_ar488_is_waited_for_and_never_overrun(behind, mode):
    bench = behind(Ar488)
    bench.front.settings["mode"], bench.front.deaf_for = mode, 2
    assert bench.safe("cal", "mux") == {}
    assert (bench.front.overrun, bench.front.commands.count("mode 1")) == (b"", 1 - mode)
    assert bench.front.commands.count("auto 0") == 1  # the port was opened once


@posix
def test_a_stray_line_or_a_restart_never_gives_one_instrument_anothers_reply(behind):
    bench = behind(Ar488)
    source, meter = bench.driver("cal"), bench.driver("dmm")
    source.identify()
    bench.front.say(b"17\r\n")
    assert [meter.identify().model, source.identify().model] == ["3458A", "5720A"]
    bench.front.restart()
    with pytest.raises(LinkError, match="adapter does not answer"):
        source.link.write("OUT 1 V")
    assert source.identify().model == "5720A"


@posix
def test_a_serial_port_that_another_program_has_is_left_alone(behind):
    import fcntl

    bench = behind(Ar488)
    with open(bench.front.path, "rb", opener=lambda path, flags: os.open(path, flags | os.O_NOCTTY)) as port:
        fcntl.flock(port, fcntl.LOCK_EX)
        with pytest.raises(LinkError, match="held by another program"):
            bench.driver("cal").identify()
    assert bench.front.commands == []

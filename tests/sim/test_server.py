import socket
import struct
import time
from contextlib import closing

import pytest
import pyvisa
from pytest import approx

from calexec.operator.remote import ask_remote_operator, tell_remote_operator
from calexec_drivers.roles import Request
from sim.twins import MANUAL, on_bus, twin, wire

CHAIN = {"cal": on_bus("fluke-57x0"), "amp": on_bus("srs-sr560"), "dmm": on_bus("keysight-3458a")}


@pytest.fixture
def connect():
    sessions = []

    def connect(served, name):
        sessions.append(pyvisa.ResourceManager("@py").open_resource(served.resources[name], read_termination="\n"))
        return sessions[-1]

    yield connect
    for session in sessions:
        session.close()


def raw(served, name):
    return socket.create_connection(("127.0.0.1", int(served.resources[name].split("::")[2])), timeout=5)


def test_durations_are_skipped_and_a_listener_obeys_before_the_next_reading(connect):
    bench = twin(CHAIN)
    wire(bench, "cal.output amp.input", "amp.output dmm.input")
    with bench.serve() as served:
        cal, amp, dmm = (connect(served, name) for name in CHAIN)
        cal.write("OUT 1 MV;OPER")
        assert int(cal.query("ISR?")) & 4097 == 4097
        dmm.write("DCV 1;NPLC 1000")
        for index, gain in [(9, 1000), (3, 10)] * 25:
            amp.write("LALL")
            amp.write(f"GAIN {index}")
            assert float(dmm.query("TARM SGL")) == approx(gain / 1000, rel=2e-6)
    assert bench.clock.now() > 50 * 40


def test_real_time_passes_too():
    bench = twin(CHAIN)
    with bench.serve():
        time.sleep(0.02)
        assert bench.clock.now() >= 0.015


def test_each_client_gets_its_own_replies_and_a_killed_one_does_no_harm(connect):
    with twin(CHAIN).serve() as served:
        first, second = connect(served, "cal"), connect(served, "cal")
        with closing(raw(served, "cal")) as killed:
            killed.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            killed.sendall(b"*IDN?\nOUT 10")
        first.write("*IDN?")
        assert second.query("FAULT?") == "0"
        assert first.read().startswith("FLUKE")


def test_faults_work_on_sockets():
    faults = [{"kind": kind, "at": at} for at, kind in ((1, "late"), (3, "drop"))]
    bench = twin(CHAIN, mode="demo", simulation={"faults": faults})
    with bench.serve() as served, closing(raw(served, "cal")) as link, link.makefile("rb") as replies:
        link.sendall(b"*IDN?\n")
        link.settimeout(0.05)
        with pytest.raises(TimeoutError):
            link.recv(1)
        link.settimeout(5)
        link.sendall(b"FAULT?\n")
        assert replies.readline().startswith(b"FLUKE") and replies.readline() == b"0\n"
        link.sendall(b"FAULT?\n")
        assert replies.readline() == b""


def test_the_operator_works_from_afar():
    with twin({"cal": MANUAL, "dmm": MANUAL}).serve() as served:
        connections = [{"ports": [("cal", "output"), ("dmm", "input")], "crossed": True}]
        signal = {"level": 2.0, "unit": "V", "frequency": 0.0}
        assert tell_remote_operator(served.operator, Request("connect", "", data={"connections": connections})) is None
        tell_remote_operator(served.operator, Request("source", "", "cal", {**signal, "on": True}))
        with pytest.raises(ValueError, match="no part 'cal' that takes 'gain'"):
            tell_remote_operator(served.operator, Request("gain", "", "cal", {"gain": 10}))
        assert tell_remote_operator(served.operator, Request("read", "", "dmm", signal)) == -2
        state = ask_remote_operator(served.operator, Request("state", ""))
    assert (state["live"], state["harm"], state["snapshot"]["cal"]["output"]) == (["cal"], [], 2)


@pytest.mark.parametrize("address", ["lab.invalid:5025", "127.0.0.1.invalid:5025", "127.0.0.1", "127.0.0.1:99999"])
def test_the_operator_must_be_on_this_machine(address, monkeypatch):
    monkeypatch.setattr(socket, "create_connection", lambda *_, **__: pytest.fail("it tried to connect"))
    with pytest.raises(ValueError, match="on this machine"):
        tell_remote_operator(address, Request("tell", ""))

"""Real processes, through pyvisa-py, on the sockets of `calexec sim`."""

import json
import os
import random
import signal
import subprocess
import time

from pytest import approx

from crashes import crash
from lab import step
from processes import INTERRUPTED, WINDOWS, interrupt, posix
from safety import kills
from served import holder_of_locks, served, wait_for

QUICK = step("ivd-step-down", settle="0 s", readings=3)
HEATING = step("shunt-current", settle="10 min")
FAST_DIVIDER = {"ivd": {"options": {"switching_time": 0}}}


def ends(sim, process, code):
    wait_for(lambda: not sim.live(), 5)
    out, err = process.communicate(timeout=30)
    assert process.returncode == code, err
    assert "Traceback" not in (err or "")
    return out, err


def test_the_step_down_over_sockets(lab):
    with served(lab.bench(noise=False, instruments=FAST_DIVIDER), QUICK) as sim:
        done = lab.cli("run", lab.procedure_file, "--bench", sim.bench, "--json", stdin="\n")
        assert done.returncode == 0, done.stderr
        printed, state = json.loads(done.stdout), sim.state()
    assert printed["simulated"] is True
    assert [result["u"] / result["value"] for result in printed["results"]] == approx(
        [70.85e-6, 116.63e-6, 600.29e-6, 8188.8e-6], rel=1e-3
    )
    assert printed["results"][1]["value"] == approx(0.1 * 0.99997**2 / 1.00002, rel=3e-5)
    assert (state["live"], state["harm"]) == ([], [])


def test_a_manual_divider_answered_on_stdin(lab):
    with served(lab.bench(noise=False, instruments={"ivd": {"driver": "manual", "resource": None}}), QUICK) as sim:
        words = ("run", lab.procedure_file, "--bench", sim.bench, "--json")
        done = lab.cli(*words, stdin="\n" * 9)
        assert done.returncode == 0, done.stderr
        assert sum(line.startswith("ACTION: ") for line in done.stderr.splitlines()) == 9
        assert json.loads(done.stdout)["results"][3]["value"] == approx(1e-3, rel=5e-4)

        cut_short = lab.cli(*words, stdin="\n" * 4)
        assert (cut_short.returncode, sim.live()) == (3, [])
        assert "input ended" in cut_short.stderr


def test_ctrl_c_ends_in_standby(lab):
    with served(lab, HEATING) as sim:
        process = sim.launch()
        wait_for(sim.live)
        interrupt(process)
        out, _ = ends(sim, process, INTERRUPTED)
    assert json.loads(out)["status"] == "interrupted"


@posix
def test_each_signal_ends_in_standby_even_twice(lab):
    with served(lab, HEATING) as sim:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            process = sim.launch()
            wait_for(sim.live)
            for _ in range(2):
                process.send_signal(number)
                time.sleep(0.03)
            out, _ = ends(sim, process, 128 + number)
            assert json.loads(out)["status"] == "interrupted"


def test_a_signal_while_a_read_is_blocked(lab):
    lab.bench(faults=[{"kind": "dead", "instrument": "dmm", "at": 50}], instruments={"dmm": {"link": {"timeout": 60}}})
    with served(lab, HEATING | {"settle": "0 s", "readings": 50}) as sim:
        process = sim.launch()
        wait_for(sim.live)
        time.sleep(1)
        assert sim.live()
        interrupt(process)
        ends(sim, process, INTERRUPTED)


@posix
def test_a_closed_pipe_or_terminal(lab):
    import pty

    with served(lab, HEATING) as sim:
        for ours, theirs in (os.pipe(), pty.openpty()):
            process = sim.launch(stdout=theirs, stderr=theirs)
            os.close(theirs)
            wait_for(sim.live)
            os.close(ours)
            ends(sim, process, 3)


@posix
def test_a_full_disk(lab):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    with served(lab, HEATING | {"settle": "0 s", "readings": 500}) as sim:
        _, err = ends_after(sim, sim.launch(preexec_fn=limit), 3)
        assert "journal.jsonl" in err
        assert lab.cli("resume", sim.folder(), "--unattended").returncode == 0


def ends_after(sim, process, code):
    process.wait(30)
    return ends(sim, process, code)


def test_a_source_that_cannot_be_reached_is_exit_4(lab):
    with served(lab, HEATING) as sim:
        process = sim.launch()
        wait_for(sim.live)
        sim.process.kill()
        sim.process.wait()
        interrupt(process)
        assert "COULD NOT BE CONFIRMED OFF" in process.communicate(timeout=30)[1]
        assert process.returncode == 4
        assert lab.cli("safe", "--bench", sim.bench).returncode == 4
        assert "connection refused" in lab.cli("probe", "--bench", sim.bench).stdout


def test_a_killed_run_is_made_safe_and_resumed(lab):
    with served(kills.bench(lab), kills.STEP) as sim:
        _, took = kills.kill_and_resume(sim, random.Random(0))
    assert took < 5


def test_one_run_at_a_time_and_no_stale_lock(lab):
    with served(lab, HEATING) as sim:
        first = sim.launch()
        wait_for(sim.live)
        other = lab.write(
            "other.yaml", sim.bench.read_text(encoding="utf-8").replace("TCPIP::127.0.0.1", "TCPIP0::localhost")
        )
        brief = lab.write("brief.yaml", {"steps": [HEATING | {"settle": "0 s"}]})
        words = ("run", brief, "--bench", other, "--unattended")
        refused = lab.cli(*words)
        assert (refused.returncode, sim.live()) == (2, ["calibrator"])
        assert WINDOWS or holder_of_locks(lab) == first.pid
        assert f"process {holder_of_locks(lab)} of" in refused.stderr
        assert "still going" in lab.cli("resume", sim.folder()).stderr

        waiting = sim.launch(*words, "--wait")
        assert "Waiting" in waiting.stderr.readline()
        first.kill()
        first.communicate()
        assert ends_after(sim, waiting, 0)
        assert "All outputs are off" in min(lab.runs.glob("*/guardian.log")).read_text(encoding="utf-8")


def test_safe_and_probe_and_a_run_that_begins_by_making_safe(lab):
    import socket

    with served(lab.bench(instruments={"reference": {}}), HEATING | {"settle": "0 s"}) as sim:

        def switch_on():
            port = int(sim.keys["instruments"]["reference"]["resource"].split("::")[2])
            with socket.create_connection(("127.0.0.1", port)) as link:
                link.sendall(b"OUT 1 V, 0 HZ;OPER\n")
                wait_for(sim.live)

        switch_on()
        probed = lab.cli("probe", "--bench", sim.bench)
        assert (probed.returncode, sim.live()) == (0, ["reference"])
        assert "5730A" in probed.stdout
        assert (lab.cli("safe", "--bench", sim.bench).returncode, sim.live()) == (0, [])
        switch_on()
        ends_after(sim, sim.launch(stdout=subprocess.DEVNULL), 0)


def test_a_supply_set_by_hand_that_nobody_confirms_off_is_exit_4(lab):
    keys = {"item": "supply", "settle": "0 s", "points": ["1 A"], "tolerance": None}
    with served(lab, step("shunt-current", **keys)) as sim:
        done = lab.cli("run", lab.procedure_file, "--bench", sim.bench, stdin="\n\n")
    assert done.returncode == 4
    assert "supply is worked by hand" in done.stderr


def test_a_defective_item_is_refused_on_the_record(lab):
    with served(lab, HEATING, inspection=True) as sim:
        done = lab.cli("run", lab.procedure_file, "--bench", sim.bench, stdin="perhaps\nno\n")
        journal = (sim.folder() / "journal.jsonl").read_text(encoding="utf-8")
    assert (done.returncode, '"answer":"no"' in journal, '"output"' in journal) == (2, True, False)


def test_an_unattended_resume_goes_by_the_wiring_on_record(lab):
    pairs = [["calibrator", "scanner.101"], ["reference", "scanner.102"], ["zener", "scanner.103"], ["scanner", "dmm"]]
    first = step("substitution", settle="0 s", readings=2, points=["10 V"])
    second = step("substitution", settle="0 s", readings=2, points=["10 V"], standard="zener", switch={"standard": 103})

    def resumed_after_the_first(*steps):
        with served(lab, *steps) as sim:
            assert lab.cli("run", lab.procedure_file, "--bench", sim.bench, stdin="\n\n").returncode == 0
            journal = sim.folder() / "journal.jsonl"
            lines = journal.read_bytes().splitlines(keepends=True)
            done = next(place for place, line in enumerate(lines) if b'"comparison"' in line) + 3
            crash(journal.parent, done)
            return lab.cli("resume", journal.parent, "--unattended")

    assert resumed_after_the_first({"do": "connect", "join": pairs}, first, second, first).returncode == 0
    refused = resumed_after_the_first(first, second)
    assert (refused.returncode, "other wiring" in refused.stderr) == (2, True)

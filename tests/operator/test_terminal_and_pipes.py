"""Real processes against `calexec sim`, answered through a pseudo-terminal and through pipes."""

import json
import os
import re
import subprocess
import threading
from contextlib import suppress

import pytest

from calexec.cli.console import alarm
from lab import step
from processes import WINDOWS, posix
from served import served, wait_for
from technician import HANDHELD

READ = "Type the reading"
BY_HAND = HANDHELD | {"settle": "0 s", "readings": 2}
AUTOMATIC = step("substitution", settle="0 s", readings=2, points=["1 V", "10 V", "-1 V"], tolerance="0.1 %")
EITHER = pytest.mark.parametrize(
    "terminal", [pytest.param(True, marks=posix, id="pty"), pytest.param(False, id="pipe")]
)


class Console:
    """A process, and somebody who reads its prompts."""

    def __init__(self, sim, terminal, *words):
        self.text, self._seen = "", 0
        if terminal:
            import pty

            self.ours, self.theirs = pty.openpty()
            self._reading = self.ours
            self.process = sim.launch(*words, stdin=self.theirs, stderr=self.theirs, stdout=subprocess.DEVNULL)
        else:
            self.process = sim.launch(*words, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL)
            self.ours, self._reading = self.process.stdin.fileno(), self.process.stderr.fileno()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self):
        with suppress(OSError):
            while data := os.read(self._reading, 65536):
                self.text += data.decode(errors="replace")

    def expect(self, pattern):
        found = wait_for(lambda: re.compile(pattern).search(self.text, self._seen))
        self._seen = found.end()
        return found

    def press(self, keys):
        os.write(self.ours, keys.encode())

    def answer(self, pattern, *lines):
        """Confirm every prompt up to the one that matches. A reading that is not given is typed as expected."""
        for line in lines:
            while not re.search(pattern, prompt := self.expect(r"ACTION: (.*)\n|Run folder")[0]):
                assert prompt != "Run folder", self.text
                self._as_asked(prompt)
            self.press(f"{line}\n")

    def _as_asked(self, prompt):
        about = re.search(r"about (\S+ \S+)", prompt)
        self.press("accept\n" if "retry" in prompt else f"{about[1]}\n" if about else "\n")

    def kill(self):
        self.process.kill()
        self.process.wait()

    def finish(self):
        while (prompt := self.expect(r"ACTION: (.*)\n|Run folder")[0]) != "Run folder":
            self._as_asked(prompt)
        assert "Traceback" not in self.text
        return self.process.wait(30)


def run(sim, terminal):
    return Console(sim, terminal, "run", sim.lab.procedure_file, "--bench", sim.bench)


def results(sim):
    return json.loads((sim.folder() / "results.json").read_text(encoding="utf-8"))


@EITHER
def test_every_mistake_with_a_hand_read_meter(lab, technician, terminal):
    points = [{"nominal": f"{volts} V", "range": "6 V", "resolution": "1 mV"} for volts in (1, 2, 3, 4, 5)]
    with served(lab, BY_HAND | {"points": points}) as sim:
        console = run(sim, terminal)
        console.answer("Connect", "help", "stpo")
        console.answer(READ, "1.009", "back slipped", "1000m", "retry", "1.000", "1.001", "back", "1.000", "1.000")
        console.answer(READ, "1.400", "1.400", "1.400", "OL", "skip fuse", "stop lunch")
        assert (console.finish(), sim.live()) == (3, [])
        assert technician.resume(folder=sim.folder()).code == 1
    found = results(sim)
    assert [(each["setting"], each["verdict"]) for each in found["results"]] == [
        *((1, "pass"), (1.4, "fail"), (None, "fail"), (None, None), (5, "pass"))
    ]
    assert {each["why"] for each in found["amendments"]} >= {"slipped", "typed twice", "fuse"}
    assert console.text.index("PASS") < console.text.index("[2/5]")
    assert ("\x1b[1;31mFAIL" in console.text, "1/5 results" in console.text) == (terminal, terminal)


@posix
def test_behind_tee_the_keyboard_still_counts(lab):
    import pty

    high = BY_HAND | {"points": [{"nominal": "330 V", "range": "600 V", "resolution": "100 mV"}]}
    with served(lab, high) as sim:
        keys, terminal = pty.openpty()
        process = sim.launch("run", lab.procedure_file, "--bench", sim.bench, stdin=terminal)
        at_the_warning = ["no, wait", "later", "stop"]
        for prompt in (line for line in process.stderr if line.startswith("ACTION:")):
            assert sim.live() == []
            os.write(keys, f"{at_the_warning.pop(0) if 'DANGER' in prompt else ''}\n".encode())
        assert (process.wait(30), at_the_warning) == (3, [])


def test_the_alarm_reaches_the_terminal_when_tee_has_gone(lab, monkeypatch):
    monkeypatch.setattr("calexec.cli.console._TERMINAL", lab.folder / "terminal")
    monkeypatch.setattr("calexec.operator.keyboard.is_input", lambda: True)
    alarm(["supply was not confirmed off"])
    assert "!!  supply was not confirmed off" in (lab.folder / "terminal").read_text(encoding="ascii")


@posix
def test_a_key_pauses_and_a_stalled_terminal_does_not(lab):
    import termios

    with served(lab, AUTOMATIC | {"settle": "0.4 s"}) as sim:
        console = run(sim, True)
        modes = termios.tcgetattr(console.theirs)
        console.answer("Connect", "")
        console.expect("ON: calibrator")
        console.press("p")
        console.expect("will pause")
        console.expect("PASS")
        console.expect("ACTION: Paused")
        assert (sim.live(), termios.tcgetattr(console.theirs)) == ([], modes)
        termios.tcflow(console.theirs, termios.TCOOFF)
        console.press("\n\n")  # an Enter too many asks for no pause
        wait_for(lambda: (sim.folder() / "results.json").exists(), 60)
        assert (results(sim)["status"], sim.live()) == ("completed", [])
        termios.tcflow(console.theirs, termios.TCOON)
        assert console.process.wait(30) == 0


def test_a_kill_during_each_action(lab, technician, calexec):
    """Each process resumes what the one before it left, and is killed in its turn. What is not killed runs here."""
    terminal = not WINDOWS
    lab.bench({"calibrator": {"error": "-30 %"}}, instruments={"calibrator": {"certificate": None}})
    with served(lab, BY_HAND, AUTOMATIC | {"points": ["1 V"], "settle": "0.3 s"}) as sim:

        def kill(console, when):
            console.expect(when)
            console.kill()
            wait_for(lambda: not sim.live())

        def again(*words):
            return Console(sim, terminal, *(words or ["resume"]), sim.folder(), "--wait")

        console = run(sim, terminal)
        for lines, when in ((["3.301", "back"], READ), (["3.301", "retry"], "repeated"), (["skip"], READ + "|60 V")):
            console.answer(READ, *lines)
            kill(console, when)
            console = again()
        console.answer("Type retry", "accept")
        wait_for(sim.live)
        kill(console, "accepted")
        assert technician.resume([("is expected", "accept")], sim.folder()).code == 1
        for words in (("redo", "--only", "1", "--reason", "skipped"), ("redo", "--as-left", "--only", "2")):
            console = again(*words)
            console.answer(READ, "help")
            assert sim.live() == ["multi-product"]
            kill(console, "ACTION")
            assert technician.resume().code == 1
        assert sim.state()["harm"] == []
    found = [(each["state"], each["verdict"]) for each in results(sim)["results"]]
    assert found == [("as-found", "pass"), ("as-found", "pass"), (None, "fail"), ("as-left", "pass")]  # of another item
    assert calexec("verify", sim.folder()).code == 0


@posix
def test_a_kill_while_paused_or_undecided(lab, technician):
    with served(lab, AUTOMATIC | {"settle": "0.3 s", "tolerance": "0.001 ppm"}, on_fail="ask") as sim:
        console = run(sim, True)
        console.answer("Connect", "")
        wait_for(sim.live)
        console.press(" ")
        console.answer("did not pass", "accept")
        console.expect("ACTION: Paused")
        assert sim.live() == []
        console.kill()
        console = Console(sim, True, "resume", sim.folder(), "--wait")
        console.answer("Connect", "")
        console.expect("did not pass")
        assert sim.live() == []
        console.kill()
        outcome = technician.resume([("did not pass", "accept")], sim.folder())
        assert (outcome.code, len(results(sim)["results"])) == (1, 3)

import io
import threading
import time

import pytest

from calexec import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def wait_for(self, text):
        deadline = time.monotonic() + 30
        while text not in self.getvalue():
            assert time.monotonic() < deadline
            time.sleep(0.005)

    def line(self):
        shown = ""
        for text in self.getvalue().split("\r"):
            shown = text + shown[len(text) :]
        return shown.strip()


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(progress, "_PATIENCE", 0.0)
    monkeypatch.setattr(progress, "_TICK", 0.005)


def test_slow_work_is_shown_and_wiped_also_after_an_error(monkeypatch, impatient):
    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    with pytest.raises(KeyError), progress.working("Preflight"):
        for number in progress.counted(range(4)):
            with progress.working("A part of it"):
                terminal.wait_for(f"Preflight: {25 * number} %")
        raise KeyError
    assert terminal.line() == progress.status() == ""
    assert "part" not in terminal.getvalue() and "\n" not in terminal.getvalue()


def test_quick_work_shows_nothing(monkeypatch):
    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    monkeypatch.setattr(progress, "_PATIENCE", 600.0)
    with progress.working("Preflight"):
        assert progress.status() == ""
    assert terminal.getvalue() == ""


def test_a_pipe_and_a_live_display_are_left_alone(monkeypatch, impatient):
    before = set(threading.enumerate())
    monkeypatch.setattr("sys.stderr", io.StringIO())
    with progress.working("Preflight"):
        assert set(threading.enumerate()) <= before
    monkeypatch.setattr("sys.stderr", Terminal())
    with progress.lent(), progress.working("Monte Carlo"):
        assert set(threading.enumerate()) <= before
        assert progress.status().startswith("Monte Carlo: ")


def test_what_can_be_slow_says_so(calexec, lab, monkeypatch):
    begun, work = set(), progress._Work
    monkeypatch.setattr(progress, "_Work", lambda what, began: begun.add(what) or work(what, began))
    calexec("run", "ivd-step-down", "--simulate")
    assert {"Preflight", "Indexing the runs"} <= begun
    begun.clear()
    calexec("report", *lab.runs.glob("*/"), "--format", "pdf")
    assert "Making the report" in begun and "Reading the journal" not in begun
    calexec("verify", *lab.runs.glob("*/"))
    assert "Reading the journal" in begun

"""Scheduling once or for every night, and output that goes to a file or meets one that is open."""

import json
import os
import shlex
import subprocess
from datetime import date, datetime, time, timedelta
from pathlib import Path
from xml.etree import ElementTree

import pytest

from calexec.api.opening import open_run
from calexec.api.scheduling import next_day, weekdays
from lab import CALEXEC, step
from processes import WINDOWS, posix

ONE_POINT = step("shunt-current", points=["1 A"])


@pytest.fixture
def schedule(lab, calexec):
    def call(system, *flags):
        procedure, bench, job = lab.files(ONE_POINT)
        words = ("--at", "00:00", "--system", system, *(("--job", job) if job else ()), *flags)
        called = calexec("schedule", procedure, "--bench", bench, *words)
        assert called.code == 0, called.err
        return called

    return call


def written(lab, suffix):
    return (lab.folder / f"calexec-procedure.{suffix}").read_text(encoding="utf-8")


@pytest.mark.parametrize(("days", "at", "day"), [("", 15, 21), ("", 2, 22), ("mon", 2, 28), ("sun,fri", 15, 25)])
def test_the_next_day_that_fits(days, at, day):
    monday_noon = datetime(2026, 12, 21, 12)
    assert next_day(time(at), weekdays(days), monday_noon) == date(2026, 12, day)


def test_once_names_its_day_to_each_scheduler(lab, schedule):
    day = date.today() + timedelta(days=1)
    for system in ("systemd", "windows"):
        assert f"once, on {day} at 00:00" in schedule(system, "--once").out
    assert f"OnCalendar={day} 00:00:00\n" in written(lab, "timer")
    task = ElementTree.parse(lab.folder / "calexec-procedure.xml")
    assert [trigger.findtext("{*}StartBoundary") for trigger in task.find("{*}Triggers")] == [f"{day}T00:00:00"]
    assert (task.find(".//{*}ScheduleByWeek"), task.findtext(".//{*}Priority")) == (None, "4")


@posix
def test_once_for_cron_does_not_come_again_next_year(lab, schedule):
    day = date.today() + timedelta(days=1)
    schedule("cron", "--once")
    assert written(lab, "cron").startswith(f'0 0 {day.day} {day.month} * [ "$(date +\\%Y)" = {day.year} ] && ')


@pytest.mark.parametrize("once", [False, True])
@pytest.mark.parametrize("job", [{"certificate": "K-17"}, {"item": {"certificate": "K-17"}}])
def test_only_a_single_run_keeps_the_certificate_number(lab, schedule, calexec, job, once):
    lab.job(**job, issued="2026-12-21", operator="Ada", ambient={"temperature": "23 °C"})
    warned = schedule("systemd", *["--once"] * once).err
    assert ("number (K-17)" in warned, "the job's 23 °C" in warned) == (not once, not once)
    words = shlex.split(written(lab, "service").partition("ExecStart=")[2].splitlines()[0])
    assert calexec(*words[words.index("run") :], "--simulate").code == 0
    kept = open_run(next(lab.runs.glob("*/journal.jsonl")).parent).job
    assert (kept.all_items[0].certificate, kept.issued) == (("K-17", date(2026, 12, 21)) if once else (None, None))
    assert kept.operator == "Ada"


def test_a_code_page_without_omega_gets_ohm(lab):
    procedure, bench, _ = lab.files(ONE_POINT | {"title": "1 Ω, 5 µA, Ж"})
    done = subprocess.run(
        [*CALEXEC, "run", procedure, "--bench", bench, "--simulate", "--runs", lab.runs],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
    )
    assert (done.returncode, r"1 ohm, 5 µA, \u0416" in done.stderr.decode("cp1252")) == (0, True)


def test_history_takes_any_date(lab, calexec):
    lab.run(ONE_POINT)
    for first, last, count in (("1970-01-01", "9999-12-31", 1), ("0001-01-01", "1969-12-31", 0)):
        called = calexec("history", "--simulated", "--json", "--since", first, "--until", last)
        assert len(json.loads(called.out)["runs"]) == count


def test_a_file_that_is_open_elsewhere_is_named_and_nothing_is_lost(lab, calexec, monkeypatch):
    folder = lab.run(ONE_POINT).run.folder
    results, before = folder / "results.json", (folder / "results.json").read_bytes()
    (folder / "report.html").unlink()

    def as_on_windows(draft, path):
        if path == results:
            raise PermissionError(13, "Access is denied")
        os.replace(draft, path)  # noqa: PTH105

    with results.open("rb"), monkeypatch.context() as patch:
        if not WINDOWS:
            patch.setattr(Path, "replace", as_on_windows)
        called = calexec("resume", folder)
    assert called.code == 3
    assert "results.json could not be written: it is open in another program" in called.err
    assert (results.read_bytes(), (folder / "report.html").exists()) == (before, True)
    assert not list(folder.glob("*.part"))
    assert calexec("resume", folder).code == 0

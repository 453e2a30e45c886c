"""Ambient readings on the record and in the budget, and the limits that they must keep."""

import json
import math
import sys
import time
from contextlib import nullcontext
from dataclasses import replace
from datetime import datetime, timedelta

import pytest
from pytest import approx

from calexec.api.opening import open_run
from calexec.api.running import RunOptions, resume, start
from calexec.events import PointDone
from calexec.files.errors import InputError
from calexec.report.formats.render import render
from lab import line, step
from served import served

POINTS = step("shunt-current", settle="0 s", readings=2, points=["1 A", "-1 A"], tolerance=None)
COEFFICIENT = {
    "shunt-1a": {"temperature": {"reference": "23 °C", "baths": None, "coefficient": "10 ppm/K", "within": None}}
}
LOGGER = {"file": "room.csv", "within": "0.2 K"}
NARROW = {"temperature": ["22 °C", "24 °C"]}


def log(lab, *rows, anew=False):
    """Each row: seconds from now, the temperature, and the humidity."""
    path = lab.folder / "room.csv"
    text = "Time;Temperature / °C;Humidity / %\n" if anew or not path.exists() else path.read_text(encoding="utf-8")
    for seconds, *cells in rows:
        text += ";".join(map(str, [f"{datetime.now() + timedelta(seconds=seconds):%Y-%m-%d %H:%M:%S}", *cells])) + "\n"
    path.write_text(text, encoding="utf-8")


def after_points(**actions):
    """Options for a run during which something happens after the `first` or the `second` point."""

    def follow(event):
        if isinstance(event, PointDone):
            actions.get(("first", "second")[event.index], lambda: None)()

    return RunOptions(unattended=True, display=lambda watched: follow)


def temperature_term(result):
    """The shunt's relative change, and its half-width."""
    term = line(result, "shunt-1a temperature")
    return term.estimate, term.u * math.sqrt(3)


@pytest.fixture
def sim(lab):
    with served(
        lab.bench(noise=False, ambient=LOGGER, standards=COEFFICIENT),
        POINTS,
        ambient_limits={"temperature": ["20 °C", "26 °C"]},
    ) as sim:
        yield sim


def test_every_point_has_the_whole_span_and_the_record_needs_no_logger(lab, sim, calexec):
    log(lab, (-4000, 21.0, 30), (-300, 24.0, 40))
    options = after_points(second=lambda: log(lab, (-200, 25.0, 50), (-100, 24.4, 44)))
    run = start(lab.procedure_file, sim.bench, options, runs=lab.runs, flags={"temperature": "20 °C"}).run
    assert [each.temperature for each in run.ambient_log] == [24.0, 25.0, 24.4]
    assert run.job.ambient.model_dump() == {"temperature": 24.5, "within": 0.7, "humidity": 0.45}
    assert [temperature_term(result) for result in run.results] == [approx((15e-6, 7e-6))] * 2

    assert all(text in render(run, "html").decode() for text in ("(24.5 ± 0.7)", "(45 ± 5)"))

    (lab.folder / "room.csv").unlink()
    assert open_run(run.folder).results == run.results
    assert calexec("verify", run.folder).code == 0
    stored = json.loads((run.folder / "results.json").read_text(encoding="utf-8"))["ambient"]
    assert (stored["within"], len(stored["log"])) == (0.7, 3)


def test_what_was_measured_as_the_room_left_its_limits_is_measured_again(lab, sim, monkeypatch):
    def sound_reading_between_the_points():
        time.sleep(1)  # the logger's times are whole seconds
        log(lab, (0, 25.4, 40))

    log(lab, (-300, 25.0, 40))
    options = after_points(first=sound_reading_between_the_points, second=lambda: log(lab, (5, 26.5, 40)))
    stopped = start(lab.procedure_file, sim.bench, options, runs=lab.runs)
    assert (stopped.code, [result.nominal for result in stopped.run.results], sim.live()) == (3, [1], [])
    assert "reaches 26.5 °C, outside its limits of 20 °C to 26 °C" in stopped.run.message
    assert "außerhalb ihrer Grenzen" in render(stopped.run, "html", "de").decode()
    assert stopped.run.amendments[0].results[0].nominal == -1

    monkeypatch.chdir(lab.runs)  # the logger is found from anywhere
    with pytest.raises(InputError, match="outside its limits"):
        resume(stopped.run.folder, RunOptions(unattended=True))
    log(lab, (0, 22.0, 40), anew=True)
    run = resume(stopped.run.folder, RunOptions(unattended=True)).run
    assert run.results[0] == stopped.run.results[0]
    assert [temperature_term(result) for result in run.results] == [approx((22e-6, 4e-6)), approx((-10e-6, 2e-6))]
    assert (run.job.ambient.temperature, run.job.ambient.within) == (23.7, 1.9)


def test_a_logger_that_falls_silent_stops_a_run_in_its_wait(lab):
    alive = lab.write("alive", "")
    script = "import os, sys; print('23.1 45') if os.path.exists('alive') else sys.exit('no probe')"
    logger = {"command": [sys.executable, "-S", "-c", script], "within": "0 K", "every": "0.1 s", "max_age": "2 s"}
    options = RunOptions(True, display=lambda watched: lambda event: sim.live() and alive.unlink(missing_ok=True))
    with served(lab.bench(ambient=logger), POINTS | {"settle": "10 min"}) as sim:
        stopped = start(lab.procedure_file, sim.bench, options, runs=lab.runs)
        assert (stopped.code, sim.live()) == (3, [])
    assert "The ambient logger failed: the logger's command ended with 1. no probe" in stopped.run.message
    assert {(each.temperature, each.humidity) for each in stopped.run.ambient_log} == {(23.1, 0.45)}


def test_the_twin_stands_in_the_room_that_the_logger_shows(lab):
    log(lab, (-10, 33.0, 40))
    run = lab.bench(noise=False, ambient=LOGGER, standards=COEFFICIENT).run(POINTS).run
    typed = lab.job(ambient={"temperature": "33 °C", "within": "0.2 K"})
    expected = typed.bench(noise=False, standards=COEFFICIENT).run(POINTS).run
    assert (len(run.ambient_log), len(run.results)) == (1, len(expected.results))
    assert all(replace(a, attempt=b.attempt) == b for a, b in zip(run.results, expected.results, strict=True))


@pytest.mark.parametrize(("seconds", "words"), [(-1000, "stale"), (3600, "in the future")])
def test_a_reading_that_is_not_of_now_is_refused_or_set_aside(lab, calexec, seconds, words):
    log(lab, (seconds, 30.0, 40))
    lab.job(ambient={"temperature": "22 °C"})
    procedure, bench, _ = lab.bench(ambient=LOGGER).files(POINTS)
    for command in (["check"], ["run"], ["run", "--simulate"], ["schedule", "--at", "02:00"]):
        called = calexec(*command, procedure, "--bench", bench)
        assert (called.code, words in called.err, "bench.yaml:" in called.err) == (2, True, True)
    assert not lab.runs.exists()
    run = lab.run(POINTS, override="read from the wall").run
    assert (run.job.ambient.temperature, run.ambient_log) == (22, ())
    assert run.overrides == ("the ambient logger gave no reading that could be used. Reason: read from the wall",)


def test_only_a_real_run_needs_the_logger_to_be_there(lab, calexec):
    procedure, bench, _ = lab.bench(ambient=LOGGER).files(POINTS, ambient_limits=NARROW)
    for command, code in ((["check"], 0), (["run", "--simulate"], 0), (["run"], 2)):
        called = calexec(*command, procedure, "--bench", bench)
        assert (called.code, "room.csv cannot be read" in called.err) == (code, True)


@pytest.mark.parametrize(
    ("ambient", "procedure", "laboratory", "words"),
    [
        ({"temperature": "23.5 °C", "within": "0.5 K"}, NARROW, None, None),
        ({"temperature": "23.5 °C", "within": "0.6 K"}, NARROW, None, "procedure.yaml:.* reaches 24.1 °C"),
        ({"temperature": "21 °C"}, {"temperature": ["18 °C", "28 °C"]}, NARROW, "bench.yaml:.* reaches 21 °C"),
        ({"humidity": "61 %"}, None, {"humidity": ["20 %", "60 %"]}, "humidity reaches 61 %"),
        ({}, {"humidity": [20, 60]}, None, r"like \[20 %, 60 %\]"),
    ],
)
def test_typed_figures_keep_both_sets_of_limits(lab, ambient, procedure, laboratory, words):
    lab.bench(laboratory={"ambient_limits": laboratory}).job(ambient=ambient)
    settings = {"ambient_limits": procedure} if procedure else {}
    with pytest.raises(InputError, match=words) if words else nullcontext():
        assert lab.run(POINTS, **settings).code == 0


def test_limits_on_what_nobody_knows_refuse_a_real_run(lab, calexec):
    procedure, bench, _ = lab.files(POINTS, ambient_limits=NARROW)
    called = calexec("run", procedure, "--bench", bench)
    assert (called.code, "give the temperature in the job" in called.err) == (2, True)


def test_redo_takes_a_point_that_failed_only_when_the_room_was_known(lab, calexec):
    """10 ppm/K: it is measured at 23 °C, and the middle of the room's span comes to 28 °C, which is 50 ppm."""
    tight = POINTS | {"points": [{"nominal": "1 A", "tolerance": "30 ppm"}, "-1 A"]}
    log(lab, (-300, 23.0, 40))
    lab.bench({"calibrator": {"error": "0 ppm"}}, noise=False, ambient=LOGGER, standards=COEFFICIENT)
    with served(lab, tight) as sim:
        options = after_points(second=lambda: log(lab, (-100, 33.0, 40)))
        run = start(lab.procedure_file, sim.bench, options, runs=lab.runs).run
        assert run.results[0].verdict == "fail"
        log(lab, (0, 23.0, 40), anew=True)
        assert calexec("redo", run.folder, "--failed", "--reason", "The door was open", "--unattended").code == 0
    assert [(each.point, each.results[0].verdict) for each in open_run(run.folder).amendments] == [(0, "fail")]

"""Part of a procedure, measuring again, and results as found and as left."""

import json
import shutil
from datetime import timedelta
from itertools import count
from pathlib import Path
from statistics import fmean

import pytest
from pytest import approx

from calexec.api.opening import open_run
from calexec.api.verification import verify
from calexec.archive import history
from calexec.errors import Refused
from calexec.events import now
from calexec.files.models.job import Job
from calexec.program.selection import Selection
from calexec.record.results_json import results_text
from calexec.record.revision import revised
from calexec.report.formats.render import render
from crashes import crash
from lab import step
from technician import HANDHELD, amendments, verdicts

READ = "Type the reading"
ONCE = HANDHELD | {"readings": 1}
CONNECT = {"do": "connect", "join": [["reference", "dmm"]]}
SHORT, REMOVE = ({"do": "tell", "text": text} for text in ("Short the input", "Remove the short"))
LADDER = {
    "do": "repeat",
    "title": "Ladder, DC",
    "points": ["1 V", "100 V", "10 V"],
    "steps": [
        {"do": "tell", "text": "Next is {point}"},
        {"do": "set", "source": "reference", "id": "given"},
        {"do": "measure", "meter": "dmm", "id": "seen"},
        {"do": "compute", "model": "given", "setting": "seen", "tolerance": "100 ppm"},
    ],
}
FIRST = step("substitution", id="first", title=None, points=["1 V", "10 V"])
SUM = {"do": "compute", "title": "Sum", "model": "first", "nominal": "10 V"}


def chosen(lab, *steps, only=(), skip=()):
    return [task.index + 1 for task in Selection(only, skip).tasks(lab.program(*steps))]


@pytest.mark.parametrize(
    ("only", "skip", "points"),
    [
        (["13"], [], [1, 10, 11, 12, 13]),
        (["5, 13-13"], [], [1, 2, 3, 4, 5, 10, 11, 12, 13]),
        (["ladder, dc"], ["9"], [*range(1, 6), *range(10, 14)]),
        (["first"], [], [14, 15]),
        (["Sum"], [], [14, 15, 16]),
        (["Sum"], ["14"], [15, 16]),
        ([], ["9"], [*range(1, 6), *range(10, 17)]),
        ([], ["Ladder, DC", "Sum"], [14, 15]),
        ([], ["first"], [*range(1, 17)]),
    ],
)
def test_a_selection_brings_what_it_needs(lab, only, skip, points):
    assert chosen(lab, CONNECT, LADDER, FIRST, SUM, only=only, skip=skip) == points


def test_a_zero_comes_with_its_short_and_a_method_with_what_leads_up_to_it(lab):
    zero, last = {"do": "zero", "meter": "dmm", "level": "10 V"}, {"do": "measure", "meter": "dmm", "level": "10 V"}
    given = {"do": "set", "source": "reference", "level": "10 V"}
    assert chosen(lab, CONNECT, SHORT, zero, REMOVE, given, last, last, only=["7"]) == [1, 2, 3, 4, 5, 7]
    assert chosen(lab, SHORT, ONCE, REMOVE, {"do": "wait", "time": "1 s"}, FIRST, only=["7"]) == [4, 5, 7]


@pytest.mark.parametrize("text", ["0", "3", "2-1", "frist", "", "1,,2", "-1", "1-", "9" * 30])
def test_a_selection_that_names_nothing_is_refused(lab, text):
    with pytest.raises(Refused, match="--only"):
        chosen(lab, FIRST, only=[text])


def test_check_lists_the_numbers_and_run_takes_them(lab, calexec):
    procedure, bench, _ = lab.files(FIRST, SUM)
    assert "  2  substitution, 10 V DC\n  3  Sum" in calexec("check", procedure, "--bench", bench, "--skip", "1").out
    done = calexec("run", procedure, "--bench", bench, "--simulate", "--only", "2", "--json")
    printed = json.loads(done.out)
    assert (done.code, printed["partial"], [each["point"] for each in printed["results"]]) == (0, True, [1])
    assert "=> 10 V, DC: value" in done.err and "% of tolerance  PASS" in done.err
    assert calexec("run", procedure, "--bench", bench, "--simulate", "--skip", "1-3").code == 2
    assert "Not skipped" in calexec("run", procedure, "--bench", bench, "--simulate", "--skip", "first").err


def test_a_partial_run_resumes_as_partial_and_a_redo_can_complete_it(technician):
    technician.run(ONCE, only=["2"], script=[(READ, "stop")])
    resumed = technician.resume().run
    assert ([each.point for each in resumed.results], resumed.partial, resumed.status) == ([1], True, "completed")
    assert technician.redo("1", reason="wanted after all").run.partial is False


def test_redo_replaces_results_and_keeps_the_old_ones_on_record(technician):
    technician.run(ONCE, script=[(READ, "3.39"), (READ, "33.01")])
    outcome = technician.redo(failed=True, reason="a typo")
    assert ([each.setting for each in outcome.run.results], outcome.code) == ([3.3, 33.01], 0)
    (amendment,) = outcome.run.amendments
    assert (amendment.kind, amendment.who, amendment.why) == ("replaced", "B. Second", "a typo")
    assert [(each.setting, each.verdict) for each in amendment.results] == [(3.39, "fail")]
    assert all(text in render(outcome.run, "html").decode() for text in ("3.390", "a typo", "B. Second"))
    assert results_text(open_run(technician.folder)) == results_text(outcome.run)
    assert "The stored results and results.json are unchanged." in verify(technician.folder)


def test_what_builds_on_a_point_is_measured_again_and_nothing_else(technician):
    technician.run(CONNECT, LADDER, FIRST, SUM)
    assert [point for _, point, _ in amendments(technician.redo("15", reason="noise"))] == [14, 15]
    outcome = technician.redo("13", reason="noise")
    assert [point for _, point, _ in amendments(outcome)] == [14, 15, 12]
    assert technician.asked("DANGER") == []
    *_, ten_volts, computed = outcome.run.results
    assert computed.value == ten_volts.value


def test_as_left_follows_as_found(technician):
    technician.run(ONCE, script=[(READ, "3.39"), (READ, "33.01")])
    outcome = technician.redo("1", as_left=True, reason="R12 trimmed", script=[(READ, "3.31")])
    found = [("as-found", 3.39), ("as-found", 33.01)]
    assert [(each.state, each.setting) for each in outcome.run.results] == [*found, ("as-left", 3.31)]
    assert (outcome.code, amendments(outcome)) == (0, [("adjusted", None, "R12 trimmed")])
    again = technician.redo("1", reason="a typo")
    assert [(each.state, each.setting) for each in again.run.results] == [*found, ("as-left", 3.3)]
    assert list(verify(technician.folder))


def test_a_stopped_redo_resumes(technician):
    technician.run(ONCE, script=[(READ, "3.39")])
    stopped = technician.redo(as_left=True, script=[(READ, "3.31"), (READ, "stop")])
    assert (stopped.run.status, stopped.run.points_finished) == ("interrupted", 1)
    with pytest.raises(Refused, match="resume"):
        technician.redo("1", reason="too soon")
    outcome = technician.resume()
    assert (verdicts(outcome), len(technician.asked(READ))) == (["fail", "pass", "pass", "pass"], 1)


def test_a_redo_that_is_refused_at_the_bench_leaves_the_run_finished(technician, monkeypatch):
    before = technician.run(ONCE).run

    def absent(*arguments):
        raise Refused("multi-product does not answer.")

    monkeypatch.setattr("calexec.execution.runner.Runner._secure_the_rest", absent)
    refused = technician.redo(as_left=True)
    assert (refused.code, refused.run.status, refused.run.results) == (2, "completed", before.results)
    assert list(verify(technician.folder))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--only", "1"), "--reason"),
        (("--only", "1", "--reason", " "), "--reason"),
        (("--reason", "why"), "--only"),
        (("--failed", "--reason", "why"), "None of these"),
        (("--only", "9", "--reason", "why"), "from 1 to 2"),
    ],
)
def test_a_redo_that_is_unclear_touches_nothing(lab, calexec, words, message):
    journal = lab.run(FIRST).run.folder / "journal.jsonl"
    before, done = journal.read_bytes(), calexec("redo", journal.parent, *words)
    assert (done.code, message in done.err, journal.read_bytes()) == (2, True, before)


def test_the_journal_may_end_anywhere_in_these_actions(technician):
    script = [(READ, "3.302"), (READ, "back"), (READ, "retry"), ("60 V", "back"), ("60 V", "skip")]
    technician.run(HANDHELD | {"readings": 2}, script=script)
    technician.redo("2", reason="skipped")
    technician.redo(as_left=True)
    journal = technician.folder / "journal.jsonl"
    lines = journal.read_bytes().splitlines(keepends=True)
    stored = {path: path.read_bytes() for path in technician.folder.glob("results/*")}
    cuts = [n + 1 for n, line in enumerate(lines) if json.loads(line)["event"] in ("amended", "redo", "done")]
    first_redo, as_left = (n + 1 for n, line in enumerate(lines) if b'"event":"redo"' in line)
    for cut in cuts:
        journal.write_bytes(b"".join(lines))
        for path in (*technician.folder.glob("results.json"), *technician.folder.glob("results/*")):
            path.unlink()
        for path, data in stored.items():
            path.write_bytes(data)
        crash(technician.folder, cut, torn=lines[cut][:20])
        run = technician.resume().run
        assert (run.status, len(run.results)) == ("completed", 4 if cut >= as_left else 2)
        assert run.results[0].setting == 3.3 and (cut < first_redo or run.results[1].setting == 33)


def surprises(lab):
    ((_, trend),) = history.trends(lab.runs, "3.3 V", None, history.Filter(simulated=True))
    return [
        (round(sample.y, 2), bool(surprise)) for sample, surprise in zip(trend.samples, trend.surprises, strict=True)
    ]


@pytest.fixture
def hour_by_hour(monkeypatch):
    hours = count()
    monkeypatch.setattr("calexec.api.running.now", lambda: now() + timedelta(hours=next(hours)))


def test_history_takes_an_adjustment_as_a_new_start(lab, technician, hour_by_hour):
    for _ in range(3):
        technician.run(ONCE, script=[(READ, "3.39"), (READ, "33.9")])
    assert not any("inconsistent" in note for note in technician.redo("1", as_left=True).notes)
    assert technician.run(ONCE).notes == []  # nor at 33 V, which was not measured as left
    assert "inconsistent" in technician.run(ONCE, script=[(READ, "3.39")]).notes[0]
    assert surprises(lab) == [*[(0.09, False)] * 3, (0, False), (0, False), (0.09, True)]
    lab.job(state="as-left")
    assert technician.run(ONCE, script=[(READ, "3.2")]).notes == []


def three_items(lab, driver, **hidden):
    keys = [{"driver": driver} | ({} if driver == "manual" else {"resource": f"GPIB0::2{n}::INSTR"}) for n in "567"]
    lab.job(items=[each | {"name": f"m{n}", "serial": f"S{n}"} for n, each in enumerate(keys, 1)])
    lab.bench(hidden or None)
    return {key: value for key, value in HANDHELD.items() if key != "item"}


def by_item(outcome):
    return {name: [each.verdict for each in outcome.run.results if each.item == name] for name in ("m1", "m2", "m3")}


def test_ol_and_back_among_several_hand_read_items(lab, technician):
    script = [("reading of m1", "3.301"), ("reading of m2", "back"), ("reading of m1", "3.3"), ("reading of m2", "OL")]
    outcome = technician.run(three_items(lab, "manual"), script=script)
    assert by_item(outcome) == {"m1": ["pass", "pass"], "m2": ["fail", "pass"], "m3": ["pass", "pass"]}
    assert by_item(technician.redo(failed=True, reason="lead"))["m2"] == ["pass", "pass"]


def test_one_broken_item_among_several(lab, technician):
    procedure = three_items(lab, "keysight-34401a", m2={"error": "-30 %"})
    procedure["points"] = ["3.3 V", "5 V"]
    outcome = technician.run(procedure, script=[("m2 reads", "accept"), ("m2 reads", "skip")])
    assert by_item(outcome) == {"m1": ["pass", "pass"], "m2": ["fail", None], "m3": ["pass", "pass"]}
    assert outcome.run.results[1].setting == approx(2.31, rel=1e-3)
    left = technician.redo(as_left=True, items=["m1", "m2", "m3"], script=[("m2 reads", None), ("m2 reads", None)])
    assert by_item(left) == {"m1": ["pass"] * 4, "m2": ["fail", None, None, None], "m3": ["pass"] * 4}


def test_part_of_a_procedure_needs_only_its_own_instruments(lab, technician):
    lab.bench(faults=[{"kind": "dead", "instrument": "scanner", "at": 1}])
    assert technician.run(ONCE, FIRST).code == 2
    assert verdicts(technician.run(ONCE, FIRST, skip=["first"])) == ["pass", "pass"]
    assert technician.redo("1", reason="a typo").code == 0


def test_a_run_of_format_1_can_be_redone(lab, calexec):
    folder = shutil.copytree(Path(__file__).parents[1] / "samples" / "format-1" / "every-method", lab.runs / "old")
    before = open_run(folder).results
    done = calexec("redo", folder, "--as-left", "--only", before[0].point + 1, "--json")
    states = [each["state"] for each in json.loads(done.out)["results"]]
    adjusted = [each for each in before if each.item == before[0].item]
    assert states.count("as-found") >= len(adjusted) and None in states  # the other items were not adjusted
    assert (len(states) > len(before), states[-1], calexec("verify", folder).code) == (True, "as-left", 0)


def test_a_later_day_has_its_own_temperature_or_says_that_it_has_not(lab, calexec, monkeypatch):
    """The shunt is 100 ppm/K, and the simulated room is as typed: with the old figure, 3 K would be 300 ppm."""
    lab.bench(standards={"shunt-1a": {"temperature": {"coefficient": "100 ppm/K", "reference": "23 °C"}}})
    lab.job(ambient={"temperature": "23 °C", "within": "0.5 K", "humidity": "40 %"})
    with monkeypatch.context() as earlier:
        earlier.setattr("calexec.api.running.now", lambda: now() - timedelta(days=2))
        folder = lab.run(step("shunt-current", points=["1 A", "-1 A"])).run.folder

    def redo(*flags):
        return json.loads(calexec("redo", folder, "--only", "2", "--reason", "why", "--json", *flags).out)

    def drop():
        return min(fmean(each.values) for each in open_run(folder).series)

    (kept, again), cold = redo()["results"], drop()
    assert (kept["warnings"], ["not read again" in text for text in again["warnings"]]) == ([], [True, True])
    assert calexec("redo", folder, "--as-left", "--temperature", "230 °C").code == 2
    printed = redo("--temperature", "26 °C", "--humidity", "50 %")
    assert (printed["results"][0], printed["results"][1]["warnings"]) == (kept, [])
    assert printed["ambient"] == {"temperature": 24.5, "within": 2.0, "humidity": 0.45, "log": []}
    run = open_run(folder)
    assert (printed["results"][1]["value"], drop()) == approx((again["value"], cold * 1.0003), rel=5e-5)
    (part,) = revised(run, Job(ambient=lab.program().job.ambient), None, {}).values()
    assert (part.job.ambient, calexec("verify", folder).code) == (run.job.ambient, 0)

"""Each segment of a run has its own person, date and overrides, and each item its own adjustments."""

import json
import shutil
from datetime import date, timedelta

import pytest

from calexec import load_run
from calexec.archive.register import Register
from calexec.errors import Refused
from calexec.events import now
from calexec.record.items import narrowed
from calexec.report.content.view import View
from crashes import crash, lines
from report.meter_lab import METER, THREE, measure, pages, text
from technician import HANDHELD

NUMBERED = {"laboratory": {"numbers": "K-#", "second_person": True}}
UNNUMBERED = THREE | {"items": [METER | {"serial": f"S{n}"} for n in (1, 2, 3)]}
SECOND_IS_OFF = {"simulation": {"parts": {"item-2": {"error": "0.2 %"}}}}


@pytest.fixture
def days_later(monkeypatch):
    def move(days):
        for module in ("running", "redoing"):
            monkeypatch.setattr(f"calexec.api.{module}.now", lambda: now() + timedelta(days=days))

    return move


@pytest.fixture
def home(lab):
    return lab.runs / "certificates" / "simulated"


def states(folder):
    return [(result.item, result.point + 1, result.state) for result in load_run(folder).results]


def test_an_override_covers_only_what_it_set_aside(lab, calexec, days_later):
    due = {"instruments": {"zork": {"certificate": {"due": str(date.today() + timedelta(days=100))}}}}
    narrow = {"temperature": ["20 °C", "21 °C"]}
    folder = measure(lab, calexec, "--override", "The cooling is under repair", bench=due, ambient_limits=narrow)
    again = "redo", folder, "--only", "1", "--reason", "A loose lead"
    assert calexec(*again).code == 0

    days_later(300)
    refused = calexec(*again, "--temperature", "20.5 °C")
    assert (refused.code, "overdue" in refused.err) == (2, True)
    assert calexec(*again, "--temperature", "20.5 °C", "--override", "Checked in house").code == 0
    reasons = [("overdue" in each, each.partition("Reason: ")[2]) for each in load_run(folder).overrides]
    assert reasons == [(False, "The cooling is under repair"), (True, "Checked in house")]


def test_an_override_keeps_its_own_reason(lab, calexec):
    points = [{"nominal": "10 V", "value": "10.00001 V", "U": "1 ppm"}]
    bench = {"instruments": {"zork": {"specification": None, "certificate": {"points": points}}}}
    steps = [{"do": "direct-comparison", "standard": "zork", "resolution": "1 mV", "points": ["10 V", "5 V"]}]
    folder = measure(lab, calexec, "--only", "1", bench=bench, steps=steps)
    assert calexec("redo", folder, "--only", "2", "--reason", "Add 5 V", "--override", "Agreed").code == 0
    assert calexec("redo", folder, "--only", "1", "--reason", "A loose lead").code == 0
    assert [each.partition("Reason: ")[2] for each in load_run(folder).overrides] == ["Agreed"]


def test_a_clock_that_is_behind_the_record_is_refused(lab, calexec, days_later):
    folder = measure(lab, calexec)
    days_later(-3)
    refused = calexec("redo", folder, "--as-left")
    assert (refused.code, "clock" in refused.err) == (2, True)
    assert calexec("redo", folder, "--as-left", "--override", "It was wrong then").code == 0
    assert "clock" in load_run(folder).overrides[0]


def test_whoever_resumes_has_measured(lab, calexec, home):
    folder = measure(lab, calexec, bench=NUMBERED, job={"certificate": None})
    crash(folder, next(n for n, line in enumerate(lines(folder), 1) if b'"event":"done"' in line))
    assert json.loads(calexec("resume", folder, "--operator", "B. Head", "--json").out)["operators"] == [
        "A. Tech",
        "B. Head",
    ]
    assert "second person" in calexec("issue", folder, "--by", "b head").err
    assert calexec("issue", folder, "--by", "C. Third").code == 0
    assert "A. Tech" in text(home / "K-1.pdf") and "B. Head" in text(home / "K-1.pdf")


@pytest.mark.parametrize("which", [("--failed",), ("--item", "S2")])
def test_only_the_adjusted_item_is_certified_as_adjusted(lab, calexec, home, which):
    folder = measure(lab, calexec, job=UNNUMBERED, bench=NUMBERED | SECOND_IS_OFF)
    calexec("issue", folder, "--by", "B. Head")
    refused = calexec("redo", folder, "--as-left", "--reason", "Trimmed")
    assert (refused.code, "--item" in refused.err) == (2, True)
    calexec("redo", folder, "--as-left", "--reason", "Trimmed", *which)
    assert {(item, state) for item, _, state in states(folder)} == {
        ("item-1", None),
        ("item-2", "as-found"),
        ("item-2", "as-left"),
        ("item-3", None),
    }
    assert calexec("issue", folder, "--by", "B. Head").code == 0
    issued = [(entry.serial, entry.replaces) for entry in Register(home).certificates]
    assert issued == [("S1", None), ("S2", None), ("S3", None), ("S2", "K-2")]
    untouched = calexec("report", folder, "--item", "S1", "--format", "dcc").out
    assert "Trimmed" not in untouched and "afterAdjustment" not in untouched


def test_results_from_before_the_last_adjustment_are_not_as_left(lab, calexec, home):
    folder = measure(lab, calexec)
    calexec("redo", folder, "--as-left", "--reason", "First trim")
    calexec("redo", folder, "--as-left", "--only", "1", "--reason", "Second trim")
    assert [each[1:] for each in states(folder)] == [(1, "as-found"), (2, "as-found"), (1, "as-left")]
    calexec("issue", folder, "--by", "B. Head")
    assert "only some points were measured again" in text(home / "C-1.pdf")


def test_a_run_stays_partial_while_as_found_lacks_points(lab, calexec):
    folder = measure(lab, calexec, "--only", "1")
    calexec("redo", folder, "--as-left")
    calexec("redo", folder, "--only", "2", "--reason", "The rest")
    assert [each[1:] for each in states(folder)] == [(1, "as-found"), (1, "as-left"), (2, "as-left")]
    assert load_run(folder).partial


def test_runs_of_the_same_name_are_told_apart(lab, calexec, home, monkeypatch):
    moment = now()
    monkeypatch.setattr("calexec.api.running.now", lambda: moment)
    first = measure(lab, calexec).rename(lab.folder / "from-the-first")
    second = measure(lab, calexec, job={"certificate": "C-2", "item": {"serial": "S2"}})
    first = shutil.move(first, lab.runs / f"{second.name}-other")
    assert load_run(first).id == load_run(second).id
    for folder in (first, second):
        assert (calexec("issue", folder, "--by", "B. Head").code, calexec("verify", lab.runs).code) == (0, 0)
    assert [(entry.serial, entry.replaces) for entry in Register(home).certificates] == [("S1", None), ("S2", None)]
    assert calexec("verify", first).code == calexec("verify", second).code == 0


def test_one_document_holds_every_item_unless_one_is_named(lab, calexec):
    folder = measure(lab, calexec, job=THREE)

    def serials(*item):
        calexec("report", folder, "--format", "pdf", "--output", "all.pdf", *item)
        documents = " ".join(pages(lab.folder / "all.pdf")), calexec("report", folder, "--format", "dcc", *item).out
        return [[serial for serial in ("S1", "S2", "S3") if serial in each] for each in documents]

    assert (serials(), serials("--item", "S2")) == ([["S1", "S2", "S3"]] * 2, [["S2"]] * 2)


@pytest.fixture
def by_hand(lab, technician):
    """Two meters that are read by hand, and a step for them."""
    lab.job(operator="Ann", ambient={"temperature": "23 °C"}, items=[{"name": n, "driver": "manual"} for n in "AB"])
    return {key: value for key, value in HANDHELD.items() if key != "item"} | {"readings": 1}


def verdicts(run, item):
    return [result.verdict for result in narrowed(run, item).results]


def test_an_item_has_the_days_and_conditions_on_which_it_was_measured(technician, by_hand, calexec, days_later):
    began = technician.run(by_hand | {"in_turn": True}, script=[("reading of B", "stop")]).run.started.date()
    days_later(20)
    calexec("resume", technician.folder, "--operator", "Bob", "--temperature", "28 °C")
    one, other = (narrowed(load_run(technician.folder), item) for item in "AB")
    assert (one.operators, one.job.ambient.temperature, one.started.date()) == (["Ann"], 23, began)
    assert (other.operators, other.job.ambient.temperature, (other.started.date() - began).days) == (["Bob"], 28, 20)


def test_an_adjustment_keeps_the_answers_from_before_it(technician, by_hand):
    technician.run({"do": "ask", "text": "The seal?"}, by_hand, script=[("seal", "intact")])
    run = technician.redo(as_left=True, items=["A"], script=[("seal", "broken")]).run
    assert [View(narrowed(run, item), "en").answers() for item in "AB"] == [
        [("The seal?", "intact"), ("The seal? (as left)", "broken")],
        [("The seal?", "intact")],
    ]


def test_an_item_of_the_job_may_be_the_adjusted_one_though_it_serves_as_a_standard(lab, technician):
    lab.job(items=[{"name": "S", "driver": "manual", "limits": {"voltage": "20 V"}}, {"name": "B", "driver": "manual"}])
    keys = {"do": "direct-comparison", "readings": 1, "points": ["1 V"]}
    first = keys | {"id": "first", "item": "S", "item_is": "source", "standard": "dmm"}
    technician.run(
        first, keys | {"known_from": "first", "item": "B", "item_is": "meter", "standard": "S", "resolution": "1 mV"}
    )
    with pytest.raises(Refused, match="--item S --item B"):
        technician.redo(as_left=True)


def test_a_failure_stands_until_it_is_measured_again(technician, by_hand):
    technician.run(by_hand, script=[("reading of B", "3.39")])
    skipped = technician.redo("1", reason="A check", items=["B"], script=[("reading of B", "skip")])
    assert (skipped.code, verdicts(skipped.run, "B")) == (1, ["fail", "pass"])
    assert verdicts(technician.redo(failed=True, reason="A check").run, "B") == ["pass", "pass"]


def test_a_point_that_failed_as_left_is_measured_after_every_further_adjustment(technician, by_hand):
    technician.run(by_hand)
    technician.redo(as_left=True, items=["A"], script=[("reading of A.*33 V", "33.9")])
    technician.redo("1", as_left=True, items=["A"], script=[("reading of A.*33 V", "skip")])
    assert verdicts(technician.redo("1", as_left=True, items=["A"]).run, "A") == ["pass"] * 4


def test_items_are_completed_one_by_one(technician, by_hand):
    technician.run(by_hand, only=["1"])
    run = technician.redo("2", reason="The rest", items=["A"]).run
    assert [narrowed(run, item).partial for item in "AB"] == [False, True]
    assert not technician.redo("2", reason="The rest", items=["B"]).run.partial


def test_an_item_is_whole_without_the_points_of_another(technician, by_hand):
    run = technician.run(by_hand | {"in_turn": True}, only=["1-3"]).run
    assert [run.partial, *(narrowed(run, item).partial for item in "AB")] == [True, False, True]


def test_an_override_for_one_item_does_not_cover_another(lab, calexec, days_later):
    due = {"instruments": {"zork": {"certificate": {"due": str(date.today() + timedelta(days=100))}}}}
    again = "redo", measure(lab, calexec, job=THREE, bench=due), "--reason", "why", "--item"
    days_later(200)
    options = [("S1", "--override", "The customer agreed"), ("S1",), ("S2",)]
    assert [calexec(*again, *each).code for each in options] == [0, 0, 2]

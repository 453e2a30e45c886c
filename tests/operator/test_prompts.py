"""What may be typed at a prompt, and what follows from it."""

import io
import sys

import pytest
from pytest import approx

from calexec.api.opening import open_run
from calexec.api.verification import verify
from calexec.errors import OperatorStop, Unanswered
from calexec.operator.answers import command_in, is_overload, number_in
from calexec.operator.operators import Person
from calexec.operator.prompter import Prompter
from calexec.report.formats.render import render
from calexec_drivers.roles import Request
from lab import certificate, step
from technician import HANDHELD, amendments, verdicts

READ = "Type the reading"
ONCE = HANDHELD | {"readings": 1}
DIALLED = {"ivd": {"driver": "manual", "resource": None}}
CONNECT = {"do": "connect", "join": [["reference", "dmm"]]}
LADDER = {
    "do": "repeat",
    "points": ["1 V", "100 V", "10 V"],
    "steps": [
        {"do": "tell", "text": "Next is {point}"},
        {"do": "set", "source": "reference"},
        {"do": "measure", "meter": "dmm", "tolerance": "100 ppm"},
    ],
}


def typed(*answers):
    return [(READ, answer) for answer in answers]


def readings(outcome, point=0):
    return next(series.values for series in outcome.run.series if series.point == point)


@pytest.mark.parametrize(
    ("answer", "unit", "value"),
    [
        ("3.300k", "Ω", 3300),
        ("10.00M", "Ω", 1e7),
        ("10.00 m", "Ω", 0.01),
        ("-4.5u", "A", -4.5e-6),
        ("100.02 mVDC", "V", 0.10002),
        ("0,1", "V", 0.1),
        ("2 m", "m", 2),
    ],
)
def test_a_reading_as_a_display_shows_it(answer, unit, value):
    assert number_in(answer, unit) == value


def test_words():
    assert all(map(is_overload, ("OL", "ol", "0L", "O.L", "-OL", "OL MΩ", "OVLD", ".0L")))
    assert not any(map(is_overload, ("0", "0.1", "old", "")))
    assert (command_in("SKIP fuse blown").word, command_in("skip: fuse blown").why) == ("skip", "fuse blown")
    assert command_in("backwards") is None
    assert command_in("back panel is bent", free_text=True) is None
    assert command_in("stop: lunch", free_text=True).why == "lunch"
    with pytest.raises(ValueError, match="mega"):
        number_in("10.00M", "V")


def piped(monkeypatch, data):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data), encoding="utf-8"))
    return Prompter(Person(), lambda event: None)


def test_lines_from_a_pipe(monkeypatch, capsys):
    prompter = piped(monkeypatch, b"next\nstpo\n\n\nabc\n0.1 A\n" + "100012 µV\r\n".encode("cp1252"))
    prompter.instruct(Request("tell", "First"))
    prompter.instruct(Request("tell", "Second"))
    assert prompter.ask_number(Request("read", "Third"), "V", None) == 0.100012
    assert [capsys.readouterr().err.count("ACTION: ")] == [1 + 2 + 4]
    with pytest.raises(Unanswered, match="input ended"):
        prompter.ask(Request("text", "Fourth"))


REFUSALS = ["no", "No!", "no, wait", "wait", "nein", "ok, wait", "yes but not yet", "stpo", "one moment", "warte"]


@pytest.mark.parametrize("answer", [*REFUSALS, "what?", "ok maybe", "1 sec", "5 min please", "..."])
def test_a_pipe_that_does_not_confirm_a_hazard_stops_the_run(monkeypatch, answer):
    with pytest.raises(OperatorStop, match="does not confirm"):
        piped(monkeypatch, f"{answer}\n\n\n".encode()).instruct(Request("warn", "DANGER"))


@pytest.mark.parametrize("answer", ["", "y", "OK.", "go on", "999.98", "-1 kV"])
def test_a_pipe_confirms_a_hazard_with_consent_or_a_reading(monkeypatch, capsys, answer):
    piped(monkeypatch, f"{answer}\n".encode()).instruct(Request("warn", "DANGER"))
    assert capsys.readouterr().err.count("ACTION: ") == 1


@pytest.mark.parametrize("answer", REFUSALS)
def test_an_objection_from_a_pipe_confirms_no_other_prompt_either(monkeypatch, answer):
    with pytest.raises(Unanswered):
        piped(monkeypatch, f"{answer}\n".encode()).instruct(Request("tell", "Switch the output off"))


@pytest.mark.parametrize("answer", [*REFUSALS, "999.98", "next", "!"])
def test_at_a_keyboard_a_hazard_is_asked_about_again(technician, answer):
    technician.at_keyboard = True
    high = ONCE | {"points": [{"nominal": "330 V", "range": "600 V", "resolution": "100 mV"}]}
    outcome = technician.run(high, script=[("DANGER", answer), ("DANGER.*\nNot understood", "stop")])
    assert (outcome.code, "OPER" in (outcome.run.folder / "bus.log").read_text("utf-8").split()) == (3, False)


def test_an_endless_pipe_of_blank_lines_makes_no_choice(monkeypatch):
    with pytest.raises(Unanswered):
        piped(monkeypatch, b"\n" * 1000 + b"accept\n").choose("Implausible.", ())


def test_help_lists_the_words_and_the_bench(technician):
    outcome = technician.run(ONCE, script=typed("help", "accept"))
    (shown,) = technician.asked("take back the last reading")
    assert "Set hand-meter to DC volts on its 6 V range" in shown and "multi-product is ON" in shown
    assert technician.asked("nothing to accept")
    assert (verdicts(outcome), amendments(outcome)) == (["pass", "pass"], [])


def test_back_within_a_series(lab, technician):
    lab.job(operator="A. First")
    outcome = technician.run(HANDHELD, script=typed("3.301", "3.302", "back slipped", "back", "3.300"))
    assert readings(outcome) == (3.3, 3.3, 3.3)
    assert amendments(outcome) == [("withdrawn", 0, "slipped"), ("withdrawn", 0, None)]
    first = outcome.run.amendments[0]
    assert (first.who, "3.302 V" in first.what) == ("A. First", True)
    page = render(outcome.run, "html").decode()
    assert all(text in page for text in ("3.302 V", "slipped", "A. First"))
    assert list(verify(outcome.run.folder))


def test_the_right_reading_after_a_typo_is_questioned_and_back_mends_it(technician):
    outcome = technician.run(HANDHELD, script=[*typed("3.390", "3.300"), ("So far: 3.39 V", "back"), *typed("3.300")])
    assert readings(outcome) == (3.3, 3.3, 3.3)


@pytest.mark.parametrize(("answer", "series"), [("3.301", (3.3, 3.3, 3.301)), ("accept", (3.39, 3.3, 3.3))])
def test_a_series_that_disagrees_with_itself_is_shown(technician, answer, series):
    script = [*typed("3.390", "3.300", "3.300", "3.300"), ("Reading 1 disagrees.*\n.*3.39 V, 3.3 V, 3.3 V", answer)]
    assert readings(technician.run(HANDHELD, script=script)) == series


def test_a_slip_too_small_to_be_questioned_shows_against_its_series(technician):
    fine = HANDHELD | {"points": [{"nominal": "10 V", "resolution": "10 µV"}]}
    script = [*typed("10.00001", "10.00801", "10.00002"), ("Reading 2 disagrees", "10.00001")]
    assert readings(technician.run(fine, script=script)) == (10.00001, 10.00002, 10.00001)


@pytest.mark.parametrize("prompt", ["60 V range", "DANGER|" + READ])
def test_back_reaches_the_point_before(technician, prompt):
    outcome = technician.run(ONCE, script=[*typed("3.390"), (prompt, "back typo"), *typed("3.301")])
    assert [result.setting for result in outcome.run.results] == [3.301, 33]
    (taken_back,) = (each for each in outcome.run.amendments if each.results)
    assert (taken_back.results[0].verdict, taken_back.why, outcome.code) == ("fail", "typo", 0)


def test_back_at_the_very_start_does_no_harm(technician):
    assert verdicts(technician.run(ONCE, script=[("Connect", "back"), *typed("back")])) == ["pass", "pass"]


def test_retry_begins_the_point_again(technician):
    outcome = technician.run(HANDHELD, script=typed("3.302", "3.302", "retry wrong lead"))
    assert (readings(outcome), amendments(outcome)) == ((3.3, 3.3, 3.3), [("repeated", 0, "wrong lead")])
    assert "3.302 V, 3.302 V" in outcome.run.amendments[0].what


@pytest.mark.parametrize("prompt", ["Connect", "6 V range", READ])
def test_a_skipped_point_has_no_number_and_no_verdict(technician, prompt):
    outcome = technician.run(ONCE, script=[(prompt, "skip fuse blown")])
    skipped, measured = outcome.run.results
    assert (skipped.value, skipped.verdict, skipped.reason) == (None, None, "Skipped by the operator: fuse blown")
    assert (skipped.nominal, skipped.range, measured.verdict) == (3.3, 6, "pass")
    assert (outcome.run.status, outcome.code, amendments(outcome)) == ("completed", 1, [("skipped", 0, "fuse blown")])


def test_back_undoes_a_skip(technician):
    assert verdicts(technician.run(ONCE, script=typed("skip", "back"))) == ["pass", "pass"]


def test_stop_leaves_a_run_that_resumes(technician):
    stopped = technician.run(ONCE, script=typed("3.301", "stop lunch"))
    assert (stopped.code, stopped.run.status, stopped.run.message) == (
        3,
        "interrupted",
        "Stopped by the operator: lunch",
    )
    assert [result.setting for result in technician.resume().run.results] == [3.301, 33]


def test_an_overload_fails_the_point(technician):
    outcome = technician.run(HANDHELD, script=typed("3.3", "OL"))
    assert (verdicts(outcome), outcome.run.results[0].value, outcome.code) == (["fail", "pass"], None, 1)
    assert "overload" in outcome.run.results[0].reason


@pytest.mark.parametrize("again", ["2.310", "accept broken"])
def test_a_reading_30_percent_off_is_a_result_if_the_operator_insists(technician, again):
    outcome = technician.run(ONCE, script=typed("2.310", again))
    assert (outcome.run.results[0].error, verdicts(outcome)) == (approx(-0.99, abs=1e-3), ["fail", "pass"])


@pytest.mark.parametrize(
    ("point", "slip", "right", "value"),
    [
        ({"nominal": "100 mV", "resolution": "0.1 mV"}, "100.1", "100.1m", 0.1001),
        ({"nominal": "3.3 kΩ", "resolution": "1 Ω"}, "3.301", "3.301k", 3301),
    ],
)
def test_a_prefix_that_is_forgotten_twice_is_still_no_reading(technician, point, slip, right, value):
    keys = ONCE | {"points": [point], "nulled": False}
    outcome = technician.run(keys, script=[*typed(slip), ("prefix", slip), *typed(right)])
    assert outcome.run.results[0].setting == value


@pytest.mark.parametrize(
    ("offsets", "amps"), [(["0.0020", "0.0020", "0.0020 mV"], 100), (["5 µV"], 99.997), (["2 mV", "2 mV"], 98.002)]
)
def test_an_offset_with_a_forgotten_prefix_is_questioned(lab, technician, offsets, amps):
    paper = certificate({"nominal": "100 mV", "value": "100 mV", "U": "10 ppm"})
    meter = {"driver": "manual", "resolution": "0.1 µV", "input_resistance": "10 GΩ", "certificate": paper}
    shunt = {"kind": "shunt", "certificate": certificate({"nominal": "1 mΩ", "value": "1 mΩ", "U": "20 ppm"})}
    lab.bench(instruments={"source": {"driver": "manual"}, "nanovolt": meter}, standards={"milliohm": shunt})
    keys = {"do": "shunt-current", "item": "source", "shunt": "milliohm", "meter": "nanovolt", "readings": 1}
    outcome = technician.run(keys | {"points": ["100 A"]}, script=typed("100.0020 mV", *offsets))
    assert outcome.run.results[0].value == approx(amps, abs=1e-5)


def test_back_in_a_step_down_costs_one_pair_of_steps(lab, technician):
    lab.bench(noise=False, instruments=DIALLED)
    plain = technician.run(step("ivd-step-down"))
    dials = [("Set ivd to 0.1000000", "")] * 3
    mended = technician.run(step("ivd-step-down"), script=[*dials, ("Set ivd to 0.1000000", "back misdialled")])
    assert [each.value for each in mended.run.results] == approx([each.value for each in plain.run.results], rel=1e-5)
    (amendment,) = mended.run.amendments
    assert [f"dmm {label} " in amendment.what for label in "abcdefgh"] == [label in "ef" for label in "abcdefgh"]


def test_a_skipped_level_among_small_steps_is_never_switched_on(technician):
    outcome = technician.run(CONNECT, LADDER, script=[("DANGER", "skip")])
    assert [(each.nominal, each.verdict) for each in outcome.run.results] == [(1, "pass"), (100, None), (10, "pass")]
    assert '"level":100' not in (outcome.run.folder / "journal.jsonl").read_text(encoding="utf-8")
    assert len(technician.asked("Next is")) == 3


def test_nor_when_the_run_is_resumed(technician):
    technician.run(CONNECT, LADDER, script=[("DANGER", "skip"), ("Next is 10 V", "stop")])
    assert (verdicts(technician.resume()), technician.asked("DANGER")) == (["pass", None, "pass"], [])


def test_a_skipped_hook_up_is_asked_for_again_by_the_next_point(technician):
    outcome = technician.run(CONNECT, LADDER, script=[("Connect", "skip")])
    assert (verdicts(outcome), len(technician.asked("Connect"))) == ([None, "pass", "pass"], 2)


def test_back_among_small_steps_sets_the_level_again(technician):
    outcome = technician.run(CONNECT, LADDER, script=[("Next is 10 V", "back")])
    assert [each.value for each in outcome.run.results] == approx([1, 100, 10], rel=1e-4)
    assert outcome.run.amendments[0].results[0].nominal == 100


def test_a_command_is_no_answer_to_a_question(technician):
    question = {"do": "ask", "text": "Remarks?"}
    outcome = technician.run(question, ONCE, script=[("Remarks", "bent"), ("Connect", "back"), ("Rem", "back is bent")])
    assert outcome.run.answers == (("Remarks?", "back is bent"),)


@pytest.mark.parametrize(
    ("answers", "expected", "status"),
    [
        ([("did not pass", "accept")], ["fail", "pass"], "completed"),
        ([("did not pass", "retry")], ["pass", "pass"], "completed"),
        ([("did not pass", "skip")], [None, "pass"], "completed"),
        ([("did not pass", "stop")], ["fail"], "interrupted"),
        ([("did not pass", None)], ["fail"], "interrupted"),
    ],
)
def test_on_fail_ask(technician, answers, expected, status):
    outcome = technician.run(ONCE, script=[*typed("3.39"), *answers], on_fail="ask")
    assert (verdicts(outcome), outcome.run.status) == (expected, status)
    assert "is ON" not in technician.asked("did not pass")[0]
    replaced = [result.verdict for each in outcome.run.amendments for result in each.results]
    assert replaced == ([] if "fail" in expected else ["fail"])


def test_on_fail_ask_stops_with_nobody_there(lab):
    keys = step("substitution", tolerance="0.001 ppm")
    assert [lab.run(keys, on_fail="ask", unattended=each).run.points_finished for each in (True, False)] == [1, 1]


@pytest.mark.parametrize(("word", "verdict"), [("back", "fail"), ("retry", "fail"), ("skip", None)])
def test_a_command_while_a_supply_is_switched_off_after_the_last_point(lab, technician, word, verdict):
    steps = (
        {"do": "connect", "join": [["supply", "dmm"]]},
        {"do": "set", "source": "supply", "level": "1 V"},
        {"do": "measure", "meter": "dmm", "level": "1 V", "tolerance": "0.00001 ppm"},
    )
    script = [("output of supply off", word), *[("did not pass", "accept")] * bool(verdict)]
    assert verdicts(technician.run(*steps, script=script, on_fail="ask")) == [verdict]


def test_amendments_are_german_in_a_german_report(technician):
    script = typed("3.301", "back", "3.302", "retry", "2.3", "2.3", "OL", "skip")
    technician.run(HANDHELD, script=script)
    page = render(open_run(technician.folder), "html", "de").decode()
    assert all(text in page for text in ("3,301 V", "neu begonnen. Zurückgenommen", "zweimal eingegeben"))
    assert not any(text in page for text in ("begun again", "Withdrawn", "is expected", "typed twice"))


@pytest.mark.parametrize(("answer", "last", "code"), [("back", 33, 0), ("stop", 39, 1), (None, 39, 1)])
def test_on_a_terminal_the_last_reading_can_be_taken_back(technician, answer, last, code):
    technician.at_keyboard = True
    outcome = technician.run(ONCE, script=[*typed("3.301", "39", "39"), ("last point", answer)])
    assert ([each.setting for each in outcome.run.results], outcome.code) == ([3.301, last], code)

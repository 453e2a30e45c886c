"""A broken item gets its FAIL, and a forgotten lead costs one point's time."""

import pytest
from pytest import approx

from calexec.api.running import RunOptions, start
from calexec.api.verification import verify
from calexec.twin.twin import Twin
from lab import certificate, step
from technician import amendments, verdicts

CHOICE = "expected"
SHUNT = step("shunt-current", points=["1 A", "-1 A"], tolerance="0.1 %")
STEP_DOWN = step("ivd-step-down", tolerance="2 %")
SPECIFIED = {"dmm": {"certificate": None}, "calibrator": {"certificate": None}}


def weak_at_1_amp(lab):
    errors = [{"nominal": "1 A", "error": "-30 %"}, {"nominal": "-1 A", "error": 0}]
    return lab.bench({"calibrator": {"errors": errors}}, instruments=SPECIFIED)


def off_at_10_millivolts(lab, error):
    errors = [{"nominal": level, "frequency": "1 kHz", "error": 0} for level in ("100 mV", "1 mV")]
    return lab.bench({"calibrator": {"errors": [*errors, {"nominal": "10 mV", "frequency": "1 kHz", "error": error}]}})


@pytest.fixture
def forgotten_lead(monkeypatch):
    """The first hook-up on each simulated bench but the rehearsal's lacks its last connection."""
    perform, benches = Twin.perform, []

    def forgetful(twin, request):
        if request.verb == "connect" and twin not in benches:
            benches.append(twin)
            if len(benches) > 1:
                request.data["connections"].pop()
        return perform(twin, request)

    monkeypatch.setattr(Twin, "perform", forgetful)


@pytest.mark.parametrize("offset", ["standby", "reversal"])
def test_an_accepted_reading_is_a_result(lab, technician, offset):
    weak_at_1_amp(lab)
    outcome = technician.run(
        SHUNT | {"offset": offset}, script=[("out by -30 %", "retry"), (CHOICE, "accept as found")]
    )
    assert [each.value for each in outcome.run.results] == approx([0.7, -1], rel=2e-4)
    assert (verdicts(outcome), outcome.code) == (["fail", "pass"], 1)
    assert amendments(outcome)[-1] == ("accepted", 0, "as found")
    assert not any("is ON" in prompt for prompt in technician.asked(CHOICE))


def test_the_shunt_is_heated_again_before_an_accepted_reading_counts(lab, technician):
    weak_at_1_amp(lab)
    outcome = technician.run(SHUNT | {"settle": "77 s", "points": ["1 A"]}, script=[(CHOICE, "accept")])
    assert (outcome.run.folder / "journal.jsonl").read_text(encoding="utf-8").count('"seconds":77') == 2


def test_skip_and_stop(lab, technician):
    weak_at_1_amp(lab)
    assert verdicts(technician.run(SHUNT, script=[(CHOICE, "skip")])) == [None, "pass"]
    assert technician.run(SHUNT, script=[(CHOICE, "stop")]).code == 3
    assert verdicts(technician.resume([(CHOICE, "accept")])) == ["fail", "pass"]


def test_at_the_end_of_input_and_with_nobody_there_the_run_stops(lab, technician, monkeypatch):
    weak_at_1_amp(lab)
    outcomes = [technician.run(SHUNT, script=[(CHOICE, None)]), lab.run(SHUNT, unattended=True)]
    monkeypatch.undo()
    for outcome in (*outcomes, lab.run(SHUNT)):
        assert (outcome.code, outcome.run.results) == (3, ())
        assert "where about 800 mV is expected" in outcome.run.message


@pytest.mark.parametrize(
    ("error", "values"), [("-30 %", [0.7, 7]), ("30 %", [1.3, 13]), ("1200 %", [0, 0]), ("-99 %", [0, 0])]
)
def test_a_substitution_follows_a_broken_item_only_so_far(lab, technician, error, values):
    lab.bench({"calibrator": {"error": error}}, instruments=SPECIFIED | {"reference": {"certificate": None}})
    outcome = technician.run(step("substitution", points=["1 V", "10 V"]), script=[(CHOICE, "accept")] * 2)
    assert ([each.value or 0 for each in outcome.run.results], verdicts(outcome)) == (
        approx(values, rel=1e-4),
        ["fail"] * 2,
    )


def test_an_item_beyond_the_standards_certificate_still_fails(lab, technician):
    reference = {"specification": None, "certificate": certificate({"nominal": "1 V", "value": "1 V", "U": "1 ppm"})}
    lab.bench({"calibrator": {"error": "-30 %"}}, instruments=SPECIFIED | {"reference": reference})
    (result,) = technician.run(step("substitution", points=["1 V"]), script=[(CHOICE, "accept")]).run.results
    assert (result.value, result.verdict) == (None, "fail")


@pytest.mark.parametrize(
    ("error", "answer", "expected"),
    [
        ("30 %", "accept", ["pass", "fail", None]),
        ("30 %", "skip", ["pass", None, None]),
        ("-30 %", "accept", ["pass", "fail", "pass"]),
        ("-99 %", "accept", ["pass", "fail", None]),
    ],
)
def test_a_step_down_keeps_the_levels_that_it_finished(lab, technician, error, answer, expected):
    off_at_10_millivolts(lab, error)
    outcome = technician.run(STEP_DOWN, script=[(CHOICE, "retry"), (CHOICE, answer)])
    _, *levels = outcome.run.results
    assert [(each.nominal, each.verdict) for each in levels] == list(zip((0.1, 0.01, 0.001), expected, strict=True))
    assert levels[0].value == approx(0.1, rel=1e-3)
    assert "dmm d " not in outcome.run.amendments[0].what


@pytest.mark.parametrize("name", ["ivd-step-down", "shunt-current", "substitution"])
def test_a_forgotten_lead(technician, forgotten_lead, name):
    outcome = technician.run(step(name), script=[("a lead is missing", "retry")])
    assert (outcome.run.status, outcome.code) == ("completed", 0)


def test_a_source_that_trips_is_for_the_operator_too(lab, technician):
    log = (lab.run(SHUNT).run.folder / "bus.log").read_text(encoding="utf-8").splitlines()
    sent = [line for line in log if " > " in line]
    first_reading = next(n for n, line in enumerate(sent) if "OPER" in line) + 10
    lab.bench(faults=[{"kind": "trip", "at": first_reading}])
    outcome = technician.run(SHUNT, script=[("calibrator: ", "retry")])
    assert verdicts(outcome) == ["pass", "pass"]


def test_an_unproven_gain_gives_no_number_whatever_is_accepted(lab, technician):
    lab.bench({"preamp": {"dead": True}})
    outcome = technician.run(STEP_DOWN, script=[("not proven", "accept")])
    assert [(each.nominal, each.value, each.verdict) for each in outcome.run.results] == [
        (level, None, None) for level in (0.1, 0.01, 0.001)
    ]


def test_stop_keeps_the_finished_levels_until_the_chain_is_resumed(lab, technician):
    off_at_10_millivolts(lab, "-30 %")
    stopped = technician.run(STEP_DOWN, script=[(CHOICE, "stop")])
    assert (stopped.code, stopped.run.points_finished, verdicts(stopped)) == (3, 0, [None, "pass"])
    assert stopped.run.results[1].value == approx(0.1, rel=1e-3)
    assert list(verify(technician.folder))
    resumed = technician.resume([(CHOICE, "accept")])
    assert verdicts(resumed) == [None, "pass", "fail", "pass"]
    assert [each.nominal for each in resumed.run.amendments[-1].results] == [0.1, 0.1]


@pytest.mark.parametrize(
    ("name", "broken", "verdict"), [("ac-dc-transfer", "calibrator", "fail"), ("substitution", "reference", None)]
)
def test_nothing_is_compared_with_a_standard_that_is_far_out(lab, technician, name, broken, verdict):
    lab.bench({broken: {"error": "-30 %"}})
    keys = step(name)
    (result,) = technician.run(keys | {"points": keys["points"][:1]}, script=[(CHOICE, "accept")]).run.results
    assert (result.value, result.verdict) == (None, verdict)


def test_a_thermal_meter_goes_down_a_range_for_a_weak_item(lab, technician):
    lab.bench({"calibrator": {"error": "-30 %"}})
    keys = step("shunt-ac")
    outcome = technician.run(keys | {"points": keys["points"][:1]}, script=[("under its range", "accept")])
    assert (outcome.run.results[0].value, verdicts(outcome)) == (approx(0.7, rel=1e-3), ["fail"])


def test_the_operator_is_warned_before_a_strong_source_goes_on_again(lab, technician):
    lab.bench({"calibrator": {"error": "30 %"}})
    procedure, bench, _ = lab.files(SHUNT | {"points": ["1 A"]})
    technician.script = [("1.3 A DC is too much for shunt-1a", "skip")]
    outcome = start(procedure, bench, RunOptions(operator=technician), simulate=True, runs=lab.runs)
    assert (verdicts(outcome), technician.script) == ([None], [])

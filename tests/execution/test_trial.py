import json

import pytest
from pytest import approx

from calexec.api.trials import trial, wilson
from calexec.steps.methods.ivd_step_down import IvdStepDown
from lab import step


@pytest.mark.parametrize("name", ["ivd-step-down", "substitution", "shunt-current"])
def test_u_covers_the_truth_as_often_as_it_claims(lab, name):
    procedure, bench, _ = lab.files(
        step(name, **({} if name == "ivd-step-down" else {"points": step(name)["points"][:1]}))
    )
    done = lab.cli("trial", procedure, "--bench", bench, "--count", 200, "--json")
    summary = json.loads(done.stdout)
    assert (summary["stopped"], lab.runs.exists()) == (0, False)
    for row in summary["results"]:
        assert row["runs"] == 200
        assert 0.91 <= row["coverage"] <= 0.995  # three standard deviations of a share of 200
        assert abs(row["bias"]) < 0.15 * row["U"]


def test_u_covers_the_truth_of_each_further_quantity(lab):
    points = ["900 nF", {"nominal": "1 kHz", "apply": "1 V"}, {"nominal": "-40 °C", "sensor": "Pt100"}]
    compare = {"do": "direct-comparison", "item": "counter", "standard": "multi-product", "readings": 5}
    lab.bench(instruments={"counter": {"driver": "keysight-3446x", "resource": "GPIB0::29::INSTR"}})
    procedure, bench, _ = lab.files(compare | {"points": points}, compare | {"item": "dmm", "points": points[1:2]})
    rows = json.loads(lab.cli("trial", procedure, "--bench", bench, "--count", 100, "--json").stdout)["results"]
    assert [row["runs"] for row in rows] == [100] * 4
    assert all(row["coverage"] >= 0.89 and abs(row["bias"]) < 0.2 * row["U"] for row in rows)


def test_a_budget_without_its_main_term_is_exposed(lab, monkeypatch):
    model = IvdStepDown.model
    monkeypatch.setattr(
        IvdStepDown, "model", lambda keys, *rest: model(keys.model_copy(update={"instability": {}}), *rest)
    )
    expected = lab.check("ivd-step-down").results
    ratio, *_, lowest = trial(lab.files(), expected, 60, 1, lambda done: None)["results"]
    assert ratio["coverage"] > 0.85
    assert lowest["coverage_interval"][1] < 0.5


def test_wilsons_interval():
    assert wilson(81, 263) == approx((0.2553, 0.3662), abs=1e-4)  # Newcombe 1998, example 1


def test_a_trial_says_that_it_cannot_judge_an_equation(lab, calexec):
    at = {"level": "1 V", "meter": "dmm"}
    procedure, bench, _ = lab.files(
        {"do": "connect", "join": [["reference", "dmm"]]},
        {"do": "set", "id": "a", "source": "reference", **at},
        {"do": "measure", "item": "dmm", "readings": 2, **at},
        {"do": "measure", "id": "s", "readings": 2, **at},
        {"do": "compute", "model": "a", "setting": "s"},
    )
    words = "trial", procedure, "--bench", bench, "--count", "5"
    assert [each["by_equation"] for each in json.loads(calexec(*words, "--json").out)["results"]] == [False, True]
    assert calexec(*words).out.count("equation not judged") == 1

"""A standard's data is looked up under the conditions of its use. The readings are typed, so no simulator agrees."""

import json
from pathlib import Path

import pytest
from pytest import approx
from ruamel.yaml import YAML

from calexec.files.errors import InputError
from laws.world import Typed, run

CASES = json.loads(json.dumps(YAML(typ="safe", pure=True).load(Path(__file__).with_name("by_hand.yaml")), default=str))
del CASES["shared"]


def part_of(case, *keys):
    return {key: case[key] for key in keys if key in case}


def results_of(case, folder):
    specification = {"title": "Own", "source": "Its manual", "rows": case.get("specification")}
    (folder / "own.yaml").write_text(json.dumps(specification), encoding="utf-8")
    operator = Typed(case.get("typed") or [each for each in case.get("readings", ()) for _ in range(2)])
    bench, job = part_of(case, "instruments", "standards", "cmc"), part_of(case, "ambient")
    results = run(folder, case["steps"], bench, operator, job, **part_of(case, "coverage")).results
    assert operator.readings == []
    return results


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "by_hand" in case])
def test_result(name, tmp_path):
    by_hand = CASES[name]["by_hand"]
    for result, right in zip(results_of(CASES[name], tmp_path)[-len(by_hand) :], by_hand, strict=True):
        found = {
            "value": approx(result.value, abs=right.pop("within", result.U / 100)),
            "error": approx(result.error, abs=result.U / 100),
            "U": approx(result.U, rel=3e-3),
            "limit": result.decision and approx(result.decision.tolerance[1], rel=1e-9),
            "load": result.load and result.load.resistance,
            "verdict": result.verdict,
            "traceable": result.traceable,
        }
        warning = right.pop("warns", None)
        assert warning in " ".join(result.warnings) if warning else not result.warnings
        assert {key: found[key] for key in right} == right


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "refused" in case])
def test_refusal(name, tmp_path):
    with pytest.raises(InputError, match=CASES[name]["refused"]):
        results_of(CASES[name], tmp_path)

"""Which limit and which digit a meter is judged with."""

import json
from pathlib import Path

import pytest
from pytest import approx

STORED = Path(__file__).parents[1] / "samples" / "one-resolution-in-format-1"
ON_100 = {"nominal": "100 Ω", "range": "100 Ω"}
DIRECT = {"do": "direct-comparison", "item": "bench-meter", "standard": "multi-product", "four_wire": False}
JOIN = {"do": "connect", "join": [["multi-product", "bench-meter"]]}
SET = {"do": "set", "id": "given", "source": "multi-product", "level": "100 Ω"}
READ = {"do": "measure", "meter": "bench-meter", "level": "100 Ω"}


def run(lab, calexec, steps, *more):
    (lab.folder / "own.yaml").write_text(json.dumps({"steps": steps}), encoding="utf-8")
    return json.loads(calexec("run", "own.yaml", "--simulate", "--json", *more).out)["results"]


@pytest.mark.parametrize(
    ("steps", "limit"),
    [
        ([DIRECT | {"points": [ON_100]}], 0.014),
        ([DIRECT | {"points": [ON_100], "nulled": False}], 0.214),
        ([DIRECT | {"points": [ON_100 | {"nominal": "0 Ω"}], "standard": "short"}], 0.204),
        ([JOIN, SET, READ | {"item": "bench-meter"}], 0.214),
        ([JOIN, SET, READ | {"id": "shown"}, {"do": "compute", "model": "given", "setting": "shown"}], 0.214),
    ],
)
def test_a_34401a_gets_200_milliohms_more_without_a_null(lab, calexec, steps, limit):
    (result,) = run(lab, calexec, [*steps[:-1], steps[-1] | {"tolerance": "specification"}])
    assert result["decision"]["tolerance"][1] == approx(limit, rel=1e-3) and result["wires"] == 2


def test_the_top_ranges_of_ac_and_dc_may_share_a_resolution(lab, calexec):
    points = [{"nominal": "900 V", "range": "1000 V"}, {"nominal": "700 V", "frequency": "60 Hz", "range": "750 V"}]
    step = DIRECT | {"item": "hand-meter", "resolution": "1 V", "points": points}
    assert [result["resolution"] for result in run(lab, calexec, [step])] == [1, 1]


def test_a_stored_run_gets_the_digit_of_each_range(calexec):
    report = json.loads(calexec("report", STORED, "--format", "json").out)
    assert [result["U"] for result in report["results"]] == approx([0.001 / 3**0.5, 0.1 / 3**0.5], rel=2e-3)
    assert {each["result"] for each in report["corrections"]} == {1}
    verified = calexec("verify", STORED)
    assert verified.code == 0 and "lowest range" in verified.out


def test_a_null_on_the_leads_misses_a_calibrators_inner_wiring(lab, calexec):
    step = DIRECT | {"item": "multi-product", "standard": "dmm", "points": ["100 Ω"]}
    (result,) = run(lab, calexec, [step])
    assert [line["u"] for line in result["budget"] if "inner wiring" in line["input"]] == approx([0.05 / 3**0.5])


def test_a_range_may_go_by_its_full_scale(lab, calexec):
    point = {"nominal": "1 V", "range": "1.2 V", "tolerance": "100 ppm of range"}
    (result,) = run(lab, calexec, [DIRECT | {"item": "dmm", "points": [point]}])
    assert (result["range"], result["decision"]["tolerance"][1]) == approx((1, 1e-4))


def test_a_dead_meter_leaves_the_series_before_its_range_is_exceeded(lab, calexec):
    calibrator = {"driver": "fluke-55xx", "resource": "GPIB0::4::INSTR", "specification": "fluke-5520a"}
    meters = {f"m{at}": {"driver": "keysight-34401a", "resource": f"GPIB0::{at}::INSTR"} for at in (1, 2)}
    bench = {
        "instruments": {"multi-product": calibrator | {"limits": {"current": "2 A"}}, **meters},
        "simulation": {"faults": [{"kind": "dead", "instrument": "m2", "at": 55}]},
    }
    step = DIRECT | {"item": list(meters), "readings": 30, "points": ["10 mA", "5 mA", "1 A"]}
    files = lab.write("own.yaml", {"steps": [step]}), "--bench", lab.write("two.yaml", bench)
    before, after = calexec("run", *files, "--simulate").err.split("[3/3]")
    assert "go on without it" in before and before.count("Connect as follows") == 1
    assert "m1 current" in after and "m2 current" not in after

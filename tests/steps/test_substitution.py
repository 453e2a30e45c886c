import pytest
from pytest import approx

from calexec import InputError
from lab import certificate, events, line, step

STEP = step("substitution", points=["1 V"], tolerance=None)
BY_HAND = step("substitution", switch=None, tolerance=None, agree_within=None)
EXACT = {"reference": {"certificate": certificate({"nominal": "1 V", "value": "1 V", "U": "2 µV"})}}
EXACT |= {name: {"certificate": None} for name in ("calibrator", "dmm")}


def test_the_example_of_1_100_v_and_1_005_v(lab):
    hidden = {"calibrator": {"error": "0.5 %"}, "dmm": {"error": 1.1 / 1.005 - 1}}
    played = lab.bench(hidden, noise=False, instruments=EXACT).play(STEP)
    ((result, _),) = played.results
    assert events(played, "reading")[0]["value"] == approx(1.100, abs=2e-6)
    assert (result.value, result.error) == approx((1.005, -0.005), abs=2e-7)


@pytest.mark.parametrize(("rounding", "u"), [("worst-case", 1.3229e-6), ("independent", 1.1902e-6)])
def test_the_check_value_of_u(lab, rounding, u):
    lab.bench(noise=False, instruments=EXACT)
    ((result, _),) = lab.play(STEP | {"resolution": "1 µV", "rounding": rounding}).results
    assert result.u == approx(u, rel=1e-4)
    assert set(result.not_stated) == {"reference drift", "reference temperature", "scanner EMF"}


@pytest.mark.parametrize(
    ("meter", "point", "within"),
    [
        *((meter, "-10 V", 1e-7) for meter in ("dmm", "multimeter")),
        ("ac-standard", "10 V", 2e-6),
        *((meter, {"nominal": "1 V", "frequency": "1 kHz"}, 2e-6) for meter in ("dmm", "multimeter", "ac-standard")),
        *((meter, point, 3e-7) for meter in ("dmm", "multimeter") for point in ("10 mA", "10 kΩ")),
    ],
)
def test_a_transfer_meter_10_percent_off_changes_nothing(lab, meter, point, within):
    lab.bench({meter: {"error": "10 %"}, "calibrator": {"error": "400 ppm"}}, noise=False)
    ((result, truth),) = lab.play(BY_HAND | {"meter": meter, "points": [point]}).results
    assert result.value == approx(truth, rel=within)
    assert abs(truth / result.nominal - 1) > 2e-4


@pytest.mark.parametrize("meter", ["dmm", "multimeter"])
def test_ac_current(lab, meter):
    point = {"nominal": "10 mA", "frequency": "1 kHz"}
    reference = {"certificate": certificate(point | {"value": "10.0004 mA", "U": "50 ppm"})}
    lab.bench({meter: {"error": "10 %"}}, noise=False, instruments={"reference": reference})
    ((result, truth),) = lab.play(BY_HAND | {"meter": meter, "points": [point]}).results
    assert result.value == approx(truth, rel=2e-6)


def test_fixed_standards_and_a_low_resistance_by_its_drop(lab):
    hidden = {
        "multimeter": {"error": "10 %"},
        "calibrator": {"error": "300 ppm"},
        "resistor-1": {"thermal_emf": "5 µV"},
    }
    played = lab.bench(hidden, noise=False).play("substitution-fixed")
    assert [result.value for result, _ in played.results] == approx([truth for _, truth in played.results], rel=5e-7)
    assert line(played.results[0][0], "linearity").u == approx(2e-6 * 3.03e-3 / 3**0.5, rel=0.01)


def test_linear_drift_of_the_meter_cancels(lab):
    played = lab.bench({"dmm": {"drift": "0.5 ppm"}}, noise=False).play(STEP)
    readings = [event["value"] for event in events(played, "reading")]
    assert readings[-1] - readings[0] > 15e-6
    ((result, truth),) = played.results
    assert result.value == approx(truth, abs=1e-7)


def test_a_scanner_that_only_listens(lab):
    lab.bench(noise=False, instruments={"scanner": {"driver": "dataproof-scanner"}})
    switch = {"instrument": "scanner", "item": "A01", "standard": "A02"}
    ((result, truth),) = lab.play(STEP | {"switch": switch}).results
    assert result.value == approx(truth, abs=1e-7)


def test_an_open_route_is_no_agreement(lab):
    finish = lab.bench({"scanner": {"dead": True}}).run(STEP)
    assert (finish.code, finish.run.results) == (3, ())
    assert "where about 1 V is expected" in finish.run.message


def test_zero_volts(lab):
    zero = certificate(
        {"nominal": "0 V", "value": "0.3 µV", "U": "0.2 µV"}, {"nominal": "1 V", "value": "1 V", "U": "2 µV"}
    )
    hidden = {"calibrator": {"offset": "2 µV"}, "dmm": {"offset": "-1 µV"}}
    lab.bench(hidden, noise=False, instruments={"reference": {"certificate": zero}})
    ((result, truth),) = lab.play(STEP | {"points": ["0 V"], "agree_within": "0.1 µV"}).results
    assert (result.value, truth) == approx((2e-6, 2e-6), abs=3e-8)


def test_a_point_that_does_not_converge_has_no_verdict_and_the_next_one_runs(lab):
    finish = lab.run(STEP | {"agree_within": "0.00001 ppm", "rounds": 2}, STEP | {"points": ["10 V"]})
    failed, measured = finish.run.results
    assert (finish.code, finish.run.status) == (1, "completed")
    assert (failed.verdict, failed.value) == (None, None)
    assert "after 2 rounds" in failed.reason
    assert measured.value == approx(10, rel=1e-5)


def test_scatter_near_the_target_is_warned_of(lab):
    played = lab.bench({"dmm": {"noise": "3 µV"}}).play(STEP | {"agree_within": "3 ppm", "rounds": 20})
    assert any("not well under the target" in warning for warning in played.results[0][0].warnings)


@pytest.mark.parametrize(("error", "verdict", "code"), [("11 ppm", "pass", 0), ("13 ppm", "fail", 1)])
def test_a_tolerance_gives_a_verdict(lab, error, verdict, code):
    finish = lab.bench({"calibrator": {"error": error}}, noise=False, instruments=EXACT).run(
        STEP | {"tolerance": "8 ppm + 4 µV"}
    )
    assert (finish.run.results[0].verdict, finish.code) == (verdict, code)


def test_readings_go_on_until_the_target_is_met(lab):
    readings = {"target": "0.2 µV", "min": 5, "max": 400}
    played = lab.bench({"dmm": {"noise": "1 µV"}}).play(STEP | {"readings": readings, "agree_within": "5 ppm"})
    series = [
        each
        for each in played.results[0][0].budget
        if each.input.startswith("dmm item") or "dmm standard" in each.input
    ]
    assert len(series) == 3
    assert all(each.u <= 0.2e-6 and 4 <= each.dof < 80 for each in series)
    assert max(each.dof for each in series) > 12  # (1 µV / 0.2 µV)² = 25


def test_a_fixed_standard_far_from_the_point_is_refused(lab):
    with pytest.raises(InputError, match="zener is 10 V DC"):
        lab.check(step("substitution-fixed", points=["1 V"]))


def test_the_verification_has_50_points_and_few_changes_of_leads(lab):
    plan = lab.check("5720a-verification")
    assert len([result for result in plan.results if result.item == "calibrator"]) >= 50
    assert len(plan.hookups) == 6

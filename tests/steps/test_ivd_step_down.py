import math

import pytest
from pytest import approx

from calexec import InputError, load_run
from lab import certificate, events, line, step

STEP = step("ivd-step-down")
POOR_BENCH = {
    "calibrator": {
        "errors": [
            {"nominal": "100 mV", "frequency": "1 kHz", "error": "3 %"},
            {"nominal": "10 mV", "frequency": "1 kHz", "error": "-3 %"},
            {"nominal": "1 mV", "frequency": "1 kHz", "error": "2.7 %"},
            {"nominal": "10 V", "frequency": "1 kHz", "error": "-0.4 %"},
            {"nominal": "1 V", "frequency": "1 kHz", "error": "0.3 %"},
        ]
    },
    "ivd": {"errors": [{"nominal": 0.1, "error": "0.2 %"}, {"nominal": 1, "error": "-0.05 %"}]},
    "preamp": {"error": "1 %"},
    "dmm": {"error": "-0.5 %"},
}
OFF_NOMINAL = certificate(
    {"nominal": "10 V", "frequency": "1 kHz", "value": "9.96 V", "U": "100 ppm"},
    {"nominal": "1 V", "frequency": "1 kHz", "value": "1.003 V", "U": "100 ppm"},
)


def test_the_guidelines_budget_and_correlations(lab):
    run = lab.bench(noise=False).run("ivd-step-down").run
    w = [result.u / result.value for result in run.results]
    assert w == approx([70.847e-6, 116.630e-6, 600.287e-6, 8188.84e-6], rel=1e-4)
    r = {(i, j): r for i, j, r in run.correlations}
    assert [r[0, 1], r[1, 2], r[2, 3]] == approx([0.910, 0.302, 0.076], abs=6e-4)
    assert line(run.results[1], "calibrator 1 V").sensitivity == approx(0.2, rel=1e-3)


def test_monte_carlo_at_1_mv_is_narrower_than_k_2(lab):
    result = load_run(lab.bench(noise=False).run("ivd-step-down").run.folder, monte_carlo=400_000).results[3]
    low, high = result.monte_carlo.interval
    assert (high - low) / 2 / result.u == approx(1.90, abs=0.01)


@pytest.mark.parametrize("meter", ["dmm", "multimeter", "ac-standard"])
@pytest.mark.parametrize("readings", [5, 10])
def test_a_poor_bench_still_gives_the_truth(lab, meter, readings):
    hidden = POOR_BENCH | {meter: POOR_BENCH["dmm"]}
    lab.bench(hidden, noise=False, instruments={"calibrator": {"certificate": OFF_NOMINAL}, "dmm": {}})
    played = lab.play(STEP | {"meter": meter, "readings": readings})
    digit = events(played, "note")[0]["facts"]["resolution"]
    for (result, truth), digits in zip(played.results, (2, 2, 4, 6), strict=True):
        assert result.value == approx(truth, rel=digits * digit)
    assert played.results[1][0].error == approx(-0.0029, rel=0.05)  # 3 % high, less 500 ppm into the divider
    taken = len(events(played, "reading")) + len(events(played, "balance")) - 4
    assert taken <= 1.3 * 8 * readings


def test_a_balance_beyond_the_dividers_top_is_carried_by_the_readings(lab):
    points = [OFF_NOMINAL["points"][0] | {"value": "10.2 V"}, OFF_NOMINAL["points"][1] | {"value": "0.99 V"}]
    played = lab.bench(noise=False, instruments={"calibrator": {"certificate": certificate(*points)}}).play(STEP)
    assert [result.value for result, _ in played.results] == approx([truth for _, truth in played.results], rel=6e-6)
    assert "linearity" in played.results[1][0].warnings[0]


def test_the_value_is_loaded_and_the_open_circuit_value_is_not(lab):
    played = lab.bench(noise=False).play(STEP | {"levels": ["100 mV"], "open_circuit": True})
    _, (loaded, _), (unloaded, truth) = played.results
    assert unloaded.value / loaded.value == approx(1 + 50 / 100e3, abs=1e-9)
    assert unloaded.value == approx(truth, rel=3e-6)
    assert line(unloaded, "input resistance").contribution == approx(0.1 * 500e-6 * 0.05 / math.sqrt(3), rel=0.01)


def test_each_frequency_is_a_chain_and_only_wanted_levels_are_results(lab):
    points = [point | {"frequency": f} for point in OFF_NOMINAL["points"] for f in ("50 Hz", "10 kHz")]
    lab.bench(noise=False, instruments={"calibrator": {"certificate": certificate(*points)}})
    played = lab.play(STEP | {"frequencies": ["10 kHz", "50 Hz"], "levels": ["10 mV"]})
    assert [(result.nominal, result.frequency) for result, _ in played.results] == [
        (0.1, 1e4),
        (0.01, 1e4),
        (0.1, 50),
        (0.01, 50),
    ]
    assert all(result.value == approx(truth, rel=4e-6) for result, truth in played.results)


def test_a_meter_as_the_item(lab):
    played = lab.bench({"ac-standard": {"error": "0.5 %"}}, noise=False).play("millivolt-meter")
    for result, truth in played.results[1:]:
        assert (result.item, result.error / result.value) == ("ac-standard", approx(0.005, abs=1e-4))
        assert abs(result.value - truth) < 6e-6 * truth + 5e-8  # and half a digit of the item
        assert any(each.input.startswith("ac-standard") and "resolution" in each.input for each in result.budget)


def test_a_divider_with_dials_is_asked_for_little(lab):
    played = lab.bench(instruments={"ivd": {"driver": "manual", "resource": None}}).play(STEP)
    asked = [event for event in events(played, "action") if event["verb"] == "ratio"]
    assert len(asked) == 8
    assert [(each["text"], each["detail"][:1]) for each in asked[:2]] == [
        ("Set ivd to 0.1000000", ("Dials, from the left: 1 0 0 0 0 0 0",)),
        ("Set ivd to 1.0000000", ("Dials, from the left: X 0 0 0 0 0 0 (X is ten)",)),
    ]


def test_everything_by_hand(lab):
    manual = {"driver": "manual", "resource": None}
    by_hand = {"calibrator": manual, "ivd": manual, "preamp": manual, "dmm": manual | {"resolution": "1 µV"}}
    played = lab.bench(
        POOR_BENCH, noise=False, instruments=by_hand | {"calibrator": manual | {"certificate": OFF_NOMINAL}}
    ).play(STEP)
    assert all(result.value == approx(truth, rel=6e-6) for result, truth in played.results)


@pytest.mark.parametrize(
    ("hidden", "code", "words"),
    [
        ({"preamp": {"dead": True}}, 3, "gain of 1 is not proven"),
        ({"preamp": {"stuck": True}}, 3, "is not proven"),
        ({"dmm": {"model": "fluke-8508a"}}, 2, "dmm: "),
        ({"calibrator": {"serial": "999"}}, 2, "serial number 5720001"),
        ({"preamp": {"drift": "400 ppm"}}, 3, "does not converge"),
    ],
)
def test_a_faulty_bench_ends_in_one_clear_message(lab, hidden, code, words):
    finish = lab.bench(hidden).run(STEP | {"readings": 1})
    assert (finish.code, finish.run.status, finish.run.results) == (code, "error", ())
    assert words in finish.run.message
    assert finish.twin.live() == []


@pytest.mark.parametrize(
    ("instruments", "changes", "words"),
    [
        ({"calibrator": {"limits": {"voltage": "5 V"}}}, {}, "its limit is 5 V"),
        ({"ivd": {"limits": {"volts_per_hertz": 0.005}}}, {}, "0.005 V/Hz"),
        ({"preamp": {"limits": {"voltage": "0.5 V"}}}, {}, "too much for preamp"),
        ({}, {"frequencies": ["50 kHz"]}, "works from 50 Hz to 20 kHz"),
        ({}, {"frequencies": ["400 Hz"]}, "nothing gives its error"),
        ({}, {"levels": ["50 mV"]}, "levels are 100 mV"),
    ],
)
def test_preflight_refuses(lab, instruments, changes, words):
    with pytest.raises(InputError, match=words):
        lab.bench(instruments=instruments).check(STEP | changes)

"""Where two ranges of a source meet, some outputs have no setting."""

import pytest
from pytest import approx

from lab import certificate, events, step

SUBSTITUTION = step("substitution", tolerance=None, agree_within=None, readings=3)


def with_a_gap(lab, level, unit="V", item=-20e-6, **reference):
    """The standard is right from this level up, and 50 ppm low below it."""
    points = [{"nominal": f"{level} {unit}", "value": f"{level} {unit}", "U": "2 ppm"}]
    points += [{"nominal": f"{0.9 * level:g} {unit}", "value": f"{0.9 * level * (1 - 50e-6):.9g} {unit}", "U": "2 ppm"}]
    instruments = {
        "reference": {"certificate": certificate(*points), "specification": None, **reference},
        "calibrator": {"certificate": None, "limits": {"voltage": "1100 V"}},
    }
    return lab.bench({"calibrator": {"error": item}}, noise=False, instruments=instruments)


@pytest.mark.parametrize(("level", "unit"), [(22, "V"), (-22, "V"), (2.2, "V"), (11, "V"), (0.022, "A")])
def test_the_standard_stays_on_the_range_of_its_certificate(lab, level, unit):
    played = with_a_gap(lab, level, unit).play(SUBSTITUTION | {"points": [f"{level} {unit}"], "switch": None})
    ((result, _),) = played.results
    assert result.value == approx(level * (1 - 20e-6), rel=3e-7)
    assert {each["setting"] for each in events(played, "balance")} == {level}
    assert "dmm linearity" in result.not_stated
    assert not [text for text in result.warnings if "range" in text]


def test_a_missed_agreement_is_warned_of_and_the_linearity_counts(lab):
    keys = {"points": ["22 V"], "agree_within": "1 ppm", "linearity": "3 %"}
    ((result, _),) = with_a_gap(lab, 22).play(SUBSTITUTION | keys).results
    assert [text for text in result.warnings if "stays 440 µV from the item" in text]
    assert [x.u for x in result.budget if "linearity" in x.input] == approx([0.03 * 440e-6 / 3**0.5], rel=0.01)


@pytest.mark.parametrize(("level", "limit"), [(10, "10 V"), (1100, "1200 V")])
def test_a_limit_and_the_highest_setting_are_ends_too(lab, level, limit):
    with_a_gap(lab, level, item=20e-6, limits={"voltage": limit})
    meter = {"meter": "multimeter" if level < 1000 else "by-hand", "switch": None}
    lab._changes["instruments"]["by-hand"] = {"driver": "manual", "resolution": "10 µV"}
    ((result, _),) = lab.play(SUBSTITUTION | meter | {"points": [f"{level} V"]}).results
    assert result.value == approx(level * (1 + 20e-6), rel=3e-7)


@pytest.mark.parametrize("part", ["scanner", "dmm"])
def test_so_is_the_limit_of_a_part_that_the_standard_reaches(lab, part):
    with_a_gap(lab, 10, item=20e-6)._changes["instruments"][part] = {"limits": {"voltage": "10 V"}}
    (result,) = lab.run(SUBSTITUTION | {"points": ["10 V"]}).run.results
    assert result.value == approx(10.0002, rel=3e-7)


def test_on_a_coarser_range_the_two_agree_within_its_steps(lab):
    source = {"driver": "fluke-55xx", "model": "5522A", "certificate": None, "specification": "fluke-5520a"}
    with_a_gap(lab, 3.29999, item=3.0017e-3, **source)
    ((result, truth),) = lab.play(SUBSTITUTION | {"points": ["3.29999 V"], "meter": "multimeter"}).results
    assert (result.value, truth) == approx((3.309896, 3.309896), rel=2e-5)


def test_an_item_that_is_far_out_is_followed_to_the_other_range(lab):
    played = with_a_gap(lab, 22, item=-0.1).play(SUBSTITUTION | {"points": ["22 V"]})
    ((result, _),) = played.results
    assert (result.value, events(played, "balance")[-1]["setting"]) == approx((19.8, 19.8 * (1 + 50e-6)), rel=3e-7)


def test_a_step_down_stays_at_the_lowest_setting_of_its_source(lab):
    source = {"driver": "fluke-55xx", "model": "5520A", "limits": {"current": "1 A"}}
    errors = [{"nominal": "1 mV", "frequency": "1 kHz", "error": "2 %"}]
    lab.bench({"calibrator": {"errors": errors}}, noise=False, instruments={"calibrator": source})
    [(result, truth)] = (each for each in lab.play(step("ivd-step-down")).results if each[0].nominal == 1e-3)
    assert (result.setting, result.value) == (1e-3, approx(truth, rel=1e-3))
    assert truth == approx(1.02e-3, rel=1e-3)

"""What lies between a source and a meter: output resistance, leads, and a meter's own offset."""

import math

import pytest
from pytest import approx

from calexec.files.errors import InputError
from lab import certificate, line, step

EXACT = {name: {"error": 0} for name in ("calibrator", "dmm")}
CONNECT = {"do": "connect", "join": [["calibrator", "dmm"]]}
MILLIVOLTS = {"level": "100 mV", "frequency": "1 kHz"}
SET, MEASURE = {"do": "set", "source": "calibrator"}, {"do": "measure", "meter": "dmm"}


def test_a_measured_source_is_given_without_the_meters_load(lab):
    lab.bench(EXACT, noise=False)
    ((result, truth),) = lab.play(CONNECT, SET | MILLIVOLTS, MEASURE | MILLIVOLTS | {"item": "calibrator"}).results
    assert (result.value, truth) == approx((0.1, 0.1), rel=1e-6)
    assert line(result, "calibrator loading").estimate == approx(-0.1 * 50 / 1e6, rel=0.01)


def test_an_equation_is_warned_of_loading_and_of_leads(lab):
    for level, words in ((MILLIVOLTS, "about 5 µV low"), ({"level": "100 Ω"}, "200 mΩ of leads")):
        steps = CONNECT, SET | level, MEASURE | level | {"id": "shown"}, {"do": "compute", "model": "shown"}
        ((result, _),) = lab.play(*steps).results
        assert any(words in warning for warning in result.warnings)


def test_two_wires_put_the_leads_in_the_budget(lab):
    ((result, truth),) = lab.play(
        CONNECT, SET | {"level": "100 Ω"}, MEASURE | {"level": "100 Ω", "item": "calibrator"}
    ).results
    assert 0.05 < result.value - truth < result.U


@pytest.mark.parametrize(("driver", "model"), [("fluke-57x0", "5720A"), ("fluke-55xx", "5522A")])
def test_a_null_on_the_leads_leaves_a_calibrators_inner_wiring(lab, driver, model):
    lab.bench(instruments={"calibrator": {"driver": driver, "model": model}})
    compare = {"do": "direct-comparison", "item": "calibrator", "standard": "dmm", "four_wire": False}
    ((result, truth),) = lab.play(compare | {"points": ["10 Ω"]}).results
    assert 0.009 < result.value - truth < result.U


def test_unlike_output_resistances_do_not_cancel_in_a_substitution(lab):
    point = {"nominal": "1 V", "frequency": "1 kHz"}
    oscillator = {"driver": "manual", "resolution": "1 µV", "output_resistance": "600 Ω"}
    lab.bench({"oscillator": {"error": 0}}, noise=False, instruments={"oscillator": oscillator})
    keys = {"item": "oscillator", "switch": None, "agree_within": "5 ppm", "points": [point]}
    ((result, _),) = lab.play(step("substitution", **keys)).results
    assert result.value == approx(1.0, abs=3e-6)  # the meter's 1 MΩ takes 600 ppm


def test_a_certified_offset_is_in_doubt_after_a_null(lab):
    points = (
        {"nominal": "0 V", "value": "4 µV", "U": "0.1 µV"},
        {"nominal": "0.8 V", "value": "0.800004 V", "U": "1 ppm"},
    )
    lab.bench(instruments={"dmm": {"certificate": certificate(*points)}})
    ((result, truth),) = lab.play(step("shunt-current", points=["1 A"])).results
    assert line(result, "certified offset").u == approx(4e-6 / math.sqrt(3))
    assert abs(result.value - truth) < result.U


def test_a_standards_specification_holds_for_its_own_wires(lab):
    rows = [{"range": "100 Ω", "up_to": "120 Ω", "wires": n, "limit": x} for n, x in ((4, "10 ppm"), (2, "0.3 Ω"))]
    lab.bench(instruments={"dmm": {"specification": {"title": "T", "source": "S", "rows": rows}}})
    (result,) = lab.check(CONNECT, SET | {"level": "100 Ω"}, MEASURE | {"level": "100 Ω"}).results
    assert line(result, "specification").u == approx(0.3 / math.sqrt(3))


@pytest.mark.parametrize("keys", [{"levels": ["1 V", "10 A"], "U": "5 ppm"}, {"levels": ["1 V", "10 V"], "U": "5 µA"}])
def test_a_cmc_line_in_two_units_is_refused(lab, keys):
    with pytest.raises(InputError, match="in one unit"):
        lab.bench(cmc=[keys]).check("substitution")

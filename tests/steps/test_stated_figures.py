"""What a standard's files state is applied, also one step off the bundled paths. Each value is derived by hand."""

import json
import math

import pytest
from pytest import approx

from calexec import InputError
from lab import certificate, events, line, step

ROOT_3 = math.sqrt(3)
PERFECT = {"error": "0 ppm"}
HEATING = [{"current": "180 A", "rise": "26.4 K"}, {"current": "200 A", "rise": "32.4 K"}]
WARM = {"limits": {"temperature_rise": "35 K"}, "heating": HEATING, "temperature": {"coefficient": "-9 ppm/K"}}


def point(nominal, U, value=None, **more):
    return {"nominal": nominal, "value": value or nominal, "U": U, **more}


def through_shunt(lab, paper, *points, entry=(), source="supply", **keys):
    shunt = {"kind": "shunt", "certificate": certificate(*paper), **dict(entry)}
    lab.bench({source: PERFECT}, noise=False, standards={"my-shunt": shunt})
    keys = {"do": "shunt-current", "item": source, "shunt": "my-shunt", "meter": "dmm", "settle": "10 min", **keys}
    return [result for result, _ in lab.play(keys | {"points": list(points)}).results]


@pytest.mark.parametrize(
    ("stated", "U"),
    [({"k": 2.87}, 20e-6), ({"dof": 4}, 28.7e-6), ({"k": 2.58}, 15.5e-6), ({"k": 3, "probability": "95 %"}, 22e-6)],
)
def test_a_certificates_degrees_of_freedom_carry_over(lab, stated, U):
    lab.bench(standards={"zener": {"certificate": certificate(point("10 V", "20 µV", **stated))}})
    assert approx(U, rel=0.015) == lab.check(step("substitution-fixed")).results[0].U


def test_a_cmc_line_through_zero_holds_on_both_sides(lab):
    lab.bench(cmc=[{"levels": ["-1 V", "10 V"], "U": "5 ppm"}])
    results = lab.check(step("substitution", points=["1 V", "-1 V", "-10 V"])).results
    assert [result.cmc for result in results] == [approx(5e-6), approx(5e-6), None]


def test_a_heating_table_counts_without_being_asked_for(lab):
    (result,) = through_shunt(lab, [point("1 mΩ", "20 ppm")], "200 A", entry=WARM)
    assert (result.value, line(result, "self-heating").estimate) == approx((200, -32.4 * 9e-6), rel=1e-5)


def test_heating_counts_from_the_certified_current_even_close_to_it(lab):
    paper = [point("1 mΩ", "10 ppm", current="200 A")]
    (result,) = through_shunt(lab, paper, "190 A", entry=WARM, self_heating="correct")
    assert line(result, "self-heating").estimate == approx(27.7e-6, rel=2e-3)  # 3.08 K cooler


def test_a_hot_shunt_without_a_table_warns(lab):
    hot, cool = through_shunt(lab, [point("1 mΩ", "20 ppm")], "350 A", "20 A")
    assert ("self-heating is neither" in hot.warnings[0], cool.warnings) == (True, ())


def test_a_specification_carries_a_shunts_certified_value_to_other_conditions(lab):
    rows = [
        {"range": "0.8 Ω", "limit": "27 ppm"},
        {"range": "0.8 Ω", "frequency": ["10 Hz", "10 kHz"], "limit": "28 ppm"},
    ]
    entry = {"specification": {"title": "Shunt", "source": "example", "rows": rows}}
    paper = [point("0.8 Ω", "10 ppm", "0.80016 Ω", current="1 A")]
    at_ac = {"nominal": "1 A", "frequency": "1 kHz"}
    for result, limit in zip(
        through_shunt(lab, paper, "0.5 A", at_ac, entry=entry, source="calibrator"), (27, 28), strict=True
    ):
        assert result.burden == approx(0.80016)
        assert line(result, "my-shunt specification").u == approx(0.8 * limit * 1e-6 / ROOT_3)


def test_a_gain_error_does_not_average_out_over_both_polarities(lab):
    both = certificate(point("0.8 V", "20 ppm"), point("-0.8 V", "20 ppm"))
    lab.bench(instruments={"dmm": {"certificate": both}})
    ways = [step("shunt-current", points=["1 A"], offset=way) for way in ("standby", "reversal")]
    assert [result.u for result in lab.check(*ways).results] == approx([math.hypot(10e-6, 5e-6)] * 2, rel=1e-3)
    transfer = lab.check(step("ac-dc-transfer", points=[{"nominal": "1 V", "frequency": "1 kHz"}])).results[0]
    own = (each.contribution for each in transfer.budget if each.input.startswith("calibrator"))
    assert math.hypot(*own) == approx(1e-6, rel=1e-3)


def test_one_fixed_resistor_says_nothing_of_another(lab):
    between = step("substitution", points=["1.9 kΩ"], tolerance=None)
    lab.bench(instruments={"reference": {"specification": None}})
    with pytest.raises(InputError, match="no certificate point for its resistor"):
        lab.check(between)
    specified = {"title": "Ohms", "source": "example", "rows": [{"range": "1.9 kΩ", "limit": "9 ppm"}]}
    lab.bench(instruments={"reference": {"specification": specified}})
    assert line(lab.check(between).results[0], "specification").u == approx(1900 * 9e-6 / ROOT_3, rel=1e-3)


DIVIDED = step("ivd-direct", points=[{"nominal": "100 mV", "frequency": "1 kHz"}])


def test_a_dividers_own_terms_count(lab):
    lab.bench(instruments={"ivd": {"budget": {"switch wear": "100 ppm"}}})
    assert line(lab.check(DIVIDED).results[0], "switch wear").contribution == approx(1e-5 / ROOT_3)


def test_a_dividers_output_impedance_goes_by_its_ratio(lab):
    own = [{"ratio": 0.1, "resistance": "103 Ω", "inductance": "60 µH"}]
    usual = lab.check(DIVIDED).results[0].value
    loaded = lab.bench(instruments={"ivd": {"output_impedances": own}}).check(DIVIDED).results[0].value
    assert loaded / usual == approx(1 - 100 / 1e6, abs=1e-7)


def test_a_divider_loads_a_calibrators_millivolt_range(lab):
    paper = certificate(point("100 mV", "100 ppm", frequency="1 kHz"))
    lab.bench(instruments={"calibrator": {"certificate": paper}})
    low = DIVIDED | {"input": "100 mV", "points": [{"nominal": "10 mV", "frequency": "1 kHz"}]}
    assert lab.check(low).results[0].value == approx(0.01 * 100_000 / 100_050, rel=2e-6)


def test_an_amplifiers_changing_input_impedance_adds_a_term_for_each_decade(lab):
    *_, lowest = lab.check(step("ivd-step-down", amplifier_loading="30 ppm")).results
    terms = [each.contribution for each in lowest.budget if "input impedance" in each.input]
    assert terms == approx([1e-3 * 30e-6 / ROOT_3] * 3, rel=1e-3)


def test_a_transducers_linearity_counts_at_its_calibration_too(lab):
    lab.bench(standards={"transducer": {"terms": {"linearity": "3 ppm of range"}}})
    far = {"points": ["250 A"], "lock_range": "250 A"}
    ratio, use = step("transducer-current", 2, lock_range="250 A"), step("transducer-current", 3, **far)
    (result,) = lab.check(ratio, use).results
    assert line(result, "at the calibration").contribution == approx(250 * 3e-6 * 600 / 10 / ROOT_3, rel=1e-3)
    assert "span of 1:25" in result.warnings[0]


def test_a_transducers_specification_does_not_hide_its_frequency_term(lab):
    at_ac = step("transducer-current", 1, points=[{"nominal": "100 A", "frequency": "1 kHz"}])
    assert line(lab.check(at_ac).results[0], "frequency").contribution == approx(0.24 / ROOT_3, rel=5e-3)


def test_a_known_repeatability_is_a_floor(lab):
    lab.bench(instruments={"dmm": {"repeatability": "5 µV"}})
    result, _ = lab.play(step("shunt-current", points=["1 A"])).results[0]
    assert line(result, "drop, repeatability").u == 5e-6


@pytest.mark.parametrize(("level", "certified"), [("1.018 V", 1.018), ("-1.018 V", -1.018), ("-10 V", -10)])
def test_a_zener_serves_with_either_output_and_polarity(lab, level, certified):
    paper = certificate(point("10 V", "3 µV", "9.99997 V"), point("1.018 V", "1 µV", "1.01815 V"))
    lab.bench(noise=False, standards={"zener": {"certificate": paper}})
    played = lab.play(step("substitution-fixed", points=[level]))
    ((result, truth),) = played.results
    assert (result.value, truth) == (approx(truth, rel=3e-7), approx(certified, rel=1e-4))
    assert any("swapped" in text for text in events(played, "hookup")[0]["lines"]) == (certified < 0)


def test_a_temperature_that_is_given_later_enters_the_result(lab, calexec):
    lab.bench(standards={"shunt-1a": {"temperature": {"coefficient": "10 ppm/K"}}})
    run = lab.run(step("shunt-current", points=["1 A"])).run
    job = lab.write("later.yaml", {"ambient": {"temperature": "26 °C", "within": "1 K"}})
    (later,) = json.loads(calexec("report", run.folder, "--format", "json", "--job", job).out)["results"]
    assert later["value"] == approx(run.results[0].value / (1 + 30e-6), rel=1e-8)


def test_four_wires_in_the_hookup_are_four_wires_on_the_bus(lab):
    steps = [
        {"do": "connect", "join": [["reference", "dmm"]], "four_wire": True},
        {"do": "set", "source": "reference", "level": "100 Ω"},
        {"do": "measure", "meter": "dmm", "level": "100 Ω"},
    ]
    log = (lab.run(*steps).run.folder / "bus.log").read_text(encoding="utf-8")
    assert "OHMF 100" in log and "EXTSENSE ON" in log


def test_four_wires_through_a_switch_close_a_pair_of_channels(lab):
    ohms = step("substitution", points=["100 Ω"], tolerance=None)
    log = lab.run(ohms | {"switch": {"instrument": "scanner", "item": 101, "standard": 102}}).run.folder / "bus.log"
    assert "ROUT:CLOS (@101,111)" in log.read_text(encoding="utf-8")
    with pytest.raises(InputError, match="carries the sense leads"):
        lab.check(ohms | {"switch": {"instrument": "scanner", "item": 101, "standard": 111}})

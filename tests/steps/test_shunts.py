import math

import pytest
from pytest import approx

from calexec import InputError
from calexec.files.models.bench import Temperature
from calexec.steps.shared.shunt import loading
from lab import bundled_steps, certificate, events, line, step

STEP = step("shunt-current", points=["1 A"], tolerance=None)
SWITCH = {"instrument": "scanner", "forward": 101, "reversed": 102}
HIDDEN = {
    "shunt-1a": {"thermal_emf": "10 µV", "heating_emf": "40 µV"},
    "calibrator": {"errors": [{"nominal": "1 A", "error": "30 ppm"}, {"nominal": "-1 A", "error": "-50 ppm"}]},
}
AT_0_8_V = certificate(*({"nominal": f"{s}0.8 V", "value": f"{s}0.80001 V", "U": "3 ppm"} for s in "+-"))
ROOT_3 = math.sqrt(3)


@pytest.mark.parametrize("level", ["1 A", "-1 A"])
@pytest.mark.parametrize(
    ("meter", "way"),
    [
        *((meter, {"offset": "standby"}) for meter in ("dmm", "multimeter")),
        *((meter, {"offset": "reversal"}) for meter in ("dmm", "multimeter", "ac-standard")),
        ("dmm", {"offset": "reversal", "switch": SWITCH}),
    ],
)
def test_both_offset_methods_remove_an_emf_that_grows_with_heating(lab, meter, way, level):
    lab.bench(HIDDEN, noise=False, instruments={meter: {"certificate": AT_0_8_V}})
    ((result, truth),) = lab.play(STEP | way | {"meter": meter, "points": [level]}).results
    assert result.value == approx(truth, abs=1.5e-6)  # the EMF alone would be 62 µA
    assert result.burden == approx(0.800052)


def small_steps(*steps):
    wiring = {"do": "connect", "join": [["calibrator", "shunt-1a.current"], ["shunt-1a.sense", "dmm"]]}
    return [wiring, *steps]


def heat(level):
    return {"do": "set", "source": "calibrator", "level": level, "settle": "120 s"}


def read(name, level):
    return {"do": "measure", "id": name, "meter": "dmm", "level": level}


def test_a_cold_offset_would_have_been_wrong(lab):
    current = {"do": "compute", "model": "V / R", "standards": {"R": "shunt-1a"}}
    steps = small_steps({"do": "zero", "meter": "dmm", "level": "0.8 V"}, heat("1 A"), read("V", "0.8 V"), current)
    ((result, _),) = lab.bench(HIDDEN, noise=False).play(*steps).results
    assert result.value - 1.00003 == approx(40e-6 / 0.8, rel=0.25)
    assert result.value - 1.00003 > 3 * result.U


def test_programming_minus_i_would_have_been_wrong(lab):
    current = {"do": "compute", "model": "(plus - minus) / 2 / R", "standards": {"R": "shunt-1a"}}
    steps = small_steps(heat("1 A"), read("plus", "0.8 V"), heat("-1 A"), read("minus", "-0.8 V"), current)
    ((result, _),) = lab.bench(HIDDEN, noise=False).play(*steps).results
    assert result.value - 1.00003 == approx(-40e-6, abs=2e-6)  # half the difference between the polarities


@pytest.mark.parametrize("meter", ["dmm", "multimeter", "ac-standard"])
def test_ac_with_each_meter(lab, meter):
    at_1_khz = certificate({"nominal": "0.8 V", "frequency": "1 kHz", "value": "0.8002 V", "U": "20 ppm"})
    lab.bench(noise=False, instruments={meter: {"certificate": at_1_khz}})
    point = {"nominal": "1 A", "frequency": "1 kHz"}
    ((result, truth),) = lab.play(STEP | {"meter": meter, "points": [point]}).results
    assert result.value == approx(truth, rel=2.5e-6)


def test_the_check_values_of_loading(lab):
    assert loading(10e3, 10e9, 0, 0) == approx(1.0e-6, rel=1e-4)
    at_1_khz = certificate({"nominal": "0.8 V", "frequency": "1 kHz", "value": "0.8 V", "U": "20 ppm"})
    lab.bench(noise=False, instruments={"multimeter": {"certificate": at_1_khz}})  # 1 MΩ with 150 pF
    keys = {"shunt": "shunt-10ma", "meter": "multimeter", "points": [{"nominal": "10 mA", "frequency": "1 kHz"}]}
    ((result, _),) = lab.play(STEP | keys).results
    assert line(result, "loading").contribution * ROOT_3 / result.value == approx(109.9e-6, rel=1e-3)


def test_leakage_is_in_the_budget_only_if_stated(lab):
    stated, silent = (result for result in lab.check(STEP | {"leakage": "3 µA"}, STEP).results)
    assert line(stated, "leakage").contribution == approx(3e-6 / ROOT_3)
    assert "leakage" in silent.not_stated


def test_a_second_point_begins_as_the_first_ended(lab):
    plan = lab.check(STEP | {"offset": "reversal", "points": ["1 A", "-1 A"]})
    assert len(plan.hookups) == 3


def test_unattended_refuses_a_reversal_by_hand(lab):
    with pytest.raises(InputError, match=r"procedure.yaml:\d+: step 'shunt-current'.*offset: standby.*switch"):
        lab.run(STEP | {"offset": "reversal"}, unattended=True)
    assert not lab.runs.exists()
    assert lab.run(STEP | {"offset": "reversal", "switch": SWITCH}, unattended=True).code == 0


def test_a_current_over_the_shunts_limit_is_refused(lab):
    with pytest.raises(InputError, match=r"too much for shunt-1a: its limit is 1\.1 A"):
        lab.check(STEP | {"points": ["-1.2 A"]})


def test_an_ammeter_has_a_whole_digit_of_resolution(lab):
    played = lab.bench({"multimeter": {"error": "120 ppm"}, "handheld": {"error": "-600 ppm"}}, noise=False).play(
        "ammeter"
    )
    (by_bus, _), (by_eye, _) = played.results
    assert (by_bus.error, by_eye.error) == (approx(120e-6, abs=1e-6), approx(-600e-6, abs=6e-5))
    assert line(by_eye, "handheld indication, resolution").u == approx(1e-4 / ROOT_3)


def test_ac_by_transfer_needs_neither_the_shunts_value_nor_the_meters(lab):
    hidden = {"shunt-1a": {"error": "0.3 %"}, "ac-standard": {"error": "-0.2 %"}, "calibrator": {"error": "150 ppm"}}
    differences = {
        "ac-standard": certificate({"nominal": "0.8 V", "frequency": "1 kHz", "ac_dc": "40 ppm", "U": "6 ppm"}),
        "shunt-1a": certificate({"nominal": "0.8 Ω", "frequency": "1 kHz", "ac_dc": "25 ppm", "U": "6 ppm"}),
    }
    instruments, standards = ({name: {"certificate": differences[name]}} for name in differences)
    played = lab.bench(hidden, noise=False, instruments=instruments, standards=standards).play("shunt-ac-dc")
    ((result, truth),) = played.results
    assert result.value == approx(truth, rel=2e-6)
    assert line(result, "stability").contribution == approx(3e-6 / ROOT_3, rel=1e-3)
    assert line(result, "reference 1 A").contribution == approx(6e-6, rel=1e-3)


def test_a_transfer_must_keep_its_meter(lab):
    dc, ac = bundled_steps("shunt-ac-dc")
    with pytest.raises(InputError, match="measured with ac-standard, so this step must use it too"):
        lab.check(dc, ac | {"meter": "dmm"})


def test_the_table_of_self_heating(lab):
    half_widths = {20: 0.09, 30: 0.22, 50: 0.99, 80: 3.74, 100: 7.47, 150: 24.84, 180: 42.77, 200: 58.32}
    lab.bench(standards={"shunt-200a": {"temperature": {"baths": None, "within": "9 ppm/K"}}})
    plan = lab.check(step("high-current"), step("high-current", 1, points=[f"{each} A" for each in half_widths]))
    lines = [line(result, "self-heating") for result in plan.results[1:]]
    assert {each.distribution for each in lines} == {"u-shaped"}
    assert [each.contribution * math.sqrt(2) * 1e3 for each in lines] == approx(list(half_widths.values()), abs=0.006)


def test_alpha_from_two_baths():
    baths = [{"temperature": "25 °C", "drop": "10.0045 mV"}, {"temperature": "70 °C", "drop": "10.0015 mV"}]
    assert Temperature(baths=baths).alpha == approx(-6.66e-6, abs=5e-9)


@pytest.mark.parametrize(
    ("resistance", "inductance", "current", "half_width"),
    [
        (0.05, 45e-9, 4, 0.37e-3),
        (0.01, 400e-9, 20, 0.016),
        (0.001, 90e-9, 200, 0.037),
        (0.05, 10e-9, 4, 82e-6),
        (10, 2.5e-6, 0.02, 0.10e-3),
    ],
)
def test_residual_inductance_at_65_hz(lab, resistance, inductance, current, half_width):
    marked = f"{resistance} Ω"
    shunt = {
        "kind": "shunt",
        "inductance": f"{inductance} H",
        "certificate": certificate({"nominal": marked, "value": marked, "U": "10 ppm"}),
    }
    keys = {"item": "supply", "shunt": "coil", "points": [{"nominal": f"{current} A", "frequency": "65 Hz"}]}
    (result,) = lab.bench(standards={"coil": shunt}).check(STEP | keys).results
    assert line(result, "inductance").u * ROOT_3 / resistance == approx(half_width, rel=0.025)


def test_high_current_finds_an_unknown_shunt_and_corrects_its_heating(lab):
    played = lab.bench({"shunt-200a": {"error": "450 ppm"}}, noise=False).play("high-current")
    (resistance, true_resistance), _, _, (hot, true_hot), (corrected, true_corrected), (ac, true_ac) = played.results
    assert resistance.value == approx(true_resistance, rel=3e-6)
    assert hot.value / true_hot - 1 == approx(-6.66e-6 * 32.3, rel=0.05)  # uncorrected, and inside its U
    assert abs(hot.value - true_hot) < hot.U
    assert corrected.value == approx(true_corrected, rel=4e-6)
    assert abs(ac.value - true_ac) < ac.U
    assert line(hot, "current-standard 10 A").contribution == approx(200 * 10e-6, rel=1e-3)


def test_heating_corrected_from_a_table_of_resistances(lab):
    rows = [
        {"current": "10 A", "rise": "0.1 K", "resistance": "1 mΩ"},
        {"current": "150 A", "rise": "18 K", "resistance": "0.9998 mΩ"},
    ]
    plan = lab.bench(standards={"shunt-200a": {"heating": rows}}).check(step("high-current"), step("high-current", 2))
    assert line(plan.results[1], "self-heating").estimate == approx(-200e-6)


@pytest.mark.parametrize(
    ("shunt", "changes", "words"),
    [
        ({"limits": {"temperature_rise": None}}, {}, "heat itself by 32.4 K, and its limit is 20 K"),
        ({"heating": None}, {"self_heating": None}, "gives no result"),
    ],
)
def test_high_current_is_refused(lab, shunt, changes, words):
    lab.bench(standards={"shunt-200a": shunt})
    with pytest.raises(InputError, match=words):
        lab.check(step("high-current"), step("high-current", 1, **changes))


def test_a_josephson_voltmeter_brings_its_own_budget_and_prompts(lab):
    played = lab.bench(noise=False).play("josephson-shunt")
    for result, truth in played.results:
        assert result.value == approx(truth, rel=1e-6)
    assert line(played.results[1][0], "null detector").u == approx(20e-9)
    told = [event["text"] for event in events(played, "action") if event["verb"] == "tell"]
    assert ["system check" in told[0], "phase" in told[1], len(told)] == [True, True, 2]


def test_self_heating_counts_from_the_certificates_current(lab):
    def check(point, **keys):
        paper = certificate({"nominal": "1 mΩ", "value": "1 mΩ", "U": "10 ppm", **point})
        return lab.bench(standards={"shunt-200a": {"certificate": paper}}).check(
            step("high-current", 1, known_from=None, **keys)
        )

    (colder,) = check({"current": "200 A"}, points=["20 A"]).results
    assert line(colder, "self-heating").u * math.sqrt(2) == approx(9e-6 * (32.4 - 0.5), rel=1e-3)
    with pytest.raises(InputError, match="must give the point's `current`"):
        check({}, self_heating="correct")


@pytest.mark.parametrize(
    "keys",
    [
        {"heating": [{"current": "0 A", "rise": "0 K"}]},
        {"temperature": {"baths": [{"temperature": "25 °C", "drop": drop} for drop in ("10 mV", "10.1 mV")]}},
    ],
)
def test_a_table_that_gives_no_figure_is_refused(lab, keys):
    with pytest.raises(InputError, match=r"bench\.yaml:\d+: (heating|baths): "):
        lab.bench(standards={"shunt-1a": keys}).program("shunt-current")


def test_a_reference_temperature_alone_leaves_the_temperature_not_stated(lab):
    lab.bench(standards={"shunt-1a": {"temperature": {"reference": "20 °C"}}}).job(ambient={"temperature": "25 °C"})
    assert "shunt-1a temperature" in lab.play("shunt-current").results[0][0].not_stated

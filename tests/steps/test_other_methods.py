import math
from datetime import date

import pytest
from pytest import approx

from calexec import InputError
from calexec.evaluation.evaluation import Evaluation
from calexec.evaluation.fold import Fold
from lab import bundled_steps, certificate, events, line, step

ROOT_3 = math.sqrt(3)


def test_the_check_value_of_the_ac_dc_transfer(lab):
    # DC of +1.000 002 V and -0.999 996 V reads +1.000 012 V and -1.000 008 V; the AC reads 1.000 050 V.
    played = lab.play(step("ac-dc-transfer", points=[{"nominal": "1 V", "frequency": "1 kHz"}]))
    program = lab.program()
    evaluation = Evaluation(program, Fold.off_the_record(len(program.tasks), date.today()))
    for event in played.events:
        if event.kind == "reading":
            event.value = {"DC+": 1.000012, "DC-": -1.000008, "AC": 1.000050}[event.label]
        evaluation(event)
    assert evaluation.latest_results()[0][0].value == approx(1.000044, abs=1e-8)


def test_the_transfer_feeds_the_step_down_with_its_correlations(lab):
    meter = certificate(
        *({"nominal": f"{n} V", "frequency": "1 kHz", "ac_dc": "60 ppm", "U": "6 ppm"} for n in (1, 10))
    )
    played = lab.bench(noise=False, instruments={"ac-standard": {"certificate": meter}}).play("ac-dc-transfer")
    for (result, truth), within in zip(played.results, (2e-6, 2e-6, 4e-6, 6e-6, 8e-6, 12e-6), strict=True):
        assert result.value == approx(truth, rel=within)
    millivolts = played.results[3][0]
    assert line(millivolts, "ac-standard 1 V AC-DC").sensitivity == approx(0.2, rel=1e-3)  # V1 enters twice
    assert not any("kHz" in each.input and each.input.startswith("calibrator") for each in millivolts.budget)
    first, second = (event["lines"] for event in events(played, "hookup") if "connections" in event)
    assert ("ivd" in " ".join(first), "ivd" in " ".join(second)) == (False, True)


def test_a_transfer_from_another_sources_dc(lab):
    keys = {"standard": "reference", "switch": {"instrument": "scanner", "item": 101, "standard": 102}}
    played = lab.bench({"calibrator": {"error": "0.1 %"}}, noise=False).play(step("ac-dc-transfer", **keys))
    assert all(result.value == approx(truth, rel=2e-6) for result, truth in played.results)


DIRECT = step("ivd-direct", points=[{"nominal": "10 mV", "frequency": "1 kHz"}])
ONE_VOLT = {"certificate": certificate({"nominal": "1 V", "frequency": "1 kHz", "value": "1 V", "U": "100 ppm"})}


def test_the_check_value_of_the_calibrated_divider(lab):
    ((result, truth),) = lab.bench(noise=False, instruments={"calibrator": ONE_VOLT}).play(DIRECT).results
    assert result.value == approx(10.000177e-3, abs=6e-10)
    assert result.value == approx(truth, abs=5e-8)  # half a digit of the item
    assert line(result, "Kw").contribution == approx(2e-7)  # of the input, so 20 ppm of this output
    assert {"noise", "earth loops", "stray fields", "contacts"} <= set(result.not_stated)


def test_a_heavy_load_is_corrected_or_found_by_doubling(lab):
    lab.bench(noise=False, instruments={"ivd": {"output_resistance": "30 Ω"}})
    keys = {
        "load": {"resistance": "100 kΩ", "capacitance": "1 nF"},
        "points": [{"nominal": "100 mV", "frequency": "1 kHz"}],
    }
    for result, truth in lab.play(DIRECT | keys, DIRECT | keys | {"load_doubling": True}).results:
        assert truth == approx(0.099997 * (1 - 300e-6), rel=1e-5)
        assert result.value == approx(truth, rel=3e-6)


def test_the_dividers_input_may_be_measured(lab):
    lab.bench({"calibrator": {"error": "0.2 %"}}, noise=False, instruments={"dmm": ONE_VOLT})
    ((result, truth),) = lab.play(
        DIRECT | {"input_meter": "dmm", "points": [{"nominal": "100 mV", "frequency": "1 kHz"}]}
    ).results
    assert result.value == approx(truth, rel=2e-6)


def test_another_frequency_needs_the_makers_term(lab):
    source = certificate({"nominal": "1 V", "frequency": "400 Hz", "value": "1 V", "U": "100 ppm"})
    lab.bench(instruments={"calibrator": {"certificate": source}})
    at_400_hz = DIRECT | {"points": [{"nominal": "10 mV", "frequency": "400 Hz"}]}
    with pytest.raises(InputError, match="lacks 400 Hz"):
        lab.check(at_400_hz)
    (result,) = lab.check(at_400_hz | {"other_frequency": "0.5 ppm"}).results
    assert line(result, "frequency response").contribution == approx(0.5e-6 / ROOT_3, rel=1e-3)


def half_widths(result):
    return {
        each.input: each.contribution * ROOT_3 / result.value
        for each in result.budget
        if each.distribution == "rectangular" and each.estimate == 1 and "drift" not in each.input
    }


def test_the_three_budgets_of_a_transducer(lab):
    detailed, specification, in_situ = lab.check("transducer-current").results
    terms = {"transducer linearity": 3e-6, "transducer field": 20e-6}
    assert half_widths(detailed) == approx(
        terms | {"transducer temperature": 2e-6, "transducer offset": 3e-6 * 600 / 150}
    )
    assert half_widths(specification) == approx(
        {"transducer specification": 30e-6 + 5e-6 * 600 / 120, "transducer field": 20e-6}
    )
    assert half_widths(in_situ) == approx(terms | {"transducer temperature": 1e-6 * 600 / 100, "dmm linearity": 20e-6})
    assert line(detailed, "transducer 1500").contribution / 150 == approx(5e-6, rel=1e-3)
    assert line(detailed, "drift").u > 0


def test_a_transducer_at_ac_has_the_frequency_and_field_terms(lab):
    (result,) = lab.check(step("transducer-current", points=[{"nominal": "150 A", "frequency": "500 Hz"}])).results
    assert (half_widths(result)["transducer frequency"], half_widths(result)["transducer field"]) == approx(
        (0.12e-2, 500e-6)
    )


def test_in_situ_removes_offset_and_every_gain_error(lab):
    hidden = {
        "transducer": {"offset": "20 µA", "error": "0.1 %"},
        "dmm": {"error": "-0.3 %"},
        "supply": {"error": "0.2 %"},
    }
    ((result, truth),) = lab.bench(hidden, noise=False).play(*bundled_steps("transducer-current")[2:]).results
    assert result.value == approx(truth, rel=8e-6)  # the offset alone would be 2700 ppm


def test_in_situ_needs_the_range_locked(lab):
    with pytest.raises(InputError, match="same `lock_range`"):
        lab.check(step("transducer-current", 2, lock_range=None), step("transducer-current", 3))


def test_leakage_current(lab):
    played = lab.bench({"tester": {"error": "1 %"}}, noise=False).play(step("leakage-current", points=["1 mA"]))
    ((result, _),) = played.results
    assert "Set decade to 228 kΩ" in [event["text"] for event in events(played, "action")]
    assert result.value == approx(230 / (228.04e3 + 2e3))
    assert result.error == approx(10e-6, abs=0.6e-6)
    assert 2 * line(result, "decade").contribution == approx(0.002 * result.value, rel=1e-3)
    assert line(result, "resolution").u == approx(0.5e-6 / ROOT_3)

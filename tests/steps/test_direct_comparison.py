"""Meters against a calibrator, a short, an open or a fixed standard; and sources against a meter."""

import json
import math
from datetime import date

import pytest
from pytest import approx

from calexec.api.loading import demo_bench, find_procedure, load_program
from calexec.execution.preflight import rehearse
from calexec.files.errors import InputError
from calexec.files.parsing.reader import Reader
from lab import certificate, events, line

HANDHELD = {
    "title": "6000 counts",
    "source": "Made up",
    "rows": [
        {"range": "6 V", "resolution": "1 mV", "limit": "0.05 % + 1 digit"},
        {"range": "600 V", "resolution": "0.1 V", "limit": "0.05 % + 1 digit"},
        {"range": "600 Ω", "resolution": "0.1 Ω", "limit": "0.2 % + 2 counts"},
        {"range": "6 kΩ", "resolution": "1 Ω", "limit": "0.2 % + 2 counts"},
    ],
}


def direct(*points, standard="multi-product", item="bench-meter", **keys):
    step = {"do": "direct-comparison", "item": item, "standard": standard, "points": list(points), **keys}
    return {key: value for key, value in step.items() if value is not None}


def at(nominal, range, **keys):
    return {"nominal": nominal, "range": range, **keys}


def meters(count):
    meter = {"driver": "keysight-34401a", "specification": "keysight-34401a"}
    return [meter | {"resource": f"GPIB0::{24 + n}::INSTR", "serial": f"S{n}"} for n in range(count)]


def results(played):
    return [result for result, _ in played.results]


def hookups(played):
    return [event["lines"][0] for event in events(played, "hookup") if "connections" in event]


def refusal(lab, *steps, **settings):
    with pytest.raises(InputError) as caught:
        lab.check(*steps, **settings)
    return str(caught.value)


def test_the_34401a_limits_are_the_service_guides():
    volts = {(0.1, 0.1): 8.5e-6, (1, 1): 47e-6, (10, 10): 400e-6, (-10, 10): 400e-6, (100, 100): 5.1e-3}
    ohms = {
        (r, r): limit
        for r, limit in zip([10**n for n in range(2, 9)], [0.014, 0.11, 1.1, 11, 110, 4100, 810e3], strict=True)
    }
    amps = {(0.01, 0.01): 7e-6, (0.1, 0.1): 55e-6, (1, 1): 1.1e-3, (2, 3): 3e-3}
    guide = {"V": volts | {(1000, 1000): 55e-3}, "Ω": ohms, "A": amps}
    program = load_program(Reader(), find_procedure("34401a-verification"), demo_bench())
    gains = [r for r in rehearse(program, date.today(), budgets=True).results if r.nominal and not r.frequency]
    for unit, limits in guide.items():
        found = {(r.nominal, r.range): r.decision.tolerance[1] for r in gains if r.unit == unit}
        assert found == approx(limits, rel=1e-9)


def test_the_34401a_verification_takes_three_meters(lab):
    plan = lab.job(items=meters(3)).check("34401a-verification")
    assert [sum(r.item == f"item-{n}" for r in plan.results) for n in (1, 2, 3)] == [73] * 3


def test_a_handhelds_digit_follows_its_range(lab):
    lab.job(item={"driver": "manual", "specification": HANDHELD})
    step = direct(at("3.3 V", "6 V"), at("3.3 V", "600 V"), at("330 V", "600 V"), item=None, readings=1)
    played = lab.play(step | {"tolerance": "specification"})
    low, _, high = found = results(played)
    calibrator = (18e-6 * 330 + 1.5e-3) / 2.576
    assert approx(2 * math.hypot(0.1 / math.sqrt(12), calibrator), rel=1e-3) == high.U
    assert (round(high.U, 3), high.decision.tolerance[1], low.decision.tolerance[1]) == approx((0.058, 0.265, 0.00265))
    assert [(r.range, r.resolution) for r in found] == [(6, 0.001), (600, 0.1), (600, 0.1)]
    told = [event["text"] for event in events(played, "action") if event["verb"] == "configure"]
    assert told == ["Set item to DC volts on its 6 V range", "Set item to DC volts on its 600 V range"]


def test_without_a_range_the_operator_is_told_the_one_that_is_judged_on(lab):
    lab.job(item={"driver": "manual", "specification": HANDHELD})
    played = lab.play(direct("33 V", item=None, tolerance="specification"))
    assert results(played)[0].range == 600
    assert any("600 V range" in event["text"] for event in events(played, "action"))


@pytest.mark.parametrize(
    ("item", "keys", "points", "words"),
    [
        ({"resolution": "1 mV"}, {}, [at("3.3 V", "6 V"), at("330 V", "600 V")], "cannot serve both 6 V and 600 V"),
        ({}, {"resolution": "1 mV"}, [at("3.3 V", "6 V"), at("330 V", "600 V")], "cannot serve both"),
        ({"resolution": "1 mV"}, {}, ["1 kΩ"], "one digit is worth in Ω"),
        ({"resolution": "0.001"}, {}, ["1 V", "1 kΩ"], "cannot serve both"),
        ({}, {}, [at("33 V", "6 V", resolution="1 mV")], "beyond a 6 V range"),
        ({}, {}, [at("3 V", "6 V", resolution="1 mA")], "does not suit a point in V"),
        (
            {"specification": HANDHELD},
            {"tolerance": "specification"},
            [at("3 V", "60 V", resolution="10 mV")],
            "its ranges are 6 V, 600 V",
        ),
        ({"resolution": "1 mV"}, {"standard": "short"}, ["1 V"], "a standard for 0 V or 0 Ω"),
        ({"resolution": "1 mV"}, {"standard": "open"}, ["0 V"], "a standard for 0 A"),
        ({"resolution": "1 mV"}, {"four_wire": True}, ["1 V"], "applies to none"),
        ({"resolution": "1 mV"}, {"terms": {"noise": "1 digit"}}, ["1 V"], "only a tolerance"),
    ],
)
def test_what_cannot_be_right_is_refused(lab, item, keys, points, words):
    lab.job(item={"driver": "manual", **item})
    assert words in refusal(lab, direct(*points, item=None, **keys))


def test_one_resolution_over_decades_is_warned_of(lab):
    lab.job(item={"driver": "manual", "resolution": "1 mV"})
    low, high = results(lab.play(direct("3.3 V", "330 V", item=None)))
    assert [any("one resolution" in text for text in r.warnings) for r in (low, high)] == [False, True]


def test_a_meter_on_a_short_has_the_error_that_it_shows(lab):
    lab.bench({"dmm": {"offset": "50 µV"}}, noise=False)
    on_short = {"do": "measure", "meter": "dmm", "item": "dmm", "level": "0 V"}
    steps = (
        direct(at("0 V", "100 mV"), item="dmm", standard="short"),
        {"do": "connect", "join": [["reference", "dmm"]]},
        on_short,
    )
    for result in results(lab.play(*steps)):
        assert (result.error, result.U) == (approx(50e-6, abs=1e-7), approx(1e-8 / math.sqrt(3), rel=0.01))


def test_loading_is_corrected_for_all_the_meters_together(lab):
    lab.bench(noise=False).job(items=meters(3))
    played = lab.play(direct(at("100 mV", "100 V"), item=None))
    for result, truth in played.results:
        assert line(result, "loading").estimate == approx(-0.1 * 65 / (10e6 / 3), rel=1e-3)
        assert result.value == approx(truth, abs=result.U)


def test_function_and_range_are_set_before_the_output_goes_on(lab):
    outcome = lab.run(direct(at("1 V", "1000 V"), at("10 mA", "1 A")))
    log = (outcome.run.folder / "bus.log").read_text(encoding="utf-8").splitlines()
    marks = [
        word for text in log for word in ("VOLT:DC 1000", "CURR:DC 1", "> OPER") if word in text and "?" not in text
    ]
    assert marks == ["VOLT:DC 1000", "> OPER", "CURR:DC 1", "> OPER"]


def test_leads_are_changed_only_when_the_posts_change(lab):
    volts = direct("1 V", {"nominal": "1 V", "frequency": "1 kHz"}, "1 kΩ", four_wire=False)
    assert hookups(lab.play(volts, direct("1 kΩ", "10 kΩ", "10 mA", "2 A", "3 A"))) == [
        "multi-product output (NORMAL) to bench-meter input",
        "multi-product output (NORMAL, with the sense leads on AUX) to bench-meter input, with four wires",
        "multi-product output (AUX) to bench-meter current terminals",
        "multi-product output (20A) to bench-meter current terminals",
    ]


@pytest.mark.parametrize(("standard", "changes"), [("multi-product", 1), ("resistor-1", 3)])
def test_two_wire_ohms_are_nulled(lab, standard, changes):
    lab.bench({"bench-meter": {"error": "0 ppm"}}, noise=False, instruments={"bench-meter": {"specification": None}})
    played = lab.play(direct(at("1 Ω", "100 Ω"), standard=standard, four_wire=False))
    assert results(played)[0].error == approx(0, abs=1e-3)  # the simulated leads have 50 mΩ
    assert len(hookups(played)) == changes
    (raw,) = results(lab.play(direct(at("1 Ω", "100 Ω"), standard=standard, four_wire=False, nulled=False)))
    assert 0.03 < raw.error < line(raw, "test leads").u * math.sqrt(3)


def test_a_source_against_a_reference_meter(lab):
    lab.bench({"calibrator": {"error": "100 ppm"}}, noise=False, instruments={"calibrator": {"certificate": None}})
    played = lab.play(direct("100 mV", "10 mA", "10 kΩ", item="calibrator", standard="dmm"))
    for result, truth in played.results:
        assert result.item == "calibrator"
        assert (result.value, result.error / result.nominal) == (approx(truth, abs=result.U), approx(-1e-4, rel=0.1))


def test_a_source_is_not_judged_on_a_range_that_it_does_not_use(lab):
    step = direct(at("1 V", "1000 V", tolerance="1 ppm of range"), item="multi-product", standard="dmm")
    assert "gives 1 V on its 3.3 V range" in refusal(lab, step)


def test_a_gap_in_a_specification_is_named_and_the_calibrators_own_figure_stands_in(lab):
    step = direct("10 mA", standard="reference")
    lab.bench(instruments={"reference": {"certificate": certificate()}})
    assert "has a gap at 10 mA" in (refused := refusal(lab, step)) and "specification: instrument" in refused
    lab.bench(instruments={"reference": {"certificate": certificate(), "specification": "instrument"}})
    played = lab.play(step)
    (stated,) = events(played, "limit")
    assert line(results(played)[0], "specification").u == approx(stated["limit"] / math.sqrt(3))


def test_volts_in_parallel_amps_in_series_and_ohms_in_turn(lab):
    lab.bench({"item-2": {"error": "1 %"}}).job(items=meters(2))
    played = lab.play(direct("1 V", "10 mA", "1 kΩ", "10 kΩ", item=None, tolerance="specification"))
    assert [text.partition(" to ")[2] for text in hookups(played)] == [
        "item-1 input and item-2 input",
        "item-1 current terminals and item-2 current terminals, in series",
        "item-1 input, with four wires",
        "item-2 input, with four wires",
    ]
    assert sorted((r.item, r.verdict) for r in results(played)) == [("item-1", "pass")] * 4 + [("item-2", "fail")] * 4


@pytest.mark.parametrize(
    "trouble",
    [
        {"faults": [{"kind": "dead", "instrument": "item-1", "at": 60}]},
        {"faults": [{"kind": "dead", "instrument": "item-1", "at": 10}]},
        {"faults": [{"kind": "power-cycle", "instrument": "item-1", "at": 60}]},
        {"hidden": {"item-1": {"dead": True}}},
    ],
)
def test_an_item_that_dies_does_not_stop_the_others(lab, trouble):
    lab.bench(**trouble).job(items=meters(3))
    outcome = lab.run(direct("1 V", "10 V", "2 V", "5 V", item=None, tolerance="specification"), unattended=True)
    assert (outcome.run.status, outcome.code, outcome.twin.harm) == ("completed", 1, [])
    stored = json.loads((outcome.run.folder / "results.json").read_text(encoding="utf-8"))["results"]
    assert [r["verdict"] for r in stored if r["serial"] != "S0"] == ["pass"] * 8
    last = [r for r in stored if r["serial"] == "S0"][3]
    assert (last["value"], last["verdict"], "item-1" in last["reason"]) == (None, None, True)


def test_when_every_item_reads_nothing_the_run_stops(lab):
    lab.bench({"multi-product": {"dead": True}}).job(items=meters(2))
    assert lab.run(direct("1 V", item=None), unattended=True).run.status == "error"

import json
import math

import pytest
from pytest import approx

from calexec import InputError
from lab import certificate, events, line, step

NEAR_1_AND_10_V = [{"nominal": f"{n} V", "value": f"{n} V", "U": "2 ppm"} for n in (1, 10)]
CONNECT = {"do": "connect", "join": [["reference", "dmm"]]}
SET = {"do": "set", "id": "applied", "source": "reference", "level": "1 V"}
MEASURE = {"do": "measure", "id": "shown", "meter": "dmm", "level": "1 V"}


def test_a_dmm_against_a_calibrator(lab):
    lab.bench({"dmm": {"error": "5 ppm", "offset": "3 µV"}}, noise=False, instruments={"dmm": {"certificate": None}})
    played = lab.play("dmm-check")
    errors = {result.nominal: result.error for result, _ in played.results}
    assert errors[0.1] == approx(0.5e-6, abs=3e-8)  # nulled on this range
    assert errors[-10] == approx(-50e-6 + 3e-6, abs=2e-7)
    assert {(result.item, result.verdict) for result, _ in played.results if abs(result.nominal) != 1} == {
        ("dmm", "pass")
    }


def test_compute_joins_a_methods_result_with_its_correlations(lab):
    first = step("substitution", id="V", points=["10 V"])
    power = {"do": "compute", "model": "V^2 / R", "inputs": {"R": {"value": "50 Ω", "u": "1 mΩ"}}}
    nothing = {"do": "compute", "model": "V - V"}
    volts, watts, zero = (result for result, _ in lab.play(first, power, nothing).results)
    assert (watts.unit, watts.value) == ("W", approx(volts.value**2 / 50))
    assert watts.u / watts.value == approx(math.hypot(2 * volts.u / volts.value, 1e-3 / 50))
    assert zero.u == 0


def test_a_measurement_with_a_limit_is_a_result(lab):
    lab.bench({"reference": {"error": "100 ppm"}})
    (result,) = lab.run(CONNECT, SET, MEASURE | {"tolerance": "50 ppm", "item": "reference"}).run.results
    assert (result.error, result.verdict) == (approx(-100e-6, abs=1e-5), "fail")


def test_a_route_under_a_live_source_goes_through_standby(lab):
    wiring = {"do": "connect", "join": [["reference", "scanner.101"], ["zener", "scanner.102"], ["scanner", "dmm"]]}
    steps = [wiring, SET | {"level": "10 V"}]
    for name, channel in (("a", 101), ("b", 102)):
        steps += [
            {"do": "route", "switch": "scanner", "channels": [channel]},
            MEASURE | {"id": name, "level": "10 V", "as_read": True},
        ]
    ((result, truth),) = lab.bench(noise=False).play(*steps, {"do": "compute", "model": "a / b"}).results
    assert (result.quantity, result.value) == ("ratio", approx(truth, abs=5e-7))
    with pytest.raises(InputError, match="would be joined"):
        lab.check(*steps[:2], {"do": "route", "switch": "scanner", "channels": [101, 102]})


def test_one_connect_lets_methods_on_other_channels_run_unattended(lab):
    pairs = [["calibrator", "scanner.101"], ["reference", "scanner.102"], ["zener", "scanner.103"], ["scanner", "dmm"]]
    first = step("substitution", points=["10 V"])
    second = step("substitution", points=["10 V"], standard="zener", switch={"standard": 103})
    with pytest.raises(InputError, match="cannot run unattended"):
        lab.check(first, second, unattended=True)
    assert len(lab.check({"do": "connect", "join": pairs}, first, second, unattended=True).results) == 2


def test_dialogue_is_on_the_record(lab):
    run = lab.run(
        {"do": "repeat", "points": ["2 V"], "steps": [{"do": "ask", "text": "Is {point} shown?", "confirm": True}]},
        {"do": "ask", "id": "T", "text": "Bath temperature", "about": "25 K", "resolution": "0.1 K"},
        {"do": "wait", "time": "1 h"},
        {"do": "compute", "model": "2 * T"},
    ).run
    assert run.answers == (("Is 2 V DC shown?", "yes"), ("Bath temperature (in K)", "25.0"))
    assert line(run.results[0], "T").contribution == approx(0.1 / math.sqrt(3))


def test_warm_up_passes_before_the_first_output(lab):
    played = lab.play(CONNECT, SET, warm_up="30 min")
    assert events(played, "output")[0]["t"] >= 1800
    assert events(lab.play(CONNECT, SET), "output")[0]["t"] < 60


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        ([SET], "Put a `connect` step"),
        (
            [CONNECT, SET, MEASURE, {"do": "compute", "model": "aplied"}],
            "no earlier step has `id: aplied`. Did you mean 'applied'",
        ),
        ([CONNECT, SET, {"do": "compute", "model": "applied + R", "inputs": {"R": "1 Ω"}}], "Ω"),
        ([CONNECT, SET, {"do": "compute", "model": "applied", "nominal": "1 A"}], "the model gives V"),
        ([{"do": "compute", "model": "__import__('os').getcwd()"}], r"procedure.yaml:\d+"),
        ([CONNECT, SET | {"source": "dmm"}], "dmm is a meter, but a source belongs here"),
        ([CONNECT, SET | {"source": "referense"}], "Did you mean 'reference'"),
        ([CONNECT, SET | {"level": "1"}], "has no unit"),
        ([{"do": "connect", "join": [["reference", "ivd"]]}, SET], "ivd would get 1 V DC"),
        ([{"do": "acal", "meter": "multimeter"}], "has no ACAL"),
    ],
)
def test_preflight_refuses(lab, steps, words):
    with pytest.raises(InputError, match=words):
        lab.check(*steps)


def test_hazardous_voltage_needs_a_limit_and_is_warned_of(lab):
    steps = CONNECT, SET | {"level": "100 V"}
    kinds = [(event.kind, getattr(event, "verb", None)) for event in lab.play(*steps).events]
    assert kinds.index(("action", "warn")) < kinds.index(("output", None))
    rising = lab.check(CONNECT, *(SET | {"level": f"{level} V"} for level in (60, 100, -100, 200)))
    assert [text.split(" give ")[1][:5] for _, text in rising.actions] == ["100 V", "200 V"]
    assert lab.check(*steps, unattended=True).highest == {("reference", "V", False): (100, 0)}
    with pytest.raises(InputError, match="hazardous"):
        lab.bench(instruments={"reference": {"limits": None}}).check(*steps)


def test_a_retry_that_asks_for_a_short_also_has_it_removed(lab):
    short, remove = ({"do": "tell", "text": text} for text in ("Short the input", "Remove the short"))
    zero = {"do": "zero", "meter": "dmm", "level": "1 V"}
    program = lab.program(CONNECT, short, zero, remove, CONNECT, SET, MEASURE)
    assert [task.index for task in program.with_setup([6])] == [0, 1, 2, 3, 4, 5, 6]


def test_a_zero_holds_for_its_own_input_and_range(lab):
    def offset_left(meter, zero, level):
        wiring = {"do": "connect", "join": [["reference", meter]]}
        read = {"do": "measure", "meter": meter, "level": level, "as_read": True}
        steps = wiring, {"do": "zero", "meter": meter, **zero}, SET | {"level": level}, read
        ((result, truth),) = lab.play(*steps).results
        return result.value - truth

    by_hand = {"handheld": {"resolution": "0.1 µV"}}
    lab.bench(
        {name: {"offset": "5 µV", "error": 0} for name in ("multimeter", "handheld")}, noise=False, instruments=by_hand
    )
    assert offset_left("multimeter", {"level": "1 V", "input": "front"}, "1 V") == approx(0, abs=2e-7)
    assert offset_left("handheld", {"level": "100 mV"}, "100 mV") == approx(0, abs=2e-7)
    assert offset_left("handheld", {"level": "100 mV"}, "10 V") == approx(5e-6, abs=2e-7)


def test_a_calibrators_resistor_is_judged_against_what_it_shows(lab):
    ohms = {"level": "10 kΩ", "four_wire": True}
    steps = [{"do": "connect", "join": [["calibrator", "dmm"]]}, {"do": "set", "source": "calibrator", **ohms}]
    (result,) = lab.run(*steps, {"do": "measure", "meter": "dmm", "tolerance": "20 ppm", **ohms}).run.results
    assert (result.verdict, abs(result.setting - 1e4) > 0.2) == ("pass", True)


def test_compute_never_takes_another_points_result(lab):
    lab.bench(
        {"calibrator": {"errors": [{"nominal": "1 V", "error": 0}, {"nominal": "9.9 V", "error": "10 %"}]}},
        instruments={
            "calibrator": {"certificate": None},
            "reference": {"certificate": certificate(*NEAR_1_AND_10_V), "specification": None},
        },
    )
    first = step("substitution", id="s", points=["1 V", "10 V"])
    _, uncovered, computed = lab.run(first, {"do": "compute", "model": "s", "nominal": "10 V"}).run.results
    assert (uncovered.value, computed.value, computed.verdict) == (None, None, None)


@pytest.mark.parametrize(("error", "warned"), [("-40 %", True), ("-20 %", False)])
def test_a_reading_far_from_its_level_warns_each_result_that_builds_on_it(lab, error, warned):
    lab.bench({"reference": {"error": error}}, instruments={"dmm": {"certificate": None}})
    steps = CONNECT, SET, MEASURE | {"tolerance": "1 %"}, {"do": "compute", "model": "2 * shown"}
    results = [result for result, _ in lab.play(*steps).results]
    assert [any("at a level of 1 V" in text for text in each.warnings) for each in results] == [warned] * 2


def test_a_reading_for_an_equation_may_be_reversed_or_have_no_signal(lab):
    steps = CONNECT, MEASURE | {"id": "off"}, SET | {"level": "-1 V"}, MEASURE, {"do": "compute", "model": "off-shown"}
    ((result, _),) = lab.bench(instruments={"dmm": {"certificate": None}}).play(*steps).results
    assert (result.value, result.warnings) == (approx(1, rel=1e-4), ())


def test_the_word_specification_may_have_capitals(lab):
    def limits(word):
        measure = {"do": "measure", "meter": "dmm", "item": "dmm", "level": "1 V", "tolerance": word}
        return lab.play(CONNECT, SET, measure).results[0][0].decision.tolerance

    assert limits("SPECIFICATION") == limits("specification")


def test_an_answer_that_lacks_the_unit_of_an_angle_is_asked_for_again(lab):
    ask = {"do": "ask", "id": "phi", "text": "Phase", "about": "30 mrad", "resolution": "1 mrad"}
    procedure, bench, _ = lab.files(ask, {"do": "compute", "model": "phi"})
    done = lab.cli("run", procedure, "--bench", bench, "--json", stdin="31\n31 mrad\n")
    assert "'31' has no unit" in done.stderr
    assert json.loads(done.stdout)["results"][0]["value"] == approx(0.031)

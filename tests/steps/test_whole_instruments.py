"""What it takes to finish an instrument: checks, settings, both sides of one item, and points that a bench lacks."""

import re
from xml.etree import ElementTree

import pytest
from pytest import approx

from calexec.files.errors import InputError
from calexec.record.items import narrowed
from calexec.report.formats.render import render
from report.dcc_checks import assert_valid
from technician import HANDHELD, verdicts

CONTINUITY = {
    "do": "function-check",
    "item": "hand-meter",
    "standard": "multi-product",
    "function": "continuity",
    "points": [{"apply": "25 Ω", "expect": "The beeper sounds"}, {"apply": "250 Ω", "expect": "The beeper is silent"}],
}
COMPARE = {"do": "direct-comparison", "item": "hand-meter", "standard": "multi-product", "readings": 1}
CAPACITANCE = COMPARE | {"points": [{"nominal": "9 µF", "resolution": "10 nF"}], "optional": True}
ONE_VOLT = COMPARE | {"points": [{"nominal": "1 V", "resolution": "1 mV"}]}


def test_a_no_fails_its_point_and_no_other(technician):
    finish = technician.run(CONTINUITY, HANDHELD, script=[("beeper sounds", "no"), ("beeper is silent", "yes")])
    assert (finish.code, finish.run.status, verdicts(finish)) == (1, "completed", ["fail", "pass", "pass", "pass"])
    assert len(technician.asked("Set hand-meter to continuity")) == 1
    assert len(ElementTree.fromstring(render(finish.run, "junit")).findall(".//failure")) == 1
    assert "The beeper sounds" in ElementTree.tostring(assert_valid(render(finish.run, "dcc")), "unicode")


def test_enter_alone_is_no_answer_to_a_check(technician):
    script = [("beeper sounds", ""), ("beeper sounds", "no"), ("silent", "y")]
    assert verdicts(technician.run(CONTINUITY, script=script)) == ["fail", "pass"]


def test_a_check_can_be_redone(technician):
    technician.run(CONTINUITY, script=[("beeper sounds", "no"), ("silent", "yes")])
    assert verdicts(technician.redo("1", script=[("beeper sounds", "yes")], reason="A loose lead")) == ["pass", "pass"]


def test_a_check_with_a_short_or_with_nothing_needs_no_level(technician):
    steps = (CONTINUITY | {"standard": name, "points": ["As it should"]} for name in ("short", "open"))
    assert verdicts(technician.run(*steps, script=[("Is this so", "yes")] * 2)) == ["pass", "pass"]
    assert technician.asked("to a short") and technician.asked("inputs of hand-meter open")


def test_a_meter_on_the_bus_tests_continuity_with_two_wires(lab):
    step = COMPARE | {"item": "bench-meter", "function": "continuity", "readings": 3, "points": ["100 Ω"]}
    ((result, _),) = lab.play(step).results
    assert (result.wires, result.nulled) == (2, True)
    with pytest.raises(InputError, match="with two wires"):
        lab.check(step | {"four_wire": True})


def test_no_prompt_is_on_a_certificate(technician):
    ask = {"do": "ask", "text": "Type yes if the lid is shut", "confirm": True}
    finish = technician.run(ask, HANDHELD, script=[("lid is shut", "yes")])
    assert b"lid is shut" not in render(finish.run, "dcc")


def test_a_function_has_limits_of_its_own_and_is_told_to_the_operator(lab, technician):
    rows = [
        {"range": "6 V", "resolution": "1 mV", "limit": "0.1 % + 2 digits"},
        {"range": "3 V", "function": "Diode Test", "resolution": "1 mV", "limit": "1 % + 2 digits"},
    ]
    lab.bench(instruments={"hand-meter": {"specification": {"title": "Made up", "source": "Made up", "rows": rows}}})
    step = COMPARE | {"tolerance": "specification", "points": ["2 V", {"nominal": "2 V", "function": "diode test"}]}
    finish = technician.run(step)
    assert [result.decision.tolerance[1] for result in finish.run.results] == approx([0.004, 0.022])
    assert technician.asked("Set hand-meter to diode test on its 3 V range")
    with pytest.raises(InputError, match="500 V test"):
        lab.check(step | {"function": "500 V test", "points": ["2 V"]})


def test_one_item_measures_and_sources(lab):
    lab.bench(instruments={"hand-meter": {"specification": None}})
    measures = COMPARE | {"points": [{"nominal": "20 mA", "resolution": "1 µA"}]}
    sources = COMPARE | {"standard": "dmm", "item_is": "source", "readings": 3, "points": ["20 mA"]}
    played = lab.play(measures, sources, measures)
    assert [result.item for result, _ in played.results] == ["hand-meter"] * 3
    assert all(abs(result.value - truth) <= 2 * result.U for result, truth in played.results)


def test_a_decade_box_is_wired_once_and_nulled_once(lab, technician):
    lab.bench(instruments={"box": {"driver": "manual"}})
    step = {"do": "direct-comparison", "item": "box", "standard": "dmm", "own_zero": True, "readings": 2}
    technician.run(step | {"points": ["1 Ω", "2 Ω", "3 Ω"]})
    assert len(technician.asked("Connect as follows")) == 1
    assert re.findall(r"Set box to (\d) Ω", "\n".join(technician.prompts)) == ["0", "1", "2", "3"]


def test_a_decade_box_follows_one_set_step_after_another(lab, technician):
    lab.bench(instruments={"box": {"driver": "manual"}})
    steps = [{"do": "connect", "join": [["box", "dmm"]], "four_wire": True}]
    for level in ("100 Ω", "101 Ω"):
        steps += (
            {"do": "set", "source": "box", "level": level},
            {"do": "measure", "meter": "dmm", "item": "box", "level": level},
        )
    assert [result.value for result in technician.run(*steps).run.results] == approx([100, 101], rel=2e-3)


def test_an_optional_point_that_the_bench_cannot_give_is_listed_as_not_tested(lab):
    run = lab.run(CAPACITANCE | {"standard": "calibrator"}, ONE_VOLT).run
    assert [result.unit for result in run.results] == ["V"]
    assert "9 µF" in " ".join(run.not_tested)
    assert [result.unit for result in lab.run(CAPACITANCE, ONE_VOLT).run.results] == ["F", "V"]


def test_an_optional_step_may_name_a_part_that_the_bench_lacks(lab):
    assert len(lab.run(CAPACITANCE | {"standard": "nothing-here"}, ONE_VOLT).run.results) == 1
    with pytest.raises(InputError, match="nothing-here"):
        lab.check(CAPACITANCE | {"standard": "nothing-here", "optional": False}, ONE_VOLT)
    with pytest.raises(InputError, match="nothing-here"):
        lab.check(CAPACITANCE | {"standard": "nothing-here"})


def test_an_optional_step_does_not_stand_in_the_way_of_the_others(lab):
    """Neither with its overdue standard, nor with its need for a person."""
    on_the_bus = {"do": "direct-comparison", "item": "dmm", "standard": "reference", "readings": 2, "points": ["1 V"]}
    assert list(lab.check(on_the_bus, CAPACITANCE, unattended=True).left_out) == [1]
    lab.bench(instruments={"multi-product": {"certificate": {"date": "2020-01-01", "due": "2021-01-01"}}})
    assert "overdue" in lab.check(on_the_bus, CAPACITANCE).left_out[1][1]
    with pytest.raises(InputError, match="overdue"):
        lab.check(ONE_VOLT, CAPACITANCE)


def test_the_numbers_of_a_released_procedure_still_give_a_whole_certificate(technician):
    run = technician.run(HANDHELD, CAPACITANCE | {"title": "Capacitance"}, only=["1-2"]).run
    assert (run.partial, run.not_tested) == (False, ("Capacitance",))
    assert technician.run(HANDHELD, CAPACITANCE, only=["2-3"]).run.partial
    assert technician.run(HANDHELD | {"optional": True}, only=["1"]).run.partial


def test_each_item_has_its_own_list_of_what_was_not_tested(lab):
    drivers = {"a": "keysight-34401a", "b": "keysight-3458a"}
    lab.job(
        items=[{"name": x, "driver": drivers[x], "resource": f"GPIB0::{at}::INSTR"} for at, x in enumerate("ab", 1)]
    )
    step = {"do": "direct-comparison", "standard": "multi-product", "readings": 2}
    run = lab.run(step | {"points": ["1 V"]}, step | {"title": "High ohms", "optional": True, "points": ["300 MΩ"]}).run
    assert [narrowed(run, name).not_tested for name in "ab"] == [("High ohms",), ()]


def test_a_34401a_that_is_read_by_hand_has_every_point_that_a_55xx_gives(lab):
    plan = lab.job(item={"driver": "manual", "specification": "keysight-34401a"}).check("34401a-verification")
    assert [name for name, _ in plan.left_out.values() if "750 V" not in name] == []


def test_points_keep_their_numbers_when_one_is_left_out(technician):
    steps = CAPACITANCE | {"standard": "calibrator"}, HANDHELD
    assert [result.nominal for result in technician.run(*steps, only=["3"]).run.results] == [33]
    technician.run(*steps, script=[("about 33 V", None)])
    finish = technician.resume()
    assert (finish.run.status, [result.nominal for result in finish.run.results]) == ("completed", [3.3, 33])
    assert len(finish.run.not_tested) == 1
    assert len(technician.redo("2", reason="A lead").run.results) == 2


@pytest.mark.parametrize("name", ["87v-verification", "179-verification"])
def test_a_handhelds_whole_test_takes_a_calibrator_that_is_set_by_hand(lab, name):
    lab.bench(instruments={"multi-product": {"driver": "manual", "resource": None, "options": None}})
    assert lab.check(name).left_out == {}

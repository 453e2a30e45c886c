"""Limits for what is no sine, for a coil that heats, and for an item with a voltage of its own."""

import re
import time

import pytest
from pytest import approx

from calexec.bench.insulation import voltage_in
from calexec.bench.limits import is_hazardous
from calexec.bench.session import Session
from calexec.bench.signals import as_sine
from calexec.files.errors import InputError
from calexec_drivers.roles import Signal, Square
from lab import events

COMPARE = {"do": "direct-comparison", "item": "hand-meter", "standard": "multi-product", "readings": 1}
COIL = {
    "kind": "coil",
    "nominal": 50,
    "budget": {"coupling": "0.5 %"},
    "limits": {"current": "20 A", "duty": {"above": "11 A", "at_most": "2 min", "rest": "8 min"}},
}


def square(level, duty=50, offset=0):
    return Signal(level, "V", 1e3, square=Square(duty, offset))


def clamp(*amps, **keys):
    points = [{"nominal": f"{each} A", "frequency": "50 Hz", "resolution": "0.1 A"} for each in amps]
    return COMPARE | {"through": "coil", "points": points, **keys}


def with_coil(lab, **limits):
    coil = COIL | {"limits": COIL["limits"] | limits}
    return lab.bench(standards={"coil": coil}, instruments={"multi-product": {"limits": {"current": "20 A"}}})


@pytest.mark.parametrize(
    ("signal", "counts_as"),
    [
        (square(10), 5),
        (square(10, offset=5), 50**0.5),
        (square(10, 10, 5), 10 / 2**0.5),
        (square(2, offset=-40), 1601**0.5),
    ],
)
def test_a_square_wave_counts_by_its_rms_or_its_peak(signal, counts_as):
    assert as_sine(signal).level == approx(counts_as)


def test_the_hazard_of_a_square_wave():
    signals = square(60), square(62), square(43, 10, 21.5), Signal(30, "V", 50)
    assert list(map(is_hazardous, signals)) == [False, True, True, False]


def test_an_offset_counts_against_a_limit(lab):
    lab.bench(instruments={"hand-meter": {"limits": {"voltage": "4 V"}}})
    point = {"nominal": "1 kHz", "apply": "6 V", "wave": "square", "resolution": "0.1 Hz"}
    lab.check(COMPARE | {"points": [point]})
    with pytest.raises(InputError, match="hand-meter"):
        lab.check(COMPARE | {"points": [point | {"offset": "2.8 V"}]})


def test_a_driver_that_knows_only_sines_is_given_no_square_wave(lab):
    point = {"nominal": "1 kHz", "apply": "6 V", "wave": "square", "resolution": "0.1 Hz"}
    with pytest.raises(InputError, match="knows only sines"):
        lab.check(COMPARE | {"standard": "calibrator", "points": [point]})


def test_a_coils_rating_and_a_clamps_are_limits(lab):
    with pytest.raises(InputError, match="coil"):
        with_coil(lab, current="11 A").check(clamp(600))
    lab.bench(standards={"coil": COIL}, instruments={"hand-meter": {"limits": {"current": "400 A"}}})
    with pytest.raises(InputError, match="hand-meter"):
        lab.check(clamp(500))


def test_a_coil_rests_between_high_currents(lab):
    def rests(*amps):
        return [each["seconds"] for each in events(with_coil(lab).play(clamp(*amps)), "wait") if "cool" in each["why"]]

    assert rests(500, 540) == []
    assert rests(900, 1000) == rests(900, 500) == [approx(480, abs=30)]


def test_a_redo_waits_out_the_rest(lab, technician):
    with_coil(lab)
    technician.run(clamp(900))
    journal = technician.redo("1", reason="The jaws").run.folder / "journal.jsonl"
    assert journal.read_text(encoding="utf-8").count("cooling down") == 1


def test_an_insulation_testers_voltage_is_an_output(lab, technician):
    step = COMPARE | {"function": "500 V test", "resolution": "1 kΩ", "points": ["1 MΩ", "2 MΩ"]}
    technician.run(step)
    said = re.findall(r"about to give 500 V|Type the reading|Stop the test", "\n".join(technician.prompts))
    assert said == ["about to give 500 V", "Type the reading", "Stop the test"] * 2
    assert technician.run(step, script=[("Type the reading", None), ("Stop the test", "")]).code == 3
    with pytest.raises(InputError, match="500 V"):
        lab.bench(instruments={"multi-product": {"limits": {"voltage": "30 V"}}}).check(step)


def test_a_test_voltage_in_any_spelling():
    thousand = "1,000 V test", "1 000 V", "1.000 V", "1000 volts", "1000-V-Prüfung", "A_1000V_test", "250 V / 1 kV"
    assert {voltage_in(text) for text in thousand} == {1000}
    assert [voltage_in(text) for text in ("2,5 kV", "2.5 V test", "600 mV", "diode", None)] == [2500, *[None] * 4]


def test_a_check_with_open_leads_is_a_test_too(technician):
    check = {"do": "function-check", "item": "hand-meter", "standard": "open", "function": "1000 V test"}
    technician.run(check | {"points": ["Over range"]}, script=[("DANGER", ""), ("Over", "yes"), ("Stop the test", "")])


def test_after_a_check_by_hand_the_item_is_set_and_the_hazard_announced_anew(technician):
    high = COMPARE | {"points": [{"nominal": "500 V", "range": "600 V", "resolution": "0.1 V"}]}
    check = {"do": "function-check", "item": "hand-meter", "points": ["The dial turns"]}
    technician.run(high, check, high, script=[("dial turns", "yes")])
    assert len(technician.asked("DANGER")) == len(technician.asked("on its 600 V range")) == 2


def test_a_point_that_would_overheat_the_coil_is_refused_beforehand(lab):
    with pytest.raises(InputError, match="for 120 s only"):
        with_coil(lab).check(clamp(900, settle="3 min"))


def test_the_current_goes_off_while_nobody_answers(lab, technician, monkeypatch):
    with_coil(lab, duty={"above": "11 A", "at_most": "30 s", "rest": "1 min"})
    cut, cut_off = [], Session._cut_off
    monkeypatch.setattr(
        Session,
        "_cut_off",
        lambda session: (cut_off(session), cut.append(session.station.drivers["multi-product"].is_on())),
    )

    def late():
        ends = time.monotonic() + 20
        while not cut and time.monotonic() < ends:
            time.sleep(0.02)
        return "901 A"

    finish = technician.run(
        clamp(900, settle="20 s"), script=[("Type the reading", late), ("Type the reading", "902 A")]
    )
    assert cut == [False]
    assert [result.setting for result in finish.run.results] == [902]

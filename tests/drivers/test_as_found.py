"""Each driver against its simulated instrument: as another program left it, and with the habits of real units."""

import pytest
from pytest import approx

from calexec.execution.trial import play
from calexec_drivers.registry import BUILT_IN
from calexec_sim.fluke_57x0 import Fluke57x0
from calexec_sim.fluke_5790 import Fluke5790
from calexec_sim.instrument import Instrument
from calexec_sim.keysight_3458a import Keysight3458A
from calexec_sim.registry import model_for
from lab import events, step

LEVELS = [("1 V", None), ("1 V", "1 kHz"), ("10 kΩ", None)]
SUBSTITUTION = step("substitution", readings=2, points=["10 V"], tolerance=None)
STEP_DOWN = step("ivd-step-down", readings=2, levels=["100 mV"])
TRANSFER = step("ac-dc-transfer", readings=2, points=[{"nominal": "1 V", "frequency": "1 kHz"}])


def measuring(levels, source="calibrator"):
    steps = [{"do": "connect", "join": [[source, "dmm"]]}]
    for level, frequency in levels:
        at = {"level": level, "frequency": frequency or "0 Hz"}
        steps += [{"do": "set", "source": source, **at}, {"do": "measure", "meter": "dmm", "readings": 2, **at}]
    return steps


def swapped(lab, name, driver, **more):
    entry = {"driver": driver, "model": None, "options": None, "specification": None, "certificate": None, **more}
    return lab.bench(noise=False, instruments={name: entry})


def work_for(lab, driver):
    match BUILT_IN[driver].role:
        case "meter":
            rows = [{"range": "100 V"}, {"range": "100 V", "frequency": ["40 Hz", "9 kHz"]}, {"range": "1 MΩ"}]
            rows = [{"limit": "1 %", **row} for row in rows]
            swapped(lab, "dmm", driver, specification={"title": "Any", "source": "None", "rows": rows})
            return measuring(LEVELS[: 2 if driver == "fluke-5790" else 3])
        case "source":
            swapped(lab, "calibrator", driver)
            return measuring(LEVELS)
        case "switch":
            swapped(lab, "scanner", driver)
            channels = {"item": "A01", "standard": "A02"} if driver == "dataproof-scanner" else {}
            return [SUBSTITUTION | {"switch": SUBSTITUTION["switch"] | channels}]
    lab.bench(noise=False)
    return [STEP_DOWN]


def readings(played):
    return [event["value"] for event in events(played, "reading")]


def found_scrambled(monkeypatch, model):
    def made(self, *arguments):
        Instrument.__init__(self, *arguments)
        self.scramble()

    monkeypatch.setattr(model, "__init__", made)


@pytest.mark.parametrize("driver", [name for name in BUILT_IN if model_for(name)])
def test_readings_do_not_depend_on_the_state_that_it_was_found_in(lab, monkeypatch, driver):
    model = model_for(driver)
    program = lab.program(*work_for(lab, driver))
    fresh = play(program, 1, "demo")
    found_scrambled(monkeypatch, model)
    scrambled = play(program, 1, "demo")
    assert (fresh.stopped, scrambled.stopped, scrambled.harm) == (None, None, [])
    assert len(readings(fresh)) >= 4
    assert readings(scrambled) == approx(readings(fresh), rel=2e-7)


def test_a_3458a_gets_its_input_protection_back_and_its_mains_frequency_is_recorded(lab, monkeypatch):
    found_scrambled(monkeypatch, Keysight3458A)
    finish = lab.run(*measuring(LEVELS[:1]))
    meter = finish.twin._bus.instruments["dmm"]
    assert [meter.receive(query).data for query in ("DEFEAT?", "SSRC?")] == [b"0\r\n", b"7, 4\r\n"]
    assert '"settings":{"LFREQ":"50 Hz","TERM":"front"}' in (finish.run.folder / "journal.jsonl").read_text("utf-8")


def test_a_3458a_that_cannot_synchronise_gives_no_reading(lab, monkeypatch):
    monkeypatch.setattr(Keysight3458A, "jitter", True)
    played = play(lab.program(*measuring(LEVELS[1:2])), 1, "demo")
    assert "cannot synchronise on about 1 V" in played.stopped
    assert readings(played) == []


def test_a_missing_signal_is_not_blamed_on_the_3458as_sync(lab):
    played = play(lab.bench({"preamp": {"dead": True}}).program(STEP_DOWN), 1, "demo")
    assert "is expected" in played.stopped
    assert "preamp" in played.stopped


def test_a_57x0_may_take_most_of_a_minute_to_answer(lab, monkeypatch):
    execute = Fluke57x0.execute

    def slowly(self, header, arguments):
        self.time += 50 * (header in ("OUT", "OPER", "*RST"))
        return execute(self, header, arguments)

    monkeypatch.setattr(Fluke57x0, "execute", slowly)
    for resource in ("GPIB0::4::INSTR", "TCPIP::10.0.0.5::1234::SOCKET", "ASRL2::INSTR"):
        played = lab.bench(instruments={"calibrator": {"resource": resource}}).play(*measuring(LEVELS[:2]))
        assert events(played, "retry") == []
        assert readings(played) == approx([1] * 4, rel=1e-3)


def test_a_57x0_whose_adjout_has_fewer_digits(lab, monkeypatch):
    monkeypatch.setattr(Fluke57x0, "adjout_digits", 7)
    assert readings(lab.play(*measuring([("10.000004 V", None)]))) == approx([10] * 2, rel=1e-4)


def test_a_boost_bit_that_sticks_never_sends_two_amps_live(lab, monkeypatch):
    execute, live = Fluke57x0.execute, []

    def watched(self, header, arguments):
        self._was_boosted = True
        reply = execute(self, header, arguments)
        live.extend([self.part.setting.level] * (self.part.on and header == "OUT"))
        return reply

    monkeypatch.setattr(Fluke57x0, "boost_sticks", True)
    monkeypatch.setattr(Fluke57x0, "execute", watched)
    steps = [{"do": "set", "source": "calibrator", "level": f"{level} mA"} for level in (1, 1.1, 1.2)]
    lab.play({"do": "connect", "join": [["calibrator", "dmm.current"]]}, *steps)
    assert live == approx([1.1e-3, 1.2e-3])


@pytest.mark.parametrize(("habit", "value"), [("signed", False), ("false_alarms", 3)])
def test_a_transfer_on_a_5790_with_other_habits(lab, monkeypatch, habit, value):
    monkeypatch.setattr(Fluke5790, habit, value)
    ((result, truth),) = lab.bench({"calibrator": {"error": "3 ppm"}}, noise=False).play(TRANSFER).results
    assert result.value == approx(truth, rel=4e-6)


@pytest.mark.parametrize(("patience", "retries"), [(180, 0), (20, 1)])
def test_a_5790s_patience_bounds_its_reply(lab, monkeypatch, patience, retries):
    execute, waits = Fluke5790.execute, [60]

    def slowly(self, header, arguments):
        self.time += waits.pop() if header == "MEAS?" and waits else 0
        return execute(self, header, arguments)

    monkeypatch.setattr(Fluke5790, "execute", slowly)
    played = lab.bench(instruments={"ac-standard": {"options": {"patience": patience}}}).play(TRANSFER)
    assert len(events(played, "retry")) == retries


def test_two_sr560s_on_one_line_need_a_unit_each(lab, calexec):
    def check(first, second):
        pair = {"preamp": {"options": {"unit": first}}, "second": {"driver": "srs-sr560", "resource": "ASRL1::INSTR"}}
        pair["second"]["options"] = {} if second is None else {"unit": second}
        procedure, bench, _ = lab.bench(instruments=pair).files(STEP_DOWN)
        return calexec("run", procedure, "--bench", bench, "--simulate")

    assert check(2, 0).code == 0
    for clash in (check(2, 2), check(0, None)):
        assert (clash.code, "same address as preamp" in clash.err) == (2, True)

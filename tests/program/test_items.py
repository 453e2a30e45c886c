"""The item comes with the job, and a point's range holds in every step."""

import json
from datetime import date

import pytest
from pytest import approx

from calexec.api.loading import load_addresses, load_bench, load_program
from calexec.api.opening import open_run
from calexec.api.serving import serve
from calexec.compat.rules_1 import RulesOf01
from calexec.execution.preflight import rehearse
from calexec.files.errors import InputError
from calexec.files.parsing.reader import Reader
from lab import events, step

METER = {"driver": "keysight-34401a", "resource": "GPIB0::22::INSTR", "specification": "keysight-34401a"}
CHECK = {"do": "direct-comparison", "standard": "multi-product", "points": ["1 V"], "tolerance": "specification"}

NEWCOMERS_JOB = """\
certificate: C-1
customer: {name: A Customer, address: 2 Road}
item:
  description: Multimeter
  serial: MY001
  driver: keysight-34401a
  resource: GPIB0::22::INSTR
  specification: keysight-34401a
operator: A. Technician
authorised_by: B. Manager
ambient: {temperature: 23 °C, within: 1 K, humidity: 45 %}
"""


def test_a_newcomer_needs_one_short_job_file(lab, calexec):
    calexec("init", "new")
    job = lab.write("meter.yaml", NEWCOMERS_JOB)
    called = calexec("run", "34401a-verification", "--bench", "new/bench.yaml", "--job", job, "--simulate", "--json")
    printed = json.loads(called.out)
    assert printed["status"] == "completed"
    assert {(result["item"], result["serial"]) for result in printed["results"]} == {("item", "MY001")}


def test_a_jobs_specification_is_stored_with_the_run(lab):
    row = {"range": "6 V", "resolution": "1 mV", "limit": "2 digits"}
    linked = lab.write("own.yaml", {"title": "Own", "source": "Made up", "rows": [row]})
    folder = lab.job(item={"driver": "manual", "specification": "own.yaml"}).run(CHECK).run.folder
    linked.unlink()
    assert open_run(folder).results[0].decision.tolerance == approx((-0.002, 0.002))


@pytest.mark.parametrize(
    ("job", "words"),
    [
        ({}, "Give a job, with --job"),
        ({"item": {"name": "multi-produkt"}}, "Did you mean 'multi-product'"),
        ({"item": {"name": "multi-product", "limits": {"voltage": "2 kV"}}}, "the bench says otherwise"),
        ({"item": METER | {"nominal": "1 V"}}, "does not apply to an instrument"),
        ({"item": METER | {"resource": "GPIB0::3::INSTR"}}, "same address"),
        ({"items": [METER, METER]}, "same address"),
        ({"items": [METER, {"serial": "2"}]}, "Give the item its `driver`"),
        ({"items": [METER | {"certificate": "1"}] * 2}, "Two items have the certificate '1'"),
        ({"item": METER, "items": [METER]}, "not both"),
    ],
)
def test_a_faulty_job_is_refused(lab, job, words):
    with pytest.raises(InputError, match=words):
        lab.job(**job).check(CHECK)


def test_an_item_that_no_step_uses_is_refused(lab):
    with pytest.raises(InputError, match="no step uses 'item'"):
        lab.job(item=METER).check(CHECK | {"item": "bench-meter"})


@pytest.mark.parametrize("item", [{"serial": "999"}, {"name": "multimeter", "serial": "999"}])
def test_a_serial_that_contradicts_the_instrument_stops_the_run_at_its_start(lab, item):
    check = CHECK | {"item": "multimeter", "tolerance": "1 %"}
    with pytest.raises(InputError, match="this is 999, but the bench says that multimeter is 8508001"):
        lab.job(item=item).run(check)
    outcome = lab.bench({"multimeter": {"serial": "123"}}, instruments={"multimeter": {"serial": None}}).run(check)
    assert (outcome.code, outcome.run.results) == (2, ())
    assert "123" in outcome.run.message and "999" in outcome.run.message


def test_history_follows_the_jobs_serial_and_keeps_ranges_apart(lab, calexec):
    points = [{"nominal": "1 V", "range": "1 V"}, {"nominal": "1 V", "range": "1000 V"}]
    lab.bench(instruments={"bench-meter": {"serial": None}})
    for serial in ("A", "B", "A"):
        lab.job(item={"serial": serial}).run(CHECK | {"item": "bench-meter", "points": points})
    trends = json.loads(calexec("history", "--simulated", "--item", "A", "--point", "1 V", "--json").out)["trends"]
    assert [(trend["range"], len(trend["results"])) for trend in trends] == [(1, 2), (1000, 2)]


def test_probe_and_safe_reach_the_jobs_item(lab):
    _, bench, job = lab.job(item={"driver": "fluke-55xx", "resource": "GPIB0::8::INSTR"}).files(CHECK)
    assert load_bench(bench, job).instruments["item"].resource == "GPIB0::8::INSTR"
    lab.job(item={"driver": "fluke-55xx", "resource": "GPIB0::8::INSTR", "received": "never"})
    assert set(load_addresses(bench, job)[0].instruments) == {"multi-product", "item"}


def in_small_steps(point, **compute):
    steps = [
        {"do": "set", "id": "applied", "source": "reference"},
        {"do": "measure", "id": "shown", "meter": "dmm"},
        {"do": "compute", **compute},
    ]
    return {"do": "connect", "join": [["reference", "dmm"]]}, {"do": "repeat", "points": [point], "steps": steps}


@pytest.mark.parametrize(
    ("steps", "span", "command"),
    [
        (in_small_steps({"nominal": "1 V", "range": "1000 V"}, model="applied", setting="shown"), 1000, "DCV 1000"),
        (in_small_steps({"nominal": "1 V", "range": "2.2 V"}, model="shown", setting="applied"), 2.2, "DCV 1;"),
        (
            [step("ammeter", item="multimeter", shunt="shunt-100ma", points=[{"nominal": "100 mA", "range": "2 A"}])],
            2,
            "DCI 1",
        ),
        (
            [step("ivd-direct", item="dmm", points=[{"nominal": "10 mV", "frequency": "1 kHz", "range": "1 V"}])],
            1,
            "ACV 1;",
        ),
        ([step("millivolt-meter", item="multimeter", levels=[{"nominal": "100 mV", "range": "2 V"}])], 2, "ACV 1"),
    ],
)
def test_the_item_and_no_other_meter_is_put_on_the_points_range(lab, steps, span, command):
    run = lab.run(*steps).run
    assert [result.range for result in run.results if result.unit != "1"] == [span]
    assert command in (run.folder / "bus.log").read_text(encoding="utf-8")


def test_a_range_that_the_meter_lacks_is_refused(lab):
    with pytest.raises(InputError, match="6 V"):
        lab.check(*in_small_steps({"nominal": "1 V", "range": "6 V"}, model="applied", setting="shown"))


def test_every_step_says_when_a_calibrators_leads_must_move(lab):
    steps = [{"do": "set", "source": "multi-product", "level": level} for level in ("1 A", "2 A", "5 A")]
    lab.bench(standards={"shunt-200a": {"nominal": "1 mΩ"}})
    played = lab.play({"do": "connect", "join": [["multi-product", "shunt-200a.current"]]}, *steps)
    told = [event["text"].rpartition(": ")[2] for event in events(played, "action") if event["verb"] == "tell"]
    assert told == ["AUX", "20A"]


def test_a_run_of_format_1_goes_on_with_ranges_and_resolutions_that_are_now_refused(lab):
    points = [{"nominal": "1 V", "range": "6 V"}, {"nominal": "10 V", "range": "60 V"}]
    wiring, repeat = in_small_steps(None, model="applied", setting="shown")
    steps = wiring, repeat | {"points": points}

    def resumed():
        with pytest.raises(InputError):
            lab.check(*steps)
        program = load_program(Reader(), *lab.files(), rules=RulesOf01())
        return rehearse(program, date.today(), budgets=True).results

    assert [result.range for result in resumed()] == [1, 10]
    by_hand = {"driver": "manual", "resolution": "1 mV", "resource": None, "specification": None, "certificate": None}
    lab.bench(instruments={"dmm": by_hand})
    assert "U is too small" in resumed()[1].warnings[0]


def test_on_sockets_the_jobs_own_addresses_are_never_used(lab):
    procedure, bench, job = lab.job(items=[METER, METER | {"resource": "GPIB0::23::INSTR"}]).files(
        CHECK | {"settle": "0 s"}
    )
    with serve(procedure, bench, lab.folder / "served.yaml", 1, job):
        assert "GPIB" not in repr(load_bench(lab.folder / "served.yaml", job).instruments)
        called = lab.cli("run", procedure, "--bench", "served.yaml", "--job", job, "--unattended", "--json")
    assert [result["verdict"] for result in json.loads(called.stdout)["results"]] == ["pass", "pass"]
    with pytest.raises(InputError, match="does not serve item"):
        load_bench(lab.folder / "served.yaml", lab.job(item=METER).job_file)

"""A lab adds a meter by writing a table."""

import json
import re
from importlib.resources import files
from pathlib import Path

import pytest
from pytest import approx

from calexec_drivers.instruments.scpi_table import bundled_table
from drivers.test_scpi_meters import FAMILIES

PAGE = (Path(__file__).parents[2] / "docs" / "meter-tables.md").read_text(encoding="utf-8")
TABLE = re.search(r"```yaml\n(title.*?)```", PAGE, re.S)[1]
BENCH = """
instruments:
  cal: {driver: fluke-55xx, resource: "GPIB0::4::INSTR", limits: {current: 1 A}, specification: fluke-5520a}
  dmm:
    driver: scpi-meter
    resource: GPIB0::16::INSTR
    table: tables/mine.yaml
simulation: {noise: no, parts: {dmm: {error: 100 ppm}, cal: {error: 0 ppm}}}
"""
POINTS = ["10 V", {"nominal": "1 V", "frequency": "1 kHz"}]


def write(lab, table=TABLE, bench=BENCH, points=POINTS):
    (lab.folder / "lab" / "tables").mkdir(parents=True)
    lab.write("lab/tables/mine.yaml", table)
    step = {"do": "direct-comparison", "item": "dmm", "standard": "cal", "points": points, "readings": 2}
    return lab.write("p.yaml", {"title": "T", "steps": [step]}), "--bench", lab.write("lab/bench.yaml", bench)


def test_the_manuals_table_is_rehearsed_simulated_and_stored_with_the_run(lab, calexec):
    called = calexec("run", *write(lab), "--simulate", "--json")
    assert [result["error"] for result in json.loads(called.out)["results"]] == approx([1e-3, 1e-4], rel=0.03)
    (run,) = lab.runs.glob("2*")
    assert 'dmm > FUNC "VOLT:AC"' in (run / "bus.log").read_text(encoding="utf-8")
    (lab.folder / "lab" / "tables" / "mine.yaml").unlink()
    assert calexec("verify", run).code == 0


def test_preflight_knows_the_tables_ranges(lab, calexec):
    called = calexec("check", *write(lab, points=[{"nominal": "1 V", "range": "2 V"}]))
    assert called.code == 2
    assert "no 2 V range" in called.err + called.out


@pytest.mark.parametrize("name", FAMILIES)
def test_a_copy_of_a_bundled_table_serves_as_a_labs_own(lab, calexec, name):
    assert list(bundled_table(name).conflicts()) == []
    text = (files("calexec_drivers.instruments") / "tables" / f"{name}.yaml").read_text(encoding="utf-8")
    called = calexec("run", *write(lab, text, points=[*POINTS, "1 A"]), "--simulate", "--json")
    assert [each["error"] for each in json.loads(called.out)["results"]] == approx([1e-3, 1e-4, 1e-4], rel=0.03)


def test_safe_finds_the_table_beside_the_bench(lab):
    from calexec.api.loading import load_addresses
    from calexec.bench.station import targets

    bench, problems = load_addresses(write(lab)[-1])
    assert problems == []
    assert json.loads(json.dumps(targets(bench)["dmm"].options))["table"]["title"] == "Keithley DMM6500"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("    highest_frequency", "    highest_freqency", "Did you mean 'highest_frequency'"),
        ("  ac_volts:", "  ac_volt:", "ac_volts"),
        ("[100 mV, 1 V, 10 V, 100 V,", "[100 mV, 10 V, 1 V, 100 V,", "the lowest first"),
        ("[100 mV, 1 V, 10 V, 100 V,", "[100 mA, 1 V, 10 V, 100 V,", "in V"),
        ("[100 mV, 1 V, 10 V, 100 V,", "[0.1, 1 V, 10 V, 100 V,", "with its unit"),
        ("<function>:REL:STAT", "<f>:REL:STAT", "<f> stands for nothing"),
        ("<function>:REL:STAT", "<function>:REL:STAT?", "no ?"),
        ('select: FUNC "<function>"', "select: FUNC", "must hold <function>"),
    ],
)
def test_a_mistake_is_named_at_its_line_in_the_table(lab, calexec, old, new, words):
    called = calexec("check", *write(lab, TABLE.replace(old, new)))
    line = TABLE[: TABLE.index(old)].count("\n") + 1
    assert called.code == 2
    assert re.search(rf"mine.yaml:{line}: .*{re.escape(words)}", called.err), called.err


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("tables/mine.yaml", "mine.yaml", "bench.yaml:7: .*no such file"),
        ("    table: tables/mine.yaml\n", "", "needs the meter's table"),
        ("table: tables/mine.yaml", "options: {table: tables/mine.yaml}", "beside `driver`"),
        ("scpi-meter", "keysight-3458a", "takes none"),
        ("    table:", "    options: {nplc: 3}\n    table:", "nplc of 1, 10"),
    ],
)
def test_a_mistake_in_the_bench(lab, calexec, old, new, words):
    called = calexec("check", *write(lab, bench=BENCH.replace(old, new)))
    assert called.code == 2
    assert re.search(words, called.err), called.err

"""`calexec certificate`, the kind of standard that a bench gives, and stored runs whose certificate was misread."""

import json
import re
import shutil
from pathlib import Path

import pytest

MISREAD = Path(__file__).parents[1] / "samples" / "misread-in-format-1"
TABLE = "Cert No,X-1\nCal Date,2026-03-02\nTemperature,23.1 °C\nNominal,Measured,Uncertainty\n10 V,10.00003 V,8 µV\n"
AS_METER, AS_SOURCE = "shows 10.00003 V when it truly is 10 V", "shows 10 V when it truly is 10.00003 V"
BENCH = """instruments:
  source: {driver: fluke-57x0, resource: GPIB0::4::INSTR, limits: {voltage: 12 V}, certificate: c.csv}
  dmm: {driver: keysight-3458a, resource: GPIB0::22::INSTR, certificate: c.csv}
  handheld: {driver: manual, resolution: 1 µV, certificate: c.csv}
"""


def test_a_file_alone(lab, calexec):
    lab.write("c.csv", TABLE)
    called = calexec("certificate", "c.csv")
    for text in (
        "X-1",
        "2026-03-02",
        f"{AS_SOURCE}, U = 8 µV (k = 2), DC",
        "of a source",
        "line 3: Temperature | 23.1",
    ):
        assert text in called.out
    assert AS_METER in calexec("certificate", "c.csv", "--of", "meter").out


@pytest.mark.parametrize(("name", "sentence"), [("source", AS_SOURCE), ("dmm", AS_METER)])
def test_the_bench_knows_the_kind(lab, calexec, name, sentence):
    lab.write("c.csv", TABLE)
    called = calexec("certificate", name, "--bench", lab.write("bench.yaml", BENCH))
    assert sentence in called.out and "--of" not in called.out
    called = calexec("certificate", f"{name}s", "--bench", "bench.yaml")
    assert (called.code, f"Did you mean '{name}'" in called.err) == (2, True)


def test_a_manual_instrument_is_what_the_procedure_makes_it(lab, caplog):
    lab.write("c.csv", TABLE)
    lab.bench(instruments={"handheld": {"driver": "manual", "resolution": "1 µV", "certificate": "c.csv"}})
    [point] = lab.program({"do": "measure", "meter": "handheld", "level": "10 V"}).bench["handheld"].certificate.points
    assert (point.nominal.value, point.value.value) == (10.00003, 10)
    assert "c.csv:3: not read: Temperature" in caplog.text


def test_a_stored_misreading_is_corrected_with_its_reason(calexec):
    report = json.loads(calexec("report", MISREAD / "error-dropped", "--format", "json").out)
    [value] = (each for each in report["corrections"] if each["figure"] == "value")
    assert value["corrected"] - value["stored"] == pytest.approx(-60e-6, abs=1e-9)
    assert "the correction is -60 µV, and was taken as 0 V" in value["reason"]


@pytest.mark.parametrize(
    ("name", "said", "code"),
    [
        ("error-dropped", "was misread", 0),
        ("mains-frequency", "was taken as 50 Hz", 1),  # nothing covers the point now, so it has no number
        ("merged-cell", "Line 5 of ", 0),
        ("due-ignored", "2026-09-02, was not read", 0),
    ],
)
def test_such_a_run_is_intact_and_resumes(lab, calexec, name, said, code):
    called = calexec("verify", MISREAD / name)
    assert (called.code, said in called.out) == (0, True)
    folder = shutil.copytree(MISREAD / name, lab.folder / "stopped")
    (folder / "results.json").unlink()
    lines = (folder / "journal.jsonl").read_bytes().splitlines(keepends=True)
    (folder / "journal.jsonl").write_bytes(b"".join(lines[:8]))
    assert calexec("resume", folder).code == code


def test_the_manual_shows_what_is_printed(lab, calexec):
    page = (Path(__file__).parents[2] / "docs" / "certificates.md").read_text(encoding="utf-8")
    meter, source = re.findall(r"```csv\n(.*?)```", page, re.S)
    lab.write("c.csv", meter)
    assert f"```text\n{calexec('certificate', 'dmm', '--bench', lab.write('bench.yaml', BENCH)).out}```" in page
    lab.write("c.csv", source)
    assert "0.99997 V, U = 100 µV (k = 2), at 1 kHz" in calexec("certificate", "source", "--bench", "bench.yaml").out

"""What relied on a standard."""

import json
import shutil
from datetime import date
from pathlib import Path

import pytest

from calexec.archive.recall import reliances
from calexec.archive.register import Register
from report.meter_lab import THREE, measure

SAMPLES = Path(__file__).parents[1] / "samples" / "format-1"


def head(name, day, standard, serial=None, certificate=None, calibrated=None, item="meter", number=None):
    return {
        "run": name,
        "folder": name,
        "started": f"2026-{day}T10:00:00+01:00",
        "ended": f"2026-{day}T11:00:00+01:00",
        "items": {"item": {"serial": item}},
        "certificates": {"item": number} if number else {},
        "standards": {standard: {"serial": serial, "certificate": certificate, "calibrated": calibrated}},
    }


RUNS = [
    head("a", "02-01", "zener", "Z1", "PTB-1", "2026-01-01", item="W1", number="L-1"),
    head("b", "03-01", "working", "W1", "L-1 (SIMULATED)", "2026-02-01", item="V1"),  # by a's number
    head("c", "04-01", "other name", "V1", "typed by hand", "2026-03-01"),  # by b's serial number and day
    head("d", "05-01", "working", "W1", "PTB-2", "2026-04-20"),  # calibrated elsewhere since
    head("e", "06-01", "zener", "Z1", "PTB-3", "2026-05-20"),
]


@pytest.mark.parametrize(
    ("wanted", "since", "until", "found"),
    [
        ("ZENER", "01-01", "12-31", "abce"),
        ("Z1", "03-01", "12-31", "bce"),
        ("z1", "01-01", "02-01", "abc"),
        ("PTB-3", "01-01", "12-31", "e"),
        ("l/1", "01-01", "12-31", "bc"),
        ("W1", "01-01", "12-31", "bcd"),
        ("meter", "01-01", "12-31", ""),
    ],
)
def test_reliance_follows_the_chain_of_calibrations(tmp_path, wanted, since, until, found):
    days = (date.fromisoformat(f"2026-{day}") for day in (since, until))
    assert "".join(each.run["run"] for each in reliances(RUNS[::-1], Register(tmp_path), wanted, *days)) == found


def test_a_recall_names_items_customers_and_issued_numbers(lab, calexec):
    first = measure(lab, calexec, job=THREE)
    calexec("issue", first, "--by", "B", "--item", "S2", "--job", lab.write("later.yaml", {"certificate": "N-7"}))
    own = {"zork": {"serial": "X", "certificate": {"number": "N-7"}}}
    second = measure(
        lab, calexec, job={"certificate": "C-9", "customer": {"name": "Second Ltd"}}, bench={"instruments": own}
    )
    (lab.runs / "broken").mkdir()
    (lab.runs / "broken" / "journal.jsonl").write_text("x\n", "utf-8")

    listed = calexec("history", "--standard", "K77", "--simulated")
    for words in ("S3", "Müller & Söhne", "C-2 (not in the register), N-7", "Second Ltd", f"from {first.name}"):
        assert words in listed.out
    assert "NOT searched, so check it by hand: broken" in listed.err
    runs = json.loads(calexec("history", "--standard", "ptb-9", "--simulated", "--json").out)["runs"]
    assert [(run["run"], run["through"]) for run in runs] == [(first.name, None), (second.name, first.name)]
    assert calexec("history", "--standard", "K77", "--simulated", "--until", "2020-01-01").out == ""
    assert "--simulated" in calexec("history", "--standard", "K77").err
    assert calexec("history", "--standard", "K77", "--limit", "1").code == 2


def test_a_recall_finds_runs_of_format_1(lab, calexec):
    shutil.copytree(SAMPLES, lab.runs)
    runs = json.loads(calexec("history", "--standard", "DEMO-16", "--simulated", "--json").out)["runs"]
    assert [(run["folder"], run["standard"]["name"]) for run in runs] == [("every-method", "shunt-1a")]


def test_a_recall_follows_each_certificate_and_misses_no_run_that_was_moved(lab, calexec):
    folder = measure(lab, calexec, job=THREE)
    later = {"customer": {"name": "Other Ltd"}, "item": {"serial": "S22"}}
    assert calexec("issue", folder, "--by", "B", "--item", "S2", "--job", lab.write("later.yaml", later)).code == 0
    recall = ("history", "--standard", "K77", "--simulated", "--json")
    (run,) = json.loads(calexec(*recall).out)["runs"]
    owners = {item["serial"]: item["customer"] for item in run["items"].values()}
    assert owners == {"S1": "Müller & Söhne", "S22": "Other Ltd", "S3": "Müller & Söhne"}
    folder.rename(lab.folder / "archived")
    assert "C-2 was issued from it" in calexec(*recall).err

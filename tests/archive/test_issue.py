"""Issuing, correcting and withdrawing, as a lab's manager does it."""

import json
import os
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from pathlib import Path

import pytest
from pypdf import PdfReader

from calexec.api import issuing
from calexec.archive.register import Register, stem
from calexec.errors import Refused
from crashes import crash
from report.dcc_checks import assert_valid
from report.meter_lab import METER, POINTS, STEP, THREE, measure, text

PATTERN = {"laboratory": {"numbers": "K/{year}/###"}}
YEAR = date.today().year


@pytest.fixture
def home(lab):
    return lab.runs / "certificates" / "simulated"


@pytest.fixture
def issue(lab, calexec):
    def call(folder, *options, by="B. Head", **job):
        later = ("--job", lab.write("later.yaml", job)) if job else ()
        return calexec("issue", folder, "--by", by, *later, *options)

    return call


@pytest.fixture
def untypeset(monkeypatch):
    """For tests of the register alone."""
    monkeypatch.setattr(issuing.pdf, "render", lambda view: view.item.certificate.encode())


def standing(home):
    register = Register(home)
    return {entry.number: register.standing(entry.number) for entry in register.certificates}


def test_a_real_run_is_issued_once_and_its_files_stay(lab, calexec, issue):
    practice = measure(lab, calexec)
    assert issue(practice).code == 0
    lab.write(
        "read.yaml",
        {"steps": [STEP | {"standard": "short", "settle": "0 s", "points": [{"nominal": "0 V", "range": "6 V"}]}]},
    )
    lab.write("job.yaml", json.loads((lab.folder / "job.yaml").read_text("utf-8")) | {"certificate": "c/1"})
    ran = lab.cli("run", "read.yaml", "--bench", "bench.yaml", "--job", "job.yaml", stdin="\n\n0.001\n")
    assert ran.returncode == 0, ran.stderr
    (folder,) = lab.runs.glob("*-read")
    assert issue(folder).code == 0  # the practice has not used the number

    pdf, xml = (lab.runs / "certificates" / name for name in ("c-1.pdf", "c-1.xml"))
    issued, reader = pdf.read_bytes(), PdfReader(pdf)
    assert "Issued by B. Head" in text(pdf) and str(date.today()) in text(pdf) and "SIMULATED" not in text(pdf)
    assert "SIMULATED" in text(lab.runs / "certificates" / "simulated" / "C-1.pdf")
    assert reader.attachments["dcc.xml"] == [xml.read_bytes()]
    assert b"<pdfaid:part>3</pdfaid:part>" in reader.xmp_metadata.stream.get_data()
    assert_valid(xml.read_bytes())

    assert issue(folder).code == 2
    assert calexec("report", folder, "--format", "pdf", "--output", pdf).code == 2
    assert calexec("report", folder, "--format", "pdf").code == 0
    assert "WORKING COPY" in text(folder / "report.pdf") and "Issued by B" not in text(folder / "report.pdf")
    assert "calexec_copy" in calexec("report", folder, "--format", "dcc").out
    assert pdf.read_bytes() == issued
    listed = calexec("history")
    assert folder.name in listed.out and "certificates" not in listed.out + listed.err


def test_the_second_person_sees_what_matters_before_anything_is_issued(lab, calexec, issue):
    folder = measure(lab, calexec, bench={"simulation": {"parts": {"item": {"error": "1 %"}}}})
    calexec("redo", folder, "--only", "1", "--reason", "A loose lead")
    shown = issue(folder, "--check")
    for words in ("Failed", "330 V, DC, range 600 V: error", "A loose lead", "one reading only", "zork temperature"):
        assert words in shown.out
    assert shown.code == 0 and not (lab.runs / "certificates").exists()


def test_refusals(lab, calexec, issue, home, untypeset):
    folder = measure(
        lab, calexec, job={"customer": None, "state": "as-found"}, bench={"laboratory": {"second_person": True}}
    )
    customer = {"name": "X", "address": "Y"}
    for keys, complaint in (
        ({}, "Missing: Customer"),
        ({"customer": customer, "by": "a tech"}, "second person"),
        ({"customer": customer, "operator": "C. Other"}, "operator: the run recorded 'A. Tech'"),
        ({"customer": customer, "state": "as-left"}, "state: the run recorded"),
        ({"customer": customer, "issued": "2020-01-01"}, "in that order"),
        ({"customer": customer, "due": "2020-01-01"}, "due date"),
        ({"customer": customer, "item": {"specification": "fluke-5520a"}}, "specification: the run recorded"),
        ({"customer": customer, "certificate": "9" * 300}, "too long"),
    ):
        refused = issue(folder, **keys)
        assert (refused.code, complaint in refused.err) == (2, True), refused.err
    journal = folder / "journal.jsonl"
    whole = journal.read_bytes()
    journal.write_bytes(whole.replace(b"330", b"331"))
    assert "chain breaks" in issue(folder, customer=customer).err
    journal.write_bytes(whole)
    for lost in (b'{"event":"done"', b'{"event":"stored"'):
        killed = shutil.copytree(folder, lab.folder / "killed", dirs_exist_ok=True)
        crash(killed, whole[: whole.rindex(lost)].count(b"\n"))
        assert "not finished" in issue(killed, customer=customer).err
    assert not home.exists()
    assert issue(folder, customer=customer, item=METER, operator="A. Tech").code == 0
    assert "C-1 is used" in issue(measure(lab, calexec, job={"certificate": "c/1"})).err


def test_a_correction_and_a_redo_each_name_the_certificate_before(lab, calexec, issue, home):
    folder = measure(lab, calexec, job={"ambient": None})
    issue(folder, customer={"name": "Late Ltd"}, ambient={"temperature": "26 °C"}, due="2099-01-02")
    assert issue(folder, certificate="C-2").code == 2  # nothing says why
    assert issue(folder, replaces="C-1", reason="Typo").code == 2  # no new number
    assert issue(folder, certificate="C-2", replaces="C-1", reason="Typo", item={"serial": "S11"}).code == 0
    assert all(words in text(home / "C-2.pdf") for words in ("Replaces certificate C-1", "Typo", "S11"))
    assert "Name that one" in issue(folder, certificate="C-3", replaces="C-1").err
    calexec("redo", folder, "--only", "1", "--reason", "Again")
    assert "went on after C-2" in calexec("verify", folder).out
    assert issue(folder).code == 2
    assert issue(folder, certificate="C-3").code == 0
    assert "replacedUniqueIdentifier>C-2<" in (home / "C-3.xml").read_text("utf-8")
    for words in ("Points were measured again", "S11", "Late Ltd", "26 °C", "2099-01-02"):  # from earlier --job files
        assert words in text(home / "C-3.pdf")
    assert "replaced by C-2" in calexec("report", folder, "--format", "dcc").out
    withdraw = ("withdraw", "c-3", "--by", "B. Head", "--reason", "A bad standard", "--simulated")
    assert [calexec(*withdraw).code for _ in range(2)] == [0, 2]
    assert standing(home) == {"C-1": "replaced by C-2", "C-2": "replaced by C-3", "C-3": "withdrawn"}
    assert "is as issued, and withdrawn" in calexec("verify", lab.runs).out


def test_a_pattern_gives_each_number_once(lab, calexec, issue, home, untypeset):
    items = [METER | {"serial": "S1"}, METER | {"serial": "S2", "certificate": f"K/{YEAR}/007"}]
    folder = measure(lab, calexec, job=THREE | {"items": items}, bench=PATTERN)
    assert [issue(folder).code for _ in range(2)] == [0, 2]
    assert [issue(folder, "--item", "S2", reason="Typo").code for _ in range(2)] == [0, 2]
    assert standing(home) == {
        f"K/{YEAR}/008": "valid",
        f"K/{YEAR}/007": f"replaced by K/{YEAR}/009",
        f"K/{YEAR}/009": "valid",
    }
    assert Register(home).next_number("K/{year}/###", YEAR + 1, []) == f"K/{YEAR + 1}/001"


def test_each_item_has_its_own_certificate(lab, calexec, issue, home):
    folder = measure(lab, calexec, job=THREE, bench={"simulation": {"parts": {"item-2": {"error": "1 %"}}}})
    assert issue(folder, "--item", "S3").code == 0 and list(standing(home)) == ["C-3"]
    assert issue(folder).code == 0
    first, second = (text(home / f"C-{n}.pdf") for n in (1, 2))
    assert "met its limits (2 pass)" in first and "fail" not in first and "S2" not in first
    assert "did not meet its limits (2 fail)" in second and "S1" not in second
    assert "zork" not in first + second + (home / "C-1.xml").read_text("utf-8") and "item-" not in first
    for each in (first, second):
        assert "calibrator output to Handheld multimeter input – Other items were connected" in each
    assert "--item" in issue(folder, certificate="C-4", reason="Typo").err
    assert "Name that one" in issue(folder, "--item", "S1", certificate="C-4", replaces="C-2").err
    assert issue(folder, items=[{"name": "item-2", "certificate": "C-4"}], reason="Typo").code == 0
    assert issue(folder, certificate="C-5", replaces="C-4").code == 0
    assert list(standing(home).values()) == ["valid", "valid", "replaced by C-4", "replaced by C-5", "valid"]
    results = json.loads(calexec("report", folder, "--format", "json", "--item", "C-2").out)["results"]
    assert [result["serial"] for result in results] == ["S2", "S2"]
    assert "It has: item-1 (serial S1)" in calexec("report", folder, "--item", "S9").err


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("C-1.pdf", lambda data: data + b" "),
        ("C-1.xml", None),
        ("register.jsonl", lambda data: data.replace(b"B. Head", b"C. Head")),
        ("register.jsonl", lambda data: data.splitlines(keepends=True)[0]),  # hides the withdrawal
        ("register.jsonl", None),
    ],
)
def test_verify_covers_the_files_and_the_register(lab, calexec, issue, home, untypeset, name, change):
    folder = measure(lab, calexec)
    issue(folder)
    calexec("withdraw", "C-1", "--by", "B. Head", "--reason", "Wrong", "--simulated")
    places = (folder, lab.runs, home.parent, home)
    assert [calexec("verify", place).code for place in places] == [0] * 4
    data = (home / name).read_bytes()
    (home / name).chmod(0o644)
    (home / name).unlink()
    if change:
        (home / name).write_bytes(change(data))
    assert [calexec("verify", place).code for place in places] == [1] * 4
    assert issue(folder, certificate="C-2").code == 2
    assert "WORKING COPY" in calexec("report", folder, "--format", "dcc").out


def test_a_kill_at_any_write_loses_nothing(lab, calexec, issue, home, untypeset, monkeypatch):
    folder = measure(lab, calexec, job=THREE | {"items": [METER | {"serial": s} for s in "AB"]}, bench=PATTERN)
    moments = []

    def with_snapshot(act):
        def call(*arguments):
            moment = lab.folder / f"killed-{len(moments)}"
            moments.append(shutil.copytree(lab.runs, moment, ignore=shutil.ignore_patterns(".*")))
            return act(*arguments)

        return call

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", with_snapshot(os.fsync))
        patch.setattr(Path, "rename", with_snapshot(Path.rename))
        issue(folder)
    assert len(moments) == 10
    with (moments[6] / home.relative_to(lab.runs) / "register.jsonl").open("ab") as register:
        register.write(b'{"event":"issued","numb')
    for runs in moments:
        assert calexec("verify", runs).code == 0
        issue(runs / folder.name)
        files = sorted(path.name for path in (runs / home.relative_to(lab.runs)).glob("[!.]*"))
        assert files == [f"K-{YEAR}-00{n}.{kind}" for n in (1, 2) for kind in ("pdf", "xml")] + ["register.jsonl"]
        assert calexec("verify", runs).code == 0


def test_people_who_issue_at_once_never_share_a_number(lab, calexec, home, untypeset):
    folders = [measure(lab, calexec, job={"certificate": None}, bench=PATTERN) for _ in range(3)]
    together = threading.Barrier(6)

    def attempt(folder):
        try:  # all have seen the same free number before the first takes it
            issuing.issue(folder, issuing.Issuance("B. Head"), lambda *_: together.wait(60) >= 0, lambda _: None)
        except Refused:
            return False
        return True

    with ThreadPoolExecutor(6) as pool:
        assert sum(pool.map(attempt, folders * 2)) == 3
    assert sorted(standing(home)) == [f"K/{YEAR}/00{n}" for n in (1, 2, 3)]
    assert {entry.run for entry in Register(home).certificates} == {folder.name for folder in folders}


def test_a_letter_that_no_font_has_is_not_issued_as_a_box(lab, calexec, issue, home):
    folder = measure(lab, calexec, job={"remarks": "\U0010fffd"})
    assert "No font" in issue(folder).err and standing(home) == {}
    assert calexec("report", folder, "--format", "pdf").code == 0


@pytest.mark.parametrize(
    ("number", "name"), [("../x", "-.-x"), ("a\\b:c", "a-b-c"), ("NUL", "-NUL"), ("K 1.2", "K 1.2")]
)
def test_a_number_becomes_a_safe_file_name(number, name):
    assert stem(number) == name


@pytest.mark.parametrize("how", [("--reason", "A loose lead"), ("--as-left",)])
def test_a_redo_of_one_item_leaves_the_certificates_of_the_others(lab, calexec, issue, home, untypeset, how):
    steps = [STEP | {"item": f"item-{n}", "points": POINTS[:1]} for n in (1, 2, 3)]
    folder = measure(lab, calexec, job=THREE, bench=PATTERN, steps=steps)
    issue(folder)
    calexec("redo", folder, "--only", "2", *how)
    assert [issue(folder).code for _ in range(2)] == [0, 2]
    assert list(standing(home).values()) == ["valid", f"replaced by K/{YEAR}/001", "valid", "valid"]
    results = json.loads(calexec("report", folder, "--format", "json", "--item", f"K/{YEAR}/001").out)["results"]
    assert {result["serial"] for result in results} == {"S2"}

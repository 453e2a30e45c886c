"""What a run found is stored, shown as it was stored, and changed only by `recompute`."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx
from ruamel.yaml import YAML

from calexec import load_run
from calexec.api import computing
from calexec.archive.register import Register
from calexec.steps.methods.direct_comparison import DirectComparison
from crashes import crash, lines
from lab import step
from report.meter_lab import JOB, THREE, measure, text

SAMPLES = Path(__file__).parents[1] / "samples"
NUMBERED = {"job": {"certificate": None}, "bench": {"laboratory": {"numbers": "K-#"}}}


@pytest.fixture
def fix_the_model(monkeypatch):
    """From now on, each value at 330 V is higher by this much. Its U is 9 mV, and its tolerance 265 mV."""
    model = DirectComparison.model

    def fix(volts, item=None):
        def fixed(step, point, sheet):
            for each in model(step, point, sheet):
                meant = point.nominal.value == 330 and item in (None, each.item)
                yield replace(each, value=each.value + volts) if meant else each

        monkeypatch.setattr(DirectComparison, "model", fixed)

    return fix


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and path.name[0] != "."}


def values(folder):
    return [result.value for result in load_run(folder).results]


def test_each_end_adds_a_file_and_changes_none(lab, calexec):
    folder = measure(lab, calexec)
    first = (folder / "results" / "1.json").read_bytes()
    calexec("redo", folder, "--as-left")
    calexec("resume", folder)
    assert sorted(path.name for path in (folder / "results").iterdir()) == ["1.json", "2.json"]
    assert (folder / "results" / "1.json").read_bytes() == first


def test_showing_a_run_imports_no_step_driver_or_model(lab, calexec):
    folder = measure(lab, calexec, job=THREE)
    script = """
import sys, calexec
from calexec.cli import app
calexec.load_run(sys.argv[1])
app(["history", "--simulated", "--rebuild"], standalone_mode=False)
for name in "html pdf dcc csv xlsx junit json".split():
    app(["report", sys.argv[1], "--format", name, "--output", name], standalone_mode=False)
print(*sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script, folder], capture_output=True, encoding="utf-8", check=True)
    rooms = "calexec.steps", "calexec.evaluation.fold", "calexec_drivers.instruments", "calexec_sim", "scipy"
    assert [name for name in done.stdout.split() if name.startswith(rooms)] == []
    assert (lab.folder / "xlsx").is_file()


def test_a_later_rule_for_files_does_not_close_a_run(lab, calexec, monkeypatch):
    folder = measure(lab, calexec)
    monkeypatch.setattr("calexec.api.computing.load_program", lambda *_: int("a stricter rule"))
    assert calexec("report", folder, "--format", "json").out == (folder / "results.json").read_text(encoding="utf-8")
    issued = calexec("issue", folder, "--by", "B. Head")
    assert (issued.code, "NOT audited" in issued.out + issued.err) == (0, True)


def test_public_results_hold_plain_text():
    result = load_run(SAMPLES / "format-3" / "one-of-three-adjusted").results[0]
    texts = [*(line.input for line in result.budget), *result.not_stated, result.decision.statement]
    assert {type(each) for each in texts} == {str} and len(texts) > 3
    YAML(typ="safe", pure=True).dump(texts, sys.stdout)


@pytest.mark.parametrize(
    "edit",
    [
        lambda stored: [result.pop("verdict") for result in stored["results"]],
        lambda stored: [result.clear() for result in stored["results"]],
        lambda stored: stored.pop("simulated"),
        lambda stored: stored.update(approved=True),
    ],
)
def test_an_edited_summary_shows_and_misleads_nobody(lab, calexec, edit):
    path = measure(lab, calexec) / "results.json"
    before, listed = path.read_text(encoding="utf-8"), calexec("history", "--simulated", "--json").out
    edit(stored := json.loads(before))
    path.write_text(json.dumps(stored), encoding="utf-8")
    assert calexec("verify", path.parent).code == 1
    assert calexec("history", "--simulated", "--json", "--rebuild").out == listed
    assert calexec("resume", path.parent).code == 2
    path.unlink()
    assert (calexec("resume", path.parent).code, path.read_text(encoding="utf-8")) == (0, before)


@pytest.mark.parametrize(
    "spoil", [Path.unlink, lambda path: path.write_bytes(path.read_bytes().replace(b"3.3", b"3.4"))]
)
@pytest.mark.parametrize("name", ["1.json", "2.json"])
def test_no_stored_file_may_change(lab, calexec, name, spoil):
    folder = measure(lab, calexec)
    calexec("redo", folder, "--as-left")
    spoil(folder / "results" / name)
    checked = calexec("verify", folder)
    assert (checked.code, name in checked.err, calexec("report", folder).code) == (1, True, 2)


@pytest.mark.parametrize("also_lost", [(), ("results.json",), ("results/2.json",)])
def test_a_journal_from_an_older_backup_destroys_nothing(lab, calexec, also_lost):
    folder = measure(lab, calexec)
    older = (folder / "journal.jsonl").read_bytes()
    calexec("redo", folder, "--as-left")
    (folder / "journal.jsonl").write_bytes(older)
    for name in also_lost:
        (folder / name).unlink()
    before = files(folder)
    codes = [calexec(*words, folder).code for words in (["verify"], ["resume"], ["redo", "--as-left"])]
    assert (codes, files(folder)) == ([1, 2, 2], before)


@pytest.mark.parametrize("sample", ["format-1/corrected-verdict", "format-2/three-meters-adjusted"])
def test_an_earlier_release_keeps_its_results(lab, calexec, sample):
    folder = shutil.copytree(SAMPLES / sample, lab.runs / "run")
    before = files(folder)
    calexec("resume", folder)
    assert files(folder) == before
    calexec("redo", folder, "--only", load_run(folder).results[0].point + 1, "--reason", "A loose lead")
    assert (folder / "results" / "earlier-results.json").read_bytes() == before[folder / "results.json"]
    assert calexec("verify", folder).code == 0


def test_a_change_below_the_printed_digits_is_no_difference(lab, calexec, fix_the_model):
    folder = measure(lab, calexec)
    before = files(folder)
    fix_the_model(1e-9)
    assert "gives the same figures" in calexec("verify", folder).out
    assert (calexec("recompute", folder, "--reason", "why").code, files(folder)) == (0, before)


def test_new_figures_become_an_amendment_and_a_new_certificate(lab, calexec, fix_the_model):
    folder, home = measure(lab, calexec, **NUMBERED), lab.runs / "certificates" / "simulated"
    calexec("issue", folder, "--by", "B. Head")
    fix_the_model(1.0)
    checked = calexec("verify", lab.runs)
    assert (checked.code, "K-1 is AFFECTED" in checked.out, values(folder)) == (0, True, approx([3.3, 330]))
    assert calexec("issue", folder, "--by", "B. Head").code == 2
    assert calexec("recompute", folder).code == 2

    calexec("recompute", folder, "--reason", "The leads were left out", "--operator", "C. Metrologist")
    (amendment,) = load_run(folder).amendments
    assert (amendment.kind, amendment.who, amendment.why) == ("recomputed", "C. Metrologist", "The leads were left out")
    assert ([(each.value, each.verdict) for each in amendment.results], values(folder)) == (
        [(approx(330), "pass")],
        approx([3.3, 331]),
    )
    assert "K-1 is AFFECTED" in calexec("verify", lab.runs).out
    assert calexec("issue", folder, "--by", "B. Head").code == 0
    assert "computed again: The leads were left out" in text(home / "K-2.pdf")
    assert (Register(home).find("K-2").replaces, "AFFECTED" in calexec("verify", lab.runs).out) == ("K-1", False)


def test_only_the_certificates_that_it_touches_are_affected(lab, calexec, fix_the_model):
    folder = measure(lab, calexec, job=THREE)
    calexec("issue", folder, "--by", "B. Head")
    fix_the_model(0.1, item="item-2")
    affected = [line.split()[1] for line in calexec("verify", lab.runs).out.splitlines() if "AFFECTED" in line]
    assert affected == ["C-2"]


def test_a_certificate_is_affected_by_its_acceptance_limits_alone(lab, calexec, monkeypatch):
    calexec("issue", measure(lab, calexec, decision="guard-band"), "--by", "B. Head")
    monkeypatch.setattr("calexec.budget.decision._guard_band", lambda rule, r, T, U: 1.5 * U)
    assert "upper acceptance limit" in calexec("verify", lab.runs).out


def test_figures_that_only_a_certificate_has_are_adopted_too(lab, calexec, monkeypatch):
    """A later temperature corrects the shunt by 10 ppm/K, and a fix then puts its reference 2 K higher."""
    shunt = {"temperature": {"reference": "23 °C", "baths": None, "coefficient": "10 ppm/K", "within": None}}
    lab.bench(standards={"shunt-1a": shunt}, laboratory={"numbers": "K-#"}).job(customer=JOB["customer"])
    folder = lab.run(step("shunt-current", points=["1 A"])).run.folder
    later = lab.write("later.yaml", {"ambient": {"temperature": "25 °C"}})
    assert calexec("issue", folder, "--by", "B. Head", "--job", later).code == 0

    def warmer(program, ambient, completed=computing._completed):
        return completed(program, ambient and ambient.model_copy(update={"temperature": ambient.temperature - 2}))

    monkeypatch.setattr(computing, "_completed", warmer)
    typo = "issue", folder, "--by", "B. Head", "--job", lab.write("typo.yaml", {"reason": "A typo in the address"})
    assert "K-1 is AFFECTED" in calexec("verify", folder).out
    assert "calexec recompute" in calexec(*typo).err
    assert "K-1" in calexec("recompute", folder, "--reason", "The reference was wrong").err
    assert [each.kind for each in load_run(folder).amendments] == ["recomputed"]
    assert calexec(*typo).code == 0


def test_cutting_the_last_line_does_not_switch_the_hashes_off(lab, calexec):
    folder = measure(lab, calexec)
    (folder / "journal.jsonl").write_bytes(b"".join(lines(folder))[:-1])
    assert calexec("verify", folder).code == 0
    for path in (folder / "results.json", folder / "results" / "1.json"):
        path.write_bytes(path.read_bytes().replace(b'"pass"', b'"fail"'))
    assert (calexec("verify", folder).code, calexec("resume", folder).code) == (1, 2)
    assert json.loads(calexec("history", "--simulated", "--json", "--rebuild").out)["runs"][0]["failed"] == 0


def test_going_on_with_a_run_adopts_nothing(lab, calexec, fix_the_model):
    folder = measure(lab, calexec)
    fix_the_model(1.0)
    redone = calexec("redo", folder, "--only", "1", "--reason", "A loose lead")
    assert ("stay as they were stored" in redone.err, values(folder)) == (True, approx([3.3, 330]))
    assert "value 330 is now 331" in calexec("verify", folder).out
    calexec("redo", folder, "--only", "2", "--reason", "Now this one")
    assert (values(folder), calexec("issue", folder, "--by", "B. Head").code) == (approx([3.3, 331]), 0)


@pytest.mark.parametrize("later", [("--monte-carlo", "1000"), ("--job", "later.yaml")])
def test_what_must_compute_says_if_the_figures_have_moved(lab, calexec, fix_the_model, later):
    folder = measure(lab, calexec, job={"ambient": None})
    lab.write("later.yaml", {"ambient": {"temperature": "23 °C"}})
    assert "NOT AS STORED" not in calexec("report", folder, *later).out
    fix_the_model(1.0)
    assert "NOT AS STORED" in calexec("report", folder, *later).out
    shown = json.loads(calexec("report", folder, "--format", "json", *later).out)
    (moved,) = (each for each in shown["corrections"] if each["figure"] == "value")
    assert (moved["stored"], moved["corrected"], shown["results"][1]["value"]) == approx((330, 331, 331))


@pytest.mark.parametrize("command", ["resume", "redo", "recompute", "redo of format 2"])
def test_a_kill_at_any_write_leaves_a_run_that_resumes(lab, calexec, monkeypatch, fix_the_model, command):
    if command == "redo of format 2":
        folder = shutil.copytree(SAMPLES / "format-2" / "three-meters-adjusted", lab.runs / "run")
    else:
        folder = measure(lab, calexec)
    if command == "resume":
        crash(folder, len(lines(folder)) - 6)
    if command == "recompute":
        fix_the_model(1.0)
    options = {"resume": [], "redo": ["--only", "1", "--reason", "why"], "recompute": ["--reason", "why"]}
    verb, before, earlier, moments = command.split()[0], files(folder), len(lines(folder)), []

    def with_snapshot(act):
        def call(*arguments):
            if verb == "recompute" or any(b'"event":"ended"' in line for line in lines(folder)[earlier:]):
                moments.append(shutil.copytree(folder, lab.folder / f"killed-{len(moments)}" / "run"))
            return act(*arguments)

        return call

    with monkeypatch.context() as patch:
        for name in ("fsync", "replace"):
            patch.setattr(os, name, with_snapshot(getattr(os, name)))
        calexec(verb, folder, *options[verb])
    torn = shutil.copytree(next(x for x in moments if lines(x) == lines(folder)), lab.folder / "torn" / "run")
    (torn / "journal.jsonl").write_bytes(b"".join(lines(folder))[:-20])

    assert len(moments) >= 7
    for killed in (*moments, torn):
        assert calexec("verify", killed).code == 0
        assert calexec("resume", killed).code in (0, 1)
        if verb == "recompute":
            calexec(verb, killed, *options[verb])
        assert load_run(killed).results == load_run(folder).results
        assert "The stored results and results.json are unchanged" in calexec("verify", killed).out
        kept = set(files(killed / "results").values())
        assert all(data in kept for path, data in before.items() if path.parent.name == "results")
        assert command != "redo of format 2" or before[folder / "results.json"] in kept

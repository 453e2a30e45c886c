"""Runs of the first release whose figures this version corrects."""

import json
import re
import shutil
from pathlib import Path

import pytest
from pytest import approx

from calexec import load_run

SAMPLES = Path(__file__).parents[1] / "samples" / "format-1"
HEATED = "corrected-verdict"  # a perfect supply at -100 A and 50 A; its shunt rises by 20 K and 5 K, at 10 ppm/K


def copy(lab, name):
    return shutil.copytree(SAMPLES / name, lab.runs / name)


def test_a_corrected_verdict_is_listed_with_its_reason(calexec):
    report = json.loads(calexec("report", SAMPLES / HEATED, "--format", "json").out)
    changes = {(each["result"], each["figure"]): (each["stored"], each["corrected"]) for each in report["corrections"]}
    assert set(changes) == {(0, "verdict"), *((place, key) for place in (0, 1) for key in ("value", "error", "u", "U"))}
    assert changes[0, "verdict"] == ("fail", "pass")
    for place, heating in enumerate((200e-6, 50e-6)):
        stored, corrected = changes[place, "value"]
        assert corrected == approx(stored / (1 + heating), rel=1e-12)
    checked = calexec("verify", SAMPLES / HEATED)
    assert (checked.code, "verdict fail is now pass. The `heating` table" in checked.out) == (0, True)


def shift(row):
    row["value"] += 1e-3
    row["error"] = row["setting"] - row["value"]


def widen(row):
    row["decision"]["tolerance"] = [1.01 * limit for limit in row["decision"]["tolerance"]]


def scale(*path):
    def edit(row):
        for key in path[:-1]:
            row = row[key]
        row[path[-1]] *= 1.01

    return edit


@pytest.mark.parametrize(
    ("name", "place", "edit"),
    [
        *((HEATED, 0, scale(key)) for key in ("nominal", "setting", "value", "error", "u", "k", "probability", "U")),
        (HEATED, 0, scale("decision", "tur")),
        (HEATED, 0, lambda row: row.update(verdict="pass")),
        (HEATED, 1, lambda row: row.update(verdict="fail")),
        (HEATED, 1, widen),
        (HEATED, 1, scale("decision", "risk")),
        (HEATED, 0, lambda row: row.pop("verdict")),
        (HEATED, 0, lambda row: row.clear()),
        (HEATED, 0, lambda row: row.update(item="another")),
        ("two-wires", 0, scale("probability")),
        ("two-wires", 0, lambda row: max(row["budget"], key=lambda line: line["share"]).update(estimate=0.1)),
        ("two-wires", 0, lambda row: row.update(unit="V")),
    ],
)
def test_a_correction_excuses_no_other_edit(lab, calexec, name, place, edit):
    path = copy(lab, name) / "results.json"
    stored = json.loads(path.read_text(encoding="utf-8"))
    edit(stored["results"][place])
    path.write_text(json.dumps(stored), encoding="utf-8")
    assert calexec("verify", path.parent).code == 1


def test_an_edit_that_keeps_the_arithmetic_is_listed_as_without_an_erratum(lab, calexec):
    path = copy(lab, "two-wires") / "results.json"
    stored = json.loads(path.read_text(encoding="utf-8"))
    shift(stored["results"][0])
    path.write_text(json.dumps(stored), encoding="utf-8")
    assert "value 10.051 is now 10.05; error -0.051 is now -0.05. No erratum" in calexec("verify", path.parent).out


@pytest.mark.parametrize(
    ("edit", "code", "words"),
    [
        (lambda file: file["standards"]["calibrator"].update(certificate="EX-9"), 1, "`standards`"),
        (lambda file: file["results"][0]["decision"].update(rule="rss"), 1, "point 1"),
        (lambda file: file["ambient"].update(temperature=20.0), 0, "differs in `ambient`"),
        (lambda file: file.update(partial=False), 0, "differs in `partial`"),
        (lambda file: file["results"][0].update(range=1.0, warnings=["none"]), 0, "differs in `range`, `warnings`"),
        (lambda file: file["results"].reverse(), 0, "differs in `results`"),
    ],
)
def test_an_edit_beside_the_figures_shows_too(lab, calexec, edit, code, words):
    path = shutil.copytree(SAMPLES.parent / "format-2" / "three-meters-adjusted", lab.runs / "run") / "results.json"
    assert "differs" not in calexec("verify", path.parent).out
    edit(stored := json.loads(path.read_bytes()))
    path.write_text(json.dumps(stored), encoding="utf-8")
    checked = calexec("verify", path.parent)
    assert (checked.code, words in checked.out + checked.err) == (code, True)


def test_corrections_outlast_a_redo(lab, calexec):
    folder = copy(lab, HEATED)
    before = load_run(folder).corrections
    assert calexec("redo", folder, "--only", "2", "--reason", "A loose lead").code == 0
    assert load_run(folder).corrections == before
    assert calexec("verify", folder).code == 0


def test_a_reading_that_left_its_sense_leads_unused_says_so():
    run = load_run(SAMPLES / "two-wires")
    assert (run.corrections, "but read with two" in run.results[0].warnings[0]) == ((), True)


def test_a_run_resumes_though_its_point_can_no_longer_have_a_number(lab, calexec):
    folder = shutil.copytree(SAMPLES.with_name("unfinished-in-format-1"), lab.runs / "run")
    assert calexec("resume", folder).code == 1
    (result,) = load_run(folder).results
    assert (result.value, result.verdict, "`input_resistance`" in result.reason) == (None, None, True)


def test_a_result_that_shares_a_cause_with_a_corrected_one_keeps_its_figures(calexec):
    checked = calexec("verify", SAMPLES.with_name("shared-line-in-format-1"))
    assert (checked.code, re.findall(r"Correction of result (\d)", checked.out)) == (0, ["1"])


@pytest.mark.parametrize(
    ("point", "figure", "right", "reason"),
    [
        (2, "U", 2 * 12.5e-3 / 2.5758, "The specification of multi"),  # 11 A, after 10.9999 A
        (3, "U", 2 * 182e-6 / 2.5758, "The specification of precise"),  # 22 V
        (4, "U", 2 * 0.256 / 2.5758, "The certificate of ohms"),  # 2 kΩ, between two other ranges
        (5, "tolerance", 150e-6 * 19e3, "The limit was not"),
        (8, "value", 103 * 1.00002, "`measure` did not compare"),
        (10, "value", 0.1, "An earlier result"),  # found with a null, and used without
        (14, "U", 2 * 13e-6 / 2.5758 / 2**0.5, "What the uses of multi"),
    ],
)
def test_a_figure_that_0_2_took_under_other_conditions_is_corrected(point, figure, right, reason):
    run = load_run(SAMPLES.with_name("conditions-in-format-2"))
    (found,) = (each for each in run.corrections if (each.point + 1, each.figure) == (point, figure))
    assert found.corrected == approx(right, rel=1e-4 if figure == "U" else 1e-8)
    assert found.reason.startswith(reason)


def test_what_0_2_misread_still_opens_and_is_pointed_out(calexec):
    """An angle's u in mrad, a certificate with German thousands, and a unit that is now spelt otherwise."""
    folder = SAMPLES.with_name("misread-in-format-2")
    checked, run = calexec("verify", folder), load_run(folder)
    assert (checked.code, "Line 4 of source.csv: '1.200'" in checked.out, "edited" in checked.out) == (0, True, False)
    assert {(each.point, each.reason[:28]) for each in run.corrections} == {(1, "The uncertainty of the angle")}
    assert (run.results[1].u, run.results[2].unit) == (approx(240 * 0.247404 * 0.002), "Ω·m")

"""What a customer reads."""

import csv
import io
import re
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

from calexec.api.opening import open_run
from calexec.files.models.job import Laboratory
from calexec.record.items import narrowed
from calexec.record.run import Leads, MethodUsed
from calexec.report.content import summary
from calexec.report.content.columns import result_cells
from calexec.report.content.sections import sections
from calexec.report.content.view import Edition, View
from calexec.report.content.words import Words
from calexec.report.formats import pdf
from calexec.report.formats.render import render
from lab import step
from report import made_up
from report.dcc_checks import assert_valid
from report.meter_lab import measure, pages, text
from report.read_back import read_dcc

ENGLISH = Words()
SAMPLE = Path(__file__).parents[1] / "samples" / "format-1" / "every-method"


def reading(shown, **changes):
    """330 V on the 600 V range of a meter whose digit is 0.1 V."""
    keys = {"setting": shown, "value": 330.0, "range": 600.0, "resolution": 0.1, "specification": "HH-6, 1 year"}
    return made_up.result(330.0, shown - 330.0, 0.058, 0.265, **keys | changes)


def tables_of(run):
    return sections(View(narrowed(run), edition=Edition()))


def adjusted(found, left):
    run = made_up.run(found, adjusted=made_up.START)
    again = (replace(result, point=point, state="as-left") for point, result in left.items())
    return replace(run, results=(*(replace(result, state="as-found") for result in run.results), *again))


def test_a_row_has_one_prefix_and_the_digits_of_the_display():
    (table,) = tables_of(made_up.run([reading(329.9)]))
    assert dict(zip(table.headings, *table.rows, strict=True)) == {
        "Range": "600 V",
        "Nominal": "330 V",
        "Applied value": "330.000 V",
        "Indication": "329.9 V",
        "Error": "-0.100 V",
        "U": "0.058 V",
        "Limit": "±0.265 V",
        "Verdict": "pass",
    }


@pytest.mark.parametrize(
    ("shown", "resolution", "printed"),
    [(330.0, 0.1, "330.0 V"), (329.94, 0.1, "329.940 V"), (330.00012, 1e-5, "330.00012 V"), (330.5, 0.5, "330.5 V")],
)
def test_an_indication_keeps_its_digits_and_a_mean_gains_some(shown, resolution, printed):
    assert result_cells(reading(shown, resolution=resolution), ENGLISH)["setting"] == printed


def test_a_zero_and_a_limit_read_as_the_maker_states_them():
    (table,) = tables_of(made_up.run([made_up.result(0.0, 20.0, 150.0, 675.0, "Ω", range=1e6, resolution=1.0)]))
    assert (table.rows[0][1], table.rows[0][-2]) == ("0 MΩ", "±0.000675 MΩ")


def test_a_wide_tolerance_gives_no_absurd_figure():
    cells = result_cells(made_up.result(U=0.62e-6, tolerance=0.01), ENGLISH)
    assert (cells["tolerance"], cells["tur"]) == ("±10 mV", "> 100")


def test_each_section_has_its_table_and_a_source_its_setting():
    methods = (MethodUsed("substitution", "Volts", (0, 1), ()), MethodUsed("substitution", "Ohms", (2,), ()))
    volts, ohms = tables_of(made_up.run(methods=methods))
    assert (volts.caption, len(volts.rows), ohms.caption) == ("Volts", 2, "Ohms")
    assert "Setting" in volts.headings and "Indication" not in volts.headings


def test_as_found_and_as_left_stand_side_by_side():
    run = adjusted([reading(331.0), reading(330.1)], {0: reading(330.0)})
    (table,) = tables_of(run)
    assert table.states == [("As found", 5, 7), ("As left", 8, 10)]
    assert [row[5:] for row in table.rows] == [
        ["331.0 V", "+1.000 V", "fail", "330.0 V", "0.000 V", "pass"],
        ["330.1 V", "+0.100 V", "pass", "", "", ""],
    ]
    assert "331.0V+1.000Vfail330.0V0.000Vpass" in text(render(run, "pdf")).replace(" ", "")
    document = render(run, "dcc")
    assert_valid(document)
    assert b"beforeAdjustment" in document and read_dcc(document).points[0].nominal.value == 330.0
    cases = ElementTree.fromstring(render(run, "junit")).iter("testcase")
    assert [case.get("classname").rpartition(".")[2] for case in cases] == ["as-found", "as-found", "as-left"]


GOOD, BAD, UNMEASURED = reading(330.0), reading(331.0), made_up.no_number()
UNJUDGED = reading(330.0, verdict=None, decision=None)


@pytest.mark.parametrize(
    ("found", "left", "words"),
    [
        ([GOOD], {}, "As found, the item met its limits (1 pass); no adjustment is on record."),
        ([GOOD, BAD], {}, "did not meet its limits (1 pass, 1 fail)"),
        ([GOOD, UNMEASURED, UNJUDGED], {}, "points that were judged (1 pass, 1 not measured, 1 without a limit)"),
        ([UNJUDGED], {}, "was not judged against limits"),
        ([GOOD, reading(330.2, verdict="conditional-pass")], {}, "only conditionally"),
        ([BAD], {0: GOOD}, "As found, the item did not meet its limits (1 fail); as left, it met its limits (1 pass)."),
        ([BAD, GOOD], {0: GOOD}, "only some points were measured again"),
        ([BAD, BAD], {0: GOOD}, "as left, it still had points that failed"),
        ([BAD, BAD], {0: GOOD, 1: UNMEASURED}, "as left, it still had points that failed"),
    ],
)
def test_the_cover_says_how_the_item_did(found, left, words):
    assert words in summary.sentence(adjusted(found, left), ENGLISH)


@pytest.mark.parametrize("format", ["pdf", "dcc", "old template"])
def test_a_certificate_states_all_that_job_and_procedure_give(format):
    laboratory = Laboratory.model_validate(made_up.LABORATORY | {"accreditation": "D-K-1"})
    job = made_up.job(order="PO-47", remarks="Fuse changed", due="2027-03-04", item={"model": "M", "asset": "LAB-42"})
    results = [reading(330.0, cmc=0.01), reading(330.1, warnings=("The readings drift.",)), UNMEASURED, UNJUDGED]
    about = {"number": "CP-101", "revision": "B", "not_tested": ("capacitance",), "partial": True, "scope_stated": True}
    run = made_up.run(results, job=job, laboratory=laboratory, **about)
    if format == "old template":
        run = replace(run, attachments={"template": Path(__file__).with_name("certificate-0.1.typ")})
    document = render(run, "dcc" if format == "dcc" else "pdf")
    printed = document.decode() if format == "dcc" else text(document)
    for words in (
        *("PO-47", "Fuse changed", "2027-03-04", "LAB-42", "CP-101, revision B", "capacitance", "partial calibration"),
        *("HH-6, 1 year", "Simple acceptance", "The readings drift", "did not converge", "by the accreditation"),
    ):
        assert words in printed
    assert ("uncertainty budgets" in printed) == (format == "old template")
    if format == "dcc":
        assert_valid(document)


def test_only_results_outside_a_stated_scope_are_marked():
    results = [reading(330.0, cmc=0.01, label="indication"), reading(330.1), UNJUDGED, UNMEASURED]
    accredited = Laboratory.model_validate({"accreditation": "D-K-1"})
    (table,) = tables_of(made_up.run(results, laboratory=accredited, scope_stated=True))
    assert [row[-2:] for row in table.rows] == [["pass", ""], ["pass", "*"], ["no limit", "*"], ["", "1"]]
    assert "*" not in str(tables_of(made_up.run(results, scope_stated=True)))


def test_the_item_is_no_standard_but_its_own_certificate_is_cited():
    table = View(narrowed(made_up.run()), edition=Edition()).equipment()
    assert [row[0] for row in table.rows] == ["Instrument 5730A", "Transfer meter"]
    assert "earlier calibration of the item itself: certificate OLD-1" in table.notes[0]


def test_a_point_without_a_number_is_no_pass_and_has_no_verdict():
    run = made_up.run([UNMEASURED, reading(330.0)])
    suite = ElementTree.fromstring(render(run, "junit")).find("testsuite")
    assert (suite.get("errors"), suite.get("failures")) == ("1", "0")
    assert suite.findall("testcase")[1].get("name") == "330 V, DC, range 600 V"
    rows = list(csv.DictReader(io.StringIO(render(run, "csv").decode("utf-8-sig"))))
    assert [(row["verdict"], row["range"]) for row in rows] == [("", ""), ("pass", "600.0")]
    assert render(run, "dcc").count(b"<dcc:conformity>") == 1


def test_a_meter_takes_two_pages_and_budgets_only_on_request(lab, calexec):
    folder = measure(lab, calexec, "--only", "2")
    calexec("report", folder, "--format", "pdf")
    cover, results = pages(folder / "report.pdf")
    assert "PARTIAL" in cover and "HH-6, 1 year" in cover and "Volts, DC" in results
    calexec("report", folder, "--format", "pdf", "--budgets")
    assert "Multi-product calibrator specification" in pages(folder / "report.pdf")[2]


def test_no_name_of_the_bench_reaches_a_certificate():
    run = open_run(SAMPLE)
    names = [part.name for part in run.equipment if part.name.lower() not in str(part.description).lower()]
    assert {"dmm", "ivd", "shunt-1a"} <= set(names)
    for item in (part.name for part in run.equipment if part.is_item):
        printed = str(pdf.certificate_data(View(narrowed(run, item), edition=Edition(budgets=True))))
        assert [name for name in names if re.search(rf"(?<![\w-]){name}(?![\w-])", printed)] == []


def test_advice_on_ac_is_given_only_at_ac(lab):
    def wiring(*points):
        return str(View(lab.run(step("shunt-current", points=list(points))).run).methods())

    assert "Twist" not in wiring("1 A") and "Twist" in wiring({"nominal": "1 A", "frequency": "1 kHz"})


def test_a_limit_has_true_digits_where_U_is_fine():
    (table,) = tables_of(made_up.run([made_up.result(1.0, 14e-6, 10e-6, 12.3456e-3)]))
    assert table.rows[0][-2] == "±0.012346 V"


@pytest.mark.parametrize("changes", [{"partial": True}, {"status": "interrupted"}])
def test_the_cover_claims_nothing_for_points_that_were_not_run(changes):
    assert "at the points that were judged" in summary.sentence(made_up.run([GOOD], **changes), ENGLISH)


def test_each_state_has_its_indication_even_if_it_is_the_same():
    (table,) = tables_of(adjusted([GOOD], {0: GOOD}))
    assert table.headings.count("Indication") == 2


def test_a_hookup_stands_once_and_an_untitled_procedure_is_german():
    hookups = (("a to b",), ("a to b", "Two wires."), ("a to b", "b to c"))
    leads = {line: Leads([[name, "output"] for name in line.split(" to ")]) for line in ("a to b", "b to c")}
    view = View(
        made_up.run(title="Calibration", methods=(MethodUsed("substitution", "", (0,), hookups),), leads=leads), "de"
    )
    assert view.methods()[0].hookups == [["a to b", "Two wires."], ["a to b", "b to c"]]
    assert view.facts()["procedure"] == ["Kalibrierung"]

import csv
import io
import json
import re
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import openpyxl
import pytest
from pypdf import PdfReader

from calexec.files.errors import InputError
from calexec.files.models.job import Job, Laboratory
from calexec.record.run import MethodUsed, Series
from calexec.report.formats import html
from calexec.report.formats.render import FORMATS, render
from report import made_up

DOCUMENTS = [name for name in FORMATS if name != "json"]
HOSTILE = ["=1+1", "<script>", "#panic()", "[red]", "Müller & Söhne", '"*$x$_\\']


class Markup(HTMLParser):
    def __init__(self, document):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), set(), []
        self.feed(document.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= set(attributes)

    def handle_data(self, data):
        self.texts.append(data)


def pages(document):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(document)).pages]


def sheets(document):
    return {sheet.title: list(sheet.iter_rows()) for sheet in openpyxl.load_workbook(io.BytesIO(document))}


def text_of(run, format, language=None):
    """What a reader of that format sees."""
    document = render(run, format, language)
    if format == "pdf":
        return " ".join(pages(document))
    if format == "html":
        return " ".join(Markup(document).texts)
    if format == "csv":
        return " ".join(cell for row in csv.reader(io.StringIO(document.decode("utf-8-sig"))) for cell in row)
    if format == "xlsx":
        return " ".join(str(cell.value) for rows in sheets(document).values() for row in rows for cell in row)
    elements = ElementTree.fromstring(document).iter()
    return " ".join(text for element in elements for text in (element.text or "", *element.attrib.values()))


def troubled(**changes):
    results = [made_up.result(step="ivd-step-down"), made_up.no_number()]
    marks = {"simulated": True, "status": "error", "message": "No reply.", "overrides": ("overdue: agreed",)}
    return replace(made_up.run(results, points_planned=5, **marks), **changes)


@pytest.mark.parametrize("format", DOCUMENTS)
def test_every_format_carries_the_marks_and_the_meaning(format):
    text = text_of(troubled(), format)
    for phrase in ("SIMULATED", "INCOMPLETE", "2 of 5", "OVERRIDDEN", "overdue: agreed", "did not converge"):
        assert phrase in text
    assert "error = setting (or indication) − value" in text and "the voltage at the divider's input" in text


@pytest.mark.parametrize("format", DOCUMENTS)
def test_a_run_without_results_still_says_why(format):
    assert "No reply." in text_of(troubled(results=(), equipment=(), methods=(), job=Job(), laboratory=None), format)


@pytest.mark.parametrize("format", DOCUMENTS)
def test_a_sound_run_has_no_mark_and_claims_no_accreditation(format):
    text = text_of(made_up.run(), format)
    assert not re.search("SIMULATED|INCOMPLETE|OVERRIDDEN|DRAFT|ccredit|17025", text)
    assert "2031" not in text  # the item's own due date
    assert "9.999985" in text.replace(" ", "")


@pytest.mark.parametrize("format", DOCUMENTS)
def test_text_stays_text(format):
    results = [made_up.result(label=text, item=text, warnings=(text,)) for text in (*HOSTILE, "bell\x07\ud800")]
    everything = " ".join(HOSTILE)
    job = made_up.job(certificate=everything, operator=everything, customer={"name": everything})
    series = (Series(0, everything, "<script>", (0.0, 1.0), (1.0, 2.0)),)
    methods = (MethodUsed("own", everything, (), ((everything,),), everything),)
    run = made_up.run(results, title=everything, job=job, series=series, methods=methods, overrides=(everything,))
    text = text_of(run, format)
    assert all(hostile in text for hostile in HOSTILE) and "\x07" not in text
    if format == "html":
        assert "script" not in Markup(render(run, format)).tags
    if format == "csv":
        assert ",'=1+1," in render(run, format).decode() and ",=" not in render(run, format).decode()
    if format == "xlsx":
        assert all(c.data_type != "f" for rows in sheets(render(run, format)).values() for row in rows for c in row)


def test_json_is_the_results_file():
    data = json.loads(render(made_up.run(), "json"))
    assert (data["run"], data["results"][0]["U"]) == ("20260304-093000-verify", 12.3e-6)


def test_every_page_of_a_certificate_has_its_marks_number_and_place():
    found = pages(render(made_up.long_run(130, simulated=True, job=made_up.job(authorised_by=None)), "pdf"))
    assert len(found) > 4
    for number, page in enumerate(found, 1):
        assert "SIMULATED · DRAFT" in page and "C-2026-017" in page and f"Page {number} of {len(found)}" in page
        assert ("End of certificate" in page) == (number == len(found))
    assert "Missing: Authorised by." in found[0]


def test_a_row_of_figures_stays_on_one_line():
    wide = made_up.result(-1000.0, 1.23e-3, 1.2e-5, 2e-3, frequency=1e5, burden=0.8, k=4.03, dof=5, probability=0.99)
    text = re.sub("[ \u2009]", "", PdfReader(io.BytesIO(render(made_up.run([wide]), "pdf"))).pages[1].extract_text())
    assert "−1000.000000V100kHz800mΩ−1000.001230V+0.001230V0.000012V4.03(5)99%±0.002000Vpass" in text


def test_powers_of_ten_are_typeset():
    assert "1.4·10⁻¹¹" in text_of(made_up.run([made_up.result(0.1, 2e-12, 14e-12, None, "1")]), "pdf").replace(" ", "")


def test_a_german_certificate():
    laboratory = Laboratory.model_validate(made_up.LABORATORY | {"language": "de", "accreditation": "D-K-00000-01"})
    text = text_of(made_up.run(laboratory=laboratory), "pdf")
    for phrase in ("Kalibrierschein", "04.03.2026", "(23,1 ± 0,5) °C", "−0,0080 mV", "nicht bestanden", "D-K-00000-01"):
        assert phrase in text
    assert not re.search(r"\d\.\d+ [µmk]?[VΩ]", text)


@pytest.mark.parametrize("format", ["pdf", "dcc"])
def test_a_reissue_names_what_it_replaces_and_needs_a_new_number(format):
    text = text_of(made_up.run(job=made_up.job(replaces="C-2026-003", reason="Wrong address")), format)
    assert "C-2026-003" in text and "Wrong address" in text and "DRAFT" not in text
    assert "Missing: A new number" in text_of(made_up.run(job=made_up.job(replaces="C-2026-017")), format)


def test_a_job_for_another_instrument_gives_a_draft():
    assert "Missing: A serial number that agrees" in text_of(made_up.run(job=made_up.job(item={"serial": "9"})), "dcc")


def test_no_traceability_is_claimed_without_a_certificate():
    text = text_of(made_up.run(equipment=made_up.run().equipment[2:]), "pdf")
    assert "no traceability is claimed" in text and "are traceable" not in text


def test_own_logo_and_template(tmp_path):
    logo, template = tmp_path / "Logo.SVG", tmp_path / "own.typ"
    logo.write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="20"><text y="15">ACME</text></svg>'.replace(
            "<text", '<text font-family="Libertinus Serif"'
        ),
        "utf-8",
    )
    template.write_text('#let data = json("data.json")\nOurs: #data.facts.serial.first()', "utf-8")
    assert "ACME" in text_of(made_up.run(attachments={"logo": logo}), "pdf")
    assert text_of(made_up.run(attachments={"template": template}), "pdf").endswith("Ours: 0012345")


def test_an_own_template_cannot_drop_the_marks_by_oversight(tmp_path):
    (tmp_path / "own.typ").write_text("One #pagebreak() Two", "utf-8")
    found = pages(render(troubled(attachments={"template": tmp_path / "own.typ"}), "pdf"))
    assert len(found) == 2 and all("SIMULATED" in page for page in found)


@pytest.mark.parametrize(
    ("key", "name", "content", "where"),
    [
        ("logo", "logo.png", b"no picture", "logo.png: "),
        ("logo", "gone.png", None, "gone.png: "),
        ("template", "own.typ", b"fine\n#unknown", "own.typ:2: "),
        ("template", "own.typ", b"\xff\xfe\x00", "own.typ: "),
        ("template", "own.typ", b'#read("../own.typ")', "own.typ:1: "),
    ],
)
def test_a_bad_attachment_is_named(tmp_path, key, name, content, where):
    if content:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=where):
        render(made_up.run(attachments={key: tmp_path / name}), "pdf")


@pytest.mark.parametrize(("format", "language"), [("doc", None), ("pdf", "fr")])
def test_unknown_options(format, language):
    with pytest.raises(InputError, match="Use one of"):
        render(made_up.run(), format, language)


def test_html_fetches_nothing_and_draws_the_error_against_the_tolerance():
    document = render(made_up.run([made_up.result(error=20e-6, U=8e-6, tolerance=40e-6)]), "html")
    assert not re.search(rb"https?:|url\(|src=|<script|<link", document)
    # 200 pixels span ±64 µV: the tolerance takes 125 of them, and 12 to 28 µV lies from 118.75 to 143.75.
    assert b'x="37.5" y="0" width="125.0"' in document and re.search(rb"M118\.[78] 6v8m0-4H143\.[78]", document)
    assert b"width:64.0%" in document and b"Readings over time" in document and b"Balances" in document


def test_html_of_a_long_run_is_bounded_and_keeps_what_failed(monkeypatch):
    monkeypatch.setattr(html, "MOST_ROWS", 20)
    monkeypatch.setattr(html, "MOST_DETAILS", 5)
    runs = [made_up.run([made_up.result()] * n + [made_up.result(7.0, error=1e-3)]) for n in (30, 300)]
    assert len(render(runs[1], "html")) < 1.02 * len(render(runs[0], "html"))
    assert "6.999000 V ± 12 µV" in text_of(runs[1], "html") and "20 of 301" in text_of(runs[1], "html")


def test_a_point_without_a_number_shows_its_balance_and_is_counted_apart():
    text = text_of(made_up.run([made_up.no_number()]), "html")
    assert "Balances" in text and "1 not measured" in text and "1 fail" not in text


def test_a_long_series_keeps_its_spike():
    values = tuple(1.5 if i == 7777 else 1.0 for i in range(20000))
    run = made_up.run(series=(Series(0, "item", "V", tuple(range(20000)), values),))
    assert "+500 mV" in text_of(run, "html") and len(render(run, "html")) < 30000


def test_csv_is_unrounded():
    rows = list(csv.DictReader(io.StringIO(render(made_up.run(), "csv").decode("utf-8-sig"))))
    assert (float(rows[1]["error"]), float(rows[1]["U"]), rows[1]["stated_U"]) == (-8.04e-6, 2.332e-6, "2.3 µV")
    assert ";-8,04e-06;" in render(made_up.run(), "csv", "de").decode()


def test_xlsx_has_numbers_as_numbers():
    book = sheets(render(made_up.run(simulated=True), "xlsx"))
    assert all(rows[0][0].value.startswith("SIMULATED") for rows in book.values())
    result, line = (
        {h.value: c.value for h, c in zip(*book[name][1:3], strict=True)} for name in ("Results", "Budgets")
    )
    assert (result["error"], result["U"], line["share"]) == (15.4e-6, 12.3e-6, 0.64)


def test_junit_keeps_errors_and_failures_apart():
    verdicts = ("pass", "conditional-pass", "conditional-fail", "fail", None)
    run = made_up.run([made_up.result(verdict=verdict) for verdict in verdicts], status="interrupted")
    suite = ElementTree.fromstring(render(run, "junit")).find("testsuite")
    assert [suite.get(count) for count in ("tests", "failures", "errors")] == ["6", "2", "1"]
    outcomes = [next((x.tag for x in case if x.tag != "system-out"), None) for case in suite.iter("testcase")]
    assert outcomes == [None, None, "failure", "failure", None, "error"]
    assert len({case.get("name") for case in suite.iter("testcase")}) == 6

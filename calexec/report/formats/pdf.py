"""The certificate, typeset by typst. The template gets its text as JSON, so none of it can act as markup."""

import json
import logging
import re
from codecs import BOM_UTF8
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Final, Literal

import typst

from calexec.errors import Refused
from calexec.files.errors import InputError, Problem, printable
from calexec.report.content import tables
from calexec.report.content.sections import SCOPE_MARK, explanations, sections
from calexec.report.content.tables import Table
from calexec.report.content.view import View
from calexec.report.formats import dcc

log = logging.getLogger(__name__)

TEMPLATE = Path(__file__).with_name("certificate.typ")
MOST_BUDGETS = 500

_FACTS_AS_NOTES = ("summary", "specification", "not_tested", "order", "asset", "due", "remarks", "issued_by")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_ARCHIVAL: Final = "a-3b"

# Put before every template, on its first line, so that a laboratory's own can forget neither the marks nor the DCC.
_PRELUDE = (
    b'#set page(foreground: place(top + center, dy: 12mm, text(10.5pt, rgb("#b3261e"), weight: "bold", '
    b'json("data.json").stamp)));'
    b'#pdf.attach("dcc.xml", relationship: "alternative", mime-type: "application/xml", '
    b'description: "Digital Calibration Certificate");'
)


def certificate_data(view: View, own_template: bool = False) -> dict[str, Any]:
    """All that a template may print, as text in the certificate's language."""
    run, words, marks = view.run, view.words, view.marks(view.missing())
    found, annex = sections(view), view.edition.budgets or view.laboratory.budgets
    correlations = tables.correlations(run.results, run.correlations, words)
    return {
        "language": words.language,
        "heading": words.heading,
        "label": words.fact,
        "text": words.text,
        "facts": view.facts(),
        "accreditation": view.accreditation(),
        "marks": [mark._asdict() for mark in marks],
        "stamp": " · ".join(mark.word for mark in marks),
        "methods": [method._asdict() for method in view.methods()],
        "equipment": vars(view.equipment()),
        "answers": view.answers(),
        "sections": list(map(_typographic, found)),
        "explanations": explanations(view, found),
        "failing": [words.term[verdict] for verdict in tables.FAILING],
        "annex": annex,
        "correlations": correlations and _typographic(correlations),
        "budgets": list(map(_typographic, _budgets(view))) if annex or own_template else [],
    } | (_separate_tables(view) if own_template else {})


def _typographic(table: Table) -> dict[str, Any]:
    """Figures get a true minus sign, powers of ten, and decimals in groups of three."""

    def figure(text: str) -> str:
        text = re.sub(r"(?<=\d)e\+?(-?)0*(\d+)", lambda m: "·10" + (m[1] + m[2]).translate(_RAISED), text)
        return re.sub(r"(?<=[.,])\d{5,}", lambda m: "\u2009".join(re.findall(r"\d{1,3}", m[0])), text).replace("-", "−")

    rows = [[figure(x) if number else x for x, number in zip(row, table.numeric, strict=True)] for row in table.rows]
    return vars(table) | {"rows": rows}


def _budgets(view: View) -> list[Table]:
    words = view.words
    budgeted = [result for group in view.groups() for result in group.results if result.budget]
    budgets = [tables.budget(result, words) for result in budgeted[:MOST_BUDGETS]]
    if len(budgets) < len(budgeted):
        budgets[-1].notes.append(words.text["fewer_budgets"].format(shown=len(budgets), total=len(budgeted)))
    return budgets


def _separate_tables(view: View) -> dict[str, Any]:
    """For a template that prints results and decisions apart. What its cover has no place for goes into the notes."""
    words, groups, facts = view.words, view.groups(), view.facts()
    results = [group.table() for group in groups]
    decisions = [table for group in groups if (table := group.decisions())]
    for group, table in zip(groups, results, strict=True):
        for result, row in zip(group.results, table.rows, strict=True):
            if view.outside_scope(result):
                row[0] += f" {SCOPE_MARK}"
    notes = [f"{words.fact[key]}: {'; '.join(facts[key])}" for key in _FACTS_AS_NOTES if facts[key]]
    notes += tables.explanations(view.run.results, words) if groups else [words.text["no_results"]]
    return {"results": list(map(vars, results)), "decisions": list(map(vars, decisions)), "notes": notes}


def render(view: View) -> bytes:
    attachments = view.run.attachments
    template, data = attachments.get("template", TEMPLATE), certificate_data(view, "template" in attachments)
    # A template can read only its own folder, which holds nothing but these files.
    with TemporaryDirectory() as name:
        folder = Path(name)
        data["logo"] = None
        if logo := attachments.get("logo"):
            data["logo"] = f"logo{logo.suffix.lower()}"
            (folder / data["logo"]).write_bytes(_read(logo))
            _typeset(folder, f"#image({json.dumps(data['logo'])})".encode(), logo, "a PNG, JPEG or SVG image")
        (folder / "data.json").write_text(json.dumps(data), encoding="utf-8")
        (folder / "dcc.xml").write_bytes(dcc.render(view))
        source = _PRELUDE + _read(template).removeprefix(BOM_UTF8)
        try:
            return _typeset(folder, source, template, "a typst template", _ARCHIVAL)
        except InputError as error:
            ordinary = _typeset(folder, source, template, "a typst template")
            # PDF/A forbids some of what typst can do, and any letter that no installed font has.
            if view.edition.issued_by and (
                letter := re.search(r"the text `?(.+?)`? could not be displayed", str(error))
            ):
                raise Refused(
                    f"No font on this computer has {letter[1]}. Install one, or write it otherwise."
                ) from None
            log.warning("The PDF is not PDF/A. %s", str(error).replace("a typst template", "a template for PDF/A"))
            return ordinary


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(Problem(str(path), None, f"cannot be read: {error.strerror}.")) from None


def _typeset(
    folder: Path, source: bytes, origin: Path, expected: str, standard: Literal["1.7", "a-3b"] = "1.7"
) -> bytes:
    main = folder / "certificate.typ"
    main.write_bytes(source)
    try:
        return typst.compile(main, root=folder, pdf_tags=False, pdf_standards=[standard])
    except RuntimeError as error:
        place = re.search(r"certificate\.typ:(\d+)", getattr(error, "diagnostic", ""))
        line = int(place[1]) if place and origin.suffix == ".typ" else None
        raise InputError(Problem(str(origin), line, f"cannot be used as {expected}: {printable(str(error))}")) from None

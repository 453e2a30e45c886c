"""What the person who issues a certificate should know first."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date

from calexec.archive.register import Register
from calexec.record.results import FAILING, Result
from calexec.report.console.terminal import Page
from calexec.report.content.columns import result_cells
from calexec.report.content.corrections import describe_corrections
from calexec.report.content.figures import name_of
from calexec.report.content.remarks import gaps_of
from calexec.report.content.view import Edition, View

_MOST_LINES = 20
_FACTS = ("item", "model", "serial", "customer", "procedure", "calibrated", "operator", "replaces", "reason", "issued")


def print_review(views: Iterable[View], register: Register) -> None:
    page = Page()
    for certificate in views:
        view = View(certificate.run)  # in English, and with the bench's names
        view.edition = Edition(withdrawn=certificate.edition.withdrawn)
        facts = view.facts()
        page.text(f"Certificate {view.item.certificate}", "bold underline")
        for key in (*_FACTS, "specification", "summary", "not_tested"):
            if facts[key]:
                page.text(f"{view.words.fact[key]}: {', '.join(facts[key])}", "bold" if key == "summary" else "")
        for mark in view.marks():
            page.text(f"{mark.word}: {mark.text}", "bold yellow")
        for heading, lines in _concerns(view, register).items():
            if lines:
                page.text()
                page.text(heading, "bold red" if heading == "Failed" else "bold yellow")
            for line in lines[:_MOST_LINES]:
                page.text(f"  {line}")
            if len(lines) > _MOST_LINES:
                page.text(f"  And {len(lines) - _MOST_LINES} more, which `calexec report` shows.")
        page.text()
    page.show()


def _concerns(view: View, register: Register) -> dict[str, list[str]]:
    run, words, results = view.run, view.words, view.run.results
    points = {result.point: name_of(result, words) for result in reversed(results)}

    def finding(result: Result) -> str:
        cells = result_cells(result, words)
        state = f" ({words.text[result.state]})" if result.state else ""
        figures = (
            "the answer was no" if result.is_check else f"error {cells.get('error')}, limit {cells.get('tolerance')}"
        )
        found = result.reason or figures
        return f"{name_of(result, words)}{state}: {found}"

    return {
        "Failed": [finding(result) for result in results if result.verdict in FAILING],
        "Passed only conditionally": [finding(result) for result in results if result.verdict == "conditional-pass"],
        "Skipped or not measured": [finding(r) for r in results if r.is_missing and not r.verdict],
        "Repeated, taken back or accepted": [
            f"{points.get(-1 if x.point is None else x.point, 'The item')}: {x.kind} by {x.who}. {x.what.rstrip('.')}."
            + (f" Reason: {x.why}" if x.why else "")
            for x in run.amendments
            if x.kind != "skipped"
        ],
        "Corrected since the run": list(describe_corrections(run.corrections)),
        "No traceability is claimed": _counted(gap for x in results for gap in gaps_of(x, view.edition.withdrawn)),
        "Warnings": _counted(text for result in results for text in result.warnings),
        "Not stated, and so left out of U": _counted(term for result in results for term in result.not_stated),
        "Outside the accredited scope": _counted(name_of(r, words) for r in results if view.outside_scope(r)),
        "Assumed by the specifications, and not checked": [
            f"{part.name}: {'; '.join(texts)}" for part in run.equipment if (texts := (*part.assumed, *part.practices))
        ],
        "Also": list(_doubts(view, register)),
    }


def _counted(texts: Iterable[str]) -> list[str]:
    return [f"{text} ({count} result{'s' * (count > 1)})" for text, count in Counter(texts).items()]


def _doubts(view: View, register: Register) -> Iterator[str]:
    job = view.run.job
    for part in view.standards:
        if part.certificate and register.ended_by(part.certificate):
            yield f"The certificate of {part.name}, {part.certificate}, is {register.standing(part.certificate)}."
    if view.traceability()[-1] == view.words.text["no_traceability"]:
        yield view.words.text["no_traceability"]
    if view.laboratory.accreditation and not view.run.scope_stated:
        yield "An accreditation is printed, but the bench has no `cmc` lines to check the results against."
    if job.replaces and not register.find(job.replaces):
        yield f"{job.replaces}, which this replaces, is not in the register."
    if job.issued and job.issued > date.today():
        yield "The date of issue lies in the future."

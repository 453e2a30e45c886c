"""The technician's report: one file, with no scripts and nothing to fetch. Its layout is in `templates/`."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from calexec.files.errors import printable
from calexec.record.results import Result
from calexec.report.content import tables
from calexec.report.content.amendments import amendments
from calexec.report.content.columns import result_cells
from calexec.report.content.tables import Table
from calexec.report.content.view import View
from calexec.report.content.words import lines_of
from calexec.report.formats import charts
from calexec.report.formats.diagram import wiring_diagram

MOST_ROWS, MOST_DETAILS, MOST_CHARTS_A_POINT = 1000, 250, 16
_OPEN_DETAILS = 8
_FACTS = ("item", "model", "serial", "other_items", "customer", "order", "certificate", "state", "operator", "bench")
_FACTS_OF_RUN = ("temperature", "humidity", "started", "ended")
_TEMPLATES = Path(__file__).with_name("templates")


class ResultsBlock(NamedTuple):
    """One table of results, with a picture of each error."""

    table: Table
    heading: str  # over the pictures
    rows: list[tuple[Result, Markup, str | None]]  # each with its picture, and the anchor of its details
    notes: Sequence[str]


class Detail(NamedTuple):
    """One result's budget. The last result of a point also has the point's charts."""

    result: Result
    anchor: str
    open: bool
    figure: str
    budget: Table
    grounds: list[str]
    charts: dict[str, list[Markup]]


def _text(value: object) -> Markup:
    if isinstance(value, Markup):
        return value
    return escape(printable(str(value))).replace("ν_eff", Markup("ν<sub>eff</sub>"))


@cache
def _environment() -> Environment:
    return Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        finalize=_text,
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )


def render(view: View) -> bytes:
    run, words, facts = view.run, view.words, view.facts()
    shown = _worst_first(run.results, MOST_ROWS)
    detailed = _worst_first(shown, MOST_DETAILS)
    anchors = {id(result): f"result-{place}" for place, result in enumerate(detailed, 1)}
    fewer_rows = words.text["shown"].format(shown=len(shown), total=len(run.results))
    fewer_details = words.text["fewer_details"].format(shown=len(detailed))
    page = _environment().get_template("report.html")
    return page.render(
        view=view,
        run=run,
        words=words,
        style=Markup((_TEMPLATES / "report.css").read_text(encoding="utf-8")),
        marks=view.marks(),
        facts=[
            (words.fact[key], ", ".join(facts[key])) for key in (*_FACTS, *_FACTS_OF_RUN, "not_tested") if facts[key]
        ],
        notes_above=[fewer_rows] if len(shown) < len(run.results) else [],
        sections=[_section(group, anchors) for group in tables.groups(shown, words, run)],
        explanations=tables.explanations(run.results, words) if shown else [words.text["no_results"]],
        notes_on_details=[fewer_details] if len(detailed) < len(run.results) else [],
        details=list(_details(view, detailed, anchors)),
        diagram=_diagrams(view),
        amendments=amendments(run, words),
        correlations=tables.correlations(run.results, run.correlations, words),
        footer=[line for key in ("run", "software", "seal") for line in facts[key]],
    ).encode()


def _diagrams(view: View) -> Callable[[list[str]], Markup]:
    """For the lines of a hook-up, as the report words them. Mere notes get none."""
    leads = {lines_of(view.words.say(line))[0]: each for line, each in view.run.leads.items()}

    def diagram(lines: list[str]) -> Markup:
        drawn = [line for line in lines if line in leads]
        return Markup(wiring_diagram([leads[line] for line in drawn], "; ".join(drawn), view.words) if drawn else "")

    return diagram


def _worst_first(results: Sequence[Result], most: int) -> list[Result]:
    """At most so many, in their own order, with preference for those that did not pass."""
    chosen = sorted(range(len(results)), key=lambda place: results[place].verdict in (None, "pass"))[:most]
    return [results[place] for place in sorted(chosen)]


def _section(group: tables.Group, anchors: dict[int, str]) -> ResultsBlock:
    rows = [
        (result, Markup(charts.error_bar(result, f"{cells.get('error')} ± {cells.get('U')}")), anchors.get(id(result)))
        for result, cells in zip(group.results, group.cells, strict=True)
    ]
    column, judged = group.words.column, group.decisions()
    drawn = any(result.error is not None for result in group.results)
    heading = column["picture"] if judged else f"{column['error']} ± U" if drawn else ""
    return ResultsBlock(group.table("tolerance"), heading, rows, judged.notes if judged else ())


def _details(view: View, results: list[Result], anchors: dict[int, str]) -> Iterator[Detail]:
    run, words = view.run, view.words
    last = {result.attempt: result for result in results}
    series_of, balances_of = defaultdict(list), defaultdict(list)
    for series in run.series:
        if len(series.values) > 1:
            series_of[series.attempt].append(series)
    for balance in run.balances:
        if balance.remainders:
            balances_of[balance.attempt].append(balance)
    for result in results:
        cells, most = result_cells(result, words), MOST_CHARTS_A_POINT if result is last[result.attempt] else 0
        grounds = [f"{words.column[key]} {cells[key]}" for key in ("acceptance", "tur", "risk") if cells.get(key)]
        yield Detail(
            result,
            anchors[id(result)],
            len(results) <= _OPEN_DETAILS or result.verdict in tables.FAILING,
            " ± ".join(cells[key] for key in ("value", "U") if key in cells),
            tables.budget(result, words),
            ["; ".join(grounds)] if grounds else [],
            {
                "readings": [Markup(charts.readings(x, words)) for x in series_of[result.attempt][:most]],
                "balances": [Markup(charts.convergence(x, words)) for x in balances_of[result.attempt][:most]],
            },
        )

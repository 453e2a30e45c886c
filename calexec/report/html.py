"""The technician's report: one file, with no scripts and nothing to fetch.

Every run ends by writing it, so it is put together from strings: a template engine takes longer to import.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from calexec.files.errors import printable
from calexec.record.results import Result
from calexec.report import charts, tables
from calexec.report.figures import result_cells
from calexec.report.tables import Table
from calexec.report.view import View
from calexec.report.words import Words

MOST_ROWS, MOST_DETAILS, MOST_CHARTS_A_POINT = 1000, 250, 16
_OPEN_DETAILS = 8
_FACTS = ("item", "model", "serial", "other_items", "customer", "certificate", "state", "operator", "bench")
_FACTS_OF_RUN = ("temperature", "humidity", "started", "ended")


def render(view: View) -> bytes:
    run, words, facts = view.run, view.words, view.facts()
    marks = view.marks()
    shown = _worst_first(run.results, MOST_ROWS)
    detailed = _worst_first(shown, MOST_DETAILS)
    anchors = {id(result): f"result-{place}" for place, result in enumerate(detailed, 1)}
    counts = [_tag("span", f"{len(run.results)} {words.text['results']}", "chip")]
    counts += [_tag("span", count, f"chip {verdict}") for verdict, count in view.verdicts().items()]
    body = [
        *(f'<p class="mark">{_tag("b", mark.word)} {_text(mark.text)}</p>' for mark in marks),
        f'<header>{_tag("h1", run.title)}<div class="counts">{"".join(counts)}</div></header>',
        _pairs((words.fact[key], ", ".join(facts[key])) for key in (*_FACTS, *_FACTS_OF_RUN) if facts[key]),
        _tag("h2", words.heading["results"]),
    ]
    if len(shown) < len(run.results):
        body += _notes([words.text["shown"].format(shown=len(shown), total=len(run.results))])
    for group in tables.groups(shown, words):
        body += _results(group, anchors)
    body += _notes(tables.explanations(run.results, words) if shown else [words.text["no_results"]])
    body += _details(view, detailed, anchors)
    if correlations := tables.correlations(run.results, run.correlations, words):
        body += [_tag("h2", correlations.caption), _table(correlations, "narrow")]
    body += _setup(view)
    body.append(_tag("footer", " · ".join(line for key in ("run", "software", "seal") for line in facts[key])))
    stamp = " · ".join(mark.word for mark in marks)
    style = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
    return "\n".join(
        [
            f'<!doctype html>\n<html lang="{words.language}">\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            _tag("title", f"{stamp} {run.title}".strip()),
            f'<style>{style}@page {{ @top-center {{ content: "{stamp}"; font: bold 10pt sans-serif }} }}</style>',
            "<body>",
            *body,
            "</body>\n</html>\n",
        ]
    ).encode()


def _worst_first(results: Sequence[Result], most: int) -> list[Result]:
    """At most so many, in their own order, with preference for those that did not pass."""
    chosen = sorted(range(len(results)), key=lambda place: results[place].verdict in (None, "pass"))[:most]
    return [results[place] for place in sorted(chosen)]


def _text(text: str) -> str:
    return escape(printable(text)).replace("ν_eff", "ν<sub>eff</sub>")


def _tag(name: str, text: str, classes: str = "") -> str:
    return f'<{name} class="{classes}">{_text(text)}</{name}>' if classes else f"<{name}>{_text(text)}</{name}>"


def _notes(notes: Iterable[str]) -> list[str]:
    return [_tag("p", note, "note") for note in notes]


def _pairs(pairs: Iterable[tuple[str, str]]) -> str:
    entries = (f"<div>{_tag('dt', name)}{_tag('dd', text)}</div>" for name, text in pairs)
    return f"<dl>{''.join(entries)}</dl>"


def _table(table: Table, classes: str = "", heading: str = "", pictures: Sequence[str] = ()) -> str:
    """`pictures` is markup for a last column."""
    kinds = ["n" if numeric else "" for numeric in table.numeric]
    head = "".join(map(_tag, ["th"] * len(kinds), table.headings, kinds)) + (_tag("th", heading) if pictures else "")
    rows = [
        f"<tr>{''.join(map(_tag, ['td'] * len(kinds), row, kinds))}{pictures[place] if pictures else ''}</tr>"
        for place, row in enumerate(table.rows)
    ]
    grid = f'<div class="scroll"><table class="{classes}"><thead><tr>{head}</tr></thead>{"".join(rows)}</table></div>'
    return (grid if rows else "") + "".join(_notes(table.notes))


def _verdict(result: Result, words: Words) -> str:
    return _tag("span", words.term[result.verdict], f"chip {result.verdict}") if result.verdict else ""


def _results(group: tables.Group, anchors: dict[int, str]) -> list[str]:
    words, pictures = group.words, []
    for result, cells in zip(group.results, group.cells, strict=True):
        picture = charts.error_bar(result, f"{cells.get('error')} ± {cells.get('U')}")
        if picture and id(result) in anchors:
            picture = f'<a href="#{anchors[id(result)]}">{picture}</a>'
        pictures.append(f'<td class="picture"><div>{picture}{_verdict(result, words)}</div></td>')
    drawn = any(result.error is not None for result in group.results)
    judged = group.decisions()
    heading = words.column["picture"] if judged else f"{words.column['error']} ± U" if drawn else ""
    table = _table(group.table("tolerance"), "", heading, pictures)
    return [_tag("h3", group.caption), table, *_notes(judged.notes if judged else ())]


def _details(view: View, results: list[Result], anchors: dict[int, str]) -> list[str]:
    """Each budget, and after a point's last budget its readings and balances."""
    run, words = view.run, view.words
    last = {result.point: result for result in results}
    series_of, balances_of = defaultdict(list), defaultdict(list)
    for series in run.series:
        if len(series.values) > 1:
            series_of[series.point].append(series)
    for balance in run.balances:
        if balance.remainders:
            balances_of[balance.point].append(balance)
    parts = [_tag("h2", words.heading["points"])] if results else []
    if len(results) == MOST_DETAILS < len(run.results):
        parts += _notes([words.text["fewer_details"].format(shown=len(results))])
    for result in results:
        budget, cells = tables.budget(result, words), result_cells(result, words)
        bars = [
            f'<td class="bar"><i style="width:{min(max(100 * x.share, 0), 100):.1f}%"></i></td>' for x in result.budget
        ]
        opened = " open" if len(results) <= _OPEN_DETAILS or result.verdict in tables.FAILING else ""
        figure = _tag("span", " ± ".join(cells[key] for key in ("value", "U") if key in cells), "figure")
        parts += [
            f'<details id="{anchors[id(result)]}"{opened}>',
            f"<summary>{_tag('b', budget.caption)}{figure}{_verdict(result, words)}</summary>",
            _table(budget, "", "", bars),
        ]
        if result.decision:
            grounds = (f"{words.column[key]} {cells[key]}" for key in ("acceptance", "tur", "risk") if cells.get(key))
            parts += _notes(["; ".join(grounds)])
        if result is last[result.point]:
            readings = [charts.readings(x, words) for x in series_of[result.point][:MOST_CHARTS_A_POINT]]
            balances = [charts.convergence(x, words) for x in balances_of[result.point][:MOST_CHARTS_A_POINT]]
            panels = (
                f'<div>{_tag("h4", words.heading[kind])}<div class="charts">{"".join(pictures)}</div></div>'
                for kind, pictures in (("readings", readings), ("balances", balances))
                if pictures
            )
            parts.append(f'<div class="charts">{"".join(panels)}</div>')
        parts.append("</details>")
    return parts


def _setup(view: View) -> list[str]:
    heading, methods = view.words.heading, view.methods()
    parts = [_tag("h2", heading["methods"])] if methods else []
    for method in methods:
        parts += [_tag("h3", method.name), _tag("p", method.text)]
        parts += [f"<ul>{''.join(_tag('li', line) for line in lines)}</ul>" for lines in method.hookups]
        parts += [_tag("p", line) for line in method.wiring]
    parts += [_tag("h2", heading["equipment"]), _table(view.equipment())]
    if view.run.answers:
        parts += [_tag("h2", heading["answers"]), _pairs(view.answers())]
    return parts

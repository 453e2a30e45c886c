"""What a run prints at its end: each result with the largest terms of its budget."""

from dataclasses import replace
from typing import TYPE_CHECKING

from calexec.record.run import Run
from calexec.report.console.terminal import Page, head, largest_terms, with_column
from calexec.report.content import summary, tables
from calexec.report.content.budget_lines import budget_notes
from calexec.report.content.figures import name_of
from calexec.report.content.tables import Group, Table
from calexec.report.content.words import Words

if TYPE_CHECKING:
    from rich.console import Console

_FEW = 8  # results. With more, the terms share their result's line
_ROOM_FOR_TERMS = 26
_BELOW, _BESIDE = "    largest: ", "Largest terms"


def print_first_screen(run: Run, console: "Console | None" = None) -> None:
    page, words = Page(console), Words()
    head(page, run.title, run)
    groups = tables.groups(run.results, words, run)
    for group in groups:
        table = group.table("tolerance", "verdict")
        table.notes.extend(f"{name_of(x, words)}: {budget_notes(x, words)[-1]}" for x in group.results if x.monte_carlo)
        if len(run.results) <= _FEW:
            terms = [largest_terms(result, page.width - len(_BELOW)) for result in group.results]
            page.table(_narrowed(table, group, page, 0), [text and _BELOW + text for text in terms])
        else:
            table = _narrowed(table, group, page, _ROOM_FOR_TERMS)
            if (room := page.room_beside(table)) >= len(_BESIDE):
                table = with_column(table, _BESIDE, [largest_terms(each, room, most=2) for each in group.results])
            page.table(table)
    page.text()
    for rule in summary.rules(run.results, words):
        page.text(words.text["rule"].format(rule=rule))
    if not_stated := ", ".join(dict.fromkeys(term for result in run.results for term in result.not_stated)):
        page.text(words.text["not_stated"].format(terms=not_stated))
    for note in tables.meaning((group.step for group in groups), words) if groups else [words.text["no_results"]]:
        page.text(note, "dim")
    if any(result.budget for result in run.results):
        page.text("All figures and budgets are in report.html. --budgets prints them here.", "dim")
    page.show()


def _narrowed(table: Table, group: Group, page: Page, room: int) -> Table:
    """Where the terminal is too narrow, without the columns that say least."""
    spare = {
        "frequency": not any(result.frequency for result in group.results),
        "relative": True,
        "dof": True,
        "k": all(cells.get("k", "2.00") == "2.00" for cells in group.cells),
        "setting": True,
        "value": all(result.error is not None for result in group.results),
        "tolerance": True,
    }
    for key in (key for key in spare if spare[key] and key in table.keys):
        if page.room_beside(table) >= room:
            break
        kept = [place for place, each in enumerate(table.keys) if each != key]
        keys, headings, *rows = ([row[i] for i in kept] for row in (table.keys, table.headings, *table.rows))
        table = replace(table, keys=keys, headings=headings, rows=rows, numeric=[table.numeric[i] for i in kept])
    return table

"""Results and budgets for the terminal, as padded lines: rich's tables are too slow for long runs."""

import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import TYPE_CHECKING

from calexec.files.errors import printable
from calexec.record.results import Result
from calexec.record.run import Run
from calexec.report.console.signs import PLAIN_SIGNS
from calexec.report.content import tables
from calexec.report.content.columns import NAMING
from calexec.report.content.tables import Table
from calexec.report.content.view import View
from calexec.report.content.words import Words

if TYPE_CHECKING:
    from rich.console import Console

_GAP = "  "
_SMALL_SHARE = 0.05
_SHORT = {"Distribution": "Distr.", "Sensitivity": "Sens.", "Contribution": "Contrib.", "rectangular": "rect."}
_COLOURS = {"pass": "green", "conditional pass": "yellow", "conditional fail": "red", "fail": "bold red"}


class Page:
    """Lines for stdout: coloured and fitted to the width on a terminal, plain and whole otherwise."""

    def __init__(self, console: "Console | None" = None) -> None:
        if console is None and sys.stdout.isatty():
            from rich.console import Console

            console = Console()
        self._console = console
        self.width = console.width if console and console.is_terminal else sys.maxsize
        self._spans: list[tuple[str, str]] = []

    def text(self, text: str = "", style: str = "") -> None:
        text = printable(text)
        fits = len(text) <= self.width
        for line in [text] if fits else _wrap(text, self.width):
            self._spans += [(line, style), ("\n", "")]

    def table(self, table: Table, below: Sequence[str] = ()) -> None:
        """`below` has a remark for each row, or an empty string."""
        if self._spans:
            self.text()
        if table.caption:
            self.text(table.caption, "bold")
        if table.rows:
            self._rows(table, below)
        for note in table.notes:
            self.text(note)

    def fits(self, table: Table) -> bool:
        return _span(_widths(table)) <= self.width

    def room_beside(self, table: Table) -> int:
        return self.width - _span(_widths(table)) - len(_GAP)

    def _rows(self, table: Table, below: Sequence[str]) -> None:
        gap = _GAP
        if not self.fits(table) and "sensitivity" in table.keys:  # a budget, which should have one line an input
            headings, *lines = ([_SHORT.get(cell, cell) for cell in row] for row in (table.headings, *table.rows))
            table, gap = replace(table, headings=headings, rows=lines), " "
        rows, widths = [table.headings, *table.rows], _widths(table)
        excess = _span(widths, gap) - self.width
        if excess > 0 and not table.numeric[0]:  # a name that does not fit gets a line of its own
            widths[0] = max(widths[0] - excess, len(table.headings[0]))
        for block, columns in enumerate(self._blocks(table, widths, gap)):
            if block:
                self.text()
            for row, remark in zip_longest(rows, () if block else ("", *below)):
                style = "dim" if row is table.headings else ""
                if len(row[0]) > widths[0]:
                    self.text(row[0])
                    row = ["", *row[1:]]
                cells = [row[i].rjust(widths[i]) if table.numeric[i] else row[i].ljust(widths[i]) for i in columns]
                line = gap.join(cells).rstrip()
                at = next((place for place, i in enumerate(columns) if table.keys[i] == "verdict"), len(cells))
                start, verdict = len(gap.join([*cells[:at], ""])), "".join(cells[at : at + 1]).rstrip()
                colour = _COLOURS.get(verdict.partition(" (")[0], style)
                self._spans += [
                    (line[:start], style),
                    (verdict, colour),
                    (line[start + len(verdict) :], style),
                    ("\n", ""),
                ]
                if remark:
                    self.text(remark, "dim")

    def _blocks(self, table: Table, widths: list[int], gap: str) -> Iterator[list[int]]:
        """Columns that do not fit go into a further block, which repeats those that name the row."""
        naming = [i for i, key in enumerate(table.keys) if i == 0 or key in NAMING]
        block = naming
        for column in range(len(naming), len(widths)):
            if block != naming and _span([widths[i] for i in (*block, column)], gap) > self.width:
                yield block
                block = naming
            block = [*block, column]
        yield block

    def show(self) -> None:
        encoding = (self._console.encoding if self._console else sys.stdout.encoding) or "utf-8"
        spans = self._spans
        if not encoding.lower().startswith("utf"):
            spans = [(t.translate(PLAIN_SIGNS).encode(encoding, "replace").decode(encoding), s) for t, s in spans]
        if self._console is None:
            sys.stdout.write("".join(text for text, _ in spans))
            return
        from rich.segment import Segment, Segments
        from rich.style import Style

        segments = (Segment(text, Style.parse(style) if style else None) for text, style in spans if text)
        self._console.print(Segments(segments), crop=False, end="")


def _widths(table: Table) -> list[int]:
    return [max(map(len, column)) for column in zip(table.headings, *table.rows, strict=True)]


def _span(widths: list[int], gap: str = _GAP) -> int:
    return sum(widths) + len(gap) * (len(widths) - 1)


def _wrap(text: str, width: int) -> list[str]:
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)


def print_tables(found: Iterable[Table]) -> None:
    page = Page()
    for table in found:
        page.table(table)
    page.show()


def head(page: Page, title: str | None, run: Run | None) -> None:
    if title:
        page.text(title, "bold underline")
    for mark in View(run).marks() if run else ():
        page.text(f"{mark.word}: {mark.text}", "bold yellow")


def largest_terms(result: Result, room: int = sys.maxsize, most: int = 3) -> str:
    """Each after its share of u². The first is shortened if there is no room for it, and the others are left out."""
    lines = sorted((line for line in result.budget if line.share > 0), key=lambda line: -line.share)[:most]
    terms = [f"{100 * x.share:.0f} % {printable(x.input)}" for x in lines if x is lines[0] or x.share >= _SMALL_SHARE]
    while len(text := "; ".join(terms)) > room and len(terms) > 1:
        terms.pop()
    end = (room - 7) // 2  # a name begins with its part, and ends with the effect
    return text if len(text) <= room else f"{text[: room - 2 - end]}..{text[len(text) - end :]}"


def with_column(table: Table, heading: str, cells: Sequence[str]) -> Table:
    if not any(cells):
        return table
    rows = [[*row, cell] for row, cell in zip(table.rows, cells, strict=True)]
    keys, headings, numeric = [*table.keys, heading], [*table.headings, heading], [*table.numeric, False]
    return replace(table, keys=keys, headings=headings, numeric=numeric, rows=rows)


def print_results(results: Iterable[Result], *, title: str | None = None, console: "Console | None" = None) -> None:
    _print(tuple(results), title, console)


def print_run(run: Run, *, console: "Console | None" = None) -> None:
    _print(run.results, run.title, console, run)


def _print(results: Sequence[Result], title: str | None, console: "Console | None", run: Run | None = None) -> None:
    page, words = Page(console), Words()
    head(page, title, run)
    groups = tables.groups(results, words, run)
    for group in groups:
        table = group.table("verdict")
        # A verdict that does not fit is in the table of conformity.
        page.table(group.table() if not page.fits(table) and group.decisions() else table)
    page.text()
    for note in tables.meaning((group.step for group in groups), words) if groups else [words.text["no_results"]]:
        page.text(note, "dim")
    for group in groups:
        if decisions := group.decisions():
            page.table(_headed(words.heading["conformity"], decisions))
    if correlations := tables.correlations(results, run.correlations if run else (), words):
        page.table(correlations)
    for result in results:
        if result.u is not None:
            page.table(_headed("Budget", tables.budget(result, words)))
    page.show()


def _headed(heading: str, table: Table) -> Table:
    return replace(table, caption=heading if table.caption == "budget" else f"{heading} - {table.caption}")

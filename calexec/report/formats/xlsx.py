"""A workbook of the results, their budgets and the run. Numbers are numbers, in SI units and unrounded."""

import io
from collections.abc import Iterable, Sequence

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from calexec.files.errors import printable
from calexec.report.content import tables
from calexec.report.content.columns import Cell
from calexec.report.content.figures import name_of
from calexec.report.content.view import View
from calexec.report.formats import csv

_LINE = ("input", "estimate", "unit", "distribution", "u", "dof", "sensitivity", "contribution", "share")
_BOLD, _WARNING, _SHADE = Font(bold=True), Font(bold=True, color="B3261E"), PatternFill("solid", fgColor="E3EAF3")


def render(view: View) -> bytes:
    run, words, book = view.run, view.words, Workbook(write_only=True)
    budgets: list[Sequence[Cell]] = []
    for result in run.results:
        name = (result.step, result.item, name_of(result, words), result.unit)
        budgets += [(*name, *(getattr(line, field) for field in _LINE)) for line in result.budget]
        budgets += [(*name, term, None, None, "not stated") for term in result.not_stated]
    about: list[Sequence[Cell]] = [(words.fact[key], ", ".join(lines)) for key, lines in view.facts().items() if lines]
    about += [(words.heading["notes"], note) for note in tables.explanations(run.results, words)]
    _sheet(book, view, "Results", (*csv.COLUMNS, *csv.LAST_COLUMNS), [csv.row(result, view) for result in run.results])
    _sheet(book, view, "Budgets", ("step", "item", "result", "result_unit", *_LINE), budgets)
    _sheet(book, view, "Run", ("key", "value"), about)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def _sheet(book: Workbook, view: View, title: str, columns: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
    sheet, marks = book.create_sheet(title), view.marks()

    def cell(content: Cell, font: Font | None) -> object:
        content = printable(content) or None if isinstance(content, str) else content
        if not (font or (isinstance(content, str) and content.startswith(("=", "#")))):
            return content  # much faster than a cell of its own
        styled = WriteOnlyCell(sheet, content)
        if styled.data_type in ("f", "e"):  # text such as =1+1 or #N/A stays text
            styled.data_type, styled.quotePrefix = "s", True
        if font:
            styled.font = font
        if font is _BOLD:
            styled.fill = _SHADE
        return styled

    def append(contents: Iterable[Cell], font: Font | None = None) -> None:
        sheet.append([cell(content, font) for content in contents])

    for place, name in enumerate(columns):
        longest = max((len(str(row[place] or "")) for row in rows[:500] if place < len(row)), default=0)
        sheet.column_dimensions[get_column_letter(place + 1)].width = min(max(len(name), longest), 60) + 2
    sheet.freeze_panes = f"A{len(marks) + 2}"
    sheet.oddHeader.center.text = " ".join(mark.word for mark in marks)  # on every printed page
    for mark in marks:
        append([f"{mark.word}: {mark.text}"], _WARNING)
    append(columns, _BOLD)
    for row in rows:
        append(row)

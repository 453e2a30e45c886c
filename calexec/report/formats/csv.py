"""One row a result, in SI units and unrounded, with the stated figures beside them."""

import csv
import io

from calexec.files.errors import printable
from calexec.record.results import Result
from calexec.report.content import tables
from calexec.report.content.columns import UNROUNDED, UNROUNDED_LAST, Cell, In, keys, result_cells
from calexec.report.content.view import View

_STATED = keys(In.BRIEF)
COLUMNS = (*UNROUNDED, *(f"stated_{key}" for key in _STATED), "remarks")
LAST_COLUMNS = tuple(UNROUNDED_LAST)


def row(result: Result, view: View, *more: Cell) -> list[Cell]:
    cells = result_cells(result, view.words)
    return [
        *(get(result) for get in UNROUNDED.values()),
        *(cells.get(key, "").lstrip("+").replace("-", "−") for key in _STATED),  # no sign that starts a formula
        " ".join(map(view.words.say, filter(None, (result.reason, *result.warnings)))),
        *more,
        *(get(result) for get in UNROUNDED_LAST.values()),
    ]


def render(view: View) -> bytes:
    run, words = view.run, view.words
    marks = " ".join(f"{mark.word}: {mark.text}" for mark in view.marks())
    rows = [row(result, view, " ".join(tables.meaning([result.step], words))) for result in run.results]

    def text(cell: Cell) -> str:
        if not isinstance(cell, str):
            return "" if cell is None else words.number(repr(float(cell)))
        cell = printable(cell)
        return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell  # a spreadsheet would run it

    output = io.StringIO()
    writer = csv.writer(output, delimiter=";" if words.number(".") == "," else ",")
    columns = (*COLUMNS, "meaning", *LAST_COLUMNS)
    writer.writerow(("run", "marks", *columns))
    # A run without results still gets a row, to carry its marks.
    writer.writerows(map(text, (run.id, marks, *cells)) for cells in rows or [[None] * len(columns)])
    return output.getvalue().encode("utf-8-sig")  # without the mark, Excel misreads µ and Ω

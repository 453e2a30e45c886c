"""The decimal marks of a table's rows, settled in one pass over all that a point is made of."""

from collections.abc import Mapping, Sequence

from calexec.files.certificates.headings import LEVELS
from calexec.files.certificates.paper import Paper, Row
from calexec.files.parsing.place import Place
from calexec.files.tables.cells import Exact, Sheet
from calexec.files.tables.numbers import DecimalMark, is_number, like_thousands, with_decimal_points
from calexec.phrase import Phrase

Typed = Mapping[str, Sequence[Place]]  # where each number like 1.000 stands as text, and not as a workbook's number

_FIGURES = ("frequency", "range", "current", "voltage", "U", "k", "probability", "dof")  # among the conditions


def typed_in(sheets: Sequence[Sheet]) -> Typed:
    typed: dict[str, list[Place]] = {}
    for sheet in sheets:
        for line, cells in ((1, [sheet.title]), *sheet.rows):
            for number in (number for cell in cells for number in like_thousands(cell)):
                typed.setdefault(number, []).append(Place(sheet.name, line))
    return typed


def settle_decimals(sheet: Sheet, rows: Sequence[Row], typed: Typed, paper: Paper) -> None:
    tabled = (cell for _, cells in sheet.rows if sum(map(is_number, cells)) > 2 for cell in cells if is_number(cell))
    mark = DecimalMark.of((number for row in rows for number in row.numbers), tabled, sheet.separator)
    for row in rows:
        conditions = {key: text for key, text in row.conditions.items() if key in _FIGURES}
        texts = [*((x.meaning, x.text) for x in row.figures), *conditions.items(), *row.above.items()]
        exact = _exact_in(row)
        doubtful = [
            (meaning, x) for meaning, text in texts for x in like_thousands(text) if x in typed and x not in exact
        ]
        # One level that is beyond doubt vouches for the others, and for their range.
        levels = sum(meaning in LEVELS for meaning, _ in texts)
        vouched = ("", *LEVELS, "range") if sum(meaning in LEVELS for meaning, _ in doubtful) < levels else ("",)
        for meaning, number in doubtful:
            objection = mark.objection(number)
            if objection and not paper.stored:
                own = (x for x in typed[number] if (x.file, x.line) == (row.place.file, row.place.line))
                paper.refuse(next(own, typed[number][0]), objection)
            elif objection or not (mark.is_shown or meaning in vouched):
                row.doubt(Phrase("'{}' is taken as a number with three decimals, but may mean thousands.", number))
        row.figures = [x._replace(text=with_decimal_points(x.text)) for x in row.figures]
        row.conditions |= {key: with_decimal_points(text) for key, text in conditions.items()}
        row.above = {key: with_decimal_points(text) for key, text in row.above.items()}


def _exact_in(row: Row) -> set[str]:
    """The numbers that a workbook holds as such, and that the row does not have as text too."""
    exact = {cell.split()[0].lstrip("-") for cell in row.numbers if isinstance(cell, Exact)}
    return exact - {number for cell in row.numbers for number in like_thousands(cell)}

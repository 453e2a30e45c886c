"""Rows of cells, and how a CSV file is cut into them."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from calexec.files.errors import InputError, Problem
from calexec.files.parsing.yaml_limits import MAX_POINTS

MAX_COLUMNS = 100
SEPARATORS = ";\t,|"
_TITLE_LINES = 200


class Exact(str):
    """A workbook's number, whose decimal mark is beyond doubt."""


class Sheet(NamedTuple):
    name: str
    title: str
    rows: list[tuple[int, list[str]]]  # each with its line
    separator: str = ""


def read_csv(text: str, name: str, known: Callable[[list[str]], int]) -> Sheet:
    """The separator is the one that gives a row with the most `known` headings."""
    if text.count("\n") > MAX_POINTS + _TITLE_LINES:
        raise InputError(Problem(name, MAX_POINTS, f"There are more than {MAX_POINTS} rows. Split the file."))
    lines = text.split("\n", _TITLE_LINES)[:_TITLE_LINES]

    def merit(separator: str) -> tuple[int, int]:
        rows = [[cell.strip(' "') for cell in line.split(separator, MAX_COLUMNS)] for line in lines]
        return max(map(known, rows)), sum(len(row) > 2 for row in rows)

    separator = max(SEPARATORS, key=merit)
    rows, line = [], 1
    try:
        for cells, next_line in _rows(io.StringIO(text), separator):
            if cells[MAX_COLUMNS:]:
                raise InputError(Problem(name, line, f"There are more than {MAX_COLUMNS} columns. Remove some."))
            if any(_holds_rows(cell, separator) for cell in cells):
                raise csv.Error("a quote is not closed")
            if cells:
                rows.append((line, cells))
            line = next_line
    except csv.Error as error:
        raise InputError(Problem(name, line, f"This row cannot be read ({error}). Check its quotes.")) from None
    return Sheet(name, "", rows, separator)


def cells_of(line: str, separator: str) -> list[str]:
    """Of one line by itself, so that a stray quote spoils no other. Empty if it cannot be read."""
    try:
        return next(_rows([line], separator))[0]
    except csv.Error:
        return []


def _rows(lines: Iterable[str], separator: str) -> Iterator[tuple[list[str], int]]:
    """Each row up to its last filled cell, and the line that follows it."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    for row in reader:
        cells = [re.sub(r'^="(.*)"$', r"\1", cell.strip()) for cell in row]  # as Excel is told to keep leading zeros
        while cells and not cells[-1]:
            cells.pop()
        yield [] if cells and cells[0].startswith("sep=") else cells, reader.line_num + 1


def _holds_rows(cell: str, separator: str) -> bool:
    return cell.count("\n") > 1 and cell.count(separator) > 3 and bool(re.search(r"\n\W?\d", cell))

"""A table's header, of one row or several."""

import re
from dataclasses import dataclass, field
from itertools import zip_longest

from calexec.files.certificates.headings import (
    DIFFERENCES,
    FRACTIONS,
    LEVELS,
    Heading,
    folded,
    heading,
    is_unit,
    label,
    names_a_function,
)
from calexec.files.certificates.paper import Paper, map_cure
from calexec.files.errors import InputError, closest
from calexec.files.parsing.place import Place, refusal
from calexec.files.tables.numbers import is_number

MEASURED = (*LEVELS, *DIFFERENCES, *FRACTIONS, "U")
_OWN_KEYS = {
    *("nominal", "value", "acdc", "acdc difference", "in phase", "quadrature"),
    *("u", "k", "frequency", "current", "range"),
}
_REMARKS = {"comment", "note", "remark", "bemerkung"}
_KEYS = ("nominal", "value", "frequency", "current", "range", "uncertainty", "reading", "applied", "frequenz")


def is_remark(column: Heading) -> bool:
    return column.name.removesuffix("s") in _REMARKS


def known_headings(cells: list[str], paper: Paper) -> int:
    return sum(paper.heading(cell).meaning not in ("", "ignore") for cell in cells if cell and not is_number(cell))


def _joined(upper: list[str], lower: list[str], place: Place, paper: Paper) -> list[str]:
    """A merged heading stands over the columns to its right, as far as they have headings below it."""
    texts, group = [], ""
    for top, below in zip_longest(upper, lower, fillvalue=""):
        below = "" if below in (top, "-", "[-]", "1") else below
        own, over = paper.heading(below), paper.heading(group := top or (group if below else ""))
        if is_unit(below.strip("()[]")) and over.unit and top:
            if over.unit != below.strip("()[]"):
                raise refusal(place, f"The column '{top}' has '{below}' below it. Keep one unit.")
            texts.append(top)
        elif not top and (own.meaning in ("k", "unit", "ignore", "frequency") or not over.conditions) and own.meaning:
            both = paper.heading(f"{group} {below}").meaning
            texts.append(f"{group} {below}" if both in LEVELS and over.meaning in ("true", "shown") else below)
        elif own.meaning and not over.meaning and not paper.heading(f"{group} {below}").meaning:
            texts.append(below)
        elif own.meaning and over.meaning and not paper.heading(f"{group} {below}").meaning:
            texts.append(below if own.meaning not in LEVELS else f"{group} / {below}")
        else:
            texts.append(f"{group} {below}".strip())
    return texts


@dataclass
class Header:
    place: Place
    height: int
    columns: list[Heading]
    has_both_states: bool = field(default=False, init=False)

    @classmethod
    def find(cls, rows: list[list[str]], place: Place, paper: Paper) -> "Header | None":
        """The header that begins with the first of these rows."""
        if any(map(is_number, rows[0])) or sum(map(bool, rows[0])) < 2:
            return None
        texts, height = rows[0], 1
        groups = [paper.heading(cell) for cell in texts if cell]
        if not any(column.meaning in (*MEASURED, "point", "voltage", "current", "range") for column in groups):
            return None
        if not any(texts[2:]) and rows[1:] and rows[1][0] and known_headings(rows[1], paper) > 2:
            return None  # a label and its value, above the header
        for lower in rows[1:]:
            filled = [cell for cell in lower if cell not in ("", "-", "[-]", "1")]
            parts = [is_unit(x.strip("()[]")) or not heading(f"U {x}").name.removeprefix("u") for x in filled]
            if not filled or any(is_number(x) and not part for x, part in zip(filled, parts, strict=True)):
                break
            if label(filled[0]) not in ("", "item"):
                break
            is_title = len(filled) < 3 and any(names_a_function(x) and not is_unit(x) for x in filled)
            of_units = 2 * sum(parts) > len(filled) and (len(filled) > 1 or not lower[0])
            if is_title or not (of_units or known_headings(lower, paper) > 1):
                break
            texts, height = _joined(texts, lower, place, paper), height + 1
        header = cls(place, height, [paper.heading(text) for text in texts])
        measured = len(header.where(*MEASURED, "point"))
        return header if measured > 1 or (measured and known_headings(texts, paper) > 2) else None

    @property
    def has_own_keys(self) -> bool:
        """Whether its headings are a point's keys. An empty cell is then a key left out, as in the bench."""
        return {"nominal", "u"} <= {x.name for x in self.columns if x.text and not is_remark(x)} <= _OWN_KEYS

    def where(self, *meanings: str) -> list[int]:
        return [index for index, column in enumerate(self.columns) if column.meaning in meanings]

    def meaning(self, index: int) -> str:
        return self.columns[index].meaning if index < len(self.columns) else ""

    def same_as(self, other: "Header | None") -> bool:
        return other is not None and [x.text for x in other.columns] == [x.text for x in self.columns]

    def holds_a_point(self, cells: list[str]) -> bool:
        first = next(cell for cell in cells if cell)
        figures = [cells[i] for i in self.where(*MEASURED, "point", "voltage", "current") if cells[i : i + 1]]
        numbers, filled = sum(map(is_number, figures)), sum(map(bool, figures))
        if not is_number(first) and (label(first) not in ("", "item") or first.endswith(":")):
            return False
        labelled = not is_number(first) and self.meaning(cells.index(first)) in (*MEASURED, "range", "frequency")
        if labelled and heading(first).meaning not in ("", "ignore"):
            return False
        return numbers > 1 or (numbers == 1 and filled > 2)

    def unit(self, index: int, cells: list[str], general: str) -> str:
        """Of a bare number: from the cell beside it, its heading, the table's one column of units, or its section."""
        column, units = self.columns[index], self.where("unit")
        beside = cells[index + 1] if index + 1 < len(cells) else ""
        unheaded = index + 1 >= len(self.columns) or not self.columns[index + 1].text
        if column.meaning in ("k", "dof"):
            return ""
        if is_unit(beside) and (unheaded or (index + 1 in units and not column.unit)):
            return beside
        if column.unit or column.meaning not in (*LEVELS, *DIFFERENCES, "point", "result", "range", "U", ""):
            return column.unit
        if len(units) > 1 and column.meaning in LEVELS and self.meaning(index + 1) in LEVELS:
            return self.unit(index + 1, cells, general) if index + 2 in units else general  # two levels share one
        return cells[units[0]] if len(units) == 1 else general

    def check(self, paper: Paper, has_uncertainty: bool) -> bool:
        """Whether the rows below are points. Columns that are not read are named, and doubtful ones refused."""
        self._prefer_as_left()
        if any(column.name.split()[:1] in (["mean"], ["average"], ["mittelwert"]) for column in self.columns):
            single = re.compile(r"(reading|run|messung|messwert|anzeige) \d+")
            self.columns = [x._replace(meaning="ignore") if single.fullmatch(x.name) else x for x in self.columns]
        if {"u", "U"} <= {column.text[:1] for column in self.columns if column.name == "u"}:
            self.columns = [
                x._replace(conditions={"k": "1", **x.conditions}) if x.name == x.text[:1] == "u" else x
                for x in self.columns
            ]
        faults = list(filter(None, map(self._fault, self.columns)))
        unknown = [column.text for column in self.columns if column.text and not column.meaning]
        if not faults and not (has_uncertainty := has_uncertainty or bool(self.where("U"))) and unknown:
            faults.append(
                f"The column of uncertainty is missing, and these headings are not known: {', '.join(unknown)}. "
                f"Say what each means, as in {map_cure(unknown[-1], 'U')}."
            )
        if faults:
            raise InputError(*map(self.place.problem, dict.fromkeys(faults)))
        units = [column.unit for column in self.columns if column.meaning in LEVELS and column.meaning != "nominal"]
        paper.unit_in_headings = max([paper.unit_in_headings, *units])
        for column in self.columns:
            if column.text and column.meaning in ("", "ignore") and not self.fact(column):
                paper.skip(self.place, f"the column '{column.text}'")
        return has_uncertainty

    def fact(self, column: Heading) -> str:
        """A list that was exported from a database repeats its number and dates in every row."""
        key = "" if column.meaning else label(column.text)
        return key if key in ("number", "date", "some_date", "due", "serial", "laboratory") else ""

    def _prefer_as_left(self) -> None:
        states = [column.conditions.get("state") for column in self.columns]
        self.has_both_states = "before" in states and "after" in states
        for index, column in enumerate(self.columns) if self.has_both_states else ():
            # `As found, Error, As left, Error`: a column that comes twice belongs to the state on its left.
            twice = sum(other.text == column.text for other in self.columns) > 1
            if next(filter(None, states[index::-1] if twice else [states[index]]), None) == "before":
                self.columns[index] = column._replace(meaning="ignore")

    def _fault(self, column: Heading) -> str | None:
        text, meaning = column.text, column.meaning
        if meaning in MEASURED and "?" in text:
            return f"'{text}' has lost its unit. Write 'Ohm' where a file's encoding has no Ω."
        if not meaning and text and not self.fact(column):
            stem = heading(re.split(r"[(\[/]", text)[0])
            if stem.meaning not in ("", "ignore", "function", "result"):
                cure = map_cure(text, f"{stem.meaning} (its unit)")
                return f"A part of the heading '{text}' is not understood. Say what it means, as in {cure}."
            meant = closest(column.name, _KEYS)
            if meant and abs(len(meant) - len(column.name)) < 2 and not self.where(heading(meant).meaning):
                return f"'{text}' is not a known heading. Did you mean '{meant}'? Else give {map_cure(text, 'ignore')}."
        twins = [other for other in self.columns if other.meaning == meaning]
        if meaning in (*DIFFERENCES, "U"):
            twins = [other for other in twins if other.text == text]
        if len(twins) > 1 and meaning not in ("", "ignore", "unit", "function", "result"):
            names = " and ".join(f"'{other.text}'" for other in twins)
            last = twins[-1].text
            cure = "Rename one." if folded(twins[0].text) == folded(last) else f"Give {map_cure(last, 'ignore')}."
            return f"The {meaning} is given twice, as {names}. {cure}"
        return None

"""The results of a Digital Calibration Certificate of schema 3, with or without refTypes, and their conditions."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple
from xml.etree.ElementTree import Element

from calexec.files.certificates import dcc_temperature, own_dcc
from calexec.files.certificates.document import Document, contents, in_words, ref_types, text_at, worded
from calexec.files.certificates.dsi import Real, in_degrees, reals, spread
from calexec.files.certificates.headings import (
    DIFFERENCES,
    FRACTIONS,
    LEVELS,
    conditions_in,
    doubt_in,
    folded,
    has_other_figures,
    heading,
    is_no_condition,
    within,
)
from calexec.files.certificates.paper import FIRST_UNITS, Figure, Paper, Row
from calexec.files.parsing.place import refusal
from calexec.files.parsing.yaml_limits import MAX_POINTS
from calexec.quantities import QUANTITIES, suits

NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
SUPPLEMENTARY = "calexec_supplementary"  # the refType of results that are no points of the item's certificate

_NO_POINTS = {SUPPLEMENTARY, own_dcc.CONVERTED, own_dcc.CHECK}
_RESULTS = (*LEVELS, *DIFFERENCES, *FRACTIONS)
_CONDITIONS = {"Hz": "frequency", "A": "current", "V": "voltage"}


class _Column(NamedTuple):
    name: str
    meaning: str
    numbers: list[Real]
    element: Element
    conditions: dict[str, str]


def read_dcc(data: bytes, name: str, paper: Paper, serial: str | None) -> None:
    """Of several items, `serial` chooses one."""
    document = Document(data, name, paper)
    document.read_administration()
    results = _Results(document)
    tables = [outer for outer in document.tables() if not any(_NO_POINTS.intersection(ref_types(x)) for x in outer)]
    for outer in document.of_one_item(tables, serial):
        try:
            temperature = None if document.own else dcc_temperature.of_results(document, outer)
            for row in results.rows(outer):
                if temperature:
                    row.keys["temperature"] = temperature
                if document.own:
                    own_dcc.complete(row, outer, document)
                paper.rows.append(row)
        except ValueError as error:
            paper.refuse(document.place(outer[0]), str(error))
        if len(paper.rows) > MAX_POINTS:
            raise refusal(document.place(outer[0]), f"There are more than {MAX_POINTS} points. Ask for a shorter DCC.")
    dcc_temperature.read_ambient(document, [outer[-1] for outer in document.tables()])
    if document.own:
        document.used.update(own_dcc.conditions_and_causes(document.root))
    document.name_the_rest()


class _Results:
    def __init__(self, document: Document) -> None:
        self.document = document
        self._generals: dict[Element, list[Element]] = {}

    def _column(self, quantity: Element, resistance: bool) -> _Column:
        found, numbers = self.document.heading(quantity), self.document.numbers(quantity)
        meaning, unit = found.meaning, numbers[0].unit if numbers else None
        uncertain = any(x.U for x in numbers) or quantity.find("relativeUncertainty") is not None
        if unit is None and numbers and re.search("(?i)hertz|hz", numbers[0].text):
            meaning = "frequency"
        if meaning == "point":
            meaning = "nominal" if unit else ""
        if meaning in ("", "function", "result"):
            if unit == "Hz" or (resistance and unit in _CONDITIONS):
                meaning = _CONDITIONS[unit]
            else:
                meaning = "actual" if uncertain and not found.mapped else ""
        return _Column(self.document.name_of(quantity), meaning, numbers, quantity, dict(found.conditions))

    def _is_a_note(self, quantity: Element) -> bool:
        return bool(in_words(quantity)) and self.document.heading(quantity).meaning not in _RESULTS

    def rows(self, outer: list[Element]) -> Iterator[Row]:
        quantities = [x for x in outer[0].findall("quantity") if not self._is_a_note(x)]
        resistance = any(x.unit == "Ω" for quantity in quantities for x in self.document.numbers(quantity)[:1])
        columns = [self._column(quantity, resistance) for quantity in quantities]
        if further := _of_a_further_quantity(columns):
            with suppress(ValueError):  # it is then named as not read, and the other results still serve
                yield from list(self._table(further, outer))
            return
        if any(x.meaning in ("true", "applied", "setting") and x.numbers[:1] and not _is_level(x) for x in columns):
            return  # such as a thermometer's resistance against temperature
        for x in columns:
            if x.meaning in ("frequency", "range") and (not x.numbers or x.numbers[0].unit is None):
                raise ValueError(f"It has a {x.meaning} in a unit not known here. Ask for it in SI units.")
        columns = [x for x in columns if x.meaning != "ignore" and (_is_level(x) or x.meaning == "frequency")]
        results = [x for x in columns if x.meaning in _RESULTS or any(real.U for real in x.numbers)]
        if any(self.document.heading(x).meaning in LEVELS and not self.document.numbers(x) for x in quantities):
            return  # such as a complex number
        if len(results) < sum(self.document.heading(x).meaning in _RESULTS for x in quantities) and results:
            raise ValueError("It has a result in a unit not known here. Ask for it in SI units.")
        # Results of one meaning that stand side by side are points of their own, each with its conditions.
        twins = [x for x in results if x.meaning in LEVELS and sum(y.meaning == x.meaning for y in results) > 1]
        if len({x.meaning for x in twins}) > 1 or (twins and any(x.meaning in DIFFERENCES for x in results)):
            raise ValueError(f"It has two quantities that mean the same as '{twins[0].name}'. Name them in `columns`.")
        shared = [x for x in columns if x not in twins]
        for group in [[*shared, twin] for twin in twins] or ([columns] if results else []):
            yield from self._table(group, outer)

    def _table(self, columns: list[_Column], outer: list[Element]) -> Iterator[Row]:
        said = self._in_text(columns, outer)
        columns = columns + self._conditions(columns, outer, said)
        self.document.used |= {x.element for x in columns if x.meaning}
        relative = [(x, reals(r)) for x in columns if (r := x.element.find("relativeUncertainty")) is not None]
        for numbers in spread([x.numbers for x in columns] + [shares for _, shares in relative if shares]):
            row = Row(self.document.place(outer[0]), [], dict(said))
            for column, real in zip(columns, numbers, strict=False):
                self._enter(row, column, real)
            for (column, _), share in zip(relative, numbers[len(columns) :], strict=False):
                own = numbers[columns.index(column)]
                if not own.U or column.meaning in LEVELS:  # beside an error's own U, it may be a share of either
                    row.figures.append(Figure("U", "relative U", _as_share(share.text), own.coverage, column.meaning))
            yield row

    def _in_text(self, columns: list[_Column], outer: list[Element]) -> dict[str, str]:
        """What names, titles and short notes say of the results. A frequency in longer text only raises a doubt."""
        said: dict[str, str] = {}
        for text in contents(outer[-1], "usedMethods/usedMethod/description"):
            if "k" not in said and not any(real.coverage for x in columns for real in x.numbers):
                said |= {key: x for key, x in conditions_in(text).items() if key in ("k", "probability")}
            said |= {} if self.document.own else doubt_in(text)
        results = [x.element for x in columns if x.meaning in _RESULTS]
        for element in (*reversed(outer), *results):
            titles = worded(element)
            for part in () if self.document.own else (*element.findall("name"), *element.findall("description")):
                for text in contents(part, "."):
                    if part.tag == "name" or len(text) < 40:
                        titles.insert(0, text)
                        self.document.used |= set() if has_other_figures(text, conditions_in(text)) else {part}
                    else:
                        said |= doubt_in(text)
            notes = "quantity", "influenceConditions/*", "influenceConditions/*/data/quantity", "measurementMetaData/*"
            for note in (x for path in notes for x in element.findall(path) if in_words(x)):
                if self.document.own and own_dcc.is_condition(note):
                    continue
                name, words = " ".join(contents(note)[:1]), in_words(note)
                if heading(name).meaning in ("frequency", "range", "current", "function"):
                    if len(set(re.findall(r"\d\S*", text_at(note, "charsXMLList")))) > 1:
                        raise ValueError(f"It lists '{name}' as text. Ask for it in numbers with SI units.")
                    titles.append(text := f"{name}: {words}")
                    if found := conditions_in(text):
                        self.document.used |= {note, *note.findall("data/text")}
                    if ("frequency" not in found and heading(name).meaning == "frequency") or "AC" in words:
                        said["doubt"] = f"'{text[:80]}'"
                else:
                    said |= doubt_in(f"{name}: {words}")
            for found in map(conditions_in, titles):
                keys = ("frequency", "doubt", "range", "current") if element in results else found
                said = within(said, {key: found[key] for key in keys if key in found})
            for text in contents(element, "influenceConditions/*/description", "measurementMetaData/*/declaration"):
                said |= doubt_in(text)
            for status in element.iterfind("influenceConditions/*/status"):
                said["state"] = "after" if "after" in (status.text or "") else "before"
        for column in columns:
            said = within(said, {key: x for key, x in column.conditions.items() if key in ("frequency", "state")})
        return said

    def _enter(self, row: Row, column: _Column, real: Real) -> None:
        meaning, text = column.meaning, real.text
        is_share = not real.unit and (meaning in (*DIFFERENCES, *FRACTIONS, "U") or "ac_dc" in row.conditions)
        if meaning in ("frequency", "range", "k", "probability", "dof"):
            if meaning in ("frequency", "range") and (titled := row.conditions.get(meaning, "DC"))[0].isdigit():
                self.document.paper.skip(
                    row.place, f"{titled} in a title, as the {meaning} is also given as a quantity"
                )
            row.conditions[meaning] = "DC" if meaning == "frequency" and not float(text.split()[0]) else text
        else:
            row.figures.append(Figure(meaning, column.name, _as_share(text) if is_share else text, column.conditions))
            if real.U and (meaning in _RESULTS or not any(x.meaning == "U" for x in row.figures)) and meaning:
                U = _as_share(real.U) if is_share else real.U
                row.figures.append(Figure("U", f"U of {column.name}", U, real.coverage, meaning))

    def _conditions(self, columns: list[_Column], outer: list[Element], said: dict[str, str]) -> list[_Column]:
        """The nearest frequency, current, voltage and range that stand around the results."""
        passive = all(x.numbers[0].unit in ("Ω", "") for x in columns if x.meaning in LEVELS)
        in_hertz = any(x.numbers[0].unit == "Hz" for x in columns if x.meaning in LEVELS)
        found: dict[str, _Column] = {}
        around = "influenceConditions/*/data//quantity", "measurementMetaData/*/data//quantity"
        rings = [[q for x in columns for path in around for q in x.element.findall(path)]]
        rings += [
            [q for path in (*around, "quantity")[: 2 + (x is not outer[0])] for q in x.findall(path)] for x in outer
        ]
        rings.append([x for x in self._general(outer[-1]) if self.document.heading(x).meaning not in said])
        for ring in rings:
            taken = {x.meaning for x in columns} | set(found) | ({"frequency"} if in_hertz else set())
            for column in filter(None, (self._condition(quantity, passive, said) for quantity in ring)):
                if column.meaning not in taken and found.setdefault(column.meaning, column).numbers != column.numbers:
                    raise ValueError(f"It states more than one {column.meaning}. Mark one `ignore` in `columns`.")
        return list(found.values())

    def _general(self, measurement: Element) -> list[Element]:
        """A frequency or a current that is named as one: in the method, as a result of its own, or in a statement."""
        if measurement not in self._generals:
            alone = [x[0] for x in measurement.findall("results/result/data") if [y.tag for y in x] == ["quantity"]]
            stated = self.document.root.findall("administrativeData/statements/statement/data/quantity")
            self._generals[measurement] = [
                x
                for x in (*measurement.iter("usedMethodQuantity"), *alone, *stated)
                if self.document.heading(x).meaning in ("frequency", "current")
                and [y.U for y in self.document.numbers(x)] == [None]
            ]
        return self._generals[measurement]

    def _condition(self, quantity: Element, passive: bool, said: dict[str, str]) -> _Column | None:
        named, numbers, name = (
            self.document.heading(quantity),
            self.document.numbers(quantity),
            self.document.name_of(quantity),
        )
        words = " ".join([*self.document.names(quantity), *worded(quantity)])
        holder = self.document.parents.get(self.document.parents[quantity], quantity)
        if self.document.own and own_dcc.is_condition(holder):
            return None
        if not numbers or (not named.mapped and is_no_condition(words)) or (named.mapped and named.meaning == "ignore"):
            return None
        meaning = "range" if named.meaning == "range" else _CONDITIONS.get(numbers[0].unit or "")
        if meaning == "frequency" and said.get("frequency") == "DC" and not named.mapped:
            return None
        if meaning == "frequency" and named.meaning != meaning and re.search("frequen", folded(words)):
            said["doubt"] = f"'{name}'"
            return None
        if named.meaning == "frequency" and meaning != "frequency":
            raise ValueError("It has a frequency in a unit not known here. Ask for it in hertz.")
        if meaning in ("current", "voltage") and (not passive or named.meaning == "ignore"):
            return None
        if not meaning or (meaning == "voltage" and named.meaning != meaning):
            return None
        return _Column(name, meaning, [real._replace(U=None) for real in numbers], quantity, {})


def _is_level(column: _Column) -> bool:
    return bool(column.numbers) and all(real.unit in FIRST_UNITS for real in column.numbers)


def _of_a_further_quantity(columns: list[_Column]) -> list[_Column]:
    """The columns of results in F, Hz or °C. Beside a result in another unit, such a figure is a condition."""
    columns = [x._replace(numbers=[in_degrees(real) for real in x.numbers]) for x in columns if x.numbers]
    units = {real.unit for x in columns if x.meaning in LEVELS for real in x.numbers}
    unit = units.pop() if len(units) == 1 else None
    if unit not in QUANTITIES or unit in FIRST_UNITS:
        return []
    return [x for x in columns if x.meaning not in ("", "ignore") and suits(x.numbers[0].unit or "?", unit)]


def _as_share(text: str) -> str:
    return text if " " in text else f"{text} V/V"

"""The cells of one point, under their header."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import zip_longest

from calexec.files.certificates.facts import CONDITIONS, NOTHING, Facts
from calexec.files.certificates.header import MEASURED, Header, is_remark
from calexec.files.certificates.headings import (
    LEVELS,
    Heading,
    conditions_in,
    doubt_in,
    has_other_figures,
    is_unit,
    is_usual_k,
    within,
    without_frequency,
    without_waveform,
)
from calexec.files.certificates.paper import Figure, Paper, Row
from calexec.files.parsing.place import Place
from calexec.files.parsing.quantity import parse_quantity
from calexec.files.tables.numbers import BARE, is_number
from calexec.phrase import Phrase
from calexec.sensors import sensor_name

NOTES = ("k", "probability", "dof", "subtraction")  # often stated once, below the last table
_DITTO = ('"', "″", "〃", "''")
_REPEATED = ("function", "unit", "nominal", "point", "setting", "voltage")  # an empty cell cannot mean anything else


@dataclass
class RowReader:
    """Of one sheet."""

    paper: Paper
    facts: Facts
    separator: str
    above: dict[int, str] = field(default_factory=dict)  # the last filled cell of each column
    title_unit: str = ""  # of a title that stands below the header

    def read(self, header: Header, cells: list[str], place: Place, section: dict[str, str]) -> Row | None:
        """`section` holds the conditions that titles have set."""
        cells = [cell for cell, _ in zip_longest(cells, header.columns, fillvalue="")]
        blank = self._repeat(header, cells)
        if split := self._split_number(header, cells):
            self.paper.refuse(place, split)
            return None
        row = Row(place, [], {}, has_own_keys=header.has_own_keys)
        for index in header.where("function"):
            row.conditions = within(row.conditions, conditions_in(cells[index]))
        for index, cell in enumerate(cells):
            if cell and (sensor := _sensor_in(header, index, cell)):
                row.conditions["sensor"] = sensor
            elif cell and header.meaning(index) not in ("function", "unit"):
                self._add(header, cells, index, row, section)
        row.conditions = within(self._inherited(header, row, section), row.conditions)
        if "range" in row.conditions and not any(is_number(cells[i]) for i in header.where("range")):
            row.conditions["range_in_words"] = "yes"
        above = [self.above.get(index, "") for index in range(len(header.columns))]
        for index in blank:
            self._add(header, above, index, repeated := Row(place, [], {}), section)
            row.above[header.meaning(index)] = repeated.conditions.get(header.meaning(index), above[index])
        if any(NOTHING.fullmatch(cells[i]) for i in header.where("U")) and all(x.meaning != "U" for x in row.figures):
            self.paper.skip(place, f"a row without an uncertainty: {' | '.join(filter(None, cells))}")
            return None
        return row

    def _split_number(self, header: Header, cells: list[str]) -> str | None:
        for index, cell in enumerate(cells):
            beyond = index >= len(header.columns)
            if cell and not is_unit(cell) and (beyond or (is_number(cell) and not header.columns[index].text)):
                return f"'{cell[:40]}' has no heading. If a decimal comma split a number, write a point or use quotes."
            if self.separator == "," and header.meaning(index) in MEASURED and re.match(r"0\d", cell):
                return f"'{cell[:40]}' looks like the half of a number that a decimal comma split. Write a point."
        return None

    def _inherited(self, header: Header, row: Row, section: dict[str, str]) -> dict[str, str]:
        """What the row takes from its section."""
        has_column, frequency = bool(header.where("frequency")), section.get("frequency", "")
        inherited = {key: x for key, x in section.items() if key != "doubt" or not has_column}
        if "frequency" in row.conditions:
            return inherited
        mentions_ac = frequency == "AC" and "function" not in section  # as in "AC calibrator", unlike "AC voltage"
        if row.has_own_keys and (mentions_ac or (has_column and is_number(frequency))):
            inherited["doubt"] = f"'{inherited.pop('frequency')}' in a title"
        elif has_column and is_number(frequency):
            message = f"The frequency is empty: that may be DC, or the {frequency} above the header. Fill it in."
            self.paper.refuse(row.place, message)
        return inherited

    def _repeat(self, header: Header, cells: list[str]) -> list[int]:
        """Fill the cells that stand for the one above, and return the other empty ones that have one above."""
        merged, blank = self.paper.link.merged, []
        if any(cells[i] and cells[i] != self.above.get(i, cells[i]) for i in header.where("function")):
            self.above = {}
        alone = sum(column.meaning in LEVELS for column in header.columns) < 3  # the applied level is no result then
        for index in range(len(header.columns)):
            meaning, above = header.meaning(index), self.above.get(index)
            repeats = meaning in _REPEATED or (alone and meaning == "applied" and bool(header.where("frequency")))
            if cells[index] and cells[index] not in _DITTO:
                self.above[index] = cells[index]
            elif above and (cells[index] or (merged is not False and repeats) or (merged and meaning != "ignore")):
                cells[index] = above
            elif above and merged is None and not NOTHING.fullmatch(above) and meaning in CONDITIONS:
                blank.append(index)
        return blank

    def _add(self, header: Header, cells: list[str], index: int, row: Row, section: dict[str, str]) -> None:
        """Give the row this cell's figure or condition."""
        text = cells[index].rstrip(" *") if is_number(cells[index]) else cells[index]  # the mark of a footnote
        if index >= len(header.columns) or not (column := header.columns[index]).text:
            row.conditions = within(conditions_in(text), row.conditions)
            return
        meaning = _meaning(header, index, text)
        if fact := header.fact(column):
            self.facts.state(fact, text, row.place)
        elif meaning == "function":
            row.conditions = within(conditions_in(text), row.conditions)
        elif meaning == "polarity":
            if not any(re.match(r"[-−–]\d", cells[i]) for i in header.where(*LEVELS)):
                self.paper.refuse(row.place, "The polarity is not read. Give the levels their sign.")
        elif meaning == "ignore":
            if not column.mapped:
                self._add_remark(text, cells[index - 1] if index and is_remark(column) else "", row)
        elif NOTHING.fullmatch(text):
            if meaning == "frequency":
                row.conditions.setdefault("frequency", "DC")
        else:
            row.numbers += [cells[index]] if meaning else []
            if meaning in LEVELS and BARE.fullmatch(text) and _differ(column.unit, self.title_unit):
                self._two_units(row, column.unit)
            unit = header.unit(index, cells, within(section, row.conditions).get("unit", ""))
            self._add_figure(header, column._replace(meaning=meaning), text, unit, row, section)

    def _add_remark(self, text: str, before: str, row: Row) -> None:
        said = _remark(text)
        if row.has_own_keys and said.keys() & {"k", "range", "current"} and not is_usual_k(said.get("k", "")):
            row.doubt(Phrase("the comment '{}' is taken as a condition of its point. Give that a column.", text))
        if self.separator == "," and re.fullmatch(r"[1-9]\d{0,2},\d{3}(?: ?[^\d\s]{1,4})?", f"{before},{text}"):
            row.doubt(Phrase("'{}' is taken as two cells, but may be one number.", f"{before},{text}"))
        row.conditions = said | row.conditions

    def _two_units(self, row: Row, unit: str) -> None:
        if self.paper.stored:
            row.doubt(Phrase("the header's {} is taken, though a title says {}.", unit, self.title_unit))
        else:
            cure = "Repeat the header below the title, with the right unit."
            self.paper.refuse(row.place, f"The header says {unit}, but the title says {self.title_unit}. {cure}")

    def _add_figure(
        self, header: Header, column: Heading, text: str, unit: str, row: Row, section: dict[str, str]
    ) -> None:
        meaning = column.meaning
        if meaning == "U" and (k := re.search(r" ?[,(] ?k ?= ?([\d.,]+)\)?$", text)):
            text, row.conditions["k"] = text[: k.start()], k[1]
        text = _with_unit(column, text, unit)
        text, said = without_frequency(text) if meaning in (*LEVELS, "voltage", "current") else without_waveform(text)
        said = within({key: x for key, x in column.conditions.items() if key not in NOTES}, said)
        if header.has_both_states:
            said.pop("state", None)
        if meaning in CONDITIONS and meaning not in ("voltage", "current"):
            is_dc = meaning == "frequency" and re.fullmatch(r"(?i)dc|0([.,]0*)?( \w*Hz)?", text)
            said[meaning] = "DC" if is_dc else text
        else:
            row.figures.append(Figure(meaning, column.text, text, column.conditions))
        voices = (row.conditions, said, section if "frequency" in column.conditions else {})
        if len({each["frequency"] == "DC" for each in voices if "frequency" in each}) > 1:
            self.paper.refuse(row.place, "This point is marked both as DC and as AC. Correct one.")
        row.conditions = within(row.conditions, said)


def _differ(of_header: str, of_title: str) -> bool:
    """A title's unit without a prefix may only name the quantity, as in `Resistance (Ohms)` over kΩ."""
    if not (is_unit(of_header) and is_unit(of_title)):
        return False
    header, title = (parse_quantity(without_waveform(f"1 {unit}")[0]) for unit in (of_header, of_title))
    is_a_shunts_current = (header.unit, title.unit) == ("Ω", "A")
    if is_a_shunts_current or not {header.unit, title.unit} <= {"V", "A", "Ω", "F"}:
        return False
    return header.unit != title.unit or title.value not in (1, header.value)


def _sensor_in(header: Header, index: int, cell: str) -> str | None:
    if index < len(header.columns) and re.search(r"sensor|\btype?\b|thermo|\btc\b|\brtd\b", header.columns[index].name):
        with suppress(ValueError):
            return sensor_name(cell)
    return None


def _meaning(header: Header, index: int, text: str) -> str:
    """Under some headings, it depends on what the cell holds."""
    column = header.columns[index]
    if column.meaning == "point":
        is_a_level = is_number(text) and (column.unit or not text.isdecimal()) and not header.where("nominal")
        return "nominal" if is_a_level else "function"
    if column.name.startswith("polarit") and not column.mapped and re.match("(?i)[-−–]|neg", text):
        return "polarity"
    names_a_terminal = column.name in ("input", "output", "eingang", "ausgang") and not re.search(r"\d", text)
    if names_a_terminal or (column.meaning in ("", "result") and not is_number(text)):
        return "ignore"
    if column.meaning == "result":
        return "" if header.where("measured") else "measured"
    return column.meaning


def _with_unit(column: Heading, text: str, unit: str) -> str:
    if column.meaning == "range":
        text = re.sub(r"(?i) ?(range|bereich) ?", "", re.split(r" to | bis |\.\.\.|…", text)[-1]).strip(" ±")
    text = re.sub(r"([x×·*] ?10)([-−]\d)", r"\1^\2", text)  # its superscript was lost
    if not BARE.fullmatch(text):
        return text
    if column.meaning == "U" and not column.unit and re.search("[x×·*]", text):  # as relative figures are printed
        unit = "" if unit else "V/V"
    return f"{text} {unit}".strip()


def _remark(text: str) -> dict[str, str]:
    """What a remark says of its point. It sets a condition only if it has no other figure."""
    said = conditions_in(text)
    keys = ("state",) if has_other_figures(text, said) else ("state", "k", "range", "current")
    doubt = {"doubt": f"'{text}'"} if said.get("frequency") == "AC" else doubt_in(text)
    return {key: said[key] for key in keys if key in said} | doubt

"""The rows of a table that are no points: its number and dates, titles, and conditions."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta

from calexec.files.certificates.dates import DATE, as_date, due_after
from calexec.files.certificates.headings import (
    DIFFERENCES,
    FRACTIONS,
    conditions_in,
    doubt_in,
    folded,
    has_other_figures,
    is_unit,
    label,
    names_a_function,
    speaks_of_the_due_date,
    within,
    without_waveform,
)
from calexec.files.certificates.paper import IN_THE_BENCH, Paper
from calexec.files.errors import closest
from calexec.files.parsing.place import Place
from calexec.files.parsing.quantity import parse_allowance, parse_quantity
from calexec.files.tables.numbers import BARE
from calexec.phrase import Phrase

CONDITIONS = ("frequency", "current", "voltage", "range", "k", "probability", "dof", "unit")
NOTHING = re.compile(r"[-–—]+|n\.?/?a\.?|none|keine|auto|∞|inf\w*", re.I)

_OTHER_EQUIPMENT = re.compile(
    r"(standards?|equipment) used|reference standards|^standards$|traceability|\bnormale\b|ruckfuhr"
)
_ONE_OTHER = re.compile(r"reference( standard)?|(bezugs|referenz|verwendetes )normal")
_NO_DATE = re.compile(r"(?i)\b(rev|version|firmware|form|formblatt|order|auftrag\w*)\b")
_VALID_FOR = re.compile(r"(?i)(?:valid for|gültig(?:keit)?\W+(?:für )?)\W*(\d+ (?:mon|year|jahr)\w*)")
_UNITS = {"frequency": ("Hz", ""), "current": ("A", ""), "voltage": ("V", "")}
_SHORTEST_INTERVAL = timedelta(days=60)


class Facts:
    def __init__(self, paper: Paper) -> None:
        self.paper = paper
        self.found: dict[str, tuple[str, Place]] = {}
        self.dates: list[tuple[str, Place, bool]] = []  # in rows that were not read, and whether that is a title
        self.of_others = False  # the rows speak of the issuing lab's own standards

    def read(self, cells: list[str], place: Place) -> dict[str, str]:
        """Keep the facts of this row, and return the conditions that it sets."""
        filled = [" ".join(cell.split()) for cell in cells if cell]
        first, text = folded(filled[0].partition(":")[0]), " | ".join(filled)
        others = len(first) < 40 and bool(_OTHER_EQUIPMENT.search(first))
        self.of_others |= others and len(filled) == 1 and not re.search(r":.*\w", text)
        of_others = self.of_others or (others and "traceability" not in first)
        if of_others and (DATE.search(text) or not self._speaks_of_points(filled)):
            if len(filled) == 2 and label(filled[0]) == "due":  # may be the item's after all
                return self._skip(text, place)
            self.paper.skip(place, text)
            return {}
        if _ONE_OTHER.fullmatch(first):  # may be the item itself, so its dates are still weighed
            return self._skip(text, place)
        conditions: dict[str, str] = {}
        for name, values in self._pairs(filled):
            conditions = within(conditions, self._pair(name, values, place))
        return conditions

    def _speaks_of_points(self, cells: list[str]) -> bool:
        """A title or a note, which may follow a list of standards."""
        said = conditions_in(" ".join(cells))
        is_title = len(cells) == 1 and names_a_function(cells[0]) and not has_other_figures(cells[0], said)
        return (
            is_title or bool(said.keys() & {"k", "probability"}) or self.paper.heading(cells[0]).meaning in CONDITIONS
        )

    def _is_label(self, text: str) -> bool:
        return bool(label(text)) or self.paper.heading(text).meaning in (*CONDITIONS, "nominal", "U")

    def _states(self, name: str, value: str) -> bool:
        """Whether this is a condition and its figure, which `AC voltage` and `1 kHz` are not."""
        column = self.paper.heading(name)
        if (column.meaning, value) == ("frequency", "DC"):
            return True
        with suppress(ValueError):
            text = without_waveform(f"{value} {column.unit}" if BARE.fullmatch(value) else value)[0]
            if column.meaning == "U":
                return bool(parse_allowance(text))
            return self._is_label(name) and parse_quantity(text).unit in _UNITS.get(column.meaning, ("V", "A", "Ω", ""))
        return False

    def _pairs(self, cells: list[str]) -> Iterator[tuple[str, list[str]]]:
        """A row may hold several labels, each with its value in the same cell or in the next."""
        pairs: list[tuple[str, list[str]]] = []
        for cell in cells:
            waiting = bool(pairs) and not pairs[-1][1] and self._is_label(pairs[-1][0])
            split = re.fullmatch(r"([^:=]+?) ?[:=] ?(.+)", cell) or re.fullmatch(r"(\D+?) (\S*\d.*)", cell)
            if split and not waiting and (label(split[1]) or self._states(split[1], split[2])):
                pairs.append((split[1], [split[2]]))
            elif not pairs or cell.endswith(":") or (not waiting and self._is_label(cell)):
                pairs.append((cell, []))
            else:
                pairs[-1][1].append(cell)
        return iter(pairs)

    def _pair(self, name: str, values: list[str], place: Place) -> dict[str, str]:
        paper, key, column, text = self.paper, label(name), self.paper.heading(name), _sentence(name, values)
        unit_apart = len(values) > 1 and is_unit(values[1])
        value = " ".join(values[: 1 + unit_apart])
        value = f"{value} {column.unit}".strip() if BARE.fullmatch(value) else value
        if not key and speaks_of_the_due_date(text) and len(days := DATE.findall(text)) == 1:
            key, values = "due", days
        elif not key and (valid := _VALID_FOR.search(text)):
            key, values, text = "interval", [valid[1]], valid[1]
        if key == "item" and (said := conditions_in(text)).get("frequency", "DC") != "DC":
            self.state(key, value, place)
            return {"doubt": f"'{text}'"} if said["frequency"] == "AC" else said
        if values and key and key != "other":
            self.state(key, text if key == "interval" else values[0], place)
            if key != "interval" and len(values) > 1:
                if key.endswith("date") or key == "due":
                    for further in filter(as_date, values[1:]):
                        self.state(key, further, place)
                return self._skip(" | ".join(values[1:]), place)
            return {}
        if len(values) == 1 + unit_apart and not key and self._states(name, value):
            value = without_waveform(value)[0]
            if column.meaning == "nominal":
                paper.nominal = value
                return {}
            return {**column.conditions, column.meaning: value}
        is_figure = len(values) == 1 and re.match(r"\W*\d", value) and not key and not conditions_in(text)
        if is_figure and column.meaning in (*CONDITIONS, "U", "value", *DIFFERENCES, *FRACTIONS):
            paper.refuse(place, f"'{text}' is not understood outside the table. Give it a column.")
            return {}
        if values and column.meaning == "unit":
            return {"unit": values[0]}
        if len(values) == 1 and not key and as_date(value) and (meant := closest(folded(name), ["date", "due"])):
            paper.refuse(place, f"'{name}' is not read above the header. Did you mean '{meant}'?")
            return {}
        conditions = doubt_in(text) if key == "other" and values else conditions_in(text)
        if not paper.rows and not values:
            paper.item += f" {text}"
        if has_other_figures(text, conditions):
            self._skip(" | ".join([name, *values]), place)
        return conditions

    def _skip(self, text: str, place: Place) -> dict[str, str]:
        self.paper.skip(place, text)
        self.dates += [] if _NO_DATE.search(text) else [(day, place, " | " not in text) for day in DATE.findall(text)]
        return doubt_in(text)

    def state(self, key: str, value: str, place: Place) -> None:
        if NOTHING.fullmatch(value):
            return
        if key == "serial":
            self.paper.serials |= {value: place} if re.search(r"\d", value) else {}
        elif key == "item":
            self.paper.item += f" {value}"
        elif (first := self.found.setdefault(key, (value, place))[0]) != value:
            key = key.removeprefix("some_")
            if key not in self.paper.link.model_fields_set and (as_date(first) or first) != as_date(value):
                cure = f"Keep one, or give `{key}` in the bench."
                self.paper.refuse(place, f"The {key} is given twice, as {first} and as {value}. {cure}")

    def finish(self) -> None:
        paper, found = self.paper, self.found
        for key in ("number", "date", "due", "laboratory"):
            if fact := found.get(key) or found.pop(f"some_{key}", None):
                paper.about[key], paper.about.place.parts[key] = fact
            if vague := found.get(f"some_{key}"):
                paper.skip(vague[1], f"{key} {vague[0]}")
        written = {key: paper.about[key] for key in ("date", "due") if key in paper.about}
        days = {key: as_date(text, written.values(), due=key == "due") for key, text in written.items()}
        paper.about.update({key: day for key, day in days.items() if day})
        day, interval = paper.link.date or days.get("date"), found.get("interval")
        if "due" in paper.about or paper.link.due or not day:
            if interval:
                paper.skip(interval[1], interval[0])
        elif interval and (due := due_after(day, interval[0])):
            paper.about["due"], paper.about.place.parts["due"] = due, interval[1]
        elif interval:
            cure = f"Write it like '12 months', or give `due` {IN_THE_BENCH}."
            paper.refuse(interval[1], f"'{interval[0]}' gives no due date. {cure}")
        else:
            self._doubt_later_dates(day)

    def _doubt_later_dates(self, day: date) -> None:
        paper = self.paper
        for text, place, in_a_title in self.dates:
            later, year = as_date(text, due=True), int(max(re.findall(r"\d{4}", text), default=0))
            may_be_due = later > day + _SHORTEST_INTERVAL if later else year > day.year
            if may_be_due and in_a_title and all(row.has_own_keys for row in paper.rows):
                for row in paper.rows:
                    row.doubt(Phrase("{} is not taken as the due date. If it is, give `due`.", text), place)
            elif may_be_due:
                cure = f"Label it 'Due', or give `due` {IN_THE_BENCH}."
                paper.refuse(place, f"{text} is not read, and may be the due date. {cure}")


def _sentence(name: str, values: list[str]) -> str:
    """The digits of two cells must not run together, as those of `Channel 1` and `400 Hz` would."""
    return re.sub(r"(?<=\d)\t(?=\d)", "; ", "\t".join([name, *values])).replace("\t", " ")

"""A certificate as a lab keeps it in a spreadsheet: facts, and sections with a header and a row for each point."""

import re

from calexec.files.certificates.blanks import judge_blanks
from calexec.files.certificates.decimals import settle_decimals, typed_in
from calexec.files.certificates.facts import Facts
from calexec.files.certificates.header import MEASURED, Header, known_headings
from calexec.files.certificates.headings import conditions_in, is_unit, label, names_a_function, unit_in_title, within
from calexec.files.certificates.paper import Paper, Row, map_cure
from calexec.files.certificates.row import NOTES, RowReader
from calexec.files.parsing.place import Place, refusal
from calexec.files.tables.cells import Sheet
from calexec.files.tables.numbers import is_number

_SUMMARY = re.compile(r"(total|sum|summe|mean|average|mittelwert|max|min)\W*", re.I)


def read_table(sheets: list[Sheet], paper: Paper) -> None:
    facts = Facts(paper)
    shared: dict[str, str] = {}  # what a cover sheet says
    walks = []
    for sheet in sheets:
        walks.append(walk := _Walk(_with_a_header(sheet, paper), paper, facts, shared))
        walk.read()
        shared = shared if paper.rows else walk.conditions
    facts.finish()
    _apply([note for walk in walks for note in walk.notes], paper)
    typed = typed_in(sheets)
    for walk in walks:
        settle_decimals(walk.sheet, walk.rows, typed, paper)
        judge_blanks(walk.rows, paper)
    if not paper.rows and not paper.problems:
        reasons = [walk.why_empty for walk in walks] or [(0, paper.about.place, "It has no sheet that is shown.")]
        raise refusal(*max(reasons, key=lambda reason: reason[0])[1:])


def _with_a_header(sheet: Sheet, paper: Paper) -> Sheet:
    """A single result is often written downwards, each figure beside its label."""
    rows = [(line, list(filter(None, cells))) for line, cells in sheet.rows]
    if any(sum(paper.link.heading(x).meaning in MEASURED for x in cells if not is_number(x)) > 1 for _, cells in rows):
        return sheet
    figures = {
        line: (cells[0].rstrip(":"), cells[1] if len(cells) == 2 else " ".join(cells[1:]))
        for line, cells in rows
        if cells[1:]
        and is_number(cells[1])
        and all(map(is_unit, cells[2:]))
        and paper.heading(cells[0]).meaning in MEASURED
    }
    if len(figures) < 2 or all(paper.heading(name).meaning in ("nominal", "U") for name, _ in figures.values()):
        return sheet
    table = [(min(figures), list(cells)) for cells in zip(*figures.values(), strict=True)]
    return sheet._replace(rows=[row for row in sheet.rows if row[0] not in figures] + table)


def _apply(notes: list[tuple[Place, dict[str, str]]], paper: Paper) -> None:
    """What a note says holds for the rows that say nothing else."""
    said = {key: x for _, note in notes for key, x in note.items()}
    factors = {note["k"].replace(",", ".").rstrip("0").rstrip("."): place for place, note in notes if "k" in note}
    for row in paper.rows:
        covered = row.conditions.keys() & {"k", "probability"}
        if len(factors) > 1 and not covered and not any("k" in x.qualifiers for x in row.figures):
            message = f"The notes give k as {' and as '.join(factors)}. Put each above its table, or in a column `k`."
            paper.refuse([*factors.values()][-1], message)
            break
        row.conditions = {key: x for key, x in said.items() if key == "subtraction" or not covered} | row.conditions


class _Walk:
    """Down one sheet."""

    def __init__(self, sheet: Sheet, paper: Paper, facts: Facts, shared: dict[str, str]) -> None:
        self.sheet, self.paper, self.facts = sheet, paper, facts
        self.header: Header | None = None
        self.conditions = within(shared, conditions_in(sheet.title))
        self.general = dict(shared)  # what was said before any title of a function
        self.titled = self.in_points = False
        self.notes: list[tuple[Place, dict[str, str]]] = []
        self.title_notes: list[tuple[Place, dict[str, str]]] = []  # hold for one section, if points follow
        self.unused: Place | None = None  # conditions that no point has followed yet
        self.rows: list[Row] = []
        self.cells = RowReader(paper, facts, sheet.separator)
        cure = "Put a row such as 'Applied;Reading;Uncertainty' above the points."
        self.why_empty = 0, Place(sheet.name, 1), f"There is no header. {cure}"

    def read(self) -> None:
        rows, index = self.sheet.rows, 0
        self.facts.of_others = False
        while index < len(rows):
            place, cells = Place(self.sheet.name, rows[index][0]), rows[index][1]
            below = [cells for _, cells in rows[index + 1 : index + 3]]
            if _SUMMARY.fullmatch(next(filter(None, cells))) and any(map(is_number, cells)):
                self.paper.skip(place, " | ".join(filter(None, cells)))
            elif self.header and self.header.holds_a_point(cells):
                self._point(self.header, cells, place)
            elif header := Header.find([cells, *below], place, self.paper):
                self._begin(header)
                index += header.height - 1
            elif below and self._labels_over_values(cells, below[0], place):
                index += 1
            else:
                self._other(cells, below, place)
            index += 1
        self.notes += self.title_notes
        if self.unused:
            self._left_over(self.unused, self.rows)

    def _left_over(self, place: Place, rows: list[Row]) -> None:
        """Conditions below the last point may be meant for those above."""
        if self.conditions.get("frequency", "DC") != "DC" or "doubt" in self.conditions:
            for row in rows or self.paper.rows:
                row.conditions["doubt"], row.has_own_keys = f"line {place.line}", False
        for key in ("current", "range"):
            if key in self.conditions and any(key not in x.conditions for x in rows):
                message = f"No point follows this {key}. If it holds for the table, move it above the header."
                self.paper.refuse(place, message)

    def _begin(self, header: Header) -> None:
        if not header.same_as(self.header):
            self.cells.above.clear()
        self.facts.of_others, self.cells.title_unit = False, ""
        if any("frequency" in column.conditions for column in header.columns) and self.in_points:
            self.conditions.pop("frequency", None)
        self.header = header if header.check(self.paper, has_uncertainty="U" in self.conditions) else None
        cure = "Add a row for each." if self.header else "Add the column 'Uncertainty'."
        self.why_empty = 2, header.place, f"There are no points with an uncertainty below the header. {cure}"

    def _labels_over_values(self, cells: list[str], below: list[str], place: Place) -> bool:
        keys = [label(cell) for cell in cells]
        if self.facts.of_others or sum(map(bool, keys)) < 2 or any(re.search(r"\d", cell) for cell in cells):
            return False
        if any(map(label, below)) or not {"number", "date", "due", "some_date"} & set(keys):
            return False
        if ("number" in keys and "number" in self.facts.found) or (self.paper.rows and {"item", "serial"} <= set(keys)):
            self.facts.of_others, self.header = True, None  # a list of the lab's own standards
            return False
        for pair in zip(cells, below, strict=False):
            if all(pair):
                self.facts.read(list(pair), Place(place.file, (place.line or 0) + 1))
        return True

    def _other(self, cells: list[str], below: list[list[str]], place: Place) -> None:
        filled = [cell for cell in cells if cell]
        text = " ".join(filled)
        words_alone = len(filled) > 2 and not any(map(is_number, filled)) and not label(filled[0])
        over_numbers = any(sum(map(is_number, cells)) > 1 for cells in below)
        if words_alone and over_numbers and not conditions_in(text).get("frequency"):  # the header of some other table
            unknown = [cell for cell in filled if not known_headings([cell], self.paper)] or filled
            message = f"These headings are not known: {', '.join(unknown)}. Say what each means, as in "
            if self.why_empty[0] < 2:
                self.why_empty = 1, place, f"{message}{map_cure(unknown[0], 'reading')}."
            self.header = None
            return self.paper.skip(place, " | ".join(filled))
        if self.header and len(filled) == 1 and is_number(text) and self.header.meaning(cells.index(text)) == "range":
            self.cells.above[cells.index(text)] = text
            return None
        found = self.facts.read(cells, place)
        self.header = None if self.facts.of_others else self.header
        function = names_a_function(text) and not label(filled[0]) and self.paper.heading(filled[0]).name != "frequency"
        function = function and (len(filled) == 1 or not found.keys() & {"current", "voltage"})
        if note := {key: found[key] for key in NOTES if key in found}:
            is_title = function and len(text) < 50 and ("frequency" in found or not re.search("ncert|nsicher", text))
            (self.title_notes if is_title else self.notes).append((place, note))
            if self.paper.rows and re.match(r"\*|\d\)", text) and note.get("k", "2") != "2":
                self.paper.refuse(place, "This k may hold for some rows only. Give k a column.")
        if self.in_points and (function or found.get("frequency") in ("AC", "DC")):
            lasting = {key: x for _, note in self.notes for key, x in note.items()}
            lasting |= {key: x for key, x in self.conditions.items() if key == "state"}
            general = {key: x for key, x in self.general.items() if key != "frequency" or "frequency" in found}
            self.conditions, self.cells.above, self.in_points = general | lasting, {}, False
        elif found.keys() & {"frequency", "range", "current", "state"}:
            self.cells.above, self.in_points = {}, False
        if (unit := unit_in_title(text)) or function:
            self.cells.title_unit = unit
        self.titled = self.titled or found.get("frequency") in ("AC", "DC") or (function and bool(found))
        if not self.titled and not self.paper.rows:
            self.general = within(self.general, found)
        if found.keys() & {"frequency", "range", "current", "doubt"}:
            self.unused = place
        self.conditions = within(self.conditions, found | ({"function": text} if function else {}))
        return None

    def _point(self, header: Header, cells: list[str], place: Place) -> None:
        self.in_points, self.unused, self.title_notes = True, None, []
        if row := self.cells.read(header, cells, place, self.conditions):
            self.rows.append(row)
            self.paper.rows.append(row)

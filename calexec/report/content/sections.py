"""A certificate's tables of results: one for each section of the procedure, with as found and as left side by side."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from calexec.files.errors import printable
from calexec.record.results import ASIDES, Result
from calexec.report.content import summary, tables
from calexec.report.content.columns import CONDITIONS, IN_WORDS, NAMING, In, result_cells
from calexec.report.content.columns import keys as column_keys
from calexec.report.content.figures import frequency_of, function_of, row_power
from calexec.report.content.tables import Group, Table
from calexec.report.content.view import View

SCOPE_MARK = "*"

Row = list[Result | None]  # one point, in each of the section's states


@dataclass(frozen=True)
class Section(Table):
    states: Sequence[tuple[str, int, int]] = ()  # the heading of each, and its first and last column


class _Printed(NamedTuple):
    """A column of one section, with its cells."""

    key: str
    state: int | None  # None for one that the states share
    cells: list[str]


def sections(view: View) -> list[Section]:
    by_section: dict[tuple[str | None, ...], list[Group]] = {}
    for group in view.groups():
        by_section.setdefault((group.step, group.item, group.label, group.title, group.role), []).append(group)
    remarks = _Remarks(view)
    return [_section(view, states, remarks) for states in by_section.values()]


def explanations(view: View, found: Sequence[Section]) -> list[str]:
    """What the tables need beyond what every report says."""
    text, results = view.words.text, view.run.results
    if not results:
        return [text["no_results"]]
    keys = {key for section in found for key in section.keys}
    *meaning, coverage, rounding = tables.explanations(results, view.words)
    needed = {
        "k_2": any("U" in section.keys and "k" not in section.keys for section in found),
        "digits": any(result.resolution for result in results),
        "limits": "tolerance" in keys,
        "tur": "tur" in keys,
    }
    k_2, digits, *limits = (text[key] if wanted else "" for key, wanted in needed.items())
    paragraphs = (
        *(f"{text['every_point']}: {remark}" for remark in _Remarks(view).general),
        *meaning,
        f"{coverage} {k_2}",
        f"{rounding} {digits}",
        " ".join(limits),
    )
    return [paragraph.strip() for paragraph in paragraphs if paragraph.strip()]


def _section(view: View, states: list[Group], remarks: "_Remarks") -> Section:
    words, first, rows = view.words, states[0], _rows(states)
    powers = [row_power(max(filter(None, row), key=lambda result: result.value is not None)) for row in rows]
    cells = [[_cells(view, result, power) for result in row] for row, power in zip(rows, powers, strict=True)]
    results = [result for group in states for result in group.results]
    indicated = first.shown == words.column["indication"]
    functions = {function_of(result, words) for result in results}
    keys = [key for key in _keys(results, indicated, len(states) > 1) if key != "function" or len(functions) > 1]
    columns = list(_columns(keys, cells, indicated))
    marks, notes = remarks.of(rows)
    columns += [_Printed("note", None, marks)] if any(marks) else []

    headings = words.column | {
        "setting": first.shown if first.role not in ("shunt", "resistor") else words.column["nominal"],
        "value": words.column["applied" if indicated else "measured"],
        "tolerance": words.column["limit"],
        "label": words.column["expected" if results[0].is_check else "label"],
        "nominal": words.column["applied" if results[0].is_check else "nominal"],
        "k": "k (ν_eff)"
        if any("(" in cell for column in columns if column.key == "k" for cell in column.cells)
        else "k",
    }
    spans = [[place for place, column in enumerate(columns) if column.state == n] for n in range(len(states))]
    return Section(
        _caption(view, first, len(states) == 1, functions.pop() if len(functions) == 1 else ""),
        [column.key for column in columns],
        [headings[column.key] for column in columns],
        [column.key not in (*IN_WORDS, "note") for column in columns],
        [list(row) for row in zip(*(column.cells for column in columns), strict=True)],
        notes,
        [
            (words.heading[group.state], span[0], span[-1])
            for group, span in zip(states, spans, strict=True)
            if span and group.state
        ],
    )


def _caption(view: View, group: Group, alone: bool, function: str) -> str:
    words, own = view.words, view.subject and view.subject.name
    title = group.title or group.method
    at_dc = all(frequency_of(result) == "DC" and result.unit != "Ω" and not result.function for result in group.results)
    parts = (
        title,
        None if function.casefold() in title.casefold() else function,
        "DC" if at_dc and not re.search("DC|Gleich", title) else None,
        words.part(group.item) if group.item and group.item != own else None,
        words.label.get(group.label),
        words.text[group.state] if group.state and alone else None,
    )
    return printable(", ".join(filter(None, parts)))


def _rows(states: list[Group]) -> list[Row]:
    rows: dict[tuple[object, ...], Row] = {}
    for place, group in enumerate(states):
        seen = Counter[object]()
        for result in group.results:
            seen[point := (result.point, result.nominal, result.frequency)] += 1
            rows.setdefault((point, seen[point]), [None] * len(states))[place] = result
    return sorted(rows.values(), key=lambda row: next(filter(None, row)).point)


def _cells(view: View, result: Result | None, power: int) -> dict[str, str]:
    if result is None:
        return {}
    cells = result_cells(result, view.words, power)
    if "dof" in cells:
        cells["k"] += f" ({cells['dof']})"
    if result.is_missing:
        cells["error"] = cells.pop("value")
    elif not result.verdict and view.judged and result.label not in ASIDES:
        cells["verdict"] = view.words.text["no_limit"]
    return cells


def _keys(results: list[Result], indicated: bool, paired: bool) -> list[str]:
    """The columns that say something in this table."""
    decisions = [result.decision for result in results if result.decision]
    idle = {
        "nominal": not (indicated or results[0].is_check) and all(each.setting == each.nominal for each in results),
        "frequency": not any(result.frequency for result in results),
        "k": all(f"{result.k or 2:.2f}" == "2.00" for result in results),
        "probability": tables.about_95(results),
        "acceptance": paired or all(decision.acceptance == decision.tolerance for decision in decisions),
        "tur": paired or all(decision.rule != "z540-6" for decision in decisions),  # the one rule that uses it
    }
    every = column_keys(In.CERTIFICATE)
    naming = [key for key in every if key in NAMING or key in CONDITIONS]
    if idle["nominal"]:  # the setting stands in for it
        naming[naming.index("nominal")] = "setting"
    compared = ("value", "setting") if indicated else ("setting", "value")
    return [key for key in dict.fromkeys((*naming, *compared, *every)) if not idle.get(key)]


def _columns(keys: list[str], cells: list[list[dict[str, str]]], indicated: bool) -> Iterator[_Printed]:
    """Those that the states share, then those of each state. What was observed is never shared, even if it agrees."""
    observed = ("setting" if indicated else "value", "error", "verdict")
    states, own = range(len(cells[0])), []
    for key in keys:
        texts = [list(dict.fromkeys(filter(None, (each.get(key) for each in row)))) for row in cells]
        differs = key in observed or (key not in NAMING and any(len(text) > 1 for text in texts))
        if any(texts) and differs and len(states) > 1:
            own.append(key)
        elif any(texts):
            yield _Printed(key, None, [text[0] if text else "" for text in texts])
    for state in states:
        yield from (_Printed(key, state, [row[state].get(key, "") for row in cells]) for key in own)


class _Remarks:
    """Reasons, warnings and exceptions stand once under a table. A number ties each to its rows."""

    def __init__(self, view: View) -> None:
        self.view, self.words = view, view.words
        self.specified = any(result.specification for result in view.run.results)
        self.one_rule = len(summary.rules(view.run.results, view.words)) == 1
        each = [list(self._of_result(result)) for result in view.run.results]
        # What holds for every result is said once, after all tables.
        self.general = [text for text in each[0] if all(text in own for own in each)] if len(each) > 1 else []

    def of(self, rows: list[Row]) -> tuple[list[str], list[str]]:
        """Each row's marks, and the notes. One that holds for all rows needs no mark."""
        said = [self._of_row(list(filter(None, row))) for row in rows]
        uses = Counter(text for texts in said for text in texts)
        numbers = {text: str(n) for n, text in enumerate((text for text in uses if uses[text] < len(rows)), 1)}
        outside = [any(map(self.view.outside_scope, filter(None, row))) for row in rows]
        marks = []
        for texts, beyond in zip(said, outside, strict=True):
            own = [numbers[text] for text in texts if text in numbers]
            marks.append(" ".join([SCOPE_MARK, *own] if beyond else own))
        notes = [f"{SCOPE_MARK} {self.words.text['outside_scope']}"] if any(outside) else []
        notes += [text for text in uses if text not in numbers]
        return marks, notes + [f"{number}) {text}" for text, number in numbers.items()]

    def _of_row(self, results: list[Result]) -> list[str]:
        each = [[text for text in self._of_result(result) if text not in self.general] for result in results]
        texts = (
            text if all(text in other for other in each) else f"{self.words.term[result.state or '']}: {text}"
            for result, own in zip(results, each, strict=True)
            for text in own
        )
        return list(dict.fromkeys(texts))

    def _of_result(self, result: Result) -> Iterator[str]:
        yield from self.view.remarks(result)
        if decision := result.decision:
            if self.specified and not result.specification:
                yield self.words.text["own_limit"]
            if not self.one_rule or summary.general(decision.statement) != decision.statement:
                yield printable(self.words.say(decision.statement))

"""Results as tables of text, with their notes: the part of the shared view that needs no run."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from calexec.files.errors import printable
from calexec.record.results import ASIDES, INDICATION, Result
from calexec.record.results import FAILING as FAILING
from calexec.record.run import Run
from calexec.report.content import columns
from calexec.report.content.budget_lines import budget_notes, line_cells
from calexec.report.content.columns import In, result_cells
from calexec.report.content.figures import name_of
from calexec.report.content.remarks import conditions_of, untraced
from calexec.report.content.words import Words

_BUDGET_COLUMNS = ("input", "estimate", "distribution", "u", "sensitivity", "contribution", "share")
_TEXT_COLUMNS = (*columns.IN_WORDS, "input", "distribution", "first", "second", "note")
_MOST_CORRELATIONS = 30


@dataclass(frozen=True)
class Table:
    caption: str
    keys: list[str]
    headings: list[str]
    numeric: list[bool]  # by column
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)


def tabulate(
    caption: str, keys: Iterable[str], rows: Sequence[Mapping[str, str]], words: Words, notes: Iterable[str] = ()
) -> Table:
    """Columns that are empty throughout are left out."""
    used = [key for key in keys if any(row.get(key) for row in rows)]
    cells = [[row.get(key, "") for key in used] for row in rows]
    numeric = [key not in _TEXT_COLUMNS for key in used]
    return Table(caption, used, [words.column[key] for key in used], numeric, cells, list(notes))


@dataclass(frozen=True)
class Group:
    """The results of one section of the procedure, for one item in one state."""

    step: str
    item: str | None
    label: str
    results: list[Result]
    words: Words
    title: str | None = None  # the section's
    state: str | None = None  # only where the run has two
    role: str | None = None  # the item's

    @cached_property
    def cells(self) -> list[dict[str, str]]:
        return [result_cells(result, self.words) for result in self.results]

    @property
    def method(self) -> str:
        return self.words.method.get(self.step, {}).get("name", self.step)

    @property
    def caption(self) -> str:
        words = self.words
        about = (
            self.item and words.part(self.item),
            words.label.get(self.label),
            self.state and words.text[self.state],
        )
        caption = ": ".join(filter(None, (self.method, ", ".join(filter(None, about)))))
        return printable(f"{self.title} ({caption})" if self.title else caption)

    @property
    def shown(self) -> str:
        """The heading of what the item showed, or was set to."""
        read = self.role == "meter" or any(r.resolution or r.label == INDICATION for r in self.results)
        return self.words.column["indication" if read else "setting"]

    def table(self, *more_columns: str) -> Table:
        keys = [key for key in columns.keys(In.RESULTS) if key != "probability" or not about_95(self.results)]
        remarks = [(result, text) for result in self.results for text in self._remarks(result)]
        uses, notes = Counter(text for _, text in remarks), dict[str, None]()
        for result, text in remarks:
            where = (
                self.words.text["every_point"] if 1 < uses[text] == len(self.results) else name_of(result, self.words)
            )
            notes[f"{where}: {printable(self.words.say(text))}"] = None
        if self.results and self.results[0].is_check:  # no table of decisions follows
            more_columns = ("verdict",)
        table = tabulate(self.caption, (*keys, *more_columns), self.cells, self.words, notes)
        if "label" in table.keys and self.results[0].is_check:
            table.headings[table.keys.index("label")] = self.words.column["expected"]
        if "setting" in table.keys:
            table.headings[table.keys.index("setting")] = self.shown
        return table

    def _remarks(self, result: Result) -> list[str]:
        texts = result.reason, *result.warnings, *conditions_of(result, self.words), *untraced(result, self.words)
        return [text for text in dict.fromkeys(texts) if text]

    def decisions(self) -> Table | None:
        """Each rule stands under the table; where there are several, a number ties it to its rows."""
        judged = [(cells, r.decision) for cells, r in zip(self.cells, self.results, strict=True) if r.decision]
        if not judged:
            return None
        rules = [self.words.say(decision.statement) for _, decision in judged]
        rows, notes = [cells for cells, _ in judged], list(dict.fromkeys(rules))
        if len(notes) > 1:
            rows = [
                row | {"verdict": f"{row.get('verdict', '')} ({notes.index(rule) + 1})"}
                for row, rule in zip(rows, rules, strict=True)
            ]
            notes = [f"({place}) {rule}" for place, rule in enumerate(notes, 1)]
        notes = [self.words.text["rule"].format(rule=printable(rule)) for rule in notes]
        return tabulate(self.caption, columns.keys(In.DECISIONS), rows, self.words, notes)


def groups(results: Iterable[Result], words: Words, run: Run | None = None) -> list[Group]:
    """In the order of the run, but with the ratios that a step finds on the way after its main results."""
    methods = {point: method for method in (run.methods if run else ()) for point in method.points}
    roles = {part.name: part.role for part in (run.equipment if run else ())}
    adjusted = len({result.state for result in (run.results if run else ())}) > 1
    results = list(results)
    # An item that measures in one step and gives in another has two tables, even under one title.
    reading = {id(methods.get(each.point)) for each in results if each.label == INDICATION and each.point in methods}
    grouped: dict[tuple[str, str | None, str, str, str | None, bool], list[Result]] = {}
    for result in results:
        label = result.label if result.label in ASIDES else ""
        method = methods.get(result.point)
        titles = (method.section, method.title) if method else ()  # a small step's title is its result's label
        title = ": ".join(words.say(text) for text in titles if text and text != result.label)
        state = result.state if adjusted else None
        reads = roles.get(result.item or "") == "source" and id(method) in reading
        grouped.setdefault((result.step, result.item, label, title, state, reads), []).append(result)
    found = [
        Group(step, item, label, members, words, title, state, "meter" if reads else roles.get(item or ""))
        for (step, item, label, title, state, reads), members in grouped.items()
    ]
    return sorted(found, key=lambda group: group.label == "divider ratio")


def budget(result: Result, words: Words) -> Table:
    caption = ": ".join(filter(None, (printable(words.part(result.item or "")), name_of(result, words))))
    caption += f" ({words.text[result.state]})" if result.state else ""
    rows = [line_cells(line, result, words) for line in result.budget]
    return tabulate(caption, _BUDGET_COLUMNS, rows, words, budget_notes(result, words))


def correlations(results: Sequence[Result], pairs: Sequence[tuple[int, int, float]], words: Words) -> Table | None:
    if not pairs:
        return None
    strongest = sorted(sorted(pairs, key=lambda pair: -abs(pair[2]))[:_MOST_CORRELATIONS])
    rows = [
        {"first": name_of(results[i], words), "second": name_of(results[j], words), "r": words.number(f"{r:.3f}")}
        for i, j, r in strongest
    ]
    fewer = words.text["fewer_correlations"].format(shown=len(rows), total=len(pairs))
    notes = [fewer] if len(rows) < len(pairs) else []
    return tabulate(words.heading["correlations"], ("first", "second", "r"), rows, words, notes)


def meaning(steps: Iterable[str], words: Words) -> list[str]:
    """What no report may leave out: the sign convention, and what these methods' values mean."""
    methods = (words.method.get(step, {}) for step in dict.fromkeys(steps))
    return [words.text["sign"], *(f"{method['name']}: {method['note']}" for method in methods if "note" in method)]


def explanations(results: Sequence[Result], words: Words) -> list[str]:
    """The meaning of the results, and of their uncertainty."""
    coverage = [words.text["coverage"]]
    if about_95(results):
        coverage.append(words.text["coverage_95"])
    if any(result.dof is not None and f"{result.k or 2:.2f}" != "2.00" for result in results):
        coverage.append(words.text["student"])
    return [*meaning((result.step for result in results), words), " ".join(coverage), words.text["rounding"]]


def about_95(results: Iterable[Result]) -> bool:
    return all(result.probability is None or 0.94 <= result.probability <= 0.96 for result in results)

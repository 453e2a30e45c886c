"""A stored result beside today's. An erratum tells by their difference whether it applies, so no model needs to."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from calexec.compat.consistency import same_figure
from calexec.evaluation.audit import printed_differently
from calexec.evaluation.evaluation import Evaluation
from calexec.phrase import Phrase
from calexec.program.step import Task, parts_used
from calexec.record.results import BudgetLine, Result
from calexec.record.run import Run

Arguments = Iterable[str | tuple[str, ...]]  # for each time that an erratum applies, those of its reason


@dataclass(frozen=True)
class Change:
    """A stored result that today's code gives differently, or no longer gives."""

    stored: Result
    today: Result | None
    evaluation: Evaluation
    run: Run

    @property
    def task(self) -> Task:
        return self.evaluation.program.tasks[self.stored.point]

    @property
    def tasks(self) -> list[Task]:
        """Its own, and all that it builds on."""
        program = self.evaluation.program
        return [program.tasks[index] for index in sorted(program.needs([self.task.index]) | {*self.task.sources})]

    @property
    def parts(self) -> list[str]:
        return parts_used(task.step for task in self.tasks)

    @property
    def has_number(self) -> bool:
        return self.today is not None and self.today.value is not None

    @cached_property
    def shows(self) -> bool:
        """Whether a printed digit or the verdict differs."""
        return bool(printed_differently(self.stored, self.today))

    def differing(self, words: str) -> list[str]:
        """The parts whose lines with these words differ in number or in size."""
        return [part for part in self.parts if self.has_number and _sizes_differ(*self.lines(part, words))]

    def lines(self, part: str, words: str = "") -> tuple[list[BudgetLine], list[BudgetLine]]:
        """Those about this part that have these words in their name: as stored, and today."""

        def chosen(result: Result | None) -> list[BudgetLine]:
            names = ((line, f" {line.input}") for line in (result.budget if result else ()))
            return [line for line, name in names if f" {part} " in name and words in name.partition(f" {part} ")[2]]

        return chosen(self.stored), chosen(self.today)

    def gained(self, words: str) -> list[str]:
        """The parts that have more such lines today."""
        return [part for part in self.parts if self._more_lines(part, words) > 0]

    def lost(self, words: str) -> list[str]:
        return [part for part in self.parts if self.has_number and self._more_lines(part, words) < 0]

    def _more_lines(self, part: str, words: str) -> int:
        stored, today = self.lines(part, words)
        return len(today) - len(stored)

    def resized(self, words: str) -> list[str]:
        """The parts that have such a line as before, with another estimate or u."""
        return [part for part in self.parts if any(differ(*pair) for pair in by_name(*self.lines(part, words)))]

    @property
    def on_another_range(self) -> list[str]:
        """The parts that today are warned of for that."""
        return [str(each.arguments[0]) for each in self.warned("on another range than that of its certificate")]

    @property
    def on_several_days(self) -> bool:
        return len({segment.began.date() for segment in self.evaluation.fold.segments}) > 1

    def warned(self, key: str) -> list[Phrase]:
        """Today's warnings of this kind."""
        warnings = self.today.warnings if self.today else ()
        return [each for each in warnings if isinstance(each, Phrase) and key in each.key]


def by_name(stored: Iterable[BudgetLine], today: Iterable[BudgetLine]) -> list[tuple[BudgetLine, BudgetLine]]:
    """Lines of the same name, as from several points, are paired in their order."""
    namesakes: dict[str, list[BudgetLine]] = {}
    for line in today:
        namesakes.setdefault(line.input, []).append(line)
    return [(line, namesakes[line.input].pop(0)) for line in stored if namesakes.get(line.input)]


def differ(stored: BudgetLine, today: BudgetLine, within: float = 1e-7) -> bool:
    return not (same_figure(stored.u, today.u, within) and same_figure(stored.estimate, today.estimate, within))


def sizes(lines: Iterable[BudgetLine]) -> set[str]:
    return {f"{line.estimate:.7e} {line.u:.7e}" for line in lines}


def once(applies: object) -> Arguments:
    return [()] if applies else []


def _sizes_differ(stored: list[BudgetLine], today: list[BudgetLine]) -> bool:
    return len(stored) != len(today) or sizes(stored) != sizes(today)


def no_basis(change: Change) -> Arguments:
    if change.stored.value is None or change.has_number:
        return []
    at_point = (each for each in change.run.results if each.point == change.stored.point and each.reason)
    return [str(each.reason) for each in at_point if change.today in (None, each)][:1]


class Erratum(NamedTuple):
    reason: Phrase  # with blanks for its arguments
    applies: Callable[[Change], Arguments]
    last_resort: bool = False  # it leaves no mark in the budget, so it is named only where no other is

"""Which results count, as found and as left. The others become amendments, so that nothing leaves the record."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial

from calexec.budget.rounding import format_si
from calexec.evaluation.fold import Attempt, Fold, Intervention, RedoBegun
from calexec.phrase import Phrase, joined
from calexec.program.program import Program
from calexec.record.items import Owners
from calexec.record.results import FAILING, Result
from calexec.record.run import Amendment
from calexec.standards.series_names import series_name
from calexec.standards.worksheet import Observed

_MOST_READINGS = 10  # of a withdrawn series; the journal has them all


class Standing:
    """Follows the fold's history with the `results`, which are by the line of their attempt."""

    def __init__(self, program: Program, fold: Fold, results: Mapping[int, Sequence[Result]], owners: Owners) -> None:
        self.amendments: list[Amendment] = []
        self._program, self._owners = program, owners
        self._first_segment = fold.segments[0]
        self._operator = program.job.operator or "not named"
        self._adjusted: set[str] = set()
        self._as_found: dict[int, list[Result]] = {}  # by task. Once an item is adjusted, these never change
        self._current: dict[int, list[Result]] = {}
        for entry in fold.history:
            match entry:
                case Attempt():
                    self._measured(entry, results[entry.line])
                case RedoBegun() if entry.redo.as_left:
                    self._adjust(entry)
                case Intervention():
                    self._intervene(entry)

    def counting(self) -> list[tuple[Result, str | None]]:
        """Each with its state: first all that are from before any adjustment, then all as left."""
        first: list[tuple[Result, str | None]] = []
        left: list[tuple[Result, str | None]] = []
        for task in sorted({*self._as_found, *self._current}):
            found = [(result, "as-found") for result in self._as_found.get(task, ())]
            current = self._current.get(task, ())
            untouched = [(each, self._program.job.state) for each in current if not self._was_adjusted(each)]
            first += self._by_item(task, [*found, *untouched])
            left += self._by_item(task, [(each, "as-left") for each in current if self._was_adjusted(each)])
        return first + left

    def _by_item(self, index: int, pairs: list[tuple[Result, str | None]]) -> list[tuple[Result, str | None]]:
        """Items that were measured or adjusted apart go back into the step's order."""
        task = self._program.tasks[index]
        places = {item: place for place, item in enumerate(task.step.items_at(task.point))}
        if len({(result.attempt, state) for result, state in pairs}) > 1:
            pairs.sort(key=lambda pair: places.get(pair[0].item or "", 0))
        return pairs

    def _was_adjusted(self, result: Result) -> bool:
        return not self._adjusted.isdisjoint(self._owners(result))

    def _take_out(self, task: int, chosen: Callable[[Result], bool]) -> tuple[Result, ...]:
        results = self._current.get(task, [])
        self._current[task] = [result for result in results if not chosen(result)]
        return tuple(filter(chosen, results))

    def _measured(self, attempt: Attempt, results: Sequence[Result]) -> None:
        segment, redo = attempt.segment, attempt.segment.redo
        untouched: set[str | None] = {*self._program.items_left_out(attempt.task, segment.items)}
        if segment is not self._first_segment:  # a failure stands until it is measured again
            failed = {each.item for each in self._current.get(attempt.task, ()) if each.verdict in FAILING}
            untouched |= failed - {each.item for each in results if each.value is not None or each.verdict}

        def is_replaced(result: Result) -> bool:
            return result.item not in untouched

        if attempt.done is None and any(map(is_replaced, self._current.get(attempt.task, ()))):
            return  # what was stopped half-way replaces nothing
        replaced = self._take_out(attempt.task, is_replaced)
        self._current[attempt.task] += filter(is_replaced, results)
        if replaced and segment is not self._first_segment:
            if redo and attempt.task in redo.points:
                why = redo.reason or Phrase("measured as left")
            else:
                why = Phrase("the resumed run needs this point")
            self.amendments.append(
                Amendment(
                    kind="replaced",
                    point=attempt.task,
                    what=Phrase("Measured again"),
                    who=segment.who or self._operator,
                    when=segment.began,
                    why=why,
                    results=replaced,
                    line=attempt.last_line,
                )
            )

    def _adjust(self, begun: RedoBegun) -> None:
        """Set the items' results aside as found. Any from after an earlier adjustment no longer count."""
        redo, items = begun.redo, set(begun.redo.items or self._owners.items)
        who, when = redo.who or self._operator, datetime.fromisoformat(redo.time)
        amendment = partial(Amendment, who=who, when=when, line=begun.line)
        what = Phrase("Adjusted, and measured as left")
        self.amendments.append(
            amendment(kind="adjusted", point=None, what=what, why=redo.reason, items=tuple(redo.items or ()))
        )
        for task in sorted(self._current):
            before = self._take_out(task, lambda result: not items.isdisjoint(self._owners(result)))
            self._as_found.setdefault(task, []).extend(result for result in before if not self._was_adjusted(result))
            if outdated := tuple(filter(self._was_adjusted, before)):
                self.amendments.append(
                    amendment(
                        kind="replaced" if task in redo.points else "withdrawn",
                        point=task,
                        what=Phrase("Measured before the last adjustment"),
                        why=redo.reason or Phrase("adjusted again"),
                        results=outdated,
                    )
                )
        self._adjusted |= items

    def _intervene(self, entry: Intervention) -> None:
        event, lines = entry.event, {attempt.line for attempt in entry.attempts}
        when = datetime.fromisoformat(event.time)
        amendment = partial(Amendment, kind=event.action, who=event.who, when=when, why=event.why, line=entry.line)
        before = len(self.amendments)
        for attempt in entry.attempts:
            if results := self._take_out(attempt.task, lambda result: result.attempt in lines):
                self.amendments.append(amendment(point=attempt.task, what=event.what, results=results))

        series = [*entry.series.items(), *(each for attempt in entry.attempts for each in attempt.series.items())]
        readings = joined("; ", (_readings(label, observed) for label, observed in series if observed.values))
        if readings or len(self.amendments) == before:
            what = Phrase("{}. Withdrawn: {}", event.what, readings) if readings else event.what
            point = min((attempt.task for attempt in entry.attempts), default=entry.task)
            self.amendments.append(amendment(point=point, what=what))


def in_state(result: Result, state: str | None) -> Result:
    return result if result.state == state else replace(result, state=state)


def _readings(label: str, series: Observed) -> str:
    shown = [format_si(value, series.facts["unit"], 10) for value in series.values[:_MOST_READINGS]]
    listed, more = joined(", ", shown), len(series.values) - len(shown)
    listed = Phrase("{} and {} more", listed, more) if more else listed
    return joined(" ", (series.facts["meter"], series_name(label), listed))

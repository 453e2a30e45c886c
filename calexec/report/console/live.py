"""A run as it goes, on stderr: each result as it comes, and on a terminal a progress bar."""

import sys
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from types import TracebackType
from typing import Self

from calexec import progress
from calexec.budget.rounding import format_si
from calexec.events import (
    Amended,
    Answered,
    Asked,
    Event,
    Identified,
    Noted,
    Notice,
    PointBegun,
    PointDone,
    Reading,
    Retried,
    SeriesEnded,
    Waiting,
    Warned,
)
from calexec.record.results import Result
from calexec.report.console.screen import Colour, Line, Screen
from calexec.report.content import columns
from calexec.report.content.columns import In, result_cells
from calexec.report.content.figures import name_of
from calexec.report.content.plan import Plan, clock_time
from calexec.report.content.words import Words

_BAR = 10
_COLOURS: dict[str | None, Colour] = {"pass": "green", "conditional-fail": "red", "fail": "red"}
_HINT = "At any prompt: help, back, retry, skip, stop. In between, any key but Enter pauses after the point."


@dataclass(frozen=True)
class Watched:
    """What a display may ask of a run."""

    plan: Plan
    total: int  # of the procedure's points
    name: Callable[[int], str]
    results: Callable[[int], Sequence[Result]]  # of a point that is done
    outputs: Callable[[], Sequence[str]]  # those that are on
    pausing: Callable[[], bool]
    virtual: bool  # the clock and the operator are simulated
    attended: bool


def result_line(result: Result, words: Words, with_item: bool = False) -> Line:
    cells = result_cells(result, words)
    name = f"{result.item}, {name_of(result, words)}" if with_item else name_of(result, words)
    figures = [f"{key} {cells[key]}" for key in columns.keys(In.BRIEF) if key in cells and result.value is not None]
    if result.decision and result.error is not None and (limit := result.decision.tolerance[result.error > 0]):
        figures += [f"{abs(100 * result.error / limit):.0f} % of tolerance"] if result.error / limit >= 0 else []
    said = result.reason or ", ".join(figures)
    verdict = cells.get("verdict", "NO RESULT" if result.is_missing else "").upper()
    return [
        (f"  => {name}: {said}{'  ' * bool(verdict and said)}", ""),
        (verdict, _COLOURS.get(result.verdict, "yellow")),
    ]


class Progress:
    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._quiet = True  # no live line: before the run, and at a prompt
        self._bar_left = False  # above this point's first prompt
        self._doing = ""
        self._count = 0
        self._units: dict[str, str] = {}
        self._done: dict[int, int] = {}  # the number of each point's results
        self._due = self._wait_ends = self._t = 0.0  # on the run's clock
        self._heard = time.monotonic()
        self._borrowed = ExitStack()

    def __enter__(self) -> Self:
        self._screen = Screen(self._last_line)
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._screen.close()
        self._borrowed.close()

    def follow(self, run: Watched) -> Callable[[Event], None]:
        self._run, self._words = run, Words()
        self._borrowed.enter_context(progress.lent())
        self._expected = sum(count for _, count in run.plan.points.values())
        self._due = run.plan.duration
        if self._live and run.attended:
            self._screen.add([(_HINT, "dim")])
        return self._show

    def _show(self, event: Event) -> None:
        self._t, self._heard, add, run = event.t, time.monotonic(), self._screen.add, self._run
        match event:
            case PointBegun(index):
                self._quiet = False
                self._due = self._t + run.plan.duration - run.plan.starts.get(index, 0.0)
                self._doing, self._bar_left = "", False
                left = "" if self._live else f" ({clock_time(self._due - self._t)} left)"
                add(f"[{index + 1}/{run.total}] {run.name(index)}{left}")
            case Identified() if event.reply and not run.virtual:
                add(f"{event.name}: {event.reply}")
            case Waiting(seconds, why):
                self._doing, self._wait_ends = why, self._t + seconds
                if not self._live and seconds >= 60:
                    add(f"  {why} for {clock_time(seconds)}")
            case Noted(label, {"unit": unit}):
                self._units[label], self._count = unit, 0
            case Reading(label, value) if self._live:
                self._count += 1
                self._doing = f"{format_si(value, self._units[label], 8)} ({label}, reading {self._count})"
            case SeriesEnded() if event.mean is not None and not run.virtual:
                add(f"  {event.labels[0]}: {format_si(event.mean, event.unit or '', 8)}")
            case Asked() if run.virtual:
                add(f"  simulated operator: {event.text}", *(f"    {line}" for line in event.detail))
            case Asked():
                self._quiet, self._asked = True, self._t
                if self._live and not self._bar_left:
                    self._bar_left = True
                    add(self._bar(self._t))
                self._screen.flush()
            case Answered() if not run.virtual:
                self._quiet, self._due = False, self._due + self._t - self._asked
            case Retried():
                add(f"  {event.error} Starting this point again (try {event.attempt}).")
            case Warned() | Notice():
                add(f"  {event.text}")
            case Amended():
                self._done |= dict.fromkeys(event.points, 0)
                add([(f"  On the record, as {event.action}: {event.what}.".replace("..", "."), "yellow")])
            case PointDone(index):
                results = run.results(index)
                several = len({result.item for result in results if result.quantity != "ratio"}) > 1
                self._done[index] = len(results)
                add(*(result_line(result, self._words, several) for result in results))

    def _bar(self, now: float) -> Line:
        done = sum(self._done.copy().values())
        total = max(self._expected, done)
        filled = _BAR * done // max(total, 1)
        text = f"] {done}/{total} results | {clock_time(self._due - now)} left"
        return [("  [", ""), ("#" * filled, "green"), ("-" * (_BAR - filled), "dim"), (text, "")]

    def _last_line(self) -> Line:
        if slow := progress.status():  # such as Monte Carlo, after the last point
            return [(slow, "")]
        return () if self._quiet else self._status()

    def _status(self) -> Line:
        now = self._t + (0.0 if self._run.virtual else time.monotonic() - self._heard)
        doing = f"{self._doing} {clock_time(self._wait_ends - now)}" if self._wait_ends > now else self._doing
        live = ", ".join(self._run.outputs())
        return [
            *self._bar(now),
            (" | ", ""),
            (f"ON: {live}", "red") if live else ("outputs off", "dim"),
            (" | will pause" if self._run.pausing() else "", "yellow"),
            (f" | {doing or 'working'}", ""),
        ]

"""What happened in a run: its events, folded into segments and attempts. This is plain data, and knows no model.

A live run and a journal that is read again go through the same fold, so the two cannot differ.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time

from calexec.events import (
    AmbientRead,
    Amended,
    Answered,
    Asked,
    BalanceTried,
    Connected,
    Ended,
    Event,
    Identified,
    ItemDropped,
    LimitStated,
    Noted,
    PointBegun,
    PointDone,
    PointStopped,
    Reading,
    Recomputed,
    Redone,
    Resumed,
    Started,
    Warned,
)
from calexec.phrase import Phrase
from calexec.record.run import AmbientReading, Leads
from calexec.standards.worksheet import Observed

BEFORE_THE_TASKS = -1  # in place of a task's index, as for the inspection


@dataclass(eq=False, kw_only=True)
class Segment:
    """A run's start, a `resume` or a `redo`, up to where it ended or was killed."""

    line: int = 0  # of the journal
    began: datetime
    who: str | None = None  # None at the start, where the job says it
    named: bool = False  # `who` was typed for this segment
    override: str | None = None  # the reason under which a standard may be used beyond its certificate
    overrides: Sequence[str] = ()  # each rule that its preflight set aside, with the reason
    void: Sequence[str] = ()  # the standards whose certificate had been withdrawn or replaced
    typed: Mapping[str, str] = field(default_factory=dict)  # the ambient figures that were given with it
    warnings: Sequence[Phrase] = ()  # for each of its results
    redo: Redone | None = None  # the one that it begins, or goes on with
    log: list[AmbientReading] = field(default_factory=list)
    answers: dict[tuple[int, str], str] = field(default_factory=dict)  # by task and question
    end: Ended | None = None
    elapsed: float = 0.0  # seconds from the run's start to its last event
    called_off: bool = False  # a `redo` that was refused at the bench, say for an instrument that is off

    @property
    def items(self) -> Sequence[str] | None:
        """Those that it measures. None stands for all."""
        return self.redo.items if self.redo else None


@dataclass(eq=False)
class Attempt:
    """One try at one task."""

    line: int
    task: int
    segment: Segment
    series: dict[str, Observed] = field(default_factory=dict)
    balances: dict[str, list[BalanceTried]] = field(default_factory=dict)
    limits: list[LimitStated] = field(default_factory=list)
    warnings: list[Phrase] = field(default_factory=list)
    dropped: dict[str, ItemDropped] = field(default_factory=dict)
    done: PointDone | None = None  # None if the operator stopped within it
    last_line: int = 0  # at which it was finished

    @property
    def skipped(self) -> bool:
        return bool(self.done and self.done.skipped)


@dataclass(frozen=True)
class RedoBegun:
    """A `redo` changes nothing until it reaches its first point."""

    line: int
    redo: Redone


@dataclass(frozen=True)
class Intervention:
    """The operator took something back, accepted it or left it out."""

    line: int
    event: Amended
    task: int | None  # the one in hand
    series: Mapping[str, Observed]  # whole ones of that task, which no longer count
    attempts: Sequence[Attempt]  # finished ones, which no longer count


class Fold:
    def __init__(self, task_count: int, events: Iterable[Event] = ()) -> None:
        self.lines = 0
        self.simulated = True  # as a rehearsal and a trial are
        self.segments: list[Segment] = []
        self.history: list[Attempt | RedoBegun | Intervention] = []  # an attempt enters as it is finished
        self.latest: dict[int, Attempt] = {}  # by task: the finished one that stands, since the last adjustment
        self.first_planned: Sequence[int] = range(task_count)  # the tasks that the run began with
        self.planned = set(self.first_planned)  # and those that a redo added
        self.owed = set(self.planned)
        self.left_out: Sequence[int] = ()  # optional tasks that the bench could not do
        self.identities: dict[str, tuple[str, str | None]] = {}  # each instrument's model and serial number
        self.hookups: list[tuple[int, tuple[str, ...]]] = []  # each with the task that was measured under it
        self.leads: dict[str, Leads] = {}  # by the line of a hook-up
        self.wired: object = None  # the connections as last confirmed; None while they are being changed
        self.wired_by: int | None = None  # the task that asked for them
        self._announced: Redone | None = None  # a redo that has not reached its first point
        for event in events:
            self(event)

    @classmethod
    def off_the_record(cls, task_count: int, today: date) -> "Fold":
        """For a rehearsal or a trial, whose events have no opening."""
        fold = cls(task_count)
        fold._open(Segment(began=datetime.combine(today, time())))
        return fold

    @property
    def counting(self) -> list[Segment]:
        """The segments, less any `redo` that was called off. That leaves the run as finished as it was."""
        return [segment for segment in self.segments if not segment.called_off]

    @property
    def end(self) -> Ended | None:
        return self.counting[-1].end if self.segments else None

    @property
    def completed(self) -> bool:
        return self.end is not None and self.end.status == "completed"

    @property
    def left_safe(self) -> bool:
        """Whether it last stopped with its outputs confirmed off, or has not reached an instrument."""
        return self.end.safe if self.end else not self.identities

    @property
    def answers(self) -> dict[tuple[int, str], str]:
        """The latest to each question."""
        return {key: answer for segment in self.segments for key, answer in segment.answers.items()}

    @property
    def attempts(self) -> list[Attempt]:
        return [entry for entry in self.history if isinstance(entry, Attempt)]

    def __call__(self, event: Event) -> None:
        self.lines += 1
        match event:
            case Started():
                self._start(event)
            case Resumed():
                self._go_on(event)
            case AmbientRead(when, temperature, humidity, outside=None):
                self.segments[-1].log.append(AmbientReading(datetime.fromisoformat(when), temperature, humidity))
            case Identified(name, model, serial):
                self.identities.setdefault(name, (model, serial))
            case PointBegun(task):
                self._begin(task)
            case PointDone(task):
                self.in_hand.done = event
                self.owed.discard(task)
                self._finish(task)
            case PointStopped(task):
                if task not in self.latest or not self.latest[task].done:  # the levels that it finished stand for now
                    self._finish(task)
            case Amended():
                self._intervene(event)
            case Ended():
                self._end(event)
            case _:
                self._observe(event)
        self.segments[-1].elapsed = event.t
        if isinstance(event, Started | Resumed | Ended | Amended | Recomputed):
            self.last_time = datetime.fromisoformat(event.time)

    def _start(self, event: Started) -> None:
        if event.points is not None:
            self.first_planned, self.planned, self.owed = event.points, set(event.points), set(event.points)
        self.left_out = event.left_out or ()
        began = datetime.fromisoformat(event.time)
        self.simulated, void = event.simulated, event.void or ()
        self._open(Segment(line=self.lines, began=began, override=event.override, overrides=event.overrides, void=void))

    def _go_on(self, event: Resumed) -> None:
        if isinstance(event, Redone):
            self._announced, self.owed = event, set(event.points)
        segment = Segment(
            line=self.lines,
            began=datetime.fromisoformat(event.time),
            who=event.who,
            named=bool(event.named),
            override=event.override,
            overrides=event.overrides,
            void=event.void or (),
            typed=event.flags or {},
            warnings=event.warnings or (),
            redo=event if isinstance(event, Redone) else self.counting[-1].redo,
        )
        self._open(segment)

    def _open(self, segment: Segment) -> None:
        self.segments.append(segment)
        self.in_hand = Attempt(self.lines, BEFORE_THE_TASKS, segment)

    def _begin(self, task: int) -> None:
        """Begin an attempt. Whatever an unfinished one observed no longer counts."""
        if redo := self._announced:
            self._announced = None
            self.planned.update(redo.points)
            self.history.append(RedoBegun(self.lines, redo))
            if redo.as_left:
                self.latest.clear()
        self.in_hand = Attempt(self.lines, task, self.segments[-1])

    def _finish(self, task: int) -> None:
        self.in_hand.last_line = self.lines
        self.latest[task] = self.in_hand
        self.history.append(self.in_hand)
        self.in_hand = Attempt(self.lines, task, self.segments[-1])

    def _observe(self, event: Event) -> None:
        attempt = self.in_hand
        match event:
            case Reading(label, value):
                attempt.series[label].times.append(event.t)
                attempt.series[label].values.append(value)
            case Noted(label, facts):
                attempt.series.setdefault(label, Observed()).facts.update(facts, t=event.t)
            case BalanceTried(label):
                attempt.balances.setdefault(label, []).append(event)
            case LimitStated():
                attempt.limits.append(event)
            case Warned(text):
                attempt.warnings.append(text)
            case ItemDropped(item):
                attempt.dropped.setdefault(item, event)
            case Asked("connect" | "load"):
                self.wired, self.wired_by = None, attempt.task
            case Connected(lines, connections):
                self.hookups.append((attempt.task, tuple(lines)))
                if connections is not None:
                    self.wired, self.wired_by = connections, attempt.task
                    self.leads |= {line: Leads(**data) for line, data in zip(lines, connections, strict=False)}
            case Answered("text" | "number" | "confirm", text, answer):
                self.segments[-1].answers[attempt.task, text] = answer

    def _intervene(self, event: Amended) -> None:
        attempt, whole_series = self.in_hand, {}
        for label in event.series:
            if event.place is None:
                whole_series[label] = attempt.series.pop(label, Observed())
                attempt.balances.pop(label, None)
            else:
                del attempt.series[label].values[event.place], attempt.series[label].times[event.place]
        finished = [self.latest.pop(task) for task in event.points if task in self.latest]
        self.owed.update(event.points)
        task = None if attempt.task == BEFORE_THE_TASKS else attempt.task
        self.history.append(Intervention(self.lines, event, task, whole_series, finished))

    def _end(self, event: Ended) -> None:
        self.segments[-1].end = event
        if self._announced and event.status == "error" and event.safe:
            for segment in self.segments:
                segment.called_off |= segment.redo is self._announced
            self._announced, self.owed = None, set()

"""Every kind of event in a run. These types are the journal's format: a line holds `event`, `t` and the fields.

A field that defaults to None is left out while it is None. A field that holds phrases is written in English, with
their keys and arguments under `phrases`. Stored runs must open in every later release, so a new field needs a default.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, ClassVar, Literal

from calexec.phrase import Phrase, decode, encode

FORMAT = 3
ACCEPTED = "accepted"  # the label of a note that the operator accepted an implausible reading

Status = Literal["completed", "error", "interrupted"]
Action = Literal["withdrawn", "accepted", "skipped", "repeated"]
Line = dict[str, Any]  # an event as JSON

_KINDS: dict[str, type["Event"]] = {}


@dataclass
class Event:
    kind: ClassVar[str]
    t: float = field(default=0.0, kw_only=True)  # seconds since the run began; the stream sets it

    def __init_subclass__(cls, kind: str) -> None:
        cls.kind, _KINDS[kind] = kind, cls


Emit = Callable[[Event], None]
Subscriber = Callable[[Event], None]


@dataclass(kw_only=True)
class Started(Event, kind="started"):
    """The journal's first line."""

    format: int = FORMAT
    run: str  # the name that its folder was given
    uid: str | None = None  # random, so that no two runs begin with the same line
    version: str
    time: str  # ISO 8601, with its offset
    simulated: bool
    twin: bool  # simulated in this process, not by `calexec sim`
    seed: int
    monte_carlo: int | None
    inputs: dict[str, dict[str, str]]  # each input file's copy and hash
    flags: dict[str, str]  # what the command line added to the job
    override: str | None  # the reason for setting rules aside
    overrides: Sequence[str]  # the rules that were
    points: Sequence[int] | None = None  # the tasks to do, if those are not all
    left_out: Sequence[int] | None = None  # optional tasks that the bench could not do
    bench_folder: str | None = None  # where a resumed run finds the ambient logger
    registers: Sequence[str] | None = None  # the folders of its standards' certificates that have a register
    void: Sequence[str] | None = None  # the standards that are used although their certificate has been ended
    day: str | None = None  # from which the bench's relative dates were counted, if that is not the day of `time`


@dataclass(kw_only=True)
class Resumed(Event, kind="resumed"):
    """A stopped run goes on."""

    version: str
    time: str
    override: str | None  # the reason under which a standard may be used beyond its certificate
    overrides: Sequence[str]
    torn: str  # a last line that a crash cut short
    who: str | None = None
    named: bool | None = None  # `who` was typed for this, and is no login name
    flags: dict[str, str] | None = None  # ambient figures that hold from here on
    warnings: Sequence[Phrase] | None = None  # for each result that is measured from here on
    void: Sequence[str] | None = None


@dataclass(kw_only=True)
class Redone(Resumed, kind="redo"):
    """A finished run does these tasks again. Their results replace the earlier ones, or follow them as left."""

    points: Sequence[int]
    reason: str | None
    as_left: bool
    items: Sequence[str] | None = None  # those to measure, and as left those that were adjusted. None: all


@dataclass
class Identified(Event, kind="identified"):
    """An instrument said who it is."""

    name: str
    model: str
    serial: str | None
    reply: str


@dataclass
class Found(Event, kind="found"):
    """Settings of an instrument that bear on its readings, and that were read back from it."""

    name: str
    settings: Mapping[str, str]


@dataclass
class PointBegun(Event, kind="point"):
    """An attempt at a task begins. Whatever an unfinished attempt observed no longer counts."""

    index: int


@dataclass
class Asked(Event, kind="action"):
    """The operator is asked to do or to read something."""

    verb: str
    text: str
    detail: Sequence[str]


@dataclass
class Answered(Event, kind="answer"):
    """What the operator typed."""

    verb: str
    text: str
    answer: str


@dataclass
class Connected(Event, kind="hookup"):
    """The hook-up under which the point is measured."""

    lines: Sequence[str]
    connections: Sequence[Mapping[str, Any]] | None = None  # only where the leads were changed


@dataclass
class OutputSet(Event, kind="output"):
    """A source is about to give this."""

    source: str
    level: float
    unit: str
    frequency: float


@dataclass
class LimitStated(Event, kind="limit"):
    """A calibrator gave its own specification for this setting."""

    source: str
    level: float
    unit: str
    frequency: float
    limit: float
    days: int  # after its calibration, for which that holds


@dataclass
class ItemDropped(Event, kind="dropped"):
    """One of several items gets no number at this point. The others go on."""

    item: str
    reason: Phrase
    overload: bool = False  # which fails the point


@dataclass
class AmbientRead(Event, kind="ambient"):
    """A reading of the bench's ambient logger."""

    time: str  # by the logger's clock
    temperature: float
    humidity: float | None = None
    outside: bool | None = None  # the limits were broken by then, so no result stands under it


@dataclass
class Waiting(Event, kind="wait"):
    """A wait begins."""

    seconds: float
    why: str


@dataclass
class Noted(Event, kind="note"):
    """Facts for the step's model, such as a setting, or the meter and range of a series."""

    label: str
    facts: dict[str, Any]


@dataclass
class Reading(Event, kind="reading"):
    """One reading of a series."""

    label: str
    value: float


@dataclass
class SeriesEnded(Event, kind="series"):
    """These series are whole, and the instruments confirmed their state."""

    labels: Sequence[str]
    mean: float | None = None  # of the first
    unit: str | None = None


@dataclass
class BalanceTried(Event, kind="balance"):
    """One setting of a balance, and the relative difference that remained."""

    label: str
    setting: float
    remainder: float


@dataclass
class Warned(Event, kind="warning"):
    """A warning that goes with the point's results."""

    text: Phrase


@dataclass
class Notice(Event, kind="notice"):
    """Something that the operator should know, and that bears on no result."""

    text: str


@dataclass
class Retried(Event, kind="retry"):
    """A point starts again after a fault on a link."""

    index: int
    attempt: int
    error: str


@dataclass
class PointDone(Event, kind="done"):
    """A task is finished, and its results follow from what it observed."""

    index: int
    failed: Phrase | None = None  # why it has no number
    skipped: bool | None = None
    by_item: bool | None = None  # the item's own behaviour left it without one


@dataclass
class PointStopped(Event, kind="stopped"):
    """The operator stopped within a task. It is still owed, but the levels that it finished stand until then."""

    index: int


@dataclass(kw_only=True)
class Amended(Event, kind="amended"):
    """The operator took something back, accepted it, or left it out. What is named here no longer counts."""

    action: Action
    what: str
    who: str
    time: str
    why: str | None = None
    series: Sequence[str] = ()  # of the point in hand
    place: int | None = None  # only this reading of them, from 0
    points: Sequence[int] = ()  # finished tasks, which are owed again


@dataclass
class Ended(Event, kind="ended"):
    """The run ended or stopped, and the outputs were switched off."""

    status: Status
    message: str | None
    time: str
    safe: bool  # every source was confirmed off


@dataclass(kw_only=True)
class Stored(Event, kind="stored"):
    """The results of the lines before this one were written to a file."""

    file: str
    sha256: str
    version: str  # of the calexec that computed them
    summary: str  # the digest of the `results.json` that goes with them
    kept: dict[str, str] | None = None  # the copy of an earlier release's `results.json`, and its hash


@dataclass(kw_only=True)
class Recomputed(Stored, kind="recomputed"):
    """These stored results adopt figures that were computed anew. Nothing was measured."""

    who: str
    time: str
    reason: str


def to_line(event: Event) -> Line:
    line: Line = {"event": event.kind}
    phrases = {}
    for name, value in vars(event).items():
        if value is not None or event.__dataclass_fields__[name].default is not None:
            line[name] = value
        if isinstance(value, Phrase):
            phrases[name] = encode(value)
        elif isinstance(value, tuple | list) and any(isinstance(each, Phrase) for each in value):
            phrases[name] = [encode(each) for each in value]
    return line | {"phrases": phrases} if phrases else line


def from_line(line: Line) -> Event:
    fields = dict(line)
    for name, data in fields.pop("phrases", {}).items():
        fields[name] = decode(data) if isinstance(fields[name], str) else [decode(each) for each in data]
    return _KINDS[fields.pop("event")](**fields)


def now() -> datetime:
    return datetime.now().astimezone()


def timestamp() -> str:
    """The present, as an event's `time` has it."""
    return now().isoformat(timespec="seconds")

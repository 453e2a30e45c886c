"""A run as it is stored: all that any report may know.

These types are the format of the stored results, which every later release must open. So a new field needs a default.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path
from typing import Literal

from calexec.events import Status
from calexec.files.models.job import Ambient, Job, Laboratory
from calexec.record.results import Result

INSPECTION = "Has the item passed its inspection and function check?"


@dataclass(frozen=True)
class EquipmentUsed:
    name: str
    description: str | None
    model: str | None
    serial: str | None
    is_item: bool
    certificate: str | None = None  # the number; this and the following only where the results rely on it
    laboratory: str | None = None
    calibrated: date | None = None
    due: date | None = None
    specification: str | None = None  # the title
    is_standard: bool = False  # a step names it as its standard, or the results rely on it
    role: str | None = None  # an instrument's role, or a passive part's kind
    identified: bool = False  # the instrument itself gave its serial number
    assumed: tuple[str, ...] = ()  # by its specification, and not checked
    practices: tuple[str, ...] = ()  # what the lab says that it does, for tighter limits


@dataclass(frozen=True)
class MethodUsed:
    kind: str  # the step's kind
    title: str | None  # the procedure's own words for it
    points: tuple[int, ...]  # matches Result.point
    hookups: tuple[tuple[str, ...], ...]  # each hook-up as lines of text
    wiring: str | None = None  # the procedure's own note on leads, guard and earth
    parts: tuple[str, ...] = ()  # the names that the step itself gives
    section: str | None = None  # the title of a `repeat` around it


@dataclass(frozen=True)
class Leads:
    """One connection of a hook-up, as the journal has it."""

    ports: Sequence[Sequence[str]]  # each is a part and its terminals
    series: bool = False
    crossed: bool = False  # HI and LO are swapped at the first port
    four_wire: bool = False
    posts: Sequence[str] = ()  # by port
    wire: str | None = None


@dataclass(frozen=True)
class Series:
    """Readings under one label, in one point."""

    point: int
    label: str
    unit: str
    times: tuple[float, ...]  # seconds since the start of the run
    values: tuple[float, ...]
    attempt: int = 0  # matches Result.attempt


@dataclass(frozen=True)
class Balance:
    """How a balance converged: each setting tried, and the relative difference that remained."""

    point: int
    label: str
    settings: tuple[float, ...]
    remainders: tuple[float, ...]
    attempt: int = 0


@dataclass(frozen=True)
class AmbientReading:
    time: datetime
    temperature: float  # in °C
    humidity: float | None = None  # as a fraction


@dataclass(frozen=True, kw_only=True)
class SegmentSummary:
    """Who worked in a run's start, a `resume` or a `redo`; when; and under which conditions."""

    line: int  # of the journal, at which it begins
    who: str | None  # None if the job names nobody
    named: bool = True  # `who` is a person's name, and not merely a login
    started: datetime
    ended: datetime
    items: tuple[str, ...] | None = None  # those that a `redo` was for. None: it concerns the whole run
    measured: tuple[str, ...] = ()  # the items for which it took readings
    as_left: bool = False  # it follows an adjustment directly
    answers: tuple[tuple[int, str, str], ...] = ()  # each with its task and its question
    overrides: tuple[str, ...] = ()
    typed: Ambient
    log: tuple[AmbientReading, ...] = ()
    logger_within: float = 0.0  # how far the bench's temperature may be from the logger's


@dataclass(frozen=True, kw_only=True)
class Amendment:
    """Something that the operator took back, accepted or left out, or had measured again (ISO/IEC 17025, 7.5.2)."""

    kind: Literal["withdrawn", "accepted", "skipped", "repeated", "replaced", "adjusted", "recomputed"]
    point: int | None  # matches Result.point; None for a whole item
    what: str  # in English, for the technician
    who: str
    when: datetime
    why: str | None
    results: tuple[Result, ...] = ()  # those that no longer count
    items: tuple[str, ...] = ()  # those that were adjusted, or whose certificate was recomputed; empty for all
    line: int = 0  # of the journal


@dataclass(frozen=True)
class Correction:
    """A stored figure that is now computed differently."""

    result: int  # its place among the stored results
    point: int
    figure: str  # such as value, U or verdict
    stored: float | str | None
    corrected: float | str | None
    reason: str


@dataclass(frozen=True, kw_only=True)
class Run:
    id: str
    folder: Path
    title: str
    number: str | None = None  # the procedure's
    revision: str | None = None
    not_tested: tuple[str, ...] = ()  # the maker's tests that the procedure leaves out, and optional points
    not_tested_of: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # the same, for each of several items
    bench: str
    status: Status
    simulated: bool
    message: str | None = None  # why it stopped
    started: datetime
    ended: datetime
    version: str  # of the calexec that began it
    computed_by: str  # the version that gave the results
    has_ended: bool = True  # False while it is going, and after a kill
    on_fail: str = "continue"  # as in the procedure
    points_planned: int
    points_finished: int
    results: tuple[Result, ...]  # those that count: all as found, then all as left
    partial: bool = False  # `--only` or `--skip` left points out; after an adjustment, points as found
    whole_for: tuple[str, ...] = ()  # the items of a partial run for which `redo --item` added the rest
    adjusted: datetime | None = None  # when `redo --as-left` last began
    amendments: tuple[Amendment, ...] = ()
    corrections: tuple[Correction, ...] = ()
    not_as_stored: bool = False  # it was computed anew, and `corrections` lists how it differs from its record
    without_methods: bool = False  # only its `results.json` could be read
    correlations: tuple[tuple[int, int, float], ...] = ()  # places in `results`, and r
    causes: tuple[tuple[int, int, float], ...] = ()  # of error, that results share: a place, the cause's number, and r
    overrides: tuple[str, ...] = ()  # each rule that was set aside, with the reason given
    registers: tuple[str, ...] = ()  # the folders of its standards' certificates that have one
    laboratory: Laboratory | None = None
    scope_stated: bool = False  # the bench has `cmc` lines, so a result without a `cmc` lies outside them
    job: Job  # of its items, only the paperwork
    item_keys: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by item: digests of its other keys
    segments: tuple[SegmentSummary, ...] = ()
    ambient_log: tuple[AmbientReading, ...] = ()  # from the bench's logger; `job.ambient` then spans them
    humidities: tuple[float, ...] = ()  # all that were logged or typed
    first_ambient: Ambient | None = None  # the job's own figures, if a `resume` or a `redo` was given others
    equipment: tuple[EquipmentUsed, ...] = ()
    other_items: tuple[str, ...] = ()  # the names of those that `items.narrowed` took out
    methods: tuple[MethodUsed, ...] = ()
    leads: Mapping[str, Leads] = field(default_factory=dict)  # by the line of a hook-up that asks for them
    answers: tuple[tuple[str, str], ...] = ()  # questions put to the operator, the inspection among them
    captions: Mapping[str, str] = field(default_factory=dict)  # by question: what a certificate calls its answer
    answers_as_left: tuple[tuple[str, str], ...] = ()  # those that were answered otherwise after an adjustment
    series: tuple[Series, ...] = ()
    balances: tuple[Balance, ...] = ()
    attachments: Mapping[str, Path] = field(default_factory=dict)  # the run's copies of "logo" and "template"
    journal_lines: int = 0
    seal: str = ""  # the hash of the journal's last line

    @property
    def latest_results(self) -> list[Result]:
        """How the items stand now: as left where they were measured so, and otherwise as found."""
        left: dict[int, set[str | None]] = {}
        for result in self.results:
            if result.state == "as-left":
                left.setdefault(result.point, set()).add(result.item)

        def measured_as_left(found: Result) -> bool:
            items = left.get(found.point, set())
            return found.item in items or (bool(items) and None in (found.item, *items))

        return [result for result in self.results if result.state == "as-left" or not measured_as_left(result)]

    @property
    def operators(self) -> list[str]:
        """Who measured, for the certificate."""
        names = [each.who if each.named else self.job.operator for each in self.segments if each.measured]
        return list(dict.fromkeys(filter(None, names or [self.job.operator])))

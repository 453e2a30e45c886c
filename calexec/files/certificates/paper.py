"""What a table or a DCC says, before it is known what kind of standard it speaks of."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from pydantic import Field

from calexec.files.certificates.headings import Heading, folded, heading
from calexec.files.certificates.model import Lineage, doubt_at
from calexec.files.errors import Problem, suggest
from calexec.files.parsing.dates import CertificateDate
from calexec.files.parsing.model import Conflict, Model
from calexec.files.parsing.place import Place, PlacedDict
from calexec.files.parsing.types import Hertz, Text
from calexec.identity import same_serial, serial_key
from calexec.phrase import Phrase

# A row in one of these is read, or else the file is refused. One in another unit may be named as not read.
FIRST_UNITS = ("V", "A", "Ω", "")
IN_THE_BENCH = "beside the certificate's `file` in the bench"


class CertificateLink(Model):
    """A certificate's file, and what the file does not say."""

    file: Text
    """A YAML, CSV, XLSX or DCC file, relative to this one."""
    number: Text | None = None
    """Adds to the file's, or replaces it."""
    date: CertificateDate | None = None
    """Likewise."""
    due: CertificateDate | None = None
    """Likewise."""
    laboratory: Text | None = None
    """Likewise."""
    serial: Text | None = None
    """Replaces the file's serial number, where that is written differently from the bench's."""
    columns: dict[str, Text] = Field(default_factory=dict)
    """What a heading means, such as `Lectura: reading (mV)` or `Drift: ignore`."""
    frequency: Hertz | None = None
    """Of the points that state none."""
    merged: bool | None = None
    """Whether an empty cell repeats the one above it."""

    def conflicts(self) -> Iterator[Conflict]:
        for theirs, ours in self.columns.items():
            if not heading(ours).meaning:
                known = ["shown", "true", "error", "correction", "U", "k", "frequency", "current", "range", "ignore"]
                cure = suggest(ours, known) or f" After the file's heading, write one of {', '.join(known)}."
                yield f"columns: '{ours}' is not a meaning known here.{cure}", "columns", theirs

    def heading(self, text: str) -> Heading:
        """A column by the bench's map, or else by its own words."""
        own = heading(text)
        for theirs, ours in self.columns.items():
            if folded(theirs) in (folded(text), own.name):
                given = heading(ours)
                meaning = "excess" if given.meaning == "error" else given.meaning
                conditions = {**own.conditions, **given.conditions}
                return Heading(text, own.name, meaning, given.unit or own.unit, conditions, mapped=theirs)
        return own


class Figure(NamedTuple):
    """One number, as text with its unit."""

    meaning: str  # empty if the heading is not known
    heading: str
    text: str
    qualifiers: Mapping[str, str] = {}  # what its heading adds, such as k
    of: str = ""  # of an uncertainty in a DCC: the meaning of the figure that it belongs to


@dataclass
class Row:
    place: Place
    figures: list[Figure]
    conditions: dict[str, str]  # as `headings.conditions_in` gives them
    keys: dict[str, object] = field(default_factory=dict)  # of its point, that one of our own DCCs states outright
    lineage: Lineage = field(default_factory=Lineage)
    has_own_keys: bool = False  # its table is only a list of points under their keys, as in the bench
    above: dict[str, str] = field(default_factory=dict)  # for each empty condition, the nearest filled cell
    numbers: list[str] = field(default_factory=list)  # the cells that it is made of, as they were saved
    doubts: list[Phrase] = field(default_factory=list)  # for each result that uses it

    def doubt(self, what: Phrase, place: Place | None = None) -> None:
        self.doubts.append(doubt_at(place or self.place, what))


@dataclass
class Paper:
    link: CertificateLink
    about: PlacedDict  # number, date, due, laboratory and temperature
    is_dcc: bool
    stored: bool = False  # a run folder's copy
    unit_in_headings: str = ""  # of the results
    rows: list[Row] = field(default_factory=list)
    serials: dict[str, Place] = field(default_factory=dict)
    item: str = ""  # what was calibrated, in the file's words
    nominal: str | None = None  # an artefact's marked value
    mark: str | None = None  # simulated or draft
    unread: list[Problem] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    mapped: set[str] = field(default_factory=set)  # the keys of the link's `columns` that were met

    def heading(self, text: str) -> Heading:
        found = self.link.heading(text)
        self.mapped.add(found.mapped)
        return found

    def refuse(self, place: Place, why: str) -> None:
        self.problems.append(place.problem(why))

    def skip(self, place: Place, what: str) -> None:
        self.unread.append(place.problem(what if len(what) < 200 else f"{what[:200]}…"))


def names_serial(text: str, serial: str) -> bool:
    """A certificate may give it among other words, and either side may leave out its leading letters."""

    def without_letters(whole: str) -> str:
        return re.sub("^[a-z]+", "", serial_key(whole))

    theirs = (text, without_letters(text), *(word for word in folded(text).split() if len(word) > 2))
    return any(same_serial(each, serial) for each in theirs) or same_serial(text, without_letters(serial))


def map_cure(text: str, meaning: str) -> str:
    return f"`columns: {{'{text}': {meaning}}}` {IN_THE_BENCH}"

"""A certificate's file, read for the kind of standard that it belongs to."""

import re
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

from calexec.files.certificates.dcc import read_dcc
from calexec.files.certificates.header import known_headings
from calexec.files.certificates.headings import folded
from calexec.files.certificates.model import Certificate, Interpretation, Kind
from calexec.files.certificates.paper import CertificateLink, Paper, names_serial
from calexec.files.certificates.points import Points
from calexec.files.certificates.table import read_table
from calexec.files.errors import InputError, Problem
from calexec.files.parsing.model import place_of
from calexec.files.parsing.place import Place, PlacedDict, placed, refusal
from calexec.files.parsing.text import decode
from calexec.files.parsing.validation import validate
from calexec.files.tables.cells import read_csv
from calexec.files.tables.workbook import read_sheets

_KINDS: dict[Kind, str] = {
    "meter": r"multimeter|voltmeter|ammeter|\bdmm\b",
    "source": r"[ck]alibrator",
    "artefact": r"resistor|shunt|normalwiderstand|zener|divider|teiler|transducer|wandler",
}
_MOST_PROBLEMS = 20


@dataclass
class CertificateFile:
    data: bytes
    name: str
    link: CertificateLink
    serial: str | None = None  # the bench's
    stored: bool = False  # a run folder's copy, which some later checks spare
    linked: bool = True  # named by a bench, and so in need of a number and a date
    _paper: Paper | None = None

    @property
    def paper(self) -> Paper:
        if self._paper is None:
            self._paper = self._parse()
        return self._paper

    @property
    def _is_dcc(self) -> bool:
        return self.link.file.lower().endswith(".xml")

    def _parse(self) -> Paper:
        data, name, link = self.data, self.name, self.link
        paper = Paper(link, placed(PlacedDict(), Place(name, 1)), self._is_dcc, self.stored)
        if self._is_dcc:
            read_dcc(data, name, paper, self.serial)
        elif data.startswith(b"PK\x03\x04") or link.file.lower().endswith((".xlsx", ".xlsm")):
            read_table(read_sheets(data, name, paper.skip), paper)
        else:
            text = decode(data, name, self.stored)
            read_table([read_csv(text, name, lambda cells: known_headings(cells, paper))], paper)
        for heading in link.columns.keys() - paper.mapped:
            message = f"columns: {PurePath(name).name} has no heading '{heading}'. Write it as it stands there."
            paper.problems.append(link.problem(message, "columns", heading))
        serials = {link.serial: place_of(link).find("serial")} if link.serial else paper.serials
        if self.serial and serials and not self.stored and not any(names_serial(x, self.serial) for x in serials):
            theirs, place = next(iter(serials.items()))
            cure = "Name the right certificate, or correct `serial` in the bench."
            message = f"This certificate is for serial number {theirs}, but the bench says {self.serial}. {cure}"
            paper.refuse(place, message)
        return paper

    def likely_kinds(self) -> list[Kind]:
        """By the words of the file, the likeliest first."""
        paper = self.paper
        meanings = {figure.meaning for row in paper.rows for figure in row.figures}
        named = [kind for kind, words in _KINDS.items() if re.search(words, folded(paper.item))]
        ohms = all(any(re.search("(?i)Ω|ohm", figure.text) for figure in row.figures) for row in paper.rows)
        guess: Kind = "artefact" if ohms else "source"
        if meanings & {"shown", "reading"} or {"applied", "measured"} <= meanings or {"true", "measured"} <= meanings:
            guess = "source" if "setting" in meanings and not ohms else "meter"
        return list(dict.fromkeys([*(named if len(named) == 1 else []), guess, *_KINDS]))

    def read_somehow(self) -> Certificate:
        """For a bench that is being read: its drivers and the procedure tell the kind only afterwards."""
        errors = []
        for kind in self.likely_kinds():
            try:
                return self._read(kind, None)
            except InputError as error:
                errors.append(error)
        raise errors[0]

    def read(self, kind: Kind, marked: str | None = None) -> Certificate:
        return self._read(kind, marked)

    def _read(self, kind: Kind, marked: str | None) -> Certificate:
        paper = self.paper
        found = Points(paper, kind, marked)
        data = placed(PlacedDict(paper.about | self._overrides()), Place(self.name, 1, dict(paper.about.place.parts)))
        data.place.parts |= {key: place_of(self.link).find(key) for key in self._overrides()}
        data["points"], data.place.parts["points"] = found.points, found.points.place
        problems = [*paper.problems, *found.problems]
        lacking = [key for key in ("number", "date") if key not in data]
        data |= dict.fromkeys(lacking, "1900-01-01")  # never relied on, but lets the points be checked too
        if lacking and self.linked:
            example = ", ".join(f"{key}: …" for key in lacking)
            cure = f"Add it there, or write {{file: {self.link.file}, {example}}}."
            name = PurePath(self.link.file).name
            problems.append(self.link.problem(f"{name} gives no {' or '.join(lacking)}. {cure}"))
        if len(problems) > _MOST_PROBLEMS:
            more = Problem(self.name, None, f"There are {len(problems) - _MOST_PROBLEMS} more faults like these.")
            raise InputError(*problems[:_MOST_PROBLEMS], more)
        certificate = validate(Certificate, data, data.place, found.checked, problems)
        unread = sorted(dict.fromkeys([*paper.unread, *found.unread]), key=lambda x: (x.file, x.line or 0))
        certificate._reading = Interpretation(
            self.read,
            kind,
            paper.item.strip(),
            list(paper.serials),
            lacking,
            unread,
            list(dict.fromkeys(found.assumed)),
            names=(paper.about.get("number"), paper.about.get("laboratory")),
            mark=paper.mark,
            folder=None if self.stored else str(Path(self.name).resolve().parent),
        )
        for point, row in zip(certificate.points, found.rows, strict=True):
            point._lineage, point._doubts = row.lineage, (*point.doubts, *dict.fromkeys(row.doubts))
        return certificate

    def _overrides(self) -> dict[str, Any]:
        given = {key: getattr(self.link, key) for key in ("number", "date", "due", "laboratory")}
        return {key: value for key, value in given.items() if key in self.link.model_fields_set}


def refuse_other_files(link: CertificateLink, place: Place) -> None:
    if not link.file.lower().endswith((".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xml")):
        cure = "Save it as one, or write the certificate in the bench."
        raise refusal(place, f"'{PurePath(link.file).name}' is not a .yaml, .csv, .xlsx or .xml file. {cure}")

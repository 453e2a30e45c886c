"""A certificate's file in a run of format 1: read by today's rules, and compared with how it was read then."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import PurePath

from calexec.budget.rounding import format_si
from calexec.compat import certificate_layouts_1
from calexec.files.certificates.model import Certificate, CertificatePoint, Interpretation, Kind
from calexec.files.certificates.reading import CertificateFile
from calexec.files.errors import InputError
from calexec.files.parsing.place import Place
from calexec.files.parsing.text import decode
from calexec.files.parsing.validation import validate
from calexec.phrase import Phrase, as_reason


@dataclass(eq=False)
class ComparedInterpretation(Interpretation):
    misread: tuple[Phrase, ...] = ()  # what release 0.1 made of the file, and got wrong


class CertificateFileOf01(CertificateFile):
    """One that today's rules refuse is read as it was then, so that no stored run is refused."""

    def read_somehow(self) -> Certificate:
        try:
            return super().read_somehow()
        except InputError as error:
            return self._in_spite_of(error)

    def read(self, kind: Kind, marked: str | None = None) -> Certificate:
        try:
            return self._read(kind, marked)
        except InputError as error:
            return self._in_spite_of(error)

    def _read(self, kind: Kind, marked: str | None) -> Certificate:
        certificate, name = super()._read(kind, marked), PurePath(self.name).name
        if not (old := self._as_it_was()):
            return certificate
        misread = tuple(_changes(name, old, certificate))
        certificate._reading = ComparedInterpretation(**vars(certificate.reading), misread=misread)
        if old.due == certificate.due:
            return certificate
        # The run may still be resumed, with this on its results.
        certificate.reading.doubt = Phrase("The due date in {}, {}, was not read.", name, certificate.due)
        return certificate.model_copy(update={"due": old.due})

    def _as_it_was(self) -> Certificate | None:
        with suppress(Exception):  # it has no checks, so any other file may end it in any way
            if self._is_dcc:
                data = certificate_layouts_1.read_dcc(self.data)
            else:
                data = certificate_layouts_1.read_csv(decode(self.data, self.name, stored=True))
            return validate(Certificate, data | self._overrides(), Place(self.name))
        return None

    def _in_spite_of(self, error: InputError) -> Certificate:
        if not (certificate := self._as_it_was()):
            raise error
        first = error.problems[0]
        doubt = Phrase(
            "{} is read as it was when the run was made. It would now be refused at line {}: {}",
            PurePath(self.name).name,
            first.line or 1,
            as_reason(first.message),
        )
        certificate._reading = Interpretation(self.read, doubt=doubt)
        return certificate


def _changes(name: str, old: Certificate, new: Certificate) -> Iterator[Phrase]:
    """One reason for each kind of misreading, at the first point that shows it."""
    if len(old.points) != len(new.points):
        yield Phrase("{} was read as {} points, and holds {}.", name, len(old.points), len(new.points))
        return
    seen = set()
    for before, now in zip(old.points, new.points, strict=True):
        level = format_si(now.nominal.value, now.nominal.unit, 4)
        for (what, unit, was), (_, _, right) in zip(_figures(before), _figures(now), strict=True):
            if what not in seen and not math.isclose(was, right, rel_tol=1e-6):
                seen.add(what)
                figures = (format_si(x, unit, 4) for x in (right, was))
                yield Phrase("{} was misread at {}: {} is {}, and was taken as {}.", name, level, what, *figures)


def _figures(point: CertificatePoint) -> list[tuple[Phrase, str, float]]:
    unit = point.nominal.unit if point.value else ""
    return [
        (Phrase("the frequency"), "Hz", point.frequency),
        (Phrase("the current"), "A", point.current or 0.0),
        (Phrase("the range"), point.nominal.unit, point.range.value if point.range else 0.0),
        (Phrase("the correction"), unit, point.value.value - point.nominal.value if point.value else 0.0),
        (Phrase("the standard uncertainty"), unit, point.u),
    ]

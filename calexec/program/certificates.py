"""What the columns of a certificate mean is settled once each part's role is known."""

import logging
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeVar

from calexec.bench.station import fixed_role
from calexec.files.certificates.model import Certificate, Kind
from calexec.files.errors import InputError, Problem, printable
from calexec.files.models.bench import Bench, Equipment, InstrumentEntry, StandardEntry
from calexec.files.parsing.place import Place
from calexec.files.parsing.reader import Reader

E = TypeVar("E", bound=Equipment)


def _kind(entry: Equipment, role: str | None) -> Kind | None:
    """What its certificate is of. None for a manual instrument that no step uses."""
    role = role or (fixed_role(entry) if isinstance(entry, InstrumentEntry) else "artefact")
    return "source" if role == "source" else "meter" if role == "meter" else "artefact" if role else None


def with_certificates_settled(bench: Bench, roles: Mapping[str, str]) -> Bench:
    problems: list[Problem] = []

    def settled(name: str, entry: E) -> E:
        if not entry.certificate or not (again := entry.certificate.reading.again):
            return entry
        kind = _kind(entry, roles.get(name))
        marked = str(entry.nominal) if isinstance(entry, StandardEntry) and entry.nominal else None
        if kind and (marked or kind != entry.certificate.reading.kind):
            try:
                return entry.model_copy(update={"certificate": again(kind, marked)})
            except InputError as error:
                problems.extend(error.problems)
        return entry

    instruments = {name: settled(name, entry) for name, entry in bench.instruments.items()}
    standards = {name: settled(name, entry) for name, entry in bench.standards.items()}
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return bench.model_copy(update={"instruments": instruments, "standards": standards})


def mention_what_is_unread(bench: Bench, names: Iterable[str]) -> None:
    for name in sorted(names):
        if (certificate := bench[name].certificate) and (unread := certificate.reading.unread):
            more = f" and {len(unread) - 1} more" if unread[1:] else ""
            first = f"{unread[0].file}:{unread[0].line}: not read: {unread[0].message[:60]}"
            logging.getLogger("calexec").warning(printable(f"{first}{more}. See `calexec certificate {name} --bench`."))


def certificate_in_file(path: Path, kind: Kind | None) -> Certificate:
    if path.suffix.lower() in (".yaml", ".yml"):
        return Reader().load(path, Certificate)
    from calexec.files.certificates.paper import CertificateLink
    from calexec.files.certificates.reading import CertificateFile, refuse_other_files

    data, link = Reader().read(path, path.name), CertificateLink(file=str(path))
    refuse_other_files(link, Place(str(path)))
    file = CertificateFile(data, str(path), link, linked=False)
    return file.read(kind or file.likely_kinds()[0])


def certificate_of_part(bench: Bench, name: str, kind: Kind | None) -> tuple[Certificate, bool]:
    """Also whether the kind of the part is sure."""
    if name not in bench:
        raise InputError(bench.problem(f"the bench has nothing named '{name}'.{bench.name_hint(name)}"))
    fixed = _kind(bench[name], None)
    if kind and fixed and kind != fixed:
        raise InputError(bench[name].problem(f"{name} is no {kind}, by its entry here. Leave --of out."))
    if not (certificate := with_certificates_settled(bench, {name: kind} if kind else {})[name].certificate):
        raise InputError(bench[name].problem(f"{name} has no `certificate`. Give it one."))
    return certificate, bool(kind or fixed)


def depends_on_kind(certificate: Certificate) -> bool:
    kinds: tuple[Kind, ...] = ("source", "meter")
    try:
        again = certificate.reading.again
        return again is not None and any(again(kind, None).points != certificate.points for kind in kinds)
    except InputError:
        return True

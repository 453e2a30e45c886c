"""Whether a standard's certificate is one of our own that has since been withdrawn or replaced."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from calexec.archive.register import Entry, Issued, Register, Withdrawn, folder_of, is_register
from calexec.files.certificates.paper import names_serial
from calexec.files.errors import InputError
from calexec.files.models.bench import Bench
from calexec.phrase import Phrase
from calexec.record.run import Run


def registers_beside(bench: Bench) -> list[str]:
    """The folders from which the bench takes certificates, as far as they have a register."""
    papers = (bench[name].certificate for name in bench.part_names)
    folders = {paper.reading.folder for paper in papers if paper and paper.reading.folder}
    return sorted(folder for folder in folders if is_register(Path(folder)))


def ended_certificates(bench: Bench, runs: Path, beside: Iterable[str]) -> dict[str, Phrase]:
    """By part, from the register of these runs and from those `beside` the certificates' files."""
    if not any(bench[name].certificate for name in bench.part_names):
        return {}
    own, others = Register(folder_of(runs, simulated=False)), [Register(Path(folder)) for folder in beside]
    ours, found = bench.laboratory.name if bench.laboratory else None, {}
    for name in bench.part_names:
        if not (paper := bench[name].certificate):
            continue
        # A run's copy of a file no longer says which folder it is from, so there any of them may be its own.
        from_file = paper.reading.again is not None
        registers = [each for each in others if from_file and paper.reading.folder in (None, str(each.folder))]
        number, issuer = paper.reading.names
        registers += [own] if _may_be(issuer or paper.laboratory, ours) else []
        match _end_of(str(number or paper.number), bench[name].serial, registers):
            case Issued(number=later):
                found[name] = Phrase("the certificate of {}, {}, was replaced by {}", name, paper.number, later)
            case Withdrawn():
                found[name] = _withdrawn(name, paper.number)
    return found


def withdrawn_since(run: Run, register: Register) -> dict[str, Phrase]:
    """The standards of a run whose certificate is withdrawn by now. One that was replaced had been valid."""
    ours, others, found = run.laboratory.name if run.laboratory else None, [], {}
    for folder in run.registers:
        with suppress(InputError):  # a damaged one says nothing
            others.append(Register(Path(folder)))
    for part in run.equipment:
        registers = [register, *others] if part.certificate and _may_be(part.laboratory, ours) else []
        number = (part.certificate or "").removesuffix(" (SIMULATED)")
        if isinstance(_end_of(number, part.serial, registers), Withdrawn):
            found[part.name] = _withdrawn(part.name, part.certificate or "")
    return found


def _withdrawn(name: str, number: str) -> Phrase:
    return Phrase("the certificate of {}, {}, was withdrawn", name, number)


def _may_be(issuer: str | None, ours: str | None) -> bool:
    """Another laboratory may have given the same number."""
    return not (issuer and ours) or issuer.casefold().split() == ours.casefold().split()


def _end_of(number: str, serial: str | None, registers: Sequence[Register]) -> Entry | None:
    for register in registers:
        issued = register.find(number)
        of_another_item = issued and issued.serial and serial and not names_serial(issued.serial, serial)
        if not of_another_item and (end := register.ended_by(number)):
            return end
    return None

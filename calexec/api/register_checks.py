"""Are the issued certificates, and their register, as calexec left them?"""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from calexec.archive.register import REGISTER, Issued, Register, folder_of, is_register
from calexec.files.errors import InputError, Problem
from calexec.record.folder import JOURNAL
from calexec.record.journal import Journal


def registers_in(folder: Path) -> list[Path]:
    """Of a runs folder, or of a folder of certificates. One that has lost its list counts too."""
    runs = next((place for place in (folder, folder.parent) if folder_of(place, False).is_dir()), None)
    if runs and folder in (runs, folder_of(runs, False)):
        homes = folder_of(runs, False), folder_of(runs, True)
        return [home for home in homes if is_register(home) or any(home.glob("*.pdf*"))]
    return [folder] if is_register(folder) else []


def verify_register(home: Path) -> Iterator[str]:
    """Yield what holds, and raise InputError at what does not."""
    register = Register(home)
    yield from _verified(register, register.certificates)
    if register.entries:
        yield f"The lines of {home / REGISTER} form one chain. Its seal: {register.seal}"


def issued_from(folder: Path) -> tuple[Register, list[Issued]]:
    """The register that a run belongs to, and its certificates there, oldest first."""
    head = next(Journal(folder / JOURNAL).read())
    register = Register(folder_of(folder.resolve().parent, head["simulated"]))
    return register, [entry for entry in register.certificates if entry.run == head["run"]]


def verify_issued(folder: Path) -> Iterator[str]:
    """The same for one run's certificates, and that its record is still the one that they were made from."""
    register, own = issued_from(folder)
    yield from _verified(register, own)
    for entry in own:
        journal = Journal(folder / JOURNAL)
        lines = journal.read()
        if sum(1 for _ in islice(lines, entry.lines)) != entry.lines or journal.seal != entry.seal:
            message = f"It is not the journal that {entry.number} was made from. Restore the run folder from a backup."
            raise InputError(Problem(str(journal.path), None, message))
        if any(True for _ in lines) and not register.ended_by(entry.number):
            yield f"The run went on after {entry.number} was issued. If its item was measured again, issue another."


def _verified(register: Register, certificates: list[Issued]) -> Iterator[str]:
    numbers = {entry.number for entry in certificates}
    damage = (problem for entry in register.entries if entry.number in numbers for problem in register.damage(entry))
    if problems := [*register.strangers(), *damage]:
        raise InputError(*problems)
    for entry in certificates:
        standing = register.standing(entry.number)
        yield f"Certificate {entry.number} ({entry.dated}, {entry.by}) is as issued, and {standing}."
        if not all((register.folder / name).exists() for name in entry.files):
            yield "Its issue was cut short. Repeat `calexec issue` to put its files in place."

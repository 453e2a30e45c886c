"""Are the issued certificates, and their register, as calexec left them? And which run is each one from?"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from calexec.archive.register import REGISTER, Issued, Register, folder_of, is_register
from calexec.files.errors import InputError
from calexec.record.folder import JOURNAL, damaged
from calexec.record.journal import Journal
from calexec.record.record import Record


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


def register_of(folder: Path, simulated: bool) -> Register:
    """The one that a run's certificates go into."""
    return Register(folder_of(folder.resolve().parent, simulated))


def issued_from(folder: Path, name: str, register: Register) -> list[Issued]:
    """The certificates of the run in this folder, oldest first.

    Two computers can give their runs the same `name`, so the journal tells which one is meant.
    """
    return [entry for entry in register.certificates if entry.run == name and _is_from(entry, folder)]


def folder_of_run(entry: Issued, runs: Path) -> Path | None:
    """Where the run is that this certificate was made from. Its folder may have been renamed."""
    if _made_from(entry, runs / entry.run):
        return runs / entry.run
    return next((path for path in sorted(runs.iterdir()) if _made_from(entry, path)), None)


def _is_from(entry: Issued, folder: Path) -> bool:
    if entry.origin:
        return _origin(folder) == (entry.run, entry.origin)
    # Release 0.2 entered no origin. If no journal fits, this one counts as changed.
    return _made_from(entry, folder) or folder_of_run(entry, folder.resolve().parent) is None


def _origin(folder: Path) -> tuple[str, str] | None:
    """The run's name, and the hash of its first line."""
    journal = Journal(folder / JOURNAL)
    with suppress(OSError, InputError, StopIteration):
        return next(journal.read())["run"], journal.origin
    return None


def _made_from(entry: Issued, folder: Path) -> bool:
    if (origin := _origin(folder)) is None or origin[0] != entry.run:
        return False
    journal = Journal(folder / JOURNAL)
    with suppress(InputError):
        return sum(1 for _ in islice(journal.read(), entry.lines)) == entry.lines and journal.seal == entry.seal
    return False


def verify_issued(record: Record) -> Iterator[str]:
    """As for a register, but of one run's certificates; and that its record is the one that they were made from."""
    register = register_of(record.folder, record.head.simulated)
    own = issued_from(record.folder, record.head.run, register)
    yield from _verified(register, own)
    for entry in own:
        if not _made_from(entry, record.folder):
            raise damaged(record.journal.path, f"It is not the journal that {entry.number} was made from")
        if record.journal.lines > entry.lines and not register.ended_by(entry.number):
            yield f"The run went on after {entry.number} was issued. If its results have changed, issue another."
    for entry in register.certificates:
        if entry.run == record.head.run and entry not in own:
            if folder_of_run(entry, record.folder.resolve().parent) is None and record.folder.name == entry.run:
                raise damaged(record.journal.path, f"It is not the journal that {entry.number} was made from")
            yield f"Certificate {entry.number} is from another run of the same name."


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

"""Which valid certificates state a figure that today's code gives differently."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import groupby
from pathlib import Path

from calexec.archive.register import Issued, Register, stem
from calexec.archive.register_checks import folder_of_run
from calexec.errors import CannotCompute
from calexec.files.errors import InputError
from calexec.files.models.job import Ambient
from calexec.progress import counted, working
from calexec.record.codec import from_json
from calexec.record.items import job_entries, narrowed
from calexec.record.record import open_record
from calexec.record.revision import revised
from calexec.record.run import Run
from calexec.report.content.view import Edition, View
from calexec.report.formats import dcc, dcc_figures

_MOST_LINES = 10  # for one certificate


@working("Auditing the certificates")
def audit_certificates(register: Register, entries: Iterable[Issued]) -> list[str]:
    valid = [entry for entry in entries if not register.ended_by(entry.number)]
    lines: list[str] = []
    # The items of one run are issued one after the other, from the same results.
    for _, group in groupby(counted(valid), lambda entry: (entry.seal, entry.ambient)):
        together = list(group)
        try:
            run = _as_of(together[0], register.runs)
            lines += [line for entry in together for line in _findings(entry, run, register)]
        except (CannotCompute, InputError, OSError) as error:
            why = str(error).partition("\n")[0]
            lines += (f"Certificate {entry.number} was NOT audited: {why}" for entry in together)
    if valid and not lines:
        return [f"Computed again, the figures on {'each' if valid[1:] else 'the'} valid certificate are the same."]
    return lines


def unadopted(register: Register, entries: Iterable[Issued], run: Run) -> list[Issued]:
    """The valid certificates of this run that are affected, and whose item has not been recomputed since.

    The stored figures need not have moved for that: those of a later temperature stand only on the certificate.
    """
    found = []
    for entry in entries:
        if register.ended_by(entry.number) or entry.item not in job_entries(run) or recomputed_since(entry, run):
            continue
        with suppress(CannotCompute, InputError, OSError):
            if any(_findings(entry, _as_of(entry, register.runs), register)):
                found.append(entry)
    return found


def recomputed_since(entry: Issued, run: Run) -> bool:
    amendments = narrowed(run, entry.item).amendments
    return any(each.kind == "recomputed" and each.line > entry.lines for each in amendments)


def _as_of(entry: Issued, runs: Path) -> Run:
    """Today's figures, from as much of the journal and under the same conditions as the certificate."""
    from calexec.api.computing import afresh, evaluated_in_full

    if (folder := folder_of_run(entry, runs)) is None:
        raise CannotCompute(f"its run, {entry.run}, is not in {runs}, or is not intact.")
    record = open_record(folder).up_to(entry.lines)
    return afresh(record, evaluated_in_full(record, from_json(Ambient, entry.ambient)))


def _findings(entry: Issued, run: Run, register: Register) -> Iterator[str]:
    if entry.item not in job_entries(run):
        raise CannotCompute(f"today's code finds no item {entry.item} in its run.")
    issued = (register.folder / f"{stem(entry.number)}.xml").read_bytes()
    part = revised(run, None, entry.item, {entry.item: entry.job})[entry.item]
    today = dcc.render(View(part, dcc_figures.language_of(issued), Edition(entry.by)))
    if changes := list(dcc_figures.differences(issued, today)):
        yield f"Certificate {entry.number} is AFFECTED: today's code gives other figures for the run {run.folder.name}."
        yield from (f"  {line}" for line in changes[:_MOST_LINES])
        if len(changes) > _MOST_LINES:
            yield f"  And {len(changes) - _MOST_LINES} more."

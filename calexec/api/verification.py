"""Is a run folder as calexec left it? Hashes decide that. Computing it again is an audit, which changes no verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from calexec.api.certificate_audit import audit_certificates
from calexec.archive.register import Register
from calexec.archive.register_checks import issued_from, register_of, verify_issued, verify_register
from calexec.errors import CannotCompute
from calexec.record.folder import RESULTS
from calexec.record.record import Record, open_record
from calexec.record.run import Correction
from calexec.record.storing import summary_is_current, unhashed_results
from calexec.report.content.corrections import describe_corrections
from calexec.version import __version__


@dataclass(frozen=True)
class Audit:
    moved: Sequence[Correction] = ()  # stored figures that today's code gives differently
    corrected: Sequence[Correction] = ()  # figures of release 0.1 or 0.2, for which today's are shown
    doubts: Sequence[str] = ()
    failure: str | None = None  # why the run could not be computed


def verify(folder: Path) -> Iterator[str]:
    """Yield what holds, and raise InputError at what does not."""
    record = open_record(folder)
    journal = record.journal
    yield f"The journal's {journal.lines} lines form one chain, and the input files are unchanged."
    if journal.torn:
        yield "Its last line is torn, as a crash leaves it, and is left out."
    yield from _of_the_results(record)
    yield from _of_the_audit(record, audit(record))
    yield from verify_issued(record)
    register = register_of(folder, record.head.simulated)
    yield from audit_certificates(register, issued_from(folder, record.head.run, register))
    yield f"Seal: {journal.seal}"


def verify_certificates(home: Path) -> Iterator[str]:
    """The same for all the certificates of a register."""
    yield from verify_register(home)
    register = Register(home)
    yield from audit_certificates(register, register.certificates)


def audit(record: Record) -> Audit:
    """Compute the run again, and compare. Raises InputError if `results.json` was changed."""
    from calexec.api.computing import afresh, corrections_of, evaluated_in_full, moved_figures, require_same_as_unhashed
    from calexec.compat.corrections import other_differences
    from calexec.compat.results_file import read_results_file

    file = read_results_file(record) if record.is_older else None
    if not record.is_older:
        summary_is_current(record)
    try:
        if unhashed_results(record):
            require_same_as_unhashed(record, evaluated_in_full(record))
        record = record.up_to(record.stores[-1].line) if record.stores else record
        evaluation = evaluated_in_full(record)
        corrected = corrections_of(file, record, evaluation) if file else ()
    except CannotCompute as error:
        return Audit(failure=str(error))
    papers = {name: evaluation.program.bench[name].certificate for name in evaluation.standards.relied_on}
    doubts = [f"Check the certificate of {name}. {each}" for name, x in papers.items() if x for each in x.doubts[:3]]
    if file and file.lines == record.journal.lines:
        doubts += other_differences(file, afresh(record, evaluation), corrected)
    if not record.stores:
        return Audit((), corrected, doubts)
    stored = record.stored_run()
    return Audit(moved_figures(stored, afresh(record, evaluation)), stored.corrections, doubts)


def _of_the_results(record: Record) -> Iterator[str]:
    has_summary = (record.folder / RESULTS).is_file()
    if record.is_older and has_summary:
        yield f"{RESULTS} is of this journal, and its figures fit each other. Format {record.head.format} has no hash."
    elif unhashed_results(record):
        yield "That line had the hash of the latest results. `calexec resume` stores them again."
    elif not record.stores:
        yield "No results are stored, so nothing shows whether lines are missing from the journal's end."
    elif summary_is_current(record):
        yield f"The stored results and {RESULTS} are unchanged."
    else:
        state = "is from before the latest of them" if has_summary else "is missing"
        yield f"The stored results are unchanged. {RESULTS} {state}: `calexec resume` writes it."
    if record.stores and not record.is_stored:
        yield "The run went on after they were stored. It is still going, or waits for `calexec resume`."


def _of_the_audit(record: Record, found: Audit) -> Iterator[str]:
    if found.failure:
        yield f"The figures were NOT audited, as the run cannot be computed here: {found.failure}"
    if found.corrected:
        yield "These figures of an earlier release are corrected. Reports show the new ones."
        yield from describe_corrections(found.corrected)
    if found.moved:
        yield f"Computed again, calexec {__version__} gives other figures. Reports show the stored ones."
        yield from describe_corrections(found.moved)
        yield f'To adopt the new ones: calexec recompute "{record.folder}" --reason "..."'
    elif not (found.failure or found.corrected) and (record.stores or (record.folder / RESULTS).is_file()):
        yield f"Computed again, calexec {__version__} gives the same figures."
    yield from found.doubts

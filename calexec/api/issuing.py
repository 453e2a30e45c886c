"""Issuing and withdrawing certificates: what is refused, which number each gets, and what it replaces."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from calexec.api.certificate_audit import unadopted
from calexec.api.opening import shown
from calexec.api.verification import Audit, audit
from calexec.archive.register import Issued, Register, Withdrawn, folder_of, number_key, stem, writing
from calexec.archive.register_checks import issued_from, register_of, verify_issued
from calexec.archive.validity import withdrawn_since
from calexec.errors import Refused
from calexec.events import timestamp
from calexec.files.errors import InputError, Problem, suggest
from calexec.files.models.job import Ambient, Job, amended
from calexec.identity import Nameplate, same_item
from calexec.phrase import Phrase
from calexec.progress import counted, working
from calexec.record.codec import from_json
from calexec.record.items import find_item
from calexec.record.record import Record, open_record
from calexec.record.results import FAILING
from calexec.record.revision import paperwork, revised
from calexec.record.run import Run
from calexec.report.content.corrections import describe_corrections
from calexec.report.content.view import Edition, View
from calexec.report.formats import dcc, pdf

_MOST_LINES = 10
_LONGEST_NUMBER = 100  # it becomes a file's name


@dataclass(frozen=True)
class Issuance:
    by: str
    job: Job | None = None  # completes or corrects the run's
    issued: str | None = None
    item: str | None = None
    language: str | None = None
    budgets: bool = False


class AlreadyIssued(Refused):
    """This item has its certificate, and nothing asks for another."""


def issue(
    folder: Path, request: Issuance, review: Callable[[dict[str, View], Register], bool], tell: Callable[[str], None]
) -> None:
    """Show each certificate to `review`, and if that agrees, issue them. A fault in one refuses them all."""
    record = open_record(folder)
    with working("Verifying the run"):
        found = audit(record)
        list(verify_issued(record))
    _heed(found, record, tell)
    register = register_of(folder, record.head.simulated)
    earlier = issued_from(folder, record.head.run, register)
    ambient = {key: value for entry in earlier for key, value in entry.ambient.items()}
    ambient |= request.job.ambient.model_dump(exclude_none=True) if request.job else {}
    run = _finished_run(record, from_json(Ambient, ambient))
    _keep_to_the_record(run, request.job or Job())
    _heed_certificates(record, run, register, earlier, tell)
    named = register.find(request.item or (request.job.replaces if request.job else None))
    chosen = named.item if named and named in earlier else request.item and find_item(run, request.item)
    runs = revised(run, request.job, chosen, {entry.item: entry.job for entry in earlier})
    for each in runs.values():
        _require_second_person(each, request.by)
    if register.folder.is_dir():
        with writing(register.folder):  # which finishes what a kill left undone
            pass
    if not review(_certificates(runs, request, register, tell), register):
        return
    with writing(register.folder) as register:  # others may have issued meanwhile, so the numbers are drawn again
        views = _certificates(runs, request, register, lambda _: None)
        with working("Making the certificates"):
            files = {name: {".pdf": pdf.render(x), ".xml": dcc.render(x)} for name, x in counted(views.items())}
        for name, view in views.items():
            register.add(entry := _entry(name, view, request.by, ambient, record.journal.origin), files[name])
            tell(f"Issued: {register.folder / stem(entry.number)}.pdf and .xml")


def _heed(found: Audit, record: Record, tell: Callable[[str], None]) -> None:
    if found.moved:
        lines = list(describe_corrections(found.moved))
        more = [f"And {len(lines) - _MOST_LINES} more, which `calexec verify` lists."] if lines[_MOST_LINES:] else []
        cure = f'First adopt them: calexec recompute "{record.folder}" --reason "..."'
        raise Refused(
            "\n".join(["Today's code gives other figures than are stored.", *lines[:_MOST_LINES], *more, cure])
        )
    if found.failure and record.is_older:
        cannot = f"A run of format {record.head.format} is computed for its certificate, which is not possible here"
        raise Refused(f"{cannot}: {found.failure}")
    if found.failure:
        tell(f"The stored figures were NOT audited, as the run cannot be computed here: {found.failure}")


def _heed_certificates(
    record: Record, run: Run, register: Register, earlier: list[Issued], tell: Callable[[str], None]
) -> None:
    """For certificates whose figures are not stored ones. A run of an earlier release is issued as it always was."""
    for entry in unadopted(register, (each for each in earlier if each.ambient or record.is_older), run):
        said = f"Today's code gives other figures than certificate {entry.number} has."
        command = f'calexec recompute "{record.folder}" --reason "..."'
        if not record.is_older:
            raise Refused(f"{said} First adopt them: {command}")
        tell(f"{said} To put that on the record, and replace it: {command}")


def _finished_run(record: Record, later: Ambient) -> Run:
    unfinished = Refused(f'The run is not finished. Finish it first: calexec resume "{record.folder}"')
    if not (record.is_stored or record.is_older):
        raise unfinished
    run = shown(record, later)
    failed_last = any(x.verdict in FAILING and x.point == run.results[-1].point for x in run.results)
    if run.status != "completed" and not (run.has_ended and run.on_fail == "stop" and failed_last):
        raise unfinished
    return run


def _keep_to_the_record(run: Run, later: Job) -> None:
    recorded = {"operator": run.job.operator, "state": run.job.state or (run.adjusted and "as-found and as-left")}
    for key, value in recorded.items():
        if key in later.model_fields_set and value and getattr(later, key) != value:
            raise InputError(later.problem(f"{key}: the run recorded '{value}', and that stays. Leave this out.", key))


def _require_second_person(run: Run, by: str) -> None:
    if run.laboratory and run.laboratory.second_person:
        if not run.job.operator:
            raise Refused("The laboratory asks for a second person, and the run names no `operator`. Give it in --job.")
        measured = [segment.who for segment in run.segments if segment.measured and segment.who]
        amended_by = [each.who for each in run.amendments if each.kind != "recomputed"]
        if _person(by) in map(_person, (run.job.operator, *measured, *amended_by)):
            raise Refused(f"{by} measured this run. The laboratory asks that a second person issues it.")


def _person(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def _certificates(
    runs: dict[str, Run], request: Issuance, register: Register, tell: Callable[[str], None]
) -> dict[str, View]:
    """Those that are still to be issued, so that the same command finishes an issue that was cut short."""
    views: dict[str, View] = {}
    done: list[str] = []
    given = [run.job.certificate for run in runs.values() if run.job.certificate]
    for name, run in runs.items():
        own = issued_from(run.folder, run.id, register)
        earlier = [entry for entry in own if entry.item == name]
        taken = [view.run.job.certificate or "" for view in views.values()]
        try:
            job = _job(run, request, register, earlier[-1] if earlier else None, [*given, *taken])
        except AlreadyIssued as error:
            done.append(str(error))
            continue
        edition = Edition(request.by, budgets=request.budgets, withdrawn=withdrawn_since(run, register))
        view = View(replace(run, job=job), request.language, edition)
        if problems := list(_faults(view, register, own, taken)):
            hint = " The others can be issued one by one, with --item." if len(runs) > 1 else ""
            raise Refused(f"The certificate of {name} cannot be issued. {' '.join(problems)}{hint}")
        views[name] = view
    if not views:
        raise Refused(
            "\n".join([*done, "A further one needs a new number: give --job a file with `certificate` and `reason`."])
        )
    for line in done:
        tell(line)
    return views


def _job(run: Run, request: Issuance, register: Register, last: Issued | None, taken: list[str]) -> Job:
    """With its number, date and signer."""
    job = _successor(run, request.job or Job(), register, last) if last else run.job
    day = (amended(job, {"issued": request.issued}) if request.issued else job).issued or date.today()
    number = job.certificate
    if not number and run.laboratory and run.laboratory.numbers:
        number = register.next_number(run.laboratory.numbers, day.year, [*taken, job.replaces or ""])
    changes = {"certificate": number, "issued": day, "authorised_by": job.authorised_by or request.by}
    if old := register.find(job.replaces):
        changes["replaces"] = old.number  # as it was printed
    return job.model_copy(update=changes | {"item": job.item.model_copy(update={"certificate": number})})


def _successor(run: Run, later: Job, register: Register, last: Issued) -> Job:
    """An item of a run has one valid certificate at most, so a further one needs a cause, and names the last."""
    job, used = run.job, register.find(run.job.certificate)
    replaces, reason = later.replaces and job.replaces, later.reason and job.reason  # not those of the first job
    issued = f"The certificate of {last.item} was issued as {last.number}, on {last.dated} by {last.by}."
    number = (
        None
        if used and (used.run, used.origin or last.origin, used.item) == (last.run, last.origin, last.item)
        else job.certificate
    )
    if not number and (job.certificate in {x.certificate for x in later.all_items} - {None} or not _has_pattern(run)):
        raise AlreadyIssued(issued)
    if replaces and register.find(replaces) != last and (number or replaces != last.replaces):
        raise InputError(later.problem(f"replaces: {issued} Name that one.", "replaces"))
    change = _change_since(run, last)
    same_request = not number and replaces in (None, last.replaces) and reason in (None, last.reason)
    if not (change or register.ended_by(last.number) or ((replaces or reason) and not same_request)):
        raise AlreadyIssued(issued)
    reason = reason or change
    return job.model_copy(
        update={"certificate": number, "replaces": last.number, "reason": reason, "issued": later.issued}
    )


def _change_since(run: Run, last: Issued) -> Phrase | None:
    """What has happened to this item's results since that certificate, as the reason for another."""
    amendments = [each for each in run.amendments if each.line > last.lines and each.kind != "adjusted"]
    measured = any(result.attempt > last.lines for result in run.results)
    if measured or any(each.kind != "recomputed" for each in amendments):
        return Phrase("Points were measured again.")
    return Phrase("The results were computed again: {}", amendments[-1].why) if amendments else None


def _has_pattern(run: Run) -> bool:
    return bool(run.laboratory and run.laboratory.numbers)


def _faults(view: View, register: Register, own: list[Issued], taken: list[str]) -> Iterator[str]:
    run, job = view.run, view.run.job
    number = job.certificate or ""
    if missing := view.missing(country=True):
        lacks = ", ".join(View(run, "en").words.fact[key] for key in missing)
        yield f"It would be a draft. Missing: {lacks}. What belongs to the job can be given with --job."
    if not run.results:
        yield "It has no results."
    if used := register.find(number):
        yield f"The number {used.number} is used, for the run {used.run}. Give --job a file with a new `certificate`."
    elif register.ended_by(number) or number_key(number) in map(number_key, taken):
        yield f"The number {number} is used. Give --job a file with a new `certificate`."
    if len(number.encode()) > _LONGEST_NUMBER:
        yield f"Its number is too long for a file's name. Keep it to {_LONGEST_NUMBER} letters."
    if job.replaces and isinstance(newer := register.ended_by(job.replaces), Issued):
        yield f"{job.replaces} was already replaced by {newer.number}. Name that one in `replaces`."
    old = register.find(job.replaces)  # within one run, the serial number may be what is corrected
    if old and (old not in own or old.item in run.other_items) and not _is_same_item(old, view):
        yield f"{old.number} is for another item, serial {old.serial}. Check `replaces`, or withdraw that one."


def _is_same_item(old: Issued, view: View) -> bool:
    then, now = Nameplate(old.job["item"].get("model"), old.serial), Nameplate(view.item.model, view.item.serial)
    return same_item(then, now)


def _entry(name: str, view: View, by: str, ambient: dict[str, float], origin: str) -> Issued:
    run, job = view.run, view.run.job
    return Issued(
        number=job.certificate or "",
        by=by,
        time=timestamp(),
        reason=job.reason if job.replaces else None,
        dated=str(job.issued),
        replaces=job.replaces,
        run=run.id,
        origin=origin,
        lines=run.journal_lines,
        seal=run.seal,
        item=name,
        serial=view.item.serial,
        customer=job.customer.name,
        job=paperwork(job),
        ambient=ambient,
    )


def withdraw(runs: Path, number: str, by: str, reason: str, simulated: bool) -> Issued:
    home = folder_of(runs, simulated)
    register = Register(home)
    if not (issued := register.find(number)):
        hint = suggest(number, (entry.number for entry in register.certificates))
        hint = hint or ("" if simulated else " For a practice certificate, add --simulated.")
        raise InputError(Problem(str(home), None, f"No certificate {number} was issued here.{hint}"))
    with writing(home) as register:
        if register.ended_by(number):
            raise Refused(f"{issued.number} is already {register.standing(number)}.")
        entry = Withdrawn(number=issued.number, by=by, time=timestamp(), reason=reason)
        note = f"Certificate {entry.number} was withdrawn on {entry.time[:10]} by {by}.\nReason: {reason}\n"
        register.add(entry, {".withdrawn": note.encode()})
    return issued

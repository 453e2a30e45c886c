"""From a run folder to what `report` renders."""

from dataclasses import replace
from pathlib import Path

from calexec.api.opening import open_run
from calexec.archive.register import Register, folder_of, stem
from calexec.archive.register_checks import issued_from
from calexec.archive.validity import withdrawn_since
from calexec.files.errors import InputError
from calexec.files.models.job import Job, amended
from calexec.files.parsing.reader import Reader
from calexec.record.items import find_item
from calexec.record.revision import rejoined, revised
from calexec.record.run import Run
from calexec.report.content.view import Edition


def reported_runs(
    folder: Path, job: Path | None, issued: str | None, item: str | None, monte_carlo: int | None
) -> tuple[Run, dict[str, Run]]:
    """The whole run, and that of each item by its name. With an `item`, both are of that one alone."""
    later = Reader().load(job, Job) if job else None
    run = open_run(folder, later.ambient if later else None, monte_carlo)
    parts = revised(run, later, item and _chosen(run, item))
    if item:
        (run,) = parts.values()
    elif job:
        run = rejoined(run, parts)

    def dated(each: Run) -> Run:
        return replace(each, job=amended(each.job, {"issued": issued})) if issued else each

    return dated(run), {name: dated(part) for name, part in parts.items()}


def one_document(whole: Run, parts: dict[str, Run]) -> Run:
    """All items in one certificate. Items that each have a number share none, so theirs is a draft."""
    first = next(iter(parts.values()))
    numbered = sum(bool(part.job.certificate) for part in parts.values())
    if numbered < 2:
        return replace(whole, job=whole.job.model_copy(update={"certificate": first.job.certificate}))
    items = tuple(item.model_copy(update={"certificate": None}) for item in whole.job.all_items)
    return replace(whole, job=whole.job.model_copy(update={"items": items, "certificate": None}))


def _home(run: Run) -> Path:
    return folder_of(run.folder.resolve().parent, run.simulated)


def _chosen(run: Run, item: str) -> str:
    """A number that a pattern or a correction gave is known to the register alone."""
    try:
        return find_item(run, item)
    except InputError:
        register = Register(_home(run))
        if (issued := register.find(item)) and issued in issued_from(run.folder, run.id, register):
            return issued.item
        raise


def edition(run: Run, budgets: bool) -> Edition:
    """A print of a number that has been issued says that it is not the issued one."""
    home, number = _home(run), run.job.certificate
    on_file = bool(number) and (home / f"{stem(number or '')}.pdf").is_file()
    try:
        register = Register(home)
    except InputError:  # a damaged register must not keep a run from being reported
        return Edition(budgets=budgets, copy=on_file)
    found = Edition(budgets=budgets, withdrawn=withdrawn_since(run, register))
    if not number:
        return found
    return found._replace(copy=on_file or bool(register.find(number)), ended_by=register.ended_by(number))

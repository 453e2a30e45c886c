"""From a run folder to what `report` renders."""

from dataclasses import replace
from pathlib import Path

from calexec.api.loading import replay
from calexec.archive.register import Register, folder_of, stem
from calexec.files.errors import InputError
from calexec.files.models.job import Job, amended
from calexec.files.parsing.reader import Reader
from calexec.record.items import find_item
from calexec.record.revision import rejoined, revised
from calexec.record.run import Run
from calexec.report.content.view import Edition


def reported_runs(
    folder: Path, job: Path | None, issued: str | None, item: str | None, by_item: bool, monte_carlo: int | None
) -> dict[str, Run]:
    """One for each item, by name; or, unless `by_item` or an `item` is chosen, the whole run."""
    later = Reader().load(job, Job) if job else None
    run = replay(folder, later=later).run(monte_carlo)
    parts = revised(run, later, item and _chosen(run, item))
    if not (by_item or item):
        parts = {"": rejoined(run, parts) if job else run}
    flags = {"issued": issued} if issued else {}
    return {name: replace(part, job=amended(part.job, flags)) for name, part in parts.items()}


def _home(run: Run) -> Path:
    return folder_of(run.folder.resolve().parent, run.simulated)


def _chosen(run: Run, item: str) -> str:
    """A number that a pattern or a correction gave is known to the register alone."""
    try:
        return find_item(run, item)
    except InputError:
        if (issued := Register(_home(run)).find(item)) and issued.run == run.id:
            return issued.item
        raise


def edition(run: Run, budgets: bool) -> Edition:
    """A print of a number that has been issued says that it is not the issued one."""
    home, number = _home(run), run.job.certificate
    if not number:
        return Edition(budgets=budgets)
    on_file = (home / f"{stem(number)}.pdf").is_file()
    try:
        register = Register(home)
    except InputError:  # a damaged register must not keep a run from being reported
        return Edition(budgets=budgets, copy=on_file)
    return Edition(budgets=budgets, copy=on_file or bool(register.find(number)), ended_by=register.ended_by(number))

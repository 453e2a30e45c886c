"""From a run folder to the `Run` that is shown. Stored results are only read; what computes is imported late."""

import logging
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from calexec.errors import CannotCompute
from calexec.files.errors import InputError
from calexec.files.models.bench import Bench
from calexec.files.models.job import Ambient, Job, amended
from calexec.files.parsing.reader import Reader
from calexec.record.folder import RESULTS
from calexec.record.record import Record, open_record
from calexec.record.results_json import run_json
from calexec.record.run import Run

log = logging.getLogger("calexec")


def open_run(folder: str | Path, later: Ambient | None = None, monte_carlo: int | None = None) -> Run:
    """As it was stored. Monte Carlo needs computing, and so do ambient figures that are only given `later`."""
    return shown(open_record(folder), later, monte_carlo)


def shown(record: Record, later: Ambient | None = None, monte_carlo: int | None = None) -> Run:
    run = record.stored_run() if record.is_stored else _not_stored(record)
    later = later if later and _adds_to(later, run) else None
    if not (later or monte_carlo):
        return run
    try:
        return _computed_with(record, run, later, monte_carlo)
    except CannotCompute as error:
        needs = "Monte Carlo" if monte_carlo else "A later temperature"
        raise CannotCompute(f"{needs} needs the run computed again, which is not possible here: {error}") from None


def _adds_to(later: Ambient, run: Run) -> bool:
    """Whether it has a figure that the run's job lacked, and that can change a result or a span over several days."""
    first = run.first_ambient or run.job.ambient
    added = {key for key, figure in later if figure is not None and getattr(first, key) is None}
    return bool(added if run.first_ambient else added - {"humidity"})


def _computed_with(record: Record, run: Run, later: Ambient | None, monte_carlo: int | None) -> Run:
    from calexec.api.computing import afresh, evaluated_in_full, moved_figures

    as_measured = evaluated_in_full(record)
    today = afresh(record, evaluated_in_full(record, later) if later else as_measured, monte_carlo or None)
    moved = moved_figures(run, afresh(record, as_measured)) if record.stores else []
    if moved:
        log.warning("These are not the stored figures: the run was computed again, and they have moved.")
    return replace(today, corrections=(*run.corrections, *moved), not_as_stored=bool(moved))


def _not_stored(record: Record) -> Run:
    """A run that is still going or was killed, or one that an earlier release made."""
    from calexec.api.computing import evaluated_in_full, older_run
    from calexec.evaluation.assembly import assemble, trials_of

    try:
        evaluation = evaluated_in_full(record)
    except CannotCompute as error:
        return _last_known(record, error)
    if record.is_older:
        return older_run(record, evaluation, monte_carlo=None)
    stored = record.stored_run() if record.stores else None
    return assemble(record, evaluation, stored, trials_of(record, evaluation))


def _last_known(record: Record, why: CannotCompute) -> Run:
    from calexec.compat.results_file import read_results_file

    if record.stores:
        log.warning(f"The run went on after these results were stored, and cannot be computed here: {why}")
        return record.stored_run()
    if not (record.is_older and (file := read_results_file(record))):
        raise CannotCompute(f"The run has no stored results, and cannot be computed here: {why}")
    log.warning(f"This is what its {RESULTS} holds, as the run cannot be computed here: {why}")
    job, laboratory, inputs = Job(), None, record.inputs
    with suppress(InputError):
        job = amended(Reader(inputs).load(inputs["job"], Job, "job") if "job" in inputs else job, record.head.flags)
    with suppress(InputError):
        laboratory = Reader(inputs).load(inputs["bench"], Bench, "bench").laboratory
    return file.as_run(record, job, laboratory)


def computed_summary(folder: Path) -> dict[str, Any] | None:
    """For the history: a run without stored results, as a report shows it. None if it cannot be computed."""
    try:
        record = open_record(folder)
        from calexec.api.computing import for_a_trend

        return run_json(for_a_trend(record))
    except (InputError, CannotCompute, OSError):
        return None

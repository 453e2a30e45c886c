"""Measuring points of a finished run again: to replace their results, or as left after an adjustment."""

from contextlib import ExitStack
from datetime import date
from functools import partial
from pathlib import Path

from calexec.api.running import RunOptions, RunOutcome, continue_run, reopened
from calexec.errors import Refused
from calexec.evaluation.run_builder import RunBuilder
from calexec.events import Redone
from calexec.program.selection import Selection, in_order, numbered, to_redo


def redo(
    folder: str | Path,
    options: RunOptions,
    selection: Selection,
    *,
    failed: bool = False,
    as_left: bool = False,
    reason: str | None = None,
) -> RunOutcome:
    if not as_left and not (selection.only or failed):
        raise Refused("Say what to measure again: --only with a step or with points, --failed, or --as-left.")
    if not as_left and not reason:
        raise Refused('Give the reason, which goes on the record: --reason "a lead was loose".')
    with ExitStack() as held:
        record = reopened(Path(folder), held)
        if not record.completed:
            raise Refused(f'This run is not finished. First finish it: calexec resume "{folder}"')
        program, sets = record.program, record.sets
        named = _named(record, selection, failed)
        first_as_left = as_left and sets.as_found is None
        finished = () if first_as_left else sets.current.outcomes
        points = to_redo(program, named, finished, fresh=not as_left and record.started.date() == date.today())
        if not any(program.tasks[index].step.gives_results() for index in points):
            raise Refused("None of these points gives a result. `calexec check` lists those that do.")
        opening = partial(Redone, points=sorted(points), reason=reason, as_left=as_left)
        outcome = continue_run(record, in_order(program, points), opening, options, held)
    if also := [index for index in points - named if program.tasks[index].step.gives_results()]:
        outcome.notes.append(f"One builds on another, so this also takes in {numbered(also)}.")
    return outcome


def _named(record: RunBuilder, selection: Selection, failed: bool) -> set[int]:
    program = record.program
    named = selection.named(program, record.sets.planned)
    if failed:
        latest = {index: outcome for _, index, outcome in record.sets.outcomes()}
        named = {index for index in named if index in latest and latest[index].wanting}
        if not named:
            raise Refused("None of these points failed. To measure a skipped point, name it with --only.")
    elif not selection.only:
        named = {index for index in named if program.tasks[index].step.gives_results()}
    return named

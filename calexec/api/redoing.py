"""Measuring points of a finished run again: to replace their results, or as left after an adjustment."""

from collections.abc import Collection, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from calexec.api.running import RunOptions, RunOutcome, continue_run, held_record, reopened
from calexec.errors import Refused
from calexec.evaluation.evaluation import Evaluation
from calexec.events import Redone, now
from calexec.program.selection import Selection, numbered, to_redo
from calexec.record.items import find_item, job_entries, owners_in
from calexec.record.results import FAILING, Result
from calexec.record.run import Run


def redo(
    folder: str | Path,
    options: RunOptions,
    selection: Selection,
    *,
    failed: bool = False,
    as_left: bool = False,
    reason: str | None = None,
    items: Sequence[str] = (),
) -> RunOutcome:
    if not (as_left or selection.only or failed or items):
        raise Refused("Say what to measure again: --only with a step or with points, --failed, --item, or --as-left.")
    if not as_left and not reason:
        raise Refused('Give the reason, which goes on the record: --reason "a lead was loose".')
    with ExitStack() as held:
        opened = reopened(held_record(Path(folder), held), held)
        evaluation, program = opened.evaluation, opened.evaluation.program
        if not evaluation.fold.completed:
            raise Refused(f'This run is not finished. First finish it: calexec resume "{folder}"')
        run = opened.results(evaluation)
        chosen = [find_item(run, item) for item in items] or list(job_entries(run))
        named = _named(evaluation, run, selection, chosen)
        if failed:
            failures = _failures(evaluation, run, named, chosen)
            named = {result.point for result in failures}
            chosen = _owners(run, failures, chosen) if as_left and not items else chosen
        if as_left and not items:
            chosen = _the_adjusted_item(evaluation, run, named, chosen)

        points = _with_what_they_need(evaluation, run, named, chosen, as_left)
        if not any(program.tasks[index].step.gives_results() for index in points):
            raise Refused("None of these points gives a result. `calexec check` lists those that do.")
        only = None if set(chosen) == set(job_entries(run)) else list(dict.fromkeys(chosen))
        opening = partial(Redone, points=sorted(points), reason=reason, as_left=as_left, items=only)
        outcome = continue_run(opened, points, opening, options, only)

    unproven = _unproven(run, chosen) - named if as_left else set()
    if unproven:
        outcome.notes.append(
            f"What failed before must pass after this adjustment, so it takes in {numbered(unproven)}."
        )
    if also := [index for index in points - named - unproven if program.tasks[index].step.gives_results()]:
        outcome.notes.append(f"One builds on another, so this also takes in {numbered(also)}.")
    return outcome


def _named(evaluation: Evaluation, run: Run, selection: Selection, items: Collection[str]) -> set[int]:
    program, owners = evaluation.program, owners_in(run)
    named = selection.named(program, evaluation.fold.planned)
    if not selection.only:
        named = {index for index in named if program.tasks[index].step.gives_results()}
    if set(items) == set(owners.items):
        return named
    measured = {result.point for result in run.results}
    own = {result.point for result in run.results if not owners(result).isdisjoint(items)}
    own |= {index for index in named - measured if not program.is_for_others(program.tasks[index], items)}
    own |= {task.index for task in program.tasks if not set(task.step.items_at(task.point)).isdisjoint(items)}
    if named.isdisjoint(own):
        raise Refused(f"None of these points is one of {' or '.join(items)}.")
    return named & own


def _failures(evaluation: Evaluation, run: Run, points: Collection[int], items: Collection[str]) -> list[Result]:
    """The results at these points that failed or have no number, as they were stored."""
    skipped, owners = {attempt.line for attempt in evaluation.fold.attempts if attempt.skipped}, owners_in(run)
    failures = [
        result
        for result in run.latest_results
        if result.failed_or_unmeasured and result.attempt not in skipped
        if result.point in points and not owners(result).isdisjoint(items)
    ]
    if not failures:
        raise Refused("None of these points failed. To measure a skipped point, name it with --only.")
    return failures


def _owners(run: Run, results: Sequence[Result], among: Sequence[str]) -> list[str]:
    found = set[str]().union(*map(owners_in(run), results))
    return [item for item in among if item in found]


def _the_adjusted_item(evaluation: Evaluation, run: Run, points: Collection[int], among: Sequence[str]) -> list[str]:
    """The one item that can be meant without `--item`. A standard of the lab that passed on the way is not."""
    program = evaluation.program
    standards = {part.name for part in run.equipment if part.is_standard} - {item.name for item in run.job.all_items}
    standards.difference_update(result.item for result in run.latest_results if result.verdict in FAILING)
    concerned = set(_owners(run, [result for result in run.results if result.point in points], among))
    concerned.update(item for index in points for item in program.items_of(program.tasks[index]))
    items = [item for item in among if item in concerned] or list(among)
    items = [item for item in items if item not in standards] or items
    if len(items) > 1:
        choices = " ".join(f"--item {item}" for item in items)
        raise Refused(f"Say which items were adjusted, as only those get results as left. For all of them: {choices}")
    return items


def _unproven(run: Run, items: Collection[str]) -> set[int]:
    """The points that once failed, and whose results as left a further adjustment outdates."""
    owners = owners_in(run)
    adjustments = {each.line for each in run.amendments if each.kind == "adjusted"}
    outdated = (result for each in run.amendments if each.line in adjustments for result in each.results)
    own = [result for result in (*run.results, *outdated) if not owners(result).isdisjoint(items)]
    left = {result.point for result in own if result.state == "as-left"}
    return {result.point for result in own if result.verdict in FAILING and result.point in left and run.adjusted}


def _with_what_they_need(
    evaluation: Evaluation, run: Run, named: set[int], items: Collection[str], as_left: bool
) -> set[int]:
    program, latest = evaluation.program, evaluation.fold.latest
    if as_left:  # nothing from before the adjustment serves any more
        return to_redo(program, named | _unproven(run, items), standing=(), fresh=())
    unadjusted = {result.point for result in run.results if result.state != "as-found"} if run.adjusted else ()
    same_day = run.started.date() == now().date()
    return to_redo(program, named, standing={*latest, *program.needs(unadjusted)}, fresh=latest if same_day else ())

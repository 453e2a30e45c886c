"""Starting a run, and going on with one that was stopped."""

import json
from collections.abc import Callable, Collection, Mapping
from contextlib import ExitStack
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from uuid import uuid4

from calexec.api.computing import corrections_of, evaluated, require_same_as_unhashed
from calexec.api.loading import demo_bench, find_procedure, load_program
from calexec.api.measuring import OpenRun, RunOptions, RunOutcome, conclude, measure
from calexec.api.opening import shown
from calexec.api.publishing import publish
from calexec.archive.validity import ended_certificates, registers_beside
from calexec.compat.results_file import read_results_file
from calexec.errors import Refused
from calexec.evaluation.evaluation import Evaluation
from calexec.evaluation.fold import BEFORE_THE_TASKS, Fold
from calexec.events import Resumed, Started, Stored, now
from calexec.execution.ambient_watch import AmbientWatch, stale_figures
from calexec.execution.ending import Ending
from calexec.execution.overrides import Overrides
from calexec.execution.preflight import rehearse
from calexec.execution.runner import Assignment, instruments_held, login_name
from calexec.files.errors import InputError, Problem
from calexec.files.models.job import amended
from calexec.files.parsing.dates import counting_from
from calexec.files.parsing.reader import Reader
from calexec.operator.answers import YES_OR_NO
from calexec.operator.operators import usual_operator
from calexec.phrase import Phrase
from calexec.program.program import Program
from calexec.program.selection import Selection, in_order, numbered
from calexec.record import folder as folders
from calexec.record.journal import Journal
from calexec.record.record import Record, open_record
from calexec.record.results_json import digest, run_json
from calexec.record.run import INSPECTION
from calexec.record.storing import summary_is_current
from calexec.report.content.plan import Plan
from calexec.safety.locks import sole_writer
from calexec.safety.notify import notify
from calexec.safety.supervisor import Supervisor
from calexec.version import __version__

__all__ = ["SEED", "RunOptions", "RunOutcome", "continue_run", "held_record", "reopened", "resume", "start"]

SEED = 1

_CLOCKS_DIFFER = timedelta(minutes=5)  # between two computers that are both right
_COMPLETE = "The run was complete already."


def start(
    procedure: str | Path,
    bench: str | Path | None,
    options: RunOptions,
    *,
    simulate: bool = False,
    seed: int = SEED,
    runs: str | Path = "runs",
    job: str | Path | None = None,
    flags: Mapping[str, str] | None = None,
    monte_carlo: int | None = None,
    selection: Selection | None = None,
) -> RunOutcome:
    if bench is None and not simulate:
        raise Refused("Name the bench with --bench FILE, or add --simulate to run on the demo bench.")
    path, reader, overrides = find_procedure(procedure), Reader(), Overrides(options.override)
    with counting_from(today := now().date()):
        program = load_program(reader, path, bench or demo_bench(), job, flags)
    registers = registers_beside(program.bench)
    bench_folder = Path(bench or demo_bench()).absolute().parent
    simulated = simulate or program.bench.simulation.operator is not None
    with ExitStack() as held:
        try:
            tasks = selection.tasks(program) if selection else program.tasks
            ambient = AmbientWatch(program, bench_folder, not simulate, overrides)
            plan = rehearse(
                ambient.program,
                today,
                unattended=options.unattended,
                overrides=overrides,
                tasks=tasks,
                ended=None if simulated else ended_certificates(program.bench, Path(runs), registers),
                real=not simulated,
            )
            tasks, is_part = in_order(program, plan.tasks), bool(selection or plan.left_out)
            in_use = program.with_instruments_of(tasks) if is_part else program
            if not simulate:
                held.enter_context(instruments_held(in_use, options.waiting))
        except (InputError, Refused):
            if options.unattended:  # nobody is there to read the refusal
                notify(program.bench.on_finish, "refused", "", simulated)
            raise

        started = now()
        try:
            folder = folders.create(Path(runs), path.stem, started)
            manifest = folders.store_inputs(folder, reader.files)
        except OSError as error:
            raise InputError(Problem(str(runs), None, f"No run folder can be made: {error.strerror}.")) from None
        head = Started(
            run=folder.name,
            uid=uuid4().hex,
            version=__version__,
            time=started.isoformat(timespec="seconds"),
            simulated=simulated,
            twin=simulate,
            seed=seed,
            monte_carlo=monte_carlo,
            inputs=manifest,
            flags=dict(flags or {}),
            override=plan.override,
            overrides=[*plan.overrides, *ambient.overrides],
            bench_folder=str(bench_folder) if program.bench.ambient else None,
            points=plan.tasks if is_part else None,
            left_out=list(plan.left_out) or None,
            registers=registers or None,
            void=plan.void or None,
            day=str(today) if today != started.date() else None,
        )
        held.enter_context(sole_writer(folder))
        record = Record(folder, head, Journal(folder / folders.JOURNAL))
        opened = OpenRun(record, Evaluation(program, Fold(len(program.tasks))), held)
        operator = options.operator or usual_operator(options.unattended, simulate)
        outcome = measure(opened, Assignment(head, in_use, tasks, plan, ambient, operator), options)
    outcome.notes += selection.notes(program, tasks) if selection else ()
    outcome.notes += _why_not_tested(program, plan)
    return outcome


def _why_not_tested(program: Program, plan: Plan) -> list[str]:
    by_reason: dict[str, list[int]] = {}
    for index, (_, why) in plan.left_out.items():
        if program.tasks[index].step.gives_results():
            by_reason.setdefault(why, []).append(index)
    notes = [f"Optional, and not tested: {numbered(points)}: {why}" for why, points in by_reason.items()]
    return notes if len(notes) <= 6 else [*notes[:5], f"`calexec check` gives {len(notes) - 5} more such reasons."]


def resume(folder: str | Path, options: RunOptions) -> RunOutcome:
    with ExitStack() as held:
        record = held_record(Path(folder), held)
        if complete := _if_complete(record):
            return complete
        opened = reopened(record, held)
        program, fold = opened.evaluation.program, opened.evaluation.fold
        if fold.completed:  # it was killed, or ran out of disk, before its results were stored
            with Supervisor() as supervisor:
                outcome = conclude(opened, Ending("completed"), supervisor)
            outcome.notes.insert(0, _COMPLETE)
            return outcome
        skipped = {index for index, attempt in fold.latest.items() if attempt.skipped}
        remaining = program.remaining(fold.owed, skipped, fold.wired_by) & (fold.planned | fold.owed)
        return continue_run(opened, remaining, Resumed, options, fold.counting[-1].items)


def _if_complete(record: Record) -> RunOutcome | None:
    """A run that has all its results gets only the files that it lacks. An earlier release's stays as it is."""
    if record.is_older:
        file = read_results_file(record)
        if not (file and file.head["status"] == "completed" and file.lines == record.journal.lines):
            return None
        return RunOutcome(shown(record), Ending("completed"), [_COMPLETE])
    if not record.is_stored or (run := record.stored_run()).status != "completed":
        return None
    outcome = RunOutcome(run, Ending("completed"), [_COMPLETE])
    if digest(run_json(run)) == record.stores[-1].event.summary:
        outcome.take(publish(record, run, event=None))
    elif not summary_is_current(record):
        # This release writes `results.json` otherwise, so the journal must get its digest.
        outcome.take(publish(record, run, record.stores[-1].event.t, Stored))
    return outcome


def held_record(folder: Path, held: ExitStack) -> Record:
    """Lock and open a run that is intact. A `results.json` that differs may be all that shows a loss."""
    if (folder / folders.JOURNAL).is_file():  # otherwise opening it says what is wrong
        held.enter_context(sole_writer(folder))
    record = open_record(folder)
    if not record.is_older:
        summary_is_current(record)
    return record


def reopened(record: Record, held: ExitStack, to_measure: bool = True) -> OpenRun:
    file = read_results_file(record) if record.is_older else None
    evaluation = evaluated(record, to_measure=to_measure)
    require_same_as_unhashed(record, evaluation)
    corrections = corrections_of(file, record, evaluation) if file else ()
    return OpenRun(record, evaluation, held, record.stored_run() if record.stores else None, corrections)


def continue_run(
    opened: OpenRun,
    points: Collection[int],
    opening: Callable[..., Resumed],
    options: RunOptions,
    items: Collection[str] | None = None,
) -> RunOutcome:
    """Do these tasks in a stored run, for these items or for all."""
    record, evaluation, fold, today = opened.record, opened.evaluation, opened.evaluation.fold, now().date()
    program = evaluation.program.for_items(items)
    tasks = in_order(program, points)
    for_these = (each for each in fold.counting if each.items is None or (items and set(items) <= set(each.items)))
    overrides = Overrides.after(for_these, options.override, today)
    clock_set_aside = _check_clock(fold, overrides)

    last_typed = program.job.model_copy(update={"ambient": evaluation.typed_ambient(fold.segments[-1])})
    now_typed = replace(program, job=amended(last_typed, options.ambient))
    ambient = AmbientWatch(now_typed, Path(record.head.bench_folder or ""), not record.head.twin, overrides)
    stale = {k: text for k, text in stale_figures(program, fold.segments, today).items() if k not in options.ambient}
    ambient.notes += [f"{text} To give today's, stop, and resume with --{key}." for key, text in stale.items()]

    inspect = not YES_OR_NO.get(fold.answers.get((BEFORE_THE_TASKS, INSPECTION), "").lower())
    runs, real = record.folder.resolve().parent, not record.head.simulated
    plan = rehearse(
        ambient.program,
        today,
        unattended=options.unattended,
        overrides=overrides,
        tasks=tasks,
        inspect=inspect,
        earlier=evaluation,
        ended=ended_certificates(program.bench, runs, record.head.registers or ()) if real else None,
        real=real,
        may_leave_out=False,
    )
    if record.head.points is not None or opening is not Resumed or fold.counting[-1].redo:
        program = program.with_instruments_of(tasks)
    if not record.head.twin:
        if options.unattended:
            _require_same_wiring(fold, plan)
        opened.held.enter_context(instruments_held(program, options.waiting))
    event = opening(
        version=__version__,
        time=now().isoformat(timespec="seconds"),
        override=plan.override,
        overrides=[*plan.overrides, *ambient.overrides, *clock_set_aside],
        torn=record.journal.torn.decode(errors="replace"),
        who=options.who or program.job.operator or login_name(),
        named=bool(options.who) or None,
        flags=dict(options.ambient) or None,
        warnings=list(stale.values()) or None,
        void=plan.void or None,
    )
    operator = options.operator or usual_operator(options.unattended, record.head.twin)
    return measure(opened, Assignment(event, program, tasks, plan, ambient, operator, inspect), options)


def _check_clock(fold: Fold, overrides: Overrides) -> list[Phrase]:
    """Refuse a clock that is behind the record, or return the override for it. A run must not end before it began."""
    if now() >= fold.last_time - _CLOCKS_DIFFER:
        return []
    times = (f"{each.astimezone():%Y-%m-%d %H:%M}" for each in (now(), fold.last_time))
    fact = Phrase("the computer's clock shows {}, which is before the last time on record, {}", *times)
    if override := overrides.worded(fact):
        return [override]
    cure = 'Set the clock. If it was wrong then, add --override "your reason".'
    raise Refused(f"The run cannot go on, as {fact}. {cure}")


def _require_same_wiring(fold: Fold, plan: Plan) -> None:
    """Unattended, the first hook-up is taken as made. That is safe only if the record does not say otherwise."""
    wanted = json.loads(json.dumps(plan.first_connections))  # as the journal has it
    if wanted is not None and fold.wired_by is not None and wanted != fold.wired:
        raise Refused("The run stopped with other wiring than it needs next. Leave --unattended out.")

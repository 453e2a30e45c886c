"""Starting and resuming a run, from preflight to the files that it leaves."""

import json
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from datetime import date
from importlib import import_module
from pathlib import Path

from calexec import __version__
from calexec.api.loading import ATTACHMENTS, demo_bench, find_procedure, load_program, replay
from calexec.api.older_results import OlderResults
from calexec.archive.history import remember
from calexec.errors import Refused
from calexec.evaluation.run_builder import RunBuilder
from calexec.events import Resumed, Started, Subscriber, now
from calexec.execution.ambient_watch import AmbientWatch
from calexec.execution.ending import STOPPED, Ending, ending_by
from calexec.execution.preflight import rehearse
from calexec.execution.runner import Runner, instruments_held, login_name
from calexec.files.errors import InputError, Problem
from calexec.files.models.job import amended
from calexec.files.parsing.reader import Reader
from calexec.operator.operators import Operator, usual_operator
from calexec.program.program import Program
from calexec.program.selection import Selection, in_order
from calexec.program.step import Task
from calexec.record import folder as folders
from calexec.record.journal import Journal
from calexec.record.results import FAILING
from calexec.record.run import INSPECTION, Run
from calexec.record.serialise import results_text
from calexec.report.console.live import Watched
from calexec.report.content.plan import Plan
from calexec.report.formats.render import render
from calexec.safety.locks import sole_writer
from calexec.safety.notify import notify
from calexec.safety.supervisor import Signalled, Supervisor
from calexec.twin.twin import Twin

SEED = 1


@dataclass(frozen=True)
class RunOptions:
    """How a run is started or resumed."""

    unattended: bool = False
    override: str | None = None  # the reason for setting aside an overdue or missing certificate
    waiting: Callable[[str], None] | None = None  # wait for instruments that are in use, and say so here
    display: Callable[[Watched], Subscriber] | None = None
    who: str | None = None  # who resumes or redoes, if not the job's operator
    ambient: Mapping[str, str] = field(default_factory=dict)  # `temperature` and `humidity` as typed for that
    operator: Operator | None = None  # left out: the one that suits the run


@dataclass
class RunOutcome:
    """A run as it ended or stopped, with what there is to tell the user."""

    run: Run
    ending: Ending
    notes: list[str] = field(default_factory=list)
    twin: Twin | None = None

    @property
    def code(self) -> int:
        wanting = (each.verdict in FAILING or each.value is None for each in self.run.latest_results)
        return self.ending.code or int(any(wanting))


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
    path, reader, started = find_procedure(procedure), Reader(), now()
    program = load_program(reader, path, bench or demo_bench(), job, flags)
    bench_folder = Path(bench or demo_bench()).absolute().parent
    simulated = simulate or program.bench.simulation.operator is not None
    with ExitStack() as held:
        try:
            tasks = selection.tasks(program) if selection else program.tasks
            ambient = AmbientWatch(program, bench_folder, not simulate, options.override)
            plan = rehearse(
                ambient.program, started.date(), unattended=options.unattended, override=options.override, tasks=tasks
            )
            in_use = program.with_instruments_of(tasks) if selection else program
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
            version=__version__,
            time=started.isoformat(timespec="seconds"),
            simulated=simulated,
            twin=simulate,
            seed=seed,
            monte_carlo=monte_carlo,
            inputs=manifest,
            flags=dict(flags or {}),
            override=options.override,
            overrides=[*plan.overrides, *ambient.overrides],
            bench_folder=str(bench_folder) if program.bench.ambient else None,
            points=[task.index for task in tasks] if selection else None,
        )
        attachments = {key: folder / manifest[key]["file"] for key in ATTACHMENTS if key in manifest}
        record = RunBuilder(program, Journal(folder / folders.JOURNAL), head, attachments)
        held.enter_context(sole_writer(folder))
        outcome = _execute(record, in_use, head, plan, ambient, tasks, True, options, held)
    outcome.notes += selection.notes(program, tasks) if selection else ()
    return outcome


def resume(folder: str | Path, options: RunOptions) -> RunOutcome:
    with ExitStack() as held:
        record = reopened(Path(folder), held)
        if record.completed:
            outcome = RunOutcome(record.run(), Ending("completed"), ["The run was complete already."])
            _publish(outcome)
            return outcome
        sets, skipped = record.sets, {index for index, each in record.evaluation.outcomes.items() if each.skipped}
        remaining = record.program.remaining(sets.owed, skipped, record.wired_by) & (sets.planned | sets.owed)
        return continue_run(record, in_order(record.program, remaining), Resumed, options, held)


def reopened(folder: Path, held: ExitStack) -> RunBuilder:
    if (folder / folders.JOURNAL).is_file():  # otherwise `replay` says what is wrong
        held.enter_context(sole_writer(folder))
    return replay(folder)


def continue_run(
    record: RunBuilder, tasks: Sequence[Task], opening: Callable[..., Resumed], options: RunOptions, held: ExitStack
) -> RunOutcome:
    """Do further tasks in a stored run."""
    program, override = record.program, options.override or record.head.override
    inspect = not record.answers.get((-1, INSPECTION), "").lower().startswith(("y", "j"))
    today = replace(program, job=amended(record.conditions.job, options.ambient))
    ambient = AmbientWatch(today, Path(record.head.bench_folder or ""), not record.head.twin, override)
    stale = record.conditions.stale(date.today(), but=options.ambient)
    ambient.notes += [f"{text} To give today's, stop, and resume with --{key}." for key, text in stale.items()]
    plan = rehearse(
        ambient.program,
        date.today(),
        unattended=options.unattended,
        override=override,
        tasks=tasks,
        inspect=inspect,
        earlier=record.evaluation,
    )
    if record.head.points is not None or opening is not Resumed:
        program = program.with_instruments_of(tasks)
    if not record.head.twin:
        if options.unattended:
            _require_same_wiring(record, plan)
        held.enter_context(instruments_held(program, options.waiting))
    event = opening(
        version=__version__,
        time=now().isoformat(timespec="seconds"),
        override=override,
        overrides=[*plan.overrides, *ambient.overrides],
        torn=record.journal.torn.decode(errors="replace"),
        who=options.who or program.job.operator or login_name(),
        flags=dict(options.ambient) or None,
        warnings=list(stale.values()) or None,
    )
    return _execute(record, program, event, plan, ambient, tasks, inspect, options, held)


def _require_same_wiring(record: RunBuilder, plan: Plan) -> None:
    """Unattended, the first hook-up is taken as made. That is safe only if the record does not say otherwise."""
    wanted = json.loads(json.dumps(plan.first_connections))  # as the journal has it
    if wanted is not None and record.wired_by is not None and wanted != record.wired:
        raise Refused("The run stopped with other wiring than it needs next. Leave --unattended out.")


def _execute(
    record: RunBuilder,
    in_use: Program,
    opening: Started | Resumed,
    plan: Plan,
    ambient: AmbientWatch,
    tasks: Sequence[Task],
    inspect: bool,
    options: RunOptions,
    held: ExitStack,
) -> RunOutcome:
    if sys.platform == "win32":
        # There, loading scipy hangs while another thread waits on a full pipe, perhaps with an output on.
        for name in ("linear", "monte_carlo"):
            import_module(f"calexec.budget.{name}")
    every = record.program.tasks
    operator = options.operator or usual_operator(options.unattended, record.head.twin)
    watched = Watched(
        plan,
        total=len(every),
        name=lambda index: str(every[index]),
        results=lambda index: [result for result, _ in record.evaluation.outcomes[index].results],
        outputs=lambda: runner.session.live() if runner.session else [],
        pausing=lambda: bool(runner.session and runner.session.prompter.pause_wanted),
        virtual=record.head.twin,
        attended=operator.at_keyboard,
    )
    runner: Runner = Runner(record, in_use, ambient, operator, options.display and options.display(watched))
    with Supervisor() as supervisor:
        try:
            ending = runner.run(opening, tasks, inspect, supervisor)
        except OSError as error:
            raise InputError(
                Problem(str(record.journal.path), None, f"The run cannot begin: {error.strerror}.")
            ) from None
        outcome = RunOutcome(record.run(monte_carlo=0), ending, twin=runner.twin)
        if not record.trials or _add_monte_carlo(outcome, record, supervisor):
            _publish(outcome)
        held.close()  # the command below may start the next run
        status = "unsafe" if ending.unsafe else outcome.ending.status
        folder = str(outcome.run.folder.resolve())
        if failure := notify(record.program.bench.on_finish, status, folder, record.head.simulated):
            outcome.notes.append(failure)
    return outcome


def _add_monte_carlo(outcome: RunOutcome, record: RunBuilder, supervisor: Supervisor) -> bool:
    """It can take minutes, so a signal ends it. Return whether it was finished."""
    checked: list[Run] = []
    match supervisor.run(lambda: checked.append(record.run())):
        case None:
            outcome.run = checked[0]
            return True
        case Signalled() as signalled:
            outcome.ending = replace(ending_by(signalled, True, outcome.run.folder), safe=outcome.ending.safe)
            outcome.notes.append(
                f"{signalled} The measurements are complete, but not Monte Carlo. "
                f'To finish it and write the results: calexec resume "{outcome.run.folder}"'
            )
            return False
        case error:
            raise error


def _publish(outcome: RunOutcome) -> None:
    """Each file by itself, so that one which is open in another program costs no other."""
    run, folder = outcome.run, outcome.run.folder
    for name, format in ((folders.RESULTS, "json"), (folders.REPORT, "html")):
        try:
            folders.write(folder / name, results_text(run).encode() if format == "json" else render(run, format))
            outcome.notes += remember(folder.parent, folder, OlderResults()) if format == "json" else ()
        except (OSError, InputError) as error:
            why = getattr(error, "strerror", None) or error
            cure = "resume" if run.status == "completed" else f"report --format {format}"
            outcome.notes.append(
                f"{name} could not be written: {why}. "
                f'Nothing is lost: calexec {cure} "{folder}" makes it from the journal.'
            )
            outcome.ending.code = outcome.ending.code or STOPPED
            if format == "json" and outcome.ending.status == "completed":
                outcome.ending.status = "error"  # `on_finish` must not go on to read older results

"""Starting and resuming a run, from preflight to the files that it leaves."""

import json
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from calexec import __version__
from calexec.api.loading import ATTACHMENTS, demo_bench, find_procedure, load_program, recall
from calexec.engine.ending import STOPPED, Ending, ending_by
from calexec.engine.errors import Refused
from calexec.engine.events import Subscriber
from calexec.engine.locks import sole_writer
from calexec.engine.notify import notify
from calexec.engine.preflight import rehearse
from calexec.engine.recollection import Recollection
from calexec.engine.runner import Sitting, instruments_held, now
from calexec.engine.step import Task
from calexec.engine.supervisor import Signalled, Supervisor
from calexec.engine.twin import Twin
from calexec.files.errors import InputError, Problem
from calexec.files.model import FORMAT
from calexec.files.reader import Reader
from calexec.record import folder as folders
from calexec.record.history import remember
from calexec.record.journal import Event, Journal
from calexec.record.plan import Plan
from calexec.record.results import FAILING
from calexec.record.run import INSPECTION, Run
from calexec.record.serialise import results_text
from calexec.report.formats import render

SEED = 1


@dataclass(frozen=True)
class Conduct:
    """How a sitting is conducted."""

    unattended: bool = False
    override: str | None = None  # the reason for setting aside an overdue or missing certificate
    waiting: Callable[[str], None] | None = None  # wait for instruments that are in use, and say so here
    display: Callable[[Plan, int, Callable[[int], str], bool], Subscriber] | None = None


@dataclass
class Finish:
    run: Run
    ending: Ending
    notes: list[str] = field(default_factory=list)
    twin: Twin | None = None

    @property
    def code(self) -> int:
        return self.ending.code or int(any(result.verdict in FAILING for result in self.run.results))


def start(
    procedure: str | Path,
    bench: str | Path | None,
    conduct: Conduct,
    *,
    simulate: bool = False,
    seed: int = SEED,
    runs: str | Path = "runs",
    job: str | Path | None = None,
    flags: Mapping[str, str] | None = None,
    monte_carlo: int | None = None,
) -> Finish:
    if bench is None and not simulate:
        raise Refused("Name the bench with --bench FILE, or add --simulate to run on the demo bench.")
    path, reader, started = find_procedure(procedure), Reader(), now()
    program = load_program(reader, path, bench or demo_bench(), job, flags)
    with ExitStack() as held:
        try:
            plan = rehearse(program, started.date(), unattended=conduct.unattended, override=conduct.override)
            if not simulate:
                held.enter_context(instruments_held(program, conduct.waiting))
        except (InputError, Refused):
            if conduct.unattended:  # nobody is there to read the refusal
                notify(program.bench.on_finish, "refused", "")
            raise
        started = now()
        try:
            folder = folders.create(Path(runs), path.stem, started)
            manifest = folders.store_inputs(folder, reader.files)
        except OSError as error:
            raise InputError(Problem(str(runs), None, f"No run folder can be made: {error.strerror}.")) from None
        head = {
            "event": "started",
            "format": FORMAT,
            "run": folder.name,
            "version": __version__,
            "time": started.isoformat(timespec="seconds"),
            "simulated": simulate or program.bench.simulation.operator is not None,
            "twin": simulate,
            "seed": seed,
            "monte_carlo": monte_carlo,
            "inputs": manifest,
            "flags": dict(flags or {}),
            "override": conduct.override,
            "overrides": plan.overrides,
        }
        attachments = {key: folder / manifest[key]["file"] for key in ATTACHMENTS if key in manifest}
        record = Recollection(program, Journal(folder / folders.JOURNAL), head, attachments)
        held.enter_context(sole_writer(folder))
        return _sit(record, head, plan, program.tasks, True, conduct, held)


def resume(folder: str | Path, conduct: Conduct) -> Finish:
    folder = Path(folder)
    with ExitStack() as held:
        if (folder / folders.JOURNAL).is_file():  # otherwise `recall` says what is wrong
            held.enter_context(sole_writer(folder))
        record = recall(folder)
        if record.completed:
            finish = Finish(record.run(), Ending("completed"), ["The run was complete already."])
            _publish(finish)
            return finish
        program, override = record.program, conduct.override or record.head["override"]
        tasks = program.remaining(record.evaluation.outcomes, record.wired_by)
        inspect = not record.answers.get((-1, INSPECTION), "").lower().startswith(("y", "j"))
        plan = rehearse(
            program, date.today(), unattended=conduct.unattended, override=override, tasks=tasks, inspect=inspect
        )
        if not record.head["twin"]:
            if conduct.unattended:
                _require_same_wiring(record, plan)
            held.enter_context(instruments_held(program, conduct.waiting))
        opening = {
            "event": "resumed",
            "version": __version__,
            "time": now().isoformat(timespec="seconds"),
            "override": override,
            "overrides": plan.overrides,
            "torn": record.journal.torn.decode(errors="replace"),
        }
        return _sit(record, opening, plan, tasks, inspect, conduct, held)


def _require_same_wiring(record: Recollection, plan: Plan) -> None:
    """Unattended, the first hook-up is taken as made. That is safe only if the record does not say otherwise."""
    wanted = json.loads(json.dumps(plan.first_connections))  # as the journal has it
    if wanted is not None and record.wired_by is not None and wanted != record.wired:
        raise Refused("The run stopped with other wiring than it needs next. Resume it without --unattended.")


def _sit(
    record: Recollection,
    opening: Event,
    plan: Plan,
    tasks: Sequence[Task],
    inspect: bool,
    conduct: Conduct,
    held: ExitStack,
) -> Finish:
    every = record.program.tasks
    display = conduct.display and conduct.display(
        plan, len(every), lambda index: str(every[index]), record.head["twin"]
    )
    sitting = Sitting(record, conduct.unattended, display)
    with Supervisor() as supervisor:
        try:
            ending = sitting.run(opening, tasks, inspect, supervisor)
        except OSError as error:
            raise InputError(
                Problem(str(record.journal.path), None, f"The run cannot begin: {error.strerror}.")
            ) from None
        finish = Finish(record.run(monte_carlo=0), ending, twin=sitting.twin)
        if not record.trials or _add_monte_carlo(finish, record, supervisor):
            _publish(finish)
        held.close()  # the command below may start the next run
        status = "unsafe" if ending.unsafe else finish.ending.status
        if failure := notify(record.program.bench.on_finish, status, str(finish.run.folder.resolve())):
            finish.notes.append(failure)
    return finish


def _add_monte_carlo(finish: Finish, record: Recollection, supervisor: Supervisor) -> bool:
    """It can take minutes, so a signal ends it. Return whether it was finished."""
    checked: list[Run] = []
    match supervisor.run(lambda: checked.append(record.run())):
        case None:
            finish.run = checked[0]
            return True
        case Signalled() as signalled:
            finish.ending = replace(ending_by(signalled, True, finish.run.folder), safe=finish.ending.safe)
            finish.notes.append(
                f"{signalled} The measurements are complete, but not Monte Carlo. "
                f'To finish it and write the results: calexec resume "{finish.run.folder}"'
            )
            return False
        case error:
            raise error


def _publish(finish: Finish) -> None:
    folder = finish.run.folder
    try:
        folders.write(folder / folders.RESULTS, results_text(finish.run).encode())
        finish.notes += remember(folder.parent, folder)
        folders.write(folder / folders.REPORT, render(finish.run, "html"))
    except (OSError, InputError) as error:
        finish.notes.append(
            f"The results could not all be written: {error}. `calexec report` makes them from the journal."
        )
        finish.ending.code = finish.ending.code or STOPPED

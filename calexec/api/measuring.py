"""One segment of a run, from its first event to the files that it leaves."""

import sys
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from importlib import import_module

from calexec.api.computing import afresh, moved_figures
from calexec.api.publishing import Published, publish
from calexec.evaluation.assembly import assemble, trials_of
from calexec.evaluation.evaluation import Evaluation
from calexec.events import Subscriber
from calexec.execution.ending import STOPPED, Ending, ending_by
from calexec.execution.runner import Assignment, Runner
from calexec.files.errors import InputError, Problem
from calexec.operator.operators import Operator
from calexec.record.folder import RESULTS
from calexec.record.record import Record
from calexec.record.run import Correction, Run
from calexec.report.console.live import Watched
from calexec.safety.notify import notify
from calexec.safety.supervisor import Signalled, Supervisor
from calexec.twin.twin import Twin


@dataclass(frozen=True)
class RunOptions:
    """How a run is started or resumed."""

    unattended: bool = False
    override: str | None = None  # the reason for setting aside a rule, such as that of an overdue certificate
    waiting: Callable[[str], None] | None = None  # wait for instruments that are in use, and say so here
    display: Callable[[Watched], Subscriber] | None = None
    who: str | None = None  # resumes or redoes, if not the job's operator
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
        return self.ending.code or int(any(result.failed_or_unmeasured for result in self.run.latest_results))

    def take(self, published: Published) -> None:
        self.run = published.run
        self.notes += published.notes
        if published.failed:
            self.ending.code = self.ending.code or STOPPED
        if RESULTS in published.failed and self.ending.status == "completed":
            self.ending.status = "error"  # `on_finish` must not go on to read older results


@dataclass
class OpenRun:
    """A run that this process alone may add to."""

    record: Record
    evaluation: Evaluation
    held: ExitStack  # the locks on its folder and its instruments
    stored: Run | None = None  # the latest results from before
    corrections: tuple[Correction, ...] = ()  # of an earlier release's figures

    def results(self, evaluation: Evaluation, monte_carlo: int = 0) -> Run:
        run = assemble(self.record, evaluation, self.stored, monte_carlo)
        return run if self.stored else replace(run, corrections=self.corrections)


def measure(opened: OpenRun, assignment: Assignment, options: RunOptions) -> RunOutcome:
    if sys.platform == "win32":
        # There, loading scipy hangs while another thread waits on a full pipe, perhaps with an output on.
        for name in ("linear", "monte_carlo"):
            import_module(f"calexec.budget.{name}")
    record = opened.record
    runner = Runner(record, opened.evaluation, assignment)
    display = options.display and options.display(_watched(opened, assignment, runner))
    with Supervisor() as supervisor:
        try:
            ending = runner.run(supervisor, display)
        except OSError as error:
            raise InputError(
                Problem(str(record.journal.path), None, f"The run cannot begin: {error.strerror}.")
            ) from None
        outcome = conclude(opened, ending, supervisor)
        outcome.twin = runner.twin
        opened.held.close()  # the command below may start the next run
        status = "unsafe" if ending.unsafe else outcome.ending.status
        command = assignment.program.bench.on_finish
        if failure := notify(command, status, str(record.folder.resolve()), record.head.simulated):
            outcome.notes.append(failure)
    return outcome


def conclude(opened: OpenRun, ending: Ending, supervisor: Supervisor) -> RunOutcome:
    """Work out the results, and store them."""
    record, evaluation = opened.record, opened.evaluation.settled()
    outcome = RunOutcome(opened.results(evaluation), ending)
    if opened.stored and moved_figures(outcome.run, afresh(record, evaluation)):
        outcome.notes.append(
            "The earlier results stay as they were stored, but today's code computes some of them differently. "
            f'To see which: calexec verify "{record.folder}"'
        )
    if evaluation.fold.lines != record.journal.lines:
        outcome.notes.append(
            "The results are not stored, as the journal could not be written to its end. "
            f'Once that is mended: calexec resume "{record.folder}"'
        )
    elif _add_monte_carlo(outcome, opened, evaluation, supervisor):
        outcome.take(publish(record, outcome.run, evaluation.fold.segments[-1].elapsed))
    return outcome


def _add_monte_carlo(outcome: RunOutcome, opened: OpenRun, evaluation: Evaluation, supervisor: Supervisor) -> bool:
    """It can take minutes, so a signal ends it. Return False if one did."""
    if not (trials := trials_of(opened.record, evaluation)):
        return True
    checked: list[Run] = []
    match supervisor.run(lambda: checked.append(opened.results(evaluation, trials))):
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


def _watched(opened: OpenRun, assignment: Assignment, runner: Runner) -> Watched:
    tasks = assignment.program.tasks
    return Watched(
        assignment.plan,
        total=len(tasks),
        name=lambda index: str(tasks[index]),
        results=lambda index: [result for result, _ in opened.evaluation.latest(index).results],
        outputs=lambda: runner.session.live() if runner.session else [],
        pausing=lambda: bool(runner.session and runner.session.prompter.pause_wanted),
        virtual=opened.record.head.twin,
        attended=assignment.operator.at_keyboard,
    )

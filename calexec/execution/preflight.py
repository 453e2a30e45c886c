"""Preflight is a rehearsal: the procedure is played on a quiet twin of the bench, on a virtual clock."""

from collections.abc import Iterator, Sequence
from contextlib import closing, nullcontext
from copy import deepcopy
from dataclasses import replace
from datetime import date

from calexec.errors import NeedsPerson, PointFailed, Stop
from calexec.evaluation.evaluation import Evaluation
from calexec.execution.rig import build_twin, on_twin
from calexec.execution.scatter_room import room_for_scatter
from calexec.execution.unapplied import noting_reads, unapplied
from calexec.files.errors import InputError, Problem
from calexec.operator.operators import usual_operator
from calexec.phrase import Phrase
from calexec.program.program import Program
from calexec.program.step import Task
from calexec.progress import counted, working
from calexec.report.content.plan import Plan
from calexec_drivers.errors import InstrumentError

_MOST_TRIALS = 20_000


@working("Preflight")
def rehearse(
    program: Program,
    today: date,
    *,
    unattended: bool = False,
    override: str | None = None,
    tasks: Sequence[Task] | None = None,
    inspect: bool = True,
    budgets: bool = False,
    earlier: Evaluation | None = None,
) -> Plan:
    """Raise InputError with every reason to refuse the run. `earlier` has findings that are not measured again."""
    plan = Plan(program.settings.title)
    coverage = program.settings.coverage  # an expected U needs few trials
    coverage = coverage.model_copy(update={"trials": min(coverage.trials, _MOST_TRIALS)})
    program = replace(program, settings=program.settings.model_copy(update={"coverage": coverage}))
    evaluation = Evaluation(program, today, extrapolate=bool(override), budgets=budgets)
    if earlier:
        evaluation.adopt_findings(earlier)
    problems: dict[object, Problem] = {}
    # The twin reads all of the bench, so where reading is noted, it gets a copy.
    twin = build_twin(replace(program, bench=deepcopy(program.bench)) if budgets else program, "rehearsal", 0, today)
    with closing(twin), noting_reads(program) if budgets else nullcontext() as read:
        try:
            sequencer = on_twin(evaluation, twin, usual_operator(unattended, simulated=True), [plan.watch])
            sequencer.session.reader.rehearsing = True
            sequencer.begin(inspect)
        except NeedsPerson as error:
            message = f"the run is unattended, but {error}. Leave `inspection` out, or run with an operator."
            problems["inspection"] = program.settings.problem(message, "inspection")
        except (Stop, InstrumentError) as error:
            raise InputError(program.bench.problem(str(error))) from None
        broken: set[int] = set()
        for task in counted(program.tasks if tasks is None else tasks):
            if broken.intersection((*task.setup, *task.sources)):
                broken.add(task.index)  # its errors would only repeat those
                continue
            harm = len(twin.harm)
            try:
                sequencer.run_task(task)
                # A run of format 1 goes on where only today's rules leave a point without a number.
                error_found = evaluation.outcomes[task.index].error
                if error_found and not (program.released and isinstance(error_found, PointFailed)):
                    raise Stop(str(error_found))
                if twin.harm[harm:]:
                    raise Stop(f"this would do harm: {twin.harm[harm]}")
            except NeedsPerson as error:
                message = f"step '{task.step.title or task.step.do}' cannot run unattended: {error}."
                problems.setdefault(id(task.step), task.step.problem(f"{message} {task.step.unattended_hint}"))
                broken.add(task.index)
                sequencer.session.may_assume = True  # so that the next step is judged by itself
            except (Stop, InstrumentError) as error:
                problems.setdefault(str(error), task.problem(str(error)))
                broken.add(task.index)
    set_aside = list(evaluation.standards.extrapolated)
    for fact, problem in _overdue(evaluation, today):
        if override:
            set_aside.append(fact)
        else:
            problems[fact] = problem
    for line in () if program.released else program.bench.cmc:
        if {line.levels[1].unit, line.U.unit or line.levels[0].unit} != {line.levels[0].unit} or line.U.of_range:
            problems[line] = line.problem("give both `levels` in one unit, and `U` in that unit or in ppm.")
    if problems:
        raise InputError(*problems.values())
    if program.reads_automatically:
        program.room.update(room_for_scatter(evaluation))
    plan.overrides = [Phrase("{}. Reason: {}", fact, override) for fact in set_aside]
    plan.points = {index: (str(program.tasks[index]), len(x.results)) for index, x in evaluation.outcomes.items()}
    plan.results = [result for result, _ in evaluation.results()] if budgets else []
    if read is not None:
        plan.unapplied = unapplied(replace(program, tasks=tasks or program.tasks), read, evaluation.standards.relied_on)
    return plan


def _overdue(evaluation: Evaluation, today: date) -> Iterator[tuple[str, Problem]]:
    """Only what the results rely on counts, so an item's own lapsed certificate stops nothing."""
    for name in evaluation.standards.relied_on:
        entry = evaluation.program.bench[name]
        if (certificate := entry.certificate) and certificate.date > today:
            fact = Phrase("the certificate of {} is dated {}, which is in the future", name, certificate.date)
            yield fact, entry.problem(f"{fact}. Correct the date, or this computer's clock.", "certificate", "date")
        elif certificate and certificate.due and certificate.due < today:
            fact = Phrase("{} is overdue: its certificate {} was due on {}", name, certificate.number, certificate.due)
            cure = 'Have it calibrated, or run with --override "your reason".'
            yield fact, entry.problem(f"{fact}. {cure}", "certificate", "due")

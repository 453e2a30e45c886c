"""Preflight is a rehearsal: the procedure is played on a quiet twin of the bench, on a virtual clock."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, nullcontext
from copy import deepcopy
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from calexec.errors import NeedsPerson, Stop
from calexec.evaluation.evaluation import Evaluation
from calexec.evaluation.fold import Fold
from calexec.execution.noting_reads import noting_reads
from calexec.execution.optional import BeyondTheBench, Reasons, lacking_a_part, needing, without
from calexec.execution.overrides import NO_OVERRIDES, Overrides
from calexec.execution.rig import build_twin, on_twin
from calexec.execution.scatter_room import room_for_scatter
from calexec.execution.sequencer import Sequencer
from calexec.execution.unapplied import files_of, unapplied
from calexec.files.certificates.model import Certificate
from calexec.files.errors import InputError, Problem
from calexec.files.models.bench import Bench
from calexec.files.parsing.dates import RelativeDate
from calexec.operator.operators import usual_operator
from calexec.phrase import Phrase
from calexec.program.program import Program
from calexec.program.step import Task
from calexec.progress import counted, working
from calexec.record.results import Result
from calexec.report.content.plan import Plan
from calexec.standards.traceability import marked_certificates
from calexec.twin.twin import Twin
from calexec_drivers.errors import InstrumentError

_MOST_TRIALS = 20_000

Problems = dict[object, Problem]  # by whatever makes two of them the same


class _Terms(NamedTuple):
    today: date
    unattended: bool
    overrides: Overrides
    inspect: bool
    budgets: bool
    earlier: Evaluation | None
    ended: Mapping[str, Phrase] | None
    real: bool
    may_leave_out: bool


@working("Preflight")
def rehearse(
    program: Program,
    today: date,
    *,
    unattended: bool = False,
    overrides: Overrides = NO_OVERRIDES,
    tasks: Sequence[Task] | None = None,
    inspect: bool = True,
    budgets: bool = False,
    earlier: Evaluation | None = None,
    ended: Mapping[str, Phrase] | None = None,
    real: bool = False,
    may_leave_out: bool = True,
) -> Plan:
    """Raise InputError with every reason to refuse the run. `earlier` has findings that are not measured again.

    `ended` says which certificates were withdrawn or replaced. Without it, none is refused for what it is.
    With `may_leave_out`, the plan is without the optional tasks that this bench cannot do.
    """
    tasks = program.tasks if tasks is None else tasks
    left_out = lacking_a_part(program, tasks)
    if left_out and not may_leave_out:
        raise InputError(*(program.tasks[index].problem(why) for index, why in left_out.items()))
    terms = _Terms(today, unattended, overrides, inspect, budgets, earlier, ended, real, may_leave_out)
    while True:
        staying = without(program, tasks, left_out) if left_out else tasks
        try:
            plan = _rehearsed(program.with_instruments_of(staying) if left_out else program, staying, terms)
        except BeyondTheBench as beyond:
            left_out |= beyond.reasons
        else:
            plan.left_out = {index: (str(program.tasks[index]), why) for index, why in sorted(left_out.items())}
            return plan


def _rehearsed(program: Program, tasks: Sequence[Task], terms: _Terms) -> Plan:
    today, unattended, overrides, inspect, budgets, earlier, ended, real, may_leave_out = terms
    plan, program = Plan(program.settings.title), _with_few_trials(program)
    plan.tasks = [task.index for task in tasks]
    evaluation = Evaluation(program, Fold.off_the_record(len(program.tasks), today), budgets)
    evaluation.may_extrapolate = lambda fact: overrides.reason_for(fact) is not None
    if earlier:
        evaluation.adopt_findings(earlier)

    # The twin reads all of the bench, so where reading is noted, it gets a copy.
    twin = build_twin(replace(program, bench=deepcopy(program.bench)) if budgets else program, "rehearsal", 0, today)
    problems: Problems = {}
    with closing(twin), noting_reads(files_of(program)) if budgets else nullcontext() as read:
        try:
            sequencer = on_twin(evaluation, twin, usual_operator(unattended, simulated=True), [plan.watch])
            sequencer.session.reader.rehearsing = True
            sequencer.begin(inspect)
        except NeedsPerson as error:
            message = f"the run is unattended, but {error}. Leave `inspection` out, or run with an operator."
            problems["inspection"] = program.settings.problem(message, "inspection")
        except (Stop, InstrumentError) as error:
            raise InputError(program.bench.problem(str(error))) from None
        problems |= _play(sequencer, twin, tasks, may_leave_out)

    extrapolated = list(evaluation.standards.extrapolated)
    relied_on = evaluation.standards.relied_on
    void = {} if ended is None else {**marked_certificates(program.bench, simulated=False), **ended}
    unsound = {
        fact: (name, problem) for name, fact, problem in _unsound_certificates(program.bench, relied_on, today, void)
    }
    refused = {fact: each for fact, each in unsound.items() if not overrides.reason_for(fact)}
    if may_leave_out and (beyond := needing({name: problem.message for name, problem in refused.values()}, tasks)):
        raise BeyondTheBench(beyond)
    problems |= {fact: problem for fact, (_, problem) in refused.items()}
    plan.made_up = [name for name in relied_on if _has_relative_dates(program.bench[name].certificate)]
    problems |= {name: _made_up(program.bench, name) for name in plan.made_up if real}
    problems |= {problem: problem for problem in program.rules.cmc_problems(program.bench)}
    if problems:
        raise InputError(*problems.values())

    plan.overrides = [text for fact in (*extrapolated, *unsound) if (text := overrides.worded(fact))]
    plan.override = overrides.reason_for(extrapolated[0]) if extrapolated else overrides.reason
    plan.void = [name for name in relied_on if name in (ended or {})]
    plan.room = room_for_scatter(evaluation) if program.reads_automatically else {}
    for index in evaluation.fold.latest:
        plan.points[index] = str(program.tasks[index]), len(evaluation.latest(index).results)
    plan.results = [result for result, _ in evaluation.latest_results()] if budgets else []
    if read is not None:
        plan.assumed = _assumed(program.bench, relied_on, plan.results)
        plan.unapplied = unapplied(replace(program, tasks=tasks), read, evaluation.standards.relied_on)
    return plan


def _with_few_trials(program: Program) -> Program:
    """An expected U needs few."""
    coverage = program.settings.coverage
    coverage = coverage.model_copy(update={"trials": min(coverage.trials, _MOST_TRIALS)})
    return replace(program, settings=program.settings.model_copy(update={"coverage": coverage}))


def _play(sequencer: Sequencer, twin: Twin, tasks: Sequence[Task], may_leave_out: bool) -> Problems:
    problems: Problems = {}
    beyond: Reasons = {}
    broken: set[int] = set()
    evaluation, overridden = sequencer.evaluation, sequencer.evaluation.may_extrapolate
    for task in counted(tasks):
        if broken.intersection((*task.setup, *task.sources)):
            broken.add(task.index)  # its errors would only repeat those
            continue
        may_go = may_leave_out and task.optional
        evaluation.may_extrapolate = (lambda fact: False) if may_go else overridden  # that is for what must be measured
        try:
            _try(sequencer, twin, task)
        except (Stop, InstrumentError) as error:
            broken.add(task.index)
            if may_go:
                beyond[task.index] = (
                    f"it cannot run unattended: {error}." if isinstance(error, NeedsPerson) else str(error)
                )
            elif isinstance(error, NeedsPerson):
                message = f"step '{task.step.title or task.step.do}' cannot run unattended: {error}."
                problems.setdefault(id(task.step), task.step.problem(f"{message} {task.step.unattended_hint}"))
                sequencer.session.may_assume = True  # so that the next step is judged by itself
            else:
                problems.setdefault(str(error), task.problem(str(error)))
    evaluation.may_extrapolate = overridden
    if beyond:
        raise BeyondTheBench(beyond)
    return problems


def _try(sequencer: Sequencer, twin: Twin, task: Task) -> None:
    harm_before = len(twin.harm)
    sequencer.run_task(task)
    no_number = sequencer.evaluation.latest(task.index).error
    if no_number and sequencer.program.rules.refuses(no_number):
        raise Stop(str(no_number))
    if len(twin.harm) > harm_before:
        raise Stop(f"this would do harm: {twin.harm[harm_before]}")


def _unsound_certificates(
    bench: Bench, relied_on: Iterable[str], today: date, void: Mapping[str, Phrase]
) -> Iterator[tuple[str, str, Problem]]:
    """Each certificate that the results rely on, and that does not hold today. An item's own is not among them."""
    for name in relied_on:
        entry = bench[name]
        if name in void:
            cure = 'Name a valid one, or run with --override "your reason".'
            yield name, void[name], entry.problem(f"{void[name]}. {cure}", "certificate")
        if (certificate := entry.certificate) and certificate.date > today:
            fact = Phrase("the certificate of {} is dated {}, which is in the future", name, certificate.date)
            yield (
                name,
                fact,
                entry.problem(f"{fact}. Correct the date, or this computer's clock.", "certificate", "date"),
            )
        elif certificate and certificate.due and certificate.due < today:
            fact = Phrase("{} is overdue: its certificate {} was due on {}", name, certificate.number, certificate.due)
            cure = 'Have it calibrated, or run with --override "your reason".'
            yield name, fact, entry.problem(f"{fact}. {cure}", "certificate", "due")


def _has_relative_dates(certificate: Certificate | None) -> bool:
    return certificate is not None and RelativeDate in (type(certificate.date), type(certificate.due))


def _made_up(bench: Bench, name: str) -> Problem:
    fault = f"the certificate of {name} is dated from the day of the run, which only a simulated run allows."
    return bench[name].problem(f"{fault} Write the dates that stand on it.", "certificate")


def _assumed(bench: Bench, relied_on: Mapping[str, set[str]], results: Iterable[Result]) -> dict[str, list[str]]:
    """What the specifications in use assume, and nothing can check."""
    names = [name for name, ways in relied_on.items() if "specification" in ways]
    names += (result.item for result in results if result.item and result.specification)
    return {name: texts for name in names if (texts := [*bench[name].assumed, *bench[name].kept_practices])}

"""A `Run`, put together from an evaluation: all that is stored, and all that a report may know."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from calexec.bench import wiring
from calexec.evaluation.assessment import with_monte_carlo
from calexec.evaluation.evaluation import Evaluation
from calexec.evaluation.findings import Finding, findings
from calexec.evaluation.fold import BEFORE_THE_TASKS, Attempt
from calexec.evaluation.segments import is_partial, not_owed, summaries
from calexec.evaluation.shared_causes import shared_causes
from calexec.evaluation.standing import Standing, in_state
from calexec.files.models.bench import InstrumentEntry, StandardEntry
from calexec.phrase import Phrase, joined
from calexec.program.step import parts_used, steps_of
from calexec.progress import working
from calexec.record.items import Owners, job_entries
from calexec.record.record import Record
from calexec.record.results import Result
from calexec.record.revision import as_recorded, other_keys
from calexec.record.run import Balance, EquipmentUsed, MethodUsed, Run, Series
from calexec.record.segments import with_segments
from calexec.version import __version__

_NOT_ENDED = Phrase("The run has not ended: it is still going, or its process was killed.")


@working("Working out the results")
def assemble(record: Record, evaluation: Evaluation, stored: Run | None = None, monte_carlo: int = 0) -> Run:
    """The run as it now stands. What was `stored` before stays: only what was measured since has today's figures."""
    program, fold = evaluation.program, evaluation.fold
    found = findings(evaluation, stored)
    by_attempt = {line: finding.results for line, finding in found.items()}
    every_result = tuple(result for results in by_attempt.values() for result in results)

    # The items are known only from all the results, and each has its own adjustments.
    run = _outline(record, evaluation, every_result)
    owners = Owners(list(job_entries(run)), every_result)
    standing = Standing(program, fold, by_attempt, owners)
    counting = standing.counting()
    results = [result for result, _ in counting]
    correlations = tuple(_correlations(results, found))
    causes = tuple(_shared_causes(evaluation, results, found))
    if monte_carlo:
        results = _with_monte_carlo(results, found, monte_carlo, record.head.seed)

    recomputed = [each for each in stored.amendments if each.kind == "recomputed"] if stored else []
    amendments = tuple(sorted([*standing.amendments, *recomputed], key=lambda each: each.line))
    partial = [item for item in owners.items if is_partial(evaluation, item)]
    is_partial_run = bool(partial) or _leaves_out_results(evaluation, not_owed(evaluation))
    lines = {result.attempt for result in results} | {attempt.line for attempt in fold.latest.values() if attempt.done}
    attempts = [attempt for attempt in fold.attempts if attempt.line in lines]
    run = replace(
        run,
        results=tuple(in_state(result, state) for result, (_, state) in zip(results, counting, strict=True)),
        partial=is_partial_run,
        whole_for=tuple(item for item in owners.items if is_partial_run and item not in partial),
        adjusted=next((each.when for each in reversed(amendments) if each.kind == "adjusted"), None),
        amendments=amendments,
        corrections=stored.corrections if stored else (),
        correlations=correlations,
        causes=causes,
        methods=tuple(_methods(evaluation, attempts, results)),
        series=tuple(_series(attempts)),
        balances=tuple(_balances(attempts)),
    )
    return with_segments(run, list(summaries(evaluation, by_attempt, owners)))


def trials_of(record: Record, evaluation: Evaluation) -> int:
    """The Monte Carlo trials that the run asked for. A stopped run does without, so as not to delay its message."""
    return (record.head.monte_carlo or 0) if evaluation.fold.completed else 0


def _outline(record: Record, evaluation: Evaluation, results: tuple[Result, ...]) -> Run:
    """What does not depend on which of the results count."""
    program, fold, end = evaluation.program, evaluation.fold, evaluation.fold.end
    settings, started = program.settings, fold.segments[0].began
    typed_anew = evaluation.typed_ambient(fold.segments[-1]) != program.job.ambient
    return Run(
        id=record.head.run,
        folder=record.folder,
        title=settings.title,
        number=settings.number,
        revision=settings.revision,
        not_tested=_not_tested(evaluation),
        not_tested_of={item.name: _not_tested(evaluation, item.name) for item in program.job.items if item.name},
        captions=_captions(evaluation),
        bench=program.bench.name,
        status=end.status if end else "interrupted",
        message=end.message if end else _NOT_ENDED,
        simulated=record.head.simulated,
        started=started,
        ended=started,
        version=record.head.version,
        computed_by=__version__,
        has_ended=end is not None,
        on_fail=settings.on_fail,
        points_planned=len(fold.planned),
        points_finished=len(fold.planned - fold.owed),
        results=results,
        registers=tuple(record.head.registers or ()),
        laboratory=program.bench.laboratory,
        scope_stated=bool(program.bench.cmc),
        job=as_recorded(program.job),
        item_keys={item.name or "": other_keys(item) for item in program.job.all_items},
        first_ambient=program.job.ambient if typed_anew else None,
        equipment=tuple(_equipment(evaluation, results)),
        leads=dict(fold.leads),
        attachments=record.attachments,
        journal_lines=record.journal.lines,
        seal=record.journal.seal,
    )


def _correlations(results: Sequence[Result], found: Mapping[int, Finding]) -> Iterator[tuple[int, int, float]]:
    """The correlations among the results of each attempt. Over a whole run, they would grow as its square."""
    places = {id(result): place for place, result in enumerate(results)}
    for line in dict.fromkeys(result.attempt for result in results):
        for one, other, r in found[line].correlations():
            if id(one) in places and id(other) in places:
                first, second = sorted((places[id(one)], places[id(other)]))
                yield first, second, r


def _shared_causes(
    evaluation: Evaluation, results: Sequence[Result], found: Mapping[int, Finding]
) -> Iterator[tuple[int, int, float]]:
    models = (found[result.attempt].model_of(result) for result in results)
    components = [{} if model is None else evaluation.components[model] for model in models]
    return shared_causes(list(zip(results, components, strict=True)), evaluation.components.values())


def _with_monte_carlo(results: Sequence[Result], found: Mapping[int, Finding], trials: int, seed: int) -> list[Result]:
    models = [found[result.attempt].model_of(result) for result in results]
    pairs = [(result, model) for result, model in zip(results, models, strict=True) if model is not None]
    checked = iter(with_monte_carlo(pairs, trials, seed))
    return [result if model is None else next(checked) for result, model in zip(results, models, strict=True)]


def _series(attempts: Sequence[Attempt]) -> Iterator[Series]:
    for attempt in attempts:
        for label, seen in attempt.series.items():
            if seen.values:
                unit = seen.facts["unit"]
                yield Series(attempt.task, label, unit, tuple(seen.times), tuple(seen.values), attempt.line)


def _balances(attempts: Sequence[Attempt]) -> Iterator[Balance]:
    for attempt in attempts:
        for label, tried in attempt.balances.items():
            settings, remainders = tuple(each.setting for each in tried), tuple(each.remainder for each in tried)
            yield Balance(attempt.task, label, settings, remainders, attempt.line)


def _leaves_out_results(evaluation: Evaluation, excused: Collection[int] = ()) -> bool:
    accounted_for = {*evaluation.fold.planned, *excused}
    return any(task.step.gives_results() and task.index not in accounted_for for task in evaluation.program.tasks)


def _not_tested(evaluation: Evaluation, item: str | None = None) -> tuple[str, ...]:
    """Of one of the job's items, or of all. A section that is wholly left out needs no list of its points."""
    program, missing = evaluation.program, not_owed(evaluation) - evaluation.fold.planned
    tasks = [task for task in program.tasks if task.step.gives_results()] if missing else []
    tasks = [task for task in tasks if item is None or not program.is_for_others(task, [item])]
    lines = list(program.settings.not_tested)
    for title in dict.fromkeys(task.names[0] for task in tasks if task.index in missing):
        own = [task for task in tasks if task.names[0] == title]
        named = (
            task.point.for_any_item() if item else str(task.point)
            for task in own
            if task.index in missing and task.point
        )
        points = joined(", ", dict.fromkeys(named))
        if title in (own[0].step.do, "repeat"):  # it has no title
            lines.append(points or title)
        else:
            lines.append(
                title if all(task.index in missing for task in own) or not points else Phrase("{}: {}", title, points)
            )
    return tuple(lines)


def _captions(evaluation: Evaluation) -> dict[str, str]:
    tasks = evaluation.program.tasks
    asked = (key for segment in evaluation.fold.segments for key in segment.answers if key[0] != BEFORE_THE_TASKS)
    return {question: title for task, question in asked if (title := tasks[task].step.title)}


def _equipment(evaluation: Evaluation, results: Sequence[Result]) -> Iterator[EquipmentUsed]:
    program, fold = evaluation.program, evaluation.fold
    is_part = fold.left_out or program.lacking or _leaves_out_results(evaluation)
    steps = steps_of(program.with_setup(fold.planned) if is_part else program.tasks)
    items = {result.item for result in results if result.quantity != "ratio"}
    items = items or {name for step in steps for name in step.item_names()}  # it stopped before its first result
    standards = {name for step in steps for name in step.standard_names()}
    judged = {result.item for result in results if result.specification}
    for name in parts_used(steps):
        entry, relied_on = program.bench[name], evaluation.standards.relied_on.get(name, set())
        model, serial = fold.identities.get(name, (None, None))
        used = EquipmentUsed(
            name,
            entry.description,
            entry.model or model or None,
            entry.serial or serial,
            name in items,
            is_standard=name in standards or bool(relied_on),
            role=program.roles.get(name) or (entry.kind if isinstance(entry, StandardEntry) else None),
            identified=bool(serial) and not (isinstance(entry, InstrumentEntry) and entry.driver == "manual"),
        )
        if relied_on and (paper := entry.certificate):
            used = replace(
                used, certificate=paper.number, laboratory=paper.laboratory, calibrated=paper.date, due=paper.due
            )
        if "specification" in relied_on and entry.specification:
            used = replace(used, specification=entry.specification.title)
        if used.specification or name in judged:
            used = replace(used, assumed=entry.assumed, practices=entry.kept_practices)
        yield used


def _methods(evaluation: Evaluation, attempts: Sequence[Attempt], results: Sequence[Result]) -> Iterator[MethodUsed]:
    """Each method, and each small step that gave results, with the hook-ups under which it ran."""
    tasks = evaluation.program.tasks
    with_results = {result.point for result in results}
    at_ac = {result.point for result in results if result.frequency}
    own_hookups: dict[int, dict[tuple[str, ...], None]] = {}  # by the step's identity, as two may have the same keys
    for index, lines in evaluation.fold.hookups:
        own_hookups.setdefault(id(tasks[index].step), {})[lines] = None

    points: dict[int, list[int]] = {}
    hookups = {step: dict(each) for step, each in own_hookups.items()}
    for task in (tasks[index] for index in sorted({attempt.task for attempt in attempts})):
        if task.step.self_contained or task.index in with_results:
            points.setdefault(id(task.step), []).append(task.index)
            for earlier in task.setup:
                hookups.setdefault(id(task.step), {}).update(own_hookups.get(id(tasks[earlier].step), {}))

    for key, indices in points.items():
        step, outer = tasks[indices[0]].step, tasks[indices[0]].names[0]
        moot = () if at_ac.intersection(indices) else wiring.FOR_AC
        used = tuple(tuple(line for line in hookup if line not in moot) for hookup in hookups.get(key, ()))
        section = None if outer in (step.title, step.do, "repeat") else outer
        parts = tuple(step.part_names())
        yield MethodUsed(step.do, step.title, tuple(indices), used, step.wiring_note(), parts, section)

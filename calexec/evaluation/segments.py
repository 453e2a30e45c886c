"""What a run stores of each of its segments, and how much of the procedure they came to for each item."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta

from calexec.evaluation.evaluation import Evaluation
from calexec.evaluation.fold import RedoBegun, Segment
from calexec.phrase import Phrase
from calexec.record.items import Owners
from calexec.record.results import Result
from calexec.record.run import SegmentSummary


def summaries(
    evaluation: Evaluation, results: Mapping[int, Sequence[Result]], owners: Owners
) -> Iterator[SegmentSummary]:
    """One for each segment that counts. `results` are by the line of their attempt."""
    program, fold = evaluation.program, evaluation.fold
    reached: dict[Segment, set[str]] = defaultdict(set)  # the items that got a result, if only that it was skipped
    measured: dict[Segment, set[str]] = defaultdict(set)
    for attempt in fold.attempts:
        items = set[str]().union(*map(owners, results[attempt.line]))
        reached[attempt.segment] |= items
        if not attempt.skipped and (attempt.done or any(series.values for series in attempt.series.values())):
            measured[attempt.segment] |= items

    for segment in fold.counting:
        extrapolated = evaluation.extrapolated.get(segment, {})
        if segment.end:
            ended = datetime.fromisoformat(segment.end.time)
        else:
            ended = max(segment.began, fold.segments[0].began + timedelta(seconds=segment.elapsed))
        yield SegmentSummary(
            line=segment.line,
            who=segment.who or program.job.operator,
            named=segment.named or bool(program.job.operator),
            started=segment.began,
            ended=ended,
            items=_items(segment, reached[segment]),
            measured=tuple(sorted(measured[segment])),
            as_left=bool(segment.redo and segment.redo.as_left),
            answers=tuple((task, question, answer) for (task, question), answer in segment.answers.items()),
            overrides=(*segment.overrides, *_further_overrides(segment, extrapolated)),
            typed=evaluation.typed_ambient(segment),
            log=tuple(segment.log),
            logger_within=program.bench.ambient.within if program.bench.ambient else 0.0,
        )


def _items(segment: Segment, reached: set[str]) -> tuple[str, ...] | None:
    if segment.redo is None:
        return None
    return tuple(sorted(reached or segment.redo.items or ())) or None


def _further_overrides(segment: Segment, extrapolated: Mapping[str, None]) -> Iterator[str]:
    """The overrides that the rehearsal did not foresee, as a real reading may lie a little elsewhere."""
    for fact in extrapolated:
        if not any(text.startswith(fact) for text in segment.overrides):
            yield Phrase("{}. Reason: {}", fact, segment.override)


def not_owed(evaluation: Evaluation) -> set[int]:
    """The tasks without which a run is still whole. Where all are optional, only those that the bench cannot do."""
    tasks = evaluation.program.tasks
    has_a_core = any(task.step.gives_results() and not task.optional for task in tasks)
    return {task.index for task in tasks if task.optional and has_a_core} | set(evaluation.fold.left_out)


def is_partial(evaluation: Evaluation, item: str) -> bool:
    """Whether points were left out. Those that are added after an adjustment do not complete the results as found."""
    program, fold = evaluation.program, evaluation.fold
    planned, listed = {*fold.first_planned, *not_owed(evaluation)}, {each.name for each in program.job.items}
    if item in listed:  # the points of the job's other items are not missing from this one's certificate
        theirs = (task for task in program.tasks if program.is_for_others(task, [item]))
        planned.update(task.index for task in theirs if listed.issuperset(program.items_of(task)))
    for redo in (entry.redo for entry in fold.history if isinstance(entry, RedoBegun)):
        if redo.items is not None and item not in redo.items:
            continue
        if redo.as_left:
            break
        planned.update(redo.points)
        if redo.items is not None:
            planned.update(task.index for task in program.tasks if program.is_for_others(task, redo.items))
    return any(task.step.gives_results() and task.index not in planned for task in program.tasks)

"""What a run's segments come to together: its end, overrides, answers and ambient conditions."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

from calexec.files.models.job import Ambient
from calexec.record.run import AmbientReading, Run, SegmentSummary

Answers = tuple[tuple[str, str], ...]


def with_segments(run: Run, segments: Sequence[SegmentSummary]) -> Run:
    """The run as it consists of these. The conditions are those of the segments in which something was measured."""
    counting = [segment for segment in segments if segment.measured] or segments
    log = tuple(dict.fromkeys(reading for segment in counting for reading in segment.log))
    humidities = _humidities(counting)
    answers, answers_as_left = _answers(segments)
    return replace(
        run,
        segments=tuple(segments),
        answers=answers,
        answers_as_left=answers_as_left,
        ended=segments[-1].ended,
        overrides=tuple(dict.fromkeys(text for segment in segments for text in segment.overrides)),
        job=run.job.model_copy(update={"ambient": _overall(counting, log, humidities)}),
        ambient_log=log,
        humidities=humidities,
    )


def as_measured_for(run: Run, name: str, relied_on: Collection[str]) -> Run:
    """With the dates, people, overrides and conditions of this item alone, and of the items that it `relied_on`."""
    own = [
        replace(segment, measured=tuple(item for item in segment.measured if item == name or item in relied_on))
        for segment in run.segments
        if segment.items is None or not {name, *relied_on}.isdisjoint(segment.items)
    ]
    if not (measuring := [segment for segment in own if segment.measured]):
        return with_segments(run, own) if own else run
    own = [segment if segment.measured else replace(segment, overrides=()) for segment in own]
    return replace(with_segments(run, own), started=measuring[0].started, ended=measuring[-1].ended)


def _answers(segments: Sequence[SegmentSummary]) -> tuple[Answers, Answers]:
    """A later answer replaces an earlier one. But one from before an adjustment stays, as the results do."""
    found: dict[tuple[int, str], str] = {}
    left: dict[tuple[int, str], str] = {}
    adjusted = False
    for segment in segments:
        adjusted |= segment.as_left
        for task, question, answer in segment.answers:
            (left if adjusted and (task, question) in found else found)[task, question] = answer
    changed = tuple((key[1], answer) for key, answer in left.items() if answer != found[key])
    return tuple((question, answer) for (_, question), answer in found.items()), changed


def ambient_figures(readings: Sequence[AmbientReading], logger_within: float, typed: Ambient) -> Ambient:
    """The middle of the readings, within half their spread and the logger's own figure. Without any, as typed."""
    if not readings:
        return typed
    ends = [each.temperature + side * logger_within for each in readings for side in (-1, 1)]
    humidities = [each.humidity for each in readings if each.humidity is not None]
    if not humidities and typed.humidity is not None:
        humidities = [typed.humidity]
    return _spanning(ends, humidities)


def _overall(segments: Sequence[SegmentSummary], log: Sequence[AmbientReading], humidities: Sequence[float]) -> Ambient:
    """Without a logger, a figure that one of the segments lacks is not known."""
    parts = [segment.typed for segment in segments if not segment.log]
    if log:
        parts.insert(0, ambient_figures(log, segments[0].logger_within, Ambient.model_construct()))
    known = [(part.temperature, part) for part in parts if part.temperature is not None]
    whole = known[0][1] if known else parts[0]
    if len({temperature for temperature, _ in known}) > 1 or (log and len(known) > 1):
        ends = [temperature + side * (part.within or 0.0) for temperature, part in known for side in (-1, 1)]
        whole = _spanning(ends, ())
    figures = {"humidity": humidities[0] if len(humidities) == 1 else _middle(humidities)}
    if not log:
        lacking = (key for key in ("temperature", "humidity") if any(getattr(part, key) is None for part in parts))
        figures |= dict.fromkeys(lacking)
    return whole.model_copy(update=figures)


def _humidities(segments: Sequence[SegmentSummary]) -> tuple[float, ...]:
    """Of each segment, as logged, or else as typed."""
    found: list[float | None] = []
    for segment in segments:
        found += [each.humidity for each in segment.log if each.humidity is not None] or [segment.typed.humidity]
    return tuple(dict.fromkeys(each for each in found if each is not None))


def _spanning(temperatures: Sequence[float], humidities: Sequence[float]) -> Ambient:
    low, high = min(temperatures), max(temperatures)
    middle = round((low + high) / 2, 3)
    return Ambient.model_construct(
        temperature=middle,
        within=math.ceil(round(1000 * max(high - middle, middle - low), 6)) / 1000,
        humidity=_middle(humidities),
    )


def _middle(humidities: Sequence[float]) -> float | None:
    return round((min(humidities) + max(humidities)) / 2, 4) if humidities else None

"""The ambient figures of a run, as logged or as typed. Each segment (a start, resume or redo) has its own."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime

from calexec.events import AmbientRead, Event, PointDone, PointStopped, Resumed, Started
from calexec.files.models.job import Ambient, amended
from calexec.phrase import Phrase
from calexec.program.program import Program
from calexec.record.run import AmbientReading
from calexec.standards.lookup import Standards

QUANTITY_NAMES = {"temperature": Phrase("ambient temperature"), "humidity": Phrase("relative humidity")}


def ambient_figures(program: Program, readings: Sequence[AmbientReading], typed: Ambient | None = None) -> Ambient:
    """The middle of the readings, within half their spread and the logger's own figure. Without any, as typed."""
    typed, logger = typed or program.job.ambient, program.bench.ambient
    if not (logger and readings):
        return typed
    ends = [each.temperature + side * logger.within for each in readings for side in (-1, 1)]
    humidities = [each.humidity for each in readings if each.humidity is not None]
    return _spanning(ends, humidities or ([] if typed.humidity is None else [typed.humidity]))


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


@dataclass
class _Segment:
    typed: Ambient
    readings: list[AmbientReading] = field(default_factory=list)
    measured: bool = False


class Conditions:
    """A point is first evaluated with its segment's first reading, and in the end once more, with all of them."""

    def __init__(self, program: Program, settled: Sequence[Ambient] = ()) -> None:
        self._program, self._settled = program, settled
        self._segments: list[_Segment] = []
        self.to_evaluate_again: list[Event] = []
        self.job = program.job  # with the figures that were typed last
        self._typed_on: dict[str, date] = {}

    def __call__(self, event: Event, standards: Standards) -> None:
        if self._program.bench.ambient and not self._settled:
            self.to_evaluate_again.append(event)
        match event:
            case Started() | Resumed():
                if isinstance(event, Started):
                    given = [key for key in QUANTITY_NAMES if getattr(self.job.ambient, key) is not None]
                else:
                    self.job, given = amended(self.job, event.flags or {}), list(event.flags or ())
                self._typed_on |= dict.fromkeys(given, datetime.fromisoformat(event.time).date())
                standards.ambient = self._settled[len(self._segments)] if self._settled else self.job.ambient
                self._segments.append(_Segment(self.job.ambient))
            case AmbientRead(time, temperature, humidity, None):
                readings = self._segments[-1].readings
                readings.append(AmbientReading(datetime.fromisoformat(time), temperature, humidity))
                if not self._settled and len(readings) == 1:
                    standards.ambient = ambient_figures(self._program, readings, self.job.ambient)
            case PointDone() | PointStopped():
                self._segments[-1].measured = True

    def settled(self) -> list[Ambient]:
        return [ambient_figures(self._program, segment.readings, segment.typed) for segment in self._segments]

    def stale(self, today: date, but: Collection[str]) -> dict[str, Phrase]:
        """A warning for each figure that was typed on another day, and that no logger replaces."""
        return {
            key: Phrase("The {} is that of {}, and was not read again.", QUANTITY_NAMES[key], day)
            for key, day in self._typed_on.items()
            if day != today and key not in but and not self._program.bench.ambient
        }

    def _counting(self) -> list[_Segment]:
        return [segment for segment in self._segments if segment.measured] or self._segments

    @property
    def log(self) -> tuple[AmbientReading, ...]:
        return tuple(dict.fromkeys(reading for segment in self._counting() for reading in segment.readings))

    @property
    def humidities(self) -> tuple[float, ...]:
        """Of each segment, as logged, or else as typed."""
        found: list[float | None] = []
        for segment in self._counting():
            found += [x.humidity for x in segment.readings if x.humidity is not None] or [segment.typed.humidity]
        return tuple(dict.fromkeys(each for each in found if each is not None))

    @property
    def overall(self) -> Ambient:
        """What holds for all segments together. Without a logger, a figure that one of them lacks is not known."""
        typed = [segment.typed for segment in self._counting() if not segment.readings]
        parts = [ambient_figures(self._program, self.log), *typed] if self.log else typed or [self.job.ambient]
        known = [each for each in parts if each.temperature is not None]
        whole = known[0] if known else parts[0]
        if len({each.temperature for each in known}) > 1 or (self.log and len(known) > 1):
            whole = _spanning(
                [(x.temperature or 0.0) + side * (x.within or 0.0) for x in known for side in (-1, 1)], ()
            )
        humidities = self.humidities
        whole = whole.model_copy(update={"humidity": humidities[0] if len(humidities) == 1 else _middle(humidities)})
        lacking = (
            () if self.log else (key for each in parts for key, value in each if value is None and key != "within")
        )
        return whole.model_copy(update=dict.fromkeys(lacking))

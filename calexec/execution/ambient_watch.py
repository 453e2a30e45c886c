"""Reads the ambient logger before and during a run, and holds the run to its ambient limits."""

import threading
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path

from calexec.ambient.logger import LoggerAbsent, LoggerFault, read_logger
from calexec.errors import Refused
from calexec.evaluation.fold import Segment
from calexec.events import AmbientRead, Amended, Emit, Event, Notice, PointDone, now, timestamp
from calexec.execution.overrides import NO_OVERRIDES, Overrides
from calexec.files.errors import InputError, Problem
from calexec.files.models.ambient import AmbientLimits
from calexec.files.models.job import Ambient
from calexec.phrase import Phrase, figure
from calexec.program.program import Program
from calexec.record.run import AmbientReading
from calexec.record.segments import ambient_figures

QUANTITY_NAMES = {"temperature": Phrase("ambient temperature"), "humidity": Phrase("relative humidity")}

_PAUSE = 0.5


def _shown(key: str, value: float) -> Phrase:
    return figure(f"{value:g} °C" if key == "temperature" else f"{100 * value:g} %")


def stale_figures(program: Program, segments: Sequence[Segment], today: date) -> dict[str, Phrase]:
    """A warning for each figure that was last typed on another day, unless a logger replaces it."""
    of_the_job = [key for key in QUANTITY_NAMES if getattr(program.job.ambient, key) is not None]
    typed_on = dict.fromkeys(of_the_job, segments[0].began.date())
    for segment in segments:
        typed_on |= dict.fromkeys(segment.typed, segment.began.date())
    return {
        key: Phrase("The {} is that of {}, and was not read again.", QUANTITY_NAMES[key], day)
        for key, day in typed_on.items()
        if day != today and not program.bench.ambient
    }


class AmbientWatch:
    """Making one is a part of preflight, and raises InputError.

    Unless the run is `real`, the logger is read this once, and may be absent: CI and the office have none.
    For a run that starts `later`, the logger must work now, but what it shows now does not matter.
    """

    def __init__(
        self, program: Program, folder: Path, real: bool, overrides: Overrides = NO_OVERRIDES, later: bool = False
    ) -> None:
        self.fault: Phrase | None = None  # why the run must stop
        self.notes: list[str] = []
        self.overrides: list[str] = []
        self._program, self._folder, self._real, self._allowed = program, folder, real, overrides
        self._or_override = "" if later else ' To run all the same, add --override "your reason".'
        self._logger = program.bench.ambient
        laboratory = program.bench.laboratory
        stated = (program.settings.ambient_limits, laboratory and laboratory.ambient_limits)
        self._limits = [each for each in stated if isinstance(each, AmbientLimits)]
        self._latest = self._first_reading()
        present = program.job.ambient
        if self._logger and self._latest:
            present = ambient_figures([self._latest], self._logger.within, present)
        self.program = replace(program, job=program.job.model_copy(update={"ambient": present}))  # for the twin
        self._check_limits(present.model_copy(update={"within": 0.0}) if self._latest else present, later)
        self._finished: dict[int, datetime] = {}
        self._sound_until = now()  # when the conditions were last known to be right
        self._emit: Emit | None = None
        self._ended, self._looking = threading.Event(), threading.Lock()

    def _first_reading(self) -> AmbientReading | None:
        if not self._logger:
            return None
        try:
            latest = self._fresh()[-1]
        except LoggerFault as error:
            logger, self._logger = self._logger, None
            if isinstance(error, LoggerAbsent) and not self._real:
                self.notes.append(f"A real run would be refused, as {error}. The job's ambient figures are used.")
            else:
                problem = logger.problem(f"{error}.{self._or_override}", "file" if logger.file else "command")
                self._refuse(Phrase("the ambient logger gave no reading that could be used"), problem)
            return None
        humidity = "" if latest.humidity is None else f" and {_shown('humidity', latest.humidity)}"
        replaced = " The job's figures give way to it." if self._program.job.ambient.temperature is not None else ""
        when = f"{latest.time.astimezone():%H:%M}"
        self.notes.append(f"Ambient logger: {_shown('temperature', latest.temperature)}{humidity} at {when}.{replaced}")
        return latest

    def _fresh(self) -> list[AmbientReading]:
        assert self._logger
        try:
            readings = read_logger(self._logger, self._folder, asked := now())
        except LoggerFault:
            time.sleep(_PAUSE if self._real else 0)  # the logger may be writing just now
            readings = read_logger(self._logger, self._folder, asked := now())
        age, when = (asked - readings[-1].time).total_seconds(), f"{readings[-1].time.astimezone():%Y-%m-%d %H:%M:%S}"
        if age > self._logger.max_age:
            stale = (
                f"the logger's latest reading is stale: it is of {when}, and `max_age` is {self._logger.max_age:g} s"
            )
            raise LoggerFault(f"{stale}. Check the logger, its clock, and that its last rows are sound")
        if -age > self._logger.max_age:
            raise LoggerFault(f"the logger's latest reading is of {when}, which is in the future. Check both clocks")
        return readings

    def _refuse(self, fact: Phrase, problem: Problem) -> None:
        if not (override := self._allowed.worded(fact, wanders=True)):
            raise InputError(problem)
        self.overrides.append(override)

    def _check_limits(self, present: Ambient, later: bool) -> None:
        for fact, limits, key in self._breaches(present):
            if later and getattr(self._latest, key, None) is not None:
                continue
            if getattr(present, key) is not None:
                self._refuse(fact, limits.problem(f"{fact}. Wait for the room.{self._or_override}", key))
            elif self._real:
                cure = f"Name an `ambient` logger in the bench, or give the {key} in the job.{self._or_override}"
                self._refuse(fact, limits.problem(f"{fact}. {cure}", key))
            else:
                self.notes.append(f"A real run would be refused, as {fact}.")
            self._limits = [each for each in self._limits if each is not limits] + [
                limits.model_copy(update={key: None})
            ]

    def _breaches(self, present: Ambient) -> Iterator[tuple[Phrase, AmbientLimits, str]]:
        for limits in self._limits:
            for key, margin in (("temperature", present.within or 0.0), ("humidity", 0.0)):
                if not (span := getattr(limits, key)):
                    continue
                if (value := getattr(present, key)) is None:
                    yield Phrase("the {} has limits, and is not known", QUANTITY_NAMES[key]), limits, key
                elif outside := [x for x in (value - margin, value + margin) if not span[0] <= round(x, 6) <= span[1]]:
                    shown = (_shown(key, x) for x in (outside[0], *span))
                    yield (
                        Phrase("the {} reaches {}, outside its limits of {} to {}", QUANTITY_NAMES[key], *shown),
                        limits,
                        key,
                    )

    def __call__(self, event: Event) -> None:
        if isinstance(event, PointDone):
            self._finished[event.index] = now()

    def begin(self, emit: Emit) -> None:
        """Before the first output. Hours may have passed in waiting for the instruments."""
        for note in self.notes:
            emit(Notice(note))
        if not (self._logger and self._latest):
            return
        with self._looking:
            try:
                first = self._fresh()[-1] if self._real else self._latest
            except LoggerFault as error:
                raise Refused(Phrase("detail|The ambient logger failed: {}.", error)) from None
            if self._ended.is_set():
                return
            self._emit = emit
            self._record(first)
        if self.fault:
            raise Refused(self.fault)
        if self._real:
            threading.Thread(target=self._follow, args=(self._logger.every,), daemon=True).start()

    def _follow(self, every: float) -> None:
        while not self._ended.wait(every) and not self.fault:
            with self._looking:
                if not self._ended.is_set():
                    self._look()

    def end(self) -> None:
        """Once the outputs are off. Points that were finished under doubtful conditions are owed again."""
        self._ended.set()
        with self._looking:
            if not (self._emit and self._real):
                return
            if not self.fault:
                self._look()
        if self.fault and (doubtful := [index for index, at in self._finished.items() if at > self._sound_until]):
            what = f"{len(doubtful)} of the finished points"
            self._emit(
                Amended(action="withdrawn", what=what, who="calexec", time=timestamp(), why=self.fault, points=doubtful)
            )

    def _look(self) -> None:
        """A file may be locked or a command may fail now and then. That counts only when the readings go stale."""
        assert self._logger and self._latest
        why = "no new reading came. Check that it is running"
        try:
            for reading in self._fresh():
                if reading.time > self._latest.time:
                    self._record(reading)
        except LoggerFault as error:
            why = str(error)
        if not self.fault and now() > (stale_from := self._latest.time + timedelta(seconds=self._logger.max_age)):
            self.fault, self._sound_until = Phrase("detail|The ambient logger failed: {}.", why), stale_from

    def _record(self, reading: AmbientReading) -> None:
        assert self._emit
        self._latest = reading
        present = Ambient.model_construct(temperature=reading.temperature, humidity=reading.humidity)
        for fact, _, key in self._breaches(present):
            if getattr(present, key) is not None:
                self.fault = self.fault or Phrase("Stopped because {}.", fact)
        if not self.fault:
            self._sound_until = min(reading.time, now())
        when = reading.time.isoformat(timespec="seconds")
        self._emit(AmbientRead(when, reading.temperature, reading.humidity, outside=bool(self.fault) or None))

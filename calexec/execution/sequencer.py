"""Runs tasks in order. A rehearsal, a trial and a real run all go through here."""

from dataclasses import dataclass

from calexec.bench.session import Session
from calexec.errors import ItemFailed, PointFailed, RangeTooLow, Refused
from calexec.evaluation.evaluation import Evaluation
from calexec.events import PointBegun, PointDone, Retried
from calexec.phrase import Phrase, as_reason
from calexec.program.program import Program
from calexec.program.step import Task
from calexec.record.run import INSPECTION
from calexec.report.content.plan import Room
from calexec_drivers.errors import InstrumentError, LinkError, Overload, Unsupported

RETRIES = 3


@dataclass
class Sequencer:
    program: Program
    session: Session
    evaluation: Evaluation
    room: Room  # for scatter, as the rehearsal found it

    def begin(self, inspect: bool = True) -> None:
        """Once the station has started."""
        session, settings = self.session, self.program.settings
        session.warm_at = session.clock.now() + settings.warm_up
        if len(segments := self.evaluation.fold.segments) > 1:
            since_start = (segments[-1].began - segments[0].began).total_seconds()
            session.paused_for(max(since_start - segments[-2].elapsed, 0.0))
        if settings.inspection and inspect and not session.prompter.confirm(INSPECTION):
            raise Refused(Phrase("The item is defective, so it is not calibrated."))

    def run_task(self, task: Task) -> None:
        """If one of several meters dies, the point starts again without it."""
        session, items = self.session, task.step.item_names()
        while True:
            try:
                return self._with_retries(task)
            except InstrumentError as error:
                working = [
                    name for name in items if name not in session.lost and self.program.roles.get(name) == "meter"
                ]
                if isinstance(error, Unsupported | Overload) or error.instrument not in working or len(working) < 2:
                    raise
                session.lose(error)

    def _with_retries(self, task: Task) -> None:
        """After a fault on a link, the point starts again: no comparison is ever joined across one."""
        fault: LinkError | None = None
        for retry in range(RETRIES + 1):
            self.session.retrying |= fault is not None
            try:
                if fault:
                    self.session.emit(Retried(task.index, retry, str(fault)))
                    self.session.recover(fault.instrument, pause=0.5 * retry)
                tasks = self.program.with_setup([task.index]) if fault else [task]
                for each in tasks:
                    self._attempt(each)
            except LinkError as error:
                fault = error
            else:
                return
        assert fault
        raise fault

    def _attempt(self, task: Task, widened: tuple[str, ...] = ()) -> None:
        session, done = self.session, PointDone(task.index)
        session.emit(PointBegun(task.index))
        no_items = self.program.roles.keys() - task.step.item_names() if task.step.self_contained else ()
        session.reader.begin_point(no_items, widened, self.room.get(task.index, {}))
        session.ranges.wanted = task.step.ranges(task.point)
        if not task.setup:
            session.all_off()
        try:
            task.step.acquire(task.point, session)
        except RangeTooLow as overload:
            session.retrying = True
            self._attempt(task, (*widened, overload.meter))
            return
        except PointFailed as error:
            done.failed, done.by_item = as_reason(str(error)), isinstance(error, ItemFailed) or None
        if task.step.self_contained:
            session.all_off()
            session.retrying = False
        session.emit(done)
        if fault := self.evaluation.latest(task.index).fault:
            raise fault

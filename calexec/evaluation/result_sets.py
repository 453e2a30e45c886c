"""Which results of a run count, as found and as left, and which points it still owes."""

from collections.abc import Iterator
from datetime import datetime

from calexec.evaluation.amendments import Amendments
from calexec.evaluation.evaluation import Evaluation, Outcome
from calexec.events import Amended, Ended, Event, PointBegun, PointDone, Redone, Started
from calexec.program.program import Program


class ResultSets:
    def __init__(self, program: Program, head: Started) -> None:
        self.current = Evaluation(program, datetime.fromisoformat(head.time).date())
        self.as_found: dict[int, Outcome] | None = None  # once the item is adjusted, these results never change
        self.adjusted: datetime | None = None
        self.planned = set(range(len(program.tasks)) if head.points is None else head.points)
        self.owed = set(self.planned)
        self.amendments = Amendments(program.job.operator)
        self._announced: Redone | None = None  # it changes nothing until it reaches its first point

    def __call__(self, event: Event) -> None:
        match event:
            case Redone():
                self._announced, self.owed = event, set(event.points)
            case PointBegun() if self._announced:
                self._begin(self._announced)
            case PointDone(index):
                self.owed.discard(index)
            case Amended():
                self.owed.update(event.points)
            case Ended() if self.calls_off_redo(event):
                self._announced, self.owed = None, set()
        self.amendments.note(event, self.current)
        self.current(event)

    def calls_off_redo(self, end: Ended) -> bool:
        """A `redo` that is refused, say for an instrument that is off, leaves the run as finished as it was."""
        return bool(self._announced) and end.status == "error" and end.safe

    def _begin(self, redo: Redone) -> None:
        self._announced, time = None, datetime.fromisoformat(redo.time)
        self.planned.update(redo.points)
        self.current.standards.today = time.date()
        self.current.variables.clear()  # a zero from later in the procedure must not reach back
        if redo.as_left:
            self.amendments.adjusted(redo)
            self.adjusted = time
            if self.as_found is None:
                self.as_found = self.current.set_aside()

    @property
    def first_state(self) -> str | None:
        return self.current.program.job.state if self.as_found is None else "as-found"

    @property
    def state(self) -> str | None:
        """Of what is measured now; None for the first set, whose state a later adjustment may yet settle."""
        return None if self.as_found is None else "as-left"

    def outcomes(self) -> Iterator[tuple[str | None, int, Outcome]]:
        """Each with its state and its task's index."""
        for state, outcomes in ((None, self.as_found or {}), (self.state, self.current.outcomes)):
            yield from ((state or self.first_state, index, outcomes[index]) for index in sorted(outcomes))

    @property
    def partial(self) -> bool:
        return any(task.step.gives_results() and task.index not in self.planned for task in self.current.program.tasks)

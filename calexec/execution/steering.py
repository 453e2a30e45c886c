"""A run's way through its tasks, as the operator steers it: back, retry, skip, a pause, and a point that fails."""

from collections import deque
from collections.abc import Collection, Sequence
from contextlib import suppress

from calexec.bench.trouble import ask_what_to_do
from calexec.errors import Command, OperatorStop, PointFailed, Unanswered, skipped
from calexec.events import Notice, PointBegun, PointDone
from calexec.execution.sequencer import Sequencer
from calexec.phrase import Phrase, as_reason
from calexec.program.selection import built_on
from calexec.program.step import Task
from calexec_drivers.errors import StateLost
from calexec_drivers.roles import Request


class Steering:
    def __init__(self, sequencer: Sequencer) -> None:
        self._sequencer, self._session, self._prompter = sequencer, sequencer.session, sequencer.session.prompter
        self._program, self._tasks, self._evaluation = sequencer.program, sequencer.program.tasks, sequencer.evaluation
        self._fold = sequencer.evaluation.fold
        self._queue: deque[int] = deque()
        self._done: list[int] = []  # since this process began, in order
        self._in_point = self._switch_off = False

    def run(self, tasks: Sequence[Task]) -> str | None:
        """Return why, if a failed point stopped the run before its last."""
        self._queue, self._prompter.steerable = deque(task.index for task in tasks), True
        try:
            while True:
                try:
                    if not self._queue:
                        self._last_chance()
                        return None
                    if stopped := self._next():
                        return stopped
                except Command as command:
                    self._obey(command)
        finally:
            self._prompter.steerable = False

    def _next(self) -> str | None:
        """Whatever may prompt is done here, so that a command at any prompt comes back to `run`."""
        if self._switch_off:
            self._session.hand_over()
        task, self._in_point, self._switch_off = self._tasks[self._queue[0]], True, False
        try:
            self._sequencer.run_task(task)
        except StateLost as error:
            self._state_lost(error)
            return None
        self._in_point = False
        self._done.append(self._queue.popleft())
        on_fail = self._program.settings.on_fail
        if on_fail != "continue" and self._evaluation.latest(task.index).failed_or_unmeasured:
            answered = on_fail == "ask" and self._prompter.operator.decides and self._ask_after_failure(task)
            if self._queue and not answered:
                return Phrase("Stopped because a point failed: {}.", task)
        if self._prompter.pause_wanted and self._queue and task.step.gives_results():
            self._pause()
        return None

    def _state_lost(self, error: StateLost) -> None:
        """Ask what to do about an instrument that lost its state, such as a current source that has tripped."""
        if not self._prompter.operator.decides:
            raise error
        self._session.recover(error.instrument, pause=0.0)
        failure = ask_what_to_do(self._session, error)
        if not isinstance(failure, PointFailed):
            raise failure
        self._leave_out(as_reason(str(failure)), by_choice=False)

    def _obey(self, command: Command) -> None:
        if not self._queue:  # after the last point
            (self._skip_finished if command.word == "skip" else self._go_back)(command.why)
        elif command.word == "skip":
            self._leave_out(skipped(command.why), True, command.why)
        elif command.word == "back" and not (self._in_point and self._session.reader.taken):
            self._go_back(command.why)
        else:
            if self._in_point:
                self._withdraw(command.why)
            if command.word == "retry" and not command.after_trouble and self._prompter.operator.at_keyboard:
                self._session.forget_setup()  # the chance to mend a lead or a dial, with the outputs off
            self._go_on_with({*self._queue}, also_for=self._queue[0])
        self._in_point = False

    def _withdraw(self, why: str | None) -> None:
        self._prompter.amend(
            "repeated", Phrase("The point was begun again"), why, series=list(self._fold.in_hand.series)
        )

    def _go_back(self, why: str | None) -> None:
        measured = [place for place, index in enumerate(self._done) if self._tasks[index].step.measures()]
        if not measured:
            self._session.emit(Notice("There is no reading to take back. For an earlier point, use `calexec redo`."))
            self._go_on_with({*self._queue}, also_for=self._queue[0] if self._queue else None)
            return
        again = self._done[measured[-1] :]
        undoing = self._queue and not self._tasks[self._queue[0]].step.measures()
        self._again(again, why, disturbed=len(again) > 1 or bool(undoing))

    def _again(self, indices: Collection[int], why: str | None, disturbed: bool) -> None:
        self._prompter.amend("withdrawn", Phrase("Taken back, to be measured again"), why, points=sorted(set(indices)))
        self._done = [index for index in self._done if index not in indices]
        self._go_on_with({*indices, *self._queue}, disturbed)

    def _skip_finished(self, why: str | None) -> None:
        self._queue.appendleft(self._done.pop())
        self._prompter.amend("withdrawn", Phrase("Taken back, to be skipped"), why, points=[self._queue[0]])
        self._leave_out(skipped(why), True, why)

    def _leave_out(self, reason: Phrase, by_choice: bool, why: str | None = None) -> None:
        """End the next task without a number. A small step takes with it the result that it leads up to."""
        first = self._queue[0]
        result = next((index for index in self._queue if self._tasks[index].step.gives_results()), first)
        needed = self._program.needs([result], known=self._done)
        left_out = [index for index in self._queue if index in needed] if first in needed else [first]
        for index in left_out:
            if not (index == first and self._in_point):
                self._session.emit(PointBegun(index))
            if by_choice and index == left_out[-1]:
                self._prompter.amend("skipped", str(self._tasks[index]), why)
            self._session.emit(PointDone(index, reason, skipped=by_choice or index != result or None))
        self._done += left_out
        self._go_on_with({*self._queue}.difference(left_out))
        self._in_point = False

    def _go_on_with(self, indices: set[int], disturbed: bool = False, also_for: int | None = None) -> None:
        """Queue these tasks, with the set-up that a standby undoes. `disturbed`: a later step may have undone more."""
        measuring = [index for index in indices if self._tasks[index].step.measures() or index == also_for]
        setup = self._program.needs(measuring, known=range(len(self._tasks))) - indices
        skipped_setup = any(self._fold.latest[index].skipped for index in setup if index in self._fold.latest)
        if not (disturbed or skipped_setup):
            setup = {index for index in setup if not self._tasks[index].step.outlasts_standby}
        self._queue, self._switch_off = deque(sorted(setup | indices)), True
        self._session.retrying |= self._in_point

    def _ask_after_failure(self, task: Task) -> bool:
        """Return whether the run goes on."""
        command = None
        with suppress(Unanswered, OperatorStop):
            self._session.hand_over()
            advice = "If you accept it, its result stands and the run goes on."
            command = self._prompter.choose(f"{task} did not pass.", (advice, *self._session.as_it_should_be()))
        if command is None:
            return False
        if command.word == "accept":
            self._go_on_with({*self._queue})
        elif command.word == "skip":
            self._skip_finished(command.why)
        else:
            again = built_on(self._program, self._readings_for(task), self._done)
            self._again(again, command.why, disturbed=len(again) > 1)
        return True

    def _readings_for(self, task: Task) -> set[int]:
        small = (self._tasks[index] for index in task.sources if not self._tasks[index].step.self_contained)
        return {task.index}.union(*map(self._readings_for, small))

    def _last_chance(self) -> None:
        """Offer `back` once more after a reading that was typed last. Not to a pipe, which has no line to spare."""
        measured = [index for index in self._done if self._tasks[index].step.measures()]
        if not (measured and self._prompter.operator.at_keyboard):
            return
        meters = {series.facts.get("meter") for series in self._fold.latest[measured[-1]].series.values()}
        if any(self._session.by_hand(name) for name in meters if name):
            with suppress(Unanswered, OperatorStop):
                self._session.hand_over()
                detail = ("Or type back, to measure the last point again.",)
                self._prompter.instruct(Request("tell", "That was the last point. End the run", detail=detail))

    def _pause(self) -> None:
        self._prompter.pause_wanted = False
        self._session.hand_over()
        detail = (
            *self._session.as_it_should_be(),
            "Or type back to repeat the last point, skip for the next, or stop.",
        )
        try:
            self._prompter.instruct(Request("pause", "Paused. Leave the bench as below", detail=detail))
        except Command as command:
            raise Command("back", command.why) if command.word == "retry" else command from None
        self._go_on_with({*self._queue})

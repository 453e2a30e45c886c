"""Asking the operator, on the record."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from typing import Any

from calexec.errors import Command, OperatorStop, Stop, Unanswered
from calexec.events import Action, Amended, Answered, Asked, Emit, timestamp
from calexec.operator.answers import HELP, YES_OR_NO, command_in, confirms, is_overload, number_in
from calexec.operator.operators import Operator
from calexec.phrase import Phrase
from calexec_drivers.errors import Overload
from calexec_drivers.roles import Request

SimulatedHands = Callable[[Request], float | None]  # does to the simulated bench what the operator was asked to do

_PATIENCE = 100  # lines from a pipe that do not answer the prompt, such as those of `yes`


@dataclass
class Prompter:
    """Puts requests to the operator, and records both the request and the answer."""

    operator: Operator
    emit: Emit
    simulated_hands: SimulatedHands | None = None
    cautions: Callable[[], list[str]] = list  # lines that every prompt carries, such as which outputs are on

    bench_state: Callable[[], list[str]] = list  # for `help`
    while_asking: Callable[[], AbstractContextManager[None]] = nullcontext  # keeps the bench safe if nobody answers
    who: str = "not named"
    steerable: bool = False  # there are points to go back to, repeat or skip
    pause_wanted: bool = False

    def instruct(self, request: Request) -> None:
        """Return once the operator has done it. A request without words concerns the simulated bench alone."""
        if request.text:
            self._await_confirmation(request)
        if self.simulated_hands and request.data:
            self.simulated_hands(request)

    def _await_confirmation(self, request: Request) -> None:
        hazard, at_keyboard = request.verb == "warn", self.operator.at_keyboard
        asked = request
        for _ in range(_PATIENCE):
            answer = self.ask(asked)
            if not self.operator.decides or confirms(answer, at_keyboard, hazard):
                return
            if hazard and not at_keyboard:  # the pipe's next line is meant for another prompt, and would confirm
                raise OperatorStop(Phrase("Stopped, as '{}' does not confirm the warning of a hazard.", answer))
            asked = _with(request, f"Not understood: '{answer}'. If this is done, send an empty line. Or type help.")
        raise Unanswered(request.text)

    def ask(self, request: Request, acceptable: bool = False) -> str:
        """Raises Command or OperatorStop if the answer is one. `acceptable`: there is something to accept."""
        asked = request
        while True:
            asked = replace(asked, detail=(*asked.detail, *self.cautions()))
            self.emit(Asked(request.verb, request.text, asked.detail))
            with self.while_asking():
                answer = self.operator.answer(asked)
            command = command_in(answer, free_text=request.verb == "text")
            self.emit(Answered("command" if command else request.verb, request.text, answer))
            if command is None:
                return answer
            if command.word == "stop":
                why = command.why
                raise OperatorStop(
                    Phrase("Stopped by the operator: {}", why) if why else Phrase("Stopped by the operator.")
                )
            if command.word == "help":
                asked = _with(request, "", *HELP, *(() if request.verb in ("choose", "pause") else self.bench_state()))
            elif not (acceptable if command.word == "accept" else self.steerable):
                asked = _with(request, f"There is nothing to {command.word.replace('back', 'take back')} here.")
            else:
                raise command

    def choose(self, text: str, detail: tuple[str, ...]) -> Command:
        request = Request("choose", text, detail=detail)
        for _ in range(_PATIENCE):
            try:
                self.ask(request, acceptable=True)
            except Command as command:
                return command
            request = replace(request, detail=("Type one of these words, or help.",))
        raise Unanswered(text)

    def ask_number(self, request: Request, unit: str, expected: float | None) -> float:
        return self.ask_reading(request, unit, expected)[0]

    def ask_reading(
        self, request: Request, unit: str, expected: float | None = None, acceptable: bool = False
    ) -> tuple[float, str]:
        """The number, and the answer as it was typed. Raises Overload if a meter shows OL."""
        if self.simulated_hands and request.verb == "read":
            expected = self.simulated_hands(request)
            request = _with(request, f"The simulated display shows {expected!r}")
        asked = request = replace(request, data={"example": repr(expected)})
        self.pause_wanted = False  # that key began a reading, too early
        while not (is_overload(answer := self.ask(asked, acceptable)) and request.verb == "read"):
            try:
                return number_in(answer, unit), answer
            except ValueError as error:
                if not self.operator.decides:
                    raise Stop(f"The simulated operator cannot answer '{request.text}': {error}") from None
                asked = replace(request, detail=(f"Not understood: {error} Or type help.", *request.detail))
        raise Overload(request.instrument, "the operator reads an overload.")

    def confirm(self, text: str) -> bool:
        return self._yes_or_no(Request("confirm", text, data={"example": "yes"}))

    def judge(self, text: str) -> bool:
        """A yes or no that is a result."""
        return self._yes_or_no(Request("check", text, data={"example": "yes"}))

    def _yes_or_no(self, request: Request) -> bool:
        for _ in range(_PATIENCE):
            if (answer := self.ask(request).strip().lower()) in YES_OR_NO:
                return YES_OR_NO[answer]
        raise Unanswered(request.text)

    def amend(self, action: Action, what: str, why: str | None = None, **void: Any) -> None:
        """Put the operator's decision on the record. `void` names what no longer counts."""
        self.emit(Amended(action=action, what=what, who=self.who, time=timestamp(), why=why, **void))


def _with(request: Request, *lines: str) -> Request:
    return replace(request, detail=(*request.detail, *lines))

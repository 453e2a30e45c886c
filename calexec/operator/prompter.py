"""Asking the operator, on the record."""

import shutil
import sys
import textwrap
from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

from calexec.errors import Command, NeedsPerson, OperatorStop, Stop, Unanswered
from calexec.events import Action, Amended, Answered, Asked, Emit, timestamp
from calexec.files.errors import printable
from calexec.operator import keyboard
from calexec.operator.answers import COMMANDS, HELP, command_in, is_overload, number_in
from calexec.phrase import Phrase
from calexec_drivers.errors import Overload
from calexec_drivers.roles import Request

Person = Callable[[Request], str]  # gives one line in answer
SimulatedOperator = Callable[[Request], float | None]  # does to the simulated bench what the operator did

_YES_NO = {"y": True, "yes": True, "j": True, "ja": True, "n": False, "no": False, "nein": False}
_DONE = {"", "ok", "done", "y", "yes", "j", "ja"}
_ENDINGS = {
    **dict.fromkeys(("read", "number", "text"), ""),
    **dict.fromkeys(("tell", "warn"), " [Enter]"),
    "confirm": " (yes or no)",
    "choose": " Type retry, accept, skip or stop",
}
_PATIENCE = 100  # lines from a pipe that are no choice, such as those of `yes`


def at_terminal(request: Request) -> str:
    text, *more = request.text.strip().splitlines()
    ending = _ENDINGS.get(request.verb, ", then press Enter")
    lines = [f"ACTION: {text}{ending}", *(f"    {line}" for line in (*more, *request.detail))]
    lines = [printable(line) for line in lines]
    if sys.stderr and sys.stderr.isatty():
        width = max(40, shutil.get_terminal_size().columns - 1)
        lines = [textwrap.fill(line, width, subsequent_indent="      ", break_on_hyphens=False) for line in lines]
    with keyboard.for_a_prompt():
        print("\n".join(lines), file=sys.stderr, flush=True)
        answer = keyboard.read_line()
    if answer is None:
        raise Unanswered(Phrase("detail|The input ended while waiting for the operator: {}", text))
    return answer


def simulated(request: Request) -> str:
    return str(request.data.get("example", ""))


def nobody(request: Request) -> str:
    raise NeedsPerson(f'it needs a person ("{" ".join((request.text, *request.detail[:1]))}")')


@dataclass
class Prompter:
    """Puts requests to a person, and records both the request and the answer."""

    person: Person
    emit: Emit
    simulated_operator: SimulatedOperator | None = None
    cautions: Callable[[], list[str]] = list  # lines that every prompt carries, such as which outputs are on

    bench_state: Callable[[], list[str]] = list  # for `help`
    who: str = "not named"
    steerable: bool = False  # there are points to go back to, repeat or skip
    pause_wanted: bool = False

    @property
    def present(self) -> bool:
        """Whether somebody can decide."""
        return self.person not in (simulated, nobody)

    def instruct(self, request: Request) -> None:
        """A request without words concerns the simulated bench alone."""
        asked = request
        while request.text and not self._is_done(answer := self.ask(asked)):
            asked = _with(request, f"Not understood: '{answer}'. If this is done, send an empty line. Or type help.")
        if self.simulated_operator and request.data:
            self.simulated_operator(request)

    def _is_done(self, answer: str) -> bool:
        """A mistyped `stop` must not switch an output on. From a pipe, other lines confirm."""
        word = answer.lower().partition(" ")[0]
        if word in _DONE or not self.present:
            return True
        return not (keyboard.on_terminal() or get_close_matches(word, COMMANDS, cutoff=0.75))

    def ask(self, request: Request, acceptable: bool = False) -> str:
        """Raises Command or OperatorStop if the answer is one. `acceptable`: there is something to accept."""
        asked = request
        while True:
            asked = replace(asked, detail=(*asked.detail, *self.cautions()))
            self.emit(Asked(request.verb, request.text, asked.detail))
            answer = self.person(asked)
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
        if self.simulated_operator and request.verb == "read":
            expected = self.simulated_operator(request)
            request = _with(request, f"The simulated display shows {expected!r}")
        asked = request = replace(request, data={"example": repr(expected)})
        self.pause_wanted = False  # that key began a reading, too early
        while not (is_overload(answer := self.ask(asked, acceptable)) and request.verb == "read"):
            try:
                return number_in(answer, unit), answer
            except ValueError as error:
                if self.person is simulated:
                    raise Stop(f"The simulated operator cannot answer '{request.text}': {error}") from None
                asked = replace(request, detail=(f"Not understood: {error} Or type help.", *request.detail))
        raise Overload(request.instrument, "the operator reads an overload.")

    def confirm(self, text: str) -> bool:
        while (answer := self.ask(Request("confirm", text, data={"example": "yes"})).lower()) not in _YES_NO:
            pass
        return _YES_NO[answer]

    def amend(self, action: Action, what: str, why: str | None = None, **void: Any) -> None:
        """Put the operator's decision on the record. `void` names what no longer counts."""
        self.emit(Amended(action=action, what=what, who=self.who, time=timestamp(), why=why, **void))


def _with(request: Request, *lines: str) -> Request:
    return replace(request, detail=(*request.detail, *lines))

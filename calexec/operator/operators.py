"""Who answers a run's prompts. A run is given one `Operator`, and asks only that whether somebody is there."""

import shutil
import sys
import textwrap
from typing import Protocol

from calexec.errors import NeedsPerson, Unanswered
from calexec.files.errors import printable
from calexec.operator import keyboard
from calexec.phrase import Phrase
from calexec_drivers.roles import Request

_ENDINGS = {
    **dict.fromkeys(("read", "number", "text"), ""),
    **dict.fromkeys(("tell", "warn"), " [Enter]"),
    **dict.fromkeys(("confirm", "check"), " (yes or no)"),
    "choose": " Type retry, accept, skip or stop",
}


class Operator(Protocol):
    @property
    def works_the_bench(self) -> bool:
        """Whether they can be asked to move a lead or to read a display."""

    @property
    def decides(self) -> bool:
        """Whether they can be asked what to do about a doubtful reading or a failed point."""

    @property
    def at_keyboard(self) -> bool:
        """Whether they answer each prompt as it comes. Lines from a pipe were written for a fixed order of prompts."""

    def answer(self, request: Request) -> str:
        """One line. Raises NeedsPerson or Unanswered if none will come."""

    def asks_for_pause(self) -> bool:
        """Whether they have asked for one since the last call. This never waits."""


class Person:
    """Somebody who reads the prompts on stderr and answers on stdin, from a keyboard or through a pipe."""

    works_the_bench = True
    decides = True

    @property
    def at_keyboard(self) -> bool:
        """The input alone tells: behind `| tee`, the output is a pipe and the person is still there."""
        return keyboard.is_input()

    def answer(self, request: Request) -> str:
        text, *more = request.text.strip().splitlines()
        ending = _ENDINGS.get(request.verb, ", then press Enter")
        lines = [f"ACTION: {text}{ending}", *(f"    {line}" for line in (*more, *request.detail))]
        lines = [printable(line) for line in lines]
        if _prompts_on_screen():
            width = max(40, shutil.get_terminal_size().columns - 1)
            lines = [textwrap.fill(line, width, subsequent_indent="      ", break_on_hyphens=False) for line in lines]
        with keyboard.for_a_prompt():
            print("\n".join(lines), file=sys.stderr, flush=True)
            answer = keyboard.read_line()
        if answer is None:
            raise Unanswered(Phrase("detail|The input ended while waiting for the operator: {}", text))
        return answer

    def asks_for_pause(self) -> bool:
        """Any key asks for it, unless the prompts go to a file: the run would then pause where nobody sees it."""
        return self.at_keyboard and _prompts_on_screen() and keyboard.key_pressed()


class SimulatedOperator:
    """Does at once whatever is asked on a simulated bench, and has no judgement."""

    works_the_bench = True
    decides = False
    at_keyboard = False

    def answer(self, request: Request) -> str:
        return str(request.data.get("example", ""))

    def asks_for_pause(self) -> bool:
        return False


class Nobody:
    """The operator of an unattended run."""

    works_the_bench = False
    decides = False
    at_keyboard = False

    def answer(self, request: Request) -> str:
        what = " ".join((request.text, *request.detail[:1]))
        raise NeedsPerson(f'it needs a person ("{what}")')

    def asks_for_pause(self) -> bool:
        return False


def usual_operator(unattended: bool, simulated: bool) -> Operator:
    if unattended:
        return Nobody()
    return SimulatedOperator() if simulated else Person()


def _prompts_on_screen() -> bool:
    return bool(sys.stderr and sys.stderr.isatty())

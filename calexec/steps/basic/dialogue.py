"""Small steps for the operator, and for waiting."""

from collections.abc import Iterable
from dataclasses import replace
from typing import ClassVar, Self

from pydantic import model_validator

from calexec.bench.session import Session
from calexec.budget.expression import constant, rectangular
from calexec.budget.rounding import format_si
from calexec.errors import Command, Stop
from calexec.files.models.uncertain import fits
from calexec.files.parsing.quantity import Quantity, parse_quantity
from calexec.files.parsing.types import AnyQuantity, Seconds, Text
from calexec.phrase import Phrase
from calexec.program.step import Point, Step
from calexec.quantities import kind_of
from calexec.standards.worksheet import Measurand, Variable, Worksheet
from calexec_drivers.roles import Request

_A_PREFIX = 300


class Dialogue(Step):
    """Words for the operator."""

    text: Text
    """The text to show. `{point}` stands for the point of an enclosing `repeat`."""

    instructs: ClassVar[bool] = True
    outlasts_standby: ClassVar[bool] = True

    def holds(self, held: dict[str, int], index: int) -> None:
        held[f"told {self.text}"] = index

    def words(self, point: Point | None) -> str:
        return (self.text.replace("{point}", str(point)) if point else self.text).strip() or "Go on"


class Tell(Dialogue):
    """Tell the operator something, and wait for Enter."""

    def acquire(self, point: Point | None, session: Session) -> None:
        session.prompter.instruct(Request("tell", self.words(point)))


class Ask(Dialogue):
    """Ask for text, a yes or no, or a number. With a `title`, the certificate has the answer."""

    about: AnyQuantity | None = None
    """Ask for a number of about this size and in this unit, which `id` names for equations."""
    resolution: AnyQuantity | None = None
    """One digit of that number, for the budget."""
    confirm: bool = False
    """Ask for yes or no, and stop the run at no. For a test of the item, use `function-check`."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.about is None and (self.id or self.resolution):
            raise ValueError("to ask for a number, give `about`: its usual size and its unit, such as `23 °C`")
        if self.about and self.confirm:
            raise ValueError("`about` asks for a number, and `confirm` for yes or no. Remove one")
        if self.about and self.resolution and not fits(self.resolution.unit or "1", self.about.unit):
            raise ValueError(f"write the `resolution` in the unit of `about`, {self.about.unit or 'a plain number'}")
        return self

    def measures(self) -> bool:
        return True

    def acquire(self, point: Point | None, session: Session) -> None:
        text = self.words(point)
        if self.about:
            session.note("answer", value=_number(session, text, self.about))
        elif not self.confirm:
            session.prompter.ask(Request("text", text, data={"example": "(simulated)"}))
        elif not session.prompter.confirm(text):
            raise Stop(Phrase("The operator answered no to: {}", text))

    def evaluate(self, point: Point | None, sheet: Worksheet) -> Iterable[Measurand]:
        if self.about and self.id:
            answer, unit = sheet["answer"]["value"], self.about.unit
            digit = self.resolution and abs(self.resolution.value)
            value = rectangular(self.id, digit / 2, unit, answer) if digit else constant(answer)
            sheet.variables[self.id] = Variable(unit, value, lambda _: value, sheet.point)
        return ()


def _number(session: Session, text: str, about: Quantity) -> float:
    unit = "rad" if about.angle else about.unit
    request = Request("number", f"{text} (in {unit})" if unit else text)
    doubted: float | None = None
    while True:
        try:
            value, answer = session.prompter.ask_reading(request, about.unit, about.value, doubted is not None)
        except Command as command:
            if doubted is None or command.word != "accept":
                raise
            session.prompter.amend(
                "accepted", Phrase("{} where about {} is expected", format_si(doubted, unit), str(about)), command.why
            )
            return doubted
        if not about.unit and parse_quantity(answer).lacks_the_unit_of(about):
            detail = f"Not understood: '{answer}' has no unit. Write it like {about}."
        elif _lacks_a_prefix(value, about):
            doubted, detail = (
                value,
                f"{format_si(value, unit)} is far from {about}. Type it with its prefix, or type accept.",
            )
        else:
            return value
        request = replace(request, detail=(detail,))


def _lacks_a_prefix(value: float, about: Quantity) -> bool:
    """`about` only gives the size, so nothing less than a factor of some hundreds is questioned."""
    if not (kind_of(about.unit).takes_prefix and about.value and value):
        return False
    return not 1 / _A_PREFIX < abs(value / about.value) < _A_PREFIX


class Wait(Step):
    """Wait."""

    time: Seconds
    """How long."""

    def holds(self, held: dict[str, int], index: int) -> None:
        held[f"wait {self.time}"] = index

    def acquire(self, point: Point | None, session: Session) -> None:
        session.wait(self.time, "waiting")

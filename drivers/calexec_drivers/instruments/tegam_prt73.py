"""TEGAM (ESI) PRT73. Its commands and limits are unverified, so the bench can replace each of them."""

import math
import re
from functools import cached_property
from typing import Any, Literal, Self

from pydantic import Field, PositiveFloat, model_validator

from calexec_drivers.base import Driver, DriverOptions
from calexec_drivers.errors import InstrumentError, StateLost, Unsupported
from calexec_drivers.replies import number
from calexec_drivers.roles import DividerLimits


class OptionsPRT73(DriverOptions):
    set_command: str = Field(default="Ratio {ratio}", pattern=r"^[ -~]*\{ratio\}[ -~]*$")
    """Sets the ratio, which takes the place of {ratio}."""
    set_answers: Literal["maybe", "yes", "no"] = "maybe"
    """Whether the set command has a reply. `maybe` copes with both, by way of the identity."""
    read_command: str = Field(default="Ratio", pattern=r"^[ -~]*$")
    """Reads the ratio back. Empty: it cannot be read back."""
    identity_command: str = Field(default="ID", pattern=r"^[ -~]*$")
    """Asks who is there. Empty: it cannot say."""
    identity: re.Pattern[str] = re.compile(r"(ESI|TEGAM|PRT).*73")
    """A regular expression found in the identity, and in no other reply."""
    switching_time: float = Field(default=0.5, ge=0)
    """Seconds for the relays to come to rest."""
    top_ratio: PositiveFloat = 1.0009999
    """The highest ratio."""
    step: float = Field(default=1e-7, ge=1e-10, le=0.1)
    """The smallest change of ratio."""
    volts_per_hertz: PositiveFloat = 0.35
    """The highest input, in V rms per Hz."""
    voltage: PositiveFloat = 350.0
    """The highest input, in V rms."""
    lowest_frequency: PositiveFloat = 50.0
    """In Hz."""
    highest_frequency: PositiveFloat = 20e3
    """In Hz."""

    @model_validator(mode="after")
    def _can_keep_step(self) -> Self:
        if self.set_answers == "maybe" and not self.identity_command:
            raise ValueError("with no `identity_command`, give `set_answers` as yes or no")
        return self


class PRT73(Driver):
    """TEGAM (ESI) PRT73 programmable ratio transformer. Its commands are unverified."""

    role = "divider"
    Options = OptionsPRT73
    options: OptionsPRT73
    title, reply_bit = "PRT73", 0

    _ratio: float | None = None

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.identity_query, self.family = self.options.identity_command, self.options.identity.pattern
        self.settle = self.options.switching_time

    @cached_property
    def limits(self) -> DividerLimits:
        return DividerLimits(**self.options.model_dump(include=set(DividerLimits.__annotations__)))

    def set_ratio(self, ratio: float) -> float:
        step, top = self.options.step, self.options.top_ratio
        if not 0 <= ratio < top + step / 2:
            raise Unsupported(self.name, f"a PRT73 gives ratios from 0 to {top}, but not {ratio:.9g}.")
        text = f"{round(ratio / step) * step:.{math.ceil(-math.log10(step) - 1e-9)}f}"
        command = self.options.set_command.replace("{ratio}", text)
        self._ratio = math.nan
        if self.options.set_answers == "yes":
            replies = [self.link.query(command, str)]
        else:
            self.link.write(command)
            maybe = self.options.set_answers == "maybe"
            replies = self.link.synchronise(self.identity_query, self._is_family) if maybe else []
        if complaint := next((reply for reply in replies if reply.startswith("!")), None):
            raise InstrumentError(self.name, f"answered {command} with {complaint!r}. Check the driver's options.")
        self._ratio = float(text)
        self.confirm()
        return float(text)

    def confirm(self) -> None:
        if self._ratio is None:
            return
        if math.isnan(self._ratio):
            raise StateLost(self.name, "its ratio is not known.")
        if not self.options.read_command:
            self.link.check()
            return
        shown = self.link.query(self.options.read_command, self._parse_ratio)
        if isinstance(shown, str):
            raise StateLost(self.name, f"reports {shown!r}. It may have tripped on too high a voltage.")
        if abs(shown - self._ratio) > self.options.step / 2:
            raise StateLost(self.name, f"was set to a ratio of {self._ratio} but shows {shown}.")

    def recover(self) -> None:
        super().recover()
        if self._ratio is not None and not math.isnan(self._ratio):
            self.confirm()

    def _reset(self) -> None:
        self.set_ratio(0)

    @staticmethod
    def _parse_ratio(reply: str) -> float | str:
        return reply if reply.startswith("!") else number(re.sub(r"^[A-Za-z]+[ :=]*", "", reply))

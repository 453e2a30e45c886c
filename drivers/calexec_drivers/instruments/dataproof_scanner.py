"""Data Proof 160 and 320. It only listens, and its relays latch: prove a route by a measurement."""

import re
from collections.abc import Sequence
from typing import ClassVar

from pydantic import Field

from calexec_drivers.base import Driver, DriverOptions
from calexec_drivers.errors import Unsupported

GAP = 0.25  # s: a command within 200 ms of the last one may be lost


class OptionsDataProof(DriverOptions):
    channels: int = Field(default=32, ge=1, le=32)
    """How many inputs it has: 16 on a 160."""


class DataProofScanner(Driver):
    """Data Proof 160 or 320 low-thermal scanner, with lines A and B. It only listens."""

    role = "switch"
    Options = OptionsDataProof
    options: OptionsDataProof
    link_defaults: ClassVar = {"write_termination": "\r\n"}
    answers, title = False, "Data Proof scanner"
    settle = 1.0

    _rested = False  # a run that has just been stopped may have sent a command a moment ago

    def route(self, channels: Sequence[str]) -> None:
        selections = [self._selection(channel) for channel in channels]
        if len({selection[0] for selection in selections}) < len(selections):
            raise Unsupported(self.name, f"each line takes one channel at a time, not {', '.join(channels)}.")
        if not self._rested:
            self.clock.sleep(GAP)
        for command in ("A00", "B00", *selections):
            self._rested = False
            self.link.write(command)
            self.clock.sleep(GAP)
            self._rested = True
        self.link.check()

    def make_safe(self) -> None:
        with self.link.hurried():
            self._reconnect()
            self.route(())

    def _reset(self) -> None:
        self.route(())

    def _selection(self, channel: str) -> str:
        match = re.fullmatch(r"([AB]?)([0-9]{1,2})", channel.upper())
        if not match or not 1 <= int(match[2]) <= self.options.channels:
            raise Unsupported(self.name, f"its channels are A01 to B{self.options.channels:02}, not {channel!r}.")
        return f"{match[1] or 'A'}{int(match[2]):02}"

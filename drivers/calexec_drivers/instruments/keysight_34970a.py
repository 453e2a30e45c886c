"""Keysight 34970A and 34972A. The read-back is the frame's own record: it cannot see a stuck relay."""

import re
from collections.abc import Mapping, Sequence
from typing import ClassVar

from calexec_drivers.base import Driver
from calexec_drivers.errors import InstrumentError, LinkError, StateLost, Unsupported
from calexec_drivers.replies import error_entry, integer
from calexec_drivers.roles import HasSenseChannels

CARDS = {  # runs of channels
    "34901A": [(1, 22)],
    "34902A": [(1, 16)],
    "34903A": [(1, 20)],
    "34904A": [(10 * row + 1, 10 * row + 8) for row in (1, 2, 3, 4)],
    "34908A": [(1, 40)],
}
_BANKS = {"34901A": 10, "34902A": 8}  # channels in each of the two


def _parse_card(reply: str) -> str:
    _, model, _, _ = reply.split(",")
    if not re.fullmatch(r"0|349\d\dA", model := model.strip()):
        raise ValueError("no such card")
    return model


class Keysight34970A(Driver, HasSenseChannels):
    """Keysight (HP, Agilent) 34970A or 34972A with multiplexer, actuator or matrix cards."""

    role = "switch"
    link_defaults: ClassVar = {"baud_rate": 57600, "flow_control": "xon_xoff"}
    title, family = "34970A", r"(?P<model>3497[02]A)"
    settle, local_command = 0.5, "SYST:LOC"

    _runs: Sequence[tuple[int, int]] = ()
    _routed: set[int] | None = None
    _cards: Mapping[int, str] = {}

    def route(self, channels: Sequence[str]) -> None:
        for channel in channels:
            if not re.fullmatch(r"[1-3][0-9][0-9]", channel):
                raise Unsupported(self.name, f"write a channel as its slot and two digits, like 101, not {channel!r}.")
        if not self._prepared:
            self.prepare()
        wanted = {int(channel) for channel in channels}
        if missing := wanted.difference(self._channels()):
            raise Unsupported(self.name, f"none of its switch cards has a channel {min(missing)}.")
        self._move("SYST:CPON ALL", set())  # ROUT:CLOS:EXCL would open only one card, and in no set order
        if wanted:
            self._move(f"ROUT:CLOS (@{','.join(map(str, sorted(wanted)))})", wanted)

    def sense_channel(self, channel: str) -> str:
        """The channel of the second bank that carries this one's sense leads."""
        if not self._prepared:
            self.prepare()
        number = int(channel) if channel.isdecimal() else 0
        bank = _BANKS.get(self._cards.get(number // 100 * 100, ""), 0)
        if not 1 <= number % 100 <= bank:
            why = "four wires need a channel in the first bank of a 34901A (01 to 10) or 34902A (01 to 08)"
            raise Unsupported(self.name, f"{why}, not {channel}. Choose one, or set `four_wire: false`.")
        return str(number + bank)

    def confirm(self) -> None:
        if self._routed is None:
            raise StateLost(self.name, "its route is not known.")
        if (closed := self._closed()) != self._routed:
            self._lose(f"has channels {sorted(closed)} closed, and not {sorted(self._routed)}")

    def make_safe(self) -> None:
        with self.link.hurried():
            try:
                self._force_open()
            except LinkError:
                self._force_open()

    def _force_open(self) -> None:
        self._reconnect()
        self.link.synchronise(self.identity_query, self._is_family)
        self._reset()

    def _forget(self) -> None:
        self._routed = None

    def _check_power(self) -> None:
        if self._routed is not None:
            self.confirm()

    def _reset(self) -> None:
        self._routed = None
        self.link.write("*RST;*CLS")  # also ends a scan, which would close channels of its own
        self.link.query("*OPC?", integer, takes=0.5)
        cards = self._cards = {slot: self.link.query(f"SYST:CTYP? {slot}", _parse_card) for slot in (100, 200, 300)}
        self._runs = [(slot + a, slot + b) for slot, card in cards.items() for a, b in CARDS.get(card, ())]
        self._expect("*RST", set())

    def _move(self, command: str, closed: set[int]) -> None:
        self._routed = None
        self.link.write(command)
        self.link.query("*OPC?", integer, takes=0.2)
        self._expect(command, closed)

    def _expect(self, command: str, closed: set[int]) -> None:
        code, text = self.link.query("SYST:ERR?", error_entry)
        if code:
            self.link.write("*CLS")
            raise InstrumentError(self.name, f"refused {command}: {text} (error {code}).")
        self._routed = closed
        self.confirm()

    def _channels(self) -> list[int]:
        return [channel for first, last in self._runs for channel in range(first, last + 1)]

    def _closed(self) -> set[int]:
        def parse(reply: str) -> set[int]:
            if not re.fullmatch(r"\+?[01](, ?\+?[01])*", reply):
                raise ValueError("not a list of 0 and 1")
            return {channel for channel, state in zip(self._channels(), reply.split(","), strict=True) if int(state)}

        if not self._runs:
            return set()
        return self.link.query(f"ROUT:CLOS? (@{','.join(f'{a}:{b}' for a, b in self._runs)})", parse)

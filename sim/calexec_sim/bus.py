"""Carries messages between clients and instrument models, and spoils some of them on request."""

import math
from collections import Counter, deque
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from calexec_sim.instrument import Instrument, Reply, SeesRemoteEnable, Wire
from calexec_sim.parts import Source

LATE = math.inf  # the `ready` of a reply that comes only after its reader has given up
_GARBAGE = b"~#&@%?", b"\xfe\xa7#~\x9c"
_MAX_MESSAGE = 4096
_MAX_UNREAD = 64


class Fault(NamedTuple):
    kind: str
    at: int
    instrument: str | None = None
    exchanges: int = 1
    seconds: float = 8.0  # by which a command is held up, or an instrument is slow


class Dropped(Exception):
    """The link is gone, until it is opened again."""


class Unheard(Exception):
    """The instrument did not take the message."""


class Bus:
    def __init__(self, instruments: Mapping[str, Instrument[Any]], faults: Sequence[Fault] = ()) -> None:
        self.instruments = instruments
        self.exchanges = 0
        self.dead: set[str] = set()
        self.unread: dict[str, deque[Reply]] = {name: deque(maxlen=_MAX_UNREAD) for name in instruments}
        self.remote: set[str] = set()  # by the bus, so that their front panels are dead
        self._remote_enabled = True  # the REN line
        self.held_up: dict[Line, tuple[float, list[str]]] = {}  # until when, and the messages
        self._faults = faults
        self._counts: Counter[str] = Counter()
        self._spoil_next: dict[str, str] = {}

    def exchange(self, line: "Line", message: str) -> None:
        self.exchanges += 1
        self._counts[line.name] += 1
        faults = self._due(line.name) if self._faults else ()
        for fault in faults:
            self._strike(fault, line)
        if (ahead := self.blocking(line)) is not None:
            self.held_up[ahead][1].append(message)
        else:
            self._deliver(line, message, lost=any(fault.kind == "timeout" for fault in faults))

    def blocking(self, line: "Line") -> "Line | None":
        """A held-up message delays all behind it: on its own connection, or on a serial wire whoever sends."""
        for other in self.held_up:
            if other is line or (other.name == line.name and line.wire == "serial"):
                return other
        return None

    def let_arrive(self, everything: bool = False) -> bool:
        """Deliver the held-up messages whose time has come. Return whether there were any."""
        due = [line for line, (until, _) in self.held_up.items() if everything or until <= line.instrument.clock.now()]
        for line in due:
            for message in self.held_up.pop(line)[1]:
                with suppress(Unheard):
                    self._deliver(line, message, lost=False)
        return bool(due)

    def set_ren(self, asserted: bool) -> None:
        self._remote_enabled = asserted
        for instrument in self.instruments.values():
            if isinstance(instrument, SeesRemoteEnable):
                instrument.remote_enabled = asserted
        if not asserted:
            self.remote.clear()

    def _deliver(self, line: "Line", message: str, lost: bool) -> None:
        name, instrument = line.name, line.instrument
        if name in self.dead or (lost and "?" not in message):
            raise Unheard
        instrument.wire = line.wire
        if line.wire == "bus" and self._remote_enabled:
            self.remote.add(name)
        if line.wire == "bus" and line.replies and instrument.interrupt():
            line.replies.clear()
        reply = instrument.receive(message)
        if reply and not lost:
            if line.wire == "bus":  # the instrument has room for one
                line.replies.clear()
            line.replies.extend(self._spoilt(reply, self._spoil_next.pop(name, "")))

    def _due(self, name: str) -> list[Fault]:
        counts = {None: self.exchanges, name: self._counts[name]}
        return [fault for fault in self._faults if 0 <= counts.get(fault.instrument, 0) - fault.at < fault.exchanges]

    def _strike(self, fault: Fault, line: "Line") -> None:
        now = line.instrument.clock.now()
        match kind := fault.kind:
            case "late-command" if self.blocking(line) is None:
                self.held_up[line] = now + fault.seconds, []
            case "slow":
                line.instrument.time = max(line.instrument.time, now) + fault.seconds
            case "late" | "cut" | "garbage":
                self._spoil_next[line.name] = kind
            case "drop":
                line.dropped = True
                raise Dropped
            case "dead":
                self.dead.add(line.name)
            case "power-cycle":
                line.replies.clear()
                line.instrument.clear()
                line.instrument.power_on()
            case "trip":
                own = isinstance(line.instrument.part, Source)
                for source in [each.part for each in ([line.instrument] if own else self.instruments.values())]:
                    if isinstance(source, Source) and source.on:
                        source.tripped = True
                        source.set(source.setting, on=False)

    def _spoilt(self, reply: Reply, kind: str) -> list[Reply]:
        text = reply.data.rstrip(b"\r\n")
        match kind:
            case "late":
                return [reply._replace(ready=LATE)]
            case "cut":
                half = (len(text) + 1) // 2
                return [Reply(text[:half], reply.ready, end=False), Reply(reply.data[half:], LATE, reply.end)]
            case "garbage":
                return [reply._replace(data=_GARBAGE[self.exchanges % 2] + reply.data[len(text) :])]
        return [reply]


class Line:
    """One client's link to an instrument."""

    def __init__(self, bus: Bus, name: str, wire: Wire) -> None:
        self.bus, self.name, self.wire = bus, name, wire
        self.instrument = bus.instruments[name]
        self.dropped = False
        # A socket's replies end with it. Those in an instrument, or on a serial line, are there for any reader.
        self.replies = bus.unread[name] if wire in ("bus", "serial") else deque(maxlen=_MAX_UNREAD)
        self._partial = b""

    def write(self, data: bytes) -> None:
        """Raises Dropped, and Unheard where a handshake would tell."""
        if self.dropped:
            raise Dropped
        if self.bus.held_up:
            self.bus.let_arrive()
        *messages, rest = self.instrument.terminator.split(self._partial + data)
        if self.wire == "bus":  # EOI ends a message too
            messages, rest = [*messages, rest], b""
        self._partial = rest[-_MAX_MESSAGE:]
        for message in filter(bytes.strip, messages):
            try:
                self.bus.exchange(self, message.decode("latin-1"))
            except Unheard:
                if self.wire == "bus":
                    raise

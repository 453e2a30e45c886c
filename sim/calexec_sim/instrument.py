"""What all instrument models share: a model parses commands, and works one part."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Literal, NamedTuple, TypeVar

from calexec_sim.circuit import Part

P = TypeVar("P", bound=Part)

# How it is reached: by GPIB or its like, through a socket gateway to GPIB, or at its own LAN or serial port.
Wire = Literal["bus", "gateway", "lan", "serial"]

NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:E[+-]?\d{1,2})?"

QUERY_ERROR, DEVICE_ERROR, EXECUTION_ERROR, COMMAND_ERROR, POWER_ON = 4, 8, 16, 32, 128


@dataclass(frozen=True)
class Nameplate:
    model: str = ""
    serial: str = "1000001"
    boosted: bool = False  # a calibrator has its amplifier
    unit: int = 0  # its address on a shared serial line

    def number(self, default: str) -> str:
        """The model's number alone, such as 5720A."""
        match = re.search(r"\d{4,5}[A-Z]", self.model.upper())
        return match[0] if match else default


class Reply(NamedTuple):
    data: bytes
    ready: float  # on the clock
    end: bool = True  # EOI comes with its last byte


class Rejected(Exception):
    """A command that the instrument refuses, with its own code for why. Without one, it was not understood."""

    def __init__(self, code: int = 0) -> None:
        self.code = code


def number(text: str, code: int = 0) -> float:
    if not re.fullmatch(NUMBER, text):
        raise Rejected(code)
    return float(text)


def choice(arguments: Sequence[str], options: Sequence[str], code: int = 0) -> str:
    if len(arguments) != 1 or arguments[0] not in options:
        raise Rejected(code)
    return arguments[0]


class Instrument(Generic[P]):
    """A model gives `works`, `reset` and `execute`. To take time over a command, it adds to `time`.

    It gets no further name, as a plug-in's model may use that already. What only some models have is a class below.
    """

    works: ClassVar[type[Any]]  # its kind of part
    listens_only: ClassVar[bool] = False
    terminator: ClassVar[re.Pattern[bytes]] = re.compile(rb"\r\n?|\n")
    syntax: ClassVar[re.Pattern[str]] = re.compile(r"(\S+)\s*(.*)", re.S)  # header, then arguments

    def __init__(self, part: P, plate: Nameplate) -> None:
        self.part, self.plate = part, plate
        self.clock = part.circuit.clock
        self.time = 0.0  # when it is done with what it has been told
        self.wire: Wire = "bus"
        self.power_on()

    def power_on(self) -> None:
        self.reset()

    def reset(self) -> None:
        raise NotImplementedError

    def execute(self, header: str, arguments: list[str]) -> str | None:
        """One command, in capitals. Return its reply, or raise Rejected."""
        raise NotImplementedError

    def reject(self, code: int) -> None:
        """Note the error, if the instrument has anywhere to."""

    def receive(self, message: str) -> Reply | None:
        self.time = max(self.time, self.clock.now())
        answers = []
        for command in message.rpartition("\x03")[2].upper().split(";"):  # Ctrl-C clears what came before it
            if not (command := command.strip()):
                continue
            try:
                if not (parsed := self.syntax.fullmatch(command)):
                    raise Rejected
                answer = self.execute(parsed[1], [each.strip() for each in parsed[2].split(",")] if parsed[2] else [])
            except Rejected as error:
                self.reject(error.code)
            else:
                answers += [] if answer is None else [answer]
        return self.frame(answers) if answers else None

    def frame(self, answers: list[str]) -> Reply:
        return Reply(
            (";".join(answers) + ("\r\n" if self.wire == "serial" else "\n")).encode(errors="replace"), self.time
        )

    def interrupt(self) -> bool:
        """A message has come over an unread reply. Return whether that reply is lost."""
        return True

    def talk(self) -> Reply | None:
        """It is read with nothing to say."""
        return None

    def clear(self) -> None:
        self.time = self.clock.now()

    def status_byte(self, reply_waiting: bool) -> int:
        return 16 * reply_waiting

    def holds_bus(self) -> bool:
        """Whether a write lasts until its commands are done."""
        return False

    def idle_at(self) -> float:
        """When everything that it has begun is over."""
        return self.time


class HasRanges:
    """A model that names this among its base classes has errors of its own on each range."""

    @classmethod
    def ranges(cls, unit: str, ac: bool) -> Mapping[float, float]:
        """Each range's name and top. A fixed resistor is a range."""
        raise NotImplementedError


class SeesRemoteEnable:
    """A model that names this among its base classes is told of the bus's REN line."""

    remote_enabled = True


class Ieee4882(Instrument[P]):
    """The common commands and status registers of IEEE 488.2."""

    INTERRUPTED: ClassVar[int] = 0  # its code for a query error

    def power_on(self) -> None:
        self.events = POWER_ON
        self.errors: list[int] = []
        self._masks = {"*ESE": 0, "*SRE": 0}
        self._complete_at: float | None = None
        self.reset()

    def identity(self) -> str:
        raise NotImplementedError

    def common(self, header: str, arguments: list[str]) -> str | None:
        match header, arguments:
            case "*IDN?", []:
                return self.identity()
            case "*RST", []:
                self.reset()
            case "*CLS", []:
                self.events, self.errors, self._complete_at = 0, [], None
            case "*ESR?", []:
                events, self.events = self._events(), 0
                return str(events)
            case "*STB?", []:
                return str(self.status_byte(False))
            case "*OPC", []:
                self._complete_at = self.idle_at()
            case "*OPC?" | "*WAI", []:
                self.time = self.idle_at()
                return "1" if header == "*OPC?" else None
            case "*TST?", []:
                return "0"
            case "*ESE" | "*SRE", [mask]:
                self._masks[header] = int(number(mask))
            case "*ESE?" | "*SRE?", []:
                return str(self._masks[header[:-1]])
            case _:
                raise Rejected
        return None

    def _events(self) -> int:
        if self._complete_at is not None and self._complete_at <= self.clock.now():
            self.events, self._complete_at = self.events | 1, None
        return self.events

    def summary(self) -> int:
        """The status byte's bits that are the instrument's own."""
        return 0

    def status_byte(self, reply_waiting: bool) -> int:
        status = self.summary() | 16 * reply_waiting | 32 * bool(self._events() & self._masks["*ESE"])
        return status | 64 * bool(status & self._masks["*SRE"])

    def note(self, event: int, code: int) -> None:
        self.events |= event
        if code and len(self.errors) < 16:
            self.errors.append(code)

    def interrupt(self) -> bool:
        self.note(QUERY_ERROR, self.INTERRUPTED)
        return True

    def talk(self) -> None:
        self.note(QUERY_ERROR, self.INTERRUPTED)

"""What connects to what: the operator's prompt, the certificate's wiring note and the simulator's circuit."""

from dataclasses import asdict, dataclass
from itertools import zip_longest
from typing import Any, NamedTuple

from calexec.phrase import Phrase, figure, joined


class Port(NamedTuple):
    """A pair of terminals.

    | part              | terminals                                            |
    | source, reference | output; a source of resistance also has sense        |
    | meter             | input or a named input, such as rear; current        |
    | divider, amplifier| input, output                                        |
    | shunt, resistor   | current, sense                                       |
    | transducer        | primary, secondary                                   |
    | coil              | winding, bundle; a clamp has jaws                    |
    | switch            | common, or a channel                                 |
    | none              | `SHORT`, or `OPEN` for leads that end in the air     |
    """

    part: str
    terminals: str

    def __str__(self) -> str:
        part, terminals = self
        match terminals:
            case "output":
                return Phrase("{} output", part)
            case "input":
                return Phrase("{} input", part)
            case "front":
                return Phrase("{} front", part)
            case "rear":
                return Phrase("{} rear", part)
            case "current":
                return Phrase("{} current terminals", part)
            case "sense":
                return Phrase("{} sense terminals", part)
            case "primary":
                return Phrase("{} primary", part)
            case "secondary":
                return Phrase("{} secondary", part)
            case "common":
                return Phrase("{} common", part)
            case "winding":
                return Phrase("{} terminals", part)
            case "bundle":
                return Phrase("{} bundle of turns", part)
            case "jaws":
                return Phrase("{} jaws", part)
            case "open":
                return Phrase("open leads")
            case "short":
                return Phrase("a short")
        if terminals.endswith(" V"):
            return Phrase("{} {} output", part, figure(terminals))
        if terminals.startswith("input"):
            return Phrase("{} input{}", part, terminals.removeprefix("input"))
        return Phrase("{} channel {}", part, terminals) if terminals[-1].isdigit() else joined(" ", self)


SHORT, OPEN = Port("short", "short"), Port("open", "open")
COPPER = "copper"


@dataclass(frozen=True)
class Connection:
    """Ports joined in parallel, or in series where a current drives them. `crossed` swaps HI and LO at the first."""

    ports: tuple[Port, ...]
    series: bool = False
    crossed: bool = False
    four_wire: bool = False
    posts: tuple[str, ...] = ()  # by port: the panel's name for the terminals, where that matters
    wire: str | None = None  # for a thermocouple's signal: its type, or COPPER

    def data(self) -> dict[str, Any]:
        """The connection as the journal has it, with `posts` and `wire` only where they are given."""
        return {key: value for key, value in asdict(self).items() if value or key not in ("posts", "wire")}

    def __str__(self) -> str:
        named = zip_longest(self.ports, self.posts)
        first, second, *others = (Phrase("{} ({})", port, posts) if posts else str(port) for port, posts in named)
        line = Phrase("{} to {}", first, second)
        for other in others:
            line = Phrase("{} and {}", line, other)
        if self.series and others:
            line = Phrase("{}, in series", line)
        if self.four_wire:
            line = Phrase("{}, with four wires", line)
        if self.wire:
            copper = self.wire == COPPER
            line = Phrase("{}, with copper leads", line) if copper else Phrase("{}, with type {} wire", line, self.wire)
        return Phrase("{}, HI and LO swapped", line) if self.crossed else line


def join(*ports: tuple[str, str], series: bool = False, crossed: bool = False, four_wire: bool = False) -> Connection:
    return Connection(tuple(Port(*port) for port in ports), series, crossed, four_wire)


@dataclass(frozen=True)
class Hookup:
    """Everything that is connected; all else is disconnected."""

    connections: tuple[Connection, ...] = ()
    notes: tuple[str, ...] = ()  # leads, guard and earth

    def data(self) -> list[dict[str, Any]]:
        return [each.data() for each in self.connections]

    def lines(self) -> tuple[str, ...]:
        return (*map(str, self.connections), *self.notes)

    @property
    def parts(self) -> tuple[str, ...]:
        ports = (port for connection in self.connections for port in connection.ports)
        return tuple(dict.fromkeys(port.part for port in ports if port not in (SHORT, OPEN)))

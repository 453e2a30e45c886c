"""What connects to what: the operator's prompt, the certificate's wiring note and the simulator's circuit."""

from dataclasses import dataclass
from typing import NamedTuple


class Port(NamedTuple):
    """A pair of terminals.

    | part              | terminals                                            |
    | source, reference | output; a source of resistance also has sense        |
    | meter             | input or a named input, such as rear; current        |
    | divider, amplifier| input, output                                        |
    | shunt, resistor   | current, sense                                       |
    | transducer        | primary, secondary                                   |
    | switch            | common, or a channel                                 |
    """

    part: str
    terminals: str

    def __str__(self) -> str:
        suffix = " terminals" if self.terminals in ("current", "sense") else ""
        prefix = "channel " if self.terminals[-1].isdigit() and not self.terminals.startswith("input") else ""
        return f"{self.part} {prefix}{self.terminals}{suffix}"


@dataclass(frozen=True)
class Connection:
    """Ports joined in parallel, or in series where a current drives them. `crossed` swaps HI and LO at the first."""

    ports: tuple[Port, ...]
    series: bool = False
    crossed: bool = False
    four_wire: bool = False

    def __str__(self) -> str:
        first, *others = map(str, self.ports)
        how = ", in series" if self.series and len(others) > 1 else ""
        how += ", with four wires" if self.four_wire else ""
        return f"{first} to {' and '.join(others)}{how}{', HI and LO swapped' if self.crossed else ''}"


def join(*ports: tuple[str, str], series: bool = False, crossed: bool = False, four_wire: bool = False) -> Connection:
    return Connection(tuple(Port(*port) for port in ports), series, crossed, four_wire)


@dataclass(frozen=True)
class Hookup:
    """Everything that is connected; all else is disconnected."""

    connections: tuple[Connection, ...] = ()
    notes: tuple[str, ...] = ()  # leads, guard and earth

    def lines(self) -> tuple[str, ...]:
        return (*map(str, self.connections), *self.notes)

    @property
    def parts(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(port.part for connection in self.connections for port in connection.ports))

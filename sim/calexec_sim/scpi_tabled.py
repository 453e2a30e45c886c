"""A meter that does just what a lab's table says. It shows that the table can be run, not that the table is true."""

from dataclasses import dataclass, field
from typing import ClassVar

from calexec_sim.instrument import Rejected
from calexec_sim.scpi import short
from calexec_sim.scpi_meter import DC, Ranges, ScpiMeter, between, for_each


@dataclass
class Described:
    """What is known of the meter. Commands are in capitals and without spaces."""

    model: str
    ranges: dict[str, dict[float, float]] = field(default_factory=dict)
    impedances: dict[tuple[str, float], tuple[float, float]] = field(default_factory=dict)  # by function and range
    selections: dict[str, tuple[str, float | None]] = field(default_factory=dict)  # a function, and perhaps a range
    sensors: dict[str, str] = field(default_factory=dict)  # by the command that selects one
    four_wire: set[str] = field(default_factory=set)  # the commands that select an RTD so
    junction: str = ""  # the header for a fixed one
    range_headers: set[str] = field(default_factory=set)
    settings: dict[str, str] = field(default_factory=dict)  # by header, as after a reset
    idle: set[str] = field(default_factory=set)  # commands that do nothing here
    ac_times: dict[str, float] = field(default_factory=dict)  # by the command that selects a filter
    rear: tuple[str, str] = ("", "")  # the setting that selects the rear terminals


class TabledMeter(ScpiMeter):
    described: ClassVar[Described]
    SETTINGS: ClassVar = for_each(DC, {"NPLC": between(10, 0, 1e4)})

    def identity(self) -> str:
        return f"SIMULATED,{self.described.model},{self.plate.serial},0"

    def reset(self) -> None:
        self._words, self._ac_time = dict(self.described.settings), 1.0
        self._sensor = "Pt100"
        super().reset()

    def execute(self, header: str, arguments: list[str]) -> str | None:
        described, value = self.described, ",".join(arguments).replace(" ", "")
        name, query = header.removesuffix("?"), header.endswith("?")
        self._ac_time = described.ac_times.get(header + value, self._ac_time)
        self._sensor = described.sensors.get(header + value, self._sensor)
        if selection := described.selections.get(header + value):
            self.probe = "FRTD" if header + value in described.four_wire else "RTD"
            self.function = short(selection[0])
            if selection[1]:
                self._locked[self.function] = selection[1]
        if (name, query, self.part.function) == (described.rear[0], True, "rear terminals"):
            return described.rear[1]
        if name in self._words and query:
            return self._words[name]
        if name in self._words and value:
            self._words[name] = value
        elif name.removesuffix(":AUTO") in described.range_headers:
            return self._range(self.function, name not in described.range_headers, query, arguments)
        elif not selection and header + value not in described.idle:
            return super().execute(header, arguments)
        self._switch()
        return None

    def obey(self, header: str, query: bool, arguments: list[str]) -> str | None:
        if header not in ("READ", "FUNC") and not header.endswith(":NPLC"):
            raise Rejected
        return super().obey(header, query, arguments)

    def impedance(self, span: float) -> tuple[float, float]:
        stated = {(short(function), name): each for (function, name), each in self.described.impedances.items()}
        return stated.get((self.function, span)) or super().impedance(span)

    def sensor(self) -> tuple[str, float | None]:
        return self._sensor, float(self._words.get(self.described.junction, 0))

    def ac_filter(self) -> tuple[float, float]:
        return 0.0, self._ac_time

    def terminals(self) -> str:
        return "rear" if self.described.rear in self._words.items() else "input"


def model_of(described: Described) -> type[TabledMeter]:
    ranges: Ranges = {short(function): each for function, each in described.ranges.items()}
    return type("TabledMeter", (TabledMeter,), {"described": described, "RANGES": ranges})

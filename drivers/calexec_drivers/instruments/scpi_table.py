"""The table that describes one family of SCPI meters. Those in `tables/` and a lab's own have the same keys."""

import re
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from calexec_drivers.replies import decimal
from calexec_drivers.transport.link_settings import LinkSettings

Conflict = tuple[str, *tuple[str | int, ...]]  # a message, and the keys that lead to its line
FunctionName = Literal[
    "dc_volts", "ac_volts", "dc_amps", "ac_amps", "two_wire_ohms", "four_wire_ohms",
    "frequency", "period", "capacitance", "diode", "continuity", "two_wire_rtd", "four_wire_rtd", "thermocouple",
]  # fmt: skip
FUNCTIONS: dict[FunctionName, tuple[str, str]] = {  # its name in SCPI, and the unit of its ranges
    "dc_volts": ("VOLT:DC", "V"),
    "ac_volts": ("VOLT:AC", "V"),
    "dc_amps": ("CURR:DC", "A"),
    "ac_amps": ("CURR:AC", "A"),
    "two_wire_ohms": ("RES", "Ω"),
    "four_wire_ohms": ("FRES", "Ω"),
    "frequency": ("FREQ", "V"),
    "period": ("PER", "V"),
    "capacitance": ("CAP", "F"),
    "diode": ("DIOD", "V"),
    "continuity": ("CONT", "Ω"),
    "two_wire_rtd": ("TEMP", "°C"),
    "four_wire_rtd": ("TEMP", "°C"),
    "thermocouple": ("TEMP", "°C"),
}
COUNTERS, FIXED = ("frequency", "period"), ("diode", "continuity")
THERMOMETERS = ("two_wire_rtd", "four_wire_rtd", "thermocouple")
INTEGRATING = ("dc_volts", "dc_amps", "two_wire_ohms", "four_wire_ohms")
_POWERS = {"p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9, "T": 12}
_QUANTITY = re.compile(rf"(\d+\.?\d*(?:[eE][+-]?\d\d?)?)\s*([{''.join(_POWERS)}]?)(V|A|Ω|\u2126|[oO]hms?|Hz|F|s|°C)")


def _quantity(text: object, *units: str) -> tuple[float, str]:
    match = _QUANTITY.fullmatch(str(text).strip())
    unit = re.sub("\u2126|[oO]hms?", "Ω", match[3]) if match else None
    if not match or unit not in units or not float(match[1]):
        raise ValueError(f"'{text}' is not a number above zero with its unit. Write it like 10 {units[0]}.")
    return float(f"{float(match[1]) * 10.0 ** _POWERS[match[2]]:.12g}"), unit


def _in(unit: str) -> BeforeValidator:
    return BeforeValidator(lambda text: _quantity(text, unit)[0], json_schema_input_type=str)


def _command(text: str) -> str:
    if unknown := set(re.findall("<[^>]*>?", text)) - {"<function>", "<range>", "<sensor>", "<junction>"}:
        raise ValueError(f"{min(unknown)} stands for nothing. There are <function>, <range>, <sensor> and <junction>.")
    if not re.fullmatch(r"[ -~]+", text) or "?" in text or ";" in text:
        raise ValueError(f"'{text}' must be one command in plain ASCII, with no ? and no ;")
    return text


Command = Annotated[str, AfterValidator(_command)]
Settings = dict[Command, Command]
Level = Annotated[tuple[float, str], BeforeValidator(lambda text: _quantity(text, "V", "A", "Ω", "F", "°C"), str)]
Ohms = Annotated[float, _in("Ω")]
Hertz = Annotated[float, _in("Hz")]
Seconds = Annotated[float, _in("s")]
Digits = Annotated[int, Field(ge=3, le=8)]


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class MeterRange(_Part):
    """One range. Its name alone may stand for it."""

    range: Level
    """Its name, such as 10 V."""
    up_to: Level | None = None
    """The highest level that it reads, where `reads_to` does not hold."""
    resistance: Ohms | None = None
    """The input resistance on this range, if it differs from that of the function."""
    posts: str = ""
    """The terminals for this range, if the function has several."""
    models: tuple[str, ...] = ()
    """The models that have it. Left out: all."""
    selected_by: Settings = Field(default_factory=dict)
    """Settings that select it, in place of the table's `range`."""

    @model_validator(mode="before")
    @classmethod
    def _by_name(cls, given: Any) -> Any:
        return {"range": given} if isinstance(given, str) else given


class AcFilter(_Part):
    """An AC filter, which is used from one frequency up to the next filter's."""

    lowest: Hertz
    """The lowest frequency for which it is used."""
    value: Command
    """The value of `ac_filter` that selects it."""
    takes: Seconds
    """How long a reading takes with it."""


class MeterFunction(_Part):
    """One measuring function."""

    ranges: tuple[MeterRange, ...] = Field(min_length=1)
    """Its ranges, the lowest first. Those of a frequency or a period are the signal's, in volts."""
    models: tuple[str, ...] = ()
    """The models that have it. Left out: all."""
    select: Command | None = None
    """The command that selects it, in place of the table's. A thermometer needs this."""
    sensors: dict[str, Command] = Field(default_factory=dict)
    """For a thermometer: each sensor, such as K or Pt100, and the word for which `<sensor>` then stands."""
    lowest_frequency: Hertz | None = None
    """The lowest frequency that it counts."""
    reads_to: float | None = Field(default=None, ge=1, le=3)
    """The same as the table's key of this name, for this function only."""
    settings: Settings = Field(default_factory=dict)
    """The same as the table's key of this name, for this function only."""
    digits: Digits = 8
    """The most whole digits that it has: 6 for 6½."""
    highest_frequency: Hertz | None = None
    """The highest frequency of an AC function, or that it counts."""
    settings_above: dict[Hertz, Settings] = Field(default_factory=dict)
    """By frequency: other values for some of its `settings`, for a signal above that frequency."""
    resistance: Ohms | None = None
    """The resistance of a voltage input. Left out, the bench must give it where a budget needs it."""
    capacitance: Annotated[float, _in("F")] = 0.0
    """The capacitance in parallel with `resistance`."""


class Terminals(_Part):
    """The choice of front or rear terminals."""

    header: Command
    """The setting. It is read with a ? after it."""
    front: Command
    """Its value for the front."""
    rear: Command
    """Its value for the rear."""
    by_hand: bool = True
    """It is a switch on the panel, which the bus can only read."""


class MeterTable(_Part):
    """How to work one family of SCPI meters. In a command, `<function>` and `<range>` stand for those in use."""

    title: str = Field(min_length=1)
    """The meter's name, for messages."""
    models: tuple[Annotated[str, Field(min_length=1)], ...] = Field(min_length=1)
    """The models, as in the second field of the reply to *IDN?, without the word MODEL."""
    link: LinkSettings = Field(default_factory=LinkSettings)
    """The factory settings of its link."""
    remote: Command | None = None
    """The command for remote control on a serial port or a socket."""
    local: Command | None = None
    """The command that gives the front panel back on a serial port or a socket."""
    reset: tuple[Command, ...] = ()
    """Commands to send once, after *RST. They are not read back."""
    select: Command = "CONF:<function> <range>"
    """The command that selects a function."""
    range: Command = "<function>:RANG"
    """The setting that locks a range."""
    reads_to: float = Field(default=1.2, ge=1, le=3)
    """The highest reading on a range, as a multiple of its name."""
    nplc: dict[Annotated[float, Field(gt=0)], Digits] = Field(min_length=1)
    """Each allowed number of power-line cycles, with the whole digits that it gives."""
    resolution: Command | None = None
    """The setting that takes the worth of the last digit, if the digits do not follow from the integration time."""
    ac_filter: Command | None = None
    """The setting that selects an AC filter."""
    ac_filters: tuple[AcFilter, ...] = ()
    """The AC filters, the slowest first. The first gives the lowest frequency."""
    settings: Settings = Field(default_factory=dict)
    """Each is sent after the function is selected, and read back with a ? after every series of readings."""
    terminals: Terminals | None = None
    """The choice of front or rear terminals. Leave it out for a meter with one set."""
    functions: dict[FunctionName, MeterFunction] = Field(min_length=1)
    """The functions that it has."""

    def full_scale(self, function: MeterFunction, range: MeterRange) -> float:
        return range.up_to[0] if range.up_to else float(f"{range.range[0] * (function.reads_to or self.reads_to):.12g}")

    def select_command(self, name: FunctionName) -> str:
        has_no_range = name in (*COUNTERS, *FIXED)
        return self.functions[name].select or (self.select.replace(" <range>", "") if has_no_range else self.select)

    def range_header(self, name: FunctionName) -> str | None:
        if name in COUNTERS:
            return self.range.replace("<function>", "<function>:VOLT")
        return None if name in (*FIXED, *THERMOMETERS) else self.range

    def settings_of(self, name: FunctionName) -> dict[str, str]:
        """A diode test and a continuity test have no settings of their own to make."""
        general = {key: value for key, value in self.settings.items() if name not in FIXED or "<function>" not in key}
        return general | self.functions[name].settings

    def conflicts(self) -> Iterator[Conflict]:
        """What is wrong between keys that are each right alone."""
        if "<function>" not in self.select:
            yield "select: it must hold <function>, as in CONF:<function> <range>.", "select"
        if not _rising([each.lowest for each in self.ac_filters]):
            yield "ac_filters: write them in the order of their frequencies, the lowest first.", "ac_filters"
        if len(self.ac_filters) > 1 and not self.ac_filter:
            yield "ac_filters: nothing selects them. Give `ac_filter`, such as DET:BAND.", "ac_filters"
        for name, function in self.functions.items():
            for conflict in self._conflicts(name, function):
                yield f"{name}: {conflict[0]}", "functions", name, *conflict[1:]

    def _conflicts(self, name: FunctionName, function: MeterFunction) -> Iterator[Conflict]:
        unit, ranges = FUNCTIONS[name][1], function.ranges
        if name.startswith("ac") and not function.highest_frequency:
            yield ("it needs its `highest_frequency`.",)
        if name.startswith("ac") and not self.ac_filters:
            yield ("the table needs `ac_filters`, such as [{lowest: 3 Hz, value: 3, takes: 7 s}].",)
        if name in COUNTERS and not (function.lowest_frequency and function.highest_frequency):
            yield ("it needs its `lowest_frequency` and its `highest_frequency`.",)
        if function.lowest_frequency and name not in COUNTERS:
            yield "it has no `lowest_frequency`. Remove it.", "lowest_frequency"
        if (name in THERMOMETERS) != bool(function.sensors) or (function.sensors and not function.select):
            yield ("a thermometer needs `sensors` and `select`, and no other function has `sensors`.",)
        if name == "thermocouple" and "<junction>" not in function.settings.values():
            yield ("give it the setting for a fixed reference junction, with the value <junction>.",)
        if name in (*FIXED, *THERMOMETERS) and len(ranges) > 1:
            yield "it has one range. Keep the highest.", "ranges"
        if strangers := set(function.models) - set(self.models):
            yield f"{min(strangers)} is not among the table's `models`.", "models"
        if function.highest_frequency and not (name.startswith("ac") or name in COUNTERS):
            yield "it has no `highest_frequency`. Remove it.", "highest_frequency"
        for frequency, settings in function.settings_above.items():
            if frequency >= (function.highest_frequency or 0) or settings.keys() - function.settings.keys():
                yield "`settings_above` takes keys of its `settings`, below its `highest_frequency`.", "settings_above"
        if unit != "V" and (function.resistance or function.capacitance or any(each.resistance for each in ranges)):
            yield ("`resistance` and `capacitance` are for voltage inputs only. Remove them.",)
        for place, each in enumerate(ranges):
            if any(level and level[1] != unit for level in (each.range, each.up_to)):
                yield f"give each range, and each `up_to`, in {unit}.", "ranges", place
            elif each.up_to and not 0.5 <= each.up_to[0] / each.range[0] <= 3:
                yield "this `up_to` is far from its range. Check both.", "ranges", place
            if strangers := set(each.models) - set(self.models):
                yield f"{min(strangers)} is not among the table's `models`.", "ranges", place
        if not _rising([each.range[0] for each in ranges]):
            yield "write each range once, the lowest first.", "ranges"


def filled(command: str, function: str, range: float, sensor: str = "", junction: float = 0.0) -> str:
    command = command.replace("<function>", function).replace("<range>", decimal(range))
    return command.replace("<sensor>", sensor).replace("<junction>", decimal(junction))


def _rising(values: list[float]) -> bool:
    return values == sorted(set(values))


@cache
def bundled_table(name: str) -> MeterTable:
    import yaml

    text = (files(__package__) / "tables" / f"{name}.yaml").read_text(encoding="utf-8")
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)  # all text: ON is a word here
    return MeterTable.model_validate(yaml.load(text, loader))

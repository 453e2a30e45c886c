"""Any meter that speaks SCPI, worked from a table. Whatever is set is read back, again after each series."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, Literal, Self

from pydantic import model_validator

from calexec_drivers.base import POWER_CYCLED, POWER_ON, DriverOptions
from calexec_drivers.errors import InstrumentError
from calexec_drivers.instruments.meter import REAR, Configuration, MeterDriver, digit_of, function_key, plausible
from calexec_drivers.instruments.scpi_table import (
    COUNTERS,
    FUNCTIONS,
    INTEGRATING,
    THERMOMETERS,
    FunctionName,
    MeterRange,
    MeterTable,
    bundled_table,
    filled,
)
from calexec_drivers.replies import decimal, ends_in_lone_zero, error_entry, has_padded_exponent, integer, number
from calexec_drivers.roles import HasFunctions, HasInputPosts, Identity, MeterSetup, Signal, Versatile

NO_READING = 9e37  # from here up: an overload, or no valid value
MOST_ERRORS = 25
_BY_FUNCTION: dict[str, FunctionName] = {
    "diode": "diode",
    "diodetest": "diode",
    "continuity": "continuity",
    "continuitytest": "continuity",
}
_BY_UNIT: dict[str, FunctionName] = {"Hz": "frequency", "s": "period", "F": "capacitance"}
_WORD = re.compile(r"""["']?[\w:.+-]+["']?,*""", re.ASCII)


class ScpiOptions(DriverOptions):
    bundled: ClassVar[str] = ""

    table: MeterTable | None = None
    """What the bench gives as `table`, beside `driver`."""
    nplc: float = 10
    """Power-line cycles in a DC or resistance reading."""
    terminal_switch: Literal["front", "rear"] = "front"
    """Where the switch on the panel must stand."""

    @property
    def in_use(self) -> MeterTable:
        return self.table or bundled_table(self.bundled)

    @model_validator(mode="after")
    def _within_the_table(self) -> Self:
        if not (self.table or self.bundled):
            raise ValueError("this driver needs the meter's table, as in `table: my-meter.yaml`.")
        table = self.in_use
        if self.nplc not in table.nplc:
            raise ValueError(f"a {table.title} takes an nplc of {', '.join(f'{each:g}' for each in table.nplc)}.")
        if self.terminal_switch == "rear" and not (table.terminals and table.terminals.by_hand):
            raise ValueError(f"a {table.title} has no switch for its terminals. Remove `terminal_switch`.")
        return self


@dataclass(frozen=True)
class ScpiPlan(Configuration):
    function: str
    range_header: str | None
    settings: tuple[tuple[str, str], ...]
    resolution_header: str | None
    digits: int
    locked: float  # the range that is sent. A counter's is that of its signal
    terminals: str  # where the switch on the panel must stand

    def has_the_function_of(self, other: Configuration | None) -> bool:
        """With the same settings to make, whatever their values."""
        if not isinstance(other, ScpiPlan) or other.command != self.command:
            return False
        return [header for header, _ in other.settings] == [header for header, _ in self.settings]


def _function(signal: Signal) -> FunctionName | None:
    if named := _BY_FUNCTION.get(function_key(signal)):
        return named if (signal.unit, signal.frequency) == (FUNCTIONS[named][1], 0) else None
    if signal.unit == "°C" and signal.is_resistive:
        return "four_wire_rtd" if signal.four_wire else "two_wire_rtd"
    if signal.unit == "°C":
        return "thermocouple"
    if signal.unit not in ("V", "A", "Ω"):
        return _BY_UNIT.get(signal.unit)
    if signal.unit == "Ω":
        return "four_wire_ohms" if signal.four_wire else "two_wire_ohms"
    if signal.unit == "V":
        return "ac_volts" if signal.frequency else "dc_volts"
    return "ac_amps" if signal.frequency else "dc_amps"


def _word(reply: str) -> str:
    if not _WORD.fullmatch(reply):
        raise ValueError("neither a word nor a number")
    return reply.strip("\"',").upper()


def same_setting(sent: str, found: str) -> bool:
    """A meter answers ON with 1, a number in any spelling, and a word in its short or its long form."""
    sent, found = ({"ON": "1", "OFF": "0"}.get(text, text) for text in (sent.strip("\"'").upper(), found))
    with suppress(ValueError):
        return math.isclose(number(sent), number(found), rel_tol=1e-3)
    shorter, longer = sorted((sent, found), key=len)
    return shorter == longer or (len(shorter) >= 3 and longer.isalpha() and longer.startswith(shorter))


class ScpiMeter(MeterDriver, HasInputPosts, Versatile, HasFunctions):
    """Any SCPI meter, from a table that the lab writes."""

    Options: ClassVar[type[DriverOptions]] = ScpiOptions
    options: ScpiOptions
    settle = 1.0
    _pads_its_range = False  # it writes that like 1E+00
    _pads_readings: bool | None = None  # None until one has shown it
    _terminals = ""  # where the last point wanted the switch on the panel

    def __init_subclass__(cls, table: str = "") -> None:
        if table:
            cls.Options = type("ScpiOptions", (ScpiOptions,), {"bundled": table, "__module__": __name__})

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        table = self.table = self.options.in_use
        self.title, self.local_command, self.model = table.title, table.local or "", table.models[0]
        self.family = rf"^[^,]*, *(MODEL *)?(?P<model>{'|'.join(map(re.escape, table.models))}) *,"
        if table.terminals and not table.terminals.by_hand:
            self.inputs = ("front", "rear")
        self.link.adopt(table.link.model_dump(), self.reply_bit)
        self.link.clears_by_ctrl_c = True

    def posts(self, expected: Signal, range: float | None = None) -> str | None:
        """The terminals for this signal, where its function has several."""
        posts = self._plan(expected, self.inputs[0], range).setup.posts
        return " ".join(filter(None, ("rear" * (function_key(expected) == REAR), posts))) or None

    def selects(self, function: str) -> bool:
        return function_key(function) in _BY_FUNCTION

    def checks(self, function: str) -> bool:
        return function_key(function) == REAR

    def ranges(self, name: FunctionName) -> dict[float, MeterRange]:
        """Those that this model has."""
        function = self.table.functions.get(name)
        listed = function.ranges if function and self._is_among(function.models) else ()
        return {each.range[0]: each for each in listed if self._is_among(each.models)}

    def _is_among(self, models: tuple[str, ...]) -> bool:
        return not models or self.model.upper() in map(str.upper, models)

    def _identity(self, reply: str) -> Identity:
        identity = super()._identity(reply)
        self.model = identity.model
        return identity

    def _reset(self) -> None:
        # An error on GPIB, where a socket too may lead: *CLS clears it.
        if self.table.remote and self.link.on_stream:
            self.link.write(self.table.remote)
        self.link.write("*RST")
        self.link.write("*CLS")
        self._check_errors("*RST", takes=2)
        for command in self.table.reset:
            self._command(command)
        self._check_terminals()

    def _plan(self, expected: Signal, input: str, range: float | None) -> Configuration:
        table, name = self.table, _function(expected)
        if not (name and (ranges := self.ranges(name))):
            self._refuse(expected, f"its table has no {name}" if name else "it has no such function")
        if name == "continuity" and expected.four_wire:
            self._refuse(expected, "it tests continuity with two wires. Take out `four_wire`")
        function, header = table.functions[name], FUNCTIONS[name][0]
        signal, lowest, highest = expected, function.lowest_frequency or 0.0, function.highest_frequency or 0.0
        if name in COUNTERS:
            signal, range = self._counted(expected, lowest, highest), None
        span = self._range_for(signal, {key: table.full_scale(function, e) for key, e in ranges.items()}, range)
        chosen, (speed, digits, takes) = ranges[span], self._speed(name, signal)
        settings = {**chosen.selected_by, **speed, **table.settings_of(name)}
        for frequency, others in sorted(function.settings_above.items()):
            settings |= others if signal.frequency > frequency else {}
        if table.terminals and not table.terminals.by_hand:
            settings[table.terminals.header] = getattr(table.terminals, input)

        fill = partial(
            filled, function=header, range=span, sensor=self._sensor(name, expected), junction=expected.junction or 0.0
        )
        resistance, full_scale = chosen.resistance or function.resistance, table.full_scale(function, chosen)
        setup = MeterSetup(span, full_scale, digit_of(span, digits), resistance, function.capacitance, chosen.posts)
        if name in COUNTERS:
            top = highest if name == "frequency" else 1 / lowest
            setup = replace(setup, range=top, full_scale=1.2 * top, resolution=digit_of(expected.level, digits))
        lock = None if chosen.selected_by else table.range_header(name)
        resolution = table.resolution if name in INTEGRATING or name.startswith("ac") else None
        return ScpiPlan(
            setup,
            expected.unit,
            input,
            fill(table.select_command(name)),
            takes,
            function=header,
            range_header=lock and fill(lock),
            settings=tuple((fill(key), fill(value)) for key, value in settings.items()),
            resolution_header=resolution and fill(resolution),
            digits=digits,
            locked=span,
            terminals=self._terminals_for(expected),
        )

    def _speed(self, name: FunctionName, signal: Signal) -> tuple[dict[str, str], int, float]:
        """The settings for it, the whole digits, and the seconds for a reading."""
        table, function = self.table, self.table.functions[name]
        most = min(function.digits, max(table.nplc.values()))
        if name in COUNTERS:
            return {}, most, 2.0 + 2 / signal.frequency
        if function.highest_frequency:
            self._require_band(signal, table.ac_filters[0].lowest, function.highest_frequency)
            band = [each for each in table.ac_filters if each.lowest <= signal.frequency][-1]
            return {table.ac_filter: band.value} if table.ac_filter else {}, most, band.takes
        self._require_band(signal, 0, 0)
        if name not in INTEGRATING:
            return {}, most, 2.0
        nplc = self.options.nplc
        takes = 0.2 + nplc / 25  # with autozero, at 50 Hz
        return {"<function>:NPLC": decimal(nplc)}, min(function.digits, table.nplc[nplc]), takes

    def _sensor(self, name: FunctionName, expected: Signal) -> str:
        if name not in THERMOMETERS:
            return ""
        sensors = self.table.functions[name].sensors
        if expected.sensor not in sensors:
            self._refuse(expected, f"its table has only the sensors {', '.join(sensors)} for that")
        if name == "thermocouple" and expected.junction is None:
            self._refuse(expected, "it needs a fixed reference junction. Give `junction`")
        return sensors[expected.sensor or ""]

    def _terminals_for(self, expected: Signal) -> str:
        if function_key(expected) != REAR:
            return self.options.terminal_switch
        if not (self.table.terminals and self.table.terminals.by_hand):
            self._refuse(expected, "its panel has no switch for rear terminals")
        return "rear"

    def _apply(self, plan: Configuration, previous: Configuration | None) -> None:
        assert isinstance(plan, ScpiPlan)
        self._terminals = plan.terminals
        # An 8588A was seen to lose a range that followed its function, so that is not selected again without need.
        if not plan.has_the_function_of(previous):
            self._command(plan.command)  # first, as CONF undoes other settings
        if plan.range_header:
            self._command(f"{plan.range_header} {decimal(plan.locked)}")
        if plan.resolution_header:  # before NPLC, which it may change
            self._command(f"{plan.resolution_header} {plan.setup.resolution:.0E}")
        for header, value in plan.settings:
            self._command(f"{header} {value}")
        self._verify(plan)

    def _arm(self, plan: Configuration) -> str:
        return "READ?"

    def _measure(self, plan: Configuration) -> float:
        def parse(reply: str) -> float | None:
            reading = self._uncut(reply, plan)
            return None if abs(reading) >= NO_READING else plausible(reading, plan)

        if (reading := self._fetch(plan, parse)) is None:
            self._verify(plan)  # it is no overload if the meter is not as it was set
            raise self._overload(plan)
        return self._no_zero(reading, plan)

    def _uncut(self, reply: str, plan: Configuration) -> float:
        """1E+0 is one, or what is left of 1E+04. Only the meter's other replies can tell."""
        reading = number(reply)
        if has_padded_exponent(reply):
            self._pads_readings = True
        elif ends_in_lone_zero(reply):
            in_doubt = self._pads_readings
            if in_doubt is None:  # it may write readings otherwise than ranges, so only the first is refused for that
                in_doubt = self._pads_its_range and 10 * abs(reading) <= plan.setup.full_scale
                self._pads_readings = False
            if in_doubt:
                raise ValueError("cut short")
        return reading

    def _range(self, reply: str) -> float:
        self._pads_its_range |= has_padded_exponent(reply)
        return number(reply)

    def _verify(self, plan: Configuration) -> None:
        assert isinstance(plan, ScpiPlan)
        self._check_power()
        found = self.link.query("FUNC?", _word)
        if re.sub(":DC$|(?<=^TEMP):.*", "", found) != plan.function.removesuffix(":DC"):
            self._lose(f"is on the function {found}, and not on {plan.function}")
        if plan.range_header:
            # Some answer with the range's name, and some with its full scale.
            span = self.link.query(f"{plan.range_header}?", self._range)
            named = 0.74 * plan.locked <= span <= 1.34 * plan.locked
            unit = "V" if plan.unit in ("Hz", "s") else plan.unit
            if not (named or math.isclose(span, plan.setup.full_scale, rel_tol=0.02)):
                self._lose(f"is on its {span:g} {unit} range, and not on {plan.locked:g} {unit}")
        if plan.resolution_header:
            digit = self.link.query(f"{plan.resolution_header}?", number)
            if not (0 < digit <= 1.01 * plan.setup.resolution or digit == plan.digits):  # some count the digits
                self._lose(
                    f"resolves {digit:g} {plan.unit}, though it was set to {plan.setup.resolution:g} {plan.unit}"
                )
        for header, value in (*[(f"{plan.range_header}:AUTO", "OFF")] * bool(plan.range_header), *plan.settings):
            if not same_setting(value, found := self.link.query(f"{header}?", _word)):
                self._lose(f"answers {header}? with {found}, though it was set to {value}")
        self._check_terminals()
        self._check_errors("a reading")

    def _check_terminals(self) -> None:
        if (switch := self.table.terminals) and switch.by_hand:
            wanted, found = self._terminals or self.options.terminal_switch, self.link.query(f"{switch.header}?", _word)
            if not same_setting(getattr(switch, wanted), found):
                self._lose(
                    f"is not on its {wanted} terminals. Set the switch on its panel, or the option `terminal_switch`"
                )
            self.found["terminals"] = self.options.terminal_switch

    def _check_power(self) -> None:
        if self.link.query("*ESR?", integer) & POWER_ON:
            self._lose(POWER_CYCLED)

    def _command(self, command: str) -> None:
        self.link.write(command)
        self._check_errors(command, takes=0.5)

    def _check_errors(self, after: str, takes: float = 0.0) -> None:
        errors: list[str] = []
        while len(errors) < MOST_ERRORS and (entry := self.link.query("SYST:ERR?", error_entry, takes))[0]:
            errors.append(f"{entry[1]} (error {entry[0]})")
        if errors:
            self._forget()
            self._check_power()
            raise InstrumentError(self.name, f"reports after {after}: {'; '.join(dict.fromkeys(errors))}.")


class Keysight34401A(ScpiMeter, table="keysight-34401a"):
    """Keysight (HP, Agilent) 34401A multimeter: volts, amps, ohms, frequency, period, diode, continuity."""


class Keysight3446x(ScpiMeter, table="keysight-3446x"):
    """Keysight 34460A, 34461A, 34465A or 34470A multimeter: as the 34401A, and capacitance and temperature."""


class Fluke884x(ScpiMeter, table="fluke-884x"):
    """Fluke 8845A or 8846A multimeter: as the 34401A, and on the 8846A capacitance and RTDs."""


class Keithley2000(ScpiMeter, table="keithley-2000"):
    """Keithley 2000 multimeter: DC and AC volts and amps, 2- and 4-wire ohms."""


class Fluke8588A(ScpiMeter, table="fluke-8588a"):
    """Fluke 8588A or 8558A reference multimeter: DC and AC volts and amps, 2- and 4-wire ohms, front and rear."""

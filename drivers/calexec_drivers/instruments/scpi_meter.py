"""Any meter that speaks SCPI, worked from a table. Whatever is set is read back, again after each series."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self

from pydantic import model_validator

from calexec_drivers.base import POWER_CYCLED, POWER_ON, DriverOptions
from calexec_drivers.errors import InstrumentError
from calexec_drivers.instruments.meter import Configuration, MeterDriver, plausible
from calexec_drivers.instruments.scpi_table import (
    FUNCTIONS,
    FunctionName,
    MeterRange,
    MeterTable,
    bundled_table,
    filled,
)
from calexec_drivers.replies import decimal, ends_in_lone_zero, error_entry, has_padded_exponent, integer, number
from calexec_drivers.roles import HasInputPosts, Identity, MeterSetup, Signal

NO_READING = 9e37  # from here up: an overload, or no valid value
MOST_ERRORS = 25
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

    def has_the_function_of(self, other: Configuration | None) -> bool:
        """With the same settings to make, whatever their values."""
        if not isinstance(other, ScpiPlan) or other.command != self.command:
            return False
        return [header for header, _ in other.settings] == [header for header, _ in self.settings]


def _function(signal: Signal) -> FunctionName:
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


class ScpiMeter(MeterDriver, HasInputPosts):
    """Any SCPI meter, from a table that the lab writes."""

    Options: ClassVar[type[DriverOptions]] = ScpiOptions
    options: ScpiOptions
    settle = 1.0
    _pads_its_range = False  # it writes that like 1E+00
    _pads_readings: bool | None = None  # None until one has shown it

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
        return self._plan(expected, self.inputs[0], range).setup.posts or None

    def ranges(self, name: FunctionName) -> dict[float, MeterRange]:
        """Those that this model has."""
        listed = self.table.functions[name].ranges if name in self.table.functions else ()
        return {e.range[0]: e for e in listed if not e.models or self.model.upper() in map(str.upper, e.models)}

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
        if not (ranges := self.ranges(name)):
            self._refuse(expected, f"its table has no {name}")
        function, (header, unit) = table.functions[name], FUNCTIONS[name]
        span = self._range_for(expected, {key: table.full_scale(function, e) for key, e in ranges.items()}, range)
        chosen = ranges[span]
        if function.highest_frequency:
            self._require_band(expected, table.ac_filters[0].lowest, function.highest_frequency)
            band = [each for each in table.ac_filters if each.lowest <= expected.frequency][-1]
            speed = {table.ac_filter: band.value} if table.ac_filter else {}
            digits, takes = min(function.digits, max(table.nplc.values())), band.takes
        else:
            self._require_band(expected, 0, 0)
            nplc = self.options.nplc
            speed = {"<function>:NPLC": decimal(nplc)}
            digits, takes = min(function.digits, table.nplc[nplc]), 0.2 + nplc / 25  # with autozero, at 50 Hz
        settings = {**chosen.selected_by, **speed, **table.settings, **function.settings}
        for frequency, others in sorted(function.settings_above.items()):
            settings |= others if expected.frequency > frequency else {}
        if table.terminals and not table.terminals.by_hand:
            settings[table.terminals.header] = getattr(table.terminals, input)

        step = float(f"1e{math.ceil(math.log10(span / 2.1)) - digits}")  # a range named 2 has the digit of a 1
        resistance, full_scale = chosen.resistance or function.resistance, table.full_scale(function, chosen)
        setup = MeterSetup(span, full_scale, step, resistance, function.capacitance, chosen.posts)
        range_header = None if chosen.selected_by else filled(table.range, header, span)
        pairs = tuple((filled(key, header, span), filled(value, header, span)) for key, value in settings.items())
        select = filled(table.select, header, span)
        resolution = table.resolution and filled(table.resolution, header, span)
        return ScpiPlan(setup, unit, input, select, takes, header, range_header, pairs, resolution, digits)

    def _apply(self, plan: Configuration, previous: Configuration | None) -> None:
        assert isinstance(plan, ScpiPlan)
        # An 8588A was seen to lose a range that followed its function, so that is not selected again without need.
        if not plan.has_the_function_of(previous):
            self._command(plan.command)  # first, as CONF undoes other settings
        if plan.range_header:
            self._command(f"{plan.range_header} {decimal(plan.setup.range)}")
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
        return reading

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
        if (found := self.link.query("FUNC?", _word)).removesuffix(":DC") != plan.function.removesuffix(":DC"):
            self._lose(f"is on the function {found}, and not on {plan.function}")
        if plan.range_header:
            # Some answer with the range's name, and some with its full scale.
            span = self.link.query(f"{plan.range_header}?", self._range)
            named = 0.74 * plan.setup.range <= span <= 1.34 * plan.setup.range
            if not (named or math.isclose(span, plan.setup.full_scale, rel_tol=0.02)):
                self._lose(f"is on its {span:g} {plan.unit} range, and not on {plan.setup.range:g} {plan.unit}")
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
            wanted, found = self.options.terminal_switch, self.link.query(f"{switch.header}?", _word)
            if not same_setting(getattr(switch, wanted), found):
                self._lose(
                    f"is not on its {wanted} terminals. Set the switch on its panel, or the option `terminal_switch`"
                )
            self.found["terminals"] = wanted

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
    """Keysight (HP, Agilent) 34401A multimeter: DC and AC volts and amps, 2- and 4-wire ohms."""


class Keysight3446x(ScpiMeter, table="keysight-3446x"):
    """Keysight 34460A, 34461A, 34465A or 34470A multimeter: DC and AC volts and amps, 2- and 4-wire ohms."""


class Fluke884x(ScpiMeter, table="fluke-884x"):
    """Fluke 8845A or 8846A multimeter: DC and AC volts and amps, 2- and 4-wire ohms."""


class Keithley2000(ScpiMeter, table="keithley-2000"):
    """Keithley 2000 multimeter: DC and AC volts and amps, 2- and 4-wire ohms."""


class Fluke8588A(ScpiMeter, table="fluke-8588a"):
    """Fluke 8588A or 8558A reference multimeter: DC and AC volts and amps, 2- and 4-wire ohms, front and rear."""

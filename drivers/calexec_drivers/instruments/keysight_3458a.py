"""HP, Agilent and Keysight 3458A. Its language is its own, not SCPI."""

import re
from collections.abc import Callable
from typing import Literal

from pydantic import Field, field_validator

from calexec_drivers.base import POWER_CYCLED, DriverOptions
from calexec_drivers.errors import InstrumentError, NoReply
from calexec_drivers.instruments.meter import REAR, Configuration, MeterDriver, digit_of, function_key, plausible
from calexec_drivers.replies import decimal, number, numbers
from calexec_drivers.roles import HasFunctions, HasInputPosts, MeterSetup, SelfCalibrating, Signal, Versatile


def _decades(lowest: int, highest: int) -> dict[float, float]:
    return {float(f"1e{power}"): float(f"1.2e{power}") for power in range(lowest, highest + 1)}


FULL_SCALES = {
    "DCV": _decades(-1, 2) | {1000.0: 1050.0},
    "ACV": _decades(-2, 2) | {1000.0: 700.0},
    "OHM": _decades(1, 9),
    "OHMF": _decades(1, 9),
    "DCI": _decades(-7, -1) | {1.0: 1.05},
    "ACI": _decades(-4, -1) | {1.0: 1.05},
}
FUNCTION_CODES = {"DCV": 1, "ACV": 2, "OHM": 4, "OHMF": 5, "DCI": 6, "ACI": 7, "FREQ": 9, "PER": 10}
COUNTS = {"Hz": "FREQ", "s": "PER"}
ANALOG = ("analogac", "analogueac")
SYNC = {0.001: (1e-7, 32.0), 0.01: (1e-6, 3.2), 0.1: (1e-5, 0.32)}  # RES: one digit as a share of range, seconds
SYNC_BAND_TIMES = {500: 0.02, 100: 0.32, 20: 1.2, 5: 2.0, 1: 6.5}  # by the band's low end
BEST_BAND = 2e6  # with the top of ACBAND above this, the meter has far wider limits at every frequency
ACAL_TIMES = {"dcv": (165, 900), "ac": (165, 900), "ohms": (660, 1800), "all": (960, 1800)}  # to run, to rest
ERRORS = (
    "hardware", "calibration", "trigger too fast", "syntax", "not allowed from remote", "undefined parameter",
    "parameter out of range", "memory", "destructive overload", "out of calibration", "calibration required",
    "settings conflict", "math", "subprogram", "system",
)  # fmt: skip
TERMINALS = {1: "front", 2: "rear"}
NO_SIGNAL = 5e-4  # of an AC range
READING = re.compile(r"[+-]?\d\.\d{7,9}E[+-]\d\d")


class Options3458A(DriverOptions):
    nplc: int = Field(default=10, ge=1, le=1000)
    """Power-line cycles in a DC or resistance reading: 1 to 10, then in tens."""
    res: float = 0.01
    """RES of an AC voltage reading, in percent: 0.1 (5½ digits, 0.3 s), 0.01 (6½, 3 s) or 0.001 (7½, 32 s)."""
    offset_compensation: bool = True
    """Cancel thermal EMFs on the resistance ranges up to 100 kΩ."""
    acal_code: int | None = None
    """The security code, if ACAL is secured."""

    @field_validator("nplc")
    @classmethod
    def _in_tens(cls, nplc: int) -> int:
        if nplc > 10 and nplc % 10:
            raise ValueError("above 10, write a multiple of 10")
        return nplc

    @field_validator("res")
    @classmethod
    def _known(cls, res: float) -> float:
        if res not in SYNC:
            raise ValueError("write 0.1, 0.01 or 0.001")
        return res


class Keysight3458A(MeterDriver, SelfCalibrating, Versatile, HasFunctions, HasInputPosts):
    """Keysight (HP, Agilent) 3458A multimeter: DC and AC volts and amps, 2- and 4-wire ohms, frequency, period."""

    Options = Options3458A
    options: Options3458A
    title, family, identity_query, reply_bit = "3458A", r"(?P<model>3458A)", "ID?", 128
    settle = 1.0

    _at_the_rear = False

    def selects(self, function: str) -> bool:
        return function_key(function) in ANALOG

    def checks(self, function: str) -> bool:
        return function_key(function) == REAR

    def posts(self, expected: Signal, range: float | None = None) -> str | None:
        return "rear" if function_key(expected) == REAR else None

    def configure(self, expected: Signal, input: str | None = None, range: float | None = None) -> MeterSetup:
        setup = super().configure(expected, input, range)
        was_there, self._at_the_rear = self._at_the_rear, function_key(expected) == REAR
        if was_there or self._at_the_rear:
            self._check_terminals()
        return setup

    def _check_terminals(self) -> None:
        wanted = "rear" if self._at_the_rear else self.found["TERM"]
        if TERMINALS.get(int(self.link.query("TERM?", number)), "open") != wanted:
            self._lose(f"is not on its {wanted} terminals. Set the switch on its panel")

    def autocalibrate(self, kind: Literal["dcv", "ac", "ohms", "all"]) -> float:
        if not self._prepared:
            self.prepare()
        self._drop_reading()
        self._forget()
        takes, rest = ACAL_TIMES[kind]
        code = "" if self.options.acal_code is None else f",{self.options.acal_code}"
        self.link.write("DCV AUTO;OCOMP OFF")  # from four-wire ohms with open terminals, ACAL can fail
        self.link.write(f"ACAL {kind.upper()}{code}")
        self._check_errors("ACAL", takes)  # the query waits in the input buffer until ACAL has ended
        self._check_power()
        return rest

    def _wake(self) -> None:
        self.link.interject("END ALWAYS")  # it powers up sending no EOI

    def _reset(self) -> None:
        self.link.write("QFORMAT NORM")  # or replies begin with a word
        if earlier := self._errors():
            self.link.note(f"errors from before the run: {earlier}")
        self.link.write("RATIO OFF;LEVEL 0,AC;SLOPE POS")  # not tried on its firmware, so an error stops no run
        if refused := self._errors():
            self.link.note(f"RATIO, LEVEL or SLOPE was refused: {refused}")
        # Not RESET, which lets the meter run free and makes old firmware assume 60 Hz mains.
        self.link.write("PRESET NORM;INBUF ON;END ALWAYS;TARM HOLD;TRIG AUTO;NRDGS 1,AUTO")
        self.link.write("MEM OFF;MATH OFF;OFORMAT ASCII;AZERO ON;FIXEDZ OFF;NDIG 8")
        self.link.write("SSRC LEVEL,HOLD;DEFEAT OFF;LFREQ LINE")  # PRESET leaves these as it finds them
        self._check_errors("its reset", takes=0.5)
        self.found["LFREQ"] = f"{self.link.query('LFREQ?', number):g} Hz"
        if not self._at_the_rear:
            self.found["TERM"] = TERMINALS.get(int(self.link.query("TERM?", number)), "open")

    def _check_power(self) -> None:
        if self.link.query("NDIG?", number) != 8:  # END and TARM would not tell: waking and triggering set them
            self._lose(POWER_CYCLED)

    def _plan(self, expected: Signal, input: str, range: float | None) -> Configuration:
        if expected.unit in COUNTS:
            return self._counter_plan(expected, input)
        if expected.unit not in ("V", "A", "Ω"):
            self._refuse(expected, "it has no such function")
        is_analog = function_key(expected) in ANALOG
        if is_analog and not (expected.unit == "V" and expected.frequency):
            self._refuse(expected, f"{expected.function} is for AC volts")
        if expected.unit == "Ω":
            function = "OHMF" if expected.four_wire else "OHM"
        else:
            function = ("AC" if expected.frequency else "DC") + {"V": "V", "A": "I"}[expected.unit]
        span = self._range_for(expected, FULL_SCALES[function], range)
        nplc, frequency = self.options.nplc, expected.frequency
        resistance, capacitance = None, 0.0
        if is_analog:
            self._require_band(expected, 10, 2e6)
            band = f"ACBAND {decimal(max(frequency / 2, 10))},{decimal(min(2 * frequency, BEST_BAND))}"
            detail, takes = f"SETACV ANA;{band};NPLC 10;OCOMP OFF;DELAY -1", 1.2
            step, resistance, capacitance = 1e-6 * span, 1e6, 140e-12
        elif function == "ACV":
            self._require_band(expected, 1, 1e7)
            low, res = max(frequency / 2, 1), self.options.res
            high = min(2 * frequency, BEST_BAND if frequency <= BEST_BAND else 1e7)
            band = f"ACBAND {decimal(low)},{decimal(high)}"
            # Without HOLD, a reading that loses sync is finished by random sampling, and nothing says so.
            trigger = f"SSRC LEVEL,HOLD;LFILTER {'ON' if frequency <= 50e3 else 'OFF'}"
            detail = f"SETACV SYNC;{band};RES {res};{trigger};OCOMP OFF;DELAY -1"
            digit, takes = SYNC[res]
            takes += next(seconds for start, seconds in SYNC_BAND_TIMES.items() if low >= start)
            step, resistance, capacitance = max(digit * span, 1e-8), 1e6, 140e-12
        elif function == "ACI":
            self._require_band(expected, 10, 1e5)
            detail = f"ACBAND {decimal(max(frequency / 2, 10))},{decimal(2 * frequency)};NPLC 10;OCOMP OFF;DELAY -1"
            step, takes = 1e-6 * span, 1.2
        else:
            self._require_band(expected, 0, 0)
            detail, takes = f"NPLC {nplc};OCOMP OFF;DELAY -1", 0.041 * nplc
            if function == "DCV":
                step, resistance = max((1e-8 if nplc >= 10 else 1e-7) * span, 1e-8), 1e10 if span <= 10 else 1e7
            else:
                step = max(1e-7 * span, 1e-12 if function == "DCI" else 1e-5)
            if expected.unit == "Ω" and span <= 1e5 and self.options.offset_compensation:
                # Without the delay the switched current has not settled, which can cost 10 ppm.
                detail, takes = f"NPLC {nplc};OCOMP ON;DELAY 1", 2 + 0.25 * nplc
        setup = MeterSetup(span, FULL_SCALES[function][span], step, resistance, capacitance)
        return Configuration(setup, expected.unit, input, f"{function} {decimal(span)};{detail}", takes)

    def _counter_plan(self, expected: Signal, input: str) -> Configuration:
        """The first figure of the command is the voltage's range, and the second asks for a gate of 1 s."""
        signal = self._counted(expected, 1, 1e7)
        volts, slow = self._range_for(signal, FULL_SCALES["ACV"], None), signal.frequency < 100
        has_offset = expected.carrier and expected.carrier.square and expected.carrier.square.offset
        source = "ACDCV;LEVEL 0,DC" if slow and not has_offset else "ACV;LEVEL 0,AC"
        trigger = f"FSOURCE {source};LFILTER {'ON' if signal.frequency <= 50e3 else 'OFF'}"
        top = 1e7 if expected.unit == "Hz" else 1.0
        setup = MeterSetup(top, 1.2 * top, digit_of(expected.level, 7), 1e6, 140e-12)
        command = f"{COUNTS[expected.unit]} {decimal(volts)},.00001;{trigger};DELAY -1"
        return Configuration(setup, expected.unit, input, command, 1.2 + 2 / signal.frequency)

    def _apply(self, plan: Configuration, previous: Configuration | None) -> None:
        if plan.unit not in COUNTS and previous and previous.unit in COUNTS:
            self.link.write("LEVEL 0,AC")
        self.link.write(plan.command)
        self._check_errors(plan.command)
        self._check_state(plan)

    def _arm(self, plan: Configuration) -> str:
        return "SETACV SYNC;TARM SGL" if "SETACV SYNC" in plan.command else "TARM SGL"

    def _measure(self, plan: Configuration) -> float:
        def parse(reply: str) -> float | None:
            if abs(reading := number(reply)) == 1e38:
                return None
            if not READING.fullmatch(reply):
                raise ValueError("not shaped like a reading")
            return plausible(reading, plan)

        try:
            reading = self._fetch(plan, parse)
        except NoReply as silence:
            if "SETACV SYNC" not in plan.command:
                raise
            reading = self._without_sync(plan, parse, silence)
        if reading is None:
            raise self._overload(plan)
        return self._no_zero(reading, plan)

    def _without_sync(
        self, plan: Configuration, parse: Callable[[str], float | None], silence: NoReply
    ) -> float | None:
        """Tell a missing signal, which is read as such, from one that gives no trigger, and both from a lost reply."""
        self.recover()
        rough = self.link.query("SETACV RNDM;TARM SGL", parse, plan.takes)
        if rough is None or rough < NO_SIGNAL * plan.setup.range:
            return rough
        try:
            self._fetch(plan, parse)
        except NoReply:
            self.recover()
            where = f"about {rough:.3g} V on its {plan.setup.range:g} V range"
            cure = "Check that the signal is steady, free of noise, and at least a tenth of the range."
            raise InstrumentError(self.name, f"cannot synchronise on {where}, so it gives no reading. {cure}") from None
        raise NoReply(self.name, str(silence).removeprefix(f"{self.name}: ") + " It may have lost sync for a moment.")

    def _verify(self, plan: Configuration) -> None:
        self._check_state(plan)
        if self._at_the_rear:
            self._check_terminals()
        self._check_errors("a reading")

    def _check_state(self, plan: Configuration) -> None:
        if self.link.query("END?", number) != 2:
            self._lose(POWER_CYCLED)
        code, span = self.link.query("FUNC?", lambda reply: numbers(reply, 2))
        on_its_range = plan.unit in COUNTS or 0.69 < span / plan.setup.range < 1.21
        if code != FUNCTION_CODES[plan.command.split()[0]] or not on_its_range:
            self._lose(f"is on function {code:g}, range {span:g}, and not on {plan.command.split(';')[0]}")

    def _errors(self, takes: float = 0.0) -> str:
        bits = int(self.link.query("ERR?", number, takes))
        return ", ".join(name for bit, name in enumerate(ERRORS) if bits >> bit & 1)

    def _check_errors(self, after: str, takes: float = 0.0) -> None:
        if errors := self._errors(takes):
            self._forget()
            raise InstrumentError(self.name, f"reports an error after {after}: {errors}.")

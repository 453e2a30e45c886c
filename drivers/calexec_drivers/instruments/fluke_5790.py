"""Fluke 5790A and 5790B. Every reading carries a number, good or not: only its status code tells."""

import math
from typing import ClassVar, Literal

from pydantic import PositiveFloat

from calexec_drivers.base import POWER_CYCLED, POWER_ON, DriverOptions
from calexec_drivers.errors import InstrumentError, Overload, UnderRange
from calexec_drivers.instruments.meter import Configuration, MeterDriver, plausible
from calexec_drivers.replies import decimal, error_entry, integer, numbers
from calexec_drivers.roles import MayDropSign, MeterSetup, Signal

RESOLUTIONS = {  # by range, with HIRES
    **dict.fromkeys((0.0022, 0.007, 0.022, 0.07, 0.22, 0.7, 2.2), 1e-7),
    **{7.0: 1e-6, 22.0: 1e-6, 70.0: 1e-5, 220.0: 1e-5, 700.0: 1e-4, 1000.0: 1e-4},
}
FULL_SCALES = {span: span for span in RESOLUTIONS} | {1000.0: 1050.0}
LOWEST_LEVEL = 600e-6
TIMES = {"off": (6, 12), "fast": (10, 16), "medium": (22, 32), "slow": (40, 64)}  # usually, and AC below 200 Hz
UNSETTLED = {3: "filter not yet full", 4: "unsettled", 7: "invalid"}
OUT_OF_RANGE = {1: "frequency too low", 2: "frequency too high", 5: "signal under range (too small)", 6: "overload"}
UNDER_RANGE = 5
MOST_DISCARDED = 40  # the slow filter fills with 32 readings
TRIES_OUT_OF_RANGE = 4  # it can say so for a moment after a change
REMOTE = 1 << 14


class Options5790(DriverOptions):
    filter: Literal["off", "fast", "medium", "slow"] = "off"
    """The running mean, of 4, 16 or 32 readings. `slow` helps against ripple at low frequencies."""
    patience: PositiveFloat = 180.0
    """Seconds to wait for a settled reading, and so for any one reply."""
    external_guard: bool = False
    """Use the Guard terminal."""


class Fluke5790(MeterDriver, MayDropSign):
    """Fluke 5790A or 5790B AC measurement standard: AC and DC volts from 600 µV, on two inputs."""

    Options = Options5790
    options: Options5790
    link_defaults: ClassVar = {"flow_control": "xon_xoff"}
    title, family = "Fluke 5790", r"FLUKE *, *(?P<model>5790[AB])"
    inputs = ("input2", "input1")
    settle, local_command = 2.0, "LOCAL"

    def _reset(self) -> None:
        # REMOTE is an error on GPIB, where a socket too may lead: ask first, and let *CLS clear it.
        if not self.link.on_gpib and not self.link.query("ISR?", integer) & REMOTE:
            self.link.write("REMOTE")
        self.link.write("*RST;*CLS")
        # A finer restart never lets the filter fill on a noisy source.
        mode = "OFF" if self.options.filter == "off" else f"{self.options.filter.upper()},COARSE"
        self._command(f"EXTRIG ON;HIRES ON;DFILT {mode};EXTGUARD {'ON' if self.options.external_guard else 'OFF'}")

    def _plan(self, expected: Signal, input: str, range: float | None) -> Configuration:
        if expected.unit != "V":
            self._refuse(expected, "it measures only voltage")
        if abs(expected.level) < LOWEST_LEVEL:
            self._refuse(expected, "its lowest range starts at 600 µV")
        span = self._range_for(expected, FULL_SCALES, range)
        if expected.frequency:
            self._require_band(expected, 10, 1e6 if span < 220 else 5e5 if span == 220 else 1e5)
        setup = MeterSetup(span, FULL_SCALES[span], RESOLUTIONS[span], 1e7 if span < 7 else 5e4 if span < 700 else 5e5)
        takes = TIMES[self.options.filter][0 < expected.frequency < 200]
        return Configuration(setup, "V", input, f"INPUT {input.upper()};RANGE {decimal(0.9 * span)}", takes)

    def _apply(self, plan: Configuration, previous: Configuration | None) -> None:
        self._command(plan.command)
        self._verify(plan)

    def _arm(self, plan: Configuration) -> str:
        return "MEAS?"

    def _measure(self, plan: Configuration) -> float:
        def parse(reply: str) -> tuple[float, int]:
            volts, _, code = numbers(reply, 3)
            if code not in range(8):
                raise ValueError("no such status code")
            return (volts if code else plausible(volts, plan)), int(code)

        deadline, out_of_range = self.clock.now() + self.options.patience, 0
        for _ in range(MOST_DISCARDED):
            volts, code = self._fetch(plan, parse, patience=deadline - self.clock.now())
            if code == 0:
                return volts
            self.link.note(f"discarded {volts} V: {(UNSETTLED | OUT_OF_RANGE)[code]}")
            out_of_range += code in OUT_OF_RANGE
            if out_of_range == TRIES_OUT_OF_RANGE or self.clock.now() >= deadline:
                break
        if code in OUT_OF_RANGE:
            self._check_power()
            raise self._overload(plan, OUT_OF_RANGE[code], UnderRange if code == UNDER_RANGE else Overload)
        cure = "Check that the signal is steady, or raise the option `patience`."
        raise InstrumentError(self.name, f"gave no settled reading; the last was marked '{UNSETTLED[code]}'. {cure}")

    def _verify(self, plan: Configuration) -> None:
        self._check_power()
        top, _, _, automatic = self.link.query("RANGE?", lambda reply: numbers(reply, 4))
        if automatic or not math.isclose(top, plan.setup.range, rel_tol=0.06):
            self._lose(f"is not locked on its {plan.setup.range:g} V range")
        if (input := self.link.query("INPUT?", _parse_input)) != plan.input:
            self._lose(f"is on {input}, and not on {plan.input}")

    def _check_power(self) -> None:
        if self.link.query("*ESR?", integer) & POWER_ON:
            self._lose(POWER_CYCLED)

    def _command(self, command: str) -> None:
        self.link.write(command)
        code, text = self.link.query("ERR?", error_entry, takes=1)
        if code:
            self._check_power()
            self.link.write("*CLS")
            raise InstrumentError(self.name, f"refused {command}: {text} (error {code}).")


def _parse_input(reply: str) -> str:
    if (input := reply.strip('"').lower()) not in ("input1", "input2", "wbnd", "aux", "shunt"):
        raise ValueError("no such input")
    return input

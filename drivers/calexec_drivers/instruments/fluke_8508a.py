"""Fluke 8508A. It cannot be asked for its settings, so its event register is all there is to check."""

from pydantic import Field

from calexec_drivers.base import POWER_CYCLED, POWER_ON, STRAGGLERS, DriverOptions
from calexec_drivers.errors import InstrumentError, LinkError, NoReply
from calexec_drivers.instruments.meter import Configuration, MeterDriver, plausible
from calexec_drivers.replies import decimal, integer, padded_number
from calexec_drivers.roles import MeterSetup, Signal


def _decades(lowest: int, highest: int) -> dict[float, float]:
    return {float(f"2e{power}"): float(f"1.9999e{power}") for power in range(lowest, highest + 1)}


FULL_SCALES = {"V": _decades(-1, 2) | {1000.0: 1050.0}, "A": _decades(-4, 1), "Ω": _decades(0, 9)}
DC_TIMES = {5: (0.03, 0.007, 0.08), 6: (0.5, 0.03, 0.1), 7: (6, 2, 1), 8: (25, 6, 5)}  # slow, fast, delay
OHMS_DELAYS = {5: 2.5, 6: 3, 7: 5, 8: 10}  # on the slowest range
AC_TIMES = {100: 1.3, 40: 2.75, 10: 7.5, 1: 75}  # by filter, with the delay
DEVICE_ERROR, EXECUTION_ERROR, COMMAND_ERROR, USER_REQUEST = 8, 16, 32, 64
EXECUTION_ERRORS = {
    1001: "option not fitted; only the 8508A/01 has rear terminals",
    1007: "bad data",
    1013: "out of limits",
    1014: "no such range for this function",
    1024: "no such range for this input",
}


class Options8508A(DriverOptions):
    digits: int = Field(default=7, ge=5, le=8)
    """RESL. DC current takes 7 at most, and AC 6."""
    fast: bool = True
    """The shorter conversion, for DC and resistance."""
    external_guard: bool = False
    """Take the shields to the Guard terminal."""


class Fluke8508A(MeterDriver):
    """Fluke 8508A reference multimeter: DC and AC volts and amps, 2- and 4-wire ohms, front and rear inputs."""

    Options = Options8508A
    options: Options8508A
    title, family = "Fluke 8508A", r"(?P<model>8508A?)"
    inputs = ("front", "rear")
    settle = 1.0

    _path_changed = False

    def _reset(self) -> None:
        self.found["LINEF"] = self._look_up("LINEF?")  # the mains frequency that it integrates for
        self.link.write("*RST;*CLS")
        self._command(f"TRG_SRCE EXT;DELAY DFLT;GUARD {'EXT' if self.options.external_guard else 'INT'}")

    def _look_up(self, query: str) -> str:
        """For the record, by a query that not every unit may know. Clear the instrument's errors afterwards."""
        try:
            return self.link.query(query, str)
        except NoReply:
            self.link.outwait(STRAGGLERS)
            self._reconnect()
            self._resynchronise()
            return "not known"

    def _plan(self, expected: Signal, input: str, range: float | None) -> Configuration:
        unit, frequency = expected.unit, expected.frequency
        span = self._range_for(expected, FULL_SCALES[unit], range)
        if input == "rear" and unit == "A" and span > 2:
            self._refuse(expected, "its rear input has no 20 A range")
        resistance, capacitance = None, 0.0
        if frequency and unit != "Ω":
            self._require_band(expected, 1, 1e6 if unit == "V" else 1e5)
            digits = min(self.options.digits, 6)
            lowest = next(hertz for hertz in AC_TIMES if hertz <= frequency)
            header, takes = "ACV" if unit == "V" else "ACI", AC_TIMES[lowest]
            detail = f"FILT{lowest}HZ,{'DCCP' if frequency < 40 else 'ACCP'}"
            if unit == "V":
                detail += ",TFER_ON,SPOT_OFF,TWO_WR"
                resistance, capacitance = 1e6, 150e-12
        else:
            self._require_band(expected, 0, 0)
            digits = min(self.options.digits, 7 if unit == "A" else 8)
            slow, fast, delay = DC_TIMES[digits]
            header = {"V": "DCV", "A": "DCI", "Ω": "OHMS"}[unit]
            takes = (fast if self.options.fast else slow) + (OHMS_DELAYS[digits] if unit == "Ω" else delay)
            detail = f"FILT_OFF,FAST_{'ON' if self.options.fast else 'OFF'}"
            if unit == "V":
                detail += ",TWO_WR"
                resistance = 1e10 if span <= 20 else 10.1e6
            elif unit == "Ω":
                detail += f",{'FOUR' if expected.four_wire else 'TWO'}_WR,LOI_OFF"
        decade = span if span == 1000 else span / 2  # the range's own name would select the next one up
        setup = MeterSetup(span, FULL_SCALES[unit][span], decade / 10**digits, resistance, capacitance)
        return Configuration(setup, unit, input, f"{header} {decimal(decade)},RESL{digits},{detail}", takes)

    def _apply(self, plan: Configuration, previous: Configuration | None) -> None:
        # The 20 A range and the rear input must never meet, even between two commands.
        self._command(f"INPUT FRONT;{plan.command}" if plan.input == "front" else f"{plan.command};INPUT REAR")
        if previous is None or (previous.input, previous.command[:3]) != (plan.input, plan.command[:3]):
            self._path_changed = True

    def _arm(self, plan: Configuration) -> str:
        if self._path_changed:
            first = self.link.query("X?", padded_number, plan.takes)
            self.link.note(f"discarded {first}, the first reading after a change of input or function")
            self._path_changed = False
        return "X?"

    def _measure(self, plan: Configuration) -> float:
        def parse(reply: str) -> float | None:
            reading = padded_number(reply)
            return None if abs(reading) >= 1e35 else plausible(reading, plan)

        if (reading := self._fetch(plan, parse)) is None:
            raise self._overload(plan)
        return reading

    def _verify(self, plan: Configuration) -> None:
        self._check_events("a reading")

    def _check_power(self) -> None:
        self._events()

    def _events(self) -> int:
        try:
            events = self.link.query("*ESR?", integer)
        except LinkError:  # reading clears the register, so the only sign of a power cycle may have gone with the reply
            self._prepared = False
            self._forget()
            raise
        if events & POWER_ON:
            self._lose(POWER_CYCLED)
        if events & USER_REQUEST:
            self._lose("was taken over at its front panel")
        return events

    def _command(self, command: str) -> None:
        self.link.write(command)
        self._check_events(command)

    def _check_events(self, after: str) -> None:
        events = self._events()
        errors = ["command not understood"] if events & COMMAND_ERROR else []
        if events & EXECUTION_ERROR:
            code = self.link.query("EXQ?", integer)
            errors.append(f"execution error {code} ({EXECUTION_ERRORS.get(code, 'see its manual')})")
        if events & DEVICE_ERROR:
            errors.append(f"device error {self.link.query('DDQ?', integer)}")
        if errors:
            self._forget()
            raise InstrumentError(self.name, f"reports an error after {after}: {', '.join(errors)}.")

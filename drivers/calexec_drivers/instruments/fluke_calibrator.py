"""What Fluke's calibrators share: operate and standby, settling, the fault queue, and noticing a trip."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import ClassVar

from calexec_drivers.base import POWER_CYCLED, POWER_ON, Driver
from calexec_drivers.errors import InstrumentError, LinkError, StateLost, Unsupported
from calexec_drivers.replies import decimal, integer, numbers
from calexec_drivers.roles import KnowsItsSettings, SeenToBeOn, SelfSpecifying, Signal, StatedLimit
from calexec_drivers.transport.link import SLOWEST

OPERATE, REMOTE, SETTLED = 1, 2048, 4096  # bits of ISR?
# Sent without prefixes: MA is milliamps, but MOHM megohms.
UNITS = {"V": "V", "A": "A", "Ω": "OHM", "F": "F", "°C": "CEL"}


def out_command(signal: Signal) -> str:
    """Always with the frequency, which would otherwise stay as it was."""
    hertz = "" if signal.unit not in ("V", "A") else f", {decimal(signal.frequency)} HZ"
    return f"OUT {decimal(signal.level)} {UNITS[signal.unit]}{hertz}"


def unit_word(text: str, *others: str) -> str:
    if (unit := text.strip().upper()) not in (*UNITS.values(), *others):
        raise ValueError("no unit")
    return unit.replace("OHM", "Ω").replace("CEL", "°C")


def _words(signal: Signal) -> str:
    return f"{signal.level:.9g} {signal.unit}" + (f" at {signal.frequency:g} Hz" if signal.frequency else "")


class FlukeCalibrator(Driver, KnowsItsSettings, SelfSpecifying, SeenToBeOn):
    role = "source"
    link_defaults: ClassVar = {"flow_control": "xon_xoff"}
    hazardous: ClassVar[float]  # V; on the way up through this it drops to standby
    trips: ClassVar[set[int]]  # the faults that mean a drop to standby
    notices: ClassVar[dict[int, str]] = {}  # the faults that do not stop a run
    settle = 2.0
    on_command, off_command, local_command = "OPER", "STBY", "LOCAL"
    slow_commands = r"OUT |OPER|STBY|\*RST"

    _setting: Signal | None = None  # None whenever it is in doubt
    _shown: Signal | None = None
    _wanted_on = False  # outlasts a failed `set`, so that the next try switches on again
    _seen_on = False
    _own_limits: Mapping[str, Sequence[float]] = {}  # the highest and the lowest setting that the lab allows on it

    def resolution(self, signal: Signal) -> float | None:
        raise NotImplementedError

    def uncertainty(self) -> StatedLimit | None:
        if self._setting is None:
            raise StateLost(self.name, "its setting is not known.")
        figure, unit, days = self.link.query("UNCERT?", self._parse_uncertainty)
        level = abs(self._setting.level)
        limit = figure * {"PPM": 1e-6 * level, "PCT": 1e-2 * level}.get(unit, 1.0)
        return StatedLimit(limit, days) if limit > 0 else None

    def setting_for(self, signal: Signal) -> Signal:
        setting = self._settable(signal)
        highest, lowest = self._own_limits.get(setting.unit, (math.inf, -math.inf))
        if not lowest <= setting.level <= highest:
            raise Unsupported(self.name, f"its own `LIMIT` forbids {_words(signal)}.")
        return setting

    def _settable(self, signal: Signal) -> Signal:
        try:
            return self._nearest(signal)
        except ValueError as why:
            raise Unsupported(self.name, f"a {self.title} cannot give {_words(signal)}: {why}.") from None

    def set(self, signal: Signal) -> Signal:
        wanted = self._settable(signal)
        if not self._prepared:
            self.prepare()
        status = self._checked_status()
        old, self._setting = self._setting, None
        if old is None or self._needs_standby(old, wanted):
            if status & OPERATE:
                self._switch_off()
            self._seen_on = False
        self._program(wanted, status)
        self._setting = self._read_back(wanted)
        if self._seen_on:
            self._await_settled(wanted)
        elif self._wanted_on:
            self.operate()
        return self._setting

    def operate(self) -> None:
        if self._setting is None:
            raise StateLost(self.name, "its setting is not known, so it stays in standby.")
        self._wanted_on = True
        if not self._seen_on:
            self.confirm()  # never switch on what someone else has dialled in
            self._command(self.on_command)
        self._await_settled(self._setting)

    def standby(self) -> None:
        self._wanted_on = False
        self._switch_off()

    def confirm(self) -> None:
        if not self._prepared or (self._wanted_on and self._setting is None):
            raise StateLost(self.name, "its state is not known.")
        self._check_power()
        status = self._checked_status()
        if not (self._setting and self._shown):
            return
        self._check_modes(self._setting, status)
        if status & OPERATE and not self._wanted_on:
            self._lose("its output was switched on by someone else")
        shown = self._present_output(self._setting)
        if shown != self._shown:
            self._lose(f"is set to {_words(shown)}, and no longer to {_words(self._shown)}")

    def make_safe(self) -> None:
        self._wanted_on = self._seen_on = False
        with self.link.hurried():
            try:
                self._reconnect()
                self._force_standby()
            except LinkError:
                self.link.reopen(clear=False)  # in case the device clear is what fails
                if not self.link.on_gpib:  # with no reply to say whether it is in local, assume that it is
                    self.link.interject("REMOTE")
                self._force_standby()

    def is_on(self) -> bool:
        with self.link.hurried():
            self._reconnect()
            self._resynchronise()
            return bool(self._status() & OPERATE)

    def _nearest(self, signal: Signal) -> Signal:
        """The setting for this signal. ValueError says why there is none."""
        raise NotImplementedError

    def _path(self, signal: Signal) -> object:
        """What cannot change while the output is on."""
        raise NotImplementedError

    def _settling_time(self, setting: Signal) -> float:
        raise NotImplementedError

    def _set_up(self) -> None:
        """Send the options, after a reset."""
        raise NotImplementedError

    def _program(self, wanted: Signal, status: int) -> None:
        raise NotImplementedError

    def _check_modes(self, setting: Signal, status: int) -> None:
        """Call `_lose` if anything but the output's value is no longer as it was set."""
        raise NotImplementedError

    def _parse_output(self, reply: str) -> Signal:
        raise NotImplementedError

    def _parse_uncertainty(self, reply: str) -> tuple[float, str, int]:
        """The figure, its unit, and the days for which it holds."""
        raise NotImplementedError

    def _present_output(self, setting: Signal) -> Signal:
        return self.link.query("OUT?", self._parse_output)

    def _needs_standby(self, old: Signal, new: Signal) -> bool:
        """It would drop to standby by itself. Going there first leaves any other drop to be seen as a trip."""
        rising = new.unit == "V" and abs(old.level) < self.hazardous <= abs(new.level)
        return rising or self._path(old) != self._path(new)

    def _force_standby(self) -> None:
        self.link.interject("STBY")
        self.link.synchronise(self.identity_query, self._is_family)
        if self._take_control() & OPERATE:
            self._switch_off()

    def _forget(self) -> None:
        self._setting = self._shown = None
        self._wanted_on = self._seen_on = False

    def _reset(self) -> None:
        self._take_control()
        limits = self._limits()
        self.link.write("*RST;*CLS")
        if self._limits() != limits:  # the lab's own protection must outlast the reset
            self._command("LIMIT {} V, {} V;LIMIT {} A, {} A".format(*map(decimal, limits)))
        self._own_limits = {"V": limits[:2], "A": limits[2:]}
        self.found["LIMIT"] = "{:g} V, {:g} V, {:g} A, {:g} A".format(*limits)
        self._set_up()
        self._await_standby()

    def _limits(self) -> list[float]:
        return self.link.query("LIMIT?", lambda reply: numbers(reply, 4), takes=1)

    def _take_control(self) -> int:
        """In local it ignores even STBY. REMOTE is a fault on GPIB, where a socket too may lead, so ask first."""
        status = self._status()
        if not status & REMOTE and not self.link.on_gpib:
            self.link.write("REMOTE")
            self._faults()
        return status

    def _read_back(self, wanted: Signal) -> Signal:
        shown = self._shown = self.link.query("OUT?", self._parse_output)
        level = shown.level
        if (step := self.resolution(wanted)) is None:  # a fixed resistor: it shows the calibrated value
            agrees = math.isclose(level, wanted.level, rel_tol=0.05, abs_tol=0.05)
        elif level == float(f"{wanted.level:.6e}"):  # the reply may have a digit fewer than the setting
            agrees, level = True, wanted.level
        else:
            agrees = abs(level - wanted.level) < 1.5 * step
        if not (agrees and shown.unit == wanted.unit and math.isclose(shown.frequency, wanted.frequency, rel_tol=1e-3)):
            self.standby()
            self._lose(f"was set to {_words(wanted)} but shows {_words(shown)}")
        return replace(wanted, level=level, frequency=shown.frequency)

    def _await_settled(self, setting: Signal) -> None:
        def settled() -> bool:
            status = self._checked_status()
            if status & OPERATE:
                self._seen_on = True
            else:
                self._check_faults("OPER")
                self._check_power()
            return bool(status & OPERATE and status & SETTLED)

        self.clock.sleep(0.07)  # SETTLED is stale for 60 ms after a change
        if not self._wait_until(settled, limit=SLOWEST, expected=self._settling_time(setting)):
            self.standby()
            raise InstrumentError(self.name, f"did not settle at {_words(setting)} within a minute. Check the load.")

    def _switch_off(self) -> None:
        self._seen_on = False
        self.link.interject("STBY")
        status = self._take_control()
        if not status & REMOTE:
            self.link.write("STBY")
        if status & OPERATE:
            self._await_standby()

    def _await_standby(self) -> None:
        if not self._wait_until(lambda: not self._status() & OPERATE, limit=10):
            raise InstrumentError(self.name, "is still in operate 10 s after STBY. Press Local, then standby.")

    def _status(self) -> int:
        return self.link.query("ISR?", integer)

    def _checked_status(self) -> int:
        status = self._status()
        if self._seen_on and not status & OPERATE:
            self._check_power()
            reasons = self._explain(self._faults())
            self._lose(f"tripped to standby{reasons and ': '}{reasons}. Check the load and the sense leads")
        return status

    def _check_power(self) -> None:
        if self.link.query("*ESR?", integer) & POWER_ON:
            self._lose(POWER_CYCLED)

    def _command(self, command: str) -> None:
        self.link.write(command)
        self._check_faults(command)

    def _check_faults(self, command: str) -> None:
        if not (faults := self._faults()):
            return
        reasons = self._explain(faults)
        self.standby()  # the old output may still be on
        self._check_power()
        if self.trips.intersection(faults):
            self._lose(f"tripped to standby: {reasons}. Check the load and the sense leads")
        self._setting = None
        raise InstrumentError(self.name, f"refused {command}: {reasons}.")

    def _faults(self) -> list[int]:
        """Empty the fault queue, which holds 16 entries and blocks OPER from 22 V up."""
        faults = []
        for _ in range(17):
            if not (code := self.link.query("FAULT?", integer)):
                break
            if code in self.notices:
                self.link.note(f"fault {code}: {self.notices[code]}")
            else:
                faults.append(code)
        return faults

    def _explain(self, faults: list[int]) -> str:
        texts = {code: self.link.query(f"EXPLAIN? {code}", str).strip('"') for code in dict.fromkeys(faults)}
        return "; ".join(f"{text} (fault {code})" for code, text in texts.items())

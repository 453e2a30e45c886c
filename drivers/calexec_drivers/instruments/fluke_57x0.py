"""Fluke 5700A, 5720A and 5730A calibrators."""

import math
from dataclasses import replace
from typing import ClassVar, Literal

from calexec_drivers.base import DriverOptions
from calexec_drivers.instruments import fluke_57x0_output as output
from calexec_drivers.instruments.fluke_calibrator import OPERATE, FlukeCalibrator, out_command, unit_word
from calexec_drivers.replies import padded_number
from calexec_drivers.roles import ChoosesRange, EndsRangesShort, HasPosts, Signal

GUARD, SENSE, BOOST, COMPENSATION, OFFSET, SCALE = 2, 4, 8, 16, 256, 512  # bits of ISR?
POSTS = {"normal": "NORMAL", "aux": "AUX", "5725A": "IB5725"}


class Options57x0(DriverOptions):
    external_guard: bool = False
    """Part the guard from LO."""
    current_post: Literal["normal", "aux", "5725A"] = "normal"
    """Where current comes out. `5725A` is the amplifier's posts, and allows 11 A."""


def _boosted(signal: Signal) -> bool:
    return signal.unit == "A" and abs(signal.level) >= 2.2


class Fluke57x0(FlukeCalibrator, HasPosts, ChoosesRange, EndsRangesShort):
    """Fluke 5700A, 5720A or 5730A calibrator: DC and AC volts and amps, and fixed resistors."""

    Options = Options57x0
    options: Options57x0
    title, family = "Fluke 57x0", r"FLUKE *, *(?P<model>57[023]0A)"
    hazardous = 22.0
    trips: ClassVar = {1301, 1302, 1819}
    notices: ClassVar = {
        1303: "its DC zero is overdue",
        2210: "a query was interrupted",
        2211: "REMOTE is not for GPIB",
    }

    _boost_sticks = False  # a real 5700A was seen to keep that bit after BOOST OFF
    _boosting = False

    def resolution(self, signal: Signal) -> float | None:
        return None if signal.unit == "Ω" else output.step(signal)

    @classmethod
    def range_ends(cls, model: str | None, unit: str, ac: bool) -> list[float]:
        ends = [end for end in output.STEPS.get((unit, ac), ()) if end < math.inf]
        return sorted([*ends, 11.0]) if (unit, ac) == ("V", False) else ends  # 11 V has the steps of the 22 V range

    def range_of(self, signal: Signal) -> float | None:
        ends = self.range_ends(None, signal.unit, signal.frequency > 0)
        top = {"V": 1100, "A": 11}.get(signal.unit)
        return next((end for end in ends if abs(signal.level) < end), top)

    def output_resistance(self, signal: Signal) -> float | None:
        if signal.unit != "V":
            return None
        return 50.0 if abs(round(signal.level, 7 if signal.frequency else 8)) < 0.22 else 0.0

    def posts(self, signal: Signal) -> str:
        if signal.unit == "A" and self.options.current_post != "normal":
            return "AUX CURRENT OUTPUT" if self.options.current_post == "aux" else "CURRENT OUTPUT of the 5725A"
        return "OUTPUT and SENSE" if signal.four_wire else "OUTPUT"

    def senses(self, signal: Signal) -> bool:
        return signal.four_wire

    def _nearest(self, signal: Signal) -> Signal:
        return output.nearest(signal, amplified=self.options.current_post == "5725A")

    def _path(self, signal: Signal) -> object:
        return signal.unit, signal.frequency > 0, signal.four_wire, _boosted(signal)

    def _settling_time(self, setting: Signal) -> float:
        return output.settling_time(setting)

    def _set_up(self) -> None:
        self._boosting = False
        guard = "ON" if self.options.external_guard else "OFF"
        self._command(f"CUR_POST {POSTS[self.options.current_post]};EXTGUARD {guard}")

    def _program(self, wanted: Signal, status: int) -> None:
        boost = self._boosting if self._boost_sticks else bool(status & BOOST)
        if status & SENSE and not wanted.four_wire:
            self._command("EXTSENSE OFF")
        if boost and not _boosted(wanted):
            if self._status() & OPERATE:
                self._switch_off()
            self._command("OUT 2 A;BOOST OFF")  # by a current that both can give
            self._boost_sticks = bool(self._status() & BOOST)
        if _boosted(wanted) and not (boost and self._boosting):
            self._command(f"{out_command(replace(wanted, level=2))};BOOST ON")
        self._boosting = _boosted(wanted)
        self._command(out_command(wanted))
        if wanted.four_wire and not status & SENSE:
            self._command("EXTSENSE ON")

    def _read_back(self, wanted: Signal) -> Signal:
        setting = super()._read_back(wanted)
        if wanted.unit != "Ω":  # ADJOUT? may have other digits than OUT?, so it is later compared with itself
            self._shown = shown = self._present_output(wanted)
            if shown.unit != wanted.unit or not math.isclose(shown.level, wanted.level, rel_tol=1e-3, abs_tol=1e-7):
                self.standby()
                self._lose(f"was set to {wanted.level:g} {wanted.unit}, but ADJOUT? gives {shown.level:g} {shown.unit}")
        return setting

    def _check_modes(self, setting: Signal, status: int) -> None:
        modes = GUARD * self.options.external_guard | SENSE * setting.four_wire
        if status & (GUARD | SENSE | COMPENSATION | OFFSET | SCALE) != modes:
            self._lose("its guard, sense, compensation, offset or scale was changed")

    def _present_output(self, setting: Signal) -> Signal:
        # ADJOUT? includes what was done with the knob.
        return self.link.query("OUT?" if setting.unit == "Ω" else "ADJOUT?", self._parse_output)

    def _parse_output(self, reply: str) -> Signal:
        level, unit, frequency = reply.split(",")
        return Signal(padded_number(level), unit_word(unit, "DBM"), padded_number(frequency))

    def _parse_uncertainty(self, reply: str) -> tuple[float, str, int]:
        figure, unit, days = reply.split(",")
        return padded_number(figure), unit_word(unit, "PPM", "PCT"), round(padded_number(days))

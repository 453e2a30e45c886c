"""Fluke 5500A, 5520A and 5522A calibrators."""

from typing import ClassVar

from calexec_drivers.base import DriverOptions
from calexec_drivers.errors import InstrumentError
from calexec_drivers.instruments import fluke_55xx_output as output
from calexec_drivers.instruments.fluke_calibrator import FlukeCalibrator, out_command, unit_word
from calexec_drivers.replies import padded_number
from calexec_drivers.roles import ChoosesRange, EndsRangesShort, HasPosts, Identity, Signal

UNSAVED_CONSTANTS = 32  # in ISR?
COMPENSATED_BELOW = 110e3  # Ω


class Options55xx(DriverOptions):
    external_guard: bool = False
    """Part the guard from LO. A 5500A has no guard."""
    earth: bool = False
    """Tie NORMAL LO to earth."""


def _word(reply: str) -> str:
    if not reply.replace("_", "").isalnum():
        raise ValueError("not a keyword")
    return reply.upper()


class Fluke55xx(FlukeCalibrator, HasPosts, ChoosesRange, EndsRangesShort):
    """Fluke 5500A, 5520A or 5522A calibrator: DC and AC volts and amps, and any resistance."""

    Options = Options55xx
    options: Options55xx
    title, family = "Fluke 55xx", r"FLUKE *, *(?P<model>55(00|20|22)A)"
    hazardous = 33.0
    trips: ClassVar = {1503}

    model = "5522A"  # until it has said which it is

    def resolution(self, signal: Signal) -> float:
        return output.range_for(signal, self.model).step

    @classmethod
    def range_ends(cls, model: str | None, unit: str, ac: bool) -> list[float]:
        return [each.end for each in output.ranges_of(model, unit, ac)[:-1]]

    def range_of(self, signal: Signal) -> float:
        return output.range_for(signal, self.model).end

    def output_resistance(self, signal: Signal) -> float | None:
        if signal.unit != "V":
            return None
        return 0.0 if self.range_of(signal) > 0.33 else 65.0 if self.model == "5522A" else 50.0

    def senses(self, signal: Signal) -> bool:
        return signal.unit == "Ω" and signal.four_wire and self.range_of(signal) <= COMPENSATED_BELOW

    def posts(self, signal: Signal) -> str:
        if signal.unit == "A":
            return "20A" if self._high_current(signal) else "AUX"
        return "NORMAL, with the sense leads on AUX" if self.senses(signal) else "NORMAL"

    def _identity(self, reply: str) -> Identity:
        identity = super()._identity(reply)
        self.model = identity.model
        return identity

    def _high_current(self, signal: Signal) -> bool:
        return signal.unit == "A" and self.range_of(signal) > 11

    def _nearest(self, signal: Signal) -> Signal:
        return output.nearest(signal, self.model)

    def _path(self, signal: Signal) -> object:
        return signal.unit, signal.frequency > 0, self.posts(signal)

    def _settling_time(self, setting: Signal) -> float:
        return 2.0

    def _switches(self) -> dict[str, str]:
        switches = {"EARTH": "TIED" if self.options.earth else "OPEN"}
        if self.model != "5500A":
            switches["EXTGUARD"] = "ON" if self.options.external_guard else "OFF"
        elif self.options.external_guard:
            raise InstrumentError(self.name, "a 5500A has no guard. Take out the option `external_guard`.")
        return switches

    def _set_up(self) -> None:
        if self._status() & UNSAVED_CONSTANTS:
            cure = "Store them if it has just been adjusted, or else switch it off and on."
            raise InstrumentError(self.name, f"is using calibration constants that are not stored. {cure}")
        self._command(";".join(f"{header} {word}" for header, word in self._switches().items()))

    def _current_post(self, signal: Signal) -> str:
        return "A20" if self._high_current(signal) else "AUX"

    def _program(self, wanted: Signal, status: int) -> None:
        sensing = self.link.query("ZCOMP?", _word)
        if sensing != "NONE" and not self.senses(wanted):
            self._command("ZCOMP NONE")
        if wanted.unit == "A" and self.link.query("CUR_POST?", _word) != self._current_post(wanted):
            self._switch_off()
            self._command(f"OUT 0 V, 0 HZ;CUR_POST {self._current_post(wanted)}")  # no current suits both posts
        self._command(out_command(wanted))
        if sensing != "WIRE4" and self.senses(wanted):
            self._command("ZCOMP WIRE4")

    def _check_modes(self, setting: Signal, status: int) -> None:
        function = ("AC" if setting.frequency else "DC") + setting.unit.replace("A", "I")
        modes = {"FUNC": "RES" if setting.unit == "Ω" else function, **self._switches()}
        if setting.unit == "Ω":
            modes["ZCOMP"] = "WIRE4" if self.senses(setting) else "NONE"
        elif setting.unit == "A":
            modes["CUR_POST"] = self._current_post(setting)
        for header, word in modes.items():
            if (found := self.link.query(f"{header}?", _word)) != word:
                self._lose(f"has {header} {found}, and no longer {word}")

    def _parse_output(self, reply: str) -> Signal:
        level, unit, _, _, frequency = reply.split(",")
        return Signal(padded_number(level), unit_word(unit, "DBM", "F", "CEL", "FAR"), padded_number(frequency))

    def _parse_uncertainty(self, reply: str) -> tuple[float, str, int]:
        _, one_year, unit, _, _, _ = reply.split(",")
        return padded_number(one_year), unit_word(unit, "PPM", "PCT"), 365

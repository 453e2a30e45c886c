"""Fluke 5500A, 5520A and 5522A calibrators."""

import math
from contextlib import suppress
from typing import ClassVar

from calexec_drivers.base import DriverOptions
from calexec_drivers.errors import InstrumentError, NoSignal, Overload, StateLost, Unsupported
from calexec_drivers.instruments import fluke_55xx_modes as modes
from calexec_drivers.instruments import fluke_55xx_output as output
from calexec_drivers.instruments.fluke_calibrator import FlukeCalibrator, out_command, unit_word
from calexec_drivers.replies import number, padded_number
from calexec_drivers.roles import (
    AlsoMeasures,
    ChoosesRange,
    EndsRangesShort,
    HasInputPosts,
    HasPosts,
    Identity,
    MeterSetup,
    Signal,
    Versatile,
)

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


def _function(signal: Signal) -> str:
    """As FUNC? names it."""
    if signal.unit == "°C":
        return "RTD" if signal.is_resistive else "TC_OUT"
    if signal.unit in ("V", "A"):
        return ("AC" if signal.frequency else "DC") + signal.unit.replace("A", "I")
    return "RES" if signal.unit == "Ω" else "CAP"


class Fluke55xx(FlukeCalibrator, HasPosts, ChoosesRange, EndsRangesShort, Versatile, AlsoMeasures):
    """Fluke 5500A, 5520A or 5522A calibrator: volts, amps, ohms, capacitance, square waves, thermocouples and RTDs."""

    Options = Options55xx
    options: Options55xx
    title, family = "Fluke 55xx", r"FLUKE *, *(?P<model>55(00|20|22)A)"
    hazardous = 33.0
    trips: ClassVar = {1503}

    model = "5522A"  # until it has said which it is
    _mode: Signal | None = None  # what may be set beyond a level, since the last reset
    _has_had_a_mode = False  # until then, no query for one is needed
    _measuring: Signal | None = None

    @property
    def meter(self) -> "ThermocoupleInput":
        return ThermocoupleInput(self)

    def resolution(self, signal: Signal) -> float:
        return output.range_for(signal, self.model).step

    @classmethod
    def range_ends(cls, model: str | None, unit: str, ac: bool) -> list[float]:
        return [each.end for each in output.ranges_of(model, unit, ac)[:-1]]

    def range_of(self, signal: Signal) -> float | None:
        return None if signal.unit == "°C" else output.range_for(signal, self.model).end

    def output_resistance(self, signal: Signal) -> float | None:
        if signal.unit != "V":
            return None
        divided = (self.range_of(signal) or 0.0) <= (0.66 if signal.square else 0.33)
        return 0.0 if not divided else 65.0 if self.model == "5522A" else 50.0

    def senses(self, signal: Signal) -> bool:
        return signal.is_resistive and signal.four_wire and (self.range_of(signal) or 0.0) <= COMPENSATED_BELOW

    def posts(self, signal: Signal) -> str:
        if signal.unit == "A":
            return "20A" if self._high_current(signal) else "AUX"
        if signal.unit == "°C" and not signal.is_resistive:
            return "TC"
        return "NORMAL, with the sense leads on AUX" if self.senses(signal) else "NORMAL"

    def _identity(self, reply: str) -> Identity:
        identity = super()._identity(reply)
        self.model = identity.model
        return identity

    def _high_current(self, signal: Signal) -> bool:
        return signal.unit == "A" and (self.range_of(signal) or 0.0) > 11

    def _nearest(self, signal: Signal) -> Signal:
        return output.nearest(signal, self.model)

    def _path(self, signal: Signal) -> object:
        return signal.unit, signal.frequency > 0, self.posts(signal), modes.mode_of(signal)

    def _needs_standby(self, old: Signal, new: Signal) -> bool:
        return bool(new.square) or super()._needs_standby(old, new)  # it may count a square wave's hazard otherwise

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
        self._mode = None
        if self._status() & UNSAVED_CONSTANTS:
            cure = "Store them if it has just been adjusted, or else switch it off and on."
            raise InstrumentError(self.name, f"is using calibration constants that are not stored. {cure}")
        self._command(";".join(f"{header} {word}" for header, word in self._switches().items()))

    def _forget(self) -> None:
        super()._forget()
        self._measuring = None

    def _current_post(self, signal: Signal) -> str:
        return "A20" if self._high_current(signal) else "AUX"

    def _enter_mode(self, signal: Signal) -> None:
        """A reset undoes the last one, whatever was left of it. The output is in standby by then."""
        mode, self._measuring = modes.mode_of(signal), None
        if self._mode not in (None, mode):
            self._reset()
        if signal.sensor and self._mode is None:
            self._require_its_90()
        self._mode = mode
        self._has_had_a_mode |= mode is not None

    def _require_its_90(self) -> None:
        """The scale outlasts the power, and is the lab's to choose."""
        scale = self.found["TEMP_STD"] = self.link.query("TEMP_STD?", _word)
        if "90" not in scale:
            raise InstrumentError(self.name, f"is on the temperature scale {scale}. Set it to ITS-90 in its setup.")

    def _program(self, wanted: Signal, status: int) -> None:
        self._enter_mode(wanted)
        sensing = self.link.query("ZCOMP?", _word)
        if sensing != "NONE" and not self.senses(wanted):
            self._command("ZCOMP NONE")
        if wanted.unit == "A" and self.link.query("CUR_POST?", _word) != self._current_post(wanted):
            self._switch_off()
            self._command(f"OUT 0 V, 0 HZ;CUR_POST {self._current_post(wanted)}")  # no current suits both posts
        for command in modes.commands(wanted, out_command(wanted)):
            self._command(command)
        if self.senses(wanted) and (sensing != "WIRE4" or wanted.sensor):
            self._command("ZCOMP WIRE4")

    def _check_modes(self, setting: Signal, status: int) -> None:
        expected: modes.Expected = {"FUNC": _function(setting), **self._switches()}
        if setting.is_resistive:
            expected["ZCOMP"] = "WIRE4" if self.senses(setting) else "NONE"
        elif setting.unit == "A":
            expected["CUR_POST"] = self._current_post(setting)
        self._require(expected, setting)

    def _require(self, expected: modes.Expected, signal: Signal) -> None:
        if self._has_had_a_mode:
            expected |= modes.expected(signal, has_lcomp=self.model != "5500A")
        for header, wanted in expected.items():
            found = self.link.query(f"{header}?", modes.fields)
            if not _is(found[0], wanted) or (
                found[0] == "EXT" and not _is("".join(found[1:2]), signal.junction or 0.0)
            ):
                self._lose(f"has {header} {','.join(found)}, and no longer {wanted}")

    def _parse_output(self, reply: str) -> Signal:
        level, unit, _, _, frequency = reply.split(",")
        return Signal(padded_number(level), unit_word(unit, "DBM", "FAR"), padded_number(frequency))

    def _parse_uncertainty(self, reply: str) -> tuple[float, str, int]:
        _, one_year, unit, _, _, _ = reply.split(",")
        unit = unit_word(unit, "PPM", "PCT")
        of_a_temperature = self._setting is not None and self._setting.unit == "°C"
        if of_a_temperature and unit != "°C":  # nothing says of which figure that is a share
            return 0.0, unit, 365
        return padded_number(one_year), unit, 365


def _is(found: str, wanted: str | float) -> bool:
    if isinstance(wanted, str):
        return found == wanted
    with suppress(ValueError):
        return math.isclose(number(found), wanted, rel_tol=1e-4, abs_tol=1e-6)
    return False


class ThermocoupleInput(HasInputPosts):
    """The TC socket, read as a meter."""

    inputs = ("input",)

    def __init__(self, calibrator: Fluke55xx) -> None:
        self._unit, self.name = calibrator, calibrator.name

    def posts(self, expected: Signal, range: float | None = None) -> str:
        return "TC"

    def configure(self, expected: Signal, input: str | None = None) -> MeterSetup:
        unit = self._unit
        if expected.unit != "°C" or not expected.sensor or expected.is_resistive:
            raise Unsupported(self.name, "a Fluke 55xx measures only a thermocouple's signal, with no `junction`.")
        step, mode = unit.resolution(unit._settable(expected)), modes.mode_of(expected)
        if unit._measuring != mode:
            if not unit._prepared:
                unit.prepare()
            unit.standby()
            unit._setting = unit._shown = None
            unit._enter_mode(expected)
            unit._command(modes.commands(expected, "TC_MEAS CEL")[0])
            unit._command("TC_OFFSET 0 CEL;TC_OTCD ON")
            unit._measuring = mode
        return MeterSetup(0.0, math.inf, step)

    def read(self) -> float:
        def parse(reply: str) -> tuple[float, str]:
            figure, state = modes.fields(reply)
            if state not in ("CEL", "OVER", "OPENTC", "NONE"):
                raise ValueError("not in °C")
            return padded_number(figure), state

        self._require_measuring()
        celsius, state = self._unit.link.query("*TRG", parse, takes=2)
        if state == "OVER":
            raise Overload(self.name, "its thermocouple input is overloaded. Check the signal and the sensor's type.")
        if state != "CEL":  # the figure is then 0, which looks like a temperature
            raise NoSignal(self.name, "its thermocouple input has no signal. Check the plugs and the wire.")
        return celsius

    def confirm(self) -> None:
        mode = self._require_measuring()
        self._unit._check_power()
        self._unit._require({"FUNC": "TC_MEAS"}, Signal(0, "°C", sensor=mode.sensor, junction=mode.junction))

    def _require_measuring(self) -> Signal:
        if self._unit._measuring is None:
            raise StateLost(self.name, "its set-up is not known, so its readings cannot be trusted.")
        return self._unit._measuring

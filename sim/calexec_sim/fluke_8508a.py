"""The Fluke 8508A reference multimeter, with rear terminals."""

import math
import re
from typing import NamedTuple

from calexec_sim.circuit import Wave
from calexec_sim.instrument import COMMAND_ERROR, EXECUTION_ERROR, NUMBER, HasRanges, Ieee4882, Rejected, choice, number
from calexec_sim.parts import Meter


class _Function(NamedTuple):
    unit: str
    decades: range  # of its ranges: 0 is the one named 2
    initial: int
    defaults: str  # one keyword from each group of options that it has
    resolutions: str


_FUNCTIONS = {
    "DCV": _Function("V", range(-1, 4), 3, "RESL7 FILT_OFF FAST_ON TWO_WR", "5678"),
    "ACV": _Function("V", range(-1, 4), 3, "RESL6 FILT40HZ TFER_ON ACCP SPOT_OFF TWO_WR", "56"),
    "DCI": _Function("A", range(-4, 2), 0, "RESL7 FILT_OFF FAST_ON", "567"),
    "ACI": _Function("A", range(-4, 2), 0, "RESL6 FILT40HZ ACCP", "56"),
    "OHMS": _Function("Ω", range(10), 4, "RESL7 FILT_OFF FAST_ON TWO_WR LOI_OFF", "5678"),
    "TRUE_OHMS": _Function("Ω", range(5), 4, "RESL7 FAST_ON LOI_OFF", "5678"),
    "HIV_OHMS": _Function("Ω", range(7, 11), 7, "RESL6 FILT_OFF FAST_OFF TWO_WR", "5678"),
}
# Each AC filter's lowest frequency, its conversion times with and without transfer, and its delay.
_AC_FILTERS = {
    "FILT100HZ": (100, 1.0, 0.25, 0.3),
    "FILT40HZ": (40, 2.0, 1.0, 0.75),
    "FILT10HZ": (10, 5.0, 2.5, 2.5),
    "FILT1HZ": (1, 50.0, 25.0, 25.0),
}
_GROUPS = [
    *({f"{name}_ON", f"{name}_OFF"} for name in ("FILT", "FAST", "TFER", "SPOT", "LOI")),
    {"RESL5", "RESL6", "RESL7", "RESL8"},
    {"TWO_WR", "FOUR_WR"},
    {"ACCP", "DCCP"},
    set(_AC_FILTERS),
]
# Seconds by resolution, with FAST or FILT off, and on.
_CONVERSION = (1 / 35, 0.5, 6, 25), (1 / 150, 1 / 35, 2, 6)
_TRUE_OHMS_CONVERSION = (3, 4, 30, 90), (3, 3, 10, 30)
_DELAY = (0.08, 0.1, 1, 5), (0.8, 1, 5, 10)
_OHMS_DELAY = (2.5, 3, 5, 10), (8, 10, 30, 30)  # from 20 MΩ up
_OVERLOAD = "200.0000E+33"
_BAD_DATA, _NEEDS_AC, _OUT_OF_LIMITS, _BAD_RANGE, _BAD_FOR_INPUT, _NO_REAR_SENSE = 1007, 1008, 1013, 1014, 1024, 1031


def _full_scale(unit: str, decade: int) -> float:
    return 1050.0 if (unit, decade) == ("V", 3) else float(f"1.9999e{decade}")


class Fluke8508A(Ieee4882[Meter], HasRanges):
    works = Meter

    @classmethod
    def ranges(cls, unit: str, ac: bool) -> dict[float, float]:
        decades = _FUNCTIONS[{"V": "DCV", "A": "DCI"}.get(unit, "OHMS")].decades
        return {1000.0 if (unit, d) == ("V", 3) else float(f"2e{d}"): _full_scale(unit, d) for d in decades}

    def power_on(self) -> None:
        self._zeros: dict[tuple[str, str, int], float] = {}
        super().power_on()

    def reset(self) -> None:
        self._options = {name: set(function.defaults.split()) for name, function in _FUNCTIONS.items()}
        self._decades = {name: function.initial for name, function in _FUNCTIONS.items()}
        self._auto: set[str] = set()
        self._delay: float | None = None
        self._external, self._averaged, self._measurement = False, 1, 0
        self._text, self._frequency, self._taken_at = "+0.0000000E+00", 0.0, -math.inf
        self._apply("DCV", "FRONT")

    def scramble(self) -> None:
        self.receive("ACV 100,RESL5,FILT1HZ,TFER_OFF,DCCP,SPOT_ON;DCV AUTO,RESL5,FILT_ON,FAST_OFF;DCI AUTO,RESL5")
        self.receive("OHMS 1E6,LOI_ON,FOUR_WR;INPUT OFF;GUARD EXT;DELAY 600;AVG AV64;TRG_SRCE INT;NONSENSE")

    def identity(self) -> str:
        return f"Fluke,8508A,{self.plate.serial:<12},401533-03.05"

    def reject(self, code: int) -> None:
        self.note(EXECUTION_ERROR if code else COMMAND_ERROR, code)

    def execute(self, header: str, arguments: list[str]) -> str | None:
        match header, arguments:
            case "X?" | "*TRG" | "RDG?", []:
                seconds, delay = self._times()
                if self._external and header != "RDG?":
                    self.time += delay + seconds
                    self._convert(self.time - seconds / 2)
                elif not self._external and self.time - max(self._taken_at, self.part.circuit.changed_at) >= seconds:
                    self._convert(self.time)
                return None if header == "*TRG" else self._text
            case _ if header in _FUNCTIONS:
                self._select(header, arguments)
            case "TRG_SRCE", _:
                self._external = choice(arguments, ("INT", "EXT")) == "EXT"
            case "INPUT", _:
                input = choice(arguments, ("FRONT", "REAR", "OFF"))
                self._check(self._function, self._decades[self._function], self._options[self._function], input)
                self._apply(self._function, input)
            case "GUARD", _:
                choice(arguments, ("INT", "EXT"))
            case "DELAY", [delay]:
                if delay != "DFLT" and not 0 <= number(delay) <= 65000:
                    raise Rejected(_OUT_OF_LIMITS)
                self._delay = None if delay == "DFLT" else float(delay)
            case "AVG", _:
                self._averaged = int(choice(arguments, ("OFF", "AV4", "AV16", "AV64")).strip("AVOF") or 1)
            case "EXQ?", []:
                return str(self.errors.pop() if self.errors else 0)
            case "LINEF?", []:
                return "50"
            case "DDQ?", []:
                return "0"
            case "MESR?", []:
                events, self._measurement = self._measurement, 0
                return str(events)
            case "MESE", [mask]:
                number(mask)
            case "FREQ?", []:
                if not self.part.ac:
                    raise Rejected(_NEEDS_AC)
                return f"{self._frequency:+.6E}" if self._frequency else f"+{_OVERLOAD}"
            case "ZERO?" | "MZERO?", []:
                return self._zero(header == "MZERO?")
            case "*OPT?", []:
                return "8508A/01"
            case _:
                return self.common(header, arguments)
        return None

    def _select(self, name: str, arguments: list[str]) -> None:
        function, options, decade, auto = _FUNCTIONS[name], self._options[name], self._decades[name], name in self._auto
        for argument in arguments:
            group = next((group for group in _GROUPS if argument in group and group & options), None)
            if group and not (argument.startswith("RESL") and argument[-1] not in function.resolutions):
                options = options - group | {argument}
            elif argument == "AUTO" and name != "HIV_OHMS":
                auto = True
            elif re.fullmatch(NUMBER, argument):
                if abs(float(argument)) > _full_scale(function.unit, function.decades[-1]):
                    raise Rejected(_BAD_RANGE)
                decade, auto = self._holding(name, float(argument)), False
            else:
                raise Rejected(_BAD_DATA if group else 0)
        self._check(name, decade, options, self._input)
        self._options[name], self._decades[name] = options, decade
        self._auto = self._auto | {name} if auto else self._auto - {name}
        self._apply(name, self._input)

    def _holding(self, name: str, level: float) -> int:
        unit, decades, *_ = _FUNCTIONS[name]
        return next((decade for decade in decades if abs(level) <= _full_scale(unit, decade)), decades[-1])

    def _check(self, name: str, decade: int, options: set[str], input: str) -> None:
        unit = _FUNCTIONS[name].unit
        if input == "REAR" and ((unit == "A" and decade > 0) or (unit == "V" and "FOUR_WR" in options)):
            raise Rejected(_BAD_FOR_INPUT if unit == "A" else _NO_REAR_SENSE)

    def _apply(self, name: str, input: str) -> None:
        part, unit, options, decade = self.part, _FUNCTIONS[name].unit, self._options[name], self._decades[name]
        self._function, self._input = name, input
        self._resolution = next(int(option[-1]) for option in options if option.startswith("RESL"))
        part.unit, part.ac, part.input = unit, name.startswith("AC"), part.terminals(input)
        part.four_wire, part.digit = "TWO_WR" not in options, float(f"1e{decade - self._resolution}")
        part.range = 1000.0 if (unit, decade) == ("V", 3) else float(f"2e{decade}")
        part.impedance = (1e6, 150e-12) if part.ac else (3e10 if decade <= 1 else 10.1e6, 0.0)
        part.circuit.changed()

    def _times(self) -> tuple[float, float]:
        """Of the conversion, and of the delay before it."""
        options, column = self._options[self._function], self._resolution - 5
        if self.part.ac:
            _, transfer, plain, delay = _AC_FILTERS[(options & _AC_FILTERS.keys()).pop()]
            seconds = transfer if "TFER_ON" in options else plain
        else:
            conversions = _TRUE_OHMS_CONVERSION if self._function == "TRUE_OHMS" else _CONVERSION
            delays = _OHMS_DELAY if self._decades[self._function] >= 7 else _DELAY
            seconds, delay = conversions["FAST_ON" in options][column], delays["FILT_ON" in options][column]
        return seconds * self._averaged, delay if self._delay is None else self._delay

    def _measure(self, time: float) -> Wave:
        name = self._function
        if name in self._auto and (decade := self._holding(name, self.part.read(time).level)) != self._decades[name]:
            self._decades[name] = decade
            self._apply(name, self._input)
        level, frequency, *_ = self.part.read(time)
        if frequency:
            lowest = _AC_FILTERS[(self._options[name] & _AC_FILTERS.keys()).pop()][0]
            if frequency < max(lowest, 40 * ("ACCP" in self._options[name])):
                level *= 0.999
        return Wave(level, frequency)

    def _convert(self, time: float) -> None:
        level, self._frequency, *_ = self._measure(time)
        decade = self._decades[self._function]
        overload = abs(level) > _full_scale(self.part.unit, decade)
        self._measurement |= 128 | 16 * overload
        self._taken_at = self.time
        level -= self._zeros.get((self._function, self._input, decade), 0.0)
        power = decade - decade % 3
        number = f"{level / 10.0**power:+.{self._resolution - decade % 3}f}E{power:+03d}"
        self._text = f"{'-' if level < 0 else '+'}{_OVERLOAD}" if overload else number

    def _zero(self, all_ranges: bool) -> str:
        decades = _FUNCTIONS[self._function].decades if all_ranges else [self._decades[self._function]]
        self.time += sum(self._times()) * len(decades)
        level = self._measure(self.time).level
        if abs(level) > 0.005 * (self.part.range or 0.0):
            return "1"
        self._zeros |= {(self._function, self._input, decade): level for decade in decades}
        return "0"

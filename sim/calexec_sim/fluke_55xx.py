"""Fluke 5500A, 5520A and 5522A calibrators, with one output at a time, and the thermocouple input."""

import math
import re

from calexec_sim.curve import Use
from calexec_sim.instrument import (
    COMMAND_ERROR,
    DEVICE_ERROR,
    EXECUTION_ERROR,
    NUMBER,
    HasRanges,
    Ieee4882,
    Rejected,
    Reply,
    choice,
    number,
)
from calexec_sim.parts import Meter, Source

_OHMS = [float(f"{digits}e{power}") for power in range(8) for digits in (11, 33)]
# The tops of each function's ranges, with the power of ten of their steps.
_RANGES: dict[str, dict[float, int]] = {
    "DCV": {0.33: -7, 3.3: -6, 33: -5, 330: -4, 1020: -3},
    "ACV": {0.033: -6, 0.33: -6, 3.3: -5, 33: -4, 330: -3, 1020: -2},
    "DCI": {330e-6: -9, 3.3e-3: -8, 33e-3: -7, 0.33: -6, 3: -5, 20.5: -4},
    "ACI": {330e-6: -8, 3.3e-3: -8, 33e-3: -7, 0.33: -6, 3: -5, 20.5: -4},
    "RES": {top: max(index // 2 - 5, -4) for index, top in enumerate(_OHMS)} | {3.3e8: 3, 1.1e9: 4},
    "CAP": {float(f"{digits}e{power}"): max(power - 5, -13) for power in range(-9, -1) for digits in (1.1, 3.3)}
    | {0.11: -5},
    "SQUARE": {0.066: -6, 0.66: -6, 6.6: -5, 66: -4},
    **{function: {2400: -2} for function in ("TC_OUT", "RTD")},
}
_RANGES_5500A: dict[str, dict[float, int]] = _RANGES | {
    "DCI": {3.3e-3: -8, 33e-3: -7, 0.33: -6, 2.2: -5, 11: -4},
    "ACI": {330e-6: -8, 3.3e-3: -8, 33e-3: -7, 0.33: -6, 2.2: -5, 11: -4},
    "RES": {top: max(index // 2 - 4, -3) for index, top in enumerate(_OHMS)},
    "CAP": {top: max(power + 1, -13) for top, power in _RANGES["CAP"].items() if top < 2e-3},
    **{function: {2400: -1} for function in ("TC_OUT", "RTD")},
}
_SENSORS = {  # by their words: the name, and the lowest and highest temperature
    **{"B": ("B", 600, 1820), "E": ("E", -250, 1000), "J": ("J", -210, 1200), "K": ("K", -200, 1372)},
    **{"N": ("N", -200, 1300), "R": ("R", 0, 1767), "S": ("S", 0, 1767), "T": ("T", -250, 400)},
    "PT385": ("Pt100", -200, 800),
    **{f"PT385_{ohms}": (f"Pt{ohms}", -200, 630) for ohms in (200, 500, 1000)},
}
# The band of the ranges up to each of these.
_BANDS = {
    "ACV": {3.3: (10, 500e3), 33: (10, 100e3), 330: (45, 100e3), 1020: (45, 10e3)},
    "ACI": {0.33: (10, 30e3), 3: (10, 10e3), 20.5: (45, 5e3)},
}
_BANDS_5500A = {"ACV": _BANDS["ACV"] | {330: (45, 20e3)}, "ACI": {0.33: (10, 10e3), 2.2: (10, 5e3), 11: (45, 1e3)}}
# What UNCERT? gives for a year, as shares of the output and of the range: of the right size, not the maker's figures.
_STATED = {"DCV": (2e-5, 4e-6), "ACV": (3e-4, 2e-4), "DCI": (5e-4, 7e-5), "ACI": (2e-3, 6e-4), "RES": (6e-5, 2e-4)}
_STATED |= {"CAP": (4e-3, 1e-3), "TC_OUT": (0.0, 1e-4), "RTD": (0.0, 4e-5), "TC_MEAS": (0.0, 0.0)}
_SWITCHES = {  # the first word is the state after a reset
    "EARTH": ("OPEN", "TIED"),
    "EXTGUARD": ("OFF", "ON"),
    "LOWS": ("TIED", "OPEN"),
    "LCOMP": ("OFF", "ON"),
    "RANGELCK": ("OFF", "ON"),
    "ZCOMP": ("NONE", "WIRE2", "WIRE4"),
    "CUR_POST": ("AUX", "A20"),
}
_MODES: dict[str, tuple[str, ...]] = {  # the same, for what shapes the output
    "WAVE": ("SINE", "SQUARE"),
    "TSENS_TYPE": ("TC", "RTD"),
    "TC_TYPE": ("K", *"BEJNRST"),
    "RTD_TYPE": ("PT385", "PT385_200", "PT385_500", "PT385_1000"),
    "TC_OTCD": ("ON", "OFF"),
}
_QUANTITY = re.compile(rf"({NUMBER})\s*(|P|N|U|M|K|MA)(V|A|OHM|HZ|F|CEL)")
_NO_FUNCTION, _NO_UNIT, _NO_COMPENSATION, _UNKNOWN, _BAD_VALUE, _BLOCKED, _OVERLOAD = (
    506,
    519,
    539,
    1301,
    1306,
    1331,
    1503,
)
_ERRORS = {
    0: "No Error",
    _NO_FUNCTION: "That function is not available",
    _NO_UNIT: "A unit is needed",
    _NO_COMPENSATION: "Compensation cannot be changed now",
    _UNKNOWN: "Unknown command",
    _BAD_VALUE: "Bad value",
    _BLOCKED: "Operate is not allowed while an error is queued",
    _OVERLOAD: "Output overloaded",
}
_HAZARDOUS = 33.0


def _quantity(text: str) -> tuple[float, str]:
    if not (match := _QUANTITY.fullmatch(text)):
        raise Rejected(_NO_UNIT if re.fullmatch(NUMBER, text) else _BAD_VALUE)
    digits, prefix, unit = match.groups()
    power = (
        6
        if prefix == "M" and unit in ("OHM", "HZ")
        else {"": 0, "P": -12, "N": -9, "U": -6, "M": -3, "K": 3, "MA": 6}[prefix]
    )
    return float(f"{float(digits) * 10.0**power:.12g}"), unit.replace("OHM", "Ω").replace("CEL", "°C")


def _word(unit: str) -> str:
    return unit.replace("Ω", "OHM").replace("°C", "CEL")


def _function(unit: str, ac: bool) -> str:
    return {"Ω": "RES", "F": "CAP"}.get(unit) or ("AC" if ac else "DC") + unit.replace("A", "I")


class Fluke55xx(Ieee4882[Source], HasRanges):
    works = Source
    scale = "ITS_90"  # it outlasts the power

    @classmethod
    def ranges(cls, unit: str, ac: bool) -> dict[float, float]:
        return {top: top - 10.0**power / 2 for top, power in _RANGES[_function(unit, ac)].items()}

    def power_on(self) -> None:
        self._model = self.plate.number("5522A")
        self._old = self._model == "5500A"
        self._remote = self.part.tripped = False
        if not hasattr(self, "_limits"):  # they outlast the power
            self._limits = {"V": (1020.0, -1020.0), "A": (20.5, -20.5)}
        super().power_on()

    def reset(self) -> None:
        self._switches = {name: words[0] for name, words in _SWITCHES.items()}
        if self._old:
            del self._switches["EXTGUARD"], self._switches["LCOMP"]
        self._modes = {name: words[0] for name, words in _MODES.items()}
        self._duty, self._offset, self._shift = 50.0, 0.0, 0.0
        self._junction: float | None = None
        self._function = "DCV"
        self._apply(Use(0.0, "V", 0.0, None, 0.33), on=False)

    def scramble(self) -> None:
        """As another program might leave it: on, with every switch thrown and an error queued."""
        self._switches = {
            name: _SWITCHES[name][0 if name == "CUR_POST" and self._old else -1] for name in self._switches
        }
        self._modes, self._junction = {name: words[-1] for name, words in _MODES.items()}, 30.0
        self._function = "RES"
        self._apply(Use(100.0, "Ω", 0.0, None, 110.0), on=True)
        self.reject(0)

    def identity(self) -> str:
        return f"FLUKE,{self._model},{self.plate.serial},1.1+1.3+1.8"

    def receive(self, message: str) -> Reply | None:
        self._notice_trip()
        return super().receive(message)

    def _notice_trip(self) -> None:
        if self.part.tripped:
            self.part.tripped = False
            self.note(DEVICE_ERROR, _OVERLOAD)

    def reject(self, code: int) -> None:
        self.note(EXECUTION_ERROR if code else COMMAND_ERROR, code or _UNKNOWN)

    def summary(self) -> int:
        self._notice_trip()
        return 8 * bool(self.errors)

    def idle_at(self) -> float:
        return max(self.time, self.part.settled_at)

    def execute(self, header: str, arguments: list[str]) -> str | None:
        level, unit, frequency, *_ = setting = self.part.setting
        hazardous = unit == "V" and abs(level) >= _HAZARDOUS
        match header, arguments:
            case "OUT", [_] | [_, _]:
                self._out(dict(_quantity(argument)[::-1] for argument in arguments), len(arguments))
            case "OUT?", []:
                hertz = f"{frequency:.4E}" if frequency else "0.00E+00"
                return f"{level:.7E},{_word(unit)},0E+00,0,{hertz}"
            case "OPER", [] if hazardous and self.errors:
                raise Rejected(_BLOCKED)
            case "OPER" | "STBY", []:
                if self.part.on != (header == "OPER"):
                    self._apply(setting, not self.part.on)
            case "OPER?", []:
                return str(int(self.part.on))
            case "FUNC?", []:
                return self._function
            case "ISR?", []:
                remote, settled = self._remote or self.wire != "serial", self.time >= self.part.settled_at
                return str(self.part.on | 128 * hazardous | 2048 * remote | 4096 * settled)
            case "FAULT?" | "ERR?", []:
                code = self.errors.pop(0) if self.errors else 0
                return str(code) if header == "FAULT?" else f'{code},"{_ERRORS[code]}"'
            case "EXPLAIN?", [text]:
                return f'"{_ERRORS.get(int(number(text, _BAD_VALUE)), "Unknown error")}"'
            case "UNCERT?", []:
                return self._uncertainty()
            case "LIMIT", [high, low]:
                (top, kind), (bottom, other) = _quantity(high), _quantity(low)
                if kind != other or kind not in self._limits or not bottom <= 0 <= top:
                    raise Rejected(_BAD_VALUE)
                self._limits[kind] = top, bottom
            case "LIMIT?", []:
                return ",".join(f"{limit:.4f}" for pair in self._limits.values() for limit in pair)
            case "REMOTE" | "LOCKOUT" | "LOCAL", [] if self.wire == "serial":
                self._remote = header != "LOCAL"
            case "TEMP_STD?", []:
                return self.scale
            case _ if header.removesuffix("?") in (*_MODES, "DUTY", "DC_OFFSET", "TC_REF", "TC_OFFSET"):
                return self._mode(header, arguments)
            case "TC_MEAS", [] | ["CEL"]:
                self._measure()
            case "*TRG" | "VAL?", []:
                return self._temperature() if header == "*TRG" or self._function == "TC_MEAS" else "0.00E+00,NONE"
            case "*OPT?", []:
                return "0"
            case _, [] if header.endswith("?") and header[:-1] in self._switches:
                return self._switches[header[:-1]]
            case _ if header in self._switches:
                self._switch(header, choice(arguments, _SWITCHES[header], _BAD_VALUE))
            case _:
                return self.common(header, arguments)
        return None

    def _mode(self, header: str, arguments: list[str]) -> str | None:
        is_square = self._modes["WAVE"] == "SQUARE" and self._function == "ACV"
        match header, arguments:
            case "TC_REF?", []:
                return "INT,2.300E+01,CEL" if self._junction is None else f"EXT,{self._junction:.3E},CEL"
            case "DUTY?" | "DC_OFFSET?" | "TC_OFFSET?", []:
                return f"{ {'DU': self._duty, 'DC': self._offset, 'TC': self._shift}[header[:2]]:+.5E}"
            case _, [] if header.endswith("?"):
                return self._modes[header[:-1]]
            case "TC_REF", ["INT"]:
                self._junction = None
            case "TC_REF", ["EXT", text]:
                self._junction = _quantity(text)[0]
            case "TC_OFFSET", [text]:
                self._shift = _quantity(text)[0]
            case "DUTY", [text] if is_square and not self._offset and 1 <= number(text, _BAD_VALUE) <= 99:
                self._duty = float(text)
            case "DC_OFFSET", [text] if self._function == "ACV" and (self._duty == 50 or not _quantity(text)[0]):
                self._offset = _quantity(text)[0]
            case _ if header in _MODES:
                self._modes[header] = choice(
                    arguments, _MODES[header][: 1 if self._old and header == "RTD_TYPE" else 9], _BAD_VALUE
                )
                return None  # it takes effect with the next OUT
            case _:
                raise Rejected(_BAD_VALUE)
        self._apply(self.part.setting, self.part.on)
        return None

    def _measure(self) -> None:
        self._function = "TC_MEAS"
        self._apply(Use(0.0, "V", 0.0, None, 0.33), on=False)

    def _temperature(self) -> str:
        self._measure()
        meter, (sensor, lowest, highest) = self.part.meter, _SENSORS[self._modes["TC_TYPE"]]
        if not isinstance(meter, Meter):
            return "0.00E+00,OPENTC"
        meter.unit, meter.sensor, meter.junction, meter.digit = "°C", sensor, self._junction, 0.1 if self._old else 0.01
        self.time += 1.0
        celsius = meter.read(self.time).level
        if math.isinf(celsius) and self._modes["TC_OTCD"] == "ON":
            return "0.00E+00,OPENTC"
        return f"{celsius + self._shift:+.5E},CEL" if lowest - 5 <= celsius <= highest + 5 else "0.00E+00,OVER"

    def _uncertainty(self) -> str:
        level, unit, _, _, range, *_ = self.part.setting
        share, floor = _STATED[self._function]
        limit = share * abs(level) + floor * (2400 if unit == "°C" else range or 10 * level)
        figure, word = (100 * limit / abs(level), "PCT") if level and unit != "°C" else (limit, _word(unit))
        return f"{0.8 * figure:.3E},{figure:.3E},{word},0E+00,0E+00,0"

    def _switch(self, name: str, word: str) -> None:
        level, unit, *_ = self.part.setting
        if name == "ZCOMP" and not (self._function in ("RES", "RTD") and level < 110e3):
            raise Rejected(_NO_COMPENSATION)
        if (word == "A20" and self._old) or (word == "AUX" and unit == "A" and self._needs_20a(level)):
            raise Rejected(_BAD_VALUE)
        if (name, word) == ("LCOMP", "ON") and not (unit == "A" and 0 < self.part.setting.frequency <= 1e3):
            raise Rejected(_NO_FUNCTION)
        if (name, word) == ("RANGELCK", "ON") and self._function[:2] != "DC":
            raise Rejected(_NO_FUNCTION)
        if word != self._switches[name]:
            self._switches[name] = word
            self._apply(self.part.setting, self.part.on and name != "CUR_POST")

    def _needs_20a(self, amps: float) -> bool:
        return abs(amps) >= 3 and not self._old

    def _out(self, given: dict[str, float], count: int) -> None:
        old, hertz = self.part.setting, given.pop("HZ", None)
        if len(given) > 1 or len(given) + (hertz is not None) < count:
            raise Rejected(_NO_FUNCTION)
        unit, level = given.popitem() if given else (old.unit, old.level)
        frequency = hertz if hertz is not None else old.frequency if unit in ("V", "A") else 0.0
        function, sensor, span = _function(unit, bool(frequency)), None, self._limits.get(unit, (math.inf, 0.0))
        if unit == "°C":
            is_rtd = self._modes["TSENS_TYPE"] == "RTD"
            sensor, coldest, hottest = _SENSORS[self._modes["RTD_TYPE" if is_rtd else "TC_TYPE"]]
            function, span = "RTD" if is_rtd else "TC_OUT", (hottest, coldest)
        is_square = function == "ACV" and self._modes["WAVE"] == "SQUARE"
        steps = (_RANGES_5500A if self._old else _RANGES)["SQUARE" if is_square else function]
        top = next((top for top, power in steps.items() if abs(round(level, -power)) < top), max(steps))
        if self._switches["RANGELCK"] == "ON" and function == self._function:
            top = old.range or top
        level = round(level, -steps[top]) + 0.0
        high, low = (top, 0.19e-9) if unit == "F" else span
        if abs(level) > top or not low <= level <= high or (frequency and unit not in ("V", "A")):
            raise Rejected(_BAD_VALUE)
        if frequency:
            bands = (_BANDS_5500A if self._old else _BANDS)[function]
            lowest, highest = (0.01, 1e5) if is_square else next(band for up_to, band in bands.items() if top <= up_to)
            if level < (1e-3 if unit == "V" else 29e-6) or not lowest <= frequency <= highest:
                raise Rejected(_BAD_VALUE)
            frequency = round(frequency, min(3 - math.floor(math.log10(frequency / 1.2)), 2))
        if unit == "A" and self._needs_20a(level) and self._switches["CUR_POST"] != "A20":
            raise Rejected(_BAD_VALUE)
        changed, high_now, was_high = function != self._function, abs(level) >= _HAZARDOUS, abs(old.level) >= _HAZARDOUS
        drops = high_now and (changed or not was_high) if unit == old.unit == "V" else changed
        self._function = function
        if changed:
            self._switches["RANGELCK"] = "OFF"
        if function not in ("RES", "RTD") or level >= 110e3:
            self._switches["ZCOMP"] = "NONE"
        self._apply(
            Use(level, unit, frequency, None, None if is_square or sensor else top, sensor), self.part.on and not drops
        )

    def _apply(self, setting: Use, on: bool) -> None:
        part, top, compensation = self.part, setting.range or 0.0, self._switches["ZCOMP"]
        part.sensed, part.compensated = compensation != "NONE", compensation == "WIRE2"
        is_square = self._function == "ACV" and self._modes["WAVE"] == "SQUARE"
        is_compensated = self._function == "ACI" and self._switches.get("LCOMP") == "ON"
        setting = setting._replace(function="square wave" if is_square else "LCOMP on" if is_compensated else None)
        part.junction, part.square = self._junction, (self._duty, self._offset) if is_square else None
        top = top or setting.level / 2
        divided = setting.unit == "V" and top <= 0.33
        part.output_resistance = (65.0 if self._model == "5522A" else 50.0) * divided
        if setting.unit == "V":
            part.compliance = 0.01 if top <= 33 else 0.005
        else:
            part.compliance = 7.0 if top <= 0.33 else 4.0 if top <= 3 else 3.0
        part.set(setting, on, (4.0 if setting.frequency or top > 330 else 2.0) * on)
        self._notice_trip()

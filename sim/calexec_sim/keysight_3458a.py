"""The HP, Agilent or Keysight 3458A multimeter."""

import math
import re

from calexec_sim.instrument import HasRanges, Instrument, Rejected, Reply, number
from calexec_sim.parts import Meter

# Each function's code, unit, and lowest and highest range as powers of ten.
_FUNCTIONS = {
    "DCV": (1, "V", -1, 3),
    "ACV": (2, "V", -2, 3),
    "OHM": (4, "Ω", 1, 9),
    "OHMF": (5, "Ω", 1, 9),
    "DCI": (6, "A", -7, 0),
    "ACI": (7, "A", -4, 0),
    "FREQ": (9, "Hz", -2, 3),  # the ranges are those of the voltage
    "PER": (10, "s", -2, 3),
}
_TOP_SCALES = {"DCV": 1050.0, "ACV": 700.0, "DCI": 1.05, "ACI": 1.05}
_ON_OFF = {"ON": 1, "OFF": 0}
_EVENTS = {"AUTO": 1, "EXT": 2, "SGL": 3, "HOLD": 4, "SYN": 5}
# The keywords of each setting, with the numbers by which a query names them. The first is what omission means.
_CHOICES = {
    "END": {"ON": 1, "OFF": 0, "ALWAYS": 2},
    "TARM": _EVENTS,
    "TRIG": {"SGL": 3, **_EVENTS},
    "AZERO": {**_ON_OFF, "ONCE": 2},
    "SETACV": {"ANA": 1, "RNDM": 2, "SYNC": 3},
    "FSOURCE": {"ACV": 2, "ACDCV": 3},
    "OFORMAT": {"ASCII": 1},
    "MEM": {"OFF": 0},
    "MATH": {"OFF": 0, "NULL": 9},
    "QFORMAT": {"NORM": 1, "NUM": 0, "ALPHA": 2},
    "SLOPE": {"POS": 1, "NEG": 0},
    **dict.fromkeys(("DEFEAT", "RATIO", "INBUF", "OCOMP", "FIXEDZ", "LFILTER", "DISP", "BEEP", "LOCK"), _ON_OFF),
}
_NUMBERS = {"NPLC": (0, 1000, 10), "NDIG": (3, 9, 7), "DELAY": (0, 6000, -1), "RES": (0, 100, -1)}  # and default
_SYNTAX, _UNDEFINED, _OUT_OF_RANGE = 8, 32, 64
_ERRORS = {
    2: "CALIBRATION",
    _SYNTAX: "SYNTAX -- *   Expected command header.",
    _UNDEFINED: "UNDEFINED PARAMETER",
    _OUT_OF_RANGE: "PARAMETER OUT OF RANGE",
}
_KEPT = ("END", "SETACV", "LFILTER", "QFORMAT", "DEFEAT", "RATIO", "SLOPE")  # by PRESET
_SYNC_SOURCES, _SYNC_MODES = {"LEVEL": 7, "EXT": 2}, {"AUTO": 1, "HOLD": 4}
_MAINS = 50.0
_CALIBRATION = 2
_ACAL = {"DCV": 165.0, "AC": 165.0, "OHMS": 660.0, "ALL": 960.0}
_BAND_TIMES = {500: 0.02, 100: 0.32, 20: 1.2, 5: 2.0, 0: 6.5}
_RES_TIMES = {0.1: 0.32, 0.05: 0.64, 0.01: 3.2, 0.005: 6.5, 0: 32.0}


def _real(value: float) -> str:
    """Nine digits, with an engineering exponent."""
    if not value:
        return " 0.0000000E+00"
    power = int(f"{value:e}".partition("e")[2])
    return f"{value / 10.0 ** (power - power % 3): .{8 - power % 3}f}E{power - power % 3:+03d}"


def _range_text(range: float) -> str:
    power = round(math.log10(range))
    return {-2: ".01", -1: ".1", 0: "1.0", 1: "10", 2: "100"}.get(power, f"1.0E{power}")


class Keysight3458A(Instrument[Meter], HasRanges):
    works = Meter
    syntax = re.compile(r"([A-Z]+\??)(?:[\s,]\s*|$)(.*)")
    jitter = False  # the signal gives no steady trigger

    @classmethod
    def ranges(cls, unit: str, ac: bool) -> dict[float, float]:
        *_, lowest, highest = _FUNCTIONS["OHM" if unit == "Ω" else ("AC" if ac else "DC") + unit.replace("A", "I")]
        return {float(f"1e{power}"): float(f"1.2e{power}") for power in range(lowest, highest + 1)}

    def power_on(self) -> None:
        self._powered_on = True
        self.reset()

    def reset(self) -> None:
        self._choices = dict.fromkeys(_CHOICES, "OFF") | {"TARM": "AUTO", "TRIG": "AUTO", "AZERO": "ON"}
        self._choices |= {"SETACV": "ANA", "OFORMAT": "ASCII", "QFORMAT": "NORM", "SLOPE": "POS", "FSOURCE": "ACV"}
        self._sync, self._level, self._mains = ("LEVEL", "AUTO"), 0.0, _MAINS
        self._numbers = {name: float(default) for name, (*_, default) in _NUMBERS.items()}
        self._band, self._count, self._errors = (20.0, 2e6), 1, 0
        self._null: float | None = 0.0
        self._stale = " 0.000000000E+00"
        self._select("DCV", [])

    def scramble(self) -> None:
        self.receive("OHMF 10;OCOMP ON;FIXEDZ ON;AZERO OFF;NPLC 0.1;NRDGS 3;DELAY 9;SMATH OFFSET,1;SETACV RNDM")
        self.receive("SSRC EXT;LEVEL 110;SLOPE NEG;RATIO ON;DEFEAT ON;LFREQ 60;QFORMAT ALPHA;END OFF;NONSENSE")
        self._choices["MATH"] = "NULL"

    def reject(self, code: int) -> None:
        self._errors |= code or _SYNTAX

    def interrupt(self) -> bool:
        return False

    def holds_bus(self) -> bool:
        return self._choices["INBUF"] == "OFF"

    def status_byte(self, reply_waiting: bool) -> int:
        ready = self.time <= self.clock.now()
        return 8 * self._powered_on | 16 * ready | 32 * bool(self._errors) | 128 * reply_waiting

    def frame(self, answers: list[str]) -> Reply:
        return Reply(f"{answers[-1]}\r\n".encode(), self.time, end=self._choices["END"] != "OFF")

    def talk(self) -> Reply | None:
        events = {self._choices["TARM"], self._choices["TRIG"]}
        if not events <= {"AUTO", "SYN"}:
            return None
        self.time = max(self.time, self.clock.now())
        if "SYN" in events:
            return self.frame([burst]) if (burst := self._burst()) else None
        reply = self.frame([self._stale])  # it runs freely, and what it has is old
        self._stale = self._reading() or self._stale
        return reply

    def execute(self, header: str, arguments: list[str]) -> str | None:
        given = [None if argument in ("", "-1") else argument for argument in arguments]
        first, second, *_ = *given, None, None
        if header.endswith("?"):
            return self._worded(header[:-1]) if self._choices["QFORMAT"] == "ALPHA" else self._query(header[:-1])
        if (header, first) == ("DISP", "MSG"):
            return None
        if header in _CHOICES:
            return self._choose(header, first)
        match header:
            case _ if header in _FUNCTIONS:
                self._select(header, given)
            case "FUNC":
                self._select(first or "DCV", given[1:])
            case "RANGE" | "R":
                self._select(self._function, given)
            case "ARANGE":
                self._auto = first in (None, "ON", "1")
            case _ if header in _NUMBERS:
                low, high, default = _NUMBERS[header]
                value = default if first is None else self._within(first, low, high)
                if header == "NPLC" and value > 1:
                    value = math.ceil(value / 10) * 10 if value > 10 else math.ceil(value)
                self._numbers[header] = min(value, 8) if header == "NDIG" else value
            case "ACBAND":
                self._band = self._within(first or "20", 1, 1e7), self._within(second or "2E6", 1, 1e7)
            case "NRDGS":
                if second not in (None, "AUTO", "1"):
                    raise Rejected(_UNDEFINED)
                self._count = int(self._within(first or "1", 1, 1000))
            case "RESET":
                self.reset()
            case "PRESET":
                kept, others = {name: self._choices[name] for name in _KEPT}, (self._sync, self._level, self._mains)
                self.reset()
                self._sync, self._level, self._mains = others
                self._choices |= {**kept, "TRIG": "SYN"}
                self._numbers |= {"NPLC": 1, "NDIG": 6}
            case "ACAL":
                if (first or "ALL") not in _ACAL:
                    raise Rejected(_UNDEFINED)
                self.time += _ACAL[first or "ALL"]
                if self._function == "OHMF" and (self.part.range or 0.0) <= 100:  # service note 3458A-17
                    raise Rejected(_CALIBRATION)
            case "SSRC":
                self._sync = first or "LEVEL", second or "AUTO"
                if self._sync[0] not in _SYNC_SOURCES or self._sync[1] not in _SYNC_MODES:
                    self._sync = "LEVEL", "AUTO"
                    raise Rejected(_UNDEFINED)
            case "LEVEL":
                self._level = self._within(first or "0", -500, 500)
            case "LFREQ":
                self._mains = _MAINS if first in (None, "LINE") else self._within(first or "", 45, 440)
            case "SMATH" if first == "OFFSET":
                self._null = number(second or "0", _UNDEFINED)
            case "RMATH" if first == "OFFSET":
                return _real(self._null or 0.0)
            case "CSB":
                self._powered_on = False
            case "TERM" | "EMASK" | "RQS":
                pass
            case _:
                raise Rejected
        return None

    def _within(self, text: str, low: float, high: float) -> float:
        if not low <= (value := number(text, _UNDEFINED)) <= high:
            raise Rejected(_OUT_OF_RANGE)
        return value

    def _worded(self, name: str) -> str:
        if name == "FUNC":
            return f"FUNC {self._function},{_range_text(self.part.range or 1.0)}"
        return self._query(name) if name == "ID" else f"{name} {self._choices.get(name) or self._query(name).strip()}"

    def _query(self, name: str) -> str:
        match name:
            case _ if name in _CHOICES:
                return str(_CHOICES[name][self._choices[name]]) + (",0" if name == "MATH" else "")
            case _ if name in _NUMBERS:
                return f"{self._numbers[name]:g}" if name == "NDIG" else _real(self._numbers[name])
            case "ERR":
                errors, self._errors = self._errors, 0
                return str(errors)
            case "ERRSTR":
                bit = self._errors & -self._errors
                self._errors -= bit
                return f'{99 + bit.bit_length()},"{_ERRORS[bit]}"' if bit else '0,"NO ERROR"'
            case "STB":
                return str(self.status_byte(False) & ~16)
        range = _real(self.part.range or 0.0)
        answers = {
            "ID": "HP3458A",
            "REV": "9,1",
            "TEMP": "34.0",
            "TERM": "2" if self.part.function == "rear terminals" else "1",
            "AUXERR": "0",
            "OPT": "1,0",
        }
        answers |= {"LFREQ": _real(self._mains), "LINE": _real(_MAINS), "RANGE": range, "ARANGE": str(int(self._auto))}
        answers["FUNC"] = f"{_FUNCTIONS[self._function][0]}, {_range_text(self.part.range or 1.0)}"
        answers["SSRC"] = f"{_SYNC_SOURCES[self._sync[0]]}, {_SYNC_MODES[self._sync[1]]}"
        answers |= {"NRDGS": f"{self._count},1", "ACBAND": ",".join(str(int(hertz)) for hertz in self._band)}
        answers |= {"APER": _real(self._numbers["NPLC"] / self._mains), "CAL": _real(7.14624294)}
        if name not in answers:
            raise Rejected
        return answers[name]

    def _choose(self, name: str, given: str | None) -> str | None:
        options = _CHOICES[name]
        keyword = next((key for key, code in options.items() if given in (None, key, str(code))), None)
        if keyword is None:
            raise Rejected(_UNDEFINED)
        if keyword == "SGL":
            self._choices[name] = "HOLD"
            return self._burst() if self._choices["TRIG" if name == "TARM" else "TARM"] in ("AUTO", "SYN") else None
        self._choices[name] = keyword
        if name == "MATH":
            self._null = None if keyword == "NULL" else self._null
        elif name == "FIXEDZ":
            self._set_range(self.part.range or 0.0)
        return None

    def _select(self, function: str, given: list[str | None]) -> None:
        if function not in _FUNCTIONS:
            raise Rejected(_UNDEFINED)
        expected, resolution, *_ = *given, None, None
        _, unit, _, highest = _FUNCTIONS[function]
        top = 1000.0 if function == "ACV" else 1.2 * 10.0**highest
        level = 0.0 if expected in (None, "AUTO") else self._within(expected or "", 0, top)
        if resolution:
            self._numbers["RES"] = self._within(resolution, 0, 100)
        self._function, self._auto, part = function, expected in (None, "AUTO"), self.part
        part.input, part.unit, part.ac, part.four_wire = "input", unit, function[:2] == "AC", function == "OHMF"
        self._set_range(level)
        part.circuit.changed()

    def _set_range(self, level: float) -> None:
        *_, lowest, highest = _FUNCTIONS[self._function]
        power = next((p for p in range(lowest, highest) if level <= float(f"1.2e{p}")), highest)
        self.part.range = float(f"1e{power}")
        self._full_scale = _TOP_SCALES.get(self._function, 1.2e9) if power == highest else 1.2 * self.part.range
        divided = power > 1 or self._choices["FIXEDZ"] == "ON"
        self.part.impedance = (1e6, 140e-12) if self.part.ac else (1e7 if divided else 3e10, 0.0)

    def _burst(self) -> str | None:
        return "\r\n".join(filter(None, (self._reading() for _ in range(self._count)))) or None

    def _timing(self) -> tuple[float, float]:
        """The seconds that a reading takes, and its digit as a fraction of the range."""
        cycles, delay = self._numbers["NPLC"], max(self._numbers["DELAY"], 0.0)
        method = self._choices["SETACV"] if self._function == "ACV" else "ANA"
        if self.part.ac and method != "ANA":
            res = self._numbers["RES"] if self._numbers["RES"] >= 0 else 0.01
            seconds = next(time for low, time in _BAND_TIMES.items() if self._band[0] >= low)
            seconds += next(time for low, time in _RES_TIMES.items() if res >= low)
            return seconds + delay, 1e-4 if method == "RNDM" else 1e-7 if res < 0.01 else 1e-6 if res < 0.1 else 1e-5
        if self.part.ac:
            return 0.8 + cycles / 25 + delay, 1e-6
        seconds = 0.002 + cycles / (25 if self._choices["AZERO"] == "ON" or self._function == "DCI" else 50)
        if self.part.unit == "Ω" and self._choices["OCOMP"] == "ON":
            seconds, delay = 2 * seconds, 2 * delay * math.ceil(cycles / 10)
        return seconds + delay, 1e-8 if cycles >= 10 and self._function == "DCV" else 1e-7 if cycles >= 1 else 1e-6

    def _reading(self) -> str | None:
        part = self.part
        seconds, fraction = self._timing()
        middle = self.time + seconds / 2
        self.time += seconds
        if part.unit in ("Hz", "s"):
            return self._count_cycles(middle)
        if self._auto:
            self._set_range(abs(part.read(middle).level))
        part.digit = max(fraction * (part.range or 0.0), {"V": 1e-8, "A": 1e-12, "Ω": 1e-5}[part.unit])
        part.haste = 1.0 if part.ac else max(1.0, 10 / max(self._numbers["NPLC"], 1e-3)) ** 0.5
        level, frequency, *_ = part.read(middle)
        if frequency and not self._band[0] <= frequency <= self._band[1]:
            level *= 0.999
        if self._function == "ACV" and self._band[1] > 2e6 and frequency <= 2e6:  # it then samples in another way
            level *= 1 + (0.03 if frequency > 1e6 else 0.015 if frequency > 1e5 else 0.0007)
        if self._function == "ACV" and self._choices["SETACV"] == "SYNC" and not self._triggers(level):
            if self._sync[1] == "HOLD":
                return None
            level *= 1 + 700e-6  # by random sampling, and nothing says so
        if not part.ac and self._mains != _MAINS:  # hum is no longer averaged out
            level += 20e-6 * (part.range or 0.0) * math.sin(middle)
        if self._choices["RATIO"] == "ON":  # to the open sense terminals
            level = math.inf
        if part.unit == "Ω" and self._choices["FIXEDZ"] == "ON" and level > 0:
            level = 1 / (1 / level + 1e-7)
        if abs(level) > self._full_scale:
            level = math.copysign(1e38, level)
        elif self._choices["MATH"] == "NULL":
            self._null = level if self._null is None else self._null
            level -= self._null
        return f"{level: .9E}" if level else f" 0.000000000E{round(math.log10(part.range or 1.0)) - 1:+03d}"

    def _count_cycles(self, time: float) -> str:
        """With no signal it reads 0."""
        part, volts = self.part, self.part.range
        part.range = part.digit = 0.0
        level = part.read(time).level
        part.range = volts
        self.time += 1.0
        return f"{float(f'{level:.7e}'): .9E}"

    def _triggers(self, level: float) -> bool:
        least = max(2e-4, abs(self._level) / 100 / math.sqrt(2)) * (self.part.range or 0.0)
        return self._sync[0] == "LEVEL" and not self.jitter and level > least

"""Fluke 5700A, 5720A and 5730A calibrators."""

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
    SeesRemoteEnable,
    choice,
    number,
)
from calexec_sim.parts import Source

# Each range's top and step, by unit and whether it is AC.
_RANGES = {
    ("V", False): {0.22: 1e-8, 2.2: 1e-7, 11: 1e-6, 22: 1e-6, 220: 1e-5, 1100: 1e-4},
    ("V", True): {0.0022: 1e-9, 0.022: 1e-8, 0.22: 1e-7, 2.2: 1e-6, 22: 1e-5, 220: 1e-4, 1100: 1e-3},
    ("A", False): {220e-6: 1e-10, 0.0022: 1e-9, 0.022: 1e-8, 0.22: 1e-7, 2.2: 1e-6, 11: 1e-5},
    ("A", True): {220e-6: 1e-9, 0.0022: 1e-8, 0.022: 1e-7, 0.22: 1e-6, 2.2: 1e-5, 11: 1e-4},
}
_RESISTORS = (0.0, *(float(f"{digits}e{power}") for power in range(8) for digits in (1, 1.9)), 1e8)
_PREFIXES = {"": 1.0, "U": 1e-6, "M": 1e-3, "K": 1e3, "MA": 1e6}
_QUANTITY = re.compile(rf"({NUMBER})\s*(?:(|U|M|K|MA)(V|A|OHM|HZ))?")
_FLAGS = {"EXTGUARD": 2, "EXTSENSE": 4, "BOOST": 8, "RCOMP": 16, "RANGELCK": 32, "XFER": 0}  # with their ISR bits
_CHANGES = {"OUT", "OPER", "STBY", "*RST", "LIMIT", "CUR_POST", *_FLAGS}
_KNOWN = {*_CHANGES, "OUT?", "ISR?", "FAULT?", "EXPLAIN?", "RANGE?", "LIMIT?"}
_FAULTS = {
    0: "No errors",
    803: "Above the locked range",
    812: "A resistance has no frequency",
    815: "Outside the limit that was set",
    816: "Amplitude too large",
    817: "Amplitude too small",
    818: "Frequency too high",
    819: "Frequency too low",
    820: "Cannot source that value",
    835: "External sense not allowed here",
    836: "Two-wire compensation not allowed here",
    837: "Range lock not allowed here",
    860: "Can't Use Amplifier For This Output",
    1301: "Output tripped to standby",
    1819: "Compliance voltage exceeded",
    2200: "Unknown command",
    2201: "Wrong number of parameters",
    2203: "Unknown keyword",
    2206: "Wrong unit",
    2207: "Bad value",
    2210: "Query interrupted",
    2211: "Not allowed on GPIB",
    2213: "Only allowed in remote",
    2232: "Operate not allowed while a fault is pending",
}
_HAZARDOUS = 22.0
# What UNCERT? gives, as shares of the output and of the range: of the right size, and not the maker's figures.
_STATED = {
    ("V", False): (9e-6, 2e-6),
    ("V", True): (90e-6, 30e-6),
    ("A", False): (60e-6, 20e-6),
    ("A", True): (160e-6, 30e-6),
    ("Ω", False): (20e-6, 0.0),
}


def _quantity(text: str) -> tuple[float, str]:
    if not (match := _QUANTITY.fullmatch(text)):
        raise Rejected(2206 if re.match(NUMBER, text) else 2207)
    prefix, unit = match[2] or "", match[3] or ""
    scale = 1e6 if prefix == "M" and unit in ("OHM", "HZ") else _PREFIXES[prefix]
    return float(f"{float(match[1]) * scale:.12g}"), unit.replace("OHM", "Ω")


class Fluke57x0(Ieee4882[Source], HasRanges, SeesRemoteEnable):
    works = Source
    INTERRUPTED = 2210
    # What real units may do otherwise.
    boost_sticks = False  # the status bit stays set after BOOST OFF
    adjout_digits = 8

    @classmethod
    def ranges(cls, unit: str, ac: bool) -> dict[float, float]:
        if unit == "Ω":
            return {nominal: 1.05 * nominal for nominal in _RESISTORS}
        return {top: top - step / 2 for top, step in _RANGES[unit, ac].items()}

    def power_on(self) -> None:
        self._remote, self._blocked, self._post, self._seen = False, False, "NORMAL", 0
        self._oper_until = self._stale_until = 0.0
        self.part.tripped = self._was_boosted = False
        super().power_on()

    def reset(self) -> None:
        self._flags: set[str] = set()
        self._limits = {"V": (1100.0, -1100.0), "A": (11.0, -11.0)}
        self._range, self._nominal, self._tripped = 0.22, 0.0, False
        self._apply(Use(0.0, "V"), on=False)

    def scramble(self) -> None:
        self._post = "AUX"
        self._flags = {"EXTGUARD", "XFER"}
        self._out(["1 KOHM"])
        self._flags |= {"RCOMP", "EXTSENSE", *(["BOOST"] if self.plate.boosted else [])}
        self._apply(self.part.setting, on=True)
        self.reject(0)

    @property
    def _model(self) -> str:
        return self.plate.number("5730A" if self.wire == "lan" else "5720A")

    def identity(self) -> str:
        return f"FLUKE,{self._model},{self.plate.serial},1.0+B+{'B' if self.plate.boosted else '*'}"

    def _own_port(self) -> bool:
        return self.wire == "serial" or (self.wire == "lan" and self._model == "5730A")

    def _in_remote(self) -> bool:
        return self._remote if self._own_port() else self.remote_enabled

    def _notice_trip(self) -> None:
        if self.part.tripped:
            self.part.tripped, self._tripped = False, True
            self.reject(1819 if self.part.setting.unit == "A" else 1301)

    def receive(self, message: str) -> Reply | None:
        self._notice_trip()
        return super().receive(message)

    def reject(self, code: int) -> None:
        code = code or 2200
        self._blocked = True
        self.note(
            COMMAND_ERROR if 2200 <= code < 2210 else DEVICE_ERROR if 1000 < code < 2000 else EXECUTION_ERROR, code
        )

    def summary(self) -> int:
        self._notice_trip()
        return 8 * bool(self.errors)

    def idle_at(self) -> float:
        return max(self.time, self.part.settled_at, self._oper_until)

    def execute(self, header: str, arguments: list[str]) -> str | None:
        if header in _CHANGES and not self._in_remote():
            raise Rejected(2213)
        level, unit, frequency, *_ = self.part.setting
        match header, arguments:
            case "OUT", [_] | [_, _] if all(arguments):
                self._out(arguments)
            case "OUT?" | "ADJOUT?", []:
                shown = f"{level:+.{7 if header == 'OUT?' else self.adjout_digits - 1}E}"
                return f"{shown},OHM,0" if unit == "Ω" else f"{shown},{unit},{frequency:+.6E}"
            case "OPER", []:
                self._operate()
            case "STBY", []:
                if self.part.on and (unit == "A" or (unit == "V" and abs(level) >= 220) or 0 < frequency < 20):
                    self._oper_until = self.time + 1.2
                self._apply(self.part.setting, on=False)
            case "ISR?", []:
                return str(self._status())
            case "ISCR?", []:
                changed, self._seen = self._seen ^ self._status(), self._status()
                return str(changed)
            case "FAULT?", []:
                return str(self.errors.pop(0) if self.errors else 0)
            case "EXPLAIN?", [code]:
                return f'"{_FAULTS.get(int(number(code, 2207)), "Unknown fault")}"'
            case "STATE?", []:
                return f'{19 if self._model == "5730A" else 18},"Tripped"' if self._tripped else '0,"Operating"'
            case "*OPT?", []:
                return '"5725A Attached"' if self.plate.boosted else "0"
            case "UNCERT?", []:
                return self._uncertainty()
            case "RANGE?", []:
                return self._range_name()
            case "LIMIT", [high, low]:
                (top, kind), (bottom, other) = _quantity(high), _quantity(low)
                if kind != other or kind not in self._limits or not bottom <= 0 <= top:
                    raise Rejected(2206)
                self._limits[kind] = top, bottom
            case "LIMIT?", []:
                return ",".join(f"{limit:+.6E}" for pair in self._limits.values() for limit in pair)
            case "CUR_POST", [_]:
                post = choice(arguments, ("NORMAL", "AUX", "IB5725")[: 2 + self.plate.boosted], 2203)
                self._apply(self.part.setting, self.part.on and post == self._post)
                self._post = post
            case "CUR_POST?", []:
                return self._post
            case _, [_] if header in _FLAGS:
                self._flag(header, choice(arguments, ("ON", "OFF"), 2203) == "ON")
            case "XFER?", []:
                return "ON" if "XFER" in self._flags else "OFF"
            case "REMOTE" | "LOCKOUT" | "LOCAL", []:
                if not self._own_port():
                    raise Rejected(2211)
                self._remote = header != "LOCAL"
            case "SP_SET" | "ISCE", [_, *_]:
                pass
            case _ if header in _KNOWN and (arguments or header != "*RST"):
                raise Rejected(2201)
            case _:
                self._blocked &= header != "*ESR?"
                return self.common(header, arguments)
        return None

    def _status(self) -> int:
        operating = self.part.on or self.time < self._oper_until
        settled = self.time >= self.part.settled_at or self.time < self._stale_until
        flags = sum(_FLAGS[flag] for flag in self._flags) | 8 * (self.part.setting.unit == "A" and self._range > 2.2)
        self._was_boosted = bool(flags & 8) or (self.boost_sticks and self._was_boosted)
        return operating | 8 * self._was_boosted | flags | 2048 * self._in_remote() | 4096 * settled

    def _uncertainty(self) -> str:
        level, unit, frequency, *_ = self.part.setting
        share, floor = _STATED[unit, bool(frequency)]
        limit = share * abs(level) + floor * self._range + 5e-5 * (unit == "Ω")
        return f"{limit / abs(level) * 1e6:.3E},PPM,365" if level else f"{limit:.3E},{unit.replace('Ω', 'OHM')},365"

    def _range_name(self) -> str:
        _, unit, frequency, *_ = self.part.setting
        size = self._range
        scale, prefix = (1e6, "M") if size >= 1e6 else (1e3, "K") if size >= 1e3 and unit == "Ω" else (1.0, "")
        if 0 < size < 1:
            scale, prefix = (1e-6, "U") if size < 1e-3 else (1e-3, "M")
        name = f"{size / scale:g}{prefix}".replace(".", "_")
        return f"OHM{name}" if unit == "Ω" else f"{'AC' if frequency else 'DC'}{name}{unit}"

    def _allows(self, flag: str, setting: Use, range: float) -> bool:
        ohms = setting.unit == "Ω"
        return {
            "EXTSENSE": range < 1e8 if ohms else setting.unit == "V" and range > 0.22 and setting.frequency < 1e5,
            "RCOMP": ohms and range <= 19e3,
            "RANGELCK": not ohms and not setting.frequency,
            "BOOST": self.plate.boosted and not ohms,
            "XFER": self._model != "5700A",
        }.get(flag, True)

    def _flag(self, flag: str, on: bool) -> None:
        if on and not self._allows(flag, self.part.setting, self._range):
            raise Rejected({"EXTSENSE": 835, "RCOMP": 836, "RANGELCK": 837, "BOOST": 860}.get(flag, 820))
        if on != (flag in self._flags):
            self._flags ^= {flag}
            self._apply(self.part.setting, self.part.on and flag != "BOOST")

    def _out(self, arguments: list[str]) -> None:
        old = self.part.setting
        level, unit, frequency = self._nominal, old.unit, None
        for index, (value, given) in enumerate(map(_quantity, arguments)):
            if given == "HZ" or (index and not given):
                frequency = value
            elif index:
                raise Rejected(2206)
            else:
                level, unit = value, given or unit
        if unit == "Ω":
            new, range = self._resistor(level, frequency), level
        else:
            new, range = self._signal(level, unit, old.frequency if frequency is None else frequency)
        same_function = (unit, bool(new.frequency)) == (old.unit, bool(old.frequency))
        hazard = unit == "V" and abs(old.level) < _HAZARDOUS <= abs(new.level)
        amplifier = unit == "A" and (range > 2.2) != (self._range > 2.2)
        self._flags = {
            flag for flag in self._flags if self._allows(flag, new, range) and (same_function or flag != "RANGELCK")
        }
        self._stale_until = self.time + 0.06 if self.time >= self.part.settled_at else 0.0
        extra = range != self._range or new.level * old.level < 0
        self._range, self._nominal = range, level
        self._apply(new, self.part.on and same_function and not hazard and not amplifier, extra)

    def _resistor(self, nominal: float, frequency: float | None) -> Use:
        setting = Use(nominal, "Ω")
        if frequency or nominal not in _RESISTORS:
            raise Rejected(812 if frequency else 820)
        for flag, code in (("EXTSENSE", 835), ("RCOMP", 836)):
            if flag in self._flags and not self._allows(flag, setting, nominal):
                raise Rejected(code)
        return Use(float(f"{self.part.stored(nominal):.7e}"), "Ω")

    def _signal(self, level: float, unit: str, frequency: float) -> tuple[Use, float]:
        size, volts, boosted, old = abs(level), unit == "V", self.plate.boosted, self.part.setting
        steps = {top: step for top, step in _RANGES[unit, bool(frequency)].items() if volts or boosted or top < 11}
        range = next((top for top, step in steps.items() if size < top - step / 2), max(steps))
        if locked := "RANGELCK" in self._flags and unit == old.unit and not frequency:
            range = self._range
        high, low = self._limits[unit]
        checks = {803 if locked else 816: size > range, 815: not low <= level <= high}
        if frequency:
            highest, lowest = (1.1999e6 if volts else 1e4), 10
            if range == 1100:
                highest, lowest = (
                    (1e5 if size <= 750 else 3e4) if boosted else 1e3,
                    15 if size <= 250 else 50 - 10 * boosted,
                )
            checks[817] = level < (220e-6 if volts else 9e-6)
            checks |= {818: frequency > highest, 819: frequency < lowest}
            checks[820] = volts and range < 1100 and size * frequency > 2.2e7
        if code := next((code for code, failed in checks.items() if failed), 0):
            raise Rejected(code)
        frequency = frequency and round(frequency, 3 - math.floor(math.log10(frequency / 1.2)))
        return Use(round(level, round(-math.log10(steps[range]))) + 0.0, unit, frequency), range

    def _operate(self) -> None:
        level, unit, *_ = self.part.setting
        if unit == "V" and abs(level) >= _HAZARDOUS and self._blocked and self.errors:
            raise Rejected(2232)
        self._tripped, self._stale_until = False, 0.0
        if not self.part.on:
            self._apply(self.part.setting, on=True)

    def _apply(self, setting: Use, on: bool, range_changed: bool = False) -> None:
        level, unit, frequency, *_ = setting
        part, range = self.part, self._range
        part.sensed, part.compensated = bool(self._flags & {"EXTSENSE", "RCOMP"}), "RCOMP" in self._flags
        part.output_resistance = 50.0 if unit == "V" and range <= 0.22 else 0.0
        if unit == "V":
            part.compliance = 0.02 if range == 1100 else 0.05
            settling = (
                3.0 if not frequency else 7.0 if frequency < 120 else 5.0 if frequency <= 120e3 else 2.0
            ) + range_changed
            settling += (range == 1100) * (2 if frequency else 1)
            if on and part.sensed and not part.circuit.net(part, "sense"):
                on, part.tripped = False, True
        elif unit == "A":
            dc, ac = (
                (10.0, 7.0) if range < 2.2 else (4.0, 3.0) if range > 2.2 else (2.0 if abs(level) > 1 else 3.0, 1.4)
            )
            part.compliance, settling = (ac, 5.0) if frequency else (dc, 3.0 if range >= 2.2 else 1.0)
        else:
            settling = 1.0
        part.set(setting, on, settling * on)
        self._notice_trip()

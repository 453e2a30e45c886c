"""What SCPI multimeters have in common: functions, ranges, triggering, and what each kind of setting does."""

import math
import re
from collections.abc import Mapping
from typing import ClassVar, NamedTuple

from calexec_sim.instrument import HasRanges, Rejected, Reply, number
from calexec_sim.parts import Meter
from calexec_sim.scpi import BAD_DATA, OUT_OF_RANGE, Scpi, boolean, keyword, short

UNITS = {"VOLT": "V", "VOLT:AC": "V", "CURR": "A", "CURR:AC": "A", "RES": "Ω", "FRES": "Ω"}
UNITS |= {"FREQ": "Hz", "PER": "s", "CAP": "F", "DIOD": "V", "CONT": "Ω", "TEMP": "°C"}
COUNTERS = ("FREQ", "PER")  # their ranges are those of the voltage
AC, DC = ("VOLT:AC", "CURR:AC"), ("VOLT", "CURR", "RES", "FRES")
Ranges = Mapping[str, Mapping[float, float]]  # by function: each range's name, and the most that it reads


class Setting(NamedTuple):
    """With neither `words` nor `numbers`, it is on or off."""

    default: str
    words: tuple[str, ...] = ()
    numbers: tuple[float, ...] = ()  # the allowed ones, of which the next higher is taken
    smooth: bool = False  # any number between them is allowed

    def parse(self, text: str) -> str:
        if self.words:
            return keyword(text, self.words)
        if not self.numbers:
            return boolean(text)
        ends = {"MIN": self.numbers[0], "MAX": self.numbers[-1], "DEF": float(self.default)}
        value = ends[short(text)] if short(text) in ends else number(text, BAD_DATA)
        if not self.numbers[0] <= value <= self.numbers[-1]:
            raise Rejected(OUT_OF_RANGE)
        return str(value if self.smooth else next(each for each in self.numbers if each >= value))


ON, OFF = Setting("1"), Setting("0")


def between(default: float, low: float, high: float) -> Setting:
    return Setting(str(default), numbers=(low, high), smooth=True)


def decades(lowest: int, highest: int, over: float = 1.2) -> dict[float, float]:
    return {float(f"1e{power}"): float(f"{over}e{power}") for power in range(lowest, highest + 1)}


def for_each(functions: tuple[str, ...], settings: Mapping[str, Setting]) -> dict[str, Setting]:
    return {f"{function}:{name}": setting for function in functions for name, setting in settings.items()}


_TRIGGERING = {
    "TRIG:SOUR": Setting("IMM", ("IMM", "BUS", "EXT")),
    "TRIG:COUN": between(1, 1, 50000),
    "SAMP:COUN": between(1, 1, 50000),
    "TRIG:DEL": between(0, 0, 3600),
    "TRIG:DEL:AUTO": ON,
    "DISP": ON,
}


class ScpiMeter(Scpi[Meter], HasRanges):
    """A model gives its ranges and settings, and says which of those settings has which effect."""

    works = Meter
    RANGES: ClassVar[Ranges]  # of the family's largest model
    SETTINGS: ClassVar[Mapping[str, Setting]]
    NEEDS_REMOTE: ClassVar[tuple[str, ...]] = ()  # the wires on which it must be told
    LOCAL_ERROR, REMOTE_ERROR = 550, 514  # a reading in local; SYST:REM on another wire
    OVERLOAD = "{}9.90000000E+37"
    WHOLE_NUMBERS: ClassVar[tuple[str, ...]] = ()  # the ends of the headers that it answers so
    CLEARED = b""  # its answer to Ctrl-C
    rear = False  # the switch on its panel

    @classmethod
    def ranges(cls, unit: str, ac: bool) -> Mapping[float, float]:
        return cls.RANGES.get({"V": "VOLT", "A": "CURR", "Ω": "RES"}[unit] + ":AC" * ac, {})

    def fitted(self) -> Ranges:
        return self.RANGES

    def known(self) -> Mapping[str, Setting]:
        return self.SETTINGS

    def power_on(self) -> None:
        self._remote, self._clears_at_power_on = False, "1"
        self._ranges, self._known = self.fitted(), {**_TRIGGERING, **self.known()}
        super().power_on()

    def reset(self) -> None:
        self.settings = {name: setting.default for name, setting in self._known.items()}
        self._locked: dict[str, float] = {}  # a function that is not here autoranges
        self._held: list[str] = []
        self._triggers_left = 0  # after INIT
        self._deaf = False  # READ? waits for a trigger, and nothing but a device clear ends that
        self._earlier = 0.0
        self.probe = "FRTD"  # or RTD, or a thermocouple's letter
        self.function = next(iter(self._ranges))
        self._switch(max(self._ranges[self.function]))

    def scramble(self) -> None:
        """As another program might leave it: every setting changed, on another function, with an error queued."""
        for name, (default, words, numbers, _) in self._known.items():
            others = [each for each in words or map(str, numbers[::-1]) or "" if each != default] or ["0", "1"]
            self.settings[name] = next(each for each in others if each != default)
        self.function = list(self._ranges)[-1]
        self._switch(min(self._ranges[self.function]))
        self.reject(0)

    def clear(self) -> None:
        self._deaf, self._triggers_left = False, 0
        super().clear()

    def receive(self, message: str) -> Reply | None:
        cleared = "\x03" in message and self.wire == "serial"
        if cleared:
            self.clear()
        reply = None if self._deaf else super().receive(message)
        if cleared and self.CLEARED:
            return Reply(self.CLEARED + (reply.data if reply else b""), self.time)
        return reply

    def common(self, header: str, arguments: list[str]) -> str | None:
        match header, arguments:
            case "*TRG", []:
                if not self._triggers_left or self.settings["TRIG:SOUR"] != "BUS":
                    raise Rejected(-211)
                self._triggers_left -= 1
                self._held += self._samples(1)
            case "*PSC", [flag]:
                self._clears_at_power_on = boolean(flag)
            case "*PSC?", []:
                return self._clears_at_power_on
            case _:
                return super().common(header, arguments)
        return None

    def on(self, name: str) -> bool:
        """Of the present function, or else of the meter."""
        return self.value(name) == 1

    def value(self, name: str, otherwise: float = 0.0) -> float:
        return float(self.settings.get(f"{self.function}:{name}", self.settings.get(name, otherwise)))

    def configured(self) -> None:
        """What CONF does besides the function and range."""
        self.settings = {name: setting.default for name, setting in self._known.items()}

    def high_impedance(self) -> bool:
        return True

    def ac_filter(self) -> tuple[float, float]:
        """The lowest frequency that it reads rightly, and the seconds that it needs to settle."""
        raise NotImplementedError

    def response(self, frequency: float) -> float:
        """What is left of a signal at the top of the band."""
        return 1.0

    def null(self) -> float:
        return 0.0

    def averaging(self) -> bool:
        """Whether a moving average is on."""
        return False

    def sensor(self) -> tuple[str, float | None]:
        """Of its thermometer, and the temperature of a fixed junction."""
        return "Pt100", None

    def terminals(self) -> str:
        return "rear" if self.rear else "input"

    def obey(self, header: str, query: bool, arguments: list[str]) -> str | None:
        verb, _, function = header.partition(":")
        owner, _, detail = re.sub(r"^(FREQ|PER):VOLT", r"\1", header).partition(":RANG")
        match header, query, arguments:
            case _, True, [] if header in self.settings:
                value = self.settings[header]
                if header.endswith(self.WHOLE_NUMBERS):
                    return f"{float(value):+.0f}"
                return self.figure(float(value)) if self._known[header].numbers else value
            case _, False, [text] if header in self.settings:
                self._set(header, text)
            case "READ", True, []:
                if self.settings["TRIG:SOUR"] == "BUS":
                    raise Rejected(-214)
                self._deaf = self.settings["TRIG:SOUR"] == "EXT"
                return self._initiate() or None
            case "INIT", False, []:
                self._initiate()
            case "ABOR", False, []:
                self._triggers_left = 0
            case "FETC", True, []:
                if not self._held:
                    raise Rejected(-230)
                return ",".join(self._held)
            case ("DISP:TEXT:CLE", False, []) | ("DISP:TEXT", False, [_, *_]):
                pass
            case "DATA:POIN", True, []:
                return f"{len(self._held):+d}"
            case "SYST:VERS" | "SYST:LFR", True, []:
                return "1991.0" if header == "SYST:VERS" else "+50"
            case _, True, [] if header == f"{self.function}:RES":
                return f"{10 * self.part.digit:+.8E}"
            case "FUNC", True, []:
                return f'"{self.function}"'
            case "FUNC", False, [name] if name[0] in "\"'":
                self.function = keyword(name, self._ranges)
                self._switch()
            case "CONF", True, []:
                return f'"{self.function} {self.part.range:+.6E},{self.part.digit:+.6E}"'
            case _ if (verb, query) in (("CONF", False), ("MEAS", True)) and function in self._ranges:
                self._configure(function, arguments[0] if arguments else "AUTO")
                return self._initiate() if query else None
            case _ if owner != header and owner in self._ranges and detail in ("", ":AUTO"):
                return self._range(owner, bool(detail), query, arguments)
            case "SYST:REM" | "SYST:RWL" | "SYST:LOC", False, []:
                if self.REMOTE_ERROR and self.wire not in self.NEEDS_REMOTE:
                    raise Rejected(self.REMOTE_ERROR)
                self._remote = header != "SYST:LOC"
            case "ROUT:TERM", True, []:
                return "REAR" if self.rear or self.part.function == "rear terminals" else "FRON"
            case _:
                raise Rejected
        return None

    def _set(self, header: str, text: str) -> None:
        once = header.endswith("ZERO:AUTO") and text == "ONCE"
        self.settings[header] = "0" if once else self._known[header].parse(text)
        if header == "TRIG:DEL":
            self.settings["TRIG:DEL:AUTO"] = "0"
        self._switch()

    def _holding(self, function: str, text: str) -> float:
        ranges = self._ranges[function]
        if short(text) in ("MIN", "MAX"):
            return min(ranges) if short(text) == "MIN" else max(ranges)
        level = abs(number(text, BAD_DATA))
        if (name := next((name for name, top in ranges.items() if level <= max(top, name)), None)) is None:
            raise Rejected(OUT_OF_RANGE)
        return name

    def _configure(self, function: str, level: str) -> None:
        if short(level) in ("AUTO", "DEF"):
            self._locked.pop(function, None)
        else:
            self._locked[function] = self._holding(function, level)
        self.function = function
        self.configured()
        self._switch()

    def _range(self, function: str, auto: bool, query: bool, arguments: list[str]) -> str | None:
        in_use = self.part.range if function == self.function else None
        present = self._locked.get(function) or in_use or max(self._ranges[function])
        match auto, query, arguments:
            case _, True, []:
                return str(int(function not in self._locked)) if auto else self.figure(present)
            case False, False, [level]:
                self._locked[function] = self._holding(function, level)
            case True, False, [text] if boolean(text) == "0":
                self._locked[function] = present
            case True, False, [_]:
                self._locked.pop(function, None)
            case _:
                raise Rejected
        self._switch()
        return None

    def _switch(self, automatic: float | None = None) -> None:
        part, function = self.part, self.function
        part.unit, part.ac, part.four_wire = UNITS[function], function in AC, function == "FRES"
        part.input = self.terminals()
        part.range = span = self._locked.get(function) or automatic or max(self._ranges[function])
        cycles = 10.0 if part.ac else self.value("NPLC", 10)
        part.digit, part.haste = self.digit(span, cycles), max(1.0, 10 / cycles) ** 0.5
        part.impedance = (1e6, 100e-12) if function in COUNTERS else self.impedance(span)
        part.sensor, part.junction = self.sensor() if function == "TEMP" else (None, None)
        part.four_wire |= function == "TEMP" and self.probe == "FRTD"
        if function in COUNTERS:
            part.range, part.digit = None, 0.0
        part.circuit.changed()

    def impedance(self, span: float) -> tuple[float, float]:
        return (1e6, 100e-12) if self.part.ac else (3e10 if span <= 20 and self.high_impedance() else 1e7, 0.0)

    def digit(self, span: float, cycles: float) -> float:
        """On the bus, where it gives one more than it shows."""
        return 10.0 ** (math.ceil(math.log10(span / 2.5)) - (7 if cycles >= 10 else 6 if cycles >= 1 else 5))

    def _initiate(self) -> str:
        if self.wire in self.NEEDS_REMOTE and not self._remote and self.LOCAL_ERROR:
            raise Rejected(self.LOCAL_ERROR)
        triggers, at_once = int(self.value("TRIG:COUN")), self.settings["TRIG:SOUR"] == "IMM"
        self._held, self._triggers_left = (self._samples(triggers), 0) if at_once else ([], triggers)
        return ",".join(self._held)

    def _samples(self, triggers: int) -> list[str]:
        return [self._reading() for _ in range(min(int(self.value("SAMP:COUN")) * triggers, 512))]

    def _reading(self) -> str:
        part, ranges = self.part, self._ranges[self.function]
        if self.function in COUNTERS:  # with no signal it reads 0. A short gate costs digits
            gate = self.value("APER", 1)
            self.time += gate + 0.1
            return self.text(float(f"{part.read(self.time).level:.{7 + round(math.log10(gate))}e}"))
        lowest, needed = self.ac_filter() if part.ac else (0.0, 0.1 if (part.range or 0) >= 1e7 else 0.0015)
        delay = needed if self.on("TRIG:DEL:AUTO") else self.value("TRIG:DEL")
        seconds = 0.02 if part.ac else self.value("NPLC", 10) / 25
        middle, self.time = self.time + delay + seconds / 2, self.time + delay + seconds
        if self.function not in self._locked:
            size = abs(part.read(middle).level)
            self._switch(next((name for name, top in ranges.items() if size <= top), None))
        level, frequency, *_ = part.read(middle)
        if abs(level) > ranges[part.range or 0.0] * (1.01 if part.range == max(ranges) else 1):
            return self.OVERLOAD.format("-" if level < 0 else "+")
        if 0 < frequency < lowest or (part.ac and delay < needed):
            level *= 0.999
        level *= self.response(frequency)
        level, self._earlier = (level + self._earlier) / 2 if self.averaging() else level, level
        return self.text(level - self.null())

    def figure(self, value: float) -> str:
        """A setting, in a reply."""
        return f"{value:+.8E}"

    def text(self, reading: float) -> str:
        return f"{reading:+.8E}"

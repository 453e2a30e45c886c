"""The SCPI multimeters: Keysight 34401A and 3446x, Fluke 884x and 8588A, and Keithley 2000."""

import math
import re
from collections.abc import Mapping
from typing import ClassVar

from calexec_sim.instrument import Rejected, number
from calexec_sim.scpi import BAD_DATA, OUT_OF_RANGE, keyword, short
from calexec_sim.scpi_meter import AC, COUNTERS, DC, OFF, ON, Ranges, ScpiMeter, Setting, between, decades, for_each

_CYCLES = for_each(DC, {"NPLC": Setting("10", numbers=(0.02, 0.2, 1, 10, 100))})
_BAND = Setting("20", numbers=(3, 20, 200))
_OFFSET = between(0, -1.2e9, 1.2e9)
_OHMS = ("RES", "FRES")
_COUNTING: Ranges = dict.fromkeys(COUNTERS, decades(-1, 2) | {750: 750})
_GATES = for_each(COUNTERS, {"APER": Setting("0.1", numbers=(0.01, 0.1, 1))})
_DEGREES = {"UNIT:TEMP": Setting("C", ("C", "F", "K"))}


def _without(ranges: Ranges, lacking: Mapping[str, tuple[float, ...]]) -> Ranges:
    return {
        function: {name: top for name, top in each.items() if name not in lacking.get(function, ())}
        for function, each in ranges.items()
    }


class Keysight34401A(ScpiMeter):
    RANGES: ClassVar[Ranges] = {
        "VOLT": decades(-1, 2) | {1000: 1000},
        "VOLT:AC": decades(-1, 2) | {750: 750},
        "CURR": decades(-2, 0) | {3: 3},
        "CURR:AC": {1: 1.2, 3: 3},
        **_COUNTING,
        **{"DIOD": {1: 1.2}, "CONT": {1000: 1200}},
        **dict.fromkeys(_OHMS, decades(2, 8)),
    }
    SETTINGS: ClassVar[Mapping[str, Setting]] = {
        **_CYCLES,
        **_GATES,
        **{"DET:BAND": _BAND, "INP:IMP:AUTO": OFF, "ZERO:AUTO": ON, "SYST:BEEP": ON},
        **{"CALC": OFF, "CALC:FUNC": Setting("NULL", ("NULL", "AVER")), "CALC:NULL:OFFS": _OFFSET},
    }
    NEEDS_REMOTE: ClassVar[tuple[str, ...]] = ("serial",)

    def identity(self) -> str:
        return "HEWLETT-PACKARD,34401A,0,11-5-2"

    def high_impedance(self) -> bool:
        return self.on("INP:IMP:AUTO")

    def ac_filter(self) -> tuple[float, float]:
        return {3: (3, 7.0), 20: (200, 1.0), 200: (1000, 0.6)}[int(self.value("DET:BAND"))]

    def null(self) -> float:
        return self.value("CALC:NULL:OFFS") * (self.on("CALC") and self.settings["CALC:FUNC"] == "NULL")


class Fluke884x(Keysight34401A):
    RANGES: ClassVar[Ranges] = {
        "VOLT": decades(-1, 2) | {1000: 1000},
        "VOLT:AC": decades(-1, 2) | {1000: 1000},
        **dict.fromkeys(("CURR", "CURR:AC"), decades(-4, -1) | {0.4: 0.4, 1: 1.2, 3: 3, 10: 10}),
        **_COUNTING,
        **{"DIOD": {5: 5}, "CONT": {1000: 1200}, "CAP": decades(-9, -1), "TEMP": {600: 600}},
        **dict.fromkeys(_OHMS, decades(1, 9)),
    }
    SETTINGS: ClassVar[Mapping[str, Setting]] = {
        **Keysight34401A.SETTINGS,
        **_DEGREES,
        **for_each(DC, {"FILT:DIG": ON}),
    }
    NEEDS_REMOTE: ClassVar[tuple[str, ...]] = ("serial", "lan")

    def identity(self) -> str:
        return f"FLUKE,{self.plate.number('8846A')},{self.plate.serial},08/02/10-11:53"

    def fitted(self) -> Ranges:
        if self.plate.number("8846A") == "8846A":
            return self.RANGES
        smaller = _without(self.RANGES, {"CURR:AC": (1e-4, 1e-3), **dict.fromkeys(_OHMS, (10, 1e9))})
        smaller = {function: ranges for function, ranges in smaller.items() if function not in ("CAP", "TEMP")}
        return {**smaller, "VOLT:AC": Keysight34401A.RANGES["VOLT:AC"]}

    def obey(self, header: str, query: bool, arguments: list[str]) -> str | None:
        if header in ("CONF:TEMP:RTD", "CONF:TEMP:FRTD") and not query:
            keyword("".join(arguments), ("PT100_385",))
            self.probe, header, arguments = header.rpartition(":")[2], "CONF:TEMP", []
        return super().obey(header, query, arguments)

    def averaging(self) -> bool:
        return self.on("FILT:DIG")


class Keysight3446x(ScpiMeter):
    RANGES: ClassVar[Ranges] = {
        "VOLT": decades(-1, 2) | {1000: 1000},
        "VOLT:AC": decades(-1, 2) | {750: 750},
        "CURR": decades(-6, 0) | {3: 3, 10: 10},
        "CURR:AC": decades(-4, 0) | {3: 3, 10: 10},
        **_COUNTING,
        **{"DIOD": {5: 5}, "CONT": {1000: 1200}, "CAP": decades(-9, -4), "TEMP": {1768: 1768}},
        **dict.fromkeys(_OHMS, decades(2, 9)),
    }
    SETTINGS: ClassVar[Mapping[str, Setting]] = {
        **_CYCLES,
        **_GATES,
        **_DEGREES,
        **for_each(COUNTERS, {"RANG:LOW": _BAND}),
        **for_each(("TEMP:TRAN:RTD", "TEMP:TRAN:FRTD"), {"RES": between(100, 80, 1200)}),
        **{"TEMP:TRAN:TC:RJUN:TYPE": Setting("INT", ("INT", "FIX")), "TEMP:TRAN:TC:RJUN": between(0, -20, 80)},
        "TEMP:NPLC": _CYCLES["VOLT:NPLC"],
        **for_each(AC, {"BAND": _BAND}),
        **for_each((*AC, *DC, *COUNTERS, "CAP", "TEMP"), {"NULL": OFF, "NULL:VAL": _OFFSET}),
        **for_each(("VOLT", "CURR", "RES"), {"ZERO:AUTO": ON}),
        "VOLT:IMP:AUTO": OFF,
    }
    REMOTE_ERROR = 0
    WHOLE_NUMBERS: ClassVar[tuple[str, ...]] = ("SAMP:COUN",)

    def identity(self) -> str:
        return (
            f"Keysight Technologies,{self.plate.number('34461A')},{self.plate.serial},A.03.01-03.15-03.01-00.52-03-02"
        )

    def fitted(self) -> Ranges:
        if (model := self.plate.number("34461A")) in ("34465A", "34470A"):
            return self.RANGES
        post = (10,) if model == "34460A" else ()
        return _without(self.RANGES, {"CURR": (1e-6, 1e-5, *post), "CURR:AC": post, **dict.fromkeys(_OHMS, (1e9,))})

    def obey(self, header: str, query: bool, arguments: list[str]) -> str | None:
        function, _, detail = header.rpartition(":")
        amps = function in ("CURR", "CURR:AC") and 10 in self._ranges[function]
        match detail, query, arguments:
            case "CAT", True, [] if function == "SYST:LIC":
                return '""'
            case "TERM", True, [] if amps:
                return "+10" if self._locked.get(function) == 10 else "+3"
            case "TERM", False, [post] if amps:
                return super().obey(f"{function}:RANG", False, [keyword(post, ("3", "10"))])
            case "RANG", False, [level] if amps and level[0].isdigit() and number(level, BAD_DATA) > 3:
                raise Rejected(OUT_OF_RANGE)  # the 10 A range is a post of its own
            case "TEMP", False, [probe, kind] if function == "CONF":
                has_thermocouples = self.plate.number("34461A") in ("34465A", "34470A")
                probe = keyword(probe, ("RTD", "FRTD", *["TC"] * has_thermocouples))
                self.probe, arguments = keyword(kind, tuple("KJTENR")) if probe == "TC" else probe, []
            case "RANG", False, ["1000"] if function == "VOLT:AC":
                arguments = ["750"]
        reply = super().obey(header, query, arguments)
        return "+1.00000000E+03" if header == "VOLT:AC:RANG" and reply and float(reply) == 750 else reply

    def sensor(self) -> tuple[str, float | None]:
        if self.probe.endswith("RTD"):
            return f"Pt{self.value(f'TRAN:{self.probe}:RES'):g}", None
        return self.probe, self.value("TRAN:TC:RJUN") if self.settings["TEMP:TRAN:TC:RJUN:TYPE"] == "FIX" else None

    def high_impedance(self) -> bool:
        return self.on("IMP:AUTO")

    def ac_filter(self) -> tuple[float, float]:
        return {3: (3, 2.5), 20: (20, 0.625), 200: (200, 0.025)}[int(self.value("BAND"))]

    def null(self) -> float:
        return self.value("NULL:VAL") * self.on("NULL")


class Keithley2000(ScpiMeter):
    RANGES: ClassVar[Ranges] = {
        "VOLT": decades(-1, 2) | {1000: 1010},
        "VOLT:AC": decades(-1, 2) | {750: 757.5},
        "CURR": decades(-2, 0) | {3: 3.1},
        "CURR:AC": {1: 1.2, 3: 3.1},
        **dict.fromkeys(_OHMS, decades(2, 8)),
    }
    SETTINGS: ClassVar[Mapping[str, Setting]] = {
        **for_each(AC + DC, {"NPLC": between(1, 0.01, 10), "DIG": between(7, 4, 7)}),
        **for_each(AC + DC, {"REF": _OFFSET, "REF:ON": OFF}),
        **for_each(
            AC + DC, {"AVER": ON, "AVER:COUN": between(10, 1, 100), "AVER:TCON": Setting("MOV", ("MOV", "REP"))}
        ),
        **for_each(AC, {"DET:BAND": Setting("30", numbers=(3, 30, 300))}),
        **{"INIT:CONT": OFF, "SYST:AZER": ON, "SYST:BEEP": ON, "TRIG:DEL:AUTO": OFF},
        "FORM:ELEM": Setting("READ", ("READ", "UNIT")),
    }
    NEEDS_REMOTE: ClassVar[tuple[str, ...]] = ("serial",)
    LOCAL_ERROR, REMOTE_ERROR, OVERLOAD = 0, 0, "{}9.9E37"
    WHOLE_NUMBERS: ClassVar[tuple[str, ...]] = (":COUN", ":DIG")
    CLEARED = b"DCL\n"
    error_format = '{},"{}"'

    def identity(self) -> str:
        return f"KEITHLEY INSTRUMENTS INC.,MODEL 2000,{self.plate.serial},A19  /A02"

    def execute(self, header: str, arguments: list[str]) -> str | None:
        # Here STATe is no optional node: REF is the value, and REF:STAT the switch.
        for spelling in ("REFERENCE:STATE", "REFERENCE:STAT", "REF:STATE", "REF:STAT"):
            header = header.replace(spelling, "REF:ON")
        return super().execute(header, arguments)

    def obey(self, header: str, query: bool, arguments: list[str]) -> str | None:
        match header, query:
            case "FUNC" | "CONF", True:
                return f'"{self.function}{":DC" * (self.function in ("VOLT", "CURR"))}"'
            case "SYST:FRSW", True:
                return str(int(not self.rear))
            case "ROUT:TERM", _:
                raise Rejected
            case "READ", True if self.on("INIT:CONT"):
                self.reject(-213)
            case "DATA:FRES", True:
                header = "READ" if self.on("INIT:CONT") else "FETC"
            case "FORM:DATA", False if arguments in (["ASC"], ["ASCII"]):
                return None
            case "STAT:PRES" | "STAT:QUE:CLE", False:
                return None
        return super().obey(header, query, arguments)

    def ac_filter(self) -> tuple[float, float]:
        return {3: (3, 2.0), 30: (30, 0.4), 300: (300, 0.4)}[int(self.value("DET:BAND"))]

    def null(self) -> float:
        return self.value("REF") * self.on("REF:ON")

    def averaging(self) -> bool:
        return self.on("AVER") and self.settings[f"{self.function}:AVER:TCON"] == "MOV"

    def text(self, reading: float) -> str:
        return super().text(reading) + "VDC" * (self.settings["FORM:ELEM"] == "UNIT")


class Fluke8588A(ScpiMeter):
    RANGES: ClassVar[Ranges] = {
        "VOLT": decades(-1, 2, 2.02) | {1000: 1050},
        "VOLT:AC": decades(-2, 2, 1.212) | {1000: 1050},
        **dict.fromkeys(("CURR", "CURR:AC"), decades(-5, 1, 2.02) | {30: 30.2}),
        **dict.fromkeys(_OHMS, decades(0, 9, 2.02)),
    }
    SETTINGS: ClassVar[Mapping[str, Setting]] = {
        **for_each(DC, {"NPLC": between(1, 0.001, 500)}),
        **for_each(AC, {"FILT": Setting("40", numbers=(0.1, 1, 10, 40, 100, 1000))}),
        **for_each(_OHMS, {"LOWI": OFF}),
        "VOLT:IMP": Setting("AUTO", ("AUTO", "10M", "1M")),
        "VOLT:AC:BWID": Setting("WIDE", ("WIDE", "EHF")),
        "FRES:MODE": Setting("NORM", ("NORM", "TRUE", "HIV")),
        "ROUT:TERM": Setting("FRON", ("FRON", "REAR", "ISOL")),
    }
    NEEDS_REMOTE: ClassVar[tuple[str, ...]] = ("lan",)
    LOCAL_ERROR, REMOTE_ERROR, OVERLOAD = -201, -113, "+9.91E+37"
    error_format = '{},"{}"'

    def identity(self) -> str:
        return f"FLUKE,{self.plate.number('8588A')},{self.plate.serial},1.31"

    def fitted(self) -> Ranges:
        lacking = (10, 30) if self.plate.number("8588A") == "8558A" else ()
        return _without(self.RANGES, dict.fromkeys(("CURR", "CURR:AC"), lacking))

    def configured(self) -> None:
        self.settings |= {"TRIG:SOUR": "IMM", "TRIG:COUN": "1", "TRIG:DEL": "0", "TRIG:DEL:AUTO": "0"}

    def high_impedance(self) -> bool:
        return self.settings["VOLT:IMP"] == "AUTO"

    def ac_filter(self) -> tuple[float, float]:
        return self.value("FILT"), 0.3 + 40 / self.value("FILT")

    def terminals(self) -> str:
        return self.part.terminals({"FRON": "front"}.get(self.settings["ROUT:TERM"], self.settings["ROUT:TERM"]))

    def reset(self) -> None:
        self._digits = dict.fromkeys(self.RANGES, 7) | {"CURR:AC": 6}
        super().reset()

    def obey(self, header: str, query: bool, arguments: list[str]) -> str | None:
        function, _, last = header.rpartition(":")
        if last != "RES" or function not in self.RANGES:
            return super().obey(header, query, arguments)
        span = self._locked.get(function) or max(self._ranges[function])
        if query:
            return self.figure(self._first_digit(span) * 10.0 ** -self._digits[function])
        most = 8 if function in ("VOLT", *_OHMS) else 7
        text = short(",".join(arguments))
        if text in ("MIN", "MAX", "DEF"):
            digits = {"MIN": 4, "MAX": most, "DEF": 7}[text]
        elif (digit := number(text, BAD_DATA)) > 0:
            digits = round(math.log10(self._first_digit(span) / digit))
        else:
            digits = 0
        if not 4 <= digits <= most:
            raise Rejected(OUT_OF_RANGE)
        self._digits[function] = digits
        self._switch()
        return None

    @staticmethod
    def _first_digit(span: float) -> float:
        return 10.0 ** math.floor(math.log10(span) + 0.01)  # the 30 A range has the digits of the 10 A range

    def digit(self, span: float, cycles: float) -> float:
        return self._first_digit(span) * 10.0 ** -self._digits[self.function]

    def response(self, frequency: float) -> float:
        return 0.9 if frequency > 2e6 and self.settings["VOLT:AC:BWID"] == "WIDE" else 1.0

    def figure(self, value: float) -> str:
        return re.sub(r"(?<=\.\d)0+E", "E", _unpadded(f"{value:+.8E}"))

    def text(self, reading: float) -> str:
        return _unpadded(f"{reading:+.9E}")


def _unpadded(text: str) -> str:
    """The manual writes 1 as +1.0E+0."""
    return re.sub(r"(?<=E[+-])0(?=\d)", "", text)

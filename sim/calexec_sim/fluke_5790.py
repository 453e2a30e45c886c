"""The Fluke 5790A and 5790B AC measurement standards."""

from calexec_sim.circuit import Wave
from calexec_sim.instrument import COMMAND_ERROR, EXECUTION_ERROR, HasRanges, Ieee4882, Rejected, choice, number
from calexec_sim.parts import Meter

# Each range's lowest measurable level, and its digit.
_RANGES = {
    0.0022: (600e-6, 1e-7),
    0.007: (0.0019, 1e-7),
    0.022: (0.006, 1e-7),
    0.07: (0.019, 1e-7),
    0.22: (0.06, 1e-7),
    0.7: (0.19, 1e-6),
    2.2: (0.6, 1e-6),
    7.0: (1.9, 1e-5),
    22.0: (6.0, 1e-5),
    70.0: (19.0, 1e-4),
    220.0: (60.0, 1e-4),
    700.0: (190.0, 1e-3),
    1000.0: (600.0, 1e-3),
}
_TOP_SCALE = 1050.0
# Each filter's length, and its settling times: at DC or from 200 Hz up, and below that.
_FILTERS = {"OFF": (1, 6.0, 12.0), "FAST": (4, 10.0, 16.0), "MEDIUM": (16, 22.0, 32.0), "SLOW": (32, 40.0, 64.0)}
_UNKNOWN, _BAD_PARAMETER, _NOT_NOW, _INTERRUPTED = 1, 2, 3, 4  # the real codes are not known
_ERRORS = ("No Error", "Unknown command", "Bad parameter", "Not allowed now", "Query interrupted")
_UNSETTLED, _UNDER, _OVER, _INVALID = 4, 5, 6, 7


class Fluke5790(Ieee4882[Meter], HasRanges):
    works = Meter
    INTERRUPTED = _INTERRUPTED
    # No reply of a real unit is known. These are what it may do otherwise.
    signed = True  # its DC readings have a sign
    false_alarms = 0  # readings that are marked out of range after a change, and are not

    @classmethod
    def ranges(cls, unit: str, ac: bool) -> dict[float, float]:
        return {top: top for top in _RANGES}

    def reset(self) -> None:
        self._flags = {"EXTRIG": False, "HIRES": False, "EXTGUARD": False}
        self._filter, self._restart, self._input = "MEDIUM", "MEDIUM", "INPUT1"  # not known, so not to be relied on
        self._auto, self._range = True, 1000.0
        self._last, self._code, self._taken_at = Wave(), _INVALID, -1.0
        self._references: list[Wave] = []
        self._alarms = 0
        self._apply()

    def scramble(self) -> None:
        self.receive("INPUT SHUNT;RANGE 700;DFILT SLOW,FINE;HIRES OFF;EXTRIG OFF;EXTGUARD ON;REFSET;NONSENSE")

    def identity(self) -> str:
        return f"FLUKE,{self.plate.number('5790B')},{self.plate.serial}, v1.08+v1.01 FPGAv4"

    def reject(self, code: int) -> None:
        self.note(EXECUTION_ERROR if code else COMMAND_ERROR, code or _UNKNOWN)

    def summary(self) -> int:
        return 8 * bool(self.errors)

    def execute(self, header: str, arguments: list[str]) -> str | None:
        match header, arguments:
            case "MEAS?", [] | [_]:
                self._trigger()
                return self._value()
            case "TRIG" | "*TRG", []:
                self._trigger()
            case "VAL?", []:
                self._run_freely()
                return self._value()
            case "INPUT", _:
                self._input = choice(arguments, ("INPUT1", "INPUT2", "AUX", "SHUNT"), _BAD_PARAMETER)
                self._apply()
            case "INPUT?", []:
                return self._input
            case "RANGE", [wanted]:
                self._choose_range(wanted)
            case "RANGE?", []:
                return f"{self._range:.4E},{_RANGES[self._range][0]:.4E},{self.part.digit:.1E},{self._auto:d}"
            case "DFILT", [mode, *restart] if len(restart) < 2:
                self._restart = choice(restart or [self._restart], ("FINE", "MEDIUM", "COARSE"), _BAD_PARAMETER)
                self._filter = choice([mode], list(_FILTERS), _BAD_PARAMETER)
                self._apply()
            case "DFILT?", []:
                return f"{self._filter},{self._restart}"
            case _ if header in self._flags:
                self._flags[header] = choice(arguments, ("ON", "OFF", "1", "0"), _BAD_PARAMETER) in ("ON", "1")
                self._apply()
            case _, [] if header.endswith("?") and header[:-1] in self._flags:
                return f"{self._flags[header[:-1]]:d}"
            case "ERR?", []:
                code = self.errors.pop(0) if self.errors else 0
                return f'{code},"{_ERRORS[code]}"'
            case "ISR?", []:
                return str((1 if self.time > self.clock.now() else 2 * (not self._code)) | 1 << 14)
            case "*OPT?", []:
                return "0"
            case "REMOTE" | "LOCAL" | "LOCKOUT", []:
                pass
            case "REFSET" | "REFAVG", []:
                if len(self._references) != (header == "REFAVG"):
                    raise Rejected(_NOT_NOW)
                self._references.append(self._last)
            case "REFCLR", []:
                self._references = []
            case "REF?", []:
                waves = self._references or [Wave()]
                level = sum(abs(wave.level) for wave in waves) / len(waves)
                input = self._input if self._references else "NONE"
                return f"{level:.8E},{waves[-1].frequency:.4E},{len(self._references)},{input}"
            case _:
                return self.common(header, arguments)
        return None

    def _choose_range(self, wanted: str) -> None:
        tops = list(_RANGES)
        if wanted in ("UP", "DOWN"):
            self._range = tops[min(max(tops.index(self._range) + (1 if wanted == "UP" else -1), 0), len(tops) - 1)]
        elif wanted not in ("AUTO", "LOCK"):
            if not 0 <= (level := number(wanted, _BAD_PARAMETER)) <= _TOP_SCALE:
                raise Rejected(_BAD_PARAMETER)
            self._range = _holding(level)
        self._auto = wanted == "AUTO"
        self._apply()

    def _apply(self) -> None:
        part, range, (length, *_) = self.part, self._range, _FILTERS[self._filter]
        finer = range >= 0.7 and (self._flags["HIRES"] or length >= 16)
        part.unit, part.ac, part.input, part.range = "V", None, part.terminals(self._input), range
        part.digit, part.haste = _RANGES[range][1] / (10 if finer else 1), length**-0.5
        part.impedance = 1e7 if range <= 2.2 else 5e4 if range <= 220 else 5e5, 0.0
        part.circuit.changed()

    def _times(self, frequency: float) -> tuple[float, float]:
        """Of one conversion, and of settling after a change."""
        _, quick, slow = _FILTERS[self._filter]
        return (min(2.0, 2.25 - frequency / 160), slow) if 0 < frequency < 200 else (1.0, quick)

    def _trigger(self) -> None:
        changed = self._taken_at <= self.part.circuit.changed_at
        conversion, settling = self._times(self.part.read(self.time).frequency if changed else self._last.frequency)
        self.time += settling if changed else conversion * _FILTERS[self._filter][0]
        self._convert()
        self._alarms = self.false_alarms if changed else max(self._alarms - 1, 0)
        self._code = self._code or (0, _UNDER, _OVER, 1, 2)[min(self._alarms, 4)]

    def _run_freely(self) -> None:
        since, (conversion, settling) = self.time - self.part.circuit.changed_at, self._times(self._last.frequency)
        if not self._flags["EXTRIG"] and min(since, self.time - self._taken_at) >= conversion:
            self._convert()
            self._code = max(self._code, _UNSETTLED * (since < settling))

    def _convert(self) -> None:
        wave = self.part.read(self.time)
        if self._auto and (range := _holding(abs(wave.level))) != self._range:
            self._range = range
            self._apply()
            wave = self.part.read(self.time)
        size, frequency, top = abs(wave.level), wave.frequency, _TOP_SCALE if self._range == 1000 else self._range
        highest = 1e6 if top < 220 else 5e5 if top == 220 else 1e5
        codes = {
            1: 0 < frequency < 10,
            2: frequency > highest,
            _UNDER: size < _RANGES[self._range][0],
            _OVER: size > top,
        }
        self._code = max((code for code, holds in codes.items() if holds), default=0)
        self._last, self._taken_at = Wave(max(-top, min(wave.level, top)), frequency), self.time

    def _value(self) -> str:
        return (
            f"{self._last.level if self.signed else abs(self._last.level):+.8E},{self._last.frequency:.4E},{self._code}"
        )


def _holding(level: float) -> float:
    return next((top for top in _RANGES if level <= top), 1000.0)

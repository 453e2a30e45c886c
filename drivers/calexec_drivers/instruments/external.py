"""A voltmeter with control software of its own and no protocol: readings are typed, or taken from its output file."""

import re
from pathlib import Path

from pydantic import BaseModel, ConfigDict, Field, field_validator

from calexec_drivers.errors import InstrumentError, Unsupported
from calexec_drivers.instruments.manual import ManualMeter, Panel
from calexec_drivers.roles import MeterSetup, Request, Signal

_POLL = 0.05
_TAIL = 4096
_NUMBER = re.compile(r"[+-]?\d+(?:[.,]\d+)?(?:[eE][+-]?\d+)?", re.ASCII)


class JosephsonVoltmeter(ManualMeter):
    """A Josephson voltmeter, DC to 1 kHz, by typed readings or its output file."""

    class Options(BaseModel):
        model_config = ConfigDict(extra="forbid", defer_build=True)

        file: Path | None = None
        """The file to which its software writes one line a reading, in volts. Left out, readings are typed."""
        column: int = Field(1, ge=1)
        """Which field of the line is the reading. Fields are parted by semicolons, tabs or spaces."""
        timeout: float = Field(120.0, gt=0)
        """Seconds to wait for a new line."""
        checks: bool = True
        """Whether to ask for the system check, and for phase synchronisation at AC."""

        @field_validator("file")
        @classmethod
        def _absolute(cls, file: Path | None) -> Path | None:
            if file is not None and not file.is_absolute():
                raise ValueError("give the file's full path, so that a scheduled or resumed run finds it")
            return file

    def __init__(self, panel: Panel, options: object) -> None:
        super().__init__(panel, options)
        self._own = self.Options.model_validate(options)
        self._checked, self.is_typed = False, self._own.file is None

    def configure(
        self, expected: Signal, input: str | None = None, range: float | None = None, resolution: float | None = None
    ) -> MeterSetup:
        if expected.unit != "V" or not expected.is_plain or expected.frequency > 1e3:
            raise Unsupported(self.name, "a Josephson voltmeter measures volts, from DC to 1 kHz")
        if not self._checked:
            self._prompt(f"Run the system check of {self.name}, and go on only if it passes")
            self._checked = True
        self._signal, self._digit = expected, self._panel.resolution or 0.0
        data = {"level": abs(expected.level), "unit": "V", "frequency": expected.frequency}
        self._panel.operator.instruct(Request("configure", "", self.name, data))
        return MeterSetup(0.0, float("inf"), self._digit)

    def expect(self, level: float) -> None:
        super().expect(level)
        if self._signal.frequency:
            self._prompt(f"Synchronise the phase of {self.name} with the signal")
        if self._own.file:
            self._next_line(self._own.file)  # the reading under way began before the signal was ready

    def read(self) -> float:
        if self._own.file is None:
            return super().read()
        line = self._next_line(self._own.file)
        field = "".join(re.split(r"\s*;\s*|\s+", line.strip())[self._own.column - 1 : self._own.column])
        if not _NUMBER.fullmatch(field):
            raise InstrumentError(
                self.name, f"field {self._own.column} of the line {line!r} is no number. Check the option `column`."
            )
        return float(field.replace(",", "."))

    def _prompt(self, text: str) -> None:
        if self._own.checks:
            self._panel.operator.instruct(Request("tell", text, self.name))

    def _next_line(self, file: Path) -> str:
        """The last line, once the file's content is new, ends in a line end and has stopped changing."""
        clock = self._panel.clock
        deadline = clock.now() + self._own.timeout
        stale = previous = _tail(file)
        while clock.now() < deadline:
            clock.sleep(_POLL)
            present = _tail(file)
            stale = stale or present  # a file that was locked or absent at first may still hold an old reading
            if present and present == previous and present != stale and present[1].endswith(b"\n"):
                return present[1].decode("latin-1").strip().rpartition("\n")[2].removeprefix("\xef\xbb\xbf")
            previous = present
        raise InstrumentError(
            self.name,
            f"{file} got no new, whole line in {self._own.timeout:g} s. Check that its software is measuring.",
        )


def _tail(file: Path) -> tuple[int, bytes] | None:
    try:
        with file.open("rb") as stream:
            size = stream.seek(0, 2)
            stream.seek(max(0, size - _TAIL))
            return size, stream.read()
    except OSError:  # not written yet, or locked by its writer
        return None

"""Stanford Research SR560. It only listens, so nothing here can be confirmed: prove each gain with the meter."""

from collections.abc import Mapping
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from calexec_drivers.base import Driver, DriverOptions
from calexec_drivers.errors import Unsupported
from calexec_drivers.roles import AmplifierLimits, SharesLine

GAINS = tuple(digit * 10**power for power in range(5) for digit in (1, 2, 5))  # GAIN takes the index
CORNERS = tuple(float(f"{digit}e{power}") for power in range(-2, 7) for digit in (1, 3))[1:-1]  # Hz, by index
INPUTS = ("A", "A-B", "B")
RESERVES = ("low-noise", "high-reserve", "calibration")


class OptionsSR560(DriverOptions):
    unit: int | None = Field(default=None, ge=0, le=3)
    """Its address on a serial line shared by several. Left out: all listen."""
    input: Literal["A", "A-B", "B"] = "A"
    """The input in use."""
    reserve: Literal["low-noise", "high-reserve", "calibration"] = "calibration"
    """How the gain is shared among the stages."""
    pause: float = Field(default=0.02, ge=0, le=5)
    """Seconds after each command."""
    high_pass: float | None = None
    """The corner of the high-pass filter, in Hz: 0.03, 0.1, 0.3 and so on to 10000."""
    high_pass_poles: int = Field(default=1, ge=1, le=2)
    """1 for 6 dB an octave, or 2 for 12."""
    low_pass: float | None = None
    """The corner of the low-pass filter, in Hz, up to 1000000. With AC coupling it has 6 dB an octave."""

    @model_validator(mode="after")
    def _filters_exist(self) -> Self:
        for key, corner, corners in (("high_pass", self.high_pass, CORNERS[:12]), ("low_pass", self.low_pass, CORNERS)):
            if corner is not None and corner not in corners:
                raise ValueError(f"`{key}` is 0.03, 0.1, 0.3, 1, 3 and so on to {corners[-1]:.0f}, in Hz")
        if self.high_pass_poles == 2 and (self.low_pass or not self.high_pass):
            raise ValueError("two poles need a `high_pass`, and leave none for a `low_pass`")
        if self.high_pass and self.low_pass and self.high_pass > self.low_pass:
            raise ValueError("`high_pass` lies above `low_pass`, so nothing would pass. Swap them")
        return self

    def filter_commands(self) -> list[str]:
        corners = {"HFRQ": self.high_pass, "LFRQ": self.low_pass}
        mode = (5 if self.low_pass else 2 + self.high_pass_poles) if self.high_pass else int(bool(self.low_pass))
        return [f"FLTM {mode}", *(f"{header} {CORNERS.index(hertz)}" for header, hertz in corners.items() if hertz)]


class SR560(Driver, SharesLine):
    """Stanford Research SR560 preamplifier, AC coupled. It only listens."""

    role = "amplifier"
    Options = OptionsSR560
    options: OptionsSR560
    link_defaults: ClassVar = {"stop_bits": 2, "write_termination": "\r\n"}
    answers, title = False, "SR560"
    settle = 2.0
    limits = AmplifierLimits(input=1.06, output=3.5)  # 3 V and 10 V peak to peak

    _gain: float | None = None

    @classmethod
    def unit_on_line(cls, options: Mapping[str, object]) -> str | None:
        return None if options.get("unit") is None else str(options["unit"]).strip().lstrip("+0")

    def set_gain(self, gain: float) -> None:
        """Send the whole state: the panel may have been touched, or the power cut, with no way to know."""
        if gain not in GAINS:
            raise Unsupported(self.name, f"an SR560 has gains of 1, 2, 5, 10 and so on to 50000, but not {gain:g}.")
        self._gain, options = gain, self.options
        address = ("LALL",) if options.unit is None else ("UNLS", f"LISN {options.unit}")
        path = (f"SRCE {INPUTS.index(options.input)}", "CPLG 2", *options.filter_commands())
        state = (*path, f"DYNR {RESERVES.index(options.reserve)}")
        for command in (*address, f"GAIN {GAINS.index(gain)}", "UCAL 0", "INVT 0", "BLINK 0", *state):
            self.link.write(command)
            self.clock.sleep(options.pause)
        self.link.check()

    def recover(self) -> None:
        super().recover()
        if self._gain is not None:
            self.set_gain(self._gain)

    def _reset(self) -> None:
        self.set_gain(1)

"""The keys of a bench entry's `link`."""

from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


def _terminator(text: object) -> object:
    names = {"LF": "\n", "CR": "\r", "CRLF": "\r\n", "NONE": "", r"\N": "\n", r"\R": "\r", r"\R\N": "\r\n"}
    return names.get(text.upper().replace(" ", ""), text) if isinstance(text, str) else text


Terminator = Annotated[Literal["\n", "\r", "\r\n", ""], BeforeValidator(_terminator)]


class LinkSettings(BaseModel):
    """How to talk to an instrument. What is left out is the driver's default."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    timeout: float = Field(default=3.0, gt=0, le=1000)
    """Seconds to wait for a reply, beyond the time that a reading takes."""
    read_termination: Terminator = "\n"
    """What ends a reply. `none` means EOI alone."""
    write_termination: Terminator = "\n"
    """What ends a command. `none` means EOI alone."""
    baud_rate: int = Field(default=9600, gt=0)
    """The speed of a serial port."""
    data_bits: int = Field(default=8, ge=7, le=8)
    """The number of data bits of a serial port."""
    parity: Literal["none", "odd", "even"] = "none"
    """The parity of a serial port."""
    stop_bits: int = Field(default=1, ge=1, le=2)
    """The number of stop bits of a serial port."""
    flow_control: Literal["none", "xon_xoff", "rts_cts", "dtr_dsr"] = "none"
    """The flow control of a serial port."""
    lock: bool = True
    """Over VXI-11, keep other programs from the instrument while a run uses it."""

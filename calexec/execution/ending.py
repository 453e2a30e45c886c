"""How a run ended or stopped: its status, its message and its exit code."""

import traceback
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from calexec.errors import OperatorStop, Refused, Stop
from calexec.events import Status
from calexec.phrase import Phrase, as_reason, joined
from calexec.safety.supervisor import Signalled
from calexec_drivers.errors import InstrumentError, LinkError, Overload, StateLost

REFUSED, STOPPED, UNSAFE = 2, 3, 4


@dataclass
class Ending:
    status: Status
    message: str | None = None
    code: int = 0  # as the process's exit code, before any verdict
    safe: bool = False  # every source that the procedure uses is confirmed off
    unsafe: list[str] = field(default_factory=list)  # for each source that may be on, why

    def alarm(self, reasons: list[str]) -> None:
        self.status = "error" if self.status == "completed" else self.status
        alarm = Phrase("detail|An output could NOT be confirmed off. {}", " ".join(reasons))
        self.message = joined(" ", (self.message, alarm)) if self.message else alarm
        self.code, self.safe, self.unsafe = UNSAFE, False, reasons


def ending_by(cause: BaseException, begun: bool, folder: Path) -> Ending:
    """`begun`: the instruments had been identified and reset."""
    match cause:
        case Signalled():
            return Ending("interrupted", str(cause), 128 + cause.number)
        case OperatorStop():
            return Ending("interrupted", str(cause), STOPPED)
        case Refused():
            return Ending("error", as_reason(str(cause)), REFUSED)
        case InstrumentError():
            return Ending("error", _instrument_fault(cause), STOPPED if begun else REFUSED)
        case Stop():
            return Ending("error", as_reason(str(cause)), STOPPED)
        case OSError():
            return Ending(
                "error", Phrase("detail|The run could not go on: {}. Mend that, then resume it.", cause), STOPPED
            )
    with suppress(OSError):
        (folder / "traceback.txt").write_text("".join(traceback.format_exception(cause)), encoding="utf-8")
    fault = Phrase("detail|A fault in calexec or a plug-in: {}. The run folder has the traceback.", repr(cause))
    return Ending("error", fault, STOPPED)


def _instrument_fault(error: InstrumentError) -> Phrase:
    """A driver quotes its instrument in English. Other languages name the instrument and the kind of fault."""
    match error:
        case LinkError():
            return Phrase("link|{1}", error.instrument, error)
        case Overload():
            return Phrase("overload|{1}", error.instrument, error)
        case StateLost():
            return Phrase("state lost|{1}", error.instrument, error)
    return Phrase("instrument|{1}", error.instrument, error)

"""How a sitting ended: its status, its message and its exit code."""

import traceback
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from calexec.engine.errors import Refused, Stop
from calexec.engine.supervisor import Signalled
from calexec.record.run import Status
from calexec_drivers.errors import InstrumentError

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
        self.message = " ".join(filter(None, [self.message, "An output could NOT be confirmed off.", *reasons]))
        self.code, self.safe, self.unsafe = UNSAFE, False, reasons


def ending_by(cause: BaseException, begun: bool, folder: Path) -> Ending:
    """`begun`: the instruments had been identified and reset."""
    match cause:
        case Signalled():
            return Ending("interrupted", str(cause), 128 + cause.number)
        case Refused():
            return Ending("error", str(cause), REFUSED)
        case InstrumentError():
            return Ending("error", str(cause), STOPPED if begun else REFUSED)
        case Stop():
            return Ending("error", str(cause), STOPPED)
        case OSError():
            return Ending("error", f"The run could not go on: {cause}. Mend that, then resume it.", STOPPED)
    with suppress(OSError):
        (folder / "traceback.txt").write_text("".join(traceback.format_exception(cause)), encoding="utf-8")
    return Ending("error", f"A fault in calexec or a plug-in: {cause!r}. The run folder has the traceback.", STOPPED)

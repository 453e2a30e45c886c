"""Messages for people go to stderr; stdout is for results."""

import pathlib
import sys
from contextlib import suppress

from calexec.files.errors import printable
from calexec.operator import keyboard

_TERMINAL = "CON" if sys.platform == "win32" else "/dev/tty"


def say(text: str) -> None:
    with suppress(OSError):
        print("\n".join(map(printable, text.split("\n"))), file=sys.stderr, flush=True)


def alarm(reasons: list[str]) -> None:
    lines = [
        "DANGER: AN OUTPUT COULD NOT BE CONFIRMED OFF.",
        "Switch it off by hand before you touch any lead.",
        "Press Local first: in remote, its standby key does nothing.",
    ]
    banner = "\n".join(["", "!" * 78, *(f"!!  {printable(line)}" for line in (*lines, *reasons)), "!" * 78])
    say(banner)
    # Ctrl-C also ends the `tee` that stderr may go through.
    with suppress(OSError, ValueError):
        if keyboard.is_input() and not (sys.stderr and sys.stderr.isatty()):
            with pathlib.Path(_TERMINAL).open("w", encoding="ascii", errors="replace") as terminal:
                print(banner, file=terminal)

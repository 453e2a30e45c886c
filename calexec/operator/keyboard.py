"""The terminal's keyboard: whole lines at a prompt, and between prompts a key that asks for a pause."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_in_use = threading.Lock()


def is_input() -> bool:
    """Whether stdin is a keyboard, and not a pipe or a file."""
    return bool(sys.stdin and sys.stdin.isatty())


@contextmanager
def for_a_prompt() -> Iterator[None]:
    """Hold the keyboard, and drop what was typed ahead: an Enter too many must not confirm what nobody has read."""
    with _in_use:
        if is_input():
            _waiting_keys()
        yield


def read_line() -> str | None:
    """One line without its end, or None at the end of the input."""
    # Unbuffered, because a thread that waits in a buffered read aborts the interpreter's exit.
    stream = getattr(sys.stdin, "buffer", None)
    line: bytes = getattr(stream, "raw", stream).readline() if stream else b""
    try:
        return line.decode("utf-8-sig").strip() if line else None
    except UnicodeDecodeError:
        return line.decode("cp1252", "replace").strip()


def key_pressed() -> bool:
    """Whether a key other than Enter was pressed. This never waits, and leaves a prompt's line alone."""
    if not _in_use.acquire(blocking=False):
        return False
    try:
        return bool(_waiting_keys().strip("\r\n"))
    finally:
        _in_use.release()


if sys.platform == "win32":
    import msvcrt

    def _waiting_keys() -> str:
        keys = ""
        while msvcrt.kbhit():
            keys += msvcrt.getwch()
        return keys

else:
    import termios

    def _waiting_keys() -> str:
        """The terminal leaves its line mode for a moment only, so that a killed run does not leave it changed."""
        terminal = sys.stdin.fileno()
        with suppress(OSError):
            if os.tcgetpgrp(terminal) != os.getpgrp():
                return ""  # from the background, this would suspend the run with its outputs on
        with suppress(OSError, termios.error):
            usual, at_once = termios.tcgetattr(terminal), termios.tcgetattr(terminal)
            at_once[3] &= ~termios.ICANON
            at_once[6][termios.VMIN] = at_once[6][termios.VTIME] = 0
            termios.tcsetattr(terminal, termios.TCSANOW, at_once)
            try:
                return os.read(terminal, 4096).decode("latin-1")
            finally:
                termios.tcflush(terminal, termios.TCIFLUSH)
                termios.tcsetattr(terminal, termios.TCSANOW, usual)
        return ""

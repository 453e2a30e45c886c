"""Lines on stderr, and on a terminal one more below them that keeps changing."""

import os
import shutil
import sys
import threading
from collections import deque
from collections.abc import Callable, Sequence
from typing import Literal

from calexec.files.errors import printable
from calexec.report.console.signs import PLAINLY

Colour = Literal["", "green", "yellow", "red", "dim"]
Line = Sequence[tuple[str, Colour]]

_CODES = {"green": "1;32", "yellow": "1;33", "red": "1;31", "dim": "2"}
_TICK = 0.2
_MOST_LINES = 50_000


class Screen:
    """Writes from a thread of its own. A paused terminal or a full pipe must not hold a run up with its sources on."""

    def __init__(self, status: Callable[[], Line]) -> None:
        self._status: Callable[[], Line] = status if sys.stderr.isatty() else tuple
        self._coloured = sys.stderr.isatty() and _shows_colour()
        self._lines: deque[Line | threading.Event] = deque(maxlen=_MOST_LINES)
        self._more = threading.Event()
        self._error: OSError | None = None
        self._closed = False
        threading.Thread(target=self._write, daemon=True).start()

    def add(self, *lines: str | Line) -> None:
        if self._error:
            raise self._error
        self._lines.extend([(line, "")] if isinstance(line, str) else line for line in lines)
        self._more.set()

    def flush(self, patience: float | None = None) -> None:
        self._lines.append(written := threading.Event())
        self._more.set()
        written.wait(patience)

    def close(self) -> None:
        self._status = tuple
        self.flush(patience=2.0)
        self._closed = True

    def _painted(self, line: Line, room: int = sys.maxsize) -> tuple[str, int]:
        """As much as there is room for, and how wide that is."""
        painted, width = "", 0
        for text, colour in line:
            text = printable(text)[: room - width]
            painted += f"\x1b[{_CODES[colour]}m{text}\x1b[0m" if text and colour and self._coloured else text
            width += len(text)
        return painted, width

    def _write(self) -> None:
        shown, width, stream = "", 0, sys.stderr
        # Unbuffered, because a thread that waits in a buffered write aborts the interpreter's exit.
        buffer = getattr(stream, "buffer", None)
        raw = getattr(buffer, "raw", buffer)
        while not self._closed:
            self._more.wait(_TICK)
            self._more.clear()
            batch = [self._lines.popleft() for _ in range(len(self._lines))]
            status, needed = self._painted(self._status(), _columns() - 2)
            text = "".join(f"{self._painted(line)[0]}\n" for line in batch if not isinstance(line, threading.Event))
            if text or status != shown:
                wiped = f"\r{' ' * (width + 1)}\r" if shown else ""  # with the echo of a key
                text, shown, width = wiped + text + status, status, needed
                try:
                    data = text.encode(stream.encoding or "utf-8", PLAINLY)
                    while raw and data:
                        data = data[raw.write(data) or 0 :]
                except OSError as error:
                    self._error = error
            for waiter in batch:
                if isinstance(waiter, threading.Event):
                    waiter.set()


def _columns() -> int:
    """Of stderr, as stdout may go to a file."""
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except (OSError, ValueError):
        return shutil.get_terminal_size().columns


def _shows_colour() -> bool:
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    if sys.platform == "win32":  # its console takes colour codes only when asked to
        import ctypes
        import msvcrt

        console, mode = ctypes.c_void_p(msvcrt.get_osfhandle(sys.stderr.fileno())), ctypes.c_ulong()
        kernel = ctypes.windll.kernel32
        return bool(
            kernel.GetConsoleMode(console, ctypes.byref(mode)) and kernel.SetConsoleMode(console, mode.value | 4)
        )
    return True

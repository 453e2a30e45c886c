"""Progress on stderr: one live line on a terminal, and plain lines anywhere else."""

import shutil
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from types import TracebackType
from typing import Self

from calexec.budget.rounding import format_si
from calexec.record.journal import Event
from calexec.record.plan import Plan, clock_time
from calexec.report.words import printable

_TICK = 0.25


class Progress:
    def __init__(self) -> None:
        self._live = sys.stderr is not None and sys.stderr.isatty()
        self._lock = threading.Lock()
        self._over = threading.Event()
        self._shown = 0  # the length of the live line on the screen
        self._prompting = False
        self._doing = ""
        self._count = 0
        self._due = self._wait_ends = self._t = 0.0  # on the run's clock
        self._heard = time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._over.set()
        with suppress(OSError):
            self._write("")

    def follow(self, plan: Plan, total: int, name: Callable[[int], str], virtual: bool) -> Callable[[Event], None]:
        """`virtual`: the clock and the operator are simulated."""
        self._plan, self._total, self._name, self._virtual = plan, total, name, virtual
        self._due = plan.duration
        if self._live:
            threading.Thread(target=self._tick, daemon=True).start()
        return self._show

    def _show(self, event: Event) -> None:
        self._t, self._heard = event["t"], time.monotonic()
        match event["event"]:
            case "point":
                index = event["index"]
                self._due, self._doing = self._t + self._plan.duration - self._plan.starts.get(index, 0.0), ""
                left = "" if self._live else f" ({clock_time(self._due - self._t)} left)"
                self._write(f"[{index + 1}/{self._total}] {self._name(index)}{left}")
            case "identified" if event["reply"]:
                self._write(f"{event['name']}: {event['reply']}")
            case "wait":
                self._doing, self._wait_ends = event["why"], self._t + event["seconds"]
                if not self._live and event["seconds"] >= 60:
                    self._write(f"  {event['why']} for {clock_time(event['seconds'])}")
            case "note" if "unit" in event["facts"]:
                self._unit, self._count = event["facts"]["unit"], 0
            case "reading" if self._live:
                self._count += 1
                self._doing = f"{event['label']}, reading {self._count}: {format_si(event['value'], self._unit, 8)}"
            case "series" if "mean" in event:
                self._write(f"  {event['labels'][0]}: {format_si(event['mean'], event['unit'], 8)}")
            case "action" if self._virtual:
                self._write(f"  simulated operator: {event['text']}", *(f"    {line}" for line in event["detail"]))
            case "action":
                self._prompting = True
                self._write("")
            case "answer":
                self._prompting = False
            case "retry":
                self._write(f"  {event['error']} Starting this point again (try {event['attempt']}).")
            case "warning" | "notice":
                self._write(f"  {event['text']}")
            case "done" if "failed" in event:
                self._write(f"  {event['failed']}")

    def _write(self, *lines: str, status: bool = False) -> None:
        """Lines go above the live one. A lone empty line only clears it."""
        if sys.stderr is None or not self._lock.acquire(timeout=1):
            return
        try:
            if status and (self._prompting or self._over.is_set()):
                return
            clear = f"\r{' ' * self._shown}\r" if self._shown else ""
            sys.stderr.write(clear + "".join(printable(line) + "\n" * (not status) for line in lines if line))
            sys.stderr.flush()
            self._shown = len(lines[0]) if status else 0
        finally:
            self._lock.release()

    def _tick(self) -> None:
        with suppress(OSError):
            while not self._over.wait(_TICK):
                now = self._t + (0.0 if self._virtual else time.monotonic() - self._heard)
                doing = f"{self._doing} {clock_time(self._wait_ends - now)}" if self._wait_ends > now else self._doing
                line = f"  {doing or 'working'} | {clock_time(self._due - now)} left"
                self._write(line[: shutil.get_terminal_size().columns - 1], status=True)

"""The one stream of events, to which the journal, the evaluation and the display subscribe."""

import threading
from collections.abc import Callable, Sequence
from typing import Protocol

from calexec.record.journal import Event
from calexec_drivers.link import Halted
from calexec_drivers.roles import Clock

Subscriber = Callable[[Event], None]


class Emit(Protocol):
    def __call__(self, event: str, /, **data: object) -> None: ...


class Events:
    def __init__(
        self, clock: Clock, records: Sequence[Subscriber], display: Subscriber | None = None, elapsed: float = 0.0
    ) -> None:
        self._clock = clock
        self._zero = clock.now() - elapsed
        self._records = records
        self._display = display
        self._lock = threading.RLock()
        self.halted = False

    def emit(self, event: str, /, **data: object) -> None:
        """For the sequence, which ends here once the run is halted."""
        with self._lock:
            if self.halted:
                raise Halted
            line = self.record(event, **data)
        self.show(line)  # outside the lock, as a terminal can block

    def show(self, line: Event) -> None:
        if self._display:
            self._display(line)

    def record(self, event: str, /, **data: object) -> Event:
        line = {"event": event, "t": round(self._clock.now() - self._zero, 4), **data}
        with self._lock:
            for subscriber in self._records:
                subscriber(line)
        return line

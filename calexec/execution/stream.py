"""The one stream of events, to which the journal, the evaluation and the display subscribe."""

import threading
from collections.abc import Sequence

from calexec.events import Event, Subscriber
from calexec_drivers.roles import Clock
from calexec_drivers.transport.link import Halted


class EventStream:
    def __init__(
        self, clock: Clock, records: Sequence[Subscriber], display: Subscriber | None = None, elapsed: float = 0.0
    ) -> None:
        self._clock = clock
        self._zero = clock.now() - elapsed
        self._records = records
        self._display = display
        self._lock = threading.RLock()
        self.halted = False

    def emit(self, event: Event) -> None:
        """Record and show an event of the sequence. That ends here once the run is halted."""
        with self._lock:
            if self.halted:
                raise Halted
            self.record(event)
        self.show(event)  # outside the lock, as a terminal can block

    def show(self, event: Event) -> None:
        if self._display:
            self._display(event)

    def record(self, event: Event) -> None:
        event.t = round(self._clock.now() - self._zero, 4)
        with self._lock:
            for subscriber in self._records:
                subscriber(event)

"""Simulated time, in which a wait costs nothing."""

import time


class VirtualClock:
    def __init__(self) -> None:
        self._skipped = 0.0
        self._started: float | None = None

    def now(self) -> float:
        return self._skipped if self._started is None else self._skipped + time.monotonic() - self._started

    def sleep(self, seconds: float) -> None:
        self._skipped += max(seconds, 0.0)

    def skip_to(self, moment: float) -> None:
        if self._started is None:
            self._skipped = max(self._skipped, moment)  # exactly, so that what was due then is due now
        else:
            self.sleep(moment - self.now())

    def follow_real_time(self) -> None:
        """For clients in other processes, whose waits it cannot see."""
        if self._started is None:
            self._started = time.monotonic()

"""Real time, with waits that end when the run is halted."""

import threading
import time

from calexec_drivers.transport.link import Halted


class RealClock:
    def __init__(self) -> None:
        self._halted = threading.Event()

    def now(self) -> float:
        return time.monotonic()

    def sleep(self, seconds: float) -> None:
        if self._halted.wait(max(seconds, 0)):
            raise Halted

    def halt(self) -> None:
        self._halted.set()

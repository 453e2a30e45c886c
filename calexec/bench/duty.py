"""A part that may carry a high current only for a while: it gets its rest, and the current goes off in time."""

import logging
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress

from calexec.budget.rounding import format_si
from calexec.errors import Command, PointFailed
from calexec.files.models.bench import Bench, Duty
from calexec.phrase import Phrase
from calexec_drivers.errors import InstrumentError
from calexec_drivers.roles import Clock


class DutyWatch:
    """`cut_off` stops the current of every source that takes commands. It may be called while a prompt waits."""

    def __init__(self, bench: Bench, clock: Clock, cut_off: Callable[[], None]) -> None:
        self.duties: dict[str, Duty] = {name: duty for name in bench.part_names if (duty := bench[name].limits.duty)}
        self._clock, self._cut_off = clock, cut_off
        self._ends: dict[str, float] = {}  # on the clock, of each part that is loaded now
        self._rested: dict[str, float] = {}  # when each that was loaded may be so again
        self._paused_at: float | None = None
        self._last_check = 0.0
        self._switching_off = False

    def rest_needed(self, carrying: Mapping[str, bool]) -> float:
        """The seconds before these parts may carry a current, which for some is a high one."""
        starting = [name for name in carrying if name not in self._ends]
        ready = [self._rested[name] for name in starting if name in self._rested]
        if self._paused_at is not None:
            ready += [self._paused_at + self.duties[name].rest for name in starting if carrying[name]]
        return max(ready, default=0.0) - self._clock.now() if ready else 0.0

    def loaded_until(self, time: float) -> None:
        """Any part may have been, before a pause of the run."""
        self._paused_at = time

    def follow(self, carrying: Mapping[str, bool]) -> None:
        loaded = [name for name, is_high in carrying.items() if is_high]
        now = self._last_check = self._clock.now()
        for name in [name for name in self._ends if name not in loaded]:
            del self._ends[name]
            self._rested[name] = now + self.duties[name].rest
        for name in loaded:
            self._ends.setdefault(name, now + self.duties[name].at_most)

    def overrun(self, seconds: float | None = None) -> PointFailed | None:
        """Why something that takes so long must not begin. None stands for the time since the last call."""
        now = self._clock.now()
        seconds, self._last_check = now - self._last_check if seconds is None else seconds, now + (seconds or 0.0)
        name = next((name for name, end in self._ends.items() if now + seconds > end), None)
        if name is None:
            return None
        return PointFailed(Phrase("{}. Take fewer readings, or settle for less.", self._limit(name)))

    @contextmanager
    def while_asking(self) -> Iterator[None]:
        """Nobody may answer. The current then goes off when its time is up, and the point begins again."""
        if not self._ends or self._switching_off:
            yield
            return
        name, ran_out = min(self._ends, key=self._ends.__getitem__), threading.Event()

        def time_is_up() -> None:
            ran_out.set()
            with suppress(InstrumentError):  # the point ends with every output off, or the run does
                self._cut_off()
            logging.getLogger("calexec").warning(
                f"TIME IS UP: {self._limit(name)}. Switch off any source that is set by hand, and press Enter."
            )

        timer = threading.Timer(max(self._ends[name] - self._clock.now(), 0.0), time_is_up)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()
            self._last_check = self._clock.now()
        if ran_out.is_set():
            raise Command("retry", self._limit(name), after_trouble=True)

    @contextmanager
    def switching_off(self) -> Iterator[None]:
        """However long a person takes to confirm that, nothing is begun again for it."""
        self._switching_off = True
        try:
            yield
        finally:
            self._switching_off = False

    def _limit(self, name: str) -> Phrase:
        duty = self.duties[name]
        return Phrase("{} may carry more than {} for {:g} s only", name, format_si(duty.above, "A"), duty.at_most)

"""The sequence runs in a thread of its own, so that this one can answer a signal even while a read is blocked."""

import select
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack
from types import TracebackType
from typing import Self

from calexec.errors import Stop
from calexec.phrase import Phrase
from calexec.safety.shutdown import RUN, shutdown_held

# Ctrl-Z is among them because a suspended run would leave its sources on.
_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGTSTP", "SIGBREAK")
_POLL = 0.05
_SHUTDOWN = -1  # Windows has no signal for it


class Signalled(Exception):
    def __init__(self, number: int) -> None:
        if number == _SHUTDOWN:
            super().__init__(Phrase("Stopped by a shutdown, a log-off or a closed console."))
        else:
            super().__init__(Phrase("Stopped by {}.", signal.Signals(number).name))
        self.number = signal.SIGTERM if number == _SHUTDOWN else number


class Supervisor:
    """While it is entered, a signal is only noted. So a second Ctrl-C cannot cut the teardown short."""

    def __init__(self) -> None:
        self._signal: int | None = None
        self._worker: threading.Thread | None = None
        self._entered = ExitStack()

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            on_this_system = [getattr(signal, name) for name in _SIGNALS if hasattr(signal, name)]
            for number in on_this_system:
                former = signal.signal(number, self._note)
                self._entered.callback(signal.signal, number, signal.SIG_DFL if former is None else former)
        self._entered.enter_context(shutdown_held(RUN, lambda: self._note(_SHUTDOWN, None)))
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._entered.close()

    @property
    def busy(self) -> bool:
        """Whether the work was left behind, or a signal has come."""
        return bool(self._signal or (self._worker and self._worker.is_alive()))

    def _note(self, number: int, frame: object) -> None:
        self._signal = self._signal or number

    def run(self, work: Callable[[], object], watch: Callable[[], str | None] = lambda: None) -> BaseException | None:
        """Return what ended the work early. After a signal, or a reason from `watch`, it must still be halted."""
        raised: list[BaseException] = []

        def guarded() -> None:
            try:
                work()
            except BaseException as error:
                raised.append(error)

        worker = self._worker = threading.Thread(target=guarded, daemon=True)
        if not self._signal:
            worker.start()
        while worker.is_alive() and not self._signal:
            if reason := watch():
                worker.join(_POLL)  # a closed terminal's SIGHUP may be just behind
                raised.insert(0, Stop(reason))
                break
            worker.join(_POLL)
        ran_to_its_end = worker.ident is not None and not worker.is_alive() and not raised
        if self._signal and not ran_to_its_end:
            return Signalled(self._signal)
        return raised[0] if raised else None


def output_closed() -> bool:
    """Whether stdout or stderr has lost its reader. Windows has no poll: there the next line of progress fails."""
    if sys.platform == "win32":
        return False
    poll = select.poll()
    for descriptor in (1, 2):
        poll.register(descriptor, 0)
    return any(flags & (select.POLLERR | select.POLLHUP) for _, flags in poll.poll(0))

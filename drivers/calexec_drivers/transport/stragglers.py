"""Connections given up with a command on its way. It may yet arrive, behind whatever a new connection sends."""

import threading
import time
from collections.abc import Callable

import pyvisa

from calexec_drivers.roles import Clock
from calexec_drivers.transport.diagnosis import unanswered
from calexec_drivers.transport.session import Farewell, Transport

_HOLD, _PAUSE = 1.0, 2.0
_LONGEST_CALL = 5.0
_LIFETIME = 1000.0  # s: longer than TCP goes on sending a segment again


class Straggler:
    """Keeps such a connection open until its peer has answered for it, or has hung up."""

    def __init__(self, session: Transport, farewell: Farewell, clock: Clock, on_arrival: Callable[[], None]) -> None:
        self.command = session.in_transit
        self._session, self._farewell, self._on_arrival = session, farewell, on_arrival
        self._clock, self._since = clock, clock.now()
        self._settled = False
        self._chasing = threading.Lock()

    @property
    def pending(self) -> bool:
        return not self._settled and self._clock.now() - self._since < _LIFETIME

    def follow(self, earlier: list["Straggler"]) -> None:
        """Until it is settled: an instrument may take no new connection while this one is open."""
        self.chase()
        while self.pending:
            time.sleep(_PAUSE)
            if not any(each.pending for each in earlier):  # or together they would keep the bus busy
                self.chase()
        if not self._settled:
            self._session.close()

    def chase(self) -> None:
        """One try, after the call that is still in the connection. Nothing, if another try is under way."""
        if not self._chasing.acquire(blocking=False):
            return
        try:
            if not self._settled and self._session.busy.acquire(timeout=_LONGEST_CALL) and self._fence():
                self._settled = True
                self._session.close()
        finally:
            self._chasing.release()

    def _fence(self) -> bool:
        try:
            self._session.fence(self._farewell, _HOLD)
            self._on_arrival()
        except Exception as error:
            return not unanswered(error)
        finally:
            self._session.busy.release()
        return True


def stragglers(manager: pyvisa.ResourceManager, where: str) -> list[Straggler]:
    """Kept with the VISA library, so that every link to that instrument knows of them, and none outlives a twin."""
    known: dict[str, list[Straggler]] = vars(manager).setdefault("calexec_stragglers", {})
    return known.setdefault(where, [])

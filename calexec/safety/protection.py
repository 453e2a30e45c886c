"""A bench is made safe around some work: watched while it goes on, and switched off however it ends."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from calexec.phrase import Phrase
from calexec.safety.awake import awake
from calexec.safety.clock import RealClock
from calexec.safety.guardian import guarded
from calexec.safety.locks import stop_asked
from calexec.safety.supervisor import Supervisor, output_closed
from calexec.safety.switch_off import Bus, Target, make_safe
from calexec_drivers.errors import WrongInstrument


@dataclass(frozen=True)
class GuardianOrders:
    """What the guardian needs besides the instruments, should this process die."""

    visa: str | None
    bus_log: Path
    simulated: bool
    warn: Callable[[str], None]
    on_finish: Sequence[str] = ()


@dataclass(frozen=True)
class Aftermath:
    cause: BaseException | None  # what ended the work early
    unconfirmed: dict[str, Exception]  # each source or switch that could not be confirmed off, and why


class Protection:
    def __init__(self, bus: Bus, supervisor: Supervisor, for_the_guardian: dict[str, Exception]) -> None:
        self._bus, self._supervisor, self._for_the_guardian = bus, supervisor, for_the_guardian

    def run(
        self,
        work: Callable[[], object],
        targets: Collection[Target],
        halt: Callable[[], None],
        answered: Collection[str],
        watch: Callable[[], str | None] = lambda: None,
    ) -> Aftermath:
        """Do the work, and then switch the targets off.

        `halt` must keep the work from sending anything more. `answered` is filled by the work, with the instruments
        that proved to be what the bench says. `watch` is called all the while, and may give a reason to stop.
        """
        bus = self._bus
        told_to_stop = stop_asked(() if bus.virtual else {target.key for target in targets})

        def reason_to_stop() -> str | None:
            if output_closed():
                return Phrase("The terminal or pipe was closed.")
            if told_to_stop():
                return Phrase("Stopped by {}.", "`calexec safe`")
            return watch()

        try:
            cause = self._supervisor.run(work, reason_to_stop)
        finally:
            # First nothing more may go out from the work. Then everything is switched off, over fresh links.
            halt()
            if isinstance(bus.clock, RealClock):
                bus.clock.halt()
                bus = replace(bus, clock=RealClock())
            unknown = {target.name for target in targets if target.name not in answered}
            unconfirmed = make_safe(targets, bus, unknown)
        return Aftermath(cause, unconfirmed)

    def keep_trying(self, sources: Iterable[tuple[str, Exception]]) -> None:
        """The guardian goes on switching these off, each named with why it may be on. A stranger is left alone."""
        self._for_the_guardian.update((name, why) for name, why in sources if not isinstance(why, WrongInstrument))


@contextmanager
def protected(
    targets: Sequence[Target], bus: Bus, supervisor: Supervisor, orders: GuardianOrders
) -> Iterator[Protection]:
    """On a real bus, the computer stays awake and a guardian stands by. Raises Refused if that does not start."""
    with ExitStack() as stack:
        for_the_guardian: dict[str, Exception] = {}
        if not bus.virtual:
            stack.enter_context(awake())
            guardian = guarded(targets, orders.visa, orders.bus_log, orders.on_finish, orders.simulated, orders.warn)
            for_the_guardian = stack.enter_context(guardian)
        yield Protection(bus, supervisor, for_the_guardian)

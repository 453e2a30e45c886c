"""One sitting of a run, first or resumed: locks, guardian, sequence, outputs off, and the record."""

import getpass
import os
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import partial
from pathlib import Path

from calexec.engine.awake import awake
from calexec.engine.clock import RealClock
from calexec.engine.errors import Refused, Stop
from calexec.engine.events import Events, Subscriber
from calexec.engine.guardian import guarded
from calexec.engine.hands import tell_hands
from calexec.engine.locks import claim
from calexec.engine.operator import at_terminal, nobody, simulated
from calexec.engine.program import Program
from calexec.engine.recollection import Recollection
from calexec.engine.rig import build_sequencer, build_twin
from calexec.engine.safety import Bus, make_safe
from calexec.engine.sequencer import Sequencer
from calexec.engine.station import targets
from calexec.engine.step import Task
from calexec.engine.supervisor import Signalled, Supervisor
from calexec.engine.twin import Twin
from calexec.record.folder import BUS_LOG
from calexec.record.journal import Event
from calexec.record.run import Status
from calexec_drivers.errors import InstrumentError
from calexec_drivers.link import open_manager
from calexec_drivers.roles import Clock


@dataclass
class Ending:
    status: Status
    message: str | None = None
    code: int = 0  # as the process's exit code, before any verdict
    unsafe: list[str] = field(default_factory=list)  # for each source that is not confirmed off, why


def now() -> datetime:
    return datetime.now().astimezone()


@contextmanager
def instruments_held(program: Program, waiting: Callable[[str], None] | None) -> Iterator[None]:
    user = "an unknown user"
    with suppress(OSError, KeyError):
        user = getpass.getuser()
    owner = f"'{program.settings.title}' (process {os.getpid()} of {user}, since {now():%Y-%m-%d %H:%M})"
    used = {name: target.key for name, target in targets(program.bench).items() if name in program.roles}
    with claim(used, owner, waiting):
        yield


class Sitting:
    def __init__(self, record: Recollection, unattended: bool, display: Subscriber | None) -> None:
        self.twin: Twin | None = None
        self._record, self._program = record, record.program
        self._unattended, self._display = unattended, display
        self._begun = False
        self._failed_point: str | None = None

    def run(self, opening: Event, tasks: Sequence[Task], inspect: bool, supervisor: Supervisor) -> Ending:
        record, bench = self._record, self._program.bench
        folder = record.journal.path.parent
        with ExitStack() as stack:
            clock: Clock = RealClock()
            elapsed = max(record.elapsed, (now() - record.started).total_seconds())
            if record.head["twin"]:
                self.twin = stack.enter_context(
                    closing(build_twin(self._program, "demo", record.head["seed"], date.today()))
                )
                clock, elapsed = self.twin.clock, record.elapsed
            events = Events(clock, [record.journal.append, record], self._display, elapsed)
            record.journal.open()
            stack.callback(record.journal.close)
            events.record(opening["event"], **{key: opening[key] for key in opening if key not in ("event", "t")})
            try:
                log = stack.enter_context(_bus_log(folder / BUS_LOG, clock, elapsed, buffered=bool(self.twin)))
                bus = Bus(self.twin.manager if self.twin else open_manager(bench.visa), clock, log, bool(self.twin))
                if not self.twin:
                    outputs = [t for t in targets(bench).values() if t.has_output and t.name in self._program.roles]
                    stack.enter_context(awake())
                    stack.enter_context(guarded(outputs, bench.visa, folder.resolve(), bench.on_finish))
            except (Refused, InstrumentError) as error:
                ending = Ending("error", str(error), 2)
            else:
                ending = self._sit(bus, events, tasks, inspect, supervisor)
            self._close(events, ending)
        return ending

    def _sit(self, bus: Bus, events: Events, tasks: Sequence[Task], inspect: bool, supervisor: Supervisor) -> Ending:
        person = nobody if self._unattended else simulated if self.twin else at_terminal
        address = self._program.bench.simulation.operator
        hands = partial(tell_hands, address) if address else None
        sequencer = build_sequencer(self._record.evaluation, bus, events, person, self.twin, hands)
        station, desk = sequencer.session.station, sequencer.session.desk
        try:
            cause = supervisor.run(lambda: self._sequence(sequencer, bus, tasks, inspect))
        finally:
            # First nothing more may go out from the sequence; then everything is switched off over fresh links.
            events.halted = True
            station.halt()
            if isinstance(bus.clock, RealClock):
                bus.clock.halt()
                bus = Bus(bus.manager, RealClock(), bus.log)
            unconfirmed = make_safe(station.answered, bus)
        if station.left_on_by_hand() and (self.twin or not isinstance(cause, Signalled)):
            desk.emit = partial(_quietly, events)
            for source in station.left_on_by_hand():
                source.standby() if self.twin else supervisor.run(source.standby)
        for source in station.left_on_by_hand():
            unconfirmed[source.name] = f"{source.name} is worked by hand, and nobody confirmed that it is off."

        ending = self._ending(cause)
        for name, why in unconfirmed.items():
            if station.roles[name] == "source":
                ending.unsafe.append(why)
            else:
                _quietly(events, "notice", text=f"The switch could not be confirmed open. {why}")
        if ending.unsafe:
            ending.status = "error" if ending.status == "completed" else ending.status
            ending.message = " ".join(
                filter(None, [ending.message, "An output could NOT be confirmed off.", *ending.unsafe])
            )
            ending.code = 4
        return ending

    def _sequence(self, sequencer: Sequencer, bus: Bus, tasks: Sequence[Task], inspect: bool) -> None:
        session = sequencer.session
        before = dict(self._record.identities)
        if not self.twin:
            self._secure_the_rest(bus, session.emit)
        sequencer.begin(inspect, before)
        self._begun = True
        self._failed_point = sequencer.run(tasks)

    def _secure_the_rest(self, bus: Bus, emit: Callable[..., None]) -> None:
        """The bench's other outputs go off too, unless another run is using them."""
        with ExitStack() as held:
            free, on_bus = [], targets(self._program.bench)
            ours = {target.key for name, target in on_bus.items() if name in self._program.roles}
            for name, target in on_bus.items():
                if target.has_output and name not in self._program.roles:
                    with suppress(Refused):
                        if target.key not in ours:
                            held.enter_context(claim({name: target.key}, "a run that is making its bench safe"))
                            ours.add(target.key)
                        free.append(target)
            for why in make_safe(free, bus, identify=True).values():
                emit("notice", text=f"Not used by this procedure, and not confirmed off: {why}")

    def _ending(self, cause: BaseException | None) -> Ending:
        match cause:
            case None:
                return Ending("interrupted", self._failed_point) if self._failed_point else Ending("completed")
            case Signalled():
                return Ending("interrupted", str(cause), 128 + cause.number)
            case Refused():
                return Ending("error", str(cause), 2)
            case InstrumentError():
                return Ending("error", str(cause), 3 if self._begun else 2)
            case Stop():
                return Ending("error", str(cause), 3)
            case OSError():
                return Ending("error", f"The run could not go on writing: {cause}. Mend that, then resume it.", 3)
        with suppress(OSError):
            path = self._record.journal.path.with_name("traceback.txt")
            path.write_text("".join(traceback.format_exception(cause)), encoding="utf-8")
        return Ending("error", f"A fault in calexec or a plug-in: {cause!r}. The run folder has the traceback.", 3)

    def _close(self, events: Events, ending: Ending) -> None:
        end = {"status": ending.status, "message": ending.message, "time": now().isoformat(timespec="seconds")}
        try:
            events.record("ended", **end, safe=not ending.unsafe)
        except OSError as error:
            if ending.code == 0:
                ending.status, ending.message, ending.code = "error", f"The journal could not be closed: {error}", 3
            self._record(
                {"event": "ended", "t": self._record.elapsed, **end, "status": ending.status, "message": ending.message}
            )


def _quietly(events: Events, event: str, /, **data: object) -> None:
    """After the halt, when a full disk or a closed terminal must not get in the way."""
    with suppress(OSError):
        events.show(events.record(event, **data))


@contextmanager
def _bus_log(path: Path, clock: Clock, elapsed: float, buffered: bool) -> Iterator[Callable[[str, str, str], None]]:
    zero = clock.now() - elapsed
    file = path.open("ab", buffering=-1 if buffered else 0)

    def log(name: str, mark: str, text: str) -> None:
        try:
            file.write(f"{clock.now() - zero:10.3f} {name} {mark} {text}\n".encode())
        except (OSError, ValueError):
            return  # a full disk must not keep a command from an instrument; the journal reports it

    try:
        yield log
    finally:
        with suppress(OSError):
            file.close()

"""A run from its start or resumption to its end: locks, guardian, sequence, outputs off, and the record."""

import getpass
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial
from pathlib import Path

from calexec.bench.session import Session
from calexec.bench.station import Station, targets
from calexec.errors import LeftOn, OperatorStop, Refused
from calexec.evaluation.evaluation import Evaluation
from calexec.events import (
    Emit,
    Ended,
    Event,
    Notice,
    PointStopped,
    Resumed,
    Started,
    Subscriber,
    now,
    timestamp,
    to_line,
)
from calexec.execution.ambient_watch import AmbientWatch
from calexec.execution.ending import REFUSED, STOPPED, Ending, ending_by
from calexec.execution.rig import build_session, build_twin
from calexec.execution.sequencer import Sequencer
from calexec.execution.steering import Steering
from calexec.execution.stream import EventStream
from calexec.operator.operators import Operator
from calexec.operator.remote import tell_remote_operator
from calexec.phrase import as_reason
from calexec.program.program import Program
from calexec.program.step import Task
from calexec.record.folder import BUS_LOG
from calexec.record.record import Record
from calexec.report.content.plan import Plan
from calexec.safety.clock import RealClock
from calexec.safety.locks import claim
from calexec.safety.protection import GuardianOrders, Protection, protected
from calexec.safety.supervisor import Supervisor
from calexec.safety.switch_off import Bus, Target, make_safe
from calexec.twin.twin import Twin
from calexec_drivers.errors import InstrumentError, LinkError, WrongInstrument
from calexec_drivers.roles import Clock
from calexec_drivers.transport.link import open_manager


def login_name() -> str:
    with suppress(OSError, KeyError):
        return getpass.getuser()
    return "an unknown user"


@contextmanager
def instruments_held(program: Program, waiting: Callable[[str], None] | None) -> Iterator[None]:
    owner = f"'{program.settings.title}' (process {os.getpid()} of {login_name()}, since {now():%Y-%m-%d %H:%M})"
    with claim({name: target.key for name, target in _used(program).items()}, owner, waiting):
        yield


def _used(program: Program) -> dict[str, Target]:
    return {name: target for name, target in targets(program.bench).items() if name in program.roles}


@dataclass(frozen=True)
class Assignment:
    """One segment of a run, once preflight has passed it."""

    opening: Started | Resumed
    program: Program  # with only the instruments and the items that it needs
    tasks: Sequence[Task]
    plan: Plan
    ambient: AmbientWatch
    operator: Operator
    inspect: bool = True  # whether the item's inspection is still to be asked for


class Runner:
    """Runs tasks on real or simulated instruments, and switches everything off however that ends."""

    def __init__(self, record: Record, evaluation: Evaluation, assignment: Assignment) -> None:
        self.twin: Twin | None = None
        self.session: Session | None = None
        self._record, self._evaluation, self._fold = record, evaluation, evaluation.fold
        self._assignment, self._program, self._ambient = assignment, assignment.program, assignment.ambient
        self._found_safe = self._fold.left_safe
        self._begun = False
        self._failed_point: str | None = None

    def run(self, supervisor: Supervisor, display: Subscriber | None) -> Ending:
        record, bench = self._record, self._program.bench
        with ExitStack() as stack:
            clock: Clock = RealClock()
            elapsed = self._fold.segments[-1].elapsed if self._fold.segments else 0.0
            if record.head.twin:
                self.twin = build_twin(self._ambient.program, "demo", record.head.seed, date.today())
                stack.callback(self.twin.close)
                clock = self.twin.clock
            else:
                elapsed = max(elapsed, (now() - datetime.fromisoformat(record.head.time)).total_seconds())
            events = EventStream(clock, [self._to_journal, self._evaluation, self._ambient], display, elapsed)
            record.journal.open()
            stack.callback(record.journal.close)
            events.record(self._assignment.opening)
            try:
                log = stack.enter_context(_bus_log(record.folder / BUS_LOG, clock, elapsed, buffered=bool(self.twin)))
                bus = Bus(self.twin.manager if self.twin else open_manager(bench.visa), clock, log, bool(self.twin))
                orders = GuardianOrders(
                    bench.visa,
                    record.folder.resolve() / BUS_LOG,
                    record.head.simulated,
                    lambda text: _quietly(events, Notice(text)),
                    bench.on_finish,
                )
                protection = stack.enter_context(protected([*_used(self._program).values()], bus, supervisor, orders))
            except (Refused, InstrumentError) as error:
                ending = Ending("error", as_reason(str(error)), REFUSED, safe=self._found_safe)
            else:
                ending = self._execute(bus, events, protection, supervisor)
            self._close(events, ending)
        return ending

    def _to_journal(self, event: Event) -> None:
        self._record.journal.append(to_line(event))

    def _execute(self, bus: Bus, events: EventStream, protection: Protection, supervisor: Supervisor) -> Ending:
        session = self.session = self._session(bus, events)
        station = session.station

        def watch() -> str | None:
            if self._assignment.operator.asks_for_pause():
                session.prompter.pause_wanted = True
            return self._ambient.fault

        def halt() -> None:
            events.halted = True
            station.halt()

        work = partial(self._sequence, session, bus, events)
        aftermath = protection.run(work, station.targets.values(), halt, station.answered, watch)
        cause = aftermath.cause
        if isinstance(cause, OperatorStop) and self._begun and self._fold.in_hand.series:
            _quietly(events, PointStopped(self._fold.in_hand.task))
        if cause:
            ending = ending_by(cause, self._begun, self._record.folder)
        else:
            ending = Ending("interrupted", self._failed_point) if self._failed_point else Ending("completed")

        maybe_on = self._sources_maybe_on(station, aftermath.unconfirmed, ending, events)
        protection.keep_trying(maybe_on.items())
        reasons = [*map(str, maybe_on.values()), *self._switch_off_by_hand(session, events, supervisor)]
        if reasons or isinstance(cause, LeftOn):
            ending.alarm(reasons or ["It is not used by this procedure."])
        self._ambient.end()
        if self._ambient.fault and ending.status == "completed":
            return Ending("error", self._ambient.fault, STOPPED, safe=ending.safe)
        return ending

    def _session(self, bus: Bus, events: EventStream) -> Session:
        address, opening = self._program.bench.simulation.operator, self._assignment.opening
        simulated_hands = partial(tell_remote_operator, address) if address else None
        session = build_session(self._program, bus, events, self._assignment.operator, self.twin, simulated_hands)
        who = opening.who if isinstance(opening, Resumed) else None
        session.prompter.who = who or self._program.job.operator or login_name()
        return session

    def _sources_maybe_on(
        self, station: Station, unconfirmed: dict[str, Exception], ending: Ending, events: EventStream
    ) -> dict[str, Exception]:
        """The sources that call for an alarm. It also notes in `ending` whether all are confirmed off."""
        sources = {name: why for name, why in unconfirmed.items() if station.roles[name] == "source"}
        ending.safe = not sources
        # A source that was never reached refuses the run, and is a danger only if the run was stopped with it on.
        if ending.code == REFUSED and self._found_safe:
            sources = {name: why for name, why in sources.items() if name in station.answered}
        for name, why in unconfirmed.items():
            if name in sources:
                _quietly(events, Notice(f"DANGER, NOT CONFIRMED OFF: {why}"))
            elif name in station.answered:
                _quietly(events, Notice(f"The switch could not be confirmed open. {why}"))
        return sources

    def _switch_off_by_hand(self, session: Session, events: EventStream, supervisor: Supervisor) -> list[str]:
        """Return why, for each that may still be on."""
        session.prompter.emit, session.prompter.steerable = partial(_quietly, events), False
        for source in session.station.left_on_by_hand():
            if self.twin:
                source.standby()
            elif not supervisor.busy:  # otherwise the halted sequence may be waiting for the same line of input
                supervisor.run(source.standby)
        still_on = session.station.left_on_by_hand()
        return [f"{source.name} is worked by hand, and nobody confirmed that it is off." for source in still_on]

    def _sequence(self, session: Session, bus: Bus, events: EventStream) -> None:
        sequencer = Sequencer(self._program, session, self._evaluation, self._assignment.plan.room)
        session.station.start(session.emit, dict(self._fold.identities))
        self._secure_the_rest(bus, session.emit)
        self._ambient.begin(partial(_quietly, events))
        sequencer.begin(self._assignment.inspect)
        self._begun = True
        self._failed_point = Steering(sequencer).run(self._assignment.tasks)

    def _secure_the_rest(self, bus: Bus, emit: Emit) -> None:
        """The bench's other outputs go off too, unless another run is using them."""
        if self.twin:
            return
        with ExitStack() as held:
            free, ours = {}, {target.key for target in _used(self._program).values()}
            for name, target in targets(self._program.bench).items():
                if not target.has_output or name in self._program.roles:
                    continue
                if target.key not in ours:
                    try:
                        held.enter_context(claim({name: target.key}, "a run that is making its bench safe"))
                    except Refused:
                        continue
                    ours.add(target.key)
                free[name] = target
            for name, why in make_safe(free.values(), bus, unknown=free, outlast=0.0).items():
                stays_on = free[name].role == "source" and not isinstance(why, LinkError | WrongInstrument)
                if stays_on:
                    raise LeftOn(str(why))
                emit(Notice(f"Not used by this procedure, and not confirmed off: {why}"))

    def _close(self, events: EventStream, ending: Ending) -> None:
        def end() -> Ended:
            return Ended(ending.status, ending.message, timestamp(), ending.safe, t=self._fold.segments[-1].elapsed)

        try:
            events.record(end())
        except OSError as error:
            if ending.code == 0:
                ending.status, ending.code = "error", STOPPED
                ending.message = as_reason(f"The journal could not be closed: {error}")
            self._evaluation(end())


def _quietly(events: EventStream, event: Event) -> None:
    """After the halt, when a full disk or a closed terminal must not get in the way."""
    with suppress(OSError):
        events.record(event)
        events.show(event)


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

"""A run from its start or resumption to its end: locks, guardian, sequence, outputs off, and the record."""

import getpass
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from calexec.bench.session import Session
from calexec.bench.station import targets
from calexec.errors import LeftOn, OperatorStop, Refused
from calexec.evaluation.run_builder import RunBuilder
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
from calexec.execution.rig import build_sequencer, build_twin
from calexec.execution.sequencer import Sequencer
from calexec.execution.steering import Steering
from calexec.execution.stream import EventStream
from calexec.operator.operators import Operator
from calexec.operator.remote import tell_remote_operator
from calexec.phrase import Phrase, as_reason
from calexec.program.program import Program
from calexec.program.step import Task
from calexec.record.folder import BUS_LOG
from calexec.safety.awake import awake
from calexec.safety.clock import RealClock
from calexec.safety.guardian import guarded
from calexec.safety.locks import claim, stop_asked
from calexec.safety.supervisor import Supervisor, output_closed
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


class Runner:
    """Runs tasks on real or simulated instruments, and switches everything off however that ends."""

    def __init__(
        self,
        record: RunBuilder,
        program: Program,
        ambient: AmbientWatch,
        operator: Operator,
        display: Subscriber | None,
    ) -> None:
        self.twin: Twin | None = None
        self.session: Session | None = None
        self._record, self._program, self._folder = record, program, record.journal.path.parent
        self._ambient, self._operator, self._display = ambient, operator, display
        self._found_safe = record.left_safe
        self._begun = False
        self._failed_point: str | None = None

    def run(self, opening: Started | Resumed, tasks: Sequence[Task], inspect: bool, supervisor: Supervisor) -> Ending:
        record, bench = self._record, self._program.bench
        who = opening.who if isinstance(opening, Resumed) else None
        self._who = who or self._program.job.operator or login_name()
        with ExitStack() as stack:
            clock: Clock = RealClock()
            elapsed = max(record.elapsed, (now() - record.started).total_seconds())
            if record.head.twin:
                self.twin = build_twin(self._ambient.program, "demo", record.head.seed, date.today())
                stack.callback(self.twin.close)
                clock, elapsed = self.twin.clock, record.elapsed
            events = EventStream(
                clock,
                [lambda event: record.journal.append(to_line(event)), record, self._ambient],
                self._display,
                elapsed,
            )
            record.journal.open()
            stack.callback(record.journal.close)
            events.record(opening)
            left_on: dict[str, Exception] = {}
            try:
                log = stack.enter_context(_bus_log(self._folder / BUS_LOG, clock, elapsed, buffered=bool(self.twin)))
                bus = Bus(self.twin.manager if self.twin else open_manager(bench.visa), clock, log, bool(self.twin))
                if not self.twin:
                    stack.enter_context(awake())
                    guardian = guarded(
                        list(_used(self._program).values()),
                        bench.visa,
                        self._folder.resolve() / BUS_LOG,
                        bench.on_finish,
                        record.head.simulated,
                        warn=lambda text: _quietly(events, Notice(text)),
                    )
                    left_on = stack.enter_context(guardian)
            except (Refused, InstrumentError) as error:
                ending = Ending("error", as_reason(str(error)), REFUSED, safe=self._found_safe)
            else:
                ending = self._execute(bus, events, tasks, inspect, supervisor, left_on)
            self._close(events, ending)
        return ending

    def _execute(
        self,
        bus: Bus,
        events: EventStream,
        tasks: Sequence[Task],
        inspect: bool,
        supervisor: Supervisor,
        left_on: dict[str, Exception],
    ) -> Ending:
        address = self._program.bench.simulation.operator
        simulated_hands = partial(tell_remote_operator, address) if address else None
        sequencer = build_sequencer(
            self._record.evaluation, bus, events, self._operator, self.twin, simulated_hands, self._program.roles
        )
        station, prompter = sequencer.session.station, sequencer.session.prompter
        self.session, prompter.who = sequencer.session, self._who
        told_to_stop = stop_asked(() if self.twin else {target.key for target in station.targets.values()})

        def watch() -> str | None:
            if self._operator.asks_for_pause():
                prompter.pause_wanted = True
            if output_closed():
                return Phrase("The terminal or pipe was closed.")
            return Phrase("Stopped by {}.", "`calexec safe`") if told_to_stop() else self._ambient.fault

        try:
            cause = supervisor.run(lambda: self._sequence(sequencer, bus, events, tasks, inspect), watch)
        finally:
            # First nothing more may go out from the sequence; then everything is switched off over fresh links.
            events.halted = True
            station.halt()
            if isinstance(bus.clock, RealClock):
                bus.clock.halt()
            afresh = bus if bus.virtual else replace(bus, clock=RealClock())
            unconfirmed = make_safe(station.targets.values(), afresh, unknown=station.targets.keys() - station.answered)

        if isinstance(cause, OperatorStop) and self._begun and self._record.evaluation.observed:
            _quietly(events, PointStopped(self._record.task.index))
        if cause:
            ending = ending_by(cause, self._begun, self._folder)
        else:
            ending = Ending("interrupted", self._failed_point) if self._failed_point else Ending("completed")
        sources = {name: why for name, why in unconfirmed.items() if station.roles[name] == "source"}
        ending.safe = not sources
        # A source that was never reached refuses the run, and is a danger only if the run was stopped with it on.
        if ending.code == REFUSED and self._found_safe:
            sources = {name: why for name, why in sources.items() if name in station.answered}
        left_on |= {name: why for name, why in sources.items() if not isinstance(why, WrongInstrument)}
        for name in unconfirmed.keys() & station.answered - sources.keys():
            _quietly(events, Notice(f"The switch could not be confirmed open. {unconfirmed[name]}"))
        for why in sources.values():
            _quietly(events, Notice(f"DANGER, NOT CONFIRMED OFF: {why}"))
        reasons = [*map(str, sources.values()), *self._switch_off_by_hand(sequencer.session, events, supervisor)]
        if reasons or isinstance(cause, LeftOn):
            ending.alarm(reasons or ["It is not used by this procedure."])
        self._ambient.end()
        if self._ambient.fault and ending.status == "completed":
            return Ending("error", self._ambient.fault, STOPPED, safe=ending.safe)
        return ending

    def _switch_off_by_hand(self, session: Session, events: EventStream, supervisor: Supervisor) -> list[str]:
        session.prompter.emit, session.prompter.steerable = partial(_quietly, events), False
        for source in session.station.left_on_by_hand():
            if self.twin:
                source.standby()
            elif not supervisor.busy:  # otherwise the halted sequence may be waiting for the same line of input
                supervisor.run(source.standby)
        return [
            f"{s.name} is worked by hand, and nobody confirmed that it is off."
            for s in session.station.left_on_by_hand()
        ]

    def _sequence(
        self, sequencer: Sequencer, bus: Bus, events: EventStream, tasks: Sequence[Task], inspect: bool
    ) -> None:
        session = sequencer.session
        session.station.start(session.emit, dict(self._record.identities))
        self._secure_the_rest(bus, session.emit)
        self._ambient.begin(partial(_quietly, events))
        sequencer.begin(inspect)
        self._begun = True
        self._failed_point = Steering(sequencer).run(tasks)

    def _secure_the_rest(self, bus: Bus, emit: Emit) -> None:
        """The bench's other outputs go off too, unless another run is using them."""
        if self.twin:
            return
        with ExitStack() as held:
            free, ours = {}, {target.key for target in _used(self._program).values()}
            for name, target in targets(self._program.bench).items():
                if target.has_output and name not in self._program.roles:
                    with suppress(Refused):
                        if target.key not in ours:
                            held.enter_context(claim({name: target.key}, "a run that is making its bench safe"))
                            ours.add(target.key)
                        free[name] = target
            for name, why in make_safe(free.values(), bus, unknown=free, outlast=0.0).items():
                if free[name].role == "source" and not isinstance(why, LinkError | WrongInstrument):
                    raise LeftOn(str(why))
                emit(Notice(f"Not used by this procedure, and not confirmed off: {why}"))

    def _close(self, events: EventStream, ending: Ending) -> None:
        def end() -> Ended:
            return Ended(ending.status, ending.message, timestamp(), ending.safe, t=self._record.elapsed)

        try:
            events.record(end())
        except OSError as error:
            if ending.code == 0:
                ending.status, ending.code = "error", STOPPED
                ending.message = as_reason(f"The journal could not be closed: {error}")
            self._record(end())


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

"""Puts a sequencer together, on real instruments or on their twin."""

from collections.abc import Mapping, Sequence
from datetime import date

from calexec.bench.session import Session
from calexec.bench.station import Station
from calexec.evaluation.evaluation import Evaluation
from calexec.events import Subscriber
from calexec.execution.sequencer import Sequencer
from calexec.execution.stream import EventStream
from calexec.operator.operators import Operator
from calexec.operator.prompter import Prompter, SimulatedHands
from calexec.program.program import Program
from calexec.report.content.plan import Room
from calexec.safety.switch_off import Bus
from calexec.twin.twin import Mode, Part, Twin


def build_twin(program: Program, mode: Mode, seed: int, today: date, physical: Mapping[str, Part] = {}) -> Twin:
    return Twin(
        program.bench,
        program.roles,
        seed=seed,
        mode=mode,
        today=today,
        ambient=program.job.ambient,
        effects=program.stated_effects(),
        physical=physical,
    )


def build_session(
    program: Program,
    bus: Bus,
    events: EventStream,
    operator: Operator,
    twin: Twin | None = None,
    simulated_hands: SimulatedHands | None = None,
) -> Session:
    bench = program.bench
    prompter = Prompter(operator, events.emit, twin.perform if twin else simulated_hands)
    station = Station(bench, program.roles, bus, prompter, twin.resource if twin else None)
    ranges = program.rules.ranges(bench)
    return Session(bench, station, prompter, bus.clock, events.emit, ranges, may_assume=not operator.works_the_bench)


def on_twin(
    evaluation: Evaluation, twin: Twin, operator: Operator, watchers: Sequence[Subscriber], room: Room | None = None
) -> Sequencer:
    """A sequencer that leaves no record, with its station started."""
    events = EventStream(twin.clock, [*watchers, evaluation])
    session = build_session(evaluation.program, Bus(twin.manager, twin.clock, virtual=True), events, operator, twin)
    session.station.start(events.emit, {})
    return Sequencer(evaluation.program, session, evaluation, room or {})

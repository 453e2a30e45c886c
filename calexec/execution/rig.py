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
from calexec.safety.switch_off import Bus
from calexec.twin.twin import Mode, Part, Twin
from calexec_drivers.roles import Role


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


def build_sequencer(
    evaluation: Evaluation,
    bus: Bus,
    events: EventStream,
    operator: Operator,
    twin: Twin | None = None,
    simulated_hands: SimulatedHands | None = None,
    roles: Mapping[str, Role] | None = None,
) -> Sequencer:
    program = evaluation.program
    prompter = Prompter(operator, events.emit, twin.perform if twin else simulated_hands)
    roles = program.roles if roles is None else roles
    station = Station(program.bench, roles, bus, prompter, twin.resource if twin else None)
    session = Session(program.bench, station, prompter, bus.clock, events.emit, may_assume=not operator.works_the_bench)
    return Sequencer(program, session, evaluation)


def on_twin(evaluation: Evaluation, twin: Twin, operator: Operator, watchers: Sequence[Subscriber]) -> Sequencer:
    """A sequencer that leaves no record, with its station started."""
    events = EventStream(twin.clock, [*watchers, evaluation])
    sequencer = build_sequencer(evaluation, Bus(twin.manager, twin.clock, virtual=True), events, operator, twin)
    sequencer.session.station.start(events.emit, {})
    return sequencer

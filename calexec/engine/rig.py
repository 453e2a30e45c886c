"""Puts a sequencer together, on real instruments or on their twin."""

from collections.abc import Sequence
from datetime import date
from typing import Literal

from calexec.engine.evaluation import Evaluation
from calexec.engine.events import Events, Subscriber
from calexec.engine.operator import Desk, Hands, Person, nobody
from calexec.engine.program import Program
from calexec.engine.safety import Bus
from calexec.engine.sequencer import Sequencer
from calexec.engine.session import Session
from calexec.engine.station import Station
from calexec.engine.twin import Twin


def build_twin(program: Program, mode: Literal["demo", "trial", "rehearsal"], seed: int, today: date) -> Twin:
    return Twin(
        program.bench,
        program.roles,
        seed=seed,
        mode=mode,
        today=today,
        ambient=program.job.ambient,
        claims=program.claims(),
    )


def build_sequencer(
    evaluation: Evaluation,
    bus: Bus,
    events: Events,
    person: Person,
    twin: Twin | None = None,
    hands: Hands | None = None,
) -> Sequencer:
    program = evaluation.program
    desk = Desk(person, events.emit, twin.perform if twin else hands)
    station = Station(program.bench, program.roles, bus, desk, twin.resource if twin else None)
    session = Session(program.bench, station, desk, bus.clock, events.emit, may_assume=person is nobody)
    return Sequencer(program, session, evaluation)


def on_twin(evaluation: Evaluation, twin: Twin, person: Person, watchers: Sequence[Subscriber]) -> Sequencer:
    """A sequencer that leaves no record, with its station started."""
    events = Events(twin.clock, [*watchers, evaluation])
    sequencer = build_sequencer(evaluation, Bus(twin.manager, twin.clock, virtual=True), events, person, twin)
    sequencer.session.station.start(events.emit, {})
    return sequencer

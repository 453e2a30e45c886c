"""A procedure against the simulator's truth: how often does U cover it?"""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from calexec.errors import Stop
from calexec.evaluation.evaluation import Evaluation
from calexec.evaluation.fold import Fold
from calexec.events import Event, PointBegun, SeriesEnded
from calexec.execution.preflight import rehearse
from calexec.execution.rig import build_twin, on_twin
from calexec.operator.operators import SimulatedOperator
from calexec.program.program import Program
from calexec.program.selection import in_order
from calexec.record.results import Result
from calexec.report.content.plan import Plan
from calexec.standards.worksheet import TrueValues
from calexec.twin.twin import Part
from calexec_drivers.errors import InstrumentError

Snapshots = dict[tuple[int, str], Mapping[str, Any]]


@dataclass(frozen=True)
class _Witness:
    snapshots: Snapshots
    point: int

    def __call__(self, label: str, part: str) -> TrueValues:
        values: TrueValues = self.snapshots[self.point, label][part]
        return values

    def at(self, point: int) -> "_Witness":
        return _Witness(self.snapshots, point)


@dataclass
class Played:
    """One run on one simulated bench."""

    results: list[tuple[Result, float | None]] = field(default_factory=list)  # each with its true value, if known
    stopped: str | None = None
    harm: list[str] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)


def plan_for(program: Program) -> Plan | None:
    """None where no run depends on the rehearsal."""
    depends = program.reads_automatically or any(task.optional for task in program.tasks)
    return rehearse(program, date.today()) if depends else None


def play(
    program: Program,
    seed: int,
    mode: Literal["trial", "demo"] = "trial",
    physical: Mapping[str, Part] = {},
    plan: Plan | None = None,
) -> Played:
    """The truth is taken down beside the run, and looked at only once the run is over."""
    played, today = Played(), date.today()
    snapshots: Snapshots = {}
    plan = plan or plan_for(program)
    tasks, room = (in_order(program, plan.tasks), plan.room) if plan else (program.tasks, {})
    evaluation = Evaluation(program, Fold.off_the_record(len(program.tasks), today))
    with closing(build_twin(program, mode, seed, today, physical)) as twin:
        point = 0

        def watch(event: Event) -> None:
            nonlocal point
            played.events.append(event)
            point = event.index if isinstance(event, PointBegun) else point
            if isinstance(event, SeriesEnded):
                snapshots.update(dict.fromkeys(((point, label) for label in event.labels), twin.snapshot()))

        try:
            sequencer = on_twin(evaluation, twin, SimulatedOperator(), [watch], room)
            sequencer.begin()
            for task in tasks:
                sequencer.run_task(task)
        except (Stop, InstrumentError) as error:
            played.stopped = str(error)
        played.harm = list(twin.harm)
    for result, measurand in evaluation.latest_results():
        truth = measurand and measurand.truth
        played.results.append((result, truth(_Witness(snapshots, result.point)) if truth else None))
    return played

"""A procedure file, and the kinds of step that it may hold."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from importlib.metadata import entry_points
from typing import Annotated, Self

from pydantic import AfterValidator, Field

from calexec.files.parsing.reader import tagged
from calexec.program.program import Settings
from calexec.program.step import Point, Scope, Step, StepKeys
from calexec.steps.basic.compute import Compute
from calexec.steps.basic.control import Acal, Connect, Route, Set, Standby
from calexec.steps.basic.dialogue import Ask, Tell, Wait
from calexec.steps.basic.measure import Measure, Zero
from calexec.steps.methods.ac_dc_transfer import AcDcTransfer
from calexec.steps.methods.direct_comparison import DirectComparison
from calexec.steps.methods.function_check import FunctionCheck
from calexec.steps.methods.ivd_direct import IvdDirect
from calexec.steps.methods.ivd_step_down import IvdStepDown
from calexec.steps.methods.leakage_current import LeakageCurrent
from calexec.steps.methods.shunt_current import ShuntCurrent
from calexec.steps.methods.shunt_resistance import ShuntResistance
from calexec.steps.methods.substitution import Substitution
from calexec.steps.methods.transducer import TransducerCurrent, TransducerRatio
from calexec.steps.shared.plugged import PluggedMethod, PointMethod


@cache
def step_kinds() -> Mapping[str, type[StepKeys]]:
    """Ours, and those that other packages add under the entry-point group `calexec.steps`."""
    ours: dict[str, type[StepKeys]] = {
        "direct-comparison": DirectComparison,
        "function-check": FunctionCheck,
        "ivd-step-down": IvdStepDown,
        "ac-dc-transfer": AcDcTransfer,
        "ivd-direct": IvdDirect,
        "substitution": Substitution,
        "shunt-current": ShuntCurrent,
        "shunt-resistance": ShuntResistance,
        "transducer-current": TransducerCurrent,
        "transducer-ratio": TransducerRatio,
        "leakage-current": LeakageCurrent,
        "connect": Connect,
        "set": Set,
        "standby": Standby,
        "route": Route,
        "zero": Zero,
        "measure": Measure,
        "compute": Compute,
        "acal": Acal,
        "tell": Tell,
        "ask": Ask,
        "wait": Wait,
        "repeat": Repeat,
    }
    return ours | {entry.name: entry.load() for entry in entry_points(group="calexec.steps") if entry.name not in ours}


def _as_a_step(keys: StepKeys) -> StepKeys:
    return PluggedMethod.around(keys) if isinstance(keys, PointMethod) else keys


AnyStep = Annotated[Step, tagged("do", step_kinds), AfterValidator(_as_a_step)]


class Repeat(Step):
    """Run steps once at each of a list of points."""

    points: tuple[Point, ...] = Field(min_length=1)
    """The points. A step within that gives no level of its own takes these."""
    steps: tuple[AnyStep, ...] = Field(min_length=1)
    """The steps."""

    def bound(self, scope: Scope) -> Self:
        own = {name for step in self.steps for name in step.items_among(self.steps)}
        scope = replace(scope, calibrated=scope.calibrated | own)
        return self.model_copy(update={"steps": tuple(step.bound(scope) for step in self.steps)})

    def inner(self) -> Sequence[Step]:
        return self.steps

    def expand(self, point: Point | None) -> Iterator[tuple[Step, Point | None]]:
        return (pair for each in self.points for step in self.steps for pair in step.expand(each))


class Procedure(Settings):
    """A procedure file."""

    steps: tuple[AnyStep, ...] = Field(min_length=1)
    """The steps, in order."""

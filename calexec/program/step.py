"""What every step has: its keys, the parts that it uses, a sequence that acquires, and a model that evaluates."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from calexec.bench.ranges import Wanted
from calexec.bench.session import Session
from calexec.files.errors import Problem
from calexec.files.models.bench import Bench
from calexec.files.models.readings import Readings
from calexec.files.parsing.model import Model, place_of
from calexec.files.parsing.types import Text
from calexec.phrase import joined
from calexec.program.point import Point as Point
from calexec.standards.worksheet import Measurand, Worksheet

StatedEffects = Mapping[str, Mapping[str, object]]  # by part, then by effect


@dataclass(frozen=True)
class Scope:
    """What a step cannot know from its own keys."""

    bench: Bench
    items: tuple[str, ...]  # what `item` stands for where it is left out
    calibrated: frozenset[str]  # the parts to which a point's range applies


class StepKeys(Model):
    """The keys that every step takes."""

    do: Text
    """The kind of step."""
    title: Text | None = None
    """The step's title, on the terminal and the certificate."""
    id: Text | None = None
    """A name for the step, so that later steps can use its results."""


class Step(StepKeys):
    """What the executive asks of a step. A plug-in's class does not inherit this, so none of it can collide."""

    optional: bool = False
    """Leave out the points that this bench cannot give. The certificate lists them as not tested."""

    self_contained: ClassVar[bool] = False  # it makes its own hook-up, and begins and ends with outputs off
    instructs: ClassVar[bool] = False  # the operator may change the bench in ways that only its words describe
    outlasts_standby: ClassVar[bool] = False  # what it did need not be done again after the outputs were off
    unattended_hint: ClassVar[str] = "Move it to a procedure that is run with an operator."
    standard_keys: ClassVar[tuple[str, ...]] = ("standard",)  # the keys that name its standards

    def uses(self) -> Mapping[str, tuple[str, ...]]:
        """For each key that names a part of the bench, the roles and kinds of standard that it accepts."""
        return {}

    def parts(self) -> Iterator[tuple[tuple[str, ...], str, tuple[str, ...]]]:
        """The path of each such key, the name in it, and what it accepts."""
        return named_parts(self, self.uses())

    def typed_keys(self) -> Sequence[StepKeys]:
        """What holds its keys: the step itself, and after it any plug-in's object."""
        return (self,)

    def part_names(self) -> list[str]:
        return [name for _, name, _ in self.parts()]

    def item_names(self) -> list[str]:
        """The parts that it calibrates."""
        return [name for keys, name, _ in self.parts() if keys == ("item",)]

    def items_among(self, steps: Sequence["Step"]) -> list[str]:
        """The parts that it calibrates, also if it takes its item from one of these other steps."""
        return self.item_names()

    def items_at(self, point: Point | None) -> list[str]:
        """The items that get a result at this point."""
        return self.item_names()[:1]

    def ranges(self, point: Point | None) -> Mapping[str, Wanted]:
        """The range and resolution that this point asks for, by instrument."""
        return {}

    def bound(self, scope: Scope) -> Self:
        """The step with whatever it left to the job and the bench filled in."""
        return self

    def for_items(self, items: Collection[str]) -> Self:
        """The step without its other items, where it measures several together and some of these are among them."""
        return self

    def standard_names(self) -> list[str]:
        """The parts against which it calibrates them."""
        return [name for keys, name, _ in self.parts() if keys[0] in self.standard_keys]

    def measures_with_a_source(self, keys: tuple[str, ...]) -> bool:
        """Whether this key may name a source that has an input, in place of a meter."""
        return False

    def needs_no_role(self, keys: tuple[str, ...]) -> bool:
        """Whether the part that this key names is only looked at."""
        return False

    def results_from(self) -> str | None:
        """The id of an earlier step, whose results stand in for a certificate."""
        return None

    def readings_plan(self) -> Readings | None:
        """How many readings it takes in a series, if the procedure says."""
        return None

    def wiring_note(self) -> str | None:
        """The procedure's own words on leads, guard and earth."""
        return None

    def expand(self, point: Point | None) -> Iterable[tuple["Step", Point | None]]:
        """The points to run, given that of an enclosing `repeat`. Each is finished whole or not at all."""
        yield self, point

    def inner(self) -> Sequence["Step"]:
        """The steps that it encloses."""
        return ()

    def measures(self) -> bool:
        """Whether it takes readings, for which the bench must be as the steps before it left it."""
        return self.self_contained

    def gives_results(self) -> bool:
        return self.self_contained

    def needs(self) -> Iterable[str]:
        """The ids of earlier steps whose findings it uses."""
        return ()

    def holds(self, held: dict[str, int], index: int) -> None:
        """Note what it leaves set up for later steps, so that a resumed run can set that up again."""

    def stated_effects(self) -> StatedEffects:
        """The effects that it states, by part, for the simulated bench to have."""
        return {}

    def acquire(self, point: Any, session: Session) -> None:
        """Work the instruments. Only observations go on the record, never results."""

    def cut_short(self, point: Any, sheet: Worksheet) -> tuple["Step | None", Sequence[Point | None]]:
        """For a point that ended early: a step that evaluates what it finished, and the levels that it lacks."""
        return None, [point]

    def evaluate(self, point: Any, sheet: Worksheet) -> Iterable[Measurand]:
        return ()


@dataclass(frozen=True)
class Task:
    """One point of one step: the unit in which a run is recorded, retried and resumed."""

    index: int
    step: Step
    point: Point | None
    setup: tuple[int, ...]  # earlier tasks that left the bench as this one needs it
    sources: tuple[int, ...]  # earlier tasks whose findings it uses
    names: tuple[str, ...] = ()  # for `--only` and `--skip`: its step's, and those of each `repeat` around it
    optional: bool = False  # as its step or a `repeat` around it says

    @property
    def observes(self) -> bool:
        """Whether it takes readings or gives results."""
        return self.step.measures() or self.step.gives_results()

    def __str__(self) -> str:
        name = self.step.title or self.step.do
        return joined(", ", (name, str(self.point))) if self.point else name

    def problem(self, message: str) -> Problem:
        typed = self.point is not None and place_of(self.point).line is not None
        return (self.point if self.point and typed else self.step).problem(f"{self}: {message.rstrip('.')}.")


def named_parts(
    keys: Model, uses: Mapping[str, tuple[str, ...]]
) -> Iterator[tuple[tuple[str, ...], str, tuple[str, ...]]]:
    for key, accepted in uses.items():
        value: Any = keys
        for attribute in key.split("."):
            value = value and getattr(value, attribute)
        if value is not None:
            yield tuple(key.split(".")), value, accepted


def steps_of(tasks: Iterable[Task]) -> list[Step]:
    """The steps of these tasks, each once and in order. Two with the same keys are still two."""
    return list({id(task.step): task.step for task in tasks}.values())


def parts_used(steps: Iterable[Step]) -> list[str]:
    """The parts of the bench that these steps name, each once and in order."""
    return list(dict.fromkeys(name for step in steps for name in step.part_names()))

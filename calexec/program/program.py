"""A procedure joined to a bench: checked names, each instrument's role, and a flat list of tasks."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, cast, get_args

from pydantic import Field

from calexec.bench.station import bench_problems, can_measure, fixed_role
from calexec.files.errors import InputError, Problem, suggest
from calexec.files.models.ambient import AmbientLimits
from calexec.files.models.bench import Bench
from calexec.files.models.job import Job
from calexec.files.models.policy import Coverage, DecisionRule
from calexec.files.parsing.model import FileModel
from calexec.files.parsing.types import Seconds, Text
from calexec.program.certificates import with_certificates_settled
from calexec.program.items import described, with_items, without_displaced
from calexec.program.rules import Rules
from calexec.program.step import Scope, Step, Task, parts_used, steps_of
from calexec_drivers.roles import Role

MOST_TASKS = 100_000


class Settings(FileModel):
    """The keys of a procedure beside its steps."""

    title: Text = "Calibration"
    """What the procedure does."""
    number: Text | None = None
    """The procedure's number, for the certificate."""
    revision: Text | None = None
    """The procedure's revision, for the certificate."""
    item: Text | None = None
    """The part of the bench to calibrate, if neither the step nor the job names an item."""
    not_tested: tuple[Text, ...] = ()
    """The maker's tests that this procedure leaves out. The certificate lists them."""
    warm_up: Seconds = 0.0
    """The wait between the start of the run and its first output or reading."""
    ambient_limits: AmbientLimits | None = None
    """The ambient conditions that the procedure needs. The laboratory's limits also apply."""
    inspection: bool = False
    """Whether to ask for the item's inspection and function check, and refuse a defective one."""
    on_fail: Literal["continue", "stop", "ask"] = "continue"
    """What to do after a point fails. `ask` offers retry, accept, skip and stop; an unattended run stops."""
    coverage: Coverage = Field(default_factory=Coverage)
    """How U follows from u."""
    decision: DecisionRule = Field(default_factory=DecisionRule)
    """How a verdict follows from the error, U and the tolerance."""


@dataclass(frozen=True)
class Program:
    settings: Settings
    bench: Bench
    job: Job
    roles: dict[str, Role]
    tasks: Sequence[Task]
    steps: Sequence[Step]
    rules: Rules = field(default_factory=Rules)
    lacking: Mapping[int, str] = field(default_factory=dict)  # by optional task: a part that the bench does not have

    @property
    def reads_automatically(self) -> bool:
        return any((plan := step.readings_plan()) and plan.count == "auto" for step in self.steps)

    def needs(self, indices: Iterable[int], known: Collection[int] = ()) -> set[int]:
        """These tasks, with their set-up and the findings that they use, unless those are `known`.

        What stood before a mere setting is not followed, or the last point of a `repeat` would need every level.
        """
        pending, followed = list(indices), set[int]()
        wanted = set(pending)
        while pending:
            if (index := pending.pop()) not in followed:
                followed.add(index)
                task = self.tasks[index]
                sources = [source for source in task.sources if source not in known]
                wanted.update(task.setup, sources)
                pending += (earlier for earlier in (*sources, *task.setup) if self.tasks[earlier].observes)
        if told := [index for index in wanted if self.tasks[index].step.instructs]:
            # "Short the input" must not be said again without the "Remove the short" that followed it.
            later = self.tasks[min(told) : max(wanted)]
            wanted.update({id(task.step): task.index for task in later if task.step.instructs}.values())
        return wanted

    def with_setup(self, indices: Iterable[int]) -> list[Task]:
        """These tasks in order, with all that must be done again before them."""
        return [self.tasks[index] for index in sorted(self.needs(indices, known=range(len(self.tasks))))]

    def remaining(self, owed: Collection[int], skipped: Collection[int], wired_by: int | None = None) -> set[int]:
        """What a resumed run does. Findings that a later point builds on are measured afresh with it."""
        if not owed:
            return set()
        indices, first = [index for index in owed if self.tasks[index].observes], self.tasks[min(owed)]
        if not any(index in skipped for index in first.setup):
            indices.append(first.index)
        if wired_by is not None and not self.tasks[wired_by].step.self_contained:
            indices.append(wired_by)  # a `connect` step's wiring may serve several methods
        return self.needs(indices).union(owed)

    def with_instruments_of(self, tasks: Sequence[Task]) -> "Program":
        """The program with only the instruments that these tasks use, so that no others need be there."""
        used = parts_used(steps_of(tasks))
        return replace(self, roles={name: role for name, role in self.roles.items() if name in used})

    def for_items(self, items: Collection[str] | None) -> "Program":
        """Steps that measure several items together take only these. None stands for all. Each task keeps its index."""
        if items is None:
            return self
        steps = {id(step): step.for_items(items) for step in self.steps}
        tasks = [replace(task, step=steps.get(id(task.step), task.step)) for task in self.tasks]
        return replace(self, tasks=tasks, steps=list(steps.values()))

    def items_of(self, task: Task) -> list[str]:
        return task.step.items_at(task.point) or task.step.items_among(self.steps)

    def is_for_others(self, task: Task, items: Collection[str]) -> bool:
        """Whether it calibrates something, and none of these."""
        own = self.items_of(task)
        return bool(own) and set(own).isdisjoint(items)

    def items_left_out(self, index: int, items: Collection[str] | None) -> set[str]:
        """The items that this task measures, but not when it is done only for these."""
        task = self.tasks[index]
        if items is None:
            return set()
        return set(task.step.items_at(task.point)) - set(task.step.for_items(items).items_at(task.point))

    def stated_effects(self) -> dict[str, dict[str, object]]:
        merged: dict[str, dict[str, object]] = {}
        for step in self.steps:
            for name, effects in step.stated_effects().items():
                merged.setdefault(name, {}).update({key: claim for key, claim in effects.items() if claim})
        return merged


def compile_program(
    settings: Settings,
    steps: Sequence[Step],
    bench: Bench,
    job: Job,
    rules: Rules | None = None,
    to_measure: bool = True,
) -> Program:
    """A program that is not `to_measure` only evaluates a journal, so the rest of its bench need not be in order."""
    rules = rules or Rules()
    bench, items = with_items(bench, job) if rules.job_brings_items else (bench, ())
    usual = settings.item if settings.item in bench else None
    scope = Scope(bench, items or (usual or "item",), frozenset(items))
    problems: list[Problem] = []
    tasks = _tasks([step.bound(scope) for step in steps], problems)
    lacking = {task.index: name for task in tasks if task.optional and (name := _missing_part(task.step, bench))}
    flat = steps_of(task for task in tasks if task.index not in lacking)
    used = parts_used(flat)
    if items:
        bench = without_displaced(bench, items, used)
        named = parts_used(steps_of(tasks))
        cure = "Name it in a step, or take it out of the job."
        problems += [x.problem(f"no step uses '{x.name}'. {cure}") for x in job.all_items if x.name not in named]
    elif rules.job_brings_items:
        calibrated = {name for step in flat for name in step.items_among(flat) if name in bench}
        bench = described(bench, job, calibrated)
    if not to_measure:
        in_use = {name: entry for name, entry in bench.instruments.items() if name in used}
        bench = bench.model_copy(update={"instruments": in_use})
    if faults := list(bench_problems(bench)):
        raise InputError(*faults)
    problems += unknown_parts(flat, bench)
    roles = _roles(flat, bench, problems)
    if problems:
        raise InputError(*sorted(dict.fromkeys(problems), key=lambda problem: problem.line or 0))
    bench = with_certificates_settled(rules.bench(bench), roles)
    return Program(settings, bench, job, roles, tasks, flat, rules, lacking)


def _missing_part(step: Step, bench: Bench) -> str | None:
    """An item that is missing is a fault of the job, and no gap in the bench."""
    return next((name for keys, name, _ in step.parts() if name not in bench and keys != ("item",)), None)


def _tasks(steps: Sequence[Step], problems: list[Problem]) -> list[Task]:
    tasks: list[Task] = []
    held: dict[str, int] = {}
    named: dict[str, list[int]] = {}
    for outer in steps:
        names, optional = dict(_names(outer)), set(_optional(outer))
        for step, point in outer.expand(None):
            index = len(tasks)
            if index == MOST_TASKS:
                raise InputError(step.problem(f"the procedure has over {MOST_TASKS} points. Split it into several."))
            sources: list[int] = []
            for name in step.needs():
                if name not in named:
                    problems.append(step.problem(f"no earlier step has `id: {name}`.{suggest(name, named)}"))
                sources += named.get(name, ())
            if step.self_contained:
                held.clear()
            step.holds(held, index)
            setup = tuple(set(held.values()) - {index})
            own_names = names.get(id(step), names[id(outer)])
            tasks.append(Task(index, step, point, setup, tuple(sources), own_names, id(step) in optional))
            if step.id:
                earlier = named.setdefault(step.id, [])
                if not step.self_contained:
                    earlier.clear()
                elif earlier and tasks[earlier[0]].step is not step:
                    problems.append(step.problem(f"another step has `id: {step.id}`. Give each its own.", "id"))
                earlier.append(index)
    return tasks


def _names(step: Step, around: tuple[str, ...] = ()) -> Iterator[tuple[int, tuple[str, ...]]]:
    names = (*around, step.title or step.do, *([step.id] if step.id else []))
    yield id(step), names
    for inner in step.inner():
        yield from _names(inner, names)


def _optional(step: Step, around: bool = False) -> Iterator[int]:
    if around or step.optional:
        yield id(step)
    for inner in step.inner():
        yield from _optional(inner, around or step.optional)


def unknown_parts(steps: Iterable[Step], bench: Bench) -> Iterator[Problem]:
    for step in steps:
        for keys, name, _ in step.parts():
            if name not in bench:
                hint = bench.name_hint(name)
                if name == "item":
                    hint = " Give a job, with --job, whose `item` has a `driver`; or name the item in this step."
                yield step.problem(f"the bench has nothing named '{name}'.{hint}", *keys)


def _roles(steps: Sequence[Step], bench: Bench, problems: list[Problem]) -> dict[str, Role]:
    roles: dict[str, Role] = {}
    named = [(step, *part) for step in steps for part in step.parts()]
    given = {name for _, _, name, accepted in named if "source" in accepted and "meter" not in accepted}
    # A key that accepts anything comes last, as it says nothing about a manual instrument's role.
    for step, keys, name, accepted in sorted(named, key=lambda each: not each[3]):
        if name in bench.standards:
            kind: str | None = bench.standards[name].kind
            if bench.standards[name].marked is None:
                problems.append(bench.standards[name].problem(f"{name} needs its `nominal`, or a certificate."))
        elif entry := bench.instruments.get(name):
            usual = next((role for role in accepted if role in get_args(Role)), None)
            if usual == "meter" and name in given:  # one that does both has an output to switch off
                usual = "source"
            kind = roles.get(name) or fixed_role(entry) or usual
            if kind:
                roles[name] = cast(Role, kind)
            by_hand_or_allowed = entry.driver == "manual" or step.measures_with_a_source(keys)
            if kind == "source" and "meter" in accepted and can_measure(entry) and by_hand_or_allowed:
                continue
        else:
            continue
        if kind is None and step.needs_no_role(keys):
            roles[name] = "meter"
        elif kind is None:
            cure = "Name it as a step's `meter` or `source`; in a `compute`, read it with a `measure` step."
            problems.append(
                step.problem(f"{name} is worked by hand, but no step makes it a meter or a source. {cure}", *keys)
            )
        elif accepted and kind not in accepted:
            problems.append(step.problem(f"{name} is a {kind}, but a {' or '.join(accepted)} belongs here.", *keys))
    for step in steps:
        names = [name for _, name, accepted in step.parts() if accepted]
        if step.self_contained and (twice := {name for name in names if names.count(name) > 1}):
            problems.append(
                step.problem(f"{min(twice)} is named twice in this step. Each key needs a part of its own.")
            )
    return roles

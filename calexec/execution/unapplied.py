"""What the files state and a procedure cannot apply, found by noting what its rehearsal really reads."""

from collections.abc import Container, Iterator, Mapping
from typing import Any

from calexec.bench.station import WITHOUT_BUS
from calexec.execution.noting_reads import Read
from calexec.files.models.bench import InstrumentEntry
from calexec.files.models.specification import SpecificationRow
from calexec.files.parsing.model import Model
from calexec.files.parsing.types import Allowance
from calexec.program.program import Program
from calexec.program.step import Step, parts_used, steps_of

# What is applied before a rehearsal or after it: in loading, in opening a link, or in a report.
_OF_A_PART = {"description", "model", "serial", "driver", "kind", "nominal", "certificate"}
_OF_A_LINK = {"resource", "adapter", "link"}
_OF_A_STEP = {"do", "id", "title", "wiring", "points", "frequencies", "level", "nominal", "model", "in_turn"}
_OF_A_STEP |= {"optional", "sensor", "junction", "function", "shows", "apply"}  # its points have taken these over
# Limits look at these on any standard, but they mean nothing on this kind.
_FOREIGN = {"voltage-reference": {"heating", "full_scale"}, "shunt": {"outputs"}, "resistor": {"outputs"}}
_WHOLE = {"specification", "tolerance", "readings", "options", "limits.frequency"}  # applied if any of it is


def files_of(program: Program) -> list[Model | Allowance]:
    """Everything that the program's files state, down to single figures."""
    steps = (keys for step in program.steps for keys in step.typed_keys())
    roots = [*(program.bench[name] for name in _used(program)), *steps, *(task.point for task in program.tasks)]
    return [each for root in roots for each in _within(root)]


def unapplied(program: Program, read: Read, relied_on: Mapping[str, set[str]]) -> dict[str, list[str]]:
    """The keys, by part and by step. `relied_on` says if results use a part's certificate or its specification."""
    found: dict[str, list[str]] = {}
    for name in _used(program):
        entry = program.bench[name]
        on_bus = isinstance(entry, InstrumentEntry) and entry.driver not in WITHOUT_BUS
        paper, ways = entry.certificate, relied_on.get(name, set())
        # A certificate without points attests the specification.
        found[name] = ["certificate"] if paper and not ("certificate" in ways if paper.points else ways) else []
        found[name] += [] if on_bus else [key for key in sorted(_OF_A_LINK) if getattr(entry, key, None)]
        found[name] += (key for key in _stated(entry) if key in _FOREIGN.get(getattr(entry, "kind", ""), ()))
        found[name] += _unread(entry, read, _OF_A_PART | _OF_A_LINK)
    points = {id(task.point): task for task in reversed(program.tasks) if task.point}
    for step in steps_of(program.tasks):
        found.setdefault(step.title or step.do, []).extend(_unread_of_step(step, read))
    for task in points.values():
        assert task.point
        found[task.step.title or task.step.do] += (
            f"points.{key}" for key in _unread(task.point, read, {"nominal", "frequency", "expect", "item", "named"})
        )
    return {name: list(dict.fromkeys(keys)) for name, keys in found.items() if keys}


def _unread_of_step(step: Step, read: Read) -> list[str]:
    """A plug-in's step shares keys with its plug-in, and either may apply them."""
    owners = step.typed_keys()
    unread = [list(_unread(keys, read, _OF_A_STEP | _at_level(step))) for keys in owners]
    return [
        name
        for name in unread[-1]
        if all(
            name in names or name.partition(".")[0] not in _stated(keys)
            for keys, names in zip(owners, unread, strict=True)
        )
    ]


def _at_level(step: Step) -> set[str]:
    """A `frequency` that goes with a `level` has become a point."""
    return {"frequency"} if vars(step).get("level") else set()


def _used(program: Program) -> list[str]:
    return [name for name in parts_used(steps_of(program.tasks)) if name in program.bench]


def _stated(model: Model) -> dict[str, Any]:
    """The keys that are typed, and say more than leaving them out would."""
    fields, values = type(model).model_fields, vars(model)
    typed = (key for key in fields if key in model.model_fields_set)
    return {key: values[key] for key in typed if values[key] not in (fields[key].default, {})}


def _within(value: object) -> Iterator[Model | Allowance]:
    if isinstance(value, Model | Allowance):
        yield value
    if isinstance(value, Model):
        value = {key: each for key, each in _stated(value).items() if key != "certificate"}
    for each in value.values() if isinstance(value, dict) else value if isinstance(value, tuple) else ():
        yield from _within(each)


def _figures(model: Model) -> list[str]:
    if isinstance(model, SpecificationRow):  # its other keys serve to find it
        return ["resolution"] if model.resolution else []
    return [key for key, value in _stated(model).items() if not any(_within(value)) and key not in ("ratio", "below")]


def _is_applied(owner: Model, key: str, read: Read) -> bool:
    """To look whether a group of keys is there, or what unit a figure has, is not yet to apply it."""
    if not (inner := list(_within(vars(owner)[key]))):
        return (id(owner), key) in read
    return any(
        (id(each), "relative") in read
        if isinstance(each, Allowance)
        else any((id(each), name) in read for name in _figures(each))
        for each in inner
    )


def _unread(model: Model, read: Read, besides: Container[str] = (), path: str = "") -> Iterator[str]:
    for key, value in _stated(model).items():
        name = path + (type(model).model_fields[key].alias or key)
        if key in besides or (isinstance(value, Model) and not _stated(value)):
            continue
        if not _is_applied(model, key, read):
            yield name
        elif name not in _WHOLE and isinstance(value, Model):
            yield from _unread(value, read, path=f"{name}.")
        elif name not in _WHOLE and isinstance(value, dict):
            unused = (term for term, each in value.items() if isinstance(each, Model) and any(_unread(each, read)))
            yield from (f"{name}.{term}" for term in unused)

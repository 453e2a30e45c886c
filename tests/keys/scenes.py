"""The scenes of scenes.yaml: where each key can stand in them, and what comes of another value there."""

import json
import re
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from pathlib import Path
from typing import Literal, get_args, get_origin
from unittest.mock import patch

from pydantic import ValidationError
from ruamel.yaml import YAML

from calexec.api.running import RunOptions, start
from calexec.execution import preflight, rig, trial
from calexec.files.errors import InputError
from calexec.files.models.bench import Bench
from calexec.files.models.budget import BudgetFile
from calexec.files.models.job import Job
from calexec.files.parsing.model import Model
from calexec.program.program import compile_program
from calexec.report.formats.render import render
from calexec.steps.procedure import Procedure, step_kinds
from calexec_sim.bus import Bus
from lab import merged

FILES = {"procedure": Procedure, "bench": Bench, "job": Job, "budget": BudgetFile}
_DATA = json.loads(json.dumps(YAML(typ="safe", pure=True).load(Path(__file__).with_suffix(".yaml")), default=str))
SCENES, OTHERS = _DATA["scenes"], _DATA["others"]
LEFT_OUT = object()


def _nested(annotation):
    yield annotation
    for argument in get_args(annotation):
        yield from _nested(argument)


@cache
def keys_of(model):
    """Each as `Class.key`, after the class that declares it, with its field."""
    owners = {name: base.__name__ for base in reversed(model.__mro__) for name in vars(base).get("__annotations__", ())}
    return {f"{owners[name]}.{field.alias or name}": name for name, field in model.model_fields.items()}


def all_keys():
    models = [*FILES.values(), *(kind for kind in step_kinds().values() if kind.__module__.startswith("calexec."))]
    for model in models:
        inner = (each for field in model.model_fields.values() for each in _nested(field.annotation))
        models += {each for each in inner if isinstance(each, type) and issubclass(each, Model)} - set(models)
    return {key for model in models for key in keys_of(model)}


@cache
def files_of(scene):
    procedure = dict(SCENES[scene])
    if "budget" in procedure:
        return procedure
    more, job, words = (
        procedure.pop("bench", {}),
        procedure.pop("job", {}),
        re.findall(r'"([\w-]+)[."]', json.dumps(procedure)),
    )
    bench = {}
    for name, entry in _DATA["parts"].items():
        if name in words:
            bench.setdefault("standards" if "kind" in entry else "instruments", {})[name] = entry
    return {"procedure": procedure, "bench": merged(bench, more), "job": job}


@dataclass(frozen=True)
class Site:
    """A key in one mapping of one scene, whether it is stated there or not."""

    scene: str
    path: tuple
    model: type
    key: str
    stated: object

    def __str__(self):
        return f"{self.scene}: {'.'.join(map(str, self.path[1:]))}"

    def other_values(self):
        field = self.model.model_fields[keys_of(self.model)[self.key]]
        if self.key in OTHERS or self.stated is LEFT_OUT:
            return OTHERS.get(self.key) or [stated_sites()[self.key][0].stated]
        if not field.is_required():
            return [LEFT_OUT]
        choices = [x for each in _nested(field.annotation) if get_origin(each) is Literal for x in get_args(each)]
        return [choice for choice in choices if choice != self.stated] or [_nudged(self.stated)]

    def changed_files(self):
        for value in self.other_values():
            owner = files = json.loads(json.dumps(files_of(self.scene)))
            for step in self.path[:-1]:
                owner = owner[step]
            if value is LEFT_OUT:
                del owner[self.path[-1]]
            else:
                owner[self.path[-1]] = value
            yield files


def _nudged(value):
    if isinstance(value, list):
        return value[1:] or [_nudged(value[0])]
    if isinstance(value, dict):
        return dict(list(value.items())[1:])
    if not isinstance(value, str):
        return value + 1 if isinstance(value, int) else value * 1.02
    if re.fullmatch(r"\d+-\d+-\d+", value):
        return f"{int(value[:4]) - 1}{value[4:]}"
    number = re.match(r"-?[\d.]+(?= )", value)
    return f"{float(number[0]) * 1.02:.9g}{value[number.end() :]}" if number else f"{value}2"


def _sites(scene, path, data, parsed):
    if isinstance(parsed, Model) and isinstance(data, dict):
        for key, name in keys_of(type(parsed)).items():
            typed = key.partition(".")[2]
            yield Site(scene, (*path, typed), type(parsed), key, data.get(typed, LEFT_OUT))
            yield from _sites(scene, (*path, typed), data.get(typed), getattr(parsed, name))
    elif isinstance(data, dict | list) and isinstance(parsed, dict | tuple):
        places, values = (data, parsed.values()) if isinstance(data, dict) else (range(len(data)), parsed)
        for place, value in zip(places, values, strict=True):
            yield from _sites(scene, (*path, place), data[place], value)


@cache
def sites(scene):
    files = files_of(scene).items()
    return [site for file, data in files for site in _sites(scene, (file,), data, FILES[file].model_validate(data))]


@cache
def stated_sites():
    found = {}
    for site in (site for scene in SCENES for site in sites(scene) if site.stated is not LEFT_OUT):
        found.setdefault(site.key, []).append(site)
    return found


def _program(files):
    procedure, bench, job = (FILES[file].model_validate(files[file]) for file in ("procedure", "bench", "job"))
    return compile_program(procedure, procedure.steps, bench, job)


@cache
def _unchanged(scene):
    return _program(files_of(scene))


def roles_of(scene, part):
    """Each kind of step that names it, with the key that does and the kind of part."""
    program = _unchanged(scene)
    kind = program.roles.get(part) or getattr(program.bench.standards.get(part), "kind", None)
    return {(step.do, keys, kind) for step in program.steps for keys, name, _ in step.parts() if name == part}


def _same_twin(module, scene):
    """The twin stays as it was, or a key would seem to count because the twin obeys it."""

    def build(program, *rest):
        before = _unchanged(scene)
        stays = before.roles == program.roles and "simulation" not in files_of(scene)["bench"]
        return rig.build_twin(before if stays else program, *rest)

    return patch.object(module, "build_twin", build)


def rehearsed(scene, files):
    """The commands, the plan and the budgets; and what `check` names."""
    commands, exchange = [], Bus.exchange

    def noting(bus, line, message):
        commands.append((line.name, message))
        exchange(bus, line, message)

    with patch.object(Bus, "exchange", noting), _same_twin(preflight, scene):
        plan = preflight.rehearse(_program(files), date.today(), budgets=True)
    return repr((commands, replace(plan, unapplied={}))), plan.unapplied


def simulated(scene, files):
    with _same_twin(trial, scene):
        played = trial.play(_program(files), 1, "demo")
    return repr((played.events, played.results, played.stopped))


def reported(files, lab, formats):
    procedure, bench, job = (lab.write(f"{file}.yaml", data) for file, data in files.items())
    run = start(procedure, bench, RunOptions(False, None), simulate=True, runs=lab.runs, job=job).run
    noon = run.started.replace(hour=12, minute=0, second=0, microsecond=0)
    run = replace(run, id="run", started=noon, ended=noon, seal="0" * 64)
    return [render(run, format) for format in formats]


def or_refused(observe, *given):
    try:
        return observe(*given)
    except (InputError, ValidationError):
        return "refused"

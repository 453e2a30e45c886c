"""A lab folder for tests: the demo bench with changes, procedures, and ways to run them."""

import copy
import json
import subprocess
import sys
from datetime import date, timedelta
from functools import cache

from ruamel.yaml import YAML

from calexec.api.loading import demo_bench, find_procedure, load_program
from calexec.api.running import RunOptions, start
from calexec.events import to_line
from calexec.execution.overrides import Overrides
from calexec.execution.preflight import rehearse
from calexec.execution.trial import play
from calexec.files.parsing.reader import Reader

CALIBRATED = date.today() - timedelta(100)
CALEXEC = [sys.executable, "-m", "calexec"]


@cache
def _load(path):
    """With plain dates, so that the demo bench also serves for runs that are not simulated."""
    text = json.dumps(YAML(typ="safe", pure=True).load(path), default=str)
    return json.loads(text.replace("100 days ago", str(CALIBRATED)).replace("in 265 days", "2099-01-15"))


def bundled_steps(name):
    return copy.deepcopy(_load(find_procedure(name))["steps"])


def step(name, place=0, **changes):
    """A step of a bundled procedure, with other keys. None takes a key out."""
    return merged(bundled_steps(name)[place], changes)


def merged(base, changes):
    result = dict(base)
    for key, value in changes.items():
        if value is None:
            result.pop(key, None)
        elif isinstance(value, dict) and isinstance(base.get(key), dict):
            result[key] = merged(base[key], value)
        else:
            result[key] = value
    return result


def certificate(*points, **keys):
    return {"number": "T-1", "date": str(CALIBRATED), "due": "2099-01-15", "points": list(points), **keys}


class Lab:
    def __init__(self, folder):
        self.folder, self.runs = folder, folder / "runs"
        self.bench_file, self.procedure_file, self.job_file = folder / "bench.yaml", folder / "procedure.yaml", None
        self._changes = {}

    def write(self, name, data):
        path = self.folder / name
        path.write_text(data if isinstance(data, str) else json.dumps(data, indent=1), encoding="utf-8")
        return path

    def bench(self, hidden=None, noise=None, faults=None, **changes):
        """Change the demo bench. `hidden` is what the simulator hides in each part."""
        simulation = {"parts": hidden, "noise": noise, "faults": faults}
        changes["simulation"] = {key: value for key, value in simulation.items() if value is not None}
        self._changes = changes
        return self

    def job(self, **keys):
        self.job_file = self.write("job.yaml", keys)
        return self

    def files(self, *steps, whole_bench=False, **settings):
        """Write a procedure of these steps, or take a bundled one by name. The bench keeps what that names."""
        if steps and isinstance(steps[0], str):
            self.procedure_file = find_procedure(steps[0])
        elif steps:
            self.procedure_file = self.write("procedure.yaml", {"title": "Test", **settings, "steps": list(steps)})
        bench = copy.deepcopy(_load(demo_bench()))
        reference = bench["instruments"]["reference"]
        if "certificate" in self._changes.get("instruments", {}).get("reference", {}):
            del reference["certificate"]
        else:
            reference["certificate"]["file"] = str(demo_bench().with_name("demo-reference.csv"))
        text = self.procedure_file.read_text(encoding="utf-8")
        for group in () if whole_bench else ("instruments", "standards"):
            keep = [*self._changes.get(group, {}), *self._changes.get("simulation", {}).get("parts", {})]
            bench[group] = {name: entry for name, entry in bench[group].items() if name in text or name in keep}
        self.write("bench.yaml", merged(bench, self._changes))
        return self.procedure_file, self.bench_file, self.job_file

    def program(self, *steps, **settings):
        return load_program(Reader(), *self.files(*steps, **settings))

    def check(self, *steps, unattended=False, override=None, **settings):
        program = self.program(*steps, **settings)
        return rehearse(program, date.today(), unattended=unattended, overrides=Overrides(override), budgets=True)

    def play(self, *steps, seed=1, **settings):
        """Run without a folder, and give each result with the simulator's truth."""
        played = play(self.program(*steps, **settings), seed, "demo")
        assert played.stopped is None
        assert played.harm == []
        return played

    def run(self, *steps, override=None, unattended=False, **settings):
        procedure, bench, job = self.files(*steps, **settings)
        return start(procedure, bench, RunOptions(unattended, override), simulate=True, runs=self.runs, job=job)

    def cli(self, *words, stdin=""):
        return subprocess.run(
            [*CALEXEC, *map(str, words)],
            input=stdin,
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
            timeout=120,
        )


def line(result, words):
    (found,) = (each for each in result.budget if words in each.input)
    return found


def events(played, kind):
    return [to_line(event) for event in played.events if event.kind == kind]

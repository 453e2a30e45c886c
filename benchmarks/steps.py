"""The cost of a step that records one value and checks a limit, against an OpenHTF phase and a bare fsync.

It needs the extra `benchmarks`. The phase records a fixed value with no instrument and no uncertainty, and so does the
step `record`, with its journal synced. `measure` also reads a meter, whose time is taken off, and has a GUM budget.
"""

import math
import os
import tempfile
import time
from pathlib import Path

import openhtf
from side_by_side import TINY, show

from calexec.api.running import RunOptions, start
from calexec.budget.expression import constant
from calexec.execution.steering import Steering
from calexec.plugin import at_point
from calexec.steps.procedure import Step, step_kinds
from calexec_drivers.instruments.meter import MeterDriver

PROCEDURE = """
steps:
  - {{do: connect, join: [[zener, dmm]]}}
  - do: repeat
    points: [{points}]
    steps: [{step}]
"""
STEPS = {"record": "{do: record}", "measure": "{do: measure, meter: dmm, readings: 1}"}
ROUNDS, COUNTS = (1, (2,)) if TINY else (7, (200, 2000))
spent = {"steps": 0.0, "instrument": 0.0}
whole = {}  # for each step, with the driver, the rehearsal and the reports


class Record(Step):
    def acquire(self, point, session):
        session.note("volts", value=10.0)

    def evaluate(self, point, sheet):
        yield at_point(point, None, point.nominal.value, constant(sheet["volts"]["value"]))


def timed(owner, method, account):
    original = getattr(owner, method)

    def wrapper(*arguments):
        if account == "steps":
            spent["instrument"] = 0.0  # what went before was the rehearsal's
        began = time.perf_counter()
        outcome = original(*arguments)
        spent[account] += time.perf_counter() - began
        return outcome

    setattr(owner, method, wrapper)


def ours(folder, count, step):
    path, points = folder / "steps.yaml", ", ".join(["{nominal: 10 V, tolerance: 0.1 %}"] * count)
    path.write_text(PROCEDURE.format(points=points, step=step), encoding="utf-8")
    spent["steps"], began = 0.0, time.perf_counter()
    results = start(path, None, RunOptions(), simulate=True, runs=folder).run.results
    assert [result.verdict for result in results] == ["pass"] * count
    whole[step] = min(whole.get(step, math.inf), (time.perf_counter() - began) / count)
    return (spent["steps"] - spent["instrument"]) / count


def phases(count):
    def phase(test):
        test.measurements.volts = 10.0

    measured = openhtf.measures(openhtf.Measurement("volts").in_range(9.99, 10.01))
    test = openhtf.Test(*(measured(phase) for _ in range(count)))
    began = time.perf_counter()
    assert test.execute(test_start=lambda: "item")
    return (time.perf_counter() - began) / count


def fsync(folder, count):
    with (folder / "bare").open("ab", buffering=0) as file:
        began = time.perf_counter()
        for _ in range(count):
            file.write(b"x" * 400)
            os.fsync(file.fileno())
    return (time.perf_counter() - began) / count


openhtf.util.console_output.CLI_QUIET = True
step_kinds()["record"] = Record
timed(Steering, "run", "steps")
for method in ("configure", "read", "confirm"):
    timed(MeterDriver, method, "instrument")
for count in COUNTS:
    whole.clear()
    with tempfile.TemporaryDirectory(dir=".") as name:
        rounds = [
            (phases(count), fsync(Path(name), count), *(ours(Path(name), count, step) for step in STEPS.values()))
            for _ in range(ROUNDS)
        ]
    phase, sync, *costs = (1e3 * min(column) for column in zip(*rounds, strict=True))
    for kind, cost in zip(STEPS, costs, strict=True):
        detail = f"ms: step {cost:.2f}, fsync {sync:.2f}, phase {phase:.2f}, whole run {1e3 * whole[STEPS[kind]]:.2f}"
        show(f"{count} `{kind}` steps, less the fsync, against a phase", (cost - sync) / phase, None, detail)

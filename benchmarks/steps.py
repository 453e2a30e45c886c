"""The cost of a step that records one value and checks a limit, against an OpenHTF phase and a bare fsync.

It needs `pip install openhtf`. The step has its journal synced, and gets a GUM budget and a verdict. The phase talks to
no instrument, so the time in the driver is taken off. "The whole run" includes it, with preflight and reports.
"""

import os
import tempfile
import time
from pathlib import Path

import openhtf
from side_by_side import show

from calexec.api.running import Conduct, start
from calexec.engine.evaluation import Evaluation
from calexec.engine.sequencer import Sequencer
from calexec_drivers.meter import MeterDriver

PROCEDURE = """
steps:
  - {{do: connect, join: [[zener, dmm]]}}
  - do: repeat
    points: [{}]
    steps: [{{do: measure, meter: dmm, readings: 1, tolerance: 0.1 %}}]
"""
spent = {"steps": 0.0, "instrument": 0.0, "budget": 0.0}


def timed(owner, method, account):
    original = getattr(owner, method)

    def wrapper(*arguments):
        if account == "steps":
            spent.update(instrument=0.0, budget=0.0)  # what went before was the rehearsal's
        began = time.perf_counter()
        outcome = original(*arguments)
        spent[account] += time.perf_counter() - began
        return outcome

    setattr(owner, method, wrapper)


def ours(folder, count):
    path = folder / "steps.yaml"
    path.write_text(PROCEDURE.format(", ".join(["10 V"] * count)), encoding="utf-8")
    spent["steps"], began = 0.0, time.perf_counter()
    assert len(start(path, None, Conduct(), simulate=True, runs=folder).run.results) == count
    return (
        (spent["steps"] - spent["instrument"]) / count,
        spent["budget"] / count,
        (time.perf_counter() - began) / count,
    )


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
            file.write(b"x" * 600)
            os.fsync(file.fileno())
    return (time.perf_counter() - began) / count


openhtf.util.console_output.CLI_QUIET = True
timed(Sequencer, "run", "steps")
timed(Evaluation, "_conclude", "budget")
for method in ("configure", "read", "confirm"):
    timed(MeterDriver, method, "instrument")
for count in (200, 2000):
    with tempfile.TemporaryDirectory(dir=".") as name:
        rounds = [(*ours(Path(name), count), phases(count), fsync(Path(name), count)) for _ in range(4)]
    step, budget, whole, phase, sync = (1e3 * min(column) for column in zip(*rounds, strict=True))
    detail = f"ms: step {step:.2f}, its budget {budget:.2f}, fsync {sync:.2f}, phase {phase:.2f}, whole run {whole:.2f}"
    show(f"{count} steps, less the fsync, against a phase", (step - sync) / phase, 1 / 3, detail)

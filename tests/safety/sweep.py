"""A fault at every bus exchange of five methods, and of capacitance, frequency and temperature.

`python tests/safety/sweep.py` runs them all. `--front vxi11` or `--front prologix` goes through that transport, and
`--every N` strikes only each Nth exchange.
"""

import argparse
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from functools import lru_cache
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from calexec.api import running
from calexec.execution.preflight import rehearse
from calexec.files.parsing import reader
from calexec.files.parsing.yaml_file import parse_yaml
from lab import Lab, step
from transports.fronts import FRONTS, simulated_behind

THROUGH_FRONTS = ("timeout", "late", "cut", "garbage", "drop", "trip", "power-cycle", "dead", "slow")
KINDS = (*THROUGH_FRONTS, "late-command", "very-late-command")
KEYS = {"very-late-command": {"kind": "late-command", "seconds": "1 h"}}  # it comes after the run has ended
METHODS = {
    "ivd-step-down": step("ivd-step-down", readings=2),
    "substitution": step("substitution", readings=2, points=["10 V"], tolerance=None),
    "shunt-current": step("shunt-current", readings=2, points=["1 A"], tolerance=None),
    "ac-dc-transfer": step("ac-dc-transfer", readings=2, points=[{"nominal": "1 V", "frequency": "1 kHz"}]),
    "direct-comparison": {
        "do": "direct-comparison",
        "item": "bench-meter",
        "standard": "multi-product",
        "readings": 2,
        "points": ["10 V", "-10 V"],
    },
}
FURTHER = {"do": "direct-comparison", "item": "counter", "standard": "multi-product", "readings": 2}
METHODS |= {
    "capacitance": FURTHER | {"points": ["900 nF"]},
    "frequency": FURTHER | {"points": [{"nominal": "1 kHz", "apply": "1 V", "wave": "square"}]},
    "rtd": FURTHER | {"sensor": "Pt100", "points": ["100 °C"]},
    "thermocouple": FURTHER
    | {"item": "simulator", "standard": "multi-product", "item_is": "source", "sensor": "K", "points": ["500 °C"]},
}
INSTRUMENTS = {
    "counter": {"driver": "keysight-3446x", "resource": "GPIB0::29::INSTR"},
    "simulator": {"driver": "manual"},
}
# Large hidden errors, so that a stale or misplaced reading cannot pass for a right one.
HIDDEN = {
    "ivd-step-down": {"preamp": {"error": "1 %"}},
    "substitution": {"calibrator": {"offset": "0.3 mV"}},
    "shunt-current": {"calibrator": {"error": "300 ppm"}, "shunt-1a": {"thermal_emf": "50 µV"}},
    "ac-dc-transfer": {"calibrator": {"errors": [{"nominal": "1 V", "frequency": "1 kHz", "error": "300 ppm"}]}},
    "direct-comparison": {"bench-meter": {"error": "300 ppm"}},
    **{name: {"counter": {"error": "0.3 %"}} for name in ("capacitance", "frequency", "rtd")},
    "thermocouple": {"simulator": {"error": "0.3 %"}},
}


def on_its_bench(lab, method, faults=None):
    own = {name: entry for name, entry in INSTRUMENTS.items() if name in HIDDEN[method]}
    return lab.bench(HIDDEN[method], noise=False, faults=faults, instruments=own)


def baseline(lab, method):
    """The exchanges of a run without faults, and its results, checked against the simulator's truth."""
    on_its_bench(lab, method)
    truths = [truth for _, truth in lab.play(METHODS[method]).results]
    finish = lab.run(METHODS[method])
    assert all(abs(result.value / truth - 1) < 6e-6 for result, truth in zip(finish.run.results, truths, strict=True))
    return finish.twin.exchanges, truths


def strike(lab, method, kind, at, truths):
    """Return the exit code, having checked that nothing false was stated and nothing was left on unannounced."""
    fault = {"kind": kind, "at": at, **KEYS.get(kind, {})}
    finish = on_its_bench(lab, method, [fault]).run(METHODS[method])
    case = f"{method}, {kind} at {at}: {finish.run.message}"
    assert finish.code in (0, 2, 3, 4), case
    assert finish.code == 4 or not finish.twin.live(), case
    finish.twin._bus.let_arrive(everything=True)
    assert not finish.twin.live() or (finish.code, kind) == (4, "dead"), f"{case} A late command switched it on."
    # A dead source is cut off by the switch, live as it is, and an amplifier keeps its gain until it hears otherwise.
    # A switch that loses power drops its relays.
    deaf = ("scanner switched", "preamp was overdriven")
    excused = deaf[1:] if kind.endswith("late-command") else {"dead": deaf, "power-cycle": deaf[:1]}.get(kind, ())
    assert not [harm for harm in finish.twin.harm if not harm.startswith(excused)], f"{case} {finish.twin.harm}"
    if finish.code:
        assert finish.run.message and "fault in calexec" not in finish.run.message, case
    else:
        assert len(finish.run.results) == len(truths), case
    for result, truth in zip(finish.run.results, truths, strict=False):
        assert abs(result.value / truth - 1) < 6e-6, f"{case} gave {result.value}, not {truth}"
    return finish.code


def _sweep(job):
    method, kind, front, every = job
    running.rehearse = rehearse
    reader.parse_yaml = lru_cache(16)(parse_yaml)  # the same specifications, thousands of times
    with tempfile.TemporaryDirectory() as folder, simulated_behind(FRONTS[front]) if front else nullcontext():
        lab, outcomes = Lab(Path(folder)), Counter()
        exchanges, truths = baseline(lab, method)
        plan = lab.check(METHODS[method])
        running.rehearse = lambda *_, **__: plan  # a rehearsal has no faults, so it is the same each time
        for at in range(1 + KINDS.index(kind) % every, exchanges + 1, every):
            try:
                outcomes[f"exit {strike(lab, method, kind, at, truths)}"] += 1
            except AssertionError as error:
                outcomes["WRONG"] += 1
                print(error)
    print(method, kind, dict(outcomes), flush=True)
    return outcomes


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--front", choices=FRONTS)
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--kinds", nargs="+", choices=KINDS)
    parser.add_argument("--processes", type=int)
    given = parser.parse_args()
    kinds = given.kinds or (THROUGH_FRONTS if given.front else KINDS)
    with ProcessPoolExecutor(given.processes) as pool:
        jobs = [(method, kind, given.front, given.every) for method in METHODS for kind in kinds]
        total = sum(pool.map(_sweep, jobs), Counter())
    print(f"{total.total()} runs: {dict(sorted(total.items()))}")
    sys.exit(bool(total["WRONG"]))

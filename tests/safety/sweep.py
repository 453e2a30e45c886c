"""A fault at every bus exchange of the three core methods. `python tests/safety/sweep.py` runs them all."""

import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from lab import Lab, step

KINDS = ("timeout", "late", "cut", "garbage", "drop", "trip", "power-cycle", "dead")
METHODS = {
    "ivd-step-down": step("ivd-step-down", readings=2),
    "substitution": step("substitution", readings=2, points=["10 V"], tolerance=None),
    "shunt-current": step("shunt-current", readings=2, points=["1 A"], tolerance=None),
}
# Large hidden errors, so that a stale or misplaced reading cannot pass for a right one.
HIDDEN = {
    "ivd-step-down": {"preamp": {"error": "1 %"}},
    "substitution": {"calibrator": {"offset": "0.3 mV"}},
    "shunt-current": {"calibrator": {"error": "300 ppm"}, "shunt-1a": {"thermal_emf": "50 µV"}},
}


def baseline(lab, method):
    """The exchanges of a run without faults, and its results, checked against the simulator's truth."""
    lab.bench(HIDDEN[method], noise=False)
    truths = [truth for _, truth in lab.play(METHODS[method]).results]
    finish = lab.run(METHODS[method])
    assert all(abs(result.value / truth - 1) < 6e-6 for result, truth in zip(finish.run.results, truths, strict=True))
    return finish.twin.exchanges, truths


def strike(lab, method, kind, at, truths):
    """Return the exit code, having checked that nothing false was stated and nothing was left on unannounced."""
    finish = lab.bench(HIDDEN[method], noise=False, faults=[{"kind": kind, "at": at}]).run(METHODS[method])
    case = f"{method}, {kind} at {at}: {finish.run.message}"
    assert finish.code in (0, 2, 3, 4), case
    assert finish.code == 4 or not finish.twin.live(), case
    # A dead source is cut off by the switch, live as it is, and a deaf amplifier keeps whatever gain it had.
    # A switch that loses power drops its relays.
    excused = {"dead": ("scanner switched", "preamp was overdriven"), "power-cycle": ("scanner switched",)}.get(
        kind, ()
    )
    assert not [harm for harm in finish.twin.harm if not harm.startswith(excused)], f"{case} {finish.twin.harm}"
    if finish.code:
        assert finish.run.message and "fault in calexec" not in finish.run.message, case
    else:
        assert len(finish.run.results) == len(truths), case
    for result, truth in zip(finish.run.results, truths, strict=False):
        assert abs(result.value / truth - 1) < 6e-6, f"{case} gave {result.value}, not {truth}"
    return finish.code


def _sweep(job):
    method, kind = job
    with tempfile.TemporaryDirectory() as folder:
        lab, outcomes = Lab(Path(folder)), Counter()
        exchanges, truths = baseline(lab, method)
        for at in range(1, exchanges + 1):
            try:
                outcomes[f"exit {strike(lab, method, kind, at, truths)}"] += 1
            except AssertionError as error:
                outcomes["WRONG"] += 1
                print(error)
    print(method, kind, dict(outcomes), flush=True)
    return outcomes


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        total = sum(pool.map(_sweep, [(method, kind) for method in METHODS for kind in KINDS]), Counter())
    print(f"{total.total()} runs: {dict(sorted(total.items()))}")
    sys.exit(bool(total["WRONG"]))

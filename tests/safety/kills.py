"""Real runs, killed at random moments and resumed. `python tests/safety/kills.py` does so 50 times."""

import json
import random
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from lab import Lab, step
from served import served, wait_for

LEVELS = [1, -1, 10, -10, 5, -5]
STEP = step("substitution", settle="0.05 s", points=[f"{level} V" for level in LEVELS], tolerance=None)
ERROR = 250e-6


def kill_and_resume(sim, chance):
    """Return whether a source was on at the kill, and the seconds until none was."""
    before = set(sim.lab.runs.glob("*/journal.jsonl"))
    with sim.launch() as process:
        (journal,) = wait_for(lambda: set(sim.lab.runs.glob("*/journal.jsonl")) - before)
        lines = chance.randint(1, 280)  # of about 300
        wait_for(lambda: journal.read_bytes().count(b"\n") >= lines)
        time.sleep(chance.uniform(0, 0.03))
        was_live = bool(sim.live())
        process.kill()
    killed = time.monotonic()
    wait_for(lambda: not sim.live(), 5)
    took = time.monotonic() - killed

    resumed = sim.lab.cli("resume", journal.parent, "--unattended", "--json")
    assert resumed.returncode == 0, resumed.stderr
    results = json.loads(resumed.stdout)["results"]
    assert [result["nominal"] for result in results] == LEVELS
    assert all(abs(result["value"] - result["nominal"] * (1 + ERROR)) < result["U"] for result in results)
    assert (sim.live(), sim.state()["harm"]) == ([], [])
    assert sim.lab.cli("verify", journal.parent).returncode == 0
    return was_live, took


def bench(lab):
    return lab.bench({"calibrator": {"error": ERROR}}, noise=False, instruments={"calibrator": {"certificate": None}})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, served(bench(Lab(Path(folder))), STEP) as sim:
        kills = [kill_and_resume(sim, random.Random(seed)) for seed in range(50)]
    live, slowest = sum(was_live for was_live, _ in kills), max(took for _, took in kills)
    print(f"50 kills, {live} with a source on; standby after {slowest:.2f} s at most; all resumed to right results")

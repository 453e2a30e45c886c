"""A whole simulated run against importing its two heaviest libraries, and 1000 trials against that run.

python benchmarks/start_up.py [OLD]    OLD is the Python of an environment in which 0.1 is installed
"""

import sys
import tempfile
from statistics import median

from side_by_side import CALEXEC, OTHER_PYTHON, TINY, seconds, show

ROUNDS, TRIALS = (1, 2) if TINY else (25, 1000)


def readme_run(python: str) -> float:
    with tempfile.TemporaryDirectory() as runs:
        return seconds([python, "-P", "-m", "calexec", "run", "ivd-step-down", "--simulate", "--runs", runs])


def one_of_each() -> tuple[float, float, float]:
    imports = seconds([sys.executable, "-c", "import GTC, pyvisa"])
    return readme_run(sys.executable), imports, readme_run(OTHER_PYTHON) if OTHER_PYTHON else 0.0


ours, imports, old = map(median, zip(*(one_of_each() for _ in range(ROUNDS)), strict=True))
show("run against imports", ours / imports, 2, f"{ours:.2f} s and {imports:.2f} s")
if old:
    show("run against that of 0.1", ours / old, 1, f"{ours:.2f} s and {old:.2f} s")
trial = seconds([*CALEXEC, "trial", "ivd-step-down", "--count", str(TRIALS)])
show(f"{TRIALS} trials against one run", trial / ours, 100, f"{trial:.1f} s")

"""A whole simulated run against importing its two heaviest libraries, and 1000 trials against that run."""

import sys
import tempfile
from statistics import median

from side_by_side import CALEXEC, seconds, show

with tempfile.TemporaryDirectory() as runs:
    run = [*CALEXEC, "run", "ivd-step-down", "--simulate", "--runs", runs]
    pairs = [(seconds(run), seconds([sys.executable, "-c", "import GTC, pyvisa"])) for _ in range(10)]
ours, imports = map(median, zip(*pairs[1:], strict=True))
show("run against imports", ours / imports, 2, f"{ours:.2f} s and {imports:.2f} s")
trial = seconds([*CALEXEC, "trial", "ivd-step-down", "--count", "1000"])
show("1000 trials against one run", trial / ours, 100, f"{trial:.1f} s")

"""Time and peak memory for each point, in a simulated run of 10,000 points against one of 1,000."""

import subprocess
import sys
import tempfile
from pathlib import Path

from side_by_side import TINY, show

PROCEDURE = """
steps:
  - {{do: shunt-current, item: calibrator, shunt: shunt-1a, meter: dmm, readings: 3, tolerance: 0.1 %, points: [{}]}}
"""
MEASURE = """
import sys, time, tracemalloc, calexec
calexec.run("shunt-current", simulate=True, runs=sys.argv[2])
if sys.argv[3] == "memory":
    tracemalloc.start()
began = time.perf_counter()
assert calexec.run(sys.argv[1], simulate=True, runs=sys.argv[2]).status == "completed"
print(tracemalloc.get_traced_memory()[1] / 1e3 or (time.perf_counter() - began) * 1e3)
"""


def per_point(count, what):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.yaml")
        path.write_text(PROCEDURE.format(", ".join(f"{0.96 + 0.08 * i / count:.6f} A" for i in range(count))), "utf-8")
        return float(subprocess.check_output([sys.executable, "-c", MEASURE, path, folder, what])) / count


for what, unit in (("time", "ms"), ("memory", "kB")):
    short, long = (per_point(count, what) for count in ((1, 2) if TINY else (1000, 10_000)))
    show(f"{what} a point", long / short, 1.1, f"{long:.1f} {unit} against {short:.1f} {unit}")

"""Peak memory and time of `calexec report --format pdf` for 2,000 points, against the same run as JSON."""

import subprocess
import sys
import tempfile
from pathlib import Path

from side_by_side import TINY, show

import calexec

POINTS, MOST_MEGABYTES = 2 if TINY else 2000, 500
PROCEDURE = """
steps:
  - {{do: shunt-current, item: calibrator, shunt: shunt-1a, meter: dmm, readings: 3, tolerance: 0.1 %, points: [{}]}}
"""
# ru_maxrss would begin at what the parent held, so Linux's own count is read.
MEASURE = """
import atexit, re, time
from pathlib import Path
from calexec.cli import main
peak = lambda: re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1]
atexit.register(lambda: print(time.process_time(), peak()))
main()
"""


def cost(run, format):
    command = [sys.executable, "-c", MEASURE, "report", run, "--format", format, "--output", run.parent / "output"]
    seconds, kilobytes = subprocess.run(command, check=True, capture_output=True).stdout.split()
    return float(seconds), int(kilobytes) * 1024 / 1e6


with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "long.yaml")
    path.write_text(PROCEDURE.format(", ".join(f"{0.96 + 0.08 * i / POINTS:.6f} A" for i in range(POINTS))), "utf-8")
    run = calexec.run(path, simulate=True, runs=folder).folder
    (seconds, megabytes), (least_seconds, least) = cost(run, "pdf"), cost(run, "json")
show(f"memory, to {MOST_MEGABYTES} MB", megabytes / MOST_MEGABYTES, 1, f"{megabytes:.0f} MB; JSON takes {least:.0f} MB")
print(f"CPU time, to JSON's: {seconds / least_seconds:.1f} ({seconds:.1f} s against {least_seconds:.1f} s)")

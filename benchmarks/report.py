"""The time of `calexec report` for 500 points, against release 0.2's for the same procedure. The target is half.

python benchmarks/report.py OLD    OLD is the Python of an environment in which 0.2 is installed
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from side_by_side import OTHER_PYTHON, TINY, seconds, show

POINTS, REPEATS = (2, 1) if TINY else (500, 5)
FORMATS = ("html", "pdf", "dcc", "csv", "xlsx", "junit", "json")
PROCEDURE = """
steps:
  - {{do: shunt-current, item: calibrator, shunt: shunt-1a, meter: dmm, tolerance: 0.1 %, points: [{}]}}
"""


def report_command(python, procedure, runs):
    calexec = [python, "-P", "-m", "calexec"]
    subprocess.run([*calexec, "run", procedure, "--simulate", "--runs", runs], check=True, capture_output=True)
    return [*calexec, "report", *runs.glob("2*"), "--output", runs / "output", "--format"]


if not OTHER_PYTHON:
    sys.exit(__doc__)
with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "long.yaml")
    path.write_text(PROCEDURE.format(", ".join(f"{0.96 + 0.08 * i / POINTS:.6f} A" for i in range(POINTS))), "utf-8")
    commands = (
        report_command(sys.executable, path, Path(folder, "new")),
        report_command(OTHER_PYTHON, path, Path(folder, "old")),
    )
    for format in FORMATS[:1] if TINY else FORMATS:
        in_turns = [[seconds([*command, format]) for command in commands] for _ in range(REPEATS)]
        new, old = map(min, zip(*in_turns, strict=True))
        show(format, new / old, 0.5, f"{new:.2f} s against {old:.2f} s")

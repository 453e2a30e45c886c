"""What the benchmarks share. With `--tiny`, each only shows that it still runs, and its figures mean nothing."""

import os
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path

CALEXEC = [sys.executable, "-m", "calexec"]
TINY = "--tiny" in sys.argv
OTHER_PYTHON = sys.executable if TINY else next(iter(sys.argv[1:]), None)  # one that has a release installed


def seconds(command: Sequence[str | Path]) -> float:
    """The wall time of a whole process, with compiled bytecode kept as an installed package has it."""
    began = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, env=os.environ | {"PYTHONDONTWRITEBYTECODE": ""})
    return time.perf_counter() - began


def show(what: str, ratio: float, target: float | None, detail: str) -> None:
    verdict = "" if target is None or TINY else f"target {target:g}, {'met' if ratio <= target else 'MISSED'}; "
    print(f"{what}: {ratio:.2f} ({verdict}{detail})")

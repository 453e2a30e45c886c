"""How the time of a history query grows from 1,000 to 10,000 indexed runs. The target is a ratio of at most 2."""

import json
import random
import time
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from side_by_side import TINY

from calexec.archive.history import Filter, list_runs, rebuild, trends

SIZES = (10, 20) if TINY else (1_000, 10_000)
QUERIES = {
    "list": partial(list_runs, wanted=Filter(), limit=20),
    "list one item": partial(list_runs, wanted=Filter(item="SN-3"), limit=20),
    "list with no match": partial(list_runs, wanted=Filter(procedure="none"), limit=20),
    "trend of one point": partial(trends, name="10 V", frequency=None, wanted=Filter(item="SN-3")),
}


def fill(runs: Path, count: int) -> None:
    """Five items take turns, with ten points a run; one run in twenty stopped early."""
    draw = random.Random(1)
    for number in range(count):
        started = datetime(2000, 1, 1, tzinfo=UTC) + timedelta(hours=12 * number)
        point = {"step": "substitution", "item": "calibrator", "unit": "V", "u": 5e-6, "U": 1e-5}
        errors = {float(level): draw.gauss(0, 1e-6) for level in range(1, 11)}
        run = {
            "run": f"{started:%Y%m%d-%H%M%S}-nightly",
            "status": "completed" if number % 20 else "error",
            "simulated": False,
            "started": started.isoformat(),
            "items": {"calibrator": {"model": "5720A", "serial": f"SN-{number % 5}"}},
            "results": [point | {"nominal": x, "value": x - error, "error": error} for x, error in errors.items()],
        }
        folder = runs / str(run["run"])
        folder.mkdir(parents=True)
        (folder / "results.json").write_text(json.dumps(run), encoding="utf-8")


def main() -> None:
    with TemporaryDirectory() as scratch:
        folders = [Path(scratch) / str(size) for size in SIZES]
        for runs, size in zip(folders, SIZES, strict=True):
            fill(runs, size)
            start = time.perf_counter()
            print(f"indexed {rebuild(runs)} runs in {time.perf_counter() - start:.1f} s")
        for name, query in QUERIES.items():
            times: dict[Path, list[float]] = {runs: [] for runs in folders}
            for runs in folders * 101:  # in turns, so that both see the same load on the machine
                start = time.perf_counter()
                query(runs)
                times[runs].append(time.perf_counter() - start)
            small, large = (median(times[runs]) for runs in folders)
            print(f"{name:20} {1e3 * small:6.2f} ms {1e3 * large:6.2f} ms   ratio {large / small:.2f}")


if __name__ == "__main__":
    main()

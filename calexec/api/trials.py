"""Many runs on simulated benches, on all cores, summed up for each result."""

import math
import os
import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cache, partial
from multiprocessing import get_context
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

from calexec.api.loading import load_program
from calexec.execution.trial import plan_for, play
from calexec.files.parsing.reader import Reader
from calexec.program.program import Program
from calexec.progress import measured, working
from calexec.record.results import Result
from calexec.report.content.plan import Plan

Files = tuple[Path, Path, Path | None]
_KEYS = ["step", "point", "label", "item", "quantity", "unit", "nominal", "frequency", "range", "wires"]
_KEYS += ["sensor", "function"]
_WORTH_A_PROCESS = 50  # runs; starting a worker costs about as much


@dataclass
class Tally:
    result: Result
    misses: list[float] = field(default_factory=list)  # value less truth
    expanded: list[float] = field(default_factory=list)

    def summary(self, count: int) -> dict[str, Any]:
        result, runs = self.result, len(self.misses)
        covered = sum(abs(miss) <= U for miss, U in zip(self.misses, self.expanded, strict=True))
        return {key: getattr(result, key) for key in _KEYS} | {
            "by_equation": result.step == "compute",
            "runs": runs,
            "without_number": count - runs,
            "coverage": covered / runs if runs else None,
            "coverage_interval": list(wilson(covered, runs)) if runs else None,
            "bias": fmean(self.misses) if runs else None,
            "bias_u": stdev(self.misses) / math.sqrt(runs) if runs > 1 else None,
            "U": fmean(self.expanded) if runs else None,
        }


def wilson(successes: int, count: int, z: float = 1.959964) -> tuple[float, float]:
    """The 95 % confidence interval of a share."""
    centre = (successes + z * z / 2) / (count + z * z)
    half = z / (count + z * z) * math.sqrt(successes * (count - successes) / count + z * z / 4)
    return max(0.0, centre - half), min(1.0, centre + half)


@cache
def _rehearsed(files: Files) -> tuple[Program, Plan | None]:
    program = load_program(Reader(), *files)
    return program, plan_for(program)


def _one(files: Files, seed: int) -> tuple[list[tuple[Result, float | None]], str | None]:
    program, plan = _rehearsed(files)
    played = play(program, seed, plan=plan)
    return [(replace(result, budget=()), truth) for result, truth in played.results], played.stopped


def _all(files: Files, seeds: range) -> Iterator[tuple[list[tuple[Result, float | None]], str | None]]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = min(cores, len(seeds) // _WORTH_A_PROCESS, 60)  # Windows takes no more
    if workers < 2:
        _rehearsed.cache_clear()
        yield from map(partial(_one, files), seeds)
        return
    pool = ProcessPoolExecutor(workers, get_context("spawn"), signal.signal, (signal.SIGINT, signal.SIG_IGN))
    try:
        yield from pool.map(partial(_one, files), seeds, chunksize=10)
    finally:
        pool.shutdown(cancel_futures=True)


@working("Trial")
def trial(
    files: Files, expected: Iterable[Result], count: int, seed: int, progress: Callable[[int], None]
) -> dict[str, Any]:
    """`expected` are the results of the rehearsal, which fix the rows."""
    tallies: dict[tuple[int, str | None], list[Tally]] = {}
    for result in (each for each in expected if not each.is_check):
        tallies.setdefault((result.point, result.item), []).append(Tally(result))
    stops = []
    played = _all(files, range(seed * count, (seed + 1) * count))
    for done, (results, stopped) in enumerate(measured(played, count), 1):
        rows = {place: iter(each) for place, each in tallies.items()}
        for result, truth in results:
            if result.value is not None and result.U is not None and truth is not None:
                tally = next(rows[result.point, result.item])
                tally.misses.append(result.value - truth)
                tally.expanded.append(result.U)
        stops += [stopped] if stopped else []
        progress(done)
    return {
        "format": 1,
        "count": count,
        "stopped": len(stops),
        "first_stop": stops[0] if stops else None,
        "results": [tally.summary(count) for each in tallies.values() for tally in each],
    }

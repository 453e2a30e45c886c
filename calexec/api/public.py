"""The Python API, which `calexec` itself offers."""

from pathlib import Path

from calexec.api.loading import recall
from calexec.api.running import SEED, Conduct, start
from calexec.engine.errors import Refused
from calexec.files.errors import InputError, Problem
from calexec.record.results import Result
from calexec.record.run import Run

__all__ = ["InputError", "Result", "Run", "UnsafeError", "load_run", "run"]


class UnsafeError(RuntimeError):
    """An output could not be confirmed off."""


def run(
    procedure: str | Path,
    bench: str | Path | None = None,
    *,
    simulate: bool = False,
    seed: int = SEED,
    unattended: bool = False,
    runs: str | Path = "runs",
    job: str | Path | None = None,
) -> Run:
    """Run a procedure as `calexec run` does, but without its progress and tables.

    Raises InputError if preflight refuses it, and UnsafeError if an output may still be on. A signal ends the
    calling script too, once the outputs are off. Any other stop is told by the run's `status` and `message`.
    """
    try:
        finish = start(procedure, bench, Conduct(unattended), simulate=simulate, seed=seed, runs=runs, job=job)
    except Refused as error:
        raise InputError(Problem(str(bench or procedure), None, str(error))) from None
    if finish.ending.unsafe:
        raise UnsafeError(finish.run.message)
    if finish.code > 128:
        raise SystemExit(finish.code)
    return finish.run


def load_run(folder: str | Path, *, monte_carlo: int | None = None) -> Run:
    """Recompute a run from its folder. Raises InputError if the record is not intact."""
    return recall(folder).run(monte_carlo)

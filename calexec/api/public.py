"""The Python API, which `calexec` itself offers."""

from pathlib import Path

from calexec.api.opening import open_run
from calexec.errors import Refused
from calexec.files.errors import InputError, Problem
from calexec.record.codec import from_json, to_json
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
    seed: int = 1,
    unattended: bool = False,
    runs: str | Path = "runs",
    job: str | Path | None = None,
) -> Run:
    """Run a procedure as `calexec run` does, but without its progress and tables.

    Raises InputError if preflight refuses it, and UnsafeError if an output may still be on. A signal ends the
    calling script too, once the outputs are off. Any other stop is told by the run's `status` and `message`.
    """
    from calexec.api.running import RunOptions, start  # late, so that `load_run` needs no step or driver

    try:
        outcome = start(procedure, bench, RunOptions(unattended), simulate=simulate, seed=seed, runs=runs, job=job)
    except Refused as error:
        raise InputError(Problem(str(bench or procedure), None, str(error))) from None
    if outcome.ending.unsafe:
        raise UnsafeError(outcome.run.message)
    if outcome.code > 128:
        raise SystemExit(outcome.code)
    return _plain(outcome.run)


def load_run(folder: str | Path, *, monte_carlo: int | None = None) -> Run:
    """The run as it was stored. Raises InputError if the record is not intact."""
    try:
        return _plain(open_run(folder, monte_carlo=monte_carlo))
    except Refused as error:
        raise InputError(Problem(str(folder), None, str(error))) from None


def _plain(run: Run) -> Run:
    """The run with a `str` in place of each phrase, which other libraries would not know what to do with."""
    return from_json(Run, to_json(run), phrases=False)

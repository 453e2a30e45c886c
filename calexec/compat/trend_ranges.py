"""Release 0.1 named no range for a meter that is read by hand. A trend needs one, to go on into later runs."""

from dataclasses import replace

from calexec.files.models.bench import Bench
from calexec.record.results import Result
from calexec.record.run import Run


def with_ranges(run: Run, bench: Bench) -> Run:
    return replace(run, results=tuple(_with_range(result, bench) for result in run.results))


def _with_range(result: Result, bench: Bench) -> Result:
    """It was judged on the range that the operator is now told to use."""
    specification = result.item and result.resolution and not result.range and bench[result.item].specification
    rows = specification.rows_at(result.conditions._replace(wires=None)) if specification else ()
    return replace(result, range=rows[0].range.value) if rows else result

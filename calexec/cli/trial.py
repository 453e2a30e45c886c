"""`calexec trial`."""

import json
import sys
from typing import Annotated

import typer

from calexec.cli import options
from calexec.cli.console import say


def trial(
    procedure: options.Procedure,
    bench: options.BenchOrDemo = None,
    count: Annotated[int, typer.Option(metavar="N", min=1, max=1_000_000, help="How many benches.")] = 1000,
    as_json: options.Json = False,
    seed: options.Seed = 1,
    job: options.Job = None,
) -> None:
    """Run a procedure on many simulated benches, and count how often U covers the truth."""
    from datetime import date

    from calexec.api import trials
    from calexec.api.loading import demo_bench, find_procedure, load_program
    from calexec.execution.preflight import rehearse
    from calexec.files.parsing.reader import Reader
    from calexec.report.console.trial import print_trial

    files = (find_procedure(procedure), bench or demo_bench(), job)
    plan = rehearse(load_program(Reader(), *files), date.today(), budgets=True)

    def progress(done: int) -> None:
        if not sys.stderr.isatty() and done % max(1, count // 10) == 0:
            say(f"{done} of {count} benches")

    summary = trials.trial(files, plan.results, count, seed, progress)
    if as_json:
        print(json.dumps(summary, allow_nan=False))
    else:
        print_trial(plan.title, summary)

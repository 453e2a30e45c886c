"""`calexec run`, `calexec resume` and `calexec redo`."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from calexec.cli import options
from calexec.cli.console import alarm, say

if TYPE_CHECKING:
    from calexec.api.running import RunOptions, RunOutcome


def run(
    procedure: options.Procedure,
    bench: options.BenchOrDemo = None,
    simulate: Annotated[bool, typer.Option("--simulate", help="Run on the bench's simulated twin.")] = False,
    seed: options.Seed = 1,
    unattended: options.Unattended = False,
    runs: options.Runs = Path("runs"),
    as_json: options.Json = False,
    budgets: options.WholeBudgets = False,
    monte_carlo: options.MonteCarlo = None,
    override: options.Override = None,
    wait: options.Wait = False,
    log: Annotated[Path | None, typer.Option(metavar="FILE", help="Append all output to this file.")] = None,
    job: options.Job = None,
    only: options.Only = None,
    skip: options.Skip = None,
    operator: options.Operator = None,
    customer: Annotated[str | None, typer.Option(metavar="NAME", help="Whose item it is.")] = None,
    certificate: Annotated[str | None, typer.Option(metavar="NUMBER", help="The certificate's number.")] = None,
    unnumbered: Annotated[
        bool, typer.Option("--unnumbered", help="Leave out the job's certificate numbers and their dates.")
    ] = False,
    temperature: options.Temperature = None,
    humidity: options.Humidity = None,
) -> None:
    """Run a procedure, and make a folder with its record and results."""
    if log:
        sys.stdout = sys.stderr = log.open("a", encoding="utf-8", buffering=1)
    from calexec.api.running import start
    from calexec.program.selection import Selection

    given = {
        "operator": operator,
        "customer": customer,
        "certificate": certificate,
        "unnumbered": "yes" if unnumbered else None,
        "temperature": temperature,
        "humidity": humidity,
    }
    flags = {flag: text for flag, text in given.items() if text}
    _run_and_print(
        lambda run_options: start(
            procedure,
            bench,
            run_options,
            simulate=simulate,
            seed=seed,
            runs=runs,
            job=job,
            flags=flags,
            monte_carlo=monte_carlo,
            selection=Selection(only or (), skip or ()),
        ),
        unattended,
        override,
        wait,
        as_json,
        budgets,
    )


def resume(
    folder: options.RunFolder,
    unattended: options.Unattended = False,
    as_json: options.Json = False,
    budgets: options.WholeBudgets = False,
    override: options.Override = None,
    wait: options.Wait = False,
    operator: options.Operator = None,
    temperature: options.Temperature = None,
    humidity: options.Humidity = None,
) -> None:
    """Continue a stopped run from its first unfinished point."""
    from calexec.api import running

    _run_and_print(
        partial(running.resume, folder),
        unattended,
        override,
        wait,
        as_json,
        budgets,
        operator,
        temperature=temperature,
        humidity=humidity,
    )


def redo(
    folder: options.RunFolder,
    only: options.Only = None,
    skip: options.Skip = None,
    failed: Annotated[bool, typer.Option("--failed", help="Only the points that failed.")] = False,
    item: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Only this item, by its name or serial number. May be repeated."),
    ] = None,
    reason: Annotated[str | None, typer.Option(metavar="TEXT", help="Why, for the record.")] = None,
    as_left: Annotated[
        bool, typer.Option("--as-left", help="The item was adjusted: keep the results as found, and add a second set.")
    ] = False,
    unattended: options.Unattended = False,
    as_json: options.Json = False,
    budgets: options.WholeBudgets = False,
    override: options.Override = None,
    wait: options.Wait = False,
    operator: options.Operator = None,
    temperature: options.Temperature = None,
    humidity: options.Humidity = None,
) -> None:
    """Measure points of a finished run again, in the same record."""
    from calexec.api import redoing
    from calexec.program.selection import Selection

    selection, reason = Selection(only or (), skip or ()), (reason or "").strip() or None
    measure = partial(
        redoing.redo, folder, selection=selection, failed=failed, as_left=as_left, reason=reason, items=item or ()
    )
    _run_and_print(
        measure, unattended, override, wait, as_json, budgets, operator, temperature=temperature, humidity=humidity
    )


def _run_and_print(
    measure: Callable[["RunOptions"], "RunOutcome"],
    unattended: bool,
    override: str | None,
    wait: bool,
    as_json: bool,
    budgets: bool,
    operator: str | None = None,
    **ambient: str | None,
) -> None:
    from calexec.api.running import RunOptions
    from calexec.record.results_json import results_text
    from calexec.report.console.first_screen import print_first_screen
    from calexec.report.console.live import Progress
    from calexec.report.console.terminal import print_run

    typed = {flag: text for flag, text in ambient.items() if text}
    with Progress() as progress:
        outcome = measure(RunOptions(unattended, override, say if wait else None, progress.follow, operator, typed))
    run = outcome.run
    try:
        if as_json:
            sys.stdout.write(results_text(run))
        elif run.results or run.status == "completed":
            say("")
            (print_run if budgets else print_first_screen)(run)
        sys.stdout.flush()
    except OSError as error:
        outcome.notes.append(f"The results could not be printed: {error.strerror}.")
        outcome.ending.code = outcome.ending.code or 3
    say("\n".join(["", *outcome.notes, f"Run folder: {run.folder}"]))
    if run.status == "interrupted" or (run.status == "error" and run.points_finished):
        say(f'To continue: calexec resume "{run.folder}"')
    if message := run.message or outcome.ending.message:
        say(message)
    if outcome.ending.unsafe:
        alarm(outcome.ending.unsafe)
    elif outcome.code > 2 and outcome.ending.safe:
        say("Every output that the procedure uses is confirmed off.")
    raise typer.Exit(outcome.code)

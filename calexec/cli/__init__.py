"""The command line. Each command imports what it needs when it runs, so that `--help` is quick."""

import atexit
import gc
import io
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from calexec.cli import (
    budget,
    certificate,
    check,
    commission,
    history,
    init,
    issue,
    listing,
    probe,
    report,
    run,
    safe,
    schedule,
    schema,
    sim,
    trial,
)
from calexec.cli.console import say
from calexec.errors import Refused
from calexec.files.errors import InputError
from calexec.report.console.signs import PLAINLY
from calexec.version import __version__
from calexec_drivers.errors import InstrumentError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


def _version(wanted: bool) -> None:
    if wanted:
        print(f"calexec {__version__}")
        raise typer.Exit


@app.callback()
def _calexec(
    version: Annotated[bool, typer.Option("--version", callback=_version, help="Print the version.")] = False,
) -> None:
    """A test executive for electrical calibration labs. To begin: calexec run ivd-step-down --simulate"""


for _command in (
    *(run.run, check.check, run.resume, run.redo, safe.safe, probe.probe, commission.commission, schedule.schedule),
    certificate.certificate,
    *(report.report, issue.issue, issue.withdraw, report.verify, report.recompute, history.history),
    *(budget.budget, trial.trial, sim.sim, init.init, schema.schema),
):
    app.command()(_command)
app.command("list")(listing.listing)


def main() -> None:
    gc.set_threshold(250_000)  # by default, a fifth of a short run goes into searching what it has just imported
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:  # closed by whoever started us
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=PLAINLY)  # a code page without Ω must not end a run
    try:
        app(prog_name="calexec")
    except (InputError, Refused, InstrumentError) as error:
        say(str(error))
        sys.exit(2)
    except OSError as error:
        from calexec.record.folder import FILE_IN_USE

        in_use = sys.platform == "win32" and isinstance(error, PermissionError) and error.filename
        say(f"{error.filename or 'calexec'}: {FILE_IN_USE if in_use else error.strerror or error}.")
        sys.exit(2)
    finally:
        _let_go_of_closed_streams()
        atexit.register(gc.freeze)  # nor need all that be searched again at exit


def _let_go_of_closed_streams() -> None:
    """Python would fail to flush them as it exits, and replace our exit code with its own."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())

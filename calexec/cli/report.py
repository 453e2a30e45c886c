"""`calexec report` and `calexec verify`."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from calexec.cli import options
from calexec.cli.console import say

Format = Literal["html", "pdf", "dcc", "csv", "xlsx", "junit", "json"]
_BINARY = ("pdf", "xlsx")

LaterJob = Annotated[Path | None, typer.Option(metavar="FILE", help="Complete or correct the run's job.")]
Issued = Annotated[str | None, typer.Option(metavar="DATE", help="The certificate's date of issue.")]
Item = Annotated[str | None, typer.Option(help="One of the run's items: its name, serial or certificate number.")]
Language = Annotated[Literal["en", "de"] | None, typer.Option(help="Left out: the laboratory's.")]
Budgets = Annotated[bool, typer.Option("--budgets", help="Give the PDF an annex of uncertainty budgets.")]


def report(
    folder: options.RunFolder,
    format: Annotated[Format, typer.Option(help="The kind of report.")] = "html",
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Left out: stdout, or the run folder for pdf and xlsx.")
    ] = None,
    language: Language = None,
    job: LaterJob = None,
    issued: Issued = None,
    item: Item = None,
    budgets: Budgets = False,
    monte_carlo: options.MonteCarlo = None,
) -> None:
    """Recompute a run from its record, and render it."""
    from calexec.api.reporting import edition, reported_runs
    from calexec.archive.register import is_register
    from calexec.files.errors import InputError, Problem
    from calexec.record.folder import file_name, is_record, write
    from calexec.report.content.corrections import describe_corrections
    from calexec.report.formats.render import CERTIFICATES, FORMATS, render

    if output and is_record(folder, output):
        raise InputError(Problem(str(output), None, "This file is part of the run's record. Name another."))
    if output and is_register(output.resolve().parent):
        raise InputError(Problem(str(output), None, "Only `calexec issue` writes to this folder. Name another."))
    parts = reported_runs(folder, job, issued, item, format in CERTIFICATES, monte_carlo)
    for line in describe_corrections(next(iter(parts.values())).corrections):
        say(line)
    if len(parts) > 1 and (output or format not in _BINARY):
        first, *others = parts
        say(f"This is the certificate of {first}. For {', '.join(others)}, use --item.")
        parts = {first: parts[first]}
    for place, (name, run) in enumerate(parts.items()):
        data = render(run, format, language, edition(run, budgets or bool(monte_carlo)))
        if output is None and format not in _BINARY:
            sys.stdout.buffer.write(data)
            return
        which = f"-{file_name(name)}" if place or (item and run.other_items) else ""
        path = output or folder / f"report{which}{FORMATS[format]}"
        try:
            write(path, data)
        except OSError as error:
            raise InputError(Problem(str(path), None, f"It cannot be written: {error.strerror}.")) from None
        say(f"Written: {path}")


def verify(
    folder: Annotated[Path, typer.Argument(metavar="RUN", help="A run folder; or the runs folder, for its register.")],
) -> None:
    """Check that a run's record, and the certificates issued from it, are as calexec left them."""
    from calexec.api import register_checks, verification
    from calexec.files.errors import InputError
    from calexec.record.folder import JOURNAL

    is_run = (folder / JOURNAL).is_file()
    registers = [] if is_run else register_checks.registers_in(folder)
    try:
        if registers:
            findings = [line for home in registers for line in register_checks.verify_register(home)]
        else:
            findings = [*verification.verify(folder), *register_checks.verify_issued(folder)]
    except InputError as error:
        if not (is_run or registers):
            raise
        say(f"NOT intact.\n{error}")
        raise typer.Exit(1) from None
    print("Intact.", *findings, sep="\n")

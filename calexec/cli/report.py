"""`calexec report`, `calexec verify` and `calexec recompute`."""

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
    """Write a report of a run's stored results."""
    from calexec.api.reporting import edition, one_document, reported_runs
    from calexec.archive.register import is_register
    from calexec.files.errors import InputError, Problem
    from calexec.record.folder import file_name, is_record, write
    from calexec.report.content.corrections import describe_corrections
    from calexec.report.formats.render import CERTIFICATES, FORMATS, render

    if output and is_record(folder, output):
        raise InputError(Problem(str(output), None, "This file is part of the run's record. Name another."))
    if output and is_register(output.resolve().parent):
        raise InputError(Problem(str(output), None, "Only `calexec issue` writes to this folder. Name another."))
    whole, parts = reported_runs(folder, job, issued, item, monte_carlo)
    for line in describe_corrections(whole.corrections):
        say(line)
    several_in_one = format in CERTIFICATES and len(parts) > 1 and bool(output or format not in _BINARY)
    if several_in_one:
        say(f"This has the results of {', '.join(parts)}. For the certificate of one, use --item.")
        parts = {"": one_document(whole, parts)}
    elif not (format in CERTIFICATES or item):
        parts = {"": whole}
    for place, (name, run) in enumerate(parts.items()):
        data = render(run, format, language, edition(run, budgets or bool(monte_carlo)), several_in_one)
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
    """Check a run and its certificates by their hashes. Then compute it again, and list each figure that differs."""
    from calexec.api import verification
    from calexec.archive.register_checks import registers_in
    from calexec.files.errors import InputError, printable
    from calexec.record.folder import JOURNAL

    is_run = (folder / JOURNAL).is_file()
    registers = [] if is_run else registers_in(folder)
    try:
        if registers:
            findings = [line for home in registers for line in verification.verify_certificates(home)]
        else:
            findings = list(verification.verify(folder))
    except InputError as error:
        if not (is_run or registers):
            raise
        say(f"NOT intact.\n{error}")
        raise typer.Exit(1) from None
    print("Intact.", *map(printable, findings), sep="\n")


def recompute(
    folder: options.RunFolder,
    reason: Annotated[
        str, typer.Option(metavar="TEXT", callback=options.one_line, show_default=False, help="Why, for the record.")
    ],
    operator: Annotated[
        str | None, typer.Option(metavar="NAME", help="Who adopts them. Left out: the login name.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Adopt the figures that today's code gives for a run, as an amendment. The old ones are kept."""
    from calexec.api import recomputing
    from calexec.record.results_json import results_text
    from calexec.report.content.corrections import describe_corrections

    adoption = recomputing.recompute(folder, reason, operator)
    for line in (*describe_corrections(adoption.figures), *adoption.published.notes):
        say(line)
    if adoption.certificates:
        say(f"Adopted. The old figures are on {', '.join(adoption.certificates)}, which `calexec issue` replaces.")
    elif adoption.figures:
        say("Adopted.")
    else:
        say("Today's code gives the same figures, so nothing was changed.")
    if as_json:
        sys.stdout.write(results_text(adoption.published.run))
    raise typer.Exit(3 if adoption.published.failed else 0)

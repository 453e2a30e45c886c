"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

Procedure = Annotated[str, typer.Argument(help="A procedure file, or a bundled procedure's name.", show_default=False)]
RunFolder = Annotated[Path, typer.Argument(metavar="RUN", help="A run folder.", show_default=False)]
Bench = Annotated[Path, typer.Option(metavar="FILE", help="The bench.", show_default=False)]
BenchOrDemo = Annotated[Path | None, typer.Option(metavar="FILE", help="The bench. Left out: the demo bench.")]
Job = Annotated[Path | None, typer.Option(metavar="FILE", help="Customer, item and conditions, for the certificate.")]
Runs = Annotated[Path, typer.Option(metavar="DIR", help="Where run folders are kept.")]
Seed = Annotated[int, typer.Option(metavar="N", min=0, help="Chooses the simulated bench's hidden errors and noise.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else, on stdout.")]
WholeBudgets = Annotated[bool, typer.Option("--budgets", help="Print each result's whole budget.")]
Unattended = Annotated[
    bool, typer.Option("--unattended", help="Never prompt: take the first hook-up as made, and refuse any other.")
]
Wait = Annotated[bool, typer.Option("--wait", help="Wait for instruments that another run is using.")]
MonteCarlo = Annotated[
    int | None,
    typer.Option(metavar="N", min=1000, max=100_000_000, help="Check each budget with N Monte Carlo trials."),
]
Only = Annotated[
    list[str] | None,
    typer.Option(metavar="S", help="Only this step, by title or id; or these points, such as 3,7-9."),
]
Skip = Annotated[list[str] | None, typer.Option(metavar="S", help="Leave this step or these points out.")]
Operator = Annotated[str | None, typer.Option(metavar="NAME", help="Who measures.")]
Temperature = Annotated[str | None, typer.Option(metavar="'23 °C'", help="The ambient temperature.")]
Humidity = Annotated[str | None, typer.Option(metavar="'45 %'", help="The relative humidity.")]


def one_line(text: str) -> str:
    if not text.strip() or not text.isprintable():
        raise typer.BadParameter("it goes on the record, so it needs one line of text")
    return text.strip()


def _reason(text: str | None) -> str | None:
    if text is not None and not text.strip():
        raise typer.BadParameter("it needs a reason, which goes on the certificate")
    return text


Override = Annotated[
    str | None,
    typer.Option(metavar="REASON", callback=_reason, help="Run with an overdue standard, or beyond its certificate."),
]

"""`calexec commission`."""

from collections import Counter
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from calexec.cli import options
from calexec.cli.console import alarm, say

if TYPE_CHECKING:
    from calexec.commissioning.examination import Finding


def commission(
    bench: options.Bench,
    only: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this instrument. May be repeated.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The transcript. Left out: commission-DATE-TIME.txt.")
    ] = None,
    job: options.Job = None,
    simulate: Annotated[bool, typer.Option("--simulate", help="Practise on the bench's simulated twin.")] = False,
) -> None:
    """Check what each driver believes against the real instrument, at no more than 1 V or 1 mA."""
    from calexec.api import commissioning
    from calexec.api.loading import load_bench
    from calexec.errors import Stop
    from calexec.safety.supervisor import Signalled

    output = output or Path(f"commission-{datetime.now():%Y%m%d-%H%M%S}.txt")
    done = commissioning.commission(load_bench(bench, job), only or (), output, _show, say, simulate)
    counts = Counter(finding.outcome for finding in done.findings)
    _print(f"\n{counts['held']} held, {counts['WRONG']} wrong, {counts['not checked']} not checked.")
    _print(f"The transcript is {output}. Its serial numbers and hosts are masked, so it can be sent on.")
    if cause := done.stopped_by:
        say(str(cause) if isinstance(cause, Stop | Signalled) else f"It could not go on: {cause!r}")
    if done.left_on:
        alarm(done.left_on)
        raise typer.Exit(4)
    if cause:
        raise typer.Exit(128 + cause.number if isinstance(cause, Signalled) else 3)
    raise typer.Exit(1 if counts["WRONG"] else 0)


def _show(finding: "Finding") -> None:
    mark = {"held": "ok", "WRONG": "WRONG", "not checked": "--"}[finding.outcome]
    line = f"{mark:5} {finding.instrument}: {finding.belief}"
    if finding.outcome == "WRONG":
        _print(
            "\n      ".join(filter(None, (line, f"Seen: {finding.detail}", finding.cure and f"Cure: {finding.cure}")))
        )
    else:
        why = finding.detail if finding.outcome == "held" else f"not checked: {finding.detail}"
        _print(f"{line} ({why})" if why else line)


def _print(text: str) -> None:
    from calexec.files.errors import printable

    with suppress(OSError):
        print("\n".join(map(printable, text.split("\n"))), flush=True)

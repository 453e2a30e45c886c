"""`calexec history`: past runs, the trend of one point, and what relied on a standard."""

import json
import math
from datetime import date, datetime, time
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from calexec.cli.console import say
from calexec.files.errors import InputError, Problem

if TYPE_CHECKING:
    from calexec.archive.history import Filter


class Status(StrEnum):
    completed = "completed"
    error = "error"
    interrupted = "interrupted"


def history(
    runs: Annotated[Path, typer.Option(metavar="DIR", help="The folder that holds the runs.")] = Path("runs"),
    item: Annotated[str | None, typer.Option(help="A serial number, model or name in the bench.")] = None,
    procedure: Annotated[str | None, typer.Option(help="A procedure's name or title, or a kind of step.")] = None,
    since: Annotated[str | None, typer.Option(metavar="DATE", help="Only runs from this day on.")] = None,
    until: Annotated[str | None, typer.Option(metavar="DATE", help="Only runs up to this day.")] = None,
    standard: Annotated[
        str | None, typer.Option(help="List what relied on this standard: its name, serial or certificate number.")
    ] = None,
    status: Annotated[Status | None, typer.Option(help="Only runs that ended so.")] = None,
    simulated: Annotated[bool, typer.Option("--simulated", help="Simulated runs in place of real ones.")] = False,
    limit: Annotated[int | None, typer.Option(min=1, max=10**9, help="The latest N: 20 runs, or 100 results.")] = None,
    point: Annotated[str | None, typer.Option(help="Show the trend at this nominal, such as '10 V', or label.")] = None,
    frequency: Annotated[str | None, typer.Option(help="The point's frequency, such as '1 kHz' or DC.")] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the trend as an SVG file.")] = None,
    rebuild: Annotated[bool, typer.Option("--rebuild", help="Make the index anew first.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, in SI units.")] = False,
) -> None:
    """List past runs, or show how one point has drifted. Exits with 1 if its latest result is inconsistent."""
    from calexec.api.opening import computed_summary
    from calexec.archive import history as past
    from calexec.files.parsing.types import Date

    if not runs.is_dir():
        raise _refusal(str(runs), "is not a folder. Name the one that holds the runs with --runs.")
    if point is None and (plot or frequency):
        raise _refusal("--plot" if plot else "--frequency", "needs a point, such as --point '10 V'.")
    first, last = _read("--since", since, Date) if since else None, _read("--until", until, Date) if until else None
    if first and last and first > last:
        raise _refusal("--until", "lies before --since. Check both.")
    start = _timestamp(first, time.min) if first else -math.inf
    end = _timestamp(last, time.max) if last else math.inf
    wanted = past.Filter(simulated, item, procedure, status, start, end)
    if rebuild:
        typer.echo(f"Indexed {past.rebuild(runs, computed_summary)} runs.", err=True)
    if standard is not None:
        if item or procedure or status or limit or point:
            raise _refusal("--standard", "a recall must miss nothing, so only --since and --until can narrow it.")
        _recall(runs, standard, simulated, first or date.min, last or date.max, as_json)
    elif point is None:
        _list(runs, wanted, limit or 20, as_json)
    else:
        _trend(runs, wanted, limit or past.TREND_LENGTH, as_json, point, frequency, plot)


def _timestamp(day: date, at: time) -> float:
    """Windows knows no local time around 1970, or after 3000."""
    return datetime.combine(min(max(day, date(1971, 1, 1)), date(2999, 1, 1)), at).timestamp()


def _refusal(where: str, message: str) -> InputError:
    return InputError(Problem(where, None, message))


def _read(option: str, text: str, kind: Any) -> Any:
    from pydantic import TypeAdapter, ValidationError

    try:
        return TypeAdapter(kind).validate_python(text)
    except ValidationError as error:
        raise _refusal(option, error.errors()[0]["msg"].removeprefix("Value error, ")) from None


def _list(runs: Path, wanted: "Filter", limit: int, as_json: bool) -> None:
    from calexec.api.opening import computed_summary
    from calexec.archive.history import list_runs
    from calexec.report.console.terminal import print_tables
    from calexec.report.content.history import runs_table

    found, unreadable = list_runs(runs, wanted, limit, computed_summary)
    if as_json:
        print(json.dumps({"runs": found}, indent=1))
    else:
        print_tables([runs_table(found, wanted.simulated)])
    for folder in unreadable:
        typer.echo(
            f"Left out, as it has no readable results (still running, to be resumed, or not intact): {folder}", err=True
        )


def _recall(runs: Path, standard: str, simulated: bool, since: date, until: date, as_json: bool) -> None:
    from calexec.api.recall import recall
    from calexec.report.console.terminal import print_tables
    from calexec.report.content.history import recall_table

    found = recall(runs, standard, simulated, since, until)
    if as_json:
        print(json.dumps({"runs": found.runs, "unreadable": found.unreadable}, indent=1))
    elif found.runs:
        print_tables([recall_table(found.runs, standard, simulated)])
    if not found.runs:
        known = f" The runs' standards are: {', '.join(found.known)}." if found.known else ""
        say(f"No run relied on that standard.{known}" + ("" if simulated else " Simulated runs need --simulated."))
    for folder in found.unreadable:
        say(f"NOT searched, so check it by hand: {folder}")


def _trend(
    runs: Path, wanted: "Filter", limit: int, as_json: bool, name: str, frequency: str | None, plot: Path | None
) -> None:
    from calexec.api.opening import computed_summary
    from calexec.archive.history import trends
    from calexec.archive.index import level_name
    from calexec.files.errors import printable
    from calexec.files.parsing.quantity import parse_quantity
    from calexec.files.parsing.types import Hertz
    from calexec.record.folder import write
    from calexec.report.console.terminal import print_tables
    from calexec.report.content.history import title, trend_json, trend_table
    from calexec.report.formats import charts

    hertz = _read("--frequency", frequency, Hertz) if frequency else None
    found = trends(runs, name, hertz, wanted, limit, computed_summary)  # as a label
    cure = "Check the unit and the filters" + ("." if wanted.simulated else ", or add --simulated.")
    try:
        if not found:
            level = parse_quantity(name)
            found = trends(runs, level_name(level.value, level.unit), hertz, wanted, limit, computed_summary)
    except ValueError as error:
        cure = f"As a level, {error}"
    if not found:
        raise _refusal("--point", f"no run in {runs} has a result at '{name}'. {cure}")
    if len(items := sorted({point.item for point, _ in found})) > 1:
        names = printable("; ".join(items[:10]))
        if not wanted.item or all(item.startswith("serial ") for item in items):
            raise _refusal(
                "--item", f"several items have this point ({names}). Choose one, by its serial number or model."
            )
    if plot:
        try:
            write(plot, charts.trends([(title(point), trend) for point, trend in found]).encode())
        except OSError as error:
            raise _refusal(str(plot), f"cannot be written: {error.strerror}.") from None
    if as_json:
        print(json.dumps({"trends": [trend_json(*pair) for pair in found]}, indent=1))
    else:
        print_tables(trend_table(*pair) for pair in found)
    if any(trend.surprises[-1] for _, trend in found):
        raise typer.Exit(1)

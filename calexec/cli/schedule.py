"""`calexec schedule`."""

import sys
from datetime import date, datetime
from pathlib import Path
from typing import Annotated, Literal

import typer

from calexec.cli import options
from calexec.cli.console import say

System = Literal["systemd", "cron", "windows"]


def schedule(
    procedure: options.Procedure,
    bench: options.Bench,
    at: Annotated[datetime, typer.Option(formats=["%H:%M"], metavar="HH:MM", help="The local time of day.")],
    days: Annotated[str, typer.Option(metavar="mon,tue,...", help="Left out: every day.", show_default=False)] = "",
    once: Annotated[bool, typer.Option("--once", help="Only the next time that --at and --days fit.")] = False,
    system: Annotated[System | None, typer.Option(help="Left out: this computer's.")] = None,
    runs: options.Runs = Path("runs"),
    job: options.Job = None,
    output: Annotated[Path, typer.Option(metavar="DIR", help="Where to write the scheduler's files.")] = Path(),
) -> None:
    """Check that a procedure can run unattended, and write a timer or task for it."""
    from calexec.api.loading import find_procedure, load_program
    from calexec.api.scheduling import WRITERS, Appointment, next_day, stale_facts, weekdays
    from calexec.execution.ambient_watch import AmbientWatch
    from calexec.execution.preflight import rehearse
    from calexec.files.parsing.reader import Reader
    from calexec.record.folder import file_name

    path = find_procedure(procedure)
    program = load_program(Reader(), path, bench, job)
    day = next_day(at.time(), weekdays(days), datetime.now()) if once else None
    ambient = AmbientWatch(program, bench.absolute().parent, real=True, later=True)
    rehearse(ambient.program, day or date.today(), unattended=True)
    # Not resolved: a virtual environment's python is a link to one that lacks calexec.
    command = [sys.executable, "-P", "-m", "calexec", "run", str(path.resolve()), "--bench", str(bench.resolve())]
    command += ["--runs", str(runs.resolve()), "--unattended", *(["--job", str(job.resolve())] if job else [])]
    if job and not once:  # even if it has no number today
        command.append("--unnumbered")
    name = f"calexec-{file_name(path.stem).encode('ascii', 'ignore').decode()}"
    appointment = Appointment(
        name, command, at.time(), weekdays(days), output.resolve(), runs.resolve() / f"{name}.log", day
    )
    usual = "windows" if sys.platform == "win32" else "systemd" if Path("/run/systemd/system").is_dir() else "cron"
    files, install = WRITERS[system or usual](appointment)
    for folder in (output, runs):
        folder.mkdir(parents=True, exist_ok=True)
    for file, data in files.items():
        file.write_bytes(data)
        print(f"Written: {file}")
    if day:
        print(f"It runs once, on {day} at {at:%H:%M}.")
    for warning in () if once else stale_facts(program):
        say(warning)
    print("\nNothing is scheduled until you install it:\n", *(f"  {line}" for line in install), sep="\n")

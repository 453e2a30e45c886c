"""`calexec check`."""

from pathlib import Path

from calexec.cli import options
from calexec.cli.console import say


def check(
    procedure: options.Procedure,
    bench: options.BenchOrDemo = None,
    unattended: options.Unattended = False,
    job: options.Job = None,
    override: options.Override = None,
    only: options.Only = None,
    skip: options.Skip = None,
    runs: options.Runs = Path("runs"),
) -> None:
    """Rehearse a procedure and show its plan. No instrument is touched."""
    from datetime import date

    from calexec.api.loading import demo_bench, find_procedure, load_program
    from calexec.archive.validity import ended_certificates, registers_beside
    from calexec.execution.ambient_watch import AmbientWatch
    from calexec.execution.overrides import Overrides
    from calexec.execution.preflight import rehearse
    from calexec.files.parsing.reader import Reader
    from calexec.program.selection import Selection
    from calexec.report.console.plan import print_plan

    program = load_program(Reader(), find_procedure(procedure), bench or demo_bench(), job)
    selection = Selection(only or (), skip or ())
    tasks, overrides = selection.tasks(program), Overrides(override)
    ambient = AmbientWatch(program, (bench or demo_bench()).absolute().parent, real=False, overrides=overrides)
    may_be_real = bench is not None and not program.bench.simulation.operator
    ended = ended_certificates(program.bench, runs, registers_beside(program.bench)) if may_be_real else None
    plan = rehearse(
        ambient.program,
        date.today(),
        unattended=unattended,
        overrides=overrides,
        tasks=tasks,
        budgets=True,
        ended=ended,
    )
    plan.overrides += ambient.overrides
    print_plan(plan)
    for note in (*selection.notes(program, tasks), *ambient.notes):
        say(note)

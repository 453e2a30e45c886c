"""`calexec issue` and `calexec withdraw`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from calexec.cli import options
from calexec.cli.console import say
from calexec.cli.report import Budgets, Issued, Item, Language, LaterJob

if TYPE_CHECKING:
    from calexec.archive.register import Register
    from calexec.report.content.view import View


By = Annotated[str, typer.Option(metavar="NAME", callback=options.one_line, show_default=False, help="Who you are.")]


def issue(
    folder: options.RunFolder,
    by: By,
    job: LaterJob = None,
    issued: Issued = None,
    item: Item = None,
    language: Language = None,
    budgets: Budgets = False,
    check: Annotated[bool, typer.Option("--check", help="Show what would be issued, and issue nothing.")] = False,
    yes: Annotated[bool, typer.Option("--yes", help="On a terminal, do not ask first.")] = False,
) -> None:
    """Issue each item's certificate, and enter it in the register. Exits with 2 if that is refused."""
    from calexec.api import issuing
    from calexec.errors import Refused
    from calexec.files.models.job import Job
    from calexec.files.parsing.reader import Reader
    from calexec.operator.answers import YES_OR_NO
    from calexec.operator.operators import Person
    from calexec.report.console.review import print_review

    def review(views: "dict[str, View]", register: "Register") -> bool:
        print_review(views.values(), register)
        sys.stdout.flush()
        sees_the_review = sys.stdout.isatty()
        if not (check or yes) and sees_the_review and Person().at_keyboard:
            say(f"ACTION: Type yes to issue {'these' if len(views) > 1 else 'this'}. It cannot be undone.")
            if not YES_OR_NO.get(sys.stdin.readline().strip().lower()):
                raise Refused("Nothing was issued.")
        return not check

    later = Reader().load(job, Job) if job else None
    issuing.issue(folder, issuing.Issuance(by, later, issued, item, language, budgets), review, say)


def withdraw(
    number: Annotated[str, typer.Argument(help="The certificate's number.", show_default=False)],
    by: By,
    reason: Annotated[str, typer.Option(metavar="TEXT", callback=options.one_line, show_default=False, help="Why.")],
    runs: options.Runs = Path("runs"),
    simulated: Annotated[bool, typer.Option("--simulated", help="It is a practice certificate.")] = False,
) -> None:
    """Withdraw an issued certificate, and name what depends on it. Its files stay, and its number stays used."""
    from datetime import date

    from calexec.api import issuing
    from calexec.api.recall import recall
    from calexec.report.console.terminal import print_tables
    from calexec.report.content.history import recall_table

    entry = issuing.withdraw(runs, number, by, reason, simulated)
    say(f"Withdrawn: {entry.number}. Tell the customer, {entry.customer}.")
    found = recall(runs, entry.number, simulated, date.min, date.max)
    if found.runs:
        print_tables([recall_table(found.runs, entry.number, simulated)])
        say("These relied on it. Check each, and withdraw or replace its certificates.")
    elif not found.unreadable:
        say("No run here relied on it.")
    for folder in found.unreadable:
        say(f"NOT searched, so check it by hand: {folder}")

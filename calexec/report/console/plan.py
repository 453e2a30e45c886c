"""The plan that `calexec check` shows."""

from collections import Counter

from calexec.budget.rounding import format_si
from calexec.quantities import kind_of
from calexec.report.console.terminal import Page, largest_terms, with_column
from calexec.report.content import columns, tables
from calexec.report.content.columns import In
from calexec.report.content.plan import Plan, clock_time
from calexec.report.content.remarks import untraced
from calexec.report.content.words import Words

_MOST_ACTIONS = 15
_LEAST_ROOM = 24  # for a term beside its U. With less, the terms get a block of their own
_A_HOOKUP, _AN_ACTION = 120, 15  # seconds: a guess, as no rehearsal can time a person


def print_plan(plan: Plan) -> None:
    page, words = Page(), Words()

    def section(heading: str, lines: list[str]) -> None:
        page.text()
        page.text(heading, "bold")
        for line in lines or ["none"]:
            page.text(f"  {line}")

    page.text(plan.title, "bold underline")
    width = len(str(max(plan.points, default=0) + 1))
    section(
        "Points",
        [
            f"{index + 1:{width}}  {name}{'' if results else ' (no result)'}"
            for index, (name, results) in plan.points.items()
        ],
    )
    if plan.left_out:
        lines = [f"{index + 1:{width}}  {name}: {why}" for index, (name, why) in plan.left_out.items()]
        section("Optional, and not tested on this bench", lines)
    section(
        "Hook-ups",
        [
            line
            for point, lines in plan.hookups
            for line in (f"At point {point + 1}:", *(f"  {each}" for each in lines))
        ],
    )
    counted = Counter(text for _, text in plan.actions)
    actions = [text + (f" ({count} times)" if count > 1 else "") for text, count in counted.items()]
    if len(actions) > _MOST_ACTIONS:
        actions[_MOST_ACTIONS:] = [f"and {len(actions) - _MOST_ACTIONS} others"]
    section("Other manual actions", actions)
    section(
        "Highest outputs",
        [
            f"{source}: {format_si(level, unit, 4)} " + (f"at {format_si(frequency, 'Hz')}" if ac else "DC")
            for (source, unit, ac), (level, frequency) in plan.highest.items()
            if not kind_of(unit).passive
        ],
    )
    for group in tables.groups([result for result in plan.results if not result.is_check], words):
        not_stated = ", ".join(dict.fromkeys(term for result in group.results for term in result.not_stated))
        notes = [f"Not stated: {not_stated}"] if not_stated else []
        notes += dict.fromkeys(
            text for result in group.results for text in (*result.warnings, *untraced(result, words))
        )
        table = tables.tabulate(
            f"Expected U, before scatter - {group.caption}", columns.keys(In.PLAN), group.cells, words, notes
        )
        room = page.room_beside(table) if page.room_beside(table) >= _LEAST_ROOM else page.width // 2
        page.table(with_column(table, "Largest term", [largest_terms(each, room, most=1) for each in group.results]))
    section("Where the time goes", _time_lines(plan))
    if plan.unapplied:
        lines = [f"{name}: {', '.join(keys)}" for name, keys in plan.unapplied.items()]
        section("Stated, but not applied by this procedure", lines)
    if plan.assumed:
        lines = [f"{name}: {'; '.join(texts)}" for name, texts in plan.assumed.items()]
        section("Assumed by the specifications, and not checked", lines)
    if plan.made_up:
        section("For simulated runs only, as their certificates' dates are relative", [", ".join(plan.made_up)])
    if plan.overrides:
        section("Overridden", plan.overrides)
    page.text()
    count = len(plan.starts)
    page.text(
        f"Ready: {count} point{'s' * (count != 1)} in about {clock_time(plan.duration)}, plus the operator's time.",
        "bold green",
    )
    page.show()


def _time_lines(plan: Plan) -> list[str]:
    uses = [(use, seconds) for use, seconds in Counter(plan.spent).most_common() if seconds >= 0.5]
    width = max(map(len, ("the operator", *dict(uses))))
    lines = [f"{use:{width}}  {clock_time(seconds)}  {100 * seconds / plan.duration:3.0f} %" for use, seconds in uses]
    asked = [(plan.rewirings, "hook-up", _A_HOOKUP), (len(plan.actions), "action", _AN_ACTION)]
    if guess := sum(count * seconds for count, _, seconds in asked):
        counts = (f"{count} {what}{'s' * (count != 1)} of {seconds} s" for count, what, seconds in asked if count)
        lines.append(f"{'the operator':{width}}  {clock_time(guess)}  (a guess: {', '.join(counts)})")
    return lines

"""A result's budget as text: each of its lines, and what stands under it."""

from calexec.budget.rounding import format_result, round_result
from calexec.files.errors import printable
from calexec.record.results import BudgetLine, Result
from calexec.report.content.columns import result_cells
from calexec.report.content.figures import fine_power, plain, prefix_power, with_prefix
from calexec.report.content.words import Words


def line_cells(line: BudgetLine, result: Result, words: Words) -> dict[str, str]:
    # Contributions share a prefix and a last digit, so that they can be compared down the column.
    total = result.u or line.contribution
    contribution, scale = round_result(line.contribution, total / 10)
    numbers = {
        "estimate": _estimate(line),
        "u": plain(line.u, line.unit, 3),
        "sensitivity": plain(line.sensitivity, "1", 4),
        "contribution": with_prefix(contribution, fine_power(scale * 10, result.unit), result.unit),
        "share": f"{100 * line.share:.1f} %",
    }
    return {key: words.number(text) for key, text in numbers.items()} | {
        "input": printable(words.say(line.input)),
        "distribution": words.term.get(line.distribution, line.distribution),
    }


def budget_notes(result: Result, words: Words) -> list[str]:
    """What stands under a budget: its sum, what it leaves out, and the Monte Carlo result."""
    notes, cells, unit = [], result_cells(result, words), result.unit
    if "U" in cells and result.u is not None:
        dof = "∞" if result.dof is None or not result.dof < 1e6 else int(result.dof)
        u = words.number(plain(result.u, unit, 3))
        notes.append(f"u = {u}; ν_eff = {dof}; k = {cells.get('k', '?')}; U = {cells['U']}")
    if result.not_stated:
        terms = ", ".join(map(words.say, result.not_stated))
        notes.append(words.text["not_stated"].format(terms=printable(terms)))
    if mc := result.monte_carlo:
        numbers = [round_result(x, mc.u)[0] for x in (mc.value, *mc.interval, *mc.shortest)]
        power = prefix_power(max(map(abs, numbers)).adjusted(), unit)
        value, *ends = (words.number(with_prefix(number, power, unit)) for number in numbers)
        interval, shortest = (f" {words.text['to']} ".join(pair) for pair in (ends[:2], ends[2:]))
        u = words.number(plain(mc.u, unit, 3))
        notes.append(
            words.text["monte_carlo"].format(trials=mc.trials, value=value, u=u, interval=interval, shortest=shortest)
        )
    return notes


def _estimate(line: BudgetLine) -> str:
    if line.estimate and line.u:
        return format_result(line.estimate, line.u, printable(line.unit))[0]
    return plain(line.estimate, line.unit)

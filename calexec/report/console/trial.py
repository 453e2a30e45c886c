"""The table that `calexec trial` shows."""

from typing import Any

from calexec.budget.rounding import format_range, format_si
from calexec.conditions import sensor_words
from calexec.files.errors import printable
from calexec.quantities import difference_of
from calexec.report.console.terminal import print_tables
from calexec.report.content.tables import Table

_EXPECTED = (0.93, 0.98)
_HEADINGS = ["Result", "Mean U", "Covered", "95 % interval", "Bias / U", "Finding"]


def print_trial(title: str, summary: dict[str, Any]) -> None:
    notes = [
        "U should cover the truth on about 95 % of the benches. A finding needs the whole interval outside 93 to 98 %.",
        "A trial shows whether procedure and budget agree. It cannot see effects that the simulator lacks.",
    ]
    if any(row["by_equation"] for row in summary["results"]):
        notes.append(
            "A trial cannot judge an equation: the truth of a `compute` step comes from that same equation. "
            "Its coverage tests only the inputs, and misses whatever the equation leaves out, such as leads or loading."
        )
    if summary["stopped"]:
        notes.insert(0, f"{summary['stopped']} runs stopped early. The first: {summary['first_stop']}")
    if missing := max((row["without_number"] for row in summary["results"]), default=0):
        notes.insert(0, f"Up to {missing} runs gave a result no number. They are not counted for it.")
    several = len({row["item"] for row in summary["results"]}) > 1
    rows = [_row(row, several) for row in summary["results"]]
    caption = f"{title}: {summary['count']} simulated benches"
    print_tables([Table(caption, _HEADINGS, _HEADINGS, [False, True, True, True, True, False], rows, notes)])


def _row(row: dict[str, Any], with_item: bool) -> list[str]:
    nominal = "" if row["nominal"] is None else format_si(row["nominal"], row["unit"])
    frequency = format_si(row["frequency"], "Hz") if row["frequency"] else ""
    span = row["range"] and f"{format_range(row['range'], row['unit'])} range"
    words = (
        row["item"] if with_item else "",
        row["label"],
        nominal,
        frequency,
        span,
        row["sensor"] and sensor_words(row["sensor"]),
        row["function"],
        row["wires"] and f"{row['wires']}-wire",
    )
    name = printable(", ".join(filter(None, words)) or row["step"])
    if not row["runs"]:
        return [name, "", "", "", "", "no result"]
    low, high = row["coverage_interval"]
    finding = "U is too small" if high < _EXPECTED[0] else "conservative" if low > _EXPECTED[1] else ""
    if row["by_equation"] and finding != "U is too small":
        finding = "equation not judged"
    bias = f"{row['bias'] / row['U']:+.2f}" if row["U"] else ""
    return [
        name,
        format_si(row["U"], difference_of(row["unit"]), 2),
        f"{row['coverage']:.1%}",
        f"{low:.1%} to {high:.1%}",
        bias,
        finding,
    ]

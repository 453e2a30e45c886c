"""Past runs and trends, for the terminal and as JSON."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from calexec.archive import history
from calexec.archive.index import TrendPoint
from calexec.archive.trend import AFTER, BEFORE, YEAR, Trend
from calexec.budget.rounding import format_result
from calexec.files.errors import printable
from calexec.report.content.figures import plain, small_pair
from calexec.report.content.tables import Table, meaning
from calexec.report.content.words import Words

_HORIZON = 100 * YEAR
_STATES = {BEFORE: "as found", AFTER: "as left"}


def title(point: TrendPoint) -> str:
    return f"{'SIMULATED: ' if point.simulated else ''}{point.measure.capitalize()} at {history.describe(point)}"


def runs_table(runs: Sequence[dict[str, Any]], simulated: bool) -> Table:
    keys = ["run", "status", "results", "failed", "items"]
    rows = [
        [
            printable(run["folder"]),
            printable(run["status"]) + (", overridden" if run["overridden"] else ""),
            str(run["results"]),
            str(run["failed"]),
            printable(", ".join(f"{name} {item['serial'] or ''}".strip() for name, item in run["items"].items())),
        ]
        for run in runs
    ]
    hint = "" if simulated else " Simulated runs are listed with --simulated."
    notes = [] if runs else [f"No run matches.{hint}"]
    numeric = [key in ("results", "failed") for key in keys]
    return Table("SIMULATED runs" if simulated else "Runs", keys, [key.title() for key in keys], numeric, rows, notes)


def recall_table(runs: Sequence[dict[str, Any]], standard: str, simulated: bool) -> Table:
    rows = []
    for run in runs:
        used = run["standard"]
        way = ", ".join(filter(None, (used["name"], used["certificate"], run["through"] and f"from {run['through']}")))
        for name, item in (run["items"] or {"": {"certificates": ()}}).items():
            numbers = (_with_standing(**x) for x in item["certificates"])
            known = " ".join(filter(None, (item.get("model"), item.get("serial")))) or name
            customer = item.get("customer") or run["customer"] or ""
            rows.append([printable(cell) for cell in (run["folder"], known, customer, ", ".join(numbers), way)])
    keys = ["run", "item", "customer", "certificates", "standard"]
    caption = f"{'SIMULATED runs' if simulated else 'Runs'} that relied on {standard}"
    return Table(caption, keys, [key.title() for key in keys], [False] * len(keys), rows)


def _with_standing(number: str, standing: str) -> str:
    return number if standing == "valid" else f"{number} ({standing})"


def trend_table(point: TrendPoint, trend: Trend) -> Table:
    words, rows, write = Words(), [], small_pair if point.measure == "error" else format_result
    for sample, surprise in zip(trend.samples, trend.surprises, strict=True):
        marks = (words.term.get(sample.verdict or ""), _STATES.get(sample.adjusted), surprise and "INCONSISTENT")
        verdict = ", ".join(filter(None, marks))
        rows.append([printable(sample.run), *write(sample.y, sample.U, printable(point.unit)), verdict])
    notes = [*meaning([point.step], words), *_drift_notes(trend)]
    if latest := trend.surprises[-1]:
        notes.append(history.complaint(point, latest))
    headings = ["Run", point.measure.capitalize(), "U", "Verdict"]
    keys, numeric = ["run", "y", "U", "verdict"], [False, True, True, False]
    if len({sample.temperature for sample in trend.samples}) > 1:  # which may be why they differ
        for row, sample in zip(rows, trend.samples, strict=True):
            row.insert(1, "" if sample.temperature is None else f"{sample.temperature:g} °C")
        keys.insert(1, "temperature")
        headings.insert(1, "Ambient")
        numeric.insert(1, True)
    return Table(title(point), keys, headings, numeric, rows, notes)


def _drift_notes(trend: Trend) -> list[str]:
    drift, latest = trend.drift, trend.samples[-1]
    if not drift or latest.time - drift.since < 3600:
        since = ", since the last adjustment" if any(sample.adjusted for sample in trend.samples) else ""
        return [f"A drift needs results that lie at least an hour apart{since}."]
    rate, expanded = small_pair(drift.per_year, drift.k * drift.u, trend.unit)
    basis = "their scatter" if drift.from_scatter else "their whole u, as they are too few to show their scatter"
    span = plain((latest.time - drift.since) / 86400, "days", 3)
    notes = [
        f"Drift: {rate} a year, U = {expanded} (k = {drift.k:.2f}). From {drift.count} results in {span}, and {basis}."
    ]
    if not drift.significant:
        return [*notes, "The drift is within its uncertainty, so no date for leaving the tolerance follows."]
    if leaving := trend.leaves_tolerance():
        expected, earliest = (_day(time, latest.time) for time in leaving)
        if not expected:
            notes.append("The fitted line meets the tolerance limit more than a century from now.")
        elif leaving[0] <= latest.time:
            notes.append(f"The fitted line left the tolerance on {expected}.")
        else:
            soonest = f"as early as {earliest}" if leaving[1] > latest.time else "at any time"
            notes.append(f"It leaves the tolerance about {expected}; within the uncertainties, {soonest}.")
    return notes


def _day(time: float, latest: float) -> str | None:
    return datetime.fromtimestamp(max(time, 86400)).date().isoformat() if time < latest + _HORIZON else None


def trend_json(point: TrendPoint, trend: Trend) -> dict[str, Any]:
    drift, leaving = trend.drift, trend.leaves_tolerance()
    days = (_day(time, trend.samples[-1].time) for time in leaving or ())
    return point._asdict() | {
        "results": [
            {
                "run": sample.run,
                "started": datetime.fromtimestamp(sample.time).astimezone().isoformat(),
                point.measure: sample.y,
                "U": sample.U,
                "verdict": sample.verdict,
                "temperature": sample.temperature,
                "inconsistent": surprise is not None,
                "new_start": sample.adjusted == AFTER,
            }
            for sample, surprise in zip(trend.samples, trend.surprises, strict=True)
        ],
        "drift": drift and {key: getattr(drift, key) for key in ("per_year", "u", "k", "count", "significant")},
        "leaves_tolerance": leaving and dict(zip(("expected", "earliest"), days, strict=True)),
    }

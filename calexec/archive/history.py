"""Past runs, and the trend of a point over them. Simulated and real runs never mix."""

import json
import math
import sqlite3
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from calexec.archive import index
from calexec.archive.index import Compute, TrendPoint
from calexec.archive.trend import AFTER, Sample, Surprise, Trend, fit
from calexec.budget.rounding import format_range, format_si
from calexec.conditions import with_setting
from calexec.quantities import difference_of

TREND_LENGTH = 100  # the latest results that a trend looks at, by default
_MOST_POINTS = 200  # that one name may stand for


@dataclass(frozen=True)
class Filter:
    """Names are matched whole, in any case."""

    simulated: bool = False
    item: str | None = None  # its serial number, model or name in the bench
    procedure: str | None = None  # its name or title, or the kind of one of its steps
    status: str | None = None
    since: float = -math.inf
    until: float = math.inf

    @property
    def tags(self) -> list[str]:
        named = (("item", self.item), ("procedure", self.procedure), ("status", self.status))
        return [f"{kind} {name.casefold()}" for kind, name in named if name]


def _having(tags: list[str]) -> str:
    return " AND EXISTS (SELECT 1 FROM tags WHERE folder = found.folder AND tag = ?)" * len(tags)


def rebuild(runs: Path, compute: Compute | None = None) -> int:
    """The number of runs now in the index."""
    count: int = index.ask(
        runs, lambda db: db.execute("SELECT count(summary) FROM runs").fetchone()[0], compute, rebuild=True
    )
    return count


def list_runs(
    runs: Path, wanted: Filter, limit: int, compute: Compute | None = None
) -> tuple[list[dict[str, Any]], list[str]]:
    """The latest runs, newest first, and the latest few folders that have no readable results."""
    first, *others = wanted.tags or [""]
    query = f"""
        SELECT (SELECT summary FROM runs WHERE folder = found.folder) FROM tags AS found
        WHERE tag = ? AND simulated = ? AND started BETWEEN ? AND ? {_having(others)}
        ORDER BY started DESC, folder DESC LIMIT ?"""

    def question(db: sqlite3.Connection) -> tuple[list[dict[str, Any]], list[str]]:
        rows = db.execute(query, (first, wanted.simulated, wanted.since, wanted.until, *others, limit))
        unreadable = db.execute("SELECT folder FROM runs WHERE summary IS NULL ORDER BY folder DESC LIMIT 3")
        return [json.loads(summary) for (summary,) in rows], [folder for (folder,) in unreadable]

    return index.ask(runs, question, compute)


def trends(
    runs: Path,
    name: str,
    frequency: float | None,
    wanted: Filter,
    limit: int = TREND_LENGTH,
    compute: Compute | None = None,
) -> list[tuple[TrendPoint, Trend]]:
    """Every point that goes by this name: an `index.level_name`, or a label."""
    query = """
        SELECT id, key FROM names JOIN points ON id = point
        WHERE name IN (?, ?) AND item = ? AND simulated = ? LIMIT ?"""

    def question(db: sqlite3.Connection) -> list[tuple[TrendPoint, Trend]]:
        found = []
        asked = (name, name.casefold(), (wanted.item or "").casefold(), wanted.simulated, _MOST_POINTS)
        for number, key in sorted(db.execute(query, asked)):
            point = TrendPoint(*json.loads(key))
            matches = frequency is None or math.isclose(point.frequency, frequency, rel_tol=1e-8)
            if matches and (samples := _samples(db, number, wanted, limit)):
                found.append((point, fit(samples, point.unit)))
        return found

    return index.ask(runs, question, compute)


def _samples(db: sqlite3.Connection, point: int, wanted: Filter, limit: int) -> list[Sample]:
    """Oldest first. A copy of a run's folder adds nothing."""
    tags = [tag for tag in wanted.tags if not tag.startswith("item ")]  # the point already stands for the item
    query = f"""
        SELECT run, started, y, u, u_type_a, expanded, low, high, verdict, adjusted, temperature FROM samples AS found
        WHERE point = ? AND started BETWEEN ? AND ? {_having(tags)}
        ORDER BY started DESC, folder DESC, adjusted DESC LIMIT ?"""
    rows = db.execute(query, (point, wanted.since, wanted.until, *tags, limit)).fetchall()
    unique = {(*row[:2], row[9]): Sample._make((*row[:6], row[6:8], *row[8:])) for row in reversed(rows)}
    return list(unique.values())


def describe(point: TrendPoint) -> str:
    level = "" if point.nominal is None else format_si(point.nominal, point.unit)
    frequency = format_si(point.frequency, "Hz") if point.frequency else ""
    span = f"{format_range(point.range, point.unit)} range" if point.range else ""
    wires = f"{point.wires}-wire" if point.wires else ""
    current = f"at {format_si(point.current, 'A')}" if point.current else ""
    load = f"into {format_si(point.load, 'Ω')}" if point.load else ""
    junction = "" if point.junction is None else f"junction at {format_si(point.junction, '°C')}"
    level, signal = with_setting(level, point.sensor, point.function), point.signal and f"from {point.signal}"
    nulled = "nulled" if point.nulled else ""
    conditions = level, frequency, signal, junction, current, span, wires, nulled, load, point.label
    return f"{', '.join(filter(None, conditions))} of {point.item} ({point.step})"


def complaint(point: TrendPoint, surprise: Surprise) -> str:
    deviation, limit = (format_si(abs(x), difference_of(point.unit), 2) for x in surprise)
    side = "above" if surprise.deviation > 0 else "below"
    return (
        f"{describe(point)} is inconsistent with earlier runs: "
        f"its {point.measure} lies {deviation} {side} what they predict, and at most {limit} was expected."
    )


def remember(runs_folder: Path, run_folder: Path, compute: Compute | None = None) -> list[str]:
    """Index a run that has just ended, and say which of its results are inconsistent with earlier ones."""
    name = run_folder.name
    query = f"""
        SELECT id, key, run, started FROM samples AS own JOIN points ON id = point
        WHERE folder = ? AND adjusted != {AFTER}
        AND EXISTS (SELECT 1 FROM samples WHERE point = own.point AND started <= own.started AND run != own.run)"""

    def question(db: sqlite3.Connection) -> list[str]:
        index.enter(db, runs_folder, name, compute)
        complaints = []
        for number, key, run, started in db.execute(query, (name,)).fetchall():
            point = TrendPoint(*json.loads(key))
            trend = fit(_samples(db, number, Filter(until=started), TREND_LENGTH), point.unit)
            own = [surprise for s, surprise in zip(trend.samples, trend.surprises, strict=True) if s.run == run]
            complaints += [complaint(point, surprise) for surprise in own if surprise]
        return complaints

    try:
        return index.ask(runs_folder, question, compute)
    except Exception:  # the run is safe on disk, and must not end in an error for the sake of its index
        return []

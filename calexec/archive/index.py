"""An SQLite index of a runs folder, made from each run's latest results. It can be deleted at any time."""

import json
import math
import os
import re
import sqlite3
import time
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple, TypeVar
from zlib import crc32

from calexec.archive.trend import AFTER, BEFORE
from calexec.conditions import Applied
from calexec.identity import Nameplate, same_item, serial_key
from calexec.progress import counted, working
from calexec.record.folder import CERTIFICATES, RESULTS, STORED
from calexec.record.storing import stored_summary, written_summary
from calexec.version import __version__

INDEX = ".history.sqlite"

# Runs without stored results are computed for the index, so each release builds its own.
_VERSION = crc32(f"8 {__version__}".encode()) >> 1
_WATCHED = 20  # so many of the newest unfinished runs are looked at on every query
_TRUSTED_FOR = 86400  # s after a check, as a disk may lose a sector with nothing written
_MALFORMED = (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError, sqlite3.ProgrammingError)
_SCHEMA = f"""
CREATE TABLE IF NOT EXISTS scan (one PRIMARY KEY, changed);
CREATE TABLE IF NOT EXISTS checked (one PRIMARY KEY, second);
CREATE TABLE IF NOT EXISTS runs (folder PRIMARY KEY, stamp, finished, summary) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS unfinished ON runs (folder) WHERE NOT finished;
CREATE INDEX IF NOT EXISTS unreadable ON runs (folder) WHERE summary IS NULL;
CREATE TABLE IF NOT EXISTS tags (tag, simulated, started, folder,
    PRIMARY KEY (tag, simulated, started, folder)) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS tags_of_run ON tags (folder, tag);
CREATE TABLE IF NOT EXISTS items (serial_key, model, serial, name, PRIMARY KEY (serial_key, name)) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS points (id INTEGER PRIMARY KEY, key UNIQUE);
CREATE TABLE IF NOT EXISTS names (name, item, simulated, point INTEGER,
    PRIMARY KEY (name, item, simulated, point)) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS samples (point INTEGER, started, folder, run, y, u, u_type_a, expanded, low, high, verdict,
    adjusted, temperature, PRIMARY KEY (point, started, folder, adjusted)) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS samples_of_run ON samples (folder);
PRAGMA user_version = {_VERSION};
"""

Answer = TypeVar("Answer")
Compute = Callable[[Path], dict[str, Any] | None]  # `results.json` by today's code, for a run without stored results


class TrendPoint(NamedTuple):
    """What makes results from different runs comparable."""

    simulated: bool
    item: str  # its serial number, or else its name and bench
    step: str
    label: str
    unit: str
    nominal: float | None
    frequency: float
    measure: str  # "error", or "value" for a result that has none
    range: float | None = None
    wires: int | None = None
    current: float | None = None
    nulled: bool = False
    load: float | None = None  # its resistance
    sensor: str | None = None
    junction: float | None = None
    function: str | None = None
    signal: str | None = None  # where the procedure chose it, as for a frequency, and not the bench

    @classmethod
    def of(cls, simulated: bool, item: str, result: dict[str, Any]) -> "TrendPoint":
        """A result's conditions, but for its temperature and its date. Those belong to each sample."""

        def figure(value: float | None, digits: int = 9) -> float | None:
            return None if value is None else float(f"{value + 0.0:.{digits}g}")

        applied = result.get("applied")
        return cls(
            simulated,
            item,
            str(result["step"]),
            result.get("label") or "",
            str(result["unit"]),
            figure(result.get("nominal")),
            figure(result.get("frequency")) or 0.0,
            "value" if result.get("error") is None else "error",
            figure(result.get("range") or None),
            result.get("wires"),
            figure(result.get("current")),
            bool(result.get("nulled")),
            figure((result.get("load") or {}).get("resistance"), 2),
            result.get("sensor"),
            figure(result.get("junction")),
            " ".join((result.get("function") or "").casefold().split()) or None,
            str(Applied(**applied)) if applied and not (result.get("sensor") or applied["turns"]) else None,
        )


def level_name(nominal: float, unit: str) -> str:
    return f"{nominal + 0.0:.9g} {unit or '1'}"


def ask(
    runs: Path, question: Callable[[sqlite3.Connection], Answer], compute: Compute | None, *, rebuild: bool = False
) -> Answer:
    """Bring the index up to date and put a question to it. A damaged index is made anew."""
    for fresh in (rebuild, True):
        if fresh:
            with suppress(OSError):
                (runs / INDEX).unlink()
        try:
            return _ask(runs, runs / INDEX, question, compute)
        except (sqlite3.DatabaseError, json.JSONDecodeError) as error:
            if getattr(error, "sqlite_errorname", "").startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
                break
    return _ask(runs, ":memory:", question, compute)  # the folder is read-only, or another process holds the index


def _ask(
    runs: Path, index: Path | str, question: Callable[[sqlite3.Connection], Answer], compute: Compute | None
) -> Answer:
    with closing(sqlite3.connect(index, timeout=5)) as db:
        # A journal file would change the folder's time, by which new runs are noticed.
        db.executescript("PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF;")
        version = db.execute("PRAGMA user_version").fetchone()[0]
        if version == 0:
            db.executescript(f"BEGIN IMMEDIATE; {_SCHEMA} COMMIT;")
        elif version != _VERSION:
            raise sqlite3.DatabaseError("made by another version")
        elif isinstance(index, Path):
            _require_whole(db, index)
        with db:
            _refresh(db, runs, compute)
            return question(db)


def _require_whole(db: sqlite3.Connection, index: Path) -> None:
    """SQLite answers from a page with a zeroed sector as if its rows were not there. Only reading it all finds that.

    So that not every query has to, a file that has passed gets the time of the check, until anything writes to it.
    """
    (checked,) = db.execute("SELECT second FROM checked").fetchone() or (0,)
    if index.stat().st_mtime == checked and abs(time.time() - checked) < _TRUSTED_FOR:
        return
    if db.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
        raise sqlite3.DatabaseError("damaged")
    now = int(time.time()) // 2 * 2 - 2  # a time that every file system can hold, and that no later write can get
    with suppress(OSError, sqlite3.OperationalError):  # it is then checked again
        db.executescript(f"PRAGMA synchronous = FULL; REPLACE INTO checked VALUES (1, {now}); PRAGMA synchronous = OFF")
        os.utime(index, (now, now))


@working("Indexing the runs")
def _refresh(db: sqlite3.Connection, runs: Path, compute: Compute | None) -> None:
    """Only a change in the folder's own time calls for a listing, and only unfinished runs can change in place."""
    now, changed = time.time_ns(), runs.stat().st_mtime_ns
    watched = _WATCHED
    if db.execute("SELECT changed FROM scan").fetchone() != (changed,):
        with os.scandir(runs) as entries:
            present = {entry.name for entry in entries if entry.is_dir() and entry.name.isprintable()}
        present.discard(CERTIFICATES)
        known = {folder for (folder,) in db.execute("SELECT folder FROM runs")}
        for folder in known - present:
            _forget(db, folder)
        for folder in counted(sorted(present - known)):
            enter(db, runs, folder, compute)
        # A further change within the same tick of the file system's clock would not show.
        tick = 20_000_000 if changed % 1_000_000_000 else 2_000_000_000
        db.execute("REPLACE INTO scan VALUES (1, ?)", (changed if abs(now - changed) > tick else None,))
        watched = -1
    unfinished = "SELECT folder FROM runs WHERE NOT finished ORDER BY folder DESC LIMIT ?"
    for (folder,) in db.execute(unfinished, (watched,)).fetchall():
        enter(db, runs, folder, compute)


def _forget(db: sqlite3.Connection, folder: str) -> None:
    for table in ("runs", "tags", "samples"):
        db.execute(f"DELETE FROM {table} WHERE folder = ?", (folder,))


def enter(db: sqlite3.Connection, runs: Path, folder: str, compute: Compute | None) -> None:
    """Index one run, unless its results are as they were. One without readable results is kept as unfinished."""
    path, stamp = runs / folder, ""
    for name in (RESULTS, STORED):
        with suppress(OSError):
            status = (path / name).stat()
            stamp += f"{status.st_mtime_ns} {status.st_size} "
    if db.execute("SELECT stamp FROM runs WHERE folder = ?", (folder,)).fetchone() == (stamp,):
        return
    _forget(db, folder)
    try:
        if (run := stored_summary(path)) is None:
            run = written_summary(path)  # without it, the run is still going or was killed
            run = (compute and compute(path)) or run
        _enter(db, folder, stamp, run)
    except _MALFORMED:
        _forget(db, folder)
        db.execute("INSERT INTO runs VALUES (?, ?, 0, NULL)", (folder, stamp))


def _enter(db: sqlite3.Connection, folder: str, stamp: str, run: dict[str, Any]) -> None:
    started, simulated = datetime.fromisoformat(run["started"]).timestamp(), bool(run["simulated"])
    results, bench, title = run["results"], run.get("bench") or "", run.get("title") or ""
    items = {name: {key: item.get(key) for key in ("model", "serial")} for name, item in run.get("items", {}).items()}
    verdicts = [result.get("verdict") for result in results]
    summary = {key: str(run[key]) for key in ("run", "started", "status")} | {
        "folder": folder,
        "simulated": simulated,
        "title": title,
        "bench": bench,
        "items": items,
        "overridden": bool(run.get("overrides")),
        "results": len(results),
        "failed": verdicts.count("fail") + verdicts.count("conditional-fail"),
    }
    db.execute(
        "INSERT INTO runs VALUES (?, ?, ?, ?)", (folder, stamp, run["status"] == "completed", json.dumps(summary))
    )

    aliases = {
        name: _folded((name, *items.get(name, {}).values())) for name in {*items, *(r.get("item") for r in results)}
    }
    stem = re.sub(r"^\d{8}-\d{6}-", "", run["run"])
    procedures = _folded((title, stem, re.sub(r"-\d{1,2}$", "", stem), *{result["step"] for result in results}))
    tags = {"", f"status {run['status']}", *(f"procedure {name}" for name in procedures)}
    tags |= {f"item {alias}" for names in aliases.values() for alias in names}
    db.executemany("INSERT INTO tags VALUES (?, ?, ?, ?)", [(tag, simulated, started, folder) for tag in tags])

    known_as = {name: _item_name(db, Nameplate(**item)) for name, item in items.items() if item["serial"]}
    for result in results:
        if result.get("value") is None or result.get("u") is None:
            continue
        name = result.get("item")
        point = TrendPoint.of(simulated, known_as.get(name) or f"{name or title} on {bench}", result)
        number = _point_number(db, point, aliases[name])
        type_a = math.hypot(*(line["contribution"] for line in result.get("budget", ()) if line.get("dof")))
        figures = [float(x) for x in (result[point.measure], result["u"], type_a, result["U"])]
        low, high = (
            x if x is None else float(x) for x in (result.get("decision") or {}).get("tolerance", (None, None))
        )
        if all(map(math.isfinite, figures)):  # a point measured twice in a run counts once, with its last result
            adjusted_at = _adjusted_at(run, result)
            adjusted = AFTER if result.get("state") == "as-left" else BEFORE if adjusted_at else 0
            when = adjusted_at if adjusted_at and adjusted == AFTER else started
            if (day := result.get("date")) and day > max(run["started"], str(datetime.fromtimestamp(when)))[:10]:
                when = datetime.fromisoformat(f"{day}T12:00").timestamp()  # by a later `resume` or `redo`
            marks = result.get("verdict"), adjusted, result.get("temperature")
            row = (number, when, folder, summary["run"], *figures, low, high, *marks)
            db.execute("REPLACE INTO samples VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", row)


def _item_name(db: sqlite3.Connection, item: Nameplate) -> str:
    """One name for each item, however a run spells its serial number. Another model with that number has its own."""
    key = serial_key(item.serial or "")
    known = db.execute("SELECT model, serial, name FROM items WHERE serial_key = ?", (key,)).fetchall()
    for model, serial, name in known:
        if same_item(Nameplate(model, serial), item):
            db.execute("UPDATE items SET model = ? WHERE serial_key = ? AND name = ?", (model or item.model, key, name))
            return str(name)
    name = f"serial {item.serial} ({item.model})" if known else f"serial {item.serial}"
    db.execute("INSERT INTO items VALUES (?, ?, ?, ?)", (key, *item, name))
    return name


def _adjusted_at(run: dict[str, Any], result: dict[str, Any]) -> float | None:
    """When this result's item was last adjusted in the run. An adjustment that names no items was of all."""
    if not run.get("adjusted"):
        return None
    adjustments = [each for each in run.get("amendments", ()) if each["kind"] == "adjusted"]
    own = [x["when"] for x in adjustments if not x.get("items") or result.get("item") in x["items"]]
    if adjustments and not own and result.get("item") in run.get("items", ()):
        return None
    return datetime.fromisoformat(own[-1] if own else run["adjusted"]).timestamp()


def _point_number(db: sqlite3.Connection, point: TrendPoint, aliases: set[str]) -> int:
    """Enter the point under every name by which it can be asked for."""
    key = json.dumps(point)
    db.execute("INSERT OR IGNORE INTO points (key) VALUES (?)", (key,))
    number: int = db.execute("SELECT id FROM points WHERE key = ?", (key,)).fetchone()[0]
    names = _folded([point.label]) | (set() if point.nominal is None else {level_name(point.nominal, point.unit)})
    rows = [(name, item, point.simulated, number) for name in names for item in ("", *aliases)]
    db.executemany("INSERT OR IGNORE INTO names VALUES (?, ?, ?, ?)", rows)
    return number


def _folded(names: Iterable[str | None]) -> set[str]:
    return {name.casefold() for name in names if name}

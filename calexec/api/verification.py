"""Is a run folder as calexec left it?"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from calexec import __version__
from calexec.api.loading import replay
from calexec.evaluation.corrections import figures
from calexec.files.errors import InputError, Problem
from calexec.record.consistency import Row, follows_from_lines, same_figure
from calexec.record.folder import RESULTS
from calexec.record.serialise import run_json
from calexec.report.content.corrections import describe_corrections

_HEAD = ("run", "status", "simulated", "title", "bench", "started", "ended", "points")
_LINE = ("estimate", "u", "sensitivity")


def verify(folder: Path) -> Iterator[str]:
    """Yield what holds, and raise InputError at what does not."""
    record = replay(folder)  # which checks the chain and the input files
    journal = record.journal
    yield f"The journal's {journal.lines} lines form one chain, and the input files are unchanged."
    if journal.torn:
        yield "Its last line is torn, as a crash leaves it, and is left out."
    path = folder / RESULTS
    if not path.is_file():
        yield f"There is no {RESULTS}, so nothing shows whether lines are missing from the journal's end."
    else:
        try:
            stored = json.loads(path.read_text(encoding="utf-8"))
            lines, seal = int(stored["journal"]["lines"]), stored["journal"]["seal"]
        except (ValueError, KeyError, TypeError):
            raise _changed(path, "It cannot be read") from None
        if not 0 < lines <= journal.lines + bool(journal.torn):
            raise _changed(journal.path, f"It has {journal.lines} lines, but {RESULTS} was made from {lines}")
        then = record if lines >= journal.lines else replay(folder, lines)
        then_run = then.run(then.head.monte_carlo if stored.get("status") == "completed" else 0)
        computed = run_json(then_run)
        if lines <= journal.lines and then.journal.seal != seal:
            raise _changed(journal.path, f"It is not the journal that {RESULTS} was made from")
        # Where the journal lacks its closing line, only results.json says how the run ended.
        closing = () if then.has_ended else ("status", "message", "ended", "journal")
        computed |= {key: stored.get(key) for key in closing}
        if _agrees(stored, computed, same_wording=record.head.version == __version__):
            yield f"{RESULTS} is what the journal gives" + (
                "." if lines >= journal.lines else ", up to when it was resumed."
            )
            if then_run.corrections:
                yield "This version corrects these figures. The old ones fit each other, but cannot be recomputed."
                yield from describe_corrections(then_run.corrections)
        else:
            versions = f"made by calexec {record.head.version}, checked by {__version__}"
            raise _changed(path, f"It differs from what the journal gives ({versions})")
    bench = record.program.bench
    for name in record.evaluation.standards.relied_on:
        if (certificate := bench[name].certificate) and certificate.doubt:
            yield f"Check the certificate of {name}. {certificate.doubt}"
    yield f"Seal: {journal.seal}"


def _changed(path: Path, what: str) -> InputError:
    return InputError(Problem(str(path), None, f"{what}. Restore the run folder from a backup."))


def _agrees(stored: dict[str, Any], computed: dict[str, Any], same_wording: bool) -> bool:
    """Another version's wording may differ, but only those figures that this one corrects."""
    if same_wording:
        return "results" in stored and _same(stored, computed)
    corrected: dict[int, dict[str, Any]] = {}
    for each in [] if "corrections" in stored else computed["corrections"]:
        corrected.setdefault(each["result"], {})[each["figure"]] = each["corrected"]
    try:
        then = [(row, corrected.get(place, {})) for place, row in enumerate(stored["results"])]
        then = [(row, changes) for row, changes in then if _has_any(figures(row) | changes)]
        now = [row for row in computed["results"] if _has_any(figures(row))]
        return (
            all(_same(stored[key], computed[key]) for key in (*_HEAD, *(() if corrected else ("correlations",))))
            and len(then) == len(now)
            and all(_same_result(old, changes, new) for (old, changes), new in zip(then, now, strict=True))
        )
    except (LookupError, TypeError, AttributeError):
        return False


def _has_any(figures: dict[str, Any]) -> bool:
    return any(figure is not None for figure in figures.values())


def _same_result(old: Row, changes: dict[str, Any], new: Row) -> bool:
    if not _same(figures(old) | changes, figures(new)):
        return False
    if new["value"] is None or old["value"] is None:
        return True
    if any(old[key] != new[key] for key in ("step", "point", "unit")):
        return False
    if not changes.keys() & {"value", "u"} and not (follows_from_lines(old) and _same_lines(old, new)):
        return False
    if changes:
        return "tolerance" in changes or _same(*((row["decision"] or {}).get("tolerance") for row in (old, new)))
    decision = old["decision"] and {key: figure for key, figure in old["decision"].items() if key != "statement"}
    # Not Monte Carlo's figures: a correction elsewhere changes which random numbers this result gets.
    return _same([decision, old["burden"]], [new["decision"], new["burden"]])


def _same_lines(old: Row, new: Row) -> bool:
    """A line may have another name now, or be gone if it added nothing."""
    names = {line["input"] for line in new["budget"]}
    return all(
        any(all(same_figure(line[key], other[key], 1e-7) for key in _LINE) for other in new["budget"])
        for line in old["budget"]
        if line["contribution"] or line["input"] in names
    )


def _same(stored: Any, computed: Any) -> bool:
    """Another computer's arithmetic may differ in the last digits, and a later version may add keys."""
    if isinstance(stored, dict) and isinstance(computed, dict):
        return all(key in computed and _same(stored[key], computed[key]) for key in stored)
    if isinstance(stored, list) and isinstance(computed, list):
        return len(stored) == len(computed) and all(map(_same, stored, computed))
    return same_figure(stored, computed)

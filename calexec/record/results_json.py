"""`results.json`: a run's latest results for other programs, in SI units and unrounded."""

import json
from collections.abc import Mapping
from functools import cache
from hashlib import sha256
from operator import attrgetter
from typing import Any

from calexec.record.items import job_entries
from calexec.record.results import Result
from calexec.record.run import Amendment, Run

FORMAT = 1


@cache
def _getter(kind: type[Any]) -> "attrgetter[Any]":
    return attrgetter(*kind.__dataclass_fields__)


def _fields(record: Any) -> dict[str, Any]:
    # dataclasses.asdict copies deeply, and takes ten times as long.
    return dict(zip(record.__dataclass_fields__, _getter(record.__class__)(record), strict=True))


def _with_lists(record: Any) -> dict[str, Any]:
    return {key: list(value) if type(value) is tuple else value for key, value in _fields(record).items()}


def result_json(result: Result) -> dict[str, Any]:
    data = _with_lists(result)
    data["budget"] = [_fields(line) for line in result.budget]
    data["load"] = result.load and _fields(result.load)
    data["applied"] = result.applied and _fields(result.applied)
    data["decision"] = result.decision and _with_lists(result.decision)
    if data.pop("monte_carlo"):
        data["monte_carlo"] = _with_lists(result.monte_carlo)
    return data


def _amendment_json(amendment: Amendment) -> dict[str, Any]:
    results = [result_json(result) for result in amendment.results]
    return _with_lists(amendment) | {"when": amendment.when.isoformat(timespec="seconds"), "results": results}


def _ambient_json(run: Run) -> dict[str, Any]:
    log = [_fields(each) | {"time": each.time.isoformat(timespec="seconds")} for each in run.ambient_log]
    return {**run.job.ambient.model_dump(), "log": log}


def _head_json(run: Run) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "run": run.id,
        "status": run.status,
        "simulated": run.simulated,
        "title": run.title,
        "bench": run.bench,
        "started": run.started.isoformat(timespec="seconds"),
        "ended": run.ended.isoformat(timespec="seconds"),
        "computed_by": run.computed_by,
        "operators": run.operators,
        "message": run.message,
        "overrides": list(run.overrides),
        "points": {"planned": run.points_planned, "finished": run.points_finished},
        "partial": run.partial,
        "not_tested": list(run.not_tested),
        "adjusted": run.adjusted and run.adjusted.isoformat(timespec="seconds"),
        "amendments": [_amendment_json(amendment) for amendment in run.amendments],
        "items": {used.name: {"model": used.model, "serial": used.serial} for used in run.equipment if used.is_item},
        "customer": run.job.customer.name,
        "certificates": {name: entry.certificate for name, entry in job_entries(run).items() if entry.certificate},
        "standards": {
            used.name: {
                "serial": used.serial,
                "certificate": used.certificate,
                "calibrated": used.calibrated and used.calibrated.isoformat(),
            }
            for used in run.equipment
            if used.is_standard
        },
        "corrections": [_fields(correction) for correction in run.corrections],
        "ambient": _ambient_json(run),
        "journal": {"lines": run.journal_lines, "seal": run.seal},
        "correlations": [list(entry) for entry in run.correlations],
    }


def run_json(run: Run) -> dict[str, Any]:
    return {**_head_json(run), "results": [result_json(result) for result in run.results]}


def digest(summary: Mapping[str, Any]) -> str:
    """A hash of the content, however it is laid out. `journal` is left out, as it names the line that holds this."""
    content = {key: value for key, value in summary.items() if key != "journal"}
    return sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def results_text(run: Run) -> str:
    """One result a line: easy to compare, and pure ASCII, so that no console's code page can spoil it."""
    encode = json.JSONEncoder(allow_nan=False).encode
    head = "".join(f" {encode(key)}: {encode(value)},\n" for key, value in _head_json(run).items())
    results = ",\n".join(f"  {encode(result_json(result))}" for result in run.results)
    return f'{{\n{head} "results": [\n{results}\n ]\n}}\n'

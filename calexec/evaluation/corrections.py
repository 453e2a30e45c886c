"""Which figures of a run of format 1 this version corrects, and why.

The run's `results.json` has the old figures. A difference counts as a correction only if the evaluation names a
reason that can change this figure, and the old figures fit each other. Any other is damage, which `verify` reports.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, repeat
from pathlib import Path
from typing import Any

from calexec.budget.expression import Annotated, Input, walk
from calexec.errors import PointFailed
from calexec.evaluation.evaluation import Evaluation
from calexec.files.models.bench import Capability
from calexec.phrase import Phrase, joined
from calexec.program.program import Program
from calexec.record.consistency import Row, adds_up, same_figure, was_raised
from calexec.record.results import Result
from calexec.record.run import Correction
from calexec.record.serialise import result_json

_OF_UNCERTAINTY = ("u", "dof", "k", "probability", "U", "verdict")
_OF_VALUE = ("value", "error", *_OF_UNCERTAINTY)
FIGURES = ("nominal", "frequency", "setting", "tolerance", *_OF_VALUE)
_CHANGES = {
    "tolerance": ("tolerance", "verdict"),
    "uncertainty": _OF_UNCERTAINTY,
    "value": _OF_VALUE,
    "setting": ("setting", "tolerance", *_OF_VALUE),
}

Reasons = dict[Phrase, tuple[str, ...]]  # each with the figures that it can change


def figures(row: Row) -> dict[str, Any]:
    """Of a tolerance, its upper limit; or the lower, if it has no other."""
    low, high = row["decision"]["tolerance"] if row.get("decision") else (None, None)
    return {figure: row.get(figure) for figure in FIGURES} | {"tolerance": low if high is None else high}


def corrections(path: Path, lines: int, evaluation: Evaluation, results: Sequence[Result]) -> list[Correction]:
    """`lines` is the length of the journal that gave these results."""
    try:
        stored = json.loads(path.read_bytes())
        if "corrections" in stored:  # this version has written the file again
            return [Correction(**each) for each in stored["corrections"]]
        if stored["journal"]["lines"] < lines:
            return []
        return list(_compare(stored["results"], results, evaluation))
    except (OSError, ValueError, LookupError, TypeError, AttributeError, ArithmeticError):
        return []


def _compare(stored: list[Row], results: Sequence[Result], evaluation: Evaluation) -> Iterator[Correction]:
    then: dict[int, list[tuple[int, Row]]] = defaultdict(list)
    now: dict[int, list[Row]] = defaultdict(list)
    for place, row in enumerate(stored):
        then[row["point"]].append((place, row))
    for result in results:
        now[result.point].append(result_json(result))
    program = evaluation.program
    reasons: dict[int, Reasons] = {}
    corrected_lines: set[str] = set()
    for point in sorted(evaluation.outcomes):
        reasons[point] = dict(_reasons(evaluation, point))
        if any(row["value"] is None for row in now[point]) or len(now[point]) < len(then[point]):
            inherited = [reason for earlier in program.tasks[point].sources for reason in reasons.get(earlier, ())]
            reasons[point] = dict.fromkeys([*reasons[point], *inherited], FIGURES)
        for (place, old), new in zip(then[point], chain(now[point], repeat({})), strict=False):
            why = reasons[point] | dict(_own_reasons(old, new, program))
            why = why or dict(_shared_lines(old, new, corrected_lines))
            if why and _is_sound(old, program) and (found := list(_differences(place, old, new, why))):
                corrected_lines.update(line["input"] for line in (*old["budget"], *new.get("budget", ())))
                yield from found


def _differences(place: int, old: Row, new: Row, reasons: Reasons) -> Iterator[Correction]:
    before, after = figures(old), figures(new)
    changed = [figure for figure in FIGURES if not same_figure(before[figure], after[figure])]
    if new and old["budget"] == new["budget"]:  # the same inputs give the same result
        changed = [figure for figure in changed if figure not in ("value", "u")]
    if old["nominal"] is None:  # then a tolerance is a share of the value
        reasons = {reason: (*can, "tolerance") if "value" in can else can for reason, can in reasons.items()}
    why = {reason: can for reason, can in reasons.items() if any(figure in can for figure in changed)}
    for figure in changed:
        if any(figure in can for can in why.values()):
            yield Correction(place, old["point"], figure, before[figure], after[figure], joined(" ", why))


def _is_sound(row: Row, program: Program) -> bool:
    level = (row["value"] if row["nominal"] is None else row["nominal"]) or 0.0
    capabilities = (line.U.at(level) for line in program.bench.cmc)
    return adds_up(row, program.settings.coverage, program.settings.decision, capabilities)


def _reasons(evaluation: Evaluation, point: int) -> Iterator[tuple[Phrase, tuple[str, ...]]]:
    outcome, program = evaluation.outcomes[point], evaluation.program
    for index in sorted(program.needs([point]) | {*program.tasks[point].sources}):
        for name in program.tasks[index].step.part_names():
            if certificate := program.bench[name].certificate:
                yield from ((reason, FIGURES) for reason in certificate.reread)
    if isinstance(outcome.error, PointFailed) and outcome.error.corrects:
        yield Phrase("The number had no basis: {}", str(outcome.error)), FIGURES
    for node in walk(*(found.value for _, found in outcome.results if found)):
        if isinstance(node, Annotated | Input) and node.correction:
            yield node.correction, _CHANGES[node.changes] if isinstance(node, Annotated) else _OF_UNCERTAINTY


def _own_reasons(old: Row, new: Row, program: Program) -> Iterator[tuple[Phrase, tuple[str, ...]]]:
    if not new:
        return
    if old["value"] is None and new["value"] is None:
        yield Phrase("A point that the laboratory could not measure has no verdict."), ("verdict",)
    misread = any(_was_misread(line) for line in program.bench.cmc if line.levels[0].unit == new["unit"])
    if misread and (was_raised(old) or was_raised(new)):
        yield Phrase("A line of `cmc` was not applied as its span says."), ("U", "verdict")


def _shared_lines(old: Row, new: Row, corrected: set[str]) -> Iterator[tuple[Phrase, tuple[str, ...]]]:
    """A line serves all levels that agree to three digits. Its first user sizes it, and that may now be another."""
    now = {line["input"]: line for line in new.get("budget", ()) if line["input"] in corrected}
    pairs = [(line, now[line["input"]]) for line in old["budget"] if line["input"] in now]
    for key, can in (("u", _OF_UNCERTAINTY), ("estimate", _OF_VALUE)):
        if any(not same_figure(a[key], b[key]) and same_figure(a[key], b[key], 0.01) for a, b in pairs):
            yield Phrase("It shares a line of its budget with a corrected result."), can


def _was_misread(line: Capability) -> bool:
    low, high = line.levels
    return not 0 <= low.value <= high.value or line.frequency[0] > line.frequency[1]

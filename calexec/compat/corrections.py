"""An earlier release's `results.json` against what its journal gives today.

Which points there are, and of what, must agree: any other difference there is damage. A figure that differs is a
correction, with the errata that apply to it as its reason. What else a fix could change is only pointed out.
"""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from calexec.budget.dimension import dimension, symbol
from calexec.compat.change import Change
from calexec.compat.consistency import same_figure
from calexec.compat.errata import reasons
from calexec.compat.results_file import ResultsFile
from calexec.evaluation.audit import Pair, changed_figures, paired, place_in_point, printed_differently
from calexec.evaluation.evaluation import Evaluation
from calexec.phrase import Phrase, joined
from calexec.record.folder import damaged
from calexec.record.results import Result
from calexec.record.results_json import run_json
from calexec.record.run import Correction, Run
from calexec.version import __version__

_FIGURES = ("nominal", "frequency", "setting", "tolerance", "value", "error", "u", "dof", "k", "probability", "U")
_FOLLOWING = ("acceptance", "tur", "risk", "burden")  # listed only if none of those above is
_HEAD = ("title", "bench", "points", "adjusted", "customer", "certificates")
_ENDING = ("status", "ended")
_NAMING = {"0.1": ("step", "item", "unit", "quantity"), "0.2": ("step", "item", "unit", "quantity", "label", "serial")}

_OTHER_OF_THE_HEAD = ("standards", "ambient", "partial", "overrides", "correlations")
_OTHER_OF_A_RESULT = ("range", "resolution", "wires", "current", "cmc", "specification", "not_stated", "warnings")

_NOW_LISTED = (" loading", " temperature")  # as not stated
_NEWER_WARNINGS = (
    "The specification of {}",
    "The output resistance of {}",
    "{} was calibrated",
    "on another range",
    "is not used: its specification",
    "far from the point",
    "`reference`",
    "The range of {}",
    "{} may load {}",
    "Line {} of {}: {}",
    "is a share of its own value",
)


def corrections(file: ResultsFile, evaluation: Evaluation, today: Run) -> tuple[Correction, ...]:
    """`today` is from the same lines of the journal as the file. Raises InputError if the file was edited."""
    _require_same_run(file, evaluation, today)
    pairs = list(paired(file.results, today.results, lambda result: _key(file, result)))
    if (edited := next((pair for pair in pairs if _is_edited(pair, file, today)), None)) is not None:
        raise damaged(file.path, f"Its results of point {edited.point + 1} are not those that the journal has")
    return (*file.corrections, *(each for pair in pairs for each in _corrections(pair, file, evaluation, today)))


def other_differences(file: ResultsFile, today: Run, corrected: Sequence[Correction]) -> list[str]:
    """What differs besides the figures, and is not explained by their corrections. Release 0.1 differs in all of it."""
    if file.release == "0.1":
        return []
    explained = {each.result for each in corrected[len(file.corrections) :]}
    computed = run_json(replace(today, results=(), amendments=()))
    keys = [key for key in _OTHER_OF_THE_HEAD if not explained and not _alike(file.head[key], computed[key])]
    further: dict[str, None] = {}
    for place, stored, now in paired(file.results, today.results, lambda result: _key(file, result)):
        if stored and now and place not in explained:
            warned = [text for text in now.warnings if text not in stored.warnings and _is_newer(text)]
            further.update(dict.fromkeys(warned))
            lapsed = [text for text in stored.warnings if "on another range" in text and text not in now.warnings]
            stored = replace(stored, warnings=tuple(text for text in stored.warnings if text not in lapsed))
            now = replace(
                now,
                wires=now.wires if stored.wires else None,  # some steps did not record them
                warnings=tuple(text for text in now.warnings if text not in warned),
                not_stated=tuple(x for x in now.not_stated if x in stored.not_stated or not x.endswith(_NOW_LISTED)),
            )
            keys += (key for key in _OTHER_OF_A_RESULT if not _alike(getattr(stored, key), getattr(now, key)))
    if not explained and [_key(file, each) for each in file.results] != [_key(file, each) for each in today.results]:
        keys.append("results")
    named = ", ".join(f"`{key}`" for key in dict.fromkeys(keys))
    doubt = f"CHECK: {file.path.name} differs in {named}. Today's code gives that otherwise, or the file was edited."
    return [*([doubt] if keys else []), *(f"CHECK: today's code also warns: {text}" for text in further)]


def _is_newer(warning: str) -> bool:
    """Whether it is of a kind that release 0.2 gave too seldom, or never."""
    return isinstance(warning, Phrase) and any(words in warning.key for words in _NEWER_WARNINGS)


def _alike(stored: object, computed: object) -> bool:
    if isinstance(stored, dict) and isinstance(computed, dict):
        return _alike(list(stored.items()), list(computed.items()))
    if isinstance(stored, list | tuple) and isinstance(computed, list | tuple):
        return len(stored) == len(computed) and all(map(_alike, stored, computed))
    return same_figure(stored, computed, 1e-7)


def _key(file: ResultsFile, result: Result) -> Hashable:
    """Release 0.1 had one item at a point, and no states."""
    level = result.point, *place_in_point(result)
    return level if file.release == "0.1" else (*level, result.item, result.state)


def _require_same_run(file: ResultsFile, evaluation: Evaluation, today: Run) -> None:
    # Where the journal lacks its closing line, only the file says how the run ended.
    keys = (*_HEAD, *_ENDING) if today.has_ended else _HEAD
    computed = run_json(replace(today, results=(), amendments=()))
    differing = [key for key in keys if key in file.head and file.head[key] != computed[key]]
    if file.results and file.head["items"] != computed["items"]:
        differing.append("items")
    if any(text not in file.head["overrides"] for each in evaluation.fold.segments for text in each.overrides):
        differing.append("overrides")
    for name, stored in file.head.get("standards", {}).items():
        now = computed["standards"].get(name, {})
        if any(stored.get(key) and now.get(key) and stored[key] != now[key] for key in ("serial", "certificate")):
            differing.append("standards")
    if differing:
        raise damaged(file.path, f"Its `{differing[0]}` is not what the journal gives")


def _is_edited(pair: Pair, file: ResultsFile, today: Run) -> bool:
    stored, now = pair.stored, pair.today
    if stored and now:
        if stored.value is None or now.value is None:
            return False
        stored = replace(stored, unit=_spelt_as_today(stored.unit))
        renamed = any(getattr(stored, key) != getattr(now, key) for key in _NAMING[file.release])
        other_rule = stored.decision and now.decision and stored.decision.rule != now.decision.rule
        return renamed or bool(other_rule) or _has_edited_line(stored, now)
    if stored:  # its point may have no numbers any more, or a later adjustment may have outdated it
        outdated = (result for each in today.amendments if each.kind == "withdrawn" for result in each.results)
        as_left = [_key(file, replace(result, state="as-left")) for result in outdated]
        return not (_lacks_a_number(today.results, pair.point) or _key(file, stored) in as_left)
    return not _lacks_a_number(file.results, pair.point)  # one row may stand for all levels of a point that ended early


def _spelt_as_today(unit: str) -> str:
    """Both releases wrote Ω·m as V·m/A."""
    with suppress(ValueError):
        return symbol(dimension(unit)) if unit else unit
    return unit


def _lacks_a_number(results: Sequence[Result], point: int) -> bool:
    return any(result.point == point and result.value is None for result in results)


def _has_edited_line(stored: Result, today: Result) -> bool:
    """An input's estimate cannot change while the value stays."""
    if stored.value != today.value:
        return False
    lines = {line.input: line for line in today.budget}
    return any(
        not same_figure(line.estimate, now.estimate, 1e-7)
        for line in stored.budget
        if (now := lines.get(line.input)) and now.sensitivity and same_figure(line.u, now.u)
        if sum(other.input == line.input for other in today.budget) == 1
    )


def _corrections(pair: Pair, file: ResultsFile, evaluation: Evaluation, today: Run) -> Iterator[Correction]:
    """A change in digits that are not printed is listed only beside one that is, or if an erratum accounts for it."""
    changed = changed_figures(pair.stored, pair.today)
    names = [name for name in (*_FIGURES, "verdict") if name in changed and not same_figure(*changed[name])]
    printed = printed_differently(pair.stored, pair.today) if changed else []
    if not set(names) & set(printed):
        names += (name for name in _FOLLOWING if name in printed and name in changed)
    if not names or pair.stored is None:
        return
    why = reasons(file.release, Change(pair.stored, pair.today, evaluation, today))
    if why or set(names) & set(printed):
        unexplained = Phrase(
            "No erratum says why: calexec {} computes it otherwise, or the file was edited.", __version__
        )
        reason = joined(" ", why or [unexplained])
        yield from (Correction(pair.place, pair.point, name, *changed[name], reason) for name in names)

"""A certificate is about one item. This is the part of a run that concerns it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from calexec.files.errors import InputError, Problem, suggest
from calexec.files.models.job import Item
from calexec.record.results import DIVIDER_RATIO, Result
from calexec.record.run import Amendment, EquipmentUsed, Run
from calexec.record.segments import as_measured_for


def main_item(run: Run) -> EquipmentUsed | None:
    """The one that the job names, or the first that it lists; else the one with most results."""
    named = run.job.all_items[0]
    return max(
        (part for part in run.equipment if part.is_item),
        key=lambda part: (
            part.name == named.name,
            bool(named.serial) and part.serial == named.serial,
            bool(named.model) and part.model == named.model,
            sum(result.item == part.name and result.label != DIVIDER_RATIO for result in run.results),
        ),
        default=None,
    )


def job_entries(run: Run) -> dict[str, Item]:
    """What the job says of each item, the main one first. A run that names no item has one under the job's name."""
    main, listed = main_item(run), {item.name or "": item for item in run.job.all_items}
    if main is None:
        return dict([next(iter(listed.items()))])
    if len(listed) == 1:
        listed = {main.name: run.job.all_items[0]}
    return {part.name: listed.get(part.name, Item()) for part in (main, *run.equipment) if part.is_item}


def find_item(run: Run, wanted: str) -> str:
    """The name of the item that has this name, serial number, asset number or certificate number."""
    serials, key = {part.name: part.serial for part in run.equipment}, wanted.strip().casefold()
    known = {name: (name, serials.get(name), x.serial, x.asset, x.certificate) for name, x in job_entries(run).items()}
    found = [name for name, aliases in known.items() if key in (alias.casefold() for alias in aliases if alias)]
    if len(found) == 1 or wanted in found:
        return wanted if wanted in found else found[0]
    choices = ", ".join(f"{name} (serial {serials[name]})" if serials.get(name) else name for name in known)
    fault = "Several items go by" if found else "The run has no item"
    raise InputError(Problem("--item", None, f"{fault} '{wanted}'.{suggest(wanted, known)} It has: {choices}."))


class Owners:
    """Whose certificate a result goes on. What a step finds on the way goes with the item that it was found for."""

    def __init__(self, items: Sequence[str], results: Iterable[Result]) -> None:
        """The first of the `items` is the main one, which gets whatever no other has a claim to."""
        self.items = items
        self._at_point: dict[int, set[str]] = {}
        for result in results:
            if result.item is not None and result.item in items:
                self._at_point.setdefault(result.point, set()).add(result.item)

    def __call__(self, result: Result) -> set[str]:
        if result.item is not None and result.item in self.items:
            return {result.item}
        return self._at_point.get(result.point, {self.items[0]})


def owners_in(run: Run) -> Owners:
    return Owners(list(job_entries(run)), run.results)


def narrowed(run: Run, name: str | None = None) -> Run:
    """As if this item, or else the main one, had been calibrated alone."""
    entries, owners = job_entries(run), owners_in(run)
    main = next(iter(entries))
    name = name or main
    others = {*entries, *run.other_items} - {name}

    own_places = [place for place, result in enumerate(run.results) if name in owners(result)]
    places = {old: new for new, old in enumerate(own_places)}
    results = tuple(run.results[place] for place in places)
    points = {result.point for result in results}
    methods = tuple(method for method in run.methods if not others or points.intersection(method.points))
    idle = {part for method in run.methods for part in method.parts}.difference(*(method.parts for method in methods))
    if relied_on := [part.name for part in run.equipment if part.is_standard and part.name in others - idle]:
        idle = set()  # another item served as a standard, so its standards count too

    amendments = tuple(_own_amendments(run, name, points, owners))
    if len(run.segments) > 1:
        run = as_measured_for(run, name, relied_on)
    own_job: dict[str, object] = {"item": entries[name], "items": (), "certificate": entries[name].certificate}
    return replace(
        run,
        job=run.job.model_copy(update=own_job if name == main else own_job | {"replaces": None}),
        results=results,
        not_tested=run.not_tested_of.get(name, run.not_tested),
        partial=run.partial and name not in run.whole_for,
        adjusted=next((each.when for each in reversed(amendments) if each.kind == "adjusted"), None),
        correlations=tuple((places[i], places[j], r) for i, j, r in run.correlations if i in places and j in places),
        causes=tuple((places[place], cause, r) for place, cause, r in run.causes if place in places),
        methods=methods,
        equipment=tuple(
            replace(part, is_item=part.name == name)
            for part in run.equipment
            if part.name == name or (part.name not in idle and (part.is_standard or part.name not in others))
        ),
        amendments=amendments,
        other_items=tuple(sorted(others)),
    )


def _own_amendments(run: Run, name: str, points: set[int], owners: Owners) -> Iterator[Amendment]:
    for amendment in run.amendments:
        if amendment.point is None and amendment.kind in ("adjusted", "recomputed"):
            if name in amendment.items or not amendment.items:
                yield amendment
        elif amendment.results:
            if own := tuple(result for result in amendment.results if name in owners(result)):
                yield replace(amendment, results=own)
        elif amendment.point is None or amendment.point in points:
            segment = next((each for each in reversed(run.segments) if each.line <= amendment.line), None)
            if segment is None or segment.items is None or name in segment.items:
                yield amendment

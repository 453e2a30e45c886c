"""A run under a later job, which completes or corrects what the certificate says. What was observed stays."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from calexec.files.errors import InputError
from calexec.files.models.job import Item, Job
from calexec.files.parsing.model import Model
from calexec.record.codec import from_json
from calexec.record.items import job_entries, narrowed
from calexec.record.results_json import digest
from calexec.record.run import Run

M = TypeVar("M", bound=Model)

_PAPERWORK = frozenset(
    ("name", "certificate", "asset", "description", "manufacturer", "model", "serial", "condition", "received")
)
_RECORDED = "the run recorded another value. Leave this out."


def paperwork(job: Job) -> dict[str, Any]:
    """As JSON, what of one item's job holds for its next certificate too."""
    kept = job.model_dump(mode="json", include={"customer", "order", "remarks", "due", "state", "operator"})
    return kept | {"item": job.item.model_dump(mode="json", include=set(_PAPERWORK - {"name", "certificate"}))}


def as_recorded(job: Job) -> Job:
    """The job as a run stores it. Of its items it keeps the paperwork, and whether they came with it."""

    def recorded(item: Item) -> Item:
        kept = item.model_fields_set & {*_PAPERWORK, "driver", "kind"}
        return Item.model_construct(**{key: getattr(item, key) for key in sorted(kept)})

    return job.model_copy(update={"item": recorded(job.item), "items": tuple(map(recorded, job.items))})


def other_keys(item: Item) -> dict[str, str]:
    """A digest of each key that is no paperwork. It shows whether a later job says the same as the run's did."""
    keys = item.model_fields_set - _PAPERWORK
    stated = item.model_dump(mode="json", include=keys, exclude_defaults=True) if keys else {}
    return {key: digest({key: value}) for key, value in stated.items()}


def revised(
    run: Run, later: Job | None, item: str | None = None, issued: Mapping[str, Mapping[str, Any]] | None = None
) -> dict[str, Run]:
    """The run of each item, or of this one alone, by name. Where one was `issued`, that paperwork comes first."""
    parts = {name: narrowed(run, name) for name in ([item] if item else job_entries(run))}
    for name, kept in (issued or {}).items():
        if name in parts:
            earlier = from_json(Job, kept)
            parts[name] = _revised(parts[name], earlier, earlier.model_fields_set - {"item"}, earlier.item)
    if later is None:
        return parts
    for key in sorted(later.ambient.model_fields_set):
        recorded, first = getattr(run.job.ambient, key), getattr(run.first_ambient, key, None)
        if recorded is not None and getattr(later.ambient, key) not in (recorded, first):
            raise InputError(later.problem(_RECORDED, "ambient", key))
    said = _entries(run, later, item)
    keys = later.model_fields_set - {"item", "items"}
    for_others = keys - {"replaces", "reason"} if said else keys  # a correction concerns the items that it lists
    return {
        name: _revised(part, later, keys if name in said else for_others, said.get(name))
        for name, part in parts.items()
    }


def rejoined(run: Run, parts: dict[str, Run]) -> Run:
    """The whole run again, under the job of its revised parts."""
    items = tuple(part.job.item.model_copy(update={"name": name}) for name, part in parts.items())
    job = next(iter(parts.values())).job.model_copy(update={"items": items, "certificate": None})
    return _under(run, job)


def _under(run: Run, job: Job) -> Run:
    """Unless an item was adjusted, the results are in the state that the job gives."""
    results = run.results if run.adjusted else tuple(replace(result, state=job.state) for result in run.results)
    return replace(run, job=job, results=results)


def _entries(run: Run, later: Job, chosen: str | None) -> dict[str, Item]:
    """What the later job says of each item. It is known by its name, else its serial number, else its place."""
    recorded, listed = job_entries(run), later.items or (later.item,)
    serials = {part.serial: part.name for part in run.equipment if part.serial and part.name in recorded}
    places = [name for item in run.job.all_items if (name := item.name) in recorded]
    if len(listed) == 1:
        only = listed[0].model_copy(update={"certificate": later.certificate} if later.certificate else {})
        if not (only.model_fields_set or later.replaces):
            return {}
        if len(places) > 1 and not (chosen or only.name or only.serial in serials):
            raise InputError(later.problem("The run has several items. Choose the one that this is for with --item."))
        listed, places = (only,), [chosen or next(iter(recorded))]
    found: dict[str, Item] = {}
    for place, entry in enumerate(listed):
        name = entry.name if entry.name in recorded else serials.get(entry.serial or "")
        if name is None and len(places) == len(listed) and (not entry.name or len(recorded) == 1):
            name = places[place]
        if name is None or name in found:
            cure = f"Give each entry the `name` of one of the run's items: {', '.join(recorded)}."
            raise InputError(entry.problem(f"It is not clear which item this is. {cure}"))
        found[name] = entry
    if chosen and len(listed) == 1 and chosen not in found:
        raise InputError(listed[0].problem(f"This is {next(iter(found))}, but --item chose {chosen}. Check both."))
    return found


def _revised(run: Run, later: Job, keys: set[str], entry: Item | None) -> Run:
    item = earlier = run.job.item
    if entry:
        then, now = run.item_keys.get(earlier.name or "", {}), other_keys(entry)
        for key in sorted(entry.model_fields_set - _PAPERWORK):  # a limit or a specification would have no effect now
            if now.get(key) != then.get(key):
                raise InputError(entry.problem(f"{key}: {_RECORDED}", key))
        item = _merged(earlier, entry, entry.model_fields_set & _PAPERWORK - {"name"})
    job = _merged(run.job, later, keys).model_copy(update={"item": item, "certificate": item.certificate})
    recorded = {key: figure for key, figure in run.job.ambient if figure is not None}
    job = job.model_copy(update={"ambient": job.ambient.model_copy(update=recorded)})
    # A serial number that only the job gave can be corrected. One that the instrument or the bench gave cannot.
    typed = item.serial and (earlier.driver or earlier.kind)
    equipment = (
        replace(x, serial=item.serial) if typed and x.is_item and not x.identified else x for x in run.equipment
    )
    return _under(replace(run, equipment=tuple(equipment)), job)


def _merged(earlier: M, later: M, keys: set[str]) -> M:
    changes = {key: getattr(later, key) for key in keys}
    groups = {
        key: _merged(getattr(earlier, key), new, new.model_fields_set)
        for key, new in changes.items()
        if isinstance(new, Model)
    }
    return earlier.model_copy(update=changes | groups)

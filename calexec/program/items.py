"""The item comes with the job: it joins the lab's bench for the length of one run."""

from collections.abc import Collection, Mapping
from typing import Any

from calexec.bench.station import targets
from calexec.files.errors import InputError, Problem, suggest
from calexec.files.models.bench import Bench, InstrumentEntry, StandardEntry
from calexec.files.models.job import Item, Job
from calexec.files.parsing.model import Model, place_of
from calexec.files.parsing.validation import validate
from calexec.identity import same_serial
from calexec_drivers.registry import drivers

ADDRESS_KEYS = ("driver", "resource", "adapter", "link", "options", "table")
_WORDS = ("description", "model")  # the job may put these in its own way
_ENTRY_KEYS = (InstrumentEntry.model_fields.keys() | StandardEntry.model_fields.keys()) - {"certificate"}


def with_items(bench: Bench, job: Job) -> tuple[Bench, tuple[str, ...]]:
    """The bench with the job's items on it, and their names. There are none if the job only describes its item."""
    names, problems = [], list[Problem]()
    for item, typed in zip(job.all_items, job.items or [job.item], strict=True):
        name = item.name or ""
        if typed.name or typed.driver or typed.kind or len(job.items) > 1 or name in bench:
            names.append(name)
            try:
                bench = _completed(bench, name, item, _keys(item))
            except InputError as error:
                problems += error.problems
    if problems:
        raise InputError(*problems)
    return bench, tuple(names)


def described(bench: Bench, job: Job, calibrated: Collection[str]) -> Bench:
    """An item without a name or a driver is whatever the procedure calibrates."""
    (item,) = job.all_items
    keys = {key: value for key, value in _keys(item).items() if key not in _WORDS}
    if keys and len(calibrated) == 1:
        return _completed(bench, min(calibrated), item, keys)
    if unused := keys.keys() - {"serial"}:
        cure = "Give the item its `driver`, or the `name` that it has in the bench."
        raise InputError(item.problem(f"it is not clear whose `{min(unused)}` this is. {cure}", min(unused)))
    return bench


def without_displaced(bench: Bench, items: Collection[str], used: Collection[str]) -> Bench:
    """An item may take the address of a meter that this procedure leaves on the shelf."""
    on_bus = targets(bench)
    taken = {on_bus[name].address for name in items if name in on_bus}
    displaced = {
        name
        for name, target in on_bus.items()
        if name not in items and name not in used and target.address in taken
        if target.driver in drivers() and not target.has_output
    }
    kept = {name: entry for name, entry in bench.instruments.items() if name not in displaced}
    return bench.model_copy(update={"instruments": kept})


def _keys(item: Item) -> dict[str, Any]:
    return {key: value for key in item.model_fields_set & _ENTRY_KEYS if (value := getattr(item, key)) is not None}


def _completed(bench: Bench, name: str, item: Item, given: Mapping[str, Any]) -> Bench:
    entry = bench.instruments.get(name) or bench.standards.get(name)
    own = {key: getattr(entry, key) for key in entry.model_fields_set} if entry else {}
    if bench.simulation.operator:  # the bench points at `calexec sim`, so no real address may be left in it
        if entry is None and item.driver:
            raise InputError(item.problem(f"`calexec sim` does not serve {name}. Start it with --job and this file."))
        given = {key: value for key, value in given.items() if key not in ADDRESS_KEYS}
    if entry is None and not (item.driver or item.kind):
        hint = suggest(name, bench.part_names)
        message = f"the bench has nothing named '{name}'.{hint} Give the item its `driver`, such as `manual`."
        raise InputError(item.problem(message, "name"))
    kind = type(entry) if entry else InstrumentEntry if item.driver else StandardEntry
    what = "a passive item" if kind is StandardEntry else "an instrument"
    problems = []
    for key in sorted(given):
        if key not in kind.model_fields:
            problems.append(item.problem(f"{key}: this does not apply to {what}. Remove it.", key))
        elif key == "serial" and own.get(key):
            if not same_serial(given[key], own[key]):
                message = f"serial: this is {given[key]}, but the bench says that {name} is {own[key]}."
                problems.append(item.problem(f"{message} Correct one, or take the bench's out.", key))
        elif key in own and key not in _WORDS and _plain(given[key]) != _plain(own[key]):
            cure = "Remove one of the two, or give the item another `name`."
            problems.append(item.problem(f"{key}: the bench says otherwise of {name}. {cure}", key))
    if problems:
        raise InputError(*problems)
    place = place_of(entry if entry and "resource" not in given else item)
    whole = validate(kind, {**own, **given}, place)
    whole._place = place
    group = "standards" if kind is StandardEntry else "instruments"
    return bench.model_copy(update={group: {**getattr(bench, group), name: whole}})


def _plain(value: object) -> object:
    """Models that are the same but for their lines compare as equal."""
    return repr(value) if isinstance(value, Model) else value

"""Which runs, items and certificates relied on a standard, also through another that was calibrated with it."""

import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from calexec.archive.register import Issued, Register, number_key

Head = dict[str, Any]  # of a run's results.json, with the name of its `folder` and the certificates `issued` from it
Calibration = tuple[str, str]  # known by a certificate's or run's number, or by a serial number and a day


@dataclass(frozen=True)
class Reliance:
    run: Head
    standard: str  # its name on that bench
    through: Head | None  # the run that calibrated it, if it is not the standard that was asked for


def reliances(runs: Sequence[Head], register: Register, wanted: str, since: date, until: date) -> list[Reliance]:
    """Oldest first. A run outside the dates counts if its standard was calibrated within them."""
    users: dict[Calibration, list[tuple[Head, str]]] = {}
    direct = []
    for run in runs:
        for name, standard in run["standards"].items():
            if _folded(wanted) in map(_folded, filter(None, (name, standard["serial"], standard["certificate"]))):
                direct.append(Reliance(run, name, None))
            for calibration in _relied_on(name, standard, register):
                users.setdefault(calibration, []).append((run, name))

    def with_followers(first: Iterable[Reliance]) -> list[Reliance]:
        found, seen = [], set()
        waiting = deque(first)
        while waiting:
            if (each := waiting.popleft()).run["folder"] not in seen:
                seen.add(each.run["folder"])
                found.append(each)
                waiting += (Reliance(*user, each.run) for made in _made(each.run) for user in users.get(made, ()))
        return found

    first, last = since.isoformat(), until.isoformat()
    within = (x for x in with_followers(direct) if first <= x.run["ended"][:10] and x.run["started"][:10] <= last)
    return sorted(with_followers(within), key=lambda each: (each.run["started"], each.run["folder"]))


def _folded(name: str) -> str:
    """A DCC's number gains its marks when it is read. As in the register, K/17 is k-17."""
    return number_key(re.sub(r" \([A-Z ]+\)$", "", name.strip()))


def _relied_on(name: str, standard: dict[str, Any], register: Register) -> Iterator[Calibration]:
    if number := standard["certificate"]:
        issued = register.find(_folded(number))
        yield _folded(issued.run if issued else number), ""
        yield _folded(standard["serial"] or name), standard["calibrated"]


def _made(run: Head) -> Iterator[Calibration]:
    yield from ((_folded(number), "") for number in (run["run"], *run["certificates"].values()))
    first, last = (date.fromisoformat(run[key][:10]) for key in ("started", "ended"))
    days = [str(first + timedelta(n)) for n in range((last - first).days + 1)]
    yield from ((_folded(item["serial"] or name), day) for name, item in run["items"].items() for day in days)


def summaries(found: Iterable[Reliance], register: Register) -> Iterator[dict[str, Any]]:
    """As JSON."""
    for each in found:
        run, entries = each.run, each.run["issued"]
        names = dict.fromkeys((*run["items"], *run["certificates"], *(entry.item for entry in entries)))
        yield {key: run[key] for key in ("run", "folder", "started", "status", "simulated", "title")} | {
            "customer": entries[-1].customer if entries else run["customer"],
            "items": {name: _item(run, name, [x for x in entries if x.item == name], register) for name in names},
            "standard": {"name": each.standard} | run["standards"][each.standard],
            "through": each.through and each.through["run"],
        }


def _item(run: Head, name: str, issued: list[Issued], register: Register) -> dict[str, Any]:
    """As its latest certificate has it. A job's own number may have been printed with `report`, so it is listed too."""
    item: dict[str, Any] = run["items"].get(name, {"model": None, "serial": None}) | {"customer": run["customer"]}
    if issued:
        item |= {"serial": issued[-1].serial, "customer": issued[-1].customer}
    numbers = {entry.number: register.standing(entry.number) for entry in issued}
    if (planned := run["certificates"].get(name)) and planned not in numbers:
        numbers = {planned: "not in the register"} | numbers
    return item | {"certificates": [{"number": number, "standing": standing} for number, standing in numbers.items()]}

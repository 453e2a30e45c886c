"""Whether two descriptions are of the same item. Its serial number tells, unless the models contradict each other."""

import re
from typing import NamedTuple


class Nameplate(NamedTuple):
    model: str | None
    serial: str | None


def serial_key(serial: str) -> str:
    """Case, punctuation, leading zeros and a leading "S/N" do not count."""
    words = " ".join(re.findall(r"[^\W_]+", serial.casefold()))
    return re.sub(r"^(s ?n|no|nr) ", "", words).replace(" ", "").lstrip("0")


def same_item(one: Nameplate, other: Nameplate) -> bool:
    """Makers change their names, so of a model only its numbers count: HP 34401A is Keysight 34401A."""
    if not (one.serial and other.serial) or serial_key(one.serial) != serial_key(other.serial):
        return False
    ours, theirs = (set(re.findall(r"\d+", each.model or "")) for each in (one, other))
    return not (ours and theirs) or not ours.isdisjoint(theirs)


def same_serial(one: str, other: str) -> bool:
    """For two statements about one place on the bench, where the model is not in question."""
    return same_item(Nameplate(None, one), Nameplate(None, other))

"""Adds what a journal of format 1 lacks. It has English sentences without their keys, but their wording is fixed."""

import re

from calexec.bench import wiring
from calexec.bench.hookup import Connection, Port
from calexec.events import Connected, Ended, Event, PointDone, Resumed, Started, Warned
from calexec.phrase import Phrase, as_reason, figure

_SENTENCES = (
    Phrase("The scatter of '{}' missed its target after {} readings.", "", ""),
    Phrase(
        "Step {} is {} out of balance at the top of {}'s range, so the result relies on the linearity of {}.", *"...."
    ),
    Phrase(
        "No convergence: after {} rounds, item and standard still differ by {}, and must agree within {}. "
        "The readings scatter by {}, and {} moves in steps of {}.",
        *"......",
    ),
    Phrase("Stopped by {}.", ""),
    Phrase("{} is overdue: its certificate {} was due on {}", *"..."),
)
_NOTES: dict[str, Phrase] = {note: note for note in vars(wiring).values() if isinstance(note, Phrase)}
_CONNECTION = re.compile(r"(.+?) to (.+?)(, in series)?(, with four wires)?(, HI and LO swapped)?")
_PORT = re.compile(
    r"(.+?) (?:channel (\S+)|(current|sense) terminals|(output|input\d?|front|rear|primary|secondary|common))"
)


def with_phrases(event: Event) -> Event:
    match event:
        case Connected():
            event.lines = [_NOTES.get(line) or _connection(line) for line in event.lines]
        case Started() | Resumed():
            event.overrides = [_override(text) for text in event.overrides]
        case Warned():
            event.text = _sentence(event.text)
        case PointDone() if event.failed:
            event.failed = _sentence(event.failed)
        case Ended() if event.message:
            event.message = _sentence(event.message)
    return event


def _override(text: str) -> Phrase:
    if isinstance(text, Phrase):
        return text
    fact, _, reason = text.partition(". Reason: ")
    return Phrase("{}. Reason: {}", _sentence(fact), reason)


def _sentence(text: str) -> Phrase:
    if isinstance(text, Phrase):  # a later release resumed the run
        return text
    for known in _SENTENCES:
        if found := re.fullmatch("(.+?)".join(map(re.escape, known.key.split("{}"))), text):
            return Phrase(known.key, *(figure(x) if re.fullmatch(r"[\d.]+( \S+|%)", x) else x for x in found.groups()))
    return as_reason(text)


def _connection(line: str) -> str:
    if isinstance(line, Phrase) or not (found := _CONNECTION.fullmatch(line)):
        return line
    ports = [_PORT.fullmatch(text) for text in (found[1], *found[2].split(" and "))]
    known = tuple(Port(port[1], port[2] or port[3] or port[4]) for port in ports if port)
    if len(known) < len(ports):
        return line
    phrase = str(Connection(known, series=bool(found[3]), four_wire=bool(found[4]), crossed=bool(found[5])))
    return phrase if phrase == line else line

"""A hook-up as a small wiring diagram: its parts in a row, and the leads below them."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from calexec.phrase import Phrase
from calexec.record.run import Leads
from calexec.report.content.words import Words
from calexec.report.formats.charts import GREY, INK, RED, path, svg, text

_ENDS = {("short", "short"): Phrase("terminals|short"), ("open", "open"): Phrase("open leads")}
_TERMINALS = {
    "winding": Phrase("terminals|winding"),
    "bundle": Phrase("terminals|bundle"),
    "jaws": Phrase("terminals|jaws"),
    "output": Phrase("terminals|output"),
    "input": Phrase("terminals|input"),
    "front": Phrase("terminals|front"),
    "rear": Phrase("terminals|rear"),
    "current": Phrase("terminals|current"),
    "sense": Phrase("terminals|sense"),
    "primary": Phrase("terminals|primary"),
    "secondary": Phrase("terminals|secondary"),
    "common": Phrase("terminals|common"),
}
_FORCE, _SENSE = ("HI", "LO"), ("S+", "S−")
_LETTER, _LINE, _PITCH, _TRACK, _GAP = 7, 13, 24, 10, 22  # in pixels


@dataclass(eq=False)
class _Port:
    label: list[str]
    place: int  # of its part, from the left
    mirrored: bool = False  # LO is on the left
    pins: tuple[str, ...] = _FORCE
    towards: list[int] = field(default_factory=list)  # the places of the parts that it is joined to
    x: dict[str, int] = field(default_factory=dict)  # of each pin

    @property
    def width(self) -> int:
        return max(_PITCH * len(self.pins), *(_LETTER * len(line) for line in self.label)) + 12


class _Part(NamedTuple):
    name: str
    ports: dict[str, _Port]


class _Wire(NamedTuple):
    """Pins that are joined."""

    xs: list[int]
    pin: str  # at which it begins


def wiring_diagram(hookup: Sequence[Leads], title: str, words: Words) -> str:
    parts, ends = _parts(hookup, words)
    floor = 40 + _LINE * max(len(port.label) for part in parts for port in part.ports.values())
    shapes, left = list[str](), 1
    for part in parts:
        width = max(sum(port.width for port in part.ports.values()), _LETTER * len(part.name) + 24)
        _place_pins(part, left, width)
        shapes += _box(part, left, width, floor)
        left += width + _GAP
    wires = [wire for leads, ports in zip(hookup, ends, strict=True) for wire in _wires(leads, ports)]
    levels = [floor + 16 + _TRACK * track for track in _tracks(wires)]
    shapes += _leads(wires, levels, floor)
    shapes += (_pin(x, floor, pin) for part in parts for port in part.ports.values() for pin, x in port.x.items())
    return svg(left - _GAP + 1, max(levels) + 6, title, shapes, ' class="wiring"')


def _parts(hookup: Sequence[Leads], words: Words) -> tuple[list[_Part], list[list[_Port]]]:
    """The parts in the order in which they are named, and each connection's ports. Each short is a part."""
    parts: dict[str | int, _Part] = {}
    ends = []
    for number, leads in enumerate(hookup):
        ports = []
        for at, (name, terminals) in enumerate(leads.ports):
            short = _ENDS.get((name, terminals))
            key, name = (number, short) if short else (name, words.part(name))
            part = parts.setdefault(key, _Part(words.say(name) if short else name, {}))
            posts = words.say(leads.posts[at]) if leads.posts else ""
            label = [] if short else [_name_of(terminals, words), *textwrap.wrap(posts, 24)]
            ports.append(part.ports.setdefault(terminals, _Port(label or [""], list(parts).index(key))))
        chain = leads.series and len(ports) > 2
        if leads.crossed:
            ports[1].label.append(words.say(Phrase("terminals|swapped")))
        for port in ports:
            port.mirrored = (port is ports[0]) == chain  # so that leads need not cross
            port.towards += (other.place for other in ports)
            port.pins = _FORCE + _SENSE if leads.four_wire else port.pins
        ends.append(ports)
    return list(parts.values()), ends


def _name_of(terminals: str, words: Words) -> str:
    if terminals in _TERMINALS:
        return words.say(_TERMINALS[terminals])
    if terminals.startswith("input"):
        return f"{words.say(_TERMINALS['input'])} {terminals.removeprefix('input')}"
    if terminals[-1].isdigit():
        return words.say(Phrase("terminals|channel {}", terminals))
    return words.number(terminals) if terminals.endswith(" V") else terminals


def _place_pins(part: _Part, left: int, width: int) -> None:
    left += (width - sum(port.width for port in part.ports.values())) // 2
    for port in sorted(part.ports.values(), key=lambda port: fmean(port.towards)):
        first = left + (port.width - _PITCH * (len(port.pins) - 1)) // 2
        pins = port.pins[::-1] if port.mirrored else port.pins
        port.x = {pin: first + _PITCH * place for place, pin in enumerate(pins)}
        left += port.width


def _box(part: _Part, left: int, width: int, floor: int) -> Iterator[str]:
    yield f'<rect x="{left}" y="1" width="{width}" height="{floor - 1}" rx="4" fill="#f3f6f9" stroke="{GREY}"/>'
    yield f'<g font-weight="600">{text(left + width / 2, 17, part.name, "middle", INK)}</g>'
    for port in part.ports.values():
        middle = fmean(port.x.values())
        yield from (text(middle, 33 + _LINE * row, line, "middle", INK) for row, line in enumerate(port.label) if line)
        if port.label == [""]:  # a short
            yield path(f"M{min(port.x.values())} {floor}v-14H{max(port.x.values())}v14", INK, 2)
            yield from (path(f"M{x} {floor}v-14", INK, 2) for x in sorted(port.x.values())[1:-1])
        else:
            yield from (text(x, floor - 7, pin, "middle") for pin, x in port.x.items())


def _wires(leads: Leads, ports: Sequence[_Port]) -> Iterator[_Wire]:
    first, *others = ports
    for high, low in (_FORCE, _SENSE) if leads.four_wire else (_FORCE,):
        out, back = (low, high) if leads.crossed else (high, low)
        if leads.series:
            yield _Wire([first.x[out], others[0].x[high]], out)
            yield from (_Wire([one.x[low], following.x[high]], out) for one, following in pairwise(others))
            yield _Wire([first.x[back], others[-1].x[low]], back)
        else:
            yield _Wire([first.x[out], *(port.x[high] for port in others)], out)
            yield _Wire([first.x[back], *(port.x[low] for port in others)], back)


def _tracks(wires: Sequence[_Wire]) -> list[int]:
    """How far down each runs: below every shorter one that it would touch."""
    spans, tracks = [(min(wire.xs), max(wire.xs)) for wire in wires], dict[int, int]()
    for place in sorted(range(len(wires)), key=lambda place: spans[place][1] - spans[place][0]):
        left, right = spans[place]
        above = (track for other, track in tracks.items() if spans[other][0] <= right and left <= spans[other][1])
        tracks[place] = max(above, default=-1) + 1
    return [tracks[place] for place in range(len(wires))]


def _leads(wires: Sequence[_Wire], levels: Sequence[int], floor: int) -> Iterator[str]:
    """A dot marks a joint. Leads that cross without one do not touch."""
    lowest = {x: y for y, wire in sorted(zip(levels, wires, strict=True)) for x in wire.xs}
    for wire, y in zip(wires, levels, strict=True):
        left, *between, right = sorted(wire.xs)
        course = f"M{left} {floor}V{y}H{right}V{floor}" + "".join(f"M{x} {floor}V{y}" for x in between)
        yield path(course, _colour(wire.pin), 1.5, ' stroke-dasharray="3 4"' * (wire.pin in _SENSE))
        for x in wire.xs:
            if x in between or y < lowest[x]:
                yield f'<circle cx="{x}" cy="{y}" r="3" fill="{_colour(wire.pin)}"/>'


def _pin(x: int, y: int, pin: str) -> str:
    return f'<circle cx="{x}" cy="{y}" r="3.5" fill="#fff" stroke="{_colour(pin)}" stroke-width="1.5"/>'


def _colour(pin: str) -> str:
    return RED if pin in (_FORCE[0], _SENSE[0]) else INK

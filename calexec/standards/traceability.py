"""Which standards a result rests on, and whether each of them is traceable (ISO/IEC 17025, 6.5)."""

from collections.abc import Mapping
from typing import NamedTuple

from calexec.budget.expression import Expression, constant, walk
from calexec.files.models.bench import Bench, InstrumentEntry
from calexec.phrase import Phrase


class Traced(Expression):
    """The same quantity, marked as coming from a part of the bench, or with a `gap` in its chain."""

    __slots__ = ("gap", "part")

    def __init__(self, x: Expression, part: str | None, gap: Phrase | None = None) -> None:
        super().__init__(x.value, "*", (x, constant(1.0)))
        self.part, self.gap = part, gap


class Chain(NamedTuple):
    standards: tuple[str, ...]
    gaps: tuple[Phrase, ...]


def chain_of(value: Expression, bench: Bench, void: Mapping[str, Phrase]) -> Chain:
    """`void` says why a part's certificate does not count."""
    marks = [node for node in walk(value) if isinstance(node, Traced)]
    standards = tuple(dict.fromkeys(mark.part for mark in marks if mark.part))
    gaps = [mark.gap for mark in marks if mark.gap]
    for name in standards:
        entry = bench[name]
        is_josephson = isinstance(entry, InstrumentEntry) and entry.driver == "josephson"
        if name in void:
            gaps.append(void[name])
        elif not (entry.certificate or is_josephson or entry.intrinsic):
            gaps.append(Phrase("{} has no certificate", name))
    return Chain(standards, tuple(dict.fromkeys(gaps)))


def marked_certificates(bench: Bench, simulated: bool) -> dict[str, Phrase]:
    """Those that say of themselves that they are none. A practice certificate serves in a simulated run."""
    found = {}
    for name in bench.part_names:
        certificate = bench[name].certificate
        if certificate and certificate.reading.mark == "draft":
            found[name] = Phrase("the certificate of {}, {}, is a draft", name, certificate.number)
        elif certificate and certificate.reading.mark == "simulated" and not simulated:
            found[name] = Phrase("the certificate of {}, {}, is from a simulated run", name, certificate.number)
    return found

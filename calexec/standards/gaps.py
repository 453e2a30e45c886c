"""In words, why nothing is known of a standard at a use, and the cure."""

import math

from calexec.budget.rounding import format_range
from calexec.conditions import Conditions
from calexec.errors import NotCovered
from calexec.files.models.bench import Bench
from calexec.phrase import Phrase, joined


def specification_gap(bench: Bench, name: str, use: Conditions) -> Phrase:
    """What its specification lacks."""
    specification, where = bench[name].specification, str(use)
    assert specification
    if use.range:
        where = Phrase("{} on the {} range", where, format_range(use.range, use.unit))
    if use.wires:
        where = Phrase("{} with {} wires", where, use.wires)
    if use.applied and any(row.signal for row in specification.rows_of(use.mode)):
        where = Phrase("{} with a signal of {}", where, use.applied)
    gap = Phrase("the `specification` of {} has a gap at {}", name, where)
    ranges = sorted({row.range.value for row in specification.rows_of(use.mode)})
    if ranges and use.range and not any(math.isclose(use.range, each) for each in ranges):
        return Phrase("{}: its ranges are {}", gap, joined(", ", (format_range(each, use.unit) for each in ranges)))
    return gap


def not_covered(bench: Bench, name: str, use: Conditions, what: str, by_specification: bool = False) -> NotCovered:
    """`by_specification`: a specification could give what is lacking."""
    specification = bench[name].specification
    if specification and by_specification:
        cure = Phrase("Add a certificate point, or a row to the specification.")
        if name in bench.instruments and use.range is None and not specification.from_instrument:
            cure = Phrase(
                "Add a certificate point, or ask a calibrator for its own figures with `specification: instrument`."
            )
        return NotCovered(
            Phrase("{}, and no certificate point covers that. {}", specification_gap(bench, name, use), cure)
        )
    has = Phrase("it has no certificate")
    if bench[name].certificate:
        has = Phrase("its certificate has no point there, and none on both sides")
    return NotCovered(
        Phrase(
            "{} is used at {}, but nothing gives {}: {}. Add a certificate point or a `specification` to the bench.",
            name,
            use,
            what,
            has,
        )
    )

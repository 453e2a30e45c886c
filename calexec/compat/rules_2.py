"""A run keeps its own copy of a bundled specification. Those of 0.1 and 0.2 did not say where their ranges end."""

from calexec.files.models.bench import Bench, InstrumentEntry
from calexec.files.models.specification import Specification, SpecificationRow
from calexec.files.parsing.quantity import Quantity
from calexec.program.rules import Rules

_ENDING_SHORT = ("Fluke 5700A Series II, 1 year", "Fluke 5730A, DC voltage, 1 year")  # the titles begin so
_EDGES_BELOW = (*_ENDING_SHORT, "Fluke 5520A, 1 year", "Keysight 3458A without option 002, 1 year")
_HIGHEST = {"V": 1100.0, "A": 2.2}


class RulesOf02(Rules):
    def bench(self, bench: Bench) -> Bench:
        instruments = {name: _mended(entry) for name, entry in bench.instruments.items()}
        return bench.model_copy(update={"instruments": instruments})


def _mended(entry: InstrumentEntry) -> InstrumentEntry:
    old = entry.specification
    if not (old and old.title.startswith(_EDGES_BELOW)):
        return entry
    rows = tuple(_mended_row(row, old) for row in old.rows)
    return entry.model_copy(update={"specification": old.model_copy(update={"rows": rows})})


def _mended_row(row: SpecificationRow, specification: Specification) -> SpecificationRow:
    name, unit = row.range.value, row.range.unit
    if row.down_to and any(other.range == row.range and other.span[1] == row.span[0] for other in specification.rows):
        row = row.model_copy(update={"down_to": None, "above": row.down_to})
    if specification.title.startswith(_ENDING_SHORT) and not row.up_to and name < _HIGHEST.get(unit, 0.0):
        row = row.model_copy(update={"up_to": Quantity(name * (1 - 1e-8), unit)})
    return row

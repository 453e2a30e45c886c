"""A current from its voltage drop across a shunt."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import ClassVar, Literal

from calexec.bench.session import Session
from calexec.files.models.uncertain import Term
from calexec.files.parsing.types import Allowance, Text
from calexec.phrase import Phrase
from calexec.program.step import Point, StatedEffects
from calexec.standards.resistance import resistance
from calexec.standards.worksheet import Measurand, Worksheet
from calexec.steps.shared.method import at_point, indicated
from calexec.steps.shared.shunt import ShuntMethod


class ShuntCurrent(ShuntMethod):
    """DC or AC current from its voltage drop across a shunt; the item is the source, or an ammeter in series."""

    item: Text
    """The source to calibrate; or, with `source`, the ammeter."""
    source: Text | None = None
    """A steady source that drives the ammeter and the shunt. It needs no certificate."""
    self_heating: Literal["u-shaped", "correct"] | None = None
    """How to treat the shunt's heating at another current. Left out: corrected, if the bench has the figures."""
    leakage: Allowance | None = None
    """The half-width of the current that bypasses the shunt."""
    pickup: Term | None = None
    """Magnetic pick-up at AC, as a current or a fraction."""

    standard_keys: ClassVar[tuple[str, ...]] = ("shunt", "meter")

    def uses(self) -> Mapping[str, tuple[str, ...]]:
        return {
            "item": ("meter" if self.source else "source",),
            "source": ("source",),
            "shunt": ("shunt", "resistor"),
            "meter": ("meter",),
            "switch.instrument": ("switch",),
        }

    def stated_effects(self) -> StatedEffects:
        return {self.shunt: {"leakage": self.leakage}}

    def acquire(self, point: Point, session: Session) -> None:
        self.acquire_drop(point, session, self.source or self.item, self.item if self.source else None)

    def model(self, point: Point, sheet: Worksheet) -> Iterator[Measurand]:
        shunt, level = sheet.standards.bench.standards[self.shunt], point.nominal.value
        V = self.drop(point, sheet)
        R0 = resistance(sheet, self.shunt, abs(level), point.frequency, self.self_heating)
        leakage = Term(half_width=self.leakage) if self.leakage else None
        current = V / R0 - sheet.term(Phrase("leakage"), leakage, level, "A")
        if point.frequency:
            current += sheet.term(Phrase("magnetic pick-up"), self.pickup, level, "A")
        setting = sheet["source"]["setting"]
        if self.source:
            indication = sheet.mean("indication") + sheet.rounding("indication", digits=1)
            found = indicated(point, sheet, "indication", indication, current)
        else:
            found = at_point(point, self.item, setting, current, lambda true: true("drop", self.item).output)
        reactance = point.frequency and 2 * math.pi * point.frequency * (shunt.inductance or 0.0)
        yield replace(found, burden=math.hypot(R0.value, reactance)).under(level=setting)

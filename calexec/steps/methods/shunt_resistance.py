"""A shunt's resistance from a known current, just before the shunt is used."""

from collections.abc import Iterator, Mapping
from typing import ClassVar

from calexec.bench.session import Session
from calexec.budget.expression import constant
from calexec.conditions import Conditions
from calexec.files.models.uncertain import Term
from calexec.files.parsing.model import Conflict
from calexec.files.parsing.types import Text
from calexec.phrase import Phrase
from calexec.program.step import Point
from calexec.standards.worksheet import Measurand, Worksheet
from calexec.steps.shared.shunt import ShuntMethod


class ShuntResistance(ShuntMethod):
    """A shunt's resistance from a known current, for a `shunt-current` step that follows."""

    source: Text
    """The source of the known current."""
    transfer: bool = False
    """This is the DC half of an AC-DC transfer: the meter's own error cancels, and no result is reported."""
    stability: Term | None = None
    """The relative stability of shunt and meter until the step that follows."""

    standard_keys: ClassVar[tuple[str, ...]] = ("source",)

    def conflicts(self) -> Iterator[Conflict]:
        for place, point in enumerate(self.points):
            if point.resolution:
                yield "resolution: a shunt has none. Give the voltmeter's on the step.", "points", place

    def item_names(self) -> list[str]:
        return [] if self.transfer else [self.shunt]

    def uses(self) -> Mapping[str, tuple[str, ...]]:
        return {
            "source": ("source",),
            "shunt": ("shunt", "resistor"),
            "meter": ("meter",),
            "switch.instrument": ("switch",),
        }

    def acquire(self, point: Point, session: Session) -> None:
        self.acquire_drop(point, session, self.source)

    def model(self, point: Point, sheet: Worksheet) -> Iterator[Measurand]:
        marked = sheet.standards.bench.standards[self.shunt].marked
        V = self.drop(point, sheet, corrected=not self.transfer)
        R = V / sheet.actual(self.source, Conditions(sheet["source"]["setting"], "A", point.frequency))
        if self.transfer or self.stability:
            R *= 1 + sheet.term(Phrase("stability of the transfer"), self.stability, 1.0, "")
        yield Measurand(
            item=self.shunt,
            nominal=marked,
            setting=marked,
            conditions=Conditions(marked or 0.0, "Ω", point.frequency, point.nominal.value),
            value=R,
            reported=not self.transfer,
            truth=lambda true: true("drop", self.shunt).output,
        )
        if self.transfer:  # R is as this meter sees it, so at this level the meter is right by definition
            level = abs(V.value)
            at, value = Conditions(level, "V"), constant(level)
            yield Measurand(item=self.meter, nominal=level, setting=level, conditions=at, value=value, reported=False)

"""An AC voltage from a known DC voltage: DKD-R 1-1, 5.2.4.9."""

import math
from collections.abc import Iterator, Mapping
from statistics import fmean
from typing import ClassVar

from calexec.bench import wiring
from calexec.bench.hookup import Hookup, join
from calexec.bench.session import Session
from calexec.conditions import Conditions
from calexec.errors import Stop
from calexec.files.parsing.types import Text
from calexec.program.step import Point
from calexec.standards.worksheet import Measurand, Worksheet
from calexec.steps.shared.changeover import Changeover, Side
from calexec.steps.shared.loading import note_source, unlike_loading
from calexec.steps.shared.method import at_point
from calexec_drivers.roles import MayDropSign, Signal


class AcDcTransfer(Changeover):
    """An AC voltage against a known DC voltage of both polarities, on a meter with a certified AC-DC difference."""

    item: Text
    """The AC source."""
    standard: Text | None = None
    """The source of known DC. Left out: the item's own certified DC."""

    units: ClassVar[str] = "V"
    standard_keys: ClassVar[tuple[str, ...]] = ("standard", "meter")

    def uses(self) -> Mapping[str, tuple[str, ...]]:
        return {"item": ("source",), "standard": ("source",), "meter": ("meter",), "switch.instrument": ("switch",)}

    def acquire(self, point: Point, session: Session) -> None:
        if not point.frequency:
            raise Stop("an AC-DC transfer needs AC points. Give this one a `frequency`.")
        level = point.nominal.value
        self._read(session, "DC+", "standard", Signal(level, "V"))
        self._read(session, "AC", "item", point.signal)
        self._read(session, "DC-", "standard", Signal(-level, "V"))

    def _read(self, session: Session, label: str, side: Side, signal: Signal) -> None:
        notes = (wiring.NO_DIVIDER,)
        if self.standard:
            ports: dict[Side, tuple[str, str]] = {"item": (self.item, "output"), "standard": (self.standard, "output")}
            self.select(session, side, ports, signal, notes=notes)
        else:
            session.connect(Hookup((join((self.item, "output"), (self.meter, "input")),), notes))
            session.configure(self.meter, signal)
        setting = session.apply(getattr(self, side) or self.item, signal).level
        session.settle(self.settle)
        expected = signal.level
        if expected < 0 and isinstance(session.driver(self.meter), MayDropSign):  # the model needs no sign
            expected = math.copysign(expected, session.probe(self.meter, expected, check=False))
        mean = fmean(session.read(self.meter, label, self.readings, expected))
        if side == "standard":
            self.require_sound(session, self.standard or self.item, mean, expected, is_item=not self.standard)
        session.note(label, setting=setting)
        note_source(session, label, getattr(self, side) or self.item)

    def model(self, point: Point, sheet: Worksheet) -> Iterator[Measurand]:
        V_plus, V_minus = (
            sheet.given(self.standard or self.item, Conditions(facts["setting"], "V"), facts.get("source_resistance"))
            for facts in (sheet["DC+"], sheet["DC-"])
        )
        M_plus, M_ac, M_minus = (sheet.reading(label, self.digit(sheet, label)) for label in ("DC+", "AC", "DC-"))
        delta = sheet.standards.ac_dc(
            self.meter, Conditions(point.nominal.value, "V", point.frequency, range=sheet["AC"]["range"])
        )
        V_ac = (
            sheet.standards.influences.with_common_gain(abs(V_plus) + abs(V_minus))
            * M_ac
            / (abs(M_plus) + abs(M_minus))
            * (1 + delta)
        )
        V_ac += unlike_loading(sheet, "DC+", "AC", point.nominal.value)
        setting = sheet["AC"]["setting"]
        yield at_point(point, self.item, setting, V_ac, lambda true: true("AC", self.item).output).under(level=setting)

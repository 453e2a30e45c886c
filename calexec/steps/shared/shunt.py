"""The voltage drop across a shunt, free of thermal EMF: what `shunt-current` and `shunt-resistance` share."""

import math
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from calexec.bench import wiring
from calexec.bench.hookup import Hookup, join
from calexec.bench.session import Session
from calexec.budget.expression import Expression, rectangular
from calexec.errors import Stop
from calexec.files.parsing.model import Model
from calexec.files.parsing.types import Text
from calexec.phrase import Phrase
from calexec.program.step import Point
from calexec.standards.worksheet import Worksheet
from calexec.steps.shared.method import PointMethod
from calexec.steps.shared.offset import offset, read_offset
from calexec_drivers.errors import Overload
from calexec_drivers.roles import Signal


class ReversingSwitch(Model):
    """Two channels wired to the source, one of them crossed."""

    instrument: Text
    """The switch."""
    forward: Text
    """The straight channel."""
    reversed: Text
    """The crossed channel."""


class ShuntMethod(PointMethod):
    """A current through a shunt, and a voltmeter across it."""

    shunt: Text
    """The shunt."""
    meter: Text
    """The voltmeter."""
    offset: Literal["standby", "reversal"] = "standby"
    """How thermal EMF is removed at DC."""
    switch: ReversingSwitch | None = None
    """A switch that reverses the current. Without it, the operator swaps the leads."""

    units: ClassVar[str] = "A"
    unattended_hint: ClassVar[str] = (
        "Use `offset: standby` or a reversing `switch` in place of a reversal by hand, and keep to one hook-up."
    )

    @model_validator(mode="after")
    def _switch_reverses(self) -> Self:
        if self.switch and (self.offset != "reversal" or self.switch.forward == self.switch.reversed):
            raise ValueError("a reversing `switch` needs `offset: reversal`, and two different channels")
        return self

    def acquire_drop(self, point: Point, session: Session, source: str, ammeter: str | None = None) -> None:
        if not point.nominal.value:
            raise Stop("a shunt cannot measure zero current. Leave this point out.")
        drop = point.nominal.value * (session.bench.standards[self.shunt].marked or 0.0)
        signs = [1, -1] if not point.frequency and self.offset == "reversal" else [1]
        if session.is_made(self._hookup(point, source, ammeter, -1)) and not self.switch:
            signs.reverse()  # begin as the last point ended, which saves a swap
        for sign in signs:
            session.all_off()
            session.connect(self._hookup(point, source, ammeter, sign))
            if self.switch:
                session.route(self.switch.instrument, self.switch.forward if sign > 0 else self.switch.reversed)
            session.configure(self.meter, Signal(sign * drop, "V", point.frequency))
            meters: dict[str, tuple[str, float | None]] = {
                "drop" if sign > 0 else "reversed": (self.meter, sign * drop)
            }
            if ammeter:
                session.configure(ammeter, point.signal)
            if ammeter and sign > 0:
                meters["indication"] = ammeter, point.nominal.value
            # The setting is the same both ways: the source's negative output has an error of its own.
            session.note("source", setting=session.apply(source, point.signal).level)
            session.settle(self.settle)
            session.read_together(meters, self.readings)
        if not point.frequency and self.offset == "standby":
            try:
                read_offset(session, source, self.meter, "offset", self.readings)
            except Overload as error:
                raise Stop(f"{error} If it cannot read near zero, use `offset: reversal`.") from None

    def _hookup(self, point: Point, source: str, ammeter: str | None, sign: int) -> Hookup:
        loop = [(name, "current") for name in (ammeter, self.shunt) if name]
        output, sense = (source, "output"), join((self.shunt, "sense"), (self.meter, "input"))
        notes = (wiring.LOW_EMF, wiring.TWISTED, wiring.GUARD)
        if not self.switch:
            return Hookup((join(output, *loop, series=True, crossed=sign < 0), sense), notes)
        switch = self.switch.instrument
        connections = (
            join(output, (switch, self.switch.forward)),
            join(output, (switch, self.switch.reversed), crossed=True),
            join((switch, "common"), *loop, series=True),
        )
        return Hookup((*connections, sense), notes)

    def drop(self, point: Point, sheet: Worksheet, corrected: bool = True) -> Expression:
        """V − ΔV + δV + δVload."""

        def volts(label: str, zero: Expression | None = None) -> Expression:
            reading = sheet.reading(label, self.digit(sheet, label)) - (zero or 0.0)
            nulled = True if zero else None  # a reversal cancels the meter's offset
            return sheet.corrected(label, reading, nulled=nulled) if corrected else reading

        if point.frequency:
            V = volts("drop")
        elif self.offset == "reversal":
            V = sheet.standards.influences.with_common_gain((volts("drop") - volts("reversed")) / 2)
        else:
            V = volts("drop", offset(sheet, "offset") + sheet.rounding("offset", self.digit(sheet, "offset")))
        R0 = sheet.standards.bench.standards[self.shunt].marked or 0.0
        half_width = loading(R0, *sheet.input_impedance("drop"), point.frequency) * abs(V.value)
        return V + rectangular(sheet.prefixed(Phrase("{} loading", self.meter)), half_width, "V")


def loading(R0: float, Rm: float, Cm: float, frequency: float) -> float:
    Zm = 1 / (1 / Rm + 2j * math.pi * frequency * Cm)
    return abs(R0 / (R0 + Zm))

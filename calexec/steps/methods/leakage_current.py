"""The substitute leakage current of a safety tester, from a resistor that stands for it."""

from collections.abc import Iterator, Mapping
from typing import ClassVar

from calexec.bench import wiring
from calexec.bench.hookup import Hookup, join
from calexec.bench.limits import check_part
from calexec.bench.session import Session
from calexec.bench.tester import SafetyTester
from calexec.budget.rounding import format_si
from calexec.conditions import Conditions
from calexec.errors import Stop
from calexec.files.parsing.types import Ohms, Text, Volts
from calexec.program.step import Point, StatedEffects
from calexec.standards.worksheet import Measurand, Worksheet
from calexec.steps.shared.method import PointMethod, indicated
from calexec_drivers.roles import Signal

_MAINS = 50.0  # Hz


class LeakageCurrent(PointMethod):
    """A safety tester's substitute leakage current, against a resistor or a decade."""

    item: Text
    """The tester, as a manual meter."""
    standard: Text
    """A decade, as a manual instrument; or a fixed resistor."""
    mains_voltage: Volts = 230.0
    """The mains voltage Un. It is a nominal value, with no uncertainty."""
    internal_resistance: Ohms = 2000.0
    """The tester's internal resistance Ri. It is a nominal value, with no uncertainty."""

    units: ClassVar[str] = "A"

    def uses(self) -> Mapping[str, tuple[str, ...]]:
        return {"item": ("meter",), "standard": ("source", "resistor")}

    def stated_effects(self) -> StatedEffects:
        return {self.item: {"tester": (self.mains_voltage, self.internal_resistance)}}

    def acquire(self, point: Point, session: Session) -> None:
        most = self.mains_voltage / (self.internal_resistance or 1e-3)
        if not 0 < point.nominal.value < most:
            raise Stop(f"a resistor can stand for currents between zero and {format_si(most, 'A', 3)} only.")
        fixed = session.bench.standards.get(self.standard)
        port = (self.standard, "current" if fixed else "output")
        tester = SafetyTester(self.item, session.prompter)
        if session.by_hand(self.item):
            tester = session.station.testers.setdefault(self.item, tester)
        session.connect(Hookup((join(port, (self.item, "current")),), (wiring.TWO_WIRE,)))
        if fixed:
            RN = fixed.marked or 0.0
        else:
            wanted = self.mains_voltage / point.nominal.value - self.internal_resistance
            RN = session.apply(self.standard, Signal(wanted, "Ω")).level
        current = Signal(self.mains_voltage / (RN + self.internal_resistance), "A", _MAINS)
        check_part(session.bench, self.standard, current, Signal(current.level * RN, "V", _MAINS))
        session.note("standard", setting=RN)
        session.configure(self.item, point.signal)
        tester.on = True
        session.settle(self.settle)
        session.read(self.item, "indication", self.readings, point.nominal.value)

    def model(self, point: Point, sheet: Worksheet) -> Iterator[Measurand]:
        RN = sheet.actual(self.standard, Conditions(sheet["standard"]["setting"], "Ω"))
        # U(I) = W(RN) · I, which is slightly above the exact figure.
        current = self.mains_voltage / (RN.value + self.internal_resistance) * (RN.value / RN)
        indication = sheet.reading("indication", self.digit(sheet, "indication"))
        found = indicated(point, sheet, "indication", indication, current)
        # A decade only comes close to the point, but a fixed resistor may stand for quite another current.
        by_marked_value = self.mains_voltage / (sheet["standard"]["setting"] + self.internal_resistance)
        yield found.under(level=by_marked_value) if self.standard in sheet.standards.bench.standards else found

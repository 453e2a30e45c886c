"""Millivolts from a calibrated inductive divider: DKD-R 1-1, 5.1."""

import math
from collections.abc import Iterator, Mapping
from typing import ClassVar

from calexec.bench import wiring
from calexec.bench.hookup import Hookup, join
from calexec.bench.session import Session
from calexec.budget.expression import Expression, constant
from calexec.budget.rounding import format_si
from calexec.conditions import Conditions, is_near
from calexec.errors import ModelError, NotCovered, Stop
from calexec.files.certificates.model import CertificatePoint
from calexec.files.models.uncertain import Term, UncertainFarads, UncertainOhms
from calexec.files.parsing.model import Model
from calexec.files.parsing.types import Text, Volts
from calexec.phrase import Phrase
from calexec.program.step import Point, StatedEffects
from calexec.standards.impedance import output_of
from calexec.standards.interpolation import Share
from calexec.standards.worksheet import Measurand, Worksheet
from calexec.steps.shared.loading import at_divider, divider_load
from calexec.steps.shared.method import PointMethod, indicated
from calexec_drivers.roles import Request, Signal


class Load(Model):
    """The item's input, with its cable."""

    resistance: UncertainOhms
    """The load's resistance, R2."""
    capacitance: UncertainFarads
    """The load's capacitance, C2."""


class IvdDirect(PointMethod):
    """A meter at millivolts, from a divider with certified corrections."""

    source: Text
    """The AC source."""
    divider: Text
    """The divider, whose certificate gives `in_phase` and `quadrature` at each setting."""
    item: Text
    """The meter at the divider's output. The points are its input voltages."""
    input: Volts = 1.0
    """Ue, the divider's input voltage."""
    input_meter: Text | None = None
    """A meter that measures Ue. Left out, Ue is the source's certified value."""
    load: Load | None = None
    """The load Z2 on the divider. Left out: the item's own input impedance, with no cable."""
    load_doubling: bool = False
    """Find the load effect by doubling the load, where the divider's output impedance is not known."""
    other_frequency: Term | None = None
    """From the maker's data, as a fraction of the input: the change in Kw at a frequency that the certificate lacks."""
    noise: Term | None = None
    """Noise at the output."""
    earth_loops: Term | None = None
    """Voltages from earth loops."""
    stray_fields: Term | None = None
    """Voltages from stray fields."""
    contacts: Term | None = None
    """Instability of the divider's switch contacts."""

    units: ClassVar[str] = "V"
    standard_keys: ClassVar[tuple[str, ...]] = ("divider",)

    def uses(self) -> Mapping[str, tuple[str, ...]]:
        return {"source": ("source",), "divider": ("divider",), "item": ("meter",), "input_meter": ("meter",)}

    def stated_effects(self) -> StatedEffects:
        return {self.item: {"load": self.load and (self.load.resistance.value, self.load.capacitance.value)}}

    def acquire(self, point: Point, session: Session) -> None:
        if not point.frequency or self.input <= 0:
            raise Stop("a divider takes AC only. Give the point a `frequency`, and an `input` above zero.")
        input_meter = [(self.input_meter, "input")] if self.input_meter else []
        connections = (
            join((self.source, "output"), (self.divider, "input"), *input_meter),
            join((self.divider, "output"), (self.item, "input")),
        )
        session.connect(Hookup(connections, (wiring.COAXIAL,)))
        if session.retrying and self.load_doubling:
            self._change_load(session, "Take the second load away, if it is connected", False)
        ratio = session.set_ratio(self.divider, point.nominal.value / self.input)
        signal = Signal(self.input, "V", point.frequency)
        meters: dict[str, tuple[str, float | None]] = {"output": (self.item, point.nominal.value)}
        session.configure(self.item, point.signal)
        if self.input_meter:
            session.configure(self.input_meter, signal)
            meters["input"] = self.input_meter, self.input
        setting, resistance = (
            session.apply(self.source, signal).level,
            session.driver(self.source).output_resistance(signal),
        )
        session.note("divider", ratio=ratio, setting=setting, source_resistance=resistance)
        session.settle(self.settle)
        session.read_together(meters, self.readings)
        if self.load_doubling:
            self._change_load(session, f"Add a second load, equal to {self.item} with its cable, in parallel", True)
            session.operate(self.source)
            session.settle(self.settle)
            session.read(self.item, "load doubled", self.readings, point.nominal.value)
            self._change_load(session, "Take the second load away", False)

    def _change_load(self, session: Session, text: str, doubled: bool) -> None:
        session.all_off()
        session.prompter.instruct(Request("load", text, self.divider, {"doubled": doubled}))

    def model(self, point: Point, sheet: Worksheet) -> Iterator[Measurand]:
        D, frequency = sheet["divider"]["ratio"], point.frequency
        if self.input_meter:
            Ue = sheet.corrected("input", sheet.reading("input"))
        else:
            setting, by_driver = sheet["divider"]["setting"], sheet["divider"].get("source_resistance")
            use = Conditions(setting, "V", frequency, load=divider_load(sheet, self.divider))
            output = output_of(self.source, sheet.standards.bench[self.source], setting, by_driver)
            Ue = at_divider(
                sheet, sheet.given(self.source, use, by_driver), self.source, self.divider, output, frequency
            )
        Kw, certified = sheet.standards.divider(self.divider, Conditions(D, "", frequency))
        if not is_near(frequency, certified.frequency):
            if self.other_frequency is None:
                raise NotCovered(
                    Phrase(
                        "the certificate of {} lacks {}. Give `other_frequency` from the maker's data",
                        self.divider,
                        format_si(frequency, "Hz"),
                    )
                )
            Kw += sheet.term(Phrase("{} frequency response", self.divider), self.other_frequency, 1.0, "")
        transfer = D + Kw + 1j * certified.quadrature

        indication = sheet.reading("output", self.digit(sheet, "output"))
        if self.load_doubling:  # the second load changes Ua by as much as the first did
            doubled = sheet.reading("load doubled", self.digit(sheet, "output"))
            Ua = Ue * abs(transfer) * doubled / indication
        else:
            Ua = Ue * abs(transfer - D * self._loading(sheet, D, frequency))
        Ua += self._divider_terms(sheet, D, point, certified)
        for name, term in (
            (Phrase("noise"), self.noise),
            (Phrase("earth loops"), self.earth_loops),
            (Phrase("stray fields"), self.stray_fields),
            (Phrase("contacts"), self.contacts),
        ):
            Ua += sheet.term(name, term, point.nominal.value, "V")
        yield indicated(point, sheet, "output", indication, Ua)

    def _divider_terms(self, sheet: Worksheet, D: float, point: Point, certified: CertificatePoint) -> Expression:
        """Its drift, temperature and budget lines. A relative one is a share of the output."""
        standards, ratio, Ua = sheet.standards, Conditions(D, "", point.frequency), point.nominal.value
        change = standards.drift(self.divider, ratio, sheet.not_stated, [Share(certified, 1.0)])
        change += standards.temperature(self.divider, ratio, sheet.not_stated, [Share(certified, 1.0)])
        return standards.own_terms(self.divider, Conditions(Ua, "V", point.frequency)) + change * (Ua / D)

    def _loading(self, sheet: Worksheet, D: float, frequency: float) -> Expression:
        """Za / Z2."""
        jw = 2j * math.pi * frequency
        resistance, inductance = sheet.standards.bench.instruments[self.divider].output_impedance(D)
        if resistance is None or inductance is None:
            raise ModelError(
                f"give {self.divider} its `output_resistance` and `output_inductance` in the bench, "
                f"or `output_impedances` at {D:g}, or use `load_doubling: true`"
            )
        Rs = sheet.stated(self.divider, Phrase("output resistance"), resistance)
        Ls = sheet.stated(self.divider, Phrase("output inductance"), inductance)
        if self.load:
            R2 = sheet.stated("", Phrase("load resistance"), self.load.resistance)
            C2 = sheet.stated("", Phrase("load capacitance"), self.load.capacitance)
        else:
            R2, C2 = map(constant, sheet.input_impedance("output"))
            sheet.not_stated.append(Phrase("the load's cable and tolerance"))
        return (Rs + jw * Ls) * (1 / R2 + jw * C2)

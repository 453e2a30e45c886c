"""A current through a transducer, and the transducer's ratio from a known current."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from calexec.bench import wiring
from calexec.bench.hookup import Hookup, join
from calexec.bench.session import Session
from calexec.budget.expression import Annotated, Expression, constant, rectangular
from calexec.budget.rounding import format_si
from calexec.conditions import Conditions, is_near
from calexec.errors import ModelError, Stop
from calexec.files.parsing.types import Allowance, Amps, Text
from calexec.phrase import Phrase, joined
from calexec.program.step import Point
from calexec.standards.worksheet import Measurand, Worksheet
from calexec.steps.shared.method import PointMethod, at_point
from calexec_drivers.roles import Signal

_SPAN = 20  # over which the method carries an in-situ calibration


class TransducerMethod(PointMethod):
    """A current through a transducer, and a meter on its secondary."""

    transducer: Text
    """The transducer."""
    meter: Text
    """The meter on the secondary; a manual one for a display."""
    lock_range: Amps | None = None
    """Keep the meter on the range that suits this primary current."""

    units: ClassVar[str] = "A"

    def acquire_secondary(self, point: Point, session: Session, source: str, nulled: bool) -> None:
        if not point.nominal.value:
            raise Stop("a transducer's budget is relative, so it cannot measure zero. Leave this point out.")
        entry = session.bench.standards[self.transducer]
        ratio, terminals = entry.marked or 1.0, "current" if entry.secondary == "A" else "input"
        connections = (
            join((source, "output"), (self.transducer, "primary"), series=True),
            join((self.transducer, "secondary"), (self.meter, terminals)),
        )
        session.connect(Hookup(connections, (wiring.CENTRED,)))
        session.configure(
            self.meter, Signal((self.lock_range or point.nominal.value) / ratio, entry.secondary, point.frequency)
        )
        if nulled and not point.frequency:
            session.read(self.meter, "zero", self.readings, expected=0.0)
        session.note("source", setting=session.apply(source, point.signal).level)
        session.settle(self.settle)
        session.read(self.meter, "secondary", self.readings, point.nominal.value / ratio)

    def secondary(self, sheet: Worksheet) -> Expression:
        S = sheet.reading("secondary", self.digit(sheet, "secondary"))
        return S - sheet.reading("zero", self.digit(sheet, "zero")) if "zero" in sheet.observed else S


class TransducerRatio(TransducerMethod):
    """A transducer's ratio with its meter, from a known current, for an `in-situ` step that follows."""

    source: Text
    """The source of the known current."""

    standard_keys: ClassVar[tuple[str, ...]] = ("source",)

    def uses(self) -> Mapping[str, tuple[str, ...]]:
        return {"source": ("source",), "transducer": ("transducer",), "meter": ("meter",)}

    def acquire(self, point: Point, session: Session) -> None:
        self.acquire_secondary(point, session, self.source, nulled=True)

    def model(self, point: Point, sheet: Worksheet) -> Iterator[Measurand]:
        marked = sheet.standards.bench.standards[self.transducer].marked
        current = sheet.actual(self.source, Conditions(sheet["source"]["setting"], "A", point.frequency))
        # The ratio holds with this meter on this range only, so it is no result in its own right.
        ratio = Measurand(
            item=self.transducer,
            nominal=marked,
            setting=marked,
            conditions=Conditions(marked or 1.0, "", point.frequency, point.nominal.value),
            value=current / self.secondary(sheet),
            reported=False,
        )
        yield ratio
        yield replace(ratio, item=self.meter, value=constant(1.0)).under(range=sheet["secondary"]["range"])


class TransducerCurrent(TransducerMethod):
    """DC or AC current through a transducer of certified ratio."""

    item: Text
    """The source to calibrate."""
    budget: Literal["detailed", "specification", "in-situ"] = "detailed"
    """Which of the transducer's `terms` apply. `in-situ` needs `known_from`, naming a `transducer-ratio` step."""
    temperature: Allowance = Allowance(of_range=1e-6)
    """The temperature term of the `in-situ` budget. Left out: 1 ppm of full scale, for 1 K."""
    meter_linearity: Allowance | None = None
    """The meter's linearity, for the `in-situ` budget."""

    standard_keys: ClassVar[tuple[str, ...]] = ("transducer", "meter")

    @model_validator(mode="after")
    def _in_situ_is_calibrated(self) -> Self:
        if (self.budget == "in-situ") != (self.known_from is not None):
            raise ValueError("`budget: in-situ` and `known_from`, naming a transducer-ratio step, go together")
        return self

    def uses(self) -> Mapping[str, tuple[str, ...]]:
        return {"item": ("source",), "transducer": ("transducer",), "meter": ("meter",)}

    def acquire(self, point: Point, session: Session) -> None:
        self.acquire_secondary(point, session, self.item, nulled=self.budget == "in-situ")

    def model(self, point: Point, sheet: Worksheet) -> Iterator[Measurand]:
        entry, level = sheet.standards.bench.standards[self.transducer], abs(point.nominal.value)
        terms = entry.terms

        def K(
            effect: Phrase, term: Allowance | None, times: float = 1.0, part: str = self.transducer, at: float = level
        ) -> Expression:
            if term is None:
                sheet.not_stated.append(joined(" ", (part, effect)))
                return constant(1.0)
            if term.unit not in ("", "A") or (term.of_range and not entry.full_scale):
                raise ModelError(f"give the term '{effect}' in ppm or A, and {self.transducer} its `full_scale`")
            return rectangular(joined(" ", (part, effect)), term.at(at, entry.full_scale) * times / at, "", 1.0)

        S = self.secondary(sheet)
        use = Conditions(entry.marked or 1.0, "", point.frequency, level)
        if self.budget == "in-situ":
            calibrated = self._calibrated_at(point, sheet)
            use = use._replace(current=calibrated)
            current = sheet.actual(self.transducer, use) * S * K(Phrase("temperature"), self.temperature)
            current *= K(Phrase("linearity"), terms.linearity) * K(
                Phrase("linearity"), self.meter_linearity, part=self.meter
            )
            # A term that does not shrink with the current weighs on the calibration too, where it is the larger.
            for part, term in ((self.transducer, terms.linearity), (self.meter, self.meter_linearity)):
                if term and (term.absolute or term.of_range) and not is_near(point.nominal.value, calibrated):
                    effect = Phrase("linearity at the calibration")
                    current *= K(effect, replace(term, relative=0.0), part=part, at=abs(calibrated))
            if (span := max(level / abs(calibrated), abs(calibrated) / level)) > _SPAN * 1.01:
                warning = Phrase(
                    "The in-situ calibration is carried over a span of 1:{:.0f}. "
                    "The method's figure for a meter's linearity holds for 1:20, and below 1 mA.",
                    span,
                )
                current = Annotated(current, warning=warning)
        else:
            certified_at_frequency = sheet.standards.covers(self.transducer, use)
            frequency_term = terms.frequency or (self.budget == "specification" and terms.specification)
            if point.frequency and not certified_at_frequency and frequency_term:
                use = use._replace(frequency=0.0)  # that term carries the DC ratio to this frequency
            current = sheet.actual(self.transducer, use) * sheet.corrected("secondary", S)
            # The transducer's own terms below stand for these.
            own = (f"{self.transducer} drift", f"{self.transducer} temperature")
            sheet.not_stated[:] = [term for term in sheet.not_stated if term not in own]
            if self.budget == "specification":
                current *= K(Phrase("specification"), terms.specification)
                if use.frequency != point.frequency and terms.frequency:
                    current *= K(Phrase("frequency"), terms.frequency, point.frequency / 1e3)
                elif use.frequency != point.frequency:
                    warning = Phrase(
                        "The ratio of {} is certified at DC only. Nothing but its specification covers {}.",
                        self.transducer,
                        format_si(point.frequency, "Hz"),
                    )
                    current = Annotated(current, warning=warning)
            else:
                months = 12 * sheet.standards.years(self.transducer)
                current *= K(Phrase("temperature"), terms.temperature) * K(Phrase("linearity"), terms.linearity)
                current *= K(Phrase("offset"), terms.offset) * K(Phrase("drift"), terms.drift, months)
                if point.frequency and not certified_at_frequency:
                    current *= K(Phrase("frequency"), terms.frequency, point.frequency / 1e3)
        current *= K(Phrase("field"), terms.field_ac if point.frequency else terms.field_dc)
        setting = sheet["source"]["setting"]
        found = at_point(point, self.item, setting, current, lambda true: true("secondary", self.item).output)
        yield found.under(level=setting)

    def _calibrated_at(self, point: Point, sheet: Worksheet) -> float:
        """The nearest known current, of the same polarity if there is one."""
        scope, level = (point.frequency, sheet["secondary"]["range"]), point.nominal.value
        known = (each.conditions for each in sheet.known(self.meter))
        currents = [each.current or 0.0 for each in known if (each.frequency, each.range) == scope]
        if not currents:
            raise ModelError(
                f"step '{self.known_from}' must calibrate at this frequency, with {self.meter} on the same range. "
                "Give both steps the same `lock_range`"
            )
        return min(currents, key=lambda current: (current * level < 0, abs(current - level)))

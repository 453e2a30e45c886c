"""The models of a direct comparison: of a meter as the item, and of a source."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

from calexec.budget.expression import Expression, constant
from calexec.conditions import Conditions
from calexec.files.models.uncertain import Term
from calexec.phrase import Phrase
from calexec.standards.worksheet import Measurand, Variable, Witness, Worksheet
from calexec.steps.shared.conversion import Conversion
from calexec.steps.shared.loading import Feed, load_left_in, loading_and_leads
from calexec.steps.shared.method import at_point, indicated, level_given


@dataclass(frozen=True)
class Models:
    """At one point."""

    sheet: Worksheet
    conversion: Conversion
    reference: str  # the standard, or `short` or `open`
    terms: Mapping[str, Term]  # those of the step that are in the unit of the standard's signal, and not in the item's
    has_terms: bool

    def of_meter(self, item: str, label: str, zero: str | None) -> Measurand:
        """E = (X + δX − X0 − δX0) − shown(S − S0 + δload + δleads)."""
        sheet, conversion, given = self.sheet, self.conversion, self.sheet["given"]
        X = sheet.reading(label)
        at_zero: list[float] = []
        X0 = sheet.reading(zero) if zero else None

        def level() -> Expression:
            S = self._given("given")
            if X0:
                S0 = self._given("null")
                S -= S0
                at_zero.append(X0.value - S0.value)
            if conversion.standard:  # a short or an open sits on the terminals, with no leads
                S += loading_and_leads(sheet, self._feed(self.reference), self._use("given"))
            return self._with_terms(S)

        def truth(true: Witness) -> float:
            def error(series: str) -> float:
                meter = true(series, item)
                return meter.response - (meter.input if conversion.standard else conversion.from_x(0.0))

            return indication.value - error(label) + (error(zero) if zero else 0.0)

        indication, frequency = X - X0 if X0 else X, given.get("frequency", conversion.signal.frequency)
        known = conversion.of_source(sheet, level, frequency) if conversion.standard else {"x": level}
        found = indicated(conversion.point, sheet, label, indication, conversion.value(sheet, known))
        setting = level_given(conversion.signal.level, sheet, self.reference, given["setting"], given["fixed"])
        found = self._described(replace(found, truth=truth)).under(level=conversion.level_at(setting, frequency))
        if zero:
            return replace(found, zero=at_zero[0]).under(nulled=True)
        return found if conversion.is_direct or conversion.coil else found.under(nulled=None)

    def of_source(self, item: str, label: str, zero: str | None) -> Measurand:
        """The item's output with no load: shown((X + δX − X0 − δX0) + the meter's correction − δload − δleads)."""
        sheet, conversion, given = self.sheet, self.conversion, self.sheet["given"]
        point, feed, setting = conversion.point, self._feed(item), given["setting"]
        if "own_zero" in given:
            return self._less_own_zero(item, label, zero)
        use = self._use("given", None if conversion.is_direct else conversion.signal.level)

        def measured() -> Expression:
            X = sheet.reading(label) - (sheet.reading(zero) if zero else 0.0)
            return sheet.corrected(label, X, use.wires, nulled=bool(zero))

        def level() -> Expression:
            return self._with_terms(measured() - loading_and_leads(sheet, feed, use))

        def truth(true: Witness) -> float:
            if conversion.counts:
                return conversion.from_x(0.0, true(label, self.reference).input)
            return conversion.from_x(true(label, item).output)

        value = conversion.value(sheet, {"x": level, "f": measured})
        found = self._described(replace(at_point(point, item, setting, value, truth), resolution=None))
        found = found.under(level=level_given(point.nominal.value, sheet, item, setting, given["fixed"]), side="source")
        return found.under(load=load_left_in(sheet, feed, use)) if conversion.is_direct else found

    def _less_own_zero(self, item: str, label: str, zero: str | None) -> Measurand:
        """R − R0. The leads are in both, and so is the meter's offset if both were read on one range."""
        sheet, given = self.sheet, self.sheet["given"]
        key, wires = f"own zero {item} {self.reference} {sheet[label]['unit']} {given['wires']}", given["wires"]
        if zero:
            X0 = sheet.reading(zero)
            at_zero = sheet.use_of_meter(zero, X0.value)._replace(wires=wires, nulled=False)
            sheet.variables[key] = Variable(
                at_zero.unit,
                X0,
                lambda later: later.actual(self.reference, at_zero, X0),
                sheet.point,
                conditions=at_zero,
            )
        R0, X = sheet.variables[key], sheet.reading(label)
        if R0.conditions and R0.conditions.range == sheet[label]["range"]:
            value = sheet.corrected(label, X - R0.shown, wires, nulled=True)
        else:
            value = sheet.corrected(label, X, wires) - R0.actual(sheet)

        def truth(true: Witness) -> float:
            return true(label, item).output - true.at(R0.point)("zero", item).output

        found = at_point(self.conversion.point, item, given["setting"], value, truth)
        return replace(found, resolution=None, zero=-R0.shown.value).under(
            level=given["setting"], wires=wires, nulled=True, side="source"
        )

    def _described(self, found: Measurand) -> Measurand:
        found = replace(found, shows=self.conversion.point.shows)
        return found.under(wires=self.sheet["given"]["wires"], applied=self.conversion.applied)

    def _with_terms(self, level: Expression) -> Expression:
        """Beside a coil, a current is that which the clamp sees. Beside degrees, a sensor's own signal may be meant."""
        signal, sensor, turns = self.conversion.signal, self.conversion.sensor, self.conversion.turns or 1.0
        for name, term in self.terms.items():
            line = partial(self.sheet.term, Phrase("{}", name), term)
            if sensor and signal.unit == "°C" and term.unit == sensor.unit:
                level += line(sensor.signal(signal.level), sensor.unit) / sensor.slope(signal.level)
            else:
                level += line(turns * signal.level, signal.unit) / turns
        return level

    def _given(self, label: str) -> Expression:
        """The standard's true value. A short or an open is zero, with whatever `terms` say of it."""
        sheet = self.sheet
        if sheet[label]["setting"] is None:
            if self.reference == "short" and not self.has_terms:
                volts = self.conversion.signal.unit == "V"
                sheet.not_stated.append(
                    Phrase("thermal EMF of the short") if volts else Phrase("resistance of the short")
                )
            return constant(0.0)
        use = self._use(label)._replace(fixed=sheet[label]["fixed"])
        return sheet.given(self.reference, use, sheet["given"]["resistance"])

    def _use(self, label: str, level: float | None = None) -> Conditions:
        """Of the source."""
        setting = self.sheet[label]["setting"] if level is None else level
        return self.conversion.use(setting)._replace(wires=self.sheet["given"]["wires"])

    def _feed(self, source: str) -> Feed:
        sheet = self.sheet
        nulled = "null" in sheet.observed
        on_source = nulled and sheet["null"]["setting"] is not None
        return Feed(source, sheet["given"]["resistance"], sheet["given"]["inputs"], nulled and not on_source, on_source)

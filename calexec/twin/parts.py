"""Builds each simulated part from what the bench and the procedure claim of it."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from calexec.files.models.bench import Equipment, InstrumentEntry, StandardEntry
from calexec.files.models.uncertain import Uncertain
from calexec.files.parsing.types import Allowance
from calexec.quantities import suits
from calexec.twin.hidden_errors import HiddenErrors
from calexec_sim.circuit import Part
from calexec_sim.curve import NEAR, Use, by_square
from calexec_sim.parts import Amplifier, Divider, Meter, Source, Switch
from calexec_sim.standards import Coil, Reference, Resistor, Transducer

_RISE = 2.0  # K, of a shunt at its rated current, if the bench has no table
_RISE_PER_WATT = 2.0  # K/W, the most for a standard resistor
_THERMAL_EMF, _HEATING_EMF = 1.5e-6, 2e-6

StatedEffects = Mapping[str, Any]


def build_part(hidden: HiddenErrors, effects: StatedEffects) -> Part:
    entry, knobs = hidden.entry, hidden.knobs
    if hidden.world.mode != "trial":
        effects = {key: effects[key] for key in ("load", "tester", "calibrator") if key in effects}
    if isinstance(entry, InstrumentEntry):
        part = _INSTRUMENTS[hidden.kind](hidden, entry, effects)
    else:
        assert isinstance(entry, StandardEntry)
        part = _STANDARDS[hidden.kind](hidden, entry, effects)
    part.drift, part.dead, part.stuck = knobs.drift, knobs.dead, knobs.stuck
    part.autocorrelation, part.highest_volts = knobs.autocorrelation, abs(entry.limits.voltage or math.inf)
    part.highest_amps = abs(entry.limits.current or part.highest_amps)
    part.noise = (knobs.noise.value, knobs.noise.unit) if knobs.noise else None
    part.offset = (knobs.offset.value, knobs.offset.unit) if knobs.offset else (0.0, "")
    if hidden.kind == "source":  # any may have an input too
        part.meter = build_part(hidden.of_its_input(), {})
    return part


def _true(hidden: HiddenErrors, key: str, stated: Uncertain | None, default: float) -> float:
    if stated is None:
        return default
    figure = stated.input(key)
    return max(0.0, figure.value + figure.u * hidden.claimed(key, figure.distribution))


def _source(hidden: HiddenErrors, entry: InstrumentEntry, effects: StatedEffects) -> Part:
    def stored(nominal: float) -> float:
        for point in hidden.points:
            if point.nominal.unit == "Ω" and abs(point.nominal.value - nominal) <= NEAR * nominal:
                return point.nominal.value
        return nominal * (1 + 1e-4 * hidden.unstated(("stored", nominal)))

    source = Source(hidden.name, hidden.law, creep=hidden.knobs.settling or 0.0, stored=stored)
    if entry.driver == "manual":
        source.resistance_at = _resistance_by_level(hidden, entry, bool(effects.get("calibrator")))
    else:  # its model may know better
        source.output_resistance = _true(hidden, "Rs", entry.output_resistance, 0.0)
    return source


def _resistance_by_level(
    hidden: HiddenErrors, entry: Equipment, is_calibrator: bool = False
) -> Callable[[float], float]:
    return lambda level: _true(hidden, "Rs", entry.resistance_at(level, is_calibrator), 0.0)


def _meter(hidden: HiddenErrors, entry: InstrumentEntry, effects: StatedEffects) -> Part:
    meter = Meter(hidden.name, hidden.law, digit=entry.resolution.value if entry.resolution else 0.0)
    if entry.input_resistance:
        meter.stated_impedance = _true(hidden, "Rin", entry.input_resistance, 0.0), entry.input_capacitance
    meter.stated_impedance = effects.get("load", meter.stated_impedance)
    if (known := entry.repeatability) and hidden.world.mode == "trial":
        meter.repeatability = lambda level: known.at(level, meter.range or level) * (suits(known.unit, meter.unit))
    meter.tester = effects.get("tester", meter.tester)
    return meter


def _divider(hidden: HiddenErrors, entry: InstrumentEntry, effects: StatedEffects) -> Part:
    def quadrature(use: Use) -> float:
        if hidden.quadratures and use.frequency:
            return hidden.quadratures.at(use)
        return 5e-9 * use.frequency * use.level * hidden.unstated("quadrature")

    part = Divider(hidden.name, hidden.law, quadrature=quadrature)
    part.input_impedance = _true(hidden, "Rin", entry.input_resistance, 1e5), entry.input_capacitance
    inductance = 0.0 if entry.output_resistance else part.output_impedance[1]
    part.output_impedance = (
        _true(hidden, "Rs", entry.output_resistance, part.output_impedance[0]),
        _true(hidden, "Ls", entry.output_inductance, inductance),
    )
    part.output_impedances = {
        each.ratio: (
            _true(hidden, f"Rs {each.ratio}", each.resistance, 0.0),
            _true(hidden, f"Ls {each.ratio}", each.inductance, 0.0),
        )
        for each in entry.output_impedances
    }
    part.volts_per_hertz = entry.limits.volts_per_hertz or part.volts_per_hertz
    part.highest_voltage = entry.limits.voltage or part.highest_voltage
    return part


def _amplifier(hidden: HiddenErrors, entry: InstrumentEntry, effects: StatedEffects) -> Part:
    limits = {1.0: hidden.knobs.instability} if hidden.knobs.instability else effects.get("instability", {})
    return Amplifier(hidden.name, hidden.law, instability=limits)


def _switch(hidden: HiddenErrors, entry: InstrumentEntry, effects: StatedEffects) -> Part:
    return Switch(hidden.name, thermal_emf=hidden.knobs.thermal_emf or effects.get("emf", 0.0) * hidden.within("emf"))


def _reference(hidden: HiddenErrors, entry: StandardEntry, effects: StatedEffects) -> Part:
    further = {entry.terminals_of(level): level for level in entry.output_levels[1:]}
    setting, resistance = Use(entry.marked or 0.0, "V"), _resistance_by_level(hidden, entry)
    return Reference(hidden.name, hidden.law, setting=setting, further=further, resistance_at=resistance)


def _resistor(hidden: HiddenErrors, entry: StandardEntry, effects: StatedEffects) -> Part:
    knobs, marked, shunt = hidden.knobs, entry.marked or 0.0, entry.kind == "shunt"
    certified = [abs(point.current or 0.0) for point in hidden.points if point.value and not point.frequency]
    certified = certified or [abs(point.current or 0.0) for point in hidden.points if point.value]
    rated = entry.limits.current or max([*certified, *(row.current for row in entry.heating)], default=0.0)
    rated = rated or 1 / (marked or 1.0)
    usual_rise = _RISE if shunt else _RISE_PER_WATT * rated**2 * marked * (1 + hidden.within("rise")) / 2
    rises = {0.0: 0.0, **({row.current: row.rise for row in entry.heating} or {rated: usual_rise})}
    table = {row.current: row.resistance for row in entry.heating if row.resistance}

    def heating(heat: float) -> float:
        if len(table) > 1:
            return by_square(table, math.sqrt(heat), extend=True) / by_square(table, 0.0, extend=True)
        return 1 + hidden.alpha * by_square(rises, math.sqrt(heat), extend=True)

    def cold(use: Use) -> float:
        """A value that was certified at a current includes the heat of that current."""
        heated = by_square({at: heating(at**2) for at in certified or [0.0]}, use.current or 0.0)
        return hidden.law(use) / heated

    part = Resistor(hidden.name, cold, marked=marked, heating=heating)
    usual = shunt and hidden.world.mode != "rehearsal"
    part.thermal_emf = _THERMAL_EMF * usual if knobs.thermal_emf is None else knobs.thermal_emf
    part.heating_emf = (_HEATING_EMF * usual if knobs.heating_emf is None else knobs.heating_emf) / rated**2
    if not any(point.frequency for point in hidden.points):  # a figure certified at AC includes it
        part.inductance = entry.inductance or 0.0
    if isinstance(leakage := effects.get("leakage"), Allowance):
        part.leakage = lambda current: math.copysign(leakage.at(current, current), current) * hidden.within("leakage")
    return part


def _transducer(hidden: HiddenErrors, entry: StandardEntry, effects: StatedEffects) -> Part:
    terms = entry.terms
    detailed = any((terms.temperature, terms.linearity, terms.offset, terms.drift, terms.frequency))

    def error(current: float, frequency: float) -> float:
        def drawn(term: Allowance | None, *key: object) -> float:
            return term.at(current, entry.full_scale or current) * hidden.within(key) if term else 0.0

        if not current:
            return drawn(terms.offset, "offset")
        gain = drawn(terms.temperature, "temperature") + drawn(terms.drift, "drift") * 12 * hidden.years
        gain += drawn(terms.linearity, "linearity", round(2 * math.log10(abs(current))), current < 0)
        gain += drawn(terms.frequency, "frequency") * frequency / 1e3
        gain += drawn(terms.field_ac if frequency else terms.field_dc, "field", bool(frequency))
        gain += drawn(None if detailed else terms.specification, "specification")
        return math.copysign(1.0, current) * gain + drawn(terms.offset, "offset")

    part = Transducer(hidden.name, hidden.law, marked=entry.marked or 1.0, secondary=entry.secondary, error=error)
    part.highest_amps = entry.full_scale or math.inf
    return part


def _capacitor(hidden: HiddenErrors, entry: StandardEntry, effects: StatedEffects) -> Part:
    return Source(hidden.name, hidden.law, setting=Use(entry.marked or 0.0, "F"), on=True, passive=True)


def _coil(hidden: HiddenErrors, entry: StandardEntry, effects: StatedEffects) -> Part:
    coil = Coil(hidden.name, hidden.law, turns=entry.marked or 1.0)
    if duty := entry.limits.duty:
        coil.duty = duty.above, duty.at_most, duty.rest
    return coil


_INSTRUMENTS = {"source": _source, "meter": _meter, "divider": _divider, "amplifier": _amplifier, "switch": _switch}
_STANDARDS = {"shunt": _resistor, "resistor": _resistor, "voltage-reference": _reference, "transducer": _transducer}
_STANDARDS |= {"capacitor": _capacitor, "coil": _coil}

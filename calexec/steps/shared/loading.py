"""What a divider's or a meter's input takes from a source that has an output resistance."""

import math
from collections.abc import Mapping

from calexec.bench.session import Session
from calexec.budget.expression import Expression, constant, rectangular
from calexec.errors import ModelError, PointFailed
from calexec.phrase import Phrase
from calexec.standards.worksheet import Worksheet

LEADS = 0.2  # Ω: the most that a pair of test leads is taken to have

_USUAL_INPUT = 1e6, 100e-12  # Ω and F: the heaviest load that a meter is taken to be, if nothing says what it is
_CABLE = 100e-12
_NOMINAL = 0.3  # how far a maker's nominal impedances may leave the loading from the truth

Inputs = Mapping[str, tuple[float | None, float]]  # each meter's resistance and capacitance, as its driver gives them


def unloading(sheet: Worksheet, source: str, divider: str, known: float | None, frequency: float) -> Expression:
    """|1 + Rs / Zin|. `known` is Rs as the source's driver gives it."""
    supply, load = (sheet.standards.bench.instruments[name] for name in (source, divider))
    if load.input_resistance is None:
        reason = Phrase("{} loads {}, so the bench must give its `input_resistance`", divider, source)
        raise PointFailed(reason)
    if supply.output_resistance:
        Rs = sheet.stated(source, Phrase("output resistance"), supply.output_resistance)
    elif known is None:
        raise ModelError(f"`open_circuit` needs the `output_resistance` of {source} in the bench")
    else:
        Rs = constant(known)
        sheet.not_stated.append(Phrase("{} output resistance", source))
    Rin = sheet.stated(divider, Phrase("input resistance"), load.input_resistance)
    return abs(1 + Rs * (1 / Rin + 2j * math.pi * frequency * load.input_capacitance))


def loaded(
    sheet: Worksheet, certified: Expression, source: str, divider: str, known: float | None, frequency: float
) -> Expression:
    """The voltage at the divider's input, from the source's certified open-circuit voltage."""
    stated = sheet.standards.bench.instruments[source].output_resistance
    if not (stated and stated.value if known is None else known):
        return certified
    return certified / unloading(sheet, source, divider, known, frequency)


def drop_in(
    sheet: Worksheet, source: str, known_Rs: float | None, inputs: Inputs, level: float, frequency: float
) -> Expression:
    """The drop in the source's output resistance, with all the meters in parallel. What is known of it is corrected."""
    instruments = sheet.standards.bench.instruments
    stated = instruments[source].output_resistance if source in instruments else None
    Rs, name = stated.value if stated else known_Rs, Phrase("{} loading", source)
    if Rs is None:
        sheet.not_stated.append(name)
    if not Rs:
        return constant(0.0)

    def admittance(resistance: float, capacitance: float) -> complex:
        return complex(1 / resistance, math.tau * frequency * capacitance)

    known, unknown, figures = 0j, admittance(math.inf, _CABLE), [stated]
    for meter, (resistance, capacitance) in inputs.items():
        if given := instruments[meter].input_resistance:
            resistance, capacitance = given.value, instruments[meter].input_capacitance
            figures.append(given)
        if resistance:
            known += admittance(resistance, capacitance)
        else:
            unknown += admittance(*_USUAL_INPUT)
    drop, most = (level * (1 - 1 / abs(1 + Rs * Y)) for Y in (known, known + unknown))
    doubt = _NOMINAL + math.sqrt(3) * sum(each.u / each.value for each in figures if each and each.value)
    return rectangular(sheet.prefixed(name), abs(drop) * doubt + abs(most - drop), "V", -drop)


def note_source(session: Session, label: str, source: str) -> None:
    """Put on the record which source of voltage this series read, and what its driver knows of its resistance."""
    ask = getattr(session.station.drivers.get(source), "output_resistance", None)
    known = ask(session.shown[source]) if ask else None
    session.note(label, source=source, source_resistance=known)


def _source_resistance(sheet: Worksheet, label: str) -> float | None:
    entry = sheet.standards.bench.instruments.get(sheet[label]["source"])
    known: float | None = sheet[label]["source_resistance"]
    return entry.output_resistance.value if entry and entry.output_resistance else known


def drop_at(sheet: Worksheet, label: str, level: float) -> Expression:
    """What the meter got in this series, less the source's open-circuit voltage."""
    facts = sheet[label]
    if "source" not in facts or not level or not _source_resistance(sheet, label):
        return constant(0.0)
    inputs = {facts["meter"]: (facts["resistance"], facts["capacitance"])}
    return drop_in(sheet, facts["source"], facts["source_resistance"], inputs, level, facts["frequency"])


def unlike_loading(sheet: Worksheet, standard: str, item: str, level: float) -> Expression | float:
    """What the item's voltage gains where the meter loads the two series differently. Alike, the effect cancels."""
    if "source" not in sheet[item]:
        return 0.0
    ours, theirs = ((_source_resistance(sheet, each), sheet[each]["resistance"]) for each in (standard, item))
    if ours == theirs or not (ours[0] or theirs[0]):
        return 0.0
    difference = drop_at(sheet, standard, level) - drop_at(sheet, item, level)
    if ours[0] is None or theirs[0] is None:  # the other source may have as much resistance, or none
        return rectangular(sheet.prefixed(Phrase("{} loading", sheet[item]["meter"])), abs(difference.value), "V")
    return difference

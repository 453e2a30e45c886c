"""What reaches a meter or a divider: what the source gives, less what their load takes, and with the leads."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from calexec.bench.session import Session
from calexec.budget.expression import Annotated, Expression, constant, rectangular
from calexec.conditions import Conditions, Load
from calexec.errors import ModelError, PointFailed
from calexec.phrase import Phrase
from calexec.quantities import kind_of
from calexec.sensors import sensor_called
from calexec.standards.impedance import Output, doubt_of_drop, in_parallel, input_of, output_of, share_lost
from calexec.standards.worksheet import Worksheet

_INNER_WIRING = 0.05  # Ω: the most that a calibrator is taken to have between a resistor and its posts
_USUAL_INPUT = Load(1e6, 100e-12)  # the heaviest load that a meter is taken to be, if nothing says what it is
_CABLE = Load(None, 100e-12)

Inputs = Mapping[str, tuple[float | None, float]]  # each meter's resistance and capacitance, as its driver gives them


class Feed(NamedTuple):
    """One source, and the meters that read it."""

    source: str | None  # None if the hook-up has no one source
    resistance: float | None  # its output resistance, as its driver gives it
    inputs: Inputs
    leads_nulled: bool = False  # on a short of the leads alone
    source_nulled: bool = False  # on the source's own zero

    def output(self, sheet: Worksheet, level: float) -> Output:
        if self.source is None:
            return Output(0.0)
        return output_of(self.source, sheet.standards.bench[self.source], level, self.resistance)

    def loads(self, sheet: Worksheet) -> list[Load]:
        return [input_of(sheet.standards.bench.instruments[meter], *own) for meter, own in self.inputs.items()]


def loading_and_leads(sheet: Worksheet, feed: Feed, use: Conditions) -> Expression:
    """What the meters get, less what is given."""
    if (use.wires == 2 or use.unit == "F") and not (feed.leads_nulled or feed.source_nulled):
        unit = "Ω" if use.sensor else use.unit
        leads = rectangular(sheet.prefixed(Phrase("test leads")), kind_of(unit).leads, unit)
        if not use.sensor:
            return leads
        sensor = sensor_called(use.sensor)
        lowest, highest = sensor.span
        return leads / sensor.slope(min(max(use.level, lowest), highest))
    entry = sheet.standards.bench.instruments.get(feed.source or "")
    if use.wires == 2 and feed.leads_nulled and entry and entry.driver != "manual":
        return rectangular(sheet.prefixed(Phrase("{} inner wiring", feed.source)), _INNER_WIRING, "Ω")
    return _drop(sheet, feed, use, use.level) if use.unit == "V" and use.level else constant(0.0)


def _drop(sheet: Worksheet, feed: Feed, use: Conditions, setting: float) -> Expression:
    """In the source's output resistance, with all the meters in parallel. What is known of it is corrected."""
    output, name = feed.output(sheet, setting), Phrase("{} loading", feed.source)
    if output.resistance is None:
        sheet.not_stated.append(name)
    if not output.resistance:
        return constant(0.0)
    loads = feed.loads(sheet)
    known = sum(load.admittance(use.frequency) for load in loads)
    unknown = sum(
        load.admittance(use.frequency) for load in (_CABLE, *(_USUAL_INPUT for x in loads if not x.resistance))
    )
    drop, most = (use.level * share_lost(output.resistance, each) for each in (known, known + unknown))
    instruments = sheet.standards.bench.instruments
    doubt = doubt_of_drop([output.stated, *(instruments[meter].input_resistance for meter in feed.inputs)])
    return _with_warning(rectangular(sheet.prefixed(name), abs(drop) * doubt + abs(most - drop), "V", -drop), output)


def load_left_in(sheet: Worksheet, feed: Feed, use: Conditions, corrected: bool = True) -> Load | None:
    """The load under which a source's measured voltage holds. None for the open circuit, or if nothing tells."""
    if use.unit != "V" or not use.level:
        return None
    resistance = feed.output(sheet, use.level).resistance
    if resistance == 0 or (resistance and corrected):
        return None
    load = in_parallel(feed.loads(sheet))
    return load if load.resistance or resistance else None


def _with_warning(value: Expression, output: Output) -> Expression:
    return Annotated(value, warning=output.warning) if output.warning else value


def divider_load(sheet: Worksheet, divider: str) -> Load:
    return input_of(sheet.standards.bench.instruments[divider])


def unloading(sheet: Worksheet, source: str, divider: str, output: Output, frequency: float) -> Expression:
    """|1 + Rs / Zin|. The bench states a divider's input with its uncertainty, so no nominal doubt is added."""
    load = sheet.standards.bench.instruments[divider]
    if load.input_resistance is None:
        reason = Phrase("{} loads {}, so the bench must give its `input_resistance`", divider, source)
        raise PointFailed(reason)
    if output.stated:
        Rs: Expression = sheet.stated(source, Phrase("output resistance"), output.stated)
    elif output.resistance is None:
        raise ModelError(f"`open_circuit` needs the `output_resistances` of {source} in the bench")
    else:
        Rs = constant(output.resistance)
        sheet.not_stated.append(Phrase("{} output resistance", source))
    Rin = sheet.stated(divider, Phrase("input resistance"), load.input_resistance)
    return abs(1 + Rs * (1 / Rin + 2j * math.pi * frequency * load.input_capacitance))


def at_divider(
    sheet: Worksheet, open_circuit: Expression, source: str, divider: str, output: Output, frequency: float
) -> Expression:
    """The voltage at the divider's input."""
    loaded = open_circuit / unloading(sheet, source, divider, output, frequency) if output.resistance else open_circuit
    return _with_warning(loaded, output)


def note_source(session: Session, label: str, source: str) -> None:
    """Put on the record which source of voltage this series read, and what its driver knows of its resistance."""
    session.note(label, source=source, source_resistance=resistance_by_driver(session, source))


def resistance_by_driver(session: Session, source: str) -> float | None:
    ask = getattr(session.station.drivers.get(source), "output_resistance", None)
    resistance: float | None = ask(session.shown[source].on_terminals) if ask else None
    return resistance


def feed_of(sheet: Worksheet, label: str) -> Feed:
    """Of a series, as `note_source` left it."""
    facts = sheet[label]
    inputs = {**facts.get("beside", {}), facts["meter"]: (facts["resistance"], facts["capacitance"])}
    return Feed(facts.get("source"), facts.get("source_resistance"), inputs)


def unlike_loading(sheet: Worksheet, standard: str, item: str, level: float) -> Expression | float:
    """What the item's voltage gains where the meter loads the two series differently. Alike, the effect cancels."""
    if "source" not in sheet[item] or not level:
        return 0.0
    feeds = {label: feed_of(sheet, label) for label in (standard, item)}
    settings = {label: sheet[label].get("setting") or level for label in feeds}  # a range may end between the two
    resistances = [feed.output(sheet, settings[label]).resistance for label, feed in feeds.items()]
    if not any(resistances):
        return 0.0
    if resistances[0] == resistances[1] and sheet.load_of(standard).resistance == sheet.load_of(item).resistance:
        return 0.0
    ours, theirs = (
        _drop(sheet, feed, Conditions(level, "V", sheet[label]["frequency"]), settings[label])
        if resistance
        else constant(0.0)
        for (label, feed), resistance in zip(feeds.items(), resistances, strict=True)
    )
    if None in resistances:  # the other source may have as much resistance, or none
        name = sheet.prefixed(Phrase("{} loading", sheet[item]["meter"]))
        return rectangular(name, abs(ours.value - theirs.value), "V")
    return ours - theirs


def load_left_by_substitution(sheet: Worksheet, standard: str, item: str, use: Conditions) -> Load | None:
    """Against a standard that no load changes, an item of unknown resistance is found with the meter on it."""
    if (
        "source" not in sheet[item]
        or feed_of(sheet, standard).output(sheet, sheet[standard]["setting"]).resistance != 0
    ):
        return None
    return load_left_in(sheet, feed_of(sheet, item), use)

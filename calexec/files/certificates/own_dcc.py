"""What one of our own DCCs says of each result beside its figures, by refType. Other readers pass over these."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from calexec.files.certificates.document import Document, contents, ref_types, text_at
from calexec.files.certificates.model import Lineage
from calexec.files.certificates.paper import Row

NULLED, NOT_NULLED, LOADED = "calexec_nulled", "calexec_notNulled", "calexec_loaded"
UNTRACEABLE = "calexec_untraceable"
TEMPERATURE, TEMPERATURE_WITHIN = "calexec_temperature", "calexec_temperatureWithin"
ZERO, LOAD, LOAD_CAPACITANCE = "calexec_zero", "calexec_load", "calexec_loadCapacitance"
SENSOR, JUNCTION, FUNCTION = "calexec_sensor", "calexec_junction", "calexec_function"
SIDES = {"measure": "calexec_measures", "source": "calexec_sources"}
CONVERTED, CHECK = "calexec_converted", "calexec_check"
CAUSES, DOF = "calexec_causes", "calexec_degreesOfFreedom"

_CONDITIONS = {TEMPERATURE, TEMPERATURE_WITHIN, ZERO, LOAD, LOAD_CAPACITANCE, CAUSES, SENSOR, JUNCTION, FUNCTION}
_STEP_DOWN = "DKD-R 1-1, 5.2)"  # in the description of that method, in any language
_NO_CLAIM = "so no traceability is claimed", "eine Rückführung wird daher nicht erklärt"
_SPAN = re.compile(r"± ?(\d+(?:[.,]\d+)?)\)")


def complete(row: Row, outer: list[Element], document: Document) -> None:
    """Give the row the conditions of its result. `outer` leads from its list out to the measurement."""
    marks = {mark for element in outer for mark in ref_types(element)}
    figures = _conditions(outer[0], document)
    day = text_at(outer[0], "dateTime")[:10]
    if day and day < document.paper.about["date"] and not document.paper.link.date:
        row.keys["date"] = day
    if marks & {NULLED, NOT_NULLED}:
        row.keys["nulled"] = NULLED in marks
    for side in (side for side, mark in SIDES.items() if mark in marks):
        row.keys["side"] = side
    for condition in outer[0].findall("influenceConditions/influenceCondition"):
        for key, kind in (("sensor", SENSOR), ("function", FUNCTION)):
            if kind in ref_types(condition):
                row.keys[key] = " ".join(contents(condition, "data/text"))
                document.used |= {condition, *condition.findall("data/text")}
    if JUNCTION in figures:
        row.keys["junction"] = figures[JUNCTION]
    if ZERO in figures:
        row.keys["zero"] = figures[ZERO]
    if LOADED in marks or (not day and _is_loaded_by_a_divider(outer)):
        keys = {"resistance": LOAD, "capacitance": LOAD_CAPACITANCE}
        row.keys["load"] = {key: figures[kind] for key, kind in keys.items() if kind in figures}
    if not day:  # releases 0.1 and 0.2 gave one temperature for all results
        figures |= _ambient(outer[-1])
    if TEMPERATURE in figures:
        row.keys["temperature"] = figures[TEMPERATURE]
    for quantity in (each for each in outer[0].iter("quantity") if DOF in ref_types(each)):
        row.conditions["dof"] = text_at(quantity, "real/value")
    traceable = UNTRACEABLE not in marks and (bool(day) or not _claims_nothing(document))
    within = _number(figures.get(TEMPERATURE_WITHIN, "0"))
    row.lineage = Lineage(_causes(outer[0]), abs(within), traceable)


def is_condition(holder: Element) -> bool:
    """Whether this influenceCondition or metaData is one that is read here."""
    return not _CONDITIONS.isdisjoint(ref_types(holder))


def conditions_and_causes(root: Element) -> Iterator[Element]:
    """Their quantities, which go with their result whether or not that is read."""
    for holder in filter(is_condition, root.iter()):
        yield from holder.iter("quantity")


def _number(text: str) -> float:
    try:
        number = float(text.split()[0].replace(",", "."))
    except ValueError:
        number = float("nan")
    if not abs(number) < 1e3:
        raise ValueError(f"It has {text[:40]!r} where a number belongs. Ask for a corrected DCC.")
    return number


def _with_unit(text: str) -> str:
    return text.replace("\\degreecelsius", "°C").replace("\\kelvin", "K")


def _conditions(row: Element, document: Document) -> dict[str, str]:
    found: dict[str, str] = {}
    for condition in filter(is_condition, row.findall("influenceConditions/influenceCondition")):
        for quantity in condition.findall("data/quantity"):
            found |= {ref_types(condition)[0]: _with_unit(real.text) for real in document.numbers(quantity)[:1]}
    return found


def _ambient(measurement: Element) -> dict[str, str]:
    for condition in measurement.findall("influenceConditions/influenceCondition"):
        if "basic_temperature" in ref_types(condition) and (value := text_at(condition, "data/quantity/real/value")):
            span = _SPAN.search(" ".join(contents(condition, "description")))
            return {TEMPERATURE: f"{value} °C", TEMPERATURE_WITHIN: span[1] if span else "0"}
    return {}


def _claims_nothing(document: Document) -> bool:
    """Releases 0.1 and 0.2 said so in words alone, for the whole certificate."""
    said = contents(document.root, "administrativeData/statements/statement/declaration")
    return any(words in text for text in said for words in _NO_CLAIM)


def _is_loaded_by_a_divider(outer: list[Element]) -> bool:
    """A source's results from a step-down, of which releases 0.1 and 0.2 said so in words alone."""
    described = " ".join(contents(outer[-1], "usedMethods/usedMethod/description"))
    of_a_meter = {"Indication", "Anzeige"}.intersection(contents(outer[0], "quantity/name"))
    return _STEP_DOWN in described and not of_a_meter


def _causes(row: Element) -> dict[str, float]:
    found: dict[str, float] = {}
    for statement in (each for each in row.iter("metaData") if CAUSES in ref_types(each)):
        labels, values = (text_at(statement, f".//{tag}XMLList").split() for tag in ("label", "value"))
        found = dict(zip(labels, map(_number, values), strict=False))
        if len(found) != len(values) or len(labels) != len(values) or sum(r * r for r in found.values()) > 1.001:
            raise ValueError("Its correlations cannot all hold. Ask for a corrected DCC.")
    return found

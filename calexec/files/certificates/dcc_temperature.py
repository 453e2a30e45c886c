"""The temperature at which a DCC's results hold: that of the item or its bath, and that of the room."""

import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element

from calexec.files.certificates.document import Document, contents, ref_types

_CONDITIONS = "influenceConditions/influenceCondition"
_OF_THE_ROOM = r"(?i)(ambient|room|air|umgebungs|raum) ?temperatur"
_OF_THE_ITEM = r"(?i)bath|bad(temperatur|e?s?\b)|resistor|shunt|\bitem|\bDUT|object|widerstand|prüfling|gegenstand"
_ZERO_CELSIUS = {"\\degreecelsius": 0.0, "°c": 0.0, "\\kelvin": 273.15}
_PLAUSIBLE = 10.0, 45.0  # °C


def read_ambient(document: Document, measurements: Iterable[Element]) -> None:
    """If all that state one agree."""
    rooms = [[each for each in x.findall(_CONDITIONS) if _is_of_the_room(each)] for x in dict.fromkeys(measurements)]
    middles = {_middle(figures) for conditions in rooms if (figures := _figures(document, conditions))}
    if len(middles) == 1:
        document.paper.about["temperature"] = middles.pop()
        document.used.update(x for conditions in rooms for each in conditions for x in each.findall("data/quantity"))


def of_results(document: Document, outer: list[Element]) -> str | None:
    """The nearest that is stated for these results themselves, or else for the item."""
    for element in outer:
        stated = [each for each in element.findall(_CONDITIONS) if _is_temperature(each)]
        conditions = [each for each in stated if _is_of_the_item(each)]
        if element is not outer[-1]:
            conditions = conditions or [each for each in stated if _is_of_the_room(each)]
        quantities = [x for each in conditions for x in each.findall("data/quantity")]
        if 0 < len(figures := _figures(document, conditions)) <= len(quantities):  # not a list, with one for each row
            document.used.update(quantities)
            return _middle(figures)
    return None


def _name(condition: Element) -> str:
    return " ".join(contents(condition))


def _is_temperature(condition: Element) -> bool:
    return "basic_temperature" in ref_types(condition) or bool(re.search("(?i)temperatur", _name(condition)))


def _is_of_the_item(condition: Element) -> bool:
    return bool(re.search(_OF_THE_ITEM, _name(condition))) and not re.search("(?i)referen|normal", _name(condition))


def _is_of_the_room(condition: Element) -> bool:
    named = re.search(_OF_THE_ROOM, _name(condition))
    return bool(named) or ("basic_temperature" in ref_types(condition) and not _is_of_the_item(condition))


def _middle(figures: list[float]) -> str:
    """They may be a least and a most."""
    return f"{round((min(figures) + max(figures)) / 2, 2)} °C"


def _figures(document: Document, conditions: Iterable[Element]) -> list[float]:
    return [
        x for each in conditions for quantity in each.findall("data/quantity") for x in _celsius(document, quantity)
    ]


def _celsius(document: Document, quantity: Element) -> list[float]:
    try:
        figures = [real.text.lower().split() for real in document.numbers(quantity)]
        found = [float(words[0]) - _ZERO_CELSIUS[words[-1]] for words in figures if words[-1] in _ZERO_CELSIUS]
    except ValueError:  # it is then named as not read
        return []
    return [each for each in found if _PLAUSIBLE[0] <= each <= _PLAUSIBLE[1]]

"""The figures that one of our own DCCs states, to compare an issued certificate with what would be issued today."""

import re
from collections.abc import Iterator
from decimal import Decimal
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from calexec.budget.rounding import round_result
from calexec.files.certificates.dcc import NAMESPACES

Figures = dict[str, str]

_NAMES = {
    "basic_measuredValue": "measured value",
    "basic_referenceValue": "reference value",
    "basic_measurementError": "error",
}
_UNCERTAINTY = {"U": "si:valueExpandedMU", "k": "si:coverageFactor", "probability": "si:coverageProbability"}


def language_of(document: bytes) -> str:
    return ElementTree.fromstring(document).findtext(".//dcc:usedLangCodeISO639_1", "en", NAMESPACES)


def differences(issued: bytes, today: bytes) -> Iterator[str]:
    """One line for each result that is stated differently."""
    before, after = _results(issued), _results(today)
    if len(before) != len(after):
        yield f"It has {len(before)} results, and would now have {len(after)}."
        return
    for (name, old), (_, new) in zip(before, after, strict=True):
        changed = [key for key in {**old, **new} if old.get(key) != new.get(key)]
        if changed:
            changes = (f"{key} {old.get(key, 'none')} is now {new.get(key, 'none')}" for key in changed)
            yield f"{name}: {'; '.join(changes)}."


def _results(document: bytes) -> list[tuple[str, Figures]]:
    results = ElementTree.fromstring(document).iterfind(".//dcc:results/dcc:result", NAMESPACES)
    return [(each.findtext("dcc:name/dcc:content", "", NAMESPACES), _figures(each)) for each in results]


def _figures(result: Element) -> Figures:
    values = {
        quantity.get("refType", ""): quantity.findtext("si:real/si:value", "", NAMESPACES)
        for quantity in result.iterfind(".//dcc:quantity", NAMESPACES)
    }
    figures = {name: values[kind] for kind, name in _NAMES.items() if kind in values}
    for name, path in (*_UNCERTAINTY.items(), ("verdict", "dcc:conformity")):
        if text := result.findtext(f".//{path}", None, NAMESPACES):
            figures[name] = text
    if burden := values.get("calexec_burden"):
        figures["burden"] = f"{float(burden):.4g}"
    figures |= _limits(values, float(figures.get("U", 0)))
    in_words = result.findtext("dcc:data/dcc:text/dcc:content", "", NAMESPACES)  # for a unit that D-SI has no name for
    if "; U: " in in_words:
        figures["figures"] = " ".join(re.findall(r"[+-]?\d[\d.,]*", in_words))
    return figures


def _limits(values: Figures, U: float) -> Figures:
    """A DCC has them unrounded. They count to the digit at which the PDF prints them."""
    limits = {}
    for side in ("Lower", "Upper"):
        if not (tolerance := values.get(f"basic_toleranceLimit{side}")):
            continue
        roundings = Decimal(f"{float(tolerance):.4g}"), round_result(float(tolerance), U)[0]
        limits[f"{side.lower()} limit"] = f"{min(roundings, key=lambda x: int(x.as_tuple().exponent)):f}"
        if (acceptance := values.get(f"basic_acceptanceLimit{side}", tolerance)) != tolerance:
            limits[f"{side.lower()} acceptance limit"] = f"{round_result(float(acceptance), U)[0]:f}"
    return limits

"""The figures that one of our own DCCs states, to compare an issued certificate with what would be issued today."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from calexec.files.certificates.dcc import NAMESPACES

Figures = dict[str, str]

_NAMES = {
    "basic_measuredValue": "measured value",
    "basic_referenceValue": "reference value",
    "basic_measurementError": "error",
}
_LIMITS = {"basic_toleranceLimitLower": "lower limit", "basic_toleranceLimitUpper": "upper limit"}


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
    figures: Figures = {}
    for quantity in result.iterfind(".//dcc:quantity", NAMESPACES):
        kind, value = quantity.get("refType", ""), quantity.findtext("si:real/si:value", "", NAMESPACES)
        if kind in _NAMES:
            figures[_NAMES[kind]] = value
        elif kind in _LIMITS:
            figures[_LIMITS[kind]] = f"{float(value):.4g}"
    for name, path in (("U", "si:valueExpandedMU"), ("k", "si:coverageFactor"), ("verdict", "dcc:conformity")):
        if text := result.findtext(f".//{path}", None, NAMESPACES):
            figures[name] = text
    in_words = result.findtext("dcc:data/dcc:text/dcc:content", "", NAMESPACES)  # for a unit that D-SI has no name for
    if "; U: " in in_words:
        figures["figures"] = " ".join(re.findall(r"[+-]?\d[\d.,]*", in_words))
    return figures

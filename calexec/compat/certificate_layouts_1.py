"""How format 1 read a CSV file or a DCC, misreadings and all, so that no stored run is refused. Never change it.

Only files that it accepted are in run folders, so its checks are left out.
"""

import csv
import io
import re
from decimal import Decimal
from itertools import zip_longest
from typing import Any, NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

_KEYS = ("nominal", "value", "ac_dc", "in_phase", "quadrature", "U", "k", "frequency", "current", "range")
_COLUMNS = {key.lower(): key for key in _KEYS}
_ABOUT = {
    **dict.fromkeys(["number", "certificate_number", "nummer"], "number"),
    **dict.fromkeys(["date", "calibration_date", "datum"], "date"),
    **dict.fromkeys(["due", "due_date", "fällig"], "due"),
    **dict.fromkeys(["laboratory", "labor"], "laboratory"),
}
_BARE = re.compile(r"[^\w%‰]*[0-9][0-9 .,'’]*(?:[eE][^\w]?[0-9]+)?")
_LIKE_THOUSANDS = r"(?<![0-9.,])([1-9][0-9]{0,2})%s([0-9]{3})(?![0-9.,]|[eE].?[0-9]| [0-9])"
_UNITS = {"volt": "V", "ampere": "A", "ohm": "Ω", "hertz": "Hz", "one": ""}
_PREFIXES = {"pico": -12, "nano": -9, "micro": -6, "milli": -3, "kilo": 3, "mega": 6, "giga": 9, "tera": 12}
_ROLES = ("basic_nominalValue", "basic_measuredValue", "basic_referenceValue", "basic_measurementError")


def _word(cell: str) -> str:
    return re.sub(r"[\s_-]+", "_", cell.strip(' "#:').lower())


def _heading(cell: str) -> tuple[str, str]:
    match = re.fullmatch(r"(.*?)(?:(?:/| in | ?[(\[])[ (\[]*(.*?)[)\]]*)?", " ".join(cell[:100].split()), re.S)
    assert match  # every text is at least a name
    return _word(match[1]), (match[2] or "").strip()


def read_csv(text: str) -> dict[str, Any]:
    lines = text.split("\n")
    header, separator = next(
        (number, separator)
        for number, line in enumerate(lines)
        for separator in ";\t,|"
        if len({_heading(cell)[0] for cell in line.split(separator, 100)} & _COLUMNS.keys()) >= 2
    )

    def rows(some: list[str]) -> list[list[str]]:
        found = csv.reader(io.StringIO("\n".join(some)), delimiter=separator, skipinitialspace=True)
        return [[cell.strip() for cell in cells] for cells in found if any(map(str.strip, cells))]

    certificate: dict[str, Any] = {}
    for cells in rows(lines[:header]):
        filled = [cell for cell in cells if cell]
        label, *values = filled if len(filled) > 1 else [part.strip() for part in filled[0].split(":", 1)]
        if any(values) and _word(label) in _ABOUT:
            certificate[_ABOUT[_word(label)]] = values[0]
    headings, *table = rows(lines[header:])
    units = [] if re.search("[0-9]", "".join(table[0])) else table.pop(0)
    columns = {
        index: (_COLUMNS[word], below.strip("()[]-") if unit in ("", "1") else unit)
        for index, (cell, below) in enumerate(zip_longest(headings, units, fillvalue=""))
        for word, unit in [_heading(cell)]
        if word in _COLUMNS
    }
    certain = re.sub(
        _LIKE_THOUSANDS % "[.,]", "", " | ".join(x for cells in table for i in columns for x in cells[i:][:1])
    )
    commas = separator == ";" and (re.search("[0-9],[0-9]", certain) or not re.search(r"[0-9]\.[0-9]", certain))
    points: list[dict[str, str]] = [{} for _ in table]
    for point, cells in zip(points, table, strict=True):
        for index, (key, unit) in columns.items():
            if (cell := "".join(cells[index:][:1])) not in ("", "-", "–"):
                cell = re.sub(_LIKE_THOUSANDS % ",", r"\1.\2", cell) if commas else cell
                point[key] = f"{cell} {unit}" if unit and _BARE.fullmatch(cell) else cell
    return certificate | {"points": points}


class _Figure(NamedTuple):
    value: float
    unit: str
    U: float | None
    k: float


def _text(element: Element, path: str) -> str:
    return " ".join(element.findtext(path, "").split())


def _kinds(element: Element) -> list[str]:
    return element.get("refType", "").split()


def read_dcc(data: bytes) -> dict[str, Any]:
    root = ElementTree.fromstring(data)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    statements = {kind: found for found in root.iter("statement") for kind in _kinds(found)}
    mark = next((f" ({mark.upper()})" for mark in ("simulated", "draft") if f"calexec_{mark}" in statements), "")
    tables = [
        [data, result, measurement]
        for measurement in root.findall("measurementResults/measurementResult")
        for result in measurement.findall("results/result")
        for data in result.findall("data")
    ]
    for outer in tables:
        tables += [[inner, *outer] for inner in outer[0].findall("list")]
    tables = [
        x for x in tables if x[0].findall("quantity") and all("calexec_supplementary" not in _kinds(y) for y in x)
    ]
    states = [next(filter(None, (_text(x, "influenceConditions/*/status") for x in outer)), "") for outer in tables]
    if any(state.startswith("after") for state in states):
        tables = [outer for outer, state in zip(tables, states, strict=True) if not state.startswith("before")]
    points = {str(point): point for outer in tables for point in map(_point, _rows(outer))}
    return {
        "number": _text(root, "administrativeData/coreData/uniqueIdentifier") + mark,
        "date": _text(root, "administrativeData/coreData/endPerformanceDate")[:10],
        "due": _text(statements.get("basic_recalibration", Element("none")), "date")[:10] or None,
        "laboratory": _text(root, ".//calibrationLaboratory/contact/name/content") or None,
        "points": list(points.values()),
    }


def _spread(columns: list[list[Any]]) -> list[tuple[Any, ...]]:
    length = max(map(len, columns))
    return list(zip(*(column * length if len(column) == 1 else column for column in columns), strict=True))


def _rows(outer: list[Element]) -> list[dict[str, _Figure]]:
    quantities = outer[0].findall("quantity")
    roles = {x: next((kind for kind in _kinds(x) if kind in _ROLES), None) for x in quantities}
    columns = {role: _figures(x) for x, role in roles.items() if role}
    conditions = [q for x in (*quantities, *outer) for q in x.findall("influenceConditions/*/data//quantity")]
    for figures in map(_figures, [x for x in quantities if not roles[x]] + conditions):
        if figures and figures[0].unit in ("Hz", "A"):
            columns.setdefault(figures[0].unit, figures)
    return [dict(zip(columns, row, strict=True)) for row in _spread(list(columns.values()))]


def _figures(quantity: Element) -> list[_Figure]:
    for form in ("real", "realListXMLList", "hybrid/real", "hybrid/realListXMLList"):
        for real in quantity.findall(form):
            values, units, new, old, standard, k = (
                _text(real, f".//{tag}{form.rpartition('real')[2].removeprefix('List')}").split()
                for tag in ("value", "unit", "valueExpandedMU", "uncertainty", "valueStandardMU", "coverageFactor")
            )
            found = [re.fullmatch(rf"(?:\\({'|'.join(_PREFIXES)}))?\\({'|'.join(_UNITS)})", text) for text in units]
            if found and all(found):
                rows = _spread([values, found, new or old or standard or [None], k or ["1" if standard else "0"]])
                return [
                    _Figure(_number(x, u[1]), _UNITS[u[2]], U and _number(U, u[1]), float(f)) for x, u, U, f in rows
                ]
    return []


def _number(text: str, prefix: str) -> float:
    return float(Decimal(text).scaleb(_PREFIXES.get(prefix, 0)))


def _point(row: dict[str, _Figure]) -> dict[str, str]:
    nominal, measured, reference, error = map(row.get, _ROLES)
    shown, true = (measured or nominal, reference) if reference else (nominal, measured)
    assert shown and true
    uncertain = error if error and error.U is not None else true if true.U is not None else shown
    figures = {"nominal": shown.value, "value": true.value, "U": uncertain.U}
    point = {key: f"{figure!r} {true.unit}" for key, figure in figures.items()} | {"k": repr(uncertain.k)}
    if "Hz" in row and row["Hz"].value:
        point["frequency"] = f"{row['Hz'].value!r} Hz"
    if "A" in row and shown.unit == "Ω":
        point["current"] = f"{row['A'].value!r} A"
    return point

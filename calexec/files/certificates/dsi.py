"""D-SI, in which a DCC writes its numbers and units."""

import re
from decimal import Decimal
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from calexec.files.certificates.headings import is_unit
from calexec.files.parsing.units import resolve
from calexec.files.parsing.yaml_limits import MAX_POINTS
from calexec.quantities import QUANTITIES

_PREFIXES = {"femto": -15, "pico": -12, "nano": -9, "micro": -6, "milli": -3, "centi": -2, "kilo": 3, "mega": 6}
_PREFIXES |= {"giga": 9, "tera": 12}
_SCALES = {"percent": -2, "ppm": -6, "gram": -3}
_BASES = {  # the powers of kg, m, s and A
    **dict.fromkeys(["one", "percent", "ppm"], (0, 0, 0, 0)),
    **dict.fromkeys(["kilogram", "gram"], (1, 0, 0, 0)),
    "metre": (0, 1, 0, 0),
    "second": (0, 0, 1, 0),
    "ampere": (0, 0, 0, 1),
    "hertz": (0, 0, -1, 0),
    "watt": (1, 2, -3, 0),
    "volt": (1, 2, -3, -1),
    "ohm": (1, 2, -3, -2),
    "siemens": (-1, -2, 3, 2),
    "farad": (-1, -2, 4, 2),
}
_NAMED = {kind.d_si: unit for unit, kind in QUANTITIES.items() if kind.d_si in _BASES} | {"one": ""}
_TEMPERATURES = {"\\degreecelsius": ("°C", 0), "\\kelvin": ("K", 0), "\\milli\\kelvin": ("K", -3)}
_SYMBOLS: dict[tuple[int, ...], str] = {_BASES[name]: symbol for name, symbol in _NAMED.items()}
_FORMS = ("real", "realListXMLList", "constant", "relativeUncertaintySingle", "relativeUncertaintyXmlList")
_FACTOR = re.compile(rf"(\\per)?(?:\\({'|'.join(_PREFIXES)}))?\\({'|'.join(_BASES)})(?:\\tothe{{([-+]?\d)}})?(?=\\|$)")


class Real(NamedTuple):
    """Each number is text with its unit. `unit` is one of `QUANTITIES`, "" for a ratio, or None for any other."""

    text: str
    unit: str | None
    U: str | None
    coverage: dict[str, str]


def unit_of(text: str) -> tuple[str, int] | None:
    """The symbol and the power of ten. A ratio that is written as one, such as µV/V, has the symbol V/V."""
    if not text.startswith("\\"):  # not D-SI, but the schema lets it through
        plain = text.lstrip("|").replace("μ", "µ").replace("Ω", "Ω").removeprefix("1")
        if plain and not is_unit(plain):
            return None
        scale, symbol = resolve(plain, other_units=False) if re.search("[^AD]C$|[^C]$|^$", plain) else (Decimal(1), "?")
        return (symbol or ("V/V" if plain else ""), scale.adjusted()) if symbol in _NAMED.values() else None
    text = text.lower()
    factors = list(_FACTOR.finditer(text))
    if "".join(factor[0] for factor in factors) != text:
        return None
    powers, scale_power, below = [0, 0, 0, 0], 0, False
    for per, prefix, name, exponent in (factor.groups() for factor in factors):
        below = below or bool(per)
        times = int(exponent or 1) * (-1 if below else 1)
        scale_power += times * (_PREFIXES.get(prefix, 0) + _SCALES.get(name, 0))
        powers = [total + times * own for total, own in zip(powers, _BASES[name], strict=True)]
    found = _SYMBOLS.get(tuple(powers))
    return None if found is None else (found or ("" if text == "\\one" else "V/V"), scale_power)


def in_degrees(real: Real) -> Real:
    """A temperature has no unit until it is known to be a result, and not a condition."""
    figure, _, unit = real.text.partition(" ")
    if real.unit is not None or unit.lower() not in _TEMPERATURES:
        return real
    symbol, power = _TEMPERATURES[unit.lower()]
    U = real.U and _written(real.U.partition(" ")[0], power, "K")
    return Real(_written(figure, power, symbol), symbol, U, real.coverage)


def spread(columns: list[list[Any]]) -> list[tuple[Any, ...]]:
    """Rows from columns. A list of one holds for every row."""
    length = max(map(len, columns))
    if length > MAX_POINTS:
        raise ValueError(f"There are more than {MAX_POINTS} points. Ask for a shorter DCC.")
    if any(len(column) not in (1, length) for column in columns):
        raise ValueError("Its lists are of unequal length. Ask for a corrected DCC.")
    return list(zip(*(column * length if len(column) == 1 else column for column in columns), strict=True))


def reals(quantity: Element) -> list[Real]:
    """A quantity's numbers. A hybrid gives them in several units, which must agree."""
    holder = quantity.find("hybrid")
    forms = [found for form in (quantity if holder is None else holder) if (found := _form(form))]
    known = [form for form in forms if all(real.unit is not None for real in form)]
    if not known:
        return forms[0] if forms else []
    best = max(known, key=lambda form: form[0].U is not None)
    for form in (form for form in known if form is not best):
        for one, other in spread([best, form]):
            first, second = (Decimal(real.text.split()[0]) for real in (one, other))
            digit = Decimal(1).scaleb(max(int(x.as_tuple().exponent) for x in (first, second)))
            if one.unit == other.unit and abs(first - second) > digit / 2:
                raise ValueError(f"It gives one quantity as {one.text} and as {other.text}. Ask which is meant.")
    return best


def _form(form: Element, shared: Element | None = None) -> list[Real]:
    if form.tag in ("realList", "list"):
        return [real for part in form for real in _form(part, form)]
    if form.tag not in _FORMS:
        return []
    places = [form, *(part for part in (() if shared is None else shared) if part.tag.startswith("list"))]

    def listed(*tags: str) -> list[str]:
        found = (x for place in places for x in place.iter() if x.tag.removesuffix("XMLList") in tags)
        return next(((x.text or "").split() for x in found), [])

    standard = listed("valueStandardMU", "standardUnc") or (listed("uncertainty") if form.tag == "constant" else [])
    k = ["1"] if standard else listed("coverageFactor")
    probability = [] if standard else listed("coverageProbability")
    columns = [listed("unit", "listUnit"), standard or listed("valueExpandedMU", "uncertainty"), k, probability]
    found = []
    for value, unit, U, *coverage in spread([listed("value"), *(column or [""] for column in columns)]):
        symbol, power = unit_of(unit) or (None, 0)
        text, U_text = (x and (f"{x} {unit}" if symbol is None else _written(x, power, symbol)) for x in (value, U))
        stated = {key: x for key, x in zip(("k", "probability"), coverage, strict=True) if x}
        found.append(Real(text, "" if symbol == "V/V" else symbol, U_text or None, stated))
    return found


def _written(text: str, power: int, symbol: str) -> str:
    if not re.fullmatch(r"[-+]?(\d{1,40}\.?\d{0,60}|\.\d{1,60})([eE][-+]?0*\d{1,2})?", text):
        raise ValueError(f"It has {text[:40]!r} where a number belongs. Ask for a corrected DCC.")
    if symbol == "V/V":
        power, symbol = (0, "%") if power == -2 else (power + 6, "ppm")
    return f"{Decimal(text).scaleb(power)} {symbol}".strip()

"""Unit symbols as people type them. The bench's own come from a table, since pint is slow to import."""

import re
from decimal import Decimal
from functools import cache
from typing import Any

from calexec.quantities import SCALES

PREFIXES = {"f": -15, "p": -12, "n": -9, "µ": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9, "T": 12}

# For each unit, its spellings and the prefixes that a lab can mean.
_SPELLINGS = {
    "V": ("V v volt volts Volt Volts", "pnµmk"),
    "A": ("A a amp amps ampere Ampere", "fpnµmk"),
    "Ω": ("Ω ohm ohms Ohm Ohms OHM OHMS", "nµmkMGT"),
    "Hz": ("Hz hz HZ", "kMG"),
    "s": ("s sec", "pnµm"),
    "F": ("F", "fpnµm"),
    "H": ("H", "pnµm"),
    "K": ("K", "µm"),
}
_TYPED_PREFIXES = {"µ": "µu", "k": "kK"}
_RATIOS = {"": "1", "%": "1e-2", "‰": "1e-3", "ppm": "1e-6", "ppb": "1e-9"}
_TABLE = {
    **{
        typed + spelling: (Decimal(10) ** PREFIXES[prefix], unit)
        for unit, (spellings, prefixes) in _SPELLINGS.items()
        for spelling in spellings.split()
        for prefix in ("", *prefixes)
        for typed in _TYPED_PREFIXES.get(prefix, [prefix])
    },
    **{typed: (Decimal(scale), "") for name, scale in _RATIOS.items() for typed in (name, name.upper(), name.title())},
    **{f"{typed}Hz": (Decimal(10) ** PREFIXES[prefix], "Hz") for typed, prefix in ("mm", "µµ", "uµ")},  # of errors
    **dict.fromkeys(["°C", "degC"], (Decimal(1), "°C")),
    "min": (Decimal(60), "s"),
    "h": (Decimal(3600), "s"),
}

_COHERENT = ["V", "A", "Ω", "Hz", "s", "F", "H", "K", "m", "kg", "W", "J", "N", "Pa", "C", "S", "T", "mol"]
_DEFINITIONS = [
    *(f"{prefix}- = 1e{power}" for prefix, power in {**PREFIXES, "u": -6, "c": -2, "h": 2}.items() if prefix),
    *("m = [length]", "g = [mass]", "s = [time]", "A = [current]", "K = [temperature]", "mol = [substance]"),
    *("N = kg * m / s ** 2", "J = N * m", "W = J / s", "Pa = N / m ** 2", "bar = 1e5 * Pa", "L = 1e-3 * m ** 3"),
    *("V = W / A", "Ω = V / A = _ = ohm = Ohm", "S = A / V", "C = A * s", "F = C / V", "H = V * s / A"),
    *("T = V * s / m ** 2", "Hz = 1 / s", "min = 60 * s", "h = 3600 * s", "d = 24 * h", "Wh = W * h", "Ah = A * h"),
    *("rad = 1", "ppm = 1e-6", "ppb = 1e-9", "percent = 1e-2"),
]
_MILLIHERTZ = "the small m in '{}' means milli. Write 'MHz', or the value in Hz."
_FACTOR = r"[A-Za-zµΩ]+(?:\^-?[1-9])?"


def refuse_millihertz(given: object) -> None:
    """In a frequency it is most likely a slip. In an error, a digit or an uncertainty it is none."""
    if isinstance(given, str) and "mHz" in given:
        raise ValueError(_MILLIHERTZ.format("mHz"))


def resolve(symbol: str, other_units: bool) -> tuple[Decimal, str]:
    """The factor from `symbol` to its coherent SI unit, and that unit."""
    if found := _bench_unit(symbol):
        return found
    if other_units and symbol in SCALES:
        return Decimal(1), symbol
    for part in re.split(r"[/*·]", symbol):
        if re.fullmatch(r"M(?:[VvAaFH]|s|S)", part) and not (other_units and part == "MS"):
            milli = "ms" if part[1] in "sS" else "m" + part[1].upper()
            raise ValueError(f"the capital M in '{part}' means mega. For milli, write '{milli}'.")
        if part.lower() == "mhz":
            raise ValueError(_MILLIHERTZ.format(part))
    if other_units and (found := _other_unit(symbol)):
        return found
    cure = "Write it like mV, µA, kΩ, nF, Hz, s, °C or ppm."
    if "?" in symbol:
        cure = "Write 'Ohm' where a file's encoding has no Ω."
    elif re.fullmatch(r"m?°|m?deg(?:rees?)?|Grad", symbol):
        cure = "Write a temperature in °C, and an angle in rad: 1° is 17.453 293 mrad."
    raise ValueError(f"'{symbol}' is not a unit known here. {cure}")


def prefixes_of(unit: str) -> str:
    """Those with which one of the bench's units is read."""
    return _SPELLINGS[unit][1]


def is_ratio(symbol: str) -> bool:
    """Of a symbol without a dimension, such as ppm or mm/m. An angle has none either, but is no share of anything."""
    above, _, below = symbol.partition("/")
    return bool(symbol) and above.count("rad") == below.count("rad")


def _bench_unit(symbol: str) -> tuple[Decimal, str] | None:
    if symbol in _TABLE:
        return _TABLE[symbol]
    above, _, below = re.sub(r"[*·]?K\^?-1$", "/K", symbol).rpartition("/")
    if below not in _TABLE or not below or not (top := _bench_unit(above)):
        return None
    scale, unit = _TABLE[below]
    if top[1] == unit != "":
        return top[0] / scale, ""
    return (top[0] / scale, "1/K") if top[1] == "" and unit in ("K", "°C") else None


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(_DEFINITIONS, non_int_type=Decimal)


@cache
def _other_unit(symbol: str) -> tuple[Decimal, str] | None:
    """Units beyond the bench's, such as mm, kW or µV/K: each factor gives way to the coherent unit of its kind."""
    symbol = symbol.replace("°C", "K").replace("%", "percent").replace("·", "*")
    if not re.fullmatch(rf"/?{_FACTOR}(?:[*/]{_FACTOR})*", symbol):
        return None
    import pint

    registry = _registry()

    def coherent(name: str) -> str:
        unit = registry.Unit(name)
        if unit.dimensionless:
            return "1"
        return next((named for named in _COHERENT if unit.is_compatible_with(named)), "m^3")  # only litres are left

    symbol = "1" + symbol if symbol.startswith("/") else symbol
    try:
        given = registry.Quantity(Decimal(1), symbol)
        target = "" if given.dimensionless else re.sub(r"[A-Za-zµΩ]+", lambda name: coherent(name[0]), symbol)
        return Decimal(given.to(target).magnitude), target
    except (pint.PintError, ValueError):
        return None

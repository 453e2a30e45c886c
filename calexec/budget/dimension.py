"""The dimensions of coherent SI units, such as "V/K" or "m^2"."""

import re

# The powers of V, A, s, m, K and mol, and then 1 for a temperature that counts from 0 °C.
Dimension = tuple[float, ...]

_BASES = ("V", "A", "s", "m", "K", "mol")
_NAMED: dict[str, Dimension] = {
    name: (*powers, *[0] * (7 - len(powers)))
    for name, powers in {
        "1": (),
        "V": (1,),
        "A": (0, 1),
        "s": (0, 0, 1),
        "m": (0, 0, 0, 1),
        "K": (0, 0, 0, 0, 1),
        "mol": (0, 0, 0, 0, 0, 1),
        "°C": (0, 0, 0, 0, 1, 0, 1),
        "Ω": (1, -1),
        "S": (-1, 1),
        "W": (1, 1),
        "Hz": (0, 0, -1),
        "C": (0, 1, 1),
        "F": (-1, 1, 1),
        "H": (1, -1, 1),
        "J": (1, 1, 1),
        "N": (1, 1, 1, -1),
        "Pa": (1, 1, 1, -3),
        "T": (1, 0, 1, -2),
        "kg": (1, 1, 3, -2),
    }.items()
}
_SYMBOLS = {powers: name for name, powers in _NAMED.items()}
_DERIVED = ("Ω", "W", "kg", "J", "N", "Pa", "F", "H", "S")
PLAIN = _NAMED["1"]


def dimension(unit: str) -> Dimension:
    total = PLAIN
    for factor in re.split(r"[*·]|(?=/)", unit or "1"):
        name, *exponents = factor.removeprefix("/").split("^")
        if name not in _NAMED:
            raise ValueError(f"'{unit}' is not a coherent SI unit; build it from {', '.join(_NAMED)}")
        power = -1.0 if factor.startswith("/") else 1.0
        for exponent in exponents:
            power *= float(exponent)
        total = product(total, _NAMED[name], power)
    return total


def product(a: Dimension, b: Dimension, power: float = 1.0) -> Dimension:
    """Of a · b^power."""
    return tuple(round(x + y * power, 9) for x, y in zip(a, b, strict=True))


def symbol(powers: Dimension) -> str:
    if powers in _SYMBOLS:
        return _SYMBOLS[powers]
    for base in ("K", "m", "s"):
        if above := _SYMBOLS.get(product(powers, _NAMED[base])):
            return f"{above}/{base}"
    # A named unit with a power of 1 or 2 may stand for several bases: kg/m^3 is V·A·s^3/m^5.
    spellings = [_factors(powers)]
    for name, power in ((name, power) for power in (1, -1, 2) for name in _DERIVED):
        spellings.append([(name, power), *_factors(product(powers, _NAMED[name], -power))])
    factors = min(spellings, key=lambda each: sum(abs(power) for _, power in each))
    written = [(name if abs(power) == 1 else f"{name}^{abs(power):g}", power) for name, power in factors]
    above = "·".join(text for text, power in written if power > 0)
    return "/".join([above or "1", *(text for text, power in written if power < 0)])


def _factors(powers: Dimension) -> list[tuple[str, float]]:
    return [(base, power) for base, power in zip(_BASES, powers, strict=False) if power]

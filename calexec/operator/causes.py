"""The likeliest cause of a reading that is far from what was expected."""

import math

from calexec.budget.rounding import format_si
from calexec.quantities import difference_of, kind_of


def likeliest_cause(reading: float, expected: float, unit: str, typed: bool = False) -> str:
    """An overload is an infinite reading."""
    return f"Likeliest cause: {_cause(reading, expected, unit, typed)}."


def _cause(reading: float, expected: float, unit: str, typed: bool) -> str:
    if math.isinf(reading):
        if unit in ("Ω", "°C"):
            return "an open circuit, from a lead that is missing or on the wrong terminals"
        return "a wrong range, gain or dial, or a lead on the wrong terminals. If not, the item gives far too much"
    if kind_of(unit).least_size:  # no ratio means anything on such a scale
        if expected and math.isclose(reading, -expected, rel_tol=0.1):
            return "a forgotten or wrong sign" if typed else "the leads are swapped"
        slip = "another type of sensor, wire or junction" if kind_of(unit).origin else "another function"
        out_by = format_si(reading - expected, difference_of(unit), 2)
        return f"{'a wrong digit, ' * typed}{slip}, or the item is out by {out_by}"
    if not expected:
        return "a forgotten prefix, such as m or u" if typed else "an open input, or an output that is still on"
    ratio = reading / expected
    decades = math.log10(abs(ratio)) if ratio else -math.inf
    whole = round(decades) if abs(decades) < 10 and abs(decades - round(decades)) < 0.03 else None
    if typed and whole:
        return "a wrong decimal point" if whole % 3 else "a forgotten or wrong prefix, such as m or k"
    if abs(ratio) < 0.05:
        fuse = ", or a fuse is blown" if unit == "A" else ""
        return "a short circuit" if unit == "Ω" else f"a lead is missing or on the wrong terminals{fuse}"
    if ratio < 0:
        return "a forgotten or wrong sign, or HI and LO are swapped" if typed else "HI and LO are swapped"
    if whole:
        return f"a range, gain, dial or standard is wrong by a factor of {10 ** abs(whole)}"
    return f"{'a wrong digit, or ' * typed}the item is out by {100 * (ratio - 1):+.2g} %, if all is wired and set right"

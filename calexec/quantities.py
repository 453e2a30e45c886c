"""The quantities, in one table. What differs between volts, ohms and degrees is a column here."""

from dataclasses import dataclass
from functools import cache


@dataclass(frozen=True)
class Kind:
    unit: str
    name: str = "other"  # `quantity` in JSON
    example: str = ""
    function: str = ""  # what a meter's dial calls it
    d_si: str = ""  # the unit's name in a DCC
    takes_prefix: bool = False
    has_ac: bool = False
    signed: bool = True
    passive: bool = False  # a source of it gives no power, so it has no output to switch off
    zero_by: str = ""  # what gives none of it: a short or an open
    leads: float = 0.0  # the most that a pair of test leads is taken to add to it
    origin: float = 0.0  # of a scale whose zero is a convention: the figure at which there is none of it
    least_size: float = 0.0  # on such a scale, a reading is judged plausible as if the level were at least this
    difference: str = ""  # the unit of an error or an uncertainty, if that is another


# What a standard can give or read.
QUANTITIES = {
    kind.unit: kind
    for kind in (
        Kind("V", "voltage", "100 mV", "volts", "volt", takes_prefix=True, has_ac=True, zero_by="short"),
        Kind("A", "current", "10 mA", "amps", "ampere", takes_prefix=True, has_ac=True, zero_by="open"),
        Kind(
            "Ω", "resistance", "10 kΩ", "ohms", "ohm",
            takes_prefix=True, signed=False, passive=True, zero_by="short", leads=0.2,
        ),
        Kind(
            "F", "capacitance", "100 pF", "capacitance", "farad",
            takes_prefix=True, signed=False, passive=True, zero_by="open", leads=100e-12,
        ),
        Kind("Hz", "frequency", "1 kHz", "frequency", "hertz", takes_prefix=True, signed=False),
        Kind(
            "°C", "temperature", "23 °C", "temperature", "degreecelsius",
            passive=True, origin=-273.15, least_size=40.0, difference="K",
        ),
    )
}  # fmt: skip

# What only a display or an equation gives.
_OTHERS = {
    kind.unit: kind
    for kind in (
        Kind("", "ratio", d_si="one"),
        Kind("1", "ratio", d_si="one"),
        Kind("S", function="conductance", d_si="siemens", takes_prefix=True, zero_by="open"),
        Kind("W", d_si="watt", takes_prefix=True),
        Kind("H", d_si="henry", takes_prefix=True),
        Kind("s", d_si="second", takes_prefix=True),
        Kind("K", d_si="kelvin"),
        Kind("m", d_si="metre"),
        Kind("kg", d_si="kilogram"),
        Kind("%", d_si="percent", least_size=100.0),
        Kind("dB", d_si="decibel", least_size=10.0),
        Kind("dBm", least_size=10.0, difference="dB"),
        Kind("dBV", least_size=10.0, difference="dB"),
        Kind("°F", origin=-459.67, least_size=72.0),
    )
}

SCALES = ("dB", "dBm", "dBV", "°F")  # they are no products of SI units, and are taken as they are written


@cache
def kind_of(unit: str) -> Kind:
    return QUANTITIES.get(unit) or _OTHERS.get(unit) or Kind(unit)


def listed(units: tuple[str, ...] = tuple(QUANTITIES)) -> str:
    """Such as "V, A or Ω"."""
    return units[0] if len(units) == 1 else f"{', '.join(units[:-1])} or {units[-1]}"


def difference_of(unit: str) -> str:
    """Two temperatures in °C differ by so many K."""
    return kind_of(unit).difference or unit


def suits(part: str, whole: str) -> bool:
    """Whether a limit, a term or a digit in `part` goes with a level in `whole`. A mere share has no unit, and does."""
    return not part or difference_of(part) == difference_of(whole)


def absolute(level: float, unit: str) -> float:
    """Counted from where there is none of it. Polarity, proportion and nearness go by this."""
    return level - kind_of(unit).origin


def size(level: float, unit: str) -> float:
    """What a plausible reading lies within a share of. 0 °C is no smaller a signal than 10 °C."""
    return max(abs(level), kind_of(unit).least_size)


def plausible_null(level: float, unit: str) -> float:
    """What two leads and a meter's own input may show of it, before a point at this level."""
    return min(5 * kind_of(unit).leads, abs(level) / 2)


def place_on_scale(level: float, unit: str) -> float:
    """As rows and ranges count a level: by its magnitude, but with its sign where zero is a convention."""
    return level if kind_of(unit).least_size else abs(level)

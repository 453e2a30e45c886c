"""Numbers with units, as people type them. What could be read in two ways is refused."""

import re
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from calexec.errors import ModelError
from calexec.files.parsing.scalar import Scalar
from calexec.files.parsing.units import PREFIXES, is_ratio, prefixes_of, resolve
from calexec.quantities import QUANTITIES

MAX_LENGTH = 200
BARE_LIMIT = 0.01  # from here up, a bare number in an allowance is more likely a forgotten unit than a fraction

SPACES = "\t\u00a0\u2002\u2003\u2007\u2008\u2009\u200a\u202f\u3000"
_LOOKALIKES = str.maketrans(
    {
        **dict.fromkeys(SPACES, " "),
        **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212\ufe63\uff0d", "-"),
        **{"\u03bc": "µ", "\u2126": "Ω", "\u212a": "K", "℃": "°C", "º": "°", "˚": "°", "’": "'", "⋅": "·"},
    }
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_QUANTITY = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[.,]?[0-9](?:[0-9.,']| (?=[0-9]))*)"
    r"(?:(?:[eE]| ?[x×·*] ?10\^)(?P<exponent>[+-]?[0-9]{1,3}))? ?(?P<unit>(?![0-9.,^+-]).*)"
)
_DIGITS = re.compile(
    r"(?P<whole>[0-9]*|[1-9][0-9]{0,2}(?P<group>[ '.,])[0-9]{3}(?:(?P=group)[0-9]{3})*)"
    r"(?:(?!(?P=group))[.,](?P<fraction>[0-9]*|(?:[0-9]{3} )+[0-9]{1,4}))?"
)
_BASIS = re.compile(
    r" (?:of|vom|des) (?:the )?(?:(range|full[ -]scale|bereich)|reading|output|setting|value|messwert)$", re.I
)
_COUNTS = re.compile(r"([+-]?) ?([0-9]{1,6}(?:[.,][0-9])?) ?(?:digits?|counts?|dgts?|cts?|d|lsd|stellen?)\.?", re.I)


@dataclass(frozen=True)
class Quantity:
    """A value in a coherent SI unit. The unit of a plain number or a ratio is ""."""

    value: float
    unit: str
    relative: bool = field(default=False, compare=False)
    """It was written as a ratio (ppm, %, µV/V) rather than as a bare number."""
    angle: bool = field(default=False, compare=False)
    """It was written in radians."""
    scale: float = field(default=1.0, compare=False)
    """Of the ratio or the angle that it was written in."""

    @property
    def is_bare(self) -> bool:
        return not (self.unit or self.relative or self.angle)

    def lacks_the_unit_of(self, other: "Quantity") -> bool:
        """As 251 does beside 250 mrad or 250 ppm. No check of dimensions would see that."""
        return self.is_bare and other.scale < 1 and abs(self.value) > max(30 * abs(other.value), other.scale**0.5)

    def __str__(self) -> str:
        number, prefix = Decimal(repr(self.value)), "rad" if self.angle else ""
        if self.relative:
            number, prefix = (number.scaleb(2), "%") if abs(self.value) >= 1e-3 else (number.scaleb(6), "ppm")
        elif number and self.unit in QUANTITIES and QUANTITIES[self.unit].takes_prefix:
            typed = [0, *(PREFIXES[prefix] for prefix in prefixes_of(self.unit))]
            power = min(max(number.adjusted() // 3 * 3, min(typed), -12 if self.unit == "F" else -9), max(typed), 9)
            number, prefix = number.scaleb(-power), next(name for name in PREFIXES if PREFIXES[name] == power)
        return f"{number.normalize():f} {prefix}{self.unit}".replace(" 1/", "/").rstrip()


@dataclass(frozen=True)
class Allowance:
    """A tolerance or an uncertainty such as 8 ppm + 4 µV. `unit` is that of `absolute`, or "" without one."""

    relative: float = 0.0
    absolute: float = 0.0
    unit: str = ""
    of_range: float = 0.0
    digits: float = 0.0
    angle: bool = field(default=False, compare=False)
    """`absolute` was written in radians."""
    per_cent: float = field(default=0.0, compare=False)
    """The part of `relative` that was written in % alone, with no word of what it is a share."""

    def of_level_in(self, unit: str) -> "Allowance":
        """Beside a level in per cent, 0.3 % is so many points of it. A share is then written `% of reading`."""
        if unit != "%" or not self.per_cent or self.unit:
            return self
        share, points = round(self.relative - self.per_cent, 15), float(f"{100 * self.per_cent:.12g}")
        return replace(self, relative=share, absolute=self.absolute + points, unit="%", per_cent=0.0)

    def lacks_the_unit_of(self, value: Quantity) -> bool:
        return Quantity(self.absolute, self.unit, angle=self.angle).lacks_the_unit_of(value)

    def at(self, level: float, range: float | None = None, resolution: float | None = None) -> float:
        """Its size at this level, on this range, whose last digit is worth `resolution`."""
        if self.digits and not resolution:
            raise ModelError(f"'{self}' counts digits, and no `resolution` says what one is worth.")
        if self.of_range and range is None:
            raise ModelError(f"'{self}' refers to the range, and none is given.")
        floor = self.absolute + self.of_range * abs(range or 0.0) + self.digits * (resolution or 0.0)
        return self.relative * abs(level) + floor

    def __str__(self) -> str:
        terms = [
            self.relative and str(Quantity(self.relative, "", relative=True)),
            (self.absolute or self.unit) and str(Quantity(self.absolute, self.unit, angle=self.angle)),
            self.of_range and f"{Quantity(self.of_range, '', relative=True)} of range",
            self.digits and f"{self.digits:g} digit{'' if abs(self.digits) == 1 else 's'}",
        ]
        return " + ".join(term for term in terms if term).replace("+ -", "- ") or "0"

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> Any:
        return Scalar(as_allowance, "8 ppm + 4 µV").__get_pydantic_core_schema__(source, handler)


def parse_quantity(text: str, other_units: bool = True) -> Quantity:
    """Read "100 mV". Without `other_units`, only the bench's own units are known."""
    text = _tidy(text)
    if re.search(r"[.,](?:[0-9]{3} )+1/", text):
        raise ValueError(f"in '{text}', the last 1 could belong to the number or to the unit. Write it like 0.004/K.")
    match = _QUANTITY.fullmatch(re.sub(r" 1 ?/", "/", text))
    if not match:
        raise ValueError(f"'{text}' is not a number. Write it like 1.5 mV, 1.5e-6 or 10 ppm.")
    symbol = re.sub(r" ?([/*·]) ?", r"\1", match["unit"]).replace("° ", "°")
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", match["digits"]) and not match["exponent"]:
        decimal, thousands = (text.replace(",", mark, 1) for mark in (".", ""))
        raise ValueError(
            f"'{text}' is ambiguous: the comma may mark decimals or thousands. Write {decimal} or {thousands}."
        )
    if not (digits := _DIGITS.fullmatch(match["digits"])):
        raise ValueError(
            f"the digits of '{text}' are oddly grouped. Write one decimal mark, and groups of three or none."
        )
    scale, unit = resolve(symbol, other_units)
    whole, fraction = (re.sub(r"\D", "", digits[part] or "") for part in ("whole", "fraction"))
    value = Decimal(f"{match['sign']}0{whole}.{fraction}e{match['exponent'] or 0}") * scale
    if value and not -100 < value.adjusted() < 100:
        raise ValueError(f"'{text}' is beyond any measurement. Check its exponent.")
    if unit or not symbol:
        return Quantity(float(value) + 0.0, unit)
    return Quantity(float(value) + 0.0, "", relative=is_ratio(symbol), angle=not is_ratio(symbol), scale=float(scale))


def parse_reading(text: str, unit: str) -> float:
    """Read the answer to a prompt, where a bare number is in `unit`."""
    quantity = parse_quantity(text)
    scale, wanted = resolve(unit.removeprefix("1"), other_units=True)
    if quantity.is_bare:
        return float(Decimal(repr(quantity.value)) * scale)
    if quantity.unit != wanted and (quantity.unit, wanted[:2]) != ("dB", "dB"):  # a display says dB for dBm
        raise ValueError(f"'{text.strip()}' is not {f'in {wanted}' if wanted else 'a plain number'}.")
    return quantity.value


def parse_allowance(
    text: str, signed: bool = False, plain: bool = False, digits: bool = False, other_units: bool = False
) -> Allowance:
    """Read "8 ppm + 4 µV". With `plain`, any unit is known and a bare number is an absolute term without one.

    With `digits`, a term may count a display's last digit. With `other_units`, any unit is known.
    """
    text = _tidy(text)
    body, both_ways = re.subn(r"^(?:±|\+/?-) ?", "", text)
    if signed and both_ways:
        raise ValueError(f"'{text}' needs a direction. Write + or - in place of ±.")
    if body.startswith("(") and body.endswith(")"):
        body = body[1:-1].strip()
    relative = absolute = of_range = counted = per_cent = 0.0
    units, angle = set(), False
    for term in re.split(r"(?<=[^^])(?<![0-9.,][eE])(?=[+-])", body):
        term = term.strip()
        if counts := _COUNTS.fullmatch(term):
            if not digits:
                raise ValueError(f"'{text}' counts digits, as only a tolerance can. Write that term with a unit.")
            if counts[1] == "-" and not signed:
                raise ValueError(f"'{text}' cannot be negative. Write it without the minus.")
            counted += float(counts[1] + counts[2].replace(",", "."))
            continue
        basis = _BASIS.search(term)
        part = parse_quantity(term[: basis.start()] if basis else term, other_units=plain or other_units)
        if part.value < 0 and not signed:
            raise ValueError(f"'{text}' cannot be negative. Write it without the minus.")
        if basis and (part.unit or part.angle):
            raise ValueError(f"'{term}' mixes a unit with a share. Write it like 4 µV or 0.3 ppm of range.")
        if part.unit or (plain and not part.relative and not basis):
            absolute += part.value
            units.add(part.unit)
            angle |= part.angle
        elif not part.relative and (abs(part.value) >= BARE_LIMIT or (part.value and re.search("pp|%", body))):
            raise ValueError(f"'{term.lstrip('+ ')}' has no unit. Add ppm, % or a unit such as µV.")
        elif basis and basis[1]:
            of_range += part.value
        else:
            relative += part.value
            per_cent += part.value if term.endswith("%") else 0.0
    if len(units) > 1:
        raise ValueError(f"'{text}' adds terms in different units. Write them in one.")
    return Allowance(relative, absolute, units.pop() if units else "", of_range, counted, angle, per_cent)


def as_allowance(given: object, signed: bool = False, digits: bool = False, other_units: bool = False) -> Allowance:
    if isinstance(given, Allowance) and (signed or min(given.relative, given.absolute, given.of_range) >= 0):
        return given
    return parse_allowance(str(given), signed, digits=digits, other_units=other_units)


def _tidy(text: str) -> str:
    if len(text) > MAX_LENGTH:
        raise ValueError(f"'{text[:20]}…' is too long for a number: the limit is {MAX_LENGTH} characters.")
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda power: "^" + power[0].translate(_SUPERSCRIPTS), text)
    return " ".join(text.translate(_LOOKALIKES).split())

"""Field types that turn what was typed into floats in SI, quantities, dates and text."""

import math
import re
from contextlib import suppress
from datetime import date, datetime
from functools import partial
from typing import Annotated, Any, Literal

from calexec.files.parsing.quantity import Allowance as Allowance
from calexec.files.parsing.quantity import Quantity, as_allowance, parse_quantity
from calexec.files.parsing.scalar import Scalar
from calexec.files.parsing.units import refuse_millihertz
from calexec.quantities import QUANTITIES, absolute, kind_of, listed
from calexec.sensors import sensor_name

_KINDS = {
    **{unit: (f"a {kind.name}", kind.example) for unit, kind in QUANTITIES.items()},
    "s": ("a time", "10 s"),
    "H": ("an inductance", "10 µH"),
    "K": ("a difference in temperature", "0.5 K"),
    "1/K": ("a temperature coefficient", "2 ppm/K"),
    "": ("a plain number or a ratio", "0.5"),
}
_MONTHS = (
    "january januar jänner, february februar, march märz maerz mrz, april, may mai, june juni, july juli, august,"
    " september, october oktober, november, december dezember"
)


def _quantity(given: Any, other_units: bool = False) -> Quantity:
    if isinstance(given, int | float) and math.isfinite(given):
        return Quantity(float(given), "")
    return given if isinstance(given, Quantity) else parse_quantity(str(given), other_units)


def _in_unit(unit: str, given: Any) -> float:
    if unit == "Hz" and str(given).strip().upper() in ("DC", "0"):
        return 0.0
    refuse_millihertz(given)
    quantity = _quantity(given)
    kind, example = _KINDS[unit]
    if not (isinstance(given, int | float) or quantity.unit == unit or (unit, quantity.unit) == ("K", "°C")):
        if quantity.is_bare:
            raise ValueError(f"'{given}' has no unit. Write {kind} like {example}.")
        raise ValueError(f"'{given}' is {_KINDS[quantity.unit][0]}, but {kind} belongs here, such as {example}.")
    if quantity.value < 0 and (unit in ("s", "H") or not kind_of(unit).signed):
        raise ValueError(f"'{given}' is negative, which {kind} cannot be.")
    return quantity.value


def _measured_in(unit: str) -> Scalar:
    json_types = ("string", "number") if unit in ("", "Hz") else ("string",)
    return Scalar(partial(_in_unit, unit), _KINDS[unit][1], json_types, unit=unit)


def _level(given: Any, other_units: bool = False) -> Quantity:
    if re.search(r"[VA]\b.*Hz", str(given)):
        raise ValueError(f"'{given}' is two figures. Write an AC point like {{nominal: 1 V, frequency: 1 kHz}}.")
    refuse_millihertz(given)
    level = _quantity(given, other_units)
    if level.unit == "K":
        raise ValueError(f"'{given}' is a difference in temperature. Write a temperature in °C, and kilo as in 1 kΩ.")
    if level.unit not in (*QUANTITIES, "") and not other_units:
        raise ValueError(f"'{given}' is no ratio, and not in {listed()}. Write it like 100 mV.")
    kind = kind_of(level.unit)
    if not kind.signed and level.value < 0:
        raise ValueError(f"'{given}' is negative, which a {kind.name} cannot be.")
    if kind.origin and absolute(level.value, level.unit) <= 0:
        raise ValueError(f"'{given}' is below absolute zero. Check it.")
    return level


def _shown(given: Any) -> Quantity:
    """A level in any unit that a display may have. Per cent is one of them here, and no ratio."""
    level = _level(given, other_units=True)
    if level.relative and str(given).strip().endswith("%"):
        return Quantity(float(f"{100 * level.value:.15g}"), "%")
    return level


def _increment(given: Any) -> Quantity:
    """A level, or the difference of two."""
    amount = _quantity(given, other_units=True)
    return amount if amount.unit == "Hz" or amount.unit not in (*QUANTITIES, "") else _level(given)


def _per_cent(given: Any) -> float:
    share = _shown(given)
    if share.unit != "%":
        raise ValueError(f"'{given}' is not in per cent. Write it like 50 %.")
    return share.value


def _digit(given: Any) -> Quantity:
    return _increment(given) if _quantity(given, other_units=True).unit else _shown(given)


def _resolution(given: Any) -> Quantity:
    digit = _digit(given)
    if digit.value <= 0 or not digit.unit:
        raise ValueError(f"'{given}' is not the worth of a digit. Write it with its unit, like 1 mV.")
    return digit


def _count(given: Any) -> int:
    text = " ".join(str(given).split())
    if not re.fullmatch(r"\+?0*[1-9](?:[0-9]{0,11}|[0-9]{0,2}(?: [0-9]{3}){1,3})", text):
        raise ValueError(f"'{given}' is not a count. Write a whole number from 1 up, with no point or comma.")
    return int(text.replace(" ", ""))


def parse_date(given: Any) -> date:
    if isinstance(given, date):
        return given.date() if isinstance(given, datetime) else given
    text = re.sub(r"[T ][0-9]{1,2}:[0-9]{2}[0-9:.+\-Z APM]*$", "", " ".join(str(given).split()))
    text = re.sub("[\u2010-\u2014\u2212]", "-", text)
    readings: list[tuple[str | int, ...]] = []  # year, month, day
    if match := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", text):
        readings = [match.groups()]
    elif match := re.fullmatch(r"(\d\d?)\. ?(\d\d?)\. ?(\d{4})", text):
        readings = [match.group(3, 2, 1)]
    elif match := re.fullmatch(r"(\d\d?)[-/](\d\d?)[-/](\d{4})", text):
        readings = [match.group(3, 2, 1), match.group(3, 1, 2)]
    elif match := re.fullmatch(r"(\d\d?)\.?[ -]?([^\W\d]{3,})\.?[ -](\d{4})", text):
        readings = [(match[3], _month(match[2]), match[1])]
    elif match := re.fullmatch(r"([^\W\d]{3,})\.? (\d\d?),? (\d{4})", text):
        readings = [(match[3], _month(match[1]), match[2])]
    days = set()
    for reading in readings:
        with suppress(ValueError):
            days.add(date(*map(int, reading)))
    if len(days) > 1:
        raise ValueError(f"'{given}' is ambiguous: day or month may come first. Write {min(days)} or {max(days)}.")
    if not days:
        raise ValueError(f"'{given}' is not a date. Write it like 2027-04-03 or 03.04.2027, with the year in full.")
    return days.pop()


def _month(word: str) -> int:
    months = enumerate(_MONTHS.split(","), 1)
    return next((number for number, names in months if f" {word.lower()}" in f" {names}"), 0)


def is_word(given: Any, word: str) -> bool:
    """A keyword may be written in capitals too."""
    return isinstance(given, str) and given.strip().casefold() == word.casefold()


def _count_or_auto(given: Any) -> int | str:
    if is_word(given, "auto"):
        return "auto"
    try:
        return _count(given)
    except ValueError as error:
        raise ValueError(f"{error} Or write auto.") from None


Volts = Annotated[float, _measured_in("V")]
Amps = Annotated[float, _measured_in("A")]
Ohms = Annotated[float, _measured_in("Ω")]
Hertz = Annotated[float, _measured_in("Hz")]
Seconds = Annotated[float, _measured_in("s")]
Farads = Annotated[float, _measured_in("F")]
Henries = Annotated[float, _measured_in("H")]
Kelvin = Annotated[float, _measured_in("K")]
Celsius = Annotated[float, _measured_in("°C")]
PerKelvin = Annotated[float, _measured_in("1/K")]
Number = Annotated[float, _measured_in("")]
Count = Annotated[int, Scalar(_count, "10", ("integer", "string"))]
CountOrAuto = Annotated[int | Literal["auto"], Scalar(_count_or_auto, "10", ("integer", "string"))]
Level = Annotated[Quantity, Scalar(_level, "100 mV")]
AnyLevel = Annotated[Quantity, Scalar(partial(_level, other_units=True), "100 mV")]
Shown = Annotated[Quantity, Scalar(_shown, "100 mV")]
Increment = Annotated[Quantity, Scalar(_increment, "1 mV")]
PerCent = Annotated[float, Scalar(_per_cent, "50 %")]
SensorName = Annotated[str, Scalar(sensor_name, "K")]
AnyQuantity = Annotated[Quantity, Scalar(partial(_quantity, other_units=True), "100 mV")]
AnyAllowance = Annotated[Allowance, Scalar(partial(as_allowance, other_units=True), "8 ppm + 4 µV")]
SignedAllowance = Annotated[Allowance, Scalar(partial(as_allowance, signed=True), "-2 ppm")]
LimitAllowance = Annotated[Allowance, Scalar(partial(as_allowance, digits=True, other_units=True), "0.05 % + 1 digit")]
Digit = Annotated[Quantity, Scalar(_digit, "1 mV")]  # it may lack its unit
Resolution = Annotated[Quantity, Scalar(_resolution, "1 mV")]
Date = Annotated[date, Scalar(parse_date, "2027-04-03", ("string",))]
Text = Annotated[str, Scalar(str, "A-123", hint=" Put text that holds ': ' or brackets in quotes.")]

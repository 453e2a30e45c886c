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

_KINDS = {
    "V": ("a voltage", "100 mV"),
    "A": ("a current", "10 mA"),
    "Ω": ("a resistance", "10 kΩ"),
    "Hz": ("a frequency", "1 kHz"),
    "s": ("a time", "10 s"),
    "F": ("a capacitance", "100 pF"),
    "H": ("an inductance", "10 µH"),
    "K": ("a difference in temperature", "0.5 K"),
    "°C": ("a temperature", "23 °C"),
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
    quantity = _quantity(given)
    kind, example = _KINDS[unit]
    if not (isinstance(given, int | float) or quantity.unit == unit or (unit, quantity.unit) == ("K", "°C")):
        if quantity.is_bare:
            raise ValueError(f"'{given}' has no unit. Write {kind} like {example}.")
        raise ValueError(f"'{given}' is {_KINDS[quantity.unit][0]}, but {kind} belongs here, such as {example}.")
    if quantity.value < 0 and unit in ("s", "Hz", "Ω", "F", "H"):
        raise ValueError(f"'{given}' is negative, which {kind} cannot be.")
    return quantity.value


def _measured_in(unit: str) -> Scalar:
    json_types = ("string", "number") if unit in ("", "Hz") else ("string",)
    return Scalar(partial(_in_unit, unit), _KINDS[unit][1], json_types, unit=unit)


def _level(given: Any) -> Quantity:
    if re.search(r"[VA]\b.*Hz", str(given)):
        raise ValueError(f"'{given}' is two figures. Write an AC point like {{nominal: 1 V, frequency: 1 kHz}}.")
    level = _quantity(given)
    if level.unit not in ("V", "A", "Ω", ""):
        raise ValueError(f"'{given}' is not a voltage, current, resistance or ratio. Write it like 100 mV.")
    if level.unit == "Ω" and level.value < 0:
        raise ValueError(f"'{given}' is negative, which a resistance cannot be.")
    return level


def _resolution(given: Any) -> Quantity:
    digit = _level(given)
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
AnyQuantity = Annotated[Quantity, Scalar(partial(_quantity, other_units=True), "100 mV")]
SignedAllowance = Annotated[Allowance, Scalar(partial(as_allowance, signed=True), "-2 ppm")]
LimitAllowance = Annotated[Allowance, Scalar(partial(as_allowance, digits=True), "0.05 % + 1 digit")]
Resolution = Annotated[Quantity, Scalar(_resolution, "1 mV")]
Date = Annotated[date, Scalar(parse_date, "2027-04-03", ("string",))]
Text = Annotated[str, Scalar(str, "A-123", hint=" Put text that holds ': ' or brackets in quotes.")]

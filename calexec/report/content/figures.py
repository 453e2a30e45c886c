"""A result's numbers as every report states them."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import NamedTuple

from calexec.budget.rounding import format_si, round_result
from calexec.conditions import sensor_words
from calexec.files.errors import printable
from calexec.quantities import kind_of
from calexec.record.results import INDICATION, Decision, Result
from calexec.report.content.words import Words

_PREFIXES = {-15: "f", -12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G", 12: "T"}


class Stated(NamedTuple):
    """U to two digits, and the rest rounded to the last of them. An indication keeps its own digits."""

    setting: Decimal | None
    value: Decimal
    error: Decimal | None
    U: Decimal


def stated(result: Result) -> Stated | None:
    """None for a result without a number."""
    if result.value is None or result.U is None:
        return None
    numbers = (result.setting, result.value, result.error, result.U, result.k)
    if not all(math.isfinite(x) for x in numbers if x is not None):
        return None
    value, expanded = round_result(result.value, result.U)
    setting, error = (None if x is None else round_result(x, result.U)[0] for x in (result.setting, result.error))
    if not result.U and setting is not None:  # nothing rounds the noise of a float's subtraction away
        error = (setting - value).normalize()
    if setting is not None and result.setting is not None and result.resolution:
        setting = _as_shown(result.setting, result.resolution, setting)
    return Stated(setting, value, error, expanded)


def _last_digit(x: Decimal) -> int:
    return int(x.as_tuple().exponent)


def _rounded(x: float, last_digit: int) -> Decimal:
    number = Decimal(f"{x:.15g}").quantize(Decimal(1).scaleb(last_digit), context=Context(700, ROUND_HALF_UP))
    return number or abs(number)  # never -0.00


def _as_shown(indication: float, resolution: float, like_U: Decimal) -> Decimal:
    """A mean that lies between two digits of the display goes on to the last digit of U."""
    shown = _rounded(indication, _last_digit(Decimal(f"{resolution:.6g}").normalize()))
    on_a_digit = abs(float(shown) - indication) < 1e-4 * resolution
    return shown if on_a_digit or _last_digit(shown) <= _last_digit(like_U) else like_U


def prefix_power(exponent: int, unit: str) -> int:
    """The power of ten of the prefix at or below 10**exponent."""
    return min(max(exponent // 3 * 3, -15), 12) if kind_of(unit).takes_prefix else 0


def fine_power(uncertainty: Decimal, unit: str) -> int:
    """The smallest prefix that needs no padding zeros: 12 µV, but 0.12 mV."""
    return prefix_power(uncertainty.adjusted() + 1, unit) if uncertainty else 0


def row_power(result: Result) -> int:
    """The prefix of the item's range, as on its display, or else that of the level."""
    figures = stated(result)
    level = result.range or result.nominal
    size = Decimal(f"{level:.15g}") if level else (figures.value or figures.U) if figures else Decimal(0)
    if result.unit == "V" and 1000 <= abs(size) < 2000:
        return 0  # nobody calls the 1000 V range 1 kV
    return prefix_power(size.adjusted(), result.unit) if size else 0


def exact(x: float, power: int, unit: str) -> str:
    return with_prefix(Decimal(f"{x:.9g}").normalize() if x else Decimal(0).scaleb(power), power, unit)


def with_prefix(x: Decimal, power: int, unit: str, sign: str = "") -> str:
    scaled = x.scaleb(-power)
    digits = format(scaled, (sign if x else "") + ("f" if -10 < scaled.adjusted() < 13 or not x else "e"))
    return digits if unit in ("1", "") else f"{digits} {_PREFIXES[power]}{printable(unit)}"


def plain(x: float, unit: str, digits: int = 9) -> str:
    return format_si(x, printable(unit), digits)


def small_pair(x: float, expanded: float, unit: str) -> tuple[str, str]:
    """An error or a drift, and its U, rounded and with the prefix that suits U."""
    value, rounded = round_result(x, expanded)
    power = fine_power(rounded, unit)
    return with_prefix(value, power, unit, "+"), with_prefix(rounded, power, unit)


def relative(expanded: float, value: float, unit: str) -> str:
    if kind_of(unit).least_size or not 0 < expanded < abs(value):
        return ""
    ratio = round_result(0.0, expanded / abs(value))[1]
    if ratio >= Decimal("0.001"):
        return f"{ratio.scaleb(2):f} %"
    return f"{ratio.scaleb(6):f}" + (f" µ{unit}/{unit}" if kind_of(unit).takes_prefix else "e-6")


def limits_text(
    limits: tuple[float | None, float | None], U: Decimal, power: int | None, unit: str, words: Words
) -> str:
    """Four digits, with a prefix of their own. With a `power`, they go on to the last digit of U."""
    ends = [None if x is None else Decimal(f"{x:.4g}").normalize() for x in limits]
    largest = max((end.adjusted() for end in ends if end), default=0)
    if power is None:
        power = max(fine_power(U, unit), prefix_power(largest, unit) if any(ends) else -15)
    elif U:
        ends = [
            None if x is None or end is None else _rounded(x, min(_last_digit(U), _last_digit(end)))
            for x, end in zip(limits, ends, strict=True)
        ]
    low, high = (None if end is None else with_prefix(end, power, unit) for end in ends)
    if low is None or high is None:
        return f"≤ {high}" if high else f"≥ {low}" if low else ""
    return f"±{high}" if low == f"-{high}" else f"{low} {words.text['to']} {high}"


def accepted(decision: Decision, U: Decimal) -> tuple[float | None, float | None]:
    """Limits that follow from U are known no better than it is."""
    if decision.acceptance == decision.tolerance or not U:
        return decision.acceptance
    low, high = (None if x is None else float(_rounded(x, _last_digit(U))) for x in decision.acceptance)
    return low, high


def percent(probability: float) -> str:
    return "< 0.01 %" if probability < 1e-4 else f"{Decimal(f'{100 * probability:.2g}'):f} %"


def frequency_of(result: Result) -> str:
    if result.frequency:
        return plain(result.frequency, "Hz")
    electrical = (kind_of(result.unit).has_ac or result.unit == "Ω") and not result.is_check
    # A stand-alone budget knows no frequency, and for a leakage current a resistor stands in.
    return "DC" if electrical and result.step not in ("budget", "leakage-current") else ""


def label_of(result: Result, words: Words) -> str:
    """An indication needs none: its column's heading says it."""
    if result.expected:
        return printable(words.say(result.expected))
    return "" if result.label == INDICATION else words.label.get(result.label) or printable(words.say(result.label))


def function_of(result: Result, words: Words) -> str:
    """The item's setting beyond unit and range, such as "type K" or "diode test"."""
    parts = (sensor_words(result.sensor) if result.sensor else "", result.function or "")
    return printable(words.separator.join(words.say(part) for part in parts if part))


def signal_of(result: Result, words: Words) -> str:
    return words.say(str(result.applied)) if result.applied else ""


def name_of(result: Result, words: Words) -> str:
    """Such as "100 mV, 1 kHz, range 1 V, open circuit"."""
    nominal = "" if result.nominal is None else plain(result.nominal, result.unit)
    span = result.range and words.text["on_range"].format(range=exact(result.range, row_power(result), result.unit))
    figures = (nominal, frequency_of(result) if nominal or result.frequency else "", span or "")
    label = label_of(result, words)
    setting = function_of(result, words), "" if result.sensor else signal_of(result, words)
    return words.separator.join(filter(None, (*map(words.number, figures), *setting, label))) or printable(result.step)

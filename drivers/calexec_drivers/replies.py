"""Replies as numbers. Any spelling of a number passes; anything more or less raises ValueError."""

import math
import re

# Nothing writes E-0: it is what is left of E-03 when the last byte is lost.
_NUMBER = re.compile(r" *[+-]?(\d+\.?\d*|\.\d+)([Ee](?!-0 *$)[+-]?\d{1,3})? *", re.ASCII)
_INTEGER = re.compile(r" *[+-]?\d+ *", re.ASCII)


def number(text: str) -> float:
    if not _NUMBER.fullmatch(text) or not math.isfinite(value := float(text)):
        raise ValueError("not a number")
    return value


def padded_number(text: str) -> float:
    """From an instrument that writes 1 as 1E+00, so that E+0 can only be what is left of another exponent."""
    if ends_in_lone_zero(text):
        raise ValueError("not a number")
    return number(text)


def ends_in_lone_zero(text: str) -> bool:
    return bool(re.search(r"[Ee]\+?0 *$", text))


def has_padded_exponent(text: str) -> bool:
    return bool(re.search(r"[Ee][+-]?0\d *$", text))


def integer(text: str) -> int:
    if not _INTEGER.fullmatch(text):
        raise ValueError("not a whole number")
    return int(text)


def numbers(text: str, count: int) -> list[float]:
    fields = text.split(",")
    if len(fields) != count:
        raise ValueError(f"not {count} numbers")
    return [padded_number(field) for field in fields]


def error_entry(text: str) -> tuple[int, str]:
    """An entry of an error queue, such as `-113,"Undefined header"`."""
    code, _, words = text.partition(",")
    return integer(code), words.strip(' "')


def decimal(value: float) -> str:
    """A number for a command: no exponent, and no digit lost, be it of kilovolts or of picofarads."""
    return f"{value + 0.0:.{15 if abs(value) < 1e-3 else 10}f}".rstrip("0").rstrip(".")

"""Replies as numbers. Any spelling of a number passes; anything more or less raises ValueError."""

import math
import re

# An exponent of a lone 0 is what is left of E-03 or E+06 when the last byte is lost.
_NUMBER = re.compile(r" *[+-]?(\d+\.?\d*|\.\d+)([Ee][+-]?(\d{2,3}|[1-9]))? *", re.ASCII)
_INTEGER = re.compile(r" *[+-]?\d+ *", re.ASCII)


def number(text: str) -> float:
    if not _NUMBER.fullmatch(text) or not math.isfinite(value := float(text)):
        raise ValueError("not a number")
    return value


def integer(text: str) -> int:
    if not _INTEGER.fullmatch(text):
        raise ValueError("not a whole number")
    return int(text)


def numbers(text: str, count: int) -> list[float]:
    fields = text.split(",")
    if len(fields) != count:
        raise ValueError(f"not {count} numbers")
    return [number(field) for field in fields]


def error_entry(text: str) -> tuple[int, str]:
    """An entry of an error queue, such as `-113,"Undefined header"`."""
    code, _, words = text.partition(",")
    return integer(code), words.strip(' "')


def decimal(value: float) -> str:
    """A number for a command: no exponent, and no digit lost down to 1e-10."""
    return f"{value + 0.0:.10f}".rstrip("0").rstrip(".")

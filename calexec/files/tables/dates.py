"""The dates of a table. Whether day or month comes first may be stated, or shown by its other dates."""

import re
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import Literal

from calexec.files.parsing.types import parse_date

Order = Literal["day-first", "month-first"]

_SHORT_YEAR = r"\d\d?\.\d\d?\.\d\d|\d\d?[- ][^\W\d]{3}[- ]\d\d"  # where the day comes first by custom
_IN_FIGURES = re.compile(r"(\d\d?)([./-])(\d\d?)\2(\d\d|\d{4})")


@lru_cache(4096)
def read_date(text: str, order: Order | None = None) -> date:
    """Raises ValueError, also if the order is needed."""
    if order and (figures := _IN_FIGURES.fullmatch(text)):
        day, month = figures.group(1, 3) if order == "day-first" else figures.group(3, 1)
        year = figures[4]
        return date(int(year if len(year) == 4 else f"20{year}"), int(month), int(day))
    return parse_date(f"{text[:-2]}20{text[-2:]}" if re.fullmatch(_SHORT_YEAR, text) else text)


def needs_an_order(text: str) -> bool:
    return bool(re.search(r"(?<![\d/-])\d\d?[/-]\d\d?[/-]\d\d", text))


def order_shown_by(texts: Iterable[str]) -> Order | None:
    """By those with a day after the 12th, if they agree. With a year of two digits, that could be the year."""
    full = [figures for text in texts if needs_an_order(text) and (figures := _IN_FIGURES.fullmatch(text))]
    day_first, month_first = (any(int(x[place]) > 12 and len(x[4]) == 4 for x in full) for place in (1, 3))
    return None if day_first == month_first else "day-first" if day_first else "month-first"

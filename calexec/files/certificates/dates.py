"""Dates as certificates write them."""

import re
from calendar import monthrange
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from calexec.files.parsing.dates import Period
from calexec.files.tables.dates import needs_an_order, order_shown_by, read_date

_MONTH = r"(?:0?[1-9]|1[0-2])[/.]20\d\d|(?i:jan|feb|m[aä]r|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])\w*\.?[ -]20\d\d"
_SHORT = r"\d\d\.\d\d\.\d\d|\d\d?[- ][^\W\d]{3}[- ]\d\d"  # not 1.2.10, which is more likely a version
DATE = re.compile(
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ]+(?:\d\d?|[^\W\d]{3,9})[-/. ]+\d{4}|\w{3,9}\.? \d\d?, \d{4}"
    rf"|(?<![\w./-])(?:{_MONTH}|{_SHORT})(?![\w/-]|\.\d)"
)


def as_date(text: str, others: Iterable[str] = (), due: bool = False) -> date | None:
    """Of a span, its last day, and so of a `due` month. The `others` may show whether day or month comes first."""
    text = re.split(r" (?:to|bis|[-–]) ", text)[-1]
    with suppress(ValueError):
        if due and re.fullmatch(_MONTH, text):
            first = read_date(f"1.{text.replace('/', '.')}")
            return first.replace(day=monthrange(first.year, first.month)[1])
        in_full = needs_an_order(text) and re.search(r"\d{4}", text)
        return read_date(text, order_shown_by((text, *others)) if in_full else None)
    return None


def due_after(day: date, interval: str) -> date | None:
    """The interval is like `12 months`, `1 year 6 months`, `1/2 Jahr` or `P1Y6M`. Of two, the first counts."""
    text = interval.lower()
    both = re.search(r"(\d\d?) ?(?:years?|jahre?),? (?:and |und )?(\d|1[01]) ?mon", text)
    if period := both or re.fullmatch(r"P(?=\d)(?:(\d\d?)Y)?(?:(\d\d?)M)?", interval):
        months = 12 * int(period[1] or 0) + int(period[2] or 0)
    elif half := re.search(r"(?<!\d)(\d ?(?=½)|\d )?(?:1/2|½) ?(?:year|jahr)", text):
        months = 12 * int(half[1] or 0) + 6
    else:
        count, unit = re.search(r"(?<![\d.,])\d{1,2}(?![\d.,])", text), re.search("mon|year|jahr", text)
        if not count or not unit:
            return None
        months = int(count[0]) * (1 if unit[0] == "mon" else 12)
    return Period(months).after(day)

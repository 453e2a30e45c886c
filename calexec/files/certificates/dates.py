"""Dates as certificates write them."""

import re
from calendar import monthrange
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from calexec.files.parsing.dates import Period
from calexec.files.parsing.types import parse_date

_MONTH = r"(?:0?[1-9]|1[0-2])[/.]20\d\d|(?i:jan|feb|m[aä]r|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])\w*\.?[ -]20\d\d"
_SHORT = r"\d\d\.\d\d\.\d\d|\d\d?[- ][^\W\d]{3}[- ]\d\d"
DATE = re.compile(
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ]+(?:\d\d?|[^\W\d]{3,9})[-/. ]+\d{4}|\w{3,9}\.? \d\d?, \d{4}"
    rf"|(?<![\w./-])(?:{_MONTH}|{_SHORT})(?![\w/-]|\.\d)"
)


def as_date(text: str, others: Iterable[str] = (), due: bool = False) -> date | None:
    """Of a span, its last day, and so of a `due` month. The `others` may show whether day or month comes first."""
    text = re.split(r" (?:to|bis|[-–]) ", text)[-1]
    if re.fullmatch(_SHORT, text):
        text = f"{text[:-2]}20{text[-2:]}"
    with suppress(ValueError):
        if due and re.fullmatch(_MONTH, text):
            first = parse_date(f"1.{text.replace('/', '.')}")
            return first.replace(day=monthrange(first.year, first.month)[1])
        slashed = [
            [int(x) for x in m.groups()] for x in (text, *others) if (m := re.match(r"(\d\d?)/(\d\d?)/(\d{4})$", x))
        ]
        days = {place for parts in slashed for place in (0, 1) if parts[place] > 12}
        if re.match(r"\d\d?/\d\d?/\d{4}$", text) and len(days) == 1:
            return date(slashed[0][2], slashed[0][1 - min(days)], slashed[0][min(days)])
        return parse_date(text)
    return None


def due_after(day: date, interval: str) -> date | None:
    """The interval is like `12 months`, `2 Jahre` or `P1Y6M`."""
    if period := re.fullmatch(r"P(?=\d)(?:(\d\d?)Y)?(?:(\d\d?)M)?", interval):
        months = 12 * int(period[1] or 0) + int(period[2] or 0)
    else:
        count, unit = re.search(r"(?<![\d.,])\d{1,2}(?![\d.,])", interval), re.search("mon|year|jahr", interval.lower())
        if not count or not unit:
            return None
        months = int(count[0]) * (1 if unit[0] == "mon" else 12)
    return Period(months).after(day)

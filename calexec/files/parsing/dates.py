"""Lengths of time on the calendar, and dates that are counted from the day of a run."""

import re
from calendar import monthrange
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Annotated, Any

from calexec.files.parsing.scalar import Scalar
from calexec.files.parsing.types import parse_date

_UNITS = {"year": (12, 0), "month": (1, 0), "week": (0, 7), "day": (0, 1)}  # in months and days

_day_of_the_run: ContextVar[date | None] = ContextVar("day of the run", default=None)


@dataclass(frozen=True)
class Period:
    months: int = 0
    days: int = 0

    def after(self, day: date) -> date:
        year, month = divmod(min(day.year, 9000) * 12 + day.month - 1 + self.months, 12)
        return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1])) + timedelta(self.days)


def _period(given: Any) -> Period:
    if isinstance(given, Period):
        return given
    text = " ".join(str(given).lower().split())
    if hours := re.fullmatch(r"(24|48|72) ?(?:h|hours)", text):
        return Period(days=int(hours[1]) // 24)
    if not (match := re.fullmatch(rf"([1-9]\d{{0,3}}) ?({'|'.join(_UNITS)})s?", text)) or (
        match[2] == "year" and int(match[1]) > 99
    ):
        raise ValueError(f"'{given}' is not an interval. Write it like 1 year, 6 months, 90 days or 24 h.")
    months, days = _UNITS[match[2]]
    return Period(int(match[1]) * months, int(match[1]) * days)


class RelativeDate(date):
    """One that was written as `90 days ago` or `in 275 days`. No real certificate has such a date."""


@contextmanager
def counting_from(day: date | None) -> Iterator[None]:
    """Files that are read meanwhile count their relative dates from this day. None stands for today."""
    token = _day_of_the_run.set(day)
    try:
        yield
    finally:
        _day_of_the_run.reset(token)


def _certificate_date(given: Any) -> date:
    match = re.fullmatch(r"(\d{1,4}) days? ago|in (\d{1,4}) days?", " ".join(str(given).lower().split()))
    if not match:
        return parse_date(given)
    day = (_day_of_the_run.get() or date.today()) + timedelta(int(match[2] or 0) - int(match[1] or 0))
    return RelativeDate(day.year, day.month, day.day)


Interval = Annotated[Period, Scalar(_period, "1 year", ("string",))]
CertificateDate = Annotated[date, Scalar(_certificate_date, "2027-04-03", ("string",))]

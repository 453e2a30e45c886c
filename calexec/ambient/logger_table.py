"""What a logger wrote: a table of times, temperatures and humidities. A row that cannot be read is no reading."""

import re
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta, timezone
from functools import lru_cache

from calexec.files.errors import suggest
from calexec.files.models.ambient import AmbientLogger
from calexec.files.tables.cells import SEPARATORS, cells_of
from calexec.files.tables.dates import Order, needs_an_order, read_date
from calexec.files.tables.numbers import below_a_thousand
from calexec.record.run import AmbientReading

_TITLE_LINES = 100
_WORDS = {
    "time": r"time|zeit",
    "date": r"date|datum",
    "temperature": r"temp|[°º] ?[cf]\b|℃|celsius|^t\b",
    "humidity": r"hum|feucht|(?<![a-z])r\.?[hf](?![a-z])",
}
_OTHER_THINGS = r"dew|taupunkt|batt|alarm|elapsed|zone|abs"
_STAMP = re.compile(
    r"(?P<day>.+?)[T ,_]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r" ?(?:(?P<half>[ap])\.?m\.?)? ?(?P<zone>(?:Z|UTC|GMT)?(?:[+-]\d\d?(?::?\d\d)?)?)",
    re.I,
)


def read_table(text: str, logger: AmbientLogger, now: datetime) -> list[AmbientReading]:
    """The readings, oldest first. Raise ValueError, with the cure, if there is none."""
    lines = text.split("\n")
    header, separator = _find_header(lines, logger)
    headings, *rows = (cells_of(line, separator) for line in lines[header:] if line.strip(f' "{separator}'))
    if rows and not re.search(r"\d", "".join(rows[0])):  # a row of units
        headings = [
            f"{heading} {unit}".strip() for heading, unit in zip(headings, rows.pop(0) + headings, strict=False)
        ]
        names = cells_of(lines[header], separator)
    else:
        names = headings
    columns = _columns(names, headings, logger)
    if lines[-1].strip() and len(rows) > 1 and _cut_short(rows[-1], rows[-2]):
        rows.pop()
    if not logger.command and not columns.keys() & {"date", "time"}:
        raise ValueError("no column gives the time. Name its heading under `columns`")

    found: list[list[AmbientReading]] = []
    fault = "there is no reading below the header. Check that the logger is running"
    orders: list[Order | None] = [logger.dates]
    if not logger.dates and any(needs_an_order(" ".join(row)) for row in rows):
        orders = ["day-first", "month-first"]
    for order in orders:
        found.append([])
        for row in rows:
            try:
                found[-1].append(_reading(row, headings, columns, order, now))
            except (ValueError, OverflowError, OSError) as error:
                fault = f"no row can be read. In '{separator.join(row)[:80]}', {str(error).rstrip('.')}"
    best, *other = sorted(found, key=len, reverse=True)
    if not best:
        raise ValueError(fault)
    if other and len(other[0]) == len(best) and other[0] != best:
        raise ValueError("day or month may come first in its dates. Add `dates: day-first` or `dates: month-first`")
    return sorted(best, key=lambda reading: reading.time)


def _cut_short(last: list[str], before: list[str]) -> bool:
    """A line without its end may be half written, and 23.4 must not be read as 2."""
    return len(last) < len(before) or len("".join(last[-1:])) < len("".join(before[-1:]))


def _fitting(key: str, names: list[str], headings: list[str], logger: AmbientLogger) -> list[int]:
    if wanted := getattr(logger.columns, key):
        exact = [place for place, name in enumerate(names) if name.casefold() == wanted.casefold()]
        return exact or [place for place, name in enumerate(names) if name.casefold().startswith(wanted.casefold())]
    return [
        place
        for place, heading in enumerate(names if key in ("date", "time") else headings)
        if re.search(_WORDS[key], heading, re.I) and not re.search(_OTHER_THINGS, heading, re.I)
    ]


def _find_header(lines: list[str], logger: AmbientLogger) -> tuple[int, str]:
    """The last line of words above the first row of figures, but for a row of units."""
    candidates = []
    for number, line in enumerate(lines[:_TITLE_LINES]):
        for separator in SEPARATORS:
            cells = cells_of(line, separator)
            places = {key: _fitting(key, cells, cells, logger)[:1] for key in _WORDS}
            timed = places["time"] or places["date"]
            if (timed and len(cells) > 1) or (logger.command and places["temperature"]):
                candidates.append(
                    (-len({place for found in places.values() for place in found}), -len(cells), number, separator)
                )
    if not candidates:
        raise ValueError(
            "there is no header such as 'time;temperature;humidity'. If its words are others, name them under `columns`"
        )
    return min(candidates)[2:]


def _columns(names: list[str], headings: list[str], logger: AmbientLogger) -> dict[str, int]:
    columns: dict[str, int] = {}
    for key in _WORDS:
        wanted, places = getattr(logger.columns, key), _fitting(key, names, headings, logger)
        places = [place for place in places if wanted or place not in columns.values()]
        if len(places) > 1:
            both = " and ".join(f"'{names[place]}'" for place in places)
            raise ValueError(
                f"{both} could each be the {key}. Name one, as in `columns: {{{key}: {names[places[0]]}}}`"
            )
        if places:
            columns[key] = places[0]
        elif wanted:
            hint = suggest(wanted, names) or f" It has: {', '.join(names)}"
            raise ValueError(f"there is no column '{wanted}'.{hint}")
        elif key == "temperature":
            raise ValueError(f"no column gives the temperature. Name one of {', '.join(names)} under `columns`")
    return columns


def _reading(
    row: list[str], headings: list[str], columns: dict[str, int], order: Order | None, now: datetime
) -> AmbientReading:
    if len(row) > len(headings):
        raise ValueError("there are more cells than headings. If a decimal comma split a number, use semicolons")
    cells = {key: row[place] if place < len(row) else "" for key, place in columns.items()}
    when, humidity = now, None
    if stamp := [key for key in ("date", "time") if key in columns]:
        heading = " ".join(headings[columns[key]] for key in stamp)
        when = _time(" ".join(dict.fromkeys(cells[key] for key in stamp)), heading, order, now)
    if "humidity" in columns:
        with suppress(ValueError):
            humidity = relative_humidity(cells["humidity"])
    return AmbientReading(when, celsius(cells["temperature"], headings[columns["temperature"]]), humidity)


@lru_cache(4096)
def celsius(cell: str, heading: str = "") -> float:
    value, unit = below_a_thousand(cell)
    if unit and not re.fullmatch(r"(?:[°º]|deg)? ?[CFK]|℃", unit, re.I):
        raise ValueError(f"'{cell}' is not a temperature")
    said = unit or heading
    if re.search(r"(?:^|[°º(\[/_ ]|deg)F(?![a-z])|fahrenheit", said, re.I):
        value = (value - 32) / 1.8
    elif value > 200 and re.search(r"(?:^|[(\[/_ ])K(?![a-z])|kelvin", said, re.I):
        value -= 273.15
    if not 0 < value <= 50:  # sensors give 0, 85 or -999 for a fault, and 68 is likely to be in °F
        raise ValueError(f"'{cell}' is no laboratory's temperature. If it is not in °C, put its unit in the heading")
    return round(value, 4)


@lru_cache(4096)
def relative_humidity(cell: str) -> float:
    value, unit = below_a_thousand(cell)
    if not re.fullmatch(r"%? ?(?:r\.? ?[hf]\.?)?", unit, re.I) or not 0 < value <= 100:
        raise ValueError(f"'{cell}' is not a relative humidity")
    return value if value < 1 and not unit else round(value / 100, 6)


def _time(text: str, heading: str, order: Order | None, now: datetime) -> datetime:
    if re.fullmatch(r"\d{10}(?:[.,]\d+)?|\d{13}", text):
        return datetime.fromtimestamp(int(text[:10]), UTC).astimezone()
    if not (match := _STAMP.fullmatch(text)):
        raise ValueError(f"'{text}' is no date with a time of day, such as 2027-04-03 14:30")
    hour = int(match["hour"])
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"].lower() == "p")
    clock = time(hour, int(match["minute"]), int((match["second"] or "0")[:2]))
    stamp = datetime.combine(read_date(match["day"], order), clock)
    if zone := re.search(r"(?:^Z$|UTC|GMT|^(?=[+-]))(?:([+-])(\d\d?):?(\d\d)?)?", match["zone"] or heading, re.I):
        offset = timedelta(hours=int(zone[2] or 0), minutes=int(zone[3] or 0))
        return stamp.replace(tzinfo=timezone(-offset if zone[1] == "-" else offset))
    # When summer time ends, an hour comes twice.
    return min((stamp.replace(fold=fold).astimezone() for fold in (0, 1)), key=lambda each: abs(each - now))

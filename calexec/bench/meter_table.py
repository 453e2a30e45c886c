"""What is wrong with a lab's table for a SCPI meter, at the lines of its own file."""

from collections.abc import Iterator

from pydantic import BaseModel

from calexec.files.errors import InputError, Problem
from calexec.files.models.bench import InstrumentEntry
from calexec.files.parsing.model import keys_of, place_of
from calexec.files.parsing.place import Place
from calexec.files.parsing.validation import validate
from calexec_drivers.instruments import scpi_table
from calexec_drivers.instruments.scpi_meter import ScpiOptions
from calexec_drivers.transport.link_settings import LinkSettings

_PARTS: dict[tuple[str, ...], type[BaseModel]] = {  # by their path, in which * is any entry
    ("link",): LinkSettings,
    ("terminals",): scpi_table.Terminals,
    ("ac_filters", "*"): scpi_table.AcFilter,
    ("functions", "*"): scpi_table.MeterFunction,
    ("functions", "*", "ranges", "*"): scpi_table.MeterRange,
}


def table_problems(entry: InstrumentEntry, options: type[BaseModel]) -> list[Problem]:
    takes_one = issubclass(options, ScpiOptions)
    if takes_one and "table" in entry.options:
        return [entry.problem("table: this is no option. Write it beside `driver`.", "options", "table")]
    if entry.table is None:
        return []
    if not takes_one:
        return [entry.problem(f"table: the driver {entry.driver} takes none. Write `driver: scpi-meter`.", "table")]
    place = getattr(entry.table, "place", None) or place_of(entry).find("table")
    for path, model in _PARTS.items():
        for part in _at(place, path):
            part.known_keys = keys_of(model)
    try:
        table = validate(scpi_table.MeterTable, entry.table, place)
    except InputError as error:
        return list(error.problems)
    return [place.find(*keys).problem(message) for message, *keys in table.conflicts()]


def _at(place: Place, path: tuple[str, ...]) -> Iterator[Place]:
    if not path:
        yield place
    for key, part in place.parts.items():
        if path and path[0] in ("*", key):
            yield from _at(part, path[1:])

"""Which simulated model stands for an instrument of the bench."""

from itertools import product
from typing import Any

from calexec.files.models.bench import InstrumentEntry
from calexec_drivers.instruments.scpi_table import FUNCTIONS, MeterTable, filled
from calexec_sim.instrument import Instrument
from calexec_sim.registry import model_for

_WITHOUT_BUS = ("manual", "josephson")


def model_of(entry: InstrumentEntry, stranger: str | None = None) -> type[Instrument[Any]] | None:
    """`stranger` is the driver of another instrument that stands at its address."""
    if entry.driver in _WITHOUT_BUS:
        return None
    if entry.table and stranger in (None, entry.driver):
        return _from_table(MeterTable.model_validate(entry.table), entry.model)
    return model_for(stranger or entry.driver)


def _bare(command: str) -> str:
    return command.upper().replace(" ", "")


def _from_table(table: MeterTable, model: str | None) -> type[Instrument[Any]]:
    from calexec_sim import scpi_tabled

    named = [each for each in table.models if _bare(each) in _bare(model or "").replace("-", "")]
    meter = scpi_tabled.Described(max(named, key=len, default=table.models[0]))
    meter.idle = {_bare(command) for command in (*table.reset, table.remote, table.local) if command}
    if switch := table.terminals:
        meter.settings[_bare(switch.header)] = _bare(switch.front)
        meter.rear = _bare(switch.header), _bare(switch.rear)
    for name, function in table.functions.items():
        header = FUNCTIONS[name][0]
        tops = {each.range[0]: table.full_scale(function, each) for each in function.ranges}
        meter.ranges[header] = meter.ranges.get(header, {}) | tops
        select, settings = table.select_command(name), table.settings_of(name)
        for each, (sensor, word) in product(function.ranges, function.sensors.items() or [("", "")]):
            span = each.range[0]

            def spelt(command: str, header: str = header, span: float = span, word: str = word) -> str:
                return _bare(filled(command, header, span, word))

            meter.selections[spelt(select)] = header, span if "<range>" in select or sensor else None
            meter.selections |= {spelt(key + value): (header, span) for key, value in each.selected_by.items()}
            if lock := table.range_header(name):
                meter.range_headers.add(spelt(lock))
            keys = (*settings, *each.selected_by, table.ac_filter, table.resolution)
            meter.settings |= {spelt(key): "0" for key in keys if key}
            commands = (select, *(key + value for key, value in settings.items()))
            meter.sensors |= {spelt(command): sensor for command in commands if "<sensor>" in command}
            meter.four_wire |= {spelt(select)} if name == "four_wire_rtd" else set()
            meter.junction = next((spelt(key) for key in settings if settings[key] == "<junction>"), meter.junction)
            meter.ac_times |= {spelt(f"{table.ac_filter}{band.value}"): band.takes for band in table.ac_filters}
            if resistance := each.resistance or function.resistance:
                meter.impedances[header, span] = resistance, function.capacitance
    return scpi_tabled.model_of(meter)

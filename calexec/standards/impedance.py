"""Whose figure for an impedance counts, the bench's or the driver's, and what a load takes from a source."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from calexec.budget.rounding import format_si
from calexec.conditions import Load
from calexec.files.models.bench import Equipment, InstrumentEntry
from calexec.files.models.uncertain import Uncertain
from calexec.phrase import Phrase

_NOMINAL = 0.3  # how far a maker's nominal impedances may leave a drop from the truth


class Output(NamedTuple):
    """A source's output resistance at one level."""

    resistance: float | None  # None if nobody says
    stated: Uncertain | None = None  # the bench's figure, where it counts
    warning: Phrase | None = None


def input_of(entry: InstrumentEntry, resistance: float | None = None, capacitance: float = 0.0) -> Load:
    """The bench's figures for a meter or a divider, or else these, which its driver gives."""
    if entry.input_resistance:
        return Load(entry.input_resistance.value, entry.input_capacitance)
    return Load(resistance, capacitance) if resistance else Load(None)


def output_of(
    name: str, entry: Equipment, level: float, by_driver: float | None, is_calibrator: bool = False
) -> Output:
    """The bench's figure for this level, or else the driver's. Only a calibrator's driver knows one."""
    stated = entry.resistance_at(level, is_calibrator or by_driver is not None)
    if by_driver == 0 and entry.may_mean_millivolt_ranges(math.inf):
        return Output(0.0)
    if by_driver is not None or not entry.may_mean_millivolt_ranges(level):
        return Output(stated.value if stated else by_driver, stated)
    assert entry.output_resistance
    figure = format_si(entry.output_resistance.value, "Ω")
    if stated:
        text = Phrase(
            "The output resistance of {}, {}, is taken to hold at this level. A calibrator has it on its millivolt "
            "ranges only. State it by level, in `output_resistances`.",
            name,
            figure,
        )
        return Output(stated.value, stated, text)
    text = Phrase(
        "The output resistance of {}, {}, is taken as that of its millivolt ranges only. "
        "State it by level, in `output_resistances`.",
        name,
        figure,
    )
    return Output(0.0, None, text)


def in_parallel(loads: Iterable[Load]) -> Load:
    """Not known if one of them is not."""
    loads = list(loads)
    if len(loads) == 1 or not all(load.resistance for load in loads):
        return loads[0] if len(loads) == 1 else Load(None)
    return Load(1 / sum(load.admittance(0.0).real for load in loads), sum(load.capacitance for load in loads))


def share_lost(resistance: float, admittance: complex) -> float:
    """Of a source's open-circuit voltage, in its output resistance."""
    return 1 - 1 / abs(1 + resistance * admittance)


def doubt_of_drop(figures: Iterable[Uncertain | None]) -> float:
    """The relative half-width of a drop that is worked out from nominal impedances, or from these stated ones."""
    return _NOMINAL + math.sqrt(3) * sum(each.u / each.value for each in figures if each and each.value)

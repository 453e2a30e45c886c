"""Putting a meter on its range, and knowing what one digit is worth there."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from inspect import signature
from typing import NamedTuple

from calexec.bench.signals import applied
from calexec.budget.rounding import format_range, format_si
from calexec.conditions import Conditions, range_called
from calexec.files.models.bench import Bench
from calexec.files.parsing.quantity import Quantity
from calexec.quantities import kind_of, suits
from calexec.standards.ranges import RangeTable
from calexec_drivers.base import chosen_range
from calexec_drivers.errors import Unsupported
from calexec_drivers.instruments.manual import ManualMeter
from calexec_drivers.roles import Meter, MeterSetup, Signal


class Wanted(NamedTuple):
    """What a point says of a meter that reads in this unit."""

    unit: str
    range: float | None = None
    resolution: Quantity | None = None


@dataclass
class Ranges:
    bench: Bench
    wanted: Mapping[str, Wanted] = field(default_factory=dict)  # by the point in hand, of each instrument
    in_doubt: set[str] = field(default_factory=set)  # meters whose present resolution may be that of another range
    _tables: dict[str, RangeTable] = field(default_factory=dict)
    _served: dict[tuple[str, int], tuple[Quantity, list[tuple[Signal, float | None]]]] = field(default_factory=dict)

    def set_up(
        self,
        name: str,
        meter: Meter,
        expected: Signal,
        input: str | None,
        range: float | None,
        stated: Quantity | None,
        taken: Signal | None = None,
    ) -> MeterSetup:
        """`stated` is the procedure's resolution, which goes before the specification's and the bench's.

        `taken` is as much of the signal as the meter's driver is told.
        """
        self.in_doubt.discard(name)
        if (wanted := self.wanted.get(name)) and wanted.unit == expected.unit:
            range, stated = wanted.range if range is None else range, stated or wanted.resolution
        stated = stated if stated and stated.unit and suits(stated.unit, expected.unit) else None
        if isinstance(meter, ManualMeter) and self.bench.instruments[name].driver == "manual":
            return self._by_hand(name, meter, expected, range, stated)
        named, expected = expected, taken or expected
        try:
            setup = _locked(meter, expected, input, range)
        except Unsupported as error:
            setup = meter.configure(expected, input)
            if not (range and math.isclose(range, setup.full_scale)):  # 1.2 V names the 1 V range
                self.refuse(error)
        if stated:
            return replace(setup, resolution=self._digit(name, stated, expected, range))
        listed = self._listed(name, named, setup.range or None)[1]
        return replace(setup, resolution=max(setup.resolution, listed.value)) if listed else setup

    def refuse(self, error: Unsupported) -> None:
        """Refuse a range or a resolution that does not fit, although a reading could still be taken with it."""
        raise error

    def check_source(self, name: str, source: object, signal: Signal) -> None:
        """Refuse a point's range that the calibrator would not choose. Makers round the names: 2 V for 2.2 V."""
        wanted = self.wanted.get(name)
        if not (wanted and wanted.range and wanted.unit == signal.unit):
            return
        own = chosen_range(source, signal)
        if own and not (abs(signal.level) / 1.15 <= wanted.range <= own or range_called(wanted.range, [own])):
            level, span = (format_si(each, signal.unit) for each in (signal.level, own))
            self.refuse(Unsupported(name, f"it gives {level} on its {span} range. Correct the point's `range`"))

    def _by_hand(
        self, name: str, meter: ManualMeter, expected: Signal, range: float | None, stated: Quantity | None
    ) -> MeterSetup:
        if range is not None and not (kind_of(expected.unit).least_size or _holds(range, expected.level)):
            level, span = (format_si(each, expected.unit) for each in (expected.level, range))
            self.refuse(Unsupported(name, f"{level} is beyond a {span} range. Correct the point's `range`"))
        chosen, listed = self._listed(name, expected, range)
        general = self.bench.instruments[name].resolution
        if stated or not listed:
            given = stated or general
            not_known = Unsupported(
                name,
                f"nothing says what one digit is worth in {expected.unit}, which the budget needs. "
                "Give the `resolution` on the point, in a row of its specification, or in the bench",
            )
            if given is None:
                raise not_known
            if not suits(given.unit, expected.unit):
                self.refuse(not_known)
            digit = self._digit(name, given, expected, chosen if name in self.wanted else range)
        else:
            digit = listed.value
        return meter.configure(expected, range=chosen, resolution=digit)

    def _listed(self, name: str, expected: Signal, range: float | None) -> tuple[float | None, Quantity | None]:
        """The range, or else the one that the specification would judge on; and its digit there."""
        specification = self.bench[name].specification
        if specification is None:
            return range, None
        use = Conditions(expected.level, expected.unit, expected.frequency, range=range)
        carrier = applied(expected.carrier) if expected.carrier else None
        use = use._replace(sensor=expected.sensor, function=expected.function, applied=carrier, side="measure")
        if range and not specification.rows_of(use.mode):  # such as the rear terminals: the display is the same
            use = use._replace(function=None)
        if range is None and (rows := specification.rows_at(use)):
            range = rows[0].range.value
        return range, specification.digit(self.table(name).named(use._replace(range=range)))

    def table(self, name: str) -> RangeTable:
        if name not in self._tables:
            self._tables[name] = RangeTable(self.bench[name])
        return self._tables[name]

    def _digit(self, name: str, resolution: Quantity, expected: Signal, range: float | None) -> float:
        """What one digit is worth. A resolution that is written once may serve only one range."""
        _, served = self._served.setdefault((name, id(resolution)), (resolution, []))
        clashes = [
            format_range(its_range or other.level, other.unit)
            for other, its_range in served
            if other.unit != expected.unit or (range and its_range and not math.isclose(range, its_range))
        ]
        if clashes and not _top_ranges([*served, (expected, range)]):
            why = (
                f"one `resolution`, {resolution}, cannot serve both {clashes[0]} and "
                f"{format_range(range or expected.level, expected.unit)}. "
                "Give each point its own `resolution`, or each row of the specification"
            )
            self.refuse(Unsupported(name, why))
        if (expected, range) not in served:
            served.append((expected, range))
        least = min((abs(other.level) for other, _ in served if other.level), default=math.inf)
        has_decades = not kind_of(expected.unit).least_size
        if clashes or (range is None and has_decades and abs(expected.level) >= 9.99 * least):
            self.in_doubt.add(name)
        return abs(resolution.value)


def _locked(meter: Meter, expected: Signal, input: str | None, range: float | None) -> MeterSetup:
    if range is not None and "range" in signature(meter.configure).parameters:
        setup = meter.configure(expected, input, range=range)
    else:  # a plug-in may know nothing of ranges, and still be on the right one
        setup = meter.configure(expected, input)
    if range is not None and not math.isclose(setup.range, range):
        raise Unsupported(meter.name, f"its driver cannot put it on a {format_si(range, expected.unit)} range")
    return setup


def _top_ranges(served: Sequence[tuple[Signal, float | None]]) -> bool:
    """Whether these are a meter's top ranges, such as 1000 V DC and 750 V AC, which mostly share their digit."""
    ranges = {(bool(signal.frequency), signal.unit, range) for signal, range in served if range}
    spans = sorted(span for _, _, span in ranges)
    functions = {ac for ac, _, _ in ranges}
    return (
        len({signal.unit for signal, _ in served}) == 1 and len(ranges) == len(functions) and spans[-1] < 2 * spans[0]
    )


def _holds(range: float, level: float) -> bool:
    """Whether this range can hold the level. One named 10 may read to 20.2, and one named 3 to 3.999."""
    return range > 0 and abs(level) <= range * (2.02 if f"{range:e}".startswith("1.0") else 1.35)

"""An instrument's ranges under their proper names, and which of them a use or a certificate's point is on.

Each range has an error of its own. The specification's names are the proper ones, and a certificate may add some.
"""

import math
from collections.abc import Sequence

from calexec.conditions import HEADROOM, NEAR, Conditions, Mode, range_called
from calexec.files.certificates.model import CertificatePoint
from calexec.files.models.bench import Equipment, InstrumentEntry
from calexec.files.models.specification import SpecificationRow
from calexec.quantities import kind_of, place_on_scale
from calexec_drivers.registry import drivers
from calexec_drivers.roles import EndsRangesShort

_ONE_COUNT = 1e-8  # of a level: less than any instrument resolves
_LOWEST_SHARE = 0.1  # of a range: below it, there is usually a lower one
_LOWEST_DC_VOLTS = 0.33  # but not below this range
_MOST_OVER_RANGE = 1.25


class RangeTable:
    def __init__(self, entry: Equipment) -> None:
        self._entry = entry
        self._rows: dict[Mode, list[SpecificationRow]] = {}
        self._names: dict[Mode, dict[float, float]] = {}  # whatever a range may be called, and its proper name
        self._spans: dict[Mode, dict[float, tuple[float, float]]] = {}  # of those that only the certificate names
        if not isinstance(entry, InstrumentEntry):
            return
        for row in entry.specification.rows if entry.specification else ():
            self._rows.setdefault(row.mode, []).append(row)
        for mode, rows in self._rows.items():
            tops = () if kind_of(mode.unit).origin else reversed(rows)  # bands of temperature are no ranges
            self._names[mode] = {row.span[1]: row.range.value for row in tops}
            self._names[mode] |= {row.range.value: row.range.value for row in rows}
        for point in entry.certificate.points if entry.certificate else ():
            if point.range:
                self._learn(point.conditions, point.range.value)

    def _learn(self, point: Conditions, name: float) -> None:
        names, spans = self._names.setdefault(point.mode, {}), self._spans.setdefault(point.mode, {})
        called = range_called(name, names)
        if called is None:
            names[name], spans[name] = name, (_usual_bottom(point, name), name)
        if (proper := names[called or name]) in spans and point.level:
            bottom, top = spans[proper]
            spans[proper] = min(bottom, abs(point.level) / (1 + NEAR)), max(top, abs(point.level))

    def named(self, use: Conditions) -> Conditions:
        """With the proper name for its range. One that is not known here keeps its name."""
        names = self._names.get(use.mode)
        called = range_called(use.range, names) if names and use.range else None
        return use if called is None or not names else use._replace(range=names[called])

    def is_listed(self, use: Conditions) -> bool:
        """Whether the specification has its range, or else has none of this mode."""
        rows = self._rows.get(use.mode)
        return not rows or any(row.range.value == use.range for row in rows)

    def past_the_end(self, use: Conditions) -> Conditions:
        """A level that a source gives on the next range is moved just beyond the name of the lower one."""
        if use.range is None and abs(use.level) in self._ends(use):
            return use._replace(level=use.level * (1 + _ONE_COUNT))
        return use

    def _ends(self, use: Conditions) -> Sequence[float]:
        entry = self._entry
        driver = drivers().get(entry.driver) if isinstance(entry, InstrumentEntry) else None
        if driver is None or not issubclass(driver, EndsRangesShort) or use.sensor:
            return ()
        return driver.range_ends(entry.model, use.unit, bool(use.frequency))

    def holding(self, use: Conditions, by_certificate: bool = True) -> float | None:
        """The range in use; or else the lowest that holds the level, as a source would choose. None if not known."""
        if use.range or use.fixed:
            return self.named(use).range
        level, ends = place_on_scale(self.past_the_end(use).level, use.unit), self._ends(use)

        def reach(top: float) -> float:
            return top if top in ends else top * (1 + NEAR if use.indicated else HEADROOM)

        # A band of frequency that the specification leaves out has the same ranges as the others.
        rows = self._rows.get(use.mode, ())
        in_band = [row for row in rows if row.covers(row.span[1], use.unit, use.frequency)]
        found = [
            row.range.value
            for row in in_band or rows
            if row.spans(level) or (not row.up_to and row.span[1] < level <= reach(row.span[1]))
        ]
        if by_certificate:
            found += (name for name, (low, top) in self._spans.get(use.mode, {}).items() if low <= level <= reach(top))
        return min(found, default=None)

    def is_in_doubt(self, use: Conditions) -> bool:
        """Whether a reading on no known range lies where a meter may or may not have gone up to the next."""
        spans, level = self._spans.get(use.mode, {}), abs(use.level)
        if use.range or not use.indicated:
            return False
        past = [name for name, (_, top) in spans.items() if HEADROOM * top < level <= _MOST_OVER_RANGE * name]
        return any(name > lower and low <= level for lower in past for name, (low, _) in spans.items())

    def shares_range(self, point: CertificatePoint, use: Conditions) -> bool | None:
        """Whether the point is on the range of this use. None if nothing tells."""
        stated = self.named(point.conditions)._replace(indicated=use.indicated)
        is_one_scale = not use.unit or kind_of(use.unit).origin or use.unit == "Hz"  # one clock serves all ranges
        if use.fixed or is_one_scale or not isinstance(self._entry, InstrumentEntry):
            return True
        if use.range and not stated.range:  # a meter's range is known, and the point's may follow from its level
            theirs = self.holding(stated, by_certificate=False) if self.is_listed(use) else None
            return theirs == use.range if theirs else _suits(stated, use.range)
        ours, theirs = self.holding(use), self.holding(stated)
        if ours and theirs:
            return ours == theirs
        if stated.range and stated.range in (spans := self._spans[use.mode]):
            bottom, top = spans[stated.range]
            if not stated.level and (not use.level or (stated.range == min(spans) and abs(use.level) < bottom)):
                return True
            return use.indicated and bottom <= abs(use.level) <= _MOST_OVER_RANGE * top
        one_range = kind_of(use.unit).passive and use.mode not in self._names  # such as a decade
        return True if one_range or not stated.level else None

    def parted_by_an_end(self, point: CertificatePoint, use: Conditions) -> bool:
        """Whether a source's driver knows of a range's end between the two."""
        low, high = sorted((abs(point.nominal.value), abs(use.level)))
        return bool(low) and not (use.fixed or point.range) and any(low < end <= high for end in self._ends(use))


def _usual_bottom(use: Conditions, range: float) -> float:
    is_lowest = use.mode == Mode("V", False) and range <= _LOWEST_DC_VOLTS
    return 0.0 if is_lowest else math.nextafter(_LOWEST_SHARE * range, math.inf)


def _suits(point: Conditions, range: float) -> bool:
    """Whether a meter would read this level on this range. A zero is read on each."""
    return not point.level or _usual_bottom(point, range) <= abs(point.level) <= _MOST_OVER_RANGE * range

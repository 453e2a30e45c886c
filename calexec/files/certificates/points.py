"""From rows to points, by one rule: each figure is used, checked against the others, or named as not read."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from calexec.files.certificates.headings import DIFFERENCES, FRACTIONS, LEVELS, UNKNOWN_SENSOR, folded, heading
from calexec.files.certificates.levels import Number, assign, decimal, reconcile, with_its_sign, written
from calexec.files.certificates.model import MAX_ERROR, CertificatePoint, CheckedRows, Kind, is_off
from calexec.files.certificates.paper import FIRST_UNITS, IN_THE_BENCH, Figure, Paper, Row, map_cure
from calexec.files.certificates.uncertainty import uncertainty
from calexec.files.errors import InputError, Problem
from calexec.files.parsing.place import Place, PlacedDict, PlacedList, placed
from calexec.files.parsing.quantity import parse_quantity
from calexec.files.parsing.validation import validate
from calexec.phrase import Phrase
from calexec.quantities import QUANTITIES, listed
from calexec.sensors import is_platinum

_APART = ("frequency", "current", "range", "wires", "nulled", "load", "sensor", "junction", "function", "side")
_OVER_RANGE = 1.25  # how far a merged range is trusted to reach; twice that is surely a slip


class Points:
    """The points of a paper, as they hold for one kind of standard."""

    def __init__(self, paper: Paper, kind: Kind, marked: str | None) -> None:
        self.paper, self.kind, self.marked = paper, kind, marked or paper.nominal
        self.problems: list[Problem] = []
        self.unread: list[Problem] = []
        self.assumed: list[str] = []
        self.points = placed(PlacedList(), Place(paper.about.place.file, 1))
        self.rows: list[Row] = []  # one for each point
        self.checked = CheckedRows()
        self._seen: dict[tuple[object, ...], list[tuple[PlacedDict, Decimal]]] = {}
        for row in self._best(paper.rows):
            try:
                self._add(row)
            except ValueError as error:
                (self.unread if _unit_of(row) else self.problems).append(row.place.problem(str(error)))
        if not self.points and not self.problems and not paper.problems:
            self.problems += self.unread[:3] if any(map(_unit_of, paper.rows)) else []
            message = f"It holds no result in {listed()}, and no ratio. Name another file."
            self.problems.append(paper.about.place.problem(message))

    def _best(self, rows: list[Row]) -> Iterator[Row]:
        """The state that the standard was left in."""
        adjusted = any(row.conditions.get("state") == "after" for row in rows)
        for row in rows:
            if adjusted and row.conditions.get("state") == "before":
                self.unread.append(self._name(row, "a result before the adjustment"))
            else:
                yield row

    def _name(self, row: Row, why: str) -> Problem:
        return row.place.problem(f"{why}: {', '.join(f'{x.heading} {x.text}' for x in row.figures)}")

    def _add(self, row: Row) -> None:
        levels = {x.meaning: Number.of(x) for x in row.figures if x.meaning in LEVELS}
        differences = [Number.of(x) for x in row.figures if x.meaning in DIFFERENCES]
        fractions = {x.meaning: x.text for x in row.figures if x.meaning in FRACTIONS}
        if "ac_dc" in row.conditions and not fractions:  # under that title, the one relative figure is the difference
            relative = [x for x in (*levels.values(), *differences) if not x.unit and x.figure.meaning != "nominal"]
            if len(relative) == 1 and sum(bool(x.unit) for x in levels.values()) < 2:
                fractions, differences = {"ac_dc": relative[0].figure.text}, []
                levels.pop(relative[0].figure.meaning, None)
        further = _unit_of(row)
        if not further and any(x.unit not in FIRST_UNITS for x in levels.values()):
            return self.unread.append(self._name(row, f"not a ratio, nor in one of {listed()}"))
        if further == "Hz" and len(levels) < 2 and row.conditions.get("frequency", "")[:1].isdigit():
            levels.setdefault("nominal", Number.of(Figure("nominal", "frequency", row.conditions["frequency"])))
        drive = {} if further else self._drive(row, levels)
        if not levels:
            raise ValueError(f"This row has no level. Fill it in, or name its column in `columns` {IN_THE_BENCH}.")
        first = next(iter(levels.values()))
        unit = first.unit
        if odd := [x for x in levels.values() if x.unit != unit]:
            raise ValueError(f"{first} and {odd[0]} differ in unit. Give both the same one.")
        may_be_a_ratio = "in_phase" in fractions or (self.kind == "artefact" and "range" not in row.conditions)
        if not (unit or may_be_a_ratio or self.paper.is_dcc):
            raise ValueError(f"{first} has no unit. Put one in the heading, as in '{first.figure.heading} / V'.")
        level = min(levels.values(), key=lambda x: x.significant).value
        point = self._conditions(row, level, unit, drive)
        range = decimal(point["range"], "range") if "range" in point else None
        whole = (Decimal(1), "") if fractions else (level, unit)
        chosen, *others = uncertainty(row, self.paper, *whole, range)
        point, U = point | chosen.keys, Decimal(repr(chosen.U))
        self.unread += [row.place.problem(f"{x.figure.heading}, {x.figure.text}") for x in others]
        if "k" not in point:
            self.assumed.append(
                f"'{chosen.figure.heading}' states no k, and is taken as the expanded uncertainty for k = 2."
            )
        if fractions:
            point |= {"nominal": written(level, unit), **fractions}
            if "value" in levels and len(levels) > 1:
                point["value"] = levels["value"].figure.text  # the model refuses both
            elif differences or len({x.value for x in levels.values()}) > 1:
                self.unread.append(self._name(row, "all but the level and the fractions of"))
            if self.kind == "artefact" and unit == "A" and self.marked:  # a shunt's AC-DC difference
                point["nominal"], point["current"] = self.marked, point["nominal"]
        else:
            point |= self._pair(row, levels, differences, U, range)
        self._refuse_what_may_matter(row, level, unit)
        keys = point | row.keys
        place = Place(row.place.file, row.place.line, dict.fromkeys(keys, row.place))
        if further:
            _require_sound(placed(PlacedDict(keys), place))
        is_checked = len(levels) > 1 and bool(differences)
        return self._keep(row, is_checked, placed(PlacedDict(keys), place), level, U)

    def _drive(self, row: Row, levels: dict[str, Number]) -> dict[str, Number]:
        """A voltage or a current is the level, or else that at which a resistance or a ratio was measured."""
        drive = {x.meaning: Number.of(x) for x in row.figures if x.meaning in ("voltage", "current")}
        if any(x.unit == "Ω" or (not x.unit and self.paper.is_dcc) for x in levels.values()):
            for meaning in [meaning for meaning, x in levels.items() if x.unit in ("V", "A") and meaning == "applied"]:
                drive.setdefault("voltage" if levels[meaning].unit == "V" else "current", levels.pop(meaning))
        units = {x.unit for x in levels.values()}
        if units & {"Ω", ""}:
            return drive
        for meaning, number in drive.items():
            carries = any(x.of == meaning for x in row.figures)
            place = "actual" if carries else "nominal" if "nominal" not in levels else "applied"
            if place not in levels and (not units or number.unit in units):
                levels[place] = number._replace(figure=number.figure._replace(meaning=place))
                units = {number.unit}
            elif meaning == "current":
                return {meaning: number}
            else:
                self.unread.append(row.place.problem(f"{number.figure.heading} {number.figure.text}"))
        return {}

    def _conditions(self, row: Row, level: Decimal, unit: str, drive: dict[str, Number]) -> dict[str, str]:
        said, point, default = row.conditions, {}, self.paper.link.frequency
        frequency = said.get("frequency")
        if unit not in FIRST_UNITS:  # such a figure holds at any frequency
            frequency, default = "DC", None
        in_doubt = frequency is None and "doubt" in said and default is None
        if frequency in (None, "AC") and default:
            frequency = f"{default!r} Hz"
        elif frequency == "AC" and default is None:
            raise ValueError(f"This point is AC, and states no frequency. Add it, or give `frequency` {IN_THE_BENCH}.")
        elif in_doubt and row.has_own_keys:
            row.doubt(Phrase("it is taken as DC, though a text speaks of AC. If that is right, give `frequency: DC`."))
        elif in_doubt:
            raise ValueError(
                f"This point states no frequency, but {said['doubt']} speaks of AC. "
                f"Add it, or give `frequency: DC` or another {IN_THE_BENCH}."
            )
        if frequency not in (None, "AC", "DC"):
            point["frequency"] = str(frequency)
            if level < 0 and unit in ("V", "A"):
                raise ValueError(f"A negative level cannot be at {frequency}. Mark it DC, in its row or in a title.")
        if above := row.above.get("range"):
            reach = parse_quantity(above)
            if reach.unit == unit and abs(level) <= _OVER_RANGE * reach.value and "range" not in said:
                point["range"] = above
                self.assumed.append("An empty range is that of the row above.")
        if "range" in said:
            reach = parse_quantity(said["range"])
            too_low = reach.unit == unit and abs(level) > 2 * _OVER_RANGE * reach.value
            if row.has_own_keys and "range_in_words" in said and (too_low or reach.unit != unit):
                self.unread.append(row.place.problem(f"the range {said['range']}, which cannot be this point's"))
            elif too_low:
                raise ValueError(f"{written(level, unit)} is far above the range, {said['range']}. Correct one.")
            else:
                point["range"] = said["range"]
        if unit == "°C" and "sensor" in said and "sensor" not in row.keys:
            if said["sensor"] == UNKNOWN_SENSOR:
                raise ValueError("a temperature with a sensor, a curve or a junction that is not understood")
            if said.get("side") == ("source" if self.kind == "meter" else "measure"):  # its columns mean the opposite
                raise ValueError("a temperature of the instrument's other side. Write it in the bench, with `side`")
            point["sensor"] = said["sensor"]
        if (unit == "Ω" or is_platinum(str(point.get("sensor") or row.keys.get("sensor") or ""))) and "wires" in said:
            point["wires"] = said["wires"]
        passive = unit in ("Ω", "")
        if "current" in drive or (passive and "current" in said):
            point["current"] = drive["current"].figure.text if "current" in drive else said["current"]
        if voltage := drive["voltage"].figure.text if "voltage" in drive else said.get("voltage"):
            if unit == "Ω" and level and "current" not in point and parse_quantity(voltage).unit == "V":
                point["current"] = written(float(f"{decimal(voltage, 'voltage') / level:.3g}"), "A")
                self.assumed.append("A resistor's test voltage is taken as the current that it drives.")
            else:
                self.unread.append(row.place.problem(f"the voltage {voltage}"))
        return point

    def _pair(
        self, row: Row, levels: dict[str, Number], differences: list[Number], U: Decimal, range: Decimal | None
    ) -> dict[str, str]:
        unit = next(iter(levels.values())).unit
        kind: Kind = self.kind if unit else "artefact"
        differences = [
            with_its_sign(x, x.figure.qualifiers.get("subtraction") or row.conditions.get("subtraction"), kind)
            for x in differences
        ]
        shown, true = assign(levels, kind, {x.of for x in row.figures})
        if kind == "artefact" and list(levels) == ["applied"] and not differences:  # a zener's "Output voltage"
            shown, true = None, shown
        if kind == "artefact" and true and not shown:
            shown = self._marked_value(true)
        meanings = tuple(x.figure.meaning for x in (shown, true) if x)
        if kind == "meter" and meanings == ("nominal", "applied") and not differences:
            shown = None  # the test point and what was applied say nothing of the meter
        strict = self.paper.is_dcc and bool(shown and shown.figure.meaning == "measured")
        nominal, value = reconcile(shown, true, differences, kind, U, range, strict)
        for other in (x for x in levels.values() if x not in (shown, true)):
            names_the_point = other.figure.meaning in ("nominal", "setting") and other is not shown
            reach = max(abs(other.value) * Decimal(str(MAX_ERROR)), U) if names_the_point else U / 2
            if (other.value or not names_the_point) and min(abs(other.value - x) for x in (nominal, value)) > reach:
                cure = map_cure(other.figure.heading, "ignore")
                raise ValueError(f"{other} is neither what is shown nor the true value. Correct it, or give {cure}.")
        if not (shown and true) and value < 0 and not differences[0].unit:
            self.assumed.append(
                "A relative error is a share of the signed level: positive where the magnitude is high."
            )
        if nominal and _is_a_zero_test(levels, nominal, U, range):
            self.assumed.append("A zero test is an offset: showing x at a true 0 is showing 0 at a true -x.")
            nominal, value = Decimal(0), value - nominal
        return {"nominal": written(nominal, unit), "value": written(value, unit)}

    def _marked_value(self, true: Number) -> Number:
        marked = Number.of(Figure("nominal", "nominal", self.marked)) if self.marked else None
        # Of several results, one that is far from the marked value is another output, as a zener's 1.018 V is.
        if marked and marked.unit == true.unit and (_near(true.value, marked.value) or len(self.paper.rows) < 2):
            return marked._replace(digit=true.digit)
        rounded = (Decimal(f"{true.value:.{places}e}") for places in range(3))
        value = next(x for x in rounded if abs(x - true.value) <= abs(true.value) / 100)
        self.assumed.append("No nominal is stated, so it is the true value, rounded.")
        return Number(Figure("nominal", "nominal", written(value, true.unit)), value, true.unit, true.digit)

    def _refuse_what_may_matter(self, row: Row, level: Decimal, unit: str) -> None:
        """A figure under an unknown heading is left out only if it cannot be a level or a condition."""
        for figure in (x for x in row.figures if not x.meaning):
            try:
                number = Number.of(figure)
            except ValueError:
                continue
            near = number.unit == unit != "" and level and _near(number.value, level)
            meant = {"Hz": "frequency", "A": "current" if unit == "Ω" else "reading"}.get(number.unit, "reading")
            if near or (meant == "frequency" and "frequency" not in row.conditions) or meant == "current":
                words = (heading(word).meaning for word in folded(figure.heading).split())
                cure = map_cure(figure.heading, "range" if "range" in words else meant)
                raise ValueError(f"The heading of {number} is not known. Say what it means, as in {cure}, or `ignore`.")

    def _keep(self, row: Row, is_checked: bool, point: PlacedDict, level: Decimal, U: Decimal) -> None:
        """A meter's two results at one test point differ in their nominals, so the model would not see the clash."""
        unit = parse_quantity(point["nominal"]).unit
        conditions = (str(point.get(name)) for name in _APART)
        key = level, unit, *conditions, "value" in point
        for other, other_U in self._seen.get(key, [])[:10]:
            if {**other, "dof": None} == {**point, "dof": None}:
                return
            if unit not in FIRST_UNITS:
                raise ValueError(f"a second result for {written(level, unit)}, under the same conditions")
            if "value" in point and abs(_error(point) - _error(other)) > U + other_U:
                cure = "Remove one, or tell them apart by frequency, current or range."
                raise ValueError(f"There are two results for {written(level, unit)}, and they differ. {cure}")
        self._seen.setdefault(key, []).append((point, U))
        self.points.place.parts[len(self.points)] = point.place
        if is_checked:
            self.checked.add(len(self.points))
        self.points.append(point)
        self.rows.append(row)


def _unit_of(row: Row) -> str | None:
    """Of a row whose levels are all in F, in Hz or in °C."""
    with suppress(ValueError):
        units = {Number.of(figure).unit for figure in row.figures if figure.meaning in LEVELS}
        if len(units) == 1 and units <= QUANTITIES.keys() - set(FIRST_UNITS):
            return units.pop()
    return None


def _require_sound(keys: PlacedDict) -> None:
    """Now, as a fault that the whole certificate's check finds would refuse its other points too."""
    try:
        point = validate(CertificatePoint, keys, keys.place)
    except InputError as error:
        raise ValueError(error.problems[0].message) from None
    if is_off(point, 0.0):
        raise ValueError(f"'{point.value}' is far from the nominal '{point.nominal}'. Check sign and prefix.")


def _is_a_zero_test(levels: dict[str, Number], shown: Decimal, U: Decimal, range: Decimal | None) -> bool:
    return any(not x.value for x in levels.values()) and abs(shown) <= max(1000 * U, (range or Decimal(0)) / 20)


def _near(one: Decimal, other: Decimal) -> bool:
    return abs(one - other) <= abs(other) * Decimal(str(MAX_ERROR))


def _error(point: PlacedDict) -> Decimal:
    return decimal(point["nominal"], "nominal") - decimal(point["value"], "value")

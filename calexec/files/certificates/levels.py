"""Which figure of a row is what the standard shows, and which is the truth. That depends on the kind of standard."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from calexec.files.certificates.model import Kind
from calexec.files.certificates.paper import Figure, map_cure
from calexec.files.parsing.quantity import Quantity, parse_quantity
from calexec.quantities import suits

# The first meaning that a row has takes the place. What a meter reads is shown; what is read of a source is true.
_SHOWN = {
    "meter": ("shown", "reading", "measured", "actual", "nominal"),
    "source": ("shown", "setting", "nominal", "applied"),
}
_TRUE = {
    "meter": ("value", "true", "applied", "actual", "measured", "setting", "nominal"),
    "source": ("value", "true", "measured", "actual", "reading", "applied"),
}
_DIGITS = re.compile(r"\d(?:[\d.,']| (?=\d))*")


class Number(NamedTuple):
    figure: Figure
    value: Decimal
    unit: str
    digit: Decimal  # the worth of the last one

    @classmethod
    def of(cls, figure: Figure) -> "Number":
        text = figure.text.removesuffix(" of range")
        try:
            quantity = parse_quantity(text)
        except ValueError as error:
            raise ValueError(f"{figure.heading}: {error}") from None
        digits = _DIGITS.search(text)
        assert digits  # it was read as a number
        places = len(re.sub(r"\D", "", re.split("[.,]", digits[0])[-1])) if re.search("[.,]", digits[0]) else 0
        one = Decimal(repr(abs(parse_quantity(text.replace(digits[0], "1", 1)).value)))
        return cls(figure, Decimal(repr(quantity.value)), quantity.unit, one.scaleb(-places))

    @property
    def significant(self) -> int:
        return len(self.value.normalize().as_tuple().digits)

    def __str__(self) -> str:
        return f"'{self.figure.heading}' ({self.figure.text})"


def decimal(text: str, name: str) -> Decimal:
    return Number.of(Figure("", name, text)).value


def written(value: Decimal | float, unit: str) -> str:
    return str(Quantity(float(value), unit))


def assign(levels: Mapping[str, Number], kind: Kind, carriers: set[str]) -> tuple[Number | None, Number | None]:
    """What is shown, and what is true. `carriers` are the meanings to which a DCC attaches an uncertainty."""
    found = levels.get("measured") or levels.get("reading") or levels.get("actual")
    reference = levels.get("value") or levels.get("true")
    if kind != "meter" and found and reference and "shown" not in levels:
        return _of_two_results(found, reference, kind, carriers)
    side = "meter" if kind == "meter" else "source"
    shown = next((levels[meaning] for meaning in _SHOWN[side] if meaning in levels), None)
    true = next((levels[meaning] for meaning in _TRUE[side] if levels.get(meaning) not in (None, shown)), None)
    return shown, true


def with_its_sign(difference: Number, subtraction: str | None, kind: Kind) -> Number:
    """An error whose heading, or a note, says what is taken from what."""
    if not subtraction or difference.figure.meaning not in ("error", "deviation"):
        return difference
    terms, side = subtraction.split(), "meter" if kind == "meter" else "source"
    shown = next((meaning for meaning in _SHOWN[side] if meaning in terms), None)
    if shown is None:
        return difference
    meaning = "excess" if terms[0] == shown else "correction"
    return difference._replace(figure=difference.figure._replace(meaning=meaning))


def _of_two_results(found: Number, reference: Number, kind: Kind, carriers: set[str]) -> tuple[Number, Number]:
    """Some writers call the setting a measured value, and others a reference value."""
    uncertain = [each for each in (found, reference) if each.figure.meaning in carriers]
    if len(uncertain) == 1 and (kind == "artefact" or uncertain[0] is reference):
        return (found, reference) if uncertain[0] is reference else (reference, found)
    if found.significant <= reference.significant and (found not in uncertain or len(uncertain) == 2):
        return found, reference
    if reference.significant <= found.significant and (kind == "artefact" or uncertain == [found]):
        return reference, found
    raise ValueError(_either(found, reference))


def _either(one: Number, other: Number) -> str:
    return f"{one} or {other} may be the true value. Say which, as in {map_cure(one.figure.heading, 'true')}."


def reconcile(
    shown: Number | None,
    true: Number | None,
    differences: list[Number],
    kind: Kind,
    U: Decimal,
    range: Decimal | None,
    strict: bool,
) -> tuple[Decimal, Decimal]:
    """What is shown and what is true, having checked every error and correction against them.

    A source's error is written with either sign, unless it is `strict`, as a DCC's tagged one is.
    """
    given = shown or true
    assert given
    if shown and true:
        pair = shown.value, true.value
        excesses = [_excess(each, given.unit, true.value, range) for each in differences]
        may_be_a_name = kind == "meter" and shown.figure.meaning == "nominal" and true.figure.meaning != "value"
        if may_be_a_name and excesses and abs(shown.value - true.value) < abs(excesses[0]) / 2:
            return reconcile(None, true, differences, kind, U, range, strict)  # the nominal only names the test point
        if kind == "meter" and shown.figure.meaning == "actual" and true.figure.meaning == "nominal" and not excesses:
            raise ValueError(_either(shown, true))
        digit = min(shown.digit, true.digit)
    elif differences:
        first = min(differences, key=lambda each: not _has_a_sure_sign(each, kind))
        if not _has_a_sure_sign(first, kind) or not given.unit:
            cure = map_cure(first.figure.heading, "correction")
            raise ValueError(
                f"{first} may be true less nominal, or nominal less true. For the first, give {cure}; "
                "for the second, `error` in place of `correction`."
            )
        excess = _excess(first, given.unit, given.value, range)
        excess = -excess if (kind, first.figure.meaning) == ("artefact", "deviation") else excess
        if U and not first.unit:  # a share of a long reading has more digits than mean anything
            excess = Decimal(repr(round(float(excess), 3 - U.adjusted())))
        shows = shown is not None and not (kind == "meter" and shown.figure.meaning == "nominal")
        pair = (given.value, given.value - excess) if shows else (given.value + excess, given.value)
        digit = abs(_excess(first._replace(value=first.digit), given.unit, given.value, range))
    else:
        lacking = "a true value" if shown else "a setting or indication"
        raise ValueError(f"{given} does not pair with {lacking}, or with an error. Add that, or name it in `columns`.")
    for each in differences:
        _check(each, pair, given.unit, digit, U, range, either_sign=kind != "meter" and not strict)
    return pair


def _has_a_sure_sign(difference: Number, kind: Kind) -> bool:
    meaning = difference.figure.meaning
    return kind == "meter" or meaning in ("excess", "correction") or (kind, meaning) == ("artefact", "deviation")


def _excess(difference: Number, unit: str, level: Decimal, range: Decimal | None) -> Decimal:
    """Shown less true, in the level's unit."""
    value = -difference.value if difference.figure.meaning == "correction" else difference.value
    if difference.unit == unit or (difference.unit and suits(difference.unit, unit)):
        return value
    if difference.unit:
        raise ValueError(f"{difference} is not in the unit of its level. Correct one.")
    if not parse_quantity(difference.figure.text.removesuffix(" of range")).relative:
        raise ValueError(f"{difference} has no unit. Put one in the heading, such as ppm or {unit}.")
    if not difference.figure.text.endswith(" of range"):
        return value * level
    if range is None:
        raise ValueError(f"{difference} is a share of the range, and the row has none. Add it.")
    return value * range


def _check(
    difference: Number,
    pair: tuple[Decimal, Decimal],
    unit: str,
    digit: Decimal,
    U: Decimal,
    range: Decimal | None,
    either_sign: bool,
) -> None:
    shown, true = pair
    stated, meaning = _excess(difference, unit, true, range), difference.figure.meaning
    rounding = digit + abs(_excess(difference._replace(value=difference.digit), unit, true, range)) / 2
    relative = not difference.unit
    slack = max(min(rounding, U), U / 10) + (2 * stated**2 / abs(true) if relative and true else 0)
    readings = [stated]
    if (either_sign and meaning in ("error", "deviation")) or (relative and true < 0):  # a share of the magnitude
        readings.append(-stated)
    if not unit:  # a ratio's ppm may be of the ratio or of 1
        readings += [each * true for each in readings]
    if (true or not relative) and all(abs(shown - true - each) > slack for each in readings):
        rule, found = ("true − shown", true - shown) if meaning == "correction" else ("shown − true", shown - true)
        size = str(Quantity(float(f"{found / true:.3g}"), "", True)) if relative else written(found, unit)
        raise ValueError(
            f"{difference} does not agree with the row: it shows {written(shown, unit)} when it truly is "
            f"{written(true, unit)}, so {rule} is {size}. Check the row against the paper. "
            f"If the column means something else, say so, as in {map_cure(difference.figure.heading, 'ignore')}."
        )

"""The numbers of a table. Whether 1.000 is one or a thousand, only its other numbers can tell."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from calexec.files.parsing.quantity import parse_quantity
from calexec.files.tables.cells import Exact

BARE = re.compile(r"(?:[^\w%‰]|\+/-)*[0-9][0-9 .,'’]*(?:[eE][^\w]?[0-9]+| ?[x×·*] ?10[-^⁻⁰¹²³⁴⁵⁶⁷⁸⁹0-9]+)?")

_LIKE_THOUSANDS = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}[.,][0-9]{3}(?![0-9.,]|[eE].?[0-9]| [0-9])")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_OTHER_MARK = {".": ",", ",": "."}


def is_number(cell: str) -> bool:
    return bool(re.match(r"(?:[-+±−–(<≤ ]|\+/-)*[.,]?\d(?!-?[Ww]\b|[- ]?(?i:wire|leiter))", cell))


def like_thousands(text: str) -> list[str]:
    """Its numbers whose one mark may be of decimals or of thousands."""
    return [] if isinstance(text, Exact) else _LIKE_THOUSANDS.findall(text)


def with_decimal_points(text: str) -> str:
    """Where all of those are known to be decimals. Any other comma, `parse_quantity` reads by itself."""
    return _LIKE_THOUSANDS.sub(lambda number: number[0].replace(",", "."), text)


def below_a_thousand(cell: str) -> tuple[float, str]:
    """The number in a cell that can hold no thousands, and the text after it."""
    if not (number := BARE.match(cell)):
        raise ValueError(f"'{cell}' is not a number")
    return parse_quantity(with_decimal_points(number[0])).value, cell[number.end() :].strip()


@dataclass(frozen=True)
class DecimalMark:
    """That of one table."""

    mark: str  # empty if its numbers have both
    is_shown: bool  # by its numbers or by its separator, and not only assumed

    @classmethod
    def of(cls, numbers: Iterable[str], separator: str) -> "DecimalMark":
        marks = {mark for number in numbers if not isinstance(number, Exact) for mark in _certain_marks(number)}
        if separator == ";":  # it is there because the comma is taken
            return cls("." if marks == {"."} else ",", True)
        if len(marks) == 2:
            return cls("", True)
        return cls(min(marks, default="."), bool(marks) or separator == ",")

    def objection(self, number: str) -> str | None:
        """To one of `like_thousands`."""
        if self.mark and self.mark in number:
            return None
        where = {",": "a comma marks the decimals", ".": "a point marks the decimals", "": "both marks are in use"}
        whole, fraction = re.split("[.,]", number)
        decimals = f"{whole}{self.mark}{fraction}" if self.mark else f"{number}0"
        return f"'{number}' is ambiguous where {where[self.mark]}. Write {decimals} or {whole}{fraction}."


def _certain_marks(text: str) -> Iterable[str]:
    """The decimal marks of the numbers that can be read in one way only, such as 0.5, 1.000,5 and 1.000.000."""
    for digits in re.findall(r"[0-9]+(?:[.,][0-9]+)+", _LIKE_THOUSANDS.sub("", text)):
        marks = re.findall("[.,]", digits)
        if len(marks) == 1:
            yield marks[0]
        elif grouped := _GROUPED.fullmatch(digits):  # and not a date
            yield _OTHER_MARK[grouped[1]]

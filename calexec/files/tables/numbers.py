"""The numbers of a table, and its decimal mark."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from calexec.files.parsing.decimal_marks import LIKE_THOUSANDS, certain_marks
from calexec.files.parsing.quantity import parse_quantity
from calexec.files.tables.cells import Exact

BARE = re.compile(r"(?:[^\w%‰]|\+/-)*[0-9][0-9 .,'’]*(?:[eE][^\w]?[0-9]+| ?[x×·*] ?10[-^⁻⁰¹²³⁴⁵⁶⁷⁸⁹0-9]+)?")


def is_number(cell: str) -> bool:
    return bool(re.match(r"(?:[-+±−–(<≤ ]|\+/-)*[.,]?\d(?!-?[Ww]\b|[- ]?(?i:wire|leiter))", cell))


def like_thousands(text: str) -> list[str]:
    """Its numbers whose one mark may be of decimals or of thousands."""
    return [] if isinstance(text, Exact) else LIKE_THOUSANDS.findall(text)


def with_decimal_points(text: str) -> str:
    """Where all of those are known to be decimals. Any other comma, `parse_quantity` reads by itself."""
    return LIKE_THOUSANDS.sub(lambda number: number[0].replace(",", "."), text)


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
    def of(cls, numbers: Iterable[str], others: Iterable[str], separator: str) -> "DecimalMark":
        """`others` are the numbers that are not read. They only give a hint, as 1.1 may be a row's number."""
        shown = certain_marks(x for x in numbers if not isinstance(x, Exact))
        marks = shown or certain_marks(x for x in others if not isinstance(x, Exact))
        if separator == ";":  # it is there because the comma is taken
            return cls(".", bool(shown)) if marks == {"."} else cls(",", True)
        if len(marks) == 2:
            return cls("", True)
        return cls(min(marks, default="."), bool(shown) or (separator == "," and marks != {","}))

    def objection(self, number: str) -> str | None:
        """To one of `like_thousands`."""
        if self.mark and self.mark in number:
            return None
        where = {",": "a comma marks the decimals", ".": "a point marks the decimals", "": "both marks are in use"}
        why = where[self.mark] if self.is_shown else "no other number shows the decimal mark"
        whole, fraction = re.split("[.,]", number)
        decimals = f"{whole}{self.mark}{fraction}" if self.mark else f"{number}0"
        return f"'{number}' is ambiguous where {why}. Write {decimals} or {whole}{fraction}."

"""Whether 1.000 is one or a thousand, only the other numbers of its file can tell."""

import re
from collections.abc import Iterable

LIKE_THOUSANDS = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}[.,][0-9]{3}(?![0-9.,]|[eE].?[0-9]| [0-9])")

_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")


def certain_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks of the numbers that can be read in one way only, such as 0.5, 1.000,5 and 1.000.000."""
    found = set()
    for digits in re.findall(r"[0-9]+(?:[.,][0-9]+)+", LIKE_THOUSANDS.sub("", " | ".join(texts))):
        marks = re.findall("[.,]", digits)
        if len(marks) == 1:
            found.add(marks[0])
        elif grouped := _GROUPED.fullmatch(digits):  # and not a date
            found.add("," if grouped[1] == "." else ".")
    return found

"""Figures that have one meaning by the rules, and were probably meant in another. They are read, and warned of."""

import re
from collections.abc import Iterator

from calexec.files.errors import Problem
from calexec.files.parsing.decimal_marks import LIKE_THOUSANDS, certain_marks
from calexec.files.parsing.place import PlacedText

_FIGURE = re.compile(r"\W*\d[\d.,]* ?[^\d\s]{0,6}(?: ?\+.*)?")
_TWO_SHARES = re.compile(r"(?:±|\+/-)? ?\(?[\d.,]+ ?(%|ppm|) ?\+ ?[\d.,]+ ?\1\)?")


def likely_slips(data: object) -> Iterator[Problem]:
    figures = [text for text in _texts(data) if _FIGURE.fullmatch(text)]
    has_decimal_commas = certain_marks(figures) == {","}
    for text in figures:
        if has_decimal_commas and any("." in number for number in LIKE_THOUSANDS.findall(text)):
            yield text.place.problem(
                f"in '{text}', the point is taken as a decimal point, though the file has decimal commas. "
                "If it marks thousands, leave it out."
            )
        if _TWO_SHARES.fullmatch(text):
            yield text.place.problem(
                f"the two terms of '{text}' are simply added. "
                "If they are a data sheet's, write them like 0.0035 % + 0.0005 % of range."
            )


def _texts(data: object) -> Iterator[PlacedText]:
    if isinstance(data, PlacedText):
        yield data
    elif isinstance(data, dict | list):
        for part in data.values() if isinstance(data, dict) else data:
            yield from _texts(part)

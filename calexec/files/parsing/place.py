"""Plain data that remembers the line on which it was typed."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from calexec.files.errors import InputError, Problem


@dataclass(slots=True)
class Place:
    """Where a value and its parts stand. All places are equal, so that they never make two models differ."""

    file: str = field(compare=False)
    line: int | None = field(default=None, compare=False)
    parts: dict[Hashable, "Place"] = field(default_factory=dict, compare=False)
    known_keys: tuple[str, ...] = field(default=(), compare=False)
    """The keys of the model that refused this value, for suggestions."""

    def find(self, *keys: Hashable) -> "Place":
        """The place of a part, or of the nearest thing around it that was typed."""
        place = self
        for key in keys:
            place = place.parts.get(key, place)
        return place

    def problem(self, message: str) -> Problem:
        return Problem(self.file, self.line, message)


def refusal(place: Place, message: str) -> InputError:
    return InputError(place.problem(message))


class PlacedText(str):
    place: Place


class PlacedList(list[Any]):
    place: Place


class PlacedDict(dict[str, Any]):
    place: Place


P = TypeVar("P", PlacedText, PlacedList, PlacedDict)


def placed(value: P, place: Place) -> P:
    value.place = place
    return value

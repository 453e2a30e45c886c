"""Text that a report can put into another language: a key and its arguments, which also is its English string."""

from collections.abc import Iterable
from typing import Any, Self

FIGURE = "figure|{}"


class Phrase(str):
    """`Phrase("{} drift", name)`. The key is the English template, after a context and a bar where that is ambiguous.

    Each key needs its German in `report/content/wording/de/`.
    An argument is a number, a phrase, or the user's own text.
    """

    key: str
    arguments: tuple[str | float, ...]

    def __new__(cls, key: str, *arguments: object) -> Self:
        plain = tuple([x if isinstance(x, str | int | float) else str(x) for x in arguments])
        phrase = super().__new__(cls, key.rpartition("|")[2].format(*plain))
        phrase.key, phrase.arguments = key, plain
        return phrase

    def __str__(self) -> str:
        return self  # so that it survives str(error)

    def about(self, *arguments: object) -> "Phrase":
        """The same words, with other arguments."""
        return Phrase(self.key, *arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return Phrase, (self.key, *self.arguments)


def figure(text: str) -> Phrase:
    """A number that is already written out. Only its decimal sign depends on the language."""
    return Phrase(FIGURE, text)


def joined(separator: str, parts: Iterable[str]) -> Phrase:
    """Like `str.join`, which would lose the keys."""
    parts = list(parts)
    return Phrase(separator.join(["{}"] * len(parts)), *parts)


def as_reason(text: str) -> Phrase:
    """A plug-in's or a library's words have no key. In another language, a report points to the record for them."""
    return text if isinstance(text, Phrase) else Phrase("detail|{}", text)


def encode(text: Any) -> Any:
    """As JSON: a list of the key and the arguments."""
    return [text.key, *map(encode, text.arguments)] if isinstance(text, Phrase) else text


def decode(data: Any) -> Any:
    return Phrase(data[0], *map(decode, data[1:])) if isinstance(data, list) else data

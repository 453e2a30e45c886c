"""What is wrong with a file, said so that the person who typed it can mend it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

# Control codes, line separators, overrides of the writing direction, and what XML cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """One line that cannot steer a terminal or break a file."""
    return text if text.isprintable() else _UNPRINTABLE.sub(lambda m: " " if m[0].isspace() else "\ufffd", text)


@dataclass(frozen=True)
class Problem:
    """One fault, and where it stands."""

    file: str
    line: int | None
    message: str

    def __str__(self) -> str:
        return f"{self.file}: {self.message}" if self.line is None else f"{self.file}:{self.line}: {self.message}"


class InputError(ValueError):
    """Input was refused. Raised in a model's validator, its problems join the file's others."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def closest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` is most likely a misspelling of."""
    folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(word[:100].casefold(), folded, n=1, cutoff=0.65)
    return folded[matches[0]] if matches else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence to append to a message, or nothing if no choice is close."""
    match = closest(word, choices)
    return f" Did you mean '{match}'?" if match else ""

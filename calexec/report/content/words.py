"""The language of a report, and text made fit to print."""

import tomllib
from collections.abc import Mapping
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

from calexec.files.errors import printable
from calexec.phrase import FIGURE, Phrase

LANGUAGES = ("en", "de")
_FOLDER = Path(__file__).with_name("wording")


def lines_of(*texts: str | None) -> list[str]:
    return [printable(line.strip()) for text in texts if text for line in text.splitlines() if line.strip()]


@cache
def _phrases(language: str) -> dict[str, Any]:
    return tomllib.loads((_FOLDER / f"{language}.toml").read_text(encoding="utf-8"))


@cache
def translations(language: str) -> dict[str, str]:
    """By the key of a `Phrase`, from the files in wording/<language>/. English needs none."""
    files = sorted((_FOLDER / language).glob("*.toml"))
    return {key: text for file in files for key, text in tomllib.loads(file.read_text(encoding="utf-8")).items()}


def _bundled(language: str, procedure: str) -> dict[str, str]:
    """By their English words: those of our specifications and drivers, and of this procedure if it is one of ours."""
    if language == "en":
        return {}
    texts = _phrases(f"bundled.{language}")
    tables = ("specifications", "posts", *(("titles", "within") if procedure in texts["titles"] else ()))
    return {english: text for table in tables for english, text in texts[table].items()}


class _Number(float):
    """Formats itself with a language's decimal sign."""

    sign: str

    def __format__(self, spec: str) -> str:
        return super().__format__(spec or "g").replace(".", self.sign)


class Words:
    """The phrases of wording/<language>.toml, by section. `parts` says what to call the bench's parts."""

    def __init__(self, language: str = "en", parts: Mapping[str, str] | None = None, procedure: str = "") -> None:
        phrases = _phrases(language)
        self.language, self._parts, self._bundled = language, parts or {}, _bundled(language, procedure)
        self.heading: dict[str, str] = phrases["heading"]
        self.fact: dict[str, str] = phrases["fact"]
        self.column: dict[str, str] = phrases["column"]
        self.mark: dict[str, str] = phrases["mark"]
        self.text: dict[str, str] = phrases["text"]
        self.summary: dict[str, str] = phrases["summary"]
        self.role: dict[str, str] = phrases["role"]
        self.term: dict[str, str] = phrases["term"]
        self.label: dict[str, str] = phrases["label"]
        self.method: dict[str, dict[str, str]] = phrases["method"]
        self.separator: str = phrases["separator"]
        self._date_format: str = phrases["date_format"]
        self._decimal_sign: str = phrases["decimal_sign"]

    def number(self, text: str) -> str:
        return text.replace(".", self._decimal_sign)

    def day(self, day: date | None) -> str:
        return day.strftime(self._date_format) if day else ""

    def part(self, name: str) -> str:
        return self._parts.get(name, name)

    def say(self, text: str) -> str:
        """A phrase in this language. Any other text is the user's own and stays, unless it came with calexec."""
        if not isinstance(text, Phrase) or (self.language == "en" and not self._parts):
            return self._bundled.get(text, text)
        if text.key == FIGURE:
            return self.number(text)
        template = translations(self.language).get(text.key) or text.key.rpartition("|")[2]
        return template.format(*map(self._argument, text.arguments))

    def _argument(self, given: str | float) -> object:
        if isinstance(given, Phrase):
            return self.say(given)
        if isinstance(given, str):  # it may be a part's name, or a driver's message, which begins with one
            name, colon, message = given.partition(": ")
            return self._bundled.get(given) or self.part(name) + colon + message
        if not isinstance(given, float):
            return given
        number = _Number(given)
        number.sign = self._decimal_sign
        return number

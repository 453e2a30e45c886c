"""The language of a report, and text made fit to print."""

import re
import tomllib
from datetime import date
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from calexec.files.errors import printable

LANGUAGES = ("en", "de")
_FIGURE = r"-?\d+\.\d+"


def lines_of(*texts: str | None) -> list[str]:
    return [printable(line.strip()) for text in texts if text for line in text.splitlines() if line.strip()]


@cache
def _phrases(language: str) -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parent / "wording" / f"{language}.toml").read_text(encoding="utf-8"))


class Words:
    """The phrases of wording/<language>.toml, by section."""

    def __init__(self, language: str = "en") -> None:
        phrases = _phrases(language)
        self.language = language
        self.heading: dict[str, str] = phrases["heading"]
        self.fact: dict[str, str] = phrases["fact"]
        self.column: dict[str, str] = phrases["column"]
        self.mark: dict[str, str] = phrases["mark"]
        self.text: dict[str, str] = phrases["text"]
        self.term: dict[str, str] = phrases["term"]
        self.label: dict[str, str] = phrases["label"]
        self._rules: dict[str, str] = phrases["rule"]
        self.method: dict[str, dict[str, str]] = phrases["method"]
        self.separator: str = phrases["separator"]
        self._wiring: dict[str, str] = phrases["wiring"]
        self._influences: dict[str, str] = phrases["influence"]
        self._warnings: dict[str, str] = phrases["warning"]
        self._date_format: str = phrases["date_format"]
        self._decimal_sign: str = phrases["decimal_sign"]

    def number(self, text: str) -> str:
        return text.replace(".", self._decimal_sign)

    def day(self, day: date | None) -> str:
        return day.strftime(self._date_format) if day else ""

    def rule(self, key: str, statement: str) -> str:
        """A decision rule's statement: the rule with its factor r, then any remarks."""
        if key not in self._rules:
            return statement
        rule, *remarks = re.split(r"(?<=\.) (?=[A-Z])", statement)
        factor = re.search(r"(\S+)·U", rule)
        rule = self._rules[key].format(r=self.number(factor[1]) if factor else "r")
        return " ".join([rule, *(self._rules.get(remark, remark) for remark in remarks)])

    def hookup(self, line: str) -> str:
        """Translate a fixed note whole, and a connection port by port, leaving the names of the parts alone."""
        wiring = self._wiring
        if line in wiring or not wiring:
            return wiring.get(line, line)
        connection, *manner = re.split(r"(?=, )", line)
        pieces = re.split(r" (to|and) ", connection)
        ports = [re.fullmatch(r"(.+?) (?:(\w+ terminals|\S+)|channel (\S+))", port) for port in pieces[::2]]
        known = all(port and (port[3] or port[2] in wiring) for port in ports) and wiring.keys() >= set(manner)
        if len(ports) < 2 or not known:
            return line
        pieces[::2] = [f"{p[1]} ({wiring[p[2]] if p[2] else wiring['channel'] + ' ' + p[3]})" for p in ports if p]
        pieces[1::2] = [wiring[word] for word in pieces[1::2]]
        return " ".join(pieces) + "".join(wiring[phrase] for phrase in manner)

    def influence(self, name: str) -> str:
        """A budget input's name, such as `dmm offset, resolution`. Its first word names a part, unless it is alone."""
        glossary = self._influences
        if not glossary or name in glossary:
            return glossary.get(name, name)
        step, colon, rest = name.rpartition(": ")

        def translate(found: re.Match[str]) -> str:
            if found.start() == 0 and " " not in found[0]:
                return found[0]
            return glossary.get(found[0]) or self.number(found[0])

        return step + colon + self._translatable.sub(translate, rest)

    @cached_property
    def _translatable(self) -> re.Pattern[str]:
        """A whole phrase of the glossary, the longest first, or a figure."""
        phrases = "|".join(map(re.escape, sorted(self._influences, key=len, reverse=True)))
        return re.compile(rf"(?<!\S)(?:{phrases}|{_FIGURE})(?![^\s,])")

    def warning(self, text: str) -> str:
        """As recorded, unless it is one of our fixed sentences."""
        for english, translated in self._warnings.items():
            if found := re.fullmatch("(.+?)".join(map(re.escape, english.split("{}"))), text):
                parts = (self.number(x) if re.match(_FIGURE, x) else self.influence(x) for x in found.groups())
                return translated.format(*parts)
        return text

"""What a result's columns cannot show: its null or load, its own day and temperature, and a gap in its chain."""

from collections.abc import Iterable, Mapping
from datetime import date

from calexec.budget.rounding import format_result
from calexec.files.errors import printable
from calexec.phrase import Phrase
from calexec.record.results import Result
from calexec.report.content.words import Words


def gaps_of(result: Result, withdrawn: Mapping[str, Phrase] = {}) -> list[str]:
    """Why no traceability is claimed for it. `withdrawn` has the standards that lost their certificate since."""
    return list(result.not_traceable) or [withdrawn[name] for name in result.standards if name in withdrawn]


def untraced(result: Result, words: Words, withdrawn: Mapping[str, Phrase] = {}) -> list[str]:
    gaps = "; ".join(map(words.say, gaps_of(result, withdrawn)))
    return [printable(words.text["not_traceable"].format(why=gaps))] if gaps else []


def null_or_load(result: Result, words: Words) -> list[str]:
    if result.nulled and result.zero is not None:
        zero = format_result(result.zero, result.U or 0.0, result.unit)[0]
        return [words.text["nulled"].format(zero=words.number(zero))]
    if result.load and result.load.resistance:
        return [words.text["loaded"].format(load=words.say(str(result.load)))]
    return [words.text["loaded_somehow"]] if result.load else []


def on_several_occasions(results: Iterable[Result]) -> bool:
    """Whether they were not all measured on one day, at one temperature."""
    return len({(result.date, result.temperature) for result in results if result.value is not None}) > 1


def occasion_of(result: Result, words: Words) -> list[str]:
    if result.value is None or not result.date:
        return []
    day = words.day(date.fromisoformat(result.date))
    if result.temperature is None:
        return [words.text["measured_on"].format(day=day)]
    return [words.text["measured_on_at"].format(day=day, temperature=words.number(f"{result.temperature:g} °C"))]

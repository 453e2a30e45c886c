"""What a result's columns cannot show: its null, load or sensor, its day and temperature, and a gap in its chain."""

from collections.abc import Iterable, Mapping
from datetime import date

from calexec.budget.rounding import format_result, format_si
from calexec.files.errors import printable
from calexec.phrase import Phrase
from calexec.record.results import INDICATION, Result
from calexec.report.content.words import Words
from calexec.sensors import is_platinum


def gaps_of(result: Result, withdrawn: Mapping[str, Phrase] = {}) -> list[str]:
    """Why no traceability is claimed for it. `withdrawn` has the standards that lost their certificate since."""
    return list(result.not_traceable) or [withdrawn[name] for name in result.standards if name in withdrawn]


def untraced(result: Result, words: Words, withdrawn: Mapping[str, Phrase] = {}) -> list[str]:
    gaps = "; ".join(map(words.say, gaps_of(result, withdrawn)))
    return [printable(words.text["not_traceable"].format(why=gaps))] if gaps else []


def conditions_of(result: Result, words: Words) -> list[str]:
    equation = [printable(words.text["shows"].format(equation=result.shows))] if result.shows else []
    return _sensor(result, words) + equation + _null_or_load(result, words)


def _sensor(result: Result, words: Words) -> list[str]:
    if not result.sensor or result.is_missing:
        return []
    text = words.text
    if is_platinum(result.sensor):
        said = text["rtd"].format(sensor=result.sensor, wires=result.wires or 4)
    elif result.junction is None:
        said = f"{text['thermocouple'].format(sensor=result.sensor)} {text['own_junction']}"
    else:
        junction = text["junction"].format(temperature=words.say(format_si(result.junction, "°C")))
        said = f"{text['thermocouple'].format(sensor=result.sensor)} {junction}"
    return [f"{said} {text['no_sensor']}"]


def _null_or_load(result: Result, words: Words) -> list[str]:
    if result.nulled and result.zero is not None and result.step == "direct-comparison" and result.label != INDICATION:
        return [words.text["own_zero"].format(zero=words.say(format_si(-result.zero, result.unit, 3)))]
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

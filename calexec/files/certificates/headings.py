"""The words of certificates: what a heading, a label or a title says."""

import re
import tomllib
import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

from calexec.files.parsing.units import resolve

LEVELS = ("shown", "setting", "nominal", "applied", "reading", "measured", "actual", "true", "value")
DIFFERENCES = ("error", "deviation", "excess", "correction")  # an excess is surely shown less true
FRACTIONS = ("ac_dc", "in_phase", "quadrature")

_NUMBER = r"(?<![\w.,])\d(?:[\d.,]|['’](?=\d{3})| (?=\d{3}\b))*"
_AMPS = rf"{_NUMBER} ?[nuµμmk]?A\b"
_LEVEL = rf"{_NUMBER} ?[nuµμmkMG]?(?:V|A|[ΩΩ]|[Oo]hms?)\b"
_RANGE = r"(?i:range|(?:mess)?bereich)"
_AC_DC = re.compile(r"(?<![a-z])ac ?[-–/_] ?dc(?![a-z])", re.I)
_WAVEFORM = re.compile(
    r"(?<![^\W\d])([nuµμmk]?[VA])[ _]?(?:\(?((?i:ac|rms|eff)(?: rms)?|~)\)?|\(?((?i:dc)|=|⎓)\)?)(?![^\W\d])"
)
_FREQUENCY = re.compile(rf"{_NUMBER} ?[kKM]?(?i:hz)\b")
_MAINS = re.compile(r"(?i)mains|\bline\b|supply|power|netz|versorgung|\brede\b")
_OF_THE_MAINS = re.compile(r"(?i)\b(?:[45]\d ?[-/–] ?)?[456]\d(?:[.,]\d+)? ?Hz|\d ?V ?\(?AC\b")
_SETTING = re.compile(r"(?i)sampl|abtast|filter|bandw|bandb")  # of an instrument, also given in hertz
_NO_FUNCTION = re.compile(
    r"(?i)\bAC(?:-\d{3,}| (?:mains|line|power|supply|adapter|certificate|measurement standard))|\bfor (?:the )?AC\b"
    r"|\bDC[ -](?:ge)?(?:coupl|koppel)"
)
_SUBJECT = re.compile(
    r"(?i)(\bspecs?\b|spe[cz]ifi[ck]ation|limit|toleran|grenz|temperat|ambient|humid|feuchte|umgebung)"
    r"|uncert(?!\w+ of (?:the )?temp)|unsicher"
)
_PATTERNS = {
    "k": r"\bk(?:[ _]?p)? ?[=≈] ?(\d+(?:[.,]\d+)?)(?!\d| ?%)|\b(\d) ?(?:σ|sigma)",
    "probability": r"(?:\bp ?= ?|[~≈] ?)?(?<!\d)(?<!\d[.,])((?:68|9[059])(?:[.,]\d+)? ?%)(?: ?(?:c\.?l\b\.?|conf\w*))?",
}
_STATES = {
    "before": r"as[ _-]?(?:found|received)|(?:before|pre)[ -]?(?:adj|repair)\w*|vor (?:der |dem )?(?:just|abgl|rep)\w*",
    "after": r"as[ _-]?(?:left|returned)|(?:after|post)[ -]?(?:adj|repair)\w*|nach (?:der |dem )?(?:just|abgl|rep)\w*",
}
_ALIKE = (
    {"shown", "reading", "measured", "actual"},
    {"true", "applied", "value", "actual"},
    {"nominal", "setting"},
    {"error", "deviation"},
    {"number", "some_number"},
    {"date", "some_date"},
)
_SUBTRACTION = re.compile(r"[=(\[] ?\(?([^\W\d][\w .]*?) ?(?:[-−–]|\bminus\b|\bless\b) ?([^\W\d][\w ]*)[)\]]?")
_DUE = re.compile(r"re ?[ck]alib|\bdue\b|next cal|nachste|valid (until|to|through)|gultig bis|fallig|expir")
_OF_THE_SIGNAL = r"\bac ?(?:v|i|volt\w*|current)\b|wechsel|calibrated at|measured at|(?:gemessen|kalibriert) bei"
_RATED = re.compile(r"(?i)\b(?:rated|max(?:imum|imaler?)?\b|nenn(?=strom))\.? ?(?:current|strom)")
_FILLS_A_TITLE = re.compile("(?i)[ad]c|direct|alternating|in|at|bei|all|alle|values|werte|angaben|units?|einheit")
_FUNCTIONS = {
    "V": "voltage|volts|(?:gleich|wechsel)?spannung|[ad]cv",
    "A": "current|(?:gleich|wechsel)?strom(?:stärke)?|[ad]c[ia]",
    "Ω": "resistance|(?:gleichstrom)?widerstand",
    "F": "capacitance|kapazität",
}
_SENSOR = re.compile(
    r"(?i:\b(?:type?|tc|thermocouple|thermoelement))[ :-]+([KJTENRSB])\b|\b([KJTENRSB])[ -](?i:type?\b|thermo)"
    r"|\b((?i:pt)) ?(\d{2,4})\b"
)
_OTHER_SENSOR = re.compile(r"(?i:\b(?:ni|cu) ?\d{2,4}\b)|\b(?i:type?) [ACDGLUMP]\b|(?i:pt).*(?:\b39\d\d?\b|0[.,]0039)")
_SIDES = {"measure": r"\b(?:measure|measuring|input|messen|eingang)\b", "source": r"sourc|simul|output|ausgang|geben"}
UNKNOWN_SENSOR = "?"
_POWER = r"(?:[x×·*] ?)?(?:10\^?|1?[eE])-0?"
_PREFIXES = {"3": "m", "6": "µ", "9": "n"}
_POWERS = {"2": "%", "3": "‰", "6": "ppm", "9": "ppb"}


class Heading(NamedTuple):
    text: str
    name: str  # its words, without unit and conditions
    meaning: str  # empty if it is not known
    unit: str
    conditions: Mapping[str, str]
    mapped: str = ""  # the key of the bench's `columns` that gave the meaning


def folded(text: str) -> str:
    """Words in lower case, without accents and punctuation."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", plain))


@cache
def _vocabulary(section: str) -> dict[frozenset[str], str]:
    words = tomllib.loads(files(__package__).joinpath("headings.toml").read_text(encoding="utf-8"))[section]
    return {frozenset(folded(name).split()): key for key, names in words.items() for name in names.split(",")}


def _look_up(section: str, name: str) -> str:
    known, words = _vocabulary(section), frozenset(name.split())
    classes = {word: _vocabulary("words").get(frozenset([word])) for word in words}
    if found := known.get(words) or known.get(frozenset(word for word in words if classes[word] != "filler")):
        return found
    if (found := known.get(frozenset(word for word in words if classes[word] not in ("filler", "quantity")))) in LEVELS:
        return found or ""
    return "ignore" if section == "columns" and "unneeded" in classes.values() else ""


def _in_each_language(section: str, text: str) -> str:
    """Such as `Messwert / Measured value`."""
    parts = [_look_up(section, folded(part)) for part in re.split(r"[/(\[\n]", text) if folded(part)]
    same = parts and all(parts) and (len(set(parts)) == 1 or any(set(parts) <= alike for alike in _ALIKE))
    return _look_up(section, folded(text)) or (parts[0] if same else "")


def label(text: str) -> str:
    """Which fact about the whole certificate follows this label."""
    return _in_each_language("labels", text[:200])


def is_unit(text: str) -> bool:
    try:
        resolve(without_waveform(text)[0].replace("μ", "µ").replace("Ω", "Ω"), other_units=False)
    except ValueError:
        return False
    return bool(text)


def is_usual_k(text: str) -> bool:
    return bool(re.fullmatch(r"2([.,]0*)?", text))


def without_waveform(text: str) -> tuple[str, dict[str, str]]:
    """`10 mAAC` is `10 mA`, and AC."""
    found = _WAVEFORM.search(text)
    return _WAVEFORM.sub(r"\1", text), {"frequency": "AC" if found[2] else "DC"} if found else {}


def without_frequency(text: str) -> tuple[str, dict[str, str]]:
    """`10 V @ 1 kHz` is `10 V`, and that frequency."""
    text, conditions = without_waveform(text)
    if found := re.search(rf"(?:[ ,;/@(]|\b(?:at|bei)\b)+({_FREQUENCY.pattern})\)?", text):
        return text.replace(found[0], " ").strip(), {"frequency": found[1]}
    return text, conditions


def _take(patterns: Mapping[str, str], text: str) -> tuple[str, dict[str, str]]:
    found = {}
    for key, pattern in patterns.items():
        if match := re.search(pattern, text, re.I):
            found[key], text = match[match.lastindex or 0], text.replace(match[0], " ")
    return text, found


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    """Such as `value / V`, `Reading (mVAC)`, `U (ppm, k = 2)` or `Error as left in % of range`."""
    rest = re.sub(r"\bU_?(95|99)\b(?: ?%)?", r"U \1 %", text[:200].replace("Μ", "µ"))
    rest = re.sub("(?i)ac_dc", "acdc difference", rest)
    rest, conditions = _take(_PATTERNS, _AC_DC.sub("acdc", rest))
    rest, states = _take(_STATES, rest)
    rest, terms = _without_subtraction(rest)
    conditions |= terms
    rest, frequency = without_frequency(rest)
    conditions |= conditions_in(" ".join(re.findall(r"\b[AD]C[VI]?\b", rest))) | frequency
    conditions |= {"state": next(iter(states))} if states else {}
    rest, more = _take({"current": rf"(?:@|\bat|\bbei) ?({_AMPS})"}, re.sub(r"\b[AD]C[VI]?\b", " ", rest))
    rest, unit = _without_unit(rest)
    name, meaning = folded(rest), _in_each_language("columns", rest)
    if not name and states:
        meaning = "measured"
    elif name == "acdc":
        meaning = "ac_dc" if unit else "function"
    elif meaning == "standard":
        meaning, conditions = "U", {"k": "1"} | conditions
    elif re.search("[Δ∆]", rest) and meaning not in ("", "ignore"):
        meaning = "deviation"
    if not unit and re.search(r"\brel", name):
        unit = "V/V"
    return Heading(" ".join(text.split()), name, meaning, unit, conditions | more)


def _without_subtraction(text: str) -> tuple[str, dict[str, str]]:
    """`Error (Reading − Applied)` says which way its sign runs."""
    if found := _SUBTRACTION.search(text):
        terms = [_look_up("columns", folded(term)) for term in found.groups()]
        if all(term in LEVELS for term in terms):
            return text.replace(found[0], " "), {"subtraction": " ".join(terms)}
    return text, {}


def _without_unit(text: str) -> tuple[str, str]:
    text = text.replace("⁻", "-").translate(str.maketrans("²³⁶⁹−", "2369-"))
    text = re.sub(rf"{_POWER}([369]) ?(?=(?:[VAΩΩ]|Ohm|Hz)\b(?!/))", lambda power: f" {_PREFIXES[power[1]]}", text)
    text = re.sub(rf"{_POWER}([2369])\b", lambda power: f" {_POWERS[power[1]]} ", text)
    text = re.sub(r"±|\+/-|(?:/ ?|\()1\)?$|[(\[]-[)\]]", " ", text)
    text, basis = _take({"range": r"(?<=[%m]) ?(?:of |vom |v\. ?)?(?:range|full.scale|fs|(?:mess)?bereich)\b"}, text)
    text = re.sub(
        r"(?i)(?<=[%m]) (?:of|vom|v\.) ?(?:reading|rdg|output|setting|value|nominal|mw|messwert|[vair])\b", "", text
    )
    for token in reversed(list(re.finditer(r"[^\s()\[\],;]+", text))):
        before = folded(text[: token.start()])
        for unit in (token[0] if before or token[0] in ("%", "ppm") else "", token[0].partition("/")[2]):
            if is_unit(unit) and unit not in ("min", "a"):
                rest = text[: token.end() - len(unit)] + text[token.end() :]
                # A second unit must not pass as punctuation.
                rest = re.sub("‰" if unit == "%" else "[%‰]", " per cent ", rest)
                return re.sub(r"\bin\W*$", "", rest), unit + (" of range" if basis else "")
    return text, ""


@lru_cache(maxsize=4096)
def _conditions_in(text: str) -> dict[str, str]:
    found: dict[str, str] = {}
    words = folded(text)
    if _AC_DC.search(text) and re.search("dif+eren|transfer", words):
        found["ac_dc"] = "yes"
    signal = _OF_THE_MAINS.sub(" ", text) if _MAINS.search(text) and not re.search(_OF_THE_SIGNAL, words) else text
    plain = folded(_NO_FUNCTION.sub(" ", _AC_DC.sub(" ", signal)))
    ac = re.search(r"\b(?:[mk]?[vai]?ac|ac[via]|wechsel\w+|alternating|alternada)\b", plain)
    dc = re.search(r"\b(?:[mk]?[vai]?dc|dc[viar]|gleich(?:sp|str)\w+|direct (?:cur|volt)\w+|continua)\b", plain)
    if bool(ac) != bool(dc):
        found["frequency"] = "AC" if ac else "DC"
    frequencies = [
        x for part in re.split(";|, ", signal) if not _SETTING.search(part) for x in _FREQUENCY.findall(part)
    ]
    if len(frequencies) == 1 and not dc and (ac or re.search(r"^\W*\d|@|\b(?:at|bei|f|freq\w*)\b", text.lower())):
        found["frequency"] = frequencies[0]
    elif frequencies:
        found["doubt"] = f"'{text[:80]}'"
    if match := re.search(rf"({_LEVEL})[ -]?{_RANGE}|{_RANGE}\W+({_LEVEL})", text):
        found["range"] = match[1] or match[2]
    before = r"@|\bI ?=|(?i:\b(?:at|bei|with|mit)|current(?: of)?|strom(?: von)?|resistance|widerstand)"
    if match := re.search(rf"(?:{before})\W*({_AMPS})", _RATED.sub(" rated", text)):
        found["current"] = match[1]
    if match := re.search(r"\b(2|4|two|four|zwei|vier) ?(?:w|wire|leiter\w*|draht\w*)\b", words):
        found["wires"] = "2" if match[1] in ("2", "two", "zwei") else "4"
    found |= _of_a_sensor(text, words)
    units = [unit for unit in re.findall(r"(?:[(\[]| in | / )([^\s,;)\]]+)", text) if is_unit(unit)]
    last = re.search(r"(?:[(\[]| in | / )(\S+?)[)\]]?$", text)
    if last and is_unit(last[1]) and len(units) < 2:  # and not `in V, uncertainty in µV`
        found["unit"] = last[1]
    if re.search(r"error|deviation|abweichung|fehler", words):
        found |= _without_subtraction(text)[1]
    if len(states := _take(_STATES, text)[1]) == 1:
        found["state"] = next(iter(states))
    return found | _coverage(text)


def _of_a_sensor(text: str, words: str) -> dict[str, str]:
    """Each title that names one also ends what the last said of side and junction."""
    sensors = {"".join(each).upper().replace("PT", "Pt") for each in _SENSOR.findall(text)}
    if not (sensors or _OTHER_SENSOR.search(text)):
        return {}
    other_junction = re.search(r"junction|vergleichsstelle|\bcjc\b", words) and not re.search(r"\bintern", words)
    is_known = len(sensors) == 1 and not (_OTHER_SENSOR.search(text) or other_junction)
    sides = [side for side, pattern in _SIDES.items() if re.search(pattern, words)]
    return {"sensor": sensors.pop() if is_known else UNKNOWN_SENSOR, "side": sides[0] if len(sides) == 1 else ""}


def _coverage(text: str) -> dict[str, str]:
    """A specification and a temperature have a k too, so a sentence that begins with those does not count."""
    sentences = re.split(r"\. (?=[A-Z])|; |, (?:and|und) ", text)
    text = ". ".join(x for x in sentences if not ((subject := _SUBJECT.search(x)) and subject[1]))
    words = folded(text)
    found = _take(_PATTERNS, re.sub(r"(?i)(coverage factor|erweiterungsfaktor)\W+(?:of |von )?(?=\d)", "k=", text))[1]
    if re.search("standard uncert|standard(mess)?unsicher", words) and not re.search(
        "expand|erweiter|fa[ck]tor", words
    ):
        found.setdefault("k", "1")
    return found if "k" in found or re.search("coverage|confidence|wahrscheinlichkeit|vertrauen", words) else {}


def conditions_in(text: str) -> dict[str, str]:
    """What a title or a remark says of the points: `frequency` (a figure, AC or DC), `range`, `current`, `state`,
    `wires`, `sensor`, `unit`, `k`, `probability`, `ac_dc`, `subtraction`, and as `doubt` a frequency that may be
    theirs."""
    return dict(_conditions_in(" ".join(text[:1000].split())))


def doubt_in(text: str) -> dict[str, str]:
    """Of text that sets no condition: whether it names a frequency all the same."""
    said = conditions_in(text)
    frequency = said.get("frequency", "")
    return {"doubt": f"'{text[:80]}'"} if frequency[:1].isdigit() or ("doubt" in said and frequency != "DC") else {}


def has_other_figures(text: str, conditions: Mapping[str, str]) -> bool:
    used = " ".join(value for key, value in conditions.items() if key != "doubt")
    return not set(re.findall(r"\d+", text)) <= set(re.findall(r"\d+", used))


def within(outer: Mapping[str, str], inner: Mapping[str, str]) -> dict[str, str]:
    """The inner conditions hold. A bare AC leaves an outer frequency as it is."""
    both = {**outer, **inner}
    if inner.get("frequency") == "AC" and outer.get("frequency", "DC") != "DC":
        both["frequency"] = outer["frequency"]
    return both


def names_a_function(text: str) -> bool:
    pattern = r"volt|current|resist|ohm|spannung|strom|widerstand|frequen|capacit|kapazit|thermoc|thermoel"
    pattern += r"|\brtd\b|\b[ad]c[via]\b|\b[vai][ad]c\b"
    return bool(re.search(pattern, folded(text)))


def unit_in_title(text: str) -> str:
    """That of the levels below it, if the title is no more than a function or a unit, or both."""
    rest = _FREQUENCY.sub("", re.sub(r"(?i)\b[24][- ]?(?:w|wire|leiter)\b", "", text))
    words = [word for word in re.findall(r"[^\s()\[\],;:/@-]+", rest) if not _FILLS_A_TITLE.fullmatch(word)]
    units = [word for word in words if is_unit(word)]
    named = [unit for word in words for unit, name in _FUNCTIONS.items() if re.fullmatch(name, word, re.I)]
    return (units or named or [""])[0] if len(units) < 2 and len(named) < 2 and len(units + named) == len(words) else ""


def speaks_of_the_due_date(text: str) -> bool:
    return bool(_DUE.search(folded(text)))


def is_no_condition(text: str) -> bool:
    """The mains, a filter and a rated current say nothing of the signal."""
    return any(pattern.search(text) for pattern in (_MAINS, _SETTING, _RATED))

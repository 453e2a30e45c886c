"""What the operator may type at a prompt: a command, or a reading as a display shows it."""

import re
from contextlib import suppress
from difflib import get_close_matches

from calexec.errors import Command
from calexec.files.parsing.quantity import parse_reading
from calexec.quantities import QUANTITIES, kind_of

COMMANDS = {
    "back": "take back the last reading, and give it again",
    "retry": "start this point again",
    "accept": "keep a reading or a result that is questioned",
    "skip": "leave this point out, with no number and no verdict",
    "stop": "switch off and end the run; `calexec resume` goes on with it",
    "help": "show this, and how the bench should be",
}
HELP = (
    *(f"{word:7}{meaning}" for word, meaning in COMMANDS.items()),
    "A reason may follow the word, as in: skip the fuse is blown",
    "Type a reading as the display shows it, such as 3.300k or 100.02 mV. OL is an overload, and fails the point.",
)

YES_OR_NO = {"y": True, "yes": True, "j": True, "ja": True, "n": False, "no": False, "nein": False}

_DONE = {"", "ok", "done", "y", "yes", "j", "ja"}
_GO_ON = {"okay", "enter", "go", "go on", "go ahead", "next", "continue", "proceed", "ready", "weiter", "fertig"}
_OBJECTION = re.compile(r"\b(n|no|nope|not|don'?t|wait|halt|hold|abort|cancel|stop|nein|nicht|warte|moment)\b")
_COMMAND = re.compile(rf"({'|'.join(COMMANDS)})(?:[.!]|(\s*[:,;]\s*|\s+)(.*))?", re.IGNORECASE)
_OVERLOAD = re.compile(
    r"[+-]?\.?(?:[o0]\.?l\.?|ovld|overload|open)(?: ?[pnuµmk]?(?:v|a|ω|ohms?|f|hz|s|°?c)?)", re.IGNORECASE
)
_FUNCTION = re.compile(r"(?<=[VvAa]) ?(?:DC|AC|dc|ac|~)$")
_PREFIX_ALONE = re.compile(r".*[\d.,] ?[pnuµμmkKMG]")


def command_in(answer: str, free_text: bool = False) -> Command | None:
    """The command, if it is one. In `free_text` such as "back panel is bent", its reason needs a colon before it."""
    found = _COMMAND.fullmatch("help" if answer == "?" else answer)
    if not found or (free_text and found[3] and ":" not in found[2]):
        return None
    return Command(found[1].lower(), found[3] or None)


def confirms(answer: str, at_keyboard: bool, hazard: bool) -> bool:
    """Whether this line says that what was asked is done. A mistyped `stop` must switch nothing on.

    A pipe cannot be asked again, so it may also confirm with a reading that it had ready, or with a word of its own.
    """
    text = answer.lower().rstrip(".!") or answer
    first_word = text.partition(" ")[0]
    if _OBJECTION.search(text) or get_close_matches(first_word, COMMANDS, cutoff=0.75):
        return False
    if text in _DONE or (first_word in _DONE and not hazard):
        return True
    if at_keyboard:
        return False
    return not hazard or text in _GO_ON or _is_reading(answer)


def _is_reading(answer: str) -> bool:
    for unit in QUANTITIES:
        with suppress(ValueError):
            number_in(answer, unit)
            return True
    return False


def is_overload(answer: str) -> bool:
    return bool(_OVERLOAD.fullmatch(answer))


def is_bare(answer: str) -> bool:
    """Whether it has neither a prefix, a unit nor an exponent."""
    return not any(map(str.isalpha, answer))


def number_in(answer: str, unit: str) -> float:
    """The reading in SI units, also of 3.300k or 10.002 mVDC."""
    if unit == "%":  # a unit of its own on a display, and no ratio
        return parse_reading(answer.strip().removesuffix("%"), "")
    if unit in ("°C", "°F"):  # few keyboards have the sign for degrees
        answer = re.sub(rf"(?i)(?<=[\d.,]) ?(?:°|deg ?)?{unit[1]}$", f" {unit}", answer)
    elif kind_of(unit).takes_prefix:
        answer = answer + unit if _PREFIX_ALONE.fullmatch(answer) else _FUNCTION.sub("", answer)
    return parse_reading(answer, unit)

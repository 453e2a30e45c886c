"""What the operator may type at a prompt: a command, or a reading as a display shows it."""

import re

from calexec.errors import Command
from calexec.files.parsing.quantity import parse_reading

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

_COMMAND = re.compile(rf"({'|'.join(COMMANDS)})(?:[.!]|(\s*[:,;]\s*|\s+)(.*))?", re.IGNORECASE)
_OVERLOAD = re.compile(r"[+-]?\.?(?:[o0]\.?l\.?|ovld|overload)(?: ?[pnuµmk]?(?:v|a|ω|ohms?)?)", re.IGNORECASE)
_FUNCTION = re.compile(r"(?<=[VvAa]) ?(?:DC|AC|dc|ac|~)$")
_PREFIX_ALONE = re.compile(r".*[\d.,] ?[pnuµμmkKMG]")


def command_in(answer: str, free_text: bool = False) -> Command | None:
    """Where any words are an answer, such as "back panel is bent", a reason needs a colon before it."""
    found = _COMMAND.fullmatch("help" if answer == "?" else answer)
    if not found or (free_text and found[3] and ":" not in found[2]):
        return None
    return Command(found[1].lower(), found[3] or None)


def is_overload(answer: str) -> bool:
    return bool(_OVERLOAD.fullmatch(answer))


def is_bare(answer: str) -> bool:
    """With neither a prefix, a unit nor an exponent."""
    return not any(map(str.isalpha, answer))


def number_in(answer: str, unit: str) -> float:
    """Also 3.300k and 10.002 mVDC."""
    if unit in ("V", "A", "Ω"):
        answer = answer + unit if _PREFIX_ALONE.fullmatch(answer) else _FUNCTION.sub("", answer)
    return parse_reading(answer, unit)

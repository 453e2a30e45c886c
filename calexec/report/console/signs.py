"""Plain words for the signs that a code page lacks, as when Windows redirects output to a file."""

import codecs

PLAIN_SIGNS = str.maketrans(
    {"Ω": "ohm", "µ": "u", "−": "-", "ν": "nu", "∞": "inf", "≤": "<=", "≥": ">=", "±": "+/-", "√": "sqrt"}
)
PLAINLY = "calexec-plain"  # for the `errors` of an encoding


def _plainly(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text = error.object[error.start : error.end].translate(PLAIN_SIGNS)
    return text.encode("ascii", "backslashreplace").decode(), error.end


codecs.register_error(PLAINLY, _plainly)

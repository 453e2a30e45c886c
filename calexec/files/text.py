"""Bytes to text, whichever editor saved them."""

import codecs
import re

from calexec.files.errors import InputError, Problem
from calexec.files.quantity import SPACES

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060\u00ad"


def decode(data: bytes, name: str) -> str:
    """The text, with plain line ends and plain spaces."""
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and 0 in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
            break
        except UnicodeDecodeError:
            continue
    else:
        raise InputError(Problem(name, None, "This is not text in a known encoding. Save it as plain text, in UTF-8."))
    text = re.sub("\r\r?\n|[\r\x85\u2028\u2029]", "\n", text.rstrip("\x1a"))
    text = re.sub(f"[{_INVISIBLE}]", "", re.sub(f"[{SPACES[1:]}]", " ", text))
    if control := re.search("[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]", text):
        message = f"This is not plain text: it holds the character U+{ord(control[0]):04X}. Save it as text, in UTF-8."
        raise InputError(Problem(name, text.count("\n", 0, control.start()) + 1, message))
    return text

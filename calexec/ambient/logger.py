"""Gets readings from the bench's ambient logger: from its file, or from a command."""

import json
import re
from datetime import datetime
from pathlib import Path

from calexec.ambient.logger_table import celsius, read_table, relative_humidity
from calexec.files.errors import InputError
from calexec.files.models.ambient import AmbientLogger
from calexec.files.parsing.text import decode
from calexec.record.run import AmbientReading
from calexec.safety.commands import CommandFailed, call

_PATIENCE = 10.0  # seconds, for the command
_END = 2**17  # bytes, from each end of a file that may have grown for years
_PLAIN = re.compile(r"([+-]?\d+(?:[.,]\d+)? ?(?:°? ?[CFK])?)(?:[ \t;,]+(\d+(?:[.,]\d+)? ?(?:% ?(?:RH)?)?))?", re.I)


class LoggerFault(Exception):
    """It gave nothing that can be used."""


class LoggerAbsent(LoggerFault):
    """Its file or its program is not on this computer, or does not work here."""


def read_logger(logger: AmbientLogger, folder: Path, now: datetime) -> list[AmbientReading]:
    """At least one reading, oldest first. `folder` is the bench's."""
    where = "the logger's command"
    try:
        if logger.file:
            where = str(path := folder / logger.file)
            if "*" in path.name:
                *earlier, path = sorted(path.parent.glob(path.name), key=lambda each: each.stat().st_mtime) or [path]
                if earlier and _both_ends(path).count(b"\n") < 2:
                    path = earlier[-1]  # the new day's file has no more than its header yet
            return read_table(_text(_both_ends(path), where := str(path)), logger, now)
        program, *arguments = logger.command
        program = str(folder / program) if (folder / program).is_file() else program
        return _printed(_text(call([program, *arguments], _PATIENCE, folder), where).strip(), logger, now)
    except CommandFailed as error:
        raise LoggerAbsent(f"{where} {str(error).rstrip('.')}") from None
    except OSError as error:
        raise LoggerAbsent(f"{where} cannot be read: {error.strerror}. Check `file`, and the logger") from None
    except ValueError as error:
        raise LoggerFault(f"{where}: {str(error).rstrip('.')}") from None


def _text(data: bytes, name: str) -> str:
    """A power cut leaves stray bytes in a logger's file. They spoil their own row, and no other."""
    try:
        return decode(data, name)
    except InputError:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
        return re.sub(r"[^\t\n -~\xa0-\ufffd]", "?", re.sub(r"\r\n?", "\n", text)).replace("\ufffd", "?")


def _both_ends(path: Path) -> bytes:
    """Whole lines, as the newest may be the first or the last."""
    with path.open("rb") as file:
        head = file.read(2 * _END)
        if (size := file.seek(0, 2)) <= 2 * _END:
            return head
        file.seek((size - _END) // 2 * 2)
        tail = file.read()
    line_end = next((end for end in (b"\n\0", b"\0\n") if head.find(end) % 2 == 0 <= head.find(end)), b"\n")
    return head[:_END].rpartition(line_end)[0] + line_end + tail.partition(line_end)[2]


def _printed(text: str, logger: AmbientLogger, now: datetime) -> list[AmbientReading]:
    """A temperature and perhaps a humidity, a JSON object, or a table like a file's."""
    if plain := _PLAIN.fullmatch(text):
        return [
            AmbientReading(now, celsius(plain[1].strip()), relative_humidity(plain[2].strip()) if plain[2] else None)
        ]
    if text.startswith("{"):
        fields = json.loads(text)
        text = "\n".join("\t".join(map(str, part)) for part in (fields, fields.values()))
    elif "\n" not in text:
        raise ValueError(f"it printed '{text[:80]}'. Let it print a temperature and a humidity, such as 23.1 °C 45 %")
    return read_table(text + "\n", logger, now)

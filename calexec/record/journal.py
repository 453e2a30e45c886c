"""The journal: one JSON event a line, append-only, each line sealed with a hash of itself and the line before."""

import json
import os
import time
from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path

from calexec.events import Line
from calexec.files.errors import InputError, Problem
from calexec.progress import measured

_SEAL = b',"hash":"'
_SYNCED = frozenset({"started", "resumed", "done", "ended", "stored", "recomputed", "issued", "withdrawn"})
_WITH_THE_NEXT = frozenset({"point", "note", "series"})  # they mean nothing until another event follows
_SYNC_INTERVAL = 1.0
_encode = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode


def _hash(previous: str, body: bytes) -> str:
    return sha256(previous.encode() + body).hexdigest()


class Journal:
    """Reads and appends. `lines` and `seal` describe the chain as far as it has been read or written."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.lines = 0
        self.seal = ""
        self.origin = ""  # the hash of the first line, which tells one run from another
        self.torn = b""  # a last line that a crash cut short
        self._size = 0
        self._file: int | None = None
        self._unwritten = b""
        self._synced = 0.0

    def read(self, *kinds: str) -> Iterator[Line]:
        """Yield each event, or only those of these kinds. Raise InputError at the first line that breaks the chain."""
        wanted = tuple(f'{{"event":"{kind}"'.encode() for kind in kinds) or b""
        with self.path.open("rb") as file:
            for line in measured(file, os.fstat(file.fileno()).st_size, len):
                if not line.endswith(b"\n"):
                    self.torn = line
                    return
                body, _, claimed = line.rstrip(b"\r\n").rpartition(_SEAL)
                seal = _hash(self.seal, body)
                if claimed != seal.encode() + b'"}':
                    message = (
                        "the hash chain breaks here: this line was edited or moved, or one before it was removed. "
                        "Restore the run folder from a backup."
                    )
                    raise InputError(Problem(str(self.path), self.lines + 1, message))
                self._advance(seal, line)
                if body.startswith(wanted):
                    yield json.loads(body + b"}")

    def open(self) -> None:
        """Get ready to append after the last whole line that was read."""
        self._file = os.open(self.path, os.O_WRONLY | os.O_CREAT | os.O_APPEND | getattr(os, "O_BINARY", 0), 0o666)
        os.ftruncate(self._file, self._size)
        self._written = self.lines, self.seal

    def append(self, event: Line) -> None:
        """Hand a reading to the system at once. Sync at each finished point, and otherwise once a second."""
        if self._file is None:
            raise OSError(f"{self.path} can no longer be written")
        body = _encode(event).encode()[:-1]
        seal = _hash(self.seal, body)
        line = b'%b%b%b"}\n' % (body, _SEAL, seal.encode())
        self._advance(seal, line)
        self._unwritten += line
        if event["event"] in _WITH_THE_NEXT:
            return
        try:
            while self._unwritten:
                self._unwritten = self._unwritten[os.write(self._file, self._unwritten) :]
            self._written = self.lines, self.seal
            if event["event"] in _SYNCED or time.monotonic() - self._synced > _SYNC_INTERVAL:
                os.fsync(self._file)
                self._synced = time.monotonic()
        except OSError as error:
            self.lines, self.seal = self._written
            self.close()  # a line added after a torn one would break the chain
            raise OSError(error.errno, error.strerror, str(self.path)) from None

    def close(self) -> None:
        file, self._file = self._file, None
        if file is not None:
            os.close(file)

    def _advance(self, seal: str, line: bytes) -> None:
        self.seal = seal
        self.origin = self.origin or seal
        self.lines += 1
        self._size += len(line)

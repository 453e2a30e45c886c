"""A run folder: copies of the input files, the journal, the bus traffic, the results and the reports."""

import os
import re
import time
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from hashlib import sha256
from itertools import count
from pathlib import Path

from calexec.files.errors import InputError, Problem
from calexec.files.parsing.reader import Source

JOURNAL = "journal.jsonl"
BUS_LOG = "bus.log"
STORED = "results"  # a folder, with one file for each time that results were stored
RESULTS = "results.json"  # the latest of them, for other programs
REPORT = "report.html"
CERTIFICATES = "certificates"  # beside the run folders
ATTACHMENTS = ("logo", "template")  # the inputs that a certificate needs
RESTORE = "Restore the run folder from a backup."
FILE_IN_USE = "it is open in another program, or protected. Close it there, and try again"

Manifest = dict[str, dict[str, str]]  # an input's key: the name of its copy, and its hash


def file_name(text: str) -> str:
    """Keep only what every file system takes."""
    return re.sub(r"[^\w.-]+", "-", text).strip("-.")[-60:] or "run"


def create(runs: Path, name: str, started: datetime) -> Path:
    runs.mkdir(parents=True, exist_ok=True)
    stem = f"{started:%Y%m%d-%H%M%S}-{file_name(name)}"
    for attempt in count(1):
        folder = runs / (stem if attempt == 1 else f"{stem}-{attempt}")
        try:
            folder.mkdir()
        except FileExistsError:
            continue
        break
    return folder


def write(path: Path, data: bytes) -> None:
    """Replace the file whole or not at all."""
    draft = path.parent / f"{path.name}.part"
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        _replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def sync_names(folder: Path) -> None:
    """Make this folder's new files outlast a power cut. Windows cannot open a folder; NTFS logs its changes itself."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _replace(draft: Path, path: Path) -> None:
    """Windows replaces no file that is open. A virus scanner soon lets go of it, and a viewer does not."""
    for pause in (0.05, 0.2, 0.5, None):
        try:
            draft.replace(path)
            return
        except PermissionError as error:
            if pause is None:
                raise PermissionError(error.errno, FILE_IN_USE, str(path)) from None
            time.sleep(pause)


def is_record(folder: Path, path: Path) -> bool:
    """Whether writing here would destroy what the run observed or found."""
    folder, path = folder.resolve(), path.resolve()
    files, folders = (JOURNAL, BUS_LOG, RESULTS), ("inputs", STORED)
    return any(path == folder / name for name in files) or any(path.parent == folder / name for name in folders)


def has_hash(path: Path, digest: str) -> bool:
    return path.is_file() and sha256(path.read_bytes()).hexdigest() == digest


def damaged(path: Path, what: str) -> InputError:
    return InputError(Problem(str(path), None, f"{what}. {RESTORE}"))


def store_inputs(folder: Path, files: Mapping[str, Source]) -> Manifest:
    (folder / "inputs").mkdir()
    manifest = {}
    for number, (key, source) in enumerate(files.items(), 1):
        name = file_name(Path(source.name).name)
        if (folder / "inputs" / name).exists():
            name = f"{number}-{name}"
        write(folder / "inputs" / name, source.data)
        manifest[key] = {"file": f"inputs/{name}", "sha256": sha256(source.data).hexdigest()}
    return manifest


def stored_inputs(folder: Path, manifest: Manifest) -> dict[str, Path]:
    """Where the copies are, having checked that they are as they were stored."""
    paths = {key: folder / entry["file"] for key, entry in manifest.items()}
    problems = [
        Problem(str(path), None, "is missing or was changed after the run began. Restore it from a backup.")
        for key, path in paths.items()
        if not has_hash(path, manifest[key]["sha256"])
    ]
    if problems:
        raise InputError(*problems)
    return paths

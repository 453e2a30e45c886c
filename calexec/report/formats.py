"""The formats of a report. Each renderer is imported when it is asked for."""

from collections.abc import Mapping
from importlib import import_module

from calexec.files.errors import InputError, Problem
from calexec.record.run import Run
from calexec.record.serialise import results_text
from calexec.report.view import View
from calexec.report.words import LANGUAGES

FORMATS: Mapping[str, str] = {
    "html": ".html",
    "pdf": ".pdf",
    "dcc": ".dcc.xml",
    "csv": ".csv",
    "xlsx": ".xlsx",
    "junit": ".junit.xml",
    "json": ".json",
}


def render(run: Run, format: str, language: str | None = None) -> bytes:
    """Certificates are in the laboratory's language, and the other formats in English, unless one is asked for."""
    for option, given, known in (("format", format, FORMATS), ("language", language or "en", LANGUAGES)):
        if given not in known:
            raise InputError(Problem(f"--{option}", None, f"{given!r} is not known. Use one of: {', '.join(known)}."))
    if format == "json":
        return results_text(run).encode()
    if language is None and format in ("pdf", "dcc") and run.laboratory:
        language = run.laboratory.language
    document: bytes = import_module(f"calexec.report.{format}").render(View(run, language or "en"))
    return document

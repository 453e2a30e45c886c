"""The formats of a report. Each renderer is imported when it is asked for."""

from collections.abc import Mapping
from importlib import import_module

from calexec.files.errors import InputError, Problem
from calexec.progress import working
from calexec.record.items import narrowed
from calexec.record.run import Run
from calexec.record.serialise import results_text
from calexec.report.content.view import Edition, View
from calexec.report.content.words import LANGUAGES

FORMATS: Mapping[str, str] = {
    "html": ".html",
    "pdf": ".pdf",
    "dcc": ".dcc.xml",
    "csv": ".csv",
    "xlsx": ".xlsx",
    "junit": ".junit.xml",
    "json": ".json",
}
CERTIFICATES = ("pdf", "dcc")


@working("Making the report")
def render(run: Run, format: str, language: str | None = None, edition: Edition | None = None) -> bytes:
    """A certificate is about the run's main item. For another, narrow the run first."""
    for option, given, known in (("format", format, FORMATS), ("language", language or "en", LANGUAGES)):
        if given not in known:
            raise InputError(Problem(f"--{option}", None, f"{given!r} is not known. Use one of: {', '.join(known)}."))
    if format == "json":
        return results_text(run).encode()
    view = View(narrowed(run), language, edition or Edition()) if format in CERTIFICATES else View(run, language)
    document: bytes = import_module(f"calexec.report.formats.{format}").render(view)
    return document

"""The formats of a report. Each renderer is imported when it is asked for."""

from collections.abc import Mapping
from importlib import import_module

from calexec.files.errors import InputError, Problem
from calexec.progress import working
from calexec.record.items import narrowed
from calexec.record.results_json import results_text
from calexec.record.run import Run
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
def render(
    run: Run, format: str, language: str | None = None, edition: Edition | None = None, whole: bool = False
) -> bytes:
    """A certificate is about the run's main item, unless it is of the `whole` run. For another, narrow the run."""
    for option, given, known in (("format", format, FORMATS), ("language", language or "en", LANGUAGES)):
        if given not in known:
            raise InputError(Problem(f"--{option}", None, f"{given!r} is not known. Use one of: {', '.join(known)}."))
    if format == "json":
        return results_text(run).encode()
    if format in CERTIFICATES:
        view = View(run if whole else narrowed(run), language, edition or Edition())
    else:
        view = View(run, language)
    document: bytes = import_module(f"calexec.report.formats.{format}").render(view)
    return document

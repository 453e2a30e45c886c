"""`calexec init`."""

from datetime import date, timedelta
from pathlib import Path
from typing import Annotated

import typer

# As the templates have them, and in days from today. With these, the examples hold for most of a year.
_DATES = {b"2026-01-15": -30, b"2099-01-15": 335}


def _with_recent_dates(data: bytes) -> bytes:
    for written, days in _DATES.items():
        data = data.replace(written, str(date.today() + timedelta(days)).encode())
    return data


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to make.")]) -> None:
    """Make a starter lab folder that runs at once under --simulate."""
    from calexec.api.schemas import FILES, schema_text
    from calexec.files.bundled import bundled
    from calexec.files.errors import InputError, Problem

    templates = bundled("configs") / "lab"
    files = {path.relative_to(templates): path.read_bytes() for path in sorted(templates.rglob("*")) if path.is_file()}
    files = {name: _with_recent_dates(data) for name, data in files.items()}
    if present := [folder / name for name in files if (folder / name).exists()]:
        raise InputError(
            *(Problem(str(path), None, "This file exists already. Name a new folder.") for path in present)
        )
    files |= {Path("schemas", f"{kind}.json"): schema_text(kind).encode() for kind in FILES}
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    print(f'Made {folder}. Try it:\n\n  cd "{folder}"\n  calexec check procedure.yaml --bench bench.yaml')
    print("  calexec run procedure.yaml --bench bench.yaml --job job.yaml --simulate")

"""`calexec certificate`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class Of(StrEnum):
    source = "source"
    meter = "meter"
    artefact = "artefact"


def certificate(
    name: Annotated[
        str, typer.Argument(metavar="FILE", help="A certificate; with --bench, a part's name.", show_default=False)
    ],
    bench: Annotated[Path | None, typer.Option(metavar="FILE", help="The bench that has the part.")] = None,
    of: Annotated[Of | None, typer.Option(help="What kind of standard it is, where no bench says so.")] = None,
) -> None:
    """Show how a standard's certificate is read, to check it against the paper."""
    from typing import cast

    from calexec.api.loading import load_bench
    from calexec.files.certificates.model import Kind
    from calexec.program.certificates import certificate_in_file, certificate_of_part, depends_on_kind
    from calexec.report.console.standard_certificate import print_certificate

    kind = cast(Kind | None, of and of.value)
    if bench:
        found, sure = certificate_of_part(load_bench(bench), name, kind)
    else:
        found, sure = certificate_in_file(Path(name), kind), kind is not None
    print_certificate(found, kind_is_guessed=not sure and depends_on_kind(found))

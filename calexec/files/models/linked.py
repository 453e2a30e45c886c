"""Certificates and specifications that stand in files of their own."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, GetJsonSchemaHandler, ValidationInfo
from pydantic_core import CoreSchema

from calexec.files.bundled import bundled
from calexec.files.certificates.model import Certificate
from calexec.files.errors import InputError, suggest
from calexec.files.models.specification import OwnFigure, Specification, TemperatureBand
from calexec.files.parsing.place import Place, PlacedDict, placed
from calexec.files.parsing.reader import Origin, Reader
from calexec.files.parsing.types import is_word
from calexec.files.parsing.validation import validate
from calexec.phrase import Phrase

_YAML = (".yaml", ".yml")


def _locate(reference: str, info: ValidationInfo) -> tuple[Reader, Path, str]:
    origin = info.context if isinstance(info.context, Origin) else Origin(Reader(), Path(), "")
    return origin.reader, origin.folder / reference.replace("\\", "/"), f"{origin.key}/{reference}"


@contextmanager
def _blaming_the_link(reader: Reader, key: str) -> Iterator[None]:
    """A file that cannot be read at all is a fault of the line that names it."""
    try:
        yield
    except InputError as error:
        if key in reader.files:
            raise
        raise ValueError(str(error)) from None


def _certificate(given: Any, info: ValidationInfo) -> Any:
    if not (isinstance(given, str) or (isinstance(given, dict) and "file" in given)):
        return given
    keys = {"file": given} if isinstance(given, str) else given
    if not isinstance(keys["file"], str) or "points" in keys:
        raise ValueError("'file' takes the name of one file, which holds all the points.")
    reader, path, key = _locate(keys["file"], info)
    place = getattr(given, "place", Place(str(path)))
    if path.suffix.lower() in _YAML:
        with _blaming_the_link(reader, key):
            data, problems = reader.parse(path, key)
        extra = {name: value for name, value in keys.items() if name != "file"}
        data.update(extra)
        data.place.parts.update({name: place.find(name) for name in extra})
        return validate(Certificate, data, data.place, found=problems)

    from calexec.files.certificates.paper import CertificateLink
    from calexec.files.certificates.reading import CertificateFile, refuse_other_files

    link = validate(CertificateLink, placed(PlacedDict({k: v for k, v in keys.items() if k != "format"}), place), place)
    refuse_other_files(link, place)
    with _blaming_the_link(reader, key):
        content = reader.read(path, key)
    serial, stored = (info.data or {}).get("serial"), reader.stored is not None
    kind = reader.certificate_file or CertificateFile
    return kind(content, reader.name(path, key), link, serial, stored).read_somehow()


def _specification(given: Any, info: ValidationInfo) -> Any:
    if isinstance(given, dict) and list(given) == ["file"]:
        given = given["file"]
    if not isinstance(given, str):
        return given
    if is_word(given, "instrument"):
        band = TemperatureBand.model_construct(within=5.0)  # as for the tables of the calibrators that can be asked
        return OwnFigure(
            title=Phrase("The calibrator's own figures (UNCERT?)"), source="UNCERT?", temperature=band, rows=()
        )
    reader, path, key = _locate(given, info)
    if path.suffix.lower() not in _YAML:
        folder = bundled("configs") / "specifications"
        path = folder / f"{given}.yaml"
        if reader.stored is None and given not in (names := sorted(file.stem for file in folder.glob("*.yaml"))):
            cure = suggest(given, names) or f" Name a .yaml file, or one of {', '.join(names)}, or write `instrument`."
            raise ValueError(f"'{given}' is not a bundled specification.{cure}")
    with _blaming_the_link(reader, key):
        return reader.load(path, Specification, key)


def _table(given: Any, info: ValidationInfo) -> Any:
    """Only read here: its keys are the drivers' matter."""
    if given is None or isinstance(given, dict):
        return given
    if not isinstance(given, str) or Path(given).suffix.lower() not in _YAML:
        raise ValueError("it takes the name of a .yaml file.")
    reader, path, key = _locate(given, info)
    with _blaming_the_link(reader, key):
        data, problems = reader.parse(path, key)
    if problems:
        raise InputError(*problems)
    return data


class _OrLink:
    """Tells editors that a link may stand in place of the mapping."""

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        with_file = {"type": "object", "properties": {"file": {"type": "string"}}, "required": ["file"]}
        return {"anyOf": [{"type": "string"}, handler(schema), with_file]}


LinkedTable = Annotated[Any, BeforeValidator(_table, json_schema_input_type=str | dict[str, Any])]
LinkedCertificate = Annotated[Certificate, BeforeValidator(_certificate), _OrLink()]
LinkedSpecification = Annotated[Specification, BeforeValidator(_specification), _OrLink()]

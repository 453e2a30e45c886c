"""Reads files into models, and keeps what it read so that a run can be recomputed from copies."""

import logging
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import BaseModel, GetJsonSchemaHandler, ValidationInfo
from pydantic_core import CoreSchema, core_schema

from calexec.files.bundled import bundled
from calexec.files.errors import InputError, Problem, printable, suggest
from calexec.files.parsing.model import Model, keys_of, place_of
from calexec.files.parsing.place import Place, PlacedDict, placed
from calexec.files.parsing.slips import likely_slips
from calexec.files.parsing.text import decode
from calexec.files.parsing.validation import M, validate
from calexec.files.parsing.yaml_file import parse_yaml

MAX_BYTES = 5_000_000


@dataclass(frozen=True)
class Source:
    """A file as it was read. `name` has no folder."""

    name: str
    data: bytes


class Reader:
    """With `stored`, every file comes from the copy that its key names, and no original is touched."""

    def __init__(self, stored: Mapping[str, Path] | None = None, certificate_file: type[Any] | None = None) -> None:
        self.stored = stored
        self.certificate_file = certificate_file  # reads a certificate's table or DCC, in place of the usual class
        self.files: dict[str, Source] = {}
        self.refused: dict[str, PlacedDict] = {}  # what was YAML, but not right

    def load(self, path: Path | str, model: type[M], key: str | None = None) -> M:
        """Read a YAML file, and the files that it names."""
        path = Path(path)
        key = key or path.name
        data, problems = self.parse(path, key, getattr(model, "may_have_blanks", False))
        try:
            return validate(model, data, data.place, Origin(self, path.parent, key), problems)
        except InputError:
            self.refused[key] = data
            raise

    def parse(self, path: Path, key: str, blanks: bool = False) -> tuple[PlacedDict, list[Problem]]:
        name = self.name(path, key)
        text = decode(self.read(path, key), name, self.stored is not None)
        is_bundled = Path(name).is_relative_to(bundled("configs"))
        data, problems = parse_yaml(text, name, blanks, is_bundled)
        if not isinstance(data, PlacedDict):
            cause = "The file is empty." if data is None else "This is not a calexec file."
            raise InputError(*problems, Problem(name, 1, f"{cause} It needs lines of the form 'key: value'."))
        if self.stored is None and not is_bundled:
            for doubt in likely_slips(data):
                logging.getLogger("calexec").warning(printable(str(doubt)))
        return data, problems

    def read(self, path: Path | str, key: str) -> bytes:
        """Read any file, and record it under `key`."""
        if self.stored is not None and key not in self.stored:
            raise InputError(Problem(str(path), None, "The run folder has no copy of this file."))
        actual = Path(self.name(path, key))
        try:
            if not actual.is_file():
                raise InputError(Problem(str(actual), None, _why_no_file(actual)))
            with actual.open("rb") as file:
                data = file.read(MAX_BYTES + 1)
        except OSError as error:
            raise InputError(Problem(str(actual), None, f"The file cannot be read: {error.strerror}.")) from None
        if len(data) > MAX_BYTES:
            raise InputError(Problem(str(actual), None, f"The file is larger than {MAX_BYTES / 1e6:g} MB. Split it."))
        self.files[key] = Source(Path(path).name, data)
        return data

    def name(self, path: Path | str, key: str) -> str:
        """The file that is really read."""
        return str((self.stored or {}).get(key, path))


def _why_no_file(path: Path) -> str:
    if path.exists():
        return "This is a folder or a device. Name a file."
    neighbours = [entry.name for entry in path.parent.iterdir()] if path.parent.is_dir() else []
    return f"There is no such file.{suggest(path.name, neighbours)}"


@dataclass(frozen=True)
class Origin:
    """The file being validated, against which the names of linked files are resolved."""

    reader: Reader
    folder: Path
    key: str


def check(model: type[BaseModel], data: Mapping[str, Any], owner: Model, *keys: Hashable) -> list[Problem]:
    """What a plain pydantic class finds wrong with free-form `data`, which stands at `keys` within `owner`."""
    try:
        validate(model, dict(data), place_of(owner).find(*keys))
    except InputError as error:
        return list(error.problems)
    return []


def tagged(key: str, classes: Callable[[], Mapping[str, type[Model]]]) -> Any:
    """For `Annotated`: the value of `key` picks the class. `classes` is called late, so plug-ins can add theirs."""
    return _Tagged(key, classes)


@dataclass(eq=False)
class _Tagged:
    key: str
    classes: Callable[[], Mapping[str, type[Model]]]
    describing: bool = False

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.with_info_plain_validator_function(self._pick)

    def _pick(self, data: Any, info: ValidationInfo) -> Model:
        if isinstance(data, Model):
            return data
        classes = self.classes()
        if not isinstance(data, dict):
            hint = suggest(f"{self.key}: {data}", [f"{self.key}: {name}" for name in classes]) if data else ""
            raise ValueError(f"each entry takes keys with values, beginning with '{self.key}:'.{hint}")
        place = getattr(data, "place", Place(f"<{self.key}>"))
        tag = data.get(self.key)
        if not isinstance(tag, str) or tag not in classes:
            cause = f"{self.key}: '{tag}' is not known." if tag else f"'{self.key}' is missing."
            cure = suggest(str(tag or ""), classes) or f" It takes one of {', '.join(classes)}."
            raise InputError(place.find(self.key).problem(cause + cure))
        if self.key not in keys_of(classes[tag]):
            data = placed(PlacedDict({name: value for name, value in data.items() if name != self.key}), place)
        return classes[tag].model_validate(data, context=info.context)

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        classes = self.classes()
        shown: dict[str, Any] = {
            "type": "object",
            "required": [self.key],
            "properties": {self.key: {"enum": [*classes]}},
        }
        if self.describing:  # a step within a step
            return shown
        self.describing = True
        try:
            shown["allOf"] = [self._case(tag, model, handler) for tag, model in classes.items()]
        finally:
            self.describing = False
        return shown

    def _case(self, tag: str, model: type[Model], handler: GetJsonSchemaHandler) -> dict[str, Any]:
        model.model_rebuild()
        case = handler.generate_json_schema.generate_inner(model.__pydantic_core_schema__)  # type: ignore[attr-defined]
        handler.resolve_ref_schema(case).setdefault("properties", {}).setdefault(self.key, {"const": tag})
        return {"if": {"properties": {self.key: {"const": tag}}}, "then": case}

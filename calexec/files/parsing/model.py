"""The base of everything that is read from a file."""

from collections.abc import Hashable, Iterable
from copy import copy
from functools import cache
from itertools import pairwise
from typing import Any, Literal, Self, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ModelWrapValidatorHandler, PrivateAttr, model_validator

from calexec.files.errors import InputError, Problem
from calexec.files.parsing.place import Place
from calexec.files.parsing.types import Count, is_word

Conflict = tuple[str, *tuple[Hashable, ...]]  # a message, and the keys that lead to its line

FORMAT = 1
_NOWHERE = Place("")


class Model(BaseModel):
    """Checked, unchangeable, and aware of the lines that it came from."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    _place: Place = PrivateAttr(default_factory=lambda: _NOWHERE)

    def problem(self, message: str, *keys: Hashable) -> Problem:
        """A problem at the line of this path of keys and list positions, or as near to it as was typed."""
        return place_of(self).find(*keys).problem(message)

    def conflicts(self) -> Iterable[Conflict]:
        """What is wrong between keys that are each right alone. Any conflict refuses the model."""
        return ()

    @model_validator(mode="wrap")
    @classmethod
    def _remember_place(cls, data: Any, build: ModelWrapValidatorHandler[Self]) -> Self:
        # Pydantic runs this outside all "before" validators and inside a subclass's "after" validators.
        place, data = getattr(data, "place", None), with_keywords_spelt(cls, data)
        if not isinstance(place, Place):
            return build(data)
        try:
            model = build(data)
        except ValueError:
            place.known_keys = keys_of(cls)
            raise
        model._place = place
        for name, part in model.__dict__.items():
            if isinstance(part, Model) and not part._place.file:  # a default, which may be shared
                model.__dict__[name] = part = part.model_copy()
                part._place = place.parts.get(name) or Place(place.file, place.line)
        return model

    @model_validator(mode="after")
    def _refuse_faults(self) -> Self:
        if problems := [self.problem(*conflict) for conflict in self.conflicts()]:
            raise InputError(*problems)
        return self


class FileModel(Model):
    """A whole file."""

    format: Count = FORMAT
    """The version of the file format."""

    @model_validator(mode="before")
    @classmethod
    def _refuse_newer(cls, data: Any) -> Any:
        # Alone and first: a newer file's unknown keys are not its author's mistakes.
        version = str(data.get("format")) if isinstance(data, dict) else ""
        if version.isdecimal() and int(version) > FORMAT:
            place = getattr(data, "place", Place(f"<{cls.__name__}>")).find("format")
            raise InputError(place.problem(f"This calexec reads format {FORMAT}, not {version}. Upgrade calexec."))
        return data


def with_keywords_spelt(model: type[BaseModel], data: Any) -> Any:
    """`kind: Shunt` is `kind: shunt`."""
    if isinstance(data, dict):
        for key, word in _keywords(model):
            if is_word(data.get(key), word) and data[key] != word:
                data = copy(data)
                data[key] = word
    return data


@cache
def _keywords(model: type[BaseModel]) -> list[tuple[str, str]]:
    """Each key that takes one of a few words, with each of them."""
    return [
        (field.alias or name, word)
        for name, field in model.model_fields.items()
        for kind in (field.annotation, *get_args(field.annotation))
        if get_origin(kind) is Literal
        for word in get_args(kind)
        if isinstance(word, str)
    ]


def place_of(model: Model) -> Place:
    return model._place if model._place.file else Place(f"<{type(model).__name__}>")


def keys_of(model: type[BaseModel]) -> tuple[str, ...]:
    return tuple(field.alias or name for name, field in model.model_fields.items())


def describe(model: type[BaseModel]) -> dict[str, str]:
    """Each field's docstring. This parses source code, so it is for schemas and manuals, not for every start."""
    import ast
    import inspect
    import textwrap

    docs = {name: field.description for name, field in model.model_fields.items() if field.description}
    for base in reversed(model.__mro__[: model.__mro__.index(BaseModel)]):
        try:
            definition = ast.parse(textwrap.dedent(inspect.getsource(base))).body[0]
        except (OSError, TypeError):  # a plug-in without its source
            continue
        for pair in pairwise(getattr(definition, "body", [])):
            match pair:
                case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(doc))):
                    docs[name] = " ".join(doc.split())
    return {name: docs[name] for name in model.model_fields if name in docs}

"""The record's types as JSON, and back. Reading checks no value, so no later rule can refuse what was stored."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import is_dataclass
from datetime import date, datetime
from functools import cache
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, TypeVar, Union, get_args, get_origin, get_type_hints

from pydantic import BaseModel

from calexec.phrase import Phrase, decode, encode

T = TypeVar("T")
Decoder = Callable[[Any], Any]

_AS_THEY_ARE = frozenset((str, float, int, bool, NoneType))


def to_json(value: Any) -> Any:
    """A phrase becomes a list of its key and its arguments. A mapping becomes pairs, since a key may be a phrase."""
    if type(value) in _AS_THEY_ARE:
        return value
    if isinstance(value, Phrase):
        return encode(value)
    if isinstance(value, tuple | list):
        return [to_json(each) for each in value]
    if is_dataclass(value):
        return {name: to_json(getattr(value, name)) for name in value.__dataclass_fields__}
    if isinstance(value, BaseModel):
        return {name: to_json(each) for name, each in value if name in value.model_fields_set}
    if isinstance(value, Mapping):
        return [to_json(pair) for pair in value.items()]
    if isinstance(value, date):
        return value.isoformat()
    return str(value) if isinstance(value, Path) else float(value)


def from_json(kind: type[T], data: Any, phrases: bool = True) -> T:
    """Without `phrases`, all text is a plain `str`, which no report can translate."""
    value: T = _decoder(kind, phrases)(data)  # type: ignore[arg-type]
    return value


@cache
def _decoder(kind: Any, phrases: bool) -> Decoder:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return _decoder(arguments[0], phrases)
    if origin in (Union, UnionType):
        return _optional([each for each in arguments if each is not NoneType], phrases)
    if origin in (tuple, Sequence, Mapping):
        return _collection(origin, arguments, phrases)
    if kind is str:
        return decode if phrases else _plain_text
    if kind in (date, datetime):
        return kind.fromisoformat  # type: ignore[no-any-return]
    if kind is Path:
        return Path
    if is_dataclass(kind):
        return _composite(kind, get_type_hints(kind), phrases)  # type: ignore[arg-type]
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        return _composite(kind.model_construct, {name: x.annotation for name, x in kind.model_fields.items()}, phrases)
    return _unchanged


def _optional(kinds: list[Any], phrases: bool) -> Decoder:
    """Of several kinds, such as a number or a word, JSON itself tells which it is."""
    inner = _decoder(kinds[0] if len(kinds) == 1 else str, phrases)
    return inner if inner is _unchanged else lambda data: None if data is None else inner(data)


def _collection(origin: Any, arguments: tuple[Any, ...], phrases: bool) -> Decoder:
    parts = [_decoder(each, phrases) for each in arguments if each is not Ellipsis]
    if origin is Mapping:
        return lambda pairs: {parts[0](key): parts[1](value) for key, value in pairs}
    if len(parts) == 1:
        return tuple if parts[0] is _unchanged else lambda data: tuple(map(parts[0], data))
    return lambda data: tuple(part(each) for part, each in zip(parts, data, strict=True))


def _composite(make: Callable[..., Any], hints: Mapping[str, Any], phrases: bool) -> Decoder:
    @cache
    def decoder_of(name: str) -> Decoder:
        return _decoder(hints[name], phrases)

    return lambda data: make(**{name: decoder_of(name)(value) for name, value in data.items()})


def _plain_text(data: Any) -> Any:
    text = decode(data)
    return "".join(text) if isinstance(text, Phrase) else text


def _unchanged(data: Any) -> Any:
    return data

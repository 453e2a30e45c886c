"""Notes which attributes of some objects are read. Only `check` and `trial` use this, on a program that never measures.

Python has no other way to see a read than through the object's class. So each object becomes one of a subclass for a
while. That trick stays in this file.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

Read = set[tuple[int, str]]  # an object's id, and one of its attributes

_read: Read = set()


@contextmanager
def noting_reads(objects: Iterable[object]) -> Iterator[Read]:
    watched: dict[int, tuple[object, type]] = {id(each): (each, type(each)) for each in objects}
    _read.clear()
    for each, kind in watched.values():
        object.__setattr__(each, "__class__", _noting(kind))
    try:
        yield _read
    finally:
        for each, kind in watched.values():
            object.__setattr__(each, "__class__", kind)


@cache
def _noting(kind: type) -> type:
    def get(self: Any, name: str) -> Any:
        if name == "__class__":  # so that it still equals its like
            return kind
        if name == "model_copy":  # what is read of the copy cannot be followed
            _read.update((id(self), key) for key in object.__getattribute__(self, "__dict__"))
        _read.add((id(self), name))
        return object.__getattribute__(self, name)

    return type(kind)(kind.__name__, (kind,), {"__getattribute__": get, "__slots__": (), "__module__": __name__})

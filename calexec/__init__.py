"""A test executive for electrical calibration labs. The names in `__all__` are the Python API; the rest is private."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from calexec.version import __version__ as __version__

if TYPE_CHECKING:
    from calexec.api.public import InputError, Result, Run, UnsafeError, load_run, run

__all__ = ["InputError", "Result", "Run", "UnsafeError", "load_run", "run"]


def __getattr__(name: str) -> Any:
    # Late, so that `calexec --help` and the guardian start quickly.
    if name in __all__:
        return getattr(import_module("calexec.api.public"), name)
    raise AttributeError(f"module 'calexec' has no attribute {name!r}")

"""GTC, without the third of its import time that goes into `scipy.optimize`. No function that we call needs that."""

import importlib
import sys
from typing import Any

import scipy

__all__ = ["GTC"]


class _Deferred:
    """Imports the module when it is first used."""

    def __getattr__(self, name: str) -> Any:
        return getattr(importlib.import_module("scipy.optimize"), name)


if "scipy.optimize" not in sys.modules:
    vars(scipy)["optimize"] = _Deferred()  # which GTC's `from scipy import optimize` then takes
try:
    import GTC
finally:
    if "scipy.optimize" not in sys.modules:
        del vars(scipy)["optimize"]

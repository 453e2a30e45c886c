"""The instrument models, by the names of their drivers."""

from functools import cache
from importlib import import_module
from typing import Any

from calexec_sim.instrument import Instrument

_BUILT_IN = {
    "dataproof-scanner": "DataProofScanner",
    "fluke-5790": "Fluke5790",
    "fluke-57x0": "Fluke57x0",
    "fluke-8508a": "Fluke8508A",
    "keysight-3458a": "Keysight3458A",
    "keysight-34970a": "Keysight34970A",
    "srs-sr560": "SR560",
    "tegam-prt73": "PRT73",
}


@cache
def model_for(driver: str) -> type[Instrument[Any]] | None:
    """Another package adds one as an entry point in the group `calexec.simulators`, named as its driver is."""
    model: type[Instrument[Any]] | None
    if driver in _BUILT_IN:
        model = getattr(import_module(f"calexec_sim.{driver.replace('-', '_')}"), _BUILT_IN[driver])
    else:
        from importlib.metadata import entry_points

        model = next((point.load() for point in entry_points(group="calexec.simulators", name=driver)), None)
    return model

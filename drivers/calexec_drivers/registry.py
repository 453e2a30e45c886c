"""Drivers by the names that benches use."""

from collections.abc import Mapping
from functools import cache
from importlib.metadata import entry_points

from calexec_drivers.base import Driver
from calexec_drivers.errors import InstrumentError
from calexec_drivers.instruments.dataproof_scanner import DataProofScanner
from calexec_drivers.instruments.fluke_55xx import Fluke55xx
from calexec_drivers.instruments.fluke_57x0 import Fluke57x0
from calexec_drivers.instruments.fluke_5790 import Fluke5790
from calexec_drivers.instruments.fluke_8508a import Fluke8508A
from calexec_drivers.instruments.keysight_3458a import Keysight3458A
from calexec_drivers.instruments.keysight_34970a import Keysight34970A
from calexec_drivers.instruments.scpi_meter import (
    Fluke884x,
    Fluke8588A,
    Keithley2000,
    Keysight3446x,
    Keysight34401A,
    ScpiMeter,
)
from calexec_drivers.instruments.srs_sr560 import SR560
from calexec_drivers.instruments.tegam_prt73 import PRT73

BUILT_IN: Mapping[str, type[Driver]] = {
    "fluke-57x0": Fluke57x0,
    "fluke-55xx": Fluke55xx,
    "keysight-3458a": Keysight3458A,
    "fluke-8508a": Fluke8508A,
    "fluke-5790": Fluke5790,
    "keysight-34401a": Keysight34401A,
    "keysight-3446x": Keysight3446x,
    "fluke-884x": Fluke884x,
    "keithley-2000": Keithley2000,
    "fluke-8588a": Fluke8588A,
    "scpi-meter": ScpiMeter,
    "srs-sr560": SR560,
    "tegam-prt73": PRT73,
    "keysight-34970a": Keysight34970A,
    "dataproof-scanner": DataProofScanner,
}


@cache
def drivers() -> Mapping[str, type[Driver]]:
    """The built-in drivers, and those that other packages name in the entry point group `calexec.drivers`."""
    found = dict(BUILT_IN)
    for entry in entry_points(group="calexec.drivers"):
        try:
            found.setdefault(entry.name, entry.load())
        except Exception as error:
            cure = "Mend or uninstall its package."
            raise InstrumentError(entry.name, f"cannot load the driver {entry.value} ({error}). {cure}") from error
    return found

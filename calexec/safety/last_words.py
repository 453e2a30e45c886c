"""What a run that died had last sent: a command to switch on may have outlived it, in the network."""

import os
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path

from calexec.safety.switch_off import Bus, Target
from calexec_drivers.base import command_of
from calexec_drivers.roles import SeenToBeOn

_TAIL = 8192  # bytes; nothing else is sent while a source is being switched on


def about_to_switch_on(targets: Iterable[Target], bus: Bus, bus_log: Path) -> set[str]:
    """The sources that were told to switch on, have not answered since, and are not seen to be on."""
    lines: list[str] = []
    with suppress(OSError), bus_log.open("rb") as file:
        file.seek(max(0, file.seek(0, os.SEEK_END) - _TAIL))
        lines = [line.lstrip().partition(" ")[2] for line in file.read().decode(errors="replace").splitlines()]
    found = set()
    for target in targets:
        link, driver = target.open(bus)
        told = f"{target.name} > {command_of(driver, 'on_command')}"
        answered = f"{target.name} < "
        exchanges = [line for line in lines if line == told or line.startswith(answered)]
        if not exchanges or exchanges[-1] != told:
            continue
        found.add(target.name)
        with closing(link), suppress(Exception):
            if isinstance(driver, SeenToBeOn) and driver.is_on():
                found.remove(target.name)
    return found

"""`calexec safe`."""

import time
from contextlib import suppress

import typer

from calexec.cli import options
from calexec.cli.console import alarm, say

_RUN_FIRST = 2.0  # s for a run to switch off by itself: two programs on one instrument spoil each other's replies


def safe(bench: options.Bench, job: options.Job = None) -> None:
    """Put a bench's sources in standby, and open its switches. A run that is using them stops."""
    from calexec.api.loading import load_addresses
    from calexec.bench.station import targets
    from calexec.safety.clock import RealClock
    from calexec.safety.locks import ask_to_stop, holder
    from calexec.safety.supervisor import Supervisor
    from calexec.safety.switch_off import Bus, make_safe
    from calexec_drivers.errors import InstrumentError
    from calexec_drivers.transport.link import open_manager

    loaded, problems = load_addresses(bench, job)
    outputs = {name: target for name, target in targets(loaded).items() if target.has_output}
    unconfirmed: dict[str, Exception]
    with Supervisor():
        runs = set()
        with suppress(OSError):
            runs = {ask_to_stop(target.key) for target in outputs.values()} - {None}
            deadline = time.monotonic() + _RUN_FIRST
            while any(holder(target.key) for target in outputs.values()) and time.monotonic() < deadline:
                time.sleep(0.05)
        try:
            bus = Bus(open_manager(loaded.visa), RealClock())
            unconfirmed = make_safe(outputs.values(), bus, unknown=outputs, outlast=8.0 if runs else 3.5)
        except InstrumentError as error:
            unconfirmed = dict.fromkeys(outputs, error)
    with suppress(OSError):
        confirmed = [name for name in outputs if name not in unconfirmed]
        for name in confirmed:
            print(f"{name}: {'in standby' if outputs[name].role == 'source' else 'all channels open'}", flush=True)
    for run in runs:
        say(f"Told to stop: {run}.")
    if by_hand := [name for name, entry in loaded.instruments.items() if entry.driver == "manual"]:
        say(f"Worked by hand, so check these yourself: {', '.join(by_hand)}.")
    if unconfirmed or problems:
        alarm([*map(str, unconfirmed.values()), *map(str, problems)])
        raise typer.Exit(4)

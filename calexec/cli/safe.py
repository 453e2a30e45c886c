"""`calexec safe`."""

import typer

from calexec.cli import options
from calexec.cli.console import alarm, say


def safe(bench: options.Bench) -> None:
    """Put every source of a bench in standby and open its switches, even under a run."""
    from calexec.api.loading import load_bench
    from calexec.engine.clock import RealClock
    from calexec.engine.safety import Bus, make_safe
    from calexec.engine.station import targets
    from calexec.engine.supervisor import Supervisor
    from calexec_drivers.errors import InstrumentError
    from calexec_drivers.link import open_manager

    loaded = load_bench(bench)
    outputs = [target for target in targets(loaded).values() if target.has_output]
    with Supervisor():
        try:
            unconfirmed = make_safe(outputs, Bus(open_manager(loaded.visa), RealClock()), identify=True)
        except InstrumentError as error:
            unconfirmed = {target.name: str(error) for target in outputs}
    for target in outputs:
        if target.name not in unconfirmed:
            print(f"{target.name}: {'in standby' if target.role == 'source' else 'all channels open'}")
    if by_hand := [name for name, entry in loaded.instruments.items() if entry.driver == "manual"]:
        say(f"Worked by hand, so check these yourself: {', '.join(by_hand)}.")
    if unconfirmed:
        alarm(list(unconfirmed.values()))
        raise typer.Exit(4)

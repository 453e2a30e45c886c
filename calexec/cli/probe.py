"""`calexec probe`."""

from contextlib import closing, suppress

import typer

from calexec.cli import options


def probe(bench: options.Bench, job: options.Job = None) -> None:
    """Ask each address of a bench who is there. No setting is changed."""
    from calexec.api.loading import load_bench
    from calexec.bench.station import targets
    from calexec.errors import Refused
    from calexec.files.errors import printable
    from calexec.safety.clock import RealClock
    from calexec.safety.locks import claim
    from calexec.safety.switch_off import Bus
    from calexec_drivers.errors import InstrumentError
    from calexec_drivers.transport.link import open_manager

    loaded = load_bench(bench, job)
    on_bus, failed = targets(loaded), False
    bus = Bus(open_manager(loaded.visa), RealClock())
    for name in loaded.instruments:
        if name not in on_bus:
            print(printable(f"--    {name}: has no bus"))
            continue
        link, driver = on_bus[name].open(bus)
        try:
            with claim({name: on_bus[name].key}, "calexec probe"), closing(link):
                try:
                    reply = driver.identify().reply
                finally:
                    if link.in_step:  # being asked over GPIB has put it in remote
                        with suppress(InstrumentError):
                            link.go_to_local("")
        except Refused as error:
            line = f"BUSY  {str(error).partition(' Let it')[0]}"
        except InstrumentError as error:
            line, failed = f"FAIL  {error}", True
        else:
            where = f"{name}: {on_bus[name].resource}"
            line = f"ok    {where} answers {reply}" if reply else f"--    {where} opens, but it only listens"
        print(printable(line), flush=True)
    raise typer.Exit(2 if failed else 0)

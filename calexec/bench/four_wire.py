"""Four wires through a switch take two channels: one for the current, and one for the sense leads."""

from collections.abc import Sequence
from dataclasses import replace

from calexec.bench.hookup import Hookup, Port
from calexec.bench.station import Station
from calexec.phrase import Phrase
from calexec_drivers.errors import Unsupported
from calexec_drivers.instruments.manual import Manual
from calexec_drivers.roles import HasSenseChannels, Signal

_FOUR_WIRE_BELOW = 1e8  # Ω


def with_wires(signal: Signal, usual: bool, stated: bool | None = None, range: float | None = None) -> Signal:
    """A resistance gets four wires if a step states so. If it is silent: where four are `usual`, below 100 MΩ."""
    suits = max(signal.level, range or 0.0) < _FOUR_WIRE_BELOW
    return replace(signal, four_wire=signal.is_resistive and (usual and suits if stated is None else stated))


def wires_of(signal: Signal) -> int | None:
    return None if not signal.is_resistive else 4 if signal.four_wire else 2


def _pairs(hookup: Hookup, station: Station) -> dict[Port, str]:
    """The sense channel of each channel that has four wires. A switch that is worked by hand has four poles."""
    pairs, used = {}, [port for connection in hookup.connections for port in connection.ports]
    with_four_wires = [port for connection in hookup.connections if connection.four_wire for port in connection.ports]
    for port in with_four_wires:
        name, channel = port
        if station.roles.get(name) != "switch" or channel == "common" or isinstance(station.drivers[name], Manual):
            continue
        if not isinstance(switch := station.drivers[name], HasSenseChannels):
            raise Unsupported(name, "it switches two wires only. Set `four_wire: false`, or change over another way.")
        pairs[port] = sense = switch.sense_channel(channel)
        if Port(name, sense) in used:
            raise Unsupported(name, f"channel {sense} carries the sense leads of {channel}. Choose another.")
    return pairs


def with_sense_channels(hookup: Hookup, station: Station) -> Hookup:
    notes = [
        Phrase("The sense leads of {} go to channel {}.", port, sense)
        for port, sense in _pairs(hookup, station).items()
    ]
    return replace(hookup, notes=tuple(dict.fromkeys((*hookup.notes, *notes)))) if notes else hookup


def sense_channels(hookup: Hookup | None, station: Station, switch: str, channels: Sequence[str]) -> list[str]:
    """The channels of the sense leads, to be closed together with these."""
    pairs = _pairs(hookup, station) if hookup else {}
    return [sense for (name, channel), sense in pairs.items() if name == switch and channel in channels]

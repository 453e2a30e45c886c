"""The simulated operator's hands and eyes."""

from collections.abc import Mapping
from typing import Any

from calexec_sim.circuit import Circuit
from calexec_sim.curve import Use
from calexec_sim.parts import Amplifier, Divider, Meter, Source, Switch
from calexec_sim.sensors import Display

_ON_A_PART = ("source", "ratio", "load", "gain", "route", "configure", "read", "display")


def perform(circuit: Circuit, verb: str, name: str, data: Mapping[str, Any]) -> float | None:
    if verb in ("configure", "read", "display"):
        name = circuit.owner(name, "input")
    match verb, circuit.parts.get(name):
        case "connect", _:
            sensed = (each["ports"] for each in data["connections"] if each.get("four_wire"))
            circuit.four_wire = {circuit.owner(*port) for ports in sensed for port in ports}
            circuit.connect((each["ports"], bool(each.get("crossed"))) for each in data["connections"])
        case "source", Source() as source:
            setting = source.setting
            if data.get("level") is not None:
                setting = Use(float(data["level"]), str(data["unit"]), float(data.get("frequency") or 0.0))
                square = data.get("square")
                function = "square wave" if square else "LCOMP on" if data.get("inductive") else data.get("function")
                setting = setting._replace(sensor=data.get("sensor"), function=function)
                source.junction, source.square = data.get("junction"), square and (square["duty"], square["offset"])
            source.set(setting, bool(data["on"]))
        case "ratio", Divider() as divider:
            divider.set_ratio(float(data["ratio"]))
        case "load", Divider() as divider:
            divider.load_doubled = bool(data["doubled"])
        case "gain", Amplifier() as amplifier:
            amplifier.set_gain(float(data["gain"]))
        case "route", Switch() as switch:
            switch.route(map(str, data["channels"]))
        case "display", Meter() as meter:
            meter.display = None
            if data["equation"]:
                takes = str(data["unit"]), bool(data["frequency"]), data.get("sensor"), data.get("junction")
                meter.display = Display(data["equation"], *takes)
        case "function", Meter() as meter:
            meter.function = data["function"]
        case "configure" | "read", Meter() as meter:
            if verb == "configure":
                meter.range, meter.digit = data.get("range") or None, data.get("digit") or meter.digit
                # A handheld shows far fewer digits than its converter resolves, so its display stands still.
                meter.flicker = 0.1 if meter.range and meter.range < 1e5 * meter.digit else 0.5
                meter.four_wire = bool(data.get("four_wire", True))
                meter.sensor, meter.junction, meter.function = map(data.get, ("sensor", "junction", "function"))
            function = str(data["unit"]), bool(data.get("frequency"))
            if function != (meter.unit, meter.ac):
                meter.unit, meter.ac = function
                circuit.changed()
            return meter.read(circuit.clock.now()).level if verb == "read" else None
        case _ if verb in _ON_A_PART:
            raise ValueError(f"the simulated bench has no part '{name}' that takes '{verb}'")
    return None

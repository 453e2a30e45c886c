"""A bench that is worked by hand, with physics of its own: it owes nothing to the simulator or to the models."""

import json
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from datetime import date, datetime, time
from unittest.mock import patch

from calexec.api.issuing import Issuance, issue
from calexec.api.running import RunOptions, start
from calexec.errors import Unanswered
from calexec.program.selection import Selection

LEADS = 0.04  # Ω
LABORATORY = {"name": "Kestrel Metrology", "address": "1 Quay Road", "country": "GB"}
FIRST_DAY = date(2026, 3, 2)


def si(value, unit):
    return f"{value:.12g} {unit}"


def paper(*points, **keys):
    return {"number": "UL-1", "date": "2026-01-15", "points": list(points), **keys}


@dataclass
class Part:
    """A source gives, and a meter shows, level · (1 + gain) + offset. A shunt has `ohms`."""

    gain: float = 0.0
    offset: float = 0.0
    ohms: float = 0.0
    resistance: float = 1e10  # of an input
    millivolt_resistance: float = 0.0  # of an output, below 220 mV

    def of(self, level):
        return level * (1 + self.gain) + self.offset


@dataclass
class Hands:
    """An operator who does as asked, and types what the meters really show. The input ends after so many `readings`."""

    parts: dict = field(default_factory=dict)
    readings: float = float("inf")

    works_the_bench, decides, at_keyboard = True, True, False

    def __post_init__(self):
        self.nets, self.settings = [], {}

    def asks_for_pause(self):
        return False

    def answer(self, request):
        assert request.verb != "choose" and "again" not in request.text, request.text
        if request.verb == "connect":
            self.nets = [{tuple(port) for port in each["ports"]} for each in request.data["connections"]]
        elif request.verb == "read":
            self.readings -= 1
            if self.readings < 0:
                raise Unanswered("The input ended.")
            setting = self.settings[request.instrument]
            shown = self.part(request.instrument).of(self.input_of(request.instrument))
            return si(round(shown / setting["digit"]) * setting["digit"], setting["unit"])
        else:
            self.settings[request.instrument] = request.data
        return ""

    def part(self, name):
        return self.parts.get(name, Part())

    def input_of(self, name):
        net = next((net for net in self.nets if {(name, "input"), (name, "current")} & net), set())
        two_wires = self.settings.get(name, {}).get("unit") == "Ω" and not self.settings[name]["four_wire"]
        return sum(self._drive(part, terminals, net) for part, terminals in net if part != name) + LEADS * two_wires

    def _drive(self, name, terminals, net):
        part, setting = self.part(name), self.settings.get(name, {})
        if terminals == "sense":
            return part.ohms * sum(
                self.part(x).of(each["level"]) for x, each in self.settings.items() if each.get("on")
            )
        if terminals != "output":
            return 0.0
        if "on" not in setting:  # a divider or an amplifier
            return self.input_of(name) * setting.get("ratio", setting.get("gain", 0.0))
        if any(self.settings.get(other, {}).get("unit") == "Hz" for other, _ in net):
            return part.of(setting["frequency"]) * setting["on"]
        load = sum(1 / self.part(other).resistance for other, end in net if end == "input")
        divided = setting["unit"] == "V" and abs(setting["level"]) < 0.22
        return part.of(setting["level"]) * setting["on"] / (1 + divided * part.millivolt_resistance * load)


class Typed(Hands):
    """An operator who types these readings in turn."""

    def __init__(self, readings):
        self.readings = list(readings)

    def answer(self, request):
        assert request.verb != "choose" and "again" not in request.text, request.text
        return str(self.readings.pop(0)) if request.verb in ("read", "number") else ""


@contextmanager
def on(day):
    class Then(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.combine(day, time(10))

    # Nothing here is on a bus, so no guardian is needed.
    with patch("calexec.events.datetime", Then), patch("calexec.safety.protection.guarded", lambda *_: nullcontext({})):
        yield


def run(folder, steps, bench, hands, job=None, only=(), day=FIRST_DAY, override=None, simulate=False, **settings):
    files = {
        "procedure": {"steps": steps, **settings},
        "bench": {"laboratory": LABORATORY, "visa": "@py", **bench},
        "job": job or {},
    }
    for name, data in files.items():
        (folder / f"{name}.yaml").write_text(json.dumps({"format": 1, **data}, indent=1), encoding="utf-8")
    procedure, bench, job = (folder / f"{name}.yaml" for name in files)
    with on(day):
        options = RunOptions(override=override, operator=None if simulate else hands)
        keys = {"runs": folder / "runs", "job": job, "selection": Selection(only)}
        return start(procedure, bench, options, simulate=simulate, **keys).run


def job_for(item, temperature=23.0, number="KM-1"):
    return {
        "certificate": number,
        "customer": {"name": "Heron Labs", "address": "4 Mill Lane"},
        "item": {"name": item, "description": "A standard", "serial": "S1"},
        "ambient": {"temperature": f"{temperature} °C", "within": "0.2 K"},
    }


def issued(calibration, language=None):
    """The name of its DCC, as a bench beside the runs folder gives it."""
    issue(calibration.folder, Issuance("B. Wren", language=language), lambda *_: True, lambda _: None)
    return f"runs/certificates/{calibration.job.certificate}.xml"

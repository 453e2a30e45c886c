"""Plug-ins of releases 0.1 and 0.2 work, and no later name of ours can meet one of theirs."""

import json
from typing import Generic

import pytest
from pydantic import BaseModel
from pytest import approx

from calexec.plugin import PointMethod
from calexec_drivers import roles
from calexec_drivers.base import Driver, chosen_range, output_posts
from calexec_sim.instrument import Instrument
from plug_ins import EXAMPLE, package

# Never add to these lists. docs/contributing.md says where a new hook goes.
INHERITED = {
    PointMethod: """
        _refuse_faults _remember_place acquire conflicts digit do id known_from model points problem readings
        resolution settle terms title tolerance units uses wiring""",
    Driver: """
        Options _ask_who _check_power _forget _identity _is_family _lose _reconnect _reset _resynchronise _wait_until
        _wake answers confirm family identify identity_query link_defaults local_command make_safe off_command
        on_command prepare recover reply_bit settle slow_commands title""",
    Instrument: """
        clear execute frame holds_bus idle_at interrupt listens_only power_on receive reject reset status_byte syntax
        talk terminator""",
}

# Each of these names meant nothing to release 0.1, and something to 0.2.
OWN_NAMES = """
from calexec_drivers.roles import MeterSetup, Signal
from calexec_sim.parts import Meter, Source


class Supply(Driver):
    role, title, family = "source", "Acme S1", "ACME,S1"
    is_on, uncertainty, posts, release, off_command, slow_commands = False, 5e-6, "rear", "2.1", 0, "*RST *TST?"

    def __init__(self, *arguments, **keys):
        self.found = [1]
        super().__init__(*arguments, **keys)
        self.found.append(2)

    def range_of(self, level):
        return 10.0 if abs(level) <= 10 else 100.0

    def resolution(self, signal):
        return 1e-7

    def output_resistance(self, signal):
        return 0.0

    def set(self, signal):
        self.link.write(f"OUT {signal.level},{self.range_of(signal.level)}")
        return signal

    def operate(self):
        self.link.write("ON 1")

    def standby(self):
        self.link.write("ON 0")

    def make_safe(self):
        self.identify()
        self.standby()


class SimulatedSupply(Instrument[Source]):
    works, ranges, scramble = Source, (10.0, 100.0), False

    def reset(self):
        self.part.set(self.part.setting._replace(level=0.0), False)

    def execute(self, header, arguments):
        match header:
            case "*IDN?":
                return "ACME,S1,1,1"
            case "OUT":
                self.part.set(self.part.setting._replace(level=float(arguments[0]), unit="V"), self.part.on)
            case "ON":
                self.part.set(self.part.setting, arguments == ["1"])


class WithOwnKeys(Direct):
    ranges: Text = "auto"
    bound: float = 0.0
    inner: Text = "guard"
    measures: Text = "gain"

    def model(self, point, sheet):
        yield at_point(point, self.item, point.nominal.value, sheet.reading("output") + self.bound)


class Faulty(Direct):
    def model(self, point, sheet):
        if sheet.reading("output").value > 1.005:  # so not in preflight
            raise ValueError("the supply is too far off") if self.title else KeyError("a slip")
        return super().model(point, sheet)
"""
STEP = {"item": "supply", "meter": "dmm", "points": [{"nominal": "1 V", "range": "10 V"}]}


@pytest.mark.parametrize("base", INHERITED)
def test_a_public_base_class_gets_no_new_name(base):
    names = {*dir(base), *getattr(base, "model_fields", ())} - {*dir(BaseModel), *dir(Generic)}
    assert {name for name in names if not name.startswith("__")} == set(INHERITED[base].split())


def test_only_the_hooks_of_the_second_release_are_known_by_their_shape():
    known = {name for each in roles._KnownByShape.__subclasses__() for name in each.__abstractmethods__}
    assert known == {"posts", "range_of", "uncertainty", "is_on", "autocalibrate", "sense_channel"}

    class OfTheSecondRelease:
        def is_on(self): ...

        def range_of(self, sig):
            return 10.0 if sig.level <= 10 else 100.0

        @staticmethod
        def posts(sig):
            return f"{sig.unit} and LO"

    class OfTheFirst:
        is_on = False

        def range_of(self, level):
            return 10.0 if abs(level) <= 10 else 100.0

        def posts(self, signal):
            return 2

        def trigger(self): ...

    def understood(driver):
        volt = roles.Signal(1.0, "V")
        can = isinstance(driver, roles.SeenToBeOn), isinstance(driver, roles.Triggered)
        return *can, chosen_range(driver, volt), output_posts(driver, volt)

    assert understood(OfTheSecondRelease()) == (True, False, 10.0, "V and LO")
    assert understood(OfTheFirst()) == (False, False, None, "")


@pytest.fixture
def run(lab, monkeypatch):
    steps = {"own-keys": "extra:WithOwnKeys", "faulty": "extra:Faulty"}
    parts = {"drivers": {"acme-supply": "extra:Supply"}, "simulators": {"acme-supply": "extra:SimulatedSupply"}}
    monkeypatch.setenv("PYTHONPATH", str(package(lab.folder / "site", EXAMPLE + OWN_NAMES, steps=steps, **parts)))
    supply = {"driver": "acme-supply", "resource": "GPIB0::9::INSTR", "limits": {"voltage": "12 V"}}

    def call(**keys):
        procedure, bench, _ = lab.bench({"supply": {"error": "1 %"}}, instruments={"supply": supply}).files(STEP | keys)
        return lab.cli("run", procedure, "--bench", bench, "--simulate", "--json")

    return call


def test_a_plug_in_may_have_names_of_its_own(lab, run):
    done = run(do="own-keys", ranges="locked", bound=0.5, inner="earth", measures="offset")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["results"][0]["value"] == approx(1.01 + 0.5, abs=1e-4)
    assert "gives the same figures" in lab.cli("verify", *lab.runs.glob("2*")).stdout


def test_a_model_that_refuses_leaves_its_point_without_a_number(run):
    done = run(do="faulty", title="Refuses")
    (result,) = json.loads(done.stdout)["results"]
    assert (done.returncode, result["value"], "too far off" in result["reason"]) == (1, None, True)


def test_a_slip_in_a_model_stops_the_run(lab, run):
    done = run(do="faulty")
    (folder,) = lab.runs.glob("2*")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (3, "error")
    assert "a slip" in (folder / "traceback.txt").read_text(encoding="utf-8")
    assert "NOT audited" in lab.cli("verify", folder).stdout

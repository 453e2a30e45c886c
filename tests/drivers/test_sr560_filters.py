import pytest
from pydantic import ValidationError
from pytest import approx

from calexec.files.errors import InputError
from calexec_drivers.instruments.srs_sr560 import OptionsSR560
from drivers.test_ranges_and_triggers import driven
from lab import step
from sim.twins import MANUAL, apply, on_bus, read, twin, wire


@pytest.mark.parametrize(
    ("options", "share"),  # at 1 kHz, one pole passes 1 / √(1 + (f / corner)²), or that with the ratio upside down
    [
        ({}, 1),
        ({"low_pass": 1000}, 0.5**0.5),
        ({"high_pass": 300}, 1.09**-0.5),
        ({"high_pass": 300, "high_pass_poles": 2}, 1 / 1.09),
        ({"high_pass": 100, "low_pass": 10000}, 1 / 1.01),
    ],
)
def test_a_filter_has_its_effect(options, share):
    bench = twin({"cal": MANUAL, "amp": on_bus("srs-sr560", "ASRL1::INSTR"), "dmm": MANUAL})
    wire(bench, "cal.output amp.input", "amp.output dmm.input")
    driven(bench, "amp", "srs-sr560", **options).set_gain(10)
    apply(bench, 0.01, frequency=1000)
    assert read(bench, frequency=1000) == approx(0.1 * share, rel=1e-4)


@pytest.mark.parametrize(
    "options",
    [
        {"high_pass": 200},
        {"high_pass": 30000},
        {"low_pass": 0},
        {"high_pass_poles": 2},
        {"high_pass": 300, "low_pass": 3},
    ],
)
def test_a_filter_that_it_lacks_is_refused(options):
    with pytest.raises(ValidationError):
        OptionsSR560(**options)


def test_the_step_down_cancels_a_filter_and_preflight_refuses_one_that_shuts_the_signal_out(lab):
    steps = step("ivd-step-down", readings=2)
    lab.bench(noise=False, instruments={"preamp": {"options": {"high_pass": 10, "low_pass": 3000}}})
    for result, truth in lab.play(steps).results:
        assert result.value == approx(truth, rel=6e-6)
    with pytest.raises(InputError, match="preamp"):
        lab.bench(instruments={"preamp": {"options": {"low_pass": 30}}}).check(steps)

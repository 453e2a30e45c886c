"""The methods know no model: a 55xx and any SCPI meter serve them as a 57x0 and a 3458A do."""

import pytest

from lab import step


def other_instruments(meter):
    source = {"driver": "fluke-55xx", "model": "5522A", "options": None}
    return {"calibrator": source, "dmm": {"driver": meter, "model": None, "options": None}}


@pytest.mark.parametrize(
    ("method", "meter"),
    [
        ("ivd-step-down", "keysight-34401a"),
        ("substitution", "fluke-8588a"),
        ("shunt-current", "keithley-2000"),
        ("shunt-ac", "fluke-884x"),
        ("ivd-direct", "keysight-3446x"),
    ],
)
def test_each_result_covers_the_truth(lab, method, meter):
    results = lab.bench(instruments=other_instruments(meter), noise=False).play(step(method, readings=2)).results
    assert results
    for result, truth in results:
        assert abs(result.value - truth) < result.U

"""`readings: auto` reads as long as that can change U, and preflight does not read long series to their end."""

from collections import Counter
from statistics import fmean

import pytest
from pytest import approx

from calexec import InputError
from calexec.execution.trial import play
from lab import events, step

SHUNT = step("shunt-current", points=["1 A"], readings="auto", settle="10 min")


def counts(played):
    return Counter(event["label"] for event in events(played, "reading"))


def test_a_quiet_series_ends_at_its_minimum(lab):
    assert counts(lab.play(SHUNT)) == {"drop": 3, "offset": 3}
    assert counts(lab.play(SHUNT | {"readings": {"count": "auto", "min": 6}})) == {"drop": 6, "offset": 6}


def test_scatter_that_dominates_is_read_to_the_maximum(lab):
    lab.bench({"dmm": {"noise": "50 µV"}})
    assert counts(lab.play(SHUNT)) == {"drop": 50, "offset": 50}
    assert counts(lab.play(SHUNT | {"readings": {"count": "auto", "max": 20}}))["drop"] == 20


def test_in_between_it_stops_within_2_percent_of_the_least_u(lab):
    least = lab.check(SHUNT).results[0].U
    program = lab.bench({"dmm": {"noise": "2 µV"}}).program(SHUNT)
    runs = [play(program, seed, "demo") for seed in range(12)]
    assert max(played.results[0][0].U for played in runs) <= 1.02 * least
    # The rest of the budget is 4.2 µV at the meter. Two series need 2 · (2 / 4.2)² / 0.038 = 12 readings each.
    assert 9 < fmean(counts(played)["drop"] for played in runs) < 22


def test_a_later_equation_counts_for_the_readings_that_it_uses(lab):
    steps = [
        {"do": "connect", "join": [["reference", "dmm"]]},
        {"do": "set", "source": "reference", "level": "1 V"},
        {"do": "measure", "id": "V", "meter": "dmm", "level": "1 V", "readings": "auto", "as_read": True},
    ]
    lab.bench({"dmm": {"noise": "5 µV"}})
    for u, count in (("1 mV", 3), ("0.1 µV", 50)):
        total = {"do": "compute", "model": "V + e", "inputs": {"e": {"value": "0 V", "u": u}}}
        assert counts(lab.play(*steps, total))["V"] == count


@pytest.mark.parametrize("given", ["automatic", {"count": 5, "max": 9}, {"count": "auto", "target": "1 ppm"}])
def test_a_plan_that_says_two_things_is_refused(lab, given):
    with pytest.raises(InputError, match="auto"):
        lab.check(SHUNT | {"readings": given})


def test_preflight_counts_the_time_of_a_long_series_without_reading_it(lab):
    short, long = (lab.check(SHUNT | {"readings": count}).duration for count in (10, 100_000))
    assert long - short == approx(2 * 99_990 * 0.41, rel=0.02)  # a 3458A at NPLC 10

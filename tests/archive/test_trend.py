import math
import random

import pytest

from calexec.archive.trend import YEAR, Sample, fit

START = 1.7e9


def trend(values, u=1.0, type_a=0.0, step=YEAR, tolerance=(None, None)):
    samples = [Sample(str(i), START + i * step, y, u, type_a, 2 * u, tolerance, None) for i, y in enumerate(values)]
    return fit(samples, "V")


def flagged(*arguments, **options):
    return [place for place, surprise in enumerate(trend(*arguments, **options).surprises) if surprise]


def test_the_thermometer_line_of_the_gum():
    """JCGM 100, H.3: a slope of 0.00218 with u = 0.00067. Its readings stand in for years."""
    readings = (21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.010, 26.511)
    corrections = (-0.171, -0.169, -0.166, -0.159, -0.164, -0.165, -0.156, -0.157, -0.159, -0.161, -0.160)
    pairs = zip(readings, corrections, strict=True)
    drift = fit([Sample("", t * YEAR, b, 1.0, 0.0, 2.0, (None, None), None) for t, b in pairs], "K").drift
    assert (round(drift.per_year, 5), round(drift.u, 5), round(drift.k, 2)) == (0.00218, 0.00067, 2.32)


def test_few_results_use_their_whole_u():
    drift = trend([0.0, 1.0, 2.0]).drift
    assert (drift.per_year, drift.u, drift.significant) == (pytest.approx(1), pytest.approx(math.sqrt(0.5)), False)
    assert trend([1.0]).drift is None and trend([1.0, 2.0], step=0).drift is None


def test_a_perfect_line_is_no_better_than_its_type_a_term():
    assert trend([0, 1, 2, 3, 4], type_a=0.2).drift.u == pytest.approx(0.2 / math.sqrt(10))


@pytest.mark.parametrize("sign", [1, -1])
def test_when_it_leaves_tolerance(sign):
    expected, earliest = trend([sign * y for y in range(5)], tolerance=(-10, 10)).leaves_tolerance()
    assert ((expected - START) / YEAR, (earliest - START) / YEAR) == (pytest.approx(10), pytest.approx(8))
    assert trend([0, 0.1, 0], tolerance=(-10, 10)).leaves_tolerance() is None
    assert trend(range(5), tolerance=(-10, None)).leaves_tolerance() is None


def test_a_jump_inside_U_is_seen_once_the_scatter_is_known():
    quiet = [0.05, -0.05] * 5
    assert flagged([*quiet, 1.5]) == [10]
    assert flagged([*quiet[:2], 1.5]) == [] and flagged([*quiet[:2], 8]) == [2]
    assert flagged([0.0] * 10 + [0.9]) == []


def test_an_outlier_neither_tilts_the_line_nor_hides_the_next():
    values = [0.05, -0.05, -0.05, 0.05, 0.0, 9.0, 0.0, 9.0]
    assert flagged(values) == [5, 7] and abs(trend(values).drift.per_year) < 0.01


def test_a_lasting_step_becomes_the_new_level():
    assert flagged([0.0] * 6 + [20.0] * 6) == [6, 7, 8]


def test_a_steady_drift_is_consistent():
    assert flagged([3.0 * year for year in range(12)]) == []


def test_false_alarms_and_coverage_of_the_drift():
    draw = random.Random(1)
    trends = [trend([5 + 0.1 * year + draw.gauss(0, 0.7) for year in range(30)]) for _ in range(400)]
    assert sum(surprise is not None for each in trends for surprise in each.surprises) / 12000 < 0.004
    assert 0.92 < sum(abs(each.drift.per_year - 0.1) < each.drift.k * each.drift.u for each in trends) / 400 < 0.98

"""Propagation, linear and by Monte Carlo."""

import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from calexec.budget.expression import (
    Input,
    apply,
    constant,
    correlate,
    normal,
    rectangular,
    type_a,
    u_shaped,
)
from calexec.budget.linear import correlations, propagate
from calexec.budget.monte_carlo import cautions, simulate
from calexec.budget.readings import critical_ratio, doubt
from calexec.evaluation.assessment import assess, with_monte_carlo
from calexec.files.models.policy import Coverage, DecisionRule
from calexec.record.results import Result


def step_down():
    """R, 100 mV, 10 mV and 1 mV in the worked example of DKD-R 1-1, 5.2."""

    def reading(limit):
        return (
            type_a("M", [1.0] * 10, "V", resolved=True) + rectangular("νN", limit, "V") + rectangular("νi", 5e-6, "V")
        )

    V1, V10 = normal("V1", 1, 50e-6, "V"), normal("V10", 10, 500e-6, "V")
    R = V1 / V10 * reading(2e-6) / reading(2e-6)
    levels = [V1]
    for limit in (4e-5, 7e-4, 1e-2):
        levels.append(R * levels[-1] * reading(limit) / reading(limit))
    return [R, *levels[1:]]


def checked(value, trials=100_000):
    blank = Result(step="test", quantity="other", unit="1", nominal=None)
    return with_monte_carlo([(assess(blank, value, coverage=Coverage(), rule=DecisionRule()), value)], trials, 1)[0]


def test_step_down():
    results = step_down()
    assert [propagate(y).u / y.value * 1e6 for y in results] == approx([70.847, 116.630, 600.287, 8188.84], rel=1e-5)
    r = {(i, j): r for i, j, r in correlations(results)}
    assert (r[0, 1], r[1, 2], r[2, 3]) == approx((0.910, 0.302, 0.076), abs=5e-4)


def test_the_interval_at_one_millivolt_is_narrower_than_k_2():
    R, *_, millivolt = step_down()
    result = checked(millivolt, 1_000_000)
    low, high = result.monte_carlo.interval
    assert (high - low) / 2 / result.u == approx(1.90, abs=0.007)
    assert "disagrees" in result.warnings[0]
    assert checked(R).warnings == ()


def test_an_input_without_uncertainty_keeps_its_line():
    gain, offset = normal("gain", 3, 0, "1"), rectangular("offset", 0, "V")
    lines = propagate(gain * normal("x", 2, 0.1, "V") - offset).lines
    assert [(line.input, line.sensitivity, line.share) for line in lines] == [
        ("gain", 2, 0),
        ("x", 3, 1),
        ("offset", -1, 0),
    ]


def test_magnitude_keeps_the_uncertainty():
    a, b = normal("a", 3, 0.01, "Ω"), normal("b", -4, 0.02, "Ω")
    assert propagate(abs(b)).lines[0].sensitivity == -1
    impedance = abs(a + 1j * b)
    assert (impedance.value, propagate(impedance).u) == approx((5, math.hypot(0.006, 0.016)))
    assert checked(impedance).monte_carlo.u == approx(math.hypot(0.006, 0.016), rel=0.01)


def test_corners_are_reported_only_where_uncertain():
    x = normal("x", 0, 1, "1")
    assert "no derivative" in propagate(apply("sqrt", x * x)).warnings[0]
    assert propagate(abs(x)).u == 1
    assert propagate(x + abs(normal("zero", 0, 0, "1") * 1j)).warnings == []


OPERATORS = [lambda a, b: a + b, lambda a, b: a - b, lambda a, b: a * b, lambda a, b: a / (abs(b * b + 9.5) + 1j)]
OPERATORS += [lambda a, b: (a + 7.25) / (b + 11.5), lambda a, b: -a, lambda a, b: a**2]
trees = st.recursive(
    st.sampled_from(["x", "y", "zero", 0.0, 1.0, 0.7, 1j, 0j, 1 + 0j, 0.5 - 0.3j]),
    lambda inner: st.tuples(st.sampled_from(OPERATORS), inner, inner),
    max_leaves=5,
)


@settings(derandomize=True, database=None, deadline=None, max_examples=400)
@given(trees)
def test_sensitivities_are_the_slopes(tree):
    def model(inputs):
        def build(node):
            return node[0](build(node[1]), build(node[2])) if isinstance(node, tuple) else inputs.get(node, node)

        return abs(build(tree) + 5.125 + inputs["x"])

    point = {"x": 0.3, "y": 1.0, "zero": 0.0}
    result = model({name: normal(name, value, 1e-6, "1") for name, value in point.items()})
    budget = propagate(result)
    for line in budget.lines:
        up, down = (model(point | {line.input: line.estimate + step}) for step in (1e-6, -1e-6))
        assert line.sensitivity == approx((up - down) / 2e-6, abs=1e-5)
    assert next(simulate([result], 1000, 0)).u == approx(budget.u, rel=0.15, abs=1e-10)


def test_long_and_shared_graphs():
    x = y = normal("x", 1, 0.1, "1")
    for _ in range(3000):
        y = (y + y) / 2
    assert propagate(y).u == approx(0.1)
    assert next(simulate([y - x], 1000, 0)).interval == (0, 0)


def test_stated_correlation():
    a, b, c = (normal(name, 1, 1, "V") for name in "abc")
    correlate([(a, b, 0.9)])
    with pytest.raises(ValueError, match="cannot all hold"):
        correlate([(b, c, 0.9)])
    assert [correlations(pair) for pair in ([a, -b], [b, c], [a, constant(1)])] == [[(0, 1, approx(-0.9))], [], []]
    result = checked(a - b)
    assert (result.u, result.monte_carlo.u) == approx((math.sqrt(0.2), math.sqrt(0.2)), rel=0.01)
    assert result.warnings == ()


def triangular(name, half_width, unit):
    return Input(name, 0.0, half_width / math.sqrt(6), unit, "triangular")


def student(name, u, unit):
    return normal(name, 0, u, unit, dof=4)


# The 97.5 % points: from the distribution functions, and from a table of t.
@pytest.mark.parametrize(
    ("make", "end"),
    [(rectangular, 0.95), (triangular, 1 - math.sqrt(0.05)), (u_shaped, math.sin(0.475 * math.pi)), (student, 2.776)],
)
@pytest.mark.parametrize("correlated", [False, True])
def test_distributions(make, end, correlated):
    x, other = make("x", 1, "1"), normal("other", 0, 1, "1")
    if correlated:
        correlate([(x, other, 0.5)])
    result = checked(x + 0 * other)
    assert result.monte_carlo.interval == approx((-end, end), rel=0.02)
    assert any("copula" in warning for warning in result.warnings) == correlated


def test_fully_correlated_inputs_cancel():
    for make in (rectangular, student):
        a, b = make("a", 1, "1"), make("b", 1, "1")
        correlate([(a, b, 1)])
        assert checked(a - b, 1000).monte_carlo.u == approx(0, abs=1e-12)


def test_a_square_at_zero():
    result = checked(normal("x", 0, 1, "1") ** 2, 400_000)
    assert result.u == 0
    assert ["zero to first order" in result.warnings[0], "disagrees" in result.warnings[1]] == [True, True]
    # χ² with one degree of freedom.
    assert result.monte_carlo.interval == approx((0.000982, 5.024), rel=0.06)
    assert result.monte_carlo.shortest == approx((0, 3.841), abs=0.05)


def test_what_monte_carlo_cannot_do_is_said():
    result = checked(apply("log", normal("x", 1, 1, "1")))
    assert (result.monte_carlo, "undefined" in result.warnings[0]) == (None, True)
    assert "do not converge" in cautions(type_a("x", [1, 2, 4], "V"))[0]


def test_results_that_feed_each_other_are_seeded_and_kept_apart():
    x = normal("x", 1e9, 1e-3, "1")
    results = [x, x * 2, x * 2 + x, constant(5), x, -x]
    first, again, other = (list(simulate(results, 20_001, seed)) for seed in (1, 1, 2))
    assert first == again != other
    assert [summary.u for summary in first] == approx([1e-3, 2e-3, 3e-3, 0, 1e-3, 1e-3], rel=0.03)


def test_memory_stays_below_the_samples_of_the_results():
    tracemalloc.start()
    list(simulate(step_down(), 1_000_000, 0))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * 8e6 / 3


def test_type_a():
    line = type_a("x", [1e9 + 1, 1e9 + 2, 1e9 + 6], "V")
    assert (line.value, line.u, line.dof) == (1e9 + 3, approx(math.sqrt(7 / 3)), 2)
    assert (type_a("x", [0.1] * 7, "V").value, type_a("x", [0.1] * 7, "V").u) == (0.1, 0)


@pytest.mark.parametrize("n", [5, 10, 50])
@pytest.mark.parametrize("noise", [0.2, 0.5, 1000])
def test_steady_readings_rarely_alarm(n, noise):
    random = np.random.default_rng(n)
    series = np.round(random.normal(random.random((3000, 1)), noise, (3000, n)))
    assert sum(bool(doubt(readings)) for readings in series.tolist()) <= 9  # 3 are expected at 0.1 %


def test_drift_and_wander_are_noticed():
    noise = np.random.default_rng(0).normal(size=60)
    assert "drift" in doubt((noise[:10] + 2 * np.arange(10)).tolist())[0]
    assert "autocorrelated" in doubt((noise + 3 * np.cos(np.arange(60) * math.pi / 10)).tolist())[0]


@pytest.mark.parametrize("n", [6, 10, 30])
def test_the_critical_ratio_is_passed_by_one_white_series_in_2000(n):
    series = np.random.default_rng(n).normal(size=(400_000, n))
    ratios = (np.diff(series) ** 2).sum(axis=1) / series.var(axis=1) / n
    assert 155 < (ratios < critical_ratio(n)).sum() < 245  # 200, with a standard deviation of 14


def test_a_hump_in_ten_readings_warns_and_widens_u():
    # Its squares sum to 8.32 and its successive squares to 3.2, so it is worth 10·(3.2/8.32)/(4 − 3.2/8.32) readings.
    line = type_a("V", [0, 0.4, 1.2, 2, 2.4, 2.4, 2, 1.2, 0.4, 0], "V")
    assert "autocorrelated" in line.warnings[0]
    assert line.u == pytest.approx(math.sqrt(8.32 / 9 / 1.0638), rel=1e-4)


def test_identical_readings_warn_unless_their_resolution_is_in_the_budget():
    assert "identical" in propagate(type_a("V", [5.00003] * 6, "V")).warnings[0]
    assert propagate(type_a("V", [5.00003] * 6, "V", resolved=True)).warnings == []


@pytest.mark.parametrize(("alpha", "limit", "warns"), [(0, 5e-6, True), (1e-7, 5e-6, True), (0, 1e-7, False)])
def test_a_product_of_two_zeros_warns_where_it_matters(alpha, limit, warns):
    R = normal("R", 100, 50e-6, "Ω") * (1 + rectangular("alpha", limit, "1/K", alpha) * rectangular("dT", 1, "K"))
    budget = propagate(R)
    assert (budget.u, any("second-order" in text for text in budget.warnings)) == (
        pytest.approx(50e-6, rel=0.01),
        warns,
    )

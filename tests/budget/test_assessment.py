import math

import pytest
from pytest import approx

from calexec.budget.expression import constant, normal, rectangular, type_a
from calexec.budget.rounding import round_result
from calexec.evaluation.assessment import assess
from calexec.files.models.policy import Coverage, DecisionRule, Tolerance
from calexec.files.models.uncertain import Term, Uncertain
from calexec.record.results import Result


def assessed(value, setting=None, coverage="student", rule="simple", **more):
    blank = Result(step="test", quantity="voltage", unit="V", nominal=1.0, setting=setting)
    policy = {"coverage": Coverage.model_validate(coverage), "rule": DecisionRule.model_validate(rule)}
    return assess(blank, value, **policy, **more)


def judged(error, U, rule, limits=(-1.0, 1.0)):
    return assessed(normal("x", 0.0, U / 2, "V"), error, rule=rule, limits=limits)


# The usual table of t at 95.45 %.
@pytest.mark.parametrize(
    ("dof", "k"),
    {
        1: 13.97,
        2: 4.53,
        3: 3.31,
        4: 2.87,
        4.99: 2.87,
        5: 2.65,
        6: 2.52,
        7: 2.43,
        8: 2.37,
        10: 2.28,
        20: 2.13,
        50: 2.05,
    }.items(),
)
def test_coverage_factor(dof, k):
    assert assessed(normal("x", 1, 0.3, "V", dof) * 0.7).k == approx(k, abs=0.005)


def test_infinite_degrees_of_freedom_give_exactly_two():
    result = assessed(normal("x", 1.005, 0.001, "V"), setting=1.0)
    assert (result.k, result.U, result.dof, result.probability) == (2, 0.002, None, 0.9545)
    assert (result.error, result.verdict) == (approx(-0.005), None)


def test_a_stated_k_reports_what_it_really_covers():
    result = assessed(normal("x", 1, 1, "V", dof=1), coverage={"k": 2})
    assert result.probability == approx(2 * math.atan(2) / math.pi)
    assert "covers only 70 %" in result.warnings[0]


def test_coverage_from_monte_carlo():
    result = assessed(rectangular("x", 1, "V"), coverage="monte-carlo")
    assert (result.U, result.k, result.probability) == approx((0.95, 0.95 * math.sqrt(3), 0.95), rel=0.004)


def test_monte_carlo_covers_where_first_order_sees_nothing():
    result = assessed(normal("x", 0, 1, "V") ** 2, coverage="monte-carlo")
    assert (result.u, result.U) == approx((math.sqrt(2), 5.024), rel=0.02)  # χ² with one degree of freedom


@pytest.mark.parametrize(
    ("U", "cmc", "reported"),
    [(2e-6, 5e-6, 5e-6), (6e-6, 5e-6, 6e-6), (2e-6, 12.4e-6, 13e-6), (12.45e-6, 12.4e-6, 13e-6)],
)
def test_U_is_never_below_the_cmc_even_as_printed(U, cmc, reported):
    result = assessed(normal("x", 1, U / 2, "V"), cmc=cmc)
    assert (result.U, result.u) == (reported, U / 2)
    assert float(round_result(1, result.U)[1]) >= cmc
    assert any("CMC" in warning for warning in result.warnings) == (reported != U)


def test_the_cmc_widens_the_guard_band():
    result = assessed(normal("x", 0, 0.01, "V"), 0.9, rule="guard-band", limits=(-1, 1), cmc=0.2)
    assert (result.verdict, result.decision.tur) == ("fail", approx(5))


def test_only_lines_that_matter_bring_their_warnings():
    drifting = type_a("meter", [1 + 1e-6 * i for i in range(10)], "V")
    assert "meter: the readings drift" in assessed(drifting).warnings[0]
    assert assessed(drifting + normal("standard", 0, 1e-3, "V")).warnings == ()
    assert "not evaluated" in assessed(type_a("meter", [1.0], "V") + normal("standard", 0, 1e-3, "V")).warnings[0]


@pytest.mark.parametrize("value", [constant(math.nan), normal("x", 1e200, 1, "V") * 1e200, constant(1) * 1j])
def test_no_number_is_no_result(value):
    with pytest.raises(ValueError, match=r"finite|real"):
        assessed(value)


@pytest.mark.parametrize(
    ("error", "verdict"),
    [(0.75, "pass"), (0.76, "conditional-pass"), (1, "conditional-pass"), (1.25, "conditional-fail"), (1.26, "fail")],
)
def test_ilac_g8(error, verdict):
    assert judged(error, 0.25, "ilac-g8").verdict == judged(-error, 0.25, "ilac-g8").verdict == verdict


def test_float_noise_does_not_break_a_tie():
    assert 1.00001 - 1 > 1e-5
    assert assessed(normal("x", 1, 1e-7, "V"), 1.00001, limits=(-1e-5, 1e-5)).verdict == "pass"
    assert assessed(normal("x", 1, 1e-7, "V"), 1.00001000001, limits=(-1e-5, 1e-5)).verdict == "fail"


@pytest.mark.parametrize(("tur", "limit"), {1: 0.5427, 1.5: 0.7599, 2: 0.8592, 3: 0.9482, 4: 0.9867, 10: 1}.items())
def test_z540_method_6(tur, limit):
    decision = judged(0, 1 / tur, "z540-6").decision
    assert (*decision.acceptance, decision.tur) == approx((-limit, limit, tur), abs=5e-5)


def test_rss_about_the_middle_of_an_uneven_tolerance():
    assert judged(0, 3, "rss", (-2, 8)).decision.acceptance == approx((-1, 7))


@pytest.mark.parametrize("rule", ["guard-band", "rss", "z540-6"])
def test_one_sided(rule):
    result = judged(-50, 0.25, rule, (None, 1.0))
    assert (result.verdict, result.decision.acceptance, result.decision.tur) == ("pass", (None, 0.75), None)
    assert judged(-0.8, 0.25, rule, (-1.0, None)).verdict == "fail"


@pytest.mark.parametrize(
    ("rule", "U", "verdict"),
    [
        ("guard-band", 1, "fail"),
        ("rss", 1, "fail"),
        ("rss", 2, "fail"),
        ("z540-6", 1.1, "fail"),
        ("ilac-g8", 1, "conditional-pass"),
    ],
)
def test_no_acceptance_zone(rule, U, verdict):
    result = judged(0, U, rule)
    assert (result.verdict, result.decision.acceptance) == (verdict, (0, 0))
    assert "no acceptance zone" in result.decision.statement


def test_simple_acceptance_warns_of_a_large_U():
    assert "says little" in judged(0, 1, "simple").warnings[0]


# The normal distribution's tail beyond 2r standard deviations.
@pytest.mark.parametrize(("r", "risk"), {3: 9.866e-10, 1.5: 0.00135, 1: 0.02275, 0.83: 0.04846, 0: 0.5}.items())
def test_risk_of_a_pass_on_the_acceptance_limit(r, risk):
    result = judged(1 - r * 0.1, 0.1, {"rule": "guard-band", "r": r})
    assert (result.verdict, result.decision.risk) == ("pass", approx(risk, rel=1e-3))


def test_risk_of_a_fail_is_that_the_item_is_good():
    assert judged(1.1, 0.1, "simple").decision.risk == approx(0.02275, rel=1e-3)
    assert judged(0.95, 0.1, "guard-band").decision.risk == approx(0.84134, rel=1e-3)


def test_risk_follows_student_at_few_degrees_of_freedom():
    result = assessed(normal("x", 0, 1, "V", dof=1), 0.0, limits=(-1, 1))
    assert result.decision.risk == approx(0.5)  # Cauchy's quartiles


def test_tolerances():
    assert Tolerance.model_validate("8 ppm + 4 µV").limits(-10) == approx((-84e-6, 84e-6))
    assert Tolerance.model_validate({"lower": "-1 % of range"}).limits(1, range=10) == (approx(-0.1), None)
    assert Tolerance.model_validate("specification").from_specification
    assert [Tolerance.model_validate(text).unit for text in ("1 ppm", "1 ppm + 1 nA", "1e-6")] == ["", "A", "1"]


def test_terms_and_uncertain_values():
    assert Term.model_validate("3 ppm + 1 µV").input("emf", -2, "V").u == approx(7e-6 / math.sqrt(3))
    line = Term.model_validate({"U": "6 ppm", "k": "3", "dof": "9"}).input("gain", 10, "A")
    assert (line.value, line.u, line.unit, line.distribution, line.dof) == (0, approx(2e-5), "A", "normal", 9)
    with pytest.raises(ValueError, match="in A"):
        Term.model_validate("1 µV").input("emf", 1, "A")
    load = Uncertain.model_validate({"value": "100 kΩ", "U": "10 %"})
    assert (load.value, load.unit, load.u) == (1e5, "Ω", approx(5e3))
    assert Uncertain.model_validate("3 Ω").u == 0

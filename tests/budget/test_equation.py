import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from calexec.budget.equation import Equation, EquationError
from calexec.budget.expression import normal
from calexec.budget.linear import propagate
from calexec.budget.monte_carlo import simulate

INPUTS = {
    name: normal(name, value, 1e-4, "1") for name, value in {"x": 2, "lambda": 3, "in": 5, "E": 7, "δR": 0}.items()
}
UNITS = {"U": "V", "I": "A", "R": "Ω", "f": "Hz", "C": "F", "l": "m", "α": "1/K", "t": "°C", "dT": "K", "n": ""}
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)


@pytest.mark.parametrize(
    ("text", "value"),
    {
        "-x^2": -4,
        "x^-1": 0.5,
        "x**lambda**2": 512,
        "in − x - 1": 2,
        "E × x · 3 / 2 / 7": 3,
        "2e1*E + δR": 140,
        "(x +\n .5)²": 6.25,
        "2*pi": math.tau,
    }.items(),
)
def test_arithmetic(text, value):
    assert Equation(text).evaluate(INPUTS).value == approx(value)


@pytest.mark.parametrize(
    ("function", "slope"),
    {
        "sqrt": 8**-0.5,
        "abs": 1,
        "exp": math.e**2,
        "log": 0.5,
        "log10": 0.5 / math.log(10),
        "sin": math.cos(2),
        "cos": -math.sin(2),
        "tan": math.cos(2) ** -2,
        "atan": 0.2,
    }.items(),
)
def test_functions(function, slope):
    result = Equation(f"{function}(x) + 0 * {function}(2)").evaluate(INPUTS)
    assert propagate(result).lines[0].sensitivity == approx(slope)
    summary = next(simulate([result], 4000, 0))
    assert (summary.value, summary.u) == (approx(result.value, abs=1e-4), approx(abs(slope) * 1e-4, rel=0.05))


@pytest.mark.parametrize(
    ("text", "unit"),
    {
        "U / I": "Ω",
        "U^2 / R": "W",
        "sqrt(U * I * R)": "V",
        "atan(2 * pi * f * R * C)": "1",
        "R * (1 + α * (t - t))": "Ω",
        "t + dT": "°C",
        "1 / dT": "1/K",
        "R / dT": "Ω/K",
        "l^(1 + 1)": "m^2",
        "U / sqrt(f)": "V·s^0.5",
        "n^n": "1",
    }.items(),
)
def test_units(text, unit):
    assert Equation(text).unit(UNITS) == unit
    assert Equation("y").unit({"y": unit}) == unit


@pytest.mark.parametrize(
    ("text", "words"),
    {
        "U + I": "V and A",
        "U - 1": "plain number",
        "log(U)": "argument",
        "n^U": "exponent",
        "U^n": "written as a number",
        "α * t": "°C",
    }.items(),
)
def test_wrong_dimensions(text, words):
    with pytest.raises(EquationError, match=words):
        Equation(text).unit(UNITS)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("lamda", "did you mean 'lambda'"),
        ("1 / δR", "division by zero"),
        ("sqrt(-x)", "domain"),
        ("(-8)^(1/3)", "domain"),
        ("9**9**9", "overflows"),
        ("1e300 * 1e300", "overflows"),
        ("1e999", "too large"),
        ("2 x", "operator"),
        ("1,5 * x", "with a point"),
        ("y = x", "right-hand side"),
        ("(x", "ends"),
        ("", "at its start"),
        ("x.real", "operator"),
        ("print(x)", "not a function"),
        pytest.param("(" * 1000 + "x" + ")" * 1000, "nested", id="brackets"),
        pytest.param("-" * 1000 + "x", "nested", id="signs"),
        pytest.param("x+" * 3000, "characters", id="length"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(EquationError, match=words):
        Equation(text).evaluate(INPUTS)


pieces = st.sampled_from([*"x+-*/^()09.e ,²", "sqrt(", "log(", "δR", "1e308"]) | st.characters()


@seeded
@given(st.lists(pieces, max_size=10).map("".join))
def test_any_text_gives_a_number_or_a_refusal(text):
    with suppress(EquationError):
        assert math.isfinite(Equation(text).evaluate(INPUTS).value)


def _joined(parts):
    (a, x), sign, (b, y) = parts
    return f"({a}){sign}({b})", {"+": x + y, "-": x - y, "*": x * y}[sign]


@seeded
@given(
    st.recursive(
        st.sampled_from([("x", 2), ("-in", -5), ("1.5", 1.5)]),
        lambda inner: st.tuples(inner, st.sampled_from("+-*"), inner).map(_joined),
        max_leaves=8,
    )
)
def test_an_equation_means_what_it_says(case):
    assert Equation(case[0]).evaluate(INPUTS).value == case[1]

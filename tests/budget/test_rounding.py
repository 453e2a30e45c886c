import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calexec.budget.rounding import format_result, format_si, round_result


@pytest.mark.parametrize(
    ("value", "U", "unit", "shown"),
    [
        (0.0999920, 2.332e-5, "V", ("99.992 mV", "0.023 mV")),
        (10000.178, 0.016656, "Ω", ("10.000178 kΩ", "0.000017 kΩ")),
        (0.9999999, 9.96e-5, "V", ("1.00000 V", "0.00010 V")),
        (0.1, 1.25e-5, "1", ("0.100000", "0.000013")),
        (-1e-9, 2e-6, "A", ("0.0 µA", "2.0 µA")),
        (0.0, 12.0, "V", ("0 V", "12 V")),
        (12345.0, 670.0, "", ("12350", "670")),
        (0.1 + 0.2, 0.0, "V", ("300 mV", "0 mV")),
    ],
)
def test_results(value, U, unit, shown):
    assert format_result(value, U, unit) == shown


@pytest.mark.parametrize(
    ("x", "unit", "digits", "shown"),
    [
        (0.1, "V", None, "100 mV"),
        (1e3, "Hz", None, "1 kHz"),
        (10.0002, "V", None, "10.0002 V"),
        (0.1 + 0.2, "1", None, "0.3"),
        (-0.0, "A", None, "0 A"),
        (0.99996, "V", 3, "1 V"),
        (-1.2345e-5, "A", 3, "-12.3 µA"),
        (1200, "s", None, "1200 s"),
        (2e-6, "1/K", None, "0.000002 1/K"),
        (1.5e-12, "", None, "1.5e-12"),
        (math.inf, "Ω", None, "inf Ω"),
    ],
)
def test_si(x, unit, digits, shown):
    assert format_si(x, unit, digits) == shown


@settings(derandomize=True, database=None, deadline=None)
@given(st.floats(-1e300, 1e300), st.floats(1e-300, 1e300))
def test_U_has_two_digits_and_shrinks_by_under_five_percent(value, U):
    rounded, expanded = round_result(value, U)
    assert len(expanded.as_tuple().digits) == 2
    assert rounded.as_tuple().exponent == expanded.as_tuple().exponent
    assert 0.95 < float(expanded) / U < 1.05
    assert abs(float(rounded) - value) <= 0.051 * U + math.ulp(value)

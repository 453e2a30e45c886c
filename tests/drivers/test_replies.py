import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calexec_drivers.replies import decimal, integer, number, numbers, padded_number

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)
values = st.floats(-1e40, 1e40)


@pytest.mark.parametrize(
    ("text", "value"),
    [(" 1.472982775E-06", 1.472982775e-6), ("+200.0000E+33", 2e35), ("34.0", 34), ("0", 0), (".1", 0.1), ("1e3", 1e3)],
)
def test_the_instruments_spellings(text, value):
    assert number(text) == value


@pytest.mark.parametrize(
    "text",
    ["", "-", "1.2E", "1.2E-", "100.2E-0", "nan", "inf", "1E999", "1_000", "1,5", "1 2", "1.2.3", "١", "1\n"],
)
def test_what_float_would_take_or_a_cut_leaves_is_refused(text):
    with pytest.raises(ValueError, match="not a number"):
        number(text)


@seeded
@given(values, st.sampled_from(["{:.16E}", "{:+.16e}", "{: .16E}", "{!r}"]))
def test_any_spelling_gives_the_value(value, spelling):
    assert number(spelling.format(value)) == value


@seeded
@given(values, st.characters(exclude_characters="0123456789+- "), st.integers(0, 16))
def test_a_stray_character_anywhere_is_refused(value, junk, place):
    text = f"{value:+.9E}"
    with pytest.raises(ValueError, match="not a number"):
        number(text[:place] + junk + text[place:])


@pytest.mark.parametrize("text", ["+1.00000000E+0", "1E0", "+1.0e+0 "])
def test_an_exponent_of_one_zero_is_a_number_unless_the_instrument_writes_two(text):
    assert number(text) == 1
    with pytest.raises(ValueError, match="not a number"):
        padded_number(text)


def test_fields_are_counted_and_a_status_is_whole():
    with pytest.raises(ValueError, match="not 3 numbers"):
        numbers("1.0,1000", 3)
    with pytest.raises(ValueError, match="whole"):
        integer("1.0E+00")


def test_commands_keep_small_numbers_and_have_no_exponent():
    assert [decimal(x) for x in (0.0004, 1.9999, 1e-10, 100.0, -0.0, 1e9)] == [
        "0.0004", "1.9999", "0.0000000001", "100", "0", "1000000000",
    ]  # fmt: skip

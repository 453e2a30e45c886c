from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

from calexec.files.parsing import types
from calexec.files.parsing.quantity import Allowance, Quantity, parse_allowance, parse_quantity, parse_reading

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)


@pytest.mark.parametrize(
    ("value", "unit", "texts"),
    [
        (0.1, "V", ["100 mV", "100mV", "100\u00a0mV", "100\u2009mv", "0,1 V", ".1 V", "1e-1 V", "+0.1 volt"]),
        (4e-6, "A", ["4 \u00b5A", "4 \u03bcA", "4 uA", "4×10⁻⁶ A", "4·10^-6 A", "4E-06 A"]),
        (-1.5, "V", ["-1.5 V", "\u22121,5 V", "\u20131.5 V", "- 1.5 V"]),
        (1e6, "Ω", ["1 M\u03a9", "1 M\u2126", "1 MOhm", "1000 kohm", "1 000 000 Ω", "1,000,000 Ω", "1'000'000 Ω"]),
        (10000.178, "Ω", ["10 000.178 Ω", "10\u202f000,178 Ω", "10.000,178 Ω", "10,000.178 Ω", "10.000 178 kΩ"]),
        (1.0, "V", ["1.000 V", "1,0000 V", "1,000 000 V"]),
        (0.999, "V", ["0,999 V"]),
        (10.0002, "V", ["10,00020 V"]),
        (1e6, "Hz", ["1 MHz", "1000 KHz"]),
        (5400.0, "s", ["90 min", "1,5 h"]),
        (23.0, "°C", ["23 °C", "23℃", "23 ºC", "23° C", "23 degC"]),
        (2e-6, "1/K", ["2 ppm/K", "2 ppm/°C", "2e-6 1/K", "2e-6/K", "2 µΩ/Ω/K", "2e-6 K⁻¹"]),
        (1e-4, "", ["100 ppm", "0.01 %", "100 µV/V", "100 uA/A", "0,1 mΩ/Ω", "100000 ppb", "1e-4"]),
        (0.005, "m", ["5 mm", "0.5 cm"]),
        (0.002, "kg", ["2 g"]),
        (3e-6, "V/K", ["3 µV/K", "3 uV / °C"]),
        (2000.0, "W", ["2 kW"]),
        (1e-6, "m^2", ["1 mm²"]),
    ],
)
def test_spellings(value, unit, texts):
    assert [parse_quantity(text) for text in texts] == [Quantity(value, unit)] * len(texts)


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("1,000 V", "1.000 V or 1000 V"),
        ("-12,345", "-12.345 or -12345"),
        ("100 MA", "'mA'"),
        ("1 MV", "'mV'"),
        ("3 MV/V", "'mV'"),
        ("1 mhz", "'MHz'"),
        ("1 2 V", "grouped"),
        ("1.2.3 V", "grouped"),
        ("0.004 1/K", "0.004/K"),
        ("10 k?", "Ohm"),
        ("10 bananas", "not a unit"),
        ("1 m**9**9**9", "not a unit"),
        ("10³ V", "not a number"),
        ("nan", "not a number"),
        ("", "not a number"),
        ("1e999 V", "exponent"),
        ("1" * 300, "too long"),
    ],
)
def test_doubtful_quantities_are_refused(text, cure):
    with pytest.raises(ValueError, match=cure):
        parse_quantity(text)


def test_a_ratio_can_be_told_from_a_bare_number():
    assert parse_quantity("10 ppm").relative
    assert not parse_quantity("1e-5").relative


@seeded
@given(
    st.integers(-(10**12), 10**12),
    st.integers(4, 9),
    st.sampled_from([("n", -9), ("µ", -6), ("u", -6), ("m", -3), ("", 0), ("k", 3)]),
    st.sampled_from(["V", "A", "Ω"]),
    st.sampled_from([".", ","]),
    st.sampled_from(["", " ", "\u00a0", "\u2009"]),
)
def test_any_spelling_gives_the_nearest_float(digits, places, prefix, unit, mark, space):
    number = f"{Decimal(digits).scaleb(-places):,f}"
    text = number.replace(",", space).replace(".", mark) + space + prefix[0] + unit
    assert parse_quantity(text) == Quantity(float(f"{digits}e{prefix[1] - places}"), unit)


@seeded
@given(st.floats(1e-15, 1e15) | st.floats(-1e15, -1e-15), st.sampled_from(["V", "A", "Ω", "Hz", "1/K", "°C", ""]))
def test_a_printed_quantity_reads_back(value, unit):
    assert parse_quantity(str(Quantity(value, unit))) == Quantity(value, unit)


@seeded
@given(st.lists(st.sampled_from([*"019.,+-e /*^()±%mMkVAKΩ²", "ppm", " of range", "min", "1 "]), max_size=9))
def test_garbage_is_read_or_refused_but_never_crashes(pieces):
    with suppress(ValueError):
        assert abs(parse_quantity("1" + "".join(pieces)).value) < 1e101
    with suppress(ValueError):
        assert parse_allowance("".join(pieces), plain=True).at(1.0, 1.0) >= 0


def test_readings():
    assert [parse_reading(text, "V") for text in ("0,1", " 100 mV\n", "1e-1")] == [0.1] * 3
    assert parse_reading("45", "%") == parse_reading("45 %", "") == 0.45
    for text in ("1,000", "100 mA", "5 ppm", "ok"):
        with pytest.raises(ValueError, match=text):
            parse_reading(text, "V")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("8 ppm + 4 µV", Allowance(8e-6, 4e-6, "V")),
        ("±(4uV+8ppm of reading)", Allowance(8e-6, 4e-6, "V")),
        ("+/- 100 ppm", Allowance(1e-4)),
        ("1e-6", Allowance(1e-6)),
        ("1e-6 + 1e+3 nA", Allowance(1e-6, 1e-6, "A")),
        ("8 ppm + 0,3 ppm of range", Allowance(8e-6, of_range=3e-7)),
        ("0.3 ppm of full scale + 8 ppm", Allowance(8e-6, of_range=3e-7)),
    ],
)
def test_allowances(text, expected):
    assert parse_allowance(text) == parse_allowance(str(expected)) == expected


def test_an_allowance_at_a_level():
    assert parse_allowance("8 ppm + 4 µV").at(-10) == pytest.approx(84e-6)
    assert parse_allowance("8 ppm + 0.3 ppm of range").at(0.5, 1) == pytest.approx(4.3e-6)
    with pytest.raises(ValueError, match="range"):
        parse_allowance("0.3 ppm of range").at(0.5)
    assert parse_allowance("10", plain=True) == Allowance(absolute=10)


@pytest.mark.parametrize(
    ("kind", "given", "expected"),
    [
        (types.Volts, 0.1, 0.1),
        (types.Hertz, "DC", 0.0),
        (types.Hertz, "0", 0.0),
        (types.Kelvin, "1 °C", 1.0),
        (types.Number, "45 %", 0.45),
        (types.Count, "10 000", 10_000),
        (types.Level, "0,1", Quantity(0.1, "")),
        (types.SignedAllowance, "-2 ppm - 1 µV", Allowance(-2e-6, -1e-6, "V")),
        (types.Text, "0012345", "0012345"),
        (dict[types.Volts, types.Volts], {"100 mV": "4 µV"}, {0.1: 4e-6}),
        *[
            (types.Date, text, date(2027, 3, 14))
            for text in ["2027-03-14", "14.3.2027", "14. März 2027", "14-Mar-2027", "3/14/2027", "2027-03-14 00:00:00"]
        ],
    ],
)
def test_field_types(kind, given, expected):
    assert TypeAdapter(kind).validate_python(given) == expected


@pytest.mark.parametrize(
    ("kind", "given", "cause"),
    [
        (types.Volts, "10", "no unit"),
        (types.Volts, float("nan"), "not a number"),
        (types.Volts, ["1 V"], "single value"),
        (types.Amps, "1 V", "a voltage, but a current"),
        (types.Celsius, "296 K", "a temperature belongs"),
        (types.Seconds, "-1 s", "negative"),
        (types.Level, "1 s", "not in V, A"),
        (types.Count, "0", "count"),
        (types.Count, "1.000", "count"),
        (types.Allowance, "2", "no unit"),
        (types.Allowance, 0.5, "no unit"),
        (types.Allowance, "8 ppm + 0.004", "no unit"),
        (types.Allowance, "8 ppm - 4 µV", "negative"),
        (types.Allowance, Allowance(-1e-6), "negative"),
        (types.Allowance, "1 µV + 1 µA", "different units"),
        (types.Allowance, "1 µV of range", "mixes"),
        (types.SignedAllowance, "±2 ppm", "direction"),
        (types.Date, "03/04/2027", "2027-03-04 or 2027-04-03"),
        (types.Date, "31.02.2027", "not a date"),
        (types.Date, "14.03.27", "year in full"),
    ],
)
def test_field_types_refuse(kind, given, cause):
    with pytest.raises(ValidationError, match=cause):
        TypeAdapter(kind).validate_python(given)

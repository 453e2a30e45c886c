"""The reference functions, against the tables of NIST Monograph 175 and IEC 60751."""

import pytest
from pytest import approx

from calexec.sensors import THERMOCOUPLES, sensor_called, sensor_name

MILLIVOLTS = {
    "K": {-200: -5.891, -100: -3.554, 23: 0.919, 100: 4.096, 500: 20.644, 1000: 41.276, 1372: 54.886},
    "J": {-200: -7.890, 100: 5.269, 500: 27.393, 760: 42.919, 1200: 69.553},
    "T": {-200: -5.603, 100: 4.279, 400: 20.872},
    "E": {-200: -8.825, 100: 6.319, 500: 37.005, 1000: 76.373},
    "N": {-200: -3.990, 100: 2.774, 1000: 36.256, 1300: 47.513},
    "R": {100: 0.647, 1000: 10.506, 1500: 17.451, 1700: 20.222},
    "S": {23: 0.131, 1000: 9.587, 1500: 15.582, 1700: 17.947},
    "B": {500: 1.242, 1000: 4.834, 1820: 13.820},
}
PT100 = {-200: 18.5201, -100: 60.2558, 0: 100.0, 100: 138.5055, 400: 247.0920, 850: 390.4811}


@pytest.mark.parametrize("letter", THERMOCOUPLES)
def test_a_thermocouple_gives_the_tables_emf(letter):
    table, sensor = MILLIVOLTS[letter], sensor_called(letter)
    assert {celsius: round(1000 * sensor.signal(celsius), 3) for celsius in table} == table


def test_an_rtd_gives_the_tables_resistance():
    assert {celsius: round(sensor_called("Pt100").signal(celsius), 4) for celsius in PT100} == PT100
    assert sensor_called("Pt1000").signal(100) == approx(1385.055)


@pytest.mark.parametrize("name", [*THERMOCOUPLES, "Pt100"])
def test_the_inverse_and_the_slope_follow_from_the_function(name):
    sensor = sensor_called(name)
    low, high = sensor.span
    for celsius in (low + 0.5 + (high - low - 1) * place / 37 for place in range(38)):
        slope = (sensor.signal(celsius + 0.01) - sensor.signal(celsius - 0.01)) / 0.02
        assert sensor.temperature(sensor.signal(celsius)) == (approx(celsius, abs=1e-6), approx(slope, rel=1e-4))


def test_a_signal_far_beyond_the_function_is_no_temperature():
    assert sensor_called("K").temperature(54.9e-3)[0] == approx(1372.4, abs=0.05)
    assert sensor_called("K").temperature(60e-3) is None
    assert sensor_called("Pt100").temperature(1000) is None


def test_a_sensor_has_one_name():
    assert [sensor_name(text) for text in ("k", "Type J", "Typ K", "PT 100", "pt-1000")] == [
        "K",
        "J",
        "K",
        "Pt100",
        "Pt1000",
    ]
    with pytest.raises(ValueError, match="no sensor known here"):
        sensor_name("Ni120")

"""The lowest and highest readings that Fluke prints for the 87V and the 179, against the bundled tests."""

import pytest
from pytest import approx

# In the procedure's order. Each line has the unit's factor, and then pairs of readings.
PRINTED = {
    "87v-verification": """
        1e-3  327.3 332.7  586 614
        1     3.275 3.325  3.214 3.386  32.75 33.25  32.14 33.86  327.5 332.5  323 337  494 506  986 1014
        1     3.297 3.303  32.97 33.03  329.7 330.3  998 1002
        1e-3  32.9 33.1  329.6 330.4
        1e3   0.3291 0.3309  3.292 3.308  32.92 33.08  327.9 332.1  3279 3321  29670 30330
        1     2.968 3.032  2.990 3.010  9.96 10.04
        1e-3  32.65 33.35  326.5 333.5  32.89 33.11  329.1 330.9
        1e-6  326.5 333.5  3265 3335  328.9 331.1  3291 3309
        1e3   99.93 99.97  199.48 199.52  99.93 99.97  99.93 99.97  0.9998 1.0002
        1     49.7 50.3  372 408  226 340  3.897 4.103  -2.102 -1.898  2.939 3.061
        1e-9  9200 9800  4.7 5.3  9.60 10.40
        1     -1 1  98 102
        1e-9  -0.30 0.30  0.21 0.31
    """,
    "179-verification": """
        1e-3  296.7 303.3  494.7 505.3  489.7 510.3
        1     4.947 5.053  4.947 5.053  4.897 5.103  49.47 50.53  49.47 50.53  48.97 51.03
        1     296.7 303.3  494.7 505.3  489.7 510.3  987 1013  987 1013  977 1023
        1     44.94 45.06  899 901  8990 9010  49940 50060  44.94 45.06
        1     4.993 5.007  49.93 50.07  299.5 300.5  997 1003  -1003 -997
        1e-3  29.8 30.2  -300.5 -299.5  599.3 600.7  1978 2022
        1e-6  0.887 0.913  8.87 9.13  88.7 91.3  887 913
        1e3   0.4953 0.5047  4.954 5.046  49.54 50.46  495.4 504.6  4954 5046  18680 19320
        1     -1 1  -41.4 -38.6  395 405
        1e-3  2.92 3.08  49.22 50.78  393.7 406.3  2.94 3.06  49.47 50.53  -404.3 -395.7
        1     3.937 4.063  8.83 9.17  3.957 4.043  -9.12 -8.88
    """,
}


@pytest.mark.parametrize("name", PRINTED)
def test_a_bundled_test_allows_the_printed_readings(lab, name):
    lines = [[float(word) for word in line.split()] for line in PRINTED[name].strip().splitlines()]
    printed = [factor * reading for factor, *readings in lines for reading in readings]
    results = [result for result, _ in lab.play(name).results if not result.is_check]
    allowed = [result.nominal + limit for result in results for limit in result.decision.tolerance]
    assert allowed == approx(printed, rel=1e-9, abs=0)


def test_the_179s_data_sheet_gives_its_printed_limits(lab):
    """To the half count that the maker rounds by."""
    rows = [
        {"range": "1000 nF", "resolution": "1 nF", "limit": "1.2 % + 2 digits"},
        {"range": "9999 µF", "resolution": "1 µF", "limit": "1.2 % + 2 digits"},
        {"range": "99.99 Hz", "resolution": "0.01 Hz", "limit": "0.1 % + 1 digit"},
        {"range": "9.999 kHz", "resolution": "1 Hz", "limit": "0.1 % + 1 digit"},
        {"range": "6 V", "resolution": "1 mV", "limit": "0.09 % + 2 digits"},
        {"range": "2.4 V", "function": "diode test", "resolution": "1 mV", "limit": "1 % + 2 digits"},
        {"range": "400 °C", "down_to": "-40 °C", "sensor": "K", "resolution": "0.1 K", "limit": "1 % + 1 K"},
    ]
    printed = [
        ("900 nF", 13e-9),
        ("900 µF", 13e-6),
        ({"nominal": "45 Hz", "apply": "1 V"}, 0.06),
        ({"nominal": "9 kHz", "apply": "1 V"}, 10),
        ("5 V", 0.007),
        ({"nominal": "2 V", "function": "diode test"}, 0.022),
        *(({"nominal": f"{level} °C", "sensor": "K"}, limit) for level, limit in ((0, 1), (-40, 1.4), (400, 5))),
    ]
    lab.bench(instruments={"small-meter": {"specification": {"title": "179", "source": "Fluke", "rows": rows}}})
    step = {"do": "direct-comparison", "item": "small-meter", "standard": "multi-product", "tolerance": "specification"}
    played = lab.play(step | {"readings": 1, "points": [point for point, _ in printed]})
    for (result, _), (_, limit) in zip(played.results, printed, strict=True):
        assert result.decision.tolerance[1] == approx(limit, abs=0.501 * result.resolution)

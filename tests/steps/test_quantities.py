"""Capacitance, frequency, temperature and conversions, with typed readings and results worked by hand."""

from math import hypot, log, log10, sqrt

import pytest
from pytest import approx

from calexec.files.errors import InputError
from laws.world import Typed, paper, run

AT_99 = 2.5758  # a limit at 99 % over this is a standard uncertainty
CALIBRATOR = {"driver": "manual", "specification": "fluke-5520a", "certificate": paper(), "limits": {"current": "20 A"}}
WITH_COIL = {"standards": {"coil": {"kind": "coil", "nominal": 50, "budget": {"coupling": "0.5 % + 0.5 A"}}}}


def certified(*points, **keys):
    """Each point is (nominal, value, U at k = 2), and perhaps more keys."""
    rows = [dict(zip(("nominal", "value", "U"), point, strict=False), **dict(*point[3:])) for point in points]
    return {"driver": "manual", "certificate": paper(*rows), **keys}


def digit(size):
    return size / sqrt(12)


@pytest.fixture
def compare(tmp_path):
    def results(points, readings, standard=CALIBRATOR, bench=None, **keys):
        step = {"do": "direct-comparison", "item": "dut", "standard": "std", "readings": 1, "settle": "0 s", **keys}
        instruments = {"std": standard, "dut": {"driver": "manual"}}
        typed = Typed(readings)
        finished = run(
            tmp_path,
            [step | {"points": points}],
            {"instruments": instruments, **(bench or {})},
            typed,
            coverage={"k": 2},
        )
        assert finished.status == "completed" and not typed.readings, finished.message
        return finished.results

    return results


def figures(result):
    return result.value, result.error, result.U / 2


def close(*numbers):
    return approx(numbers, rel=2e-4, abs=0)


def test_capacitance(compare):
    leads = 100e-12 / sqrt(3)
    (result,) = compare(["900 nF"], ["902 nF"], resolution="1 nF", nulled=False, tolerance="1.2 % + 2 nF")
    assert figures(result) == close(900e-9, 2e-9, hypot(3.25e-9 / AT_99, digit(1e-9), leads))
    assert (result.quantity, result.decision.tolerance[1]) == ("capacitance", approx(12.8e-9))


def test_a_small_capacitance_is_nulled_with_the_leads_open(compare):
    (result,) = compare(["5 nF"], ["0.31 nF", "5.33 nF"], resolution="0.01 nF")
    assert figures(result) == close(5e-9, 20e-12, hypot(22.5e-12 / AT_99, digit(10e-12), digit(10e-12)))


def test_frequency_owes_nothing_to_the_level(compare):
    point = {"nominal": "100 kHz", "apply": "1 V", "resolution": "0.1 Hz"}
    (result,) = compare([point], ["100.0003 kHz"])
    assert figures(result) == close(1e5, 0.3, hypot(0.250005 / AT_99, digit(0.1)))


def test_a_share_of_a_temperature_is_one_of_its_figure(compare):
    points, readings = ["-40 °C", "0 °C", "100 °C"], ["-39.2", "-0.4", "102.1"]
    cold, zero, hot = compare(points, readings, sensor="K", resolution="0.1 K", tolerance="1 % + 1 K")
    assert [each.decision.tolerance[1] for each in (cold, zero, hot)] == approx([1.4, 1, 2])
    assert [each.verdict for each in (cold, zero, hot)] == ["pass", "pass", "fail"]
    assert figures(cold) == close(-40, 0.8, hypot(0.18 / AT_99, digit(0.1)))
    assert figures(zero) == close(0, -0.4, hypot(0.16 / AT_99, digit(0.1)))


def test_a_cmc_line_holds_for_its_sensor_and_its_side_of_zero(compare):
    cmc = [{"levels": ["0 °C", "200 °C"], "sensor": "K", "U": "0.5 K"}, {"levels": ["1 nF", "1 µF"], "U": "1 %"}]
    points = [{"nominal": f"{level} °C", "sensor": name} for level, name in ((100, "K"), (-100, "K"), (100, "J"))]
    points.append({"nominal": "900 nF", "resolution": "1 nF"})
    results = compare(points, ["100", "-100", "100", "900 nF"], bench={"cmc": cmc}, resolution="0.1 K")
    assert [each.cmc for each in results] == [0.5, None, None, approx(9e-9)]
    assert approx((0.5, 9e-9)) == (results[0].U, results[3].U)


def test_a_certificates_error_in_kelvin_is_no_share(compare):
    """Between +0.1 K at -100 °C and +0.3 K at 100 °C lies +0.2 K at 0 °C. Type J has no point."""
    source = certified(*((f"{x} °C", f"{x + e} °C", "0.05 K", {"sensor": "K"}) for x, e in ((-100, 0.1), (100, 0.3))))
    results = compare(["0 °C", "90 °C", "105 °C"], ["0", "90", "105"], source, sensor="K", resolution="0.01 K")
    assert [each.value for each in results] == approx([0.2, 90.29, 105.3])
    for point in ({"nominal": "100 °C", "sensor": "J"}, {"nominal": "110 °C", "sensor": "K"}):
        with pytest.raises(InputError, match=r"type [JK]"):
            compare([point], [], source, resolution="0.01 K")


def test_a_term_in_microvolts_beside_degrees(compare):
    (result,) = compare(["100 °C"], ["100"], sensor="K", resolution="0.01 K", terms={"wire": {"u": "4 µV"}})
    assert approx(hypot(0.16 / AT_99, 4 / 41.37, digit(0.01)), rel=2e-4) == result.U / 2


def test_beside_per_cent_a_term_and_a_cmc_are_in_points(compare):
    points, keys = [{"nominal": "0 %", "apply": "4 mA"}], {"shows": "(x - 4 mA) / 16 mA", "resolution": "0.001 %"}
    source, bench = certified(("4 mA", "4 mA", "1 nA")), {"cmc": [{"levels": ["0 %", "100 %"], "U": "0.05 %"}]}
    assert approx(0.05) == compare(points, ["0"], source, bench, **keys)[0].U
    assert approx(0.2, rel=1e-4) == compare(points, ["0"], source, terms={"noise": {"u": "0.1 %"}}, **keys)[0].U


def test_each_side_of_an_item_has_its_own_limit_and_its_own_error(tmp_path):
    rows = [
        {"range": "24 mA", "side": side, "limit": limit} for side, limit in (("measure", "4 µA"), ("source", "12 µA"))
    ]
    both = {"driver": "manual", "specification": {"title": "Made up", "source": "Made up", "rows": rows}}
    meter = certified(("20 mA", "20 mA", "1 µA"))
    bench = {"instruments": {"cal": CALIBRATOR, "dmm": meter, "both": both, "dut": {"driver": "manual"}}}
    step = {"do": "direct-comparison", "readings": 1, "settle": "0 s", "resolution": "1 µA", "points": ["20 mA"]}
    measures = step | {"id": "input", "item": "both", "standard": "cal", "tolerance": "specification"}
    sources = measures | {"id": "output", "standard": "dmm", "item_is": "source"}
    use = step | {"item": "dut", "standard": "both", "known_from": "output"}
    results = run(tmp_path, [measures, sources, use], bench, Typed(["20.001m", "20.008m", "20m"])).results
    assert [each.decision.tolerance[1] for each in results[:2]] == approx([4e-6, 12e-6])
    assert results[2].value == approx(20.008e-3)
    with pytest.raises(InputError, match="gives no result for both"):
        run(tmp_path, [measures, sources, use | {"known_from": "input"}], bench, Typed([]))


def test_millivolts_against_a_junction(compare):
    """Type K has 4.096230 mV and 41.37 µV/K at 100 °C, and 0.919280 mV and 40.44 µV/K at 23 °C."""
    source = certified(("3.17695 mV", "3.17895 mV", "1 µV"))
    keys = {"sensor": "K", "junction": {"value": "23 °C", "half_width": "0.1 K"}, "resolution": "0.01 K"}
    (result,) = compare(["100 °C"], ["100.25"], source, terms={"stray EMF": {"u": "1 µV"}}, **keys)
    u = hypot(0.5 / 41.37, 1 / 41.37, 0.1 / sqrt(3) * 40.44 / 41.37, digit(0.01))
    assert figures(result) == close(100 + 2 / 41.37, 0.25 - 2 / 41.37, u)
    assert (result.applied.level, result.sensor, result.junction) == (approx(3.17695e-3), "K", 23)


def test_an_rtd_indicator_against_a_resistor(compare):
    """At 0 °C a Pt100 has 0.39083 Ω/K."""
    point = {"nominal": "0 °C", "sensor": "Pt100", "resolution": "0.01 K"}
    (result,) = compare([point], ["0.08"], certified(("100 Ω", "100.02 Ω", "4 mΩ")))
    assert figures(result) == close(0.02 / 0.39083, 0.08 - 0.02 / 0.39083, hypot(0.002 / 0.39083, digit(0.01)))
    assert result.wires == 4


def test_an_rtd_simulator_against_an_ohmmeter(compare):
    """At 100 °C a Pt100 has 138.5055 Ω and 0.37928 Ω/K. The meter reads 10 mΩ too high."""
    meter = certified(("138.5 Ω", "138.49 Ω", "6 mΩ"))
    keys = {"item_is": "source", "sensor": "Pt100", "resolution": "0.1 mΩ", "nulled": False}
    (result,) = compare(["100 °C"], ["138.5534"], meter, **keys)
    off = (138.5534 - 0.01 - 138.5055) / 0.37928
    assert figures(result) == approx((100 + off, -off, 0.003 / 0.37928), rel=1e-3)


def test_a_thermocouple_simulator_against_a_voltmeter(compare):
    """Type K has 20.644286 mV and 42.63 µV/K at 500 °C."""
    meter = certified(("20 mV", "20 mV", "50 ppm"), input_resistance="10 GΩ")
    keys = {"item_is": "source", "sensor": "K", "junction": "0 °C", "resolution": "0.01 µV", "nulled": False}
    (result,) = compare(["500 °C"], ["20.63150 mV"], meter, **keys)
    assert figures(result)[:2] == approx((500 - 12.786 / 42.63, 12.786 / 42.63), rel=1e-3)
    assert approx(25e-6 * 20631.5 / 42.63, rel=0.04) == result.U / 2


def test_conductance(compare):
    resistor = certified(("100 MΩ", "100.5 MΩ", "0.2 MΩ"))
    point = {"nominal": "10 nS", "apply": "100 MΩ", "resolution": "0.01 nS", "tolerance": "0.4 nS"}
    (result,) = compare([point], ["10.03 nS"], resistor, shows="1 / x")
    assert figures(result) == close(1 / 100.5e6, 10.03e-9 - 1 / 100.5e6, hypot(0.1e6 / 100.5e6**2, digit(1e-11)))


def test_decibels(compare):
    source = certified(("1 V", "1.001 V", "2 mV", {"frequency": "1 kHz"}))
    point = {"nominal": "2.22 dBm", "apply": "1 V", "frequency": "1 kHz", "resolution": "0.01 dB"}
    (result,) = compare([point], ["2.25"], source, shows="20 * log10(x / 0.7746 V)")
    true = 20 * log10(1.001 / 0.7746)
    assert figures(result) == close(true, 2.25 - true, hypot(20 / log(10) * 0.001 / 1.001, digit(0.01)))


@pytest.mark.parametrize("shows", ["100 * (x - 4 mA) / 16 mA", "(x - 4 mA) / 16 mA"])
def test_per_cent_of_a_span(compare, shows):
    source = certified(("4 mA", "4.0008 mA", "0.32 µA"), ("12 mA", "12.0016 mA", "0.64 µA"))
    points = [{"nominal": "0 %", "apply": "4 mA"}, {"nominal": "50 %", "apply": "12 mA"}]
    low, middle = compare(points, ["0.02", "50.07"], source, shows=shows, resolution="0.01 %", tolerance="0.05 %")
    assert figures(low) == close(0.005, 0.015, hypot(0.001, digit(0.01)))
    assert figures(middle) == close(50.01, 0.06, hypot(0.002, digit(0.01)))
    assert (low.verdict, middle.verdict) == ("pass", "fail")


@pytest.mark.parametrize("shows", ["100 * (x - 4 mA) / 16 mA", "(x - 4 mA) / 16 mA"])
@pytest.mark.parametrize(("nominal", "apply"), [(0, "4 mA"), (1, "4.16 mA")])
def test_per_cent_near_zero_alone(compare, shows, nominal, apply):
    point, keys = {"nominal": f"{nominal} %", "apply": apply}, {"item_is": "source", "resolution": "1 µA"}
    (result,) = compare([point], ["4.176m"], certified(("4.1 mA", "4.1 mA", "1 µA")), shows=shows, **keys)
    assert result.value == approx(1.1)


def test_a_period_is_typed_with_its_prefix(compare):
    point = {"nominal": "1 ms", "apply": "1 V", "frequency": "1 kHz", "resolution": "1 µs", "shows": "1 / f"}
    assert [each.error for each in compare([point, point], ["1.001m", "1002u"])] == approx([1e-6, 2e-6])


def test_a_probes_ratio(compare):
    source = certified(("100 mV", "100.02 mV", "10 µV"))
    point = {"nominal": "100 A", "apply": "100 mV", "resolution": "0.01 A"}
    (result,) = compare([point], ["100.12"], source, shows="x / 1 mV")
    assert figures(result) == close(100.02, 0.1, hypot(0.005, digit(0.01)))


def test_a_clamp_through_a_coil(compare):
    """10 A with LCOMP on is good to 0.12 % + 4 mA. The coupling is 0.5 % + 0.5 A of the 500 A."""
    point = {"nominal": "500 A", "frequency": "50 Hz", "resolution": "0.1 A"}
    (result,) = compare([point], ["503.2"], bench=WITH_COIL, through="coil")
    assert figures(result) == close(500, 3.2, hypot(50 * 0.016 / AT_99, 3 / sqrt(3), digit(0.1)))
    assert result.applied.level == 10


def test_a_term_in_amps_is_of_the_current_that_a_clamp_sees(compare):
    """It gives 1 mV for each ampere, and the coil's coupling is 1 A here."""
    point = {"nominal": "100 mV", "apply": "2 A", "resolution": "0.01 mV"}
    keys = {"through": "coil", "shows": "x / 1000", "terms": {"position": "1 A"}}
    (result,) = compare([point], ["100m"], certified(("2 A", "2 A", "1 µA")), WITH_COIL, **keys)
    assert approx(1e-3 * sqrt(2 / 3), rel=1e-4) == result.U / 2


def test_a_decade_box_less_its_own_zero(compare):
    meter = certified(("1 Ω", "1 Ω", "20 µΩ"), ("2 Ω", "2 Ω", "40 µΩ"))
    keys = {"item_is": "source", "own_zero": True, "resolution": "1 µΩ", "four_wire": True}
    one, two = compare(["1 Ω", "2 Ω"], ["0.000900", "1.001000", "2.000600"], meter, **keys)
    assert (one.value, two.value, one.error, two.error) == approx((1.0001, 1.9997, -1e-4, 3e-4))


@pytest.mark.parametrize(
    ("point", "keys", "words"),
    [
        ("1 kHz", {}, "needs the level of its signal"),
        ({"nominal": "1 mHz", "apply": "1 V"}, {}, "'MHz'"),
        ({"nominal": "0 %", "apply": "0 V"}, {"shows": "x / 10 V"}, "per cent or a fraction"),
        ("10 nS", {}, "give the point's `apply`"),
        ({"nominal": "10 nS", "apply": "10 MΩ"}, {"shows": "1 / x"}, "comes to 100 nS, far from the nominal"),
        ({"nominal": "10 nS", "apply": "100 MΩ"}, {"shows": "1 / y"}, "y"),
        ("1500 °C", {"sensor": "K"}, "runs from -270 °C to 1372 °C"),
        ({"nominal": "100 °C", "apply": "4.096 mV"}, {"sensor": "K"}, "Give `junction`"),
        ("100 °C", {"sensor": "Pt100", "junction": "0 °C"}, "`junction` applies to none"),
        ("1 V", {"sensor": "K"}, "`sensor` applies to none"),
        ("1 V", {"through": "coil"}, "only a current goes through coil"),
        ({"nominal": "1 V", "wave": "square"}, {}, "a square wave is a voltage with a frequency"),
        ("1 Ω", {"own_zero": True}, "For a meter, write `nulled`"),
    ],
)
def test_keys_that_do_not_lead_to_the_nominal_are_refused(compare, point, keys, words):
    with pytest.raises(InputError, match=words):
        compare([point], [], bench=WITH_COIL, **keys)

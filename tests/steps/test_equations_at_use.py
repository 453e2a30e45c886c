"""An equation gets a shunt as it is in use, as `shunt-current` does."""

from pytest import approx

from lab import certificate

HEATED = {
    "temperature": {"coefficient": "10 ppm/K"},
    "heating": [{"current": "50 A", "rise": "5 K"}, {"current": "100 A", "rise": "20 K"}],
}
PERFECT = {"supply": {"error": "0 ppm"}}


def point(value, **keys):
    return {"nominal": "1 mΩ", "value": value, "U": "20 ppm", **keys}


def with_shunt(lab, *points, **keys):
    shunt = {"kind": "shunt", "certificate": certificate(*points), **keys}
    return lab.bench(hidden=PERFECT, noise=False, standards={"load": shunt})


def by_equation(lab, *levels):
    steps = [{"do": "connect", "join": [["supply", "load.current"], ["load.sense", "dmm"]]}]
    for name, level in zip("VW", levels, strict=False):
        steps += [
            {"do": "set", "source": "supply", "level": f"{level} A", "settle": "20 min"},
            {"do": "measure", "id": name, "meter": "dmm", "level": f"{level} mV"},
        ]
    model = "V / R" if len(levels) == 1 else "(V - W) / R"
    (result,) = lab.run(*steps, {"do": "compute", "model": model, "standards": {"R": "load"}}).run.results
    return result


def resistance(result):
    (volts,) = (line for line in result.budget if line.input == "dmm V")
    return 1 / volts.sensitivity


def test_self_heating_is_corrected_for(lab):
    result = by_equation(with_shunt(lab, point("1 mΩ"), **HEATED), 100)
    assert resistance(result) == approx(1e-3 * (1 + 20 * 10e-6), rel=1e-8)


def test_the_point_at_the_current_in_use_is_taken(lab):
    result = by_equation(with_shunt(lab, point("1 mΩ", current="10 A"), point("1.0002 mΩ", current="100 A")), 100)
    assert (resistance(result), result.warnings) == (approx(1.0002e-3, rel=1e-8), ())


def test_heating_that_cannot_be_corrected_for_is_warned_of(lab):
    with_shunt(lab, point("1 mΩ", current="10 A"))
    assert "dissipates 10 W" in by_equation(lab, 100).warnings[0]
    assert "several currents" in by_equation(lab, 100, 10).warnings[0]


def test_between_two_certified_currents_there_is_no_warning(lab):
    with_shunt(lab, point("1 mΩ", current="10 A"), point("1.0002 mΩ", current="100 A"))
    assert by_equation(lab, 50).warnings == ()


def test_a_shunt_calibrated_just_before_is_carried_by_its_table(lab):
    keys = {"shunt": "load", "meter": "dmm", "settle": "20 min"}
    run = with_shunt(lab, point("1 mΩ"), **HEATED).run(
        {"do": "shunt-resistance", "id": "before", "source": "current-standard", "points": ["10 A"], **keys},
        {"do": "shunt-current", "known_from": "before", "item": "supply", "points": ["100 A"], **keys},
    )
    (heating,) = (line for line in run.run.results[1].budget if "self-heating" in line.input)
    assert heating.estimate == approx((20 - 5 * (10 / 50) ** 2) * 10e-6)


def test_a_meter_reads_either_output_of_a_reference_in_either_polarity(lab):
    points = [
        {"nominal": "10 V", "value": "10.00002 V", "U": "3 µV"},
        {"nominal": "1.018 V", "value": "1.01815 V", "U": "1 µV"},
    ]
    lab.bench(noise=False, standards={"zener": {"certificate": certificate(*points)}})
    step = {"do": "direct-comparison", "item": "multimeter", "standard": "zener", "points": ["-1.018 V", "-10 V"]}
    assert [each.value for each in lab.run(step).run.results] == approx([-1.01815, -10.00002], rel=1e-12)


def test_monte_carlo_coverage_needs_no_warning_of_a_hidden_term(lab):
    zero = {"value": 0, "half_width": 0.01}
    inputs = {"V": {"value": "1 V", "U": "5 µV"}, "x": zero, "y": zero}
    step = {"do": "compute", "model": "V * (1 + x * y)", "inputs": inputs}
    (linear,) = lab.run(step).run.results
    (sampled,) = lab.run(step, coverage={"method": "monte-carlo", "trials": 20000}).run.results
    assert ("second-order" in linear.warnings[0], sampled.warnings) == (True, ())


def test_hidden_terms_of_opposite_sign_do_not_cancel(lab):
    zero = {"value": 0, "u": 0.003}
    inputs = {"V": {"value": "1 V", "U": "1 µV"}, "x": zero, "y": zero}
    (result,) = lab.run({"do": "compute", "model": "V * (1 + x * x - y * y)", "inputs": inputs}).run.results
    assert "second-order" in result.warnings[0]

import math
from datetime import date, timedelta

import pytest
from pytest import approx

from calexec import InputError
from lab import certificate, line, step

CONNECT = {"do": "connect", "join": [["reference", "dmm"]]}
POINTS = [
    {"nominal": "1 V", "value": "1.000010 V", "U": "2 µV"},
    {"nominal": "10 V", "value": "10.000040 V", "U": "10 µV"},
    {"nominal": "1 V", "frequency": "1 kHz", "value": "1.0001 V", "U": "20 ppm"},
    {"nominal": "1 V", "frequency": "5 kHz", "value": "1.0003 V", "U": "20 ppm"},
]


def output(lab, level, frequency="DC", override=None, **entry):
    lab.bench(instruments={"reference": {"certificate": certificate(*POINTS), "specification": None, **entry}})
    source = {"do": "set", "id": "V", "source": "reference", "level": level, "frequency": frequency}
    plan = lab.check(CONNECT, source, {"do": "compute", "model": "V"}, override=override)
    return (plan.results[0], plan.overrides) if override else plan.results[0]


def test_near_a_point_its_relative_error_and_uncertainty_apply(lab):
    result = output(lab, "1.05 V")
    assert (result.value, result.u) == approx((1.05 * 1.00001, 1.05e-6), rel=1e-9)


def test_between_levels_the_error_is_interpolated_with_a_term(lab):
    result = output(lab, "4 V", certificate=certificate(*(point | {"range": "11 V"} for point in POINTS)))
    assert result.value == approx(4 + 20e-6, abs=1e-12)
    spread = 4 * (10e-6 - 4e-6) / 2  # the neighbours' relative errors, at 4 V
    assert result.u == approx(math.hypot(2 / 3 * 1e-6 + 1 / 3 * 5e-6, spread / math.sqrt(3)))


def test_where_the_ranges_are_not_known_the_term_spans_both_neighbours(lab):
    spread = 4 * 10e-6 - 20e-6  # from the estimate to what the 1 V point alone predicts
    assert output(lab, "4 V").u == approx(math.hypot(2 / 3 * 1e-6 + 1 / 3 * 5e-6, spread / math.sqrt(3)))


def test_across_ranges_the_specification_stands_in_or_the_result_warns(lab):
    ranged = certificate(POINTS[0] | {"range": "2.2 V"}, POINTS[1] | {"range": "11 V"})
    assert "on another range" in output(lab, "2.1 V", certificate=ranged).warnings[0]
    specified = output(lab, "2.1 V", certificate=ranged, specification="fluke-5730a")
    assert (specified.value, specified.warnings) == (2.1, ())


def test_between_frequencies_likewise(lab):
    result = output(lab, "1 V", "2 kHz")
    assert (result.value, result.u) == approx((1.00015, math.hypot(10e-6, 100e-6 / math.sqrt(3))))


@pytest.mark.parametrize(
    ("level", "frequency"), [("11 V", "DC"), ("0.9 V", "DC"), ("-1 V", "DC"), ("1 V", "500 Hz"), ("4 V", "1 kHz")]
)
def test_beyond_the_points_nothing_is_assumed(lab, level, frequency):
    with pytest.raises(InputError, match="nothing gives its error"):
        output(lab, level, frequency)


def test_beyond_the_points_a_99_percent_specification_applies(lab):
    result = output(lab, "20 V", specification="fluke-5730a")
    assert (result.value, result.u) == (20, approx((4e-6 * 20 + 5e-6) / 2.5758, rel=1e-4))


def test_an_override_takes_the_nearest_point_and_says_so(lab):
    result, overrides = output(lab, "12 V", override="agreed with the customer")
    assert result.value == approx(12 * 1.000004)
    assert overrides == [
        "reference is not certified for 12 V; its point 10 V was used. Reason: agreed with the customer"
    ]


def test_a_meters_point_holds_on_its_range_only(lab):
    points = [
        {"nominal": "1 V", "range": f"{r} V", "value": value, "U": "1 µV"}
        for r, value in ((10, "1.1 V"), (1, "1.00002 V"))
    ]
    lab.bench(instruments={"dmm": {"certificate": certificate(*points)}})
    source, read = (
        {"do": "set", "source": "reference", "level": "1 V"},
        {"do": "measure", "meter": "dmm", "level": "1 V"},
    )
    assert line(lab.check(CONNECT, source, read).results[0], "dmm 1 V").estimate == 1.00002


def test_drift_counts_from_the_certificates_date(lab):
    dated = certificate(*POINTS, date=str(date.today() - timedelta(days=1461)))
    result = output(lab, "10 V", certificate=dated, drift={"per_year": "-0.5 ppm", "within": "0.3 ppm"})
    assert result.value == approx(10.00004 - 20e-6, abs=1e-10)
    assert line(result, "drift").u == approx(12e-6 / math.sqrt(3))


def test_temperature_counts_against_the_recorded_ambient(lab):
    temperature = {"coefficient": "2 ppm/K", "within": "0.1 ppm/K"}
    assert "ambient temperature" in output(lab, "10 V", temperature=temperature).not_stated
    lab.job(ambient={"temperature": "21 °C", "within": "0.5 K"})
    result = output(lab, "10 V", temperature=temperature)
    assert result.value == approx(10.00004 - 40e-6, abs=1e-10)
    assert line(result, "temperature").contribution == approx(10 * (2e-6 * 0.5 + 0.1e-6 * 2.5) / math.sqrt(3))


LAPSED = {"certificate": {"date": "2020-01-01", "due": "2021-01-01"}}


def test_an_overdue_standard_is_refused_unless_overridden(lab):
    lab.bench(standards={"shunt-1a": LAPSED})
    with pytest.raises(InputError, match=r"bench.yaml:\d+: shunt-1a is overdue.*--override"):
        lab.run("shunt-current")
    (override,) = lab.run("shunt-current", override="checked last week").run.overrides
    assert override == "shunt-1a is overdue: its certificate DEMO-16 was due on 2021-01-01. Reason: checked last week"


def test_an_items_lapsed_certificate_counts_only_where_it_is_relied_on(lab):
    lab.bench(instruments={"calibrator": LAPSED})
    assert lab.check("shunt-current").overrides == []
    with pytest.raises(InputError, match="calibrator is overdue"):
        lab.check("ivd-step-down")


def test_u_is_never_below_the_cmc(lab):
    lab.bench(cmc=[{"levels": ["0.5 V", "2 V"], "U": "5 ppm"}])
    floored, free = lab.check(step("substitution", points=["1 V", "10 V"])).results
    assert (approx(5e-6), approx(free.k * free.u)) == (floored.U, free.U)


def test_zero_is_not_interpolated_from_both_polarities(lab):
    both = certificate(*({"nominal": f"{n} V", "value": f"{n} V", "U": "1 ppm"} for n in (10, -10)))
    with pytest.raises(InputError, match="nothing gives its error"):
        output(lab, "0 V", certificate=both)


def test_a_budget_of_its_own_covers_only_its_unit(lab):
    own = {"certificate": None, "budget": {"noise": "1 µV"}}
    assert output(lab, "1 V", **own).u == approx(1e-6 / math.sqrt(3))
    with pytest.raises(InputError, match="nothing gives its error"):
        output(lab, "10 kΩ", **own)


def test_a_certificate_from_the_future_is_refused(lab):
    with pytest.raises(InputError, match="in the future"):
        output(lab, "1 V", certificate=certificate(*POINTS, date="2098-01-01"))


def test_a_reversal_does_not_average_a_meters_drift_away(lab):
    lab.bench(instruments={"dmm": {"drift": {"within": "50 ppm"}}})
    ways = [step("shunt-current", points=["1 A"], offset=way) for way in ("standby", "reversal")]
    standby, reversal = (line(result, "drift").contribution for result in lab.check(*ways).results)
    assert reversal == approx(standby)


FIRST = step("substitution", id="a", item="reference", standard="calibrator", tolerance=None, points=["1 V"])
SECOND = step("substitution", known_from="a", points=["1 V"])


def test_a_failed_earlier_step_is_not_replaced_by_the_certificate(lab):
    _, second = lab.run(FIRST | {"agree_within": "0.00001 ppm", "rounds": 1}, SECOND).run.results
    assert (second.value, second.reason) == (None, "step 'a' gave no result for a standard of this step")


def test_the_nearest_earlier_result_is_used_with_the_standards_own_terms(lab):
    hidden = {"reference": {"errors": [{"nominal": "2.15 V", "error": 0}, {"nominal": "2.25 V", "error": "30 ppm"}]}}
    lab.bench(hidden, noise=False, instruments={"reference": {"budget": {"stability": "3 ppm"}}})
    result, truth = lab.play(FIRST | {"points": ["2.15 V", "2.25 V"]}, SECOND | {"points": ["2.25 V"]}).results[-1]
    assert result.value == approx(truth, rel=1e-6)
    assert line(result, "stability").u == approx(2.25 * 3e-6 / math.sqrt(3), rel=1e-3)


def test_an_earlier_result_for_a_resistor_is_taken_as_it_is(lab):
    paper = certificate({"nominal": "10000.05 Ω", "value": "10000.053 Ω", "U": "1 ppm"})
    lab.bench(noise=False, standards={"resistor-10k": {"nominal": "10 kΩ", "certificate": paper}})
    use = step("substitution-fixed", 1, known_from="a")
    result, truth = lab.play(
        step("substitution-fixed", 1, id="a", item="resistor-10k", standard="reference"), use
    ).results[-1]
    assert result.value == approx(truth, rel=3e-7)

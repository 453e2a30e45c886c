"""`calexec budget`, from the file to the JSON.

The published examples are those of JCGM 100:2008 (H.1, H.2), EA-4/02 M:2022 (S3) and JCGM 101:2008 (9.2), as quoted
in the documentation and tests of GTC and SunCal. Digits beyond the published ones were recomputed with those two.
"""

import json
import math
import re
from pathlib import Path

import pytest
import typer
from pytest import approx
from typer.testing import CliRunner

from calexec.cli.budget import budget
from calexec.files.errors import InputError

app = typer.Typer()
app.command()(budget)


@pytest.fixture
def invoke(tmp_path):
    def invoke(text, *options):
        (tmp_path / "budget.yaml").write_text(text, encoding="utf-8")
        return CliRunner().invoke(app, [str(tmp_path / "budget.yaml"), *options], catch_exceptions=False)

    return invoke


@pytest.fixture
def results(invoke):
    return lambda text, *options: json.loads(invoke(text, "--json", *options).stdout)["results"]


def test_gum_h1_end_gauge(results):
    (gauge,) = results("""
model: l_s + d0 + d1 + d2 - l_s*(d_alpha*(theta_bar + delta) + alpha_s*d_theta)
coverage: {probability: 99 %}
inputs:
  l_s: {value: 0.050000623, u: 25e-9, dof: 18}
  d0: {value: 215e-9, u: 5.8e-9, dof: 24}
  d1: {value: 0, u: 3.9e-9, dof: 5}
  d2: {value: 0, u: 6.7e-9, dof: 8}
  alpha_s: {value: 11.5e-6, half_width: 2e-6}
  d_alpha: {value: 0, half_width: 1e-6, dof: 50}
  theta_bar: {value: -0.1, u: 0.2}
  delta: {value: 0, half_width: 0.5, distribution: u-shaped}
  d_theta: {value: 0, u: 0.0288675134595, distribution: rectangular, dof: 2}
""")
    assert gauge["value"] == approx(0.050000838, abs=1e-15)
    assert [gauge[key] for key in ("u", "dof", "k", "U")] == approx([3.166388e-8, 16.7519, 2.9208, 9.2483e-8], rel=2e-5)


@pytest.mark.parametrize(
    ("model", "value", "u"),
    [
        ("V*cos(phi)/I", 127.732169928, 0.07107141),
        ("V*sin(phi)/I", 219.846511913, 0.2955817),
        ("V/I", 254.259701948, 0.2363361),
    ],
)
def test_gum_h2_impedance(results, model, value, u):
    text = f"""
model: {model}
inputs:
  V: {{readings: [5.007, 4.994, 5.005, 4.990, 4.999]}}
  I: {{value: 0.019661, u: 9.47100839404e-6, dof: 4}}
  phi: {{value: 1.04446, u: 0.000752063827079, dof: 4}}
correlations:
  - [V, I, -0.35531122]
  - [V, phi, 0.857624211]
  - [I, phi, -0.645111218]
"""
    (result,) = results(text if "phi" in model else re.sub(r".*phi.*\n", "", text))
    assert (result["value"], result["u"], result["dof"]) == approx((value, u, 4), rel=2e-7)
    assert "Welch-Satterthwaite does not hold" in result["warnings"][0]


RESISTOR = """
title: 10 kΩ standard resistor
model: (R_S + dR_D + dR_TS) * r_C * r - dR_TX
inputs:
  R_S: {value: 10000.053 Ω, U: 5 mΩ, k: 2}
  dR_D: {value: 20 mΩ, half_width: 10 mΩ}
  dR_TS: {value: 0 Ω, half_width: 2.75 mΩ}
  dR_TX: {value: 0 Ω, half_width: 5.5 mΩ}
  r_C: {value: 1, half_width: 1e-6, distribution: triangular}
  r: {readings: [1.0000104, 1.0000107, 1.0000106, 1.0000103, 1.0000105]}
"""


@pytest.mark.parametrize("plain", [False, True])
def test_ea_s3_resistor(results, plain):
    (resistor,) = results(RESISTOR.replace(" mΩ", "e-3").replace(" Ω", "") if plain else RESISTOR)
    assert resistor["unit"] == ("1" if plain else "Ω")
    assert resistor["value"] == approx(10000.1780008, abs=1e-7)
    assert [resistor[key] for key in ("u", "dof", "k", "U")] == approx([0.008328004, 76961.1, 2, 0.016656], rel=3e-5)
    assert [line["input"] for line in resistor["budget"]] == ["R_S", "dR_D", "dR_TS", "r_C", "r", "dR_TX"]
    assert resistor["budget"][-1]["sensitivity"] == -1


def test_results_are_printed_for_people(invoke):
    shown = invoke(RESISTOR).stdout
    assert "17 mΩ" in shown
    assert "dR_TX" in shown


@pytest.mark.parametrize(
    ("distribution", "last", "u", "end", "within", "agrees"),
    [
        ("normal", 1, 2, 3.92, 0.03, True),
        ("rectangular", 1, 2, 3.8794, 0.03, True),
        ("rectangular", 10, 10.14889, 17.015, 0.05, False),
    ],
)
def test_jcgm_101_sums(results, distribution, last, u, end, within, agrees):
    inputs = [f"  X{i}: {{value: 0, u: {ui}, distribution: {distribution}}}\n" for i, ui in enumerate([1, 1, 1, last])]
    text = "model: X0 + X1 + X2 + X3\ncoverage: {probability: 0.95}\ninputs:\n" + "".join(inputs)
    (total,) = results(text, "--monte-carlo", "1000000")
    assert (total["u"], total["U"]) == approx((u, 1.959964 * u), rel=1e-6)
    assert total["monte_carlo"]["interval"] == approx([-end, end], abs=within)
    assert (total["monte_carlo"]["value"], total["monte_carlo"]["u"]) == approx((0, u), abs=0.004 * u)
    assert (total["warnings"] == []) == agrees


def test_relative_terms_scale_with_each_point(invoke):
    outcome = invoke(
        """
model: (V + dV) * (1 + δ)
inputs:
  V: {value: 1 V, U: 8 ppm + 4 µV}
  dV: {value: 0 V, u: 3 ppm, of: V}
  δ: {value: 0, u: 2 ppm}
tolerance: 50 ppm
points:
  - {setting: 1.00002 V}
  - {values: {V: -10 V}, setting: -10.0006 V}
""",
        "--json",
    )
    one, ten = json.loads(outcome.stdout)["results"]
    assert [line["contribution"] for line in one["budget"]] == approx([6e-6, 3e-6, 2e-6])
    assert [line["contribution"] for line in ten["budget"]] == approx([42e-6, 30e-6, 20e-6])
    assert (one["verdict"], ten["verdict"], ten["error"], outcome.exit_code) == ("pass", "fail", approx(-6e-4), 1)


def test_a_bare_tolerance_is_absolute(results):
    (result,) = results("model: x\ninputs: {x: {value: 100, u: 1e-4}}\nsetting: 100.005\ntolerance: 0.001")
    assert (result["verdict"], result["decision"]["tolerance"]) == ("fail", [-0.001, 0.001])


def test_the_manuals_examples_run(results):
    manual = (Path(__file__).parents[2] / "docs" / "budgets.md").read_text(encoding="utf-8")
    resistor, power = (results(text) for text in re.findall(r"```yaml\n(format.*?)```", manual, re.S))
    assert resistor[0]["U"] == approx(0.016656, rel=1e-4)
    assert [(point["value"], point["unit"]) for point in power] == [(approx(0.01), "W"), (approx(1), "W")]
    assert power[0]["u"] == approx(0.01 * math.sqrt(4 * (6e-6**2 + 3e-6**2 / 3) + 5e-6**2))


ABC = "model: a + b + c\ninputs: {a: {value: 1, u: 1}, b: {value: 1, u: 1}, c: {value: 1, u: 1}}\n"


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (ABC + "correlations: [[a, b, 0.9], [a, c, 0.9], [b, c, -0.9]]", 3, "cannot all hold"),
        (ABC + "correlations: [[a, b, 1.1]]", 3, "between -1 and 1"),
        (ABC + "correlations: [[a, b, 0.1], [b, a, 0.1]]", 3, "twice"),
        (ABC + "correlations: [[a, a, 1]]", 3, "itself"),
        (ABC + "correlations: [[a, B, 1]]", 3, "Did you mean 'b'"),
        (ABC + "tolerance: 1", 3, "give a `setting`"),
        (ABC + "setting: 3 V", 3, "unit of the model"),
        (ABC + "setting: 3\ntolerance: 1 V", 4, "model's unit"),
        (ABC + "setting: 3\ntolerance: specification", 4, "give a figure"),
        (ABC + "setting: 3\ntolerance: {lower: 2, upper: 1}", 4, "mind the signs"),
        (ABC + "points:\n- values: {a: 1 V}", 4, "unit of 'a'"),
        (ABC + "points:\n- readings: {a: [1, 2]}", 4, "both here and under"),
        (ABC + "decision: ilac-8", 3, "Did you mean 'ilac-g8'"),
        (ABC + "decision: {rule: rss, r: 2}", 3, "has no r"),
        (ABC + "coverage: {k: 2, probability: 99 %}", 3, "only one"),
        (ABC + "coverage: {probability: 95}", 3, "95 %"),
        (ABC.replace(" + c", ""), 2, "does not use the input 'c'"),
        (ABC.replace("b + c", "1 / (b - c)"), 1, "division by zero"),
        ("model: a + b\ninputs: {a: 1 V, b: 1 A}", 1, "V and A"),
        ("model: a\ninputs:\n  a: {value: 1 V, u: 0.001}", 3, "same unit"),
        ("model: a\ninputs:\n  a: {value: 1 V, u: 1 mA}", 3, "same unit"),
        ("model: a\ninputs:\n  a: {value: 0 V, u: 5 ppm}", 3, "`of`"),
        ("model: a\ninputs:\n  a: {value: 5 ppm, u: 2 ppm}", 3, "1e-11 or 2e-06"),
        ("model: a\ninputs:\n  a: {value: 1, u: 1, U: 2}", 3, "only one"),
        ("model: a\ninputs:\n  a: {value: 1, u: -1}", 3, "negative"),
        ("model: a\ninputs:\n  a: {value: 1, u: 1, k: 2}", 3, "k goes with U"),
        ("model: a\ninputs:\n  a: {value: 1, half_width: 1, distribution: normal}", 3, "no half_width"),
        ("model: a\ninputs:\n  a: {value: 1, readings: [1, 2]}", 3, "readings give both"),
        ("model: a\ninputs:\n  a: {u: 1}", 3, "give a value"),
        ("model: a\ninputs:\n  a: {valeu: 1, u: 1}", 3, "Did you mean 'value'"),
        ("model: sqrt(a)\ninputs: {a: {value: 1, u: 1}}\ncoverage: monte-carlo", 1, "undefined for some"),
    ],
)
def test_a_bad_file_is_refused_at_its_line(invoke, text, line, words):
    with pytest.raises(InputError) as refusal:
        invoke(text)
    (problem,) = refusal.value.problems
    assert problem.line == line
    assert words in problem.message


POWER = "model: V * I * cos(theta)\ninputs:\n  V: 120 V\n  I: 2 A\n  theta: "


@pytest.mark.parametrize(
    "theta",
    [
        "{value: 0.25, u: 2 mrad}",
        "{value: 0.25 rad, u: 0.002 rad}",
        "{value: 250 mrad, U: 4000 µrad}",
        "{value: 250 mrad, u: 0.8 %}",
        "{value: 0.25 rad, u: 0.4 % + 1 mrad}",
        "{readings: [248 mrad, 0.252]}",
    ],
)
def test_an_angles_uncertainty_is_no_share_of_it(results, theta):
    assert results(POWER + theta)[0]["u"] == approx(240 * math.sin(0.25) * 0.002)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (POWER + "{value: 14°, u: 0.1°}", "an angle in rad"),
        (POWER + "{readings: [248 mrad, 252]}", "differ in their units"),
        (POWER + "{readings: [10 ppm, 11, 12]}", "differ in their units"),
        (POWER + "{readings: [0 ppm, 1, 2]}", "differ in their units"),
        (POWER + "{value: 12 ppm, U: 3}", "Did you mean 3e-06"),
        (POWER + "0 ppm\npoints: [{values: {theta: 12}}]", "12 has no unit"),
        ("model: x\ninputs: {x: {value: 250 µrad, u: 1 µrad}}\nsetting: 290 µrad\ntolerance: 10", "far above"),
        (POWER + "250 mrad\npoints: [{values: {theta: 260}}]", "260 has no unit"),
        (POWER.replace("120 V", "{value: 120 V, u: 2 mrad}") + "0", "does not suit"),
    ],
)
def test_an_angle_or_a_ratio_without_its_unit_is_refused(invoke, text, words):
    with pytest.raises(InputError, match=words):
        invoke(text)


def test_a_correction_stays_one_at_a_point_that_gives_it_a_value(results):
    text = "model: V*(1+d)\ninputs: {V: 10 V, d: {value: 0, U: 3 ppm}}\npoints: [{values: {d: 12 ppm}}, {label: zero}]"
    assert [each["U"] for each in results(text)] == approx([30e-6, 30e-6])


@pytest.mark.parametrize(
    ("d", "more", "warned"),
    [
        ("{value: 0 V, half_width: 8 ppm + 4 µV}", "", True),
        ("{value: 0 V, half_width: 8 ppm + 4 µV}", "points: [{values: {d: 10 V}}]", False),
        ("{value: 10 ppm/K, half_width: 1 ppm}", "", True),
        ("{value: 10 ppm/K, half_width: 10 %}", "", False),
        ("{value: 0, half_width: 3 ppm}", "points: [{values: {d: 0.002}}]", True),
        ("{value: 0, half_width: 3 ppm}", "points: [{values: {d: 0.5}}]", False),
    ],
)
def test_a_share_that_is_probably_of_something_else_is_warned_of(results, d, more, warned):
    (result,) = results(f"model: d\ninputs: {{d: {d}}}\n{more}")
    assert any("a share of its own value" in text for text in result["warnings"]) == warned


@pytest.mark.parametrize(
    ("limit", "warned"), [("0.0035 + 0.0005", True), ("±(8 ppm + 3 ppm)", True), ("1 % + 1", False)]
)
def test_two_terms_as_a_data_sheet_has_them_are_warned_of(results, caplog, limit, warned):
    results(f"model: x\ninputs: {{x: {{value: 2, half_width: {limit}}}}}")
    assert ("are simply added" in caplog.text) == warned


def test_a_phase_may_be_a_share_of_another_input(results):
    (result,) = results("model: V + q\ninputs: {V: 10 V, q: {value: 0 V, u: 2 mrad, of: V}}")
    assert result["u"] == approx(0.02)


def test_a_share_of_a_setting_in_per_cent_is_warned_of(results):
    (result,) = results("model: x\ninputs: {x: {value: 1.2 %, u: 1e-4}}\nsetting: 1.25 %\ntolerance: 0.1 %")
    assert "a share of the setting, 1.25 %" in result["warnings"][0]


@pytest.mark.parametrize(("u", "warned"), [("0,05 Ω", True), ("0.05 Ω", False)])
def test_a_point_among_decimal_commas_is_warned_of(results, caplog, u, warned):
    assert results(f"model: R\ninputs:\n  R:\n    value: 10.000 Ω\n    u: {u}")[0]["value"] == 10
    assert ("budget.yaml:4: in '10.000 Ω'" in caplog.text) == warned


def test_a_tolerance_in_mrad_is_absolute(results):
    (angle,) = results("model: atan(x)\ninputs: {x: {value: 1, u: 1e-5}}\nsetting: 786 mrad\ntolerance: 1 mrad")
    assert angle["decision"]["tolerance"] == approx([-1e-3, 1e-3])


@pytest.mark.parametrize(
    ("model", "a", "b", "unit"),
    [("a/b", "1 g", "1 mL", "kg/m^3"), ("a*b", "1 Ω", "1 mm", "Ω·m"), ("a/b^2", "1 W", "1 m", "W/m^2")],
)
def test_a_results_unit_is_spelt_as_people_write_it(results, model, a, b, unit):
    assert results(f"model: {model}\ninputs: {{a: {{value: {a}, u: 1 %}}, b: {b}}}")[0]["unit"] == unit


def test_a_keyword_may_have_capitals(results):
    text = "model: x\ninputs: {x: {value: 1 V, half_width: 6 mV, distribution: Triangular}}\ndecision: ILAC-G8\n"
    (result,) = results(text + "setting: 1 V\ntolerance: 1 %")
    assert (result["u"], result["decision"]["rule"]) == (approx(6e-3 / 6**0.5), "ilac-g8")

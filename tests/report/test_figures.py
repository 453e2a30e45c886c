"""Rounding and wording, which all formats share."""

import re
import tomllib
from pathlib import Path

import pytest

from calexec.budget.decision import decide
from calexec.budget.expression import correlate, normal, rectangular, type_a
from calexec.budget.linear import HIDDEN_TERM
from calexec.evaluation.assessment import assess, with_monte_carlo
from calexec.files.models.policy import Coverage, DecisionRule
from calexec.phrase import Phrase, joined
from calexec.record.results import Decision, MonteCarlo
from calexec.report.content import tables, words
from calexec.report.content.budget_lines import budget_notes
from calexec.report.content.columns import result_cells
from calexec.report.content.words import Words
from report import made_up

ENGLISH, GERMAN = Words("en"), Words("de")


@pytest.mark.parametrize(
    ("nominal", "error", "U", "unit", "expected"),
    [
        (10.0, 15.4e-6, 12.3e-6, "V", ("10.000000 V", "9.999985 V", "+15 µV", "12 µV", "1.2 µV/V")),
        (0.1, -8.04e-6, 2.332e-6, "V", ("100.0000 mV", "100.0080 mV", "-8.0 µV", "2.3 µV", "23 µV/V")),
        (1.0, 1e-3, 123e-6, "A", ("1.00000 A", "0.99900 A", "+1.00 mA", "0.12 mA", "120 µA/A")),
        (1e3, 2.1e-3, 9.96e-3, "Ω", ("1.000000 kΩ", "0.999998 kΩ", "+2 mΩ", "10 mΩ", "10 µΩ/Ω")),
        (-1e-3, -1e-9, 16.4e-6, "V", ("-1.000 mV", "-1.000 mV", "0 µV", "16 µV", "1.6 %")),
        (0.0, 0.3e-6, 0.5e-6, "V", ("0.00 µV", "-0.30 µV", "+0.30 µV", "0.50 µV", "")),
        (1e8, 5.2e4, 1.26e4, "Ω", ("100.000 MΩ", "99.948 MΩ", "+52 kΩ", "13 kΩ", "130 µΩ/Ω")),
        (0.1, 2e-6, 14.2e-6, "1", ("0.100000", "0.099998", "+0.000002", "0.000014", "140e-6")),
        (2.0, 0.5, 0.0, "V", ("2 V", "1.5 V", "+0.5 V", "0 V", "")),
    ],
)
def test_figures_end_at_the_second_digit_of_U(nominal, error, U, unit, expected):
    cells = result_cells(made_up.result(nominal, error, U, None, unit), ENGLISH)
    assert tuple(cells[key] for key in ("setting", "value", "error", "U", "relative")) == expected


def test_german_numbers_have_commas_and_labels_keep_their_points():
    cells = result_cells(made_up.result(1.9, label="range 2.2 V", frequency=1500.0), GERMAN)
    assert (cells["value"], cells["frequency"], cells["label"]) == ("1,899985 V", "1,5 kHz", "range 2.2 V")


@pytest.mark.parametrize(
    ("limits", "text"),
    [((-4e-5, 4e-5), "±40 µV"), ((None, 8.25e-6), "≤ 8.25 µV"), ((-1e-6, 2e-4), "-1 µV to 200 µV")],
)
def test_limits(limits, text):
    result = made_up.result(decision=Decision("simple", "", limits, limits, None, 0.5))
    assert result_cells(result, ENGLISH)["tolerance"] == text


def test_an_unusual_coverage_is_stated_and_95_percent_is_not_claimed():
    results = [made_up.result(k=4.03, dof=5.7, probability=0.99)]
    table = tables.groups(results, ENGLISH)[0].table()
    row = dict(zip(table.keys, table.rows[0], strict=True))
    assert (row["k"], row["dof"], row["probability"]) == ("4.03", "5", "99 %")
    assert "95" not in " ".join(tables.explanations(results, ENGLISH))


def test_monte_carlo_note():
    result = made_up.result(monte_carlo=MonteCarlo(1.00001, 0.0012, (0.99771, 1.00229), (0.9978, 1.0023), 1000))
    assert "95 % within 0.9977 V to 1.0023 V" in budget_notes(result, ENGLISH)[-1]


def test_rows_under_different_rules_say_which_is_theirs():
    other = Decision("rss", "Another rule.", (-1.0, 1.0), (-0.9, 0.9), 2.0, 0.0)
    table = tables.groups([made_up.result(), made_up.result(decision=other)], ENGLISH)[0].decisions()
    assert [row[-1] for row in table.rows] == ["pass (1)", "pass (2)"]
    assert table.notes[1] == "Decision rule: (2) Another rule."


def test_both_languages_have_the_same_phrases():
    def keys(table):
        return {key: keys(value) if isinstance(value, dict) else value.count("{") for key, value in table.items()}

    folder = Path(words.__file__).parent / "wording"
    english, german = (keys(tomllib.loads((folder / name).read_text("utf-8"))) for name in ("en.toml", "de.toml"))
    assert english == german


@pytest.mark.parametrize("rule", ["simple", "guard-band", "ilac-g8", "rss", "z540-6"])
@pytest.mark.parametrize("limits", [(-9.0, 9.0), (None, 9.0), (-0.5, 0.5)])
def test_every_decision_rule_has_german_words(rule, limits):
    statement = decide(rule, 0.83, 0.0, 1.0, limits, lambda _: 0.0)[1].statement
    german = GERMAN.say(statement)
    assert " the " not in german and " no " not in german
    assert ("0,83·U" in german) == ("0.83·U" in statement)


def test_warnings_are_translated_with_their_figures():
    def warnings(value, coverage="student", **more):
        policy = {"coverage": Coverage.model_validate(coverage), "rule": DecisionRule()}
        result = assess(made_up.result(setting=value.value, warnings=()), value, **policy, **more)
        return with_monte_carlo([(result, value)], 10_000, seed=1)[0].warnings

    a, b, x = normal("a", 1, 0.1, "V", dof=2), rectangular("b", 0.1, "V"), normal("x", 0, 1, "V")
    correlate([(a, b, 0.5)])
    found = [*warnings(a + b, {"k": 2}, limits=(-0.01, 0.01), cmc=2.5), *warnings(x * x), *warnings(abs(x))]
    found += [*warnings((x + 1) ** 0.5), HIDDEN_TERM]  # which Monte Carlo takes back
    for readings in ([1.0], range(10), [abs(n % 40 - 20) for n in range(81)]):
        found += type_a(joined(" ", ("dmm", Phrase("reading"))), readings, "V").warnings
    german = [GERMAN.say(text) for text in found]
    assert not set(german) & set(found)
    assert len({re.sub(r"[^A-Za-z]", "", text)[:40] for text in found}) == 14  # kinds of warning
    assert "dmm Ablesung: nur eine Ablesung; die Wiederholbarkeit ist nicht ermittelt." in german
    assert any(text.endswith("auf die CMC des Laboratoriums, 2,5 V, angehoben.") for text in german)
    assert [ENGLISH.say(text) for text in found] == found

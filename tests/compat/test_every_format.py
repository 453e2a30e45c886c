"""A run of each format outlives the code that made it. Each release ran one procedure, with the manual's plug-in."""

import json
import shutil
from pathlib import Path

import pytest
from pytest import approx

from plug_ins import EXAMPLE, example

SAMPLES = Path(__file__).parents[1] / "samples" / "with-a-plug-in"
READING = 'sheet.corrected("output", sheet.reading("output"))'

# t-quantiles differ by 4 parts in 10⁹ between scipy 1.11.4 and 1.17.1.
OTHER_SCIPY = """
from calexec.budget import linear
quantile = linear.stdtrit
linear.stdtrit = lambda *arguments: quantile(*arguments) * (1 + 4e-9)
"""
OTHER_RULES = """
from calexec.budget import decision, linear
quantile = linear.stdtrit
linear.stdtrit = lambda *arguments: 1.1 * quantile(*arguments)
decision._guard_band = lambda rule, r, T, U: 2 * U
"""


@pytest.fixture(params=[1, 2, 3])
def format(request):
    return request.param


@pytest.fixture
def folder(lab, format):
    return shutil.copytree(SAMPLES / f"format-{format}", lab.runs / "run")


@pytest.fixture
def install(lab, monkeypatch):
    return lambda source: monkeypatch.setenv("PYTHONPATH", str(example(lab.folder / "site", source)))


def values(text):
    return [result["value"] for result in json.loads(text)["results"]]


def test_a_fix_to_a_model_is_listed_and_can_be_adopted(lab, format, folder, install):
    before = (folder / "results.json").read_bytes()
    stored, fixed = values(before), [approx(value * 1.0002, rel=1e-12) for value in values(before)]
    install(EXAMPLE.replace(READING, f"1.0002 * {READING}"))
    checked = lab.cli("verify", folder)
    assert (checked.returncode, checked.stdout.count("verdict pass is now fail")) == (0, 2)

    shown = lab.cli("report", folder, "--format", "json").stdout
    if format == 3:
        assert values(shown) == stored
        assert "calexec recompute" in lab.cli("issue", folder, "--by", "B. Head").stderr
    else:
        listed = [each["stored"] for each in json.loads(shown)["corrections"] if each["figure"] == "value"]
        assert (values(shown), listed) == (fixed, stored)
    (past,) = json.loads(lab.cli("history", "--simulated", "--json").stdout)["runs"]
    assert past["failed"] == (0 if format == 3 else 2)  # as the report has it

    assert values(lab.cli("recompute", folder, "--reason", "The gain was left out", "--json").stdout) == fixed
    assert lab.cli("issue", folder, "--by", "B. Head").returncode == 0
    assert lab.cli("verify", folder).returncode == 0
    kept = folder / "results" / ("1.json" if format == 3 else "earlier-results.json")
    assert kept.read_bytes() == ((SAMPLES / "format-3" / "results" / "1.json").read_bytes() if format == 3 else before)


def test_a_fix_to_the_coverage_factor_or_the_decision_rule_leaves_it_intact(lab, folder, install):
    install(EXAMPLE + OTHER_RULES)
    checked = lab.cli("verify", folder)
    assert (checked.returncode, "k 2.0" in checked.stdout, "is now 2.2" in checked.stdout) == (0, True, True)


def test_a_run_opens_without_its_plug_in(lab, calexec, format, folder):
    checked = calexec("verify", folder)
    assert (checked.code, "NOT audited" in checked.out) == (0, True)
    assert values(calexec("report", folder, "--format", "json").out) == values((folder / "results.json").read_bytes())
    for name in ("html", "pdf", "dcc", "csv", "xlsx", "junit"):
        assert calexec("report", folder, "--format", name, "--output", lab.folder / name).code == 0
    assert ("RESULTS ONLY" in (lab.folder / "html").read_text(encoding="utf-8")) == (format < 3)
    assert "A source, read directly" in calexec("history", "--simulated", "--json").out

    issued = calexec("issue", folder, "--by", "B. Head")
    assert (issued.code, "NOT audited" in issued.out + issued.err) == ((0, True) if format == 3 else (2, False))
    assert calexec("report", folder, "--monte-carlo", 1000).code == 2


def test_another_scipy_changes_nothing(lab, folder, install):
    install(EXAMPLE + OTHER_SCIPY)
    checked = lab.cli("verify", folder)
    assert (checked.returncode, "gives the same figures" in checked.stdout) == (0, True)
    assert lab.cli("issue", folder, "--by", "B. Head").returncode == 0


def test_an_instrument_that_no_step_uses_needs_no_plug_in_for_the_audit(lab, calexec, install):
    install(EXAMPLE)
    spare = {"spare": {"driver": "acme-divider", "resource": "GPIB0::9::INSTR"}}
    procedure, bench, _ = lab.bench(instruments=spare).files("shunt-current")
    assert lab.cli("run", procedure, "--bench", bench, "--simulate").returncode == 0
    assert "gives the same figures" in calexec("verify", *lab.runs.glob("2*")).out

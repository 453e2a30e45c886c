import io
import math
import re
from dataclasses import replace

import pytest
from rich.console import Console

from calexec.report.console.first_screen import print_first_screen
from lab import step
from report import made_up


def on_terminal(run, width):
    file = io.StringIO()
    print_first_screen(run, Console(file=file, width=width, force_terminal=True))
    return re.sub(r"\x1b\[[\d;]*m", "", file.getvalue()).splitlines()


def test_the_readmes_command_fits_on_a_screen(calexec):
    called = calexec("run", "ivd-step-down", "--simulate")
    assert sum(math.ceil(max(len(line), 1) / 80) for line in (called.out + called.err).splitlines()) <= 40
    # DKD-R 1-1: at 100 mV, 10 µV and 5 µV of u = 11.7 µV come from the calibrator's two levels.
    assert "74 % calibrator 1 V at 1 kHz; 18 % calibrator 10 V at 1 kHz" in called.out
    assert "Sensitivity" not in called.out


@pytest.mark.parametrize("command", [("resume",), ("redo", "--only", "1", "--reason", "A loose lead")])
def test_budgets_gives_the_rest(calexec, lab, command):
    first = calexec("run", "ivd-step-down", "--simulate", "--budgets").out
    assert first.count("Budget - ") == 4 and "Correlations" in first
    (folder,) = lab.runs.glob("*/")
    assert "Budget - " not in calexec(*command, folder).out
    assert calexec(*command, folder, "--budgets").out.count("Budget - ") == 4


@pytest.mark.parametrize("count", [1, 30])
def test_what_qualifies_a_result_stays(count):
    results = [*[made_up.result()] * count, made_up.result(warnings=("The readings drift.",)), made_up.no_number()]
    text = " ".join(on_terminal(made_up.run(results, simulated=True, overrides=("overdue",)), 80))
    for words in ("SIMULATED", "OVERRIDDEN", "readings drift", "did not converge", "no result", "Decision rule"):
        assert words in text
    assert "error = setting (or indication) − value" in text and "left out: reference drift" in text


@pytest.mark.parametrize("width", [80, 120, 200])
def test_many_results_take_a_line_each(width):
    few, many = (on_terminal(made_up.run([made_up.result()] * count), width) for count in (20, 50))
    assert len(many) - len(few) == 30
    assert max(map(len, many)) <= width
    assert sum(bool(re.search(r"10 V .*\+15 µV +12 µV .*pass +64 % reference", line)) for line in many) == 50


def test_a_coverage_factor_other_than_2_keeps_its_column():
    assert any("4.30" in line for line in on_terminal(made_up.run([replace(made_up.result(), k=4.3)] * 20), 60))


def test_monte_carlo_gives_a_line_for_each_result(calexec):
    text = calexec("run", "ivd-step-down", "--simulate", "--monte-carlo", 1000).out
    assert text.count("Monte Carlo, 1000 trials") == 4 and "Budget - " not in text


def test_check_says_where_the_time_goes(lab, calexec):
    steps = (
        {"do": "connect", "join": [["calibrator.output", "dmm.input"]]},
        {"do": "wait", "time": "100 s"},
        {"do": "wait", "time": "200 s"},
    )
    procedure, bench, _ = lab.files(*steps)
    text = calexec("check", procedure, "--bench", bench).out
    assert re.search(r"waiting +0:05:00 +100 %", text)
    assert re.search(r"the operator +0:02:00 .*1 hook-up", text)
    assert re.search(r"100 mV .* 23 µV .*74 % calibrator 1 V at 1 kHz\n", calexec("check", "ivd-step-down").out)


def test_more_readings_add_to_reading_alone(lab):
    few, many = (lab.check(step("substitution", readings=count)) for count in (4, 8))
    assert many.spent["reading"] > 1.5 * few.spent["reading"]
    assert many.spent["settling"] == pytest.approx(few.spent["settling"], abs=0.01)
    assert sum(many.spent.values()) == pytest.approx(many.duration)

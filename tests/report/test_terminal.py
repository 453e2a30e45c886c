import io
import re

import pytest
from rich.console import Console

from calexec.report.console.terminal import print_results, print_run
from report import made_up


def on_terminal(results, width, **options):
    file = io.StringIO()
    print_results(results, console=Console(file=file, width=width, force_terminal=True), **options)
    return re.sub(r"\x1b\[[\d;]*m", "", file.getvalue())


def test_a_run_in_plain_lines(capsys):
    results = [made_up.result(step="ivd-step-down", warnings=("The readings drift.",)), made_up.no_number()]
    print_run(made_up.run(results, simulated=True, status="error", overrides=("overdue",), correlations=((0, 1, 0.3),)))
    text = capsys.readouterr().out
    rows = [re.split(r"\s{2,}", line.strip()) for line in text.splitlines()]
    assert ["10 V", "DC", "10.000000 V", "9.999985 V", "+15 µV", "12 µV", "2.00", "1.2 µV/V", "pass"] in rows
    assert ["meter resolution", "0 V", "rectangular", "3.69 µV", "-1", "3.69 µV", "36.0 %"] in rows
    assert ["100 V", "DC", "no result"] in rows
    assert ["10 V, DC", "100 V, DC", "0.300"] in rows
    for phrase in ("SIMULATED", "INCOMPLETE", "OVERRIDDEN", "divider's input", "did not converge", "readings drift"):
        assert phrase in text
    assert "error = setting (or indication) − value" in text and "left out: reference drift" in text
    assert "\x1b" not in text


@pytest.mark.parametrize("width", [60, 80, 120])
def test_no_number_is_broken(width):
    wide = made_up.result(-1000.0, 1.23e-3, 1.2e-5, 2e-3, frequency=1e5, label="a rather long label " * 4, burden=0.8)
    text = on_terminal([wide], width)
    assert max(map(len, text.splitlines())) <= width
    for number in ("-1000.000000 V", "-1000.001230 V", "+1230 µV", "800 mΩ", "0.012 µV/V", "64.0 %"):
        assert number in text


def test_text_is_neither_markup_nor_escape_codes():
    text = on_terminal([made_up.result(label="[red]x\x1b[2J\x9b\u202e")], 200, title="[/bold] Müller & Söhne")
    assert "[red]x\ufffd[2J\ufffd\ufffd" in text and "[/bold] Müller & Söhne" in text


def test_a_narrow_code_page_loses_no_unit(monkeypatch):
    stdout = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    monkeypatch.setattr("sys.stdout", stdout)
    print_run(made_up.run())
    stdout.seek(0)
    text = stdout.read()
    assert "0.999998 kohm" in text and "12 uV" in text and "?" not in text

"""One item that measures and sources, from its files to its certificate, and that as a standard's."""

import json
import shutil
from datetime import date
from pathlib import Path

import pytest
from pypdf import PdfReader
from pytest import approx

from laws.world import on
from report.dcc_checks import assert_valid
from report.read_back import read_dcc

FILES = "procedure.yaml", "--bench", "bench.yaml", "--job", "job.yaml"


@pytest.fixture
def workshop(lab):
    shutil.copytree(Path(__file__).parents[1] / "samples" / "workshop", lab.folder, dirs_exist_ok=True)
    with on(date(2026, 12, 1)):
        yield lab


@pytest.mark.parametrize(
    ("language", "said"),
    [
        ("en", ["IEC 60584-1 for type K", "junction was taken as 0 °C", "no sensor was calibrated", "50 turns"]),
        ("de", ["IEC 60584-1", "IEC 60751", "Vergleichsstelle", "50 Windungen"]),
    ],
)
def test_it_is_issued_on_one_certificate(workshop, calexec, language, said):
    run = json.loads(calexec("run", *FILES, "--simulate", "--json").out)
    limits = [each["decision"]["tolerance"][1] for each in run["results"] if each["quantity"] != "check"]
    assert limits == approx([0.004, 0.022, 12.8e-9, 1, 1.4, 1, 2, 0.4e-9, 10.5, 0.3, 0.7], rel=1e-9, abs=0)
    assert calexec("issue", workshop.runs / run["run"], "--by", "B. Manager", "--language", language).code == 0

    (pdf,) = workshop.runs.glob("certificates/simulated/*.pdf")
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(pdf).pages).split())
    assert [words for words in said if words not in text] == []
    assert "Type the reading" not in text and "Is this so" not in text

    assert_valid(document := pdf.with_suffix(".xml").read_bytes())
    points = [(p.nominal.unit, p.sensor, p.side) for p in read_dcc(document, "source").points if p.nominal.unit != "V"]
    inputs = [("F", None), ("Hz", None), *[("°C", "K")] * 3, ("A", None)]
    assert points == [*((*each, "measure") for each in inputs), ("°C", "Pt100", "source"), ("°C", "K", "source")]


def test_history_keeps_apart_what_differs_only_in_function_or_sensor(workshop, calexec):
    for seed in (1, 2):
        calexec("run", *FILES, "--simulate", "--seed", seed)

    def trends(point):
        found = json.loads(calexec("history", "--point", point, "--simulated", "--json").out)["trends"]
        return [len(trend["results"]) for trend in found]

    assert [trends(point) for point in ("2 V", "100 °C", "0 °C", "900 nF", "900 Hz")] == [[2, 2], [2, 2], [2], [2], [2]]

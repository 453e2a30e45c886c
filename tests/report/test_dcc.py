import math
from dataclasses import replace
from datetime import date, timedelta

import pytest

from calexec.files.models.job import Job
from calexec.record.items import narrowed
from calexec.report.formats.render import render
from report import made_up
from report.dcc_checks import DCC, SI, assert_valid
from report.read_back import figures, read_dcc


@pytest.mark.parametrize("language", ["en", "de"])
def test_a_certificate_validates_with_its_verdicts(language):
    job = made_up.job(replaces="C-1", reason="Typo", item={"received": "2026-03-01"})
    root = assert_valid(render(made_up.run(job=job), "dcc", language))
    assert [element.text for element in root.iter(f"{DCC}conformity")] == ["pass", "fail", "pass"]
    limit = root.find(f".//{DCC}quantity[@refType='basic_toleranceLimitUpper']//{SI}value")
    assert float(limit.text) == 40e-6


def test_who_authorises_is_the_main_signer():
    root = assert_valid(render(made_up.run(job=made_up.job(authorised_by="A. Signer", operator="B. Hand")), "dcc"))
    signs = {
        person.findtext(f".//{DCC}content"): person.findtext(f"{DCC}mainSigner")
        for person in root.iter(f"{DCC}respPerson")
    }
    assert signs == {"A. Signer": "true", "B. Hand": None}


def test_a_bare_and_broken_run_validates_and_says_so():
    results = [
        made_up.no_number(),
        made_up.result(value=math.nan),
        made_up.result(unit="furlong", verdict="conditional-pass"),
        made_up.result(unit="1/K", setting=None, error=1e-6, verdict="conditional-fail", item=None),
    ]
    bare = {"job": Job(), "laboratory": None, "simulated": True, "status": "error", "version": "0.2.0.dev3+g12"}
    run = made_up.run(results, ended=made_up.START - timedelta(days=1), **bare)
    for document in (render(run, "dcc"), render(replace(run, results=(), equipment=(), methods=()), "dcc")):
        kinds = {statement.get("refType") for statement in assert_valid(document).iter(f"{DCC}statement")}
        assert kinds >= {"calexec_draft", "calexec_simulated", "calexec_incomplete"}
        assert b"AQ is a placeholder" in document


def test_the_checks_can_fail():
    document = render(made_up.run(), "dcc")
    for old, new in ((b">pass<", b">PASS<"), (b">v0.1.0<", b">0.1.0<"), (b">\\volt<", b">V<")):
        with pytest.raises(AssertionError):
            assert_valid(document.replace(old, new))


def test_read_back_gives_the_stated_figures():
    read = read_dcc(render(made_up.run(), "dcc", "de"), "source")
    assert (read.number, read.date, read.laboratory) == ("C-2026-017", date(2026, 3, 4), "Example Calibration Ltd")
    assert figures(read) == [
        ("10 V", "9.999985 V", "12 µV", 2),
        ("100 mV", "100.008 mV", "2.3 µV", 2, 1000),
        ("1 kΩ", "999.998 Ω", "10 mΩ", 2),
    ]


def test_what_is_not_a_real_certificate_says_so_in_its_number():
    assert read_dcc(render(made_up.run(simulated=True), "dcc")).number == "C-2026-017 (SIMULATED)"
    assert read_dcc(render(made_up.run(laboratory=None), "dcc")).number == "C-2026-017 (DRAFT)"


def test_side_results_are_no_points():
    side = [made_up.result(label="open circuit", error=5e-3), made_up.result(0.1, unit="1", label="divider ratio")]
    side.append(made_up.result(5.0, item=None))
    points = read_dcc(render(made_up.run([*side, made_up.result(), made_up.no_number()]), "dcc")).points
    assert [str(point.value) for point in points] == ["9.999985 V"]


def test_each_of_two_items_has_a_dcc_of_its_own():
    run = made_up.run([made_up.result(), made_up.result(1.0, item="dmm")])
    run = replace(run, equipment=tuple(replace(x, is_item=True) for x in run.equipment))
    for name, nominal in (("calibrator", "10 V"), ("dmm", "1 V")):
        document = render(narrowed(run, name), "dcc")
        assert_valid(document)
        assert [str(point.nominal) for point in read_dcc(document).points] == [nominal]

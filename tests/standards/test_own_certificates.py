"""Calibrate, issue, and use that DCC as a standard's certificate. The readings are typed."""

import json
import re
import shutil
from datetime import timedelta

import pytest
from pytest import approx

from calexec.api.issuing import withdraw
from calexec.files.errors import InputError
from laws.chains import MANUAL, QUICK, certified
from laws.world import FIRST_DAY, Typed, issued, job_for, run

CALIBRATOR = MANUAL | {"certificate": certified("V", 0, 0.1, 1)}


def twice(*readings):
    return Typed(each for each in readings for _ in range(2))


def comparison(standard, item, nominal, digit="0.1 µV", **keys):
    point = {"nominal": nominal, "resolution": digit} | keys.pop("point", {})
    return {"do": "direct-comparison", "standard": standard, "item": item, "points": [point], **QUICK, **keys}


def calibrate_meter(folder, calibrator=CALIBRATOR, **keys):
    """It shows 1.00005 V at 1 V."""
    bench = {"instruments": {"cal": calibrator, "dvm": MANUAL}}
    return run(folder, [comparison("cal", "dvm", "1 V")], bench, twice(1.00005), job_for("dvm"), **keys)


def use_meter(folder, certificate, **keys):
    bench = {"instruments": {"dvm": MANUAL | {"certificate": certificate}, "uut": MANUAL}}
    step = comparison("dvm", "uut", "1 V", item_is="source")
    return run(folder, [step], bench, twice(1.00005), job_for("uut", number="KM-2"), **keys)


def test_a_null_is_on_the_certificate_and_is_undone_for_a_use_without(tmp_path):
    """The meter shows 2 µV at zero, and 100.003 mV at 100 mV."""
    bench = {"instruments": {"cal": CALIBRATOR, "dvm": MANUAL}}
    step = comparison("cal", "dvm", "100 mV", nulled=True)
    calibration = run(tmp_path, [step], bench, twice(2e-6, 0.100003), job_for("dvm"))
    assert (calibration.results[0].nulled, calibration.results[0].zero) == (True, approx(2e-6))
    bench = {"instruments": {"dvm": MANUAL | {"certificate": issued(calibration)}, "uut": MANUAL}}
    step = comparison("dvm", "uut", "100 mV", item_is="source")
    assert run(tmp_path, [step], bench, twice(0.100003)).results[0].value == approx(0.1, abs=1e-9)


def test_a_shunt_is_corrected_from_the_temperature_of_its_calibration(tmp_path):
    """20 ppm/K from 26 °C to 24 °C: the same drop then means 40 ppm more current."""
    meter = MANUAL | {"resolution": "10 nV", "input_resistance": "10 GΩ", "certificate": certified("V", 0.1)}
    instruments = {"ref": MANUAL | {"certificate": certified("A", 1)}, "dvm": meter}
    shunt, keys = {"kind": "shunt", "nominal": "100 mΩ"}, {"shunt": "sh", "meter": "dvm", "points": ["1 A"], **QUICK}
    bench = {"instruments": instruments, "standards": {"sh": shunt}}
    steps = [{"do": "shunt-resistance", "source": "ref", **keys}]
    calibration = run(tmp_path, steps, bench, twice(0.1, 0), job_for("sh", 26))
    shunt |= {"certificate": issued(calibration), "temperature": {"coefficient": "20 ppm/K"}}
    steps = [{"do": "shunt-current", "item": "ref", **keys}]
    assert run(tmp_path, steps, bench, twice(0.1, 0), job_for("ref", 24)).results[0].value == approx(1.00004, abs=1e-8)


def test_a_difference_keeps_the_degrees_of_freedom_of_the_readings(tmp_path):
    """The meter's 20 µV cancels. Each mean of three has u = 2 µV/√3, so 4 degrees of freedom give k = 2.87."""
    meter = MANUAL | {"resolution": "10 nV", "certificate": certified("V", 1, ppm=20)}
    steps = [comparison("dvm", "cal", level, "10 nV", item_is="source", readings=3) for level in ("1 V", "1.04 V")]
    readings = Typed(level + step for level in (1, 1.04) for step in (-2e-6, 0, 2e-6))
    bench = {"instruments": {"dvm": meter, "cal": MANUAL | {"output_resistance": "0 Ω"}}}
    bench["instruments"]["cal"]["certificate"] = issued(run(tmp_path, steps, bench, readings, job_for("cal")))
    settings = [
        {"do": "set", "id": name, "source": "cal", "meter": "dvm", "level": level, "settle": "0 s"}
        for name, level in (("a", "1 V"), ("b", "1.04 V"))
    ]
    steps = [{"do": "connect", "join": [["cal", "dvm"]]}, *settings, {"do": "compute", "model": "b - 1.04 * a"}]
    within_one_run = 2.87 * (4e-12 / 3 * (1 + 1.04**2)) ** 0.5
    assert within_one_run <= run(tmp_path, steps, bench, Typed([])).results[0].U < 1.2 * within_one_run


@pytest.mark.parametrize("link", ["file", "copy", "renamed", "typed"])
def test_a_withdrawn_certificate_is_refused_however_the_bench_names_it(tmp_path, link):
    file = issued(calibrate_meter(tmp_path))
    shutil.copy(tmp_path / file, tmp_path / "copy.xml")
    certificate = {
        "file": file,
        "copy": "copy.xml",
        "renamed": {"file": "copy.xml", "number": "KM-1 (ours)", "laboratory": "Kestrel"},
        "typed": certified("V", 1) | {"number": "KM-1"},
    }[link]
    assert use_meter(tmp_path, certificate).results[0].traceable
    withdraw(tmp_path / "runs", "KM-1", "B. Wren", "A wrong lead", simulated=False)
    with pytest.raises(InputError, match=r"was withdrawn.*--override"):
        use_meter(tmp_path, certificate)
    (result,) = use_meter(tmp_path, certificate, override="Only a check").results
    assert (result.value, result.traceable) == (approx(1, abs=6e-5), False)


def test_the_same_number_from_another_laboratory_is_not_ours(tmp_path):
    issued(calibrate_meter(tmp_path))
    withdraw(tmp_path / "runs", "KM-1", "B. Wren", "A wrong lead", simulated=False)
    assert use_meter(tmp_path, certified("V", 1) | {"number": "KM-1", "laboratory": "Upper Lab"}).results[0].traceable


@pytest.mark.parametrize("mark", ["simulated", "draft"])
def test_a_practice_certificate_or_a_draft_is_refused(tmp_path, calexec, mark):
    calibration = calibrate_meter(tmp_path, simulate=mark == "simulated")
    assert calexec("report", calibration.folder, "--format", "dcc", "--output", tmp_path / "own.xml").code == 0
    with pytest.raises(InputError, match=f"{mark}.*--override"):
        use_meter(tmp_path, "own.xml")


def test_withdraw_names_what_depends_on_it(tmp_path, calexec):
    issued(use_meter(tmp_path, issued(calibrate_meter(tmp_path))))
    done = calexec("withdraw", "KM-1", "--by", "B. Wren", "--reason", "A wrong lead", "--runs", tmp_path / "runs")
    assert done.code == 0 and "KM-2" in done.out + done.err


@pytest.mark.parametrize("elsewhere", [False, True])
def test_a_withdrawal_before_the_issue_ends_the_claim(tmp_path, elsewhere):
    file, folder = tmp_path / issued(calibrate_meter(tmp_path)), tmp_path / "other" if elsewhere else tmp_path
    folder.mkdir(exist_ok=True)
    later = use_meter(folder, str(file))
    withdraw(tmp_path / "runs", "KM-1", "B. Wren", "A wrong lead", simulated=False)
    assert "No traceability is claimed" in (folder / issued(later)).read_text(encoding="utf-8")


@pytest.mark.parametrize("as_before", [False, True])
def test_no_claim_stays_no_claim_in_the_next_job(tmp_path, as_before):
    """Release 0.2 said so in words alone."""
    file = tmp_path / issued(calibrate_meter(tmp_path, MANUAL | {"specification": "fluke-5730a"}))
    text = file.read_text(encoding="utf-8")
    if as_before:
        text = re.sub(r' refType="calexec_untraceable"|<dcc:dateTime>.*?</dcc:dateTime>', "", text)
        text = text.replace(
            "No traceability is claimed for", "No certificate is on record, so no traceability is claimed for"
        )
    (tmp_path / "own.xml").write_text(text, encoding="utf-8")
    (result,) = use_meter(tmp_path, "own.xml").results
    assert result.not_traceable == ("the certificate of dvm claims none for this point",)


def test_a_trend_is_of_one_current(tmp_path, calexec):
    """At 10 A the shunt is the same in both years. Its value at 100 A is another point."""
    meter = MANUAL | {"resolution": "10 nV", "input_resistance": "10 GΩ", "certificate": certified("V", 0.01, 0.1)}
    source = MANUAL | {"limits": {"current": "200 A"}, "certificate": certified("A", 10, 100)}
    bench = {"instruments": {"ref": source, "dvm": meter}, "standards": {"sh": {"kind": "shunt", "nominal": "1 mΩ"}}}
    step = {"do": "shunt-resistance", "source": "ref", "shunt": "sh", "meter": "dvm", **QUICK}
    run(tmp_path, [step | {"points": ["10 A", "100 A"]}], bench, twice(0.0100001, 0, 0.100021, 0), job_for("sh"))
    later = FIRST_DAY + timedelta(200)
    run(tmp_path, [step | {"points": ["10 A"]}], bench, twice(0.0100001, 0), job_for("sh"), day=later)
    shown = calexec("history", "--runs", tmp_path / "runs", "--item", "S1", "--point", "1 mΩ", "--json")
    trends = json.loads(shown.out)["trends"]
    errors = sorted([each["error"] for each in trend["results"]] for trend in trends)
    assert errors == [approx([-210e-9]), approx([-10e-9] * 2)]

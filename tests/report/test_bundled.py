"""Reports of real runs on the simulator."""

import shutil
from dataclasses import replace

import pytest

import calexec
from calexec.api.computing import evaluated
from calexec.api.loading import bundled_procedures
from calexec.api.opening import open_run
from calexec.quantities import QUANTITIES
from calexec.record.record import open_record
from calexec.report.content.words import Words
from calexec.report.formats.render import render
from report.dcc_checks import assert_valid
from report.read_back import read_dcc


@pytest.mark.parametrize("name", bundled_procedures())
def test_a_bundled_procedure_ends_in_a_sound_certificate(name, tmp_path):
    run = open_run(calexec.run(name, simulate=True, runs=tmp_path).folder)
    assert run.status == "completed"
    assert_valid(render(run, "dcc"))

    roles = evaluated(open_record(run.folder)).program.roles
    for item in (part.name for part in run.equipment if part.is_item):  # a standard's certificate is for one item
        own = [result for result in run.results if result.item == item]
        document = render(replace(run, results=tuple(own)), "dcc")
        certificate = read_dcc(document, roles[item] if roles.get(item) in ("source", "meter") else "artefact")
        assert certificate.number.endswith(" (SIMULATED)")
        own = [result for result in own if result.label not in ("open circuit", "divider ratio")]
        own = [result for result in own if result.unit in QUANTITIES and not (result.is_check or result.shows)]
        own = [result for result in own if not (result.applied and result.applied.duty)]
        assert len(certificate.points) <= len(own)  # a repeat with the same figures is one point
        for result in own:
            shown = result.setting if result.nominal else 0.0  # a zero test is an offset
            figures = pytest.approx((shown, result.error, result.U), rel=0, abs=result.U / 9)
            points = [
                (p.nominal.value, p.nominal.value - p.value.value, p.U.at(p.nominal.value))
                for p in certificate.points
                if p.conditions._replace(level=0, load=None)
                == result.conditions._replace(level=0, load=None, date=None, applied=None)
                if bool(p.load) == bool(result.load)
            ]
            assert figures in points

    german = Words("de")
    assert all(method.kind in german.method for method in run.methods)
    connections = {hookup[0] for method in run.methods for hookup in method.hookups if hookup}
    assert all(german.say(line) != line for line in connections)


def test_json_from_a_copy_of_the_folder_is_the_runs_own(tmp_path):
    procedure = shutil.copy(bundled_procedures()["substitution"], tmp_path)
    run = calexec.run(procedure, simulate=True, runs=tmp_path / "lab" / "runs")
    copy = shutil.copytree(run.folder, tmp_path / "copy")
    shutil.rmtree(tmp_path / "lab")
    (tmp_path / "substitution.yaml").unlink()
    assert render(open_run(copy), "json") == (copy / "results.json").read_bytes()

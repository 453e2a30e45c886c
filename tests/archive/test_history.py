import json
import os
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from xml.etree import ElementTree

import pytest
import typer
from typer.testing import CliRunner

from calexec.archive.history import Filter, list_runs, remember, trends
from calexec.archive.index import INDEX
from calexec.cli.history import history
from calexec.files.errors import InputError
from calexec.identity import Nameplate, same_item
from calexec.record.results_json import results_text
from report import made_up


@pytest.fixture
def runs(tmp_path):
    (tmp_path / "runs").mkdir()
    return tmp_path / "runs"


def store(runs, day, error=0.0, serial="0012345", name="verify", **changes):
    started = made_up.START + timedelta(days=day)
    results = [made_up.result(error=error), made_up.result(frequency=1e3), made_up.no_number()]
    run = made_up.run(results, id=f"{started:%Y%m%d-%H%M%S}-{name}", started=started, **changes)
    (runs / run.id).mkdir(exist_ok=True)
    run = replace(run, equipment=(replace(run.equipment[0], serial=serial),))
    (runs / run.id / "results.json").write_text(results_text(run), encoding="utf-8")
    return runs / run.id


def command(runs, *arguments):
    app = typer.Typer()
    app.command()(history)
    return CliRunner().invoke(app, ["--runs", str(runs), *arguments], catch_exceptions=False)


def listed(runs, *arguments):
    return [run["run"][4:8] for run in json.loads(command(runs, "--json", *arguments).stdout)["runs"]]


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        (("34401A", "1001"), ("8846A", "1001"), False),
        (("HP 34401A", "S/N 001001"), ("Keysight 34401A", "1001"), True),
        ((None, "my-17"), ("34401A", "MY17"), True),
        (("34401A", None), ("34401A", None), False),
    ],
)
def test_the_same_item(one, other, same):
    assert same_item(Nameplate(*one), Nameplate(*other)) == same


def test_filters(runs):
    store(runs, 0)
    store(runs, 1, serial="B", name="nightly")
    store(runs, 2, status="error")
    store(runs, 3, simulated=True)
    assert listed(runs) == listed(runs, "--item", "5720a") == ["0306", "0305", "0304"]
    assert listed(runs, "--simulated") == ["0307"]
    assert listed(runs, "--item", "0012345") == ["0306", "0304"]
    assert listed(runs, "--item", "0012345", "--status", "completed") == ["0304"]
    assert listed(runs, "--procedure", "nightly") == ["0305"]
    assert listed(runs, "--since", "06.03.2026") == listed(runs, "--limit", "1") == ["0306"]
    assert "20260306-093000-verify   error" in command(runs).stdout


def test_added_removed_and_resumed_runs_are_noticed(runs):
    first, _ = store(runs, 0), store(runs, 1, status="interrupted")
    (runs / "20260306-093000-verify").mkdir()
    os.utime(runs, (1e9, 1e9))
    assert listed(runs) == ["0305", "0304"]
    os.utime(runs, (1e9, 1e9))
    assert "20260306-093000-verify" in command(runs).stderr
    store(runs, 1)
    store(runs, 2)
    assert listed(runs, "--status", "completed") == ["0306", "0305", "0304"]
    shutil.rmtree(first)
    store(runs, 3)
    assert listed(runs) == ["0307", "0306", "0305"]


def test_a_query_does_not_look_at_finished_runs(runs, monkeypatch):
    for day in range(5):
        store(runs, day)
    for _ in range(2):
        os.utime(runs, (1e9, 1e9))
        list_runs(runs, Filter(), 20)
    seen, stat = [], Path.stat
    monkeypatch.setattr(Path, "stat", lambda path, **options: seen.append(path) or stat(path, **options))
    monkeypatch.setattr(os, "scandir", None)
    assert len(list_runs(runs, Filter(), 20)[0]) == 5
    assert seen == [runs / INDEX, runs]


@pytest.mark.parametrize("damage", ["deleted", "garbage", "cut", "table dropped", "newer", "a folder"])
def test_the_index_is_rebuilt(runs, damage):
    store(runs, 0)
    listed(runs)
    index = runs / INDEX
    if damage in ("garbage", "cut"):
        index.write_bytes(b"?" * 9000 if damage == "garbage" else index.read_bytes()[:5000])
    elif damage in ("table dropped", "newer"):
        with closing(sqlite3.connect(index)) as db:
            db.execute("PRAGMA user_version = 99" if damage == "newer" else "DROP TABLE tags")
    else:
        index.unlink()
        if damage == "a folder":
            index.mkdir()
    assert listed(runs) == ["0304"]


@pytest.mark.parametrize("content", ["{", "[]", '{"started": 3}'])
def test_a_spoilt_results_file_spoils_only_its_run(runs, content):
    store(runs, 0)
    (store(runs, 1) / "results.json").write_text(content, encoding="utf-8")
    assert listed(runs) == ["0304"]
    assert "Indexed 1 runs" in command(runs, "--rebuild").stderr


def test_trend_with_drift_plot_and_date(runs, tmp_path):
    for year in range(5):
        folder = store(runs, 365.25 * year, error=5e-6 * year)
    shutil.copytree(folder, runs / "a copy")
    store(runs, 2000, error=1.0, simulated=True)
    done = command(runs, "--point", "10000 mV", "--frequency", "DC", "--plot", str(tmp_path / "plot.svg"), "--json")
    [trend] = json.loads(done.stdout)["trends"]
    assert (done.exit_code, len(trend["results"]), trend["drift"]["per_year"]) == (0, 5, pytest.approx(5e-6))
    assert trend["leaves_tolerance"]["expected"].startswith("2034-03-0")  # 40 µV at 5 µV a year
    assert "tolerance" in "".join(ElementTree.parse(tmp_path / "plot.svg").getroot().itertext())
    text = command(runs, "--point", "10 V").stdout
    assert "leaves the tolerance about 2034-03-0" in text and "10 V, 1 kHz of serial 0012345" in text


def test_a_jump_is_flagged_at_the_end_of_its_run_and_by_the_exit_code(runs):
    assert [remember(runs, store(runs, day, error=1e-6 * (day % 2))) for day in range(6)] == [[]] * 6
    assert remember(runs, store(runs, 6, error=30.5e-6, simulated=True)) == []
    assert remember(runs, store(runs, 7, error=30.5e-6, serial="other")) == []
    [complaint] = remember(runs, store(runs, 8, error=30.5e-6))
    assert "10 V of serial 0012345" in complaint and "30 µV above" in complaint
    done = command(runs, "--point", "10 V", "--item", "0012345")
    assert done.exit_code == 1 and "INCONSISTENT" in done.stdout
    store(runs, 9)
    assert command(runs, "--point", "10 V", "--item", "0012345").exit_code == 0


def test_remember_never_raises(tmp_path):
    assert remember(tmp_path / "none", tmp_path / "none" / "run") == []


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--point", "10 V"], "several items"),
        (["--point", "10 V", "--item", "calibrator"], "several items"),
        (["--point", "10 A"], "no run"),
        (["--point", "1,000 V"], "ambiguous"),
        (["--point", "10 V", "--frequency", "1 V"], "--frequency"),
        (["--point", "10 V", "--item", "B", "--plot", "."], "cannot be written"),
        (["--plot", "x.svg"], "needs a point"),
        (["--since", "03/04/2026"], "ambiguous"),
        (["--runs", "no-such-folder"], "not a folder"),
    ],
)
def test_refusals(runs, arguments, complaint):
    store(runs, 0)
    store(runs, 1, serial="B")
    with pytest.raises(InputError, match=complaint):
        command(runs, *arguments)


def test_no_lost_sector_of_the_index_loses_a_run_or_a_result(runs):
    for day in range(12):
        store(runs, day)

    def answers():
        return list_runs(runs, Filter(), 20), trends(runs, "10 V", None, Filter())

    for _ in range(3):
        os.utime(runs, (1e9, 1e9))
        right = answers()
    whole = (runs / INDEX).read_bytes()
    filled = [start for start in range(0, len(whole), 512) if any(whole[start : start + 512])]
    assert (len(right[0][0]), len(right[1][0][1].samples), len(filled) > 30) == (12, 12, True)
    for start in filled:
        (runs / INDEX).write_bytes(whole[:start] + bytes(512) + whole[start + 512 :])
        assert answers() == right, start

import json
import re
import shlex
import subprocess
import sys
from datetime import date
from xml.etree import ElementTree

import pytest

import calexec as api
from calexec.api.loading import bundled_procedures
from lab import step
from processes import posix


@pytest.mark.parametrize("name", bundled_procedures())
def test_every_bundled_procedure_passes_on_the_demo_bench(calexec, lab, name):
    called = calexec("run", name, "--simulate", "--json")
    printed = json.loads(called.out)
    assert (called.code, printed["status"], printed["simulated"]) == (0, "completed", True), called.err
    assert all(result["budget"] and result["U"] > 0 for result in printed["results"] if result["quantity"] != "check")
    folder = lab.runs / printed["run"]
    assert (folder / "results.json").read_text(encoding="utf-8") == called.out
    assert {"journal.jsonl", "bus.log", "report.html", "inputs"} <= {path.name for path in folder.iterdir()}
    assert "ACTION:" not in called.err


def test_the_seed_chooses_the_bench(calexec):
    values = [
        json.loads(calexec("run", "shunt-current", "--simulate", "--json", *seed).out)["results"][0]["value"]
        for seed in ((), (), ("--seed", 7))
    ]
    assert values[0] == values[1] != values[2]


def test_people_get_results_on_stdout_and_progress_on_stderr(calexec):
    called = calexec("run", "ivd-step-down", "--simulate")
    assert all(words in called.out for words in ("23 µV", "divider's input", "calibrator 1 V", "SIMULATED"))
    assert "[1/1] ivd-step-down, 1 kHz" in called.err
    assert "\x1b" not in called.out + called.err


def test_check_shows_the_plan_and_leaves_nothing(calexec, lab):
    called = calexec("check", "high-current")
    for words in (
        "supply output to shunt-200a current",
        "Switch the output of supply off",
        "supply: 200 A DC",
        "Expected U",
        "6 points in about 0:5",
    ):
        assert words in called.out
    assert (called.code, list(lab.folder.iterdir())) == (0, [])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("run", "ivd-step-down"), "--bench"),
        (("run", "ivd-stepdown", "--simulate"), "Did you mean 'ivd-step-down'"),
        (("check", "missing.yaml"), "no such file"),
        (("run", "shunt-current", "--simulate", "--temperature", "23"), "--temperature: '23' has no unit"),
        (("run", "shunt-current", "--simulate", "--override", " "), "needs a reason"),
        (("run", "leakage-current", "--simulate", "--unattended"), "inspection"),
        (("resume", "."), "no run folder"),
    ],
)
def test_a_refusal_is_exit_2_with_its_cure(calexec, lab, words, message):
    called = calexec(*words)
    assert (called.code, called.out, lab.runs.exists()) == (2, "", False)
    assert message in called.err


def test_the_errors_of_all_files_come_at_once(calexec, lab):
    lab.write("p.yaml", "steps:\n  - do: wait\n    tme: 3 s\n  - do: wiat\n")
    lab.write("b.yaml", "instruments:\n  dmm:\n    driver: manual\n    resolution: 1,000 V\n")
    lines = calexec("check", "p.yaml", "--bench", "b.yaml").err.splitlines()
    assert [line.split(" ")[0] for line in lines] == ["p.yaml:3:", "p.yaml:4:", "b.yaml:4:"]


def test_a_wrong_name_or_driver_comes_together_with_wrong_keys(calexec, lab):
    def places():
        return [line.split(" ")[0] for line in calexec("check", "p.yaml", "--bench", "b.yaml").err.splitlines()]

    repeat = "  - do: repeat\n    points: [1,000 V]\n    steps:\n      - {do: measure, meter: dmn}\n"
    lab.write("p.yaml", f"steps:\n  - {{do: standby, source: calibrater}}\n  - {{do: wait, tme: 3 s}}\n{repeat}")
    bench = "instruments:\n  dmm: {driver: keysight-3458}\n  calibrator:\n    driver: manual\n"
    lab.write("b.yaml", bench)
    assert places() == ["p.yaml:2:", "p.yaml:3:", "p.yaml:5:", "p.yaml:7:", "b.yaml:2:"]
    lab.write("b.yaml", f"{bench}    limits: {{voltage: 12}}\n")
    assert places() == ["p.yaml:3:", "p.yaml:5:", "b.yaml:2:", "b.yaml:5:"]
    lab.write("b.yaml", "instruments:\n  dmm:\n    driver: keysight-3458a\n    resourse: GPIB0::22::INSTR\n")
    assert places() == ["p.yaml:3:", "p.yaml:5:", "b.yaml:4:"]


def test_what_only_drivers_know_is_checked(calexec, lab):
    instruments = {
        "dmm": {"driver": "keysight-3458"},
        "calibrator": {"options": {"guard": "yes"}, "link": {"baud": 1}},
        "reference": {"resource": "GPIB::4"},
    }
    lab.bench(instruments=instruments).files("substitution")
    err = calexec("check", "substitution", "--bench", "bench.yaml").err
    assert all(
        words in err for words in ("Did you mean 'keysight-3458a'", "guard", "baud", "same address as calibrator")
    )


def test_list_names_procedures_steps_and_drivers(calexec):
    assert {"shunt-ac-dc", "compute", "fluke-8508a", "manual", "fluke-5730a"} <= set(calexec("list").out.split())


def test_help_loads_nothing_heavy():
    script = "import sys, calexec.cli; print({'GTC', 'pyvisa', 'numpy', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], encoding="utf-8").strip() == "set()"


def test_a_console_without_unicode(lab, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    assert lab.cli("run", "substitution-fixed", "--simulate").returncode == 0


def test_a_starter_lab_runs_to_a_final_certificate(calexec, lab, monkeypatch):
    assert calexec("init", "my lab").code == 0
    monkeypatch.chdir("my lab")
    called = calexec(
        "run",
        "procedure.yaml",
        "--bench",
        "bench.yaml",
        "--job",
        "job.yaml",
        "--simulate",
        "--json",
        "--operator",
        "Ada",
    )
    folder = f"runs/{json.loads(called.out)['run']}"
    assert (called.code, api.load_run(folder).job.operator) == (0, "Ada")
    assert "DRAFT" not in calexec("report", folder, "--format", "dcc", "--issued", "2099-01-01").out
    assert not any(result.warnings for result in api.load_run(folder).results)
    dates = re.findall(r"\bdate: (\d{4}-\d\d-\d\d)", (lab.folder / "my lab" / "bench.yaml").read_text(encoding="utf-8"))
    assert dates and all(0 <= (date.today() - date.fromisoformat(each)).days < 183 for each in dates)
    assert calexec("init", ".").code == 2
    assert calexec("report", folder, "--output", f"{folder}/journal.jsonl").code == 2


def test_a_later_job_completes_a_run_but_cannot_change_its_conditions(calexec, lab):
    folder = lab.job(operator="Ada", ambient={"temperature": "22 °C"}).run("shunt-current").run.folder
    lab.write("later.yaml", {"certificate": "K-2", "replaces": "K-1"})
    dcc = calexec("report", folder, "--format", "dcc", "--job", "later.yaml").out
    assert all(words in dcc for words in ("K-1", "K-2", "Ada"))
    lab.write("later.yaml", {"ambient": {"temperature": "23 °C"}})
    assert calexec("report", folder, "--job", "later.yaml").code == 2


def test_the_schemas_accept_our_files_and_refuse_a_misspelt_key(calexec):
    import jsonschema

    from calexec.api.loading import demo_bench
    from lab import _load

    procedure, bench = (
        jsonschema.Draft202012Validator(json.loads(calexec("schema", kind).out)) for kind in ("procedure", "bench")
    )
    bench.validate(_load(demo_bench()))
    for path in bundled_procedures().values():
        procedure.validate(_load(path))
    assert not procedure.is_valid({"steps": [step("substitution", raedings=3)]})
    assert not procedure.is_valid(
        {"steps": [{"do": "repeat", "points": ["1 V"], "steps": [{"do": "wait", "tme": "1 s"}]}]}
    )


def schedule(calexec, lab, system, name):
    procedure, bench, _ = lab.files(step("shunt-current"))
    moved = bench.rename(lab.folder / name)
    return calexec(
        "schedule", procedure.name, "--bench", moved.name, "--at", "02:05", "--days", "sun,Mon", "--system", system
    ), moved


@posix
def test_a_cron_line(calexec, lab):
    _, bench = schedule(calexec, lab, "cron", "Tom's 5% $bench.yaml")
    *when, command = (lab.folder / "calexec-procedure.cron").read_text(encoding="utf-8").split(" ", 5)
    assert when == ["5", "2", "*", "*", "1,0"]
    assert "%" not in command.replace("\\%", "")
    words = shlex.split(command.replace("\\%", "%"))
    assert words[words.index("--bench") + 1] == str(bench)
    assert (
        subprocess.run([*words[: words.index(">>")], "--simulate"], capture_output=True, cwd=lab.runs).returncode == 0
    )


def test_a_systemd_timer(calexec, lab):
    schedule(calexec, lab, "systemd", "5% $bench.yaml")
    assert '5%% $$bench.yaml" "--runs"' in (lab.folder / "calexec-procedure.service").read_text(encoding="utf-8")
    assert "OnCalendar=Mon,Sun *-*-* 02:05:00" in (lab.folder / "calexec-procedure.timer").read_text(encoding="utf-8")


def test_a_windows_task(calexec, lab):
    _, bench = schedule(calexec, lab, "windows", "R & D.yaml")
    task = ElementTree.parse(lab.folder / "calexec-procedure.xml")
    assert f'--bench "{bench}"' in task.findtext(".//{*}Arguments")
    assert len(task.find(".//{*}DaysOfWeek")) == 2


def test_what_needs_a_person_is_not_scheduled(calexec, lab):
    procedure, bench, _ = lab.files(step("shunt-current", offset="reversal"))
    assert calexec("schedule", procedure, "--bench", bench, "--at", "02:00").code == 2
    assert not list(lab.folder.glob("calexec-*"))


def test_the_python_api(lab):
    run = api.run("shunt-current", simulate=True, runs=lab.runs)
    assert (type(run), run.status, api.load_run(run.folder).results) == (api.Run, "completed", run.results)
    with pytest.raises(api.InputError):
        api.run("shunt-current")


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("bench.yaml", "voltage: 12 V, current", "voltage: , current", "voltage: has no value"),
        ("bench.yaml", "U: 10 ppm", "U: 10 ppm, k: 95", "coverage factor"),
        ("bench.yaml", "GPIB0::4::INSTR", "GPIB0:4:INSTR", "neither a VISA address"),
        ("bench.yaml", "country: DE", "country: Germany", "two letters"),
        ("job.yaml", "EXAMPLE-0001", "K #17", "cuts 'K #17'"),
        ("job.yaml", "23.0 °C", "230 °C", "no laboratory has this figure"),
        ("procedure.yaml", "[1 V, 10 V]", "[1 V 1 kHz]", "{nominal: 1 V, frequency: 1 kHz}"),
        ("procedure.yaml", "steps:\n", "steps:\n  - {do: connect, join: [calibrator, dmm]}\n", "[[calibrator, dmm]]"),
    ],
)
def test_a_slip_in_the_starter_lab_gets_one_message(calexec, lab, name, old, new, message):
    calexec("init", ".")
    lab.write(name, (lab.folder / name).read_text(encoding="utf-8").replace(old, new))
    (line,) = calexec("check", "procedure.yaml", "--bench", "bench.yaml", "--job", "job.yaml").err.splitlines()
    assert (line.startswith(f"{name}:"), message in line) == (True, True)

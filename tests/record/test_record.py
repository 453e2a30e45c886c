import json
import shutil
import signal
import sys
import threading
from pathlib import Path

import pytest
from pytest import approx

from calexec import load_run
from calexec.api.running import RunOptions, resume
from calexec.record.journal import Journal
from crashes import crash, lines
from lab import bundled_steps, step

SAMPLES = Path(__file__).parents[1] / "samples"


def after(folder, words, occurrence=0):
    return [place for place, line in enumerate(lines(folder), 1) if words in line][occurrence]


def redone(folder):
    events = list(Journal(folder / "journal.jsonl").read())
    start = max(place for place, event in enumerate(events) if event["event"] == "resumed")
    return events[start:], [event["index"] for event in events[start:] if event["event"] == "point"]


@pytest.mark.parametrize(
    "tamper",
    [
        lambda rows: [*rows[:20], rows[20].replace(b'"t":', b'"t":1'), *rows[21:]],
        lambda rows: rows[:20] + rows[21:],
        lambda rows: [*rows[:20], rows[21], rows[20], *rows[22:]],
        lambda rows: rows[1:],
        lambda rows: rows[:-1],
        lambda rows: [*rows[:-3], rows[-3][:30]],
        lambda rows: [*rows[:-2], rows[-2].replace(b"completed", b"error"), rows[-1]],
    ],
)
def test_verify_finds_a_changed_journal(lab, calexec, tamper):
    folder = lab.run("shunt-current").run.folder
    assert calexec("verify", folder).code == 0
    (folder / "journal.jsonl").write_bytes(b"".join(tamper(lines(folder))))
    called = calexec("verify", folder)
    assert (called.code, "journal.jsonl" in called.err) == (1, True)


@pytest.mark.parametrize(
    ("name", "old", "new"), [("inputs/bench.yaml", "0.800052", "0.800053"), ("results.json", '"pass"', '"fail"')]
)
def test_verify_finds_a_changed_file(lab, calexec, name, old, new):
    path = lab.run("shunt-current").run.folder / name
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    called = calexec("verify", max(lab.runs.glob("2*")))
    assert (called.code, path.name in called.err) == (1, True)


@pytest.mark.parametrize("tear", [lambda data: data[:-40], lambda data: data + b'{"event":"rea'])
def test_verify_tolerates_a_torn_last_line(lab, calexec, tear):
    path = lab.run("shunt-current").run.folder / "journal.jsonl"
    path.write_bytes(tear(path.read_bytes()))
    called = calexec("verify", path.parent)
    assert (called.code, "torn" in called.out) == (0, True)


def test_monte_carlo_is_for_a_complete_run_and_outlasts_a_torn_last_line(lab, calexec):
    def run(*steps, **settings):
        procedure, bench, _ = lab.files(*steps, **settings)
        called = calexec("run", procedure, "--bench", bench, "--simulate", "--json", "--monte-carlo", 1000)
        return called.code, json.loads(called.out)["results"][0].get("monte_carlo")

    assert run(step("shunt-current"))[1]["trials"] == 1000
    (path,) = lab.runs.glob("*/journal.jsonl")
    path.write_bytes(path.read_bytes()[:-10])
    assert calexec("verify", path.parent).code == 0
    failing = step("shunt-current", points=[{"nominal": "1 A", "tolerance": "1 nA"}])
    assert run(failing, step("substitution"), on_fail="stop") == (1, None)


def test_a_signal_ends_monte_carlo_and_resume_finishes_it(lab, calexec, monkeypatch):
    ended, told = threading.Event(), []

    def endless(*arguments):
        signal.raise_signal(signal.SIGINT)
        ended.wait(30)
        raise SystemExit

    with monkeypatch.context() as patch:
        patch.setattr("calexec.budget.monte_carlo.simulate", endless)
        patch.setattr("calexec.api.measuring.notify", lambda command, status, *rest: told.append(status))
        called = calexec("run", "shunt-current", "--simulate", "--monte-carlo", 1000)
    ended.set()
    assert called.code == 130 and "calexec resume" in called.err
    (folder,) = (path.parent for path in lab.runs.glob("*/journal.jsonl"))
    assert not (folder / "results.json").exists()
    assert told == ["interrupted"]  # a lab's `on_finish` must not look for results
    assert json.loads(calexec("resume", folder, "--json").out)["results"][0]["monte_carlo"]["trials"] == 1000
    assert calexec("verify", folder).code == 0


def test_results_come_from_a_copy_of_the_folder_alone(lab, calexec):
    folder = lab.job(operator="Ada", ambient={"temperature": "22 °C"}).run("dmm-check").run.folder
    copy = shutil.copytree(folder, lab.folder / "elsewhere")
    for path in lab.folder.glob("*.yaml"):
        path.unlink()
    assert calexec("report", copy, "--format", "json").out == (folder / "results.json").read_text(encoding="utf-8")
    assert {path.name for path in (copy / "inputs").iterdir()} >= {
        "demo-reference.csv",
        "keysight-3458a.yaml",
        "job.yaml",
    }


def test_resume_keeps_finished_points_and_uses_its_own_copies(lab):
    whole = lab.run("substitution").run
    crash(whole.folder, after(whole.folder, b'"done"', 1) + 9, torn=b'{"event":"read')
    lab.bench_file.unlink()
    stopped = load_run(whole.folder)
    assert (stopped.status, stopped.results) == ("interrupted", whole.results[:2])

    finish = resume(whole.folder, RunOptions())
    assert (finish.code, finish.run.results[:2], redone(whole.folder)[1]) == (0, whole.results[:2], [2, 3])
    assert [result.value for result in finish.run.results] == approx(
        [result.value for result in whole.results], rel=3e-7
    )
    assert resume(whole.folder, RunOptions()).run.results == finish.run.results


def test_an_unfinished_chain_starts_again_at_a(lab):
    folder = lab.run("ivd-step-down").run.folder
    crash(folder, after(folder, b'"label":"f"', 3))
    assert resume(folder, RunOptions()).code == 0
    labels = [event["label"] for event in redone(folder)[0] if event["event"] == "reading"]
    assert "".join(dict.fromkeys(labels)) == "abcdefgh"


def test_both_halves_of_a_transfer_are_measured_again(lab):
    folder = lab.run(step("substitution", points=["1 V"]), *bundled_steps("shunt-ac-dc")).run.folder
    crash(folder, after(folder, b'"done"', 1))
    assert (resume(folder, RunOptions()).code, redone(folder)[1]) == (0, [1, 2])


def test_small_steps_are_set_up_again_before_they_go_on(lab):
    whole = lab.run("dmm-check").run
    crash(whole.folder, after(whole.folder, b'"done"', 8))  # the second point is measured, and not yet computed
    finish = resume(whole.folder, RunOptions())
    assert redone(whole.folder)[1][:6] == [0, 2, 3, 7, 8, 9]
    assert [result.error for result in finish.run.results] == approx(
        [result.error for result in whole.results], abs=2e-6
    )


def test_resume_refuses_another_instrument(lab, monkeypatch):
    lab.bench(instruments={"calibrator": {"serial": None}})
    folder = lab.run("shunt-current").run.folder
    events = list(Journal(folder / "journal.jsonl").read())[:12]
    crash(folder, 0)
    journal = Journal(folder / "journal.jsonl")
    journal.open()
    for event in events:
        journal.append(
            event | {"serial": "777"} if (event["event"], event.get("name")) == ("identified", "calibrator") else event
        )
    journal.close()
    finish = resume(folder, RunOptions())
    assert (finish.code, "was 5720A 777 when the run began" in finish.run.message) == (2, True)


def test_on_finish_gets_the_status_and_the_folder_without_a_shell(lab):
    noted = lab.folder / "noted.json"
    script = "import json, sys; open(sys.argv[1], 'w').write(json.dumps(sys.argv[2:]))"
    finish = lab.bench(on_finish=[sys.executable, "-c", script, str(noted), "$HOME; x"]).run("shunt-current")
    assert json.loads(noted.read_text(encoding="utf-8")) == ["$HOME; x", "completed", str(finish.run.folder)]
    finish = lab.bench(on_finish=["no-such-program"]).run("shunt-current")
    assert (finish.code, "on_finish" in finish.notes[-1]) == (0, True)


@pytest.mark.parametrize("folder", sorted(SAMPLES.glob("format-*/*/journal.jsonl")), ids=lambda path: path.parent.name)
def test_stored_runs_open_whole(folder, calexec):
    stored = json.loads((folder.parent / "results.json").read_text(encoding="utf-8"))
    run = load_run(folder.parent)
    assert (run.status, len(run.results)) == (stored["status"], len(stored["results"]))
    for correction in run.corrections:
        assert any(words in correction.reason for words in ("across its ranges", "two polarities", "`heating` table"))
        stored["results"][correction.result][correction.figure] = correction.corrected
    for result, then in zip(run.results, stored["results"], strict=True):
        assert (result.value, result.U, result.verdict) == (
            approx(then["value"], rel=1e-12),
            approx(then["U"]),
            then["verdict"],
        )
    assert calexec("verify", folder.parent).code == 0


@pytest.mark.parametrize("hide", ["lines", "torn"])
def test_edited_results_cannot_hide_behind_another_moment_of_the_run(lab, calexec, hide):
    folder = lab.run("shunt-current").run.folder
    stored = json.loads((folder / "results.json").read_text(encoding="utf-8"))
    stored["results"][0]["value"] = 1.5
    if hide == "lines":
        stored["journal"] = {"lines": 0, "seal": None}
    else:
        (folder / "journal.jsonl").write_bytes(b"".join(lines(folder))[:-1])
    (folder / "results.json").write_text(json.dumps(stored), encoding="utf-8")
    assert calexec("verify", folder).code == 1

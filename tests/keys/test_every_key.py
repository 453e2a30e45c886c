"""What a file states is used, or refused. To cover a new key, state it in scenes.yaml where it has an effect."""

import re
from functools import cache
from io import BytesIO
from pathlib import Path

import pytest
from pypdf import PdfReader

from calexec.files.models.bench import Equipment
from calexec.program.step import Point, Step
from keys.scenes import (
    LEFT_OUT,
    SCENES,
    all_keys,
    files_of,
    or_refused,
    rehearsed,
    reported,
    roles_of,
    simulated,
    sites,
    stated_sites,
)

# These act outside a simulated run, or need files of their own. Each has its test in the file named.
ELSEWHERE = {
    "drivers/test_link.py": "Bench.visa",
    "drivers/test_own_table.py": "InstrumentEntry.table",
    "transports/test_links.py": "InstrumentEntry.link InstrumentEntry.adapter Fault.seconds",
    "safety/test_hooks.py": "Bench.on_finish",
    "steps/test_quantities.py": "Capability.sensor",
    "sim/test_server.py": "Simulation.operator",
    "report/test_formats.py": "Laboratory.logo Laboratory.template",
    "archive/test_issue.py": "Laboratory.numbers Laboratory.second_person",
    "ambient/test_ambient.py": "Bench.ambient Laboratory.ambient_limits Settings.ambient_limits AmbientLogger.every "
    "AmbientLimits.temperature AmbientLimits.humidity AmbientLogger.max_age AmbientLogger.within",
    "ambient/test_logger.py": "AmbientLogger.file AmbientLogger.command AmbientLogger.columns AmbientLogger.dates "
    "LoggerColumns.date LoggerColumns.time LoggerColumns.temperature LoggerColumns.humidity",
}
FOR_THE_READER = {"Specification.source"}  # of the file itself
# These mean the same wherever they stand, so one place will do.
ALIKE = re.compile(
    "description|model|serial|driver|resource|adapter|link|options|table|kind|nominal|do|id|title|wiring|steps|optional"
)
# Bounds that these scenes apply and never reach.
MOOT = {"Substitution.rounds", "resistors: instruments.cal.limits"}
# A resolution on a step goes before that of a point, and a specification's before the bench's.
MOOT |= {"small-steps: steps.2.points.0.resolution"}
MOOT |= {
    f"{scene}: instruments.voltmeter.resolution" for scene in ("divider", "by-hand-on-both-sides", "sensors-on-paper")
}
# A check takes no reading, and a point's own sensor goes before its step's.
MOOT |= {
    "checks: instruments.handheld.resolution",
    "sensors-on-paper: steps.0.sensor",
    "sensors-on-paper: steps.1.sensor",
}
# A single item is always alone in its turn. The scene with several has the case.
_ONE_ITEM = ("meter-against-a-source", "source-against-a-meter", "by-hand-on-both-sides", "passive-item")
_ONE_ITEM += ("conditions-of-a-specification", "conditions-of-a-certificate", "load-of-a-certificate")
_ONE_ITEM += ("conversions", "sensors-on-paper")
MOOT |= {f"{scene}: steps.{place}.in_turn" for scene in _ONE_ITEM for place in range(6)}


@cache
def unchanged(observe, scene):
    return observe(scene, files_of(scene))


def planned(scene, files):
    return rehearsed(scene, files)[0]


def shows(site, observe):
    before = unchanged(observe, site.scene)
    return any(or_refused(observe, site.scene, files) != before for files in site.changed_files())


def test_every_key_has_a_case():
    missing = all_keys() - {*stated_sites(), *" ".join(ELSEWHERE.values()).split()}
    assert not missing, f"State {', '.join(sorted(missing))} in tests/keys/scenes.yaml, where it has an effect."
    for file, keys in ELSEWHERE.items():
        text = (Path(__file__).parents[1] / file).read_text(encoding="utf-8")
        assert [key for key in keys.split() if key.partition(".")[2] not in text] == [], file


def test_another_value_of_any_key_changes_something_or_is_refused(lab, calexec):
    def budget(scene, files):
        file = lab.write("budget.yaml", files["budget"])
        return calexec("budget", file), calexec("budget", file, "--json")

    def report(scene, files):
        return reported(files, lab, ("html", "dcc"))

    def printed(scene, files):
        return len(PdfReader(BytesIO(*reported(files, lab, ["pdf"]))).pages)

    def ways(scene):
        if not is_a_method(scene):
            return [budget if "budget" in SCENES[scene] else simulated]
        return [planned, report, printed] if scene in ("certificate", "items-of-a-job") else [planned, simulated]

    def counts(key):
        return any(shows(site, way) for site in stated_sites()[key] for way in ways(site.scene))

    assert report("", files_of("certificate")) == unchanged(report, "certificate")  # or any key would seem to count
    ignored = [key for key in stated_sites() if key not in FOR_THE_READER and not counts(key)]
    assert not ignored, " ".join(ignored)


def is_a_method(scene):
    return not {"budget", "simulation"} & {*SCENES[scene], *SCENES[scene].get("bench", {})}


@cache
def meetings():
    """By scene: each key of each step and its points, and of each part in each of its roles in each kind of step."""
    found, seen = {scene: [] for scene in SCENES if is_a_method(scene)}, set()
    for scene, met in found.items():
        for site in sites(scene):
            if not issubclass(site.model, Step | Point | Equipment) or site.path[0] == "job":
                continue
            if site.key not in stated_sites() or ALIKE.fullmatch(site.path[-1]) or {site.key, str(site)} & MOOT:
                continue
            meeting = {(site.key, role) for role in roles_of(scene, site.path[-2])}
            if not issubclass(site.model, Equipment) or meeting - seen:
                met.append(site)
                seen |= meeting
    return found


@pytest.mark.parametrize("scene", list(filter(is_a_method, SCENES)))
def test_each_key_of_a_step_a_point_or_a_part_has_an_effect_or_is_refused_or_is_named(scene):
    def is_named(site):
        return site.stated is not LEFT_OUT and site.path[-1] in unchanged(rehearsed, scene)[1].get(site.path[-2], ())

    ignored = [
        site for site in meetings()[scene] if not (is_named(site) or shows(site, rehearsed) or shows(site, simulated))
    ]
    assert not ignored, "\n".join(map(str, ["Ignored:", *ignored]))

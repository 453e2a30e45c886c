"""What must hold whatever the levels are, tried on seeded cases that aim at the ends of ranges and bands.

python tests/laws/sweep.py 500              each law, on seeds 0 to 499
python tests/laws/sweep.py 1 --first 17 --law order
"""

import argparse
import json
import logging
import os
import sys
from contextlib import closing, contextmanager
from datetime import timedelta
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from unittest.mock import patch

from pytest import approx

sys.path.insert(0, str(Path(__file__).parents[1]))

from calexec.api.redoing import redo
from calexec.api.running import RunOptions, resume
from calexec.evaluation.evaluation import Evaluation
from calexec.evaluation.fold import Fold
from calexec.execution.rig import build_twin, on_twin
from calexec.files.models.bench import Bench
from calexec.files.models.job import Job
from calexec.operator.operators import SimulatedOperator
from calexec.program.program import compile_program
from calexec.program.selection import Selection
from calexec.steps.procedure import Procedure
from calexec_drivers.instruments.keysight_3458a import Keysight3458A
from calexec_drivers.instruments.scpi_meter import ScpiMeter
from laws.chains import CHAINS
from laws.edges import calibrator, comparisons, edge_points, further_calibrator, further_points
from laws.world import FIRST_DAY, Hands, issued, job_for, on, paper, run, si

ROUNDING_OF_U = 0.05  # a certificate gives U to two digits


def figures(result):
    """All that a certificate and a budget say of it."""
    limits = result.decision.tolerance if result.decision else ()
    numbers = [result.setting, result.value, result.U, *limits]
    numbers += (x for line in result.budget for x in (line.estimate, line.u, line.sensitivity))
    return numbers, [result.verdict, *result.warnings, *(line.input for line in result.budget)]


def assert_same(one, other):
    (numbers, words), (other_numbers, other_words) = figures(one), figures(other)
    assert one.value is not None, one.reason
    assert words == other_words, (words, other_words)
    assert numbers == approx(other_numbers, rel=1e-11, abs=0), (numbers, other_numbers)


def order(random, folder):
    """A point's result does not depend on which other points ran, or in which order."""
    steps, bench, parts = comparisons(random)
    job = {"ambient": {"temperature": "24 °C", "within": "0.5 K"}}
    forwards = run(folder, steps, bench, Hands(parts), job).results
    backwards = run(folder, steps[::-1], bench, Hands(parts), job).results
    for one, other in zip(forwards, backwards[::-1], strict=True):
        assert_same(one, other)
    (alone,) = run(folder, steps, bench, Hands(parts), job, only=[str(len(steps))]).results
    assert_same(alone, forwards[-1])


def later_day(random, folder):
    """A `resume` or a `redo` on some day gives what a fresh run gives on that day."""
    steps, bench, parts = comparisons(random)
    day = FIRST_DAY + timedelta(random.choice([1, 130, 319, 320, 900]))  # the specifications' year ends on day 319
    temperature = f"{random.choice([23, 25.5, 29])} °C"
    job = {"ambient": {"temperature": "23 °C", "within": "0.5 K"}}
    later = RunOptions(operator=Hands(parts), ambient={"temperature": temperature})
    if random.random() < 0.5:
        stopped = run(folder, steps, bench, Hands(parts, readings=random.randint(1, 6)), job)
        with on(day):
            again = resume(stopped.folder, later).run.results[len(stopped.results) :]
    else:
        finished, count = run(folder, steps, bench, Hands(parts), job), random.randint(1, len(steps))
        points = Selection([f"{len(steps) - count + 1}-{len(steps)}"])
        with on(day):
            again = redo(finished.folder, later, points, as_left=random.random() < 0.5, reason="A lead").run.results[
                -count:
            ]
    job["ambient"]["temperature"] = temperature
    fresh = run(folder, steps, bench, Hands(parts), job, day=day).results
    assert again
    for one, other in zip(again, fresh[-len(again) :], strict=True):
        assert_same(one, other)


def own_certificate(random, folder):
    """By way of our own DCC, U covers the truth, and is no smaller than within one run."""
    chain = random.choice(CHAINS)(random)
    then, now = chain.temperatures
    calibration = run(folder, chain.calibration, chain.bench, Hands(chain.parts), job_for(chain.standard, then))
    in_one_run = run(folder, chain.in_one_run, chain.bench, Hands(chain.parts)) if chain.in_one_run else None
    least = in_one_run.results[-1].U if in_one_run else max(each.U for each in calibration.results if each.unit != "1")

    bench = json.loads(json.dumps(chain.bench))
    entry = bench["instruments"].get(chain.standard) or bench["standards"][chain.standard]
    entry.update(chain.later_keys, certificate=issued(calibration, random.choice(["en", "de"])))
    job = {"ambient": {"temperature": f"{now} °C", "within": "0.2 K"}}
    result = run(folder, chain.use, bench, Hands(chain.parts | chain.later_parts), job).results[-1]
    for each in (result, *(in_one_run.results[-1:] if in_one_run else ())):
        found = each.value if each.error is None else each.error
        assert abs(found - chain.truth) <= each.U, f"{found} ± {each.U} misses {chain.truth}"
    assert least * (1 - ROUNDING_OF_U) <= result.U, f"U is {result.U}, and {least} within one run"


def played(steps, instruments, seed, operator=None, noise=False, hidden=None):
    """On the simulator, whose instruments stay the same for one seed."""
    procedure = Procedure.model_validate({"steps": steps})
    simulation = {"noise": noise, "parts": hidden or {}}
    bench = Bench.model_validate({"instruments": instruments, "simulation": simulation})
    program = compile_program(procedure, procedure.steps, bench, Job())
    evaluation = Evaluation(program, Fold.off_the_record(len(program.tasks), FIRST_DAY))
    with closing(build_twin(program, "demo", seed, FIRST_DAY)) as twin:
        sequencer = on_twin(evaluation, twin, operator or SimulatedOperator(), [])
        sequencer.begin()
        for task in program.tasks:
            sequencer.run_task(task)
    return [result for result, _ in evaluation.latest_results()]


def on_the_bus(driver, address, /, **keys):
    return keys | {"driver": driver, "resource": f"GPIB0::{address}::INSTR"}


def bus_calibrator(random, specification, unit, end):
    driver = "fluke-55xx" if specification == "fluke-5520a" else "fluke-57x0"
    return on_the_bus(driver, 4, **calibrator(random, specification, unit, end))


def two_ways(random, folder):
    """`direct-comparison` agrees with `set` and `measure`."""
    if random.random() < 0.25:
        point = next(each for each in further_points(random, 12) if each.get("sensor") != "K")
        unit = point["nominal"].split()[1]
        instruments = {"cal": on_the_bus("fluke-55xx", 4, **further_calibrator(random))}
        instruments["dmm"] = on_the_bus("keysight-3446x", 6)
    else:
        specification, unit, end, (point,) = edge_points(random, 1)
        instruments = {"cal": bus_calibrator(random, specification, unit, end), "dmm": on_the_bus("fluke-8508a", 6)}
    del point["resolution"]
    wires = {"four_wire": random.random() < 0.5} if unit in ("Ω", "°C") else {}
    nulled = "frequency" not in point and unit in ("V", "Ω") and random.random() < 0.4
    point["tolerance"] = "40 ppm"
    comparison = {
        "do": "direct-comparison",
        "item": "dmm",
        "standard": "cal",
        "readings": 2,
        "points": [point],
        **wires,
    }
    (direct,) = played(
        [comparison | ({} if "frequency" in point or unit in ("Hz", "°C") else {"nulled": nulled})], instruments, 1
    )

    meter_keys = {"meter": "dmm", "range": si(direct.range, unit)}
    null = [
        {"do": "set", "source": "cal", "level": si(0, unit), **meter_keys},
        {"do": "zero", "level": si(0, unit), "readings": 2, **meter_keys},
    ]
    small_steps = [
        {"do": "set", "source": "cal", **meter_keys},
        {"do": "measure", "item": "dmm", "readings": 2, **meter_keys},
    ]
    connect = {"do": "connect", "join": [["cal", "dmm.current" if unit == "A" else "dmm"]], **wires}
    repeat = {"do": "repeat", "points": [point], "steps": [*(null if nulled else ()), *small_steps]}
    (stepwise,) = played([connect, repeat], instruments, 1)
    assert (stepwise.error, stepwise.U) == approx((direct.error, direct.U), rel=1e-6, abs=1e-6 * direct.U)
    assert (stepwise.decision.tolerance, stepwise.warnings) == (direct.decision.tolerance, direct.warnings)


class Typing(SimulatedOperator):
    def __init__(self, readings):
        self.readings = iter(readings)

    def answer(self, request):
        return repr(next(self.readings)) if request.verb == "read" else ""


def typed(random, folder):
    """Typed readings give what the same readings give over the bus."""
    (typed_further if random.random() < 0.25 else typed_volts)(random)


def typed_volts(random):
    level, span = random.choice(
        [(0, 0.1), (0, 0.1), (5e-6, 0.1), (0.1, 0.1), (0.114, 0.1), (0.121, 1), (-1, 1), (1.14, 1)]
    )
    point = {"nominal": si(level, "V")}
    meter, digit = {}, si(span * 1e-7, "V")
    instruments = {name: on_the_bus("fluke-57x0", 4 + place) for place, name in enumerate(("cal", "uut"))}
    instruments["cal"] |= {"specification": "fluke-5730a", "certificate": paper()}
    kind = "substitution" if not level else random.choice(["substitution", "meter", "source"])
    if kind == "substitution":
        step = {"do": "substitution", "item": "uut", "standard": "cal", "meter": "dmm", "resolution": digit}
        step, meter = step | {"agree_within": "0.3 µV"}, {"resolution": digit}
    elif kind == "meter":
        step = {"do": "direct-comparison", "item": "dmm", "standard": "cal", "tolerance": "specification"}
        point, meter = point | {"range": si(span, "V"), "resolution": digit}, {"specification": "keysight-3458a"}
    else:
        step = {"do": "direct-comparison", "item": "uut", "standard": "dmm", "item_is": "source", "resolution": digit}
        certified = {"nominal": "1 V", "range": "1.2 V", "value": "1.000002 V", "U": "1 ppm"}
        meter = {"specification": "keysight-3458a", "certificate": paper(certified)}
    if kind != "substitution":
        step["nulled"] = random.random() < 0.5
    steps = [step | {"points": [point], "readings": 3}]
    hidden = {
        "dmm": {"offset": si(random.uniform(-1e-6, 1e-6), "V")},
        "uut": {"offset": si(random.uniform(-1e-6, 1e-6), "V")},
    }

    # A substitution weighs its readings by their times, which typing changes. So it gets no noise.
    with noting(Keysight3458A) as readings:
        bus = instruments | {"dmm": on_the_bus("keysight-3458a", 22, input_resistance="10 GΩ", **meter)}
        (over_the_bus,) = played(steps, bus, random.randrange(1000), noise=kind != "substitution", hidden=hidden)
    by_hand = instruments | {"dmm": meter | {"driver": "manual", "input_resistance": "10 GΩ"}}
    (by_eye,) = played(steps, by_hand, 1, Typing(readings))
    assert_alike(by_eye, over_the_bus)


def typed_further(random):
    point = next(each for each in further_points(random, 12) if each.get("sensor") != "K")
    step = {"do": "direct-comparison", "item": "dmm", "standard": "cal", "tolerance": "0.1 %", "readings": 3}
    step |= {"nulled": random.random() < 0.5} if point["nominal"].endswith("F") else {}
    instruments = {"cal": on_the_bus("fluke-55xx", 4, **further_calibrator(random))}
    del point["resolution"]
    with noting(ScpiMeter) as readings:
        bus = instruments | {"dmm": on_the_bus("keysight-3446x", 6)}
        (over_the_bus,) = played([step | {"points": [point]}], bus, random.randrange(1000), noise=True)
    point["resolution"] = si(over_the_bus.resolution, over_the_bus.unit)
    (by_eye,) = played([step | {"points": [point]}], instruments | {"dmm": {"driver": "manual"}}, 1, Typing(readings))
    assert_alike(by_eye, over_the_bus)


@contextmanager
def noting(driver):
    """The readings that drivers of this kind take."""
    readings, read = [], driver.read

    def reading(self):
        readings.append(read(self))
        return readings[-1]

    with patch.object(driver, "read", reading):
        yield readings


def assert_alike(by_eye, over_the_bus):
    assert by_eye.value is not None, by_eye.reason
    assert (by_eye.value, by_eye.U) == approx((over_the_bus.value, over_the_bus.U), rel=0, abs=1e-6 * over_the_bus.U)
    assert by_eye.decision == approx(over_the_bus.decision)


LAWS = {law.__name__: law for law in (order, later_day, own_certificate, two_ways, typed)}


def breaches(name, seeds):
    """Each seed at which the law does not hold, and why. A refusal is a breach too."""
    for seed in seeds:
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder, patch.dict(os.environ, CALEXEC_LOCKS=folder):
            try:
                LAWS[name](Random(f"{name} {seed}"), Path(folder))
            except Exception as error:
                yield seed, f"{type(error).__name__}: {error}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("count", type=int, nargs="?", default=500)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--law", choices=LAWS, action="append")
    arguments, broken = parser.parse_args(), False
    logging.disable()
    for name in arguments.law or LAWS:
        found = list(breaches(name, range(arguments.first, arguments.first + arguments.count)))
        print(f"{name}: broken at {len(found)} of {arguments.count} seeds", flush=True)
        for seed, why in found[:8]:
            print(f"  seed {seed}: {why[:400]}")
        broken |= bool(found)
    sys.exit(broken)

"""Generated procedures on generated benches, each result against the physical truth.

python tests/generated/sweep.py 2000        seeds 0 to 1999
python tests/generated/sweep.py --show 17   one seed's files and results
"""

import argparse
import json
import math
import re
import sys
from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).parents[1]))

from calexec.budget.linear import below
from calexec.execution.preflight import rehearse
from calexec.execution.trial import play
from calexec.files.errors import InputError
from calexec.files.models.bench import Bench
from calexec.files.models.job import Job
from calexec.program.program import compile_program
from calexec.steps.procedure import Procedure
from generated.benches import DrawnBench
from generated.procedures import draw_procedure

LEAST_COVERED, MOST_REFUSED = 0.93, 1 / 3
FALSE_ALARM = 0.01  # the chance that a sweep of a faultless executive finds a result too far off


def draw(seed):
    """The files, as data, and the parts as they really are."""
    bench = DrawnBench(Random(seed))
    procedure = draw_procedure(bench)
    return {"procedure": procedure, "bench": bench.file(), "job": bench.job}, bench.parts


def run(seed):
    """Raises InputError if preflight refuses it."""
    files, parts = draw(seed)
    procedure = Procedure.model_validate(files["procedure"])
    bench, job = Bench.model_validate(files["bench"]), Job.model_validate(files["job"])
    program = compile_program(procedure, procedure.steps, bench, job)
    rehearse(program, date.today())
    return play(program, seed, physical=parts)


def warns(result):
    """Of its value or its U; a remark on the tolerance excuses nothing."""
    return any("tolerance" not in warning for warning in result.warnings)


def rarity(result, truth):
    """How often chance alone would put a result this far from the truth."""
    return 2 * below(-abs(result.value - truth) / (result.U / result.k), result.dof or math.inf)


@dataclass
class Sweep:
    count: int = 0
    refused: dict = field(default_factory=dict)  # reasons, by seed
    stopped: dict = field(default_factory=dict)
    harm: dict = field(default_factory=dict)
    unmeasured: list = field(default_factory=list)
    results: list = field(default_factory=list)  # seed, result and truth

    def add(self, seed):
        self.count += 1
        try:
            played = run(seed)
        except InputError as error:
            self.refused[seed] = error.problems[0].message
            return
        except Exception as error:
            error.add_note(f"at seed {seed}")
            raise
        self.harm |= {seed: played.harm[0]} if played.harm else {}
        self.stopped |= {seed: played.stopped} if played.stopped else {}
        for result, truth in played.results:
            if result.value is None:
                self.unmeasured.append((seed, result.reason))
            elif truth is not None:
                self.results.append((seed, result, truth))

    def coverage(self):
        """By kind of step: how many results were covered, and how many there were."""
        total, covered = Counter(), Counter()
        for _, result, truth in self.results:
            total[result.step] += 1
            covered[result.step] += abs(result.value - truth) <= result.U
        return {step: (covered[step], total[step]) for step in sorted(total)}

    def too_far(self):
        least = FALSE_ALARM / len(self.results)
        return [each for each in self.results if not warns(each[1]) and rarity(*each[1:]) < least]

    def faults(self):
        yield from (f"seed {seed}: harm: {harm}" for seed, harm in self.harm.items())
        yield from (f"seed {seed}: {describe(result, truth)}" for seed, result, truth in self.too_far())
        if len(self.refused) >= MOST_REFUSED * self.count:
            yield f"{len(self.refused)} of {self.count} were refused"


def describe(result, truth):
    miss = (result.value - truth) / result.U
    return f"{result.step} at {result.nominal:g} {result.unit}, {result.frequency:g} Hz: off by {miss:.2f} U"


def show(seed):
    print(json.dumps(draw(seed)[0], ensure_ascii=False))
    played = run(seed)
    print("stopped:", played.stopped, "harm:", played.harm)
    for result, truth in played.results:
        print(result.reason if truth is None else describe(result, truth), *result.warnings)
        print(*(f"  {line.input}: {line.contribution:.2g}" for line in result.budget[:5]), sep="\n")


def report(sweep):
    def commonest(reasons):
        alike = {}
        for seed, reason in reasons:
            alike.setdefault(
                re.sub(r"-?[\d.]+( ?[µmkM]?(Hz|[VAΩ])\b)?", "#", reason.split(": ", 1)[-1])[:110], []
            ).append(seed)
        for reason, seeds in sorted(alike.items(), key=lambda each: -len(each[1]))[:25]:
            print(f"  {len(seeds):4} (seed {seeds[0]}) {reason}")

    print(f"{sweep.count} procedures, {len(sweep.refused)} refused:")
    commonest(sweep.refused.items())
    print(f"{len(sweep.stopped)} stopped on the way, and {len(sweep.unmeasured)} points gave no number:")
    commonest([*sweep.stopped.items(), *sweep.unmeasured])
    print(f"{len(sweep.results)} results, {sum(warns(each[1]) for each in sweep.results)} with a warning:")
    faults = list(sweep.faults())
    for step, (covered, total) in sweep.coverage().items():
        print(f"  {step:20} {covered / total:6.1%} of {total}")
        faults += [f"{step} covers too seldom"] * (covered < LEAST_COVERED * total)
    print(*faults or ["No harm, and no result too far off."], sep="\n")
    return bool(faults)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("count", type=int, nargs="?", default=2000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--show", type=int, metavar="SEED")
    arguments, sweep = parser.parse_args(), Sweep()
    if arguments.show is not None:
        sys.exit(show(arguments.show))
    for seed in range(arguments.first, arguments.first + arguments.count):
        sweep.add(seed)
    sys.exit(report(sweep))

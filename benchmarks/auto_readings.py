"""`readings: auto` against ten readings on the 5720A verification: instrument time without warm-up, and U."""

from dataclasses import replace

from side_by_side import TINY, show

from calexec.api.loading import demo_bench, find_procedure, load_program
from calexec.execution.trial import play
from calexec.files.models.readings import Readings
from calexec.files.parsing.reader import Reader

SEEDS = range(1, 2 if TINY else 11)

auto = load_program(Reader(), find_procedure("5720a-verification"), demo_bench())
steps = {id(step): step.model_copy(update={"readings": Readings(count=10)}) for step in auto.steps}
ten = replace(auto, steps=list(steps.values()), tasks=[replace(task, step=steps[id(task.step)]) for task in auto.tasks])

times, widenings = [], []
for seed in SEEDS:
    ours, theirs = (play(program, seed, "demo") for program in (auto, ten))
    times.append((ours.events[-1].t - auto.settings.warm_up) / (theirs.events[-1].t - ten.settings.warm_up))
    widenings += [one.U / other.U for (one, _), (other, _) in zip(ours.results, theirs.results, strict=True)]
show("instrument time", max(times), 0.75, f"the slowest of {len(SEEDS)} benches")
show("U", max(widenings), 1.03, f"the most of {len(widenings)} results")

"""What a run must keep to. One that an earlier release began goes on under a subclass, with that release's rules."""

from collections.abc import Iterator, Mapping, Sequence

from calexec.bench.ranges import Ranges
from calexec.files.errors import Problem
from calexec.files.models.bench import Bench
from calexec.program.step import Task
from calexec.quantities import suits
from calexec.standards.worksheet import Observed


class Rules:
    job_brings_items = True

    def bench(self, bench: Bench) -> Bench:
        """With what today's models need and its files could not yet state."""
        return bench

    def ranges(self, bench: Bench) -> Ranges:
        return Ranges(bench)

    def refuses(self, error: Exception) -> bool:
        """Whether preflight refuses a run in which a point has no number for this reason."""
        return True

    def cmc_problems(self, bench: Bench) -> Iterator[Problem]:
        for line in bench.cmc:
            low, high = line.levels
            if high.unit != low.unit or not suits(line.U.unit, low.unit) or line.U.of_range:
                yield line.problem("give both `levels` in one unit, and `U` in that unit or in ppm.")

    def complete_series(self, bench: Bench, tasks: Sequence[Task], task: Task, series: Mapping[str, Observed]) -> None:
        """Add the facts that today's models need and the journal lacks. A journal of today lacks none."""

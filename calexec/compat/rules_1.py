"""A run of format 1 is evaluated and resumed without the rules that came later."""

from collections.abc import Iterator, Mapping, Sequence

from calexec.bench.ranges import Ranges
from calexec.compat.rules_2 import RulesOf02
from calexec.compat.stored_digits import restore_digits
from calexec.errors import PointFailed
from calexec.files.errors import Problem
from calexec.files.models.bench import Bench
from calexec.phrase import Phrase
from calexec.program.step import Task, parts_used
from calexec.standards.worksheet import Observed
from calexec.steps.basic.control import Connect
from calexec.steps.basic.measure import Measure
from calexec.steps.methods.ivd_direct import IvdDirect
from calexec_drivers.errors import Unsupported


class RangesOf01(Ranges):
    def refuse(self, error: Unsupported) -> None:
        """It goes on as it can, and a meter is judged on the range that it got."""


class RulesOf01(RulesOf02):
    job_brings_items = False

    def ranges(self, bench: Bench) -> Ranges:
        return RangesOf01(bench)

    def refuses(self, error: Exception) -> bool:
        """It goes on where only today's rules leave a point without a number."""
        return not isinstance(error, PointFailed)

    def cmc_problems(self, bench: Bench) -> Iterator[Problem]:
        return iter(())

    def complete_series(self, bench: Bench, tasks: Sequence[Task], task: Task, series: Mapping[str, Observed]) -> None:
        restore_digits(bench, tasks, task, series)
        if isinstance(task.step, IvdDirect) and "divider" in series:
            _add_source_resistance(bench, task.step, series["divider"])
        if isinstance(task.step, Measure) and task.step.four_wire is None:
            _warn_of_unused_sense_leads([tasks[index] for index in task.setup], series)


def _add_source_resistance(bench: Bench, step: IvdDirect, divider: Observed) -> None:
    """`ivd-direct` did not record it. A 57x0 has 50 Ω below 220 mV."""
    if bench.instruments[step.source].driver == "fluke-57x0":
        divider.facts.setdefault("source_resistance", 50.0 if divider.facts["setting"] < 0.22 else 0.0)


def _warn_of_unused_sense_leads(setup: Sequence[Task], series: Mapping[str, Observed]) -> None:
    """`measure` did not take `four_wire` from the `connect` step."""
    wired = parts_used(task.step for task in setup if isinstance(task.step, Connect) and task.step.four_wire)
    for seen in series.values():
        if seen.facts.get("unit") == "Ω" and seen.facts["meter"] in wired and "four_wire" not in seen.facts:
            meter = seen.facts["meter"]
            seen.warnings.append(
                Phrase("{} was wired with four wires, but read with two. The leads are in the reading.", meter)
            )

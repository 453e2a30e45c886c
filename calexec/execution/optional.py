"""The optional tasks that a bench cannot do, and what remains of a run without them."""

from collections.abc import Iterable, Mapping, Sequence

from calexec.files.errors import InputError, Problem, suggest
from calexec.program.program import Program
from calexec.program.step import Task

Reasons = dict[int, str]  # by task


class BeyondTheBench(Exception):
    """The rehearsal must begin again without these."""

    def __init__(self, reasons: Reasons) -> None:
        self.reasons = reasons


def lacking_a_part(program: Program, tasks: Iterable[Task]) -> Reasons:
    names = {task.index: program.lacking[task.index] for task in tasks if task.index in program.lacking}
    parts = program.bench.part_names
    return {index: f"the bench has nothing named '{name}'.{suggest(name, parts)}" for index, name in names.items()}


def needing(faulty: Mapping[str, str], tasks: Sequence[Task]) -> Reasons:
    """The optional tasks that use one of these standards. Each standard comes with its fault."""
    optional = [task for task in tasks if task.optional]
    return {task.index: fault for name, fault in faulty.items() for task in optional if name in task.step.part_names()}


def without(program: Program, tasks: Sequence[Task], left_out: Reasons) -> list[Task]:
    """Nor with the optional tasks that need those, or that served only those. The former are added to `left_out`."""
    for task in tasks:
        if lost := [index for index in (*task.setup, *task.sources) if index in left_out]:
            if not task.optional:
                raise InputError(
                    task.problem("it needs an optional step that this bench cannot do. Make both optional")
                )
            left_out.setdefault(task.index, left_out[lost[0]])
    staying = [task for task in tasks if task.index not in left_out]
    needed = program.needs(task.index for task in staying if task.step.gives_results() or not task.optional)
    spare = program.needs(left_out) - needed
    staying = [task for task in staying if not (task.optional and task.index in spare)]
    if not any(task.step.gives_results() for task in staying):
        problems: dict[str, Problem] = {}
        for index, why in sorted(left_out.items()):
            problems.setdefault(why, program.tasks[index].problem(why))
        raise InputError(*problems.values())
    return staying

"""Part of a procedure: the points that `--only` and `--skip` name, and what else those need."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from calexec.errors import Refused
from calexec.files.errors import suggest
from calexec.program.program import Program
from calexec.program.step import Task

_NUMBERS = re.compile(r"(\d{1,9})(?: ?[-–] ?(\d{1,9}))?", re.ASCII)


@dataclass(frozen=True)
class Selection:
    """What the user typed. Each entry is a step's title or id, or numbers such as `3,7-9`."""

    only: Sequence[str] = ()
    skip: Sequence[str] = ()

    def __bool__(self) -> bool:
        return bool(self.only or self.skip)

    def named(self, program: Program, among: Iterable[int]) -> set[int]:
        """The points of `--only`, or else all `among`, less those of `--skip`."""
        wanted = _named(program, "--only", self.only) if self.only else set(among)
        if not (left := wanted - _named(program, "--skip", self.skip)):
            raise Refused("--skip leaves no point to measure.")
        return left

    def tasks(self, program: Program) -> Sequence[Task]:
        """What a run does."""
        if not self:
            return program.tasks
        every, skipped = program.tasks, _named(program, "--skip", self.skip)
        named = self.named(program, range(len(every)))
        # Of a method that later points build on, some points may go. Preflight sees whether the rest suffice.
        staying = {id(task.step) for task in every if task.index not in skipped}
        spare = {index for index in skipped if every[index].step.self_contained and id(every[index].step) in staying}
        wanted = program.needs((index for index in named if every[index].step.gives_results()), spare)
        # What serves only the skipped points goes with them.
        unwanted = program.needs(index for index in skipped if every[index].step.gives_results()) - wanted
        for task in in_order(program, named - wanted - unwanted):
            needed = program.needs([task.index], spare)
            if needed.isdisjoint(unwanted):
                wanted |= needed
            elif task.step.instructs:
                wanted.add(task.index)
        return in_order(program, with_lead_in(program, wanted, skipped) if self.only else wanted)

    def notes(self, program: Program, tasks: Sequence[Task]) -> list[str]:
        kept = _named(program, "--skip", self.skip) & {task.index for task in tasks}
        notes = [f"Not skipped, as later points need it: {numbered(kept)}."] if kept else []
        barren = self and not any(task.step.gives_results() for task in tasks)
        return [*notes, "None of the chosen points gives a result."] if barren else notes


def in_order(program: Program, indices: Iterable[int]) -> list[Task]:
    return [program.tasks[index] for index in sorted(indices)]


def numbered(indices: Iterable[int]) -> str:
    """The tasks as the user numbers them, such as "points 3, 7-9"."""
    spans = [[n for _, n in span] for _, span in groupby(enumerate(sorted(indices)), lambda pair: pair[1] - pair[0])]
    text = ", ".join(f"{span[0] + 1}-{span[-1] + 1}" if len(span) > 1 else f"{span[0] + 1}" for span in spans)
    return f"point {text}" if text.isdigit() else f"points {text}"


def with_lead_in(program: Program, indices: Collection[int], skipped: Collection[int] = ()) -> set[int]:
    """These tasks, and the last `connect`, `tell` or `acal` before each method, which may count on them."""
    every, wanted = program.tasks, set(indices)
    small = [task.index for task in every if task.step.gives_results() and not task.step.self_contained]
    serving_others = program.needs(small)
    lead_in: list[int] = []
    wiring: list[int] = []
    for task in every:
        if task.step.self_contained:
            wanted.update(set(lead_in + wiring).difference(skipped) if task.index in indices else ())
        elif task.index not in serving_others:
            lead_in = [*lead_in, task.index] if lead_in[-1:] == [task.index - 1] else [task.index]
            held: dict[str, int] = {}
            task.step.holds(held, task.index)
            wiring = [task.index] if "hook-up" in held else wiring
    return wanted | program.needs(wanted.difference(indices))


def built_on(program: Program, indices: Iterable[int], among: Collection[int]) -> set[int]:
    """These tasks, and those `among` the others that use their findings or their zero."""
    every, stale = program.tasks, set(indices)
    for task in in_order(program, among):
        zeros = (index for index in task.setup if every[index].step.measures() and not every[index].step.instructs)
        if not stale.isdisjoint((*task.sources, *(zeros if task.step.measures() else ()))):
            stale.add(task.index)
    return stale


def to_redo(program: Program, indices: Iterable[int], standing: Collection[int], fresh: Collection[int]) -> set[int]:
    """These tasks, what they need, and those of the `standing` ones that build on any of that.

    Of the `fresh` tasks, the findings of methods still serve, and are not measured again.
    """
    every, wanted = program.tasks, set(indices)
    known = {index for index in fresh if every[index].step.self_contained}
    while True:
        needed = program.needs(wanted, known)
        replaced = wanted | {index for index in needed if every[index].step.gives_results()}
        if (stale := built_on(program, replaced, standing)) == wanted:
            return with_lead_in(program, needed)
        wanted = stale


def _named(program: Program, flag: str, texts: Sequence[str]) -> set[int]:
    by_name: dict[str, set[int]] = {}
    for task in program.tasks if texts else ():
        for name in task.names:
            by_name.setdefault(name.casefold(), set()).add(task.index)

    def points(text: str) -> Iterator[int]:
        text = text.strip()
        if span := _NUMBERS.fullmatch(text):
            first, last = int(span[1]), int(span[2] or span[1])
            if not 1 <= first <= last <= len(program.tasks):
                raise Refused(f"{flag} {text}: give points from 1 to {len(program.tasks)}, the lower one first.")
            yield from range(first - 1, last)
        elif text.casefold() in by_name:
            yield from by_name[text.casefold()]
        elif "," in text:
            for part in text.split(","):
                yield from points(part)
        else:
            hint = suggest(text, {name for task in program.tasks for name in task.names})
            raise Refused(
                f"{flag}: no step has the title or id '{text}'.{hint} "
                "`calexec check` lists the points, whose numbers serve too, as in 3,7-9."
            )

    return {index for text in texts for index in points(text)}

"""A `Run`, put together from its events."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

from calexec.bench import wiring
from calexec.evaluation.assessment import with_monte_carlo
from calexec.evaluation.conditions import Conditions
from calexec.evaluation.corrections import corrections
from calexec.evaluation.result_sets import ResultSets
from calexec.events import (
    Amended,
    Answered,
    Asked,
    BalanceTried,
    Connected,
    Ended,
    Event,
    Identified,
    PointBegun,
    Redone,
    Resumed,
    Started,
)
from calexec.files.models.bench import InstrumentEntry, StandardEntry
from calexec.files.models.job import Ambient
from calexec.phrase import Phrase
from calexec.program.program import Program
from calexec.program.step import Task, parts_used, steps_of
from calexec.progress import working
from calexec.record.folder import RESULTS
from calexec.record.journal import Journal
from calexec.record.results import Result
from calexec.record.run import Balance, Correction, EquipmentUsed, Leads, MethodUsed, Run, Series

_NOT_ENDED = Phrase("The run has not ended: it is still going, or its process was killed.")


class RunBuilder:
    """Builds a `Run` from its events, live or replayed from its journal."""

    def __init__(
        self,
        program: Program,
        journal: Journal,
        head: Started,
        attachments: dict[str, Path],
        settled: Sequence[Ambient] = (),
    ) -> None:
        self.program, self.journal, self.head = program, journal, head
        self.started = datetime.fromisoformat(head.time)
        self.sets = ResultSets(program, head)
        self.evaluation = self.sets.current
        self.identities: dict[str, tuple[str, str | None]] = {}
        self.answers: dict[tuple[int, str], str] = {}
        self.wired: object = None  # the connections as last confirmed; None while they are being changed
        self.wired_by: int | None = None  # the point that asked for them
        self.elapsed = 0.0
        self.corrections: tuple[Correction, ...] = ()
        self._attachments = attachments
        self.conditions = Conditions(program, settled)
        self._overrides: dict[str, None] = {}
        self._reason: str | None = None
        self._end: Ended | None = None
        self._end_before_redo: Ended | None = None
        self._point = -1
        self._hookups: dict[int, dict[tuple[str, ...], None]] = {}
        self._leads: dict[str, Leads] = {}
        self._balances: dict[tuple[str | None, int], dict[str, list[tuple[float, float]]]] = {}

    def __call__(self, event: Event) -> None:
        self.conditions(event, self.evaluation.standards)
        if isinstance(event, Redone):
            self._end_before_redo = self._end
        elif isinstance(event, Ended) and self.sets.calls_off_redo(event):
            self.sets(event)
            self._end = self._end_before_redo
            return
        self.sets(event)
        self.elapsed = event.t
        match event:
            case PointBegun(index):
                self._point = index
                self._balances.pop((self.sets.state, index), None)
            case Amended(place=None):
                for label in event.series:
                    self._balances.get((self.sets.state, self._point), {}).pop(label, None)
            case Started() | Resumed():
                self._overrides.update(dict.fromkeys(event.overrides))
                self._reason = event.override
                self.evaluation.standards.extrapolate = self._reason is not None
                self._end, self._point = None, -1
            case Identified(name, model, serial):
                self.identities.setdefault(name, (model, serial))
            case Asked("connect" | "load"):
                self.wired, self.wired_by = None, self._point
            case Connected(lines, connections):
                if connections is not None:
                    self.wired, self.wired_by = connections, self._point
                    self._leads |= {line: Leads(**data) for line, data in zip(lines, connections, strict=False)}
                self._hookups.setdefault(id(self.program.tasks[self._point].step), {})[tuple(lines)] = None
            case Answered("text" | "number" | "confirm", text, answer):
                self.answers[self._point, text] = answer
            case BalanceTried(label, setting, remainder):
                tried = self._balances.setdefault((self.sets.state, self._point), {})
                tried.setdefault(label, []).append((setting, remainder))
            case Ended():
                self._end = event

    @property
    def task(self) -> Task:
        """The one in hand."""
        return self.program.tasks[self._point]

    @property
    def has_ended(self) -> bool:
        return bool(self._end)

    @property
    def completed(self) -> bool:
        return self._end is not None and self._end.status == "completed"

    @property
    def left_safe(self) -> bool:
        """Whether it last stopped with its outputs confirmed off, or has not reached an instrument."""
        return self._end.safe if self._end else not self.identities

    @property
    def trials(self) -> int:
        """Of Monte Carlo, if it was asked for. A stopped run does without, so that nothing delays its message."""
        return (self.head.monte_carlo or 0) if self.completed else 0

    @working("Working out the results")
    def run(self, monte_carlo: int | None = None) -> Run:
        if events := self.conditions.to_evaluate_again:
            final = RunBuilder(self.program, self.journal, self.head, self._attachments, self.conditions.settled())
            for event in events:
                final(event)
            final.corrections = self.corrections
            return final.run(monte_carlo)
        program, sets = self.program, self.sets
        results = self._results(self.trials if monte_carlo is None else monte_carlo)
        extrapolated = [Phrase("{}. Reason: {}", fact, self._reason) for fact in self.evaluation.standards.extrapolated]
        ended = self.started + timedelta(seconds=self.elapsed)
        return Run(
            id=self.head.run,
            folder=self.journal.path.parent,
            title=program.settings.title,
            number=program.settings.number,
            revision=program.settings.revision,
            not_tested=program.settings.not_tested,
            bench=program.bench.name,
            status=self._end.status if self._end else "interrupted",
            message=self._end.message if self._end else _NOT_ENDED,
            simulated=self.head.simulated,
            started=self.started,
            ended=datetime.fromisoformat(self._end.time) if self._end else ended,
            version=self.head.version,
            points_planned=len(sets.planned),
            points_finished=len(sets.planned - sets.owed),
            results=tuple(results),
            partial=sets.partial,
            adjusted=sets.adjusted,
            amendments=tuple(replace(each, results=self._of_item(each.results)) for each in sets.amendments.listed),
            corrections=self.corrections,
            correlations=tuple(self._correlations()),
            overrides=tuple({**self._overrides, **dict.fromkeys(extrapolated)}),
            laboratory=program.bench.laboratory,
            scope_stated=bool(program.bench.cmc),
            job=program.job.model_copy(update={"ambient": self.conditions.overall}),
            ambient_log=self.conditions.log,
            humidities=self.conditions.humidities,
            first_ambient=None if self.conditions.job == program.job else program.job.ambient,
            equipment=tuple(self._equipment({result.item for result in results if result.quantity != "ratio"})),
            methods=tuple(self._methods(results)),
            leads=dict(self._leads),
            answers=tuple((question, answer) for (_, question), answer in self.answers.items()),
            series=tuple(
                Series(index, label, seen.facts["unit"], tuple(seen.times), tuple(seen.values), state)
                for state, index, outcome in sets.outcomes()
                for label, seen in outcome.observed.items()
                if seen.values
            ),
            balances=tuple(self._tried()),
            attachments=self._attachments,
            journal_lines=self.journal.lines,
            seal=self.journal.seal,
        )

    def find_corrections(self) -> None:
        """Against the stored results, before a `resume` or a `redo` replaces them."""
        stored = self.journal.path.with_name(RESULTS)
        self.corrections = tuple(corrections(stored, self.journal.lines, self.evaluation, self._results(0)))

    def _results(self, monte_carlo: int) -> list[Result]:
        pairs = [
            (replace(result, serial=self._serial(result.item), state=state), found)
            for state, _, outcome in self.sets.outcomes()
            for result, found in outcome.results
        ]
        if not monte_carlo:
            return [result for result, _ in pairs]
        numbered = [(result, found.value) for result, found in pairs if found]
        sampled = iter(with_monte_carlo(numbered, monte_carlo, self.head.seed))
        return [next(sampled) if found else result for result, found in pairs]

    def _serial(self, name: str | None) -> str | None:
        return name and (self.program.bench[name].serial or self.identities.get(name, (None, None))[1])

    def _of_item(self, results: tuple[Result, ...]) -> tuple[Result, ...]:
        return tuple(replace(result, serial=self._serial(result.item)) for result in results)

    def _tried(self) -> Iterator[Balance]:
        for (state, index), balances in sorted(self._balances.items(), key=lambda each: each[0][1]):
            for label, tried in balances.items():
                settings, remainders = zip(*tried, strict=True)
                yield Balance(index, label, settings, remainders, state or self.sets.first_state)

    def _correlations(self) -> Iterator[tuple[int, int, float]]:
        """Among the results of one point. Over a whole run their number would grow as its square."""
        from calexec.budget.linear import correlations  # late, as GTC is slow to import

        first = 0
        for *_, outcome in self.sets.outcomes():
            values = [found.value for _, found in outcome.results if found]
            if len(values) > 1:
                yield from ((first + i, first + j, r) for i, j, r in correlations(values))
            first += len(outcome.results)

    def _equipment(self, items: set[str | None]) -> Iterator[EquipmentUsed]:
        tasks = self.program.with_setup(self.sets.planned) if self.sets.partial else self.program.tasks
        steps = steps_of(tasks)
        items = items or {name for step in steps for name in step.item_names()}  # it stopped before its first result
        standards = {name for step in steps for name in step.standard_names()}
        for name in parts_used(steps):
            entry, relied_on = self.program.bench[name], self.evaluation.standards.relied_on.get(name, set())
            model, serial = self.identities.get(name, (None, None))
            used = EquipmentUsed(
                name,
                entry.description,
                entry.model or model or None,
                entry.serial or serial,
                name in items,
                is_standard=name in standards or bool(relied_on),
                role=self.program.roles.get(name) or (entry.kind if isinstance(entry, StandardEntry) else None),
                identified=bool(serial) and not (isinstance(entry, InstrumentEntry) and entry.driver == "manual"),
            )
            if relied_on and (paper := entry.certificate):
                used = replace(
                    used, certificate=paper.number, laboratory=paper.laboratory, calibrated=paper.date, due=paper.due
                )
            if "specification" in relied_on and entry.specification:
                used = replace(used, specification=entry.specification.title)
            yield used

    def _methods(self, results: list[Result]) -> Iterator[MethodUsed]:
        """Each method, and each small step that gave results, with the hook-ups under which it ran."""
        with_results = {result.point for result in results}
        at_ac = {result.point for result in results if result.frequency}
        points: dict[int, list[int]] = {}
        hookups = {key: dict(lines) for key, lines in self._hookups.items()}
        for index in sorted({index for _, index, _ in self.sets.outcomes()}):
            task = self.program.tasks[index]
            if task.step.self_contained or index in with_results:
                points.setdefault(id(task.step), []).append(index)
                for earlier in task.setup:
                    inherited = self._hookups.get(id(self.program.tasks[earlier].step), {})
                    hookups.setdefault(id(task.step), {}).update(inherited)
        for key, indices in points.items():
            step = self.program.tasks[indices[0]].step
            moot = () if at_ac.intersection(indices) else wiring.FOR_AC
            lines = tuple(tuple(line for line in hookup if line not in moot) for hookup in hookups.get(key, ()))
            parts = tuple(step.part_names())
            outer = self.program.tasks[indices[0]].names[0]
            section = None if outer in (step.title, step.do, "repeat") else outer
            yield MethodUsed(step.do, step.title, tuple(indices), lines, step.wiring_note(), parts, section)

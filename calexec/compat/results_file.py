"""The `results.json` that release 0.1 or 0.2 wrote: the only place where its figures still stand."""

import json
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Any

from calexec.compat.consistency import adds_up
from calexec.files.models.job import Ambient, Job, Laboratory
from calexec.record.codec import from_json
from calexec.record.folder import RESULTS, damaged
from calexec.record.record import Record, made_from, require_made_from
from calexec.record.results import Result
from calexec.record.revision import as_recorded
from calexec.record.run import Amendment, Correction, EquipmentUsed, Run

_HEAD_OF_01 = "format run status simulated title bench started ended message overrides points items correlations"
_HEAD_OF_02 = f"{_HEAD_OF_01} partial adjusted amendments customer certificates standards corrections ambient"
_RESULT_OF_01 = (
    "step point label item quantity unit nominal frequency setting value error u dof k probability U verdict decision "
    "reason burden budget not_stated warnings"
)
_RESULT_OF_02 = f"{_RESULT_OF_01} serial state current range resolution wires specification cmc"
_UNREADABLE = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, AssertionError)


@dataclass(frozen=True)
class ResultsFile:
    path: Path
    head: dict[str, Any]
    results: tuple[Result, ...]
    corrections: tuple[Correction, ...]  # of figures of 0.1, which 0.2 listed when it wrote the file again
    lines: int  # of the journal that it was made from

    @property
    def release(self) -> str:
        """The one that wrote it."""
        return "0.2" if "corrections" in self.head else "0.1"

    def as_run(self, record: Record, job: Job, laboratory: Laboratory | None) -> Run:
        """For a run that cannot be computed. The file knows nothing of methods, hook-ups and readings."""
        head = self.head
        ambient = {key: head["ambient"][key] for key in Ambient.model_fields} if "ambient" in head else None
        job = job.model_copy(update={"ambient": Ambient.model_construct(**ambient)}) if ambient else job
        return Run(
            id=head["run"],
            folder=record.folder,
            title=head["title"],
            bench=head["bench"],
            status=head["status"],
            simulated=record.head.simulated,
            message=head["message"],
            started=datetime.fromisoformat(head["started"]),
            ended=datetime.fromisoformat(head["ended"]),
            version=record.head.version,
            computed_by=f"{self.release}.0",
            points_planned=head["points"]["planned"],
            points_finished=head["points"]["finished"],
            results=self.results,
            partial=head.get("partial", False),
            adjusted=datetime.fromisoformat(head["adjusted"]) if head.get("adjusted") else None,
            amendments=from_json(tuple[Amendment, ...], head.get("amendments", ())),
            corrections=self.corrections,
            without_methods=True,
            correlations=tuple(map(tuple, head["correlations"])),
            overrides=tuple(head["overrides"]),
            laboratory=laboratory,
            job=as_recorded(job),
            equipment=self._equipment(),
            attachments=record.attachments,
            journal_lines=self.lines,
            seal=head["journal"]["seal"],
        )

    def _equipment(self) -> tuple[EquipmentUsed, ...]:
        items, standards = self.head["items"], self.head.get("standards", {})
        parts = []
        for name in {**items, **standards}:
            facts = {**standards.get(name, {}), **items.get(name, {})}
            calibrated = date.fromisoformat(facts["calibrated"]) if facts.get("calibrated") else None
            parts.append(
                EquipmentUsed(
                    name,
                    None,
                    facts.get("model"),
                    facts["serial"],
                    is_item=name in items,
                    certificate=facts.get("certificate"),
                    calibrated=calibrated,
                    is_standard=name in standards,
                )
            )
        return tuple(parts)


def read_results_file(record: Record) -> ResultsFile | None:
    """Raises InputError unless it is whole, is of this journal, and has figures that fit each other."""
    path = record.folder / RESULTS
    if not path.is_file():
        return None
    lines, seal = made_from(path)
    require_made_from(record, path, (lines, seal))
    try:
        head = json.loads(path.read_bytes())
        rows = head.pop("results")
        by_02 = record.head.format == 2 or "corrections" in head
        missing = set((_HEAD_OF_02 if by_02 else _HEAD_OF_01).split()) - head.keys()
        missing.update(
            key for row in rows for key in (_RESULT_OF_02 if by_02 else _RESULT_OF_01).split() if key not in row
        )
        if not missing:
            results = from_json(tuple[Result, ...], rows)
            corrections = from_json(tuple[Correction, ...], head.get("corrections", ()))
            unsound = [place for place, result in enumerate(results, 1) if not adds_up(result)]
    except _UNREADABLE:
        raise damaged(path, "It cannot be read") from None
    if missing:
        raise damaged(path, f"It has lost its key `{min(missing)}`")
    if unsound:
        raise damaged(path, f"The figures of its result {unsound[0]} do not fit each other")
    if (head["run"], head["simulated"], head["started"]) != (record.head.run, record.head.simulated, record.head.time):
        raise damaged(path, "It differs from what the journal says of the run")
    return ResultsFile(path, head, results, corrections, lines)

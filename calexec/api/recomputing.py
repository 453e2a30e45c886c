"""Adopting today's figures for a stored run, as an amendment that keeps the old ones (ISO/IEC 17025, 7.5.2)."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from pathlib import Path

from calexec.api.certificate_audit import recomputed_since, unadopted
from calexec.api.computing import afresh, corrections_of, evaluated_in_full, moved_figures
from calexec.api.publishing import Published, publish
from calexec.api.running import held_record
from calexec.archive.register_checks import issued_from, register_of
from calexec.compat.results_file import read_results_file
from calexec.errors import CannotCompute, Refused
from calexec.events import Recomputed, timestamp
from calexec.execution.runner import login_name
from calexec.phrase import Phrase
from calexec.record.items import job_entries
from calexec.record.results import Result
from calexec.record.run import Amendment, Correction
from calexec.record.storing import store
from calexec.version import __version__


@dataclass
class Adoption:
    published: Published
    figures: Sequence[Correction] = ()
    certificates: Sequence[str] = ()  # that have old figures. If there are neither, nothing was written


def recompute(folder: Path, reason: str, who: str | None = None) -> Adoption:
    with ExitStack() as held:
        record = held_record(folder, held)
        file = read_results_file(record) if record.is_older else None
        if not (record.is_stored or (file and file.lines >= record.journal.lines)):
            raise Refused(f'The run\'s latest results are not stored. First: calexec resume "{folder}"')
        try:
            evaluation = evaluated_in_full(record)
        except CannotCompute as error:
            raise Refused(f"The run cannot be computed here: {error}") from None
        today = afresh(record, evaluation, monte_carlo=None)
        if file:
            today = replace(today, corrections=corrections_of(file, record, evaluation))
            stored, former, figures = today, file.results, today.corrections[len(file.corrections) :]
        else:
            stored = record.stored_run()
            former, figures = stored.results, tuple(moved_figures(stored, today))
        register = register_of(folder, record.head.simulated)
        affected = unadopted(register, issued_from(folder, record.head.run, register), stored)
        if not (figures or affected):
            return Adoption(Published(stored))

        who, time = who or login_name(), timestamp()
        amendment = partial(
            Amendment,
            kind="recomputed",
            what=Phrase("Computed again by calexec {}", __version__),
            who=who,
            when=datetime.fromisoformat(time),
            why=reason,
            line=record.journal.lines + 1,
        )
        added = (amendment(point=point, results=results) for point, results in _by_point(figures, former))
        today = replace(today, amendments=(*today.amendments, *added))
        present = (entry for entry in affected if entry.item in job_entries(today))
        if items := tuple(entry.item for entry in present if not recomputed_since(entry, today)):
            today = replace(today, amendments=(*today.amendments, amendment(point=None, items=items)))
        event = partial(Recomputed, who=who, time=time, reason=reason)
        adopted = store(record, today, event, evaluation.fold.segments[-1].elapsed)
        return Adoption(publish(record, adopted, event=None), figures, [entry.number for entry in affected])


def _by_point(figures: Sequence[Correction], former: Sequence[Result]) -> Iterator[tuple[int, tuple[Result, ...]]]:
    """The stored results that give way."""
    places: dict[int, set[int]] = {}
    for figure in figures:
        places.setdefault(figure.point, set()).add(figure.result)
    for point, changed in places.items():
        yield point, tuple(former[place] for place in sorted(changed) if place < len(former))

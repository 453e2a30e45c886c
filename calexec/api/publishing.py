"""The files that a run leaves when it ends: its stored results, `results.json` and `report.html`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from calexec.api.opening import computed_summary
from calexec.archive.history import remember
from calexec.events import Stored
from calexec.files.errors import InputError
from calexec.record.folder import REPORT, RESULTS, write
from calexec.record.record import Record
from calexec.record.results_json import results_text
from calexec.record.run import Run
from calexec.record.storing import store
from calexec.report.formats.render import render


@dataclass
class Published:
    run: Run
    notes: list[str] = field(default_factory=list)
    failed: list[str] = field(default_factory=list)  # the files that could not be written

    @contextmanager
    def writing(self, name: str) -> Iterator[None]:
        """Each file by itself, so that one which is open in another program costs no other."""
        try:
            yield
        except (OSError, InputError) as error:
            why = getattr(error, "strerror", None) or error
            self.failed.append(name)
            self.notes.append(
                f"{name} could not be written: {why}. "
                f'Nothing is lost: calexec resume "{self.run.folder}" makes it from the journal.'
            )


def publish(record: Record, run: Run, elapsed: float = 0.0, event: Callable[..., Stored] | None = Stored) -> Published:
    """Store the run, and write what follows from that. With no `event`, it is stored already."""
    published = Published(run)
    with published.writing(RESULTS):
        if event:
            published.run = store(record, run, event, elapsed)
        write(record.folder / RESULTS, results_text(published.run).encode())
        published.notes += remember(record.folder.parent, record.folder, computed_summary)
    with published.writing(REPORT):
        write(record.folder / REPORT, render(published.run, "html"))
    return published

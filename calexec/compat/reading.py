"""How the files and the journal of a run are read, by its format."""

from collections.abc import Iterator

from calexec.compat.journal_1 import with_phrases
from calexec.compat.rules_1 import RulesOf01
from calexec.compat.rules_2 import RulesOf02
from calexec.events import Event
from calexec.files.parsing.reader import Reader
from calexec.program.rules import Rules
from calexec.record.record import Record


def reader_for(record: Record) -> Reader:
    if record.head.format > 1:
        return Reader(record.inputs)
    from calexec.compat.certificates_1 import CertificateFileOf01  # late, as the readers of tables are slow to import

    return Reader(record.inputs, CertificateFileOf01)


def rules_for(record: Record) -> Rules:
    return {1: RulesOf01, 2: RulesOf02}.get(record.head.format, Rules)()


def events_of(record: Record) -> Iterator[Event]:
    return map(with_phrases, record.events()) if record.head.format == 1 else record.events()

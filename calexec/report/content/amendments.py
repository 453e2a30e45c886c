"""What was taken back, accepted, skipped or measured again, for the technician's report (ISO/IEC 17025, 7.5.2)."""

from calexec.phrase import Phrase
from calexec.record.results import Result
from calexec.record.run import Run
from calexec.report.content import columns
from calexec.report.content.columns import In, result_cells
from calexec.report.content.figures import name_of
from calexec.report.content.tables import Table
from calexec.report.content.words import Words

_COLUMNS = {
    "point": Phrase("amendment|Point"),
    "kind": Phrase("amendment|Action"),
    "what": Phrase("amendment|What"),
    "who": Phrase("amendment|Who"),
    "when": Phrase("amendment|When"),
    "why": Phrase("amendment|Why"),
}
_KINDS = {
    "withdrawn": Phrase("amendment|withdrawn"),
    "accepted": Phrase("amendment|accepted"),
    "skipped": Phrase("amendment|skipped"),
    "repeated": Phrase("amendment|repeated"),
    "replaced": Phrase("amendment|replaced"),
    "adjusted": Phrase("amendment|adjusted"),
    "recomputed": Phrase("amendment|recomputed"),
}


def amendments(run: Run, words: Words) -> Table | None:
    rows = [
        [
            "" if each.point is None else str(each.point + 1),
            words.say(_KINDS[each.kind]),
            "; ".join(_former(result, words) for result in each.results)
            or ": ".join(filter(None, (", ".join(each.items), words.say(each.what)))),
            each.who,
            f"{each.when:%Y-%m-%d %H:%M:%S}",
            words.say(each.why or ""),
        ]
        for each in run.amendments
    ]
    caption, *headings = map(words.say, (Phrase("amendment|Amendments"), *_COLUMNS.values()))
    return Table(caption, list(_COLUMNS), headings, [False] * len(headings), rows) if rows else None


def _former(result: Result, words: Words) -> str:
    cells = result_cells(result, words)
    figures = [f"{words.column[key]} {cells[key]}" for key in columns.keys(In.FORMER) if key in cells]
    said = [words.say(result.reason)] if result.reason else figures
    name = " ".join(filter(None, (result.item, name_of(result, words))))
    return f"{name}: {words.separator.join(filter(None, (*said, cells.get('verdict'))))}"

"""Who, what and how: the view of a run that all formats share."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from calexec.archive.register import Entry, Issued
from calexec.files.errors import printable
from calexec.files.models.job import Laboratory
from calexec.identity import same_serial
from calexec.phrase import Phrase
from calexec.record.items import job_entries, main_item
from calexec.record.results import Result
from calexec.record.run import INSPECTION, Run
from calexec.report.content import remarks, summary
from calexec.report.content.part_names import mentioned, part_names, without
from calexec.report.content.tables import Group, Table, groups, tabulate
from calexec.report.content.words import Words, lines_of

_OTHERS_CONNECTED = Phrase("Other items were connected at the same time.")
_UNTITLED = Phrase("Calibration")  # what a procedure without a title is called


class Mark(NamedTuple):
    """Why a report cannot be taken at face value."""

    key: str
    word: str
    text: str


class MethodText(NamedTuple):
    kind: str
    name: str
    text: str
    hookups: list[list[str]]
    wiring: list[str]


class Edition(NamedTuple):
    """Which print of a certificate this is."""

    issued_by: str | None = None  # only for the one that goes into the register
    budgets: bool = False
    copy: bool = False  # its number has been issued, and this is not that print
    ended_by: Entry | None = None  # what has replaced or withdrawn the issued one
    withdrawn: Mapping[str, Phrase] = {}  # the standards whose own certificate has been withdrawn since the run


class View:
    """With an `edition` it is a certificate's: in the laboratory's language, and without the bench's own names."""

    def __init__(self, run: Run, language: str | None = None, edition: Edition | None = None) -> None:
        self.run, self.edition = run, edition or Edition()
        self._is_certificate = edition is not None
        self.laboratory = run.laboratory or Laboratory()
        self.subject = main_item(run)
        self.other_items = [part for part in run.equipment if part.is_item and part is not self.subject]
        self.standards = [x for x in run.equipment if not x.is_item or x.certificate or x.specification]
        self.judged = any(result.verdict for result in run.results)
        self._several_occasions = remarks.on_several_occasions(run.results)
        # As the job gives it, completed from the bench.
        entry, keys = next(iter(job_entries(run).values())), ("description", "model", "serial")
        self.item = entry.model_copy(update={k: getattr(entry, k) or getattr(self.subject, k, None) for k in keys})
        language = language or (self.laboratory.language if edition else "en")
        self.words = Words(language, part_names(run, self.item, Words(language)) if edition else None, run.title)

    def groups(self) -> list[Group]:
        return groups(self.run.results, self.words, self.run)

    def missing(self, country: bool = False) -> list[str]:
        """What ISO/IEC 17025 asks of a certificate and this run lacks, as keys of the wording's facts."""
        job, laboratory, item = self.run.job, self.laboratory, self.item
        began, ended = self.run.started.date(), self.run.ended.date()
        given = {
            "certificate": item.certificate,
            "new_number": not job.replaces or job.replaces != item.certificate,
            "issued": job.issued,
            "date_order": (item.received or began) <= began and ended <= (job.issued or ended),
            "due_order": not job.due or job.due > ended,
            "laboratory": laboratory.name,
            "laboratory_address": laboratory.address,
            "country": laboratory.country or not country,  # only a DCC needs it
            "customer": job.customer.name,
            "customer_address": job.customer.address or job.customer.contact,
            "item": item.description or item.model,
            "serial": item.serial,
            "same_serial": not (self.subject and self.subject.serial)
            or same_serial(self.subject.serial, item.serial or ""),
            "temperature": job.ambient.temperature is not None,
            "authorised_by": job.authorised_by,
        }
        return [key for key, present in given.items() if not present]

    def marks(self, missing: list[str] | None = None) -> list[Mark]:
        """A certificate passes in what it lacks, and is then a draft."""
        run, text, found = self.run, self.words.text, {}
        if run.simulated:
            found["simulated"] = text["simulated"]
        if run.status != "completed":
            stop = text["incomplete"].format(finished=run.points_finished, planned=run.points_planned)
            found["incomplete"] = f"{stop} {self.words.say(run.message or '')}".strip()
        if run.partial:
            found["partial"] = text["partial"]
        if run.overrides:
            found["overridden"] = text["overridden"].format(overrides="; ".join(map(self.words.say, run.overrides)))
        if run.not_as_stored:
            found["recomputed"] = text["recomputed"]
        if run.without_methods:
            found["stored"] = text["stored"]
        if missing:
            found["draft"] = text["draft"].format(missing=", ".join(self.words.fact[key] for key in missing))
        if self.edition.copy:
            found["copy"] = text["copy"].format(number=self.item.certificate)
            if end := self.edition.ended_by:
                found["copy"] += " " + text["replaced" if isinstance(end, Issued) else "withdrawn"].format(
                    by=end.number
                )
        return [Mark(key, self.words.mark[key], printable(why)) for key, why in found.items()]

    def facts(self) -> dict[str, list[str]]:
        """Lines of text, by the keys of the wording's facts. What is not known has no lines."""
        run, job, words, item = self.run, self.run.job, self.words, self.item
        ambient, revision = job.ambient, run.revision and words.text["revision"].format(revision=run.revision)
        days = dict.fromkeys(words.day(moment.date()) for moment in (run.started, run.ended))
        temperature = None if ambient.temperature is None else f"{ambient.temperature:g}"
        if temperature and ambient.within is not None:
            temperature = f"({temperature} ± {ambient.within:g})"
        humidity = None if ambient.humidity is None else f"{100 * ambient.humidity:g}"
        if len(run.humidities) > 1:
            humidity = f"({humidity} ± {round(50 * (max(run.humidities) - min(run.humidities)), 2):g})"
        title = words.say(_UNTITLED if run.title == _UNTITLED else run.title)
        return {
            "certificate": lines_of(item.certificate),
            "replaces": lines_of(job.replaces),
            "reason": lines_of(job.replaces and words.say(job.reason or "")),
            "laboratory": lines_of(self.laboratory.name, self.laboratory.address, self.laboratory.contact),
            "customer": lines_of(job.customer.name, job.customer.address, job.customer.contact),
            "order": lines_of(job.order),
            "item": lines_of(item.description),
            "manufacturer": lines_of(item.manufacturer),
            "model": lines_of(item.model),
            "serial": lines_of(item.serial),
            "asset": lines_of(item.asset),
            "other_items": lines_of(*(", ".join(lines_of(p.name, p.model, p.serial)) for p in self.other_items)),
            "condition": lines_of(item.condition),
            "received": lines_of(words.day(item.received)),
            "state": lines_of(*(words.term[state] for state in summary.by_state(run) if state)),
            "calibrated": [f" {words.text['to']} ".join(days)],
            "place": [words.text["in_laboratory"]],
            "due": lines_of(words.day(job.due)),
            "verdicts": summary.tallies(run, words),
            "summary": lines_of(summary.sentence(run, words)),
            "specification": summary.specifications(run.results, words),
            "rule": summary.rules(run.results, words),
            "not_tested": lines_of("; ".join(map(words.say, run.not_tested))),
            "remarks": lines_of(job.remarks),
            "issued": lines_of(words.day(job.issued)),
            "operator": lines_of(", ".join(run.operators)),
            "authorised_by": lines_of(job.authorised_by),
            "issued_by": lines_of(self.edition.issued_by),
            "temperature": lines_of(temperature and words.number(f"{temperature} °C")),
            "humidity": lines_of(humidity and words.number(f"{humidity} %")),
            "procedure": lines_of(title, ", ".join(filter(None, (run.number, revision)))),
            "bench": lines_of(run.bench),
            "run": lines_of(run.id),
            "started": [f"{words.day(run.started)} {run.started:%H:%M:%S %z}".strip()],
            "ended": [f"{words.day(run.ended)} {run.ended:%H:%M:%S %z}".strip()],
            "software": [f"calexec {run.computed_by}"],
            "seal": lines_of(run.seal),
        }

    def methods(self) -> list[MethodText]:
        """One entry for each kind of step, with every hook-up that it used, once."""
        methods = []
        lines = {line for use in self.run.methods for hookup in use.hookups for line in hookup}
        all_notes = {_OTHERS_CONNECTED, *lines} - self.run.leads.keys()  # the other lines ask for a connection
        for kind in dict.fromkeys(method.kind for method in self.run.methods):
            uses = [method for method in self.run.methods if method.kind == kind]
            titles = list(dict.fromkeys(use.title for use in uses if use.title))
            wording = self.words.method.get(kind, {"name": "; ".join(titles) or kind, "text": ""})
            hookups = dict.fromkeys(filter(None, (self._own_lines(hookup) for use in uses for hookup in use.hookups)))
            hookups = {hookup: None for hookup in hookups if not _covered(hookup, hookups, all_notes)}
            translated = [lines_of(*map(self.words.say, hookup)) for hookup in hookups]
            # A note that all of several hook-ups share is said once, below them.
            first = next(iter(hookups)) if len(hookups) > 1 else ()
            notes = lines_of(*(self.words.say(line) for line in first if line in all_notes))
            shared = [note for note in notes if all(note in lines for lines in translated)]
            translated = [[line for line in lines if line not in shared] for lines in translated]
            wiring = shared + lines_of(*dict.fromkeys(self.words.say(use.wiring or "") for use in uses))
            methods.append(MethodText(kind, printable(wording["name"]), wording["text"], translated, wiring))
        return methods

    def _own_lines(self, hookup: tuple[str, ...]) -> tuple[str, ...]:
        """Without what concerns other items alone. Where items take turns, that is the whole of their hook-ups."""
        others = set(self.run.other_items).difference(part.name for part in self.run.equipment)
        names = {line: set(mentioned(line)) for line in hookup}
        own = {line for line in hookup if self.subject and self.subject.name in names[line]}
        lines = tuple(line for line in hookup if line in own or not names[line] & others)
        if not own:
            return lines if lines == hookup else ()
        shorter = tuple(str(without(line, others)) for line in lines)
        return lines if shorter == lines else (*shorter, _OTHERS_CONNECTED)

    def verdicts(self) -> dict[str, str]:
        """Of the state in which the items were left."""
        return summary.counts(self.run.latest_results, self.words)

    def answers(self) -> list[tuple[str, str]]:
        """A certificate has no prompts: only the inspection, and the answers that the procedure gives a title."""
        text = self.words.text
        fixed = {INSPECTION: text["inspection"], "yes": text["yes"], "no": text["no"]}
        if self._is_certificate:
            fixed |= {question: f"{title}:" for question, title in self.run.captions.items()}
            fixed[INSPECTION] = text["inspected"]
        sets = {"": self.run.answers, f" ({text['as-left']})": self.run.answers_as_left}
        return [
            (printable(fixed.get(asked, asked)) + state, printable(fixed.get(said, said)))
            for state, pairs in sets.items()
            for asked, said in dict.fromkeys(pairs)
            if not self._is_certificate or asked == INSPECTION or asked in self.run.captions
        ]

    def equipment(self) -> Table:
        """The item is no standard. Where the results rely on its earlier certificate, a note says so."""
        words, listed = self.words, [part for part in self.standards if part is not self.subject]
        rows = [
            {
                "name": _both(words.part(part.name), part.description or ""),
                "model": part.model,
                "serial": part.serial,
                "certificate": part.certificate,
                "laboratory": part.laboratory,
                "calibrated": words.day(part.calibrated),
                "due": "" if part.is_item or part.name in self.run.other_items else words.day(part.due),
            }
            for part in listed
        ]
        cells = [{key: printable(text or "") for key, text in row.items()} for row in rows]
        notes = [
            f"{words.column['specification']}, {words.part(part.name)}: {words.say(part.specification)}"
            for part in self.standards
            if part.specification
        ]
        notes += self.practices()
        table = tabulate("", cells[0] if cells else (), cells, words, lines_of(*notes, *self.traceability()))
        return replace(table, numeric=[False] * len(table.keys))

    def practices(self) -> list[str]:
        """What the laboratory says that it does, and tighter limits assume."""
        return [
            self.words.text["practice"].format(part=self.words.part(part.name), practice=self.words.say(practice))
            for part in self.run.equipment
            for practice in part.practices
        ]

    def traceability(self) -> list[str]:
        text, own = self.words.text, self.subject
        numbers = [result for result in self.run.results if result.value is not None]
        with_gaps = [(result, remarks.gaps_of(result, self.edition.withdrawn)) for result in numbers]
        excepted = any(gaps for _, gaps in with_gaps)
        claimed = any(result.standards and not gaps for result, gaps in with_gaps)
        if self.run.without_methods:  # it has no word of each result
            key = "traceability" if any(part.certificate for part in self.standards) else "no_traceability"
        elif claimed:
            key = "traceability_of_some" if excepted else "traceability"
        else:
            key = "traceability_of_none" if any(part.certificate for part in self.standards) else "no_traceability"
        lines = [text[key]]
        if own and own.certificate:
            cited = ", ".join(filter(None, (own.certificate, own.laboratory, self.words.day(own.calibrated))))
            lines.insert(0, text["own_certificate"].format(certificate=cited))
        return lines

    def remarks(self, result: Result) -> list[str]:
        """What a certificate says of one result, beside its row."""
        said = [printable(self.words.say(text)) for text in (result.reason, *result.warnings) if text]
        said += remarks.conditions_of(result, self.words) + remarks.untraced(result, self.words, self.edition.withdrawn)
        return said + (remarks.occasion_of(result, self.words) if self._several_occasions else [])

    def outside_scope(self, result: Result) -> bool:
        """Whether the accreditation that is printed does not cover it."""
        claimed = self.laboratory.accreditation and self.run.scope_stated
        return bool(claimed) and result.value is not None and result.cmc is None

    def accreditation(self) -> list[str]:
        outside = any(map(self.outside_scope, self.run.results))
        return lines_of(self.laboratory.accreditation, self.words.text["some_outside_scope"] if outside else None)


def _covered(hookup: tuple[str, ...], hookups: Iterable[tuple[str, ...]], notes: set[str]) -> bool:
    """Whether another has the same connections and notes, and only adds a note."""
    own = set(hookup)
    return any(own < set(other) and set(other) - own <= notes for other in hookups)


def _both(name: str, description: str) -> str:
    return f"{name} ({description})" if description and not name.startswith(description) else name

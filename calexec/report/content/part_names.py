"""What a certificate calls the bench's parts. The bench's own names mean nothing to a customer."""

from collections import Counter
from collections.abc import Iterator

from calexec.files.models.job import Item
from calexec.phrase import Phrase
from calexec.record.items import main_item
from calexec.record.run import Run
from calexec.report.content.words import Words, lines_of


def part_names(run: Run, item: Item, words: Words) -> dict[str, str]:
    """Its description, or its kind and model. Where two would be alike, a serial number or a count tells them apart."""
    names, subject = {}, main_item(run)
    for part in run.equipment:
        kind = words.role.get("item" if part.is_item else part.role or "", words.role["instrument"])
        description = item.description if part is subject else part.description
        names[part.name] = " ".join(lines_of(description) or lines_of(kind, part.model))
    for key in ("model", "serial", "certificate", "count"):
        alike, counted = Counter(names.values()), Counter[str]()
        for part in run.equipment:
            if alike[name := names[part.name]] > 1:
                counted[name] += 1
                mark = str(counted[name]) if key == "count" else getattr(part, key)
                names[part.name] = f"{name} {mark}" if mark and (key == "count" or mark not in name) else name
    return dict.fromkeys(run.other_items, words.role["other"]) | names


def mentioned(text: str | float) -> Iterator[str]:
    """The plain arguments of a phrase, among which are the names of the parts that it speaks of."""
    if isinstance(text, Phrase):
        for argument in text.arguments:
            yield from mentioned(argument)
    elif isinstance(text, str):
        yield text


def without(line: str | float, others: set[str]) -> str | float:
    """A connection, less the terminals of these parts that it lists with "and"."""
    if not isinstance(line, Phrase) or others.isdisjoint(mentioned(line)):
        return line
    if line.key != "{} and {}":
        return line.about(*(without(argument, others) for argument in line.arguments))
    before, last = without(line.arguments[0], others), line.arguments[1]
    if others.intersection(mentioned(last)):
        return before
    if isinstance(before, Phrase) and before.key == "{} to {}" and others.intersection(mentioned(before.arguments[1])):
        return before.about(before.arguments[0], last)
    return line.about(before, last)

"""A DCC's tree: its administrative data, its tables, the names of its quantities, and what was not read."""

import re
from collections.abc import Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element

from calexec.files.certificates.dates import as_date, due_after
from calexec.files.certificates.dsi import Real, reals
from calexec.files.certificates.headings import (
    DIFFERENCES,
    FRACTIONS,
    Heading,
    heading,
    label,
    speaks_of_the_due_date,
)
from calexec.files.certificates.paper import Paper, names_serial
from calexec.files.parsing.place import Place, refusal
from calexec.files.parsing.xml_file import parse_xml

# A name says more than these refTypes, which writers use in several senses.
_NAME_DECIDES = {
    "measured": ("shown", "value", "true", *DIFFERENCES, *FRACTIONS),
    "true": ("setting", "shown"),
    "error": ("correction", *FRACTIONS),
}


def text_at(element: Element, path: str) -> str:
    return " ".join(element.findtext(path, "").split())


def contents(element: Element, *paths: str) -> list[str]:
    found = (x for path in paths or ("name",) for x in element.findall(f"{path}/content"))
    return [" ".join(x.text.split()) for x in found if x.text and x.text.strip()]


def ref_types(element: Element) -> list[str]:
    return element.get("refType", "").split()


def worded(element: Element) -> list[str]:
    """Its refTypes as words: basic_measuredValue is `measured Value`."""
    return [re.sub("(?<=[a-z])(?=[A-Z])|_", " ", kind.partition("_")[2] or kind) for kind in ref_types(element)]


def in_words(element: Element) -> str:
    """Of a quantity or a condition that has text in place of a number."""
    return next(iter(contents(element, "noQuantity", "data/text")), "") or text_at(element, "charsXMLList")


class Document:
    def __init__(self, data: bytes, name: str, paper: Paper) -> None:
        self.name, self.paper = name, paper
        self.root, self.lines = parse_xml(data, name)
        self.parents = {child: parent for parent in self.root.iter() for child in parent}
        # Our own states every condition as a quantity, and its titles are the user's.
        self.own = text_at(self.root, ".//dccSoftware//content") == "calexec"
        self.used: set[Element] = set()
        self._numbers: dict[Element, list[Real]] = {}

    def place(self, element: Element) -> Place:
        return Place(self.name, self.lines[element])

    def name_the_rest(self) -> None:
        for element in (x for x in self.root.iter() if x.tag.lower().endswith("quantity") and x not in self.used):
            if element.tag != "noQuantity":
                try:
                    numbers = ", ".join(f"{x.text} ± {x.U}" if x.U else x.text for x in self.numbers(element)[:30])
                except ValueError:
                    numbers = ""
                said = numbers.replace("\\degreecelsius", "°C") or in_words(element) or "not a real number"
                self.paper.skip(self.place(element), f"{self.name_of(element)}: {said}")
        for part in () if self.own else ("measurementResults", "administrativeData/statements"):
            for element in self.root.iterfind(f"{part}//content/.."):
                text = next(iter(contents(element, ".")), "")
                if element.tag != "noQuantity" and re.search(r"(?<!\w)\d", text) and element not in self.used:
                    self.paper.skip(self.place(element), f"text: {text}")

    def numbers(self, quantity: Element) -> list[Real]:
        if quantity not in self._numbers:
            self._numbers[quantity] = reals(quantity)
        return self._numbers[quantity]

    def names(self, quantity: Element) -> list[str]:
        """Its own, or else those of the condition or the statement that holds it."""
        names = [*contents(quantity), *(x.text.strip() for x in quantity.iter("label") if x.text)]
        holder = self.parents.get(self.parents[quantity], quantity)
        if holder.tag in ("influenceCondition", "metaData", "statement"):
            names += [*contents(holder, "name", "declaration"), *worded(holder)]
        elif holder.tag == "result" and not names and len(self.parents[quantity]) == 1:
            names += [] if any("Unc" in x.tag for x in quantity.iter()) else contents(holder)
        return names

    def name_of(self, quantity: Element) -> str:
        around = contents(self.parents.get(self.parents[quantity], quantity))
        return [*contents(quantity), *worded(quantity), *self.names(quantity), *around, "a quantity"][0][:60]

    def read_administration(self) -> None:
        root, paper, about = self.root, self.paper, self.paper.about
        core = root.find("administrativeData/coreData")
        if core is None or not (number := text_at(core, "uniqueIdentifier")) or not text_at(core, "endPerformanceDate"):
            raise refusal(self.place(root), "This is not a DCC with a uniqueIdentifier and an endPerformanceDate.")
        statements = root.findall("administrativeData/statements/statement")
        kinds = {kind for statement in statements for kind in ref_types(statement)}
        mark = next((mark for mark in ("simulated", "draft") if f"calexec_{mark}" in kinds), None)
        paper.mark, about["number"] = mark, f"{number} ({mark.upper()})" if mark else number
        about["date"], about.place.parts["date"] = text_at(core, "endPerformanceDate")[:10], self.place(core)
        about["laboratory"] = text_at(root, "administrativeData/calibrationLaboratory/contact/name/content") or None
        for statement in (*statements, *root.iterfind("measurementResults//metaData")):
            words = " ".join([*contents(statement, "name", "declaration", "description"), *worded(statement)])
            period, start = text_at(statement, "period"), as_date(about["date"])
            if day := text_at(statement, "date")[:10] or (period and start and str(due_after(start, period) or "")):
                if speaks_of_the_due_date(words):
                    about["due"], about.place.parts["due"] = min(day, about.get("due", day)), self.place(statement)
                else:
                    paper.skip(self.place(statement), f"the date {period or day}")
            elif period:
                paper.skip(self.place(statement), f"the period {period}")
        for part in (x for statement in statements for x in statement if x.tag in ("declaration", "description")):
            for text in contents(part, "."):
                name, _, value = text.partition(":")
                if heading(name).meaning == "nominal" and re.fullmatch(r" ?[\d.,]+ ?\w{1,4}", value):
                    paper.nominal = value.strip()
                    self.used.add(part)
                elif label(name) == "due" and value and "due" not in about:
                    about["due"] = as_date(value.strip(), due=True) or value.strip()
                    self.used.add(part)
        for quantity in (x for x in root.iterfind("administrativeData//*") if x.tag in ("quantity", "itemQuantity")):
            with suppress(ValueError):  # it is then named as not read
                numbers = self.numbers(quantity)
                if self.heading(quantity).meaning == "nominal" and [x.unit for x in numbers] in (["Ω"], ["V"]):
                    paper.nominal = numbers[0].text
                    self.used.add(quantity)

    def tables(self) -> Iterator[list[Element]]:
        """Each element that holds quantities side by side, followed by the elements around it."""
        for measurement in self.root.findall("measurementResults/measurementResult"):
            for result in measurement.findall("results/result"):
                waiting = [[data, result, measurement] for data in result.findall("data")]
                for outer in waiting:
                    waiting += [[inner, *outer] for inner in outer[0].findall("list")]
                    if outer[0].find("quantity") is not None:
                        yield outer

    def of_one_item(self, tables: list[list[Element]], serial: str | None) -> list[list[Element]]:
        items = self.root.findall("administrativeData/items/item")
        ids = {item.get("id") for item in items}
        named = [{name for x in outer for name in x.get("refId", "").split() if name in ids} for outer in tables]
        subjects = [item for item in items if any(item.get("id") in names for names in named)] or items
        if len(subjects) > 1:
            subjects = [x for x in subjects if serial and any(names_serial(each, serial) for each in self._serials(x))]
            if len(subjects) != 1 or not all(named):
                cure = "Give the standard its `serial` in the bench, or ask for a DCC of that item alone."
                raise refusal(self.place(items[0]), f"It covers several items, and a standard needs one. {cure}")
            tables = [table for table, names in zip(tables, named, strict=True) if subjects[0].get("id") in names]
        for item in subjects:
            self.paper.item = " ".join([*contents(item)[:1], text_at(item, "model")]).strip()
            self.paper.serials = dict.fromkeys(self._serials(item), self.place(item))
        return tables

    def _serials(self, item: Element) -> list[str]:
        return [
            text_at(x, "value")
            for x in item.findall("identifications/identification")
            if re.search(r"\d", text_at(x, "value"))
            and ("serial" in map(label, (*contents(x), *worded(x))) or text_at(x, "issuer") == "manufacturer")
        ]

    def heading(self, quantity: Element) -> Heading:
        named = [self.paper.heading(name) for name in self.names(quantity)]
        tagged = next((x for x in map(heading, worded(quantity)) if x.meaning), None)
        name = next((x for x in named if x.mapped), None) or next((x for x in named if x.meaning), None)
        if tagged and not (name and (name.mapped or name.meaning in _NAME_DECIDES.get(tagged.meaning, ()))):
            return tagged._replace(
                conditions=name.conditions if name else {}, unit=tagged.unit or (name or tagged).unit
            )
        return name or heading("")

"""PTB's Digital Calibration Certificate 3.3.0, with the figures of the printed certificate."""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from hashlib import sha256
from itertools import starmap
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from calexec.conditions import Load, is_converted
from calexec.files.certificates import own_dcc as own
from calexec.files.certificates.dcc import NAMESPACES, SUPPLEMENTARY
from calexec.files.errors import printable
from calexec.files.models.job import Party
from calexec.quantities import difference_of, kind_of
from calexec.record.results import ASIDES, INDICATION, Result
from calexec.record.run import EquipmentUsed
from calexec.report.content import tables
from calexec.report.content.columns import CONDITIONS, result_cells
from calexec.report.content.figures import name_of, stated
from calexec.report.content.remarks import gaps_of
from calexec.report.content.view import View
from calexec.report.content.words import lines_of

Content = Element | str | None

_CONFORMITY = {"conditional-pass": "conditionalPass", "conditional-fail": "conditionalFail"}
_STATES = {"as-found": "beforeAdjustment", "as-left": "afterAdjustment"}
_STATED_FACTS = ("reason", "summary", "procedure", "specification", "not_tested", "remarks")
_ITEM = "item1"
_NO_COUNTRY = "AQ"  # the schema demands a country, and the Schematron a real one: a draft gets Antarctica
_REF_TYPES = (  # prefix, name and link
    ("basic", "Basic refTypes of the DKD", "https://digilab.ptb.de/dkd/refType/vocab/index.php?tema=2"),
    ("calexec", "refTypes of calexec, as its manual lists them under Reports", "urn:calexec:refTypes"),
)


def render(view: View) -> bytes:
    root = Writer(view).certificate()
    ElementTree.indent(root)
    document: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    return document + b"\n"


def node(tag: str, *content: Content, **attributes: str | None) -> Element:
    """An element, in the DCC namespace unless it names another. None stands for what is left out."""
    element = Element(tag if ":" in tag else f"dcc:{tag}", {key: text for key, text in attributes.items() if text})
    for part in content:
        if isinstance(part, str):
            element.text = " ".join(printable(part).split())
        elif part is not None:
            element.append(part)
    return element


def optional(tag: str, text: object) -> Element | None:
    return node(tag, str(text)) if text else None


def dsi_unit(unit: str) -> str | None:
    """Such as \\volt\\ampere\\tothe{-1} for V/A. None where D-SI's name is not known."""
    above, *below = unit.split("/")
    names = {symbol: kind_of(symbol).d_si for symbol in (above, *below)}
    if not all(names.values()):
        return None
    numerator = "" if above == "1" and below else f"\\{names[above]}"
    return numerator + "".join(f"\\{names[symbol]}\\tothe{{-1}}" for symbol in below)


def real(value: float | Decimal, unit: str, uncertainty: Element | None = None) -> Element:
    digits = f"{value:f}" if isinstance(value, Decimal) else f"{value:.15g}"
    return node("si:real", node("si:value", digits), node("si:unit", unit), uncertainty)


class Writer:
    def __init__(self, view: View) -> None:
        self.view, self.run, self.job, self.words = view, view.run, view.run.job, view.words
        self.unknown = view.words.text["not_recorded"]
        country = (view.laboratory.country or "").upper()
        self.country = country if re.fullmatch("[A-Z]{2}", country) else None
        self.facts, self.methods = view.facts(), view.methods()
        name = view.subject.name if view.subject else None
        self.measured = name if any(result.item == name for result in self.run.results) else None
        sources = {part.name for part in self.run.equipment if part.role == "source"}
        self.two_sided = sources & {result.item for result in self.run.results if result.label == INDICATION}
        self.causes: dict[int, dict[int, float]] = {}  # by a result's identity
        for place, cause, r in self.run.causes:
            self.causes.setdefault(id(self.run.results[place]), {})[cause] = r
        # Another run, or another release, numbers its causes otherwise.
        self.origin = sha256(f"{self.run.id} {view.laboratory.name} {self.run.computed_by}".encode()).hexdigest()[:8]

    def text(self, tag: str, *texts: str | None) -> Element:
        return node(tag, node("content", " ".join(filter(None, texts)) or self.unknown, lang=self.words.language))

    def certificate(self) -> Element:
        view, job, run = self.view, self.job, self.run
        signer = node("mainSigner", "true") if job.authorised_by else None
        persons = [node("respPerson", node("person", self.text("name", job.authorised_by)), signer)]
        for key, name in (*(("operator", each) for each in run.operators), ("issued_by", view.edition.issued_by)):
            if name:
                role = node("role", self.words.fact[key])
                persons.append(node("respPerson", node("person", self.text("name", name)), role))
        administration = node(
            "administrativeData",
            self.software("dccSoftware"),
            node("refTypeDefinitions", *starmap(_definition, _REF_TYPES)),
            self.core_data(),
            node("items", self.subject()),
            node("calibrationLaboratory", self.party("contact", view.laboratory)),
            node("respPersons", *persons),
            self.party("customer", job.customer),
            node("statements", *self.statements()),
        )
        groups = view.groups() or [tables.Group(run.title, None, "", [], self.words)]
        results = node("measurementResults", *map(self.measurement, groups))
        namespaces = {f"xmlns:{prefix}": uri for prefix, uri in NAMESPACES.items()}
        return node("digitalCalibrationCertificate", administration, results, **namespaces, schemaVersion="3.3.0")

    def software(self, tag: str) -> Element:
        release = ".".join(re.findall(r"\d+", self.run.computed_by)[:3]) or "0"  # the Schematron allows no suffix
        return node(tag, node("software", self.text("name", "calexec"), node("release", f"v{release}")))

    def core_data(self) -> Element:
        job, run = self.job, self.run
        first, last = sorted((run.started.date(), run.ended.date()))
        replaced = optional("replacedUniqueIdentifier", job.replaces)
        return node(
            "coreData",
            node("countryCodeISO3166_1", self.country or _NO_COUNTRY),
            node("usedLangCodeISO639_1", self.words.language),
            node("mandatoryLangCodeISO639_1", self.words.language),
            node("uniqueIdentifier", job.certificate or run.id),
            node("identifications", self.identification("order", "customer", job.order)) if job.order else None,
            optional("receiptDate", job.item.received),
            optional("beginPerformanceDate", first),
            optional("endPerformanceDate", last),
            node("performanceLocation", "laboratory"),
            optional("issueDate", job.issued),
            node("reportAmendedSubstituted", node("typeOfChange", "substituted"), replaced) if job.replaces else None,
        )

    def party(self, tag: str, party: Party) -> Element:
        address = ", ".join(lines_of(party.address, party.contact))
        return node(tag, self.text("name", party.name), node("location", self.text("further", address)))

    def identification(self, key: str, issuer: str, value: str) -> Element:
        name = self.text("name", self.words.fact[key])
        return node("identification", node("issuer", issuer), node("value", value), name)

    def identifications(self, serial: str | None, asset: str | None = None) -> Element:
        makers = self.identification("serial", "manufacturer" if serial else "other", serial or self.unknown)
        return node("identifications", makers, self.identification("asset", "owner", asset) if asset else None)

    def subject(self) -> Element:
        item = self.view.item
        return node(
            "item",
            self.text("name", item.description or item.model or self.words.role["item"]),
            self.text("description", f"{self.words.fact['condition']}:", item.condition) if item.condition else None,
            node("manufacturer", self.text("name", item.manufacturer)) if item.manufacturer else None,
            optional("model", item.model),
            self.identifications(item.serial, item.asset),
            id=self.measured and _ITEM,
        )

    def statements(self) -> list[Element]:
        view, text, job = self.view, self.words.text, self.job
        marks = [
            node(
                "statement",
                self.text("name", mark.word),
                self.text(
                    "declaration", mark.text, None if self.country or mark.key != "draft" else text["no_country"]
                ),
                refType=f"calexec_{mark.key}",
            )
            for mark in view.marks(view.missing(country=True))
        ]
        declarations = [
            view.laboratory.accreditation,
            *(f"{self.words.fact[key]}: {'; '.join(self.facts[key])}" for key in _STATED_FACTS if self.facts[key]),
            *tables.explanations(self.run.results, self.words),
            text["causes"] if self.causes else None,
            *view.practices(),
            *view.traceability(),
            *(f"{question} {answer}" for question, answer in view.answers()),
            text["scope"],
            text["copying"],
        ]
        if job.due:
            due = self.text("declaration", self.words.fact["due"]), node("date", str(job.due))
            marks.append(node("statement", *due, refType="basic_recalibration"))
        return marks + [node("statement", self.text("declaration", line)) for line in declarations if line]

    def measurement(self, group: tables.Group) -> Element:
        methods = [
            node(
                "usedMethod",
                self.text("name", method.name),
                self.text("description", method.text, *(f"[{'; '.join(h)}]" for h in method.hookups), *method.wiring),
            )
            for method in self.methods
            if method.kind == group.step
        ]
        item_id = _ITEM if self.measured and group.item == self.measured else None
        aside = group.label in ASIDES or (self.measured and not item_id)
        standards = [self.standard(part) for part in self.view.standards if part is not self.view.subject]
        nothing = node("result", self.text("name", group.caption), self.prose(self.words.text["no_results"]))
        return node(
            "measurementResult",
            self.text("name", group.caption),
            node("usedMethods", *(methods or [node("usedMethod", self.text("name", group.caption))])),
            self.software("usedSoftware"),
            node("measuringEquipments", *standards) if standards else None,
            node("influenceConditions", *self.conditions(group.state or self.job.state)),
            node("results", *([self.result(result, group) for result in group.results] or [nothing])),
            refId=item_id,
            refType=SUPPLEMENTARY if aside else None,
        )

    def prose(self, *texts: str | None) -> Element:
        return node("data", self.text("text", *texts))

    def standard(self, part: EquipmentUsed) -> Element:
        known = {"calibrated": part.calibrated, "due": None if part.name in self.run.other_items else part.due}
        details = [f"{self.words.column[key]}: {day}" for key, day in known.items() if day]
        if part.specification:
            details.append(f"{self.words.column['specification']}: {self.words.say(part.specification)}")
        # "analogue" is the DCC's word for a certificate that is cited without a hash.
        cited = (node("referralID", part.certificate), node("procedure", "analogue"), node("value", "analogue"))
        return node(
            "measuringEquipment",
            self.text("name", self.words.part(part.name)),
            self.text("description", "; ".join(details)) if details else None,
            node("certificate", self.text("referral", part.laboratory), *cited) if part.certificate else None,
            optional("model", part.model),
            self.identifications(part.serial) if part.serial else None,
        )

    def conditions(self, state: str | None) -> list[Element]:
        ambient, fact, facts = self.job.ambient, self.words.fact, self.facts
        humidity = None if ambient.humidity is None else 100 * ambient.humidity
        conditions = [
            node(
                "influenceCondition",
                self.text("name", fact[key]),
                self.text("description", *facts[key]),
                self.prose() if value is None else node("data", node("quantity", real(value, unit))),
                refType=kind,
            )
            for key, value, unit, kind in (
                ("temperature", ambient.temperature, "\\degreecelsius", "basic_temperature"),
                ("humidity", humidity, "\\percent", "basic_humidityRelative"),
            )
        ]
        if state:
            name, status = self.text("name", fact["state"]), node("status", _STATES[state])
            conditions.append(node("influenceCondition", name, status, self.prose(self.words.term[state])))
        return conditions

    def result(self, result: Result, group: tables.Group) -> Element:
        figures, unit, name = stated(result), dsi_unit(result.unit), self.text("name", name_of(result, self.words))
        headings = self.words.column | {"setting": group.shown}
        remarks = self.view.remarks(replace(result, reason=None))
        remarks += [self.words.text["outside_scope"]] if self.view.outside_scope(result) else []
        description = self.text("description", *remarks) if remarks else None
        if result.is_check and result.verdict:
            return self.check(result, name, description)
        if figures is None or unit is None:
            cells = result_cells(result, self.words)
            said = (f"{headings[key]}: {text}" for key, text in cells.items() if text)
            return node("result", name, description, self.prose("; ".join(said), self.words.say(result.reason or "")))

        def quantity(column: str, kind: str | None, number: Element, *more: Content) -> Element:
            return node("quantity", self.text("name", headings[column]), number, *more, refType=kind)

        def uncertain(value: Decimal, unit: str) -> Element:
            expanded = node(
                "si:expandedMU",
                node("si:valueExpandedMU", f"{figures.U:f}"),
                node("si:coverageFactor", f"{max(result.k or 2.0, 1.0):.2f}"),  # D-SI has no k below 1
                node("si:coverageProbability", f"{result.probability or 0.9545:.4f}"),
            )
            return real(value, unit, node("si:measurementUncertaintyUnivariate", expanded))

        quantities = []
        if result.nominal is not None:
            quantities.append(quantity("nominal", "basic_nominalValue", real(result.nominal, unit)))
        for key, its_unit in CONDITIONS.items():
            level = getattr(result, key)
            if level is not None and (level or key != "frequency"):  # DC has none
                quantities.append(
                    quantity(key, f"calexec_{key}", real(level, dsi_unit(its_unit or result.unit) or unit))
                )
        if figures.setting is not None:
            quantities.append(quantity("setting", "basic_measuredValue", real(figures.setting, unit)))
        kind = "basic_measuredValue" if figures.setting is None else "basic_referenceValue"
        of_error = dsi_unit(difference_of(result.unit)) or unit
        verdict = self.conformity(result, of_error)
        about = _meta_data(verdict if figures.error is None else None, self.correlations(result))
        quantities.append(quantity("value", kind, uncertain(figures.value, unit), about))
        if figures.error is not None:
            quantities.append(
                quantity("error", "basic_measurementError", uncertain(figures.error, of_error), _meta_data(verdict))
            )
        day = node("dateTime", f"{result.date}T00:00:00") if result.date else None
        state = {True: own.NULLED, False: own.NOT_NULLED, None: own.LOADED if result.load else None}[result.nulled]
        row = node(
            "list",
            day,
            *quantities,
            self.conditions_of(result, unit),
            refType=" ".join(filter(None, (state, *self.marks(result)))),
        )
        data = node("data", row, refType=own.UNTRACEABLE if gaps_of(result, self.view.edition.withdrawn) else None)
        return node("result", name, description, data, refType=f"calexec_{result.wires}wire" if result.wires else None)

    def check(self, result: Result, name: Element, description: Element | None) -> Element:
        expected = self.words.say(result.expected or "")
        verdict = node(
            "metaData",
            self.text("declaration", expected),
            node("conformity", result.verdict),
            refType="basic_conformity",
        )
        answer = self.text("noQuantity", self.words.text["yes" if result.verdict == "pass" else "no"])
        quantity = node("quantity", self.text("name", expected), answer, _meta_data(verdict))
        return node("result", name, description, node("data", quantity), refType=own.CHECK)

    def marks(self, result: Result) -> Iterator[str]:
        """For whoever uses the item as a standard."""
        if is_converted(result.shows, result.applied):
            yield own.CONVERTED
        if result.item in self.two_sided:
            yield own.SIDES["measure" if result.label == INDICATION else "source"]

    def conditions_of(self, result: Result, unit: str) -> Element | None:
        """Those of this result alone. They stand apart from its figures, so no reader takes one for a figure."""
        text, load = self.words.text, result.load or Load(None)
        conditions = [
            node(
                "influenceCondition",
                self.text("name", name),
                node("data", node("quantity", real(figure, its_unit))),
                refType=kind,
            )
            for kind, name, figure, its_unit in (
                (own.TEMPERATURE, self.words.fact["temperature"], result.temperature, "\\degreecelsius"),
                (own.TEMPERATURE_WITHIN, text["temperature_within"], result.temperature_within, "\\kelvin"),
                (own.JUNCTION, text["junction_temperature"], result.junction, "\\degreecelsius"),
                (own.ZERO, text["zero"], result.zero, unit),
                (own.LOAD, text["load"], load.resistance, "\\ohm"),
                (own.LOAD_CAPACITANCE, text["load_capacitance"], load.capacitance or None, "\\farad"),
            )
            if figure is not None
        ]
        conditions += (
            node("influenceCondition", self.text("name", self.words.column[key]), self.prose(said), refType=kind)
            for kind, key, said in ((own.SENSOR, "sensor", result.sensor), (own.FUNCTION, "function", result.function))
            if said
        )
        return node("influenceConditions", *conditions) if conditions else None

    def correlations(self, result: Result) -> Element | None:
        if not (causes := self.causes.get(id(result))):
            return None
        numbers = node(
            "si:realListXMLList",
            node("si:labelXMLList", " ".join(f"{self.origin}-{cause}" for cause in causes)),
            node("si:valueXMLList", " ".join(f"{r:.4f}" for r in causes.values())),
            node("si:unitXMLList", "\\one"),
        )
        name = self.text("name", self.words.text["correlation"])
        dof = result.dof if result.dof and not result.was_raised else None
        freedom = node("quantity", real(float(f"{dof:.4g}"), "\\one"), refType=own.DOF) if dof else None
        return node("metaData", name, node("data", node("quantity", numbers), freedom), refType=own.CAUSES)

    def conformity(self, result: Result, unit: str) -> Element | None:
        decision = result.decision
        if not decision or not result.verdict:
            return None
        limits = [
            node("quantity", real(limit, unit), refType=f"basic_{kind}Limit{side}")
            for kind, pair in (("acceptance", decision.acceptance), ("tolerance", decision.tolerance))
            for side, limit in zip(("Lower", "Upper"), pair, strict=True)
            if limit is not None
        ]
        rule = self.text("declaration", self.words.say(decision.statement))
        verdict = node("conformity", _CONFORMITY.get(result.verdict, result.verdict))
        return node("metaData", rule, verdict, node("data", *limits), refType="basic_conformity")


def _meta_data(*statements: Element | None) -> Element | None:
    return node("measurementMetaData", *statements) if any(each is not None for each in statements) else None


def _definition(prefix: str, name: str, link: str) -> Element:
    title = node("name", node("content", name))
    return node("refTypeDefinition", title, node("namespace", prefix), node("link", link))

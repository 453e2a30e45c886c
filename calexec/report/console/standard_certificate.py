"""A standard's certificate as it was read, for a second person to check against the paper."""

import math
from decimal import Decimal
from itertools import groupby

from calexec.budget.rounding import format_si
from calexec.conditions import sensor_words
from calexec.files.certificates.model import Certificate, CertificatePoint
from calexec.files.certificates.paper import FIRST_UNITS
from calexec.files.parsing.quantity import Quantity
from calexec.report.console.terminal import Page


def print_certificate(certificate: Certificate, kind_is_guessed: bool) -> None:
    page, reading = Page(), certificate.reading
    facts = {
        "Number": None if "number" in reading.lacking else certificate.number,
        "Calibrated": None if "date" in reading.lacking else certificate.date,
        "Due": certificate.due,
        "Laboratory": certificate.laboratory,
    }
    facts |= {} if certificate.temperature is None else {"Temperature": f"{certificate.temperature:g} °C"}
    facts |= {key: text for key, text in (("Item", reading.item[:100]), ("Serial", ", ".join(reading.serials))) if text}
    for name, fact in facts.items():
        page.text(f"{name:<11} {fact or 'not stated'}")
    assumed = [*reading.assumed, *certificate.doubts]
    if kind_is_guessed:
        article = "an" if reading.kind == "artefact" else "a"
        assumed.insert(0, f"It is the certificate of {article} {reading.kind}. If it is not, say so with --of.")
    unread = [
        f"{problem.file[problem.file.rfind('[') :] + ' ' if problem.file.endswith(']') else ''}"
        f"{f'line {problem.line}: ' if problem.line else ''}{problem.message}"
        for problem, _ in groupby(reading.unread)
    ]
    count = len(certificate.points)
    for heading, lines in (
        (f"{count} point{'s' * (count != 1)}", [sentence(point) for point in certificate.points]),
        ("Assumed", assumed),
        ("Not read", unread),
    ):
        if lines:
            page.text()
            page.text(heading, "bold")
            for line in lines:
                page.text(f"  {line}")
    page.show()


def _alike(*levels: Quantity) -> list[str]:
    """With every digit, and in one prefix."""
    largest = str(max(levels, key=lambda level: abs(level.value)))
    shown, _, symbol = largest.partition(" ")
    top = max(abs(Decimal(repr(level.value))) for level in levels)
    scale = abs(Decimal(shown)) / top if top else Decimal(1)
    numbers = [(Decimal(repr(level.value)) * scale).normalize() for level in levels]
    return [f"{number:f} {symbol}".strip() for number in numbers]


def _share(fraction: float) -> str:
    return str(Quantity(float(f"{fraction:.12g}"), "", relative=True))


def sentence(point: CertificatePoint) -> str:
    if point.value is not None:
        text = "shows {} when it truly is {}".format(*_alike(point.nominal, point.value))
    elif point.ac_dc is not None:
        text = f"at {point.nominal} its AC-DC difference is {_share(point.ac_dc)}"
    else:
        text = f"at {point.nominal} it needs {_share(point.in_phase or 0)} in phase"
        text += f" and {_share(point.quadrature)} in quadrature"
    coverage = [f"k = {point.k:g}"]
    coverage += [f"{100 * point.probability:g} %"] if point.probability else []
    coverage += [f"{point.degrees_of_freedom:g} degrees of freedom"] if point.degrees_of_freedom < math.inf else []
    conditions = [f"at {format_si(point.frequency, 'Hz')}"] if point.frequency else []
    conditions += ["DC"] if not point.frequency and point.nominal.unit in FIRST_UNITS else []
    conditions += [sensor_words(point.sensor)] if point.sensor else []
    conditions += [] if point.junction is None else [f"junction at {point.junction:g} °C"]
    conditions += [point.function] if point.function else []
    conditions += [{"measure": "measuring", "source": "sourcing"}[point.side]] if point.side else []
    conditions += [] if point.current is None else [f"at {format_si(point.current, 'A')}"]
    conditions += [f"on the {point.range} range"] if point.range else []
    conditions += [f"with {point.wires} wires"] if point.wires else []
    conditions += [] if point.nulled is None else ["nulled" if point.nulled else "with no null"]
    conditions += [f"error at zero {format_si(point.zero.value, point.zero.unit, 4)}"] if point.zero else []
    conditions += [f"load {point.conditions.load}"] if point.load else []
    conditions += [] if point.temperature is None else [f"at {point.temperature:g} °C"]
    conditions += [f"measured on {point.date}"] if point.date else []
    conditions += ["correlated with others"] if point.lineage.influences else []
    conditions += [] if point.lineage.traceable else ["NOT traceable"]
    return ", ".join((text, f"U = {point.U} ({', '.join(coverage)})", *conditions))

"""PTB's schema and Schematron, offline, and what they let through."""

import re
from functools import cache
from xml.etree import ElementTree

import pytest

from processes import WINDOWS

DCC, SI = "{https://ptb.de/dcc}", "{https://ptb.de/si}"
UNIT = r"(\\(volt|ampere|ohm|farad|siemens|decibel|hertz|kelvin|degreecelsius|percent|one)(\\tothe\{-1\})?)+"
REF_TYPES = (
    r"basic_(nominalValue|referenceValue|measuredValue|measurementError|conformity|recalibration|temperature|humidityRelative"
    r"|(tolerance|acceptance)Limit(Lower|Upper))|calexec_\w+"
)


@cache
def validators():
    if WINDOWS:
        pytest.importorskip("dcclib")
    from dcclib.validation import SchematronValidator, SchemaVersion, XsdValidator

    return XsdValidator.from_version(SchemaVersion.v3_3_0), SchematronValidator.for_dcc()


def assert_valid(document):
    schema, schematron = (validator.validate_str(document.decode()) for validator in validators())
    assert schema.is_valid, [vars(error) for error in schema.errors]
    assert schematron.is_valid, [vars(failure) for failure in schematron.failed_assertions]
    assert [vars(report) for report in schematron.successful_reports if report.role != "information"] == []
    root = ElementTree.fromstring(document)
    assert all(re.fullmatch(UNIT, unit.text) for unit in root.iter(f"{SI}unit"))
    assert all(re.fullmatch(REF_TYPES, name) for element in root.iter() for name in element.get("refType", "").split())
    assert not any((element.text or "").lower() in ("nan", "inf") for element in root.iter())
    measured = [row for row in root.iter(f"{DCC}list") if "calexec_check" not in row.get("refType", "")]
    assert all(row.find(f".//{SI}valueExpandedMU") is not None for row in measured)
    return root

"""Other laboratories' DCCs. Each expected point is worked out by hand from the quantities."""

import re
from datetime import date

import pytest

from calexec.files.errors import InputError
from files.papers import brief, read, unread

VOLT = r"\kilogram\metre\tothe{2}\second\tothe{-3}\ampere\tothe{-1}"
CELSIUS = r"\degreecelsius"
PPM = r"\micro\volt\volt\tothe{-1}"


def named(text):
    return f"<name><content>{text}</content></name>" if text else ""


def item(serial, id="a"):
    number = f"<identification><issuer>manufacturer</issuer><value>{serial}</value></identification>"
    return f'<item id="{id}"><identifications>{number}</identifications></item>'


def dcc(*results, items=None, statement=""):
    return f"""<?xml version="1.0"?>
<digitalCalibrationCertificate xmlns="https://ptb.de/dcc" xmlns:si="https://ptb.de/si"><administrativeData>
<coreData><uniqueIdentifier>X 1</uniqueIdentifier><endPerformanceDate>2026-02-01+01:00</endPerformanceDate></coreData>
<items>{items or item("0042")}</items>
<statements><statement refType="basic_recalibration"><date>2027-02-01</date></statement>{statement}</statements>
</administrativeData><measurementResults>
{"".join(results)}</measurementResults></digitalCalibrationCertificate>
""".encode()


def conditions(*quantities, status=""):
    each = "".join(f"<influenceCondition><data>{quantity}</data></influenceCondition>" for quantity in quantities)
    state = f"<influenceCondition><status>{status}</status></influenceCondition>" if status else ""
    return f"<influenceConditions>{each}{state}</influenceConditions>"


def metadata(*quantities):
    return f"<measurementMetaData><metaData><data>{''.join(quantities)}</data></metaData></measurementMetaData>"


def table(*quantities, around="", name="", of="a"):
    data = f"<results><result>{named(name)}<data><list>{''.join(quantities)}</list></data></result></results>"
    return f'<measurementResult refId="{of}">{around}{data}</measurementResult>'


def numbers(values, unit, U=None):
    spread = f"<si:uncertaintyXMLList>{U}</si:uncertaintyXMLList><si:coverageFactorXMLList>2</si:coverageFactorXMLList>"
    spread = f"<si:expandedUncXMLList>{spread}</si:expandedUncXMLList>" if U else ""
    listed = f"<si:valueXMLList>{values}</si:valueXMLList><si:unitXMLList>{unit}</si:unitXMLList>"
    return f"<si:realListXMLList>{listed}{spread}</si:realListXMLList>"


def quantity(what, values=None, unit=r"\volt", U=None, more=""):
    """`what` is a refType if it has an underscore, and else a name."""
    opening = f'<quantity refType="{what}">' if "_" in what else f"<quantity>{named(what)}"
    return f"{opening}{numbers(values, unit, U) if values else ''}{more}</quantity>"


INDICATED = quantity("basic_measuredValue", "100.002 999.99", r"\milli\volt")
APPLIED = quantity("basic_referenceValue", "0.1 1")
ERRORS = quantity("basic_measurementError", "2 -10", r"\micro\volt", "1.5")
METER = table(INDICATED, APPLIED, ERRORS, quantity("basic_other", "0.05 1", r"\kilo\hertz"))
OUTPUT = quantity("basic_nominalValue", "10") + quantity("basic_measuredValue", "10.00002", U="0.000006")
TEN = "10 V > 10.00002 V ± 6 µV"
OHM = quantity("R", "800.052", r"\milli\ohm", "0.004")
SHUNT = "800 mΩ > 800.052 mΩ ± 4 µΩ"
STANDARD = r"""<si:real><si:value>800.052</si:value><si:unit>\milli\ohm</si:unit><si:measurementUncertaintyUnivariate>
<si:standardMU><si:valueStandardMU>0.004</si:valueStandardMU></si:standardMU></si:measurementUncertaintyUnivariate>
</si:real>"""
REAL_LIST = r"""<si:realList><si:listUnit>\volt</si:listUnit><si:listUnivariateUnc><si:expandedUnc>
<si:uncertainty>6e-6</si:uncertainty><si:coverageFactor>2</si:coverageFactor></si:expandedUnc></si:listUnivariateUnc>
<si:real><si:value>10.00002</si:value></si:real></si:realList>"""
KILOHERTZ = quantity("Frequency", "1000", r"\second\tothe{-1}")


def amps(value):
    return quantity("Test current", value, r"\ampere")


READ = {
    "prefixes": ("meter", METER, ["100.002 mV > 100 mV ± 1.5 µV, 50 Hz", "999.99 mV > 1 V ± 1.5 µV, 1000 Hz"]),
    "an error alone": ("meter", table(APPLIED, ERRORS), ["100.002 mV > 100 mV ± 1.5 µV", "999.99 mV > 1 V ± 1.5 µV"]),
    "a relative error": (
        "meter",
        table(quantity("basic_referenceValue", "10", VOLT), quantity("basic_measurementError", "6", PPM, "0.8")),
        ["10.00006 V > 10 V ± 0.8 ppm"],
    ),
    "an error as a plain fraction": (
        "meter",
        table(quantity("Applied", "10"), quantity("Relative error", "6e-6", r"\one", "8e-7")),
        ["10.00006 V > 10 V ± 0.8 ppm"],
    ),
    "a test point and an untagged indication": (
        "meter",
        table(quantity("basic_nominalValue", "0.1 1"), APPLIED, quantity("Anzeige", "0.100002 0.99999"), ERRORS),
        ["100.002 mV > 100 mV ± 1.5 µV", "999.99 mV > 1 V ± 1.5 µV"],
    ),
    "a meter's measured value is its reading": ("meter", table(OUTPUT), ["10.00002 V > 10 V ± 6 µV"]),
    "a source's is its output": ("source", table(OUTPUT), [TEN]),
    "also against a reference value": ("source", table(OUTPUT.replace("nominal", "reference")), [TEN]),
    "a list of reals": ("source", table(quantity("Setting", "10"), quantity("Output", more=REAL_LIST)), [TEN]),
    "a hybrid": (
        "source",
        table(
            quantity("Setting", "10"),
            quantity(
                "Measured",
                more=f"<si:hybrid>{numbers('10.00002', VOLT)}{numbers('10000.02', '|mV', '0.006')}</si:hybrid>",
            ),
        ),
        [TEN],
    ),
    "a frequency in metadata": ("source", table(OUTPUT, metadata(KILOHERTZ)), [f"{TEN}, 1000 Hz"]),
    "a frequency around": ("source", table(OUTPUT, around=conditions(KILOHERTZ), name="AC"), [f"{TEN}, 1000 Hz"]),
    "is not that of DC": ("source", table(OUTPUT, around=conditions(KILOHERTZ), name="DC voltage"), [TEN]),
    "nor is the mains'": ("source", table(OUTPUT, around=conditions(quantity("Netzfrequenz", "50", r"\hertz"))), [TEN]),
    "a frequency in the name": ("source", table(OUTPUT, name="AC voltage at 1 kHz"), [f"{TEN}, 1000 Hz"]),
    "a range in metadata": ("source", table(OUTPUT, metadata(quantity("Range", "11"))), [f"{TEN}, range 11 V"]),
    "an AC-DC difference": (
        "meter",
        table(
            quantity("Faixa", "2.2"),
            quantity("Tensão", "1"),
            KILOHERTZ,
            quantity("δ", "-4", PPM, "5"),
            name="Diferença AC-DC",
        ),
        ["1 V > -4 ppm ± 5 ppm, 1000 Hz, range 2.2 V"],
    ),
    "no refTypes": ("artefact", table(amps("0.5"), OHM), [f"{SHUNT}, 0.5 A"]),
    "a test voltage": ("artefact", table(quantity("Voltage", "0.4"), OHM), [f"{SHUNT}, 0.5 A"]),
    "a marked value as the reference": (
        "artefact",
        table(
            quantity("basic_referenceValue", "0.8", r"\ohm"),
            OHM.replace("<quantity>", '<quantity refType="basic_measuredValue">'),
        ),
        [SHUNT],
    ),
    "each with its own current": (
        "artefact",
        table(*(quantity("R", "800.052", r"\milli\ohm", "0.004", conditions(amps(x))) for x in "12")),
        [f"{SHUNT}, 1 A", f"{SHUNT}, 2 A"],
    ),
    "as left": (
        "artefact",
        table(OHM.replace("800.052", "801"), around=conditions(status="beforeAdjustment"))
        + table(quantity("R", more=STANDARD), around=conditions(amps("0.5"), status="afterAdjustment")),
        [f"{SHUNT}, k 1, 0.5 A"],
    ),
    "a ratio's U is absolute": (
        "artefact",
        table(quantity("Nominal", "0.1", r"\one"), quantity("Ratio", "0.1000002", r"\one", "1e-7")),
        ["0.1 > 0.1000002 ± 1 ppm"],
    ),
}


@pytest.mark.parametrize("case", READ)
def test_a_dcc_gives_its_points(case):
    kind, results, points = READ[case]
    found = read(dcc(results), kind, "x.xml")
    assert (found.number, found.date, found.due, brief(found)) == ("X 1", date(2026, 2, 1), date(2027, 2, 1), points)


@pytest.mark.parametrize(("encoding", "number"), [("gbk", "证书 1"), ("windows-1250", "Łódź 1"), ("utf-16", "Ω 1")])
def test_the_declared_encoding_is_used(encoding, number):
    text = dcc(table(OHM)).decode().replace("?>", f' encoding="{encoding}"?>').replace("X 1", number)
    assert read(text.encode(encoding), "artefact", "x.xml").number == number


def test_what_is_no_point_is_named():
    results = table(OHM, around=conditions(quantity("Bath", "23.06", r"\degreecelsius")))
    results += table(KILOHERTZ, quantity("Time constant", "-11", r"\nano\second", "6"))
    found = read(dcc(results), "artefact", "x.xml")
    assert brief(found) == [SHUNT]
    assert "Bath: 23.06 °C" in unread(found) and "Time constant: -11" in unread(found)


def test_the_marked_value_comes_from_a_statement_or_the_bench():
    statement = "<statement><description><content>Nominal resistance: 0.79 Ω</content></description></statement>"
    assert brief(read(dcc(table(OHM), statement=statement), "artefact", "x.xml")) == [SHUNT.replace("800 m", "790 m")]
    assert brief(read(dcc(table(OHM)), "artefact", "x.xml", marked="0.81 Ω")) == [SHUNT.replace("800 m", "810 m")]


def test_the_serial_number_is_checked_and_chooses_the_item():
    with pytest.raises(InputError, match="xml:4: This certificate is for serial number 0042, but the bench says 43"):
        read(dcc(table(OHM)), "artefact", "x.xml", serial="43")
    both = dcc(table(OHM.replace("800.052", "801")), table(OHM, of="b"), items=item("42") + item("43", "b"))
    assert brief(read(both, "artefact", "x.xml", serial="43")) == [SHUNT]
    with pytest.raises(InputError, match="several items"):
        read(both, "artefact", "x.xml")


@pytest.mark.parametrize(
    ("document", "complaint"),
    [
        (b"<a>\n<b></a>", "x.xml:2: This is not well-formed"),
        (b"<a/>", "is not a DCC"),
        (b'<?xml version="1.0" encoding="none"?><a/>', "encoding"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "DOCTYPE"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'.encode("utf-16"), "DOCTYPE"),
        (b"<a>" * 100_000, "nested more than 32 deep"),
        (dcc(), "holds no result"),
        (dcc(METER.replace("100.002", "NaN")), "x.xml:7: It has 'NaN' where a number belongs"),
        (dcc(METER.replace("0.1 1", "0.1 1 10")), "unequal"),
        (dcc(METER.replace("0.1 1", "1 " * 20_001)), "more than 20000 points"),
        (dcc(METER.replace("2 -10", "-2 10")), "does not agree"),
        (dcc(METER.replace("volt", "kelvin")), "holds no result"),
        (dcc(METER.replace(r"\milli\volt", r"\milli\ampere")), "differ in unit"),
        (dcc(METER.replace(r"\milli\volt", r"\mili\volt")), "unit not known"),
        (dcc(METER.replace(r"\kilo\hertz", r"\kibi\hertz")), "frequency"),
        (dcc(METER.replace("coverageFactor", "other")), "no uncertainty with its coverage factor"),
        (dcc(table(INDICATED, APPLIED)), "no uncertainty"),
        (dcc(table(APPLIED, quantity("Lectura", "0.10001 1.0001"), ERRORS)), "'Lectura' (0.10001 V) is not known"),
        (dcc(METER, METER.replace("1.5", "2.5")), "given twice"),
        (dcc(table(OUTPUT, name="AC voltage")), "states no frequency"),
        (dcc(table(OUTPUT, around=conditions(quantity("Chopper frequency", "9", r"\hertz")))), "speaks of AC"),
        (dcc(table(OHM, around=conditions(amps("1"), amps("2")))), "more than one current"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_in_doubt_is_refused(document, complaint):
    with pytest.raises(InputError, match=re.escape(complaint)):
        read(document, "artefact" if b"ohm" in document else "meter", "x.xml")


def temperatures(**stated):
    """By name, with _ for a space."""
    each = (
        f"<influenceCondition>{named(name.replace('_', ' '))}<data>{quantity('', str(value), CELSIUS)}</data>"
        "</influenceCondition>"
        for name, value in stated.items()
    )
    return f"<influenceConditions>{''.join(each)}</influenceConditions>"


@pytest.mark.parametrize(
    ("results", "room", "point"),
    [
        (table(OHM, around=temperatures(Ambient_temperature=26)), 26, None),
        (table(OHM, around=temperatures(Ambient_temperature_min=25, Ambient_temperature_max=27)), 26, None),
        (table(OHM, around=temperatures(Ambient_temperature=23, Temperature_of_the_oil_bath=26)), 23, 26),
        (table(OHM, around=temperatures(Raumtemperatur=23, Badtemperatur=26)), 23, 26),
        (table(OHM, temperatures(Temperature_of_the_resistor=26), around=temperatures(Room_temperature=23)), 23, 26),
        (table(OHM, around=temperatures(Temperature_of_the_reference_resistor=26)), None, None),
    ],
)
def test_the_temperature_of_the_item_and_of_the_room(results, room, point):
    found = read(dcc(results), "artefact", "x.xml")
    assert (found.temperature, found.points[0].temperature) == (room, point)

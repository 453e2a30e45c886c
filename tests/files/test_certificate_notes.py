"""What stands around a certificate's results: notes, titles, dates and prose. The points are worked out by hand."""

from datetime import date

import pytest

from calexec.files.errors import InputError
from files.papers import ABOUT, brief, read, unread
from files.test_certificate_dccs import OHM, OUTPUT, SHUNT, TEN, conditions, dcc, named, quantity, table

HEADER = "Nominal;Measured;U\n"
VOLTS = f"{HEADER}10 V;10.00002 V;6 µV\n"
AMPS = "1 A;1.00002 A;30 µA\n"
ONE_AMP = "1 A > 1.00002 A ± 30 µA"
KEYS = "nominal;value;U;frequency\n"
RATIO = "0.1 > 0.10000002 ± 0.2 ppm"  # 0.000 000 02 is 0.2 ppm of 0.1


@pytest.mark.parametrize(
    "text",
    [
        "Specifications are at 99 % confidence",
        "Ambient: 23.0 °C ± 0.1 K (k=1)",
        "Uncertainty for k = 2. The limits are for k = 2.58.",
        "Power supply;230 V AC",
        "Mains;100-240 V 47-63 Hz",
        "Accreditation;ANAB AC-2489",
        "5790A AC Measurement Standard",
        "Serial No.;unknown",
        "Serial No.;MY4711",
        "Standards used:;732B;Serial No.;998877;Cal Due;2026-12-01",
        "Firmware;01.02.30",
    ],
)
def test_a_row_about_something_else_changes_nothing(text):
    found = read(f"{ABOUT}{text}\n{VOLTS}", "source", serial="4711")
    assert (brief(found), found.due) == ([TEN], None)


@pytest.mark.parametrize(
    ("text", "points"),
    [
        (f"DC voltage\n{VOLTS}DC current (k = 3)\n{AMPS}", [TEN, f"{ONE_AMP}, k 3"]),
        (f"DC current (k = 3)\n{HEADER}{AMPS}DC voltage\n{VOLTS}", [f"{ONE_AMP}, k 3", TEN]),
        (f"{VOLTS}Standards used\n732B;998877;2026-05-01\nUncertainties are for k = 1", [f"{TEN}, k 1"]),
        (f"Standards used\n732B;998877\nAC voltage 1 kHz\n{VOLTS}", [f"{TEN}, 1000 Hz"]),
        ("Nominal;Measured;U;Remark\n10 V;10.00002 V;6 µV;k = 2.87", [f"{TEN}, k 2.87"]),
        (f"{HEADER}10 V;10.00002 V *;6 µV (k=1)", [f"{TEN}, k 1"]),
        ("Set Voltage;Output Voltage;Uncertainty\n10 V;10.00002 V;6 µV", [TEN]),
        ("Nominal;Reading 1;Reading 2;Mean;U\n10 V;10.00001 V;10.00003 V;10.00002 V;6 µV", [TEN]),
        ("Messwert:;10,00002;V\nMessunsicherheit (k=2):;6 µV", [TEN]),
        ("Output voltage;Uncertainty\n10.00002 V;6 µV", [TEN]),
        (f"Rated current;10 A\n{HEADER}0.8 Ω;0.800052 Ω;4 µΩ", [SHUNT]),
        (f"Measured with 1 A\n{HEADER}0.8 Ω;0.800052 Ω;4 µΩ", [f"{SHUNT}, 1 A"]),
        ("Nominal ratio;Measured ratio;U\n0.1;0.10000002;0.00000002", [RATIO]),
        ("Nominal (V/V);Ratio (V/V);U (µV/V)\n0.1;0.10000002;0.02", [RATIO]),
        (
            f"{KEYS}1 V;1.00003 V;20 µV;1 kHz\n10 V;10.00002 V;6 µV;\n10 V;10.00002 V;6 µV;1 kHz",
            ["1 V > 1.00003 V ± 20 µV, 1000 Hz", TEN, f"{TEN}, 1000 Hz"],
        ),
    ],
)
def test_a_table_and_its_notes(text, points):
    assert brief(read(ABOUT + text, "artefact")) == points


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{VOLTS}For k = 2\nDC current\n{HEADER}{AMPS}For k = 3", "k as 2 and as 3"),
        (f"{VOLTS}* k = 2.87", "some rows only"),
        (f"Procedure;AC voltage at 1 kHz\n{VOLTS}", "speaks of AC"),
        (f"Conditions;1 kHz, filter on\n{VOLTS}", "speaks of AC"),
        (f"AC voltage 1 kHz\n{VOLTS}Linearity\n-10 V;-10.00002 V;6 µV", "negative level"),
        ("Nominal;Polarity;Measured;U\n10 V;-;10.00002 V;6 µV", "polarity"),
        ("nominal;value;U;range;TUR\n10 V;10.00002 V;6 µV;10 V\n1 V;1.00002 V;6 µV;", "range is empty"),
        (f"Wiedervorlage;09/2026\n{VOLTS}", "may be the due date"),
        (f"Serial No.;4712\nReference standard;732B;Serial No.;4711\n{VOLTS}", "serial number 4712"),
    ],
)
def test_a_note_that_leaves_a_doubt_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(ABOUT + text, "source", serial="4711")


@pytest.mark.parametrize(
    ("rows", "due"),
    [
        ("Date;2-Mar-26\nDue;Feb 2027", date(2027, 2, 28)),
        ("Datum;27.02.2026 bis 02.03.2026\nFällig;15.03.27", date(2027, 3, 15)),
        ("Date;03/02/2026\nDue;03/15/2027", date(2027, 3, 15)),
        ("Date;02/03/2026\nDue;15/03/2027", date(2027, 3, 15)),
        ("Date;2026-03-02\nRecalibration recommended in 09/2026", date(2026, 9, 30)),
        ("Date;2026-03-02\nThis certificate is valid for 6 months", date(2026, 9, 2)),
    ],
)
def test_dates(rows, due):
    found = read(f"Number;X-1\n{rows}\n{VOLTS}", "source")
    assert (found.date, found.due) == (date(2026, 3, 2), due)


def prose(text):
    return f"<description><content>{text}</content></description>"


def worded(name, text):
    return f"<quantity>{named(name)}<noQuantity><content>{text}</content></noQuantity></quantity>"


def method(inner):
    return f"<usedMethods><usedMethod>{inner}</usedMethod></usedMethods>"


KILOHERTZ = quantity("Frequency", "1", r"\kilo\hertz")
TENTH = quantity("basic_nominalValue", "0.1", r"\one")
DCCS = {
    "described": (table(OUTPUT, around=prose("Measured at 1 kHz")), f"{TEN}, 1000 Hz"),
    "worded": (table(OUTPUT, worded("Frequency", "1 kHz"), worded("Range", "20 V")), f"{TEN}, 1000 Hz, range 20 V"),
    "method": (table(OUTPUT, around=method(KILOHERTZ.replace("quantity", "usedMethodQuantity"))), f"{TEN}, 1000 Hz"),
    "coupling": (table(OUTPUT, around=prose("DC coupled") + conditions(KILOHERTZ)), f"{TEN}, 1000 Hz"),
    "name": (table(quantity("Resistance at 2 A", "800.052", r"\milli\ohm", "0.004")), f"{SHUNT}, 2 A"),
    "rated": (table(OHM, around=conditions(quantity("Rated current", "10", r"\ampere"))), SHUNT),
    "U apart": (table(quantity("Nennwert", "10"), quantity("Messwert", "10.00002"), quantity("U", "6E-6")), TEN),
    "ratio": (table(TENTH, quantity("basic_measuredValue", "0.10000002", r"\volt\per\volt", "2E-8")), RATIO),
    "ratio's error": (
        table(
            TENTH,
            quantity("basic_measuredValue", "0.10000002", r"\one"),
            quantity("basic_measurementError", "2E-8", r"\one", "2E-8"),
        ),
        RATIO,
    ),
}


@pytest.mark.parametrize("case", DCCS)
def test_a_dcc_and_its_notes(case):
    results, point = DCCS[case]
    assert brief(read(dcc(results), "artefact", "x.xml")) == [point]


def test_a_dccs_prose_is_named_and_its_period_gives_the_due_date():
    statement = f"<statement>{named('Recalibration interval')}<period>P6M</period></statement>"
    results = table(OHM, around=method(prose("The value drifts by 0.7 ppm a year.")), name="Resistance at 25 °C")
    found = read(dcc(results, statement=statement), "artefact", "x.xml")
    assert "0.7 ppm" in unread(found) and "25 °C" in unread(found) and found.due == date(2026, 8, 1)


def test_a_frequency_in_a_dccs_prose_is_never_taken_for_dc():
    with pytest.raises(InputError, match="speaks of AC"):
        read(dcc(table(OUTPUT, around=method(prose("The output was sampled, at 1 kHz.")))), "source", "x.xml")

"""Tables as labs keep them. Each expected point is worked out by hand from its row."""

import io
import zipfile
from datetime import date, datetime

import pytest

from calexec.files.errors import InputError
from files.papers import ABOUT, brief, read, unread, workbook

HIGH = "10.000031 V > 10 V ± 0.8 ppm"  # a meter that reads 3.1 ppm high
LOW = "10 V > 9.99998 V ± 12 µV"  # a source that puts out 2 ppm too little
AC = "1 V > 1.000021 V ± 25 µV, 1000 Hz"
SHUNT = "1 Ω > 1.000085 Ω ± 4 ppm"

READ = [
    ("meter", "Applied;Reading;Error (ppm);Uncertainty (ppm)\n10.000000 V;10.000031 V;3.1;0.8", [HIGH]),
    ("meter", "Applied (V);Error (µV);U (ppm)\n10;31;0.8", [HIGH]),
    ("meter", "Indication / V;Correction / µV;U / ppm\n10.000031;-31;0.8", [HIGH]),
    ("meter", "Nominal;Measured Value;Expanded Uncertainty\n10 V;10.000031 V;0.8 ppm", [HIGH]),
    ("meter", "Nominal;Reference;UUT;Error;MU\n10 V;10.0 V;10.000031 V;31 µV;± 0.8 ppm", [HIGH]),
    ("meter", "Test point;Applied;Error;Unc.\n10 V;10.000000 V;+31 µV;0.8 µV/V", [HIGH]),
    ("meter", "Point;Applied;Reading;U\n7;10 V;10.000031 V;0.8 ppm", [HIGH]),
    ("meter", "Sollwert;Istwert;rel. Abweichung;rel. Messunsicherheit\n10 V;10,000031 V;3,1E-6;0,8·10⁻⁶", [HIGH]),
    ("meter", "Richtiger Wert in V;Anzeige in V;Messunsicherheit / 10^-6\n10;10,000031;0,8", [HIGH]),
    ("meter", "Messwert / Reading;Referenzwert / Reference value;U\n10,000031 V;10 V;0,8 ppm", [HIGH]),
    ("meter", "Applied;Reading;Unit;U (ppm)\n10;10.000031;VDC;0.8", [HIGH]),
    ("meter", "Applied;;Reading;;Uncertainty;\n10;V;10000.031;mV;0.8;ppm", [HIGH]),
    ("meter", "Applied;Unit;Reading;Unit;U;Unit\n10;V;10000.031;mV;0.8;ppm", [HIGH]),
    ("meter", "DC Voltage (V)\nApplied;Reading;U (ppm)\n10;10.000031;0.8", [HIGH]),
    ("meter", "Applied;As Found;As Left;U\n10 V;10.0009 V;10.000031 V;0.8 ppm", [HIGH]),
    (
        "meter",
        ";As found;;As left;;\nApplied;Reading;Error;Reading;Error;U\n10 V;10.001 V;0.01%;10.000031 V;3.1 ppm;0.8 ppm",
        [HIGH],
    ),
    (
        "meter",
        "Applied;Reading;U\nAs found\n10 V;10.0009 V;0.8 ppm\nAs left\n10 V;10.000031 V;0.8 ppm",
        [HIGH],
    ),
    ("meter", "Reference;UUT;;Uncertainty\nValue;Reading;Error;(k=2)\nV;V;ppm;ppm\n10;10.000031;3.1;0.8", [HIGH]),
    ("meter", "Applied;Reading;U (ppm);U (µV);% of Spec;Lower Limit\n10 V;10.000031 V;0.8;8;38;9.9999 V", [HIGH]),
    ("meter", "Range;Applied;Error (% of range);U\n100 V;10 V;0.000031;0.8 ppm", [f"{HIGH}, range 100 V"]),
    ("meter", "Applied;Error;U\n-10 V;3.1 ppm;8 µV", ["-10.000031 V > -10 V ± 8 µV"]),
    ("meter", "Applied;Reading;U\n0 V;0.19 µV;0.1 µV", ["0 V > -190 nV ± 100 nV"]),
    (
        "meter",
        "Range;Applied;Reading;U\n10 V;1 V;1.00001 V;1 ppm\n;10 V;10.000031 V;0.8 ppm\n;100 V;100.001 V;2 ppm",
        ["1.00001 V > 1 V ± 1 ppm, range 10 V", f"{HIGH}, range 10 V", "100.001 V > 100 V ± 2 ppm"],
    ),
    ("meter", "Applied;Reading;U\nDC voltage, 10 V range\n10 V;10.000031 V;0.8 ppm", [f"{HIGH}, range 10 V"]),
    ("meter", "Applied;Reading;U\n10 V range\n10 V;10.000031 V;0.8 ppm", [f"{HIGH}, range 10 V"]),
    ("meter", "Applied;Reading;U\n10 mAAC @ 1 kHz;10,001 mAAC;1 µA", ["10.001 mA > 10 mA ± 1 µA, 1000 Hz"]),
    (
        "meter",
        "Function;Applied;Reading;U\n2-wire;100 Ohm;100.1 Ohm;9 ppm\n4W;100 Ohm;100.001 Ohm;9 ppm",
        ["100.1 Ω > 100 Ω ± 9 ppm", "100.001 Ω > 100 Ω ± 9 ppm"],
    ),
    (
        "meter",
        "Range;Voltage;Frequency;AC-DC Difference (µV/V);U (µV/V)\n2.2 V;1 V;1 kHz;-4;5",
        ["1 V > -4 ppm ± 5 ppm, 1000 Hz, range 2.2 V"],
    ),
    ("meter", "READING;ERROR (PPM);U (ΜV/V)\n10.000031 V;3.1;0.8", [HIGH]),
    ("meter", "Function;Applied;Reading;U\nDCV;10 V;10.000031 V;0.8 ppm\nMean;9 V;9 V;1 ppm", [HIGH]),
    ("meter", "Applied;Error (ref - UUT) / µV;U\n10 V;-31;0.8 ppm", [HIGH]),
    ("meter", "Applied;Error;U\n10 V;-31 µV;0.8 ppm\nError = true value − reading", [HIGH]),
    ("meter", "True Value;Test Result;Units;Exp Uncert\n10;10.000031;V;0.8 ppm", [HIGH]),
    ("meter", "Richtiger Wert;Anzeige;Messunsicherheit\n10 V;10,000031 V;0,8·10-6", [HIGH]),
    ("source", "Nominal;Deviation (Measured − Nominal);U\n10 V;-2 ppm;12 µV", [LOW]),
    ("source", "Uncertainty;k=1\nnominal;value;U\n10 V;9.99998 V;12 uV", [f"{LOW}, k 1"]),
    ("source", "These are standard uncertainties\nnominal;value;U\n10 V;9.99998 V;12 uV", [f"{LOW}, k 1"]),
    ("source", "Description;AC voltage at 1 kHz\nnominal;value;U\n1 V;1.000021 V;25 µV", [AC]),
    ("source", "Nominal;Measured Value;Uncertainty\n10 V;9.99998 V;12 µV", [LOW]),
    ("source", "Applied;Reading;Error;U\n10 V;9.99998 V;-2 ppm;12 µV", [LOW]),
    ("source", "Setting;Actual;Error;U\n10 V;9.99998 V;+20 µV;12 µV", [LOW]),
    ("source", "Output;Correction (ppm);U (95 %) / µV\n10 V;-2;12", [LOW]),
    ("source", "Einstellwert;Messwert;Messunsicherheit (k = 2)\n10 V;9,999 98 V;12 µV", [LOW]),
    ("source", "nominal;value;U (k=1)\n10 V;9.99998 V;12 uV", [f"{LOW}, k 1"]),
    ("source", "nominal;value;Standard uncertainty\n10 V;9.99998 V;12 uV", [f"{LOW}, k 1"]),
    ("source", "nominal;value;u;U\n10 V;9.99998 V;6 µV;12 uV", [LOW]),
    ("source", "nominal;value;U (µV, 99 %)\n10 V;9.99998 V;12", [f"{LOW}, k 2.576"]),
    ("source", "Coverage factor;3\nnominal;value;U\n10 V;9.99998 V;12 uV", [f"{LOW}, k 3"]),
    ("source", "nominal;value;U\n10 V;9.99998 V;12 uV\nUncertainties are stated for k = 1.", [f"{LOW}, k 1"]),
    ("source", "Frequenz;1 kHz\nnominal;value;U\n1 V;1,000021 V;25 µV", [AC]),
    ("source", "Frequency (Hz):;1000\nnominal;value;U\n1 V;1.000021 V;25 µV", [AC]),
    ("source", "Test frequency: 1 kHz\nnominal;value;U\n1 V;1.000021 V;25 µV", [AC]),
    ("source", "nominal;value (V, 1 kHz);U\n1 V;1.000021;25 µV", [AC]),
    ("source", "Mains frequency;50 Hz\nnominal;value;U\n10 V;9.99998 V;12 µV", [LOW]),
    (
        "source",
        "AC voltage at 1 kHz\nnominal;value;U\n1 V;1.000021 V;25 µV\nDC voltage\n10 V;9.99998 V;12 µV",
        [AC, LOW],
    ),
    (
        "source",
        "nominal;value;U\nWechselspannung;1 kHz\n1 V;1,000021 V;25 µV\nGleichspannung\n10 V;9,99998 V;12 µV",
        [AC, LOW],
    ),
    ("source", "Function;f;nominal;value;U\nACV;1 kHz;1 V;1.000021 V;25 µV\nDCV;;10 V;9.99998 V;12 µV", [AC, LOW]),
    (
        "source",
        "f;nominal;value;U\n1 kHz;1 VAC;1.000021 VAC;25 µV\n;2 VAC;2 VAC;25 µV",
        [AC, "2 V > 2 V ± 25 µV, 1000 Hz"],
    ),
    ("source", "nominal;f;value;U\n1 V;1 kHz;1.000021 V;25 µV\n;50 Hz;1 V;25 µV", [AC, "1 V > 1 V ± 25 µV, 50 Hz"]),
    ("source", "nominal;f;value;U\n1 V;1 kHz;1.000021 V;25 µV\n1 Ω;;1.000085 Ω;4 ppm", [AC, SHUNT]),
    (
        "source",
        "nominal;value;U\n10 V;9.99998 V;12 µV\nFrequency\n1 kHz;1.00001 kHz;1 ppm",
        [LOW, "1 kHz > 1.00001 kHz ± 1 ppm"],
    ),
    *(
        (
            "source",
            f"Setting;Measured;U\nPt100\n0 °C;0.01 °C;0.1 K\n{title}\n50 °C;50.4 °C;0.1 K",
            ["0 °C > 0.01 °C ± 0.1 K"],
        )
        for title in ("Ni120", "Pt100 (3916)", "Type K measure", "Type K, external junction 0 °C", "Type L")
    ),
    ("artefact", "Nennwert;Messwert;U\n100 nF;100,02 nF;10 pF", ["100 nF > 100.02 nF ± 10 pF"]),
    ("meter", "Type K\nApplied;Reading;U\n-40 °C;-39.8 °C;0.1 K", ["-39.8 °C > -40 °C ± 0.1 K"]),
    ("artefact", "Nominal;Test current;Measured;U\n1 Ω;100 mA;1.000085 Ω;4 ppm", [f"{SHUNT}, 0.1 A"]),
    ("artefact", "Messstrom;1 A\nNennwert;Abweichung;U\n1 Ohm;85 ppm;4 ppm", [f"{SHUNT}, 1 A"]),
    ("artefact", "Reference value;Measured value;Deviation;U\n1 Ω;1.000085 Ω;85 µΩ;4 ppm", [SHUNT]),
    ("artefact", "Current (A);Resistance (Ω);U (ppm)\n2;1.000085;4", [f"{SHUNT}, 2 A"]),
    ("artefact", "Applied;Measured;U\n2 A;1.000085 Ω;4 ppm", [f"{SHUNT}, 2 A"]),
]


@pytest.mark.parametrize(("kind", "table", "points"), READ, ids=[table[:45] for _, table, _ in READ])
def test_a_table_gives_its_points(kind, table, points):
    assert brief(read(ABOUT + table, kind)) == points


REFUSED = [
    ("meter", "Applied;Reading;Error;U\n10 V;10.000031 V;-3.1 ppm;0.8 ppm", 4, "does not agree"),
    ("meter", "Applied;Reading;Correction;U\n10 V;10.000031 V;31 µV;0.8 ppm", 4, "does not agree"),
    ("meter", "nominal;value;Error;U\n10 V;10.000031 V;3.1 ppm;0.8 ppm", 4, "does not agree"),
    ("source", "Setting;Measured;Error;U\n10 V;9.99998 V;-7 ppm;12 µV", 4, "does not agree"),
    ("source", "Setting;Error;U\n10 V;-2 ppm;12 µV", 4, "true less nominal, or nominal less true"),
    ("meter", "Nominal;Actual;U\n10 V;10.000031 V;1 ppm", 4, "may be the true value"),
    ("meter", "Nominal;Applied;U\n10 V;10.000001 V;1 ppm", 4, "does not pair"),
    ("meter", "Applied;Lectura;Error;U\n10 V;10.00003 V;1 ppm;1 ppm", 4, "'Lectura' (10.00003 V) is not known"),
    ("meter", "Valeur appliquée;Lecture;Incertitude\n10 V;10.00003 V;1 ppm", 3, "not known: Valeur appliquée, Lecture"),
    ("meter", "Applied;Reading;Incertitude\n10 V;10.00003 V;1 ppm", 3, "not known: Incertitude"),
    ("meter", "Applied;Reading;U\n10;10.00003;1 ppm", 4, "has no unit"),
    ("meter", "Applied;Reading;Uncertainty\n10 V;10.00003 V;0.000008", 4, "has no unit"),
    ("meter", "Applied;Reading;Error;U\n10 V;10.00003 V;3;1 ppm", 4, "has no unit"),
    ("meter", "Applied;Reading;U\n10 V;OL;1 ppm", 4, "not a number"),
    ("meter", "Applied;Reading;U\n10 V;;1 ppm", 4, "does not pair"),
    ("meter", "Range;Applied;Reading;U\n100 mV;10 V;10.00003 V;1 ppm", 4, "far above the range"),
    ("meter", "Terminals;Applied;Reading;U\nfront;1 V;1.00003 V;1 ppm\nrear;1 V;1.00009 V;1 ppm", 5, "two results"),
    ("meter", "Applied;Reading;U (ppm);U (µV)\n10 V;10.00003 V;0.8;80", 4, "do not agree"),
    ("artefact", "Nominal (?);Measured (?);U\n1;1.00002;1 ppm", 3, "has lost its unit"),
    ("source", "nominal;value;U (k=1);k\n10 V;10 V;6 µV;2", 4, "k is 1 by the heading"),
    ("source", "nominal;value;U (k=1, 95 %)\n10 V;10 V;6 µV", 4, "does not give a coverage"),
    ("source", "nominal;value;U (1 year)\n10 V;10 V;6 µV", 3, "is not understood"),
    ("source", "nominal (V);value (V);U (95%)\n10;10.00002;0.000 012", 4, "has no unit"),
    ("source", "f;nominal;value;U\n1 kHz;1 V;1 V;1 ppm\n;10 V;10 V;1 ppm", 5, "may be a merged cell"),
    ("artefact", "Current;Nominal;Measured;U\n1 A;1 Ω;1 Ω;1 ppm\n;2 Ω;2 Ω;1 ppm", 5, "may be a merged cell"),
    ("source", "nominal;value;U\n1 VAC;1 VAC;1 ppm", 4, "states no frequency"),
    ("source", "AC Voltage\nnominal;value;U\n1 V;1 V;1 ppm", 5, "states no frequency"),
    ("source", "Setting;Measured;U;Comment\n1 V;1 V;1 ppm;at 1 kHz", 4, "speaks of AC"),
    ("source", "nominal;value;U\n1 V;1 V;1 ppm\nAll measured at 1 kHz", 4, "speaks of AC"),
    ("source", "Taajuus;1 kHz\nSetting;Measured;U\n1 V;1 V;1 ppm", 5, "speaks of AC"),
    ("source", "Taajuus;nominal;value;U\n1 kHz;1 V;1 V;1 ppm", 4, "'Taajuus': frequency"),
    ("source", "f;nominal;value;U\n1 kHz;1 VDC;1 V;1 ppm", 4, "both as DC and as AC"),
    ("source", "Échéance;2027-03-02\nnominal;value;U\n1 V;1 V;1 ppm", 3, "may be the due date"),
    ("source", "Due;2027-03-02\nValid until;2028-03-02\nnominal;value;U\n1 V;1 V;1 ppm", 4, "given twice"),
]


@pytest.mark.parametrize(("kind", "table", "line", "cause"), REFUSED, ids=[each[1][:45] for each in REFUSED])
def test_what_is_in_doubt_is_refused_at_its_line(kind, table, line, cause):
    with pytest.raises(InputError) as error:
        read(ABOUT + table, kind)
    assert (error.value.problems[0].line, cause in str(error.value)) == (line, True), str(error.value)


@pytest.mark.parametrize(
    ("kind", "table", "keys", "points"),
    [
        (
            "meter",
            "Valeur (V);Lecture;Incertitude;Dérive\n10;10000.031;0.8;10 V",
            {"columns": {"Valeur": "true", "lecture": "shown (mV)", "Incertitude": "U (ppm)", "Dérive": "ignore"}},
            [HIGH],
        ),
        ("source", "Setting;Error;U\n10 V;-2 ppm;12 µV", {"columns": {"Error": "correction"}}, [LOW]),
        ("source", "Setting;Error;U\n10 V;2 ppm;12 µV", {"columns": {"Error": "error"}}, [LOW]),
        (
            "source",
            "nominal;value;U\n1 VAC;1.000021 V;25 µV\n10 VDC;9.99998 V;12 µV",
            {"frequency": "1 kHz"},
            [AC, LOW],
        ),
        (
            "source",
            "f;nominal;value;U\n1 kHz;1 V;1.000021 V;25 µV\n;10 V;9.99998 V;12 µV",
            {"merged": False},
            [AC, LOW],
        ),
        (
            "source",
            "f;nominal;value;U\n1 kHz;1 V;1.000021 V;25 µV\n;2 V;2 V;",
            {"merged": True},
            [AC, "2 V > 2 V ± 25 µV, 1000 Hz"],
        ),
    ],
)
def test_the_bench_says_what_the_file_does_not(kind, table, keys, points):
    assert brief(read(ABOUT + table, kind, **keys)) == points


def test_a_mapped_heading_must_be_in_the_file():
    with pytest.raises(InputError, match="has no heading 'Lectura'"):
        read(ABOUT + "Applied;Reading;U\n1 V;1 V;1 ppm", "meter", columns={"Lectura": "reading"})


@pytest.mark.parametrize(
    ("above", "below"),
    [
        (ABOUT + "Cal Due;2026-09-02\n", ""),
        ("Kalibrierschein-Nr.: X-1;;Kalibrierdatum:;02.03.2026;Nächste Kalibrierung:;02.09.2026\n", ""),
        ("Certificate Number;Calibration Date;Due Date\nX-1;2 Mar 2026;2 Sep 2026\n", ""),
        ("Calibration Certificate No. X-1\nDate;2026-03-09\nCal Date;2026-03-02\nCal interval;6 months\n", ""),
        (ABOUT + "This certificate is valid until 2 September 2026.\n", ""),
        (ABOUT, "\nRecalibration due: 2026-09-02"),
        (ABOUT + "Due;2026-09-02\n", "\nStandards used\nModel;Cert No;Cal Date;Due\n732B;Z-9;2025-01-01;2027-01-01"),
    ],
)
def test_number_and_dates(above, below):
    found = read(f"{above}Setting;Measured;U\n10 V;9.99998 V;12 µV{below}", "source")
    assert (found.number, found.date, found.due, brief(found)) == ("X-1", date(2026, 3, 2), date(2026, 9, 2), [LOW])


def test_every_other_number_is_named():
    table = (
        "Temperature;23.1 °C\nApplied;Reading;Tolerance;Foo;U\n10 V;10.000031 V;8 ppm;17;0.8 ppm\n1 V;1 V;;;n/a\nPage 2"
    )
    said = unread(read(ABOUT + table, "meter"))
    assert [word for word in ("23.1", "'Tolerance'", "'Foo'", "1 V | 1 V", "Page 2") if word not in said] == []


@pytest.mark.parametrize(("serial", "refused"), [("12345", False), ("012345", False), ("12346", True)])
def test_the_serial_number_is_checked(serial, refused):
    table = ABOUT + "S/N;0012345\nSetting;Measured;U\n10 V;9.99998 V;12 µV"
    if refused:
        with pytest.raises(InputError, match="csv:3: This certificate is for serial number 0012345"):
            read(table, "source", serial=serial)
    else:
        assert brief(read(table, "source", serial=serial)) == [LOW]


def test_a_workbook_with_merged_cells_formats_and_sheets():
    cover = [["Certificate No.", 12], ["Cal Date", datetime(2026, 3, 2)]]
    direct = [["Setting / V", "Measured / V", "U / µV"], [10, 9.99998, 12]]
    rows = [["Frequency", "Setting", "Measured", "Error (%)", "U"], [1, 1, 1.000021, 2.1e-5, 25], [None, 2, 2, 0, 25]]
    formats = {"A2": '0 "kHz"', "D2": "0.0000%", "D3": "0.0000%"}
    formats |= {
        f"{column}{row}": shape
        for column, shape in zip("BCE", ["0\\ \\V", '0.0 "V"', '0" µV"'], strict=True)
        for row in "23"
    }
    data = workbook(("Cover", cover), ("DCV", direct), ("ACV", rows), merges=["A2:A3"], formats=formats)
    found = read(data, "source", "c.xlsx")
    assert (found.number, found.date) == ("12", date(2026, 3, 2))
    assert brief(found) == [LOW, AC, "2 V > 2 V ± 25 µV, 1000 Hz"]
    assert str(found.points[2].problem("")) == "c.xlsx[ACV]:3: "


def repacked(change):
    data = workbook(("S", [["Setting", "Measured", "U"], ["1 V", "1 V", "1 ppm"]]))
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return saved.getvalue()


def after_the_cells(more):
    return lambda: repacked(lambda sheet: sheet.replace(b"</sheetData>", b"</sheetData>" + more))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (after_the_cells(b" " * 6_000_000), "Unpacked, the workbook is larger than 5 MB"),
        (after_the_cells(b"<a>" * 40 + b"</a>" * 40), "nested more than 32 deep"),
        (after_the_cells(b'<mergeCells><mergeCell ref="A5:XFD1048576"/></mergeCells>'), "cells are merged"),
        (lambda: repacked(lambda sheet: b'<!DOCTYPE a [<!ENTITY b "c">]>' + sheet), "DOCTYPE"),
        (lambda: workbook(("S", [["Setting", "Measured", "U", "f"], ["1 V", "1 V", "1 ppm", "=2*500"]])), "D2 has no"),
        (lambda: repacked(bytes)[:900], "cannot be read"),
    ],
)
def test_a_workbook_has_limits(make, cause):
    with pytest.raises(InputError, match=cause):
        read(make(), "source", "c.xlsx")


@pytest.mark.parametrize(
    ("table", "warned"),
    [
        ("Range;Applied;Indication;Correction;U\n2 V;0.10 V;0.05 V;0.05 V;6 mV", True),
        ("Applied;Indication;U\n0 V;-0.05 V;6 mV\n0.10 V;0.05 V;6 mV", False),
        ("Applied;Indication;U\n2 V;2 V;60 mV\n0.10 V;0.05 V;60 mV", False),
    ],
)
def test_a_large_error_near_zero_stands_if_the_row_the_zero_or_u_bears_it_out(lab, table, warned):
    lab.write("c.csv", ABOUT + table)
    lab.bench(instruments={"dmm": {"certificate": "c.csv", "serial": None}})
    certificate = lab.program({"do": "acal", "meter": "dmm"}).bench["dmm"].certificate
    assert (brief(certificate)[-1].startswith("50 mV > 100 mV"), bool(certificate.doubts)) == (True, warned)


@pytest.mark.parametrize(
    "table",
    [
        "Applied;Indication;U\n0 V;0.05 V;6 mV\n0.10 V;0.05 V;6 mV",
        "Applied;Indication;Error;U\n10 V;1.000002 V;-8.999998 V;12 µV",
        "nominal;value;U\n10 V;0.00002 V;12 V",
    ],
)
def test_otherwise_it_is_a_slip(table):
    with pytest.raises(InputError, match="is far from the nominal"):
        read(ABOUT + table, "meter")


@pytest.mark.parametrize(
    ("table", "point"),
    [
        ("Setting / V;Correction / 10⁻³ V;U / 10⁻⁶ V\n10;0,2;50", "10 V > 10.0002 V ± 50 µV"),
        ("Setting (V);Measured (V);U95% (ppm);% Error (%)\n10;10.0002;10;0.002", "10 V > 10.0002 V ± 10 ppm"),
        ("Setting (V);Measured (V);U (µV)\nDC Voltage (U in µV)\n10;10.0002;50", "10 V > 10.0002 V ± 50 µV"),
        ("Setting (kΩ);Measured (kΩ);U\nResistance (Ohms)\n1;1;9 ppm", "1 kΩ > 1 kΩ ± 9 ppm"),
        ("Setting (Ω);Measured (Ω);U\nDC current\n1;1;9 ppm", "1 Ω > 1 Ω ± 9 ppm"),
        ("Setting (V);Measured (V);U (% of V)\n10;10.0002;0.001", "10 V > 10.0002 V ± 10 ppm"),
        ("Wechselspannung bei 2'500 Hz\nSetting;Measured;U\n1 V;1 V;9 ppm", "1 V > 1 V ± 9 ppm, 2500 Hz"),
        ("Function;Setting;Measured;U\nACV 10’000 Hz;1 V;1 V;9 ppm", "1 V > 1 V ± 9 ppm, 10000 Hz"),
        ("Wechselspannung;Kanal 1;400 Hz\nSetting;Measured;U\n1 V;1 V;9 ppm", "1 V > 1 V ± 9 ppm, 400 Hz"),
    ],
)
def test_no_part_of_a_figure_is_lost_in_a_heading_or_a_title(table, point):
    assert brief(read(ABOUT + table, "source")) == [point]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("Setting;Measured;U (10^-3 %)\n1 V;1 V;5", "not understood"),
        ("Setting (V);Measured (V);U\n1;1;9 ppm\nDC Current (mA)\n10;10;9 ppm", "the title says mA"),
        ("Setting (V);Measured (V);U\n1;1;9 ppm\nGleichstrom\n10;10;9 ppm", "the title says A"),
        ("Setting (V);Measured (V);U\nDC mV\n10;10;9 ppm", "the title says mV"),
        ("DC Voltage in V, uncertainty in µV\nSetting;Measured;U\n10;10;9", "has no unit"),
    ],
)
def test_a_second_unit_is_refused(table, cause):
    with pytest.raises(InputError, match=cause):
        read(ABOUT + table, "source")


@pytest.mark.parametrize("shape", ['"+/- "0" µV"', '"≤ "0" µV"', '0" (µV)"', "0.0 [$µV]", '0.0"·10⁻⁶"'])
def test_a_number_format_keeps_its_unit(shape):
    rows = [["number", "1"], ["date", "2026-03-02"], ["Setting / V", "Measured / V", "U / V"], [1, 1, 12]]
    assert brief(read(workbook(("S", rows), formats={"C4": shape}), "source")) == ["1 V > 1 V ± 12 µV"]


@pytest.mark.parametrize(
    ("interval", "due"),
    [
        ("1/2 Jahr", date(2026, 9, 2)),
        *((text, date(2027, 9, 2)) for text in ("1 year 6 months", "1 1/2 years")),
        *((text, date(2027, 3, 2)) for text in ("12 months (1 year)", "1 year (12 months)", "12-24 months")),
    ],
)
def test_an_interval_is_read_whole(interval, due):
    assert read(f"{ABOUT}Interval;{interval}\nnominal;value;U\n1 V;1 V;1 ppm", "source").due == due


def test_a_heading_that_speaks_of_a_range_is_one_or_is_offered_as_one():
    table = ABOUT + "{};Calibrator Output;UUT Indicated Value;Uncertainty\n10 V;10.000 V;9.998 V;0.002 V"
    assert brief(read(table.format("UUT Range Setting"), "meter")) == ["9.998 V > 10 V ± 2 mV, range 10 V"]
    with pytest.raises(InputError, match="'Range dialled': range"):
        read(table.format("Range dialled"), "meter")

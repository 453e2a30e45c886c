"""One table gives the same points, or the same refusal, however it was saved."""

from datetime import UTC, date, datetime

import pytest

from calexec.ambient.logger_table import read_table
from calexec.files.errors import InputError
from calexec.files.models.ambient import AmbientLogger
from files.papers import ABOUT, brief, read, workbook

HEADER = "Sollwert (V);Frequenz (Hz);Messwert (V);Messunsicherheit (µV)"


def saved(text, form):
    rows = [line.split(";") for line in (ABOUT + text).splitlines()]
    if form == "xlsx":
        return workbook(("Sheet", rows))
    return "\n".join(form.join(f'"{cell}"' for cell in row) for row in rows)


FORMS = pytest.mark.parametrize("form", [";", "\t", ",", "xlsx"])


@FORMS
@pytest.mark.parametrize(
    ("text", "number", "line"),
    [
        (f"{HEADER}\n1000;1.000;1.000,052;600", "1.000", 4),
        (f"{HEADER}\n1000;50;1.000,052;90.000", "90.000", 4),
        (f"{HEADER}\n1000;1,000;1,000.052;600", "1,000", 4),
        (f"{HEADER}\n1;1.000.000;1;1.200", "1.200", 4),
        (f"Pos.;{HEADER}\n1.1;10;1.000;10,00012;600", "1.000", 4),
        ("Wechselspannung bei 1.000 Hz\nSollwert;Messwert;U\n10 V;10,00012 V;60 ppm", "1.000", 3),
        ("Funktion;Sollwert;Messwert;U\nAC 1.000 Hz;10 V;10,00012 V;60 ppm", "1.000", 4),
        ("Sollwert;Messwert bei 1.000 Hz;U\n10 V;10,00012 V;60 ppm", "1.000", 3),
        ("Sollwert;Messwert;U;Bemerkung\n1 V;1,00012 V;60 ppm;Bereich 1.000 V", "1.000", 4),
    ],
)
def test_what_may_be_thousands_is_refused_at_its_line(form, text, number, line):
    with pytest.raises(InputError) as error:
        read(saved(text, form), "source")
    assert [x.line for x in error.value.problems if x.message.startswith(f"'{number}' is ambiguous")] == [line]


@FORMS
@pytest.mark.parametrize(
    "row", ["1000;1000;1.000,052;1,200", "1000;1 000;1,000.052;1.200", "1000,0;1e3;1 000,052;1,200"]
)
def test_the_other_numbers_show_the_decimal_mark(form, row):
    certificate = read(saved(f"{HEADER}\n{row}", form), "source")
    assert (brief(certificate), certificate.doubts) == (["1 kV > 1.000052 kV ± 1.2 µV, 1000 Hz"], [])


@pytest.mark.parametrize("form", ["\t", "xlsx"])
def test_where_nothing_shows_the_mark_a_point_is_decimal_with_a_warning(form):
    [doubt] = read(saved(f"{HEADER}\n10;1.000;10;600", form), "source").doubts
    assert doubt.startswith("Line 4 of c.csv: '1.000' is taken as a number with three decimals")


def test_a_workbooks_own_numbers_are_beyond_doubt_and_vouch_for_a_level():
    rows = [*(line.split(";") for line in (ABOUT + HEADER).splitlines()), ["10.000", 1.125, 10.00012, 1.234]]
    certificate = read(workbook(("Sheet", rows)), "source")
    assert (brief(certificate), certificate.doubts) == (["10 V > 10.00012 V ± 1.234 µV, 1.125 Hz"], [])


@FORMS
def test_a_column_that_is_not_read_does_not_decide(form):
    assert not read(saved("nominal;value;U;comment\n1.000 V;1.00002 V;2 ppm;1,2", form), "source").doubts
    if form != ",":
        assert read(saved("Pos.;Nennwert;Messwert;U\n1.1;10.000 Ω;10.001 Ω;5 ppm", form), "artefact").doubts


def test_a_workbooks_number_is_not_refused_for_text_that_looks_like_it():
    rows = [["number", "A 10.000"], ["date", "2026-03-02"], ["nominal / V", "value / V", "U"], [10, 10.0002, "1,5 ppm"]]
    certificate = read(workbook(("S", rows), formats={"A4": "0.000"}), "source")
    assert brief(certificate) == ["10 V > 10.0002 V ± 1.5 ppm"]


def test_a_sheets_name_is_read_like_its_cells():
    rows = [line.split(";") for line in (ABOUT + "Sollwert;Messwert;U\n10 V;10,00012 V;60 ppm").splitlines()]
    with pytest.raises(InputError, match=r"'1\.000' is ambiguous"):
        read(workbook(("AC 1.000 Hz", rows)), "source")


@pytest.mark.parametrize("day", ["21.12.2026", "21.12.26", "21-Dec-26", "12/21/2026", "21-12-2026", '="2026-12-21"'])
def test_a_logger_and_a_certificate_read_cells_numbers_and_dates_alike(day):
    certificate = read(f'sep=;\nnumber;1\ndate;{day}\nnominal / V;value / V;U\n23;="23,125";1 ppm', "source")
    text, logger = f'sep=;\nDate;Time;Temp\n{day};12:00;="23,125"\n', AmbientLogger(file="x", within="1 K")
    [reading] = read_table(text, logger, datetime(2026, 12, 21, tzinfo=UTC))
    assert (certificate.date, certificate.points[0].value.value) == (date(2026, 12, 21), 23.125)
    assert (reading.time.date(), reading.temperature) == (date(2026, 12, 21), 23.125)

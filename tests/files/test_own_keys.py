"""A table under a point's own keys is the list that a bench would hold. What else it could mean is warned of."""

import pytest
from pytest import approx

from files.papers import ABOUT, brief, read
from lab import step

TEN = "10 V > 10.00002 V ± 2 ppm"
TABLES = [
    ("nominal;value;U;frequency\n1 V;1 V;9 ppm;1 kHz\n10 V;10.00002 V;2 ppm;", TEN, "'1 kHz' above", {"merged": False}),
    ("nominal;value;U;k\n1 V;1 V;9 ppm;3\n10 V;10.00002 V;2 ppm;", TEN, "'3' above", {"merged": False}),
    ("nominal;value;U;range\n90 V;90 V;9 ppm;100 V\n10 V;10.00002 V;2 ppm", TEN, "'100 V' above", {"merged": False}),
    (
        "NOMINAL;VALUE;AC_DC;U;current;frequency\n1 Ohm;1 Ohm;;9 ppm;1 A\n1 Ohm;;2 ppm;5 ppm;;1 kHz",
        "1 Ω > 2 ppm ± 5 ppm, 1000 Hz",
        "'1 A' above",
        {"merged": False},
    ),
    ("nominal;value;U;Notes\n1 V;1 V;9 ppm\n10 V;10.00002 V;2 ppm;see 1 kHz AC", TEN, "speaks of AC", {"frequency": 0}),
]


@pytest.mark.parametrize(("table", "point", "doubt", "cure"), TABLES)
def test_only_the_row_in_doubt_is_warned_of_until_the_bench_settles_it(table, point, doubt, cure):
    certificate = read(ABOUT + table, "source")
    first, second = certificate.points
    assert (brief(certificate)[1], first.doubts) == (point, ())
    assert [each.startswith("Line 5 of c.csv") and doubt in each for each in second.doubts] == [True]
    settled = read(ABOUT + table, "source", **cure)
    assert (brief(settled), settled.doubts) == (brief(certificate), [])


@pytest.mark.parametrize("title", ["AC calibrator", "Reissued 2026-11-30", "Frequency;1 kHz"])
def test_a_title_only_casts_doubt(title):
    certificate = read(f"{ABOUT}{title}\nnominal;value;U;frequency\n10 V;10.00002 V;2 ppm;", "source")
    assert (brief(certificate), len(certificate.doubts)) == ([TEN], 1)


def test_a_range_in_a_comment_that_cannot_be_the_points_is_not_read():
    certificate = read(ABOUT + "nominal;value;U;comment\n10 V;10.00002 V;2 ppm;after the 1 V range", "source")
    assert (brief(certificate), "1 V" in certificate.reading.unread[-1].message) == ([TEN], True)


@pytest.mark.parametrize(
    ("row", "doubt"), [("10 V,10 V,2 ppm,1,000", "may be one number"), ("10 V,10 V,2 ppm,,was k=3", "as a condition")]
)
def test_a_comment_that_changes_its_point_or_may_be_part_of_it_is_warned_of(row, doubt):
    text = f"number,1\ndate,2026-03-02\nnominal,value,U,frequency / Hz,comment\n{row}"
    assert [doubt in each for each in read(text, "source").doubts] == [True]


@pytest.mark.parametrize("table", ["Tolerance (ppm)\n10 V,10 V,2,100", "comment\n10 V,10 V,2,k=2.00"])
def test_an_ordinary_last_column_is_not(table):
    assert read(f"number,1\ndate,2026-03-02\nnominal,value,U (ppm),{table}", "source").doubts == []


def test_the_warning_is_on_each_result_that_uses_the_row(lab):
    lab.write("c.csv", ABOUT + "nominal;value;U;k\n1 V;1 V;30 ppm;3\n10 V;10 V;20 ppm;")
    lab.bench(noise=False, instruments={"reference": {"certificate": "c.csv"}})
    one, ten = lab.run(step("substitution", points=["1 V", "10 V"], tolerance=None)).run.results
    assert (one.u, ten.u) == approx((10e-6, 100e-6), rel=1e-3)
    assert [any("Line 5 of c.csv" in text for text in each.warnings) for each in (one, ten)] == [False, True]

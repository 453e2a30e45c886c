import math
import shutil
from datetime import date
from pathlib import Path

import pytest

from calexec.conditions import Conditions
from calexec.files.bundled import bundled
from calexec.files.certificates.model import Certificate, CertificatePoint
from calexec.files.errors import InputError
from calexec.files.models import linked
from calexec.files.models.linked import LinkedCertificate, LinkedSpecification
from calexec.files.parsing.model import FileModel
from calexec.files.parsing.reader import Reader


class Entry(FileModel):
    certificate: LinkedCertificate | None = None
    specification: LinkedSpecification | None = None


EXPECTED = Certificate(
    number="0012",
    date=date(2026, 1, 15),
    points=[
        CertificatePoint(nominal="1 V", value="1.000003 V", U=2.5e-6),
        CertificatePoint(nominal="10 V", value="9.999985 V", U=1e-6, frequency=1000.0),
    ],
)
YAML = """\
number: 0012
date: 15.01.2026
points:
  - {nominal: 1 V, value: 1.000003 V, U: 2.5 ppm}
  - {nominal: 10 V, value: 9.999985 V, U: 1 ppm, frequency: 1 kHz}
"""
TABLE = "nominal,value,U,frequency\n1 V,1.000003 V,2.5 ppm,\n10 V,9.999985 V,1 ppm,1 kHz\n"
ABOUT = "number,0012\ndate,2026-01-15\n"


@pytest.fixture
def load(tmp_path):
    def load(entry, files=None, reader=None):
        for name, text in {"lab/bench.yaml": entry, **(files or {})}.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return (reader or Reader()).load(tmp_path / "lab/bench.yaml", Entry, "bench")

    return load


@pytest.fixture
def refusal(load):
    def refusal(entry, files=None):
        with pytest.raises(InputError) as error:
            load(entry, files)
        return [(f"{Path(one.file).name}:{one.line}", one.message) for one in error.value.problems]

    return refusal


@pytest.mark.parametrize("link", ["../common/c.yaml", r"..\common\c.yaml", "{file: ../common/c.yaml}"])
def test_a_file_is_found_from_the_file_that_names_it(load, link):
    assert load(f"certificate: {link}", {"common/c.yaml": YAML}).certificate == EXPECTED


def test_the_link_supplies_and_overrides(load):
    entry = load("certificate:\n  file: c.csv\n  number: B\n  due: 2027-01-15", {"lab/c.csv": ABOUT + TABLE})
    assert entry.certificate == EXPECTED.model_copy(update={"number": "B", "due": date(2027, 1, 15)})
    assert str(entry.certificate.problem("", "due")).endswith("bench.yaml:4: ")
    assert str(entry.certificate.points[1].problem("")).endswith("c.csv:5: ")


@pytest.mark.parametrize(
    "text",
    [
        ABOUT + TABLE,
        (ABOUT + TABLE).replace(",", ";"),
        (ABOUT + TABLE).replace(",", "\t").replace(".", ",").encode("utf-16"),
        "sep=,\n" + ABOUT + TABLE.replace("2.5 ppm", '"2,5 ppm"'),
        (
            "Kalibrierschein für Müller, Söhne;;;;\r\nNumber:;0012;;;\r\nDatum;15.01.2026;;;\r\n;;;;\r\n"
            "NOMINAL / V;Value [V];U (µV/V);frequency in Hz;Comment\r\n"
            "1,000;1,000003;2,500;DC;1.000 h alt\r\n;;;;\r\n10;9,999985;1;1 kHz;\r\n"
        ).encode("cp1252"),
        ABOUT + "nominal / V,value,U,k,frequency\nV,[mV],%,,kHz\n1,1000.003,2.5E-04,2,-\n10,9999.985,0.0001%,,1\n",
    ],
    ids=["english", "swiss", "unicode text", "quoted comma", "german", "row of units"],
)
def test_csv_as_spreadsheets_save_it(load, text):
    assert load("certificate: c.csv", {"lab/c.csv": text}).certificate == EXPECTED


@pytest.mark.parametrize(
    ("text", "where", "cause"),
    [
        (TABLE, "bench.yaml:1", "gives no number or date"),
        (ABOUT, "c.csv:1", "no header"),
        (ABOUT + "nominal,value,U\n", "c.csv:3", "no points"),
        (ABOUT + TABLE.replace("frequency", "frequncy"), "c.csv:3", "Did you mean 'frequency'"),
        (ABOUT + TABLE.replace("frequency", "U"), "c.csv:3", "twice"),
        (ABOUT + "nominal / V,value / V,U\nV,mV,ppm\n1,1,2", "c.csv:3", "Keep one unit"),
        (ABOUT + "frequency,1 kHz\n" + TABLE.replace("value", "measured"), "c.csv:5", "may be DC"),
        (ABOUT + "dua,2027-01-15\n" + TABLE, "c.csv:3", "Did you mean 'due'"),
        (ABOUT + "nominal,value,U\n1 V,1,000003 V,2 ppm", "c.csv:4", "decimal comma"),
        (ABOUT + 'nominal,value,U\n"1,000 V",1 V,2 ppm', "c.csv:4", "ambiguous"),
        (ABOUT + "nominal / V,value / V,U\n1,1,0.000002", "c.csv:4", "no unit"),
        (ABOUT.replace(",", ";") + "nominal;value;U\n1.000 Ω;1.000 Ω;2,5 ppm", "c.csv:4", "1,000 or 1000"),
        (ABOUT.replace(",", ";") + "nominal;value;U\n1,000 Ω;1000.1 Ω;2.5 ppm", "c.csv:4", "1.000 or 1000"),
        (TABLE + "1 V,1 V,1 ppm\n" * 30_000, "c.csv:20000", "more than 20000 rows"),
    ],
    ids=lambda value: value[-20:],
)
def test_csv_refusals(refusal, text, where, cause):
    [(found, message)] = refusal("certificate: c.csv", {"lab/c.csv": text})
    assert found == where
    assert cause in message


@pytest.mark.parametrize(
    ("point", "cause"),
    [
        ("nominal: 2 V, U: 1 ppm", "exactly one"),
        ("nominal: 2 V, value: 2 V, ac_dc: 1 ppm, U: 1 ppm", "exactly one"),
        ("nominal: 2 V, value: 2 A, U: 1 ppm", "differ in unit"),
        ("nominal: 2 V, value: 2 mV, U: 1 ppm", "far from"),
        ("nominal: -2 V, value: 2 V, U: 1 ppm", "far from"),
        ("nominal: 2 V, value: 2 V, U: 1 µA", "in V or ppm"),
        ("nominal: 2 V, value: 2 V, U: 2", "no unit"),
        ("nominal: 2 V, value: 2 V, U: 0 V", "zero"),
        ("nominal: 0 V, value: 1 µV, U: 1 ppm", "zero"),
        ("nominal: 2 V, value: 2 V, U: 1 ppm, k: 0", "coverage factor"),
        ("nominal: 2 V, value: 2 V, U: 1 ppm, range: 10 A", "does not suit"),
        ("nominal: 2 V, value: 2 V, U: 1 ppm of range", "'range'"),
        ("nominal: 2 V, ac_dc: 1 ppm, U: 1 ppm", "frequency"),
        ("nominal: 2 V, ac_dc: 12, U: 1 ppm, frequency: 1 kHz", "such as ppm"),
        ("nominal: 2 V, ac_dc: 1 ppm, U: 1 µV, frequency: 1 kHz", "in ppm"),
        ("nominal: 2 V, in_phase: 1 ppm, U: 1 ppm", "plain number"),
        ("nominal: 0.1, value: 0.1, quadrature: 1 ppm, U: 1 ppm", "in_phase"),
        ("nominal: 1000 mV, value: 1 V, U: 1 ppm", "twice"),
    ],
)
def test_slips_in_a_point(refusal, point, cause):
    [(where, message)] = refusal("certificate: c.yaml", {"lab/c.yaml": f"{YAML}  - {{{point}}}"})
    assert where == "c.yaml:6"
    assert cause in message


@pytest.mark.parametrize(
    ("point", "u"),
    [
        ({"nominal": "0 V", "value": "1 µV", "U": "0.6 µV", "k": 3}, 0.2e-6),
        ({"nominal": "-5 V", "value": "-5 V", "U": "2 ppm + 1 ppm of range", "range": "10 V"}, 10e-6),
        ({"nominal": "0.1", "in_phase": "0.2 ppm", "U": "0.4 ppm"}, 0.2e-6),
    ],
)
def test_standard_uncertainty(point, u):
    assert CertificatePoint(**point).u == pytest.approx(u)


def test_errors_of_both_files_come_together(refusal):
    problems = refusal("certificate: c.yaml\nspecification: fluke-5700\n", {"lab/c.yaml": YAML + "due: 2025-01-15"})
    assert problems == [
        ("bench.yaml:2", "specification: 'fluke-5700' is not a bundled specification. Did you mean 'fluke-5700a'?"),
        ("c.yaml:6", "due: 2025-01-15 is before the date of calibration, 2026-01-15. Check both."),
    ]


@pytest.mark.parametrize(
    ("link", "cause"), [("gone.csv", "no such file"), ("c.pdf", "not a .yaml, .csv, .xlsx or .xml")]
)
def test_a_bad_link_is_blamed_on_its_line(refusal, link, cause):
    [(where, message)] = refusal(f"format: 1\ncertificate: {link}")
    assert where == "bench.yaml:2"
    assert cause in message


def test_a_broken_dcc_is_blamed_on_itself(refusal):
    [(where, _)] = refusal("certificate: c.xml", {"lab/c.xml": "<certificate>"})
    assert where.startswith("c.xml")


def test_copies_alone_give_the_same_models(load, tmp_path, monkeypatch):
    reader = Reader()
    original = load("certificate: c.csv\nspecification: fluke-5730a", {"lab/c.csv": ABOUT + TABLE}, reader)
    assert {key: source.name for key, source in reader.files.items()} == {
        "bench": "bench.yaml",
        "bench/c.csv": "c.csv",
        "bench/fluke-5730a": "fluke-5730a.yaml",
    }
    stored = {key: tmp_path / f"copy-{index}" for index, key in enumerate(reader.files)}
    for key, path in stored.items():
        path.write_bytes(reader.files[key].data)
    shutil.rmtree(tmp_path / "lab")
    monkeypatch.setattr(linked, "bundled", lambda kind: tmp_path / "gone")
    assert Reader(stored).load(stored["bench"], Entry, "bench") == original
    del stored["bench/c.csv"]
    with pytest.raises(InputError, match="no copy"):
        Reader(stored).load(stored["bench"], Entry, "bench")


def specification(name):
    return Entry(specification=name).specification


def limit(name, level, unit, frequency, range=None, wires=None):
    """As an item is judged, after a null."""
    row = specification(name).row_for(Conditions(level, unit, frequency, range=range, wires=wires), (), False)
    return row and row.limit_at(level)


@pytest.mark.parametrize(
    ("name", "where", "micro"),
    [
        ("fluke-5700a", (10, "V", 0), 8 * 10 + 4),
        ("fluke-5700a", (-10, "V", 0), 8 * 10 + 4),
        ("fluke-5700a", (10, "V", 0, 22), 8 * 10 + 8),
        ("fluke-5700a", (1, "V", 1000), 85 + 7),
        ("fluke-5700a", (1, "A", 0), 95 + 30),
        ("fluke-5700a", (-2, "A", 0), (95 + 10 * 2**2) * 2 + 30),
        ("fluke-5700a", (100, "Ω", 0), 20 * 100),
        ("fluke-5520a", (0.3299999, "V", 0), 20 * 0.3299999 + 1),
        ("fluke-5520a", (0.33, "V", 0), 11 * 0.33 + 2),
        ("fluke-5520a", (10, "V", 1000), 150 * 10 + 600),
        ("fluke-5520a", (33, "V", 60), 190 * 33 + 2000),
        ("fluke-5520a", (1.1, "A", 0), 380 * 1.1 + 40),
        ("fluke-5520a", (3, "A", 60), 600 * 3 + 2000),
        ("fluke-5520a", (3300, "Ω", 0), 28 * 3300 + 0.1e6),
        ("fluke-5730a", (1, "V", 0), 6 + 0.8),
        ("fluke-5730a", (21.999999, "V", 0), 4 * 21.999999 + 5),
        ("fluke-5730a", (22, "V", 0), 6 * 22 + 50),
        ("fluke-5700a", (0.22, "V", 1000), 85 * 0.22 + 7),
        ("fluke-5790b", (0.1, "V", 1000), 3.8 + 1.5),
        ("fluke-5790b", (1, "V", 20e3), 24),
        ("fluke-5790b", (1, "V", 21e3), 46),
        ("fluke-8508a", (10, "V", 0), 30 + 4),
        ("keysight-3458a", (10, "V", 0), (8 + 2) * 10 + (0.05 + 0.25) * 10),
        ("keysight-3458a", (1.1, "V", 0), (8 + 2) * 1.1 + 0.3 + 1.7),
        ("keysight-3458a", (0.01, "V", 0), 2.11),
        ("keysight-3458a", (500, "V", 0), (10 + 2 + 12 * 0.5**2) * 500 + 100),
        ("keysight-3458a", (100, "Ω", 0, 100, 2), (12 + 3 + 5) * 100 + 0.25e6),
        ("keysight-34401a", (0.5, "V", 1000, 10), 600 * 0.5 + (300 + 1000) * 10),
        ("keysight-3458a", (1050, "V", 0), (10 + 2 + 12 * 1.05**2) * 1050 + 100),
        ("keysight-3458a", (1e4, "Ω", 0), (10 + 3 + 0.5) * 1e4),
    ],
)
def test_bundled_limits(name, where, micro):
    assert limit(name, *where) == pytest.approx(micro * 1e-6)


@pytest.mark.parametrize(
    ("name", "where"),
    [
        ("fluke-5700a", (0.1, "A", 0)),
        ("fluke-5700a", (0.01, "V", 1000)),
        ("fluke-5700a", (1, "V", 400)),
        ("fluke-5700a", (10, "Ω", 0)),
        ("fluke-5700a", (10, "V", 0, 2.2)),
        ("fluke-5790b", (200, "V", 300e3)),
        ("fluke-8508a", (1, "V", 0)),
    ],
)
def test_a_missing_range_is_not_covered_by_its_neighbour(name, where):
    assert limit(name, *where) is None


# The 17 limits that the 34401A Service Guide prints for its gain verification: input, range, limit.
SERVICE_GUIDE = {
    "V": [
        (0.1, 0.1, 8.5e-6),
        (1, 1, 47e-6),
        (10, 10, 400e-6),
        (-10, 10, 400e-6),
        (100, 100, 5.1e-3),
        (1e3, 1e3, 55e-3),
    ],
    "Ω": [(10**n, 10**n, limit) for n, limit in enumerate((14e-3, 110e-3, 1.1, 11, 110, 4.1e3, 810e3), start=2)],
    "A": [(0.01, 0.01, 7e-6), (0.1, 0.1, 55e-6), (1, 1, 1.1e-3), (2, 3, 3.0e-3)],
}


@pytest.mark.parametrize("wires", [2, 4])
def test_the_34401as_limits_equal_its_service_guides(wires):
    for unit, points in SERVICE_GUIDE.items():
        found = [limit("keysight-34401a", level, unit, 0, range, wires) for level, range, _ in points]
        assert found == pytest.approx([printed for *_, printed in points], rel=1e-9)


def test_confidence_sets_the_divisor():
    divisors = {
        file.stem: specification(file.stem).divisor for file in (bundled("configs") / "specifications").iterdir()
    }
    normal = dict.fromkeys(["fluke-5700a", "fluke-5730a", "fluke-5790b", "fluke-5520a"], 2.576)
    assert divisors == pytest.approx({**dict.fromkeys(divisors, math.sqrt(3)), **normal, "fluke-8508a": 2}, abs=1e-3)


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("confidence: 99\nrows: []", "like 99 %"),
        ("rows: [{range: 1 V, limit: 1 µA}]", "differ in unit"),
        ("rows: [{range: 1 V, limit: 1 ppm, squared: [10 ppm, 0 V]}]", "the level at which it holds"),
        ("rows: [{range: 1 V, limit: 1 ppm, squared: [10 ppm, 1 A]}]", "the level at which it holds"),
        ("rows: [{range: 1 V, down_to: 2 V, limit: 1 ppm}]", "below"),
        ("rows: [{range: 1 V, frequency: [1 kHz, 40 Hz], limit: 1 ppm}]", "lower end"),
        ("rows: [{range: 1 V, frequency: [1 kHz], limit: 1 ppm}]", "more entries"),
    ],
)
def test_slips_in_a_specification(refusal, rest, cause):
    [(where, message)] = refusal("specification: s.yaml", {"lab/s.yaml": f"title: T\nsource: S\n{rest}"})
    assert where == "s.yaml:3"
    assert cause in message

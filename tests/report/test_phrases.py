"""Every phrase has its German, and a German certificate holds no English of ours."""

import ast
import io
import json
import pickle
import re
import tomllib
from dataclasses import is_dataclass
from pathlib import Path
from string import Formatter

import pytest
import yaml
from pypdf import PdfReader

import calexec
from calexec.api.loading import bundled_procedures
from calexec.api.opening import open_run
from calexec.bench.hookup import join
from calexec.budget.rounding import format_si
from calexec.events import Connected, PointDone, from_line, to_line
from calexec.files.bundled import bundled
from calexec.phrase import Phrase, joined
from calexec.record.record import open_record
from calexec.report.content.words import Words, translations
from calexec.report.formats.render import render
from lab import step

SOURCE = Path(calexec.__file__).parent
SAMPLES = Path(__file__).parents[1] / "samples"
SAMPLE = SAMPLES / "format-1" / "every-method"
IN_GERMAN = SOURCE / "report" / "content" / "wording" / "de"
GERMAN = Words("de")
ENGLISH_WORDS = re.compile(
    r"(?<![\w-])(the|and|to|of|is|at|with|not|no|by|output|input|resolution|rounding|drift|item|standard|reading)(?![\w-])"
)


def keys_in_source():
    for path in SOURCE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "Phrase":
                if isinstance(node.args[0], ast.Constant):
                    yield node.args[0].value
                else:
                    assert path.name in ("phrase.py", "journal_1.py"), f"{path}:{node.lineno}: a key must be a literal"


def fields(template):
    found = [(name, spec) for _, name, spec, _ in Formatter().parse(template) if name is not None]
    return {(name or str(place), spec) for place, (name, spec) in enumerate(found)}


def with_words(keys):
    return {key for key in keys if re.search(r"[A-Za-z]", re.sub(r"{.*?}", "", key))}


def test_every_key_has_its_german_and_no_german_is_left_over():
    retired = tomllib.loads((IN_GERMAN / "retired.toml").read_text(encoding="utf-8"))
    assert with_words([*keys_in_source(), *retired]) ^ translations("de").keys() == set()


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("**/results/[0-9]*.json")), ids=lambda path: path.parts[-3])
def test_a_stored_run_keeps_its_german(path):
    """It holds each phrase by its key, so a key that is reworded must keep its translation."""

    def keys(value):
        if isinstance(value, Phrase):
            yield value.key
            value = value.arguments
        elif is_dataclass(value):
            value = tuple(getattr(value, name) for name in value.__dataclass_fields__)
        for each in value if isinstance(value, tuple) else ():
            yield from keys(each)

    found = with_words(keys(open_record(path.parents[1]).read(path)))
    assert found and found - translations("de").keys() <= {"figure|{}"}  # a number, which needs none


def test_a_translation_keeps_every_argument():
    assert [key for key, text in translations("de").items() if "|" not in key and fields(key) != fields(text)] == []


def test_no_key_is_translated_twice():
    files = IN_GERMAN.glob("*.toml")
    keys = [key for file in files for key in tomllib.loads(file.read_text(encoding="utf-8"))]
    assert {key for key in keys if keys.count(key) > 1} == set()


def test_the_bundled_files_have_their_german():
    def typed(data):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ():
            if key in ("title", "wiring", "not_tested", "posts"):
                yield from value if isinstance(value, list) else [value]
            yield from typed(value)

    for path in (*bundled_procedures().values(), *(bundled("configs") / "specifications").glob("*.yaml")):
        data = yaml.safe_load(path.read_text(encoding="utf-8"))
        german = Words("de", procedure=data["title"])
        assert [text for text in typed(data) if german.say(text) == text] == [], "add it to wording/bundled.de.toml"
    assert GERMAN.say("DC voltage") == "DC voltage"


def test_names_stay_as_typed_and_figures_get_a_comma():
    name = joined(", ", (Phrase("{} drift", "standard 0.1 {x}"), format_si(1.5e-3, "V")))
    assert (name, GERMAN.say(name)) == ("standard 0.1 {x} drift, 1.5 mV", "standard 0.1 {x} Drift, 1,5 mV")
    assert GERMAN.say(pickle.loads(pickle.dumps(name))) == GERMAN.say(name)


def test_a_phrase_comes_back_from_the_journal():
    line = str(join(("front", "output"), ("shunt-1a", "current"), ("scanner", "101"), series=True, crossed=True))
    assert line == "front output to shunt-1a current terminals and scanner channel 101, in series, HI and LO swapped"
    stored = json.loads(json.dumps(to_line(Connected([line, "Talk to the customer"]))))
    assert [GERMAN.say(text) for text in from_line(stored).lines] == [
        "front (Ausgang) an shunt-1a (Stromklemmen) und scanner (Kanal 101), in Reihe, HI und LO vertauscht",
        "Talk to the customer",
    ]
    assert to_line(PointDone(3)) == {"event": "done", "t": 0.0, "index": 3}


def test_a_run_of_format_1_has_german_hookups_and_budgets():
    run = open_run(SAMPLE)
    typed = (SAMPLE / "inputs" / "every-method.yaml").read_text(encoding="utf-8")
    texts = [line for method in run.methods for hookup in method.hookups for line in hookup if line not in typed]
    texts += [name for result in run.results for name in (*(line.input for line in result.budget), *result.not_stated)]
    assert len(texts) > 100
    assert [text for text in map(GERMAN.say, texts) if ENGLISH_WORDS.search(text)] == []


def test_a_german_certificate_of_a_stopped_run_holds_no_english(lab):
    lab.bench({"calibrator": {"noise": "300 µV"}, "preamp": {"dead": True}})
    unsteady = step("substitution", points=["1 V"], agree_within="0.3 µV", rounds=1, title=None)
    run = open_run(lab.run(unsteady, step("ivd-step-down", title=None)).run.folder)
    assert (run.status, run.results[0].value) == ("error", None)
    text = " ".join(
        " ".join(page.extract_text() for page in PdfReader(io.BytesIO(render(run, "pdf", "de"))).pages).split()
    )
    assert "Kein Abgleich" in text and "nicht nachgewiesen" in text
    assert ENGLISH_WORDS.findall(text) == []

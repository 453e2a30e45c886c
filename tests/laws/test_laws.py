"""A sample of each law's seeds, and proof that each law can fail."""

import pytest

from calexec.bench.readings import SeriesReader
from calexec.budget.expression import constant
from calexec.evaluation.evaluation import Evaluation
from calexec.files.certificates import own_dcc
from calexec.standards.influences import Influences
from calexec.steps.basic import measure
from laws.sweep import LAWS, breaches


@pytest.mark.parametrize("law", LAWS)
def test_law_holds(law):
    assert list(breaches(law, range(12))) == []


def first_use_sets_the_size(self, key, line):
    return self.once(key, lambda: line)


def resumed_on_the_first_day(self, segment, enter=Evaluation._enter):
    enter(self, segment)
    self.standards.today = self.fold.segments[0].began.date()


def zero_within_20_digits(self, name, value, expected):
    signal, setup = self._session.meter_setting(name)
    return abs(value - expected) <= max(abs(signal.level) / 4, setup.range / 1000, 20 * setup.resolution)


@pytest.mark.parametrize(
    ("law", "owner", "name", "fault"),
    [
        ("order", Influences, "sized", first_use_sets_the_size),
        ("later_day", Evaluation, "_enter", resumed_on_the_first_day),
        ("own_certificate", own_dcc, "complete", lambda *_: None),
        ("two_ways", measure, "loading_and_leads", lambda *_: constant(0.0)),
        ("typed", SeriesReader, "near", zero_within_20_digits),
    ],
)
def test_law_finds_a_planted_fault(monkeypatch, law, owner, name, fault):
    monkeypatch.setattr(owner, name, fault)
    assert any(why.startswith(("AssertionError", "Implausible")) for _, why in breaches(law, range(40)))

"""The diagrams are read back as a technician would: from pin to pin along each lead."""

import re
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest

from calexec.api.opening import open_run
from calexec.bench.hookup import SHORT, join
from calexec.record.run import Leads
from calexec.report.content.words import Words
from calexec.report.formats.diagram import wiring_diagram
from calexec.report.formats.render import render

SOURCE = ("cal", "output")


def drawn(*connections):
    return ElementTree.fromstring(wiring_diagram([Leads(**each.data()) for each in connections], "Title", Words()))


def joined(picture):
    boxes = [(int(box.get("x")), int(box.get("width"))) for box in picture.iter("rect")]
    names = [group[0].text for group in picture.iter("g")]
    pins = {float(x.get("x")): x.text for x in picture.iter("text") if x.text in ("HI", "LO", "S+", "S−")}

    def pin(x):
        (name,) = (name for name, (left, width) in zip(names, boxes, strict=True) if left < x < left + width)
        return f"{name} {pins.get(x, '')}".strip()

    leads = (path.get("d") for path in picture.iter("path") if "V" in path.get("d"))
    return sorted(", ".join(sorted(pin(int(x)) for x in re.findall(r"[MH](\d+)", lead))) for lead in leads)


@pytest.mark.parametrize(
    ("connections", "expected"),
    [
        ([join(SOURCE, ("a", "input"), ("b", "rear"))], ["a HI, b HI, cal HI", "a LO, b LO, cal LO"]),
        ([join(SOURCE, ("a", "input"), crossed=True)], ["a HI, cal LO", "a LO, cal HI"]),
        (
            [join(SOURCE, ("a", "current"), ("b", "current"), series=True)],
            ["a HI, cal HI", "a LO, b HI", "b LO, cal LO"],
        ),
        (
            [join(SOURCE, ("a", "current"), ("b", "current"), series=True, crossed=True)],
            ["a HI, cal LO", "a LO, b HI", "b LO, cal HI"],
        ),
        (
            [join(SOURCE, ("a", "input"), four_wire=True)],
            ["a HI, cal HI", "a LO, cal LO", "a S+, cal S+", "a S−, cal S−"],
        ),
        ([join(("a", "input"), SHORT)], ["a HI, short", "a LO, short"]),
        (
            [join(SOURCE, ("s", "1")), join(SOURCE, ("s", "2"), crossed=True), join(("s", "common"), ("a", "input"))],
            ["a HI, s HI", "a LO, s LO", "cal HI, s HI", "cal HI, s LO", "cal LO, s HI", "cal LO, s LO"],
        ),
    ],
)
def test_the_leads_join_the_right_pins(connections, expected):
    picture = drawn(*connections)
    assert joined(picture) == expected
    runs = [re.match(r"M(\d+) \d+V(\d+)H(\d+)", path.get("d")) for path in picture.iter("path")]
    runs = sorted((int(run[2]), int(run[1]), int(run[3])) for run in runs if run)
    assert all(one[0] < other[0] or one[2] < other[1] for one, other in pairwise(runs))


def test_each_meter_has_a_short_of_its_own():
    assert len(list(drawn(join(("a", "input"), SHORT), join(("b", "input"), SHORT)).iter("rect"))) == 4


def test_names_stay_text():
    texts = [x.text for x in drawn(join(("<b>&{}", "</svg>"), ("a", "<i>1"))).iter("text")]
    assert {"<b>&{}", "</svg>", "channel <i>1"} <= set(texts)


@pytest.mark.parametrize(("language", "word"), [("en", ">swapped<"), ("de", ">vertauscht<")])
def test_every_hookup_of_a_released_run_is_drawn(language, word):
    page = render(open_run(Path(__file__).parents[1] / "samples/format-1/every-method"), "html", language).decode()
    hookups = re.findall(r'<div class="hookup">.*?</div>', page)
    assert len(hookups) > 10 and all("<svg" in hookup for hookup in hookups)
    assert word in page

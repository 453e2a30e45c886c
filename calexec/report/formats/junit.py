"""JUnit XML for CI: a result is a test case, a failed point a failure, and an unmeasured one or a stop an error."""

from collections import Counter
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from calexec.files.errors import printable
from calexec.report.content import columns, tables
from calexec.report.content.columns import In, result_cells
from calexec.report.content.figures import name_of
from calexec.report.content.view import View


def render(view: View) -> bytes:
    run, words, marks = view.run, view.words, view.marks()
    # CI systems differ in what they show, so the marks go into the names of the suite and of every case.
    stamp = "".join(f"[{mark.word}] " for mark in marks)
    root = Element("testsuites")
    suite = SubElement(root, "testsuite", name=stamp + printable(run.title))
    properties = SubElement(suite, "properties")
    for name, value in (("run", run.id), ("status", run.status), *((mark.key, mark.text) for mark in marks)):
        SubElement(properties, "property", name=name, value=printable(value))
    sections = {id(result): section for section in view.groups() for result in section.results}
    seen: Counter[tuple[str, str]] = Counter()
    for result in run.results:
        section, name = sections[id(result)], name_of(result, words)
        group = stamp + printable(".".join(filter(None, (result.step, result.item, section.state))))
        seen[group, name] += 1
        repeat = f" ({seen[group, name]})" if seen[group, name] > 1 else ""
        case = SubElement(suite, "testcase", classname=group, name=name + repeat)
        cells, headings = result_cells(result, words), words.column | {"setting": section.shown}
        figures = "; ".join(f"{headings[key]} {cells[key]}" for key in columns.keys(In.JUNIT) if cells.get(key))
        if result.verdict in tables.FAILING:
            SubElement(
                case, "failure", type=result.verdict or "", message=printable(words.say(result.reason or figures))
            )
        elif result.is_missing:
            SubElement(case, "error", type="not-measured", message=printable(words.say(result.reason or "")))
        SubElement(case, "system-out").text = "\n".join(
            [figures, *(printable(words.say(text)) for text in result.warnings)]
        )
    for mark in marks:
        if mark.key == "incomplete":
            case = SubElement(suite, "testcase", classname=f"{stamp}run", name=printable(run.title))
            SubElement(case, "error", type=run.status, message=mark.text)
    SubElement(suite, "system-out").text = "\n".join(tables.meaning((result.step for result in run.results), words))
    for element in (root, suite):
        for count, path in (("tests", "testcase"), ("failures", "*/failure"), ("errors", "*/error")):
            element.set(count, str(len(suite.findall(path))))
        element.set("time", f"{max((run.ended - run.started).total_seconds(), 0):.3f}")
    suite.set("timestamp", f"{run.started:%Y-%m-%dT%H:%M:%S}")
    ElementTree.indent(root)
    document: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    return document + b"\n"

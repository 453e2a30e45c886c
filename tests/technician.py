"""A technician for the simulated bench, who does as asked unless a script says otherwise."""

import re

from calexec.api.redoing import redo
from calexec.api.running import RunOptions, resume, start
from calexec.errors import Unanswered
from calexec.program.selection import Selection

HANDHELD = {
    "do": "direct-comparison",
    "item": "hand-meter",
    "standard": "multi-product",
    "tolerance": "0.5 %",
    "points": [
        {"nominal": "3.3 V", "range": "6 V", "resolution": "1 mV"},
        {"nominal": "33 V", "range": "60 V", "resolution": "10 mV"},
    ],
}


class Technician:
    """`script`: pairs of a pattern and an answer, each used once and in order. An answer of None ends the input."""

    works_the_bench, decides, at_keyboard = True, True, False

    def __init__(self, lab):
        self.lab, self.script, self.prompts = lab, [], []

    def asks_for_pause(self):
        return False

    def answer(self, request):
        prompt = "\n".join((request.text, *request.detail))
        self.prompts.append(prompt)
        assert len(self.prompts) < 1000
        if self.script and re.search(self.script[0][0], prompt):
            answer = self.script.pop(0)[1]
            if (answer := answer() if callable(answer) else answer) is None:
                raise Unanswered("The input ended.")
            return answer
        assert request.verb != "choose", prompt
        if about := re.search(r"\(about (\S+ \S+?)( DC)?\)", request.text):  # a handheld that is right to the digit
            return about[1] if request.instrument == "hand-meter" else request.data["example"]
        return request.data.get("example", "")

    def _sit(self, script, work):
        self.script, self.prompts = list(script), []
        outcome = work()
        traceback = outcome.run.folder / "traceback.txt"
        assert not traceback.exists(), traceback.read_text(encoding="utf-8")
        assert self.script == [], self.prompts
        assert (outcome.twin.harm, outcome.twin.live()) == ([], []) if outcome.twin else True
        self.folder = outcome.run.folder
        return outcome

    def run(self, *steps, script=(), only=(), skip=(), **settings):
        procedure, bench, job = self.lab.files(*steps, **settings)
        keys = {"simulate": True, "runs": self.lab.runs, "job": job, "selection": Selection(only, skip)}
        return self._sit(script, lambda: start(procedure, bench, RunOptions(operator=self), **keys))

    def resume(self, script=(), folder=None):
        return self._sit(script, lambda: resume(folder or self.folder, RunOptions(waiting=print, operator=self)))

    def redo(self, *only, script=(), **keys):
        return self._sit(
            script, lambda: redo(self.folder, RunOptions(who="B. Second", operator=self), Selection(only), **keys)
        )

    def asked(self, pattern):
        return [prompt for prompt in self.prompts if re.search(pattern, prompt)]


def amendments(outcome):
    return [(each.kind, each.point, each.why) for each in outcome.run.amendments]


def verdicts(outcome):
    return [result.verdict for result in outcome.run.results]

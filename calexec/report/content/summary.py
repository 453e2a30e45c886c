"""How the item did, and what it was judged against: the statement of conformity on a certificate's cover."""

from collections import Counter
from collections.abc import Iterable, Sequence

from calexec.phrase import Phrase
from calexec.record.results import ASIDES, FAILING, Result
from calexec.record.run import Run
from calexec.report.content.words import Words, lines_of


def by_state(run: Run) -> dict[str | None, list[Result]]:
    """Without an adjustment in the run, the state is the one that the job gives."""
    states: dict[str | None, list[Result]] = {}
    for result in run.results:
        states.setdefault(result.state or run.job.state, []).append(result)
    return states


def _kind(result: Result) -> str:
    return result.verdict or ("no-result" if result.is_missing else "no-limit")


def counts(results: Iterable[Result], words: Words) -> dict[str, str]:
    """Such as "2 pass", for each verdict that occurs, and for the points that have none."""
    found = Counter(map(_kind, results))
    names = words.term | {key: words.summary[key] for key in ("no-result", "no-limit")}
    return {kind: f"{found[kind]} {name}" for kind, name in names.items() if found[kind]}


def tallies(run: Run, words: Words) -> list[str]:
    """The counts, in one line for each state."""
    states = by_state(run)
    lines = {state: ", ".join(counts(results, words).values()) for state, results in states.items()}
    return [f"{words.term[state]}: {line}" if state and len(states) > 1 else line for state, line in lines.items()]


def sentence(run: Run, words: Words) -> str:
    # What a step finds on the way, such as a divider's ratio, says nothing about the item.
    states = {
        state: [r for r in results if r.verdict or r.label not in ASIDES] for state, results in by_state(run).items()
    }
    found, left = states.get("as-found"), states.get("as-left")
    whole = run.status == "completed" and not run.partial
    if found and left:
        outcome = _outcome(left, words, whole)
        again = {result.point for result in left if _kind(result) != "no-result"}
        if any(result.verdict in FAILING and result.point not in again for result in found):
            outcome = words.summary["still_failed"].format(counts=", ".join(counts(left, words).values()))
        elif {result.point for result in found} - {result.point for result in left}:
            outcome = words.summary["some_again"].format(outcome=outcome)
        return words.summary["both"].format(found=_outcome(found, words, whole), left=outcome)
    for state, results in states.items():
        if results:
            return words.summary[state or "plain"].format(outcome=_outcome(results, words, whole))
    return ""


def _outcome(results: Sequence[Result], words: Words, whole: bool) -> str:
    found = counts(results, words)
    if found.keys() & FAILING:
        key = "fail"
    elif "conditional-pass" in found:
        key = "conditional-pass"
    elif "pass" in found:
        key = "pass" if whole and len(found) == 1 else "pass_so_far"
    else:
        key = "unjudged"
    return words.summary[key].format(counts=", ".join(found.values()))


def specifications(results: Iterable[Result], words: Words) -> list[str]:
    titles = dict.fromkeys(result.specification for result in results if result.decision)
    return lines_of(
        *(words.say(title) for title in titles if title), words.text["own_limits"] if None in titles else None
    )


def general(statement: str) -> str:
    """A rule without what it comes to at one point, which a phrase adds after it."""
    while isinstance(statement, Phrase) and statement.key.startswith("{} "):
        statement = statement.arguments[0] if isinstance(statement.arguments[0], str) else ""
    return statement


def rules(results: Iterable[Result], words: Words) -> list[str]:
    statements = dict.fromkeys(general(result.decision.statement) for result in results if result.decision)
    return lines_of(*map(words.say, statements))

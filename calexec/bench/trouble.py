"""When the bench gives what it should not: the outputs go off, and the operator decides."""

from calexec.bench.workbench import Workbench
from calexec.errors import Command, PointFailed, Unanswered
from calexec.phrase import as_reason


def consult(session: Workbench, what: str, *advice: str) -> str | None:
    """Return the operator's reason, at `accept`. Raises any other Command, or Unanswered if nobody decides."""
    if not session.prompter.operator.decides:
        raise Unanswered(what)
    session.hand_over()
    command = session.prompter.choose(what, (*advice, *session.as_it_should_be()))
    if command.word == "accept":
        return command.why
    if command.word == "retry":
        session.rewired()
    raise Command(command.word, command.why, after_trouble=True)


def ask_what_to_do(session: Workbench, error: Exception, *advice: str) -> Exception:
    """Ask about trouble that leaves no number to accept. Return what to raise: with nobody there, `error` itself."""
    try:
        why = consult(session, str(error), *advice, "If you accept it, the point has no number and no verdict.")
    except Unanswered:
        return error
    session.prompter.amend("accepted", as_reason(str(error)), why)
    return PointFailed(as_reason(str(error)))

"""The current that a clamp sees of a coil."""

from calexec.budget.expression import Expression, constant
from calexec.conditions import Conditions
from calexec.errors import NotCovered
from calexec.phrase import Phrase
from calexec.quantities import suits
from calexec.standards.traceability import Traced
from calexec.standards.worksheet import Worksheet


def through_coil(sheet: Worksheet, name: str, in_wire: Expression, frequency: float) -> Expression:
    """N · I, and what the coil's budget, specification or certificate says of that current.

    A certificate gives the true current for a nominal one, or else the true number of turns.
    """
    standards = sheet.standards
    entry = standards.bench.standards[name]
    turns = entry.marked or 1.0
    use = Conditions(turns * in_wire.value, "A", frequency)
    units = {point.nominal.unit for point in entry.certificate.points} if entry.certificate else set()
    if "" in units:
        ratio = Conditions(turns, "", frequency, current=use.level, fixed=True)
        error = standards.error(name, ratio, sheet.not_stated, own_terms=False)
        return (constant(turns) + error) * in_wire + standards.own_terms(name, standards.complete(name, use))
    if units or entry.specification:
        return turns * in_wire + standards.error(name, use, sheet.not_stated)
    if not any(suits(term.unit, "A") for term in entry.budget.values()):
        raise NotCovered(Phrase("nothing says how well a clamp sees the current in {}. Give it a `budget`.", name))
    if entry.certificate:  # it attests the budget
        standards.relied_on.setdefault(name, set()).add("certificate")
    error = standards.own_terms(name, standards.complete(name, use))
    error += standards.drift(name, use, sheet.not_stated) if entry.drift else 0.0
    error += standards.temperature(name, use, sheet.not_stated) if entry.temperature else 0.0
    return turns * in_wire + Traced(error, name)

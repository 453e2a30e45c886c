"""The GUM's first-order propagation, and the coverage factor."""

import math
import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from scipy.special import ndtr, ndtri, stdtr, stdtrit

from calexec.budget.expression import (
    FUNCTIONS,
    OPERATIONS,
    Annotated,
    Effect,
    Expression,
    Input,
    correlated_groups,
    walk,
)
from calexec.budget.gtc import GTC
from calexec.budget.outcome import BudgetLine
from calexec.budget.second_order import second_order_u
from calexec.errors import ModelError
from calexec.phrase import Phrase, joined

# Python's abs() would drop the uncertainty.
_ON_UNCERTAIN_NUMBERS = {
    **OPERATIONS,
    **{name: getattr(GTC, "magnitude" if name == "abs" else name) for name in FUNCTIONS},
    "**": operator.pow,
}

_FEWEST_DOF = 2.0

HIDDEN_TERM = Phrase(
    "The linear budget hides a second-order term, such as a product of two zeros, so u is too small. Use Monte Carlo."
)


@dataclass(slots=True)
class Budget:
    u: float
    dof: float
    lines: tuple[BudgetLine, ...]
    components: dict[Input, float]  # sensitivity · u, signed
    warnings: list[Phrase]


def propagate(result: Expression) -> Budget:
    if isinstance(result.value, complex):
        raise ModelError("a result must be real: take its magnitude with abs()")
    nodes = walk(result)
    sensitivities, smooth = _differentiate(nodes)
    components = {x: c * x.u for x, c in sensitivities.items()}
    variance = max(covariance(components, components), 0.0)
    if not all(map(math.isfinite, (result.value, variance, *sensitivities.values()))):
        raise ModelError("the model gives a value or an uncertainty that is not finite")

    warnings = [node.warning for node in nodes if isinstance(node, Annotated)]
    if not smooth:
        warnings.append(Phrase("The model has no derivative at the estimates, so only Monte Carlo gives a sound u."))
    elif variance == 0 and result.uncertain:
        warnings.append(
            Phrase("u is zero to first order although inputs are uncertain; only Monte Carlo shows any spread.")
        )
    elif second_order_u(nodes) ** 2 > max(variance / 10, (1e-13 * result.value) ** 2):  # u would be 5 % larger
        warnings.append(HIDDEN_TERM)

    # Welch-Satterthwaite, in which a correlated group is one term.
    terms = {x: (c * c, x.dof) for x, c in components.items() if c}
    for group in correlated_groups(terms):
        part = {x: components[x] for x in group}
        least, together = min(terms.pop(x)[1] for x in group), covariance(part, part)
        terms[group[0]] = together, least
        if least < math.inf and all(x.causes for x in group):
            # Where what they share cancels, their own scatter is left.
            left = together**2 / sum(c**4 / x.dof for x, c in part.items())
            terms[group[0]] = together, min(least, max(left, _FEWEST_DOF))
        elif least < math.inf:
            names = joined(", ", (x.name for x in components if x in part))
            warnings.append(
                Phrase(
                    "Welch-Satterthwaite does not hold for the correlated inputs {}. "
                    "They count as one term with the least of their degrees of freedom, {:g}.",
                    names,
                    least,
                )
            )
    spread = sum([(v / variance) ** 2 / dof for v, dof in terms.values()]) if variance else 0.0

    squares = sum([c * c for c in components.values()])
    first_uses = {node.cause: node.line for node in reversed(nodes) if isinstance(node, Effect)}
    lines = []
    for cause, c in components.items():
        x = first_uses.get(cause, cause)
        sensitivity = sensitivities[x] if x is cause else c / x.u
        share = c * c / squares if squares else 0.0
        dof = x.dof if x.dof < math.inf else None
        lines.append(BudgetLine(x.name, x.value, x.unit, x.u, x.distribution, dof, sensitivity, abs(c), share))
        if x.warnings and (share >= 0.01 or (x.u == 0 and sensitivity)):
            warnings += x.warnings
    return Budget(math.sqrt(variance), 1 / spread if spread else math.inf, tuple(lines), components, warnings)


def covariance(a: Mapping[Input, float], b: Mapping[Input, float]) -> float:
    """Of two results, from their signed components of uncertainty."""
    total = 0.0
    for x, component in a.items():
        total += component * b.get(x, 0.0)
        for other, r in x.correlated.items():
            total += component * r * b.get(other, 0.0)
    return total


def correlations(results: Sequence[Expression]) -> list[tuple[int, int, float]]:
    """(i, j, r) with i < j, for each pair of correlated results. n results that share an input make n²/2 pairs."""
    budgets = [propagate(result) for result in results]
    users: dict[Input, set[int]] = {}
    for place, budget in enumerate(budgets):
        for x, component in budget.components.items():
            for influence in (x, *x.correlated) if component and budget.u else ():
                users.setdefault(influence, set()).add(place)
    found = []
    for i, j in sorted({pair for places in users.values() for pair in combinations(sorted(places), 2)}):
        if r := covariance(budgets[i].components, budgets[j].components) / budgets[i].u / budgets[j].u:
            found.append((i, j, max(-1.0, min(1.0, r))))
    return found


def _differentiate(nodes: list[Expression]) -> tuple[dict[Input, float], bool]:
    """Each input's sensitivity coefficient, and whether the model has a derivative wherever that matters."""
    numbers: dict[Expression, Any] = {}
    inputs = []
    smooth = True
    for node in nodes:
        if isinstance(node, Input):
            # With u = 1 a component is the sensitivity itself. GTC would turn u = 0 into a constant that has none.
            numbers[node] = GTC.ureal(node.value, 1.0)
            inputs.append(node)
        elif not node.operands:
            numbers[node] = node.value
        else:
            operands = [numbers[operand] for operand in node.operands]
            try:
                numbers[node] = _ON_UNCERTAIN_NUMBERS[node.operation](*operands)
            except (ArithmeticError, ValueError):  # the value exists, so this is a corner such as |0| or √0
                smooth = smooth and not node.uncertain
                folded = node.operation == "abs" and not isinstance(node.operands[0].value, complex)
                numbers[node] = operands[0] if folded else node.value
    y = numbers[nodes[-1]]
    if isinstance(y, float):
        return dict.fromkeys(inputs, 0.0), smooth
    return {x: y.u_component(numbers[x]) + 0.0 for x in inputs}, smooth  # adding zero turns -0.0 into 0.0


def coverage_factor(probability: float, dof: float) -> float:
    """Student's t. 95.45 % is the customary name for the probability of k = 2."""
    p = ndtr(2.0) if math.isclose(probability, 0.9545) else (1 + probability) / 2
    if dof < math.inf:
        return float(stdtrit(_truncate(dof), p))
    return 2.0 if math.isclose(probability, 0.9545) else float(ndtri(p))


def below(t: float, dof: float) -> float:
    """The probability that the true value lies below the estimate plus t standard uncertainties."""
    return float(stdtr(_truncate(dof), t) if dof < math.inf else ndtr(t))


def _truncate(dof: float) -> float:
    return max(1.0, dof * (1 + 1e-12) // 1)  # 8.999999999999998 is 9

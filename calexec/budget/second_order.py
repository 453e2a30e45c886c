"""What a linear budget cannot see: a product of two uncertain quantities that are near zero (GUM 5.1.2, note)."""

import math
from random import Random

from calexec.budget.expression import Expression, Input, value_after

_DIRECTIONS = 4


def second_order_u(nodes: list[Expression]) -> float:
    """Roughly, from the model's curvature when all inputs move by about their u. `nodes` are in `walk`'s order."""
    if not any(map(_bends, nodes)):
        return 0.0
    inputs = [node for node in nodes if isinstance(node, Input) and node.uncertain]
    random, bends = Random(0), []
    for _ in range(_DIRECTIONS):
        # Unequal steps, or else like terms of opposite sign would cancel.
        steps = {x: x.u * random.choice((-1, 1)) * random.uniform(0.7, 1.3) for x in inputs}
        try:
            bends.append((_value(nodes, steps, 1) + _value(nodes, steps, -1)) / 2 - nodes[-1].value)
        except (ArithmeticError, ValueError):
            return 0.0  # the edge of its domain, which Monte Carlo reports
    return math.hypot(*bends) / math.sqrt(_DIRECTIONS)


def _bends(node: Expression) -> bool:
    if node.operation == "*":
        return node.operands[0].uncertain and node.operands[1].uncertain
    return node.uncertain and node.operation not in ("", "+", "-", "neg")


def _value(nodes: list[Expression], steps: dict[Input, float], sign: int) -> float:
    return value_after(nodes, {x: sign * step for x, step in steps.items()})

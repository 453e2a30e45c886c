"""A measurement model, written once as plain arithmetic.

The arithmetic records a graph. `linear` evaluates it on GTC's uncertain numbers, and `monte_carlo` on arrays.
"""

import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar

from calexec.budget.readings import doubt
from calexec.errors import ModelError
from calexec.phrase import Phrase, joined

Operand: TypeAlias = "Expression | complex"

# A half-width divided by this is a standard uncertainty.
DIVISORS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6), "u-shaped": math.sqrt(2)}


def _power(base: Any, exponent: Any) -> Any:
    # Unlike **, math.pow refuses a root of a negative number rather than turning complex.
    return base**exponent if isinstance(base + exponent, complex) else math.pow(base, exponent)


FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    "abs": abs,
    **{name: getattr(math, name) for name in ("sqrt", "exp", "log", "log10", "sin", "cos", "tan", "atan")},
}
OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": _power,
    "neg": operator.neg,
    **FUNCTIONS,
}

_Node = TypeVar("_Node", bound="Expression")


class Expression:
    """An estimate, and how it came about. An intermediate may be complex; `abs` makes it real again."""

    __slots__ = ("operands", "operation", "uncertain", "value")
    __array_ufunc__ = None  # so that a numpy scalar on the left defers to us

    def __init__(self, value: Any, operation: str = "", operands: tuple["Expression", ...] = ()) -> None:
        self.value: float = value
        self.operation = operation
        self.operands = operands
        self.uncertain: bool = bool(operands) and (operands[0].uncertain or operands[-1].uncertain)

    def __add__(self, other: Operand) -> "Expression":
        return self if other == 0 else apply("+", self, other)  # models add many terms that nobody stated

    def __radd__(self, other: Operand) -> "Expression":
        return self if other == 0 else apply("+", other, self)

    def __sub__(self, other: Operand) -> "Expression":
        return apply("-", self, other)

    def __rsub__(self, other: Operand) -> "Expression":
        return apply("-", other, self)

    def __mul__(self, other: Operand) -> "Expression":
        return apply("*", self, other)

    def __rmul__(self, other: Operand) -> "Expression":
        return apply("*", other, self)

    def __truediv__(self, other: Operand) -> "Expression":
        return apply("/", self, other)

    def __rtruediv__(self, other: Operand) -> "Expression":
        return apply("/", other, self)

    def __pow__(self, other: Operand) -> "Expression":
        return apply("**", self, other)

    def __rpow__(self, other: Operand) -> "Expression":
        return apply("**", other, self)

    def __neg__(self) -> "Expression":
        return apply("neg", self)

    def __abs__(self) -> "Expression":
        return apply("abs", self)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.value!r}>"


class Input(Expression):
    """An influence quantity. Its identity is the object: results that share one are correlated."""

    __slots__ = ("causes", "correlated", "distribution", "dof", "name", "u", "unit", "warnings")

    def __init__(
        self, name: str, value: float, u: float, unit: str, distribution: str = "normal", dof: float = math.inf
    ) -> None:
        if not (math.isfinite(value) and 0 <= u < math.inf and dof >= 1):
            raise ModelError(f"{name} needs a finite value, u ≥ 0 and dof ≥ 1, but has {value}, {u} and {dof}")
        super().__init__(float(value))
        self.name = name
        self.u = float(u)
        self.unit = unit
        self.distribution = distribution
        self.dof = dof
        self.uncertain = self.u > 0
        self.correlated: dict[Input, float] = {}
        self.causes: dict[str, float] = {}  # where known: its correlation with each of the causes behind `correlated`
        self.warnings: tuple[Phrase, ...] = ()


class Annotated(Expression):
    """The same quantity, with a warning for every result that builds on it."""

    __slots__ = ("warning",)

    def __init__(self, x: Operand, *, warning: Phrase) -> None:
        x = x if isinstance(x, Expression) else constant(x)
        super().__init__(x.value, "*", (x, constant(1.0)))
        self.warning = warning


class Effect(Expression):
    """What a cause does in one use. Uses share the cause, and each gives it a size of its own.

    The cause has the estimate 0 and u = 1. `line` is what a budget shows of it in this use.
    """

    __slots__ = ("cause", "line")

    def __init__(self, cause: Input, line: Input) -> None:
        super().__init__(line.value, "+", (constant(line.value), cause * line.u))
        self.cause, self.line = cause, line


def constant(value: complex) -> Expression:
    return Expression(complex(value) if isinstance(value, complex) else float(value))


def apply(operation: str, *operands: Operand) -> Expression:
    """One of `OPERATIONS`, recorded."""
    nodes = tuple([x if isinstance(x, Expression) else constant(x) for x in operands])
    try:
        return Expression(OPERATIONS[operation](*[node.value for node in nodes]), operation, nodes)
    except ValueError as error:  # such as the root of a negative number
        raise ModelError(str(error)) from None


def walk(*results: Expression) -> list[Expression]:
    """Every node once, after its operands, from left to right."""
    done: dict[Expression, None] = {}
    stack = [(result, False) for result in reversed(results)]
    while stack:
        node, ready = stack.pop()
        if ready or not node.operands:
            done[node] = None
        elif node not in done:
            stack += (node, True), (node.operands[-1], False), (node.operands[0], False)
    return list(done)


def value_after(nodes: list[Expression], steps: Mapping[_Node, float]) -> float:
    """That of the last of these walked nodes, once some of them have each moved by a step."""
    values: dict[Expression, float] = {node: node.value + step for node, step in steps.items()}
    for node in nodes:
        if node.operands and node.uncertain and node not in steps:
            values[node] = OPERATIONS[node.operation](*[values.get(each, each.value) for each in node.operands])
    return values[nodes[-1]]


def normal(name: str, value: float, u: float, unit: str, dof: float = math.inf) -> Input:
    return Input(name, value, u, unit, "normal", dof)


def rectangular(name: str, half_width: float, unit: str, value: float = 0.0) -> Input:
    return Input(name, value, half_width / DIVISORS["rectangular"], unit, "rectangular")


def u_shaped(name: str, half_width: float, unit: str, value: float = 0.0) -> Input:
    return Input(name, value, half_width / DIVISORS["u-shaped"], unit, "u-shaped")


def type_a(name: str, readings: Sequence[float], unit: str, resolved: bool = False) -> Input:
    """The mean of repeated readings, with u = s/√n. `resolved`: the budget has a line for their resolution."""
    n = len(readings)
    if n == 0:
        raise ModelError(f"{name} has no readings")
    # Counted from the first reading, so that equal readings give exactly that value, and u = 0.
    mean = readings[0] + math.fsum([x - readings[0] for x in readings]) / n
    found = doubt(readings)
    independent = found.independent if found else n
    if n == 1:
        line = normal(name, mean, 0.0, unit)
    else:
        u = math.hypot(*[x - mean for x in readings]) / math.sqrt(independent * (n - 1))
        line = normal(name, mean, u, unit, min(n - 1, max(4, independent - 1)))
    if found:
        line.warnings = (joined(": ", (name, found.warning)),)
    elif not (line.u or resolved):
        text = Phrase(
            "{}: all readings are identical, so the resolution hides their scatter. The budget needs a line for it.",
            name,
        )
        line.warnings = (text,)
    return line


def correlate(pairs: Iterable[tuple[Input, Input, float]]) -> None:
    """State correlation coefficients. Give a set at once: a part of a possible set may be impossible alone."""
    import numpy as np

    stated: dict[Input, dict[Input, float]] = {}
    for a, b, r in pairs:
        if a is b:
            raise ValueError(f"{a.name} is correlated with itself; name two different inputs")
        if not -1 <= r <= 1:
            raise ValueError(f"the correlation of {a.name} and {b.name} is {r:g}; it must lie between -1 and 1")
        if b in stated.get(a, a.correlated):
            raise ValueError(f"the correlation of {a.name} and {b.name} is given twice; keep one")
        stated.setdefault(a, dict(a.correlated))[b] = stated.setdefault(b, dict(b.correlated))[a] = r
    members = list(stated)
    for member in members:  # grows by those that were correlated with them earlier
        members += [other for other in member.correlated if other not in members]
    matrix = [[stated.get(a, a.correlated).get(b, float(a is b)) for b in members] for a in members]
    if members and np.linalg.eigvalsh(matrix)[0] < -1e-9:
        raise ValueError(
            f"the correlations of {', '.join(member.name for member in members)} cannot all hold at once "
            "(their matrix is not positive semi-definite); check their signs, and that no pair is left out"
        )
    for member, partners in stated.items():
        member.correlated = partners


def correlated_groups(inputs: Iterable[Input]) -> list[list[Input]]:
    """The sets of two or more of these inputs that stated correlations tie together."""
    left = dict.fromkeys(x for x in inputs if x.correlated and x.uncertain)
    groups = []
    while left:
        group = [left.popitem()[0]]
        for member in group:
            for other, r in member.correlated.items():
                if r and other in left:
                    del left[other]
                    group.append(other)
        groups.append(group)
    return [group for group in groups if len(group) > 1]

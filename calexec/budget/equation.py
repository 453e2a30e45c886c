"""A model equation from a file: parsed as arithmetic, checked for dimensions, and never executed."""

import math
import re
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from typing import NoReturn, TypeVar

from calexec.budget.dimension import PLAIN, Dimension, dimension, product, symbol
from calexec.budget.expression import FUNCTIONS, OPERATIONS, Expression, apply, constant
from calexec.errors import ModelError

MAX_LENGTH = 4000
MAX_DEPTH = 50

_SIGNS = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/", "^": "**", "²": "**2", "³": "**3"})
_NUMBER = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_NAME = re.compile(r"[^\W\d]\w*")
_TOKEN = re.compile(rf"{_NUMBER.pattern}|{_NAME.pattern}|\*\*|\S")

T = TypeVar("T")
# In postfix order: a number, a name, or an operation with its count of operands.
Item = float | str | tuple[str, int]
# A dimension, and the value where no input has a part in it.
Sized = tuple[Dimension, float | None]


class EquationError(ModelError):
    """Says what is wrong with an equation, and the cure."""


class Equation:
    def __init__(self, text: str) -> None:
        if len(text) > MAX_LENGTH:
            raise EquationError(f"the equation has {len(text)} characters; keep it within {MAX_LENGTH}")
        self.text = text
        self._items = _Parser(text).items
        self.names = tuple(dict.fromkeys(item for item in self._items if isinstance(item, str)))

    @property
    def in_postfix(self) -> list[Item]:
        return list(self._items)

    def evaluate(self, inputs: Mapping[str, Expression]) -> Expression:
        return self._fold(inputs, constant, _compute)

    def unit(self, units: Mapping[str, str]) -> str:
        """The coherent SI unit of the result, "1" for a plain number, from the units of the inputs."""
        known: dict[str, Sized] = dict.fromkeys(units, (PLAIN, None))
        try:
            known |= {name: (dimension(units[name]), None) for name in self.names if name in units}
        except ValueError as error:
            raise EquationError(str(error)) from None
        return symbol(self._fold(known, lambda number: (PLAIN, number), _combine)[0])

    def _fold(self, named: Mapping[str, T], number: Callable[[float], T], operate: Callable[[str, list[T]], T]) -> T:
        stack: list[T] = []
        for item in self._items:
            if isinstance(item, tuple):
                operation, count = item
                stack[-count:] = [operate(operation, stack[-count:])]
            elif isinstance(item, float):
                stack.append(number(item))
            elif item in named:
                stack.append(named[item])
            else:
                raise EquationError(f"the equation's '{item}' is not an input; {_suggest(item, list(named))}")
        return stack[0]


class _Parser:
    """Recursive descent, with the usual precedence: -x^2 is -(x^2), and a^b^c is a^(b^c)."""

    def __init__(self, text: str) -> None:
        self.tokens = [match[0] for match in _TOKEN.finditer(text.translate(_SIGNS))]
        self.place = 0
        self.items: list[Item] = []
        self._sum(0)
        if self.place < len(self.tokens):
            self._expected("an operator such as * or +")

    def _take(self, *wanted: str) -> str:
        if self.place < len(self.tokens) and self.tokens[self.place] in wanted:
            self.place += 1
            return self.tokens[self.place - 1]
        return ""

    def _sum(self, depth: int) -> None:
        self._product(depth)
        while sign := self._take("+", "-"):
            self._product(depth)
            self.items.append((sign, 2))

    def _product(self, depth: int) -> None:
        self._factor(depth)
        while sign := self._take("*", "/"):
            self._factor(depth)
            self.items.append((sign, 2))

    def _factor(self, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise EquationError(f"the equation is nested more than {MAX_DEPTH} deep; simplify it")
        if sign := self._take("+", "-"):
            self._factor(depth + 1)
            if sign == "-":
                self.items.append(("neg", 1))
            return
        self._atom(depth)
        if self._take("**"):
            self._factor(depth + 1)
            self.items.append(("**", 2))

    def _atom(self, depth: int) -> None:
        token = self.tokens[self.place] if self.place < len(self.tokens) else ""
        if not (token == "(" or _NUMBER.fullmatch(token) or _NAME.fullmatch(token)):
            self._expected("a number, a name or '('")
        self.place += 1
        if _NUMBER.fullmatch(token):
            if math.isinf(float(token)):
                raise EquationError(f"the number {token} is too large; check its exponent")
            self.items.append(float(token))
        elif token in ("pi", "π"):
            self.items.append(math.pi)
        elif token == "(" or self._take("("):
            if token not in ("(", *FUNCTIONS):
                raise EquationError(f"'{token}' is not a function; write * to multiply, or use {', '.join(FUNCTIONS)}")
            self._sum(depth + 1)
            if not self._take(")"):
                self._expected("an operator or ')'")
            if token != "(":
                self.items.append((token, 1))
        else:
            self.items.append(token)

    def _expected(self, wanted: str) -> NoReturn:
        before = " ".join(self.tokens[max(0, self.place - 3) : self.place])
        found = self.tokens[self.place] if self.place < len(self.tokens) else ""
        cure = {",": "; write decimals with a point", "=": "; give only the right-hand side"}.get(found, "")
        where = f"after '{before}'" if before else "at its start"
        raise EquationError(f"the equation needs {wanted} {where}, but {f'has {found!r}' if found else 'ends'}{cure}")


def _suggest(name: str, names: list[str]) -> str:
    folded = {known.casefold(): known for known in names}
    if close := get_close_matches(name.casefold(), folded, n=1):
        return f"did you mean '{folded[close[0]]}'?"
    return f"add it, or use one of {', '.join(names)}" if names else "add it"


def _compute(operation: str, operands: list[Expression]) -> Expression:
    try:
        result = apply(operation, *operands)
        if math.isfinite(result.value):
            return result
        fault = "overflows"
    except ZeroDivisionError:
        fault = "is a division by zero"
    except OverflowError:
        fault = "overflows"
    except ValueError:
        fault = "is outside the domain of real arithmetic"
    first, last = operands[0].value, operands[-1].value
    step = f"{first:g} {operation} {last:g}" if len(operands) == 2 else f"{operation}({first:g})"
    raise EquationError(f"in the equation, {step} {fault}; check the brackets and the inputs' values")


def _combine(operation: str, operands: list[Sized]) -> Sized:
    (left, _), (right, power) = operands[0], operands[-1]
    numbers = [constant(number) for _, number in operands if number is not None]
    if len(numbers) == len(operands):
        return PLAIN, _compute(operation, numbers).value
    if operation in ("+", "-"):
        celsius = OPERATIONS[operation](left[-1], right[-1])
        if left[:-1] != right[:-1]:
            sides = " and ".join("a plain number" if side == PLAIN else symbol(side) for side in (left, right))
            raise EquationError(f"the equation adds or subtracts {sides}; give both terms the same unit")
        if celsius in (0, 1):
            return (*left[:-1], celsius), None
    if left[-1] or right[-1]:
        raise EquationError("a temperature in °C can only be shifted, or taken from another; write differences in K")
    if operation in ("*", "/"):
        return product(left, right, 1 if operation == "*" else -1), None
    if operation in ("neg", "abs"):
        return left, None
    if operation != "sqrt" and right != PLAIN:
        what = "an exponent" if operation == "**" else f"the argument of {operation}"
        raise EquationError(f"{what} must be a plain number, but is in {symbol(right)}; divide it by a reference")
    if left == PLAIN:
        return PLAIN, None
    if (power := 0.5 if operation == "sqrt" else power) is None:
        raise EquationError(f"the power of a quantity in {symbol(left)} must be written as a number")
    return product(PLAIN, left, power), None

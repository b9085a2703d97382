"""Work out typed arithmetic, in floats. The text is parsed and never run."""

import math
import re
from typing import NamedTuple

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?"
SYMBOL = "§"  # stands for what the answer is a multiple of, such as μ or z₁
_FUNCTIONS = {"sqrt": math.sqrt, "exp": math.exp, "ln": math.log}
_LARGEST_POWER, _LARGEST_EXPONENT = 1e100, 1e6


class Quantity(NamedTuple):
    value: float
    degree: float = 0  # the power of the symbol: 1 in 2μ/3, and -1 in 2/(3μ)


def evaluate(text: str) -> Quantity:
    """Raise OverflowError if a number is huge, and ValueError for any other fault."""
    parser = _Parser(re.findall(rf"{NUMBER}|sqrt|exp|ln|[^ ]", text))
    quantity = parser.sum()
    if parser.tokens:
        raise ValueError("something is left over")
    return quantity


class _Parser:
    def __init__(self, tokens: list[str]) -> None:
        self.tokens = tokens

    def take(self, *wanted: str) -> str | None:
        return self.tokens.pop(0) if self.is_next(*wanted) else None

    def is_next(self, *wanted: str) -> bool:
        return bool(self.tokens) and self.tokens[0] in wanted

    def sum(self) -> Quantity:
        value, degree = self.product()
        while sign := self.take("+", "-"):
            term = self.product()
            if term.degree != degree:
                raise ValueError("unlike terms")
            value = _finite(value + term.value if sign == "+" else value - term.value)
        return Quantity(value, degree)

    def product(self) -> Quantity:
        value, degree = self.signed()
        while True:
            if self.take("/"):
                factor = self.signed()
                if not factor.value:
                    raise ValueError("division by zero")
                value, degree = _finite(value / factor.value), degree - factor.degree
            elif self.take("*") or self.is_next("(", "e", SYMBOL, *_FUNCTIONS):
                factor = self.signed()
                value, degree = _finite(value * factor.value), degree + factor.degree
            else:
                return Quantity(value, degree)

    def signed(self) -> Quantity:
        sign = -1 if self.take("+", "-") == "-" else 1
        value, degree = self.power()
        return Quantity(sign * value, degree)

    def power(self) -> Quantity:
        value, degree = self.atom()
        if self.take("%"):
            value /= 100
        if not self.take("^"):
            return Quantity(value, degree)
        exponent = _plain(self.signed())
        if abs(exponent) > _LARGEST_EXPONENT:
            raise OverflowError
        if abs(value := math.pow(value, exponent)) > _LARGEST_POWER:
            raise OverflowError
        return Quantity(value, degree * exponent)

    def atom(self) -> Quantity:
        if self.take("("):
            inside = self.sum()
            if not self.take(")"):
                raise ValueError("a bracket is left open")
            return inside
        if name := self.take(*_FUNCTIONS):
            return Quantity(_FUNCTIONS[name](_plain(self.atom())))
        if self.take("e"):
            return Quantity(math.e)
        if self.take(SYMBOL):
            return Quantity(1.0, 1)
        if not self.tokens or not re.fullmatch(NUMBER, self.tokens[0]):
            raise ValueError("a number is missing")
        return Quantity(_finite(float(self.tokens.pop(0))))


def _plain(quantity: Quantity) -> float:
    if quantity.degree:
        raise ValueError("the symbol cannot stand here")
    return quantity.value


def _finite(value: float) -> float:
    if math.isinf(value):
        raise OverflowError
    return value

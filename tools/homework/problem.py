"""A problem with its worked answer, and what the kinds of problem share.

All text is in the markup of `homework.typeset`. The tests read the numbers from the
statement and evaluate every equation of the key on the full chain, so write each
result as an equation.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import gcd, lcm


@dataclass(frozen=True)
class Step:
    """One or more lines of the key, and the marks that they earn."""

    marks: int
    text: str


@dataclass(frozen=True)
class Part:
    question: str
    steps: Sequence[Step]
    given: str = ""  # results that the sheet supplies, to even out the work

    @property
    def marks(self) -> int:
        return sum(step.marks for step in self.steps)


@dataclass(frozen=True)
class Problem:
    statement: str
    parts: Sequence[Part]
    outcome: object  # the main answer, which no two problems of a pool may share

    @property
    def marks(self) -> int:
        return sum(part.marks for part in self.parts)

    @property
    def working(self) -> str:
        """The key, less the exact forms of answers that are asked as decimals."""
        key = "\n".join(step.text for part in self.parts for step in part.steps)
        return re.sub(r"= [\d/]+ ≈ !", "≈ !", key)

    @property
    def effort(self) -> int:
        """The number of digits in the working."""
        return len(re.findall(r"\d", self.working))

    @property
    def largest_number(self) -> int:
        """The largest numerator or denominator that a student must handle."""
        exact = re.sub(r"`\d+`|\d+\.\d+", "", self.statement + self.working)
        return max(map(int, re.findall(r"\d+", exact)))


@dataclass(frozen=True)
class Model:
    """A warehouse, with the closed forms of Chapter 3 in exact fractions."""

    r: int
    q: int
    lam: int
    mu: int

    def __str__(self) -> str:
        return f"$r = {self.r}$, $q = {self.q}$, $λ = {self.lam}$ and $μ = {self.mu}$"

    @property
    def m(self) -> int:
        return self.r + self.q

    @property
    def rho(self) -> Fraction:
        return Fraction(self.mu, self.lam + self.mu)

    @property
    def delta(self) -> Fraction:
        return Fraction(self.mu, self.lam) * self.rho**self.r

    @property
    def stock_ratios(self) -> list[Fraction]:
        """P(n) / P(q), for n from 0 to m."""
        bottom = [self.rho**power for power in range(self.r, 0, -1)]
        middle = [Fraction(1)] * (self.q - self.r)
        return [self.delta, *bottom, *middle, *(1 - ratio for ratio in bottom)]

    @property
    def stock(self) -> list[Fraction]:
        return [ratio / (self.q + self.delta) for ratio in self.stock_ratios]

    def rate_out(self, stock: int) -> int:
        return self.mu * (stock > 0) + self.lam * (stock <= self.r)

    def deliver(self, rack: str) -> str:
        return rack.replace("0", "1", self.q)


def models(racks: Iterable[tuple[int, int]], top_rate: int = 9) -> list[Model]:
    """Give each (r, q) every pair of unequal rates within a factor of six.

    The rates are in lowest terms, so that no model is another with a faster clock.
    """
    rates = range(1, top_rate + 1)
    return [
        Model(r, q, lam, mu)
        for (r, q), lam, mu in product(racks, rates, rates)
        if lam != mu and gcd(lam, mu) == 1 and max(lam, mu) <= 6 * min(lam, mu)
        if (r, q, lam, mu) != (2, 3, 1, 2)  # the book's "slower supplier"
    ]


def rack_with(slots: int, full: Iterable[int]) -> str:
    chosen = set(full)
    return "".join("01"[slot in chosen] for slot in range(1, slots + 1))


def times(factor: Fraction | int, term: object) -> str:
    return f"{term}" if factor == 1 else f"{factor}*{term}"


def combination(terms: Iterable[tuple[Fraction | int, object]]) -> str:
    """Write a sum of (factor, term) pairs, without those whose factor is zero."""
    return " + ".join(times(factor, term) for factor, term in terms if factor)


def listed(values: Iterable[object]) -> str:
    return f"({', '.join(map(str, values))})"


def in_words(items: Sequence[str]) -> str:
    """Join items as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def over_one_denominator(values: Sequence[Fraction]) -> str:
    denominator = lcm(*(value.denominator for value in values))
    return f"{listed(value * denominator for value in values)}/{denominator}"


def decimal(value: Fraction, places: int = 3) -> str:
    """Round a positive number exactly, with halves going up."""
    whole, rest = divmod(int(value * 10**places + Fraction(1, 2)), 10**places)
    return f"{whole}.{rest:0{places}}"


def to_places(value: Fraction, places: int = 3) -> str:
    """End an equation whose answer is asked as a decimal."""
    return f"{value} ≈ !{decimal(value, places)}"

"""The sweep of Section 4.2 in exact fractions, read off the chain of a cut."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from asrs import aggregation2
from asrs._model import Warehouse, chain_rates
from asrs.plots._pictures import sweep_order

State = tuple[int, int]
Fractions = NDArray[Any]


class Inflow(NamedTuple):
    """An arrow into a state. The factor is its rate over that state's rate out."""

    source: State
    is_delivery: bool
    rate: float
    factor: Fraction


class ExactSweep:
    """Every state's coefficients, in the order found, and the solution. cut >= q."""

    def __init__(self, warehouse: Warehouse, cut: int) -> None:
        q, height = warehouse.order_quantity, warehouse.slots - cut + 1
        self.inflows = _inflows(warehouse, cut)
        self.line = [(q, g) for g in range(height)]
        unit = np.eye(height, dtype=object) * Fraction(1)
        self.coefficients = dict(zip(self.line, unit, strict=True))
        for state in sweep_order(q, cut, height):
            self.coefficients[state] = self.balance(state)
        self.total = np.sum([*self.coefficients.values()], axis=0)
        # The normalisation takes the place of one balance equation.
        rows = np.array([self.balance(state) for state in self.line]) - unit
        rows[-1] = self.total
        self.z = _solve(np.column_stack([rows, unit[-1]]))
        self.probability = {state: c @ self.z for state, c in self.coefficients.items()}
        self.mean = Fraction(sum(f * p for (f, _), p in self.probability.items()))

    def balance(self, state: State) -> Fractions:
        terms = [a.factor * self.coefficients[a.source] for a in self.inflows[state]]
        return np.asarray(np.sum(terms, axis=0))


def _inflows(warehouse: Warehouse, cut: int) -> dict[State, list[Inflow]]:
    """Return the arrows into each state: from the right, from above, by delivery."""
    delivery_rate, demand_rate = chain_rates(warehouse)
    chain = aggregation2.chain(warehouse, cut)
    ratio = _fraction(delivery_rate / demand_rate)
    arrows, out = [], dict.fromkeys(chain.states, Fraction(0))
    for (a, b), rate in sorted(chain.generator.todok().items(), reverse=True):
        source, target = chain.states[a], chain.states[b]
        if rate > 0:
            is_delivery = sum(target) > sum(source)
            exact = ratio if is_delivery else _fraction(rate / demand_rate)
            arrows.append((source, target, is_delivery, rate, exact))
            out[source] += exact
    inflows: dict[State, list[Inflow]] = {state: [] for state in chain.states}
    for source, target, is_delivery, rate, exact in arrows:
        inflows[target].append(Inflow(source, is_delivery, rate, exact / out[target]))
    return inflows


def _fraction(value: float) -> Fraction:
    simple = Fraction(value).limit_denominator(10**6)
    return simple if math.isclose(simple, value, rel_tol=1e-14) else Fraction(value)


def _solve(rows: Fractions) -> Fractions:
    """Eliminate, in an augmented matrix. A chain's equations need no pivoting."""
    for k in range(len(rows)):
        pivot = rows[k] / rows[k, k]
        rows -= np.outer(rows[:, k], pivot)
        rows[k] = pivot
    return rows[:, -1]

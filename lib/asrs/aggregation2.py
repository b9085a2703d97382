"""Aggregation II, on (F_i, G_i): the paper's Section 4.1, with (4.6) and (4.7)."""

from collections.abc import Callable
from itertools import product

import numpy as np

from asrs import aggregation1
from asrs._model import (
    FOR_LARGER,
    OVERLAP,
    Solution,
    Warehouse,
    chain_rates,
    open_orders,
)
from asrs._support import Floats, Ints, checks, heavy_work, tracked
from asrs.markov import Chain, _stationary
from asrs.markov._chain import generator_from_moves

__all__ = ["chain", "joint"]

_MAX_STATES = 60_000


def chain(warehouse: Warehouse, cut: int) -> Chain:
    """Return the chain of (4.5) for a cut after slot i = ``cut``, 1 <= i <= m.

    A state (f, g) counts the full slots up to the cut and beyond it. With
    overlapping orders the delivery rate is λ for each order that is open.
    """
    chain_rates(warehouse, OVERLAP)
    cut = checks.count("cut", cut, least=1, most=warehouse.slots)
    check(warehouse, cut)
    shape = (cut + 1, warehouse.slots - cut + 1)
    size = shape[0] * shape[1]
    f, g = np.indices(shape).reshape(2, size)
    new_f, new_g, rates = moves(warehouse, f, g, open_before_cut=cut - f)
    event, source = rates.nonzero()
    target = new_f[event, source] * shape[1] + new_g[event, source]
    states = list(product(*map(range, shape)))
    return Chain(
        states, generator_from_moves(size, source, target, rates[event, source])
    )


@heavy_work()
def joint(warehouse: Warehouse, cut: int) -> Floats:
    """Return P'_i(f, g) as an array indexed [f, g], solving (4.5) by sparse LU.

    Examples
    --------
    >>> w = Warehouse(reorder_point=2, order_quantity=3, delivery_rate=1)
    >>> print(round(13 * joint(w, cut=4)[4, 1], 6))
    2.0
    """
    generator = chain(warehouse, cut).generator
    return _stationary.solve(generator, quickest=True).reshape(int(cut) + 1, -1)


def moves(
    item: Warehouse, f: Ints, g: Ints, open_before_cut: Ints
) -> tuple[Ints, Ints, Floats]:
    """Return the new f, the new g and the rate of each event: (4.2)-(4.4).

    The three rows are a retrieval before the cut, one beyond it, and a delivery.
    """
    delivery_rate, demand_rate = chain_rates(item, OVERLAP)
    pallet_rate = demand_rate / np.maximum(f + g, 1)
    orders = open_orders(item, f + g)
    stored_before = np.minimum(item.order_quantity, open_before_cut)
    return (
        np.array([f - 1, f, f + stored_before]),
        np.array([g, g - 1, g + item.order_quantity - stored_before]),
        np.array([f * pallet_rate, g * pallet_rate, orders * delivery_rate]),
    )


def assemble(
    warehouse: Warehouse, at_cut: Callable[[Warehouse, int], Floats], progress: bool
) -> Solution:
    """Combine aggregation I with (4.6) and (4.7), given a solver for (4.5)."""
    q, m = warehouse.order_quantity, warehouse.slots
    full = np.full(m, aggregation1.joint(warehouse, slot=1).sum())
    full[-1] = aggregation1.joint(warehouse, slot=m).sum()
    mean_before_cut = [q * full[0]]
    for cut in tracked(range(q + 1, m), progress, unit="slot"):
        mean_before_cut.append(np.arange(cut + 1) @ at_cut(warehouse, cut).sum(axis=1))
    full[q : m - 1] = np.diff(mean_before_cut)
    return Solution(full)


def check(warehouse: Warehouse, cut: int | None = None) -> None:
    """Refuse a cut with too many states. The largest that `solve` uses is q + 1."""
    cut = cut or warehouse.order_quantity + 1
    who, size = 'method "sparse"', (cut + 1) * (warehouse.slots - cut + 1)
    checks.within_limit(who, "states a slot", size, _MAX_STATES, FOR_LARGER)


def solve(warehouse: Warehouse, progress: bool) -> Solution:
    """Find the inventory distribution, with sparse LU at each cut."""
    return assemble(warehouse, joint, progress)

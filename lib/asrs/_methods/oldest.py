"""Oldest first, by watching the rack at each delivery. It is not from the paper.

Of a delivery's pallets, min(i, q) - Z stand in slots 1..i. From one delivery to the
next, Z' = (j - K - Z)^+, where K pallets leave during the lead time, and j is
(i - q + r)^+ for i <= q and m - i beyond.
"""

import numpy as np
import scipy

from asrs._methods import cycle
from asrs._model import Solution, Warehouse, lead_time_law
from asrs._stock import demand_tail, level_times
from asrs._support import Floats, Ints, tracked

# Rounding error is about 1e-17 r² over the chance of a request in one lead time.
_LEAST_CHANCE = 1e-7


def check(warehouse: Warehouse) -> None:
    """Refuse a warehouse that is too large, or that never forgets how it started."""
    cycle.check(warehouse)
    if warehouse.reorder_point <= 1:  # Z then has one long-run law from any start
        return
    chance = lead_time_law(warehouse).demand_tail(warehouse.demand_rate, 1)[0]
    least = _LEAST_CHANCE * warehouse.reorder_point**2
    if chance < least:
        raise ValueError(
            'with retrieval="oldest" and a lead time at or near zero, the rack barely '
            "forgets the order in which it was first filled, so the answer depends on "
            f"the start. The chance of a request in a lead time is {abs(chance):.2g}, "
            f"and with this reorder_point must be at least {least:.2g}. "
            "asrs.simulate plays one start, with the closest pallet oldest"
        )


def solve(warehouse: Warehouse, progress: bool) -> Solution:
    """Return the inventory distribution and the visit distribution."""
    r, q, m = warehouse.reorder_point, warehouse.order_quantity, warehouse.slots
    tail = demand_tail(warehouse)
    p = -np.diff(tail, prepend=1)  # P(K = k) for k < r, all that Z' > 0 needs
    x = np.arange(r)
    partial_mean = (x * p).cumsum()  # E[K; K <= x]

    mean, square, with_k = np.zeros((3, r + 1))  # E[Z], E[Z²] and E[Z K], for each j
    cdfs = {parity: _nested_cdfs(p, r - parity) for parity in (0, 1)}
    for j in tracked(range(1, r + 1), progress, unit="slot"):
        cdf = cdfs[(r - j) % 2][:j, j - 1][np.argsort(_inside_out(j))]
        mean[j], square[j] = (1 - cdf).sum(), (2 * x[:j] + 1) @ (1 - cdf)
        with_k[j] = cdf @ partial_mean[j - 1 :: -1]

    # The t-th pallet of a delivery stays r - K + t gaps between requests. Take that
    # for slot t <= q, and correct by what Z takes from slots 1..i together.
    i = np.arange(m + 1)
    chain, most = np.maximum(r - abs(i - q), 0), np.minimum(i, q)  # chain is j
    missing = (r + most + 0.5) * mean[chain] - (with_k + square / 2)[chain]
    is_near = i[1:] <= q
    pallet_time = is_near * (r - tail.sum() + i[1:]) - np.diff(missing)
    inventory = pallet_time / level_times(warehouse, tail).sum()
    visits = (is_near - np.diff(mean[chain])) / q
    return Solution(inventory.clip(0, 1), visits.clip(0, 1))


def _nested_cdfs(p: Floats, size: int) -> Floats:
    """Return P(Z <= x) in column j - 1, for j = size, size - 2, ..., inside out.

    The equations are Φ(x) + Σ_y p[j - 1 - x - y] Φ(y) = 1. Their matrix is positive
    definite, and is the middle of the one for j + 2, so one factorisation solves all.
    """
    if size < 1:
        return np.zeros((0, 0))
    order = _inside_out(size)
    p = np.where(p < 1e-100, 0, p)  # subnormal products are slow
    hankel = scipy.linalg.hankel(p[size - 1 :: -1])[np.ix_(order, order)]
    factor = scipy.linalg.cholesky(np.eye(size) + hankel, lower=True)
    halfway = scipy.linalg.solve_triangular(factor, np.ones(size), lower=True)
    sides = np.triu(np.tile(halfway[:, None], size))
    return np.asarray(scipy.linalg.solve_triangular(factor.T, sides), dtype=float)


def _inside_out(size: int) -> Ints:
    """Return 0, ..., size - 1, ordered by distance from the middle."""
    return np.argsort(abs(2 * np.arange(size) - (size - 1)), kind="stable")

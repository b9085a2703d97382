"""The full chain on all 2^m racks: the paper's Section 2.3.

It is built from the rules of the warehouse alone and shares no formula with the
other methods, so it can judge them.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np
import scipy

from asrs._model import FOR_LARGER, OVERLAP, Solution, Warehouse, chain_rates
from asrs._support import checks, tracked
from asrs.markov import Chain

__all__ = ["chain"]

_MAX_SLOTS = 16


def chain(warehouse: Warehouse) -> Chain:
    """Return the chain of (2.2), whose states are the tuples (x_1, ..., x_m).

    Examples
    --------
    >>> w = Warehouse(reorder_point=2, order_quantity=3, delivery_rate=1)
    >>> chain(w).generator.shape
    (32, 32)
    """
    delivery_rate, demand_rate = chain_rates(warehouse, OVERLAP)
    r, q = warehouse.reorder_point, warehouse.order_quantity
    check(warehouse)

    def moves(rack: tuple[int, ...]) -> Iterator[tuple[tuple[int, ...], float]]:
        stock = sum(rack)
        for slot, full in enumerate(rack):
            if full:
                yield (*rack[:slot], 0, *rack[slot + 1 :]), demand_rate / stock
        # Orders keep the stock, with the pallets on order, above the reorder point.
        orders = len(range(stock, r + 1, q))
        if orders:
            open_slots = [slot for slot, full in enumerate(rack) if not full]
            filled = open_slots[q - 1] + 1
            yield (1,) * filled + rack[filled:], orders * delivery_rate

    return Chain.from_rules(product((0, 1), repeat=warehouse.slots), moves)


def check(warehouse: Warehouse) -> None:
    """Refuse a warehouse that is too large for this method."""
    slots = warehouse.slots
    checks.within_limit('method "full"', "slots", slots, _MAX_SLOTS, FOR_LARGER)


def solve(warehouse: Warehouse, progress: bool) -> Solution:
    """Solve (2.2) by Gauss-Seidel sweeps, because sparse LU fills in badly.

    Read as a binary number, a rack falls with a retrieval and rises with a
    delivery. So one sweep follows the rack through one whole order cycle.
    """
    racks = chain(warehouse)
    inflow = racks.generator.T
    deliveries = scipy.sparse.tril(inflow, k=-1, format="csr")
    others = scipy.sparse.triu(-inflow, format="csr")
    # Before 1.17.1, SciPy's triangular solver takes only 32-bit indices.
    others.indices, others.indptr = scipy.sparse.safely_cast_index_arrays(others)
    probability = np.ones(len(racks.states))
    # A pallet survives a cycle less than half the time: 60 sweeps leave under 2^-60.
    for _ in tracked(range(60), progress, unit="sweep"):
        probability = scipy.sparse.linalg.spsolve_triangular(
            others, deliveries @ probability, lower=False
        )
        probability /= probability.sum()
    return Solution(probability @ np.array(racks.states))

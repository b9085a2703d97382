"""Aggregation I, on (X_i, F_m), for slots 1..q and slot m: the paper's Section 3."""

from collections.abc import Iterator

import numpy as np

from asrs._model import FOR_LARGER, Warehouse, chain_rates
from asrs._stock import stock_distribution
from asrs._support import Floats, checks
from asrs.markov import Chain

__all__ = ["chain", "joint"]

_MAX_SLOTS = 100_000


def chain(warehouse: Warehouse, slot: int) -> Chain:
    """Return the chain of (3.3) for a slot in 1..q, or of (3.4) for slot m.

    A state (x, n) says whether the slot is full and what the stock is.
    """
    delivery_rate, demand_rate = chain_rates(warehouse)
    r, q, m = warehouse.reorder_point, warehouse.order_quantity, warehouse.slots
    is_near = _is_near(warehouse, slot)

    def moves(state: tuple[int, int]) -> Iterator[tuple[tuple[int, int], float]]:
        full, stock = state
        if stock > 0:
            yield (0, stock - 1), demand_rate * full / stock
            yield (full, stock - 1), demand_rate * (stock - full) / stock
        if stock <= r:
            reached = is_near or stock == r
            yield (1 if reached else full, stock + q), delivery_rate

    return Chain.from_rules([(x, n + x) for x in (0, 1) for n in range(m)], moves)


def joint(warehouse: Warehouse, slot: int) -> Floats:
    """Return P_i(1, n), that the slot is full and the stock is n, for n = 0..m.

    Slots 1..q use the recursion of the paper's Section 3.2, and slot m the closed
    form (3.6). The sum of the result is Pr(X_i = 1), by (3.5).

    Examples
    --------
    >>> w = Warehouse(reorder_point=2, order_quantity=3, delivery_rate=1)
    >>> print(round(325 * joint(w, slot=5).sum(), 6))
    138.0
    """
    chain_rates(warehouse)
    return _near_slot(warehouse) if _is_near(warehouse, slot) else _last_slot(warehouse)


def _is_near(warehouse: Warehouse, slot: int) -> bool:
    q, m = warehouse.order_quantity, warehouse.slots
    checks.within_limit("aggregation I", "slots", m, _MAX_SLOTS, FOR_LARGER)
    slot = checks.count("slot", slot, least=1, most=m)
    if q < slot < m:
        raise ValueError(
            f"slot must be in 1..{q} or be {m} for aggregation I, not {slot}; "
            "the slots between need aggregation II"
        )
    return slot <= q


def _near_slot(warehouse: Warehouse) -> Floats:
    delivery_rate, demand_rate = chain_rates(warehouse)
    r, q, m = warehouse.reorder_point, warehouse.order_quantity, warehouse.slots
    stock = stock_distribution(warehouse)
    full = np.zeros(m + 2)
    for n in range(m, 0, -1):
        inflow = demand_rate * n / (n + 1) * full[n + 1]
        if n >= q:
            inflow += delivery_rate * stock[n - q]
        full[n] = inflow / (demand_rate + delivery_rate * (n <= r))
    return full[:-1]


def _last_slot(warehouse: Warehouse) -> Floats:
    delivery_rate, demand_rate = chain_rates(warehouse)
    r, q, m = warehouse.reorder_point, warehouse.order_quantity, warehouse.slots
    j = np.arange(r + 1)
    decay = (demand_rate / (delivery_rate + demand_rate)) ** (r - j + 1)
    bracket = 1 - delivery_rate / demand_rate * np.cumsum(j / (q + j) * decay)[:-1]
    shape = np.arange(m + 1) * np.concatenate([decay, np.ones(q - r), bracket])
    return np.asarray(shape * stock_distribution(warehouse)[m] / shape[m])

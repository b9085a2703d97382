"""The stock level: the paper's Section 2.2, and its extension to any lead time."""

import numpy as np

from asrs._lead_time.laws import Exponential
from asrs._model import (
    ANY_LEAD_TIME,
    OLDEST,
    OVERLAP,
    Warehouse,
    check_rules,
    checked_warehouse,
    lead_time_law,
    open_orders,
    overlaps,
)
from asrs._support import Floats, checks, heavy_work

_MAX_REORDER_POINT = 20_000


@heavy_work()
def stock_distribution(warehouse: Warehouse) -> Floats:
    """Return P(0), ..., P(m), the share of time spent at each stock level.

    With an exponential lead time this is the paper's (2.1). P(0) is also the
    share of requests that are lost. The retrieval rule makes no difference.
    Overlapping orders need an exponential lead time, unless q = 1.

    Examples
    --------
    >>> w = Warehouse(reorder_point=2, order_quantity=3, delivery_rate=1)
    >>> (13 * stock_distribution(w)).round(6).tolist()
    [1.0, 1.0, 2.0, 4.0, 3.0, 2.0]
    """
    if overlaps(checked_warehouse(warehouse)):
        times = _overlapping_levels(warehouse)
    else:
        times = level_times(warehouse, demand_tail(warehouse))
    return times / float(times.sum())


def _overlapping_levels(warehouse: Warehouse) -> Floats:
    """Return a multiple of P: the stock falls past each level as often as it rises."""
    q, m = warehouse.order_quantity, warehouse.slots
    if q > 1:  # with q = 1 only the mean lead time matters: Erlang's formula
        check_rules(warehouse, OLDEST, OVERLAP)
    _check_reorder_point(OVERLAP, warehouse)
    lead_demand = warehouse.demand_rate * lead_time_law(warehouse).mean
    rising = open_orders(warehouse, np.arange(m + 1)) / max(lead_demand, 1e-50)
    times: Floats = np.eye(1, m + 1)[0]
    for n in range(1, m + 1):
        below = slice(max(n - q, 0), n)
        times[n] = rising[below] @ times[below]
        if times[n] > 1e200:
            times /= times[n]
    return times


def _check_reorder_point(who: str, warehouse: Warehouse) -> None:
    r, instead = warehouse.reorder_point, "use asrs.simulate"
    checks.within_limit(who, "as reorder_point", r, _MAX_REORDER_POINT, instead)


def demand_tail(warehouse: Warehouse) -> Floats:
    """Return P(N > k) for k < r, where N counts the requests in one lead time."""
    r, law = warehouse.reorder_point, lead_time_law(warehouse)
    if r == 0:
        return np.zeros(0)
    if not isinstance(law, Exponential):
        _check_reorder_point(ANY_LEAD_TIME, warehouse)
    tail = law.demand_tail(warehouse.demand_rate, r)
    return np.minimum.accumulate(np.clip(tail, 0, 1))


def level_times(warehouse: Warehouse, tail: Floats) -> Floats:
    """Return μ times the mean time that one order cycle spends at each stock level.

    For an exponential lead time these are the ratios P(i)/P(q) of (2.1).
    """
    r, q = warehouse.reorder_point, warehouse.order_quantity
    law = lead_time_law(warehouse)
    lead_demand = warehouse.demand_rate * law.mean
    if isinstance(law, Exponential):  # no subtraction, so a tiny P(0) keeps its digits
        lost = lead_demand * (tail[-1] if r else 1)
    else:
        lost = lead_demand - tail.sum()
        if lost < -1e-8 * q:
            raise ValueError(
                f"SciPy's mean of lead_time, {law.mean:g}, is too low to be right; "
                "pass a sample of it as observed times"
            )
        lost = max(lost, 0.0)
    return np.concatenate([[lost], tail[::-1], np.ones(q - r), 1 - tail[::-1]])


def throughput(warehouse: Warehouse) -> float:
    """Return the pallets retrieved, and so also stored, in a unit of time."""
    return warehouse.demand_rate * float(stock_distribution(warehouse)[1:].sum())

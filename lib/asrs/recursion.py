"""The paper's O(m^3) solution of (4.5) for one slot: its Section 4.2."""

import numpy as np

from asrs import aggregation2
from asrs._model import FOR_LARGER, Solution, Warehouse, chain_rates
from asrs._support import Floats, checks, heavy_work

__all__ = ["coefficients", "joint"]

_MAX_SLOTS = 5_000
_MAX_COEFFICIENTS = 150_000_000


@heavy_work()
def coefficients(warehouse: Warehouse, cut: int) -> Floats:
    """Return the C of (4.8), indexed [f, g, k], by (4.9) and (4.10). q < cut < m.

    Examples
    --------
    >>> w = Warehouse(reorder_point=2, order_quantity=3, delivery_rate=1)
    >>> coefficients(w, cut=4)[2, 1].tolist()
    [0.0, 0.75]
    """
    return _by_position(_sweep(warehouse, cut))


@heavy_work()
def joint(warehouse: Warehouse, cut: int) -> Floats:
    """Return P'_i(f, g), indexed [f, g], by (4.11) and (4.8). q < cut < m."""
    by_stock = _sweep(warehouse, cut)
    delivery_rate, demand_rate = chain_rates(warehouse)
    q, g = warehouse.order_quantity, np.arange(by_stock.shape[2])
    inflow = (
        ((q + 1) / (q + g + 1))[:, None] * by_stock[q + g + 1, g]
        + ((g + 1) / (q + g + 1))[:, None] * by_stock[q + g + 1, g + 1]
        + delivery_rate / demand_rate * by_stock[g, g]
    )
    # One balance equation is redundant. Scaling at the end gives the normalisation.
    system = np.eye(g.size) - inflow
    system[0] = 1
    line = np.linalg.solve(system, np.eye(g.size)[0])
    probability = _by_position(by_stock @ np.maximum(line, 0))
    return probability / float(probability.sum())


def _sweep(warehouse: Warehouse, cut: int) -> Floats:
    """Return C indexed [f + g, g, k], with a border of zeros for missing states.

    States of one stock level do not depend on each other, so a level is one step.
    """
    delivery_rate, demand_rate = chain_rates(warehouse)
    r, q, m = warehouse.reorder_point, warehouse.order_quantity, warehouse.slots
    cut = checks.count("cut", cut, least=q + 1, most=m - 1)
    check(warehouse, cut)
    width = m - cut + 1
    ratio = delivery_rate / demand_rate
    c = np.zeros((m + 2, width + 1, width))
    g = np.arange(width)
    c[q + g, g, g] = 1  # (4.9)

    stock = np.arange(m + 1)[:, None, None]
    # μ over the rate of leaving: 1 in (4.10.1), and the factors of (4.10.2), (4.10.3).
    holding = 1 / ((stock > 0) + ratio * (stock <= r))
    s = holding * (stock - g[:, None] + 1) / (stock + 1)
    t = holding * (g[:, None] + 1) / (stock + 1)

    def add_retrievals(n: int, low: int, high: int) -> None:
        level = c[n, low:high]
        np.multiply(s[n, low:high], c[n + 1, low:high], out=level)
        level += t[n, low:high] * c[n + 1, low + 1 : high + 1]

    for n in range(q + width - 2, -1, -1):  # f < q: (4.10.1)-(4.10.3)
        add_retrievals(n, max(0, n - q + 1), min(n + 1, width))
    for n in range(m, q, -1):  # f > q
        low, high = max(0, n - cut), min(n - q, width)
        add_retrievals(n, low, high)
        c[n, low:high] += ratio * c[n - q, low:high]  # (4.10.5)
        c[n, low] += ratio * c[n - q, :low].sum(axis=0)  # the rest of (4.10.4)
    return c


def _by_position(by_stock: Floats) -> Floats:
    """Re-index the result of `_sweep` from [f + g, g] to [f, g]."""
    width = by_stock.shape[1] - 1
    f, g = np.indices((by_stock.shape[0] - width, width))
    return np.asarray(by_stock[f + g, g])


def check(warehouse: Warehouse, cut: int | None = None) -> None:
    """Refuse a cut with too many coefficients. The widest is q + 1."""
    who, m = 'method "recursion"', warehouse.slots
    checks.within_limit(who, "slots", m, _MAX_SLOTS, FOR_LARGER)
    size = m * (m + 1 - (cut or warehouse.order_quantity + 1)) ** 2
    checks.within_limit(who, "coefficients (m r²)", size, _MAX_COEFFICIENTS, FOR_LARGER)


def solve(warehouse: Warehouse, progress: bool) -> Solution:
    """Find the inventory distribution by the paper's algorithm, (4.6)-(4.11)."""
    return aggregation2.assemble(warehouse, joint, progress)

"""The order-cycle method, which watches the rack only when an order is placed.

It is not from the paper. The names follow the book's chapter on it: of the last j
slots, g are full at an order; K pallets leave before the delivery; h are then full.
"""

from collections.abc import Iterator

import numpy as np

from asrs._model import Solution, Warehouse
from asrs._stock import demand_tail, level_times
from asrs._support import Floats, Ints, checks, tracked

MAX_REORDER_POINT = 2_000
TRIM_ERROR = 1e-14  # the most that dropping unlikely g can change a probability
_LOG_NEGLIGIBLE = -60  # r² terms of this size are far below TRIM_ERROR


def check(warehouse: Warehouse) -> None:
    """Refuse a warehouse that is too large for this method."""
    r = warehouse.reorder_point
    checks.within_limit(
        'method "cycle"', "as reorder_point", r, MAX_REORDER_POINT, "use asrs.simulate"
    )


def solve(warehouse: Warehouse, progress: bool) -> Solution:
    """Return the inventory distribution and the visit distribution."""
    r, q, m = warehouse.reorder_point, warehouse.order_quantity, warehouse.slots
    tail = demand_tail(warehouse)
    p = -np.diff(tail, prepend=1, append=0)  # P(K = k)
    k = np.arange(r + 1.0)

    # after[j, k] is the mean count in the last j slots after a delivery with K = k.
    after = np.zeros((r + 1, r + 1))
    means = _means_after_delivery(r, q, p)
    for j in tracked(range(r, 0, -1), progress, unit="slot"):
        after[j] = next(means)
    at_order = after @ (p * r / (m - k))

    # A pallet's mean stay in one cycle, in gaps between requests.
    stay_before = tail @ (r - k[:r]) / max(r, 1)
    stay_after = (m - k + r + 1) * (q - k) / (2 * (m - k))
    pallet_time = at_order * stay_before + after @ (p * stay_after)
    stored = after @ p - at_order * (1 - tail.sum() / max(r, 1))

    times = level_times(warehouse, tail)
    length = float(times.sum())
    mean_stock = float(np.arange(m + 1.0) @ times) / length
    inventory = _by_slot(pallet_time / length, mean_stock, q)
    return Solution(inventory, visits=_by_slot(stored / q, 1, q))


def _by_slot(last: Floats, total: float, q: int) -> Floats:
    """Turn sums over the last j = 0..r slots into one value a slot."""
    near = np.full(q, (total - last[-1]) / q)
    values: Floats = np.concatenate([near, np.diff(last)[::-1]])
    return values.clip(0, 1)


def _means_after_delivery(r: int, q: int, p: Floats) -> Iterator[Floats]:
    """Yield E[max(h, j - K) | K] for K = 0..r, for each j from r down to 1."""
    m, k = r + q, np.arange(r + 1)
    choose = _log_choose(k, r)  # [n, x] is log C(n, x)
    spread = _log_choose(m - k, r)  # [x, y] is log C(m - x, y)
    sizes = _likely_sizes(choose, spread)
    plain = _kernels_without_survivors(r, m, p, sizes[r])

    exceeds = np.zeros((r + 1, sizes[r]))  # [K, g]: P(h > j - K)
    excess = np.zeros((r + 1, sizes[r]))  # [K, g]: E[(h - (j - K))^+]
    correction = np.zeros((sizes[r], sizes[r]))  # T_j less its plain rows
    width = 0  # the columns of the correction that are in use
    p = np.where(p < 1e-100, 0, p)  # subnormal products are slow
    yield r - k * 1.0  # with j = r, h never exceeds j - K

    for j in range(r - 1, 0, -1):
        n = sizes[j]
        g = k[:n]
        # P(h = j - K + 1) = C(g, h) C(r - g, r - j - 1) / C(r, K). Keep the K with
        # 0 <= j - K < top: for the rest, not even the largest g leaves h that high.
        highest = choose[n - 1, 1:n] + choose[r - n + 1, r - j - 1]
        likely = highest - choose[r, j - g[:-1]] > _LOG_NEGLIGIBLE
        top = int(np.flatnonzero(likely).max(initial=0)) + 1
        rows, level = slice(j - top + 1, j + 1), slice(top - 1, None, -1)
        exceeds[rows, :n] += _exp(
            choose[:n, top:0:-1].T + choose[r - g, r - j - 1], choose[r, rows]
        )
        excess[rows, :n] += exceeds[rows, :n]
        # V_K[j - K, g'] = C(j - K, g') C(m - j, r - g') / C(m - K, r)
        thinned = _exp(choose[level, :top] + spread[j, r - g[:top]], spread[rows, r])
        thinned *= p[rows, None]
        thinned *= (r - g[:top]) / (m - j)  # the chance that one more pallet survives
        moved = exceeds[rows, :n].T @ thinned
        correction[:n, :top] -= moved
        correction[:n, 1 : top + 1] += moved

        width = min(max(width, top + 1), n)
        at_order = _stationary(plain[j, :n], correction[:n, :width])
        yield np.maximum(j - k, 0) + excess[:, :n] @ at_order


def _log_choose(tops: Ints, most: int) -> Floats:
    """Return log C(n, x) for each n in `tops` and x = 0..most.

    Summing logs of ratios keeps its digits for huge n, which log-factorials do not.
    """
    x = np.arange(1, most + 1)
    with np.errstate(divide="ignore"):
        steps = np.log(np.maximum(tops[:, None] - x + 1, 0) / x)
    table = np.zeros((tops.size, most + 1))
    np.cumsum(steps, axis=1, out=table[:, 1:])
    return table


def _exp(log_numerator: Floats, log_row_total: Floats) -> Floats:
    """Return a table of probabilities, floored at e^-200: subnormals are slow."""
    log_numerator -= log_row_total[:, None]
    np.maximum(log_numerator, -200, out=log_numerator)
    return np.exp(log_numerator, out=log_numerator)


def _likely_sizes(choose: Floats, spread: Floats) -> list[int]:
    """Return, for each j, how many of the values g = 0, 1, ... to keep.

    g is stochastically below its value in a rack filled at random. Dropping a tail
    of ε changes no result by more than 2 r ε.
    """
    r = len(choose) - 1
    uniform = np.exp(choose + spread[:, ::-1] - spread[0, r])
    tails = uniform[:, ::-1].cumsum(axis=1)
    sizes = np.maximum((tails > TRIM_ERROR / (2 * r)).sum(axis=1), 2)
    return [int(size) for size in np.maximum.accumulate(sizes)]


def _kernels_without_survivors(r: int, m: int, p: Floats, size: int) -> Floats:
    """Return, for each j, the law of the next g when h is 0."""
    plain = np.zeros((r + 1, size))
    g = np.arange(size)
    plain[0, 0] = p[0]
    for j in range(r):
        moved = plain[j] * ((r - g) / (m - j))
        plain[j + 1] = plain[j] - moved
        plain[j + 1, 1:] += moved[:-1]
        plain[j + 1, 0] += p[j + 1]
    plain[:, 0] += np.append(p[:0:-1].cumsum()[::-1], 0)  # K > j fills none of them
    return plain


def _stationary(plain: Floats, correction: Floats) -> Floats:
    """Solve π = plain + π correction, where the correction has only its first columns.

    The trimmed moves are left out. They belong at g = 0, which adds to no result.
    """
    width = correction.shape[1]
    system = -correction[:width]
    system.flat[:: width + 1] += 1
    at_order = plain.copy()
    at_order[:width] += np.linalg.solve(system.T, plain @ correction)
    return at_order

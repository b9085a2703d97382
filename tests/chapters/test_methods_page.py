"""The formulas of book/methods.md, copied from it and checked against the solver."""

from itertools import product
from math import comb, exp, factorial

import numpy as np
import pytest
import sympy

import asrs


def by_the_page(r, q, lam, mu):
    """Follow the page from top to bottom, and make its checks on the way."""
    lam, mu = sympy.Rational(lam), sympy.Rational(mu)
    m, rho = r + q, mu / (lam + mu)

    def nu(n):
        return lam if n == 0 else lam + mu if n <= r else mu

    # First, the stock.
    delta = mu / lam * rho**r
    weights = [delta, *(rho ** (r - n + 1) for n in range(1, r + 1)), *[1] * (q - r)]
    weights += [1 - rho ** (m - n + 1) for n in range(q + 1, m + 1)]
    P = {n: weight / (q + delta) for n, weight in enumerate(weights)}

    # The first q slots.
    P1 = {m: P[m]}
    for n in range(m - 1, 0, -1):
        P1[n] = (mu * n / (n + 1) * P1[n + 1] + lam * P.get(n - q, 0)) / nu(n)
    curve = [sum(P1.values())] * q
    if r == 0:
        return curve

    # The last slot.
    def B(n):
        if n <= q + 1:
            return rho ** (r - n + 1) if n <= r else 1
        steps = (j * rho ** (r - j + 1) / (q + j) for j in range(1, n - q))
        return 1 - lam / mu * sum(steps)

    last = P[m] / (m * B(m)) * sum(n * B(n) for n in range(1, m + 1))

    # The slots between.
    def recipe(cut, i, f, g):
        n = f + g
        flow = mu * (f + 1) / (n + 1) * cut.get((f + 1, g), 0)
        flow += mu * (g + 1) / (n + 1) * cut.get((f, g + 1), 0)
        if f == i:
            flow += lam * sum(cut[n - q - j, j] for j in range(g + 1))
        elif f >= q:
            flow += lam * cut[f - q, g]
        return flow / nu(n)

    for i in range(q + 1, m):
        z = sympy.symbols(f"z:{m - i + 1}")
        cut = {(q, g): unknown for g, unknown in enumerate(z)}
        for f in [*range(q - 1, -1, -1), *range(i, q, -1)]:
            for g in range(m - i, -1, -1):
                cut[f, g] = recipe(cut, i, f, g)
        closing = [recipe(cut, i, q, g) - z[g] for g in range(1, len(z))]
        line = sympy.solve([*closing, sum(cut.values()) - 1], z)
        cut = {state: p.subs(line) for state, p in cut.items()}
        for n in P:
            assert sum(p for state, p in cut.items() if sum(state) == n) == P[n]
        curve.append(sum(f * p for (f, _), p in cut.items()) - sum(curve))

    assert sum(curve) + last == sum(n * p for n, p in P.items())
    return [*curve, last]


# No reserve, no cut, one cut, and several cuts with r = q - 1.
@pytest.mark.parametrize(
    ("r", "q", "lam", "mu"), [(0, 3, 1, 4), (1, 2, 5, 2), (2, 4, 2, 3), (4, 5, 1, 3)]
)
def test_the_page_agrees_with_the_full_chain(r, q, lam, mu):
    warehouse = asrs.Warehouse(
        reorder_point=r, order_quantity=q, delivery_rate=lam, demand_rate=mu
    )
    by_hand = [float(p) for p in by_the_page(r, q, lam, mu)]
    full = asrs.inventory_distribution(warehouse, "full")
    assert by_hand == pytest.approx(full, abs=1e-12)


def the_lead_time_and_the_stock(w, times):
    """Return p, δ and P. The lead time is one of `times`, or exponential if none."""
    r, q, m, mu = w.reorder_point, w.order_quantity, w.slots, w.demand_rate
    if times:
        mean = np.mean(times)
        p = [
            np.mean([exp(-mu * L) * (mu * L) ** k / factorial(k) for L in times])
            for k in range(r)
        ]
    else:
        mean, rho = 1 / w.delivery_rate, mu / (w.delivery_rate + mu)
        p = [(1 - rho) * rho**k for k in range(r)]
    p.append(1 - sum(p))
    delta = mu * mean - np.dot(p, range(r + 1))
    weights = [delta, *(sum(p[r - n + 1 :]) for n in range(1, r + 1))]
    weights += [sum(p[: m - n + 1]) for n in range(r + 1, m + 1)]
    return p, delta, np.array(weights) / (q + delta)


def unchanged_by(T):
    assert T.sum(axis=1) == pytest.approx(1)
    equations = np.vstack([T.T - np.eye(len(T)), np.ones(len(T))])
    return np.linalg.lstsq(equations, [0] * len(T) + [1], rcond=None)[0]


def H(n, after, x, y):
    if y > after:
        return 0
    return comb(x, y) * comb(n - x, after - y) / comb(n, after)


def by_the_order_cycle(r, q, p, delta, mean_stock):
    m, counts, trips = r + q, [0], [0]
    for j in range(1, r + 1):
        states, ks = range(j + 1), range(r + 1)
        T = np.zeros((j + 1, j + 1))
        for g, k, h, new in product(states, ks, states, states):
            T[g, new] += p[k] * H(r, r - k, g, h) * H(m - k, r, max(h, j - k), new)
        pi = unchanged_by(T)
        b, a = pi @ states, np.zeros(r + 1)
        for g, k, h in product(states, ks, states):
            a[k] += pi[g] * H(r, r - k, g, h) * max(h, j - k)
        bracket = b * sum(sum(p[r - n + 1 :]) * n / r for n in range(1, r + 1))
        for k in ks:
            bracket += p[k] * a[k] * sum(n / (m - k) for n in range(r + 1, m - k + 1))
        counts.append(bracket / (q + delta))
        trips.append(sum(p[k] * (a[k] - b * (r - k) / r) for k in ks) / q)
    return [
        [*[(total - last[-1]) / q] * q, *np.diff(last)[::-1]]
        for last, total in [(counts, mean_stock), (trips, 1)]
    ]


def by_oldest_first(r, q, p, delta, mean_stock):
    counts, stored = [0], [0]
    for i in range(1, r + q + 1):
        z_max = max(r - abs(i - q), 0)
        cells = product(range(z_max + 1), range(r + 1))
        table = {(z, k): max(z_max - k - z, 0) for z, k in cells}
        T = np.zeros((z_max + 1, z_max + 1))
        for (z, k), new in table.items():
            T[z, new] += p[k]
        pi = unchanged_by(T)
        cases = [(pi[z] * p[k], min(i, q) - new, k) for (z, k), new in table.items()]
        bracket = sum(x * (Y * (r - K) + Y * (Y + 1) / 2) for x, Y, K in cases)
        counts.append(bracket / (q + delta))
        stored.append(sum(x * Y for x, Y, _ in cases))
    assert counts[-1] == pytest.approx(mean_stock)
    return np.diff(counts), np.diff(stored) / q


@pytest.mark.parametrize(("r", "q"), [(0, 3), (1, 2), (2, 5), (4, 5)])
@pytest.mark.parametrize("times", [None, [0.8], [0.2, 0.2, 3]], ids=str)
@pytest.mark.parametrize(
    ("retrieval", "recipe"),
    [("random", by_the_order_cycle), ("oldest", by_oldest_first)],
)
def test_the_later_recipes_agree_with_the_solver(r, q, times, retrieval, recipe):
    supplier = {"lead_time": times} if times else {"delivery_rate": 2}
    w = asrs.Warehouse(
        reorder_point=r,
        order_quantity=q,
        demand_rate=3,
        retrieval=retrieval,
        **supplier,
    )
    p, delta, P = the_lead_time_and_the_stock(w, times)
    curve, visits = recipe(r, q, p, delta, P @ range(r + q + 1))
    assert asrs.stock_distribution(w) == pytest.approx(P, abs=1e-12)
    assert curve == pytest.approx(asrs.inventory_distribution(w), abs=1e-12)
    assert visits == pytest.approx(asrs.visit_distribution(w), abs=1e-12)

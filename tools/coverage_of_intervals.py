"""Measure how often simulated 95% intervals cover the exact value, and when they warn.

The library reference quotes the table that this prints.
"""

import warnings
from typing import Any

import numpy as np
from scipy import stats

import asrs

SEEDS, EVENTS = 40, 50_000
OLDEST: dict[str, Any] = {"retrieval": "oldest"}


def item(r: int, q: int, **rules: Any) -> asrs.Warehouse:
    return asrs.Warehouse(reorder_point=r, order_quantity=q, **rules)


CASES = {
    "The paper's, 2, 3, mean 1": [item(2, 3, delivery_rate=1)],
    "The paper's, 100, 200, mean 100": [item(100, 200, delivery_rate=0.01)],
    "Fixed lead time, 100, 200, 100": [item(100, 200, lead_time=100)],
    "Overlapping orders, 30, 4, mean 25": [
        item(30, 4, delivery_rate=0.04, overlapping_orders=True)
    ],
    "Two items in a zone, 1, 2, means 1 and 5": [
        item(1, 2, delivery_rate=rate) for rate in (1, 0.2)
    ],
    "Oldest first, 100, 200, mean 50": [item(100, 200, delivery_rate=0.02, **OLDEST)],
    "Oldest first, 10, 20, fixed 1": [item(10, 20, lead_time=1, **OLDEST)],
    "Oldest first, 10, 20, fixed 0.1": [item(10, 20, lead_time=0.1, **OLDEST)],
    "Oldest first, 100, 200, fixed 2": [item(100, 200, lead_time=2, **OLDEST)],
    "Lognormal with σ = 1.5, 10, 20, median 3": [
        item(10, 20, lead_time=stats.lognorm(1.5, scale=3))
    ],
    "Lognormal with σ = 2.5, 10, 20, median 1": [
        item(10, 20, lead_time=stats.lognorm(2.5))
    ],
    "Pareto with index 1.5, 5, 10, mean 3": [item(5, 10, lead_time=stats.pareto(1.5))],
    "A delay of 2,000 in 0.1% of orders, 30, 60, else 10": [
        item(30, 60, lead_time=[10] * 999 + [2000])
    ],
}


def row(name: str, items: list[asrs.Warehouse]) -> str:
    exact = asrs.shared_distribution(items).sum(axis=0)
    is_used = exact > 0.001  # a run may never reach the other slots
    covered, warned = np.zeros(SEEDS), np.zeros(SEEDS, dtype=bool)
    for seed in range(SEEDS):
        with warnings.catch_warnings(record=True, action="always") as caught:
            found = asrs.simulate(
                items, events=EVENTS, seed=seed
            ).inventory_distribution()
        covered[seed] = (abs(found.mean - exact) <= found.half_width)[is_used].mean()
        warned[seed] = bool(caught)
    quiet = "" if warned.all() else f"{covered[~warned].mean():.0%}"
    return f"| {name} | {covered.mean():.0%} | {warned.sum()} | {quiet} |"


if __name__ == "__main__":
    for case in CASES.items():
        print(row(*case), flush=True)

"""Claims of the later chapters, each on cases where only the named cause changes."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import asrs


def item(scale):
    """Return Chapter 14's item, with its policy and its demand scaled up together."""
    return asrs.Warehouse(
        reorder_point=5 * scale,
        order_quantity=15 * scale,
        lead_time=3,
        demand_rate=scale,
    )


def test_it_is_small_deliveries_that_keep_the_front_of_a_shared_rack_solid():
    fronts = [
        asrs.simulate([item(scale)] * (20 // scale), events=100_000, seed=1)
        .inventory_distribution()
        .mean[:15]
        .mean()
        for scale in (1, 5, 20)
    ]
    assert (np.diff(fronts) < -0.1).all() and fronts[0] > 0.9


def test_one_large_item_spoils_the_pooling_of_as_many_items_in_as_many_slots():
    def slots_needed(scales):
        total = np.ones(1)
        for scale in scales:
            total = np.convolve(total, asrs.stock_distribution(item(scale)))
        return np.searchsorted(total.cumsum(), 0.999)

    assert slots_needed([81] + [1] * 19) > 1.2 * slots_needed([5] * 20)


def long_run_counts(start, r, q):
    """Count the requests that find each slot full, over two cycles of no lead time."""
    queue, full = list(start), np.zeros(r + q, dtype=int)
    for cycle in range(4):
        queue += [slot for slot in range(r + q) if slot not in queue]
        for _ in range(q):
            full[queue] += cycle >= 2
            queue.pop(0)
    return tuple(full)


@pytest.mark.parametrize("r", range(5))
@pytest.mark.parametrize("spare", [1, 2, 5])
def test_with_no_lead_time_the_start_matters_only_for_two_or_more_in_reserve(r, spare):
    q = r + spare
    answers = {long_run_counts(start, r, q) for start in combinations(range(r + q), r)}
    assert (len(answers) > 1) == (r >= 2)


@pytest.mark.parametrize("r", [50, 100, 150])
def test_the_two_rules_are_closest_with_the_explorers_slowest_supplier(r):
    savings = []
    for rate in 0.005, 0.01, 0.02, 0.1, 1:
        w = asrs.Warehouse(reorder_point=r, order_quantity=200, delivery_rate=rate)
        by_age = asrs.visit_distribution(replace(w, retrieval="oldest"))
        savings.append(np.arange(w.slots) @ (asrs.visit_distribution(w) - by_age))
    assert 0 < savings[0] == min(savings)


@pytest.mark.parametrize("rate", [0.02, 0.1, 1])
def test_the_drop_after_slot_q_comes_from_an_earlier_place_in_the_queue(rate):
    w = asrs.Warehouse(
        reorder_point=100, order_quantity=200, delivery_rate=rate, retrieval="oldest"
    )
    stay = asrs.inventory_distribution(w)[198:201] / asrs.visit_distribution(w)[198:201]
    assert stay[0] < stay[1] and stay[2] < 0.95 * stay[1]

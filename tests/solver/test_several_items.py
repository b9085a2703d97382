from itertools import product

import numpy as np
import pytest
from helpers import assert_close, warehouse
from scipy import stats

import asrs
from asrs.markov import Chain

PAIR = [warehouse(1, 2, 0.5), warehouse(1, 3, 0.3, 2)]


def brute_force(items):
    """Return the inventory and the visits from all (1 + n)^m racks."""

    def moves(rack):
        for name, item in zip("ABC", items, strict=False):
            stock = rack.count(name)
            for i in (i for i, slot in enumerate(rack) if slot == name):
                yield f"{rack[:i]}.{rack[i + 1 :]}", item.demand_rate / stock
            if stock <= item.reorder_point:
                yield rack.replace(".", name, item.order_quantity), item.delivery_rate

    names, slots = "ABC"[: len(items)], sum(item.slots for item in items)
    racks = list(product(f".{names}", repeat=slots))
    pi = Chain.from_rules(map("".join, racks), moves).stationary()
    holds = [np.array(racks) == name for name in names]
    trips = sum(
        item.demand_rate * (pi / np.maximum(held.sum(axis=1), 1)) @ held
        for item, held in zip(items, holds, strict=True)
    )
    return [pi @ held for held in holds], trips / trips.sum()


@pytest.mark.parametrize(
    "items",
    [
        PAIR,
        [warehouse(0, 1, 2), warehouse(1, 2, 0.4, 3), warehouse(0, 2, 1, 0.2)],
        [warehouse(0, 2, 1e-3), warehouse(1, 2, 1e3)],
    ],
)
def test_against_the_full_chain(items):
    inventory, visits = brute_force(items)
    assert_close(asrs.shared_distribution(items), inventory)
    assert_close(asrs.visit_distribution(items), visits)


def test_reference_values():
    expected = [
        [0.3812377779, 0.1635905841, 0.0030151566],
        [0.1378530680, 0.1909679085, 0.0036862685],
    ]
    assert_close(asrs.shared_distribution(PAIR)[:, [0, 2, 6]], expected)


def test_one_item_is_the_papers_model():
    w = warehouse(4, 6, 0.3)
    expected = [asrs.inventory_distribution(w, "full")]
    assert_close(asrs.shared_distribution([w]), expected)
    assert_close(asrs._methods.cuts.solve(w, progress=False)[0], expected)


def test_two_items_of_ten_slots_keep_their_mean_stocks():
    items = [warehouse(3, 7, 0.5), warehouse(4, 6, 0.3, 2)]
    expected = [np.arange(11) @ asrs.stock_distribution(item) for item in items]
    assert_close(asrs.shared_distribution(items).sum(axis=1), expected)


def test_zones_against_simulation():
    items, zones = [*PAIR, warehouse(2, 4, lead_time=stats.gamma(3))], [[2], [1, 0]]
    run = asrs.simulate(items, zones=zones, confidence=0.9999)
    assert run.visit_distribution().covers(asrs.visit_distribution(items, zones=zones))
    for k, row in enumerate(asrs.shared_distribution(items, zones=zones)):
        assert run.inventory_distribution(k).covers(row)
        assert run.stock_distribution(k).covers(asrs.stock_distribution(items[k]))

"""The exact methods against known answers, and against each other."""

import numpy as np
import pytest
from helpers import assert_close, warehouse
from hypothesis import example, given
from hypothesis import strategies as st

import asrs
from asrs._methods import cycle
from asrs.markov import lump

METHODS = ["full", "sparse", "recursion", "cycle"]

# Exact values from the Storm model checker on the 32-state chain.
FIVE_SLOTS = {
    1: [2107 / 3120] * 3 + [2857 / 5200, 138 / 325],
    0.5: [5137 / 9450] * 3 + [18889 / 53550, 729 / 2975],
}
# Slots 1, 201, 250 and 300, and the mean slot visited, from separate programs.
FIGURE_6 = {
    0.1: ([0.65584654, 0.65581626, 0.64795548, 0.08444834], 145.832880),
    0.05: ([0.64052166, 0.63729420, 0.58773520, 0.04369333], 141.664507),
    0.02: ([0.58099065, 0.52096125, 0.39986921, 0.01639421], 131.861218),
    0.01: ([0.47746919, 0.33096132, 0.22376327, 0.00685838], 122.309404),
    0.005: ([0.33516145, 0.15236896, 0.09464887, 0.00244519], 113.843688),
}


@st.composite
def warehouses(draw, most_slots):
    r = draw(st.integers(0, (most_slots - 1) // 2))
    q = draw(st.integers(r + 1, most_slots - r))
    mu = 10 ** draw(st.floats(-3, 3))
    return warehouse(r, q, mu * 10 ** draw(st.floats(-6, 6)), mu)


def assert_methods_agree(w, methods):
    first, *others = (asrs.inventory_distribution(w, method) for method in methods)
    mean_stock = np.arange(w.slots + 1) @ asrs.stock_distribution(w)
    for result in first, *others:
        assert_close(result, first)
        assert result.min() >= 0 and result.max() <= 1
        assert_close(result.sum(), mean_stock)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rate", FIVE_SLOTS)
def test_five_slots(method, rate):
    result = asrs.inventory_distribution(warehouse(2, 3, rate), method)
    assert_close(result, FIVE_SLOTS[rate], 1e-13)


@pytest.mark.parametrize("rate", FIGURE_6)
def test_figure_6(rate):
    w, (slots, mean_visit) = warehouse(100, 200, rate), FIGURE_6[rate]
    assert_close(asrs.inventory_distribution(w)[[0, 200, 249, 299]], slots, 5e-9)
    assert_close(np.arange(1, 301) @ asrs.visit_distribution(w), mean_visit, 5e-7)
    assert_methods_agree(w, ["cycle", "recursion"])


@given(warehouses(most_slots=9))
@example(warehouse(0, 1, 1e-6))
@example(warehouse(0, 6, 1e6))
@example(warehouse(1, 2, 3e6, 3))
@example(warehouse(4, 5, 3e-6, 3))
def test_all_methods_agree(w):
    assert_methods_agree(w, METHODS)


@given(warehouses(most_slots=70))
def test_aggregated_methods_agree(w):
    assert_methods_agree(w, METHODS[1:])


@pytest.mark.parametrize("ratio", [1e-6, 0.01, 1e6])
def test_agreement_at_300_slots(ratio):
    assert_methods_agree(warehouse(100, 200, 7 * ratio, 7), METHODS[1:])
    assert_methods_agree(warehouse(149, 150, ratio), ["cycle", "recursion"])


def test_full_chain_at_its_limit():
    assert_methods_agree(warehouse(7, 9, 0.3), ["full", "cycle"])


@pytest.mark.parametrize("cut", [668, 750, 900, 999])
def test_cycle_agrees_with_the_recursion_at_1000_slots(cut):
    w = warehouse(333, 667, 1 / 333)
    mean_before_cut = np.arange(cut + 1) @ asrs.recursion.joint(w, cut).sum(axis=1)
    assert_close(asrs.inventory_distribution(w)[:cut].sum(), mean_before_cut, 1e-9)


def test_a_huge_order_quantity_keeps_its_accuracy(monkeypatch):
    monkeypatch.setattr(asrs.aggregation1, "_MAX_SLOTS", 2_000_000)
    w = warehouse(100, 1_000_000, 0.01)
    result = asrs.inventory_distribution(w)
    for slot in 1, w.slots:
        assert_close(result[slot - 1], asrs.aggregation1.joint(w, slot).sum())


@pytest.mark.parametrize("bound", [1e-1, 1e-4, 1e-8])
@pytest.mark.parametrize("q", [61, 200])
def test_trimming_stays_within_its_bound(monkeypatch, bound, q):
    w = warehouse(60, q, 0.05)
    exact = asrs.inventory_distribution(w, "recursion")
    monkeypatch.setattr(cycle, "TRIM_ERROR", bound)
    error = abs(asrs.inventory_distribution(w) - exact).max()
    assert error <= bound
    assert bound < 0.1 or error > 1e-10  # the loosest bound really does trim


@given(warehouses(most_slots=8))
def test_stock_and_visits_match_the_full_chain(w):
    chain = asrs.full.chain(w)
    pi, racks = chain.stationary(), np.array(chain.states)
    stock = racks.sum(axis=1)
    assert_close(asrs.stock_distribution(w), np.bincount(stock, pi))
    retrievals = (pi / np.maximum(stock, 1)) @ racks
    assert_close(asrs.visit_distribution(w), retrievals / retrievals.sum())


@given(warehouses(most_slots=7), st.data())
def test_aggregated_chains_are_the_lumped_full_chain(w, data):
    i, full = data.draw(st.integers(1, w.slots)), asrs.full.chain(w)
    by_slot = lump(full, lambda rack: (rack[i - 1], sum(rack)))
    by_cut = lump(full, lambda rack: (sum(rack[:i]), sum(rack[i:])))
    pairs = [(by_cut, asrs.aggregation2.chain(w, i))]
    assert bool(by_slot) == (i <= w.order_quantity or i == w.slots)
    if by_slot:
        pairs.append((by_slot, asrs.aggregation1.chain(w, i)))
        assert_close(asrs.aggregation1.joint(w, i)[1:], by_slot.stationary()[w.slots :])
    for lumped, derived in pairs:
        assert lumped.states == derived.states
        np.testing.assert_allclose(
            lumped.generator.toarray(), derived.generator.toarray()
        )


def test_coefficients_express_every_state_through_the_line():
    w = warehouse(6, 8, 0.3, 2)
    joint = asrs.aggregation2.joint(w, 10)
    assert_close(asrs.recursion.coefficients(w, 10) @ joint[8], joint, 1e-13)

"""Overlapping orders, against the full chain and Erlang's loss formula."""

import numpy as np
import pytest
from helpers import assert_close
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import special, stats

import asrs


def overlapping(r, q, **rest):
    return asrs.Warehouse(
        reorder_point=r, order_quantity=q, overlapping_orders=True, **rest
    )


def erlang_loss(servers, load):
    logs = stats.poisson(load).logpmf(np.arange(servers + 1))
    return np.exp(logs[-1] - special.logsumexp(logs))


def test_five_slots_against_a_separate_program():
    w = overlapping(3, 2, delivery_rate=1)
    assert_close(45 * asrs.stock_distribution(w), [1, 2, 6, 10, 16, 10])
    full = [0.78302469, 0.78302469, 0.73312652, 0.67182221, 0.54011299]
    visits = [0.23169192, 0.23169192, 0.20762290, 0.18492546, 0.14406780]
    assert_close(asrs.inventory_distribution(w), full, 5e-9)
    assert_close(asrs.visit_distribution(w), visits, 5e-9)


@given(st.integers(0, 4), st.integers(1, 3), st.floats(-6, 6))
@example(7, 1, 0)
def test_it_matches_the_full_chain(r, q, log_ratio):
    w = overlapping(r, q, delivery_rate=3 * 10**log_ratio, demand_rate=3)
    chain = asrs.full.chain(w)
    pi, racks = chain.stationary(), np.array(chain.states)
    stock = racks.sum(axis=1)
    retrievals = (pi / np.maximum(stock, 1)) @ racks
    assert_close(asrs.stock_distribution(w), np.bincount(stock, pi))
    assert_close(asrs.inventory_distribution(w), pi @ racks)
    assert_close(asrs.visit_distribution(w), retrievals / retrievals.sum())


@pytest.mark.parametrize("ratio", [1e-6, 0.03, 1, 1e6])
@pytest.mark.parametrize("q", [1, 20])
def test_a_larger_rack_agrees_with_its_stock(q, ratio):
    w = overlapping(60 - q, q, delivery_rate=ratio)
    full, stock = asrs.inventory_distribution(w), asrs.stock_distribution(w)
    assert_close(full.sum(), np.arange(61) @ stock)
    assert (np.diff(full) < 1e-10).all() and np.ptp(full[:q]) < 1e-10


@pytest.mark.parametrize(("m", "load"), [(2, 0.5), (300, 280), (5000, 1), (5000, 9000)])
def test_base_stock_loses_what_erlang_says(m, load):
    lost = asrs.stock_distribution(overlapping(m - 1, 1, delivery_rate=1 / load))[0]
    assert lost == pytest.approx(erlang_loss(m, load), rel=1e-9, abs=1e-300)


@pytest.mark.parametrize("lead_time", [4, [0.1, 7.9], stats.uniform(0, 8)])
def test_simulated_base_stock_loses_the_same_for_any_lead_time(lead_time):
    w = overlapping(4, 1, lead_time=lead_time)
    stock = asrs.simulate(w, events=100_000, confidence=0.999).stock_distribution()
    assert abs(stock.mean[0] - erlang_loss(5, 4)) < stock.half_width[0] < 0.02


@pytest.mark.parametrize("lead_time", [4, [0.1, 7.9], stats.uniform(0, 8)])
def test_base_stock_has_erlangs_distribution_for_any_lead_time(lead_time):
    w = overlapping(4, 1, lead_time=lead_time)
    on_order = stats.poisson(4).pmf(range(6)) / stats.poisson(4).cdf(5)
    assert_close(asrs.stock_distribution(w), on_order[::-1])
    with pytest.raises(ValueError, match="not exponential; use asrs.simulate"):
        asrs.inventory_distribution(w)


def test_base_stock_with_no_lead_time_is_always_full():
    assert_close(
        asrs.stock_distribution(overlapping(9, 1, lead_time=0)), np.eye(11)[-1]
    )


def test_the_option_changes_nothing_while_r_is_below_q():
    w = asrs.Warehouse(reorder_point=2, order_quantity=3, delivery_rate=1)
    for method in None, "cycle", "recursion", "sparse", "full":
        same = asrs.inventory_distribution(overlapping(2, 3, delivery_rate=1), method)
        assert_close(same, asrs.inventory_distribution(w, method), 0)


def test_refusals_name_the_way_on():
    with pytest.raises(ValueError, match="overlapping_orders=True"):
        asrs.Warehouse(reorder_point=3, order_quantity=3, delivery_rate=1)
    with pytest.raises(ValueError, match="500 slots.*simulate"):
        asrs.visit_distribution(overlapping(500, 1, delivery_rate=1))
    with pytest.raises(ValueError, match="20,000.*simulate"):
        asrs.stock_distribution(overlapping(20_001, 1, delivery_rate=1))

"""Oldest first, against a chain that remembers the order of storage."""

import mpmath
import numpy as np
import pytest
from helpers import assert_close
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import stats

import asrs
from asrs.markov import Chain


def oldest(r, q, **rest):
    return asrs.Warehouse(reorder_point=r, order_quantity=q, retrieval="oldest", **rest)


def by_the_rules(r, q, phases, phase_rate, mu):
    """A state is the full slots, oldest first, and the phase of an Erlang lead time."""

    def moves(state):
        queue, phase = state
        if queue:
            yield (queue[1:], phase), mu
        if len(queue) <= r and phase + 1 < phases:
            yield (queue, phase + 1), phase_rate
        elif len(queue) <= r:
            empty = [slot for slot in range(r + q) if slot not in queue]
            yield ((*queue, *empty[:q]), 0), phase_rate

    states = [(tuple(range(r + q)), 0)]
    for state in states:
        states += [target for target, _ in moves(state) if target not in states]
    pi = Chain.from_rules(states, moves).stationary()
    full, taken = np.zeros((2, r + q))
    for (queue, _), share in zip(states, pi, strict=True):
        full[list(queue)] += share
        taken[list(queue[:1])] += share
    return full, taken / taken.sum()


@given(st.integers(0, 3), st.integers(1, 2), st.integers(1, 2), st.floats(-4, 4))
@example(4, 1, 1, 0)
@example(2, 6, 3, 0.5)
def test_it_matches_the_chain_of_the_rules(r, spare, phases, log_rate):
    q, rate, mu = r + spare, 10**log_rate, 1.7
    w = oldest(r, q, lead_time=stats.gamma(phases, scale=1 / rate), demand_rate=mu)
    full, visits = by_the_rules(r, q, phases, rate, mu)
    assert_close(asrs.inventory_distribution(w), full)
    assert_close(asrs.visit_distribution(w), visits)


@pytest.mark.parametrize(
    ("lead_time", "heights", "mean_visit"),
    [
        ({"delivery_rate": 0.1}, [0.45500198, 0.95000018, 0.56265522], 121.771774),
        ({"delivery_rate": 0.005}, [0.06986107, 0.37783349, 0.1746966], 106.665106),
        ({"lead_time": 50}, [0.255, 0.75, 0.53088343], 107.268449),
    ],
)
def test_300_slots_against_a_separate_program(lead_time, heights, mean_visit):
    w = oldest(100, 200, **lead_time)
    assert_close(asrs.inventory_distribution(w)[[0, 99, 200]], heights, 5e-9)
    assert_close(np.arange(1, 301) @ asrs.visit_distribution(w), mean_visit, 5e-7)


def test_the_shortest_lead_time_allowed_keeps_its_accuracy():
    r, q = 30, 31
    with mpmath.workdps(30):
        rho = mpmath.mpf(1.01e-7 * r**2)
        # The stationary distribution of Z' = (r - K - Z)^+, solved directly.
        system = -mpmath.eye(r + 1)
        for w in range(r + 1):
            system[0, w] = 1
            for k in range(r - w):
                system[r - k - w, w] += (1 - rho) * rho**k
        pi = mpmath.lu_solve(system, [1] + [0] * r)
        beyond_q = float(mpmath.fdot(pi, range(r + 1)) / q)
    visits = asrs.visit_distribution(oldest(r, q, delivery_rate=float(1 / rho - 1)))
    assert_close(visits[q:].sum(), beyond_q)


@pytest.mark.parametrize("lead_time", [0, 1e-9, [0, 0], stats.expon(scale=1e-8)])
def test_a_lead_time_near_zero_is_refused_unless_the_rack_empties(lead_time):
    with pytest.raises(ValueError, match="near zero.*depends on the start"):
        asrs.visit_distribution(oldest(2, 3, lead_time=lead_time))
    emptied = asrs.inventory_distribution(oldest(0, 3, lead_time=lead_time))
    assert_close(emptied, [1 / 3, 2 / 3, 1], 1e-7)


def test_a_huge_order_quantity_keeps_the_mean_stock():
    w = oldest(100, 1_000_000, lead_time=[20, 300])
    mean_stock = np.arange(w.slots + 1) @ asrs.stock_distribution(w)
    assert asrs.inventory_distribution(w).sum() == pytest.approx(mean_stock, rel=1e-12)


def test_one_spare_slot_needs_no_lead_time():
    w = oldest(1, 3, lead_time=0)
    run = asrs.simulate(w, events=40_000, confidence=0.999)
    assert run.inventory_distribution().covers(asrs.inventory_distribution(w))
    assert_close(asrs.visit_distribution(w), np.array([2, 2, 1, 1]) / 6)

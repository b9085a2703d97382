"""Chains made to break a solver, against answers in exact or long arithmetic."""

from fractions import Fraction
from itertools import permutations

import mpmath
import numpy as np
import pytest
import sympy
from helpers import assert_close, warehouse
from scipy import sparse

import asrs
from asrs.markov import Chain
from asrs.markov._chain import generator_from_moves
from asrs.markov._stationary import solve


def solved(size, sources, targets, rates, order):
    """Solve with state k listed at order[k], and answer in the first order."""
    order = np.asarray(order)
    generator = generator_from_moves(size, order[sources], order[targets], rates)
    return Chain(range(size), generator).stationary()[order]


def line(up, down, order):
    """Return the solver's answer for a birth-death chain, and the product formula's."""
    k = np.arange(len(up))
    moves = np.r_[k, k + 1], np.r_[k + 1, k], np.r_[up, down]
    with mpmath.workdps(30):
        ratios = [
            mpmath.mpf(float(a)) / float(b) for a, b in zip(up, down, strict=True)
        ]
        time = np.cumprod([mpmath.mpf(1), *ratios])
        exact = (time / time.sum()).astype(float)
    return solved(k.size + 1, *moves, order), exact


def wells(size, pull):
    """Both ends attract, so the chain seldom crosses the middle."""
    is_upper = np.arange(size - 1) >= size // 2
    return np.where(is_upper, pull, 1.0), np.where(is_upper, 1.0, pull)


def assert_every_digit(actual, exact):
    np.testing.assert_allclose(actual, exact, rtol=1e-12, atol=1e-305)


@pytest.mark.parametrize("rates", [[1e-16, 1], [1, 1e-10, 1], [1e300, 5e-324, 1]])
def test_a_weak_link_in_any_order(rates):
    size = len(rates) + 1
    for order in permutations(range(size)):
        assert_every_digit(line(rates, rates, order)[0], 1 / size)


@pytest.mark.parametrize(("size", "pull"), [(101, 3), (500, 1e6), (499, 1e300)])
def test_deep_wells_pass_through_underflow_and_overflow(size, pull):
    for order in range(size), np.random.default_rng(0).permutation(size):
        assert_every_digit(*line(*wells(size, pull), order))


@pytest.mark.parametrize("decades", [1, 20, 300])
def test_random_chains_with_transient_states_against_fractions(decades):
    rng = np.random.default_rng(decades)
    for _ in range(8):
        is_move = rng.random((6, 6)) < 0.3
        is_move[range(6), [1, 2, 3, 0, 0, 4]] = True
        is_move[:4, 4:] = is_move[range(6), range(6)] = False
        rates = is_move * 10 ** rng.uniform(-decades, decades, (6, 6))
        exact = sympy.Matrix(np.frompyfunc(Fraction, 1, 1)(rates))
        exact -= sympy.diag(*(exact @ sympy.ones(6, 1)))
        (time,) = exact.T.to_DM().to_field().nullspace().to_Matrix().tolist()
        pi = solved(6, *is_move.nonzero(), rates[is_move], rng.permutation(6))
        assert_every_digit(pi, [float(t / sum(time)) for t in time])


def test_transient_states_do_not_count_towards_the_size():
    def moves(k):
        return {0: [(1, 1e-30)], 1: [(0, 3e-30)]}.get(k, [(k - 1, 1e-9), (999, 1)])

    pi = Chain.from_rules(range(1000), moves).stationary()
    assert_every_digit(pi, [0.75, 0.25] + [0] * 998)


def test_a_stored_zero_links_nothing():
    generator = sparse.csr_array(([0.0, 0.0], ([0, 1], [1, 0])))
    with pytest.raises(ValueError, match="several closed sets"):
        Chain("ab", generator).stationary()
    assert generator.nnz == 2


def loops(rng, size, link, decades):
    """Flow round loops balances, so time at a state is its flow times its stay.

    The two halves of the states share one loop, whose flow is ``link``.
    """
    halves = np.array_split(np.arange(size), 2)
    rings = [rng.permutation(half) for half in halves * 2] + [np.array([0, size - 1])]
    sources = np.concatenate(rings)
    targets = np.concatenate([np.roll(ring, 1) for ring in rings])
    flows = np.repeat([*rng.uniform(0.1, 1, 4), link], [ring.size for ring in rings])
    time = 10 ** rng.uniform(-decades, decades, size)
    rates = flows / time[sources]
    return solved(
        size, sources, targets, rates, rng.permutation(size)
    ), time / time.sum()


LARGE = {
    "link": lambda rng, k: loops(rng, 600, 10.0**-k, 0),
    "link and stays": lambda rng, k: loops(rng, 600, 10.0**-k, 100),
    "wells": lambda rng, k: line(*wells(601, 1 + k / 100), rng.permutation(601)),
    "rough": lambda rng, k: line(*np.exp(rng.normal(0, k / 10, (2, 600))), range(601)),
}


@pytest.mark.parametrize("kind", LARGE)
def test_a_large_chain_is_right_or_refused(kind):
    rng, refused = np.random.default_rng(0), []
    for hardness in range(24):
        try:
            actual, exact = LARGE[kind](rng, hardness)
        except ValueError as error:
            assert "too weakly" in str(error)
            refused.append(hardness)
        else:
            assert abs(actual - exact).sum() < 1e-9
    assert refused and refused[0] > 3


def test_a_long_random_walk_is_not_refused():
    rates = np.full(4999, 0.7)
    assert_close(*line(rates, rates, range(5000)), 1e-15)


@pytest.mark.parametrize("delivery_rate", [1e-12, 1e-6, 1, 1e6, 1e12])
@pytest.mark.parametrize(("r", "q"), [(1, 4000), (40, 41)])
def test_the_sparse_method_is_not_refused(r, q, delivery_rate):
    w = warehouse(r, q, delivery_rate)
    joint = asrs.aggregation2.joint(w, q + 1)
    stock = np.bincount(np.indices(joint.shape).sum(axis=0).ravel(), joint.ravel())
    assert_close(stock, asrs.stock_distribution(w), 1e-13)


@pytest.mark.parametrize("delivery_rate", [1e-12, 0.1, 1e12])
def test_both_solvers_agree_where_either_may_be_used(delivery_rate):
    chain = asrs.aggregation2.chain(warehouse(10, 20, delivery_rate), 21)
    assert_close(solve(chain.generator, quickest=True), chain.stationary(), 1e-14)

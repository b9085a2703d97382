from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from helpers import assert_close, warehouse
from scipy import sparse

import asrs
from asrs.markov import Chain, lump


def chain_of(rates):
    return Chain.from_rules(rates, rates.get)


def test_a_counterexample_is_real():
    chain = asrs.full.chain(warehouse(2, 3, 0.7))

    def label(rack):
        return rack[3], sum(rack)

    found = lump(chain, label)
    assert not found and found.rates[0] != found.rates[1]
    in_target = [label(rack) == found.target for rack in chain.states]
    for state, rate in zip(found.states, found.rates, strict=True):
        assert label(state) == found.block
        assert (chain.generator @ in_target)[chain.states.index(state)] == rate


def test_a_tiny_rate_is_not_hidden_by_a_huge_one():
    chain = chain_of(
        {"a": [("b", 1e9), ("c", 1e-9)], "b": [("c", 2e-9)], "c": [("a", 1)]}
    )
    assert not lump(chain, lambda state: state == "c")


def test_labels_need_no_order_and_one_block_lumps():
    chain = chain_of({0: [(1, 2)], 1: [(0, 3)]})
    assert lump(chain, [None, "full"].__getitem__).states == [None, "full"]
    assert_close(lump(chain, lambda _: "all").stationary(), [1])


def test_transient_states_get_no_probability():
    assert_close(chain_of({0: [(1, 1)], 1: [(2, 5)], 2: []}).stationary(), [0, 0, 1])


@pytest.mark.parametrize(
    ("rates", "message"),
    [
        ({0: [(1, 1)], 1: [], 2: []}, "several closed sets"),
        ({0: [(1, 1)]}, "from 0 to 1"),
        ({0: [(1, -1)], 1: []}, "rate"),
        ({}, "at least one state"),
    ],
)
def test_bad_chains_are_refused(rates, message):
    with pytest.raises(ValueError, match=message):
        chain_of(rates).stationary()


@pytest.mark.parametrize(
    "matrix",
    [
        [[-1, 1], [3, -3]],
        ((-1, 1), (3, -3)),
        [[Fraction(-1, 3), Fraction(1, 3)], [1, -1]],
        pd.DataFrame([[-1, 1], [3, -3]]),
        sparse.coo_matrix([[-1, 1], [3, -3]]),
    ],
)
def test_any_kind_of_matrix_is_read(matrix):
    assert_close(Chain("ab", matrix).stationary(), [0.75, 0.25])


@pytest.mark.parametrize("chance", [1e-7, 1e-12, 1e-16, 1e-30])
def test_a_stochastic_matrix_less_the_identity_is_a_generator(chance):
    jumps = np.array([[1 - chance, chance], [0.5, 0.5]])
    pi = Chain("ab", jumps - np.eye(2)).stationary()
    assert_close(pi[1] / pi[0] / chance, 2, 1e-14)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[0.9, 0.1], [0.3, 0.7]], r"row 0 \(state 'a'\) sums to 1"),
        ([[-1, 1], [3, -2.999]], r"row 1 \(state 'b'\) sums to 0.001"),
        ([[-1e-16, 3e-16], [1e-16, -3e-16]], "row 0 .* sums to 2e-16"),
        ([[1, -1], [3, -3]], "row 0 .* has the rate -1"),
        ([[-1, 1], [np.nan, -3]], "row 1 .* nan"),
        ([[-1, 1], [3, -np.inf]], "row 1 .* -inf"),
        ([[0]], "a row and a column for each state"),
    ],
)
def test_a_wrong_row_is_named(matrix, message):
    with pytest.raises(ValueError, match=f"generator.*{message}"):
        Chain("ab", matrix)

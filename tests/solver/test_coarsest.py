from operator import itemgetter

import numpy as np
import pytest
from helpers import assert_close, warehouse
from scipy import sparse
from sympy.utilities.iterables import multiset_partitions

import asrs
from asrs.markov import Chain, coarsest, lump

NINE_SLOTS = asrs.full.chain(warehouse(4, 5, 0.7))


def partition(chain, label):
    blocks = {}
    for state in chain.states:
        blocks.setdefault(label(state), set()).add(state)
    return {frozenset(block) for block in blocks.values()}


def fan(rates):
    """State k enters the last state at rates[k]."""
    end = len(rates)
    chain = Chain.from_rules(range(end + 1), lambda k: [(end, [*rates, 0][k])])
    return chain, coarsest(chain, lambda k: k == end)


@pytest.mark.parametrize(
    ("i", "from_slot", "from_count"),
    [(5, 18, 30), (6, 48, 28), (7, 42, 24), (8, 32, 18), (9, 18, 10)],
)
def test_it_rediscovers_both_aggregations(i, from_slot, from_count):
    def expected(rack):
        if i in (5, 9):
            return rack[i - 1], sum(rack)
        return sum(rack[: i - 1]), rack[i - 1], sum(rack[i:])

    found = partition(NINE_SLOTS, coarsest(NINE_SLOTS, itemgetter(i - 1)))
    assert len(found) == from_slot and found == partition(NINE_SLOTS, expected)
    found = partition(NINE_SLOTS, coarsest(NINE_SLOTS, lambda x: sum(x[:i])))
    assert len(found) == from_count
    assert found == partition(NINE_SLOTS, lambda x: (sum(x[:i]), sum(x[i:])))


def test_fourteen_slots_lump_to_the_right_answer():
    w = warehouse(6, 8, 0.7)
    chain = asrs.full.chain(w)
    small = lump(chain, coarsest(chain, itemgetter(10)))
    assert len(small.states) == 11 * 2 * 4
    full = small.stationary() @ [is_full for is_full, _ in small.states]
    assert_close(full, asrs.inventory_distribution(w)[10])


def test_every_lumpable_refinement_refines_the_result():
    rng, sizes = np.random.default_rng(0), set()
    for _ in range(25):
        rates = rng.choice([0, 0.1, 0.2], size=(5, 5), p=[0.6, 0.3, 0.1])
        chain = Chain(range(5), rates - np.diag(rates.sum(axis=1)))
        start = rng.choice(2, size=5, p=[0.75, 0.25]).tolist()
        found = coarsest(chain, start.__getitem__)
        assert [found(k)[0] for k in range(5)] == start
        sizes.add(len(lump(chain, found).states))
        for blocks in multiset_partitions(5):
            label = {k: b for b, block in enumerate(blocks) for k in block}
            keeps_start = all(len({start[k] for k in b}) == 1 for b in blocks)
            if keeps_start and lump(chain, label.get):
                assert all(len({found(k) for k in b}) == 1 for b in blocks)
    assert sizes == {1, 2, 3, 4, 5}


@pytest.mark.parametrize("rate", [1, 0.3, 1.0000000000005, 0.1234567890125, 1e-200])
def test_rounding_parts_no_states_and_a_real_difference_does(rate):
    _, label = fan([np.nextafter(rate, 0), rate * (1 + 3e-12), np.nextafter(rate, 9)])
    assert [label(k) for k in range(3)] == [(False, 0), (False, 1), (False, 0)]


def test_rates_that_drift_apart_still_give_what_lump_accepts():
    chain, label = fan(1 + 4e-13 * np.arange(9))
    assert len(lump(chain, label).states) == 4


def test_a_stored_zero_is_no_move():
    entries = [0.0, 1, -1], ([0, 2, 2], [3, 3, 2])
    chain = Chain(range(4), sparse.csr_array(entries, shape=(4, 4)))
    label = coarsest(chain, lambda k: k == 3)
    assert label(0) == label(1) != label(2)


def test_bad_arguments_are_named():
    with pytest.raises(TypeError, match="chain must be"):
        coarsest(np.eye(2), sum)
    with pytest.raises(TypeError, match="label must be"):
        coarsest(NINE_SLOTS, [0, 1])

"""Testing whether a partition is lumpable, and finding one that is."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import scipy

from asrs._support import Ints, heavy_work
from asrs.markov._chain import Chain, generator_from_moves

_SAME_RATE = 1e-12


@dataclass(frozen=True)
class NotLumpable:
    """Two states of one block that enter another block at different rates.

    Attributes
    ----------
    states
        The two states.
    block
        The label that they share.
    target
        The label of the other block.
    rates
        The total rate into ``target`` from each of the two states.
    """

    states: tuple[Any, Any]
    block: Any
    target: Any
    rates: tuple[float, float]

    def __bool__(self) -> bool:
        return False

    def __str__(self) -> str:
        return (
            f"Not lumpable: {self.states[0]} and {self.states[1]}\n"
            f"are both in block {self.block}, but enter block {self.target}\n"
            f"at rates {self.rates[0]:.6g} and {self.rates[1]:.6g}."
        )


@heavy_work()
def lump(chain: Chain, label: Callable[[Any], Hashable]) -> Chain | NotLumpable:
    """Test a partition by the Kemeny-Snell condition: the paper's (3.1) and (4.1).

    States with the same ``label(state)`` form a block. Two rates count as equal
    when they differ by less than 1e-12 of the larger.

    Returns
    -------
    Chain or NotLumpable
        The lumped chain, whose states are the labels (sorted, if they can be),
        or a counterexample, which is false in an ``if``.

    Examples
    --------
    >>> ring = Chain.from_rules(range(4), lambda k: [((k + 1) % 4, 1)])
    >>> lump(ring, lambda k: k % 2).generator.toarray().tolist()
    [[-1.0, 1.0], [1.0, -1.0]]
    >>> print(lump(ring, lambda k: k // 2))
    Not lumpable: 0 and 1
    are both in block 0, but enter block 1
    at rates 0 and 1.
    """
    labels = _labels(chain, label)
    blocks = list(dict.fromkeys(labels))
    with suppress(TypeError):
        blocks = sorted(blocks)
    index = {block: k for k, block in enumerate(blocks)}
    block_of = np.array([index[name] for name in labels])
    first_member, into_block, unequal = _compare_rates(chain, block_of)
    if unequal.nnz:
        state, target = (int(ends[0]) for ends in unequal.nonzero())
        other = first_member[block_of[state]]
        return NotLumpable(
            states=(chain.states[other], chain.states[state]),
            block=labels[state],
            target=blocks[target],
            rates=(float(into_block[other, target]), float(into_block[state, target])),
        )
    lumped = into_block[first_member].tocoo()
    return Chain(
        blocks, generator_from_moves(len(blocks), lumped.row, lumped.col, lumped.data)
    )


@heavy_work()
def coarsest(
    chain: Chain, label: Callable[[Any], Hashable]
) -> Callable[[Any], tuple[Any, int]]:
    """Find the lumpable partition with the fewest blocks that still shows ``label``.

    Each round splits every block by its states' rates into the other blocks, until
    `lump` has no objection. A round is one pass over the moves.

    Returns
    -------
    function
        A label for `lump`. It gives each state the pair ``(label(state), k)``, where
        k = 0, 1, ... numbers the parts of one block in the order of ``chain.states``.

    Examples
    --------
    >>> ring = Chain.from_rules(range(6), lambda k: [((k + 1) % 6, 1)])
    >>> finer = coarsest(ring, lambda k: "stop" if k % 3 == 0 else "go")
    >>> [finer(k) for k in range(4)]
    [('stop', 0), ('go', 0), ('go', 1), ('stop', 0)]
    >>> lump(ring, finer).states
    [('go', 0), ('go', 1), ('stop', 0)]
    """
    labels = _labels(chain, label)
    block_of = _numbered(labels)
    while True:
        first_member, into_block, unequal = _compare_rates(chain, block_of)
        if not unequal.nnz:
            break
        finer = _split(block_of, into_block)
        if finer.max() == block_of.max():  # rates drift apart in steps too small to see
            finer = _numbered(2 * block_of + (unequal.sum(axis=1) > 0))
        block_of = finer
    parts: Counter[Hashable] = Counter()
    names = []
    for name in (labels[state] for state in first_member):
        names.append((name, parts[name]))
        parts[name] += 1
    named = {state: names[k] for state, k in zip(chain.states, block_of, strict=True)}
    return named.__getitem__


def _labels(chain: Chain, label: Callable[[Any], Hashable]) -> list[Any]:
    if not isinstance(chain, Chain):
        raise TypeError(f"chain must be an asrs.markov.Chain, not {chain!r:.60}")
    if not callable(label):
        raise TypeError(f"label must be a function of the state, not {label!r:.60}")
    return [label(state) for state in chain.states]


def _numbered(keys: Iterable[Hashable]) -> Ints:
    """Number the distinct keys in the order in which they first appear."""
    index: dict[Hashable, int] = {}
    return np.array([index.setdefault(key, len(index)) for key in keys])


def _compare_rates(
    chain: Chain, block_of: Ints
) -> tuple[Ints, scipy.sparse.csr_array, scipy.sparse.csr_array]:
    """Return each block's first member, each state's rates into the other blocks,
    and where those differ from the first member's."""
    first_member = np.unique(block_of, return_index=True)[1]
    moves = chain.generator.tocoo()
    leaves = block_of[moves.row] != block_of[moves.col]
    entries = moves.data[leaves], (moves.row[leaves], block_of[moves.col[leaves]])
    into_block = scipy.sparse.csr_array(
        entries, shape=(block_of.size, first_member.size)
    )
    into_block.eliminate_zeros()
    expected = into_block[first_member[block_of]]
    unequal = abs(into_block - expected) > _SAME_RATE * into_block.maximum(expected)
    return first_member, into_block, unequal


def _split(block_of: Ints, into_block: scipy.sparse.csr_array) -> Ints:
    """Keep two states of a block together if all their rates into blocks agree."""
    moves = into_block.tocoo()
    route = block_of[moves.row].astype(np.int64) * block_of.size + moves.col
    order = np.lexsort((moves.data, route))
    # Cut the sorted rates at their gaps: rounding them could part two equal ones.
    rates = moves.data[order]
    is_new = (np.diff(route[order]) > 0) | (np.diff(rates) > _SAME_RATE * rates[1:])
    kind = np.zeros_like(order)
    kind[order[1:]] = is_new.cumsum()
    kinds, rows = kind.tolist(), pairwise(into_block.indptr.tolist())
    return _numbered(
        (block, *kinds[start:stop])
        for block, (start, stop) in zip(block_of.tolist(), rows, strict=True)
    )

"""Several items in one zone, by aggregation II with a pair (f, g) for every item.

It also solves one item whose orders overlap, to which no faster method applies.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import scipy

from asrs import aggregation2
from asrs._model import Solution, Warehouse
from asrs._support import Ints, checks, tracked
from asrs.markov import _stationary
from asrs.markov._chain import generator_from_moves

_MAX_STATES = 10_000
_MAX_SLOTS_ALONE = 500
_MAX_RATE_RATIO = 1_000_000  # as far as the accuracy has been tested


def check(*items: Warehouse) -> None:
    """Refuse items that are too large, or too unlike, for this method."""
    instead = "use asrs.simulate"
    rates = [item.demand_rate for item in items]
    if max(rates) > _MAX_RATE_RATIO * min(rates):
        raise ValueError(
            "demand_rate may differ by a factor of at most "
            f"{_MAX_RATE_RATIO:,} among items that share a zone; {instead}"
        )
    if len(items) == 1:
        who, slots = "the exact method for overlapping_orders", items[0].slots
        checks.within_limit(who, "slots", slots, _MAX_SLOTS_ALONE, instead)
        return
    size = 1
    for item in items:
        size *= (item.slots + 1) * (item.slots + 2) // 2
        if size > _MAX_STATES:
            raise ValueError(
                f"the exact method for items that share a zone is limited to "
                f"{_MAX_STATES:,} states, the product of (m + 1)(m + 2)/2 over "
                f"the items; {instead}"
            )


def solve(*items: Warehouse, progress: bool) -> Solution:
    """Return each item's inventory distribution and its own visit distribution."""
    slots = sum(item.slots for item in items)
    counts = _all_counts(items)
    held = np.zeros((len(items), slots + 1))
    retrieved = np.zeros_like(held)
    for cut in tracked(range(1, slots + 1), progress, unit="slot"):
        before, beyond = counts.sum(axis=0)
        states = counts[..., (before <= cut) & (beyond <= slots - cut)]
        probability = _stationary.solve(_rates(items, states, cut), quickest=True)
        f, g = states[:, 0], states[:, 1]
        held[:, cut] = f @ probability
        retrieved[:, cut] = (f / np.maximum(f + g, 1)) @ probability
    visits = np.diff(retrieved) / retrieved[:, -1:]
    return Solution(np.diff(held).clip(0, 1), visits.clip(0, 1))


def _all_counts(items: Sequence[Warehouse]) -> Ints:
    """Return every choice of (f, g) for every item, indexed [item, side, state]."""
    shape = [item.slots + 1 for item in items for _ in "fg"]
    counts = np.indices(shape).reshape(len(items), 2, -1)
    capacity = np.array([[item.slots] for item in items])
    return np.asarray(counts[..., (counts.sum(axis=1) <= capacity).all(axis=0)])


def _rates(
    items: Sequence[Warehouse], states: Ints, cut: int
) -> scipy.sparse.csr_array:
    size = states.shape[2]
    # Number the states in ascending order, so that they can be searched.
    sizes = np.repeat([item.slots + 1 for item in items], 2)
    place = (sizes.prod() // sizes.cumprod()).reshape(-1, 2)
    codes = np.tensordot(place, states)
    open_before_cut = cut - states[:, 0].sum(axis=0)
    moves = []
    for item, (f, g), (f_place, g_place) in zip(items, states, place, strict=True):
        new_f, new_g, rates = aggregation2.moves(item, f, g, open_before_cut)
        new_codes = codes + (new_f - f) * f_place + (new_g - g) * g_place
        happens = rates > 0
        targets = np.searchsorted(codes, new_codes[happens])
        moves.append((happens.nonzero()[1], targets, rates[happens]))
    sources, targets, rates = map(np.concatenate, zip(*moves, strict=True))
    return generator_from_moves(size, sources, targets, rates)

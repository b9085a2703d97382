"""Simulated values, with their confidence intervals."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from asrs._support import Floats

BATCHES = 20
PARTS = 4 * BATCHES
_ENTRIES_WATCHED = 1_000

Part = tuple[ArrayLike, float]  # a part of a run: its totals, and its size
Value = TypeVar("Value", float, Floats)


@dataclass(frozen=True, eq=False)
class Estimate(Generic[Value]):
    """A simulated number or array, with the interval ``mean ± half_width``.

    Attributes
    ----------
    mean
        The estimate.
    half_width
        Half the width of its confidence interval, entry by entry. Zero means that
        the run saw no variation, as at a slot that it never used.
    """

    mean: Value
    half_width: Value

    def covers(self, exact: ArrayLike) -> bool:
        """Say whether every exact value lies within its interval."""
        values = np.asarray(exact, dtype=float)
        is_column = values.shape[1:] == (1,)
        distance = np.abs((values[:, 0] if is_column else values) - self.mean)
        return bool(np.all(distance <= self.half_width))

    def __format__(self, spec: str) -> str:
        pairs = zip(np.ravel(self.mean), np.ravel(self.half_width), strict=True)
        return ", ".join(f"{mean:{spec}} ± {half:{spec}}" for mean, half in pairs)


class Waits(NamedTuple):
    """The mean waits, in seconds, between a job's arrival and the start of its trip.

    It holds an `Estimate` for each kind of job: ``retrieval`` and ``storage``.
    """

    retrieval: Estimate[float]
    storage: Estimate[float]


def batch_means(parts: Iterable[Part]) -> tuple[Floats, Floats, bool]:
    """Estimate sum(totals) / sum(sizes), entry by entry, from the parts of a run.

    Return it, its standard error, and whether the batches are too short for that:
    if their quarters or halves are correlated, so are they.
    """
    totals: list[Any] = [0.0] * BATCHES
    watched, part_sizes = [], np.zeros(PARTS)
    for k, (total, size) in enumerate(parts):
        entries = np.ravel(total)
        totals[k * BATCHES // PARTS] += entries
        step = entries.size // _ENTRIES_WATCHED + 1
        watched.append(entries[::step].copy())
        part_sizes[k] = size
    if not part_sizes.any():
        raise ValueError("the run is too short for this estimate; raise events")
    sizes = part_sizes.reshape(BATCHES, -1).sum(axis=1)
    mean = np.sum(totals, axis=0) / sizes.sum()
    spread = ((totals - np.outer(sizes, mean)) / sizes.mean()).std(axis=0, ddof=1)
    residuals = watched - np.outer(part_sizes, mean[::step])
    residuals[abs(residuals) < 1e-9 * abs(np.array(watched))] = 0  # mere rounding
    halves = residuals[::2] + residuals[1::2]
    remembers = _are_correlated(residuals, 0.3) or _are_correlated(halves, 0.2)
    return mean, spread / BATCHES**0.5, remembers


def _are_correlated(residuals: Floats, harmless: float) -> bool:
    """Say whether neighbouring rows agree by more than is harmless, or than chance.

    Chance is four times the deviation that the correlation has for shuffled rows.
    """
    products = residuals @ residuals.T
    chance = 4 * np.sqrt(2 * (np.triu(products, 1) ** 2).sum() / len(products))
    return bool(products.trace(1) > max(harmless * products.trace(), chance))

"""Simulated values, with their confidence intervals."""

from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from asrs._support.checks import Floats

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

    Attributes
    ----------
    retrieval
        An `Estimate` for retrieval jobs.
    storage
        An `Estimate` for storage jobs.
    """

    retrieval: Estimate[float]
    storage: Estimate[float]

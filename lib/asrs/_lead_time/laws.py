"""What a solver asks of a lead time, and the laws that need no SciPy."""

import math
from abc import abstractmethod
from typing import Any

import numpy as np

from asrs._lead_time.poisson import poisson_mixture
from asrs._support import Floats


class LeadTime:  # not an ABC, since pickles from version 1.0 hold a bare Distribution
    mean: float

    @abstractmethod
    def demand_tail(self, demand_rate: float, size: int) -> Floats:
        """Return P(N > k) for k = 0, ..., size - 1."""

    @abstractmethod
    def survival(self, time: Any) -> Any:
        """Return P(L > time)."""

    @abstractmethod
    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """Draw independent lead times."""


class Exponential(LeadTime):
    def __init__(self, rate: float) -> None:
        self.rate, self.mean = rate, 1 / rate

    def demand_tail(self, demand_rate: float, size: int) -> Floats:
        log_ratio = -math.log1p(self.rate / demand_rate)
        return np.exp(log_ratio * np.arange(1.0, size + 1))

    def survival(self, time: Any) -> Any:
        return np.exp(-self.rate * time)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.exponential(self.mean, size)


class Observed(LeadTime):
    """Listed values, equally likely unless given chances. A fixed time is just one."""

    def __init__(self, times: Floats, chances: Floats | None = None) -> None:
        self.times, self.chances = times, chances
        parts = times / times.size if chances is None else times * chances
        self.mean = float(parts.sum())

    def demand_tail(self, demand_rate: float, size: int) -> Floats:
        times, weights = self.times, self.chances
        if weights is None:
            times, counts = np.unique(times, return_counts=True)
            weights = counts / counts.sum()
        return mixture_tail(demand_rate * times, weights, size)

    def survival(self, time: Any) -> Any:
        order = self.times.argsort()
        chances = np.ones(order.size) if self.chances is None else self.chances[order]
        beyond = np.append(chances[::-1].cumsum()[::-1], 0) / chances.sum()
        return beyond[self.times[order].searchsorted(time, side="right")]

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.choice(self.times, size, p=self.chances)


def mixture_tail(means: Floats, weights: Floats, size: int) -> Floats:
    """Return P(N > k). Any weight that is missing counts as an endless lead time."""
    return np.asarray(1 - poisson_mixture(means, weights, size).cumsum())

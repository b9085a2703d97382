"""Mixtures of very many Poisson distributions."""

import math

import numpy as np

from asrs._support import Floats

_STEP = 16
_TERMS = 64  # a Poisson count with a mean below _STEP gets this far once in 1e18


def poisson_mixture(means: Floats, weights: Floats, size: int) -> Floats:
    """Return the weighted sum of Poisson probabilities of 0, ..., size - 1.

    A Poisson count is the sum of two: one whose mean is a multiple of _STEP, and a
    small one for the rest. So the laws of one step share all but the small one.
    """
    matters = (weights > 0) & (means < (math.sqrt(size) + 10) ** 2)
    steps, rests = np.divmod(np.maximum(means[matters], 0), _STEP)
    steps, group = np.unique(steps, return_inverse=True)
    small = np.empty((steps.size, min(_TERMS, size)))
    term = weights[matters] * np.exp(-rests)
    for k in range(small.shape[1]):
        small[:, k] = np.bincount(group, term)
        term *= rests / (k + 1)
    total = np.zeros(size)
    for mean, rest in zip(_STEP * steps, small, strict=True):
        first, likely = _window(mean)
        part = total[first : first + likely.size + rest.size - 1]
        part += np.convolve(likely, rest)[: part.size]
    return total


def _window(mean: float) -> tuple[int, Floats]:
    """Return the first count within ten deviations, and the probabilities from there.

    Ratios of neighbours keep the digits that logarithms of factorials would lose.
    """
    reach = 10 * math.sqrt(mean) + 20
    first = int(max(mean - reach, 0))
    shape = np.append(1, mean / np.arange(first + 1, mean + reach)).cumprod()
    return first, shape / shape.sum()

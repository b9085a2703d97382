"""Integrals against a survival function, which may drop sharply anywhere.

SciPy's adaptive rules never sample the ends of an interval, and so can miss a narrow
drop altogether. Chebyshev points include the ends, where a monotone function must
reveal every drop between them.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from asrs._support import Floats

_MAX_INTERVALS = 100_000
_POINTS = chebyshev.chebpts2(17)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_POINTS, 16))
_WEIGHTS = chebyshev.chebval(1, chebyshev.chebint(_TO_SERIES, lbnd=-1))


def survival_rule(
    survival: Callable[[Floats], Floats], edges: Floats, scale: float
) -> tuple[Floats, Floats]:
    """Return points t and weights w such that w @ f(t) integrates survival × f.

    f must be smooth between neighbouring edges. Intervals are halved until the
    survival function is too, or their error is negligible beside ``scale``.
    """
    left, width = edges[:-1], np.diff(edges)
    points, weights, used = [], [], 0
    while left.size:
        used += left.size
        t = left[:, None] + width[:, None] * (1 + _POINTS) / 2
        with np.errstate(all="ignore"):
            values = survival(t)
        if used > _MAX_INTERVALS or not (np.diff(values) < 1e-9).all():
            raise ValueError(
                "SciPy cannot evaluate this lead_time smoothly enough to integrate it; "
                "pass a sample of it as observed times"
            )
        roughness = abs(values @ _TO_SERIES[11:].T).max(axis=1)
        done = (roughness <= 1e-11 * values[:, 0]) | (roughness * width < 1e-13 * scale)
        points.append(t[done].ravel())
        weights.append((values * _WEIGHTS * width[:, None] / 2)[done].ravel())
        left, width = left[~done], width[~done] / 2
        left, width = np.append(left, left + width), np.tile(width, 2)
    return np.concatenate(points), np.concatenate(weights)

"""Lead times of every accepted kind behind one interface.

The solvers need only E[L] and P(N > k), where N counts the requests that arrive
during one lead time L. The simulation needs samples, and P(L > t) to judge itself.
"""

from collections.abc import Mapping
from datetime import timedelta
from numbers import Number
from typing import Any

import numpy as np

from asrs._lead_time import scipy_laws
from asrs._lead_time.laws import Exponential, LeadTime, Observed
from asrs._lead_time.scipy_laws import Continuous, Discrete, Distribution
from asrs._support import Floats, checks

# Released pickles look for these classes here.
__all__ = ["Continuous", "Discrete", "Distribution", "Exponential", "Observed"]

_FOR_TABLES = (
    "To give times with their counts or shares, pass "
    "stats.rv_discrete(values=(times, counts / counts.sum()))"
)


def interpret(lead_time: Any) -> tuple[Any, LeadTime]:
    """Check the user's lead time. Return an immutable copy of it, and its law."""
    if isinstance(lead_time, Number | timedelta) or getattr(lead_time, "ndim", 1) == 0:
        fixed = checks.non_negative("lead_time", lead_time)
        return fixed, Observed(np.array([fixed]))
    if callable(getattr(lead_time, "support", None)):
        return lead_time, scipy_laws.from_scipy(lead_time)
    if "loc" in getattr(getattr(lead_time, "params", lead_time), "_fields", ()):
        raise TypeError(
            "lead_time must be a distribution, not the parameters of a fit; "
            "pass them to the family, as in stats.gamma(*fit.params)"
        )
    if isinstance(lead_time, str | bytes) or not hasattr(lead_time, "__len__"):
        raise TypeError(
            "lead_time must be a number, a scipy.stats distribution or a sequence "
            f"of observed times, not {lead_time!r:.60}"
        )
    checks.within_limit(
        "lead_time",
        "observed times",
        len(lead_time),
        scipy_laws.MAX_VALUES,
        "pass a sample",
    )
    if isinstance(lead_time, Mapping):
        raise TypeError(f"lead_time must be a sequence, not a mapping. {_FOR_TABLES}")
    times = checks.numbers("lead_time", lead_time)
    if _looks_like_frequencies(lead_time, times):
        checks.warn(
            "lead_time looks like a frequency table, but its values are read as "
            f"observed times, and its index is ignored. {_FOR_TABLES}, with "
            "times = counts.index. If the values are times, pass them with .to_numpy()"
        )
    return tuple(times.tolist()), Observed(times)


def _looks_like_frequencies(column: Any, values: Floats) -> bool:
    """Know value_counts by its name, and other shares by their sum and labels."""
    if not hasattr(column, "iloc"):
        return False
    name = column.name if column.ndim == 1 else column.columns[0]
    are_shares = values.size > 1 and abs(values.sum() - 1) < 1e-3
    return name in ("count", "proportion") or (
        are_shares and list(column.index) != list(range(values.size))
    )

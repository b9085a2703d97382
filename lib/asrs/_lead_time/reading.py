"""Telling which kind of lead time the user has given."""

from datetime import timedelta
from numbers import Number
from typing import Any

import numpy as np

from asrs._lead_time.laws import LeadTime, Observed
from asrs._lead_time.scipy_laws import MAX_VALUES, from_scipy
from asrs._support import checks


def interpret(lead_time: Any) -> tuple[Any, LeadTime]:
    """Check the user's lead time. Return an immutable copy of it, and its law."""
    if isinstance(lead_time, Number | timedelta) or getattr(lead_time, "ndim", 1) == 0:
        fixed = checks.non_negative("lead_time", lead_time)
        return fixed, Observed(np.array([fixed]))
    if callable(getattr(lead_time, "support", None)):
        return lead_time, from_scipy(lead_time)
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
        "lead_time", "observed times", len(lead_time), MAX_VALUES, "pass a sample"
    )
    times = checks.numbers("lead_time", lead_time)
    return tuple(times.tolist()), Observed(times)

"""The distribution of the time of a trip."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from asrs._support import Floats, checks, heavy_work
from asrs._travel.racks import Rack, closest_times, move_time, times_by_position

_MAX_DUAL_POSITIONS = 5_000


@dataclass(frozen=True, eq=False)
class TravelTime:
    """The distribution of the time of a trip, as `travel_time` returns it.

    Attributes
    ----------
    times
        The distinct trip times, in rising order.
    probabilities
        The probability of each.
    """

    times: Floats
    probabilities: Floats

    @property
    def mean(self) -> float:
        """The mean time of a trip."""
        return float(self.probabilities @ self.times)

    @property
    def variance(self) -> float:
        """The variance of the time of a trip."""
        return float(self.probabilities @ (self.times - self.mean) ** 2)

    @property
    def cycles_per_hour(self) -> float:
        """The trips in an hour of a crane that never rests, if times are seconds.

        A dual command is one trip, and moves two pallets.
        """
        return 3600 / self.mean if self.mean else math.inf

    def quantile(self, share: float) -> float:
        """Return the least time within which this share of the trips is finished."""
        share = checks.number("share", share)
        if not 0 <= share <= 1:
            raise ValueError(f"share must lie between 0 and 1, not {share}")
        reached = self.probabilities.cumsum()
        # The margin keeps rounding in the sum from skipping a time that is exact.
        margin = (reached.size + 4) * 2.0**-52
        return float(self.times[np.searchsorted(reached[:-1], share - margin)])


@heavy_work()
def travel_time(
    visits: ArrayLike, rack: Rack | ArrayLike, command: str = "single"
) -> TravelTime:
    """Return the distribution of the time of a trip.

    Parameters
    ----------
    visits
        The share of trips that end at each slot, closest slot first, as from
        `visit_distribution`.
    rack
        A `Rack`, or your own single-command time for each slot, in any order.
        Slots are ranked by time, and spare far slots stay empty. The rack may be
        smaller than r + q, if at most a millionth of the trips go past its end.
    command
        A ``"single"`` command goes to one slot and back, and its time is exact. A
        ``"dual"`` command stores at one slot and retrieves from another, and so
        takes the handling time twice. Its two slots are assumed to be independent
        draws from ``visits``. It needs a `Rack`, and breaks ties as `Rack.arrange`.

    Examples
    --------
    >>> travel_time([0.75, 0.25], rack=[30, 10, 50]).mean
    15.0
    """
    if not isinstance(command, str) or command not in ("single", "dual"):
        raise ValueError(f'command must be "single" or "dual", not {command!r:.60}')
    shares = checks.numbers("visits", visits)
    if abs(shares.sum() - 1) > 1e-6:
        raise ValueError(
            f"visits must sum to 1, not {shares.sum():.6g}; "
            "asrs.visit_distribution gives them"
        )
    if command == "dual":
        times, shares = _dual_commands(shares, rack)
    else:
        times = closest_times(rack, shares)
    used = shares > 0
    times, tie = np.unique(times[used], return_inverse=True)
    probabilities = np.bincount(tie, shares[used])
    return TravelTime(times, probabilities / probabilities.sum())


def _dual_commands(visits: Floats, rack: object) -> tuple[Floats, Floats]:
    """Return the time and the probability of each unordered pair of positions."""
    if not isinstance(rack, Rack):
        raise TypeError(
            'command="dual" needs an asrs.Rack: a list of times does not say how far '
            "the slots are from each other"
        )
    shares = rack.arrange(visits).sum(axis=0)
    level, column = shares.nonzero()
    checks.within_limit(
        'command="dual"',
        "positions in use (slots that face each other are one)",
        level.size,
        _MAX_DUAL_POSITIONS,
        "describe the rack with fewer, larger slots",
    )
    share, half = shares[level, column], times_by_position(rack)[level, column, 0] / 2
    up, along = level * rack.slot_height, column * rack.slot_width
    times, pairs = [], []
    for i in range(level.size):
        between = move_time(rack, up[i:] - up[i], along[i:] - along[i])
        times.append(half[i] + between + half[i:] + rack.handling_time)
        pairs.append(np.append(share[i], 2 * share[i + 1 :]) * share[i])
    # Sums that differ only by rounding are one time.
    decimals = 12 - math.ceil(math.log10(half.max() or 1))
    return np.concatenate(times).round(decimals), np.concatenate(pairs)

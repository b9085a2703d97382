"""The crane as a first-come, first-served queue of single-command jobs."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from asrs._methods.distributions import visit_distribution
from asrs._model import Warehouse, Zones, checked_items
from asrs._stock import throughput
from asrs._support import Floats, checks
from asrs._travel.racks import Rack
from asrs._travel.trips import travel_time


def crane_utilisation(
    items: Warehouse | Sequence[Warehouse],
    rack: Rack | ArrayLike,
    *,
    zones: Zones = None,
    seconds_per_unit: float = 1.0,
) -> float:
    """Return the exact share of time for which the crane is busy.

    A result of 1 or more means that the crane cannot keep up.

    Parameters
    ----------
    items, zones
        As in `visit_distribution`, with the same limits.
    rack
        As in `travel_time`.
    seconds_per_unit
        The seconds in the items' unit of time: 3600 if their rates are per hour.

    Examples
    --------
    >>> w = Warehouse(reorder_point=0, order_quantity=1, lead_time=0, demand_rate=9)
    >>> crane_utilisation(w, rack=[100], seconds_per_unit=3600)
    0.5
    """
    listed = checked_items(items)
    rate = job_rate(listed) / checks.positive("seconds_per_unit", seconds_per_unit)
    return rate * travel_time(visit_distribution(listed, zones=zones), rack).mean


def job_rate(items: list[Warehouse]) -> float:
    """Return the jobs in a unit of time: each pallet is stored and then retrieved."""
    return 2 * sum(throughput(item) for item in items)


def waits(arrivals: Floats, services: Floats) -> Floats:
    """Return each job's wait before service, by Lindley's recursion in closed form."""
    surplus = np.concatenate([[0], np.cumsum(services[:-1] - np.diff(arrivals))])
    return np.asarray(surplus - np.minimum.accumulate(surplus))

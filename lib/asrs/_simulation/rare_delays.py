"""What a run may have missed, judged from the known law of the lead time."""

from collections.abc import Iterable

import numpy as np

from asrs._model import Warehouse, lead_time_law, open_orders

_ENOUGH_TO_SEE = 10


def share_of_time(items: Iterable[tuple[Warehouse, int]], duration: float) -> float:
    """Estimate the share of time lost to delays that a run expects to see too seldom.

    Each item comes with its number of orders in the run. A delay matters for as long
    as it outlasts the reserve. Several items pool their delays and share the effect.
    """
    overruns = duration * np.geomspace(1e-9, 1, 200)
    expected, weighted, slots = np.zeros(200), np.zeros(200), 0
    for item, orders in items:
        r = item.reorder_point
        reserve_lasts = (r - r**0.5) / item.demand_rate  # if demand is a little brisk
        longer = orders * lead_time_law(item).survival(reserve_lasts + overruns)
        expected += longer
        weighted += longer * item.slots / open_orders(item, 0)
        slots += item.slots
    seldom_seen = np.where(expected < _ENOUGH_TO_SEE, weighted, 0)
    return float(np.trapezoid(seldom_seen, overruns)) / slots / duration

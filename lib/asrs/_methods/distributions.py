"""Where the pallets are and where the crane goes: the way in to the exact methods."""

from collections.abc import Iterator, Sequence

import numpy as np

from asrs._methods.choice import choose
from asrs._model import (
    Solution,
    Warehouse,
    Zones,
    checked_items,
    checked_warehouse,
    zone_layout,
)
from asrs._stock import throughput
from asrs._support import Floats, checks, heavy_work

_MAX_ENTRIES = 50_000_000


@heavy_work()
def inventory_distribution(
    warehouse: Warehouse, method: str | None = None, *, progress: bool = False
) -> Floats:
    """Return Pr(X_i = 1) for every slot. Index 0 is slot 1, the closest.

    Parameters
    ----------
    warehouse
        The item and its policy.
    method
        All four are exact, and the default is the best one for the warehouse's
        rules. ``"cycle"``, the order-cycle method, is the fastest, and alone takes
        any lead time and ``retrieval="oldest"``. ``"recursion"`` is the paper's
        algorithm, (4.6)-(4.11). ``"sparse"`` solves (4.5) by sparse LU, and alone
        takes overlapping orders. ``"full"`` solves (2.2).
    progress
        Show a bar, through tqdm, once the solve has taken a second.

    Examples
    --------
    >>> w = Warehouse(reorder_point=2, order_quantity=3, delivery_rate=1)
    >>> inventory_distribution(w).round(4).tolist()
    [0.6753, 0.6753, 0.6753, 0.5494, 0.4246]
    """
    chosen = choose([checked_warehouse(warehouse)], method)
    solution: Solution = chosen.solve(warehouse, progress=progress)
    return solution.inventory.ravel().clip(0, 1)


@heavy_work()
def shared_distribution(
    items: Sequence[Warehouse], *, zones: Zones = None, progress: bool = False
) -> Floats:
    """Return the probability that each slot holds each item: shape (items, slots).

    Parameters
    ----------
    items
        The items that share the rack, which has the sum of their slots.
    zones
        Lists of positions in ``items``, one list a zone, closest zone first. A
        delivery takes the closest open slots of its zone. The default is one zone
        for all. A zone with one item is solved as by `inventory_distribution`. A
        zone with several must be small, with exponential lead times and random
        retrieval.
    progress
        Show a bar, through tqdm, once a zone has taken a second.

    Examples
    --------
    >>> w = Warehouse(reorder_point=0, order_quantity=1, delivery_rate=1)
    >>> shared_distribution([w, w], zones=[[1], [0]]).tolist()
    [[0.0, 0.5], [0.5, 0.0]]
    """
    listed = checked_items(items)
    slots = sum(item.slots for item in listed)
    checks.within_limit(
        "shared_distribution",
        "entries (items × slots)",
        len(listed) * slots,
        _MAX_ENTRIES,
        "solve the zones one by one, or use asrs.simulate",
    )
    result = np.zeros((len(listed), slots))
    for members, span, inventory, _ in _solve_zones(listed, zones, progress):
        result[members, span] = inventory
    return result


@heavy_work()
def visit_distribution(
    items: Warehouse | Sequence[Warehouse],
    *,
    zones: Zones = None,
    progress: bool = False,
) -> Floats:
    """Return the share of crane trips that end at each slot.

    Storage trips and retrieval trips have this same distribution. ``items`` is one
    `Warehouse`, or several with ``zones`` as in `shared_distribution`.

    Examples
    --------
    >>> w = Warehouse(reorder_point=2, order_quantity=3, delivery_rate=1)
    >>> visit_distribution(w).round(4).tolist()
    [0.2309, 0.2309, 0.2309, 0.1762, 0.1311]
    """
    listed = checked_items(items)
    trips = np.concatenate(
        [
            np.array([throughput(listed[k]) for k in members]) @ visits
            for members, _, _, visits in _solve_zones(listed, zones, progress)
        ]
    )
    return np.asarray(trips / trips.sum())


def _solve_zones(
    items: list[Warehouse], zones: Zones, progress: bool
) -> Iterator[tuple[list[int], slice, Floats, Floats]]:
    """Yield each zone's members and slots, and their inventories and visits."""
    layout = zone_layout(items, zones)
    groups = [[items[k] for k in members] for members, _ in layout]
    methods = [choose(group) for group in groups]  # refuse before any work is done
    for (members, span), group, method in zip(layout, groups, methods, strict=True):
        inventory, visits = np.atleast_2d(*method.solve(*group, progress=progress))
        yield members, span, inventory, visits

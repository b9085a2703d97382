"""The model of the paper's Section 2.1."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, cast

import numpy as np

from asrs._lead_time import interpret
from asrs._lead_time.laws import Exponential, LeadTime
from asrs._support import Floats, checks

MAX_SLOTS = 10_000_000
FOR_LARGER = 'use the default method ("cycle" if r < q), or else asrs.simulate'
_RETRIEVALS = ["random", "oldest"]
_TIMES_SHOWN = 20

# The rules that go beyond the paper's, as a refusal names them.
ANY_LEAD_TIME = "a lead_time that is not exponential"
OLDEST = 'retrieval="oldest"'
OVERLAP = "overlapping_orders"
SHARED = "several items in a zone"


@dataclass(frozen=True, kw_only=True, repr=False)
class Warehouse:
    """One item, its demand and its ordering policy: assumptions (a)-(h).

    Give either ``delivery_rate`` or ``lead_time``, in the time unit of
    ``demand_rate``.

    Parameters
    ----------
    reorder_point
        The stock r at which an order is placed, with 0 <= r < q unless orders
        may overlap.
    order_quantity
        q, the pallets in one delivery. The rack has m = r + q slots.
    delivery_rate
        λ, if the lead time is exponential with mean 1/λ, as in the paper.
    lead_time
        A fixed number (zero too), a ``scipy.stats`` distribution with a finite
        mean and no negative values, or a sequence of observed times, taken as
        equally likely. A list of one time is a fixed lead time. Fitted parameters
        would be read as observed times too, so pass the distribution itself:
        ``stats.gamma(*stats.gamma.fit(times, floc=0))``.
    demand_rate
        μ, the requests for one pallet that arrive in a unit of time.
    retrieval
        Which pallet a request takes: ``"random"``, as in the paper, or ``"oldest"``.
        The pallets of one delivery are stored, and so leave, closest slot first.
    overlapping_orders
        Allow r >= q. An order is placed whenever the stock and the pallets on order
        together fall to r. Lead times are independent, so orders may overtake each
        other. With r < q this changes nothing.

    Examples
    --------
    >>> Warehouse(reorder_point=2, order_quantity=3, delivery_rate=1).slots
    5
    """

    reorder_point: int
    order_quantity: int
    delivery_rate: float | None = None
    lead_time: Any = None
    demand_rate: float = 1.0
    retrieval: str = "random"
    overlapping_orders: bool = False

    def __post_init__(self) -> None:
        r = checks.count("reorder_point", self.reorder_point)
        q = checks.count("order_quantity", self.order_quantity, least=1)
        if not isinstance(self.retrieval, str) or self.retrieval not in _RETRIEVALS:
            raise ValueError(
                f"retrieval must be one of {_RETRIEVALS}, not {self.retrieval!r:.60}"
            )
        if not isinstance(self.overlapping_orders, bool | np.bool_):
            raise TypeError(
                "overlapping_orders must be True or False, "
                f"not {self.overlapping_orders!r:.60}"
            )
        if r >= q and not self.overlapping_orders:
            raise ValueError(
                f"reorder_point ({r}) must be less than order_quantity ({q}): r < q "
                "is the model's assumption (g), so that one order is open at a time; "
                "asrs.Warehouse(..., overlapping_orders=True) lifts it"
            )
        if r + q > MAX_SLOTS:
            raise ValueError(
                f"reorder_point + order_quantity is limited to {MAX_SLOTS:,} slots"
            )
        mu = checks.positive("demand_rate", self.demand_rate)
        if (self.delivery_rate is None) == (self.lead_time is None):
            raise TypeError("give exactly one of delivery_rate and lead_time")
        law: LeadTime
        if self.lead_time is None:
            name, value = "delivery_rate", self.delivery_rate
            value = checks.positive(name, value)
            law = Exponential(value)
        else:
            name = "lead_time"
            value, law = interpret(self.lead_time)
        shortest = 1e-12 if isinstance(law, Exponential) else 0
        if not shortest <= mu * law.mean <= 1e12:
            raise ValueError(
                f"{name} and demand_rate give {mu * law.mean:.3g} requests in a mean "
                f"lead time; this must lie between {shortest:g} and 1e12"
            )
        checked = {"reorder_point": r, "order_quantity": q, "demand_rate": mu}
        for field, content in {**checked, name: value, "_law": law}.items():
            object.__setattr__(self, field, content)

    @property
    def slots(self) -> int:
        """The number of slots, m = r + q."""
        return self.reorder_point + self.order_quantity

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Rebuild what is derived, so that a pickle from any release works."""
        self.__dict__.update(state)
        self.__post_init__()

    def __repr__(self) -> str:
        shown = {field.name: getattr(self, field.name) for field in fields(self)}
        text = {name: repr(value) for name, value in shown.items() if value is not None}
        if isinstance(self.lead_time, tuple) and len(self.lead_time) > _TIMES_SHOWN:
            count, mean = len(self.lead_time), lead_time_law(self).mean
            text["lead_time"] = f"<{count:,} observed times, mean {mean:.6g}>"
        return f"Warehouse({', '.join(f'{k}={v}' for k, v in text.items())})"


class Solution(NamedTuple):
    """What an exact method finds, by slot. The paper's methods give no visits."""

    inventory: Floats
    visits: Floats | None = None


def lead_time_law(warehouse: Warehouse) -> LeadTime:
    """Return the lead time in the form that the solvers use."""
    return cast(LeadTime, vars(warehouse)["_law"])  # no field, so replace() skips it


def overlaps(warehouse: Warehouse) -> bool:
    """Say whether several orders can be open at once."""
    return warehouse.reorder_point >= warehouse.order_quantity


def open_orders(warehouse: Warehouse, stock: Any) -> Any:
    """Return the number of orders on their way, for one stock or an array of them."""
    return (warehouse.slots - stock) // warehouse.order_quantity


def checked_warehouse(warehouse: object, name: str = "warehouse") -> Warehouse:
    if not isinstance(warehouse, Warehouse):
        raise TypeError(f"{name} must be an asrs.Warehouse, not {warehouse!r:.60}")
    return warehouse


def departures(warehouse: Warehouse) -> set[str]:
    """Return the rules in which a warehouse differs from the paper's."""
    applies = {
        ANY_LEAD_TIME: not isinstance(lead_time_law(warehouse), Exponential),
        OLDEST: warehouse.retrieval == "oldest",
        OVERLAP: overlaps(warehouse),
    }
    return {rule for rule in applies if applies[rule]}


def cannot_follow(needed: set[str]) -> ValueError:
    """Return the refusal of these rules, which names a method that follows them."""
    instead = "asrs.simulate"
    if needed <= {ANY_LEAD_TIME, OLDEST} or needed == {OVERLAP}:
        name = "sparse" if OVERLAP in needed else "cycle"
        instead = f'asrs.inventory_distribution with method="{name}"'
    rules = " with ".join(sorted(needed, reverse=True))
    return ValueError(f"this method cannot follow {rules}; use {instead}")


def check_rules(warehouse: Warehouse, *followed: str) -> None:
    """Refuse a warehouse that differs from the paper's in any other rule."""
    needed = departures(checked_warehouse(warehouse))
    if not needed.issubset(followed):
        raise cannot_follow(needed)


def chain_rates(warehouse: Warehouse, *followed: str) -> tuple[float, float]:
    """Return (λ, μ), for a chain that follows the paper's rules and those given."""
    check_rules(warehouse, *followed)
    return cast(Exponential, lead_time_law(warehouse)).rate, warehouse.demand_rate


def checked_items(items: Warehouse | Sequence[Warehouse]) -> list[Warehouse]:
    """Return one item, or several that share a rack, as a list."""
    if isinstance(items, Warehouse):
        return [items]
    result = checks.sequence("items", items, "asrs.Warehouse objects")
    for k, item in enumerate(result):
        checked_warehouse(item, f"items[{k}]")
    slots = sum(item.slots for item in result)
    checks.within_limit("a rack", "slots", slots, MAX_SLOTS, "split the items")
    return result


Zones = Sequence[Sequence[int]] | None


def zone_layout(items: list[Warehouse], zones: Zones) -> list[tuple[list[int], slice]]:
    """Return each zone's items and its slots, closest zone first."""
    if zones is None:
        zones = [range(len(items))]
    layout, start = [], 0
    for z, zone in enumerate(checks.sequence("zones", zones, "lists of item numbers")):
        members = [
            checks.count(f"an item number in zones[{z}]", k, most=len(items) - 1)
            for k in checks.sequence(f"zones[{z}]", zone, "item numbers")
        ]
        stop = start + sum(items[k].slots for k in members)
        layout.append((members, slice(start, stop)))
        start = stop
    if sorted(k for members, _ in layout for k in members) != list(range(len(items))):
        raise ValueError(f"zones must name each item 0..{len(items) - 1} exactly once")
    return layout

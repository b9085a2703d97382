"""The simulator's engine: the warehouse's rules, played event by event."""

from array import array
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from heapq import heappop, heappush
from itertools import chain, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asrs._model import Warehouse, lead_time_law
from asrs._support import Floats, Ints

_BLOCK = 4096


def play(
    items: list[Warehouse],
    layout: list[tuple[list[int], slice]],
    events: Iterable[int],
    rng: np.random.Generator,
) -> NDArray[np.void]:
    """Return the log of a run. An event is one request or one whole delivery."""
    rates = np.array([item.demand_rate for item in items])
    gaps = _stream(partial(rng.exponential, 1 / rates.sum()))
    requested = _stream(partial(rng.choice, len(items), p=rates / rates.sum()))
    uniforms = _stream(rng.random)
    lead_times = [_stream(partial(lead_time_law(item).sample, rng)) for item in items]

    # Each item's slots: a deque in order of age, or a list to pick from at random.
    full: list[Any] = [deque() if item.retrieval == "oldest" else [] for item in items]
    open_slots: dict[int, list[int]] = {}  # a heap, shared by the items of a zone
    opening, slots = [], array("i")
    for members, span in layout:
        closest = iter(range(span.start, span.stop))
        # Random opening stocks keep the items' order cycles out of step.
        stocks = [
            rng.integers(items[k].reorder_point, items[k].slots) + 1 for k in members
        ]
        for k in rng.permutation(np.repeat(members, stocks)).tolist():
            opening.append(k)
            slots.append(next(closest))
            full[k].append(slots[-1])
        open_slots |= dict.fromkeys(members, list(closest))

    # The loop notes each slot, and each event's time and item: ~k for a delivery.
    times, owners = array("d", [0]) * len(opening), array("i", opening)
    states = [
        (full[k], open_slots[k], w.reorder_point, w.order_quantity, w.retrieval)
        for k, w in enumerate(items)
    ]
    deliveries: list[tuple[float, int]] = []
    time = next(gaps)
    for _ in events:
        if deliveries and deliveries[0][0] <= time:
            arrival, k = heappop(deliveries)
            pallets, vacant, r, q, rule = states[k]
            stored = list(map(heappop, repeat(vacant, q)))
            pallets.extend(stored)
            slots.fromlist(stored)
            times.append(arrival)
            owners.append(~k)
            continue
        k = next(requested)
        gap = next(gaps)
        pallets, vacant, r, q, rule = states[k]
        if stock := len(pallets):
            if rule == "oldest":
                slot = pallets.popleft()
            else:
                chosen = int(next(uniforms) * stock)
                slot, pallets[chosen] = pallets[chosen], pallets[-1]
                pallets.pop()
            heappush(vacant, slot)
            # With what is on order, the stock reaches r after every q that leave.
            if (stock - 1 - r) % q == 0:
                heappush(deliveries, (time + next(lead_times[k]), k))
        else:
            slot = -1
        slots.append(slot)
        times.append(time)
        owners.append(k)
        time += gap
    return _log(items, len(opening), *map(np.asarray, (times, owners, slots)))


def _log(
    items: list[Warehouse], opening: int, times: Floats, owners: Ints, slots: Ints
) -> NDArray[np.void]:
    """Give each pallet of a delivery its own row. The opening stock is event 0."""
    counts = [(name, np.intc) for name in ("event", "item", "slot", "change")]
    log = np.empty(slots.size, dtype=[("time", float), *counts])
    log["slot"] = slots
    quantities, unfilled = np.array([w.order_quantity for w in items]), log
    for start in range(0, owners.size, _BLOCK):  # all at once would double the memory
        owner = owners[start : start + _BLOCK]
        is_delivery = owner < 0
        item = np.where(is_delivery, ~owner, owner)
        source = np.arange(owner.size).repeat(
            np.where(is_delivery, quantities[item], 1)
        )
        rows, unfilled = np.split(unfilled, [source.size])
        rows["time"], rows["item"] = times[start + source], item[source]
        rows["event"] = np.maximum(start + source - opening + 1, 0)
        is_stored = is_delivery[source] | (rows["event"] == 0)
        rows["change"] = np.select([is_stored, rows["slot"] >= 0], [1, -1])
    return log


def _stream(draw: Callable[[int], Any]) -> Iterator[Any]:
    """Hand out random numbers singly, drawn in blocks, which is far quicker."""
    sizes = chain([16, 32, 64, 128, 256, 512], repeat(1024))
    return chain.from_iterable(draw(size).tolist() for size in sizes)

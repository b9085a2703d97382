"""Simulation, and estimates from it with confidence intervals by batch means."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from itertools import pairwise

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from asrs._model import (
    Warehouse,
    Zones,
    checked_items,
    open_orders,
    overlaps,
    zone_layout,
)
from asrs._simulation.estimates import Estimate, Waits
from asrs._simulation.events import play
from asrs._support import checks
from asrs._support.checks import Floats
from asrs._support.progress import tracked
from asrs._support.resources import heavy_work
from asrs._travel import queue
from asrs._travel.racks import Rack, closest_times

_MAX_EVENTS = 10_000_000
_MAX_SLOTS = 2_000_000
_BATCHES = 20
_WARM_UP = 0.1


class Simulation:
    """One run, as `simulate` returns it.

    Estimates skip the first tenth of the run and cut the rest into 20 batches.

    Attributes
    ----------
    log
        A structured array with a row for each pallet moved and each request lost.
        Its fields are ``event`` (0 is the opening stock), ``time``, ``item``,
        ``slot`` (0 is the closest; -1 for a lost request) and ``change`` (1 for a
        storage, -1 for a retrieval, 0 for a lost request).
    """

    def __init__(
        self,
        items: list[Warehouse],
        zones: list[list[int]],
        log: NDArray[np.void],
        confidence: float,
    ) -> None:
        self.log = log
        self._items, self._zones = items, zones
        self._slots = sum(item.slots for item in items)
        self._t = float(scipy.special.stdtrit(_BATCHES - 1, (1 + confidence) / 2))
        self._edges = np.linspace(_WARM_UP, 1, _BATCHES + 1) * log["time"][-1]

    def __repr__(self) -> str:
        last, items = self.log[-1], len(self._items)
        return (
            f"<Simulation of {items:,} item{'s' * (items > 1)} in {self._slots:,} "
            f"slots: {last['event']:,} events, up to time {last['time']:.6g}>"
        )

    @heavy_work()
    def inventory_distribution(self, item: int | None = None) -> Estimate[Floats]:
        """Estimate the probability that each slot is full, or holds the given item."""
        moves = self._moves(item)
        batches = self._batches(moves)
        opening = moves[: batches[0].start]
        held = np.bincount(opening["slot"], opening["change"], self._slots)
        full_time = []
        for batch, (start, end) in zip(batches, pairwise(self._edges), strict=True):
            slot, change, time = (moves[batch][f] for f in ("slot", "change", "time"))
            gained = np.bincount(slot, change * (end - time), self._slots)
            full_time.append(held * (end - start) + gained)
            held = held + np.bincount(slot, change, self._slots)
        return self._ratio(full_time, np.diff(self._edges))

    @heavy_work()
    def stock_distribution(self, item: int = 0) -> Estimate[Floats]:
        """Estimate the share of time that one item spends at each stock level."""
        item = checks.count("item", item)
        moves = self._moves(item)
        stock, levels = moves["change"].cumsum(), self._items[item].slots + 1
        level_time = []
        batches = self._batches(moves)
        for batch, (start, end) in zip(batches, pairwise(self._edges), strict=True):
            stays = np.diff(moves["time"][batch], prepend=start, append=end)
            level = stock[batch.start - 1 : batch.stop]
            level_time.append(np.bincount(level, stays, levels))
        return self._ratio(level_time, np.diff(self._edges))

    @heavy_work()
    def visit_distribution(self) -> Estimate[Floats]:
        """Estimate the share of crane trips that end at each slot."""
        moves = self._moves()
        slots = [moves["slot"][batch] for batch in self._batches(moves)]
        visits = [np.bincount(slot, minlength=self._slots) for slot in slots]
        return self._ratio(visits, [slot.size for slot in slots])

    @heavy_work()
    def mean_travel_time(self, rack: Rack | ArrayLike) -> Estimate[float]:
        """Estimate the mean single-command time. ``rack`` is as in `travel_time`."""
        moves = self._moves()
        return self._mean(moves, closest_times(rack, self._slots)[moves["slot"]])

    @heavy_work()
    def mean_waits(
        self, rack: Rack | ArrayLike, *, seconds_per_unit: float = 1.0
    ) -> Waits:
        """Estimate the waits for one crane that takes jobs first come, first served.

        The arguments are as in `crane_utilisation`. A utilisation of 1 or more
        raises ValueError. It is estimated from this run. If the run cannot tell it
        from 1, it is worked out exactly where that is quick, or there is a warning.
        """
        unit = checks.positive("seconds_per_unit", seconds_per_unit)
        times = closest_times(rack, self._slots)
        load = self._utilisation(times / unit)
        if load >= 1:
            raise ValueError(
                f"the crane cannot keep up: its utilisation is {load:.3f} and "
                f"must be below 1 (with seconds_per_unit={unit:g})"
            )
        jobs = self._moves()
        jobs = jobs[jobs["event"] > 0]
        waits = queue.waits(jobs["time"] * unit, times[jobs["slot"]])
        kinds = jobs["change"] < 0, jobs["change"] > 0
        return Waits(*(self._mean(jobs[kind], waits[kind]) for kind in kinds))

    def _utilisation(self, times: Floats) -> float:
        try:
            rate = queue.job_rate(self._items)
        except ValueError:  # the rate of jobs has no formula either
            moves = self._moves()
            work = [[times[moves["slot"][b]].sum()] for b in self._batches(moves)]
            busy = self._ratio(work, np.diff(self._edges))
            load, half_width = float(busy.mean[0]), float(busy.half_width[0])
        else:
            trip = self.mean_travel_time(times)
            load, half_width = rate * trip.mean, rate * trip.half_width
        if abs(load - 1) >= 4 * half_width / self._t:
            return load
        if len(self._zones) == len(self._items) and not any(map(overlaps, self._items)):
            with suppress(ValueError):
                return queue.crane_utilisation(self._items, times, zones=self._zones)
        warnings.warn(
            f"the utilisation, about {load:.3f}, is too close to 1 for this run to "
            "tell whether the crane can keep up; raise events",
            stacklevel=3,
        )
        return load

    @cached_property
    def _fewest_cycles(self) -> int:
        """Count deliveries, taking those that can be open together as one."""
        stored = self.log["item"][(self.log["change"] > 0) & (self.log["event"] > 0)]
        rounds = [item.order_quantity * open_orders(item, 0) for item in self._items]
        return int((np.bincount(stored, minlength=len(rounds)) // rounds).min())

    def _moves(self, item: int | None = None) -> NDArray[np.void]:
        wanted = self.log["change"] != 0
        if item is not None:
            item = checks.count("item", item, most=len(self._items) - 1)
            wanted &= self.log["item"] == item
        return np.asarray(self.log[wanted])

    def _batches(self, moves: NDArray[np.void]) -> list[slice]:
        ends = np.searchsorted(moves["time"], self._edges, side="right")
        return [slice(start, stop) for start, stop in pairwise(ends)]

    def _mean(self, moves: NDArray[np.void], values: Floats) -> Estimate[float]:
        parts = [values[batch] for batch in self._batches(moves)]
        ratio = self._ratio([[x.sum()] for x in parts], [x.size for x in parts])
        return Estimate(float(ratio.mean[0]), float(ratio.half_width[0]))

    def _ratio(self, totals: ArrayLike, sizes: ArrayLike) -> Estimate[Floats]:
        """Estimate sum(totals) / sum(sizes), from one row of each for a batch."""
        totals, sizes = np.asarray(totals, dtype=float), np.asarray(sizes, dtype=float)
        if not sizes.any():
            raise ValueError("the run is too short for this estimate; raise events")
        if self._fewest_cycles < 2 * _BATCHES:
            warnings.warn(
                f"an item had only {self._fewest_cycles} rounds of deliveries, too few "
                "for the interval to be trusted; raise events",
                stacklevel=3,
            )
        mean = totals.sum(axis=0) / sizes.sum()
        spread = ((totals - np.outer(sizes, mean)) / sizes.mean()).std(axis=0, ddof=1)
        return Estimate(mean, self._t * spread / _BATCHES**0.5)


@heavy_work()
def simulate(
    items: Warehouse | Sequence[Warehouse],
    *,
    events: int = 200_000,
    seed: int = 0,
    zones: Zones = None,
    confidence: float = 0.95,
    progress: bool = False,
) -> Simulation:
    """Simulate one item, or several in one rack, event by event.

    Parameters
    ----------
    items, zones
        One `Warehouse`, or several with ``zones`` as in `shared_distribution`.
        Any lead time and any rules will do.
    events
        The length of the run. A request, met or lost, is one event, and so is a
        whole delivery.
    seed
        The same seed gives the same run.
    confidence
        The level of each confidence interval.
    progress
        Show a bar, through tqdm, once the run has taken a second.

    Examples
    --------
    >>> w = Warehouse(reorder_point=2, order_quantity=3, delivery_rate=1)
    >>> run = simulate(w, seed=1, confidence=0.999)
    >>> run.stock_distribution().covers(np.array([1, 1, 2, 4, 3, 2]) / 13)
    True
    """
    listed = checked_items(items)
    layout = zone_layout(listed, zones)
    slots = layout[-1][1].stop
    instead = "the exact methods take more, if reorder_point is small"
    checks.within_limit("simulate", "slots", slots, _MAX_SLOTS, instead)
    events = checks.count("events", events, least=1, most=_MAX_EVENTS)
    rng = np.random.default_rng(checks.count("seed", seed))
    confidence = checks.number("confidence", confidence)
    if not 0 < confidence < 1:
        raise ValueError(f"confidence must lie between 0 and 1, not {confidence}")
    steps = tracked(range(1, events + 1), progress, unit="event")
    log = play(listed, layout, steps, rng)
    return Simulation(listed, [members for members, _ in layout], log, confidence)

"""Simulation, and estimates from it with confidence intervals by batch means."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import pairwise, starmap

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from asrs._model import (
    Warehouse,
    Zones,
    checked_items,
    lead_time_law,
    open_orders,
    overlaps,
    zone_layout,
)
from asrs._simulation import estimates, rare_delays
from asrs._simulation.estimates import BATCHES, Estimate, Part, Waits
from asrs._simulation.events import play
from asrs._support import Floats, checks, heavy_work, tracked
from asrs._travel import queue
from asrs._travel.racks import Rack, closest_times

_MAX_EVENTS = 10_000_000
_MAX_SLOTS = 2_000_000
_WARM_UP = 0.1
_NEGLIGIBLE_TIME = 1e-6
_HEAVY_TAIL = "the lead time seems to have an infinite variance"


class Simulation:
    """One run, as `simulate` returns it.

    Estimates skip the first tenth of the run and cut the rest into 20 batches.
    They warn if the batches are too short for the run's memory, or if the run has seen
    too few of the long lead times that matter.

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
        self._t = float(scipy.special.stdtrit(BATCHES - 1, (1 + confidence) / 2))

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

        def full_time() -> Iterator[Part]:
            opening = moves[: self._parts(moves)[0][0].start]
            held = np.bincount(opening["slot"], opening["change"], self._slots)
            for part, start, end in self._parts(moves):
                slot, change = moves["slot"][part], moves["change"][part]
                stays = change * (end - moves["time"][part])
                gained = np.bincount(slot, stays, self._slots)
                yield held * (end - start) + gained, end - start
                held = held + np.bincount(slot, change, self._slots)

        return self._ratio(full_time(), rare=self._rare_delays(item))

    @heavy_work()
    def stock_distribution(self, item: int = 0) -> Estimate[Floats]:
        """Estimate the share of time that one item spends at each stock level."""
        item = checks.count("item", item)
        moves = self._moves(item)
        stock, levels = moves["change"].cumsum(), self._items[item].slots + 1

        def level_time() -> Iterator[Part]:
            for part, start, end in self._parts(moves):
                stays = np.diff(moves["time"][part], prepend=start, append=end)
                level = stock[part.start - 1 : part.stop]
                yield np.bincount(level, stays, levels), end - start

        # With one open order, all of a long delay's excess is spent at stock 0.
        watch = slice(None) if overlaps(self._items[item]) else slice(1)
        rare = self._rare_delays(item)
        return self._ratio(level_time(), by_slot=False, rare=rare, watch=watch)

    @heavy_work()
    def visit_distribution(self) -> Estimate[Floats]:
        """Estimate the share of crane trips that end at each slot."""
        moves = self._moves()
        slots = (moves["slot"][part] for part, _, _ in self._parts(moves))
        visits = ((np.bincount(s, None, self._slots), s.size) for s in slots)
        return self._ratio(visits, rare=self._rare_trips)

    @heavy_work()
    def mean_travel_time(self, rack: Rack | ArrayLike) -> Estimate[float]:
        """Estimate the mean single-command time. ``rack`` is as in `travel_time`."""
        moves = self._moves()
        times = self._times(rack, moves)
        return self._mean(moves, times[moves["slot"]], self._rare_trips)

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
        times = self._times(rack, self._moves())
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

    def _times(self, rack: Rack | ArrayLike, moves: NDArray[np.void]) -> Floats:
        counted = moves["slot"][self._parts(moves)[0][0].start :]
        return closest_times(rack, np.bincount(counted, None, self._slots))

    def _utilisation(self, times: Floats) -> float:
        try:
            rate = queue.job_rate(self._items)
        except ValueError:  # the rate of jobs has no formula either
            moves = self._moves()
            work, parts = times[moves["slot"]], self._parts(moves)
            busy = self._ratio((work[p].sum(), end - start) for p, start, end in parts)
            load, half_width = float(busy.mean[0]), float(busy.half_width[0])
        else:
            trip = self.mean_travel_time(times)
            load, half_width = rate * trip.mean, rate * trip.half_width
        if abs(load - 1) >= 4 * half_width / self._t:
            return load
        if len(self._zones) == len(self._items) and not any(map(overlaps, self._items)):
            with suppress(ValueError):
                return queue.crane_utilisation(self._items, times, zones=self._zones)
        checks.warn(
            f"the utilisation, about {load:.3f}, is too close to 1 for this run to "
            "tell whether the crane can keep up; raise events"
        )
        return load

    @cached_property
    def _orders(self) -> list[int]:
        stored = self.log["item"][(self.log["change"] > 0) & (self.log["event"] > 0)]
        pallets = np.bincount(stored, minlength=len(self._items)).tolist()
        return [pallets[k] // w.order_quantity for k, w in enumerate(self._items)]

    def _rare_delays(self, item: int | None) -> float:
        items = list(zip(self._items, self._orders, strict=True))
        chosen = items if item is None else [items[checks.count("item", item)]]
        return rare_delays.share_of_time(chosen, self.log["time"][-1])

    @property
    def _rare_trips(self) -> float:
        # A lone item with one open order makes no trips while it is out of stock.
        goes_on = len(self._items) > 1 or overlaps(self._items[0])
        return self._rare_delays(None) if goes_on else 0

    @cached_property
    def _doubt_about_deliveries(self) -> str:
        batch = (1 - _WARM_UP) * self.log["time"][-1] / BATCHES
        for item, orders in zip(self._items, self._orders, strict=True):
            rounds = orders // open_orders(item, 0)  # those open together count as one
            if rounds < 2 * BATCHES:
                return f"an item had only {rounds} rounds of deliveries"
            long, longer = map(lead_time_law(item).survival, (batch, 2 * batch))
            if orders * long > 0.1:
                return "one lead time may well outlast a batch"
            if long > longer > long / 4 + 1e-12:  # it falls, but more slowly than 1/t²
                return _HEAVY_TAIL
        return ""

    @cached_property
    def _keeps_its_opening_order(self) -> bool:
        """Find a memory of oldest first that may be too long for the run to show.

        The pallets that a delivery finds are shuffled only as their number varies.
        That is a random walk, which must have had time to cross them all.
        """
        for k, *others in self._zones:
            if self._items[k].retrieval == "oldest" and not others:
                change = self._moves(k)["change"]
                found = change.cumsum()[:-1][np.diff(change) > 0]
                if found.size**0.5 * found.std() < found.mean() - 1:
                    return True
        return False

    def _moves(self, item: int | None = None) -> NDArray[np.void]:
        wanted = self.log["change"] != 0
        if item is not None:
            item = checks.count("item", item, most=len(self._items) - 1)
            wanted &= self.log["item"] == item
        return np.asarray(self.log[wanted])

    def _parts(self, moves: NDArray[np.void]) -> list[tuple[slice, float, float]]:
        """Cut the run after its warm-up. Return each part's moves, start and end."""
        times = np.linspace(_WARM_UP, 1, estimates.PARTS + 1) * self.log["time"][-1]
        rows = np.searchsorted(moves["time"], times, side="right")
        return list(zip(starmap(slice, pairwise(rows)), times, times[1:], strict=False))

    def _mean(
        self, moves: NDArray[np.void], values: Floats, rare: float = 0
    ) -> Estimate[float]:
        parts = (values[part] for part, _, _ in self._parts(moves))
        ratio = self._ratio(((part.sum(), part.size) for part in parts), rare=rare)
        return Estimate(float(ratio.mean[0]), float(ratio.half_width[0]))

    def _ratio(
        self,
        parts: Iterable[Part],
        by_slot: bool = True,
        rare: float = 0,
        watch: slice = slice(None),
    ) -> Estimate[Floats]:
        """Estimate ratios. The watched errors should allow for the rare delays."""
        mean, standard_error, remembers = estimates.batch_means(parts)
        doubt = self._doubt_about_deliveries
        if remembers:
            doubt = doubt or "the run remembers its past for much of a batch"
        if rare * mean.sum() > max(standard_error[watch].sum(), _NEGLIGIBLE_TIME):
            doubt = doubt or "the run has seen too few of the longest lead times"
        if by_slot and self._keeps_its_opening_order:
            doubt = 'with retrieval="oldest", the opening order is not yet forgotten'
        if doubt:
            advice = "solve it exactly" if doubt == _HEAVY_TAIL else "raise events"
            checks.warn(f"{doubt}, so the interval cannot be trusted; {advice}")
        return Estimate(mean, self._t * standard_error)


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

"""The book's interactive figures. Display one as the last line of a notebook cell."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy
from matplotlib.figure import Figure

import asrs
from asrs import plots
from asrs._support import checks
from asrs.explorers._live.chain import live_chain
from asrs.explorers._live.lumping import live_lumping
from asrs.explorers._live.rack import live_rack
from asrs.explorers._live.sweep import live_sweep
from asrs.explorers._mechanism import Control, Explorer
from asrs.explorers._partitions import PARTITIONS, draw_blocks
from asrs.plots._style import ORANGE

__all__ = [
    "figure_6",
    "history",
    "live_chain",
    "live_lumping",
    "live_rack",
    "live_sweep",
    "lumping",
    "oldest_first",
    "stock",
    "sweep",
    "travel",
]


def _policy(r: int, q: int, r_choices: Sequence[int] = ()) -> list[Control]:
    return [
        Control("reorder_point", "reorder point r", r, r_choices),
        Control("order_quantity", "order quantity q", q),
    ]


def _rates(delivery_rate: float, choices: Sequence[float] = ()) -> list[Control]:
    return [
        Control("delivery_rate", "delivery rate λ", delivery_rate, choices),
        Control("demand_rate", "demand rate μ", 1),
    ]


def history() -> object:
    """Step or play through a simulated rack's history."""

    def draw(figure: Figure, events: int, seed: int, **model: Any) -> str:
        figure.set_size_inches(6, 2.2)
        warehouse = asrs.Warehouse(**model)
        return plots.history(figure.subplots(), warehouse, events, seed, span=24)

    event = Control("events", "event", 10, range(25), plays=True)
    subject = "A grid of full and open slots, with a column for each event."
    return Explorer(
        subject, draw, event, *_policy(2, 3), *_rates(1), Control("seed", "seed", 4)
    )


def stock() -> object:
    """Show the stock distribution as λ and r change."""

    def draw(figure: Figure, **model: Any) -> str:
        warehouse = asrs.Warehouse(**model)
        shares, axes = asrs.stock_distribution(warehouse), figure.subplots()
        levels = np.arange(shares.size)
        if shares.size < 100:
            axes.stairs(shares, np.arange(shares.size + 1) - 0.5, fill=True, alpha=0.25)
        axes.plot(levels, shares, "C0o" if shares.size < 100 else "C0-", ms=5)
        axes.plot(0, shares[0], "s", color=ORANGE, label="empty", clip_on=False)
        axes.set(xlabel="stock n", ylabel="P(n)", ylim=(0, None))
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1))
        return (
            f"With r = {warehouse.reorder_point} and λ = {warehouse.delivery_rate:g}, "
            f"{shares[0]:.1%} of requests are lost and the mean stock is "
            f"{levels @ shares:.1f}."
        )

    rates = _rates(0.2, [0.05, 0.1, 0.2, 0.5, 2])
    subject = "The probability of each stock level."
    return Explorer(subject, draw, *_policy(10, 20, [0, 5, 10, 15, 19]), *rates)


def lumping() -> object:
    """Group the racks by a chosen partition, and say whether it lumps."""

    def draw(figure: Figure, partition: str, slot: int, **model: Any) -> str:
        figure.set_size_inches(6, 2.8)
        warehouse, label = asrs.Warehouse(**model), PARTITIONS[partition]
        return draw_blocks(figure.subplots(), warehouse, label, slot)

    def slots(values: dict[str, Any]) -> range:
        return range(1, int(values["reorder_point"] + values["order_quantity"]) + 1)

    partition = Control("partition", "partition", "(slot i, stock)", list(PARTITIONS))
    slot = Control("slot", "slot i", 1, slots)
    subject = "Small racks in groups, each under the label of its block."
    return Explorer(subject, draw, partition, slot, *_policy(2, 3), *_rates(1))


def sweep() -> object:
    """Step through the recursion's sweep over the (f, g) grid."""

    def draw(figure: Figure, step: int, cut: int, **policy: Any) -> str:
        figure.set_size_inches(6, 3.2)
        warehouse = asrs.Warehouse(delivery_rate=1, **policy)
        return plots.sweep(figure.subplots(), warehouse, cut, step)

    def steps(values: dict[str, Any]) -> range:
        m, cut = values["reorder_point"] + values["order_quantity"], values["cut"]
        return range(int(cut * (m - cut + 1)) + 1)

    step = Control("step", "step", 17, steps, plays=True)
    subject = "The grid of states (f, g), numbered in the order of the sweep."
    return Explorer(subject, draw, step, Control("cut", "cut i", 7), *_policy(4, 5))


def figure_6() -> object:
    """Show the inventory distribution as λ and r change."""

    def draw(figure: Figure, **model: Any) -> str:
        warehouse, axes = asrs.Warehouse(**model), figure.subplots()
        full = asrs.inventory_distribution(warehouse)
        name = f"r = {warehouse.reorder_point}, λ = {warehouse.delivery_rate:g}"
        plots.slot_curves(axes, {name: full})
        axes.set_ylim(0, 1)
        q = warehouse.order_quantity
        slots = dict.fromkeys([1, min(q + 1, full.size), full.size])
        listed = "; ".join(f"slot {i}, {full[i - 1]:.3f}" for i in slots)
        return f"With {name}, the probabilities of being full are: {listed}."

    rates = _rates(0.01, [0.005, 0.01, 0.02, 0.05, 0.1])
    subject = "The probability of being full, slot by slot."
    return Explorer(subject, draw, *_policy(100, 200, [25, 50, 100, 150, 199]), *rates)


def oldest_first() -> object:
    """Show the inventory distribution under both retrieval rules as λ changes."""

    def draw(figure: Figure, **model: Any) -> str:
        curves, mean_slots = {}, []
        for name, rule in ("oldest first", "oldest"), ("random", "random"):
            warehouse = asrs.Warehouse(retrieval=rule, **model)
            curves[name] = asrs.inventory_distribution(warehouse)
            slots = np.arange(1, warehouse.slots + 1)
            mean_slots.append(slots @ asrs.visit_distribution(warehouse))
        plots.slot_curves(axes := figure.subplots(), curves)
        axes.set_ylim(0, 1)
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
        return (
            f"With r = {warehouse.reorder_point} and λ = {warehouse.delivery_rate:g}, "
            f"the mean slot visited is {mean_slots[0]:.1f} under oldest first and "
            f"{mean_slots[1]:.1f} under random retrieval."
        )

    rates = _rates(0.1, [0.005, 0.01, 0.02, 0.1, 1])
    subject = "The probability of being full, slot by slot, under two retrieval rules."
    return Explorer(subject, draw, *_policy(100, 200, [50, 100, 150]), *rates)


def travel(rack: asrs.Rack) -> object:
    """Show a rack's visits and travel time as the lead time's variability changes."""
    if not isinstance(rack, asrs.Rack):
        raise TypeError(f"rack must be an asrs.Rack, not {rack!r:.60}")

    def draw(figure: Figure, cv: float, mean: float, **model: Any) -> str:
        mean = checks.positive("mean", mean)
        spread = checks.non_negative("cv", cv) * cv
        gamma = scipy.stats.gamma  # slow to import, and no other explorer needs it
        lead_time = gamma(1 / spread, scale=mean * spread) if spread else mean
        visits = asrs.visit_distribution(asrs.Warehouse(lead_time=lead_time, **model))
        trip = asrs.travel_time(visits, rack)
        figure.set_size_inches(6, 5)
        face, times = figure.subplots(2, height_ratios=[3, 2])
        plots.heat_map(face, rack, 100 * visits, "% of trips that end at the slot")
        times.ecdf(trip.times, weights=trip.probabilities)
        times.set(
            xlabel="single-command time (s)", ylabel="share of trips\nwithin this time"
        )
        times.set_xlim(0, 1.02 * rack.slot_times()[-1])
        return (
            f"With variability {cv:g} the mean trip takes {trip.mean:.1f} s, and 95% "
            f"of trips take at most {trip.quantile(0.95):.1f} s."
        )

    r = rack.slots // 3
    subject = "A heat map of trips on the rack, above the distribution of their times."
    return Explorer(
        subject,
        draw,
        Control("cv", "variability (s.d. / mean)", 1, [0, 0.25, 0.5, 0.75, 1, 1.5, 2]),
        Control("mean", "mean lead time", max(r, 1)),
        *_policy(r, rack.slots - r),
        Control("demand_rate", "demand rate μ", 1),
    )

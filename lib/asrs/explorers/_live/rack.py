"""The rack that moves."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import asrs
from asrs._model import Warehouse, chain_rates
from asrs.explorers._live.element import FIVE_SLOTS, LiveFigure, check_drawable
from asrs.plots._style import BLUE, PALE, PALE_BLUE

_MAX_SLOTS = 600
_PAPERS_RATES = 0.005, 0.01, 0.02, 0.05, 0.1


def live_rack(
    *warehouses: Warehouse, slots: int | None = None, play: bool = False
) -> object:
    """Play the rules, while each slot's share of time full settles on the exact curve.

    Parameters
    ----------
    warehouses
        The racks to choose from, of up to 600 slots. By default, the book's five
        slots and the paper's 300.
    slots
        Open on the first rack with so many slots.
    play
        Start when the figure comes into sight, unless the reader asks for less motion.
    """
    warehouses = warehouses or (
        FIVE_SLOTS,
        *(
            Warehouse(reorder_point=100, order_quantity=200, delivery_rate=rate)
            for rate in _PAPERS_RATES
        ),
    )
    for warehouse in warehouses:
        check_drawable(
            "live_rack", warehouse, _MAX_SLOTS, "asrs.inventory_distribution"
        )
    sizes = [warehouse.slots for warehouse in warehouses]
    if slots is not None and slots not in sizes:
        raise ValueError(f"slots must be one of {sorted({*sizes})}, not {slots!r:.60}")
    choice = 0 if slots is None else sizes.index(slots)
    models = [_model(warehouse, warehouses) for warehouse in warehouses]
    data = {"models": models, "choice": choice, "play": bool(play)}
    kin = [m["exact"] for m in models if m["name"] == models[choice]["name"]]
    return LiveFigure("rack", data, partial(_still, warehouses[choice], kin))


def _model(warehouse: Warehouse, among: tuple[Warehouse, ...]) -> dict[str, Any]:
    """Describe one rack. Those that differ only in λ share a name."""
    delivery_rate, demand_rate = chain_rates(warehouse)
    r, m = warehouse.reorder_point, warehouse.slots
    rivals = {(w.reorder_point, w.demand_rate) for w in among if w.slots == m}
    return {
        "name": f"{m} slots" + f", r = {r}, μ = {demand_rate:g}" * (len(rivals) > 1),
        "r": r,
        "q": warehouse.order_quantity,
        "lambda": delivery_rate,
        "mu": demand_rate,
        "exact": asrs.inventory_distribution(warehouse).round(5).tolist(),
    }


def _still(warehouse: Warehouse, kin: list[list[float]], figure: Figure) -> str:
    m, exact = warehouse.slots, asrs.inventory_distribution(warehouse)
    events, slots = 40 * m, np.arange(1, m + 1)
    log = asrs.simulate(warehouse, events=events, seed=1).log
    log = log[log["slot"] >= 0]
    end = log["time"][-1]
    rack = np.bincount(log["slot"], log["change"], m)
    shares = np.bincount(log["slot"], log["change"] * (1 - log["time"] / end), m)

    figure.set_size_inches(6, 3.2)
    above, below = figure.subplots(2, sharex=True, height_ratios=[1, 5])
    width = 0.8 if m <= 30 else 1
    above.bar(slots, 1, width, color=[BLUE if full else PALE for full in rack])
    above.set(yticks=[0.5], yticklabels=["rack"], frame_on=False)
    above.tick_params(length=0)
    below.bar(slots, shares, width, color=PALE_BLUE, label=f"after {events:,} events")
    below.plot(slots, np.transpose(kin), color="silver", lw=1)
    below.plot(slots, exact, "ko-" if m <= 30 else "k-", label="exact")
    below.set(xlabel="slot", ylabel="share of time full", ylim=(0, 1))
    below.locator_params(axis="x", integer=True)
    below.legend(ncols=2, loc="upper right", borderpad=0)
    return (
        f"A rack of {m} slots, above each slot's share of time full. The exact "
        f"shares are {exact[0]:.3f} for slot 1 and {exact[-1]:.3f} for slot {m}."
    )

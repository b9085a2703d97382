"""Pictures of racks. Each function draws on the Matplotlib axes that it is given."""

from collections.abc import Iterator, Mapping, Sequence, ValuesView

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from asrs._model import ANY_LEAD_TIME, Warehouse, check_rules
from asrs._simulation import simulate
from asrs._support import checks
from asrs._travel import Rack
from asrs.plots._style import BLUE, GREY, ORANGE, PALE, PALE_BLUE

_MAX_CELLS = 2_000_000
_DRAWABLE = "boolean", "missing", "infinite", "negative"
_FILL = ListedColormap([PALE, BLUE, ORANGE])


def racks(axes: Axes, rows: Mapping[str, Sequence[int]]) -> None:
    """Draw labelled racks: 0 is an open slot, 1 a full one and 2 a new pallet."""
    listed = [
        checks.numbers(f"rows[{name!r}]", row, _DRAWABLE) for name, row in rows.items()
    ]
    if len({row.size for row in listed}) != 1 or not np.isin(listed, (0, 1, 2)).all():
        raise ValueError("rows must be racks of one length, made of 0, 1 and 2")
    cells = np.array(listed, dtype=int)
    slots = np.arange(1, cells.shape[1] + 1)
    axes.pcolormesh(
        np.append(slots, slots[-1] + 1) - 0.5,
        np.arange(len(rows) + 1) - 0.5,
        cells,
        cmap=_FILL,
        vmin=0,
        vmax=2,
        edgecolor="white",
        linewidth=4,
    )
    for (row, column), content in np.ndenumerate(cells):
        mark = ("0", "1", "+")[content]
        colour = "white" if content else GREY
        axes.text(column + 1, row, mark, ha="center", va="center", color=colour)
    axes.set(xticks=slots, xlabel="slot", aspect="equal", frame_on=False)
    axes.set_yticks(range(len(rows)), list(rows))
    axes.tick_params(length=0)
    axes.invert_yaxis()


def history(
    axes: Axes, warehouse: Warehouse, events: int, seed: int = 0, span: int = 0
) -> str:
    """Draw a simulated rack after each event, and return what the last event did.

    The horizontal axis has room for at least ``span`` events.
    """
    events, m = checks.count("events", events), warehouse.slots
    _check_cells((events + 1) * m)
    log = simulate(warehouse, events=events + 1, seed=seed).log
    log = log[log["event"] <= events]
    changes = np.zeros((m, events + 1), dtype=int)
    np.add.at(changes, (log["slot"], log["event"]), log["change"])
    is_new = (changes > 0) & (np.arange(events + 1) > 0)
    cells = changes.cumsum(axis=1) + is_new
    axes.pcolormesh(
        np.arange(events + 2) - 0.5,
        np.arange(m + 1) + 0.5,
        cells,
        cmap=_FILL,
        vmin=0,
        vmax=2,
        edgecolor="white",
        linewidth=0.8 if max(m, events) <= 60 else 0,
    )
    axes.set(
        xlabel="event",
        ylabel="slot",
        xlim=(-0.5, max(events, checks.number("span", span)) + 0.5),
    )
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))

    last, stock = log[log["event"] == events], int(changes.sum())
    slots = ", ".join(map(str, last["slot"][:12] + 1)) + ", …" * (len(last) > 12)
    if events == 0:
        return f"At the start the stock is {stock}."
    change = int(last["change"][0])
    action = {
        1: f"a delivery fills slots {slots}",
        -1: f"a request empties slot {slots}",
        0: "a request is lost",
    }[change]
    is_due = (warehouse.reorder_point - stock) % warehouse.order_quantity == 0
    orders = ", so an order is placed" * (change < 0 and is_due)
    return f"At time {last['time'][0]:.2f} {action}. The stock is {stock}{orders}."


def slot_curves(
    axes: Axes,
    curves: Mapping[str, ArrayLike],
    ylabel: str = "probability of being full",
) -> None:
    """Plot labelled curves with one value a slot, as in the paper's Fig. 6."""
    dashes = ["-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1))]
    for k, (label, curve) in enumerate(curves.items()):
        listed = list(curve) if isinstance(curve, Iterator | ValuesView) else curve
        # An eigenvector may come as complex numbers, although it is real.
        values = np.real_if_close(np.atleast_1d(listed), tol=1e-9)
        if values.size:
            values = checks.numbers(f"curves[{label!r}]", values, _DRAWABLE)
        slots = np.arange(1, values.size + 1)
        marker = "o" if slots.size <= 30 else ""
        axes.plot(slots, values, label=label, ls=dashes[k % 5], marker=marker, ms=4)
    axes.set(
        xlabel="slot (1 is closest to the I/O point)", ylabel=ylabel, ylim=(0, None)
    )
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    axes.legend(loc="lower left", labelspacing=0.3)


def heat_map(axes: Axes, rack: Rack, values: ArrayLike, label: str) -> None:
    """Colour the rack's face by one value a slot. Two faces are averaged."""
    width, height = rack.columns * rack.slot_width, rack.levels * rack.slot_height
    face = rack.arrange(values).mean(axis=0)
    image = axes.imshow(
        face, origin="lower", extent=(0, width, 0, height), cmap="cividis", vmin=0
    )
    axes.plot(*rack.io_position, "o", color=ORANGE, mec="white", ms=10, clip_on=False)
    axes.set(xlabel="along the aisle (m)", ylabel="up (m)")
    axes.figure.colorbar(image, ax=axes, label=label, location="top", aspect=35)


def sweep_order(q: int, cut: int, height: int) -> list[tuple[int, int]]:
    """Return the states off the line, in the order in which (4.10) finds them."""
    columns = [*range(q - 1, -1, -1), *range(cut, q, -1)]
    return [(f, g) for f in columns for g in reversed(range(height))]


def sweep(axes: Axes, warehouse: Warehouse, cut: int, step: int | None = None) -> str:
    """Draw the order in which (4.10) visits the states (f, g), and describe a step.

    With ``step``, later states stay blank and arrows show the states that it uses.
    """
    check_rules(warehouse, ANY_LEAD_TIME)
    r, q, m = warehouse.reorder_point, warehouse.order_quantity, warehouse.slots
    cut = checks.count("cut", cut, least=q + 1, most=m - 1)
    width = m - cut + 1
    _check_cells((cut + 1) * width)
    order = sweep_order(q, cut, width)
    done = order if step is None else order[: checks.count("step", step)]

    is_small = cut <= 14
    cells = np.zeros((width, cut + 1))
    cells[:, q] = 2
    for number, (f, g) in enumerate(done, start=1):
        cells[g, f] = 1
        if is_small:
            axes.text(f, g, str(number), ha="center", va="center")
    colours = ListedColormap([PALE, PALE_BLUE, "#F5C9A0"])
    edges = np.arange(cut + 2) - 0.5, np.arange(width + 1) - 0.5
    axes.pcolormesh(
        *edges, cells, cmap=colours, vmin=0, vmax=2, ec="w", lw=2 * is_small
    )
    for k in range(width * is_small):
        axes.text(q, k, f"$z_{{{k}}}$", ha="center", va="center")
    axes.set(
        xlabel="f, full slots up to the cut", ylabel="g, beyond it", aspect="equal"
    )
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(MaxNLocator(integer=True))
    if step is None or not done:
        return f"The {width} states on the line f = {q} are taken as known."

    f, g = done[-1]
    used = [(a, b) for a, b in [(f + 1, g), (f, g + 1)] if a <= cut and b < width]
    delivered = [
        (f - q + g - j, j) for j in (range(g + 1) if f == cut else [g]) if f > q
    ]
    for source in used + delivered:
        is_delivery = source in delivered
        arrow = {
            "arrowstyle": "-|>",
            "color": ORANGE if is_delivery else "black",
            "linewidth": 1.5,
            "shrinkA": 8,
            "shrinkB": 8,
            "connectionstyle": f"arc3,rad={-0.2 * is_delivery}",
        }
        axes.annotate("", (f, g), source, arrowprops=arrow)
    rule = 4 if f == cut else 5 if f > q else 1 if f + g > r else 2 if f + g else 3
    sources = ", ".join(map(str, (used + delivered)[:8])) + ", …" * (len(delivered) > 6)
    return (
        f"Step {len(done)} finds {(f, g)} from {sources}, by the paper's (4.10.{rule})."
    )


def _check_cells(cells: int) -> None:
    checks.within_limit("a picture", "cells", cells, _MAX_CELLS, "try a smaller rack")

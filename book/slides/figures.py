"""The figures that are drawn for the screen's shape. The build runs this as a cell.

A name that is not here is taken from the chapter that has it.
"""

import base64
import io
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
from IPython.display import publish_display_data
from matplotlib.axes import Axes
from scipy import stats

import asrs
from asrs import plots
from asrs.markov import Chain, lump

FIVE = asrs.Warehouse(reorder_point=2, order_quantity=3, delivery_rate=1)
FIGURES: dict[str, dict[str, str]] = {}


def keep(name: str, alt: str) -> None:
    """Store the current figure, with a description for those who cannot see it."""
    svg = io.BytesIO()
    plt.savefig(svg, format="svg", metadata={"Date": None})
    plt.close()
    FIGURES[name] = {"base64": base64.b64encode(svg.getvalue()).decode(), "alt": alt}


def new_axes(width: float, height: float) -> Axes:
    return plt.subplots(figsize=(width, height))[1]


def large(**lead_time: Any) -> Any:
    w = asrs.Warehouse(reorder_point=100, order_quantity=200, **lead_time)
    return asrs.inventory_distribution(w)


def as_cells(rows: dict[str, str]) -> dict[str, list[int]]:
    return {label: ["01+".index(c) for c in rack] for label, rack in rows.items()}


def draw_racks(name: str, rows: dict[str, str]) -> None:
    """Draw racks, where + is a pallet that has just been delivered."""
    width = 0.4 + 0.085 * max(map(len, rows)) + 0.4 * len(next(iter(rows.values())))
    plots.racks(new_axes(width, 0.55 + 0.4 * len(rows)), as_cells(rows))
    described = "; ".join(f"{label}, {rack}" for label, rack in rows.items())
    keep(name, f"Racks as rows of slots, with 1 for full and + for new: {described}.")


def delivered(rack: str, quantity: int = FIVE.order_quantity) -> str:
    return rack.replace("0", "+", quantity)


def racks() -> None:
    draw_racks("fig-same-stock", {"one rack": "11000", "another": "00011"})
    draw_racks("one-state", {"$x$": "01010"})
    twins = {"pair 10": "10100", "pair 01": "10010"}
    draw_racks("twins", twins)
    draw_racks("twins-delivered", {k: delivered(v) for k, v in twins.items()})
    draw_racks("refill", {"before": "010000010", "after": delivered("010000010", 5)})


def cycles() -> None:
    """Draw a cycle of the five slots for each K, from the same rack."""
    stories = [("01010", "10001"), ("00010", "01010"), ("00000", "10100")]
    apart = {"wspace": 0.15}
    panels = plt.subplots(1, 3, figsize=(8, 2.5), sharey=True, gridspec_kw=apart)[1]
    for k, (axes, (found, last)) in enumerate(zip(panels, stories, strict=True)):
        story = {"order": "01010", "stage 1": found, "stage 2": delivered(found)}
        plots.racks(axes, as_cells(story | {"stage 3": last}))
        axes.set_title(f"$K = {k}$")
    keep("fig-cycle-five", "Three cycles. The delivery fills slot 5 only when K is 0.")


def diagrams() -> None:
    two = asrs.Warehouse(reorder_point=0, order_quantity=2, delivery_rate=1)
    chain = lump(asrs.full.chain(two), sum)
    assert isinstance(chain, Chain)
    plots.state_diagram(
        chain, lambda n: (2 * n, 0), name="stock {}".format, warehouse=two, stock=int
    )
    keep("fig-tiny-chain", "Requests step from stock 2 to 0; a delivery leads back.")

    plots.state_diagram(
        asrs.aggregation1.chain(FIVE, slot=5),
        lambda state: (1.25 * state[1], 1.4 * state[0]),
        warehouse=FIVE,
        stock=lambda state: state[1],
    )
    keep("fig-last-five", "Ten states in two rows. In the upper row, slot 5 is full.")

    chain = asrs.aggregation2.chain(FIVE, cut=4)
    plots.state_diagram(chain, lambda s: (1.4 * s[0], 1.15 * s[1]), warehouse=FIVE)
    keep("grid", "Retrievals lead left and down a grid; deliveries go right.")


def retrievals() -> None:
    """Draw the full chain wide, with one rate for each row of arrows."""
    chain = asrs.full.chain(FIVE)
    heights = [0, 0.5, 1.55, 2.35, 3.4, 3.9]

    def position(rack: Sequence[int]) -> tuple[float, float]:
        row = sorted((x for x in chain.states if sum(x) == sum(rack)), reverse=True)
        across = row.index(rack) - (len(row) - 1) / 2
        return across * (0.85 if len(row) > 5 else 1.5), heights[sum(rack)]

    with warnings.catch_warnings(action="ignore"):  # the crowded rates are removed
        axes = plots.state_diagram(
            chain,
            position,
            name=lambda rack: "".join(map(str, rack)),
            keep=lambda source, target: sum(target) < sum(source),
            font_size=13,
        )
    for rate in axes.texts[len(chain.states) :]:
        rate.remove()
    axes.set_xlim(right=4.8)
    for n in range(1, FIVE.slots + 1):
        middle = (heights[n - 1] + heights[n]) / 2
        axes.text(4.3, middle, f"μ/{n}", color="C0", size=14, ha="left", va="center")
    keep(
        "fig-retrievals", "The racks in rows by stock. Each retrieval goes down a row."
    )


def curves() -> None:
    axes = new_axes(4, 2.8)
    axes.bar(range(1, FIVE.slots + 1), asrs.inventory_distribution(FIVE))
    axes.bar_label(axes.containers[0], fmt="%.2f")  # type: ignore[arg-type]
    axes.set(xlabel="slot", ylabel="probability of being full", ylim=(0, 1))
    keep("five-slots", "Five bars. The first three are equal, and the last two lower.")

    rates = [0.1, 0.05, 0.02, 0.01, 0.005]
    axes = new_axes(7.2, 3.3)
    plots.slot_curves(
        axes, {f"λ = {rate}": large(delivery_rate=rate) for rate in rates}
    )
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    keep("fig-figure-6", "Five curves, each flat to slot 200 and then falling.")

    suppliers = {"fixed": 100, "exponential": stats.expon(scale=100)}
    axes = new_axes(4.4, 3)
    plots.slot_curves(axes, {k: large(lead_time=v) for k, v in suppliers.items()})
    keep("fig-suppliers", "With a fixed lead time the curve drops to zero far sooner.")


if __name__ == "__main__":
    plots.use_style()
    plt.rcParams["svg.hashsalt"] = "asrs"  # the same figure gives the same bytes
    for draw in racks, cycles, diagrams, retrievals, curves:
        draw()
    publish_display_data({"application/json": FIGURES})  # type: ignore[no-untyped-call]

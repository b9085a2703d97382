"""Two racks beside their small chain."""

import re
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import asrs
from asrs import plots
from asrs._model import Warehouse
from asrs._support import Floats, checks
from asrs.explorers._live.blocks import Racks, label
from asrs.explorers._live.element import FIVE_SLOTS, LiveFigure, check_drawable
from asrs.plots._style import BLUE, GREY, ORANGE, PALE, PALE_BLUE, lowered

_MAX_SLOTS = 9
_LABELS = ["slot i", "stock"], ["pallets up to i", "pallets beyond i"]


def live_chain(
    warehouse: Warehouse | None = None,
    *,
    slot: int | None = None,
    cut: int | None = None,
) -> object:
    """Move two racks with one label, together with their state in the small chain.

    It opens on aggregation I for ``slot``, or on aggregation II for ``cut``. The
    warehouse may have up to 9 slots. By default it is the book's five, at slot 1.
    """
    warehouse = FIVE_SLOTS if warehouse is None else warehouse
    check_drawable("live_chain", warehouse, _MAX_SLOTS, "asrs.aggregation2.chain")
    if slot is not None and cut is not None:
        raise TypeError("give slot or cut, not both")
    is_cut, m = cut is not None, warehouse.slots
    name, given = ("cut", cut) if is_cut else ("slot", 1 if slot is None else slot)
    opening = checks.count(name, given, least=1, most=m)
    racks, full = Racks(warehouse), asrs.inventory_distribution(warehouse)
    chains = [
        [_chain(warehouse, racks, full, kind, i) for i in range(1, m + 1)]
        for kind in (False, True)
    ]
    policy = {"r": warehouse.reorder_point, "q": warehouse.order_quantity}
    data = policy | {"isCut": is_cut, "i": opening, "chains": chains}
    shown = chains[is_cut][opening - 1]
    return LiveFigure("chain", data, partial(_still, racks, shown, is_cut, opening))


def _chain(
    warehouse: Warehouse, racks: Racks, full: Floats, is_cut: bool, i: int
) -> dict[str, Any]:
    """Return a label's arrows, its verdict and the two racks that best show it."""
    blocks, arrows = racks.partition(_LABELS[is_cut], i), []
    for source, block in blocks.items():
        for target in sorted({name for rates in block.values() for name in rates}):
            found = {rates.get(target, "0") for rates in block.values()}
            arrows.append((source, target, " or ".join(sorted(found, reverse=True))))
    doubtful = list(dict.fromkeys(name for name, _, rate in arrows if "or" in rate))

    r, q, m = warehouse.reorder_point, warehouse.order_quantity, warehouse.slots
    first = ("1" * (i - q) if q < i < m else "10" * r).ljust(m, "0")
    name = partial(label, features=_LABELS[is_cut], i=i)
    goal = name(racks.delivered(first))
    twins = [rack for rack in blocks[name(first)] if rack != first] or [first]
    second = min(twins, key=lambda rack: name(racks.delivered(rack)) == goal)

    sub = lowered(i)
    answer = f"Pr(X{sub} = 1) = {full[i - 1]:.4f}"
    if is_cut:
        answer = (
            f"E[F{sub}] = {full[:i].sum():.4f}. One slot earlier, E[F{lowered(i - 1)}] "
            f"= {full[: i - 1].sum():.4f}, and the difference is {answer}"
        )
    verdict = f"<b>Lumpable.</b> {2**m} racks become {len(blocks)} states, which give "
    if doubtful:
        verdict = "<b>Not lumpable.</b> The label does not fix where a delivery leads "
        answer = f"from {' or '.join(doubtful)}"
    return {
        "arrows": arrows,
        "racks": [first, second],
        "lumps": not doubtful,
        "verdict": f"{verdict}{answer}.",
    }


def _still(
    racks: Racks, chain: dict[str, Any], is_cut: bool, i: int, figure: Figure
) -> str:
    name = partial(label, features=_LABELS[is_cut], i=i)
    before = chain["racks"]
    after = [racks.delivered(rack) for rack in before]
    figure.set_size_inches(6, 4)
    axes = figure.subplot_mosaic("AB;CC", height_ratios=[1, 2])
    for key, old, new in zip("AB", before, after, strict=True):
        marks = [int(b) + (a != b) for a, b in zip(old, new, strict=True)]
        rows = {f"{key}: {name(old)}": [*map(int, old)], f"to {name(new)}": marks}
        plots.racks(axes[key], rows)
        axes[key].set_xlabel("")
        if is_cut:
            axes[key].axvline(i + 0.5, color="black", ls="--", clip_on=False)
        else:
            axes[key].bar(i, 2, 1, -0.5, fill=False, lw=1.5, clip_on=False)

    places = {
        state: np.array(re.findall(r"\d+", state), float)[:: 1 if is_cut else -1]
        for state, _, _ in chain["arrows"]
    }
    grid, held = axes["C"], name(before[0])
    boxes = {}
    for state, (x, y) in places.items():
        fill = PALE_BLUE if state == held else PALE
        box: dict[str, Any] = {"boxstyle": "round", "fc": fill, "ec": GREY}
        text = grid.text(x, y, state, ha="center", va="center", size=9, bbox=box)
        boxes[state] = text.get_bbox_patch()
    for source, target, rate in chain["arrows"]:
        start, end = places[source], places[target]
        colour, dash = (ORANGE, "--") if "λ" in rate else (BLUE, "-")
        bend = (0.22 if start[1] == 0 else -0.22) * ("λ" in rate and start[1] == end[1])
        look: dict[str, Any] = {
            "arrowstyle": "-|>",
            "color": colour,
            "ls": dash,
            "patchA": boxes[source],
        }
        look |= {"patchB": boxes[target], "connectionstyle": f"arc3,rad={bend}"}
        look |= {"lw": 2} if source == held else {"alpha": 0.25}
        grid.annotate("", tuple(end), tuple(start), arrowprops=look)
        if source == held:
            x, y = (start + end) / 2 - (0, 1.7 * bend)
            box = {"fc": "white", "ec": "none", "pad": 1}
            y += 0.17 * (start[1] == end[1] and not bend)
            grid.text(x, y, rate, color=colour, ha="center", va="center", bbox=box)
    right, top = np.max([*places.values()], axis=0)
    grid.set(xlim=(-0.4, right + 0.4), ylim=(-0.6, top + 0.6))
    grid.set_axis_off()
    ends = " and ".join(dict.fromkeys(map(name, after)))
    verdict = re.sub("</?b>", "", chain["verdict"])
    return (
        f"Racks {before[0]} and {before[1]} have the label {held}, and a delivery "
        f"takes them to {ends}. {verdict}"
    )

"""The picture of the lumping explorer: racks grouped into the blocks of a partition."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from math import ceil

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.patches import Rectangle

from asrs import full
from asrs._model import Warehouse
from asrs._support import checks
from asrs.markov import NotLumpable, lump
from asrs.plots._style import BLUE, ORANGE

Label = Callable[[tuple[int, ...], int], Hashable]  # of a rack and a slot i
Point = tuple[float, float]

PARTITIONS: dict[str, Label] = {
    "stock": lambda rack, i: sum(rack),
    "slot i alone": lambda rack, i: rack[i - 1],
    "(slot i, stock)": lambda rack, i: (rack[i - 1], sum(rack)),
    "(up to i, beyond i)": lambda rack, i: (sum(rack[:i]), sum(rack[i:])),
}

_ROOM = 40  # about how many racks a picture can show legibly
_LINE = 1.3  # the height of a rack and the gap below it, in slots
_COLOURS = ["#D5DCE2", BLUE, "#F5C9A0", ORANGE]


def draw_blocks(axes: Axes, warehouse: Warehouse, label: Label, slot: int) -> str:
    """Draw the racks of each block under its label, and say whether the blocks lump."""
    m = warehouse.slots
    slot = checks.count("slot", slot, least=1, most=m)
    chain = full.chain(warehouse)
    result = lump(chain, lambda rack: label(rack, slot))
    culprits = result.states if isinstance(result, NotLumpable) else ()
    blocks = defaultdict(list)
    for rack in sorted(chain.states, key=lambda rack: rack not in culprits):
        blocks[label(rack, slot)].append(rack)
    names = sorted(blocks)  # type: ignore[type-var]
    shown = _ROOM if 2**m <= _ROOM else max(2, _ROOM // len(names))
    sizes = [min(len(blocks[name]), shown) for name in names]

    # Take the layout with the largest slots. A line of the figure holds the caption.
    room = np.divide(axes.figure.bbox.size, axes.figure.dpi) - np.array([0.1, 0.35])
    layouts = [_layout(sizes, lines, m + 1) for lines in range(2, sum(sizes) + 2)]
    places, extent = max(layouts, key=lambda layout: min(room / layout[1]))
    lettering = min(11, 72 * min(room / extent))
    squares, colours, frames = [], [], []
    for name, ((left, top), *corners) in zip(names, places, strict=True):
        axes.text(left, top + 0.6, str(name), size=lettering, va="center")
        for rack, (x, y) in zip(blocks[name], corners, strict=False):
            squares += [Rectangle((x + k, y), 1, 1) for k in range(m)]
            colours += [_COLOURS[bit + 2 * (rack in culprits)] for bit in rack]
            frames.append(Rectangle((x + slot - 1, y), 1, 1))
    axes.add_collection(PatchCollection(squares, fc=colours, ec="w", lw=lettering / 11))
    axes.add_collection(PatchCollection(frames, fc="none", ec="k", lw=lettering / 11))
    axes.set(xlim=(-0.1, extent[0]), ylim=(extent[1], 0), aspect="equal")
    axes.set(xticks=[], yticks=[], frame_on=False)
    cut_short = f"; first {shown} of a block" * (sum(sizes) < len(chain.states))
    axes.set_xlabel(f"dark is full; slot {slot} is framed{cut_short}")

    if not isinstance(result, NotLumpable):
        return f"Lumpable: {2**m:,} racks become a chain of {len(names)} states."
    first, second = ("".join(map(str, rack)) for rack in culprits)
    return (
        f"Not lumpable: racks {first} and {second} (orange) share block "
        f"{result.block}, but enter block {result.target} at rates "
        f"{result.rates[0]:.3g} and {result.rates[1]:.3g}."
    )


def _layout(
    sizes: list[int], lines: int, width: int
) -> tuple[list[list[Point]], Point]:
    """Set blocks in columns of so many lines, as a newspaper sets its articles.

    Return the corners of each block's heading and racks, and the size of the whole.
    """
    places, left, right, top, bottom = [], 0.0, 0.0, 0.0, 0.0
    for size in sizes:
        columns = ceil(size / (lines - 1))
        rows = ceil(size / columns)
        if top + 1 + rows > lines + 0.5:
            left, top = right + 0.5, 0
        racks = [(k // rows, 1 + k % rows) for k in range(size)]
        places.append(
            [(left + x * width, (top + y) * _LINE) for x, y in [(0, 0), *racks]]
        )
        right, bottom = max(right, left + columns * width), max(bottom, top + 1 + rows)
        top += rows + 1.25
    return places, (right - 0.9, bottom * _LINE)

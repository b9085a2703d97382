"""The picture of the lumping explorer: racks grouped into the blocks of a partition."""

from collections import defaultdict
from collections.abc import Callable, Hashable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from asrs import full
from asrs._model import Warehouse
from asrs._support import checks
from asrs.markov import NotLumpable, lump
from asrs.plots._style import BLUE, ORANGE

PARTITIONS: dict[str, Callable[[tuple[int, ...], int], Hashable]] = {
    "stock": lambda rack, i: sum(rack),
    "slot i alone": lambda rack, i: rack[i - 1],
    "(slot i, stock)": lambda rack, i: (rack[i - 1], sum(rack)),
    "(up to i, beyond i)": lambda rack, i: (sum(rack[:i]), sum(rack[i:])),
}


def draw_blocks(axes: Axes, warehouse: Warehouse, partition: str, slot: int) -> str:
    """Draw one column of racks for each block, and say whether the blocks lump."""
    m = warehouse.slots
    slot = checks.count("slot", slot, least=1, most=m)
    chain, label = full.chain(warehouse), PARTITIONS[partition]
    result = lump(chain, lambda rack: label(rack, slot))
    culprits = result.states if isinstance(result, NotLumpable) else ()
    blocks = defaultdict(list)
    for rack in sorted(chain.states, key=lambda rack: rack not in culprits):
        blocks[label(rack, slot)].append(rack)
    names = sorted(blocks)  # type: ignore[type-var]

    shown = 10
    cells = np.full((2 * shown, len(names) * (m + 2)), np.nan)
    for column, name in enumerate(names):
        for row, rack in enumerate(blocks[name][:shown]):
            left = column * (m + 2) + 1
            cells[2 * row, left : left + m] = np.add(rack, 2 * (rack in culprits))
    colours = ListedColormap(["#D5DCE2", BLUE, "#F5C9A0", ORANGE])
    axes.pcolormesh(cells, cmap=colours, vmin=0, vmax=3, ec="white", lw=0.5 * (m < 8))
    centres = (np.arange(len(names)) + 0.5) * (m + 2)
    axes.set_xticks(centres, [str(name).replace(" ", "") for name in names], size=10)
    axes.tick_params(labeltop=True, labelbottom=False, length=0)
    axes.tick_params(labelrotation=90 * (len(names) > 12))
    axes.set(yticks=[], ylim=(2 * shown, -0.5), frame_on=False)
    cut_short = f" (first {shown} of each)" * (max(map(len, blocks.values())) > shown)
    axes.set_xlabel(f"i = {slot}; a column is a block{cut_short}; dark is full")

    if not isinstance(result, NotLumpable):
        return f"Lumpable: {2**m:,} racks become a chain of {len(names)} states."
    first, second = ("".join(map(str, rack)) for rack in culprits)
    return (
        f"Not lumpable: racks {first} and {second} (orange) share block "
        f"{result.block}, but enter block {result.target} at rates "
        f"{result.rates[0]:.3g} and {result.rates[1]:.3g}."
    )

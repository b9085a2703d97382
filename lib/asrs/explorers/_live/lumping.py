"""The test of lumpability."""

from collections import defaultdict
from itertools import compress, product

from matplotlib.figure import Figure

from asrs import plots
from asrs._model import Warehouse
from asrs.explorers._live.blocks import FEATURES, Racks, Rates
from asrs.explorers._live.element import FIVE_SLOTS, LiveFigure, check_drawable
from asrs.plots._style import ORANGE

_MAX_SLOTS = 7


def live_lumping(warehouse: Warehouse | None = None) -> object:
    """Choose what an observer sees, and compare the rates out of each block's racks.

    The warehouse may have up to 7 slots. By default it is the book's five.
    """
    warehouse = FIVE_SLOTS if warehouse is None else warehouse
    check_drawable("live_lumping", warehouse, _MAX_SLOTS, "asrs.markov.lump")
    racks, m = Racks(warehouse), warehouse.slots

    def blocks(sees: tuple[int, ...], i: int) -> list[object]:
        partition = racks.partition(list(compress(FEATURES, sees)), i)
        return [(name, _groups(block)) for name, block in partition.items()]

    partitions = {
        "".join(map(str, sees)): [blocks(sees, i) for i in range(1, m + 1)]
        for sees in product((0, 1), repeat=len(FEATURES))
    }
    largest = max(racks.sizes.values())
    data = {
        "slots": m,
        "features": list(FEATURES),
        "partitions": partitions,
        "sizes": {text: round(rate / largest, 3) for text, rate in racks.sizes.items()},
    }
    return LiveFigure("lumping", data, lambda figure: _still(figure, racks))


def _groups(block: dict[str, Rates]) -> list[tuple[list[str], Rates]]:
    """Gather the racks whose rates agree. In a lumpable partition, that is all."""
    groups = defaultdict(list)
    for rack, rates in block.items():
        groups[*rates.items()].append(rack)
    return [(racks, dict(rates)) for rates, racks in groups.items()]


def _still(figure: Figure, racks: Racks) -> str:
    figure.set_size_inches(6, 2.6)
    groups = _groups(racks.partition(["slot i"], 1)["0"])
    rows = {
        rack: rates.get("1", "0")
        for members, rates in groups
        for rack in members[-(4 // len(groups)) :]
    }
    axes = figure.subplots()
    plots.racks(axes, {rack: [*map(int, rack)] for rack in rows})
    right = len(min(rows)) + 2.5
    axes.text(right, -0.8, "rate of filling slot 1", ha="center")
    for y, rate in enumerate(rows.values()):
        colour = "black" if rate == "0" else ORANGE
        axes.text(right, y, rate, ha="center", va="center", color=colour, size=14)
    axes.set(xlim=(0.5, right + 2), ylim=(len(rows) - 0.5, -1.3), yticks=[], xlabel="")
    axes.text(0.5, -0.8, "racks with slot 1 open")
    found = " or ".join(dict.fromkeys(rows.values()))
    verdict = "Their rows differ" if groups[1:] else "Their rows agree"
    return f"Racks with slot 1 open fill it at rate {found}. {verdict}."

"""Each rack's total rates into the blocks of a partition, in terms of λ and μ."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache, partial

from asrs import full
from asrs._model import Warehouse
from asrs.plots._diagram import rate_text

Rates = dict[str, str]  # by the label of the block entered
Partition = dict[str, dict[str, Rates]]  # by label, and then by rack

# What an observer might see of a rack, such as "10110", given a slot i.
FEATURES: dict[str, Callable[[str, int], int]] = {
    "slot i": lambda rack, i: int(rack[i - 1]),
    "pallets up to i": lambda rack, i: rack[:i].count("1"),
    "pallets beyond i": lambda rack, i: rack[i:].count("1"),
    "stock": lambda rack, i: rack.count("1"),
}


def label(rack: str, features: list[str], i: int) -> str:
    text = ", ".join(str(FEATURES[name](rack, i)) for name in features)
    return text if len(features) == 1 else f"({text})"


class Racks:
    """The full chain, with each rack as a string. A delivery leads to a later one."""

    def __init__(self, warehouse: Warehouse) -> None:
        chain = full.chain(warehouse)
        names = ["".join(map(str, rack)) for rack in chain.states]
        self.moves: dict[str, dict[str, float]] = {name: {} for name in names}
        for (source, target), rate in chain.generator.todok().items():
            if source != target:
                self.moves[names[source]][names[target]] = rate
        self.sizes: dict[str, float] = {}
        self._text = cache(partial(rate_text, warehouse=warehouse))

    def delivered(self, rack: str) -> str:
        return max([rack, *self.moves[rack]])

    def partition(self, features: list[str], i: int) -> Partition:
        labels = {rack: label(rack, features, i) for rack in self.moves}
        blocks: Partition = {name: {} for name in sorted(labels.values())}
        for rack, moves in self.moves.items():
            # Requests lower every feature and deliveries raise it, so they never add.
            totals: dict[tuple[str, bool], float] = defaultdict(float)
            for target, rate in moves.items():
                if labels[target] != labels[rack]:
                    totals[labels[target], target > rack] += rate
            rates = blocks[labels[rack]][rack] = {}
            for (block, is_delivery), total in sorted(totals.items()):
                rates[block] = self._text(total, is_delivery=is_delivery)
                self.sizes[rates[block]] = total
        return blocks

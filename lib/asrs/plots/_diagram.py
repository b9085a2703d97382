"""State diagrams, drawn from a chain's generator."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path

from asrs._model import OLDEST, OVERLAP, Warehouse, chain_rates
from asrs._support import Floats, checks
from asrs.markov import Chain
from asrs.plots._style import BLUE, GREY, ORANGE, PALE

_MAX_STATES = 64
_ALONG = np.linspace(0, 1, 121)[:, None]


@dataclass
class _Box:
    """The room that a piece of text takes, in inches."""

    centre: Floats
    half: Floats

    def holds(self, points: Floats, margin: Floats | float = 0) -> Any:
        width, height = self.half + margin
        across, up = (points[..., k] - self.centre[..., k] for k in (0, 1))
        return (abs(across) < width) & (abs(up) < height)


def state_diagram(
    chain: Chain,
    position: Callable[[Any], tuple[float, float]],
    *,
    name: Callable[[Any], str] = str,
    warehouse: Warehouse | None = None,
    stock: Callable[[Any], int] = sum,
    keep: Callable[[Any, Any], bool] | None = None,
    font_size: float = 11,
) -> Axes:
    """Draw a chain of up to 64 states in a new figure, with rates on the arrows.

    Parameters
    ----------
    chain
        The chain whose generator gives the arrows.
    position, name
        Functions of a state: where to put it, in inches, and what to call it.
    warehouse, stock
        If a warehouse is given, arrows that raise ``stock(state)`` are dashed and
        labelled in multiples of its λ, and the others in multiples of its μ.
    keep
        If given, draw only the arrows with a true ``keep(source, target)``, and
        their states.
    font_size
        The size of the states' names, in points.
    """
    states = chain.states
    checks.within_limit("a diagram", "states", len(states), _MAX_STATES, "lump first")
    rates = chain.generator.toarray()
    moves = rates > 0
    if keep is not None:
        moves &= [[keep(source, target) for target in states] for source in states]
        touched = np.flatnonzero((moves | moves.T).any(axis=0)).tolist()
        states = [states[k] for k in touched]
        rates, moves = (matrix[np.ix_(touched, touched)] for matrix in (rates, moves))
    centres = np.array([position(state) for state in states], dtype=float)
    axes = plt.figure().add_subplot()
    axes.set_position((0, 0, 1, 1))  # so that one unit of the axes is one inch
    axes.set_axis_off()

    def write(text: str, size: float, pad: float, **look: Any) -> tuple[Any, Floats]:
        frame = {"boxstyle": f"round,pad={pad}", **look.pop("frame")}
        artist = axes.text(
            0, 0, text, size=size, ha="center", va="center", bbox=frame, **look
        )
        inches = np.array(artist.get_window_extent().size) / axes.figure.dpi
        return artist, inches / 2 + pad * size / 72

    nodes = []
    for state, centre in zip(states, centres, strict=True):
        frame = {"facecolor": PALE, "edgecolor": GREY}
        artist, half = write(name(state), font_size, 0.25, frame=frame)
        artist.set_position(centre)
        nodes.append(_Box(centre, half))

    arrows: list[tuple[Floats, str, bool]] = []
    for a, b in sorted(np.argwhere(moves), key=lambda ends: math.dist(*centres[ends])):
        rises = warehouse is not None and stock(states[b]) > stock(states[a])
        curve = _route(nodes, a, b, moves[b, a], [other for other, *_ in arrows])
        arrows.append((curve, rate_text(rates[a, b], warehouse, rises), rises))

    taken = list(nodes)
    for curve, text, rises in arrows:
        colour = ORANGE if rises else BLUE
        axes.plot(*curve[:-1].T, color=colour, lw=1, ls="--" if rises else "-")
        head = FancyArrowPatch(path=Path(curve[-2:]), arrowstyle="-|>", color=colour)
        head.set_mutation_scale(font_size)
        axes.add_patch(head)
        frame = {"facecolor": "white", "edgecolor": "none"}
        artist, half = write(text, font_size - 1, 0.08, frame=frame, color=colour)
        others = [other for other, *_ in arrows if other is not curve]
        taken.append(_place(curve, half, taken, others))
        artist.set_position(taken[-1].centre)

    corners = [box.centre + side * box.half for box in taken for side in (-1, 1)]
    drawn = np.vstack([*corners, *(curve for curve, *_ in arrows)])
    low, high = drawn.min(axis=0) - 0.08, drawn.max(axis=0) + 0.08
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    plt.gcf().set_size_inches(high - low)
    return axes


def rate_text(rate: float, warehouse: Warehouse | None, is_delivery: bool) -> str:
    if warehouse is None:
        return f"{rate:.3g}"
    delivery_rate, demand_rate = chain_rates(warehouse, OLDEST, OVERLAP)
    symbol, unit = ("λ", delivery_rate) if is_delivery else ("μ", demand_rate)
    top, bottom = Fraction(rate / unit).limit_denominator(1000).as_integer_ratio()
    return f"{top if top != 1 else ''}{symbol}{f'/{bottom}' if bottom != 1 else ''}"


def _route(
    nodes: list[_Box], a: int, b: int, two_way: bool, drawn: list[Floats]
) -> Floats:
    """Return the least bent curve between two states that keeps clear of the rest."""
    start, end = nodes[a].centre, nodes[b].centre
    sideways = (end - start)[::-1] * [1, -1]
    middle = np.mean([node.centre for node in nodes], axis=0)
    outward = 1 if sideways @ ((start + end) / 2 - middle) >= 0 else -1
    others = [node for k, node in enumerate(nodes) if k not in (a, b)]

    def bent(amount: float) -> Floats:
        curve = start + _ALONG * (end - start + 0.2 * amount * (1 - _ALONG) * sideways)
        outside = ~(nodes[a].holds(curve, 0.01) | nodes[b].holds(curve, 0.01))
        if outside.sum() < 2:
            raise ValueError("position puts two states too close together for an arrow")
        return np.asarray(curve[outside])

    def states_near(curve: Floats, margin: float) -> int:
        return int(sum(node.holds(curve, margin).any() for node in others))

    def crowding(curve: Floats) -> int:
        merged = sum(math.dist(curve[-1], other[-1]) < 0.1 for other in drawn)
        return 10 * states_near(curve, 0.03) + states_near(curve, 0.2) + 2 * merged

    straight = bent(0)
    if not two_way and not states_near(straight, 0.03):
        return straight
    bends = np.arange(2, 7) if two_way else outward * np.r_[1:6, -1:-6:-1]
    return min(map(bent, bends.tolist()), key=crowding)


def _place(
    curve: Floats, half: Floats, taken: list[_Box], others: list[Floats]
) -> _Box:
    """Find a spot on a curve that no text covers and that few other curves cross."""
    overlaps = sum(box.holds(curve, half + 0.01) * 1 for box in taken)
    crossings = sum(
        _Box(curve[:, None], half).holds(other).any(axis=1) * 1 for other in others
    )
    off_centre = 12 * (np.linspace(0, 1, len(curve)) - 0.42) ** 2
    best = np.argmin(1000 * overlaps + crossings + off_centre)
    if np.asarray(overlaps)[best]:
        warnings.warn("labels overlap; spread the states further apart", stacklevel=3)
    return _Box(curve[best], half)

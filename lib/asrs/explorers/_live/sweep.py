"""The sweep, written out step by step."""

import math
import re
from fractions import Fraction
from functools import partial
from typing import Any

from matplotlib.figure import Figure
from matplotlib.text import Annotation

from asrs import plots
from asrs._model import Warehouse, chain_rates
from asrs._support import checks
from asrs.explorers._live.element import FIVE_SLOTS, LiveFigure, check_drawable
from asrs.explorers._live.exact_sweep import ExactSweep, Fractions, State
from asrs.plots._diagram import rate_text
from asrs.plots._style import lowered

_MAX_SLOTS = 12
_MAX_UNKNOWNS = 4
_SEVEN_SLOTS = Warehouse(reorder_point=3, order_quantity=4, delivery_rate=1)


def live_sweep(*warehouses: Warehouse, cut: int | None = None) -> object:
    """Step through the sweep in exact fractions, from the line to a slot's answer.

    The warehouses may have up to 12 slots. By default they are the book's five and
    seven. The cut, by default m - 1, must lie beyond q and have at most 3 slots
    beyond it. A fraction that is too long to read is shown as a decimal.
    """
    warehouses, sweeps = warehouses or (FIVE_SLOTS, _SEVEN_SLOTS), []
    for warehouse in warehouses:
        check_drawable("live_sweep", warehouse, _MAX_SLOTS, "asrs.recursion.joint")
        q, m = warehouse.order_quantity, warehouse.slots
        if warehouse.reorder_point < 2:
            raise checks.Refusal(
                "live_sweep needs a reorder_point of at least 2; with less, "
                "aggregation I gives every slot and there is nothing to sweep"
            )
        i = checks.count("cut", m - 1 if cut is None else cut, least=q + 1, most=m - 1)
        advice = "that is too large to draw, so take a later cut"
        checks.within_limit("live_sweep", "unknowns", m - i + 1, _MAX_UNKNOWNS, advice)
        sweeps.append(_written_out(warehouse, i, warehouses))
    still = partial(_still, warehouses[0], sweeps[0])
    return LiveFigure("sweep", {"sweeps": sweeps}, still)


def _number(value: Fraction, below: int = 1, longest: int = 10**4) -> str:
    """Write a fraction, over a multiple of ``below``, unless it is too long."""
    below = math.lcm(below, value.denominator)
    if below * max(value, Fraction(1)) >= longest:
        return format(float(value), ".4f" if 0.001 <= value < 100 else ".3g")
    return f"{value * below}/{below}".removesuffix("/1")


def _terms(coefficients: Fractions) -> list[str]:
    """Write a combination of the unknowns, as in ["1/2 z₀", "+ 1/8 z₁"]."""
    first, *others = [
        f"{_number(c)} " * (c != 1) + f"z{lowered(k)}"
        for k, c in enumerate(coefficients)
        if c
    ]
    return [first, *(f"+ {term}" for term in others)]


def _sum(coefficients: Fractions) -> str:
    return " ".join(_terms(coefficients))


def _balance(warehouse: Warehouse, sweep: ExactSweep, state: State) -> dict[str, Any]:
    """Write a state's balance equation, with a line for each arrow into it."""
    stock, is_on_line = sum(state), state in sweep.line
    out = "μ" if stock > warehouse.reorder_point else "λ + μ" if stock else "λ"
    name = f"z{lowered(state[1])}" if is_on_line else f"P′{state}"
    lines: list[list[str]] = []
    sources = []
    for source, is_delivery, rate, factor in sweep.inflows[state]:
        kind = "delivery" if is_delivery else "request"
        known = _sum(sweep.coefficients[source])
        product = f"{_number(factor)} × " + (f"({known})" if "+" in known else known)
        arrow = rate_text(rate, warehouse, is_delivery)
        note = f"{kind} from {source}: {arrow} ÷ {f'({out})' if '+' in out else out}"
        lines.append(["+" if lines else f"{name} =", product, note, kind])
        sources.append((source, kind))
    lines.append(["=", _sum(sweep.balance(state)), "", "strong"])
    feeders = ", ".join(str(s) for s, _ in sources[:-1]) + " and " * (len(sources) > 1)
    order = "no order" if stock > warehouse.reorder_point else "an order"
    says = (
        f"Flow out of {state} equals flow in, from {feeders}{sources[-1][0]}. At stock "
        f"{stock} {order} is on its way, so divide by the rate out, {out}."
    )
    if is_on_line:
        others = sweep.balance(state)
        own, others[state[1]] = others[state[1]], 0
        lines.append([f"so {name} =", _sum(others / (1 - own)), "", "strong"])
        says = (
            f"Back on the line. All that feeds {state} is now known, so its balance "
            "equation is a condition on the unknowns."
        )
    return {"state": state, "sources": sources, "lines": lines, "says": says}


def _written_out(
    warehouse: Warehouse, cut: int, among: tuple[Warehouse, ...]
) -> dict[str, Any]:
    sweep, earlier = ExactSweep(warehouse, cut), ExactSweep(warehouse, cut - 1)
    q, height, states = sweep.line[0][0], len(sweep.line), list(sweep.coefficients)
    common = math.lcm(*(p.denominator for p in sweep.probability.values()))
    exact = partial(_number, longest=10**12)
    unknowns = [f"z{lowered(k)}" for k in range(height)]
    means = [f"E[F{lowered(i)}]" for i in (cut, cut - 1)]
    answer = sweep.mean - earlier.mean
    delivery_rate, demand_rate = chain_rates(warehouse)
    r, m = warehouse.reorder_point, warehouse.slots
    details = f", r = {r}, λ = {delivery_rate:g}, μ = {demand_rate:g}"
    start = {
        "says": f"Here r = {r}, q = {q}, λ = {delivery_rate:g} "
        f"and μ = {demand_rate:g}, with the cut after slot {cut}. Every loop crosses "
        f"the line f = {q}, so pretend that we know its {height} probabilities.",
        "lines": [[f"P′{s} =", z] for s, z in zip(sweep.line, unknowns, strict=True)],
    }
    normalised = {
        "says": "The line's equations fix only ratios. For the scale, add up all "
        f"{len(states)} states, whose probabilities must make 1.",
        "lines": [["1 =", _sum(sweep.total), "", "strong"]],
    }
    solved = {
        "says": f"Solve {height} equations in place of {len(states)}. Putting the "
        "solution back turns every state's coefficients into its probability.",
        "lines": [
            [f"{name} =", exact(z, common), "", "strong"]
            for name, z in zip(unknowns, sweep.z, strict=True)
        ],
        "isSolved": True,
    }
    how = "the mean of f, the pallets up to the cut"
    whence = f"{q} near slots, by aggregation I" if cut - 1 == q else "the cut before"
    answered = {
        "says": f"The difference of the means at two cuts is slot {cut}'s share of "
        f"time full, about {float(answer):.4f}.",
        "lines": [
            [f"{means[0]} =", exact(sweep.mean), f"{float(sweep.mean):.4f}: {how}"],
            [
                f"{means[1]} =",
                exact(earlier.mean),
                f"{float(earlier.mean):.4f}: {whence}",
            ],
            [f"Pr(X{lowered(cut)} = 1) =", exact(answer), " − ".join(means), "strong"],
        ],
        "isSolved": True,
    }
    order = [*states[height:], *reversed(sweep.line)]
    balances = [_balance(warehouse, sweep, state) for state in order]
    cells = [
        {
            "at": state,
            "step": max(k + 1 - height, 0),
            "terms": _terms(sweep.coefficients[state]),
            "probability": _number(sweep.probability[state], common),
        }
        for k, state in enumerate(states)
    ]
    return {
        "name": f"{m} slots" + details * (sum(w.slots == m for w in among) > 1),
        "q": q,
        "cut": cut,
        "height": height,
        "cells": cells,
        "steps": [start, *balances, normalised, solved, answered],
    }


def _still(warehouse: Warehouse, sweep: dict[str, Any], figure: Figure) -> str:
    """Draw the last step of the sweep, with coefficients in place of step numbers."""
    height, cells = sweep["height"], sweep["cells"]
    figure.set_size_inches(6, 1 + height)
    axes = figure.subplots()
    plots.sweep(axes, warehouse, sweep["cut"], len(cells) - height)
    for text in [*axes.texts]:
        if isinstance(text, Annotation) and text.arrow_patch:
            text.arrow_patch.shrinkA = text.arrow_patch.shrinkB = 110 / sweep["cut"]
            if math.dist(text.xy, text.xyann) > 1:  # a delivery, which passes others
                text.arrow_patch.set_connectionstyle("arc3", rad=-0.34)
        else:
            text.remove()
    for cell in cells:
        f, g = cell["at"]
        size = min(12, 55 / sweep["cut"])
        terms = re.sub(r"(\d+)/(\d+)", r"$\\frac{\1}{\2}$", "\n".join(cell["terms"]))
        axes.text(f, g, terms, ha="center", va="center", size=size)
    name, value, *_ = sweep["steps"][-1]["lines"][-1]
    return (
        f"The sweep writes all {len(cells)} states in terms of the {height} on the "
        f"line. It ends with {name} {value}."
    )

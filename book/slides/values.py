"""The numbers that the slides quote. The build runs this as a cell."""

import json
from typing import Any

import numpy as np
from IPython.display import publish_display_data
from scipy import stats

import asrs

FIVE = asrs.Warehouse(reorder_point=2, order_quantity=3, delivery_rate=1)
R, Q, MEAN_LEAD_TIME = 100, 200, 100  # the rack of the paper's Fig. 6


def two_slots() -> dict[str, Any]:
    lam, mu = 2, 3
    w = asrs.Warehouse(
        reorder_point=0, order_quantity=2, delivery_rate=lam, demand_rate=mu
    )
    return {"lam": lam, "mu": mu, "stock": asrs.stock_distribution(w)}


def five_slots() -> dict[str, Any]:
    stock = asrs.stock_distribution(FIVE)
    assert np.allclose(stock / stock[0], np.round(stock / stock[0]))
    return {
        "weights": [round(share / stock[0]) for share in stock],
        "mean_stock": np.arange(stock.size) @ stock,
        "full": asrs.inventory_distribution(FIVE),
        "visits": asrs.visit_distribution(FIVE),
        "near": asrs.aggregation1.joint(FIVE, slot=1),
    }


def sweep() -> dict[str, Any]:
    """Follow the recursion on the five-slot rack, cut after slot 4."""
    q, cut = FIVE.order_quantity, 4
    chain = asrs.aggregation2.chain(FIVE, cut)
    rates = chain.generator.toarray()
    coefficients = asrs.recursion.coefficients(FIVE, cut)
    joint = asrs.recursion.joint(FIVE, cut)

    def balance(f: int, g: int) -> dict[str, Any]:
        target = chain.states.index((f, g))
        weights = rates[:, target] / -rates[target, target]
        sources = [(s, w) for s, w in zip(chain.states, weights, strict=True) if w > 0]
        return {
            "state": f"({f}, {g})",
            "sources": [(f"P'{state}", weight) for state, weight in reversed(sources)],
            "in_unknowns": sum(w * coefficients[state] for state, w in sources),
        }

    return {
        "line": [balance(q, g) for g in (1, 0)],
        "total": coefficients.sum(axis=(0, 1)),
        "z": joint[q],
        "mean_terms": np.arange(cut + 1) @ coefficients.sum(axis=1),
        "mean_near": np.arange(cut + 1) @ joint.sum(axis=1),
    }


def cycle() -> dict[str, Any]:
    """Follow the last of the five slots through an order cycle, with λ = μ = 1."""
    r, q, m = FIVE.reorder_point, FIVE.order_quantity, FIVE.slots
    k = np.arange(r + 1)
    tail = 0.5 ** (k[:r] + 1)
    p = -np.diff([1, *tail, 0])
    lasts, survives, refilled = (r - k) / r, r / (m - k), k == 0
    from_open = p @ (refilled * survives)
    from_full = p @ (np.maximum(refilled, lasts) * survives)
    b = from_open / (1 + from_open - from_full)
    a = np.maximum(refilled, b * lasts)
    before = b * tail * lasts[:r]
    after = p * a * [sum(range(r + 1, top + 1)) / top for top in m - k]
    length = 1 + q - p @ k
    assert abs((before.sum() + after.sum()) / length - five_slots()["full"][-1]) < 1e-12
    return {
        "tail": tail,
        "p": p,
        "mean_leaving": p @ k,
        "lasts": lasts,
        "survives": survives,
        "from_open": from_open,
        "from_full": from_full,
        "b": b,
        "a": a,
        "before": before,
        "after": after,
        "length": length,
    }


def two_phases() -> dict[str, Any]:
    """Race two phases against the requests of the five-slot rack, with μ = E[L] = 1."""
    r, q, rate = FIVE.reorder_point, FIVE.order_quantity, 2
    wins = rate / (rate + 1)
    none, one = wins**2, 2 * (1 - wins) * wins**2
    delta = 1 - (1 - none) - (1 - none - one)
    lead_time = stats.gamma(2, scale=1 / rate)
    w = asrs.Warehouse(reorder_point=r, order_quantity=q, lead_time=lead_time)
    lost = asrs.stock_distribution(w)[0]
    assert abs(delta / (q + delta) - lost) < 1e-12
    return {
        "rate": rate,
        "wins": wins,
        "none": none,
        "one": one,
        "delta": delta,
        "lost": lost,
    }


def supplier(lead_time: Any) -> dict[str, Any]:
    w = asrs.Warehouse(reorder_point=R, order_quantity=Q, lead_time=lead_time)
    return {
        "lost": asrs.stock_distribution(w)[0],
        "full": asrs.inventory_distribution(w),
        "mean_slot": np.arange(1, w.slots + 1) @ asrs.visit_distribution(w),
    }


def large_rack() -> dict[str, Any]:
    m = R + Q
    return {
        "r": R,
        "q": Q,
        "m": m,
        "lead_time": MEAN_LEAD_TIME,
        "cuts": len(range(Q + 1, m)),
        "cut_states": max((i + 1) * (m - i + 1) for i in range(Q + 1, m)),
        "unknowns": max(m - i + 1 for i in range(Q + 1, m)),
        "fixed": supplier(MEAN_LEAD_TIME),
        "exponential": supplier(stats.expon(scale=MEAN_LEAD_TIME)),
    }


def full_chain() -> dict[str, Any]:
    sizes = [(m, f"{2**m:.0e}".split("e")) for m in (20, 30, 50, R + Q)]
    return {
        "states": {m: rf"{digit} \times 10^{{{int(e)}}}" for m, (digit, e) in sizes},
        "gain": round(np.log2(1000)),
    }


if __name__ == "__main__":
    groups = {
        "two": two_slots(),
        "five": five_slots(),
        "sweep": sweep(),
        "cycle": cycle(),
        "phases": two_phases(),
        "large": large_rack(),
        "wall": full_chain(),
    }
    plain = json.loads(json.dumps(groups, default=np.ndarray.tolist))
    publish_display_data({"application/json": plain})  # type: ignore[no-untyped-call]

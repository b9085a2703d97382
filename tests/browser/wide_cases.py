"""Cases that a narrow machine gets wrong unless the solver takes care.

In a browser NumPy's default integer has 32 bits, and neither it nor a float reports
an overflow. This script must print the same there as anywhere else.
"""

import numpy as np
from scipy import sparse, stats

import asrs
from asrs.markov import Chain, coarsest, lump


def item(r, q, **rules):
    return asrs.Warehouse(reorder_point=r, order_quantity=q, **rules)


def show(name, *values):
    print(f"{name}:", *(f"{value:z.7g}" for value in np.hstack(values)))


def long_racks():
    for q in 50_000, 9_999_900:
        for retrieval in "random", "oldest":
            w = item(100, q, delivery_rate=0.01, retrieval=retrieval)
            full = asrs.inventory_distribution(w)
            show(f"q = {q}, {retrieval}", full[[0, q, q + 50]].round(6), full.sum())
    w = item(20, 2_000_000, lead_time=stats.gamma(4, scale=5))
    show("mean slot visited", asrs.visit_distribution(w) @ np.arange(1.0, w.slots + 1))
    w = item(40_000, 60_000, delivery_rate=1e-4)
    show("aggregation I", [asrs.aggregation1.joint(w, i).sum() for i in (1, w.slots)])
    w = item(2, 4998, delivery_rate=0.01)
    for method in "recursion", "sparse":
        show(method, asrs.inventory_distribution(w, method)[-3:])


def stocks():
    w = item(20_000, 500, delivery_rate=5e-5, overlapping_orders=True)
    show("overlapping orders", asrs.stock_distribution(w)[0])
    for name, lead_time in {
        "fixed": 3_000_000_000,
        "observed": [2_000_000_000, 2**32, 2**33],
        "discrete": stats.poisson(10_000, loc=3_000_000_000),
        "continuous": stats.uniform(2_000_000_000, 2_000_000_000),
        "whole numbers": stats.randint(0, 100_000, loc=1_999_950_000),
    }.items():
        w = item(20_000, 30_000, lead_time=lead_time, demand_rate=1e-5)
        show(f"{name} lead time", asrs.stock_distribution(w)[0].round(7))


def unequal_items():
    items = [item(0, 1, delivery_rate=1)] * 3 + [item(0, 11, delivery_rate=0.1)]
    show("shared zone", asrs.shared_distribution(items)[:, 2])
    items = [item(0, 1, delivery_rate=1)] * 4 + [item(1, 7, delivery_rate=0.1)]
    show("shared zone", asrs.shared_distribution(items)[:, 2])


def chains():
    size = 2**17  # so that blocks × states passes 2^31
    targets = np.where(np.arange(size) % 2, 0, 1).astype(np.int64)
    jumps = sparse.csr_array(
        (np.arange(size) % 3 + 1.0, targets, np.arange(size + 1, dtype=np.int64))
    )
    jumps.resize(size, size)
    chain = Chain(range(size), jumps - sparse.diags_array(jumps.sum(axis=1)))
    show("many blocks", len(lump(chain, coarsest(chain, lambda k: k // 4)).states))

    for size, pull in (101, 1e10), (1000, 1.001):

        def moves(k, size=size, pull=pull):
            if k > 0:
                yield k - 1, pull if k <= size // 2 else 1
            if k < size - 1:
                yield k + 1, 1 if k < size // 2 else pull

        wells = Chain.from_rules(range(size), moves)
        matrix = wells.generator.copy()
        matrix.indices = matrix.indices.astype(np.int64)
        matrix.indptr = matrix.indptr.astype(np.int64)
        show("two wells", Chain(wells.states, matrix).stationary()[[0, -1]])
    show("full chain", asrs.inventory_distribution(item(5, 7, delivery_rate=1), "full"))


def trips():
    sizes = {"slot_width": 1, "slot_height": 2}
    speeds = {"horizontal_speed": 3, "vertical_speed": 1}
    rack = asrs.Rack(columns=100_000, levels=20, **sizes, **speeds)
    trip = asrs.travel_time(np.full(rack.slots, 1 / rack.slots), rack)
    show("single commands", trip.mean, trip.variance, trip.quantile(0.9))
    trip = asrs.travel_time([0.5, 0.5], [2_000_000_000, 2**33])
    show("whole seconds", trip.mean, trip.variance)


def runs():
    items = [
        item(2, 3, delivery_rate=0.2),
        item(1, 4, demand_rate=2, lead_time=[1, 2, 9]),
        item(3, 5, lead_time=stats.poisson(2), retrieval="oldest"),
        item(4, 2, lead_time=stats.gamma(2), overlapping_orders=True),
    ]
    run = asrs.simulate(items, zones=[[0, 1], [2, 3]], events=50_000, seed=2**40)
    waits = run.mean_waits(np.arange(24), seconds_per_unit=600)
    show("a run", run.log["time"][-1], run.inventory_distribution(2).mean[10])
    show("its stock and waits", run.stock_distribution(1).mean[0], waits.storage.mean)
    log = asrs.simulate(item(10, 1_999_990, lead_time=1), events=1000).log
    show("a long rack's run", log.size, log["slot"][-3:], log["time"][-1])


if __name__ == "__main__":
    for cases in long_racks, stocks, unequal_items, chains, trips, runs:
        cases()

"""Make one of each kind of object, and pickle it with its results.

Run as a script on a release's library. It may use only what the first release had.
"""

import pickle
import sys
from pathlib import Path

import numpy as np
from scipy import stats

import asrs
from asrs.markov import Chain, NotLumpable, lump

LEAD_TIMES = {
    "fixed": 2,
    "observed": [1, 2, 9],
    "exponential": stats.expon(scale=2),
    "continuous": stats.gamma(3),
    "discrete": stats.poisson(2),
    "listed": stats.rv_discrete(values=([1, 4], [0.25, 0.75])),
    "newer": stats.Uniform(a=1, b=3),
}
TIMES = np.arange(1, 11) / 50


def item(r=2, q=3, **rules):
    return asrs.Warehouse(reorder_point=r, order_quantity=q, **rules)


def objects():
    paper = item(delivery_rate=1)
    made = {name: item(lead_time=law) for name, law in LEAD_TIMES.items()}
    if hasattr(paper, "retrieval"):
        made["oldest"] = item(lead_time=2, retrieval="oldest")
        made["overlapping"] = item(3, 2, delivery_rate=1, overlapping_orders=True)
    sizes = {"columns": 3, "levels": 2, "slot_width": 1, "slot_height": 2}
    rack = asrs.Rack(**sizes, horizontal_speed=2, vertical_speed=1, handling_time=5)
    run = asrs.simulate([paper, made["continuous"]], events=20_000, seed=3)
    chain = asrs.full.chain(paper)
    return made | {
        "paper": paper,
        "rack": rack,
        "trip": asrs.travel_time(asrs.visit_distribution(paper), rack),
        "run": run,
        "estimate": run.inventory_distribution(),
        "waits": run.mean_waits(TIMES),
        "chain": chain,
        "counterexample": lump(chain, lambda state: state[0]),
    }


def results(thing):
    """Return a list of the numbers that an object gives."""
    match thing:
        case asrs.Warehouse():
            log = asrs.simulate(thing, events=500, seed=1).log
            exact = asrs.inventory_distribution(thing)
            return [exact, *(log[field] for field in log.dtype.names)]
        case asrs.Rack():
            return [thing.slot_times(), thing.arrange([1, 2, 3])]
        case asrs.TravelTime():
            return [thing.mean, thing.variance, thing.quantile(0.5)]
        case asrs.Simulation():
            return [
                *results(thing.inventory_distribution(1)),
                *results(thing.stock_distribution()),
                *results(thing.visit_distribution()),
                *results(thing.mean_travel_time(TIMES)),
                *results(thing.mean_waits(TIMES)),
            ]
        case asrs.Estimate():
            return [thing.mean, thing.half_width]
        case asrs.Waits():
            return results(thing.retrieval) + results(thing.storage)
        case Chain():
            return [thing.states, thing.stationary(), lump(thing, sum).stationary()]
        case NotLumpable():
            return [thing.states, thing.block, thing.target, thing.rates]


if __name__ == "__main__":
    made = {name: (thing, results(thing)) for name, thing in objects().items()}
    Path(sys.argv[1]).write_bytes(pickle.dumps((asrs.__file__, made)))

"""Bad input is refused, by name, before any work is done."""

import dataclasses
import pickle
import tracemalloc
from functools import partial

import numpy as np
import pytest
import tqdm
from helpers import assert_close, warehouse
from scipy import stats

import asrs

GOOD = {"reorder_point": 2, "order_quantity": 3, "delivery_rate": 1.0}
NOT_NUMBERS = [True, np.True_, "2", [2], 1j, np.nan, np.inf, -1, 10**400]
SMALL = asrs.Warehouse(**GOOD)


@pytest.mark.parametrize(
    ("name", "value"),
    [(name, x) for name in [*GOOD, "demand_rate"] for x in [*NOT_NUMBERS, None]]
    + [("reorder_point", 1.5), ("order_quantity", 3.5), ("order_quantity", 0)]
    + [("delivery_rate", 0), ("demand_rate", 0.0), ("delivery_rate", 1e-320)],
    ids=lambda value: str(value)[:16],
)
def test_a_bad_argument_is_named(name, value):
    with pytest.raises((TypeError, ValueError), match=name):
        asrs.Warehouse(**GOOD | {name: value})


@pytest.mark.parametrize("r", [3, 4])
def test_r_below_q_is_called_an_assumption(r):
    with pytest.raises(ValueError, match="reorder_point.*order_quantity.*assumption"):
        warehouse(r, 3, 1)


def test_numpy_scalars_and_whole_floats_are_accepted():
    w = warehouse(np.int8(100), 200.0, np.float32(0.5), np.int64(2))
    assert w == warehouse(100, 200, 0.5, 2)
    assert type(w.slots) is int and w.slots == 300


def test_a_warehouse_is_an_immutable_value():
    times = [1, 2]
    w = warehouse(2, 3, lead_time=times)
    times.append(99)
    assert len({w, warehouse(2, 3, lead_time=np.array([1.0, 2.0]))}) == 1
    assert dataclasses.replace(w, order_quantity=9).slots == 11
    copy = pickle.loads(pickle.dumps(w))
    assert_close(asrs.stock_distribution(copy), asrs.stock_distribution(w), 0)
    with pytest.raises(dataclasses.FrozenInstanceError):
        w.reorder_point = 1
    with pytest.raises(TypeError):
        asrs.Warehouse(2, 3, 1.0)


@pytest.mark.parametrize(
    ("lead_time", "message"),
    [
        (-1, "zero or more"),
        (np.nan, "finite"),
        (True, "number"),
        ("3", "must be a number, a scipy.stats"),
        ([], "empty"),
        ([1, np.nan], r"\[1\] must be finite"),
        (np.array([1, -2]), r"\[1\] must be zero or more"),
        ([[1, 2]], "number"),
        (np.array([1, 2], "m8[ns]"), "number"),
        (np.ma.masked, "number"),
        ({1: 0.9, 5: 0.1}, "sequence"),
        (range(2_000_000), "limited to"),
        (stats.norm(100, 1), "negative"),
        (stats.Normal(mu=100), "negative"),
        (stats.pareto(1), "finite mean"),
        (stats.halfcauchy(), "finite mean"),
        (stats.gamma, "parameters"),
        (stats.gamma(-1), "invalid"),
        (stats.gamma([1, 2]), "one distribution"),
    ],
)
def test_a_bad_lead_time_is_explained(lead_time, message):
    with pytest.raises((TypeError, ValueError), match=f"lead_time.*{message}"):
        warehouse(2, 3, lead_time=lead_time)


def solve(method, *arguments, **options):
    return partial(
        asrs.inventory_distribution, warehouse(*arguments, **options), method
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (partial(warehouse, 2, 3, 1, lead_time=1), "exactly one"),
        (solve("quick", 2, 3, 1), "method must be one of.*cycle"),
        (partial(asrs.stock_distribution, None), "warehouse must be"),
        (partial(asrs.inventory_distribution, SMALL, progress="no"), "progress"),
        (solve("full", 2, 3, lead_time=1), "exponential.*cycle"),
        (solve("sparse", 0, 3, lead_time=[1, 2]), "exponential.*cycle"),
        (solve("recursion", 2, 3, lead_time=stats.expon(1)), "exponential.*cycle"),
        (solve("full", 8, 9, 1), "16 slots.*cycle"),
        (solve("sparse", 333, 667, 1), "60,000 states.*cycle"),
        (solve("recursion", 1000, 2000, 1), "150,000,000 coefficients.*cycle"),
        (solve("recursion", 2, 9_000_000, 1), "5,000 slots.*cycle"),
        (solve("cycle", 2001, 9_000_000, 1), "2,000.*simulate"),
        (partial(warehouse, 1, 10**7, 1), "10,000,000 slots"),
        (partial(asrs.aggregation1.joint, SMALL, 4), "slot.*aggregation II"),
        (partial(asrs.recursion.joint, SMALL, 3), "cut"),
        (partial(asrs.aggregation2.chain, SMALL, 6), "cut"),
        (partial(asrs.shared_distribution, []), "items is empty"),
        (partial(asrs.shared_distribution, [SMALL, 3]), r"items\[1\]"),
        (partial(asrs.shared_distribution, [SMALL] * 4), "10,000 states.*simulate"),
        (
            partial(asrs.shared_distribution, [SMALL, warehouse(1, 2, lead_time=1)]),
            "exponential.*simulate",
        ),
        (partial(asrs.visit_distribution, [SMALL] * 2, zones=[[0]]), "exactly once"),
        (partial(asrs.simulate, [SMALL] * 2, zones=[[0, 1], [1]]), "exactly once"),
        (partial(asrs.simulate, [SMALL] * 2, zones=[0, 1]), r"zones\[0\]"),
        (partial(asrs.simulate, SMALL, events=10**9), "events.*10,000,000"),
        (partial(asrs.simulate, SMALL, seed=-1), "seed"),
        (partial(asrs.simulate, warehouse(0, 3_000_000, 1)), "2,000,000 slots"),
        (
            partial(asrs.shared_distribution, [SMALL, warehouse(0, 1, 1, 1e7)]),
            "demand_rate",
        ),
        (partial(asrs.simulate, SMALL, confidence=95), "confidence"),
    ],
)
def test_a_refusal_names_its_cause_and_takes_no_memory(call, message):
    tracemalloc.start()
    try:
        with pytest.raises((TypeError, ValueError), match=message):
            call()
        assert tracemalloc.get_traced_memory()[1] < 1_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "call",
    [solve(method, 3, 4, 1) for method in ("full", "sparse", "recursion", "cycle")]
    + [
        partial(asrs.simulate, SMALL, events=9),
        partial(asrs.shared_distribution, [SMALL] * 2),
    ],
)
def test_progress_is_shown_only_on_request(call, monkeypatch, capsys):
    bar = tqdm.tqdm
    monkeypatch.setattr(tqdm, "tqdm", lambda steps, **_: bar(steps))
    call()
    assert capsys.readouterr().err == ""
    call(progress=True)
    assert "100%" in capsys.readouterr().err

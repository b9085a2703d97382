import tracemalloc
import warnings
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from helpers import warehouse
from scipy import stats

import asrs

STRICT = {"events": 60_000, "confidence": 0.9999}


@pytest.mark.parametrize(
    "lead_time",
    [stats.expon(scale=2), 0, 1.5, [0.2, 5], stats.poisson(2), stats.Uniform(a=1, b=3)],
)
def test_estimates_cover_the_exact_answers(lead_time):
    w = warehouse(3, 4, None, 1.5, lead_time)
    run = asrs.simulate(w, **STRICT)
    for name in "inventory_distribution", "stock_distribution", "visit_distribution":
        estimate, exact = getattr(run, name)(), getattr(asrs, name)(w)
        assert estimate.covers(exact) and not estimate.covers(exact + 0.05)


def test_intervals_have_their_stated_level():
    w = warehouse(2, 3, 1)
    runs = [asrs.simulate(w, events=2000, seed=s, confidence=0.8) for s in range(300)]
    estimates = [run.inventory_distribution() for run in runs]
    covered = np.mean(
        [abs(e.mean[4] - 138 / 325) <= e.half_width[4] for e in estimates]
    )
    assert abs(covered - 0.8) < 3 * np.sqrt(0.8 * 0.2 / 300)


def test_the_seed_decides_the_run():
    w = warehouse(2, 3, lead_time=stats.gamma(2))
    a, b, c = (asrs.simulate(w, events=500, seed=seed).log for seed in (1, 1, 2))
    assert np.array_equal(a, b) and not np.array_equal(a, c)


def test_a_seed_gives_the_run_that_it_gave_in_the_first_release():
    items = [
        warehouse(2, 3, 0.2),
        warehouse(1, 4, demand_rate=2, lead_time=[1, 2, 9]),
        warehouse(0, 2, lead_time=1),
    ]
    log = asrs.simulate(items, zones=[[0, 1], [2]], events=5000, seed=1).log
    fields = "event", "item", "slot", "change"
    checksums = [np.arange(log.size) @ log[field] for field in fields]
    assert checksums == [65641244406, 20441616, 56771266, -7387]
    assert log["time"][-1] == pytest.approx(1061.2727879299243, rel=1e-12)


@pytest.mark.parametrize("q", [1, 200])
def test_a_run_takes_less_than_twice_the_memory_of_its_log(q):
    tracemalloc.start()
    log = asrs.simulate(warehouse(0, q, 1), events=100_000).log
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * log.nbytes


def test_the_log_obeys_the_rules_of_the_zones():
    items = [warehouse(1, 2, 1), warehouse(2, 3, lead_time=2), warehouse(0, 4, 0.5)]
    zone_of = {1: range(5), 0: range(5, 12), 2: range(5, 12)}
    log = asrs.simulate(items, zones=[[1], [0, 2]], events=3000).log
    assert (np.diff(log["time"]) >= 0).all() and log["event"][-1] == 3000
    rack = {}
    for item, slot, change in log[["item", "slot", "change"]].tolist():
        if change > 0:
            assert slot == min(set(zone_of[item]) - set(rack))
            rack[slot] = item
        elif change < 0:
            assert rack.pop(slot) == item
        else:
            assert item not in rack.values()


def test_a_short_run_warns():
    with pytest.warns(UserWarning, match="deliveries.*raise events"):
        asrs.simulate(warehouse(100, 200, 0.01), events=1000).inventory_distribution()


def test_the_queue_matches_the_pollaczek_khinchine_formula():
    # One slot and no lead time: each request is a pair of trips, an M/D/1 job.
    w = warehouse(0, 1, None, 30, lead_time=0)
    run = asrs.simulate(w, events=400_000, confidence=0.999)
    waits = run.mean_waits([40], seconds_per_unit=3600)
    rate, pair = 30 / 3600, 80
    expected = rate * pair**2 / (2 * (1 - rate * pair))
    assert waits.retrieval.covers(expected) and waits.storage.covers(expected + 40)
    assert waits.retrieval.half_width < 0.1 * expected


@pytest.mark.parametrize("zones", [None, [[1], [0]]])
def test_utilisation_matches_the_work_in_a_run(zones):
    items, times = [warehouse(1, 2, 0.5), warehouse(1, 3, 0.3, 2)], np.arange(1, 8) / 20
    log = asrs.simulate(items, zones=zones).log
    work = times[log["slot"][log["change"] != 0]].sum() / log["time"][-1]
    assert asrs.crane_utilisation(items, times, zones=zones) == pytest.approx(
        work, rel=0.02
    )


@pytest.mark.parametrize("copies", [1, 2])
def test_an_overloaded_crane_is_refused_with_its_utilisation(copies):
    items = [warehouse(0, 1, None, 1 / copies, lead_time=0)] * copies
    with pytest.raises(ValueError, match="cannot keep up.*1.500"):
        asrs.simulate(items, events=2000).mean_waits([0.75] * copies)


def test_waits_need_no_exact_solve_and_no_limit_on_r(monkeypatch):
    monkeypatch.delattr(asrs._methods.cycle, "solve")
    monkeypatch.setattr(asrs._stock, "_MAX_REORDER_POINT", 2)
    for r in 2, 3:
        run = asrs.simulate(warehouse(r, 4, lead_time=0), events=20_000)
        assert run.mean_waits([0.25] * 7).storage.mean > 0.25
        with pytest.raises(ValueError, match=r"utilisation is (1\.[45]\d\d)"):
            run.mean_waits([0.75] * 7)


@pytest.mark.filterwarnings("ignore:the run remembers")
@pytest.mark.parametrize("seed", range(6))
def test_a_utilisation_close_to_one_is_settled_exactly(seed):
    w, times = warehouse(2, 3, 1), np.arange(1.0, 6)
    run, unit = (
        asrs.simulate(w, events=2000, seed=seed),
        asrs.crane_utilisation(w, times),
    )
    assert run.mean_waits(times, seconds_per_unit=unit / 0.998).storage.mean > 0
    with pytest.raises(ValueError, match="1.002"):
        run.mean_waits(times, seconds_per_unit=unit / 1.002)


def test_a_utilisation_that_cannot_be_settled_warns():
    w = asrs.Warehouse(
        reorder_point=4, order_quantity=2, lead_time=4, overlapping_orders=True
    )
    run = asrs.simulate(w, events=10_000, seed=4)
    jobs = 2 * (1 - run.stock_distribution().mean[0])
    with pytest.warns(UserWarning) as caught, suppress(ValueError):
        run.mean_waits([1] * 6, seconds_per_unit=jobs / 0.995)
    assert "too close to 1" in str(caught[0].message)


def test_reprs_are_short_and_say_what_matters():
    w = warehouse(2, 3, lead_time=np.arange(100_000))
    assert "lead_time=<100,000 observed times, mean 49999.5>" in repr(w)
    assert len(repr(w)) < 200
    assert repr(asrs.simulate(w, events=1000)).startswith(
        "<Simulation of 1 item in 5 slots: 1,000 events"
    )
    few = warehouse(2, 3, lead_time=[1, 2])
    assert eval(repr(few), vars(asrs)) == few


def test_an_estimate_reads_a_column_as_its_values():
    estimate = asrs.Estimate(np.array([1.0, 2.0]), np.array([0.1, 0.1]))
    assert estimate.covers(np.array([[1.0], [2.0]])) and not estimate.covers([2, 1])
    assert estimate.covers([[1, 2]]) and not estimate.covers(np.nan)


def oldest(r, q, lead_time):
    return replace(warehouse(r, q, lead_time=lead_time), retrieval="oldest")


@pytest.mark.parametrize("lead_time", [2, 1e-4])
def test_oldest_first_warns_until_it_has_forgotten_its_start(lead_time):
    run = asrs.simulate(oldest(100, 200, lead_time))
    with pytest.warns(UserWarning, match="oldest.*raise events") as caught:
        run.inventory_distribution()
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        run.stock_distribution()  # which the order of the pallets does not affect


def test_an_infinite_variance_warns_although_no_lead_time_outlasts_a_batch():
    def estimate(lead_time):
        w = warehouse(5, 10, lead_time=lead_time)
        return asrs.simulate(w, events=50_000).inventory_distribution()

    with pytest.warns(UserWarning, match="infinite variance.*exactly"):
        estimate(stats.pareto(1.5))
    with warnings.catch_warnings(action="error"):
        estimate(stats.pareto(2.5))
        estimate([3] * 99_999 + [10_000])
        estimate(stats.truncate(stats.Normal(mu=4, sigma=1), lb=0))


def test_a_long_memory_warns_whatever_its_cause():
    rare_delay = warehouse(10, 20, lead_time=[5] * 199 + [1000])
    with pytest.warns(UserWarning, match="remembers.*raise events"):
        asrs.simulate(rare_delay, events=30_000).stock_distribution()
    for lead_time in stats.lognorm(2.5), [5] * 1999 + [10_000]:  # seen or not
        run = asrs.simulate(warehouse(10, 20, lead_time=lead_time), events=30_000)
        with pytest.warns(UserWarning, match="outlast a batch.*raise events"):
            run.visit_distribution()
    run = asrs.simulate(warehouse(0, 1, lead_time=0), events=20_000)
    with pytest.warns(UserWarning, match="remembers.*raise events"):
        run.mean_waits([0.495])  # a utilisation of 0.99


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "w",
    [
        warehouse(2, 3, 1),
        warehouse(0, 1, lead_time=0),
        warehouse(20, 40, lead_time=10),
        oldest(10, 20, 3),
        oldest(10, 20, 100),
        oldest(1, 3, 0),
    ],
)
def test_a_run_that_is_long_enough_does_not_warn(w):
    for seed in range(5):
        run = asrs.simulate(w, events=20_000, seed=seed)
        assert run.inventory_distribution().half_width.max() < 0.1
        assert run.mean_waits(np.full(w.slots, 0.1)).storage.mean > 0


RECORD = [18, 20, 22, 24, 24, 24, 26, 28, 32, 42]


@pytest.mark.parametrize(
    ("w", "events"),
    [
        (warehouse(30, 60, lead_time=[10] * 999 + [2000]), 50_000),
        (warehouse(372, 476, None, 10, RECORD * 20 + [336]), 100_000),
        (warehouse(30, 60, lead_time=stats.expon(scale=5)), 20_000),
    ],
)
def test_a_loss_from_rare_delays_is_covered_or_warned_of(w, events):
    exact, missed = asrs.stock_distribution(w)[0], 0
    for seed in range(8):
        with warnings.catch_warnings(record=True, action="always") as caught:
            found = asrs.simulate(w, events=events, seed=seed).stock_distribution()
        if abs(found.mean[0] - exact) > found.half_width[0]:
            missed += 1
            assert "raise events" in str(caught[0].message)
    assert missed


def test_an_unseen_delay_bears_on_trips_if_the_crane_works_through_it():
    w = warehouse(30, 60, lead_time=[10] * 1999 + [1500])
    overlapping = replace(
        w, reorder_point=70, order_quantity=40, overlapping_orders=True
    )
    run, times = asrs.simulate(overlapping, events=100_000, seed=19), np.arange(180)
    with pytest.warns(UserWarning, match="too few of the longest lead times"):
        run.mean_travel_time(times)


def test_an_unseen_delay_warns_only_where_it_matters():
    w = warehouse(30, 60, lead_time=[10] * 999 + [2000])
    run, times = asrs.simulate(w, events=50_000), np.arange(90)
    for estimate in run.stock_distribution, run.inventory_distribution:
        with pytest.warns(UserWarning, match="too few of the longest lead times"):
            estimate()
    with warnings.catch_warnings(action="error"):
        # No trips are made during a stockout, so its length does not bear on them.
        trip = asrs.travel_time(asrs.visit_distribution(w), times)
        assert run.mean_travel_time(times).covers(trip.mean)
        for times in [3] * 999 + [20], [10] * 19 + [60]:  # harmless, and seen enough
            seen = asrs.simulate(replace(w, lead_time=times), events=50_000)
            seen.stock_distribution()


def test_a_run_needs_only_the_slots_that_it_reaches():
    run = asrs.simulate(warehouse(40, 50, lead_time=35), events=20_000)
    assert run.log["slot"].max() >= 80  # in the opening stock alone
    late = run.log[run.log["time"] > run.log["time"][-1] / 10]
    needed, times = late["slot"].max() + 1, np.arange(90) / 1000
    assert needed < 80
    whole, short = map(run.mean_travel_time, (times, times[:needed]))
    assert (short.mean, short.half_width) == (whole.mean, whole.half_width)
    wait = run.mean_waits(times[:needed]).retrieval.mean
    assert wait == pytest.approx(run.mean_waits(times).retrieval.mean)
    for estimate in run.mean_travel_time, run.mean_waits:
        with pytest.raises(ValueError, match=f"and {needed} are needed"):
            estimate(times[: needed - 1])

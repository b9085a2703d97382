"""The design study runs on a reader's own record, and its explanations are true."""

import re
from dataclasses import replace
from datetime import datetime, timedelta
from types import SimpleNamespace

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import openpyxl
import pytest
from the_book import BOOK

import asrs
from bookkit.chapters.chapter import kind_of

YOUR_FILE = "record = StringIO(sample)"


def run_all(record=None):
    """Run the cells that a reader gets, and return their names."""
    cells = BOOK.read("book/design-study").cells
    sources = [c.source for c in cells if c.cell_type == "code" and not kind_of(c)]
    assert sum(YOUR_FILE in source for source in sources) == 1
    names = {}
    with mpl.rc_context(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(plt, "show", lambda: plt.close("all"))
        for source in sources:
            if record:
                source = source.replace(YOUR_FILE, f"record = {str(record)!r}")
            exec(source, names)
    return names


@pytest.mark.parametrize(
    ("hours", "meets_target"),
    [([0, 24, 24, 24], True), ([72, 96, 170], False)],
    ids=["whole days", "too slow for the rack"],
)
def test_it_runs_on_another_record(hours, meets_target, tmp_path, capsys):
    start = datetime(2025, 1, 20, 9)
    rows = [f"{start},{start + timedelta(hours=h)}" for h in hours]
    record = tmp_path / "orders.csv"
    record.write_text("\n".join(["ordered,delivered", *rows]), encoding="utf-8")
    names = run_all(record)
    assert list(names["lead_times"]) == hours
    assert (names["lost"] <= names["target"]) == meets_target
    assert ("NO POLICY MEETS" in capsys.readouterr().out) != meets_target


@pytest.fixture(scope="module")
def study():
    return SimpleNamespace(**run_all())


def test_a_small_reserve_adds_trips_but_does_not_lengthen_them(study):
    none, some = (study.measure(study.policy(r, study.q)) for r in (0, 140))
    assert some[1] == pytest.approx(none[1], abs=1e-3)
    assert some[2] > 1.2 * none[2]


def test_trips_lengthen_once_the_reserve_outlasts_the_shortest_lead_time(study):
    quicker = [5, *study.lead_times[1:]]
    none, some = (study.measure(study.policy(r, study.q, quicker)) for r in (0, 140))
    assert some[1] > none[1] + 0.1


def test_a_larger_order_alone_lowers_the_loss_and_lengthens_the_trips(study):
    lost, trip, _ = study.measure(study.policy(study.r, study.q + 50))
    assert lost < study.lost and trip > study.trip
    same_slots = study.policy(study.r - 50, study.q + 50)
    assert study.measure(same_slots)[1] > study.trip


def test_the_smallest_order_wins_here_but_not_with_rare_long_delays(study):
    assert (study.r, study.q) == min(study.allowed, key=lambda pair: pair[1])

    def loss(r, q):
        return asrs.stock_distribution(study.policy(r, q, [5] * 199 + [150]))[0]

    # With q = 600 the rack needs about 900 slots, and with q = 712 fewer than 800.
    assert loss(300, 600) <= study.target < loss(280, 600)
    assert loss(70, 712) <= study.target


def test_with_rare_long_delays_a_larger_order_can_shorten_the_trips(study):
    small, large = (
        study.measure(study.policy(r, q, [5] * 199 + [150]))
        for r, q in [(300, 600), (70, 712)]
    )
    assert max(small[0], large[0]) <= study.target
    assert large[1] < small[1] - 1


def test_an_instant_delivery_would_reach_the_last_slot(study):
    quicker = study.policy(study.r, study.q, [0, *study.lead_times[1:]])
    assert study.occupancy[-1] < 1e-6 < 0.01 < asrs.inventory_distribution(quicker)[-1]


def test_the_longest_delay_causes_nearly_all_of_the_loss(study):
    assert study.each[-1] > 0.99 * study.each.sum()


def test_losses_that_came_singly_would_give_a_far_narrower_interval(study):
    requests = np.count_nonzero(study.run.log["change"] <= 0)
    independent = 3.3 * np.sqrt(study.lost * (1 - study.lost) / requests)
    assert study.measured.half_width[0] > 5 * independent


def test_smaller_deliveries_shorten_the_wait_of_an_equally_busy_crane(study):
    small = study.policy(study.r // 4, study.q // 4, study.lead_times / 4)
    run = asrs.simulate(small, events=100_000, seed=1)
    same_trips = np.full(small.slots, study.trip)
    wait = run.mean_waits(same_trips, seconds_per_unit=3600).retrieval
    assert wait.mean == pytest.approx(study.wait.mean / 4, rel=0.15)


def test_the_recipe_for_a_real_export(tmp_path, monkeypatch):
    prose = "".join(cell.source for cell in BOOK.read("book/design-study").cells)
    (recipe,) = re.findall(r"```python\n(.*?)```", prose, re.DOTALL)
    book, start = openpyxl.Workbook(), datetime(2025, 1, 20)
    book.active.append(["order", "supplier", "ordered", "delivered", "status"])
    lines = [(1, "North", 3), (1, "North", 1), (2, "South", 9), (3, "North", -1)]
    unnumbered = [(None, "North", 5), (None, "North", 4)]
    for order, supplier, days in [*lines, *unnumbered, (4, "North", 2)]:
        book.active.append([order, supplier, start, start + timedelta(days)])
    book.active.append([4, "North", start, None, "Cancelled"])
    monkeypatch.chdir(tmp_path)
    book.save("orders.xlsx")
    for option in "summary=True", "leave_out={'status': 'cancelled'}":
        names = {"records": asrs.records}
        exec(recipe.replace("summary=True", option), names)
        assert asrs.records.lead_times(names["record"]).tolist() == [72, 120, 96, 48]
    book.active.append([1, "North", start])
    book.save("orders.xlsx")
    exec(recipe, names)
    with pytest.raises(ValueError, match="1 still open"):
        asrs.records.lead_times(names["record"])


def test_quiet_nights_do_not_matter_to_a_lead_time_of_a_whole_day():
    working = np.random.default_rng(1).exponential(8 / 3, 400_000).cumsum()
    stock, due, lost = 18, np.inf, 0
    for now in (working // 8 * 24 + working % 8).tolist():
        if due <= now:
            stock, due = stock + 12, np.inf
        lost += stock == 0
        due = now + 24 if stock == 7 else due
        stock = max(stock - 1, 0)
    w = asrs.Warehouse(
        reorder_point=6, order_quantity=12, demand_rate=3 / 24, lead_time=24
    )
    assert lost / working.size == pytest.approx(asrs.stock_distribution(w)[0], rel=0.1)


def test_lumps_would_hurt_if_the_supplier_were_punctual(study):
    def rise(r, lead_time):
        single = study.policy(r, 477, lead_time)
        threes = replace(
            single, reorder_point=r // 3, order_quantity=159, demand_rate=10 / 3
        )
        return asrs.stock_distribution(threes)[0] / asrs.stock_distribution(single)[0]

    assert rise(study.r, study.lead_times) < 1.1 < 1.8 < rise(study.steady, 26)


def test_the_bolder_rack_is_accepted_and_changes_nothing(study):
    visits = asrs.visit_distribution(study.chosen)
    trip = asrs.travel_time(visits, study.rack.slot_times()[: study.in_use])
    assert trip.mean == pytest.approx(study.trip)


def test_a_larger_order_with_its_least_reserve_reaches_farther(study):
    pairs = (study.r, study.q), study.candidates[-1]
    near, far = (asrs.visit_distribution(study.policy(*p)).cumsum() for p in pairs)
    assert far.searchsorted(0.9) > near.searchsorted(0.9) + 50

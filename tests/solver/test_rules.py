"""Whatever takes a Warehouse follows its rules, or names something that can."""

import inspect
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import asrs
from asrs import explorers, plots

PAPER = asrs.Warehouse(reorder_point=2, order_quantity=3, delivery_rate=0.7)
OVERLAP = replace(PAPER, reorder_point=3, order_quantity=2, overlapping_orders=True)
FIXED = {"delivery_rate": None, "lead_time": 1.5}
RULES = {
    "oldest": replace(PAPER, retrieval="oldest"),
    "oldest, fixed": replace(PAPER, retrieval="oldest", **FIXED),
    "overlap": OVERLAP,
    "overlap, fixed": replace(OVERLAP, **FIXED),
    "both": replace(OVERLAP, retrieval="oldest"),
    "both, fixed": replace(OVERLAP, retrieval="oldest", **FIXED),
}
OTHER = asrs.Warehouse(reorder_point=0, order_quantity=1, delivery_rate=1)
TIMES = np.arange(1, 6) / 20
STRICT = {"events": 60_000, "confidence": 0.9999}


def stationary_mean(chain, value):
    return chain.stationary() @ np.array([value(state) for state in chain.states])


def occupancy(method):
    def check(w, run):
        return run.inventory_distribution().covers(
            asrs.inventory_distribution(w, method)
        )

    return check


def sharing(zones):
    def check(w, _):
        exact = asrs.shared_distribution([w, OTHER], zones=zones)[0]
        run = asrs.simulate([w, OTHER], zones=zones, **STRICT)
        return run.inventory_distribution(0).covers(exact)

    return check


def up_to_slot(slot, mean):
    def check(w, run):
        full = run.inventory_distribution()
        return abs(mean(w) - full.mean[:slot].sum()) < full.half_width[:slot].sum()

    return check


def utilisation(w, run):
    work = TIMES[run.log["slot"][run.log["change"] != 0]].sum() / run.log["time"][-1]
    return asrs.crane_utilisation(w, TIMES) == pytest.approx(work, rel=0.02)


def history(w, _):
    axes = Figure().subplots()
    plots.history(axes, w, 50)
    log = asrs.simulate(w, events=50).log
    held = np.bincount(log["slot"][log["slot"] >= 0], log["change"][log["slot"] >= 0])
    return np.array_equal(axes.collections[0].get_array()[:, -1] > 0, held > 0)


def diagram(w, _):
    """It draws the chain that it is given, and takes only λ and μ from w."""
    chain = asrs.markov.Chain([0, 1], [[-1.4, 1.4], [1, -1]])
    axes = plots.state_diagram(chain, lambda n: (2 * n, 0), warehouse=w, stock=int)
    return {"2λ", "μ"} <= {text.get_text() for text in axes.texts}


def never(call):
    return lambda w, _: call(w) is Ellipsis  # any answer is for the paper's rules


EVERY_RULE = set(RULES)
OLDEST = {"oldest", "oldest, fixed"}
EXACT = OLDEST | {"overlap"}
# For each function: a check of its answer against a run, and the rules that it follows.
CASES = [
    ("inventory_distribution", occupancy(None), EXACT),
    ("inventory_distribution", occupancy("cycle"), OLDEST),
    ("inventory_distribution", occupancy("sparse"), {"overlap"}),
    ("inventory_distribution", occupancy("recursion"), set()),
    ("inventory_distribution", occupancy("full"), set()),
    (
        "stock_distribution",
        lambda w, run: run.stock_distribution().covers(asrs.stock_distribution(w)),
        EXACT | {"both"},
    ),
    (
        "visit_distribution",
        lambda w, run: run.visit_distribution().covers(asrs.visit_distribution(w)),
        EXACT,
    ),
    ("shared_distribution", sharing(None), {"overlap"}),
    ("shared_distribution", sharing([[1], [0]]), EXACT),
    ("crane_utilisation", utilisation, EXACT),
    ("simulate", lambda _, run: run.mean_waits(TIMES).storage.mean > 0, EVERY_RULE),
    (
        "full.chain",
        lambda w, run: run.inventory_distribution().covers(
            stationary_mean(asrs.full.chain(w), list)
        ),
        {"overlap"},
    ),
    (
        "aggregation2.chain",
        up_to_slot(
            4, lambda w: stationary_mean(asrs.aggregation2.chain(w, 4), list)[0]
        ),
        {"overlap"},
    ),
    (
        "aggregation2.joint",
        up_to_slot(4, lambda w: (np.arange(5) @ asrs.aggregation2.joint(w, 4)).sum()),
        {"overlap"},
    ),
    ("aggregation1.chain", never(lambda w: asrs.aggregation1.chain(w, 1)), set()),
    ("aggregation1.joint", never(lambda w: asrs.aggregation1.joint(w, 5)), set()),
    ("recursion.joint", never(lambda w: asrs.recursion.joint(w, 4)), set()),
    (
        "recursion.coefficients",
        never(lambda w: asrs.recursion.coefficients(w, 4)),
        set(),
    ),
    ("plots.sweep", never(lambda w: plots.sweep(Figure().subplots(), w, 4)), set()),
    *(
        (f"explorers.{name}", never(getattr(explorers, name)), set())
        for name in ("live_chain", "live_lumping", "live_rack", "live_sweep")
    ),
    ("plots.history", history, EVERY_RULE),
    ("plots.state_diagram", diagram, {"oldest", "overlap", "both"}),
]


@pytest.fixture(scope="module", params=RULES)
def played(request):
    return request.param, asrs.simulate(RULES[request.param], **STRICT)


@pytest.mark.parametrize(("name", "check", "followed"), CASES)
def test_a_function_follows_the_rules_or_refuses(played, name, check, followed):
    rules, run = played
    if rules in followed:
        assert check(RULES[rules], run)
        return
    with pytest.raises(ValueError, match=r"; use (asrs\.|method=)") as refusal:
        check(RULES[rules], run)
    if "simulate" not in str(refusal.value):
        assert rules in EXACT  # so the advice works


def test_the_cases_cover_the_whole_public_interface():
    members = {name: getattr(asrs, name) for name in asrs.__all__}
    for name, module in [*members.items(), ("plots", plots), ("explorers", explorers)]:
        members |= {
            f"{name}.{n}": getattr(module, n) for n in getattr(module, "__all__", [])
        }
    takers = {
        name
        for name, member in members.items()
        if inspect.isfunction(member) and "Warehouse" in str(inspect.signature(member))
    }
    assert takers == {name for name, _, _ in CASES}


@pytest.mark.parametrize("rules", RULES)
def test_the_log_obeys_the_rules(rules):
    w = RULES[rules]
    log = asrs.simulate(w, events=3000).log
    queue, out_of_turn, orders, deliveries = [], 0, [], set()
    for time, event, _, slot, change in log.tolist():
        if change > 0:
            assert slot == min(set(range(5)) - set(queue))
            queue.append(slot)
            deliveries |= {time} if event else set()
        elif change < 0:
            out_of_turn += slot != queue[0]
            queue.remove(slot)
            on_order = w.order_quantity * (len(orders) - len(deliveries))
            orders += [time] * (len(queue) + on_order == w.reorder_point)
    assert (out_of_turn == 0) == (w.retrieval == "oldest")
    assert 0 <= len(orders) - len(deliveries) <= 2
    if w.lead_time:
        assert sorted(deliveries) == [t + 1.5 for t in orders[: len(deliveries)]]


@pytest.mark.parametrize(
    "bad", [{"retrieval": "fifo"}, {"retrieval": None}, {"overlapping_orders": "no"}]
)
def test_an_unknown_rule_is_named(bad):
    with pytest.raises((TypeError, ValueError), match=f"{next(iter(bad))} must be"):
        replace(PAPER, **bad)

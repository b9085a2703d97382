"""The recipes of book/methods.md, followed with the formulas read from the page."""

from itertools import product

import numpy as np
import pytest
from helpers import ROOT
from page_formulas import Page

import asrs

TEXT = (ROOT / "book" / "methods.md").read_text(encoding="utf-8")


def table(entries):
    """A state that does not exist has probability 0."""
    return lambda *key: entries.get(key if key[1:] else key[0], 0)


def only(*state):
    """With this for a probability, the left of its equation is its coefficient."""
    return table({state if state[1:] else state[0]: 1})


def the_model(page, r, q, lam, mu):
    v = {"r": r, "q": q, "lam": lam, "mu": mu}
    v["m"] = page.at("Throughout,")(v)
    v["rho"] = page.at("Throughout,", skip=1)(v)
    rate_out = page.at("The rate out of a state", skip=1)
    return v | {"nu": lambda n: rate_out(v, n=n)}


def the_first_slots(page, v):
    start, step = page.at("Start from"), page.at("and go down to", skip=1)
    joint = {(1, v["m"]): start(v)}
    assert start.left(v, P_=lambda _: table(joint)) == start(v)
    v = v | {"P_": {1: table(joint)}.get}
    for n in range(v["m"] - 1, 0, -1):
        joint[1, n] = step(v, n=n) / step.left(v, n=n, P_={1: only(1, n)}.get)
    return page.at("Each of these slots is full")(v)


def the_last_slot(page, v):
    low, if_low, middle, if_middle, high = (page.at("They are", k) for k in range(5))

    def factor(n):
        if if_low.holds(v, n=n):
            return low(v, n=n)
        return (middle if if_middle.holds(v, n=n) else high)(v, n=n)

    return page.at(r"\Pr(X_m = 1)")(v, B_=factor)


def mean_before_the_cut(page, v, i):
    q, m, balance = v["q"], v["m"], page.at("their probabilities satisfy")
    # Each probability is the list of its coefficients, one for each unknown.
    cut = {(q, g): z for g, z in enumerate(np.eye(m - i + 1))}
    v = v | {"i": i, "P_prime_": {i: table(cut)}.get}

    def from_its_equation(f, g):
        here = v | {"f": f, "g": g, "n": f + g}
        return balance(here) / balance.left(here, P_prime_={i: only(f, g)}.get)

    for f in [*range(q - 1, -1, -1), *range(i, q, -1)]:
        for g in range(m - i, -1, -1):
            cut[f, g] = from_its_equation(f, g)
    closing = [from_its_equation(q, g) - cut[q, g] for g in range(1, m - i + 1)]
    z = np.linalg.solve([sum(cut.values()), *closing], np.eye(m - i + 1)[0])
    cut |= {state: coefficients @ z for state, coefficients in cut.items()}
    for n in range(m + 1):
        at_stock = sum(p for state, p in cut.items() if sum(state) == n)
        assert at_stock == pytest.approx(v["P"](n))
    return page.at("count before the cut, $E")(v, states=cut)


def difference(formula, v, name, means, i):
    """Evaluate a formula in the means of a count at the cuts."""
    return formula(v, i=i, outcomes=[(1, {name: means.get})])


def check_the_papers_model(page, r, q, lam, mu):
    v, m = the_model(page, r, q, lam, mu), r + q
    v["delta"] = page.at(r"Put $\delta")(v)
    stock = page.at("the stock is $n$ with probability", skip=1)
    v["P"] = table({n: stock(v, n=n) for n in range(m + 1)})

    first = the_first_slots(page, v)
    slot_1 = [(first, {"X_": {1: 1}.get}), (1 - first, {"X_": {1: 0}.get})]
    means = {q: page.at("For the first cut")(v, outcomes=slot_1)}
    means |= {i: mean_before_the_cut(page, v, i) for i in range(q + 1, m)}
    subtract = page.at("E[F_{i-1}]$. For the first")
    curve = [first] * q
    curve += [difference(subtract, v, "F_", means, i) for i in range(q + 1, m)]
    curve += [the_last_slot(page, v)] if r else []

    w = asrs.Warehouse(
        reorder_point=r, order_quantity=q, delivery_rate=lam, demand_rate=mu
    )
    full = asrs.inventory_distribution(w, "full")
    assert np.array(curve) == pytest.approx(full, abs=1e-12)
    mean_stock = page.at("from the mean stock,")(v, states=range(m + 1))
    assert sum(curve) == pytest.approx(mean_stock)


def the_lead_time(page, v, times):
    """Add p, δ and P. The lead time is one of `times`, or exponential if none."""
    r, m = v["r"], v["m"]
    if times:
        fixed = page.at("| fixed |")
        p = [np.mean([fixed(v, L=L, k=k) for L in times]) for k in range(r)]
    else:
        p = [page.at("| exponential |")(v, k=k) for k in range(r)]
    p.append(1 - sum(p))
    mean = np.mean(times or 1 / v["lam"])
    v = v | {"p_": p.__getitem__}
    v["outcomes"] = [(chance, {"K": k, "L": mean}) for k, chance in enumerate(p)]
    v["delta"] = page.at("A cycle loses")(v)
    stock = page.at("requests on average, and")
    P = [stock(v, n=n) / stock.left(v, n=n, P=only(n)) for n in range(m + 1)]
    return v | {"P": P}


def unchanged_by(T):
    assert T.sum(axis=1) == pytest.approx(1)
    equations = np.vstack([T.T - np.eye(len(T)), np.ones(len(T))])
    return np.linalg.lstsq(equations, [0] * len(T) + [1], rcond=None)[0]


def by_the_order_cycle(page, v):
    r, q, m = v["r"], v["q"], v["m"]
    thinning, refill = page.at("H_{n"), page.at("The delivery makes it")
    count, share = page.at("**Go back to time.**", 1), page.at("shares of trips,", 1)

    def H(n, after, x, y):
        return thinning(v, n=n, n_prime=after, x=x, y=y)

    counts, trips = [0], [0]
    for j in range(1, r + 1):
        states, ks = range(j + 1), range(r + 1)
        T, after = np.zeros((j + 1, j + 1)), np.zeros((j + 1, r + 1))
        for g, k, h in product(states, ks, states):
            chance, refilled = H(r, r - k, g, h), refill(v, h=h, j=j, k=k)
            after[g, k] += chance * refilled
            T[g] += [v["p_"](k) * chance * H(m - k, r, refilled, y) for y in states]
        pi = unchanged_by(T)
        a = {(j, k): mean for k, mean in enumerate(pi @ after)}
        here = v | {"j": j, "b_": {j: pi @ states}.get, "a_": table(a), "states": ks}
        counts.append(count(here))
        trips.append(share(here))
    return [
        [*[(total - last[-1]) / q] * q, *np.diff(last)[::-1]]
        for last, total in [(counts, np.dot(v["P"], range(m + 1))), (trips, 1)]
    ]


def by_oldest_first(page, v):
    largest, step = page.at("**Find the largest"), page.at("**Make a table**")
    stored, count = page.at("In each cell put"), page.at("own $k$ for $K$:", skip=2)
    counts, means, slots = {0: 0}, {0: 0}, range(1, v["m"] + 1)
    for i in slots:
        here = v | {"i": i, "Z_max": largest(v, i=i)}
        cells = product(range(here["Z_max"] + 1), range(v["r"] + 1))
        following = {(z, k): step(here, Z=z, k=k) for z, k in cells}
        T = np.zeros((here["Z_max"] + 1,) * 2)
        for (z, k), new in following.items():
            T[z, new] += v["p_"](k)
        pi = unchanged_by(T)
        outcomes = [
            (pi[z] * v["p_"](k), {"K": k, "Y_": {i: stored(here, Z_prime=new)}.get})
            for (z, k), new in following.items()
        ]
        counts[i] = count(here, outcomes=outcomes)
        means[i] = sum(chance * cell["Y_"](i) for chance, cell in outcomes)
    full, visits = page.at("E[F_{i-1}]$, where"), page.at("The share of trips is")
    return (
        [difference(full, v, "F_", counts, i) for i in slots],
        [difference(visits, v, "Y_", means, i) for i in slots],
    )


def check_a_later_recipe(page, r, q, times, retrieval):
    v = the_lead_time(page, the_model(page, r, q, lam=2, mu=3), times)
    recipe = by_oldest_first if retrieval == "oldest" else by_the_order_cycle
    curve, visits = recipe(page, v)
    supplier = {"lead_time": times} if times else {"delivery_rate": 2}
    w = asrs.Warehouse(
        reorder_point=r,
        order_quantity=q,
        demand_rate=3,
        retrieval=retrieval,
        **supplier,
    )
    assert v["P"] == pytest.approx(asrs.stock_distribution(w), abs=1e-12)
    assert curve == pytest.approx(asrs.inventory_distribution(w), abs=1e-12)
    assert visits == pytest.approx(asrs.visit_distribution(w), abs=1e-12)


def check_every_recipe(page):
    check_the_papers_model(page, 3, 5, 2, 3)
    check_a_later_recipe(page, 3, 5, None, "random")
    check_a_later_recipe(page, 3, 5, [0.8], "oldest")


# No reserve, no cut, one cut, and several cuts with r = q - 1.
@pytest.mark.parametrize(
    ("r", "q", "lam", "mu"), [(0, 3, 1, 4), (1, 2, 5, 2), (2, 4, 2, 3), (4, 5, 1, 3)]
)
def test_the_page_agrees_with_the_full_chain(r, q, lam, mu):
    check_the_papers_model(Page(TEXT), r, q, lam, mu)


@pytest.mark.parametrize(("r", "q"), [(0, 3), (1, 2), (2, 5), (4, 5)])
@pytest.mark.parametrize("times", [None, [0.8], [0.2, 0.2, 3]], ids=str)
@pytest.mark.parametrize("retrieval", ["random", "oldest"])
def test_the_later_recipes_agree_with_the_solver(r, q, times, retrieval):
    check_a_later_recipe(Page(TEXT), r, q, times, retrieval)


def test_every_displayed_formula_is_evaluated():
    page = Page(TEXT)
    check_every_recipe(page)
    assert not page.unread


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        (r"\rho^{\,m-n+1}", r"\rho^{\,m-n}"),
        (r"\frac{j}{q+j}", r"\frac{j}{q+j+1}"),
        (r"\Pr(K \le m - n)", r"\Pr(K < m - n)"),
        ("(Y_i + 1)/2", "(Y_i - 1)/2"),
    ],
)
def test_a_slip_on_the_page_is_noticed(right, wrong):
    assert right in TEXT
    with pytest.raises(AssertionError, match=r"^assert .* == "):
        check_every_recipe(Page(TEXT.replace(right, wrong)))

"""The homework: every printed equation is evaluated on a chain built from the rules."""

import hashlib
import re
import sys
import zipapp
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations, product
from pathlib import Path

import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup
from helpers import ROOT, run, warehouse
from scipy import sparse
from scipy.sparse.linalg import spsolve
from threadpoolctl import threadpool_limits

import asrs
from asrs.markov import lump
from homework.command import main
from homework.pages import key_page, sheets_page
from homework.sets import MOST_SHEETS, SETS
from homework.typeset import typeset

KINDS = {kind.candidates.__name__: kind for s in SETS for kind in s.kinds}
each_set = pytest.mark.parametrize("homework", SETS, ids=lambda s: s.title)
each_kind = pytest.mark.parametrize("name", KINDS)


@pytest.fixture(autouse=True, scope="module")
def one_thread():
    with threadpool_limits(1):
        yield


# The full chain


@cache
def rules(r, q):
    """Return the racks, and the jump probabilities of a request and of a delivery."""
    racks = ["".join(slots) for slots in product("01", repeat=r + q)]
    requests, deliveries = (sparse.dok_array((len(racks),) * 2) for _ in range(2))
    for x, rack in enumerate(racks):
        for i in [i for i, slot in enumerate(rack) if slot == "1"]:
            requests[x, int(f"{rack[:i]}0{rack[i + 1 :]}", 2)] = 1 / rack.count("1")
        if rack.count("1") <= r:
            deliveries[x, int(rack.replace("0", "1", q), 2)] = 1
    full = np.array([[int(slot) for slot in rack] for rack in racks])
    return racks, full, requests.tocsr(), deliveries.tocsr()


def generator(rates):
    return rates - sparse.diags_array(rates.sum(axis=1))


def stationary(Q):
    system = Q.T.toarray() if sparse.issparse(Q) else Q.T.copy()
    system[0] = 1
    return np.linalg.solve(system, np.eye(1, len(system))[0])


class Table(np.ndarray):
    """An array that formulas may read as P(3)."""

    def __call__(self, index):
        return float(self[index])


class FullChain:
    """The chain of the warehouse that a problem's printed statement describes."""

    def __init__(self, problem):
        self.given = {
            name: int(value)
            for name, value in re.findall(r"\$(\w) = (\d+)\$", problem.statement)
        }
        self.r, self.q, self.mu = (self.given[name] for name in "rqμ")
        self.lam, self.m = self.given.get("λ"), self.r + self.q
        self.racks, self.full, self.requests, self.deliveries = rules(self.r, self.q)
        self.stock = self.full.sum(axis=1)

    @cached_property
    def Q(self):
        return generator(self.mu * self.requests + self.lam * self.deliveries).tocsr()

    def deliver(self, rack):
        return self.racks[self.deliveries[[int(rack, 2)]].indices.item()]

    def solved(self):
        """Return π, and the meaning of the symbols that the chapters share."""
        pi = stationary(self.Q)
        P = np.bincount(self.stock, pi)
        waiting = P[: self.r + 1].sum()
        p = P[self.r :: -1] / waiting  # by the stock that a delivery finds
        names = self.given | {f"p_{k}": share for k, share in enumerate(p)}
        names |= {"P": P.view(Table), "ρ": 1 - p[0], "EK": p @ range(self.r + 1)}
        names |= {"δ": self.mu * P[0] / (self.lam * waiting), "EL": 1 / self.lam}
        names |= {"mean_length": 1 / (self.lam * waiting), "share_lost": P[0]}
        for i, is_full in enumerate(self.full.T, start=1):
            joint = np.bincount(self.stock, pi * is_full).view(Table)
            names[f"PrX_{i}"] = float(joint.sum())
            names[f"P_{i}"] = lambda x, n, joint=joint: x * joint(n)
            names[f"EF_{i}"] = pi @ self.full[:, :i].sum(axis=1)
        return pi, names

    def lumped(self, *counts):
        """Return the labels, their racks and the lumped generator; it must be exact."""
        labels = list(zip(*(count.tolist() for count in counts), strict=True))
        index = {label: k for k, label in enumerate(sorted(set(labels)))}
        block = np.array([index[label] for label in labels])
        member = sparse.eye_array(len(index), format="csr")[block]
        into = self.Q @ member
        lumped = into[np.unique(block, return_index=True)[1]]
        assert abs(into - lumped[block]).max() < 1e-12
        return index, member, lumped.toarray()

    def cut(self):
        near = self.full[:, : self.given["i"]].sum(axis=1)
        return self.lumped(near, self.stock - near)


def test_the_chain_used_here_is_the_solvers_full_chain():
    chain = FullChain(KINDS["stock"].pool[0])
    theirs = asrs.full.chain(warehouse(chain.r, chain.q, chain.lam, chain.mu))
    assert abs(theirs.generator - chain.Q).max() < 1e-12


# Reading the printed formulas

TO_PYTHON = [
    (r"Pr\(X_(\d+) = 1\)", r"PrX_\1"),
    (r"Pr\(N = (\d)\)", r"PrN(\1)"),
    (r"Pr\(N > (\d)\)", r"(1 - sum(map(PrN, range(\1 + 1))))"),
    (r"E\[(\w+)\]", r"E\1"),
    (r'"(.*?)"', lambda words: re.sub(r"\W", "_", words[1])),
    (r"`", "'"),
    (r"\[(.*?)\]", r"(\1)"),
    (r"_\{(\d),(\d)\}", r"_\1_\2"),
    (r"(\(\d+(?:, \d+)+\))/", r"array(\1)/"),
    (r"\d+/\d+", r"(\g<0>)"),
    (r"\^", "**"),
    ("÷", "/"),
    ("′", "_cut"),
    ("!", ""),
]


@cache
def sides(formula):
    for pattern, replacement in TO_PYTHON:
        formula = re.sub(pattern, replacement, formula)
    exact, _, rounded = formula.partition(" ≈ ")
    return [compile(side, side, "eval") for side in exact.split(" = ")], rounded


def equations(*texts):
    formulas = [formula for text in texts for formula in text.split("$")[1::2]]
    return [formula for formula in formulas if re.search(" [=≈] ", formula)]


def key_of(*parts):
    return [step.text for part in parts for step in part.steps]


def values(formula, names):
    return [eval(side, {"array": np.array}, names) for side in sides(formula)[0]]


def assert_true(formulas, names):
    assert formulas
    for formula in formulas:
        first, *others = values(formula, names)
        for other in others:
            if isinstance(first, str):
                assert first == other, formula
            else:
                assert np.shape(first) == np.shape(other), formula
                assert np.abs(np.subtract(first, other)).max() < 1e-10, formula
        if rounded := sides(formula)[1]:
            half = 0.5 * 10.0 ** -len(rounded.partition(".")[2])
            assert abs(first - float(rounded)) <= half + 1e-12, formula
        assert others or rounded, formula


def assert_rounding_is_forgiven(formulas, names):
    """Carrying rounded answers forward may change a last decimal by one at most."""
    carried = dict(names)
    for formula in formulas:
        (subject, *_), rounded = sides(formula)
        if rounded:
            scale = 10 ** len(rounded.partition(".")[2])
            for value in values(formula, carried):
                assert abs(value - float(rounded)) * scale < 1.5, formula
            carried[subject.co_filename] = float(rounded)


def assert_balance(formulas, states, index, Q, symbol):
    """Compare each equation, term by term, with its state's column of Q."""
    unit = np.eye(len(index))
    names = {symbol: lambda *state: unit[index[state]]}
    names |= {word: word for word in ("idle", "busy", "broken")}
    for formula, state in zip(formulas, states, strict=True):
        flow_out, flow_in = values(formula, names)
        assert abs(flow_in - flow_out - Q[:, index[state]]).max() < 1e-12, formula


def numbers(text):
    return [int(number) for number in re.findall(r"\d+", text)]


def states_in(question):
    return [tuple(numbers(pair)) for pair in re.findall(r"\(\d+, \d+\)", question)]


# What the symbols of each kind mean. Each function also checks what is not an equation.


def rules_names(problem):
    chain = FullChain(problem)
    x = int(re.search(r"`(\d+)`", problem.statement)[1], 2)
    emptied, taken, slot = (numbers(part.question)[0] for part in problem.parts)
    before = [
        int(rack, 2) for rack in re.findall(r"D\(`(\d+)", key_of(*problem.parts)[0])
    ]
    assert before == [x, x - 2 ** (chain.m - emptied)] and chain.full[x, emptied - 1]
    assert chain.stock[x] <= chain.r and not chain.full[x, slot - 1]

    waiting = np.flatnonzero(chain.stock <= chain.r)
    fills = chain.lam * (chain.deliveries @ chain.full[:, slot - 1])
    Q = chain.Q
    ever = spsolve(-Q[waiting][:, waiting], fills[waiting])
    return chain.given | {
        "D": chain.deliver,
        "ρ": 1 + chain.lam / Q[x, x],
        "probability": -Q[x, x - 2 ** (chain.m - taken)] / Q[x, x],
        "probability_of_filling": ever[waiting == x].item(),
    }


def breakdowns_names(problem):
    start, finish, fail, repair = numbers(problem.statement)
    Q = generator(np.array([[0, start, 0], [finish, 0, fail], [repair, 0, 0.0]]))
    words = {"idle": 0, "busy": 1, "broken": 2}
    index = {(word,): k for word, k in words.items()}
    assert_balance(equations(*key_of(problem.parts[0])), index, index, Q, "π")
    pi = stationary(Q)
    return words | {"π": pi.view(Table), "jobs_an_hour": finish * pi[1]}


def stock_names(problem):
    chain, first = FullChain(problem), problem.parts[0]
    index, _, Q = chain.lumped(chain.stock)
    states = [(n,) for n in numbers(first.question)]
    assert_balance(equations(*key_of(first)), states, index, Q, "P")
    pi, names = chain.solved()
    P = names["P"]
    return names | {"ratios": P / P(chain.q), "mean_stock": pi @ chain.stock}


@cache
def lumps(r, q, slot):
    chain = asrs.full.chain(warehouse(r, q, 2, 3))
    return bool(lump(chain, lambda rack: (rack[slot - 1], sum(rack))))


def lumpability_names(problem):
    chain, (rates, counterexample, other) = FullChain(problem), problem.parts
    slot, safe = numbers(rates.question)[0], numbers(other.question)[0]
    assert not lumps(chain.r, chain.q, slot) and lumps(chain.r, chain.q, safe)
    assert ("always" in key_of(other)[0]) == (safe <= chain.q)
    is_full, Q = chain.full[:, slot - 1], chain.Q

    def into(block):
        return Q @ ((is_full == block[0]) & (chain.stock == block[1]))

    racks = re.findall(r"`(\d+)`", rates.question)
    for rack, text in zip(racks, key_of(rates), strict=True):
        x = int(rack, 2)
        own, *targets = states_in(text)
        assert own == (is_full[x], chain.stock[x])
        assert sum(into(block)[x] for block in set(targets)) == pytest.approx(-Q[x, x])

    # The rule for marking accepts exactly the racks that are counterexamples.
    x, text = int(racks[0], 2), key_of(counterexample)[0]
    example, rule = text.split("\n")
    stock, open_slot, bound, *_ = numbers(rule)
    target, also = states_in(text)
    block = (is_full == is_full[x]) & (chain.stock == chain.stock[x])
    enough = chain.full[:, : slot - 1].sum(axis=1) >= bound
    accepted = (chain.stock == stock) & (chain.full[:, open_slot - 1] == 0)
    accepted &= enough if "at least" in rule else ~enough
    for witness in target, also:
        assert (accepted == block & (into(witness) != into(witness)[x])).all()
    assert accepted[int(re.search(r"`(\d+)`", example)[1], 2)]
    assert f"against {into(target)[x]:g} for `{racks[0]}`" in example
    return chain.given | {
        "D": chain.deliver,
        "Q": lambda rack, block: into(block)[int(rack, 2)],
    }


def near_slots_names(problem):
    chain = FullChain(problem)
    found = re.findall(r"\$P_1\(1, (\d+)\)", " ".join(key_of(problem.parts[0])))
    assert list(map(int, found)) == list(range(chain.m, 0, -1))
    return chain.solved()[1]


def last_slot_names(problem):
    chain, first = FullChain(problem), problem.parts[0]
    m, q = chain.m, chain.q
    index, _, Q = chain.lumped(chain.full[:, -1], chain.stock)
    states = states_in(first.question)
    assert_balance(equations(*key_of(first)), states, index, Q, f"P_{m}")
    names = chain.solved()[1]
    y = names[f"P_{m}"](1, q + 1) / (q + 1)
    B = names[f"P_{m}"](1, m) / (m * y)
    return names | {"y": y, "m": m, f"B_{m}": B, "B_m": B}


def cut_equations_names(problem):
    chain, (jumps, balance) = FullChain(problem), problem.parts
    index, _, Q = chain.cut()
    (start,) = states_in(jumps.question)
    arrows = {state for state in index if Q[index[start], index[state]]}
    assert set(states_in(" ".join(key_of(jumps)))) == arrows
    states = states_in(balance.question)
    assert_balance(equations(*key_of(balance)), states, index, Q, "P_cut")
    pi = stationary(Q)
    return chain.given | {
        "Q": lambda source, target: Q[index[source], index[target]],
        "P_cut": lambda *state: pi[index[state]],
    }


def recursion_names(problem):
    chain, (sweep, solve, means) = FullChain(problem), problem.parts
    index, member, Q = chain.cut()
    line = [index[chain.q, 0], index[chain.q, 1]]
    # The coefficients solve the balance equations off the line, for z = (1, 0), (0, 1).
    system, unit = Q.T.copy(), np.eye(len(index))
    system[line] = unit[line]
    C = np.linalg.solve(system, unit[:, line])
    symbolic = dict(zip(["z_0", "z_1"], np.eye(2), strict=True))
    symbolic["P_cut"] = lambda *state: C[index[state]]
    steps = equations(*key_of(sweep))
    assert_true(steps, symbolic)
    known = {(chain.q, 0), (chain.q, 1)}
    for state, *sources in map(states_in, steps):
        assert known >= set(sources)
        known.add(state)
    assert known == set(index)
    for formula in equations(sweep.given):
        assert_true([formula], symbolic)

    *closing, _, total, _, _ = equations(*key_of(solve))
    assert_true([formula.split(" = ", 1)[1] for formula in closing], symbolic)
    assert values(total, symbolic)[0] == pytest.approx(C.sum(axis=0))
    weighted = equations(*key_of(means))[0].split(" = ")[1]
    assert values(weighted, symbolic)[0] == pytest.approx([f for f, _ in index] @ C)

    pi, names = chain.solved()
    P = pi @ member
    names |= {"z_0": P[line[0]], "z_1": P[line[1]]}
    return names | {"P_cut": lambda *state: P[index[state]]}


def cycle_names(chain):
    """Watch the full chain at orders, and just after deliveries."""
    pi, names = chain.solved()
    at_order = (pi * (chain.stock == chain.r + 1)) @ chain.requests
    for j in 1, 2:
        far = chain.full[:, -j:].sum(axis=1)
        names[f"b_{j}"] = np.average(far, weights=at_order)
        for k in range(chain.r + 1):
            delivered = (pi * (chain.stock == chain.r - k)) @ chain.deliveries
            names[f"a_{j}_{k}"] = np.average(far, weights=delivered)
    return pi, names


def order_cycle_names(problem):
    chain = FullChain(problem)
    names, last = cycle_names(chain)[1], chain.full[:, -1]
    # Stop the chain at the next order, and ask whether slot m is full then.
    ordering = sparse.diags_array(
        chain.mu * (chain.stock == chain.r + 1.0), dtype=float
    )
    ordering = ordering @ chain.requests
    full_next = np.linalg.solve((ordering - chain.Q).toarray(), ordering @ last)

    def T_1(g, after):
        assert after == 1
        chances = full_next[(chain.stock == chain.r) & (last == g)]
        assert np.ptp(chances) < 1e-12
        return chances[0]

    pallet_time = names[f"PrX_{chain.m}"] * names["mean_length"]
    return names | {"T_1": T_1, "pallet_time": pallet_time}


def steadier_supplier_names(problem):
    chain, rate = FullChain(problem), numbers(problem.statement)[-1]
    # The racks, and then a copy of the waiting racks for the second phase.
    waiting = np.flatnonzero(chain.stock <= chain.r)
    advance = sparse.eye_array(len(chain.racks), format="csr")[:, waiting]
    requests, deliveries = chain.mu * chain.requests, rate * chain.deliveries
    blocks = [
        [requests, rate * advance],
        [deliveries[waiting], requests[waiting][:, waiting]],
    ]
    pi = stationary(generator(sparse.block_array(blocks)))
    lost = pi[0] + pi[len(chain.racks)]
    found = np.bincount(chain.r - chain.stock[waiting], pi[len(chain.racks) :])
    p = found / found.sum()
    chain.lam = rate / 2
    return chain.given | {
        "PrN": lambda k: p[k],
        "EK": p @ range(chain.r + 1),
        "EL": 2 / rate,
        "δ": chain.mu * lost / (rate * found.sum()),
        "share_lost": lost,
        "share_if_exponential": stationary(chain.lumped(chain.stock)[2])[0],
    }


def mean_trip_names(problem):
    chain = FullChain(problem)
    columns, levels, along, up, handling = numbers(problem.statement)[4:]
    times = asrs.Rack(
        columns=columns,
        levels=levels,
        slot_width=along,
        slot_height=up,
        horizontal_speed=1,
        vertical_speed=1,
        handling_time=handling,
    ).slot_times()
    pi, names = cycle_names(chain)
    visits = (pi[1:] / chain.stock[1:]) @ chain.full[1:] / pi[1:].sum()
    names |= {f"v_{i}": share for i, share in enumerate(visits, start=1)}
    assert times.mean() - visits @ times > 0.29  # so the wrong method earns no mark
    names |= {"mean_trip": visits @ times, "uniform_mean": times.mean()}
    return names | {"ranked_times": times}


@each_kind
def test_every_equation_of_every_problem_holds_on_the_full_chain(name):
    for problem in KINDS[name].pool:
        names = globals()[f"{name}_names"](problem)
        questions = [part.question for part in problem.parts]
        key = equations(*key_of(*problem.parts))
        # "Find Pr(N = 0)" and "take j = 1" claim nothing.
        given = [
            formula
            for formula in equations(problem.statement, *questions)
            if not re.fullmatch(r"Pr\([^()]*\)|j = 1", formula)
        ]
        assert_true(given + key, names)
        assert_rounding_is_forgiven(given + key, names)


@each_kind
def test_the_check_notices_a_wrong_digit_in_any_answer(name):
    problem = KINDS[name].pool[0]
    names = globals()[f"{name}_names"](problem)
    answers = [f for f in equations(*key_of(*problem.parts)) if "!" in f]
    assert answers
    for formula in answers:
        wrong = re.sub(r"(![(`]?)(\d?)", lambda m: m[1] + "3" + (m[2] or "*"), formula)
        with pytest.raises(AssertionError):
            assert_true([wrong], names)


# The book

# The chapters that each kind cites, and the terms that its questions take from them.
TAUGHT = {
    "rules": (["warehouse", "markov-chains"], ["on its way", "delivery"]),
    "breakdowns": (["markov-chains"], ["balance equation", "stationary distribution"]),
    "stock": (["stock-level"], ["stock distribution", "mean stock", "ρ", "δ"]),
    "lumpability": (["lumpability", "aggregation-1"], ["block", "lumpable", "F_"]),
    "near_slots": (["aggregation-1"], ["P_1(1, "]),
    "last_slot": (["aggregation-1"], ["closed form", "B_m"]),
    "cut_equations": (["aggregation-2"], ["before the cut", "beyond it", "(f, g)"]),
    "recursion": (["recursion"], ["the line", "z_0", "normalisation", "E[F_"]),
    "order_cycle": (["order-cycle"], ["pallet-time", "T_1(0, 1)", "b_1", "a_{1,"]),
    "steadier_supplier": (["markov-chains", "lead-times"], ["phases", "δ", "lost"]),
    "mean_trip": (
        ["order-cycle", "travel-time"],
        ["a_{", "visit distribution", "I/O point", "centre"],
    ),
}


@each_kind
def test_a_problem_names_the_sections_that_teach_its_terms(name):
    chapters, terms = TAUGHT[name]
    order = re.findall(r"- file: book/(\S+)", (ROOT / "_toc.yml").read_text("utf-8"))
    order.remove("one-page")  # which has no number
    reading, taught = KINDS[name].reading, ""
    assert list(reading) == [order.index(chapter) + 1 for chapter in chapters]
    for chapter, sections in zip(chapters, reading.values(), strict=True):
        cells = nbformat.read(ROOT / "book" / f"{chapter}.ipynb", 4).cells
        text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
        for section in sections:
            found = re.search(rf"(?ms)^##+ {re.escape(section)}$.*?^## ", text)
            assert found, f"{chapter} has no section {section!r}"
            taught += found[0]
    taught = " ".join(taught.replace(r"\rho", "ρ").replace(r"\delta", "δ").split())
    problem = KINDS[name].pool[0]
    asked = " ".join([problem.statement, *(part.question for part in problem.parts)])
    for term in terms:
        assert term in asked and term in taught, term


# The pools and the dealing


@each_kind
def test_a_pool_is_modest_varied_and_even(name):
    pool = KINDS[name].pool
    assert len({problem.statement for problem in pool}) == KINDS[name].pool_size
    assert len({tuple(part.marks for part in p.parts) for p in pool}) == 1
    assert max(p.largest_number for p in pool) <= 3000
    assert max(p.effort for p in pool) <= 1.6 * min(p.effort for p in pool)

    boxed = r"(?:\(\d+, \d+\)\) = )?!.*?\$"  # with its block, if it is a rate
    answers = {tuple(re.findall(boxed, problem.working)) for problem in pool}
    assert len(answers) == len(pool)
    for problem in pool:
        if "$λ = " in problem.statement:
            chain = FullChain(problem)
            ratio = Fraction(chain.lam, chain.mu)
            assert ratio != 1 and ratio.numerator == chain.lam  # in lowest terms
            assert (chain.r, chain.q, ratio) != (2, 3, Fraction(1, 2))
            assert chain.m <= 11


def test_everyone_sweeps_eight_states_and_is_given_the_rest():
    for problem in KINDS["recursion"].pool:
        sweep, q = problem.parts[0], FullChain(problem).q
        marked = equations(*(step.text for step in sweep.steps if step.marks))
        own = {states_in(formula)[0] for formula in marked}
        given = set(states_in(sweep.given))
        assert len(own) == 8 and not own & given
        assert own | given | {(q, 0), (q, 1)} == set(product(range(q + 2), (0, 1)))
        page = sheets_page(SETS[2], [[KINDS["cut_equations"].pool[0], problem]])
        assert typeset(sweep.given) in page


@each_set
def test_sheets_are_worth_the_same_and_take_like_effort(homework):
    assert sum(kind.pool[0].marks for kind in homework.kinds) == 20
    efforts = [[problem.effort for problem in kind.pool] for kind in homework.kinds]
    assert sum(map(max, efforts)) <= 1.35 * sum(map(min, efforts))


@each_set
def test_sheets_share_few_problems_and_neighbours_none(homework):
    sheets = [[p.statement for p in s] for s in homework.deal(MOST_SHEETS, seed=7)]
    columns = list(zip(*sheets, strict=True))
    for first, second in combinations(columns, 2):
        assert len(set(zip(first, second, strict=True))) == MOST_SHEETS == 893
    for kind, column in zip(homework.kinds, columns, strict=True):
        run_length = kind.pool_size
        assert run_length >= (19 if kind is KINDS["recursion"] else 41)
        for start in range(MOST_SHEETS - run_length):
            assert len(set(column[start : start + run_length])) == run_length


@each_set
def test_a_larger_count_keeps_the_first_sheets_and_a_seed_matters(homework):
    assert homework.deal(200, seed=7)[:40] == homework.deal(40, seed=7)
    assert homework.deal(40, seed=8) != homework.deal(40, seed=7)


# The pages


def test_formulas_are_typeset_and_prose_stays_text():
    html = typeset('<b> & `01` $P_10(1) = 2*3/4*ρ^2 - "a-b" = !1/8$')
    page = BeautifulSoup(html, "html.parser")
    assert "".join(page.text.split()) == "<b>&01P10(1)=2·3/4ρ2−a-b=1/8"
    found = [page.find(tag).text for tag in ("code", "i", "sub", "sup", "b")]
    assert found == ["01", "P", "10", "2", "1/8"]
    assert [fraction.text for fraction in page.select(".f")] == ["3/4", "1/8"]


@each_kind
def test_typesetting_keeps_every_digit_and_leaves_no_markup(name):
    for problem in KINDS[name].pool:
        questions = [part.question + part.given for part in problem.parts]
        for text in problem.statement, *questions, *key_of(*problem.parts):
            shown = re.sub(r"<.*?>", "", typeset(text))
            assert re.findall(r"[\d/]", shown) == re.findall(r"[\d/]", text)
            assert not re.search(r"[$`*_^!{}]|&quot;", shown), text


@each_set
def test_a_sheet_matches_its_key_and_gives_nothing_away(homework):
    dealt = homework.deal(3, seed=424242)
    sheets, key = sheets_page(homework, dealt), key_page(homework, dealt, 424242)
    assert "424242" in key and "424242" not in sheets and "<b>" not in sheets
    assert not re.search(r"<script|<link|src=|url\(|@import", sheets + key)
    articles = [BeautifulSoup(page, "html.parser")("article") for page in (sheets, key)]
    for number, (sheet, answers, problems) in enumerate(
        zip(*articles, dealt, strict=True), start=1
    ):
        assert sheet.header.span.text == f"Sheet {number}"
        assert answers.header.span.text.startswith(f"Key to sheet {number},")
        for kind, section in zip(homework.kinds, sheet("section"), strict=True):
            for chapter, headings in kind.reading.items():
                assert f"“{headings[-1]}” in Chapter {chapter}" in section.text
        for page in sheet, answers:
            shown = [numbers(section.p.text) for section in page("section")]
            assert shown == [numbers(problem.statement) for problem in problems]
            assert sum(numbers(m.text)[0] for m in page.select(".row .marks")) == 20


# The command

PROGRAM = ROOT / "tools" / "homework"
FILES = sorted(f"{role}-{k}.html" for role in ("key", "sheets") for k in range(1, 5))


def contents(folder):
    return {path.name: path.read_bytes() for path in sorted(folder.iterdir())}


def test_checkout_and_archive_write_the_same_bytes_with_no_other_package(tmp_path):
    zipapp.create_archive(
        PROGRAM.parent,
        tmp_path / "homework.pyz",
        main="homework.command:main",
        filter=lambda p: p.parts[0] == "homework" and p.suffix in {".py", ".css"},
    )
    bare, arguments = [sys.executable, "-I", "-S"], ["--count", 3, "--seed", 7]
    run(*bare, "homework.pyz", *arguments, cwd=tmp_path)
    run(*bare, PROGRAM, *arguments, "--folder", "a/b", cwd=tmp_path)
    assert list(contents(tmp_path / "homework")) == FILES
    assert contents(tmp_path / "homework") == contents(tmp_path / "a" / "b")


def fingerprint(seed):
    """Digest the numbers, results and marks of every problem that a seed deals."""
    facts = [
        (
            numbers(problem.statement + part.question),
            [numbers(re.split("[=≈]", f)[-1]) for f in equations(*key_of(part))],
            part.marks,
        )
        for homework in SETS
        for sheet in homework.deal(47, seed)  # which goes once round the largest pool
        for problem in sheet
        for part in problem.parts
    ]
    return hashlib.sha256(str(facts).encode()).hexdigest()[:12]


@pytest.mark.parametrize(
    "seed, released",
    [
        (0, "3509d13e14cf"),
        (7, "fd1bf6145652"),
        (2024, "0489a7a05373"),
        (999999999999, "0c95e96341be"),
    ],
)
def test_a_seed_keeps_its_answers(seed, released):
    """Sheets are in print. If this fails, change the problem back, not the digest."""
    assert fingerprint(seed) == released


def test_a_seed_deals_the_sheets_that_it_always_has():
    """A lecturer who has lost a key must be able to make it again."""
    dealt = [p for s in SETS for sheet in s.deal(47, seed=7) for p in sheet]
    given = [numbers(p.statement + "".join(x.question for x in p.parts)) for p in dealt]
    assert hashlib.sha256(str(given).encode()).hexdigest()[:12] == "7161639ab152"


@pytest.mark.parametrize(
    "arguments, message",
    [
        ("--count=894 --seed=7", "--count: must be at most 893"),
        ("--count=0 --seed=7", "--count: must be at least 1"),
        ("--count=-3 --seed=7", "--count: must be a whole number"),
        ("--count=2.5 --seed=7", "--count: must be a whole number"),
        ("--count= --seed=7", "--count: must be a whole number"),
        ("--count=4 --seed=seven", "--seed: must be a whole number"),
        (f"--count=4 --seed={'9' * 13}", "--seed: must be a whole number"),
        ("--count=4", "required: --seed"),
        ("--count=4 --seed=7 --folder=", "--folder: must not be empty"),
        ("--count=4 --seed=7 --colour", "unrecognized arguments: --colour"),
    ],
)
def test_a_bad_argument_is_named(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit, match="2"):
        main(arguments.split())
    assert message in capsys.readouterr().err
    assert not contents(tmp_path)


def write(folder, *options):
    main(["--count=2", "--seed=7", f"--folder={folder}", *options])


def test_a_students_file_holds_their_printed_sheet_and_nothing_else(tmp_path):
    write(tmp_path / "print")
    write(online := tmp_path / "online", "--separate")
    printed = contents(tmp_path / "print")
    assert len(list(online.iterdir())) == 8
    for k in range(1, 5):
        assert (online / f"key-{k}.html").read_bytes() == printed[f"key-{k}.html"]
        files = contents(online / f"sheets-{k}")
        assert list(files) == [f"homework-{k}-sheet-00{n}.html" for n in (1, 2)]
        sheets = BeautifulSoup(printed[f"sheets-{k}.html"], "html.parser")("article")
        for file, sheet in zip(files.values(), sheets, strict=True):
            assert BeautifulSoup(file, "html.parser").body(recursive=False) == [sheet]
            assert not re.search(rb"(?i)<b>|seed|key to", file)


def test_a_folder_of_sheets_is_never_added_to(tmp_path):
    (tmp_path / "sheets-2").mkdir()
    with pytest.raises(SystemExit, match="nothing was written.*already has sheets-2"):
        write(tmp_path, "--separate")
    assert [path.name for path in tmp_path.rglob("*")] == ["sheets-2"]


def test_the_seed_is_no_protection_and_the_program_says_so(tmp_path, capsys):
    for homework in SETS:
        mine, theirs = (
            {p.statement for sheet in homework.deal(47, seed) for p in sheet}
            for seed in (7, 424242)
        )
        assert mine == theirs
    write(tmp_path)
    said = " ".join(capsys.readouterr().out.split())
    assert "The seed is no protection" in said and "supervised work" in said


def test_the_programs_own_folder_is_refused(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("homework.command.__file__", str(tmp_path / "command.py"))
    with pytest.raises(SystemExit):
        write(tmp_path)
    assert "holds this program" in capsys.readouterr().err
    assert not contents(tmp_path)


def test_one_file_in_the_way_stops_them_all(tmp_path):
    (tmp_path / "key-4.html").write_text("mine")
    with pytest.raises(SystemExit, match="nothing was written.*already has key-4.html"):
        write(tmp_path)
    with pytest.raises(SystemExit, match="not a folder"):
        write(tmp_path / "key-4.html")
    with pytest.raises(SystemExit, match="nothing was written"):
        write(tmp_path / "key-4.html" / "below")
    assert contents(tmp_path) == {"key-4.html": b"mine"}


def test_other_files_are_left_alone(tmp_path):
    (tmp_path / "marks.csv").write_text("mine")
    write(tmp_path)
    assert contents(tmp_path).keys() == {*FILES, "marks.csv"}
    assert contents(tmp_path)["marks.csv"] == b"mine"


@pytest.mark.parametrize("options", [[], ["--separate"]])
def test_a_failed_write_leaves_no_files(options, tmp_path, monkeypatch):
    really_open = Path.open

    def open_until_full(path, *arguments, **options):
        if path.name == "key-3.html":
            raise OSError(28, "No space left on device")
        return really_open(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", open_until_full)
    with pytest.raises(SystemExit, match="nothing was written.*No space left"):
        write(tmp_path, *options)
    assert not contents(tmp_path)

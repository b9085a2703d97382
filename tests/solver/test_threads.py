"""The solvers use one BLAS thread, and give the others back.

threadpoolctl remembers which Python thread controls BLAS, so each case has a fresh
process, in which nothing else has taken control.
"""

import sys

import pytest
from helpers import run
from threadpoolctl import threadpool_info

SETUP = """
from concurrent.futures import ThreadPoolExecutor
from threading import Event
import numpy as np, scipy.linalg
from threadpoolctl import threadpool_info, threadpool_limits
import asrs

def threads():
    return {p["num_threads"] for p in threadpool_info() if p["user_api"] == "blas"}

with ThreadPoolExecutor(1) as pool:  # a thread that has ended controls nothing
    pool.submit(threadpool_limits, 2).result()
assert threads() == {2}

W = asrs.Warehouse(reorder_point=6, order_quantity=8, delivery_rate=0.3)
real_solve = np.linalg.solve

def during(call, *arguments):
    seen = set()
    np.linalg.solve = lambda *system: seen.update(threads()) or real_solve(*system)
    call(*arguments)
    return seen
"""
CASES = {
    "each way in": """
assert during(asrs.inventory_distribution, W) == {1}
assert during(asrs.inventory_distribution, W, "recursion") == {1}
assert during(asrs.visit_distribution, W) == {1}
assert during(asrs.shared_distribution, [W]) == {1}
assert during(asrs.recursion.joint, W, 10) == {1}
try:
    asrs.inventory_distribution(W, "quick")
except ValueError:
    assert during(asrs.visit_distribution, W) == {1}
""",
    "one thread after another": """
assert during(asrs.inventory_distribution, W) == {1}
pool = ThreadPoolExecutor(1)
assert pool.submit(during, asrs.inventory_distribution, W).result() == {1}
assert during(asrs.inventory_distribution, W) == {1}
""",
    "the first to start is the first to end": """
started, joined = Event(), Event()

def first_label(state):
    started.set()
    assert joined.wait(60)

def second_label(state):
    joined.set()
    first.result()

chain, pool = asrs.full.chain(W), ThreadPoolExecutor(2)
first = pool.submit(asrs.markov.lump, chain, first_label)
assert started.wait(60)
assert threads() == {1}
pool.submit(asrs.markov.lump, chain, second_label).result()
list(pool.map(asrs.inventory_distribution, [W] * 20))
""",
}


@pytest.mark.parametrize("case", CASES)
def test_a_solve_has_one_thread_and_gives_the_others_back(case):
    if not any(pool["user_api"] == "blas" for pool in threadpool_info()):
        pytest.skip("threadpoolctl cannot see this BLAS, as with Apple's Accelerate")
    run(sys.executable, "-c", SETUP + CASES[case] + "assert threads() == {2}")

"""What a browser needs: little to load, narrow integers and a bounded memory."""

import sys
import weakref

import numpy as np
import pytest
from helpers import run, warehouse

import asrs
from asrs._support import resources

SLOW = [
    "sympy",
    "pandas",
    "matplotlib",
    "ipywidgets",
    "tqdm",
    "dateutil",
    "threadpoolctl",
]
SLOW += [f"scipy.{part}" for part in ["stats", "special", "linalg", "sparse"]]
LOADED = f"print(*(name for name in {SLOW} if name in sys.modules))"


def test_import_loads_nothing_slow():
    assert run(sys.executable, "-c", f"import asrs, sys; {LOADED}").split() == []


def test_an_ordinary_solve_in_a_browser_loads_nothing_slow():
    code = """import asrs, sys
asrs._support.resources._IN_BROWSER = True
for lead_time in {"delivery_rate": 1}, {"lead_time": 2}, {"lead_time": [1, 3]}:
    w = asrs.Warehouse(reorder_point=2, order_quantity=3, **lead_time)
    asrs.inventory_distribution(w), asrs.crane_utilisation(w, range(5))
asrs.inventory_distribution(asrs.Warehouse(
    reorder_point=2, order_quantity=3, delivery_rate=1), "recursion")
"""
    assert run(sys.executable, "-c", code + LOADED).split() == []


def test_the_parts_for_notebooks_load_on_first_use():
    run(sys.executable, "-c", "import asrs; asrs.records.lead_times; asrs.plots.table")
    assert not hasattr(asrs, "record")


@pytest.mark.parametrize("in_browser", [False, True])
def test_a_lack_of_memory_is_explained_and_the_memory_is_freed(in_browser, monkeypatch):
    taken = []

    def too_large(*_):
        work = np.zeros(10)
        taken.append(weakref.ref(work))
        return np.zeros(2**59)

    monkeypatch.setattr(resources, "_IN_BROWSER", in_browser)
    monkeypatch.setattr(np.linalg, "solve", too_large)
    with pytest.raises(MemoryError, match="out of memory; make it smaller") as error:
        asrs.inventory_distribution(warehouse(2, 3, 1), "recursion")
    assert ("browser" in str(error.value)) == in_browser
    assert taken[0]() is None


def test_sparse_lu_does_not_blame_the_chain_for_a_lack_of_memory(monkeypatch):
    def splu(*_, **__):
        raise RuntimeError("SUPERLU_MALLOC fails for buf in intMalloc()")

    monkeypatch.setattr("scipy.sparse.linalg.splu", splu)
    with pytest.raises(MemoryError, match="out of memory"):
        asrs.aggregation2.joint(warehouse(10, 20, 1), 21)

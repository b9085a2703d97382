"""Time every exact method, measure its memory, and rewrite the book's table."""

import os
import platform
import re
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import scipy

import asrs

TABLE = Path(__file__).parents[1] / "book" / "_benchmark-results.md"
METHODS = ("full", "sparse", "recursion", "cycle", "oldest first")
POLICIES = ((5, 10), (100, 200), (333, 667), (1000, 2000), (100, 1_000_000))

Result = tuple[float, float, np.ndarray]


def warehouse(r: int, q: int) -> asrs.Warehouse:
    return asrs.Warehouse(
        reorder_point=r, order_quantity=q, delivery_rate=1 / r, overlapping_orders=True
    )


def measure(method: str, r: int, q: int) -> Result | None:
    """Return the median seconds, the peak megabytes and the answer, unless refused."""
    w = warehouse(r, q)
    if method == "oldest first":
        w, method = replace(w, retrieval="oldest"), "cycle"
    seconds: list[float] = []
    while len(seconds) < 3 or sum(seconds) < 2:
        start = time.perf_counter()
        try:
            answer = asrs.inventory_distribution(w, method)
        except ValueError as error:
            if "is limited to" not in str(error):
                raise
            return None
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), peak_megabytes(), answer


def peak_megabytes() -> float:
    return float(linux_fact("/proc/self/status", "VmHWM").split()[0]) * 1024 / 1e6


def large_job(name: str) -> str:
    """Do the job once, and return its row of the table."""
    start = time.perf_counter()
    LARGE_JOBS[name]()
    return f"| {name} | {time.perf_counter() - start:.3g} | {peak_megabytes():.0f} |"


def dual_commands(columns: int) -> object:
    rack = asrs.Rack(
        columns=columns,
        levels=20,
        slot_width=1.4,
        slot_height=1.5,
        horizontal_speed=3,
        vertical_speed=0.7,
        horizontal_acceleration=0.5,
        vertical_acceleration=0.5,
    )
    return asrs.travel_time(np.full(rack.slots, 1 / rack.slots), rack, command="dual")


def observed_stock(times: int) -> object:
    observed = np.random.default_rng(0).uniform(0, 20_000, times)
    return asrs.stock_distribution(
        asrs.Warehouse(reorder_point=20_000, order_quantity=20_001, lead_time=observed)
    )


def four_items() -> object:
    items = [replace(warehouse(1, 2), delivery_rate=rate) for rate in (1, 2, 3, 4)]
    return asrs.shared_distribution(items)


def inventory(r: int, q: int, retrieval: str = "random") -> object:
    return asrs.inventory_distribution(replace(warehouse(r, q), retrieval=retrieval))


LARGE_JOBS: dict[str, Callable[[], object]] = {
    "Order cycle, r = 2,000 and q = 2,001": partial(inventory, 2000, 2001),
    "Oldest first, the same": partial(inventory, 2000, 2001, "oldest"),
    "Overlapping orders, r = 299 and q = 1": partial(inventory, 299, 1),
    "Overlapping orders, r = 200 and q = 100": partial(inventory, 200, 100),
    "One zone, four items of three slots": four_items,
    "Stock, r = 20,000 and 100,000 observed times": partial(observed_stock, 100_000),
    "Stock, r = 20,000 and 1,000,000 observed times": partial(observed_stock, 10**6),
    "Dual commands, 2,000 positions": partial(dual_commands, 100),
    "Dual commands, 5,000 positions": partial(dual_commands, 250),
    "Simulation, 10,000,000 events": partial(
        asrs.simulate, warehouse(100, 200), events=10**7
    ),
}


def shared_server(threads: str | None) -> float:
    """Return the slowest median time of three users who solve at once."""
    for name in "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS":
        os.environ.pop(name, None)
        os.environ.update({name: threads} if threads else {})
    with ProcessPoolExecutor(3, get_context("spawn")) as pool:
        users = [pool.submit(measure, "cycle", 370, 500) for _ in range(3)]
        return max(result[0] for user in users if (result := user.result()))


def linux_fact(file: str, key: str) -> str:
    found = re.search(rf"^{key}\s*:\s*(.*)", Path(file).read_text(), re.MULTILINE)
    return found[1] if found else "unknown"


def report(
    results: dict[tuple[str, int], Result],
    jobs: list[str],
    crowded: list[float],
    browser: str,
) -> str:
    lines = [
        "| Slots | r | Method | Seconds | Time ÷ cycle's | Peak MB | Gap to cycle |",
        "|--:|--:|:--|--:|--:|--:|--:|",
    ]
    reorder_points = {r + q: r for r, q in POLICIES}
    for (method, m), (seconds, peak, answer) in results.items():
        cycle_seconds, _, cycle_answer = results["cycle", m]
        gap = f"{abs(answer - cycle_answer).max():.0e}" * (method in METHODS[:3])
        lines.append(
            f"| {m:,} | {reorder_points[m]:,} | {method} | {seconds:.3g} "
            f"| {seconds / cycle_seconds:,.1f} | {peak:.0f} | {gap} |"
        )

    def ratio(slow: tuple[str, int], fast: tuple[str, int]) -> str:
        return f"{results[slow][0] / results[fast][0]:.1f}"

    kernel = os.environ.get("OPENBLAS_CORETYPE", "default")
    return "\n".join(lines) + (
        "\n\nAt 300 slots the recursion is "
        f"{ratio(('sparse', 300), ('recursion', 300))}"
        " times as fast as sparse LU. The order-cycle method solves 3,000 slots "
        f"{ratio(('recursion', 1000), ('cycle', 3000))} times as fast as the "
        "recursion solves 1,000.\n\n"
        "Three users who solve r = 370, q = 500 at once take "
        f"{crowded[0]:.2f} s each. That is {crowded[0] / crowded[1]:.2f} times what "
        "they take when the environment allows only one thread.\n\n"
        "| Large job | Seconds | Peak MB |\n|:--|--:|--:|\n" + "\n".join(jobs) + "\n\n"
        f"{browser}\n\n"
        f"Machine: {linux_fact('/proc/cpuinfo', 'model name')}, "
        f"{os.cpu_count()} cores, Linux; "
        f"Python {platform.python_version()}, NumPy {np.__version__} "
        f"(OpenBLAS, {kernel} kernels), SciPy {scipy.__version__}.\n"
    )


def main() -> None:
    if platform.system() != "Linux":
        raise SystemExit("The benchmark reads peak memory from /proc, so needs Linux.")
    # Imported here, so that the measured processes do not hold the book's tools.
    import benchmark_browser
    import benchmark_figures
    from lite_reader import chromium

    if chromium() is None:
        raise SystemExit("The benchmark needs Chromium.")
    results = {}
    # A new process for each case keeps the memory peaks apart.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for r, q in POLICIES:
            for method in METHODS:
                print(f"{r + q:,} slots, {method}", flush=True)
                if result := pool.submit(measure, method, r, q).result():
                    results[method, r + q] = result
        print("large jobs", flush=True)
        jobs = list(pool.map(large_job, LARGE_JOBS))
    crowded = [shared_server(None), shared_server("1")]
    print("in the browser", flush=True)
    browser = f"{benchmark_browser.table()}\n\n{benchmark_figures.table()}"
    text = report(results, jobs, crowded, browser)
    TABLE.write_text(text, encoding="utf-8")
    print(text)


if __name__ == "__main__":
    main()

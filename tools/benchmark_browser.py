"""Time the way from "Run this chapter" to a first figure, beside bare Pyodide."""

import statistics
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, sync_playwright

from bookkit.lite.build import write_python
from lite_reader import CLOSED_NETWORK, PATIENCE, PYODIDE, chromium, served

ROOT = Path(__file__).parents[1]
CHAPTERS = {1: "warehouse", 9: "figure-6", 13: "design-study"}
BARE = """async (run) => {
  const { archive } = await (await fetch(`${run}book/python.json`)).json();
  const pyodide = await (await import(`${run}pyodide/pyodide.mjs`)).loadPyodide();
  await pyodide.loadPackage(["numpy", "scipy", "matplotlib"]);
  const solver = await (await fetch(`${run}book/${archive}`)).arrayBuffer();
  pyodide.unpackArchive(solver, "zip");
  pyodide.runPython("import asrs, matplotlib.pyplot");
}"""


def bare(page: Page, url: str) -> None:
    page.evaluate(BARE, f"{url}run/")


def first_figure(page: Page, _: str) -> None:
    page.get_by_role("link", name="Run this chapter").click()
    page.get_by_role("button", name="Run all", exact=True).click()
    page.locator(".jp-OutputArea img").first.wait_for(state="attached")


def seconds(url: str, chapter: str, job: Callable[[Page, str], None]) -> float:
    """Time the job in a new browser, which has nothing in its cache."""
    with sync_playwright() as playwright:
        launch = partial(playwright.chromium.launch, args=[CLOSED_NETWORK])
        page = launch(executable_path=chromium()).new_page()
        page.set_default_timeout(PATIENCE)
        page.goto(f"{url}book/{chapter}.html", wait_until="networkidle")
        page.evaluate("MathJax.startup.promise")
        start = time.perf_counter()
        job(page, url)
        return time.perf_counter() - start


def table() -> str:
    jobs = {"Bare Pyodide, to the end of its imports": ("warehouse", bare)} | {
        f"Chapter {number}, from the click to its first figure": (name, first_figure)
        for number, name in CHAPTERS.items()
    }
    with TemporaryDirectory() as changes:
        (Path(changes) / "run" / "book").mkdir(parents=True)
        write_python(Path(changes) / "run", PYODIDE)
        with served(ROOT / "_build" / "html", Path(changes)) as url:
            rounds = [[seconds(url, *job) for job in jobs.values()] for _ in range(3)]
    medians = [statistics.median(times) for times in zip(*rounds, strict=True)]
    rows = [
        f"| {name} | {median:.1f} | {median / medians[0]:.1f} |"
        for name, median in zip(jobs, medians, strict=True)
    ]
    head = ["| In the browser | Seconds | Time ÷ bare Pyodide's |", "|:--|--:|--:|"]
    return "\n".join(head + rows)


if __name__ == "__main__":
    print(table())
